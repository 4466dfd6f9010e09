//! One level: a list of points that can swap any interval for another in O(log n).

use std::mem::take;
use std::ops::Range;

use crate::sequence::Id;

const INLINE: usize = 3;
const FLAT: usize = if cfg!(test) { 6 } else { 1024 };

/// A rope of points. Most levels are tiny and need no allocation; a huge one is an AVL tree of
/// flat pieces.
#[derive(Clone)]
pub(crate) enum Level {
    Inline(u8, [Id; INLINE]),
    Flat(Vec<Id>),
    Pair(Box<Pair>),
}

/// Two levels, neither empty, whose heights differ by at most one.
#[derive(Clone)]
pub(crate) struct Pair {
    left: Level,
    right: Level,
    left_len: usize,
    len: usize,
    height: u32,
    first_right: Id,
}

impl Default for Level {
    fn default() -> Self {
        Self::Inline(0, [0; INLINE])
    }
}

impl Pair {
    fn new(left: Level, right: Level) -> Self {
        Self {
            left_len: left.len(),
            len: left.len() + right.len(),
            height: left.height().max(right.height()) + 1,
            first_right: right.get(0).expect("the halves of a pair are not empty"),
            left,
            right,
        }
    }
}

impl Level {
    pub(crate) fn new(points: &[Id]) -> Self {
        if points.len() <= INLINE {
            let inline = std::array::from_fn(|at| points.get(at).copied().unwrap_or(0));
            Self::Inline(points.len() as u8, inline)
        } else if points.len() <= FLAT {
            Self::Flat(points.to_vec())
        } else {
            let (left, right) = points.split_at(points.len() / 2);
            Self::pair(Self::new(left), Self::new(right))
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Inline(len, _) => usize::from(*len),
            Self::Flat(points) => points.len(),
            Self::Pair(pair) => pair.len,
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points of a level that is not a pair.
    #[inline]
    fn piece(&self) -> Result<&[Id], &Pair> {
        match self {
            Self::Inline(len, points) => Ok(&points[..usize::from(*len)]),
            Self::Flat(points) => Ok(points),
            Self::Pair(pair) => Err(pair),
        }
    }

    #[inline]
    pub(crate) fn get(&self, mut index: usize) -> Option<Id> {
        let mut level = self;
        loop {
            match level.piece() {
                Ok(points) => return points.get(index).copied(),
                Err(pair) if index < pair.left_len => level = &pair.left,
                Err(pair) => (level, index) = (&pair.right, index - pair.left_len),
            }
        }
    }

    /// The point before `index`.
    #[inline]
    pub(crate) fn before(&self, index: usize) -> Option<Id> {
        self.get(index.checked_sub(1)?)
    }

    /// The flat piece in which the points stop being `is_before`, and the index of its start.
    /// The last point that is before, if there is one, lies in this piece.
    #[inline]
    pub(super) fn piece_at(&self, is_before: impl Fn(Id) -> bool) -> (usize, &[Id]) {
        let (mut level, mut start) = (self, 0);
        loop {
            match level.piece() {
                Ok(points) => return (start, points),
                Err(pair) if is_before(pair.first_right) => {
                    (level, start) = (&pair.right, start + pair.left_len);
                }
                Err(pair) => level = &pair.left,
            }
        }
    }

    /// The index of the first point for which `is_before` fails.
    #[inline]
    pub(crate) fn partition_point(&self, is_before: impl Fn(Id) -> bool) -> usize {
        let (mut start, mut points) = self.piece_at(&is_before);
        // Each probe is likely to miss the cache, so seven at a time wait together.
        while points.len() > 8 {
            let step = points.len() / 8;
            let passed = (1..8).filter(|&probe| is_before(points[probe * step - 1])).count();
            let end = if passed == 7 { points.len() } else { (passed + 1) * step - 1 };
            points = &points[passed * step..end];
            start += passed * step;
        }
        start + points.iter().filter(|&&point| is_before(point)).count()
    }

    pub(crate) fn append_to(&self, out: &mut Vec<Id>) {
        match self.piece() {
            Ok(points) => out.extend_from_slice(points),
            Err(pair) => {
                pair.left.append_to(out);
                pair.right.append_to(out);
            }
        }
    }

    /// Replaces the points of `range` by `incoming`, and returns them.
    pub(crate) fn splice(&mut self, range: Range<usize>, incoming: Self) -> Self {
        let points = match self.piece() {
            Ok(points) => points,
            Err(_) => return self.splice_pair(range, incoming),
        };
        let outgoing = Self::new(&points[range.clone()]);
        let (head, tail) = (&points[..range.start], &points[range.end..]);
        let len = head.len() + incoming.len() + tail.len();
        match incoming.piece() {
            Ok(middle) if len <= INLINE => {
                let mut inline = [0; INLINE];
                for (slot, &point) in inline.iter_mut().zip(head.iter().chain(middle).chain(tail)) {
                    *slot = point;
                }
                *self = Self::Inline(len as u8, inline);
            }
            Ok(middle) if len <= FLAT => match self {
                Self::Flat(points) if len <= points.capacity() && 4 * len > points.capacity() => {
                    let old_len = points.len();
                    points.resize(old_len.max(len), 0);
                    points.copy_within(range.end..old_len, range.start + middle.len());
                    points[range.start..][..middle.len()].copy_from_slice(middle);
                    points.truncate(len);
                }
                _ => {
                    let points = self.piece().unwrap_or_default();
                    let mut grown = Vec::with_capacity(len + len / 4 + 2);
                    for part in [&points[..range.start], middle, &points[range.end..]] {
                        grown.extend_from_slice(part);
                    }
                    *self = Self::Flat(grown);
                }
            },
            Ok(middle) => *self = Self::new(&[head, middle, tail].concat()),
            Err(_) => *self = Self::new(head).join(incoming).join(Self::new(tail)),
        }
        outgoing
    }

    fn splice_pair(&mut self, Range { start, end }: Range<usize>, incoming: Self) -> Self {
        let Self::Pair(pair) = self else { unreachable!("the caller saw a pair") };
        let middle = pair.left_len;
        if end - start == pair.len {
            return std::mem::replace(self, incoming);
        }
        let outgoing = if end <= middle {
            pair.left.splice(start..end, incoming)
        } else if start >= middle {
            pair.right.splice(start - middle..end - middle, incoming)
        } else {
            let head = pair.left.splice(start..middle, incoming);
            head.join(pair.right.splice(0..end - middle, Self::default()))
        };
        let (left, right) = (take(&mut pair.left), take(&mut pair.right));
        if left.len() + right.len() <= FLAT / 2 {
            let mut points = Vec::new();
            left.append_to(&mut points);
            right.append_to(&mut points);
            *self = Self::new(&points);
        } else if left.is_empty() || right.is_empty() || left.height().abs_diff(right.height()) > 1
        {
            *self = left.join(right);
        } else {
            **pair = Pair::new(left, right);
        }
        outgoing
    }

    fn height(&self) -> u32 {
        self.piece().map_or_else(|pair| pair.height, |_| 0)
    }

    fn pair(left: Self, right: Self) -> Self {
        Self::Pair(Box::new(Pair::new(left, right)))
    }

    fn halves(self) -> (Self, Self) {
        let Self::Pair(pair) = self else { unreachable!("the taller of two levels is a pair") };
        (pair.left, pair.right)
    }

    /// The points of `self`, then those of `right`.
    pub(crate) fn join(self, right: Self) -> Self {
        match (self.piece(), right.piece()) {
            (Ok([]), _) => right,
            (_, Ok([])) => self,
            (Ok(head), Ok(tail)) if head.len() + tail.len() <= FLAT => {
                Self::new(&[head, tail].concat())
            }
            _ if self.height() > right.height() + 1 => {
                let (outer, inner) = self.halves();
                Self::balanced(outer, inner.join(right))
            }
            _ if right.height() > self.height() + 1 => {
                let (inner, outer) = right.halves();
                Self::balanced(self.join(inner), outer)
            }
            _ => Self::pair(self, right),
        }
    }

    /// Pairs two levels whose heights differ by at most two.
    fn balanced(left: Self, right: Self) -> Self {
        if left.height() > right.height() + 1 {
            let (outer, inner) = left.halves();
            if inner.height() <= outer.height() {
                return Self::pair(outer, Self::pair(inner, right));
            }
            let (first, second) = inner.halves();
            Self::pair(Self::pair(outer, first), Self::pair(second, right))
        } else if right.height() > left.height() + 1 {
            let (inner, outer) = right.halves();
            if inner.height() <= outer.height() {
                return Self::pair(Self::pair(left, inner), outer);
            }
            let (first, second) = inner.halves();
            Self::pair(Self::pair(left, first), Self::pair(second, outer))
        } else {
            Self::pair(left, right)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked_points(level: &Level) -> Vec<Id> {
        match level.piece() {
            Ok(points) => points.to_vec(),
            Err(pair) => {
                let (left, right) = (checked_points(&pair.left), checked_points(&pair.right));
                assert!(pair.left.height().abs_diff(pair.right.height()) <= 1);
                assert_eq!((pair.left_len, pair.first_right), (left.len(), right[0]));
                assert_eq!(pair.len, left.len() + right.len());
                [left, right].concat()
            }
        }
    }

    #[test]
    fn splices_agree_with_a_vector_and_keep_the_balance() {
        let mut rng = fastrand::Rng::with_seed(2);
        let (mut level, mut model) = (Level::default(), Vec::new());
        for _ in 0..5000 {
            let reach = [2, 8, 200][rng.usize(..3)];
            let start = rng.usize(..=model.len());
            let range = start..(start + rng.usize(..reach)).min(model.len());
            let incoming: Vec<Id> = (0..rng.usize(..reach)).map(|_| rng.u32(..)).collect();
            let outgoing = level.splice(range.clone(), Level::new(&incoming));
            assert_eq!(
                checked_points(&outgoing),
                model.splice(range, incoming).collect::<Vec<_>>()
            );
            assert_eq!(checked_points(&level), model);
        }
    }

    #[test]
    fn a_level_takes_three_words() {
        assert_eq!(size_of::<Level>(), 3 * size_of::<usize>());
    }
}
