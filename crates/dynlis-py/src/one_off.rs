//! One-off questions on a column.

use std::ops::Add;

use dynlis::{Membership, Order, Pinned};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::boundary::{LONG, item_position, parse, raise, run};
use crate::column::{Column, read_values, with_slice};
use crate::value::{Value, Weight};

/// What every one-off question is asked with.
#[derive(FromPyObject)]
pub struct Arguments<'py>(
    Bound<'py, PyAny>,
    Bound<'py, PyAny>,
    Option<Bound<'py, PyAny>>,
    Vec<isize>,
);

struct Question<'py> {
    column: Column<'py>,
    order: Order,
    pins: Vec<usize>,
    release: bool,
}

impl<'py> Question<'py> {
    fn new(Arguments(source, order, key, pins): Arguments<'py>) -> PyResult<Self> {
        let (order, column) = (parse(&order.to_string())?, Column::new(&source, key.as_ref())?);
        let len = column.len()?;
        let pins = pins.into_iter().map(|pin| item_position(pin, len)).collect::<PyResult<_>>()?;
        Ok(Self { release: len >= LONG && !column.needs_gil(), column, order, pins })
    }
}

/// Calls the method `$name` of [`Order`], or of [`Pinned`] if the question has pins.
macro_rules! answer {
    ($py:expr, $question:expr, $name:ident($($argument:expr)?)) => {{
        let Question { column, order, pins, release } = $question;
        with_slice!(column, |values| run($py, release, || {
            if pins.is_empty() {
                return Ok(order.$name(values, $($argument)?));
            }
            Ok(Pinned::with_order(values, &pins, order).map_err(raise)?.$name($($argument)?))
        }))
    }};
}

#[pyfunction]
pub fn lis_len(py: Python<'_>, arguments: Arguments<'_>) -> PyResult<usize> {
    answer!(py, Question::new(arguments)?, lis_len())
}

#[pyfunction]
pub fn lis_indices(py: Python<'_>, arguments: Arguments<'_>) -> PyResult<Vec<usize>> {
    answer!(py, Question::new(arguments)?, lis_indices())
}

#[pyfunction]
pub fn lis_membership<'py>(
    py: Python<'py>,
    arguments: Arguments<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let members = answer!(py, Question::new(arguments)?, lis_membership())?;
    let name = |member| match member {
        Membership::All => intern!(py, "all"),
        Membership::Some => intern!(py, "some"),
        _ => intern!(py, "none"),
    };
    PyList::new(py, members.into_iter().map(name))
}

#[pyfunction]
pub fn heaviest_indices(
    py: Python<'_>,
    arguments: Arguments<'_>,
    weights: &Bound<'_, PyList>,
) -> PyResult<Vec<usize>> {
    fn weigh<W>(py: Python<'_>, question: Question<'_>, weights: &[W]) -> PyResult<Vec<usize>>
    where
        W: Clone + Default + PartialOrd + Add<Output = W> + Sync,
    {
        answer!(py, question, heaviest_indices(weights))
    }

    let (mut question, weights) = (Question::new(arguments)?, read_values(weights, None)?);
    let (len, given) = (question.column.len()?, weights.len());
    if len != given {
        return Err(PyValueError::new_err(format!("there are {len} values but {given} weights")));
    }
    // A missing weight leaves its item out, as a negative one does.
    let ints = weights.iter().map(|weight| match weight.key() {
        &Value::Int(int) => Some(int),
        key => key.is_missing().then_some(-1),
    });
    if let Some(ints) = ints.collect::<Option<Vec<i64>>>() {
        return weigh(py, question, &ints);
    }
    let floats = weights.iter().map(|weight| match weight.key() {
        &Value::Float(float) => Some(float),
        key => key.is_missing().then_some(f64::NAN),
    });
    if let Some(floats) = floats.collect::<Option<Vec<f64>>>() {
        return weigh(py, question, &floats);
    }
    question.release &= !weights.iter().any(Value::needs_gil);
    weigh(py, question, &weights.into_iter().map(Weight).collect::<Vec<_>>())
}

type Pairs = Vec<(usize, usize)>;

/// Takes each key as a number, given out by Python's own hashing and equality.
#[pyfunction]
pub fn fewest_moves(
    py: Python<'_>,
    old: Vec<usize>,
    new: Vec<usize>,
) -> PyResult<(Pairs, Pairs, Vec<usize>, Vec<usize>)> {
    let release = old.len() + new.len() >= LONG;
    let moves = run(py, release, || dynlis::fewest_moves(&old, &new).map_err(raise))?;
    Ok((moves.kept, moves.moved, moves.removed, moves.inserted))
}
