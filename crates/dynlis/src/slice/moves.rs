//! The fewest moves between two keyed lists.

use std::hash::Hash;

use super::common::common;
use super::intern::first_positions;
use crate::error::{Error, check_len};

/// No position.
const NOWHERE: u32 = u32::MAX;

/// How to turn one list of keys into another: the answer of [`fewest_moves`] and of
/// [`fewest_moves_with_repeats`].
///
/// To apply it, take the removed and the moved items out of the old list, then put the inserted
/// and the moved items at their new positions, lowest first.
///
/// # Examples
///
/// ```
/// let moves = dynlis::fewest_moves(&["a", "b", "c", "x"], &["c", "a", "y", "b"])?;
/// assert_eq!(moves.kept, [(0, 1), (1, 3)]);
/// assert_eq!(moves.moved, [(2, 0)]);
/// assert_eq!((moves.removed, moves.inserted), (vec![3], vec![2]));
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moves {
    /// The old and new position of each item that stays where it is among the others. Both rise.
    pub kept: Vec<(usize, usize)>,
    /// The old and new position of each item that moves, by rising new position.
    pub moved: Vec<(usize, usize)>,
    /// The rising old positions of the items that the new list lacks.
    pub removed: Vec<usize>,
    /// The rising new positions of the items that the old list lacks.
    pub inserted: Vec<usize>,
}

/// The fewest moves, with the inserts and removals, that turn `old` into `new`, in expected
/// O(n log n) time.
///
/// When both hold the same keys, the number of moves is their Ulam distance. Among equally short
/// answers, the items kept are the latest in `new`, as in [`lis_indices`](crate::lis_indices).
///
/// # Examples
///
/// ```
/// let moves = dynlis::fewest_moves(&[5, 1, 4, 3, 2], &[3, 1, 2, 4, 5])?;
/// assert_eq!(moves.moved.len(), 3);
/// # Ok::<(), dynlis::Error>(())
/// ```
///
/// # Errors
///
/// If a key stands twice in one list, or a list is longer than [`MAX_LEN`](crate::MAX_LEN).
pub fn fewest_moves<K: Eq + Hash>(old: &[K], new: &[K]) -> Result<Moves, Error> {
    check_len(old.len().max(new.len()))?;
    let firsts = first_positions(old, new);
    let (old_firsts, new_firsts) = firsts.split_at(old.len());
    if let Some(second) = (0..old.len()).find(|&at| old_firsts[at] as usize != at) {
        return Err(Error::DuplicateKey {
            list: "old",
            first: old_firsts[second] as usize,
            second,
        });
    }
    let mut is_in_new = vec![false; firsts.len()];
    for (second, &key) in new_firsts.iter().enumerate() {
        if std::mem::replace(&mut is_in_new[key as usize], true) {
            let first = new_firsts.iter().take_while(|&&other| other != key).count();
            return Err(Error::DuplicateKey { list: "new", first, second });
        }
    }

    let shared =
        || (new_firsts.iter().map(|&from| from as usize).zip(0..)).filter(|at| at.0 < old.len());
    let mut staying =
        super::longest::lis_indices_iter(shared().map(|pair| pair.0)).into_iter().peekable();
    let mut moves = Moves::default();
    moves.kept.reserve_exact(staying.len());
    moves.moved.reserve_exact(shared().count() - staying.len());
    for (at, pair) in shared().enumerate() {
        match staying.next_if_eq(&at) {
            Some(_) => moves.kept.push(pair),
            None => moves.moved.push(pair),
        }
    }
    moves.removed.extend((0..old.len()).filter(|&from| !is_in_new[from]));
    moves.inserted.extend((0..new.len()).filter(|&to| new_firsts[to] as usize >= old.len()));
    Ok(moves)
}

/// [`fewest_moves`] for lists whose keys may repeat. With distinct keys it gives the same answer.
///
/// The items kept are a longest common subsequence. The other items of each key are paired off in
/// order, as moves, and its last ones are removed or inserted.
///
/// It takes O(n) space. Its time is about the least of two: the number of pairs of equal items,
/// and n / 64 times the number of items that are not kept.
///
/// # Examples
///
/// ```
/// let moves = dynlis::fewest_moves_with_repeats(b"yxxx", b"xxyx")?;
/// assert_eq!(moves.moved, [(0, 2)]);
/// # Ok::<(), dynlis::Error>(())
/// ```
///
/// # Errors
///
/// If a list is longer than [`MAX_LEN`](crate::MAX_LEN), or both costs are too high: over 2^31
/// pairs, and a product of the lengths over 2^40, unless the length times the items not kept is
/// under about 2^35. Two lists of a million items always finish.
pub fn fewest_moves_with_repeats<K: Eq + Hash>(old: &[K], new: &[K]) -> Result<Moves, Error> {
    check_len(old.len().max(new.len()))?;
    let firsts = first_positions(old, new);
    let (old, new) = firsts.split_at(old.len());
    let mut is_in_new = vec![false; firsts.len()];
    new.iter().for_each(|&key| is_in_new[key as usize] = true);
    // Keys that only one list has would hide the common ends and widen the search.
    let (old_places, old_shared) = only(old, |key| is_in_new[key]);
    let (new_places, new_shared) = only(new, |key| key < old.len());
    let kept = common(&old_shared, &new_shared, old.len())?;
    let place = |&(from, to): &(u32, u32)| {
        (old_places[from as usize] as usize, new_places[to as usize] as usize)
    };
    let mut moves = Moves { kept: kept.iter().map(place).collect(), ..Moves::default() };

    // The old items that are not kept, as a list for each key.
    let mut is_settled = vec![false; old.len()];
    moves.kept.iter().for_each(|&(from, _)| is_settled[from] = true);
    let (mut heads, mut nexts) = (vec![NOWHERE; old.len()], vec![NOWHERE; old.len()]);
    for from in (0..old.len()).rev().filter(|&from| !is_settled[from]) {
        nexts[from] = std::mem::replace(&mut heads[old[from] as usize], from as u32);
    }
    let mut staying = moves.kept.iter().map(|pair| pair.1).peekable();
    for to in (0..new.len()).filter(|to| staying.next_if_eq(to).is_none()) {
        match heads.get_mut(new[to] as usize).filter(|head| **head != NOWHERE) {
            Some(head) => {
                let from = std::mem::replace(head, nexts[*head as usize]) as usize;
                is_settled[from] = true;
                moves.moved.push((from, to));
            }
            None => moves.inserted.push(to),
        }
    }
    moves.removed.extend((0..old.len()).filter(|&from| !is_settled[from]));
    Ok(moves)
}

/// The positions of the `keys` that are `wanted`, and those keys.
fn only(keys: &[u32], wanted: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<u32>) {
    (0..).zip(keys.iter().copied()).filter(|&(_, key)| wanted(key as usize)).unzip()
}
