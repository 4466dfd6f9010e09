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

#[cfg(test)]
thread_local!(static LABEL_READS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

#[cfg(test)]
#[inline]
pub(crate) fn note_label_read() {
    LABEL_READS.set(LABEL_READS.get() + 1);
}

/// The coordinates that `job` reads from a plane: a measure of work that trusts no engine's counter.
#[cfg(test)]
pub(crate) fn label_reads(job: impl FnOnce()) -> u64 {
    let before = LABEL_READS.get();
    job();
    LABEL_READS.get() - before
}
