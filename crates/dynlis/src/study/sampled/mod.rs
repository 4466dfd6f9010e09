//! Sampled baskets: the exact algorithms of Kociumaka and Seddighin (section 3 of the paper).
//!
//! Every w-th layer, from a random offset, is a boundary. For g edits, a longest chain most likely
//! still has a point of every boundary, so an [`Instance`] only tracks such chains. The answer is
//! the maximum over several instances, and the [`Reduction`] replaces them all every g edits.
//!
//! `theorem:exact` and `thm:exact2` differ only in what a light basket keeps: a [`Table`] or an
//! [`Oracle`].

mod boundary;
mod heavy;
mod instance;
mod layers;
mod light;
mod oracle;
mod parameters;
mod piles;
mod table;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use fastrand::Rng;

use super::reduction::{BlockAlgorithm, Pace, PointEdit, Reduction, Snapshot};
use crate::engine::LisEngine;
use crate::sequence::{Id, Plane};
use crate::stats::Stats;
use instance::{Instance, InstanceCounts, OffsetBaskets};
use layers::SnapshotLayers;
pub(crate) use light::Crossing;
pub(crate) use oracle::Oracle;
use parameters::Parameters;
pub(crate) use parameters::Preset;
pub(crate) use table::Table;

#[derive(Clone)]
pub(crate) struct SampledSettings {
    preset: Preset,
    seed: u64,
    failure_probability: f64,
}

impl SampledSettings {
    /// The random choices of block number `serial`.
    fn rng(&self, serial: u64) -> Rng {
        // The generator's own mixing keeps the streams of nearby seeds and serials apart.
        let mixed = |seed| Rng::with_seed(seed).u64(..);
        Rng::with_seed(mixed(mixed(self.seed).wrapping_add(serial)))
    }
}

/// The block-based algorithm: instances with distinct offsets into the same layers.
struct Instances<C> {
    instances: Vec<Instance<C>>,
    g: usize,
}

impl<C: Crossing> Instances<C> {
    fn best(&self) -> Option<&Instance<C>> {
        self.instances.iter().filter(|it| it.length().is_some()).max_by_key(|it| it.length())
    }
}

impl<C: Crossing> BlockAlgorithm for Instances<C> {
    type Settings = SampledSettings;
    type Tally = InstanceCounts;

    /// The previous block's work is guess enough: the part before `expect` changes little in g edits.
    fn estimate(_: &SampledSettings, _: usize) -> u64 {
        0
    }

    async fn preprocess(
        settings: &SampledSettings,
        serial: u64,
        snapshot: &Arc<Snapshot>,
        pace: &Pace,
    ) -> Self {
        let parameters = Parameters::new(settings.preset, &C::GROWTH, snapshot.len());
        let layers = SnapshotLayers::new(snapshot, pace).await;
        let offsets = if layers.height() < parameters.w {
            // This offset has no boundary, so its instance cannot be wrong and needs no others.
            vec![parameters.w - 1]
        } else {
            let mut offsets = layers.small_offsets(parameters.w, pace).await;
            settings.rng(serial).shuffle(&mut offsets);
            offsets.truncate(parameters.instances(offsets.len(), settings.failure_probability));
            offsets
        };
        let cut = |offset| OffsetBaskets { layers: &layers, parameters, offset };

        let mut work = 0;
        for &offset in &offsets {
            work += cut(offset).work::<C>(pace).await;
        }
        pace.expect(work);
        let mut instances = Vec::with_capacity(offsets.len());
        for &offset in &offsets {
            instances.push(Instance::new(snapshot, cut(offset), pace).await);
        }
        Self { instances, g: parameters.g }
    }

    fn count(&self, tally: &mut InstanceCounts) {
        tally.instances += self.instances.len() as u64;
        tally.products += self.instances.iter().map(|instance| instance.products).sum::<u64>();
        tally.uncut_blocks += u64::from(!self.instances.iter().any(Instance::is_cut));
    }

    fn lifetime(&self) -> usize {
        self.g
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit, tally: &mut InstanceCounts) -> u64 {
        self.instances.iter_mut().map(|instance| instance.apply(plane, edit, tally) as u64).sum()
    }

    async fn dispose(self, pace: &Pace) {
        for instance in self.instances {
            instance.dispose(pace).await;
        }
    }
}

/// The engine `sampled` with a [`Table`], and `sampled-monge` with an [`Oracle`].
pub(crate) struct Sampled<C: Crossing> {
    reduction: Reduction<Instances<C>>,
    forced_rebuilds: u64,
}

impl<C: Crossing> Sampled<C> {
    /// Without a `seed`, the choices differ from run to run.
    pub(crate) fn new(preset: Preset, seed: Option<u64>, failure_probability: f64) -> Self {
        let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let settings = SampledSettings { preset, seed, failure_probability };
        Self { reduction: Reduction::new(settings), forced_rebuilds: 0 }
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit) {
        self.reduction.apply(plane, edit);
        // Here the paper answers 0, within its failure probability. A slow edit is better than an
        // answer that is known to be wrong.
        while self.reduction.current().best().is_none() {
            self.forced_rebuilds += 1;
            self.reduction.hand_over_now(plane);
        }
    }

    fn best(&self) -> &Instance<C> {
        self.reduction.current().best().expect("every edit leaves an instance that has not failed")
    }
}

impl<C: Crossing> LisEngine for Sampled<C> {
    fn reset(&mut self, plane: &Plane) {
        self.reduction.reset(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.apply(plane, PointEdit::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.apply(plane, PointEdit::Remove(point));
    }

    fn length(&mut self, _: &Plane) -> usize {
        self.best().length().unwrap_or(0)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        self.best().witness(plane)
    }

    fn bounds_each_edit(&self) -> bool {
        true
    }

    fn removed_in_use(&self) -> usize {
        self.reduction.removed_in_use()
    }

    fn count(&self, stats: &mut Stats) {
        self.reduction.count(stats);
        let tally = self.reduction.tally();
        stats.add("instances", tally.instances);
        stats.add("failed instances", tally.failed_instances);
        stats.add("light basket updates", tally.light_updates);
        stats.add("heavy basket updates", tally.heavy_updates);
        stats.add("seaweed products", tally.products);
        stats.add("uncut blocks", tally.uncut_blocks);
        stats.add("forced rebuilds", self.forced_rebuilds);
    }
}
