//! The paper's table of grid rectangles, filled one lower left corner at a time.

use std::sync::OnceLock;

use super::Packing;
use super::frame::{Frame, Space};
use super::front::Front;
use super::tally::Tally;
use crate::geometry::{Corner, TOP, X, Y};

#[derive(Debug)]
pub(crate) struct CornerTable {
    side: usize,
    /// For each cell, row by row, once needed: the lengths of the rectangles whose lower left cell
    /// it is, by their last row and last column.
    parts: Vec<OnceLock<Box<[u32]>>>,
}

impl CornerTable {
    pub(crate) fn new(side: usize) -> Self {
        Self { side, parts: vec![OnceLock::new(); side * side] }
    }

    /// Forgets the parts that cover `cell`. Returns the work.
    pub(crate) fn forget(&mut self, cell: Corner) -> u64 {
        for row in self.parts.chunks_mut(self.side).take(cell[Y] + 1) {
            row[..=cell[X]].fill_with(OnceLock::new);
        }
        ((cell[X] + 1) * (cell[Y] + 1)) as u64
    }

    /// [`Packing::entry`] for the `packing` whose table this is.
    #[inline]
    pub(crate) fn entry<K: Packing>(
        &self,
        packing: &K,
        space: &impl Space<K::Point>,
        [from, to]: [Corner; 2],
        tally: &mut Tally,
    ) -> u32 {
        if from[X] >= to[X] || from[Y] >= to[Y] {
            return 0;
        }
        let at = (to[Y] - from[Y] - 1) * (self.side - from[X]) + to[X] - from[X] - 1;
        self.part(packing, space, from, tally)[at]
    }

    /// The part of the cell `from`. Filling it fills those above it and to its right first.
    pub(crate) fn part<K: Packing>(
        &self,
        packing: &K,
        space: &impl Space<K::Point>,
        from: Corner,
        tally: &mut Tally,
    ) -> &[u32] {
        self.parts[from[Y] * self.side + from[X]].get_or_init(|| {
            let other_work = tally.work - tally.table_work;
            let entries = self.fill(packing, space, from, tally);
            tally.table_fills += 1;
            tally.table_work = tally.work - other_work;
            entries
        })
    }

    /// The paper's recurrence: a first multisegment, then the table from the corner where it ends.
    fn fill<K: Packing>(
        &self,
        packing: &K,
        space: &impl Space<K::Point>,
        from: Corner,
        tally: &mut Tally,
    ) -> Box<[u32]> {
        let rect = [X, Y].map(|axis| packing.lines().line(space, axis, from[axis])..TOP);
        let frame = Frame { rect, outer: [from, [self.side; 2]], is_mirrored: false };
        let mut front = Front::new(packing, space, frame);
        while !front.is_finished() {
            front.grow(tally);
        }
        let [width, height] = from.map(|line| self.side - line);
        let mut entries = vec![0; width * height].into_boxed_slice();
        let skips = [([from[X] + 1, from[Y]], 0), ([from[X], from[Y] + 1], 0)];
        for (via, score) in front.links().chain(skips) {
            let [left, below] = [X, Y].map(|axis| via[axis] - from[axis]);
            // The rectangles that end on a line through `via` hold the multisegment alone.
            for row in entries.chunks_mut(width).skip(below.saturating_sub(1)) {
                let row = &mut row[left.saturating_sub(1)..];
                row.iter_mut().for_each(|entry| *entry = score.max(*entry));
                tally.work += row.len() as u64;
            }
            if left < width && below < height {
                let beyond = self.part(packing, space, via, tally).chunks(width - left);
                for (row, rests) in entries.chunks_mut(width).skip(below).zip(beyond) {
                    for (entry, rest) in row[left..].iter_mut().zip(rests) {
                        *entry = (score + rest).max(*entry);
                    }
                }
            }
        }
        entries
    }
}
