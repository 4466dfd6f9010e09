//! The fewest moves between two keyed lists.

use std::collections::HashMap;
use std::hash::Hash;

use crate::Error;
use crate::error::check_len;

/// How to turn one list of keys into another: the answer of [`fewest_moves`].
///
/// To apply it, take the removed and the moved items out of the old list, then put the inserted
/// and the moved items at their new positions, lowest first.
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
    /// The rising old positions of the keys that the new list lacks.
    pub removed: Vec<usize>,
    /// The rising new positions of the keys that the old list lacks.
    pub inserted: Vec<usize>,
}

/// The fewest moves, with the inserts and removals, that turn `old` into `new`, in expected
/// O(n log n) time.
///
/// When both hold the same keys, the number of moves is their Ulam distance. Among equally short
/// answers, the items kept are the latest in `new`, as in [`lis_indices`](crate::lis_indices).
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
    let mut places: HashMap<&K, Places> = HashMap::with_capacity(old.len());
    for (second, key) in old.iter().enumerate() {
        if let Some(first) = places.entry(key).or_default().old.replace(second as u32) {
            return Err(Error::DuplicateKey { list: "old", first: first as usize, second });
        }
    }

    let mut moves = Moves::default();
    let mut shared = Vec::new();
    let mut survives = vec![false; old.len()];
    for (to, key) in new.iter().enumerate() {
        let place = places.entry(key).or_default();
        if let Some(first) = place.new.replace(to as u32) {
            return Err(Error::DuplicateKey { list: "new", first: first as usize, second: to });
        }
        match place.old {
            Some(from) => {
                survives[from as usize] = true;
                shared.push((from as usize, to));
            }
            None => moves.inserted.push(to),
        }
    }
    moves.removed = (0..old.len()).filter(|&from| !survives[from]).collect();

    let mut staying = crate::lis_indices_by_key(&shared, |pair| pair.0).into_iter().peekable();
    for (at, pair) in shared.into_iter().enumerate() {
        match staying.next_if_eq(&at) {
            Some(_) => moves.kept.push(pair),
            None => moves.moved.push(pair),
        }
    }
    Ok(moves)
}

/// Where a key stands in each list.
#[derive(Default)]
struct Places {
    old: Option<u32>,
    new: Option<u32>,
}
