//! One-off answers on a slice.

mod common;
mod heaviest;
mod intern;
pub(crate) mod kernel;
mod longest;
pub(crate) mod membership;
mod moves;
mod near_end;
pub(crate) mod patience;
mod pinned;
pub(crate) mod search;
mod short;
pub(crate) mod slot_set;
pub(crate) mod staircase;
#[cfg(test)]
mod tests;
mod workspace;

pub use heaviest::heaviest_indices;
pub use longest::{
    distance_from_sorted, lis_indices, lis_indices_by, lis_indices_by_key, lis_indices_iter,
    lis_len, lis_len_by, lis_len_by_key, lis_len_iter,
};
pub use membership::{Membership, lis_membership};
pub use moves::{Moves, fewest_moves, fewest_moves_with_repeats};
pub use pinned::Pinned;
pub use workspace::Workspace;

use crate::order::Order;

/// The pile of each of the distinct `ranks`, from 0: one less than the length of the longest chain
/// that ends with it.
pub(crate) fn layers(ranks: &[u32]) -> Vec<u32> {
    patience::layers_of::<u32>(Order::Increasing, ranks.iter())
}

/// The rising indices of the latest longest chain of the distinct `ranks`.
pub(crate) fn chain(ranks: &[u32]) -> Vec<u32> {
    patience::witness(&layers(ranks), |index| index as u32)
}
