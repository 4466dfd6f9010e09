//! Unit-Monge matrices: the seaweed product and the LIS oracle.

mod ant;
mod dominance;
mod network;
mod product;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use dominance::DominanceCounter;
pub(crate) use product::Multiplier;
pub use product::seaweed_product;
