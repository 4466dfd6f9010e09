//! What crosses between Python and the library: exceptions, positions and the GIL.

use std::any::Any;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::str::FromStr;

use dynlis::{Error, MAX_LEN};
use numpy::PyArray1;
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use rayon::prelude::*;

/// Work on fewer items ends sooner than a contended GIL could be taken back.
pub const LONG: usize = 1 << 12;
/// Work on fewer items ends about as soon as threads could be started for it.
const SHARED: usize = 1 << 15;

/// The Python exception for a refusal of the library.
pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Index { .. } | Error::Range { .. } | Error::UnknownBlock { .. } => {
            PyIndexError::new_err(error.to_string())
        }
        Error::TooLong => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn check_len(len: usize) -> PyResult<()> {
    if len > MAX_LEN { Err(raise(Error::TooLong)) } else { Ok(()) }
}

/// Reads the name of an order, an engine or a preference.
pub fn parse<T: FromStr<Err = Error>>(name: &Bound<'_, PyAny>) -> PyResult<T> {
    match name.cast::<PyString>() {
        Ok(name) => name.to_cow()?.parse(),
        Err(_) => name.to_string().parse(),
    }
    .map_err(raise)
}

pub fn to_array(py: Python<'_>, lengths: Vec<usize>) -> Bound<'_, PyArray1<i64>> {
    PyArray1::from_vec(py, lengths.into_iter().map(|length| length as i64).collect())
}

/// Carries an exception out of a comparison, which cannot return one, up to [`guarded`].
///
/// The library survives a panic in a comparison, and this kind prints nothing.
pub fn or_unwind<T>(result: PyResult<T>) -> T {
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Runs `job`, and returns the exception of any comparison that failed in it.
#[inline]
pub fn guarded<R>(job: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|payload| Err(exception_of(payload)))
}

#[cold]
fn exception_of(payload: Box<dyn Any + Send>) -> PyErr {
    // The standard sorts panic with these words when they notice an inconsistency.
    if payload.downcast_ref::<&str>().is_some_and(|text| text.contains("total order")) {
        return PyValueError::new_err("the values are not totally ordered");
    }
    *payload.downcast::<PyErr>().unwrap_or_else(|other| resume_unwind(other))
}

/// Runs `job` [`guarded`], and without the GIL if `release` is set.
#[inline]
pub fn run<R: Send>(
    py: Python<'_>,
    release: bool,
    job: impl FnOnce() -> PyResult<R> + Send,
) -> PyResult<R> {
    if release { py.detach(|| guarded(job)) } else { guarded(job) }
}

/// Runs a job on `len` items that may use several threads.
///
/// The threads end with the job. Those of a global pool would be absent from a forked child, as
/// `multiprocessing` makes them, and the child's next job would wait for them for ever.
pub fn run_on_threads<R: Send>(
    py: Python<'_>,
    len: usize,
    job: impl FnOnce() -> PyResult<R> + Send,
) -> PyResult<R> {
    run(py, len >= LONG, || {
        if len < LONG {
            return job();
        }
        let pool = rayon::ThreadPoolBuilder::new().build();
        pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?.install(job)
    })
}

/// Whether a job of [`run_on_threads`] has them. If not, it must not start the global ones.
pub fn has_threads() -> bool {
    rayon::current_thread_index().is_some()
}

/// The answer of `job` for each number below `count`, or the first error. `work` counts the items
/// of all the jobs, and is 0 if they need the GIL.
pub fn map_on_threads<R: Send>(
    py: Python<'_>,
    work: usize,
    count: usize,
    job: impl Fn(usize) -> PyResult<R> + Sync,
) -> PyResult<Vec<R>> {
    if work < SHARED || count < 2 {
        return run(py, work >= LONG, || (0..count).map(&job).collect());
    }
    run_on_threads(py, work, || {
        let answers: Vec<_> = (0..count).into_par_iter().map(&job).collect();
        answers.into_iter().collect()
    })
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
