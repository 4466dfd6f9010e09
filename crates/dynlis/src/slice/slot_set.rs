//! A set of small numbers that finds a member's neighbours in a few word operations.

const WORD: usize = u64::BITS as usize;
/// Enough levels for [`MAX_LEN`](crate::MAX_LEN) slots and one more.
const MOST_LEVELS: usize = 6;

/// A bit for each slot, and above each level a bit for each of its words that is not empty.
pub(crate) struct SlotSet {
    words: Vec<u64>,
    /// Where each level starts in `words`, from the lowest.
    starts: [usize; MOST_LEVELS],
    levels: usize,
}

impl SlotSet {
    /// The empty set. Every argument of its methods is at most `len`.
    pub(crate) fn new(len: usize) -> Self {
        let (mut starts, mut levels, mut total, mut last) = ([0; MOST_LEVELS], 0, 0, len);
        while levels == 0 || last > 0 {
            last /= WORD;
            starts[levels] = total;
            total += last + 1;
            levels += 1;
        }
        Self { words: vec![0; total], starts, levels }
    }

    #[inline]
    pub(crate) fn insert(&mut self, mut slot: usize) {
        for &start in &self.starts[..self.levels] {
            let word = &mut self.words[start + slot / WORD];
            if std::mem::replace(word, *word | 1 << (slot % WORD)) != 0 {
                return;
            }
            slot /= WORD;
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, mut slot: usize) {
        for &start in &self.starts[..self.levels] {
            let word = &mut self.words[start + slot / WORD];
            *word &= !(1 << (slot % WORD));
            if *word != 0 {
                return;
            }
            slot /= WORD;
        }
    }

    /// The greatest member below `bound`.
    #[inline]
    pub(crate) fn below(&self, bound: usize) -> Option<usize> {
        self.nearest(bound, |bit| (1 << bit) - 1, |word| word.ilog2())
    }

    /// The least member that is not below `bound`.
    #[inline]
    pub(crate) fn at_least(&self, bound: usize) -> Option<usize> {
        if self.words[bound / WORD] >> (bound % WORD) & 1 == 1 {
            return Some(bound);
        }
        self.nearest(bound, |bit| !1 << bit, |word| word.trailing_zeros())
    }

    /// Climbs until a word has a member on the `side` of the path, and descends by `pick`.
    #[inline(always)]
    fn nearest(
        &self,
        mut slot: usize,
        side: impl Fn(usize) -> u64,
        pick: impl Fn(u64) -> u32,
    ) -> Option<usize> {
        for (level, &start) in self.starts[..self.levels].iter().enumerate() {
            let word = self.words[start + slot / WORD] & side(slot % WORD);
            slot /= WORD;
            if word != 0 {
                let descend = |slot: usize, word: u64| slot * WORD + pick(word) as usize;
                let lower = self.starts[..level].iter().rev();
                let found = descend(slot, word);
                return Some(
                    lower.fold(found, |slot, start| descend(slot, self.words[start + slot])),
                );
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn neighbours_are_those_of_a_tree() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 63, 64, 65, 4095, 4096, 300_000] {
            let (mut set, mut model) = (SlotSet::new(len), BTreeSet::new());
            for _ in 0..2000 {
                let slot = rng.usize(..=len);
                assert_eq!(set.below(slot), model.range(..slot).next_back().copied());
                assert_eq!(set.at_least(slot), model.range(slot..).next().copied());
                match set.at_least(slot).filter(|_| rng.bool()) {
                    Some(member) => (set.remove(member), model.remove(&member)),
                    None => (set.insert(slot), model.insert(slot)),
                };
            }
        }
    }
}
