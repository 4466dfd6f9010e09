//! Makes the bounds meet: finds where the upper bound's path is not real, and mends that.

use super::basket::Contents;
use super::matrix::Score;
use super::tree::Claim;
use super::{Certified, Structure};
use crate::sequence::Plane;

/// Baskets double when refining and rebuilding have cost this many times as much as the edits.
const RESTLESS: u64 = 5;
/// They halve again when edits have cost this many rebuilds without needing one.
const CALM: u64 = 3;

/// Why a basket does not attain its share of the upper bound.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// A light basket's matrix counts points that were removed.
    Stale { basket: usize },
    /// A heavy basket knows only an upper bound for this entry.
    UnknownRow { basket: usize, entry: usize },
    /// The path stepped back along the stretch that follows waypoint `index` of a basket's entry.
    StepBack { basket: usize, index: usize },
}

impl Certified {
    /// Repairs, refines and, if need be, rebuilds until a real chain attains the upper bound.
    pub(super) fn settle(&mut self, plane: &Plane) -> usize {
        self.shrink_if_calm();
        loop {
            if !self.is_built {
                self.rebuild(plane);
            }
            self.parts.tree.refresh();
            let work_before = self.work();
            if self.find_flaws(plane) {
                self.lower = super::matrix::length(self.parts.tree.upper());
                return self.lower;
            }
            let mut flaws = std::mem::take(&mut self.scratch.flaws);
            let mut is_refinement = false;
            // From the right, so that no new waypoint shifts an index that is still to be used.
            while let Some(flaw) = flaws.pop().filter(|_| self.is_built) {
                match flaw {
                    Flaw::Stale { basket } => {
                        self.counts.repairs += 1;
                        self.refill(basket);
                    }
                    Flaw::UnknownRow { basket, entry } => self.add_row(plane, basket, entry),
                    Flaw::StepBack { basket, index } => {
                        is_refinement = true;
                        self.is_built = self.refine(plane, basket, index);
                    }
                }
            }
            self.scratch.flaws = flaws;
            if is_refinement {
                self.parts.tree.refresh();
                self.parts.refining_work += self.work() - work_before;
                self.is_built &= self.parts.refining_work <= self.parts.rebuild_work;
                if !self.is_built {
                    self.grow_if_restless();
                }
            }
        }
    }

    /// The work since the last rebuild that larger baskets would have made dearer.
    fn editing_work(&self) -> u64 {
        self.work() - self.parts.built_at - self.parts.refining_work
    }

    /// Edits that favour one strand soon outdate the cuts. Larger baskets have fewer of them, so
    /// they take over while the upkeep of the cuts costs much more than the edits.
    fn grow_if_restless(&mut self) {
        let upkeep = self.parts.rebuild_work + self.parts.refining_work;
        if upkeep > RESTLESS * self.editing_work() && self.sizes.scale < self.sizes.most_scale {
            self.sizes.scale *= 2;
            self.counts.rescalings += 1;
        }
    }

    fn shrink_if_calm(&mut self) {
        let is_enlarged = self.is_built && self.sizes.scale > 1;
        if is_enlarged && self.editing_work() > CALM * self.parts.rebuild_work {
            (self.sizes.scale, self.is_built) = (self.sizes.scale / 2, false);
            self.counts.rescalings += 1;
        }
    }

    /// Lists the flaws of the upper bound's path. Returns whether there are none.
    fn find_flaws(&mut self, plane: &Plane) -> bool {
        let Structure { tree, baskets, cuts, .. } = &mut self.parts;
        let (scratch, work) = (&mut self.scratch, &mut self.counts.work);
        scratch.flaws.clear();
        tree.prove(&mut |index: usize, wanted: Claim, score: Score| {
            let (basket, cut) = (&mut baskets[index], &cuts[index]);
            let steps_back = score % 4 != 0;
            if let Contents::Light(light) = &basket.contents {
                if !basket.is_stale && !steps_back {
                    return true;
                }
                // Single passes may show that the removals did no harm, until they have cost as
                // much as a repair.
                if basket.is_stale
                    && basket.spent > light.by_x.len() as u64 * (cut.waypoints.len() / 8) as u64
                {
                    scratch.flaws.push(Flaw::Stale { basket: index });
                    return false;
                }
            }
            let mut flaw = Flaw::Stale { basket: index };
            for entry in [wanted.entry]
                .into_iter()
                .chain(cut.steps_back(wanted.entry).filter(|_| steps_back))
            {
                if !basket.spans[entry].contains(&wanted.exit) {
                    continue;
                }
                let length = match &basket.contents {
                    Contents::Light(light) => {
                        basket.spent += 2 * light.by_x.len() as u64;
                        *work += 2 * light.by_x.len() as u64;
                        Some(light.longest(entry, wanted.exit, &mut scratch.piles))
                    }
                    Contents::Heavy(heavy) => heavy.longest(plane, cut, entry, wanted.exit),
                };
                match length {
                    None => flaw = Flaw::UnknownRow { basket: index, entry },
                    Some(length) if length < wanted.length => continue,
                    Some(_) if entry == wanted.entry => return true,
                    Some(_) => {
                        flaw = Flaw::StepBack { basket: index, index: entry.min(wanted.entry) }
                    }
                }
                break;
            }
            scratch.flaws.push(flaw);
            false
        })
    }

    fn add_row(&mut self, plane: &Plane, index: usize, entry: usize) {
        let Structure { baskets, cuts, .. } = &mut self.parts;
        if let Contents::Heavy(heavy) = &mut baskets[index].contents {
            let most_rows = self.sizes.heavy_copies * plane.len() / heavy.len().max(1);
            heavy.add_row(plane, [&cuts[index], &cuts[index + 1]], entry, most_rows);
            self.counts.heavy_rows += 1;
            self.counts.work += heavy.take_work() + 30 * heavy.len() as u64;
        }
        self.refill(index);
    }

    /// Divides a stretch of the entry cut of `basket`. Returns whether that was possible.
    fn refine(&mut self, plane: &Plane, basket: usize, index: usize) -> bool {
        let Structure { baskets, cuts, .. } = &mut self.parts;
        let cut = &mut cuts[basket];
        let stretch = cut.stretch(plane, index);
        let [arrivals, departures] = [basket - 1, basket]
            .map(|side| stretch.alongside(plane, baskets[side].along(stretch.axis)));
        let at = |&point| stretch.axis.of(plane, point);
        let point = match (departures.last(), arrivals.first()) {
            (Some(last), Some(first)) if at(last) < at(first) => Some(*last),
            (Some(_), _) => Some(departures[departures.len() / 2]),
            (None, Some(_)) => Some(arrivals[arrivals.len() / 2]),
            (None, None) => stretch.median(plane),
        };
        let has_room = cut.waypoints.len() < 5 * cut.corner_count() + 16 * self.sizes.scale;
        let Some(point) = point.filter(|_| has_room) else { return false };
        cut.divide(index, stretch.axis, point);
        self.counts.refinements += 1;
        for side in [basket - 1, basket] {
            self.remark(plane, side);
            self.parts.tree.mark_reshaped(side);
        }
        true
    }
}
