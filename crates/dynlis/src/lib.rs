//! The longest increasing subsequence (LIS) of a sequence that keeps changing.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod error;
pub mod monge;
mod order;
mod range;
mod rectangle;
mod slice;

pub use error::{Error, MAX_LEN};
pub use order::Order;
pub use range::*;
pub use rectangle::*;
pub use slice::*;
