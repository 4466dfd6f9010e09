//! Counts and lists the best chains, each of which takes one item from every *tier*.

use super::count::Count;
use crate::error::Error;
use crate::order::MISSING;
use crate::slice::patience::group_by_layer;

/// The most bits of a count: a little over a million decimal digits.
const MOST_BITS: u64 = if cfg!(test) { 1 << 12 } else { 3_330_000 };
const TOO_MANY_DIGITS: Error = Error::Limit { limit: "a count has at most a million digits" };
/// The most that the bits of a running count may be, times the items that it has yet to pass.
const MOST_WORK: u64 = if cfg!(test) { 1 << 22 } else { 1 << 36 };
const TOO_MUCH_WORK: Error = Error::Limit {
    limit: "the digits of a running count, times the items left to count, are at most 2 x 10^10",
};

/// The items that lie on best chains, by their place in those chains. Each follows some item of the
/// tier before, and is followed by some item of the next.
pub(super) struct Tiers {
    items: Vec<u32>,
    /// Where each tier starts in `items`, and where the last ends.
    starts: Vec<u32>,
}

impl Tiers {
    /// Takes the tier of each item, or [`MISSING`]. The items of a tier rise.
    pub(super) fn new(layers: &[u32]) -> Self {
        let (items, starts) = group_by_layer(layers, |item| item as u32);
        Self { items, starts }
    }

    /// Reverses the tiers, and the items of each.
    pub(super) fn reverse(&mut self) {
        self.items.reverse();
        self.starts.reverse();
        self.starts.iter_mut().for_each(|start| *start = self.items.len() as u32 - *start);
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn tier(&self, tier: usize) -> &[u32] {
        &self.items[self.starts[tier] as usize..self.starts[tier + 1] as usize]
    }

    /// The place of each of `len` items within its tier.
    pub(super) fn places(&self, len: usize) -> Vec<u32> {
        let mut places = vec![MISSING; len];
        for tier in 0..self.len() {
            self.tier(tier)
                .iter()
                .zip(0..)
                .for_each(|(&item, place)| places[item as usize] = place);
        }
        places
    }

    /// The number of chains. `spread` takes a tier, the number of chains to each of its items and
    /// the next tier, and adds up the numbers for that.
    pub(super) fn count(
        &self,
        mut spread: impl FnMut(&[u32], &[Count], &[u32], &mut [Count]),
    ) -> Result<Count, Error> {
        let (mut factors, mut factor_bits) = (Vec::new(), 0);
        let (mut ways, mut next) = (Vec::new(), Vec::new());
        if self.len() <= 1 {
            return Ok(Count::of(self.items.len().max(1)));
        }
        ways.resize(self.tier(0).len(), Count::ONE);
        for tier in 1..self.len() {
            let (earlier, later) = (self.tier(tier - 1), self.tier(tier));
            next.clear();
            if earlier.len() == 1 {
                next.resize(later.len(), Count::ONE);
            } else {
                next.resize(later.len(), Count::ZERO);
                spread(earlier, &ways, later, &mut next);
            }
            std::mem::swap(&mut ways, &mut next);
            // Where all of a tier agree, the count starts anew and stays short.
            if ways[0] != Count::ONE && ways.iter().all(|count| *count == ways[0]) {
                factor_bits += ways[0].bits() - 1;
                factors.push(ways[0].clone());
                ways.fill(Count::ONE);
            }
            let bits = ways.iter().map(Count::bits).max().unwrap_or(0);
            if factor_bits + bits > MOST_BITS {
                return Err(TOO_MANY_DIGITS);
            }
            let left = self.items.len() as u64 - u64::from(self.starts[tier]);
            if bits > u128::BITS.into() && bits * left > MOST_WORK {
                return Err(TOO_MUCH_WORK);
            }
        }
        let mut total = Count::ZERO;
        ways.iter().for_each(|count| total.add(count));
        factors.push(total);
        Some(Count::product(&factors)).filter(|all| all.bits() <= MOST_BITS).ok_or(TOO_MANY_DIGITS)
    }

    /// Every chain, by falling place of its item in the last tier, then in the tier before, and so
    /// on. No path is a dead end, so each chain costs at most one look at every item.
    pub(super) fn chains(
        self,
        follows: impl Fn(usize, usize) -> bool,
    ) -> impl Iterator<Item = Vec<usize>> {
        // An index into `items` for each tier, from the last.
        let mut path: Vec<usize> = Vec::new();
        let mut is_first = true;
        std::iter::from_fn(move || {
            let mut bound =
                if std::mem::take(&mut is_first) { self.items.len() } else { path.pop()? };
            while path.len() < self.len() {
                let start = self.starts[self.len() - 1 - path.len()] as usize;
                let item = |at: usize| self.items[at] as usize;
                let fits =
                    |&at: &usize| path.last().is_none_or(|&next| follows(item(at), item(next)));
                match (start..bound).rev().find(fits) {
                    Some(at) => {
                        path.push(at);
                        bound = start;
                    }
                    None => bound = path.pop()?,
                }
            }
            Some(path.iter().rev().map(|&at| self.items[at] as usize).collect())
        })
    }
}
