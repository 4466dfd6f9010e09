//! What each structure costs to build and to update: as measured of late, or else as guessed.

use super::keeper::KeeperKind;
use crate::engine::bands::{self, MOST_BANDS};
use crate::engine::certified::Certified;
use crate::engine::levels;
use crate::engine::recompute::pass_work;
use crate::sequence::Plane;

/// The price of what cannot be had. Any count of updates times this still fits.
pub(super) const NEVER: u64 = 1 << 31;
/// The passes that building baskets costs, and bands.
const BASKETS_BUILD_PASSES: u64 = 6;
const BANDS_BUILD_PASSES: u64 = 3;
/// What any build costs besides.
const FIXED_BUILD_WORK: u64 = 1000;
/// Fewer points than this go on levels or nowhere.
const LEAST_FOR_MATRICES: usize = if cfg!(test) { 40 } else { 1000 };
/// An update of levels on easy data. It is the guess, so that they get their chance.
const EASY_LEVELS_WORK: u64 = if cfg!(test) { 20 } else { 500 };
/// Where chains compete, an update of levels takes about this many steps for each level there is.
const STRAND_WORK_PER_LEVEL: u64 = if cfg!(test) { 60 } else { 6 };
/// A mean forgets half of what it knows after this many updates.
const MEMORY: u64 = 4096;

#[derive(Clone, Copy, Default)]
struct Mean {
    work: u64,
    updates: u64,
}

#[derive(Default)]
pub(super) struct Prices {
    /// By [`KeeperKind`].
    means: [Mean; 3],
    /// The last length that was found.
    pub(super) length: usize,
}

impl Prices {
    pub(super) fn pass(&self, plane: &Plane) -> u64 {
        pass_work(plane, self.length)
    }

    pub(super) fn build(&self, plane: &Plane, kind: KeeperKind) -> u64 {
        let (passes, listing) = match kind {
            KeeperKind::Levels => (levels::BUILD_PASSES, 0),
            KeeperKind::Baskets => (BASKETS_BUILD_PASSES, plane.items().len()),
            KeeperKind::Bands => (BANDS_BUILD_PASSES, plane.items().len()),
        };
        passes * self.pass(plane) + listing as u64 + FIXED_BUILD_WORK
    }

    pub(super) fn measured(&self, kind: KeeperKind) -> Option<u64> {
        let Mean { work, updates } = self.means[kind as usize];
        work.checked_div(updates)
    }

    /// The work of an update of `kind`, while the structure in use is `current`.
    pub(super) fn update(
        &self,
        plane: &Plane,
        kind: KeeperKind,
        current: Option<KeeperKind>,
        baskets: &Certified,
    ) -> u64 {
        let (n, width) = (plane.len(), plane.len() / self.length.max(1));
        self.measured(kind).unwrap_or_else(|| match kind {
            // Bands were chosen over the guesses, and edits that are hard on them are harder on those.
            _ if current == Some(KeeperKind::Bands) => NEVER,
            KeeperKind::Levels => EASY_LEVELS_WORK,
            _ if !Self::suits_matrices(plane) => NEVER,
            KeeperKind::Baskets if baskets.can_cut(width) => baskets.update_work(n, width),
            KeeperKind::Bands if width <= MOST_BANDS => bands::update_work(n, width),
            _ => NEVER,
        })
    }

    pub(super) fn suits_matrices(plane: &Plane) -> bool {
        plane.len() >= LEAST_FOR_MATRICES && Certified::can_hold(plane)
    }

    /// Whether so many `bands` beat levels on the chains that compete among them.
    pub(super) fn bands_pay(n: usize, bands: usize) -> bool {
        let length = (n / bands + 2 * n.isqrt()) as u64;
        bands::update_work(n, bands) < STRAND_WORK_PER_LEVEL * length
    }

    pub(super) fn observe(&mut self, kind: KeeperKind, work: u64, updates: u64) {
        let mean = &mut self.means[kind as usize];
        *mean = Mean { work: mean.work + work, updates: mean.updates + updates };
        if mean.updates > MEMORY {
            *mean = Mean { work: mean.work / 2, updates: mean.updates / 2 };
        }
    }

    /// Rules `kind` out until it is forgotten.
    pub(super) fn rule_out(&mut self, kind: KeeperKind) {
        self.means[kind as usize] = Mean { work: NEVER, updates: 1 };
    }

    pub(super) fn forget(&mut self, kind: KeeperKind) {
        self.means[kind as usize] = Mean::default();
    }
}
