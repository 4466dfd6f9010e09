//! The multisegments that leave one corner of a rectangle, grown a segment at a time.
//!
//! The paper lists every tuple of thresholds. Here the chains that wait at one strip share a
//! sweep, which keeps only the nearest for each rounded score. So a round holds no more chains than
//! there are tuples, and costs at most one sweep of each strip. Nothing here walks along the grid.

use std::cmp::Reverse;
use std::mem::take;

use super::Packing;
use super::frame::{Frame, Space};
use super::sweep::{Start, StripSweep};
use super::tally::Tally;
use crate::geometry::{Corner, Rect, X, Y};
use crate::work::search_work;

/// A corner at or before which a multisegment ends, and its score.
pub(super) type FrontLink = (Corner, u32);

/// A chain that stopped inside a cell, and may turn there into the strip along `axis`.
#[derive(Clone, Copy)]
struct Turn {
    axis: usize,
    /// The lower left corner of that cell.
    cell: Corner,
    start: Start,
}

impl Turn {
    fn strip(&self) -> (usize, usize) {
        (self.axis, self.cell[1 - self.axis])
    }
}

/// A packing as one corner of a rectangle sees it.
struct CornerView<'a, K, S> {
    packing: &'a K,
    space: &'a S,
    frame: Frame,
}

impl<K: Packing, S: Space<K::Point>> CornerView<'_, K, S> {
    /// The coordinate of a line of the frame.
    #[inline]
    fn line(&self, axis: usize, line: usize) -> u64 {
        let line = self.packing.lines().line(self.space, axis, self.frame.line_in_grid(axis, line));
        self.frame.clip(axis, line)
    }

    /// The frame's first line at or after `end`, where a point lies just before `end`.
    fn line_after(&self, axis: usize, end: u64) -> usize {
        let cell = self.packing.lines().cell_at(self.space, axis, self.frame.view(end - 1));
        cell.abs_diff(self.frame.cell_in_grid(axis, 0)) + 1
    }

    /// The sweep of the strip that `turn` enters.
    fn sweep<'a>(&'a self, turn: &Turn, starts: &'a [Start]) -> StripSweep<'a> {
        let (frame, (axis, index)) = (&self.frame, turn.strip());
        StripSweep {
            frame,
            strip: (axis, frame.cell_in_grid(1 - axis, index)),
            along_end: self.line(axis, frame.cells(axis)),
            cross_end: self.line(1 - axis, index + 1),
            starts,
        }
    }
}

pub(super) struct Front<'a, K, S> {
    view: CornerView<'a, K, S>,
    /// By falling score. No link ends no later than another and scores no less.
    links: Vec<FrontLink>,
    /// By strip, and in order along each.
    turns: Vec<Turn>,
    segments: usize,
}

impl<'a, K: Packing, S: Space<K::Point>> Front<'a, K, S> {
    pub(super) fn new(packing: &'a K, space: &'a S, frame: Frame) -> Self {
        let view = CornerView { packing, space, frame };
        let first = |axis: usize| {
            let (along, cross) = (view.line(axis, 0), view.line(1 - axis, 0));
            Turn { axis, cell: [0, 0], start: Start { along, cross, score: 0 } }
        };
        Self { turns: vec![first(X), first(Y)], links: vec![([1, 1], 0)], segments: 0, view }
    }

    /// Whether the multisegments have all the segments that they may have or can use.
    pub(super) fn is_finished(&self) -> bool {
        self.turns.is_empty() || self.segments == self.view.packing.plan().segments
    }

    /// Adds one segment to every multisegment that can use it.
    pub(super) fn grow(&mut self, tally: &mut Tally) {
        let (view, mut starts) = (&self.view, Vec::new());
        for group in take(&mut self.turns).chunk_by(|a, b| a.strip() == b.strip()) {
            starts.clear();
            starts.extend(group.iter().map(|turn| turn.start));
            let sweep = view.sweep(&group[0], &starts);
            let (axis, cross) = (group[0].axis, 1 - group[0].axis);
            let (mut corner, mut line, mut searches) = (group[0].cell, 0, 0);
            corner[cross] += 1;
            view.packing.sweep(view.space, &sweep, tally, |end, score| {
                if line < end {
                    searches += 1;
                    corner[axis] = view.line_after(axis, end);
                    line = view.line(axis, corner[axis]);
                } else {
                    self.links.pop();
                }
                self.links.push((corner, score));
                if end < line && corner[cross] < view.frame.cells(cross) {
                    let mut cell = corner;
                    cell[axis] -= 1;
                    let start = Start { along: sweep.cross_end, cross: end, score };
                    self.turns.push(Turn { axis: cross, cell, start });
                }
            });
            tally.sweeps += 1;
            tally.work += search_work(searches, view.packing.lines().side());
        }
        let chains = self.links.len() + self.turns.len();
        tally.work += search_work(2 * chains, chains);
        self.drop_the_outdone();
        self.turns.sort_unstable_by_key(|turn| (turn.strip(), turn.start.along));
        self.segments += 1;
        tally.most_segments = tally.most_segments.max(self.segments as u64);
    }

    /// The table continues from a corner in every way. So a chain that does no better than one
    /// which ends before it makes no link, and need not turn.
    fn drop_the_outdone(&mut self) {
        self.links.sort_unstable_by_key(|&(corner, score)| (Reverse(score), corner));
        let mut stairs = Stairs::default();
        self.links.retain(|link| stairs.add(link.0));

        self.turns.sort_by_key(|turn| Reverse(turn.start.score));
        let (mut stairs, mut links) = (Stairs::default(), self.links.iter().peekable());
        self.turns.retain(|turn| {
            while let Some(link) = links.next_if(|link| link.1 >= turn.start.score) {
                stairs.add(link.0);
            }
            !stairs.has_one_before(turn.cell)
        });
    }

    /// The links by falling score, at the grid's corners.
    pub(super) fn links(&self) -> impl Iterator<Item = FrontLink> + '_ {
        let in_grid =
            |corner: Corner| [X, Y].map(|it| self.view.frame.line_in_grid(it, corner[it]));
        self.links.iter().map(move |&(corner, score)| (in_grid(corner), score))
    }
}

/// The least of some corners, by rising x and so by falling y.
#[derive(Default)]
struct Stairs(Vec<Corner>);

impl Stairs {
    /// Whether a corner lies at or before `corner` along both axes.
    fn has_one_before(&self, corner: Corner) -> bool {
        let left = &self.0[..self.0.partition_point(|step| step[X] <= corner[X])];
        left.last().is_some_and(|step| step[Y] <= corner[Y])
    }

    /// Adds `corner`, and tells whether it is one of the least.
    fn add(&mut self, corner: Corner) -> bool {
        let is_least = !self.has_one_before(corner);
        if is_least {
            let from = self.0.partition_point(|step| step[X] < corner[X]);
            let to = self.0.partition_point(|step| step[Y] >= corner[Y]);
            self.0.splice(from..to, [corner]);
        }
        is_least
    }
}

/// The fronts from the lower left and the upper right corner of a rectangle.
pub(crate) struct Fronts<'a, K, S>([Front<'a, K, S>; 2]);

impl<'a, K: Packing, S: Space<K::Point>> Fronts<'a, K, S> {
    /// The fronts before any sweep. `outer` is the smallest grid rectangle around `rect`.
    pub(crate) fn new(packing: &'a K, space: &'a S, rect: &Rect, outer: [Corner; 2]) -> Self {
        let frame = |is_mirrored| Frame { rect: rect.clone(), outer, is_mirrored };
        Self([false, true].map(|is_mirrored| Front::new(packing, space, frame(is_mirrored))))
    }

    pub(crate) fn are_finished(&self) -> bool {
        self.0.iter().all(Front::is_finished)
    }

    /// The sum of `cost` over the sweeps of the next [`Self::grow`], each with its first start.
    pub(crate) fn next_cost(&self, cost: impl Fn(&StripSweep) -> usize) -> usize {
        let of_front = |front: &Front<K, S>| -> usize {
            let groups = front.turns.chunk_by(|a, b| a.strip() == b.strip());
            groups.map(|group| cost(&front.view.sweep(&group[0], &[group[0].start]))).sum()
        };
        self.0.iter().filter(|front| !front.is_finished()).map(of_front).sum()
    }

    /// Adds one segment to both.
    pub(crate) fn grow(&mut self, tally: &mut Tally) {
        self.0.iter_mut().filter(|front| !front.is_finished()).for_each(|front| front.grow(tally));
    }

    /// The best sum of a multisegment of each front and the table's entry between them. The search
    /// starts near the lower left corner, and ends early once it has found `enough`.
    pub(crate) fn join(&self, enough: u32, tally: &mut Tally) -> u32 {
        let [mut starts, ends] = self.0.each_ref().map(|front| Vec::from_iter(front.links()));
        let (CornerView { packing, space, .. }, mut best) = (&self.0[0].view, starts[0].1);
        starts.sort_unstable_by_key(|(from, _)| (from[Y], from[X]));
        for (from, before) in starts {
            for &(to, after) in ends.iter().filter(|(to, _)| from[X] <= to[X] && from[Y] <= to[Y]) {
                best = best.max(before + packing.entry(*space, [from, to], tally) + after);
            }
            tally.work += ends.len() as u64;
            if best >= enough {
                break;
            }
        }
        best
    }
}
