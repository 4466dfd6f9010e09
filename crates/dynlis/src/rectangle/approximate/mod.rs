//! Answers within an epsilon, from a grid with an exact table. A query stops as soon as its answer
//! is proved, or when a scan would be cheaper.
//!
//! The rest of the index knows nothing of [`packing`](crate::packing), whose fronts serve here as
//! the last resort.

mod table;

use std::sync::OnceLock;

use super::points::Point;
use crate::geometry::{Corner, Rect, X, Y};
use crate::packing::{
    Fixed, Fronts, Lines, Packing, Plan, Space, StripSweep, Strips, Tally, least_allowed,
};
use crate::stats::Stats;
use crate::work::search_work;
use table::ExactTable;

/// The most rows of the grid. Its table then takes 43 MB.
const GREATEST_SIDE: usize = 80;
/// The rows of the grids of its strips, whose tables then take 12 MB in all.
const NESTED_SIDE: usize = 16;
/// A strip with fewer points is scanned faster than its own grid is built and asked.
const LEAST_NESTED_LEN: usize = 1 << 14;
/// Fewer points are scanned faster than any grid is asked.
const LEAST_LEN: usize = 1 << 10;
/// Below this, a grid within the memory cap is too coarse to save work.
const LEAST_EPSILON: f64 = 1.0 / 128.0;

/// A sweep costs about as much as this many points, before it reads any.
const SWEEP_OVERHEAD: usize = if cfg!(test) { 1 } else { 32 };
/// A scan tests this many coordinates, or deals this many points, in the time that sweeps may take
/// for one point. Sweeps that fail are wasted, so they get less time than the scan would take.
const TESTS_PER_SWEPT: usize = 64;
const DEALT_PER_SWEPT: usize = 3;

/// What shows that an answer keeps the promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Proof {
    /// The grid rectangles inside and around the query are close enough.
    Table,
    /// One segment from each corner brings the inner one close enough.
    Segments,
    /// The fronts of grid packing ran to their end.
    Multisegments,
}

/// What the queries of a [`Prover`] have done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ProofCounts {
    /// The answers by each [`Proof`].
    proved: [u64; 3],
    tally: Tally,
}

impl ProofCounts {
    pub(super) fn absorb(&mut self, other: &Self) {
        self.proved.iter_mut().zip(other.proved).for_each(|(own, other)| *own += other);
        self.tally.absorb(&other.tally);
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        let counts = [
            ("work", self.tally.work),
            ("table answers", self.proved[Proof::Table as usize]),
            ("segment answers", self.proved[Proof::Segments as usize]),
            ("multisegment answers", self.proved[Proof::Multisegments as usize]),
        ];
        for (name, count) in counts.into_iter().chain(self.tally.details()) {
            stats.add(name, count);
        }
    }
}

/// The rows of the grid for `len` points, then those of its strips' grids if they have any. Empty
/// where exact scans serve better.
pub(super) fn sides_for(len: usize, epsilon: f64) -> Vec<usize> {
    if len < LEAST_LEN || epsilon < LEAST_EPSILON {
        return Vec::new();
    }
    // The table alone settles most rectangles that are 2 / epsilon cells wide and high.
    let side = ((16.0 / epsilon) as usize).min(len.isqrt() / 5).min(GREATEST_SIDE);
    if len / side < LEAST_NESTED_LEN { vec![side] } else { vec![side, NESTED_SIDE] }
}

#[derive(Clone, Debug)]
pub(super) struct Prover {
    plan: Plan,
    strips: Strips<Point>,
    table: ExactTable,
    nested_sides: Vec<usize>,
    /// The grid of each row and each column, once a rectangle has fallen inside it. An answer comes
    /// from one grid alone, so each may lose the whole epsilon.
    nested: [Vec<OnceLock<Box<Self>>>; 2],
}

impl Prover {
    /// `sides` are as from [`sides_for`], and not empty. O(n log n).
    pub(super) fn new(sides: &[usize], epsilon: f64, points: &[Point]) -> Self {
        let (strips, ranks) = Strips::of(sides[0], &Fixed, points);
        let side = strips.lines.side();
        Self {
            plan: Plan::new(sides[0], epsilon),
            table: ExactTable::new(ranks, side, strips.lines.width),
            strips,
            nested_sides: sides[1..].to_vec(),
            nested: [X, Y].map(|_| vec![OnceLock::new(); side]),
        }
    }

    /// A length for `rect` that keeps the promise, unless a scan that tests `scan_len` coordinates
    /// would be cheaper. The outcome does not depend on earlier queries.
    pub(super) fn length(
        &self,
        rect: &Rect,
        scan_len: usize,
        counts: &mut ProofCounts,
    ) -> Option<u32> {
        let (length, proof) = self.prove(rect, scan_len, &mut counts.tally)?;
        counts.proved[proof as usize] += 1;
        Some(length)
    }

    fn prove(&self, rect: &Rect, scan_len: usize, tally: &mut Tally) -> Option<(u32, Proof)> {
        let (inner, outer) = self.lines().snap(&Fixed, rect, tally);
        if inner != outer
            && let Some((strip, rect)) = self.lines().only_strip(&Fixed, rect, outer)
        {
            if self.nested_sides.is_empty() {
                return None;
            }
            let nested = self.nested[strip.0][strip.1].get_or_init(|| {
                let points = self.strips.points(strip);
                tally.work += search_work(points.len(), points.len());
                Box::new(Self::new(&self.nested_sides, self.plan.epsilon, &points))
            });
            return nested.prove(&rect, scan_len, tally);
        }
        let enough = least_allowed(self.table.entry(outer, tally), self.plan.epsilon);
        let length = self.table.entry(inner, tally);
        if length >= enough {
            return Some((length, Proof::Table));
        }

        let likely_points = self.table.population(inner).midpoint(self.table.population(outer));
        let budget = scan_len / TESTS_PER_SWEPT + likely_points / DEALT_PER_SWEPT;
        let mut budget = budget.checked_sub(4 * SWEEP_OVERHEAD)?;
        let mut fronts = Fronts::new(self, &Fixed, rect, outer);
        let mut is_first = true;
        while !fronts.are_finished() {
            budget =
                budget.checked_sub(fronts.next_cost(|it| self.strips.sweep_len(&Fixed, it)))?;
            let sweeps_before = tally.sweeps;
            fronts.grow(tally);
            if std::mem::take(&mut is_first) {
                let length = fronts.join(enough, tally);
                if length >= enough {
                    return Some((length, Proof::Segments));
                }
            }
            let sweeps = (tally.sweeps - sweeps_before) as usize;
            budget = budget.saturating_sub(sweeps * SWEEP_OVERHEAD);
        }
        Some((fronts.join(enough, tally), Proof::Multisegments))
    }
}

impl Packing for Prover {
    type Point = Point;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn lines(&self) -> &Lines<Point> {
        &self.strips.lines
    }

    fn sweep(
        &self,
        space: &impl Space<Point>,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        self.strips.sweep(space, &self.plan, sweep, tally, reach);
    }

    #[inline]
    fn entry(&self, _: &impl Space<Point>, corners: [Corner; 2], tally: &mut Tally) -> u32 {
        self.table.entry(corners, tally)
    }
}
