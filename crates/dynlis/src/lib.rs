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
pub use range::*;
pub use rectangle::*;
pub use slice::*;
