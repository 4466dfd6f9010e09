//! Rectangles of positions and values of a fixed sequence.

use std::ops::Range;

use dynlis::RectangleLis;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList};
use pyo3::{PyTraverseError, PyVisit};

use crate::boundary::{
    LONG, check_len, guarded, has_threads, parse, raise, run, run_on_threads, span, to_array,
};
use crate::column::View;
use crate::value::{Value, list_of, read_values};

/// The library indexes the ranks, so only the search for a bound compares values.
#[pyclass(frozen, module = "dynlis._native")]
pub struct RectangleIndex {
    values: Vec<Value>,
    /// A position of each rank.
    sorted: Vec<usize>,
    index: RectangleLis<f64>,
}

type Rectangle = (Range<usize>, Range<f64>);

impl RectangleIndex {
    fn rectangle(
        &self,
        (start, stop): (isize, Option<isize>),
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<Rectangle> {
        let rank = |bound: &Bound<'_, PyAny>, open: f64| {
            if bound.is_none() {
                return Ok(open);
            }
            let bound = Value::new(bound, None)?;
            let below = || Ok(self.sorted.partition_point(|&at| self.values[at] < bound) as f64);
            if bound.is_missing() { Ok(f64::NAN) } else { guarded(below) }
        };
        Ok((span(start, stop, self.values.len())?, rank(low, 0.0)?..rank(high, f64::INFINITY)?))
    }
}

#[pymethods]
impl RectangleIndex {
    #[new]
    fn new(
        items: &Bound<'_, PyAny>,
        order: &Bound<'_, PyAny>,
        epsilon: Option<f64>,
        key: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let (order, values) = (parse(order)?, read_values(items, key)?);
        check_len(values.len())?;
        run(items.py(), values.len() >= LONG && !View::Values(&values).needs_gil(), || {
            let ranks = View::Values(&values).floats().into_owned();
            let count = ranks.iter().fold(0.0, |most, rank| f64::max(most, rank + 1.0));
            let mut sorted = vec![0; count as usize];
            for (at, &rank) in ranks.iter().enumerate().filter(|it| !it.1.is_nan()) {
                sorted[rank as usize] = at;
            }
            let index = RectangleLis::try_new(&ranks, order, epsilon).map_err(raise)?;
            Ok(Self { values, sorted, index })
        })
    }

    fn __len__(&self) -> usize {
        self.values.len()
    }

    fn items<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        list_of(py, self.values.iter())
    }

    fn lis_indices(
        &self,
        start: isize,
        stop: Option<isize>,
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<usize>> {
        let (positions, ranks) = self.rectangle((start, stop), low, high)?;
        run(low.py(), positions.len() >= LONG, || Ok(self.index.lis_indices(positions, ranks)))
    }

    fn lis_len(
        &self,
        start: isize,
        stop: Option<isize>,
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<usize> {
        let (positions, ranks) = self.rectangle((start, stop), low, high)?;
        run(low.py(), positions.len() >= LONG, || Ok(self.index.lis_len(positions, ranks)))
    }

    fn lis_lens<'py>(
        &self,
        starts: PyReadonlyArray1<'py, isize>,
        stops: PyReadonlyArray1<'py, isize>,
        lows: &Bound<'py, PyList>,
        highs: &Bound<'py, PyList>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let spans = starts.as_slice()?.iter().zip(stops.as_slice()?);
        let rectangles = spans.zip(lows.iter().zip(highs));
        let rectangles =
            rectangles.map(|((&a, &b), (low, high))| self.rectangle((a, Some(b)), &low, &high));
        let rectangles = rectangles.collect::<PyResult<Vec<_>>>()?;
        let work: usize = rectangles.iter().map(|(positions, _)| positions.len()).sum();
        let lengths = run_on_threads(lows.py(), work, || {
            Ok(match has_threads() {
                true => self.index.lis_lens(rectangles),
                false => rectangles.into_iter().map(|it| self.index.lis_len(it.0, it.1)).collect(),
            })
        })?;
        Ok(to_array(lows.py(), lengths))
    }

    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.index.stats().iter().into_py_dict(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.values.iter().try_for_each(|value| value.traverse(&visit))
    }
}
