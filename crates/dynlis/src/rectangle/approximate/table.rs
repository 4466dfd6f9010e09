//! The exact length of every rectangle of whole cells, with one pass for each bottom line.
//!
//! The pile tops of a patience pass include those of any pass that starts later. So one set of
//! piles serves every left side, if each top is marked with the last column whose pass has it. This
//! is the row tower of Albert, Golynski, Hamel, López-Ortiz, Rao and Safari, with few rows.

use std::mem::replace;
use std::sync::OnceLock;

use crate::geometry::{Corner, X, Y};
use crate::packing::Tally;
use crate::work::search_work;

#[derive(Clone, Debug)]
pub(super) struct ExactTable {
    /// The rank by y of each point, from left to right.
    ranks: Vec<u32>,
    /// The points of a full strip.
    width: usize,
    /// For each bottom line, once needed: the lengths by last column, first column and last row.
    bands: Vec<OnceLock<Box<[u32]>>>,
    /// For each corner, row by row, the number of points before it.
    populations: OnceLock<Box<[u32]>>,
}

impl ExactTable {
    pub(super) fn new(ranks: Vec<u32>, side: usize, width: usize) -> Self {
        assert!(side <= usize::from(GREATEST_MARK), "a column's mark must fit in seven bits");
        Self { ranks, width, bands: vec![OnceLock::new(); side], populations: OnceLock::new() }
    }

    /// The number of points between two corners.
    pub(super) fn population(&self, [from, to]: [Corner; 2]) -> usize {
        let stride = self.bands.len() + 1;
        let before = self.populations.get_or_init(|| {
            let mut counts = vec![0; stride * stride];
            for (column, ranks) in self.ranks.chunks(self.width).enumerate() {
                for &rank in ranks {
                    counts[(rank as usize / self.width + 1) * stride + column + 1] += 1;
                }
            }
            accumulate(counts.chunks_mut(stride));
            counts.into_boxed_slice()
        });
        let [right, top] = [X, Y].map(|axis| to[axis].max(from[axis]));
        let band = |y: usize| before[y * stride + right] - before[y * stride + from[X]];
        (band(top) - band(from[Y])) as usize
    }

    /// The length for the rectangle between two corners, or 0 if it holds no cell.
    #[inline]
    pub(super) fn entry(&self, [from, to]: [Corner; 2], tally: &mut Tally) -> u32 {
        if from[X] >= to[X] || from[Y] >= to[Y] {
            return 0;
        }
        let band = self.bands[from[Y]].get_or_init(|| self.fill(from[Y], tally));
        let columns = to[X] * (to[X] - 1) / 2 + from[X];
        band[columns * (self.bands.len() - from[Y]) + to[Y] - from[Y] - 1]
    }

    fn fill(&self, bottom: usize, tally: &mut Tally) -> Box<[u32]> {
        let (side, floor) = (self.bands.len(), (bottom * self.width) as u32);
        let height = side - bottom;
        let mut band = vec![0; side * (side + 1) / 2 * height];
        let mut tower = Tower::new(self.ranks.len());
        let mut kept = vec![0; self.width];
        for (column, ranks) in self.ranks.chunks(self.width).enumerate() {
            let mut len = 0;
            for &rank in ranks {
                // Written whether or not it is kept: a branch here would be a coin toss.
                kept[len] = rank.wrapping_sub(floor);
                len += usize::from(rank >= floor);
            }
            let trades: usize =
                kept[..len].iter().map(|&it| tower.deal(it, column as u8 + 1)).sum();
            let entries = &mut band[column * (column + 1) / 2 * height..][..(column + 1) * height];
            tower.count(self.width, height, entries);
            let linear = ranks.len() + trades + tower.tops.len() + entries.len();
            tally.work += linear as u64 + search_work(len, tower.tops.len());
        }
        tally.table_fills += 1;
        band.into_boxed_slice()
    }
}

/// Replaces each entry of a matrix by the sum of all that are at or before it in
/// both directions.
fn accumulate<'a>(rows: impl Iterator<Item = &'a mut [u32]>) {
    let mut previous: &[u32] = &[];
    for row in rows {
        let mut total = 0;
        for entry in row.iter_mut() {
            total += *entry;
            *entry = total;
        }
        row.iter_mut().zip(previous).for_each(|(entry, &other)| *entry += other);
        previous = row;
    }
}

struct Tower {
    tops: Vec<u32>,
    /// For each top, one more than the last column whose pass has it.
    marks: ColumnMarks,
}

impl Tower {
    fn new(capacity: usize) -> Self {
        Self { tops: Vec::new(), marks: ColumnMarks::new(capacity) }
    }

    /// Deals a rank of the latest column, whose mark is `newest`. Each pass loses its first top
    /// above the rank. Returns how many different tops that were.
    #[inline]
    fn deal(&mut self, rank: u32, newest: u8) -> usize {
        if self.tops.last().is_none_or(|&top| top < rank) {
            self.marks.raise(self.tops.len(), newest);
            self.tops.push(rank);
            return 0;
        }
        let mut pile = self.tops.partition_point(|&top| top < rank);
        self.tops[pile] = rank;
        // The passes up to the mark `served` have lost their top.
        let (mut served, mut trades) = (self.marks.raise(pile, newest), 1);
        while served < newest {
            let Some(next) = self.marks.next_above(pile, served) else { break };
            (pile, served) = (next, replace(&mut self.marks.levels[0][next], served));
            trades += 1;
        }
        trades
    }

    /// For each first column and each of `height` rows, counts that pass's tops up to that row.
    fn count(&self, width: usize, height: usize, entries: &mut [u32]) {
        let mut row = 0;
        for (&top, &mark) in self.tops.iter().zip(&self.marks.levels[0]) {
            while top as usize >= (row + 1) * width {
                row += 1;
            }
            entries[usize::from(mark - 1) * height + row] += 1;
        }
        accumulate(entries.chunks_mut(height).rev());
    }
}

/// Marks compared at once, as the bytes of a word.
const FAN: usize = 8;
const GREATEST_MARK: u8 = 127;

/// Small numbers, with a search for the next that exceeds a bound.
struct ColumnMarks {
    /// The marks; then, level by level, a number that none in a group of [`FAN`] exceeds. It is
    /// lowered only when a search finds it too high. Each level ends with a group of zeros.
    levels: Vec<Vec<u8>>,
}

impl ColumnMarks {
    fn new(capacity: usize) -> Self {
        let lens =
            std::iter::successors(Some(capacity), |&len| (len > FAN).then(|| len.div_ceil(FAN)));
        Self { levels: lens.map(|len| vec![0; (len / FAN + 2) * FAN]).collect() }
    }

    /// Sets a mark to the greatest so far, and returns the old one.
    #[inline]
    fn raise(&mut self, mut at: usize, mark: u8) -> u8 {
        let old = self.levels[0][at];
        for level in &mut self.levels {
            if replace(&mut level[at], mark) == mark {
                break;
            }
            at /= FAN;
        }
        old
    }

    /// The first index past `after` whose mark exceeds `bound`.
    #[inline]
    fn next_above(&mut self, after: usize, bound: u8) -> Option<usize> {
        let (mut level, mut from) = (0, after + 1);
        loop {
            let group = self.levels[level].as_chunks::<FAN>().0[from / FAN];
            // The sum sets the top bit of each byte that exceeds the bound, and never carries.
            let lift = u64::from_le_bytes([GREATEST_MARK - bound; FAN]);
            let above = (u64::from_le_bytes(group) + lift) & u64::from_le_bytes([0x80; FAN]);
            let above = above >> (8 * (from % FAN));
            if above != 0 {
                from += above.trailing_zeros() as usize / 8;
                if level == 0 {
                    return Some(from);
                }
                (level, from) = (level - 1, from * FAN);
            } else {
                let parents = self.levels.get_mut(level + 1)?;
                if from % FAN == 0 {
                    parents[from / FAN] = group.into_iter().max().unwrap_or(0);
                }
                (level, from) = (level + 1, from / FAN + 1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::suite::SHAPES;
    use crate::order::{MISSING, Order};

    #[test]
    fn the_table_is_exact() {
        let (rng, tally) = (&mut Rng::with_seed(6), &mut Tally::default());
        for (shape, (len, side)) in
            (0..SHAPES.len()).flat_map(|it| [(it, (64, 8)), (it, (1100, 7))])
        {
            let value = |at: usize| SHAPES[shape](at as f64 / len as f64, rng);
            let mut ranks = Order::NonDecreasing.ranks(&Vec::from_iter((0..len).map(value)));
            ranks.retain(|&rank| rank != MISSING);
            let width = ranks.len().div_ceil(side);
            let table = ExactTable::new(ranks.clone(), side, width);
            let spans = || (1..=side).flat_map(|to| (0..to).map(move |from| from..to));
            for (xs, ys) in spans().flat_map(|xs| spans().map(move |ys| (xs.clone(), ys))) {
                let band = ranks.iter().take(xs.end * width).skip(xs.start * width);
                let inside: Vec<_> =
                    band.filter(|&&it| ys.contains(&(it as usize / width))).collect();
                let corners = [[xs.start, ys.start], [xs.end, ys.end]];
                assert_eq!(table.entry(corners, tally) as usize, crate::slice::lis_len(&inside));
                assert_eq!(table.population(corners), inside.len());
            }
        }
    }
}
