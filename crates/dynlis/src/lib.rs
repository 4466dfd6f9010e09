//! The longest increasing subsequence (LIS) of a sequence that keeps changing.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod dynamic;
mod engine;
mod error;
pub mod monge;
mod order;
mod packing;
mod prefetch;
mod range;
mod rectangle;
mod sequence;
mod slice;

pub use dynamic::{Builder, DynamicLis, Engine, Iter};
pub use engine::Stats;
pub use error::{Error, MAX_LEN};
pub use order::Order;
pub use range::{RangeLis, WindowLens, WindowLis, window_lis_lens};
pub use rectangle::RectangleLis;
pub use slice::{
    Membership, Moves, Pinned, distance_from_sorted, fewest_moves, heaviest_indices, lis_indices,
    lis_indices_by, lis_indices_by_key, lis_indices_iter, lis_len, lis_len_by, lis_len_by_key,
    lis_len_iter, lis_membership,
};
