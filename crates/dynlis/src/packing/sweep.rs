//! Sweeps along a row or a column.
//!
//! A sweep takes chains that wait at the strip and continues them inside it. It reports, for each
//! geometric threshold, the nearest place where one of them reaches that score.

use std::ops::Range;

use super::frame::Frame;
use super::lines::StripName;
use super::plan::Plan;
use super::tally::Tally;
use crate::geometry::{Rect, WHOLE};
use crate::work::search_work;

/// A chain of `score` points that all lie before `along` and below `cross`, in a frame's
/// coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) along: u64,
    pub(super) cross: u64,
    pub(super) score: u32,
}

/// What to sweep: one strip of a frame, up to the frame's far side.
pub(crate) struct StripSweep<'a> {
    pub(super) frame: &'a Frame,
    pub(crate) strip: StripName,
    /// The frame's far side, along the strip.
    pub(super) along_end: u64,
    /// The strip's upper border.
    pub(super) cross_end: u64,
    /// By rising `along`; never empty.
    pub(super) starts: &'a [Start],
}

impl StripSweep<'_> {
    /// The true coordinates along the strip that the sweep covers.
    pub(super) fn true_span(&self) -> Range<u64> {
        self.frame.true_span(self.starts[0].along..self.along_end)
    }

    /// One patience pass serves all starts, each of which joins the piles as the
    /// pass reaches it. `points` are (along, cross). Returns the number of piles.
    pub(super) fn by_pass(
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
                tally.work += search_work(1, height) + (height - lowest) as u64;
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

    /// The paper's sweep, which reads no stretch of the strip: for each threshold, a binary search
    /// over the ends of its `points`, which are in order along it. `query` asks the strip.
    ///
    /// The strip's answers need not grow with the end. The search finds an end that reaches the
    /// threshold just after one that does not, and the latter bounds every earlier end.
    pub(crate) fn by_queries<P: Copy>(
        &self,
        plan: &Plan,
        (points, along): (&[P], impl Fn(P) -> u64),
        tally: &mut Tally,
        mut query: impl FnMut(&Rect, &mut Tally) -> u32,
        mut reach: impl FnMut(u64, u32),
    ) {
        tally.nested_sweeps += 1;
        tally.work += search_work(2, points.len());
        let (axis, span) = (self.strip.0, self.true_span());
        let count_before = |bound| points.partition_point(|&point| along(point) < bound);
        let points = &points[count_before(span.start)..count_before(span.end)];
        let end_of = |count: usize| {
            let index = if self.frame.is_mirrored { points.len() - count } else { count - 1 };
            self.frame.view(along(points[index])) + 1
        };
        // A count of the points, with the best score that uses no others.
        let mut probe = |count: usize| {
            let (end, mut score) = (end_of(count), 0);
            for start in self.starts.iter().take_while(|start| start.along < end) {
                let mut rect = WHOLE;
                rect[axis] = self.frame.true_span(start.along..end);
                rect[1 - axis] = self.frame.true_span(start.cross..self.cross_end);
                score = score.max(start.score + query(&rect, tally));
            }
            (count, score)
        };
        // The searches share their probes: those beyond `passed` wait here, the nearest last.
        let mut ahead = Vec::from_iter((!points.is_empty()).then(|| probe(points.len())));
        let (mut passed, mut threshold) = (0, plan.threshold_after(self.starts[0].score));
        while let Some(&(count, score)) = ahead.last() {
            if score >= threshold {
                if count > passed + 1 {
                    ahead.push(probe(count.midpoint(passed)));
                    continue;
                }
                reach(end_of(count), score);
                threshold = plan.threshold_after(score);
            }
            passed = count;
            ahead.pop();
        }
    }
}
