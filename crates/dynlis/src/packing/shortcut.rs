//! Queries that stop as soon as their answer is proved, or when a scan would be cheaper.

use super::plan::least_allowed;
use super::{Packing, Rect, Space, Tally};

/// A sweep costs about as much as this many points, before it reads any.
const SWEEP_OVERHEAD: usize = if cfg!(test) { 1 } else { 32 };
/// A scan tests this many coordinates, or deals this many points, in the time that sweeps may take
/// for one point. Sweeps that fail are wasted, so they get less time than the scan would take.
const TESTS_PER_SWEPT: usize = 64;
const DEALT_PER_SWEPT: usize = 3;

/// What shows that an answer keeps the promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    /// The grid rectangles inside and around the query are close enough.
    Table,
    /// One segment from each corner brings the inner one close enough.
    Segments,
    /// The whole construction ran.
    Multisegments,
}

impl<P: Copy> Packing<P> {
    /// [`Self::query`] for a plan with shortcuts, unless a scan that tests `scan_len` coordinates
    /// would be cheaper. The outcome does not depend on earlier queries.
    pub(crate) fn query_within(
        &self,
        space: &impl Space<P>,
        rect: &Rect,
        scan_len: usize,
        tally: &mut Tally,
    ) -> Option<(u32, Proof)> {
        let exact = self.exact.as_ref().expect("only an exact table gives upper bounds");
        let (inner, outer) = self.snap(space, rect);
        if inner != outer
            && let Some((_, strip, rect)) = self.only_strip(space, rect, outer)
        {
            let nested = strip.nested(space, self.plan.nested.as_ref()?, tally);
            return nested.query_within(space, &rect, scan_len, tally);
        }
        let enough = least_allowed(self.entry(space, outer, tally), self.plan.epsilon);
        let length = self.entry(space, inner, tally);
        if length >= enough {
            return Some((length, Proof::Table));
        }

        let likely_points = exact.population(inner).midpoint(exact.population(outer));
        let budget = scan_len / TESTS_PER_SWEPT + likely_points / DEALT_PER_SWEPT;
        let mut budget = budget.checked_sub(4 * SWEEP_OVERHEAD)?;
        let mut fronts = self.fronts(space, rect, outer);
        let mut is_first = true;
        while fronts.iter().any(|front| !front.is_finished(self)) {
            let growing = fronts.iter().filter(|front| !front.is_finished(self));
            let len: usize = growing.map(|front| front.next_len(self, space)).sum();
            budget = budget.checked_sub(len)?;
            let sweeps_before = tally.sweeps;
            for front in fronts.iter_mut().filter(|front| !front.is_finished(self)) {
                front.grow(self, space, tally);
            }
            if std::mem::take(&mut is_first) {
                let length = self.join(space, &fronts, enough, tally);
                if length >= enough {
                    return Some((length, Proof::Segments));
                }
            }
            let sweeps = (tally.sweeps - sweeps_before) as usize;
            budget = budget.saturating_sub(sweeps * SWEEP_OVERHEAD);
        }
        Some((self.join(space, &fronts, enough, tally), Proof::Multisegments))
    }
}
