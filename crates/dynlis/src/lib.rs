//! The longest increasing subsequence (LIS) of a sequence that keeps changing.
//!
//! ```
//! let mut seq: dynlis::DynamicLis<i64> = [7, 2, 4, 1, 9].into_iter().collect();
//! seq.insert(3, 5);
//! assert_eq!(seq.lis_len(), 4);
//! ```
//!
//! | Job | Start at |
//! |---|---|
//! | The LIS after every edit | [`DynamicLis`], [`Builder`] |
//! | What an edit would give; many tours of fixed blocks | [`Edit`]; [`Blocks`] |
//! | One answer for a slice | [`lis_len`], [`lis_indices`], [`Order`], [`Workspace`] |
//! | Which items to trust, weigh or keep | [`lis_membership`], [`heaviest_indices`], [`Pinned`] |
//! | Bounds on steps, intervals, counts, partitions | [`Chains`] |
//! | The fewest moves between two lists | [`fewest_moves`], [`fewest_moves_with_repeats`] |
//! | Ranges of a fixed sequence | [`RangeLis`], and [`RectangleLis`] for bounds on values |
//! | A sliding window | [`WindowLis`], [`window_lis_lens`] |
//! | Seaweeds and the LIS oracle | [`monge`] |
//!
//! Positions count from 0. A value that does not compare with itself, such as NaN, is missing: it
//! keeps its position and joins no subsequence.
//!
//! The feature `parallel` uses all cores for range indexes and tours, and `serde` stores a
//! [`DynamicLis`].

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod bit_lanes;
mod bit_piles;
mod blocks;
mod chains;
mod dynamic;
mod engine;
mod error;
mod form;
mod geometry;
pub mod monge;
mod order;
mod packing;
mod prefetch;
mod range;
mod rectangle;
mod sequence;
mod slice;
mod stats;
mod study;
mod work;

pub use blocks::Blocks;
pub use chains::{Chains, Count, Partition, Prefer, Quantity, Solution};
pub use dynamic::{Builder, DynamicLis, Edit, Engine};
pub use error::{Error, MAX_LEN};
pub use form::iter::Iter;
pub use order::Order;
pub use range::{RangeLis, WindowLens, WindowLis, window_lis_lens};
pub use rectangle::RectangleLis;
pub use slice::{
    Membership, Moves, Pinned, Workspace, distance_from_sorted, fewest_moves,
    fewest_moves_with_repeats, heaviest_indices, lis_indices, lis_indices_by, lis_indices_by_key,
    lis_indices_iter, lis_len, lis_len_by, lis_len_by_key, lis_len_iter, lis_membership,
};
pub use stats::Stats;

#[cfg(doctest)]
#[doc = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("CARGO_PKG_README")))]
struct Readme;
