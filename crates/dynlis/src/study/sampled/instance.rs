//! One instance: the baskets of one offset, and the longest chain through all their boundaries.

use std::ops::Range;

use super::boundary::Boundary;
use super::heavy::{Cause, SampledHeavy};
use super::layers::SnapshotLayers;
use super::light::{Crossing, SampledLight};
use super::parameters::Parameters;
use crate::sequence::{Id, Plane};
use crate::study::reduction::{Pace, PointEdit, Snapshot};
use crate::work::search_work;

/// How one offset cuts the layers into baskets.
#[derive(Clone, Copy)]
pub(super) struct OffsetBaskets<'a> {
    pub(super) layers: &'a SnapshotLayers,
    pub(super) parameters: Parameters,
    /// The first boundary layer, below w.
    pub(super) offset: usize,
}

impl<'a> OffsetBaskets<'a> {
    /// The number of baskets. The last ends with the dummy, and may hold nothing else.
    pub(super) fn baskets(self) -> usize {
        self.basket_of(self.layers.height()) + 1
    }

    fn basket_of(self, layer: usize) -> usize {
        let w = self.parameters.w;
        ((layer + w - 1 - self.offset) as u32 / w as u32) as usize
    }

    fn layers_of(self, basket: usize) -> Range<usize> {
        let end = self.offset + 1 + basket * self.parameters.w;
        end.saturating_sub(self.parameters.w)..end.min(self.layers.height())
    }

    /// The positions on the boundary before `basket`, which are none for a dummy.
    fn entry_of(self, basket: usize) -> &'a [u32] {
        if basket == 0 || basket == self.baskets() {
            return &[];
        }
        self.layers.layer(self.layers_of(basket).start - 1)
    }

    fn size_of(self, basket: usize) -> usize {
        self.layers.items(self.layers_of(basket)).len()
    }

    fn is_light(self, basket: usize) -> bool {
        let (entry, exit) = (self.entry_of(basket), self.entry_of(basket + 1));
        self.parameters.is_light(self.size_of(basket), entry.len(), exit.len())
    }

    /// The planned work of a light basket's local structure.
    fn light_work<C: Crossing>(self, basket: usize) -> usize {
        let entries = self.entry_of(basket).len();
        C::planned_work(self.size_of(basket) + entries, entries.max(1))
    }

    /// The work that [`Instance::new`] will book.
    pub(super) async fn work<C: Crossing>(self, pace: &Pace) -> u64 {
        let (mut work, mut any_light) = (0, false);
        pace.sweep(0..self.baskets(), |baskets| {
            for basket in baskets {
                let light = self.is_light(basket);
                any_light |= light;
                work += 2 + self.entry_of(basket + 1).len();
                work += if light { self.light_work::<C>(basket) } else { self.size_of(basket) };
            }
        })
        .await;
        (work + if any_light { self.layers.of_position.len() } else { 0 }) as u64
    }

    /// For each light basket, the rising positions of its items and of the boundary before it.
    async fn deal(self, pace: &Pace) -> Vec<Option<Vec<u32>>> {
        let mut dealt = Vec::with_capacity(self.baskets());
        pace.sweep(0..self.baskets(), |baskets| {
            dealt.extend(baskets.map(|basket| {
                let room = self.size_of(basket) + self.entry_of(basket).len();
                self.is_light(basket).then(|| Vec::with_capacity(room))
            }));
        })
        .await;
        if dealt.iter().all(Option::is_none) {
            return dealt;
        }
        pace.sweep(0..self.layers.of_position.len(), |positions| {
            for position in positions {
                let layer = self.layers.of_position[position] as usize;
                let basket = self.basket_of(layer);
                let on_boundary = layer == self.offset + basket * self.parameters.w;
                for list in dealt[basket..=basket + usize::from(on_boundary)].iter_mut().flatten() {
                    list.push(position as u32);
                }
            }
        })
        .await;
        dealt
    }
}

enum SampledBasket<C> {
    Light(SampledLight<C>),
    Heavy(SampledHeavy),
}

/// Counts of what instances have done.
#[derive(Default)]
pub(crate) struct InstanceCounts {
    pub(super) instances: u64,
    pub(super) uncut_blocks: u64,
    pub(super) failed_instances: u64,
    pub(super) light_updates: u64,
    pub(super) heavy_updates: u64,
    pub(super) products: u64,
}

pub(super) struct Instance<C> {
    baskets: Vec<SampledBasket<C>>,
    /// Basket i lies between boundaries i and i + 1.
    boundaries: Vec<Boundary>,
    /// Whether a boundary item was removed. A failed instance ignores all further edits.
    failed: bool,
    /// The seaweed products of the build.
    pub(super) products: u64,
}

impl<C: Crossing> Instance<C> {
    pub(super) async fn new(snapshot: &Snapshot, cut: OffsetBaskets<'_>, pace: &Pace) -> Self {
        let (mut baskets, mut products) = (Vec::with_capacity(cut.baskets()), 0);
        let mut boundaries = Vec::with_capacity(cut.baskets() + 1);
        boundaries.push(Boundary::new(Vec::new(), 0));
        for (basket, positions) in cut.deal(pace).await.into_iter().enumerate() {
            let (entry, exit) = (cut.entry_of(basket), cut.entry_of(basket + 1));
            let layers = cut.layers_of(basket);
            // At first b' = b. The dummy at the end lies one above the last layer.
            pace.spend(1 + exit.len()).await;
            let points = exit.iter().map(|&position| snapshot.by_x[position as usize]).collect();
            boundaries.push(Boundary::new(points, layers.end + usize::from(exit.is_empty())));
            baskets.push(if let Some(positions) = positions {
                let planned = cut.light_work::<C>(basket);
                pace.spend(planned).await;
                let (light, effort) =
                    SampledLight::new(snapshot, positions, [entry, exit], cut.parameters.leaf_side);
                pace.recount(planned, effort.work);
                products += effort.products;
                SampledBasket::Light(light)
            } else {
                let (base, levels) = (layers.start + 1, layers.map(|at| cut.layers.layer(at)));
                SampledBasket::Heavy(SampledHeavy::new(snapshot, base, levels, pace).await)
            });
        }
        Self { baskets, boundaries, failed: false, products }
    }

    pub(super) async fn dispose(self, pace: &Pace) {
        for (basket, _boundary) in self.baskets.into_iter().zip(self.boundaries) {
            pace.spend(1).await;
            if let SampledBasket::Heavy(heavy) = basket {
                heavy.dispose(pace).await;
            }
        }
    }

    /// Whether there is a boundary other than the dummies.
    pub(super) fn is_cut(&self) -> bool {
        self.baskets.len() > 1
    }

    /// The length of the longest chain with a point of every boundary, unless it has failed.
    pub(super) fn length(&self) -> Option<usize> {
        (!self.failed).then(|| self.boundaries[self.baskets.len()].lengths[0] as usize - 1)
    }

    /// Applies an edit, and returns the counted work.
    pub(super) fn apply(
        &mut self,
        plane: &Plane,
        edit: PointEdit,
        tally: &mut InstanceCounts,
    ) -> usize {
        if self.failed {
            return 0;
        }
        // A point's basket is the first whose boundary has no point under it.
        let point = edit.id();
        let inner = &self.boundaries[1..self.baskets.len()];
        let mut work = 1;
        let home = inner.partition_point(|boundary| {
            work += search_work(2, boundary.points.len()) as usize;
            !boundary.under(plane, point).is_empty()
        });
        if self.boundaries[home + 1].contains(plane, point) {
            self.failed = true;
            tally.failed_instances += 1;
            return work;
        }
        if let SampledBasket::Light(light) = &mut self.baskets[home] {
            tally.light_updates += 1;
            let effort = light.apply(plane, edit);
            work += effort.work as usize;
            tally.products += effort.products;
        }

        // The global pass. Baskets before the edit keep their values, and so do all those after a
        // boundary on which nothing moved.
        let (mut cause, mut scratch) = (Cause::Own, Vec::new());
        for (index, basket) in self.baskets.iter_mut().enumerate().skip(home) {
            let (before, after) = self.boundaries.split_at_mut(index + 1);
            let (entry, exit) = (&before[index], &mut after[0]);
            let (moved, basket_work) = match basket {
                SampledBasket::Light(light) => light.pass_on(entry, exit, &mut scratch),
                SampledBasket::Heavy(heavy) => {
                    tally.heavy_updates += 1;
                    heavy.update(plane, (entry, exit), edit, cause)
                }
            };
            work += basket_work;
            if moved.is_empty() {
                break;
            }
            cause = Cause::Entries(moved);
        }
        work
    }

    /// A chain of [`Self::length`] points, traced back from the dummy.
    pub(super) fn witness(&self, plane: &Plane) -> Vec<Id> {
        let (mut chain, mut to) = (Vec::new(), 0);
        for (basket, ends) in self.baskets.iter().zip(self.boundaries.windows(2)).rev() {
            let (entry, exit) = (&ends[0], &ends[1]);
            to = match basket {
                SampledBasket::Light(light) => light.trace(plane, (entry, exit), to, &mut chain),
                SampledBasket::Heavy(heavy) => heavy.trace(plane, (entry, exit), to, &mut chain),
            };
            chain.extend(entry.points.get(to));
        }
        chain.reverse();
        chain
    }

    #[cfg(test)]
    pub(super) fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }
}
