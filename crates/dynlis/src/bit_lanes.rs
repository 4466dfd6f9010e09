//! Several short hands of cards, dealt side by side.
//!
//! One deal waits for the one before, or guesses a branch wrong. These deals have no branch, and
//! the processor overlaps those of different hands.

use std::hint::select_unpredictable;

use crate::bit_piles::Card;

pub(crate) const LANES: usize = 4;
/// The last word stays empty, for a card that covers no top.
pub(crate) const MOST_SLOTS: usize = 63 * 64 - 1;

/// The pile tops, as bits.
struct Lane {
    words: [u64; 64],
    /// Which words are not empty.
    summary: u64,
}

impl Lane {
    #[inline(always)]
    fn deal(&mut self, Card { bit, threshold }: Card) {
        let (at, own) = (threshold as usize / 64 % 64, bit as usize / 64 % 64);
        let least = 1 << (threshold % 64);
        let is_here = self.words[at] >= least;
        let later = (self.summary & (!1 << at) | 1 << 63).trailing_zeros() as usize;
        let covered = select_unpredictable(is_here, at, later) % 64;
        let word = self.words[covered];
        let word = word & word.wrapping_sub(select_unpredictable(is_here, least, 1));
        self.words[covered] = word;
        self.summary = self.summary & !(u64::from(word == 0) << covered) | 1 << own;
        self.words[own] |= 1 << (bit % 64);
    }
}

/// The number of piles that each of `hands` makes. No card may name a slot above [`MOST_SLOTS`].
pub(crate) fn count_lanes(hands: [&[Card]; LANES]) -> [usize; LANES] {
    let mut lanes = hands.map(|_| Lane { words: [0; 64], summary: 0 });
    let shortest = hands.iter().map(|hand| hand.len()).min().unwrap_or(0);
    let heads = hands.map(|hand| &hand[..shortest]);
    for at in 0..shortest {
        lanes.iter_mut().zip(heads).for_each(|(lane, head)| lane.deal(head[at]));
    }
    std::array::from_fn(|at| {
        hands[at][shortest..].iter().for_each(|&card| lanes[at].deal(card));
        lanes[at].words.iter().map(|word| word.count_ones() as usize).sum()
    })
}
