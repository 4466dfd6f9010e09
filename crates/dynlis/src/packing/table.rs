//! The table of grid rectangles, filled one lower left corner at a time, when first asked.

use super::frame::{Corner, Frame};
use super::front::Front;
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
        if let Some(exact) = &self.exact {
            return exact.entry([from, to], tally);
        }
        let stride = self.side() - from[X];
        self.entries_from(space, from, tally)[(to[Y] - from[Y] - 1) * stride + to[X] - from[X] - 1]
    }

    /// The lengths of the rectangles that start at `from`, by their last row and last column.
    fn entries_from(&self, space: &impl Space<P>, from: Corner, tally: &mut Tally) -> &[u32] {
        self.table[from[Y] * self.side() + from[X]].get_or_init(|| {
            let stride = self.side() - from[X];
            let mut entries = vec![0; stride * (self.side() - from[Y])];
            self.fill(space, from, &mut entries, tally);
            tally.table_fills += 1;
            entries.into_boxed_slice()
        })
    }

    /// The paper's recurrence: a first multisegment, then the table from the corner where it ends.
    fn fill(&self, space: &impl Space<P>, from: Corner, entries: &mut [u32], tally: &mut Tally) {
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
}
