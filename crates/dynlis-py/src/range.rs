//! Ranges of a fixed sequence.

use dynlis::RangeLis;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::boundary::{LONG, parse, raise, run, run_on_threads, span, to_array};

#[pyclass(frozen, module = "dynlis._native")]
pub struct RangeIndex(RangeLis);

#[pymethods]
impl RangeIndex {
    #[new]
    fn new(values: PyReadonlyArray1<'_, f64>, order: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, order, values) = (order.py(), parse(order)?, values.as_slice()?);
        run_on_threads(py, values.len(), || {
            RangeLis::try_with_progress(values, order, |_| {}).map(Self).map_err(raise)
        })
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn lis_len(&self, start: isize, stop: Option<isize>) -> PyResult<usize> {
        Ok(self.0.lis_len(span(start, stop, self.0.len())?))
    }

    fn lis_indices(
        &self,
        values: PyReadonlyArray1<'_, f64>,
        start: isize,
        stop: Option<isize>,
    ) -> PyResult<Vec<usize>> {
        let (py, values, range) =
            (values.py(), values.as_slice()?, span(start, stop, self.0.len())?);
        run(py, range.len() >= LONG, || self.0.try_lis_indices(values, range).map_err(raise))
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
