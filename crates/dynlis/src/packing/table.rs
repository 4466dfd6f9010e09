//! The table of grid rectangles, filled one lower left corner at a time, when first asked.

use super::frame::{Corner, Frame};
use super::front::{Front, spread_maxima};
use super::strip::search_work;
use super::{Packing, Space, Tally, WHOLE, X, Y};

impl<P: Copy> Packing<P> {
    /// The length for the rectangle between two corners, or 0 if it holds no cell.
    #[inline]
    pub(super) fn entry(
        &self,
        space: &impl Space<P>,
        [from, to]: [Corner; 2],
        tally: &mut Tally,
    ) -> u32 {
        if from[X] >= to[X] || from[Y] >= to[Y] {
            return 0;
        }
        let stride = self.side() - from[X];
        self.entries_from(space, from, tally)[(to[Y] - from[Y] - 1) * stride + to[X] - from[X] - 1]
    }

    /// The lengths of the rectangles that start at `from`, by their last row and last column.
    fn entries_from(&self, space: &impl Space<P>, from: Corner, tally: &mut Tally) -> &[u32] {
        self.table[from[Y] * self.side() + from[X]].get_or_init(|| {
            let stride = self.side() - from[X];
            let mut entries = vec![0; stride * (self.side() - from[Y])];
            if self.plan.shortcuts {
                self.fill_by_pass(from, &mut entries, tally);
            } else {
                self.fill_by_multisegments(space, from, &mut entries, tally);
            }
            spread_maxima(&mut entries, stride);
            tally.table_fills += 1;
            entries.into_boxed_slice()
        })
    }

    /// The paper's recurrence: a first multisegment, then the table from the corner where it ends.
    fn fill_by_multisegments(
        &self,
        space: &impl Space<P>,
        from: Corner,
        entries: &mut [u32],
        tally: &mut Tally,
    ) {
        let (side, stride) = (self.side(), self.side() - from[X]);
        let frame = Frame::new(&WHOLE, [from, [side; 2]], |axis, at| self.line(space, axis, at));
        let mut front = Front::new(frame);
        front.finish(self, space, tally);
        let skips = [([from[X] + 1, from[Y]], 0), ([from[X], from[Y] + 1], 0)];
        for (via, score) in front.links().chain(skips) {
            for y in via[Y].max(from[Y] + 1)..=side {
                for x in via[X].max(from[X] + 1)..=side {
                    let entry = &mut entries[(y - from[Y] - 1) * stride + x - from[X] - 1];
                    *entry = (score + self.entry(space, [via, [x, y]], tally)).max(*entry);
                    tally.work += 1;
                }
            }
        }
    }

    /// A shortcut: one patience pass gives each cell the longest chain that ends in it.
    fn fill_by_pass(&self, from: Corner, entries: &mut [u32], tally: &mut Tally) {
        let (stride, floor) = (self.side() - from[X], (from[Y] * self.width) as u32);
        let ranks = &self.ranks[from[X] * self.width..];
        let mut kept = vec![0; ranks.len()];
        let (mut len, mut column_ends) = (0, Vec::with_capacity(stride));
        for column in ranks.chunks(self.width) {
            for &rank in column {
                // Written whether or not it is kept: a branch here would be a coin toss.
                kept[len] = rank.wrapping_sub(floor);
                len += usize::from(rank >= floor);
            }
            column_ends.push(len);
        }
        let layers = crate::slice::layers(&kept[..len]);
        let mut start = 0;
        for (column, end) in column_ends.into_iter().enumerate() {
            for (&rank, &layer) in kept[start..end].iter().zip(&layers[start..end]) {
                let entry = &mut entries[(rank / self.width as u32) as usize * stride + column];
                *entry = (layer + 1).max(*entry);
            }
            start = end;
        }
        let longest = entries.iter().copied().max().unwrap_or(0);
        tally.work += ranks.len() as u64 + search_work(len, longest as usize);
    }
}
