//! A set of positions that counts its members below any bound.

#[derive(Clone, Copy)]
struct Word {
    bits: u32,
    members_before: u32,
}

/// Holds two bits for each position.
#[derive(Clone)]
pub(super) struct RankBits(Box<[Word]>);

impl RankBits {
    /// The set of `members`, all below `len`.
    pub fn new(len: usize, members: impl Iterator<Item = usize>) -> Self {
        let mut words = vec![Word { bits: 0, members_before: 0 }; len / 32 + 1];
        for member in members {
            words[member / 32].bits |= 1 << (member % 32);
        }
        let mut total = 0;
        for word in &mut words {
            word.members_before = total;
            total += word.bits.count_ones();
        }
        Self(words.into())
    }

    /// The members below `bound`, which is at most the length.
    #[inline]
    pub fn rank(&self, bound: usize) -> u32 {
        let word = self.0[bound / 32];
        word.members_before + (word.bits & ((1 << (bound % 32)) - 1)).count_ones()
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
