//! Finds equal keys.
//!
//! A `HashMap` of a million keys waits for memory at every key. This table holds four bytes a slot
//! and fetches the slots of a batch side by side, which makes it several times faster.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::RandomState;

use crate::prefetch::prefetch;

const BATCH: usize = 32;

/// For each key of `old` and then of `new`, the first position of its equal in the two together.
/// Neither is longer than [`MAX_LEN`](crate::MAX_LEN).
pub(super) fn first_positions<K: Eq + Hash>(old: &[K], new: &[K]) -> Vec<u32> {
    let len = old.len() + new.len();
    let key = |at: usize| old.get(at).unwrap_or_else(|| &new[at - old.len()]);
    // A slot holds a position plus one, under as many bits of the key's hash as there is room for.
    let position_mask = ((len as u64 + 1).next_power_of_two() - 1) as u32;
    let mut slots = vec![0u32; len + len / 2 + 1];
    let (hasher, mut firsts) = (RandomState::default(), Vec::with_capacity(len));
    for start in (0..len).step_by(BATCH) {
        let (batch, mut probes) = (start..len.min(start + BATCH), [(0, 0); BATCH]);
        for (at, probe) in batch.clone().zip(&mut probes) {
            let hash = hasher.hash_one(key(at));
            let slot = ((u128::from(hash) * slots.len() as u128) >> 64) as usize;
            prefetch(&slots[slot..=slot]);
            *probe = (slot, hash as u32 & !position_mask);
        }
        for &(slot, tag) in &probes[..batch.len()] {
            if slots[slot] != 0 && slots[slot] & !position_mask == tag {
                prefetch(std::slice::from_ref(key((slots[slot] & position_mask) as usize - 1)));
            }
        }
        for (at, (mut slot, tag)) in batch.zip(probes) {
            firsts.push(loop {
                let first = (slots[slot] & position_mask).wrapping_sub(1);
                if slots[slot] == 0 {
                    slots[slot] = tag | (at as u32 + 1);
                    break at as u32;
                } else if slots[slot] & !position_mask == tag && key(first as usize) == key(at) {
                    break first;
                }
                slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
            });
        }
    }
    firsts
}
