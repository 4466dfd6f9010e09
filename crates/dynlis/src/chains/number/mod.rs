//! Exact arithmetic on the numbers that conditions speak of.

mod column;
mod exact;
mod quantity;

pub(super) use column::{Numbers, Sorted, Threshold, count_passes};
pub(super) use exact::{Exact, sign_of_products};
pub use quantity::Quantity;
