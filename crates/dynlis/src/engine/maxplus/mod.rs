//! What baskets and bands share: matrices of longest chains, and a tree of their products.

pub(super) mod matrix;
pub(super) mod sweep;
pub(super) mod tree;
