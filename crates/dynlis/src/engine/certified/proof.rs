//! Makes the bounds meet: finds where the upper bound's path is not real, and mends that.

use std::ops::RangeInclusive;

use super::basket::Contents;
use super::tasks::Task;
use super::{Certified, Structure};
use crate::engine::maxplus::matrix::{self, Score};
use crate::engine::maxplus::tree::Claim;
use crate::engine::meter::Progress;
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

impl Flaw {
    fn basket(self) -> usize {
        let (Self::Stale { basket }
        | Self::UnknownRow { basket, .. }
        | Self::StepBack { basket, .. }) = self;
        basket
    }
}

impl Certified {
    /// Repairs and refines until a real chain attains the upper bound, or all work so far reaches
    /// `limit`. A proof may need many rows of a heavy basket, each as dear as a pass.
    pub(in crate::engine) fn settle(&mut self, plane: &Plane, limit: u64) -> Progress {
        self.shrink_if_calm();
        while self.is_built {
            if !self.catch_up(plane, limit) {
                return Progress::Paused;
            }
            let work_before = self.work();
            if self.find_flaws(plane) {
                self.lower = matrix::length(self.parts.tree.upper());
                return Progress::Done(self.lower);
            }
            let mut flaws = std::mem::take(&mut self.scratch.flaws);
            let (mut is_refinement, mut is_mended) = (false, false);
            // From the right, so that no new waypoint shifts an index that is still to be used.
            while let Some(flaw) = flaws.pop() {
                is_mended |= !matches!(flaw, Flaw::StepBack { .. });
                match flaw {
                    Flaw::Stale { basket } => {
                        self.counts.repairs += 1;
                        self.refill(basket);
                    }
                    Flaw::UnknownRow { basket, entry } => self.start_row(plane, basket, entry),
                    Flaw::StepBack { basket, index } => {
                        is_refinement = true;
                        let leap = self.leap(basket);
                        if self.refine(plane, basket, index, leap.clone()) {
                            is_mended = true;
                            flaws.truncate(flaws.partition_point(|it| it.basket() < *leap.start()));
                        }
                    }
                }
                if !self.work_off(plane, limit) || (is_mended && self.work() >= limit) {
                    break;
                }
            }
            self.scratch.flaws = flaws;
            if is_refinement {
                self.catch_up(plane, limit);
                self.parts.refining_work += self.work() - work_before;
                let is_hopeless = !is_mended;
                if is_hopeless || self.parts.refining_work > self.parts.rebuild_work {
                    self.grow_if_restless();
                    self.clear();
                }
            }
            if self.is_built && self.work() >= limit {
                return Progress::Paused;
            }
        }
        Progress::Outdated
    }

    /// Does the tasks and the products that are owed, and returns whether `limit` allowed that.
    fn catch_up(&mut self, plane: &Plane, limit: u64) -> bool {
        self.work_off(plane, limit) && {
            let allowance = limit.saturating_sub(self.work());
            self.parts.tree.refresh(allowance)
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
        let is_enlarged = self.is_built && self.parts.tasks.is_empty() && self.sizes.scale > 1;
        if is_enlarged && self.editing_work() > CALM * self.parts.rebuild_work {
            (self.sizes.scale, self.is_built) = (self.sizes.scale / 2, false);
            self.counts.rescalings += 1;
            self.counts.shrinkings += 1;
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

    /// The cuts that the upper bound's path crosses together with `cut`, taking no point between.
    fn leap(&mut self, cut: usize) -> RangeInclusive<usize> {
        let Structure { baskets, tree, .. } = &mut self.parts;
        let mut is_skipped = |basket: &usize| tree.leaf(*basket).gain == 0;
        let before = (1..cut).rev().take_while(&mut is_skipped).count();
        cut - before..=cut + (cut..baskets.len() - 1).take_while(is_skipped).count()
    }

    /// Divides the stretch after waypoint `index` of `cut`, and every cut of its `leap` along the
    /// same line, as a real chain crosses them all on one. Returns whether any gained a waypoint.
    fn refine(
        &mut self,
        plane: &Plane,
        cut: usize,
        index: usize,
        leap: RangeInclusive<usize>,
    ) -> bool {
        let Structure { baskets, cuts, .. } = &mut self.parts;
        let (stretch, sides) = (cuts[cut].stretch(plane, index), leap.start() - 1..=*leap.end());
        let [arrivals, departures] = [*sides.start(), *sides.end()]
            .map(|side| stretch.alongside(plane, baskets[side].along(stretch.axis)));
        let at = |&point| plane.label(stretch.axis, point);
        let middle = match (departures.last(), arrivals.first()) {
            (Some(last), Some(first)) if at(last) < at(first) => Some(*last),
            (Some(_), _) => Some(departures[departures.len() / 2]),
            (None, Some(_)) => Some(arrivals[arrivals.len() / 2]),
            (None, None) => stretch.median(plane),
        };
        // A stretch with no point inside can still teach its ends to the other cuts.
        let lines = middle.map_or(cuts[cut].lenders(index, stretch.axis), |middle| [middle; 2]);
        let mut is_new = false;
        for (place, line) in leap.flat_map(|place| lines.map(|line| (place, line))) {
            let cut = &mut cuts[place];
            if cut.waypoints.len() >= self.sizes.most_waypoints(cut.corner_count()) {
                continue;
            }
            let Some(new) = cut.divide_at(plane, stretch.axis, line) else { continue };
            is_new = true;
            for side in [0, 1] {
                if let Contents::Light(light) = &mut baskets[place - side].contents {
                    light.add_mark(plane, side, cut, new);
                }
            }
        }
        if is_new {
            self.counts.refinements += 1;
            for side in sides {
                self.parts.tasks.push(Task::Mark(side));
                self.parts.tree.mark_reshaped(side);
            }
        }
        is_new
    }
}
