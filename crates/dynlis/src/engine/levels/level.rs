//! One level: a list of points that can swap any interval for another in O(log n).

use std::mem::take;
use std::ops::Range;

use super::Spot;
use super::chunks::{CHUNK, Chunks};
use crate::prefetch::prefetch;
use crate::sequence::Id;

const INLINE: usize = 2;
/// The most points in a level that is not a pair.
const PIECE: usize = if cfg!(test) { 16 } else { 2048 };

/// A rope of points. Most levels are tiny and need no allocation; a huge one is an AVL tree.
///
/// Invariants, which `checked_points` tests: the tree is balanced, and the lengths and the first
/// point that [`Halves`] cache are true.
#[derive(Clone)]
pub(crate) enum Level<P = Id> {
    Inline(u8, [P; INLINE]),
    Flat(Vec<P>),
    Chunks(Chunks<P>),
    Halves(Box<Halves<P>>),
}

/// Two levels, neither empty, whose heights differ by at most one.
#[derive(Clone)]
pub(crate) struct Halves<P> {
    left: Level<P>,
    right: Level<P>,
    left_len: usize,
    len: usize,
    height: u32,
    first_right: P,
}

impl<P: Spot> Default for Level<P> {
    fn default() -> Self {
        Self::Inline(0, [P::default(); INLINE])
    }
}

impl<P: Spot> Halves<P> {
    fn new(left: Level<P>, right: Level<P>) -> Self {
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

/// The index of the first of a few `points` for which `is_before` fails. The probes of a round do
/// not depend on each other, so they wait for memory together.
#[inline]
pub(super) fn search<P: Spot>(points: &[P], is_before: impl Fn(P) -> bool) -> usize {
    let start = 5 * points.chunks_exact(5).filter(|chunk| is_before(chunk[4])).count();
    start + points[start..].iter().take(4).filter(|&&point| is_before(point)).count()
}

impl<P: Spot> Level<P> {
    pub(crate) fn new(points: &[P]) -> Self {
        if points.len() <= INLINE {
            let inline = std::array::from_fn(|at| points.get(at).copied().unwrap_or_default());
            Self::Inline(points.len() as u8, inline)
        } else if points.len() <= CHUNK {
            let mut flat = Vec::with_capacity(points.len() + points.len() / 8 + 1);
            flat.extend_from_slice(points);
            Self::Flat(flat)
        } else if points.len() <= PIECE {
            Self::Chunks(Chunks::new(points))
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
            Self::Chunks(chunks) => chunks.len(),
            Self::Halves(pair) => pair.len,
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points of a level that keeps them side by side.
    #[inline]
    fn as_slice(&self) -> Option<&[P]> {
        match self {
            Self::Inline(len, points) => Some(&points[..usize::from(*len)]),
            Self::Flat(points) => Some(points),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn get(&self, mut index: usize) -> Option<P> {
        let mut level = self;
        loop {
            match level {
                Self::Halves(pair) if index < pair.left_len => level = &pair.left,
                Self::Halves(pair) => (level, index) = (&pair.right, index - pair.left_len),
                Self::Chunks(chunks) => return chunks.get(index),
                _ => return level.as_slice()?.get(index).copied(),
            }
        }
    }

    /// The point before `index`.
    #[inline]
    pub(crate) fn before(&self, index: usize) -> Option<P> {
        self.get(index.checked_sub(1)?)
    }

    /// The slice in which the points stop being `is_before`, the index of its start, and the point
    /// after it. The last point that is before, if there is one, lies in this slice.
    #[inline]
    pub(super) fn slice_at(&self, is_before: impl Fn(P) -> bool) -> (usize, &[P], Option<P>) {
        let (mut level, mut start, mut after) = (self, 0, None);
        loop {
            match level {
                Self::Halves(pair) if is_before(pair.first_right) => {
                    (level, start) = (&pair.right, start + pair.left_len);
                }
                Self::Halves(pair) => (level, after) = (&pair.left, Some(pair.first_right)),
                Self::Chunks(chunks) => {
                    let (offset, points, next) = chunks.chunk_at(is_before);
                    return (start + offset, points, next.or(after));
                }
                _ => return (start, level.as_slice().unwrap_or_default(), after),
            }
        }
    }

    /// Two points around the place where `is_before` starts to fail, if finding them is cheap.
    #[inline]
    pub(super) fn landmarks(&self, is_before: impl Fn(P) -> bool) -> Option<[P; 2]> {
        match self {
            Self::Chunks(chunks) => Some(chunks.landmarks(is_before)),
            _ => None,
        }
    }

    /// Starts loading what any search reads first.
    #[inline]
    pub(super) fn prefetch_top(&self) {
        match self {
            Self::Inline(..) => {}
            Self::Flat(points) => prefetch(points),
            Self::Chunks(chunks) => chunks.prefetch_directory(),
            Self::Halves(pair) => prefetch(std::slice::from_ref(&**pair)),
        }
    }

    /// Starts loading `count` points from where `is_before` starts to fail.
    #[inline]
    pub(super) fn prefetch_at(&self, is_before: impl Fn(P) -> bool, count: usize) {
        match self {
            Self::Chunks(chunks) => chunks.prefetch_at(is_before, count),
            Self::Halves(_) => prefetch(self.slice_at(is_before).1),
            _ => {}
        }
    }

    /// The index of the first point for which `is_before` fails.
    #[inline]
    pub(crate) fn partition_point(&self, is_before: impl Fn(P) -> bool) -> usize {
        let (start, points, _) = self.slice_at(&is_before);
        start + search(points, is_before)
    }

    /// From the first point for which `is_before` fails up to the next for which `is_inside` does.
    #[inline]
    pub(super) fn interval(
        &self,
        is_before: impl Fn(P) -> bool,
        is_inside: impl Fn(P) -> bool,
    ) -> Range<usize> {
        let (slice_start, points, after) = self.slice_at(&is_before);
        let offset = search(points, is_before);
        let start = slice_start + offset;
        if after.is_some_and(&is_inside) {
            start..self.partition_point(is_inside)
        } else {
            start..start + search(&points[offset..], is_inside)
        }
    }

    pub(crate) fn append_to(&self, out: &mut Vec<P>) {
        match self {
            Self::Halves(pair) => {
                [&pair.left, &pair.right].into_iter().for_each(|it| it.append_to(out))
            }
            Self::Chunks(chunks) => chunks.append_to(out),
            _ => out.extend_from_slice(self.as_slice().unwrap_or_default()),
        }
    }

    /// Appends the points of `range`.
    pub(super) fn copy_to(&self, Range { start, end }: Range<usize>, out: &mut Vec<P>) {
        match self {
            _ if start >= end => {}
            Self::Halves(pair) => {
                pair.left.copy_to(start..end.min(pair.left_len), out);
                pair.right.copy_to(
                    start.saturating_sub(pair.left_len)..end.saturating_sub(pair.left_len),
                    out,
                );
            }
            Self::Chunks(chunks) => chunks.copy_to(start..end, out),
            _ => out.extend_from_slice(&self.as_slice().unwrap_or_default()[start..end]),
        }
    }

    fn to_vec(&self) -> Vec<P> {
        let mut points = Vec::with_capacity(self.len());
        self.append_to(&mut points);
        points
    }

    /// As [`Level::splice`] for short intervals, without allocating: `outgoing` gets the points.
    pub(super) fn exchange(&mut self, range: Range<usize>, incoming: &[P], outgoing: &mut Vec<P>) {
        let len = self.len() - range.len() + incoming.len();
        match self {
            Self::Chunks(chunks) if (CHUNK / 2..=PIECE).contains(&len) => {
                chunks.splice(range, incoming, outgoing)
            }
            Self::Flat(points) if (points.capacity() / 3..=points.capacity()).contains(&len) => {
                let old_len = points.len();
                outgoing.extend_from_slice(&points[range.clone()]);
                if len != old_len {
                    points.resize(old_len.max(len), P::default());
                    points.copy_within(range.end..old_len, range.start + incoming.len());
                    points.truncate(len);
                }
                points[range.start..][..incoming.len()].copy_from_slice(incoming);
            }
            Self::Halves(pair) => {
                let (middle, Range { start, end }) = (pair.left_len, range);
                if start < middle {
                    pair.left.exchange(start..end.min(middle), incoming, outgoing);
                }
                if end > middle || start == middle {
                    let incoming = if start < middle { &[] } else { incoming };
                    pair.right.exchange(
                        start.max(middle) - middle..end - middle,
                        incoming,
                        outgoing,
                    );
                }
                self.mend_pair((start..=end).contains(&middle));
            }
            _ => {
                let base = outgoing.len();
                self.append_to(outgoing);
                let end = outgoing.len();
                outgoing.extend_from_within(base..base + range.start);
                outgoing.extend_from_slice(incoming);
                outgoing.extend_from_within(base + range.end..end);
                *self = Self::new(&outgoing[end..]);
                outgoing.copy_within(base + range.start..base + range.end, base);
                outgoing.truncate(base + range.len());
            }
        }
    }

    /// Replaces the points of `range` by `incoming`, and returns them.
    pub(crate) fn splice(&mut self, range: Range<usize>, incoming: Self) -> Self {
        match (&*self, &incoming) {
            _ if range.len() == self.len() => std::mem::replace(self, incoming),
            (Self::Halves(_), _) => self.splice_pair(range, incoming),
            (_, Self::Halves(_)) => {
                let points = self.to_vec();
                *self = Self::new(&points[..range.start])
                    .join(incoming)
                    .join(Self::new(&points[range.end..]));
                Self::new(&points[range])
            }
            _ => {
                let mut outgoing = Vec::new();
                match incoming.as_slice() {
                    Some(points) => self.exchange(range, points, &mut outgoing),
                    None => self.exchange(range, &incoming.to_vec(), &mut outgoing),
                }
                Self::new(&outgoing)
            }
        }
    }

    fn splice_pair(&mut self, Range { start, end }: Range<usize>, incoming: Self) -> Self {
        let Self::Halves(pair) = self else { unreachable!("the caller saw a pair") };
        let middle = pair.left_len;
        let outgoing = if end <= middle {
            pair.left.splice(start..end, incoming)
        } else if start >= middle {
            pair.right.splice(start - middle..end - middle, incoming)
        } else {
            let head = pair.left.splice(start..middle, incoming);
            head.join(pair.right.splice(0..end - middle, Self::default()))
        };
        self.mend_pair((start..=end).contains(&middle));
        outgoing
    }

    /// Restores the invariants of a pair after edits to its halves.
    fn mend_pair(&mut self, has_new_middle: bool) {
        let Self::Halves(pair) = self else { unreachable!("the caller saw a pair") };
        let Halves { left, right, .. } = &mut **pair;
        let (left_len, len) = (left.len(), left.len() + right.len());
        if len <= PIECE / 2 {
            *self = Self::new(&self.to_vec());
        } else if left_len == 0 || left_len == len || left.height().abs_diff(right.height()) > 1 {
            *self = take(left).join(take(right));
        } else {
            pair.height = left.height().max(right.height()) + 1;
            (pair.left_len, pair.len) = (left_len, len);
            if has_new_middle {
                pair.first_right = pair.right.get(0).expect("the right half is not empty");
            }
        }
    }

    fn height(&self) -> u32 {
        if let Self::Halves(pair) = self { pair.height } else { 0 }
    }

    fn pair(left: Self, right: Self) -> Self {
        Self::Halves(Box::new(Halves::new(left, right)))
    }

    fn halves(self) -> (Self, Self) {
        let Self::Halves(pair) = self else { unreachable!("the taller of two levels is a pair") };
        (pair.left, pair.right)
    }

    /// The points of `self`, then those of `right`.
    pub(crate) fn join(self, right: Self) -> Self {
        match self.height().max(right.height()) {
            _ if self.is_empty() => right,
            _ if right.is_empty() => self,
            0 if self.len() + right.len() <= PIECE / 2 => {
                Self::new(&[self.to_vec(), right.to_vec()].concat())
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
        match level {
            Level::Halves(pair) => {
                let (left, right) = (checked_points(&pair.left), checked_points(&pair.right));
                assert!(pair.left.height().abs_diff(pair.right.height()) <= 1);
                assert_eq!((pair.left_len, pair.first_right), (left.len(), right[0]));
                assert_eq!(pair.len, left.len() + right.len());
                [left, right].concat()
            }
            _ => (0..level.len()).map(|index| level.get(index).unwrap()).collect(),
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
            let mut outgoing = Vec::new();
            if rng.bool() {
                outgoing = checked_points(&level.splice(range.clone(), Level::new(&incoming)));
            } else {
                level.exchange(range.clone(), &incoming, &mut outgoing);
            }
            assert_eq!(outgoing, model.splice(range, incoming).collect::<Vec<_>>());
            assert_eq!(checked_points(&level), model);
        }
    }

    #[test]
    fn a_level_takes_half_a_cache_line() {
        assert!(size_of::<Level<crate::engine::levels::Keyed>>() <= 32);
    }
}
