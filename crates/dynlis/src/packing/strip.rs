//! A row or a column, and the sweeps along it.
//!
//! A sweep takes chains that wait at the strip and continues them inside it. It reports, for each
//! geometric threshold, the nearest place where one of them reaches that score.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::frame::Frame;
use super::list::SortedList;
use super::{Packing, Plan, Rect, Space, Tally, WHOLE};

/// A chain of `score` points that all lie before `along` and below `cross`, in a frame's
/// coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) along: u64,
    pub(super) cross: u64,
    pub(super) score: u32,
}

/// What to sweep: one strip of a frame, up to the frame's far side.
pub(super) struct Sweep<'a> {
    pub(super) frame: &'a Frame,
    pub(super) axis: usize,
    /// The strip's upper border.
    pub(super) cross_end: u64,
    /// By rising `along`; never empty.
    pub(super) starts: &'a [Start],
}

#[derive(Clone, Debug)]
pub(super) struct Strip<P> {
    /// In order along the strip.
    pub(super) points: SortedList<P>,
    /// The strip's own packing, once needed.
    nested: OnceLock<Box<Packing<P>>>,
}

impl<P> Default for Strip<P> {
    fn default() -> Self {
        Self { points: SortedList::default(), nested: OnceLock::new() }
    }
}

impl<P: Copy> Strip<P> {
    pub(super) fn edit(
        &mut self,
        space: &impl Space<P>,
        axis: usize,
        point: P,
        is_insert: bool,
    ) -> u64 {
        let below = self.nested.get_mut().map_or(0, |nested| nested.edit(space, point, is_insert));
        below + self.points.edit(|point| space.coordinate(point, axis), point, is_insert)
    }

    pub(super) fn nested(
        &self,
        space: &impl Space<P>,
        plan: &Arc<Plan>,
        tally: &mut Tally,
    ) -> &Packing<P> {
        self.nested.get_or_init(|| {
            let points = self.points.to_vec();
            tally.work += search_work(points.len(), points.len());
            Box::new(Packing::of(Arc::clone(plan), space, &points))
        })
    }

    /// The longest chain in `rect`, exactly or within the factor of the plan's nested level.
    pub(super) fn query(
        &self,
        space: &impl Space<P>,
        plan: &Plan,
        axis: usize,
        rect: &Rect,
        tally: &mut Tally,
    ) -> u32 {
        if let Some(plan) = &plan.nested {
            return self.nested(space, plan, tally).query(space, rect, tally);
        }
        let slices = self.slices(space, axis, rect[axis].clone());
        let crosses = slices.clone().flatten().map(|&point| space.coordinate(point, 1 - axis));
        let length = crate::lis_len_iter(crosses.filter(|cross| rect[1 - axis].contains(cross)));
        note_pass(tally, slices.map(<[P]>::len).sum(), length);
        length as u32
    }

    /// The number of points that `sweep` reads.
    pub(super) fn sweep_len(&self, space: &impl Space<P>, sweep: &Sweep) -> usize {
        self.slices(space, sweep.axis, sweep.true_span()).map(<[P]>::len).sum()
    }

    /// Calls `reach(end, score)` for chains that end before `end`, by rising end and score. Any
    /// other continuation ends no earlier than a reported chain or a start, and falls short of the
    /// threshold after its score.
    pub(super) fn sweep(
        &self,
        space: &impl Space<P>,
        plan: &Plan,
        sweep: &Sweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        tally.sweeps += 1;
        let slices = self.slices(space, sweep.axis, sweep.true_span());
        let len = slices.clone().map(<[P]>::len).sum();
        let view = |&point: &P| {
            [sweep.axis, 1 - sweep.axis].map(|axis| sweep.frame.view(space.coordinate(point, axis)))
        };
        let points = slices.flatten();
        match &plan.nested {
            Some(nested) if !plan.shortcuts => {
                tally.nested_sweeps += 1;
                let packing = self.nested(space, nested, tally);
                let end_of = |index| {
                    let index = if sweep.frame.is_mirrored { len - 1 - index } else { index };
                    view(points.clone().nth(index).expect("the index lies below the count"))[0] + 1
                };
                sweep.by_queries(
                    plan,
                    len,
                    end_of,
                    |rect| packing.query(space, rect, tally),
                    reach,
                );
            }
            _ => {
                let piles = if sweep.frame.is_mirrored {
                    sweep.by_pass(plan, points.rev().map(view), tally, reach)
                } else {
                    sweep.by_pass(plan, points.map(view), tally, reach)
                };
                note_pass(tally, len, piles);
            }
        }
    }

    fn slices(
        &self,
        space: &impl Space<P>,
        axis: usize,
        span: Range<u64>,
    ) -> impl DoubleEndedIterator<Item = &[P]> + Clone {
        self.points.between(move |point| space.coordinate(point, axis), span)
    }
}

impl Sweep<'_> {
    fn true_span(&self) -> Range<u64> {
        self.frame.true_span(self.starts[0].along..self.frame.end(self.axis))
    }

    /// The exact base: one patience pass serves all starts, each of which joins the piles as the
    /// pass reaches it. `points` are (along, cross). Returns the number of piles.
    fn by_pass(
        &self,
        plan: &Plan,
        points: impl Iterator<Item = [u64; 2]>,
        tally: &mut Tally,
        mut reach: impl FnMut(u64, u32),
    ) -> usize {
        let base = self.starts.iter().map(|start| start.score).min().unwrap_or(0);
        // Pile i holds the least cross coordinate that may follow a chain of base + i points.
        let mut piles: Vec<u64> = Vec::new();
        let (mut waiting, mut threshold) = (self.starts.iter().peekable(), 0);
        points.for_each(|[along, cross]| {
            while let Some(start) = waiting.next_if(|start| start.along <= along) {
                let height = (start.score - base) as usize + 1;
                piles.resize(piles.len().max(height), u64::MAX);
                let lowest = piles[..height].partition_point(|&least| least <= start.cross);
                piles[lowest..height].fill(start.cross);
                tally.work += search_work(1, height) + (height - lowest) as u64 / 16;
                threshold = threshold.max(plan.threshold_after(start.score));
            }
            if cross < piles[0] || cross >= self.cross_end {
                return;
            }
            if cross < piles[piles.len() - 1] {
                let pile = piles.partition_point(|&least| least <= cross);
                piles[pile] = cross + 1;
                return;
            }
            let score = base + piles.len() as u32;
            piles.push(cross + 1);
            if score >= threshold {
                reach(along + 1, score);
                threshold = plan.threshold_after(score);
            } else {
                tally.rounded += 1;
            }
        });
        piles.len()
    }

    /// The recursion: for each threshold, a binary search over the ends of the `len` points.
    ///
    /// The strip's answers need not grow with the end. The search finds an end that reaches the
    /// threshold just after one that does not, and the latter bounds every earlier end.
    fn by_queries(
        &self,
        plan: &Plan,
        len: usize,
        end_of: impl Fn(usize) -> u64,
        mut query: impl FnMut(&Rect) -> u32,
        mut reach: impl FnMut(u64, u32),
    ) {
        let mut score_at = |index| {
            let end = end_of(index);
            let continued = |start: &Start| {
                let mut rect = WHOLE;
                rect[self.axis] = self.frame.true_span(start.along..end);
                rect[1 - self.axis] = self.frame.true_span(start.cross..self.cross_end);
                start.score + query(&rect)
            };
            self.starts.iter().take_while(|start| start.along < end).map(continued).max()
        };
        let Some(final_score) = len.checked_sub(1).and_then(&mut score_at) else { return };
        let (mut low, mut threshold) = (0, 1);
        while final_score >= threshold {
            let (mut high, mut score) = (len - 1, final_score);
            while low < high {
                let middle = low.midpoint(high);
                match score_at(middle) {
                    Some(found) if found >= threshold => (high, score) = (middle, found),
                    _ => low = middle + 1,
                }
            }
            reach(end_of(high), score);
            (low, threshold) = (high + 1, plan.threshold_after(score));
        }
    }
}

fn note_pass(tally: &mut Tally, points: usize, piles: usize) {
    tally.swept += points as u64;
    tally.work += search_work(points, piles);
}

/// The comparisons of `searches` binary searches among `len` items.
pub(crate) fn search_work(searches: usize, len: usize) -> u64 {
    searches as u64 * u64::from((len + 2).ilog2())
}
