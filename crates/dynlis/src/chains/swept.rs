//! The best chains of one direction, under conditions, weights or pins.

use super::count::Count;
use super::divide::{Gather, cross};
use super::gains::Gains;
use super::number::Numbers;
use super::options::{Options, Prefer};
use super::relation::{Candidates, Reach, Relation};
use super::sweep::Links;
use super::tiers::Tiers;
use crate::error::Error;
use crate::order::{MISSING, Order};
use crate::slice::staircase::trace;

/// To prefer the earliest chain, everything here but `items` numbers the items from the last.
pub(super) struct Swept {
    pub(super) order: Order,
    items: Candidates,
    is_reversed: bool,
    relation: Relation,
    gains: Gains,
    links: Links,
}

impl Swept {
    /// The better direction. One that cannot hold the pins loses.
    pub(super) fn best(values: &Numbers, options: &Options) -> Result<Self, Error> {
        let merit = |swept: &Self| match options.weights {
            Some(_) => swept.chain().map(|item| swept.gains.get(item)).sum(),
            None => swept.chain().count() as i128,
        };
        let mut best = Self::new(values, options, options.order);
        for order in options.orders().skip(1) {
            if let Ok(mirror) = Self::new(values, options, order)
                && best.as_ref().ok().is_none_or(|best| merit(&mirror) > merit(best))
            {
                best = Ok(mirror);
            }
        }
        best
    }

    fn new(values: &Numbers, options: &Options, order: Order) -> Result<Self, Error> {
        let items = Candidates::new(values, options, order)?;
        let mut relation = Relation::new(values, options, order, &items)?;
        let mut pins = pinned_items(&items, options.pins);
        let mut gains = Gains::new(options, &items, &pins);
        let is_reversed = options.prefer == Prefer::Earliest;
        if is_reversed {
            relation = relation.reversed();
            gains.reverse();
            pins = pins.iter().rev().map(|item| items.len() - 1 - item).collect();
        }
        let links = Links::new(&relation, &gains);
        let swept = Self { order, items, is_reversed, relation, gains, links };
        swept.check_pins(&pins)?;
        Ok(swept)
    }

    /// A pin outweighs all else, so the best chain to each holds all before it, if any chain does.
    fn check_pins(&self, pins: &[usize]) -> Result<(), Error> {
        for pair in pins.windows(2) {
            if trace(&self.links.before, pair[1] as u32).find(|&at| at <= pair[0]) != Some(pair[0])
            {
                let [a, b] = [pair[0], pair[1]].map(|item| self.position(item));
                return Err(Error::PinsConflict { earlier: a.min(b), later: a.max(b) });
            }
        }
        Ok(())
    }

    fn position(&self, item: usize) -> usize {
        self.items.position(if self.is_reversed { self.items.len() - 1 - item } else { item })
    }

    /// The items of the preferred chain, from its last.
    pub(super) fn chain(&self) -> impl Iterator<Item = usize> {
        trace(&self.links.before, self.links.last)
    }

    /// The rising positions of `items`.
    pub(super) fn positions(&self, items: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut positions: Vec<usize> = items.map(|item| self.position(item)).collect();
        positions.sort_unstable();
        positions
    }

    /// For each position its place in the best chains that hold it, or [`MISSING`].
    pub(super) fn layers_by_position(&self) -> Vec<u32> {
        let mut layers = vec![MISSING; self.items.span];
        for (item, layer) in self.members().layers.into_iter().enumerate() {
            layers[self.position(item)] = layer;
        }
        layers
    }

    /// An item is on a best chain when the best chains to it and from it make one.
    pub(super) fn members(&self) -> Members<'_> {
        let len = self.items.len();
        let mirrored = |item: usize| len - 1 - item;
        let mut gains_back = self.gains.clone();
        gains_back.reverse();
        let links_back = Links::new(&self.relation.reversed(), &gains_back);
        let (sums_back, lens_back) = links_back.totals(|item| gains_back.get(item));
        drop((links_back, gains_back));
        let (sums, mut layers) = self.links.totals(|item| self.gains.get(item));
        let last = self.links.last as usize;
        let best = sums.get(last).copied().zip(layers.get(last).copied());
        for (item, layer) in layers.iter_mut().enumerate() {
            let sum = sums[item] - self.gains.get(item) + sums_back[mirrored(item)];
            let is_member = Some((sum, *layer - 1 + lens_back[mirrored(item)])) == best;
            *layer = if is_member { *layer - 1 } else { MISSING };
        }
        Members { swept: self, layers, sums }
    }
}

/// The rising numbers of the items at `pins`.
fn pinned_items(items: &Candidates, pins: &[usize]) -> Vec<usize> {
    if pins.is_empty() {
        return Vec::new();
    }
    let mut is_pinned = vec![false; items.span];
    pins.iter().for_each(|&position| is_pinned[position] = true);
    (0..items.len()).filter(|&item| is_pinned[items.position(item)]).collect()
}

/// The items that lie on best chains.
pub(super) struct Members<'a> {
    swept: &'a Swept,
    /// For each item its place in those chains, or [`MISSING`].
    pub(super) layers: Vec<u32>,
    /// For each item the gains of the best chain that ends with it.
    sums: Vec<i128>,
}

impl Members<'_> {
    fn sum_before(&self, item: usize) -> i128 {
        self.sums[item] - self.swept.gains.get(item)
    }

    /// Whether a best chain takes `later` after `earlier`, which is of the layer before.
    pub(super) fn follows(&self, earlier: usize, later: usize) -> bool {
        self.sums[earlier] == self.sum_before(later) && self.swept.relation.allows(earlier, later)
    }

    pub(super) fn count(&self) -> Result<Count, Error> {
        let (relation, tiers) = (&self.swept.relation, Tiers::new(&self.layers));
        let in_order = Reach::along(&(0..relation.len as u32).collect::<Vec<_>>());
        let reaches =
            |clause| [&in_order].into_iter().chain(&relation.lead).chain(clause).collect();
        let clauses: Vec<Vec<&Reach>> = relation.clauses.iter().map(reaches).collect();
        let places = tiers.places(relation.len);
        let (mut sources, mut targets) = (Vec::new(), Vec::new());
        tiers.count(|earlier, from, later, to| {
            let (sum, sum_before) =
                (|&a: &u32| self.sums[a as usize], |&b: &u32| self.sum_before(b as usize));
            earlier.clone_into(&mut sources);
            later.clone_into(&mut targets);
            sources.sort_unstable_by_key(sum);
            targets.sort_unstable_by_key(sum_before);
            let mut ways = Ways { places: &places, from, to };
            for group in targets.chunk_by_mut(|a, b| sum_before(a) == sum_before(b)) {
                let wanted = sum_before(&group[0]);
                let start = sources.partition_point(|item| sum(item) < wanted);
                let end = sources.partition_point(|item| sum(item) <= wanted);
                for clause in &clauses {
                    cross(&mut sources[start..end], group, clause, &mut ways);
                }
            }
        })
    }
}

/// The numbers of chains to the items of two tiers, by their `places` in them.
struct Ways<'a> {
    places: &'a [u32],
    from: &'a [Count],
    to: &'a mut [Count],
}

impl Gather for Ways<'_> {
    fn join(&mut self, sources: &[u32], targets: &[u32]) {
        let place = |item: &u32| self.places[*item as usize] as usize;
        let mut sum = Count::ZERO;
        sources.iter().for_each(|source| sum.add(&self.from[place(source)]));
        targets.iter().for_each(|target| self.to[place(target)].add(&sum));
    }

    fn shortcut(&mut self, _: &[u32], _: &[&Reach]) -> impl FnMut(usize) -> bool {
        |_| false
    }
}
