//! Chains under conditions.
//!
//! [`Chains`] collects the options. `relation` turns them into windows of ranks that say which item
//! may follow which, exactly and once, so that `sweep`, `divide`, `tiers` and `partition` know
//! nothing of steps, rates or intervals. With no condition, weight or pin, patience sorting answers.

mod builder;
mod count;
mod divide;
mod gains;
mod matching;
mod number;
mod options;
mod partition;
mod relation;
mod solution;
mod sweep;
mod swept;
#[cfg(test)]
mod tests;
mod tiers;

pub use builder::Chains;
pub use count::Count;
pub use number::Quantity;
pub use options::Prefer;
pub use partition::Partition;
pub use solution::Solution;
