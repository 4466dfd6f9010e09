//! The subsequence of the greatest total weight.

use std::ops::Add;

use castaway::cast;

use super::staircase::{AHEAD, NO_ITEM, Scored, Staircase, announce, trace};
use crate::error::{check_len, or_panic};
use crate::order::{MISSING, Order};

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
/// # Examples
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
    /// # Examples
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
        ($($narrow:ty),* => $wide:ty, $sweep:expr) => {$(
            if let Ok(weights) = cast!(weights, &[$narrow]) {
                return $sweep(ranks, &|at| weights[at] as $wide);
            }
        )*};
    }
    widen!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize => i128, sweep_integers);
    widen!(f32 => f64, sweep);
    sweep(ranks, &|at| weights[at].clone())
}

/// Sums in 64 bits where that cannot overflow, which halves the memory.
fn sweep_integers(ranks: &[u32], weight_at: &dyn Fn(usize) -> i128) -> Vec<usize> {
    let total: i128 = (0..ranks.len()).map(|at| weight_at(at).abs()).sum();
    match i64::try_from(total) {
        Ok(_) => sweep(ranks, &|at| weight_at(at) as i64),
        Err(_) => sweep(ranks, weight_at),
    }
}

/// Sweeps the positions with a staircase of the best chain below each rank.
fn sweep<W>(ranks: &[u32], weight_at: &dyn Fn(usize) -> W) -> Vec<usize>
where
    W: Clone + Default + PartialOrd + Add<Output = W>,
{
    let (len, empty) = (ranks.len(), Scored::<W>::default());
    let mut scores = vec![empty.clone(); len];
    let mut stairs = Staircase::<true>::new(len);
    let mut links = vec![NO_ITEM; len];
    for (position, &rank) in ranks.iter().enumerate() {
        announce(&scores, ranks.get(position + AHEAD).copied().unwrap_or(MISSING));
        let weight = weight_at(position);
        if rank != MISSING && weight >= empty.weight {
            let rank = rank as usize;
            let before = stairs.best(0..rank).map_or(&empty, |slot| &scores[slot]).clone();
            links[position] = before.last();
            scores[rank] = before.extended(position, weight);
            stairs.add(&scores, rank, 0..len);
        }
    }
    let last = stairs.best(0..len).map_or(NO_ITEM, |slot| scores[slot].last());
    let mut positions: Vec<usize> = trace(&links, last).collect();
    positions.reverse();
    positions
}
