//! The multisegments that leave one corner of a rectangle, grown a segment at a time.
//!
//! The paper lists every tuple of thresholds. Here the chains that wait at one strip share a
//! sweep, which keeps only the nearest for each rounded score. So each round costs at most one
//! sweep of each strip, whatever the number of segments.

use std::mem::take;

use super::frame::{Corner, Frame, accumulate};
use super::strip::{Start, Strip, Sweep};
use super::{Packing, Space, Tally, X, Y};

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

pub(super) struct Front {
    frame: Frame,
    /// For each corner of the frame, row by row, the best score that ends at or before it.
    scores: Vec<u32>,
    /// By strip, and in order along each.
    turns: Vec<Turn>,
    segments: usize,
}

impl Front {
    pub(super) fn new(frame: Frame) -> Self {
        let first = |axis: usize| {
            let (along, cross) = (frame.lines[axis][0], frame.lines[1 - axis][0]);
            Turn { axis, cell: [0, 0], start: Start { along, cross, score: 0 } }
        };
        let turns = vec![first(X), first(Y)];
        let scores = vec![0; frame.lines[X].len() * frame.lines[Y].len()];
        Self { frame, scores, turns, segments: 0 }
    }

    /// Whether the multisegments have all the segments that they may have or can use.
    pub(super) fn is_finished<P>(&self, packing: &Packing<P>) -> bool {
        self.turns.is_empty() || self.segments == packing.plan.segments
    }

    pub(super) fn finish<P: Copy>(
        &mut self,
        packing: &Packing<P>,
        space: &impl Space<P>,
        tally: &mut Tally,
    ) {
        while !self.is_finished(packing) {
            self.grow(packing, space, tally);
        }
    }

    /// The number of points that [`Self::grow`] would read.
    pub(super) fn next_len<P: Copy>(&self, packing: &Packing<P>, space: &impl Space<P>) -> usize {
        let groups = self.turns.chunk_by(|a, b| a.strip() == b.strip());
        let len = |group: &[Turn]| {
            let starts = [group[0].start];
            let (strip, sweep) = self.frame.sweep(packing, &group[0], &starts);
            strip.sweep_len(space, &sweep)
        };
        groups.map(len).sum()
    }

    /// Adds one segment to every multisegment that can use it.
    pub(super) fn grow<P: Copy>(
        &mut self,
        packing: &Packing<P>,
        space: &impl Space<P>,
        tally: &mut Tally,
    ) {
        let (frame, stride) = (&self.frame, self.frame.lines[X].len());
        let mut starts = Vec::new();
        for group in take(&mut self.turns).chunk_by(|a, b| a.strip() == b.strip()) {
            starts.clear();
            starts.extend(group.iter().map(|turn| turn.start));
            let (strip, sweep) = frame.sweep(packing, &group[0], &starts);
            let (axis, cross) = (sweep.axis, 1 - sweep.axis);
            let mut corner = group[0].cell;
            corner[cross] += 1;
            strip.sweep(space, &packing.plan, &sweep, tally, |end, score| {
                while frame.lines[axis][corner[axis]] < end {
                    corner[axis] += 1;
                }
                let best = &mut self.scores[corner[Y] * stride + corner[X]];
                *best = score.max(*best);
                if end < frame.lines[axis][corner[axis]] && corner[cross] < frame.cells(cross) {
                    let mut cell = corner;
                    cell[axis] -= 1;
                    let start = Start { along: sweep.cross_end, cross: end, score };
                    self.turns.push(Turn { axis: cross, cell, start });
                }
            });
        }
        accumulate(self.scores.chunks_mut(stride), u32::max);
        // The table continues from a corner in every way, so a chain that does no better than one
        // which ends before its cell need not turn.
        let scores = &self.scores;
        self.turns.retain(|turn| turn.start.score > scores[turn.cell[Y] * stride + turn.cell[X]]);
        self.turns.sort_by_key(|turn| (turn.strip(), turn.start.along));
        self.segments += 1;
        tally.work += (self.scores.len() + self.turns.len()) as u64;
        tally.most_segments = tally.most_segments.max(self.segments as u64);
    }

    pub(super) fn best(&self) -> u32 {
        self.scores[self.scores.len() - 1]
    }

    /// The grid corners at which a multisegment ends, with its score, unless another ends no later
    /// and scores no less. The first always ends one cell from the frame's corner.
    pub(super) fn links(&self) -> impl Iterator<Item = (Corner, u32)> + '_ {
        let stride = self.frame.lines[X].len();
        let corners = (1..=self.frame.cells(Y)).flat_map(move |y| (1..stride).map(move |x| [x, y]));
        corners.filter_map(move |corner| {
            let at = corner[Y] * stride + corner[X];
            let before = self.scores[at - 1].max(self.scores[at - stride]);
            let is_link = corner == [1, 1] || self.scores[at] > before;
            is_link.then(|| (self.frame.in_grid(corner), self.scores[at]))
        })
    }
}

impl Frame {
    /// The strip that `turn` enters, and the sweep of it from `starts`.
    fn sweep<'a, P>(
        &'a self,
        packing: &'a Packing<P>,
        turn: &Turn,
        starts: &'a [Start],
    ) -> (&'a Strip<P>, Sweep<'a>) {
        let (axis, index) = turn.strip();
        let strip = &packing.strips[axis][self.cell_in_grid(1 - axis, index)];
        (strip, Sweep { frame: self, axis, cross_end: self.lines[1 - axis][index + 1], starts })
    }
}
