//! What crosses between Python and the library: exceptions, positions and the GIL.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::str::FromStr;

use dynlis::Error;
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyValueError};
use pyo3::prelude::*;

/// Work on fewer items ends sooner than a contended GIL could be taken back.
pub const LONG: usize = 1 << 12;

/// The Python exception for a refusal of the library.
pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Index { .. } | Error::Range { .. } => PyIndexError::new_err(error.to_string()),
        Error::TooLong => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Reads the name of an order or an engine.
pub fn parse<T: FromStr<Err = Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(raise)
}

/// Carries an exception out of a comparison, which cannot return one, up to [`guarded`].
///
/// The library survives a panic in a comparison, and this kind prints nothing.
pub fn or_unwind<T>(result: PyResult<T>) -> T {
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Runs `job`, and returns the exception of any comparison that failed in it.
pub fn guarded<R>(job: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|payload| {
        // The standard sorts panic with these words when they notice an inconsistency.
        if payload.downcast_ref::<&str>().is_some_and(|text| text.contains("total order")) {
            return Err(PyValueError::new_err("the values are not totally ordered"));
        }
        Err(*payload.downcast::<PyErr>().unwrap_or_else(|other| resume_unwind(other)))
    })
}

/// Runs `job` [`guarded`], and without the GIL if `release` is set.
pub fn run<R: Send>(
    py: Python<'_>,
    release: bool,
    job: impl FnOnce() -> PyResult<R> + Send,
) -> PyResult<R> {
    if release { py.detach(|| guarded(job)) } else { guarded(job) }
}

/// The position of the item at `index`, which counts from the end if it is negative.
pub fn item_position(index: isize, len: usize) -> PyResult<usize> {
    from_either_end(index, len).filter(|&position| position < len).ok_or_else(|| {
        PyIndexError::new_err(format!("position {index} is out of range for length {len}"))
    })
}

/// Where `list.insert` would put an item: it takes any index.
pub fn insert_position(index: isize, len: usize) -> usize {
    from_either_end(index, len).unwrap_or(0).min(len)
}

/// The positions from `start` up to `stop`. Unlike a slice, a range is never cut to fit.
pub fn span(start: isize, stop: Option<isize>, len: usize) -> PyResult<Range<usize>> {
    let stop = stop.unwrap_or(len as isize);
    let fault = match (from_either_end(start, len), from_either_end(stop, len)) {
        (Some(start), Some(end)) if start <= end && end <= len => return Ok(start..end),
        (Some(start), Some(_)) if start <= len && stop <= len as isize => "is reversed",
        _ => "is out of range",
    };
    Err(PyIndexError::new_err(format!("range {start}:{stop} {fault} for length {len}")))
}

fn from_either_end(index: isize, len: usize) -> Option<usize> {
    if index < 0 { len.checked_add_signed(index) } else { Some(index as usize) }
}
