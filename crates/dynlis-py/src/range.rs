//! Ranges and windows of a fixed sequence.

use dynlis::{Order, RangeLis};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::boundary::{LONG, parse, raise, run, span};
use crate::column::{Column, with_numbers};

/// Runs a job on `len` items that may use several threads.
///
/// The threads end with the job. Those of a global pool would be absent from a forked child, as
/// `multiprocessing` makes them, and the child's next job would wait for them for ever.
fn run_on_threads<R: Send>(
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

fn to_array(py: Python<'_>, lengths: Vec<usize>) -> Bound<'_, PyArray1<i64>> {
    PyArray1::from_iter(py, lengths.into_iter().map(|length| length as i64))
}

#[pyfunction]
pub fn window_lis_lens<'py>(
    source: &Bound<'py, PyAny>,
    size: isize,
    order: &str,
    key: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    if size < 1 {
        return Err(PyValueError::new_err(format!("size must be at least 1, not {size}")));
    }
    let (py, order, size) = (source.py(), parse::<Order>(order)?, size as usize);
    let column = Column::new(source, key)?;
    let lengths = with_numbers!(column, |values| run_on_threads(py, values.len(), || {
        // By value, so that the library knows them for numbers and ranks them by radix sort.
        Ok(order.window_lis_lens(values.iter().copied(), size).collect())
    }))?;
    Ok(to_array(py, lengths))
}

#[pyclass(frozen, module = "dynlis._native")]
pub struct RangeIndex(RangeLis);

#[pymethods]
impl RangeIndex {
    #[new]
    fn new<'py>(
        source: &Bound<'py, PyAny>,
        order: &str,
        key: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Self> {
        let (order, column) = (parse(order)?, Column::new(source, key)?);
        with_numbers!(column, |values| run_on_threads(source.py(), values.len(), || {
            RangeLis::try_with_progress(values, order, |_| {}).map(Self).map_err(raise)
        }))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn lis_len(&self, start: isize, stop: Option<isize>) -> PyResult<usize> {
        Ok(self.0.lis_len(span(start, stop, self.0.len())?))
    }

    fn lis_lens<'py>(
        &self,
        py: Python<'py>,
        starts: PyReadonlyArray1<'py, isize>,
        stops: PyReadonlyArray1<'py, isize>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (starts, stops) = (starts.as_slice()?, stops.as_slice()?);
        let lengths = run(py, starts.len() >= LONG, || {
            let ranges = starts.iter().zip(stops).map(|(&a, &b)| span(a, Some(b), self.0.len()));
            Ok(self.0.lis_lens(ranges.collect::<PyResult<Vec<_>>>()?))
        })?;
        Ok(to_array(py, lengths))
    }
}
