//! The one-off questions that need no [`Chains`](dynlis::Chains).

use std::ops::Add;

use dynlis::{Order, Pinned};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::boundary::{LONG, item_position, map_on_threads, parse, raise, run, to_array};
use crate::column::{Column, View, with_slice};
use crate::labels::Codes;
use crate::scalar::marks_a_gap;
use crate::time::Kind;
use crate::value::{Value, Weight, read_values};

fn is_long(view: View) -> bool {
    view.len() >= LONG && !view.needs_gil()
}

#[pyfunction]
pub fn lis_len(source: &Bound<'_, PyAny>, order: &Bound<'_, PyAny>) -> PyResult<usize> {
    let (order, column) = (parse::<Order>(order)?, Column::new(source)?);
    let view = column.view()?;
    run(source.py(), is_long(view), || Ok(with_slice!(view, |values| order.lis_len(values))))
}

#[pyfunction]
pub fn lis_indices(source: &Bound<'_, PyAny>, order: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
    let (order, column) = (parse::<Order>(order)?, Column::new(source)?);
    let view = column.view()?;
    run(source.py(), is_long(view), || Ok(with_slice!(view, |values| order.lis_indices(values))))
}

/// The length of each of `sources` or, given a `shape`, of each row of the only one.
#[pyfunction]
pub fn lis_lens<'py>(
    sources: &Bound<'py, PyList>,
    shape: Option<(usize, usize)>,
    order: &Bound<'py, PyAny>,
    either_direction: bool,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, order) = (sources.py(), parse::<Order>(order)?);
    // The time to borrow an array grows with the number of borrowed views of the same base.
    let read = |source| if shape.is_some() { Column::new(&source) } else { Column::owned(&source) };
    let columns = sources.iter().map(read).collect::<PyResult<Vec<_>>>()?;
    let views = columns.iter().map(Column::view).collect::<PyResult<Vec<_>>>()?;
    let needs_gil = views.iter().any(|view| view.needs_gil());
    let work = if needs_gil { 0 } else { views.iter().map(|view| view.len()).sum() };
    let mirror = match order {
        Order::Increasing => Order::Decreasing,
        Order::Decreasing => Order::Increasing,
        Order::NonDecreasing => Order::NonIncreasing,
        _ => Order::NonDecreasing,
    };
    let lengths = map_on_threads(py, work, shape.map_or(views.len(), |it| it.0), |row| {
        let (view, span) = match shape {
            Some((_, width)) => (views[0], row * width..(row + 1) * width),
            None => (views[row], 0..views[row].len()),
        };
        let length = |order: Order| with_slice!(view, |all| order.lis_len(&all[span.clone()]));
        Ok(length(order).max(if either_direction { length(mirror) } else { 0 }))
    })?;
    Ok(to_array(py, lengths))
}

/// Takes weights of any type that Python can add, and what [`read_values`] reads.
#[pyfunction]
pub fn heaviest_indices(
    source: &Bound<'_, PyAny>,
    weights: &Bound<'_, PyAny>,
    order: &Bound<'_, PyAny>,
    pins: Vec<isize>,
) -> PyResult<Vec<usize>> {
    fn weigh<W>(values: &[f64], order: Order, pins: &[usize], weights: &[W]) -> PyResult<Vec<usize>>
    where
        W: Clone + Default + PartialOrd + Add<Output = W>,
    {
        if pins.is_empty() {
            return Ok(order.heaviest_indices(values, weights));
        }
        Ok(Pinned::with_order(values, pins, order).map_err(raise)?.heaviest_indices(weights))
    }

    let (py, order, column) = (source.py(), parse(order)?, Column::new(source)?);
    let (values, weights) = (column.floats()?, read_values(weights, None)?);
    let (len, given) = (values.len(), weights.len());
    if len != given {
        return Err(PyValueError::new_err(format!("there are {len} values but {given} weights")));
    }
    let pins = pins.into_iter().map(|pin| item_position(pin, len)).collect::<PyResult<Vec<_>>>()?;
    let long = len >= LONG;

    // A missing weight leaves its item out, as a negative one does.
    fn all<W: Copy>(weights: &[Value], gap: W, read: fn(&Value) -> Option<W>) -> Option<Vec<W>> {
        weights.iter().map(|it| if it.is_missing() { Some(gap) } else { read(it.key()) }).collect()
    }
    let int = |weight: &Value| if let Value::Int(int) = weight { Some(*int) } else { None };
    let float = |weight: &Value| if let Value::Float(float) = weight { Some(*float) } else { None };
    let nanos = |weight: &Value| Some(weight.time().filter(|it| it.kind == Kind::Duration)?.nanos);
    if let Some(ints) = all(&weights, -1, int) {
        run(py, long, || weigh(&values, order, &pins, &ints))
    } else if let Some(floats) = all(&weights, f64::NAN, float) {
        run(py, long, || weigh(&values, order, &pins, &floats))
    } else if let Some(durations) = all(&weights, -1, nanos) {
        run(py, long, || weigh(&values, order, &pins, &durations))
    } else {
        let is_plain =
            |it: &Value| it.is_missing() || int(it.key()).is_some() || float(it.key()).is_some();
        let release = long && weights.iter().all(is_plain);
        let weights: Vec<_> = weights.into_iter().map(Weight).collect();
        run(py, release, || weigh(&values, order, &pins, &weights))
    }
}

type Pairs = Vec<(usize, usize)>;

/// The old list is the first `old_len` of `keys`. Gaps may always repeat.
#[pyfunction]
pub fn fewest_moves(
    keys: &Bound<'_, PyList>,
    old_len: usize,
    repeats: bool,
) -> PyResult<(Pairs, Pairs, Vec<usize>, Vec<usize>)> {
    let Codes { codes, firsts } = Codes::of_objects(keys)?;
    let (old, new) = codes.split_at(old_len);
    let mut has_repeats = repeats;
    for (list, codes) in [("old", old), ("new", new)].into_iter().filter(|_| !repeats) {
        let mut seen = vec![None; firsts.len()];
        for (second, &code) in codes.iter().enumerate() {
            let Some(first) = seen[code as usize].replace(second) else { continue };
            if !marks_a_gap(&keys.get_item(firsts[code as usize])?)? {
                return Err(PyValueError::new_err(format!(
                    "the {list} list has the same key at positions {first} and {second}: \
                     repeats=True allows that"
                )));
            }
            has_repeats = true;
        }
    }
    let find = if has_repeats { dynlis::fewest_moves_with_repeats } else { dynlis::fewest_moves };
    let moves = run(keys.py(), codes.len() >= LONG, || find(old, new).map_err(raise))?;
    Ok((moves.kept, moves.moved, moves.removed, moves.inserted))
}
