//! Unit-Monge matrices: the seaweed product and the LIS oracle.
//!
//! This is section 3.2 of Kociumaka and Seddighin's "Improved Dynamic Algorithms for Longest
//! Increasing Subsequence", which builds on Tiskin's seaweeds.

mod ant;
mod comb;
mod cut_path;
mod dominance;
mod network;
mod oracle;
mod product;
mod slice_graph;
mod solver;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use dominance::DominanceCounter;
pub use oracle::LisOracle;
pub(crate) use product::Multiplier;
pub use product::seaweed_product;
pub(crate) use solver::{Effort, LEAF_SIDE};
