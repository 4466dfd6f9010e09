//! Patience sorting of ranks, with the tops of the piles as a set of bits.
//!
//! Dealing an item clears the lowest top that it may not follow, and sets its own bit. The number
//! of piles is the number of set bits. No step searches.

use multiversion::multiversion;

use crate::order::ranking::Class;

/// With up to this many slots, the tops fit in registers.
pub(crate) const FEW_SLOTS: usize = 127;

/// The cards that are fetched at a time.
const HAND: usize = 128;

/// An item to deal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Card {
    /// The bit that stands for it.
    pub(crate) bit: u32,
    /// The lowest bit that it may not follow.
    pub(crate) threshold: u32,
}

impl Card {
    /// Equal values share a bit under a strict order, where at most one of them is a top.
    #[inline(always)]
    pub(crate) fn new(slot: u32, class: Class, strict: bool) -> Self {
        if strict {
            Self { bit: class.start, threshold: class.start }
        } else {
            Self { bit: slot, threshold: class.end }
        }
    }

    /// The card of the same item when slots count down from `end` - 1.
    #[inline(always)]
    pub(crate) fn mirrored(slot: u32, class: Class, strict: bool, end: u32) -> Self {
        let bit = end - 1 - if strict { class.start } else { slot };
        Self { bit, threshold: if strict { bit } else { end - class.start } }
    }
}

/// The number of piles of `cards` among `slots` slots, which are at most [`FEW_SLOTS`].
#[inline(always)]
pub(crate) fn count_few(slots: usize, cards: impl Iterator<Item = Card>) -> usize {
    /// A load is quicker than a shift of 128 bits.
    static BITS: [u128; 128] = {
        let (mut bits, mut at) = ([1; 128], 0);
        while at < 128 {
            bits[at] <<= at;
            at += 1;
        }
        bits
    };
    // The subtraction borrows from the lowest top at or above the threshold, if there is one.
    let piles = if slots < 64 {
        let bit = |at: u32| 1u64.wrapping_shl(at);
        cards
            .fold(0, |tops: u64, it| tops & tops.wrapping_sub(bit(it.threshold)) | bit(it.bit))
            .count_ones()
    } else {
        let bit = |at: u32| BITS[at as usize % 128];
        cards
            .fold(0, |tops: u128, it| tops & tops.wrapping_sub(bit(it.threshold)) | bit(it.bit))
            .count_ones()
    };
    piles as usize
}

/// The tops among any number of slots.
///
/// Invariant: a *group* has a bit for each of 64 words of tops, and a *region* for each of 64
/// groups. Such a bit is set if what it stands for is not empty, and may stay set a while longer.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitPiles {
    /// The words and a spare one, then the groups, then the regions: one slice to save or restore.
    state: Vec<u64>,
    words: usize,
}

impl BitPiles {
    /// Empties the piles, and fits them to `slots` slots.
    pub(crate) fn reset(&mut self, slots: usize) {
        self.words = slots / 64 + 1;
        self.state.clear();
        self.state.resize(self.words + self.words / 64 + self.words / 4096 + 3, 0);
    }

    /// The number of bits for tops: above the number of slots, and a multiple of 64.
    #[inline]
    pub(crate) fn width(&self) -> u32 {
        64 * self.words as u32
    }

    #[inline]
    pub(crate) fn state(&self) -> &[u64] {
        &self.state
    }

    #[inline]
    pub(crate) fn restore(&mut self, state: &[u64]) {
        self.state.copy_from_slice(state);
    }

    pub(crate) fn count(&self) -> usize {
        count_bits(&self.state[..self.words])
    }

    #[inline]
    pub(crate) fn deal_all(&mut self, cards: &[Card]) {
        let (words, summary) = self.state.split_at_mut(self.words + 1);
        let (groups, regions) = summary.split_at_mut(self.words / 64 + 1);
        deal(cards, words, groups, regions);
    }

    /// Fetches `cards` a hand at a time, so that no deal waits for the lookup of its card.
    #[inline]
    pub(crate) fn deal(&mut self, cards: impl Iterator<Item = Card>) {
        let (mut hand, mut count) = ([Card::default(); HAND], 0);
        for card in cards {
            hand[count % HAND] = card;
            count += 1;
            if count == HAND {
                self.deal_all(&hand);
                count = 0;
            }
        }
        self.deal_all(&hand[..count]);
    }

    /// The longest chain of the items dealt here, followed by those that `bottoms` has been dealt
    /// backwards and [mirrored](Card::mirrored). `loose` has the classes, or none if the order is
    /// strict. `below` is room to work in.
    pub(crate) fn join(&self, bottoms: &[u64], loose: &[Class], below: &mut Vec<u32>) -> usize {
        below.resize(self.words + 1, 0);
        join(&self.state[..=self.words], &bottoms[..self.words], loose, below) as usize
    }
}

fn deal(cards: &[Card], words: &mut [u64], groups: &mut [u64], regions: &mut [u64]) {
    for &Card { bit, threshold } in cards {
        let (at, own) = (threshold as usize / 64, bit as usize / 64);
        let word = words[at];
        if word >> (threshold % 64) != 0 {
            let word = word & (word - (1 << (threshold % 64)));
            if own == at {
                words[at] = word | 1 << (bit % 64);
                continue;
            }
            words[at] = word;
        } else {
            clear_first_after(at, words, groups, regions);
        }
        words[own] |= 1 << (bit % 64);
        groups[own / 64] |= 1 << (own % 64);
        regions[own / 4096] |= 1 << (own / 64 % 64);
    }
}

/// Clears the lowest top in the words after `at`, if there is one.
#[inline(always)]
fn clear_first_after(at: usize, words: &mut [u64], groups: &mut [u64], regions: &mut [u64]) {
    let mut group = at / 64;
    let mut later = groups[group] & (!1 << (at % 64));
    loop {
        while later != 0 {
            let next = 64 * group + later.trailing_zeros() as usize;
            let word = words[next];
            words[next] = word & word.wrapping_sub(1);
            groups[group] &= !(u64::from(words[next] == 0) << (next % 64));
            if word != 0 {
                return;
            }
            later &= later - 1;
        }
        let mut region = group / 64;
        let mut beyond = regions[region] & (!1 << (group % 64));
        while beyond == 0 {
            region += 1;
            let Some(&next) = regions.get(region) else { return };
            beyond = next;
        }
        group = 64 * region + beyond.trailing_zeros() as usize;
        later = groups[group];
        regions[region] &= !(u64::from(later == 0) << (group % 64));
    }
}

#[multiversion(targets("x86_64+popcnt"))]
fn count_bits(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The most, over all bottoms, of the tops that it may follow plus the bottoms from it up. Counts
/// of whole words bound that from both sides, so few words need a look at their bits.
#[multiversion(targets("x86_64+popcnt+bmi1+bmi2"))]
fn join(tops: &[u64], bottoms: &[u64], loose: &[Class], below: &mut [u32]) -> u32 {
    let (mut tops_passed, mut bottoms_passed, mut lead) = (0, 0, 0);
    for ((top, bottom), below) in tops.iter().zip(bottoms.iter().rev()).zip(&mut *below) {
        *below = tops_passed;
        tops_passed += top.count_ones();
        bottoms_passed += bottom.count_ones();
        lead = lead.max(tops_passed as i32 - bottoms_passed as i32);
    }
    below[bottoms.len()] = tops_passed;
    let (mut best, mut above) = (bottoms_passed + lead as u32, bottoms_passed);

    let followed_by = |bit: usize| {
        let threshold = loose.get(bit).map_or(bit, |class| class.end as usize);
        below[threshold / 64] + (tops[threshold / 64] & !(!0 << (threshold % 64))).count_ones()
    };
    for (at, &mirrored) in bottoms.iter().rev().enumerate() {
        let most = if loose.is_empty() { below[at + 1] } else { followed_by(64 * at + 63) };
        if most + above > best {
            let (mut word, mut above) = (mirrored.reverse_bits(), above);
            while word != 0 && most + above > best {
                best = best.max(followed_by(64 * at + word.trailing_zeros() as usize) + above);
                (word, above) = (word & (word - 1), above - 1);
            }
        }
        above -= mirrored.count_ones();
    }
    best
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::Order;
    use crate::order::ranking::Ranking;

    /// Deals the items before `cut` from the left and the others from the right.
    fn joined(values: &[u32], order: Order, cut: usize) -> usize {
        let (Ranking { slots, classes, .. }, strict) =
            (Ranking::new(values, order), order.is_strict());
        let [mut tops, mut bottoms] = [(); 2].map(|()| BitPiles::default());
        tops.reset(classes.len());
        bottoms.reset(classes.len());
        let card = |&slot: &u32| Card::new(slot, classes[slot as usize], strict);
        let end = tops.width();
        let mirrored = |&slot: &u32| Card::mirrored(slot, classes[slot as usize], strict, end);
        tops.deal(slots[..cut].iter().map(card));
        bottoms.deal(slots[cut..].iter().rev().map(mirrored));
        assert_eq!(tops.count(), order.lis_len(&values[..cut]));
        if values.len() <= FEW_SLOTS {
            assert_eq!(count_few(values.len(), slots[..cut].iter().map(card)), tops.count());
        }
        tops.join(bottoms.state(), if strict { &[] } else { &classes }, &mut Vec::new())
    }

    #[test]
    fn both_ends_join_to_the_whole_at_every_size_of_summary() {
        let rng = &mut Rng::with_seed(1);
        let shapes: [fn(u32, &mut Rng) -> u32; 4] = [
            |_, rng| rng.u32(..),
            |_, rng| rng.u32(..5),
            |at, rng| if rng.u8(..20) == 0 { rng.u32(..=2 * at) } else { (at + rng.u32(..12)) / 3 },
            |at, rng| at + (rng.u32(..2) << 30),
        ];
        for (shape, order) in shapes.into_iter().flat_map(|it| Order::ALL.map(|order| (it, order)))
        {
            for len in [0, 1, 63, 64, 65, 127, 128, 300, 4096, 9000] {
                let values: Vec<u32> = (0..len).map(|at| shape(at, rng)).collect();
                for cut in [0, rng.usize(..=values.len()), values.len() / 2, values.len()] {
                    assert_eq!(joined(&values, order, cut), order.lis_len(&values));
                }
            }
        }
        let riffled: Vec<u32> = (0..600_000).map(|at| shapes[3](at, rng)).collect();
        assert_eq!(joined(&riffled, Order::Increasing, 400_000), crate::lis_len(&riffled));
    }
}
