//! The unit of every `work` counter.
//!
//! One unit is about one comparison: a step of a search, or an item that a scan reads, copies or
//! fills in. A lane of a vector counts as a step of its own.

/// The work of `searches` binary searches among `len` items. A patience pass is one search for
/// each item, among the piles; a sort is one for each item, among the items.
#[inline]
pub(crate) fn search_work(searches: usize, len: usize) -> u64 {
    searches as u64 * u64::from((len + 2).ilog2())
}
