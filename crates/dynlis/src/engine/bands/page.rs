//! A stretch of the word, and the passes over it.

use std::ops::Range;

use crate::engine::maxplus::matrix::{Score, Through, blank, score};
use crate::order::Order;
use crate::sequence::Id;

/// With more, twice the page that outweighs its matrices would not fit 16 bits.
pub(in crate::engine) const MOST_BANDS: usize = if cfg!(test) { 8 } else { 300 };
/// Stands in the word for a twin of the point before it.
pub(super) const TWIN: u16 = u16::MAX;
/// Room for every letter, and for one above them all.
const WORDS: usize = MOST_BANDS / 64 + 1;

#[derive(Default)]
pub(super) struct Page {
    pub(super) points: Vec<Id>,
    pub(super) letters: Vec<u16>,
    /// The points that are no twins.
    pub(super) weight: usize,
    /// If the matrix still counts points that were removed: the passes since that began.
    pub(super) stale_passes: Option<u32>,
}

impl Page {
    /// Cuts a word into even pages of at least `size` letters, or one if it has fewer.
    pub(super) fn cut(points: &[Id], letters: &[u16], size: usize) -> Vec<Self> {
        let total = letters.iter().filter(|&&letter| letter != TWIN).count();
        let (count, mut start) = ((total / size).max(1), 0);
        let page = |page: usize| {
            let weight = (page + 1) * total / count - page * total / count;
            let mut firsts = (start..letters.len()).filter(|&at| letters[at] != TWIN);
            let end = firsts.nth(weight).unwrap_or(letters.len());
            let own = std::mem::replace(&mut start, end)..end;
            let (points, letters) = (points[own.clone()].to_vec(), letters[own].to_vec());
            Self { points, letters, weight, stale_passes: None }
        };
        (0..count).map(page).collect()
    }

    pub(super) fn insert(&mut self, at: usize, point: Id, letter: u16) {
        // All pages grow together, and so would the waste of doubling.
        if self.points.len() == self.points.capacity() {
            self.points.reserve_exact(self.points.len() / 8 + 4);
            self.letters.reserve_exact(self.letters.len() / 8 + 4);
        }
        self.points.insert(at, point);
        self.letters.insert(at, letter);
    }

    pub(super) fn append_chain(&self, letters: Range<usize>, chain: &mut Vec<Id>) {
        let is_inside = |at: &usize| letters.contains(&self.letters[*at].into());
        let inside: Vec<usize> = (0..self.letters.len()).filter(is_inside).collect();
        let picks =
            Order::NonDecreasing.lis_indices_iter(inside.iter().map(|&at| self.letters[at]));
        chain.extend(picks.into_iter().map(|pick| self.points[inside[pick]]));
    }
}

/// Patience sorting of letters: how many piles have each letter on top.
#[derive(Default)]
pub(super) struct LetterPiles {
    chosen: Vec<u16>,
    counts: Vec<u32>,
}

impl LetterPiles {
    /// Those of `word` that lie in `letters`. A branch on each would be a coin toss.
    pub(super) fn choose(
        &mut self,
        word: impl ExactSizeIterator<Item = u16>,
        letters: Range<usize>,
    ) -> &[u16] {
        if self.chosen.len() < word.len() {
            self.chosen.resize(word.len(), 0);
        }
        let (chosen, mut count) = (&mut self.chosen[..], 0);
        for letter in word {
            chosen[count] = letter;
            count += usize::from(usize::from(letter).wrapping_sub(letters.start) < letters.len());
        }
        &chosen[..count]
    }

    /// Deals those of `word` that lie in `letters`. For each of these it then gives the longest
    /// subsequence that goes no higher.
    fn deal(
        &mut self,
        word: impl ExactSizeIterator<Item = u16>,
        letters: Range<usize>,
    ) -> impl Iterator<Item = usize> {
        let count = self.choose(word, letters.clone()).len();
        // A letter above all others tops so many piles that each deal finds one to go on.
        let mut is_on_top = [0u64; WORDS];
        is_on_top[letters.end / 64] = 1 << (letters.end % 64);
        self.counts.resize(letters.end.max(self.counts.len().max(1) - 1) + 1, 0);
        let counts = &mut self.counts[..=letters.end];
        counts[letters.clone()].fill(0);
        counts[letters.end] = u32::MAX;
        for letter in self.chosen[..count].iter().map(|&letter| usize::from(letter)) {
            let (mut word, mut higher) =
                (letter / 64, is_on_top[letter / 64] & (!1 << (letter % 64)));
            while higher == 0 {
                word += 1;
                higher = is_on_top[word];
            }
            let covered = 64 * word + higher.trailing_zeros() as usize;
            counts[letter] += 1;
            is_on_top[letter / 64] |= 1 << (letter % 64);
            counts[covered] -= 1;
            is_on_top[word] &= !(u64::from(counts[covered] == 0) << (covered % 64));
        }
        counts[letters].iter().scan(0, |piles, &count| {
            *piles += count as usize;
            Some(*piles)
        })
    }

    pub(super) fn longest(&mut self, word: &[u16], letters: Range<usize>) -> usize {
        self.deal(word.iter().copied(), letters).last().unwrap_or(0)
    }

    /// Finds the longest subsequences through letter `at` of `word`, out of `letters` letters.
    pub(super) fn through(&mut self, word: &[u16], at: usize, letters: usize, out: &mut Through) {
        let (own, last) = (usize::from(word[at]), letters as u16 - 1);
        let write = |(out, length): (&mut Score, usize)| *out = score(length);
        blank(&mut out.onward, letters);
        out.onward[own..]
            .iter_mut()
            .zip(self.deal(word[at..].iter().copied(), own..letters))
            .for_each(write);
        // Backwards, with the letters mirrored. That takes a twin to one past the last.
        let before = word[..at].iter().rev().map(|&letter| last.wrapping_sub(letter));
        blank(&mut out.into, letters);
        out.into[..=own]
            .iter_mut()
            .rev()
            .zip(self.deal(before, letters - 1 - own..letters))
            .for_each(write);
    }
}
