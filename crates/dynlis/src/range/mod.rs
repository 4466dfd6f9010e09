//! Static indexes for ranges of positions and sliding windows.

mod ends;
mod index;
mod leaf;
mod piles;
mod rank_bits;
mod seaweeds;
#[cfg(test)]
mod tests;
mod window;

pub use index::RangeLis;
pub use window::{WindowLens, WindowLis, window_lis_lens};
