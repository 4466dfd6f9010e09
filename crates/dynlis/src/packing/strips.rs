//! Rows and columns as sorted lists, which a sweep reads in one exact pass.

use std::ops::Range;

use super::frame::Space;
use super::lines::{Lines, StripName};
use super::list::SortedList;
use super::plan::Plan;
use super::sweep::StripSweep;
use super::tally::Tally;
use crate::geometry::{Corner, Rect, X, Y};
use crate::slice::lis_len_iter;
use crate::work::search_work;

#[derive(Clone, Debug)]
pub(crate) struct Strips<P> {
    pub(crate) lines: Lines<P>,
    /// The strips that run along each axis, the rows first. Each is in order along itself.
    lists: [Vec<SortedList<P>>; 2],
}

impl<P: Copy> Strips<P> {
    /// Empty strips. [`Self::load`] adds the points.
    pub(crate) fn new(lines: Lines<P>) -> Self {
        Self { lists: [X, Y].map(|_| vec![SortedList::default(); lines.side()]), lines }
    }

    /// Takes the next point along `axis`, with its rank along the other axis. Each point comes
    /// once for each axis.
    #[inline]
    pub(crate) fn load(&mut self, axis: usize, point: P, cross_rank: u32) {
        self.lists[axis][(cross_rank / self.lines.width as u32) as usize].push(point);
    }

    /// The strips of `points`, and the rank by y of each point from left to right. O(n log n).
    pub(crate) fn of(side: usize, space: &impl Space<P>, points: &[P]) -> (Self, Vec<u32>) {
        let sorted = [X, Y].map(|axis| {
            let mut indices: Vec<u32> = (0..points.len() as u32).collect();
            indices.sort_by_key(|&index| space.coordinate(points[index as usize], axis));
            indices
        });
        let nth = |axis: usize, rank: usize| points[sorted[axis][rank] as usize];
        let mut strips = Self::new(Lines::new(side, points.len(), nth));
        let mut cross_ranks = vec![0; points.len()];
        for axis in [Y, X] {
            for (rank, &index) in sorted[1 - axis].iter().enumerate() {
                cross_ranks[index as usize] = rank as u32;
            }
            for &index in &sorted[axis] {
                strips.load(axis, points[index as usize], cross_ranks[index as usize]);
            }
        }
        (strips, sorted[X].iter().map(|&index| cross_ranks[index as usize]).collect())
    }

    /// The points of a strip, in order along it.
    pub(crate) fn points(&self, (axis, index): StripName) -> Vec<P> {
        self.lists[axis][index].to_vec()
    }

    /// Adds or removes `point` in the row and the column of its `cell`. Returns the work.
    pub(super) fn edit(
        &mut self,
        space: &impl Space<P>,
        (point, cell): (P, Corner),
        is_insert: bool,
    ) -> u64 {
        let in_strip = |axis: usize| {
            let list = &mut self.lists[axis][cell[1 - axis]];
            list.edit(|point| space.coordinate(point, axis), point, is_insert)
        };
        [X, Y].map(in_strip).iter().sum()
    }

    /// Frees one strip and tells the work, until none is left.
    pub(crate) fn free_one(&mut self) -> Option<usize> {
        self.lists.iter_mut().find_map(Vec::pop).map(|list| list.chunk_count())
    }

    /// The longest chain of a strip's points in `rect`.
    pub(super) fn scan(
        &self,
        space: &impl Space<P>,
        strip: StripName,
        rect: &Rect,
        tally: &mut Tally,
    ) -> u32 {
        let axis = strip.0;
        let slices = self.slices(space, strip, rect[axis].clone());
        let crosses = slices.clone().flatten().map(|&point| space.coordinate(point, 1 - axis));
        let length = lis_len_iter(crosses.filter(|cross| rect[1 - axis].contains(cross)));
        note_pass(tally, slices.map(<[P]>::len).sum(), length);
        length as u32
    }

    /// The number of points that `sweep` reads.
    pub(crate) fn sweep_len(&self, space: &impl Space<P>, sweep: &StripSweep) -> usize {
        self.slices(space, sweep.strip, sweep.true_span()).map(<[P]>::len).sum()
    }

    /// [`Packing::sweep`](super::Packing::sweep), by one pass.
    pub(crate) fn sweep(
        &self,
        space: &impl Space<P>,
        plan: &Plan,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        let slices = self.slices(space, sweep.strip, sweep.true_span());
        let (axis, len) = (sweep.strip.0, slices.clone().map(<[P]>::len).sum());
        let view = |&point: &P| {
            [axis, 1 - axis].map(|axis| sweep.frame.view(space.coordinate(point, axis)))
        };
        let piles = if sweep.frame.is_mirrored {
            sweep.by_pass(plan, slices.flatten().rev().map(view), tally, reach)
        } else {
            sweep.by_pass(plan, slices.flatten().map(view), tally, reach)
        };
        note_pass(tally, len, piles);
    }

    fn slices(
        &self,
        space: &impl Space<P>,
        (axis, index): StripName,
        span: Range<u64>,
    ) -> impl DoubleEndedIterator<Item = &[P]> + Clone {
        self.lists[axis][index].between(move |point| space.coordinate(point, axis), span)
    }
}

fn note_pass(tally: &mut Tally, points: usize, piles: usize) {
    tally.swept += points as u64;
    tally.work += search_work(points, piles);
}
