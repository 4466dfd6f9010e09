//! The library's error type, and the checks of arguments that produce it.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds};

/// The most items that a sequence or an index holds.
///
/// Points are numbered in 32 bits, and removed points keep their numbers for a while.
///
/// # Examples
///
/// ```
/// assert!(dynlis::MAX_LEN > 1_000_000_000);
/// ```
pub const MAX_LEN: usize = 1 << 30;

/// Why a call was refused. A refused call changes nothing.
///
/// # Examples
///
/// ```
/// let error = "upward".parse::<dynlis::Order>().unwrap_err();
/// assert!(error.to_string().contains("non-decreasing"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A position lies outside the sequence.
    Index {
        /// The position asked for.
        index: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// A range of positions is reversed or ends outside the sequence.
    Range {
        /// The first position of the range.
        start: usize,
        /// The position after its last.
        end: usize,
        /// The length of the sequence.
        len: usize,
    },
    /// The sequence would hold more than [`MAX_LEN`] items.
    TooLong,
    /// An epsilon lies outside (0, 1).
    Epsilon(f64),
    /// The `grid` engine was chosen without an epsilon.
    EpsilonNeeded,
    /// The depth of the paper's grid lies outside 1 to 4.
    Depth(usize),
    /// The paper's grid could not run on so many items.
    TooLongForPaper {
        /// The depth of its recursion.
        depth: usize,
        /// The most items at that depth.
        limit: usize,
    },
    /// A failure probability lies outside (0, 1).
    Probability(f64),
    /// Two pinned values are out of order, so no subsequence holds both.
    PinsConflict {
        /// The position of the first.
        earlier: usize,
        /// The position of the second.
        later: usize,
    },
    /// A pinned value is missing, so no subsequence holds it.
    PinMissing {
        /// Its position.
        index: usize,
    },
    /// A key stands twice in a list whose keys must be distinct.
    DuplicateKey {
        /// Which list: `"old"` or `"new"`.
        list: &'static str,
        /// The position where the key first stands.
        first: usize,
        /// The position where it stands again.
        second: usize,
    },
    /// An option of [`Chains`](crate::Chains) has a setting that it cannot take.
    Setting {
        /// The name of the option's method.
        option: &'static str,
        /// What it must be.
        expected: &'static str,
    },
    /// Two options of [`Chains`](crate::Chains) contradict each other, or mean nothing together.
    Incompatible {
        /// The name of one option's method.
        first: &'static str,
        /// The name of the other's.
        second: &'static str,
    },
    /// An item does not suit an option of [`Chains`](crate::Chains).
    Unsuitable {
        /// The name of the option's method.
        option: &'static str,
        /// The position of the item.
        index: usize,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// A job is too large to finish.
    Limit {
        /// The limit that it passes.
        limit: &'static str,
    },
    /// A tour names a block that does not exist.
    UnknownBlock {
        /// Which tour of the call, from 0.
        tour: usize,
        /// The number given.
        block: usize,
        /// The number of blocks.
        blocks: usize,
    },
    /// A tour names a block twice.
    RepeatedBlock {
        /// Which tour of the call, from 0.
        tour: usize,
        /// The block.
        block: usize,
    },
    /// A name is not that of an order or an engine.
    UnknownName {
        /// The name given.
        name: String,
        /// The names that are known.
        expected: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index { index, len } => {
                write!(f, "position {index} is out of range for length {len}")
            }
            Self::Range { start, end, .. } if start > end => {
                write!(f, "range {start}..{end} is reversed")
            }
            Self::Range { start, end, len } => {
                write!(f, "range {start}..{end} is out of range for length {len}")
            }
            Self::TooLong => write!(f, "a sequence holds at most {MAX_LEN} items"),
            Self::Epsilon(epsilon) => {
                write!(f, "epsilon must lie strictly between 0 and 1, not {epsilon}")
            }
            Self::EpsilonNeeded => write!(f, "the grid engine needs an epsilon"),
            Self::Depth(depth) => write!(f, "the depth must lie from 1 to 4, not {depth}"),
            Self::TooLongForPaper { depth, limit } => write!(
                f,
                "with the paper's parameters, the grid engine holds at most {limit} items at depth \
                 {depth}: each edit refills its tables, and can take seconds at that size; without \
                 them it has no such limit"
            ),
            Self::Probability(probability) => write!(
                f,
                "the failure probability must lie strictly between 0 and 1, not {probability}"
            ),
            Self::PinsConflict { earlier, later } => {
                write!(f, "the values pinned at positions {earlier} and {later} are out of order")
            }
            Self::PinMissing { index } => {
                write!(f, "the value pinned at position {index} is missing")
            }
            Self::DuplicateKey { list, first, second } => {
                write!(f, "the {list} list has the same key at positions {first} and {second}")
            }
            Self::Setting { option, expected } => write!(f, "{option} must be {expected}"),
            Self::Incompatible { first, second } => {
                write!(f, "{first} and {second} do not go together as given")
            }
            Self::Unsuitable { option, index, cause } => {
                write!(f, "{option}: at position {index}, {cause}")
            }
            Self::Limit { limit } => write!(f, "too large to finish: {limit}"),
            Self::UnknownBlock { tour, block, blocks } => {
                write!(f, "tour {tour} names block {block}, but there are {blocks} blocks")
            }
            Self::RepeatedBlock { tour, block } => {
                write!(f, "tour {tour} names block {block} twice")
            }
            Self::UnknownName { name, expected } => {
                write!(f, "unknown name {name:?}: expected {expected}")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Resolves `range` against a sequence of `len` items.
#[inline]
pub(crate) fn check_range(
    range: impl RangeBounds<usize>,
    len: usize,
) -> Result<Range<usize>, Error> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    if start <= end && end <= len { Ok(start..end) } else { Err(Error::Range { start, end, len }) }
}

#[inline]
pub(crate) fn check_len(len: usize) -> Result<(), Error> {
    if len <= MAX_LEN { Ok(()) } else { Err(Error::TooLong) }
}

pub(crate) fn check_epsilon(epsilon: f64) -> Result<f64, Error> {
    if epsilon > 0.0 && epsilon < 1.0 { Ok(epsilon) } else { Err(Error::Epsilon(epsilon)) }
}

/// Turns the result of a `try_` method into that of its panicking twin.
#[track_caller]
#[inline]
pub(crate) fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
