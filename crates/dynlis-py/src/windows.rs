//! The windows of a column, sized by rows or by time.

use std::ops::Range;

use dynlis::{Order, RangeLis};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::boundary::{check_len, has_threads, parse, raise, run_on_threads, to_array};
use crate::column::Column;
use crate::labels::Groups;
use crate::number::{Measures, Number};

/// One index serves this many windows, or four times the rows of its first if that is more.
const LEAST_BATCH: usize = 1024;

/// The length of each full window of `size` rows.
#[pyfunction]
pub fn window_lis_lens<'py>(
    source: &Bound<'py, PyAny>,
    size: usize,
    order: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, order, column) = (source.py(), parse::<Order>(order)?, Column::new(source)?);
    let values = column.floats()?;
    let lengths = run_on_threads(py, values.len(), || {
        // By value, so that the library knows them for numbers and ranks them by radix sort.
        Ok(order.window_lis_lens(values.iter().copied(), size).collect())
    })?;
    Ok(to_array(py, lengths))
}

#[derive(FromPyObject)]
pub enum Size {
    Rows(usize),
    /// The span, and the time of each row.
    Time(Py<Measures>, Py<Measures>),
}

type Array<'py> = Bound<'py, PyArray1<i64>>;

/// For each row, the length of the window that ends there, and the number of its rows.
#[pyfunction]
pub fn trailing_lis_lens<'py>(
    source: &Bound<'py, PyAny>,
    size: Size,
    order: &Bound<'py, PyAny>,
    groups: Option<PyReadonlyArray1<'py, u32>>,
) -> PyResult<(Array<'py>, Array<'py>)> {
    let (py, order, column) = (source.py(), parse::<Order>(order)?, Column::new(source)?);
    let values = column.floats()?;
    let len = values.len();
    check_len(len)?;
    let groups = groups.as_ref().map_or_else(|| Ok(Groups::whole(len)), Groups::new)?;
    let (lengths, widths) = run_on_threads(py, len, || {
        let values: Vec<f64> = groups.rows.iter().map(|&row| values[row as usize]).collect();
        let mut starts = Vec::with_capacity(len);
        for span in (0..groups.len()).map(|group| groups.span(group)) {
            match &size {
                Size::Rows(size) => {
                    starts.extend(
                        span.clone().map(|at| (at + 1).saturating_sub(*size).max(span.start)),
                    );
                }
                Size::Time(size, times) => {
                    let (size, times) = (size.get().numbers[0], &times.get().numbers);
                    add_starts(&mut starts, &groups.rows, span, size, times)?;
                }
            }
        }
        let (mut lengths, mut widths) = (vec![0; len], vec![0; len]);
        for (at, length) in lengths_from(&starts, &values, order)?.into_iter().enumerate() {
            let row = groups.rows[at] as usize;
            (lengths[row], widths[row]) = (length, at + 1 - starts[at]);
        }
        Ok((lengths, widths))
    })?;
    Ok((to_array(py, lengths), to_array(py, widths)))
}

/// Adds, for each of the `rows` in `span`, the first that is less than `size` before it.
fn add_starts(
    starts: &mut Vec<usize>,
    rows: &[u32],
    span: Range<usize>,
    size: Number,
    times: &[Number],
) -> PyResult<()> {
    if !size.is_positive() {
        return Err(PyValueError::new_err("size must be above 0"));
    }
    let (time, mut start) = (|at: usize| times[rows[at] as usize], span.start);
    for at in span.clone() {
        let falls = at > span.start && time(at) < time(at - 1);
        if falls || time(at).is_missing() {
            let fault = if falls { "falls: sort the rows by it" } else { "is missing" };
            let row = rows[at];
            return Err(PyValueError::new_err(format!(
                "times: at position {row}, the time {fault}"
            )));
        }
        while start < at && !time(start).is_within(time(at), size) {
            start += 1;
        }
        starts.push(start);
    }
    Ok(())
}

/// The length from each of the rising `starts` up to and with its own position.
fn lengths_from(starts: &[usize], values: &[f64], order: Order) -> PyResult<Vec<usize>> {
    let (mut batches, mut first) = (Vec::new(), 0);
    while first < starts.len() {
        let end = starts.len().min(first + LEAST_BATCH.max(4 * (first - starts[first])));
        batches.push(std::mem::replace(&mut first, end)..end);
    }
    let answer = |batch: &Range<usize>| {
        let base = starts[batch.start];
        let index = RangeLis::try_with_progress(&values[base..batch.end], order, |_| {});
        Ok(index.map_err(raise)?.lis_lens(batch.clone().map(|at| starts[at] - base..at + 1 - base)))
    };
    let lengths: PyResult<Vec<_>> = match has_threads() {
        true => batches.par_iter().map(answer).collect(),
        false => batches.iter().map(answer).collect(),
    };
    Ok(lengths?.concat())
}
