//! The subsequence of the greatest total weight.

use std::iter::successors;
use std::ops::Add;

use castaway::cast;

use crate::Order;
use crate::error::{check_len, or_panic};
use crate::order::MISSING;

/// The rising positions of the strictly increasing subsequence whose weights have the greatest
/// sum, in O(n log n) time and O(n) space.
///
/// `W::default()` is taken as zero. Items with a missing value, or a missing or negative weight,
/// are left out. Integers of up to 64 bits are summed in 128, so they are exact and cannot
/// overflow; `f32` is summed as `f64`; any other type is summed by its own `+`.
///
/// Among the heaviest it is a longest; among those, the one whose last position is latest, then
/// the position before that, and so on.
///
/// ```
/// assert_eq!(dynlis::heaviest_indices(&[1, 9, 2, 3], &[1, 5, 1, 1]), [0, 1]);
/// assert_eq!(dynlis::heaviest_indices(&["b", "a"], &[0.5, 0.25]), [0]);
/// ```
///
/// # Panics
///
/// If the slices differ in length, or are longer than [`MAX_LEN`](crate::MAX_LEN).
#[track_caller]
pub fn heaviest_indices<T, W>(values: &[T], weights: &[W]) -> Vec<usize>
where
    T: PartialOrd,
    W: Clone + Default + PartialOrd + Add<Output = W>,
{
    Order::Increasing.heaviest_indices(values, weights)
}

impl Order {
    /// [`heaviest_indices`] in this order, at the same cost.
    ///
    /// ```
    /// assert_eq!(dynlis::Order::Decreasing.heaviest_indices(&[3, 2, 4], &[1, 1, 3]), [2]);
    /// ```
    #[track_caller]
    pub fn heaviest_indices<T, W>(self, values: &[T], weights: &[W]) -> Vec<usize>
    where
        T: PartialOrd,
        W: Clone + Default + PartialOrd + Add<Output = W>,
    {
        or_panic(check_len(values.len()));
        heaviest(&self.ranks(values), weights)
    }
}

/// The heaviest chain of the distinct `ranks`, each [`MISSING`] or below their number.
#[track_caller]
pub(super) fn heaviest<W>(ranks: &[u32], weights: &[W]) -> Vec<usize>
where
    W: Clone + Default + PartialOrd + Add<Output = W>,
{
    let (values, given) = (ranks.len(), weights.len());
    assert!(values == given, "there are {values} values but {given} weights");
    macro_rules! widen {
        ($($narrow:ty),* => $wide:ty) => {$(
            if let Ok(weights) = cast!(weights, &[$narrow]) {
                return sweep(ranks, &|at| weights[at] as $wide);
            }
        )*};
    }
    widen!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize => i128);
    widen!(f32 => f64);
    sweep(ranks, &|at| weights[at].clone())
}

/// A chain, known by its last position. The order of the fields is the order of preference.
#[derive(Clone, Default, PartialEq, PartialOrd)]
struct Chain<W> {
    weight: W,
    len: u32,
    last: u32,
}

impl<W> Chain<W> {
    fn last_position(&self) -> Option<u32> {
        (self.len > 0).then_some(self.last)
    }
}

/// Sweeps the positions with a Fenwick tree of the best chain below each rank.
fn sweep<W>(ranks: &[u32], weight_at: &dyn Fn(usize) -> W) -> Vec<usize>
where
    W: Clone + Default + PartialOrd + Add<Output = W>,
{
    let empty = Chain::<W>::default();
    let mut tree = vec![empty.clone(); ranks.len()];
    let best_below = |tree: &[Chain<W>], mut rank: usize| {
        let mut best = &empty;
        while rank > 0 {
            if tree[rank - 1] > *best {
                best = &tree[rank - 1];
            }
            rank &= rank - 1;
        }
        best.clone()
    };

    let mut links = vec![None; ranks.len()];
    for (position, &rank) in ranks.iter().enumerate() {
        let weight = weight_at(position);
        let usable = rank != MISSING && weight >= empty.weight;
        if !usable {
            continue;
        }
        let before = best_below(&tree, rank as usize);
        links[position] = before.last_position();
        let chain =
            Chain { weight: before.weight + weight, len: before.len + 1, last: position as u32 };
        // Each node on the way covers the one before, so the first that holds out ends the climb.
        let mut node = rank as usize;
        while node < tree.len() && chain > tree[node] {
            tree[node] = chain.clone();
            node |= node + 1;
        }
    }

    let last = best_below(&tree, tree.len()).last_position();
    let mut positions: Vec<usize> =
        successors(last, |&at| links[at as usize]).map(|at| at as usize).collect();
    positions.reverse();
    positions
}
