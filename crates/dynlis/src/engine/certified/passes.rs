//! Passes over the points of a light basket, in its own small coordinates.
//!
//! Point t is the t-th from the left, and `ranks[t]` points lie below it.

use multiversion::multiversion;

use crate::engine::maxplus::matrix::{Score, score};
use crate::engine::maxplus::sweep::Marks;

/// The pile tops of patience sorting, as a set of bits.
#[derive(Default)]
pub(super) struct BasketPiles {
    words: Vec<u64>,
    /// No later word has a bit set.
    last_word: usize,
    chosen: Vec<u16>,
}

impl BasketPiles {
    pub(super) fn clear(&mut self, rank_limit: usize) {
        self.words.clear();
        self.words.resize(rank_limit / 64 + 1, 0);
        self.last_word = 0;
        if self.chosen.len() <= rank_limit {
            self.chosen.resize(2 * rank_limit + 1, 0);
        }
    }

    /// Deals those of `ranks` that lie in `floor..ceiling`.
    #[inline]
    pub(super) fn deal(&mut self, ranks: impl Iterator<Item = u16>, floor: u16, ceiling: u16) {
        // Choosing first, without a branch, spares the mispredictions of interleaved strands.
        let mut count = 0;
        for rank in ranks {
            self.chosen[count] = rank;
            count += usize::from((floor <= rank) & (rank < ceiling));
        }
        for &rank in &self.chosen[..count] {
            let (word, bit) = (usize::from(rank / 64), 1u64 << (rank % 64));
            let above = self.words[word] & bit.wrapping_neg();
            self.words[word] ^= bit | (above & above.wrapping_neg());
            if above == 0 {
                let later = self.words.get_mut(word + 1..=self.last_word).unwrap_or_default();
                match later.iter_mut().find(|bits| **bits != 0) {
                    Some(bits) => *bits &= *bits - 1,
                    None => self.last_word = word,
                }
            }
        }
    }

    /// The longest chain so far among the ranks below `ceiling`.
    #[inline]
    pub(super) fn longest_below(&self, ceiling: u16) -> usize {
        let word = usize::from(ceiling / 64);
        let partial = self.words[word] & ((1 << (ceiling % 64)) - 1);
        count_bits(&self.words[..word.min(self.last_word + 1)]) + partial.count_ones() as usize
    }

    /// For each exit that point `t` can reach, the longest chain that starts with it.
    pub(super) fn onward(&mut self, ranks: &[u16], t: usize, exits: &Marks, out: &mut [Score]) {
        self.clear(ranks.len());
        let mut next = t + 1;
        for ((&x, &y), out) in exits.xs.iter().zip(&exits.ys).zip(out) {
            if t < usize::from(x) && ranks[t] < y {
                self.deal(ranks[next..usize::from(x)].iter().copied(), ranks[t], y);
                next = usize::from(x);
                *out = score(1 + self.longest_below(y));
            }
        }
    }

    /// For each entry that can reach point `t`, the longest chain before it.
    pub(super) fn backward(&mut self, ranks: &[u16], t: usize, entries: &Marks, out: &mut [Score]) {
        self.clear(ranks.len());
        let (mut next, len) = (t, ranks.len() as u16);
        for ((&x, &y), out) in entries.xs.iter().zip(&entries.ys).zip(out).rev() {
            if usize::from(x) <= t && y <= ranks[t] {
                let mirrored = ranks[usize::from(x)..next].iter().rev().map(|rank| len - 1 - rank);
                self.deal(mirrored, len - 1 - ranks[t], len - y);
                next = usize::from(x);
                *out = score(self.longest_below(len - y));
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vpopcntdq", "x86_64+popcnt"))]
fn count_bits(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
