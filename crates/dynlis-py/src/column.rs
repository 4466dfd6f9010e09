//! The values of a one-off question, in the fastest form that keeps their order.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList};

use crate::boundary::guarded;
use crate::value::{EXACT_IN_FLOAT, Value};

/// Values that compare as the user's do. They need not be equal to them.
pub enum Column<'py> {
    IntArray(PyReadonlyArray1<'py, i64>),
    FloatArray(PyReadonlyArray1<'py, f64>),
    Ints(Vec<i64>),
    Floats(Vec<f64>),
    Values(Vec<Value>),
}

/// Evaluates `$body` with `$values` bound to the column as a slice of its own type.
macro_rules! with_slice {
    ($column:expr, |$values:ident| $body:expr) => {
        match $column.view()? {
            $crate::column::View::Ints($values) => $body,
            $crate::column::View::Floats($values) => $body,
            $crate::column::View::Values($values) => $body,
        }
    };
}
pub(crate) use with_slice;

/// Like [`with_slice`], with objects replaced by their ranks.
macro_rules! with_numbers {
    ($column:expr, |$values:ident| $body:expr) => {
        match $column.ranked()?.view()? {
            $crate::column::View::Ints($values) => $body,
            $crate::column::View::Floats($values) => $body,
            $crate::column::View::Values(_) => unreachable!("ranks are numbers"),
        }
    };
}
pub(crate) use with_numbers;

pub enum View<'a> {
    Ints(&'a [i64]),
    Floats(&'a [f64]),
    Values(&'a [Value]),
}

impl<'py> Column<'py> {
    /// Reads what `dynlis._input.column` returns: a list, a contiguous array of `int64` or
    /// `float64`, or an `int64` array paired with a mask of its missing entries.
    pub fn new(source: &Bound<'py, PyAny>, key: Option<&Bound<'py, PyAny>>) -> PyResult<Self> {
        if let Ok(list) = source.cast::<PyList>() {
            let plain = if key.is_none() { Self::from_plain_numbers(list) } else { None };
            return plain.map_or_else(|| Ok(Self::from_values(read_values(list, key)?)), Ok);
        }
        if let Ok(array) = source.cast::<PyArray1<i64>>() {
            return Ok(Self::IntArray(array.try_readonly()?));
        }
        if let Ok(array) = source.cast::<PyArray1<f64>>() {
            return Ok(Self::FloatArray(array.try_readonly()?));
        }
        let (ints, gaps): (PyReadonlyArray1<i64>, PyReadonlyArray1<bool>) = source.extract()?;
        let pairs = ints.as_slice()?.iter().zip(gaps.as_slice()?);
        Ok(Self::from_ints_with_gaps(pairs.map(|(&int, &gap)| (!gap).then_some(int))))
    }

    /// The common lists, read with no [`Value`] between: all integers, or floats with small
    /// integers and `None` among them.
    fn from_plain_numbers(list: &Bound<'py, PyList>) -> Option<Self> {
        let int = |item: &Bound<'py, PyAny>| item.cast_exact::<PyInt>().ok()?.extract::<i64>().ok();
        let float = |item: &Bound<'py, PyAny>| match item.cast_exact::<PyFloat>() {
            Ok(float) => Some(float.value()),
            Err(_) if item.is_none() => Some(f64::NAN),
            Err(_) => int(item).and_then(exact_float),
        };
        read_all(list, int).map(Self::Ints).or_else(|| read_all(list, float).map(Self::Floats))
    }

    /// Narrows `values` to machine numbers if that keeps their order.
    fn from_values(values: Vec<Value>) -> Self {
        let int = |value: &Value| match value.key() {
            &Value::Int(int) => Some(int),
            _ => None,
        };
        if values.iter().all(|value| int(value).is_some() || value.is_missing()) {
            return Self::from_ints_with_gaps(values.iter().map(int));
        }
        let floats = values.iter().map(|value| match value.key() {
            &Value::Float(float) => Some(float),
            Value::Missing(_) => Some(f64::NAN),
            key => int(key).and_then(exact_float),
        });
        floats.collect::<Option<_>>().map_or(Self::Values(values), Self::Floats)
    }

    /// Integers have no value to spare for a gap, so they go as floats of the same order.
    fn from_ints_with_gaps(ints: impl Iterator<Item = Option<i64>> + Clone) -> Self {
        let floats = ints.clone().map(|int| int.map_or(Some(f64::NAN), float_in_same_order));
        floats.collect::<Option<_>>().map(Self::Floats).unwrap_or_else(|| {
            Self::Values(ints.map(|int| int.map_or(Value::Float(f64::NAN), Value::Int)).collect())
        })
    }

    /// Replaces objects by their ranks, so that what follows needs no GIL.
    pub fn ranked(self) -> PyResult<Self> {
        let Self::Values(values) = &self else { return Ok(self) };
        guarded(|| {
            let mut sorted: Vec<_> =
                values.iter().zip(0..).filter(|it| !it.0.is_missing()).collect();
            sorted.sort_by(|a, b| a.0.partial_cmp(b.0).expect("present values compare"));
            let mut ranks = vec![f64::NAN; values.len()];
            for (rank, ties) in sorted.chunk_by(|a, b| a.0 >= b.0).enumerate() {
                ties.iter().for_each(|&(_, position)| ranks[position] = rank as f64);
            }
            Ok(Self::Floats(ranks))
        })
    }

    pub fn view(&self) -> PyResult<View<'_>> {
        Ok(match self {
            Self::IntArray(array) => View::Ints(array.as_slice()?),
            Self::FloatArray(array) => View::Floats(array.as_slice()?),
            Self::Ints(ints) => View::Ints(ints),
            Self::Floats(floats) => View::Floats(floats),
            Self::Values(values) => View::Values(values),
        })
    }

    pub fn len(&self) -> PyResult<usize> {
        Ok(with_slice!(self, |values| values.len()))
    }

    /// Whether a comparison may call Python.
    pub fn needs_gil(&self) -> bool {
        matches!(self, Self::Values(values) if values.iter().any(Value::needs_gil))
    }
}

pub fn read_values(
    list: &Bound<'_, PyList>,
    key: Option<&Bound<'_, PyAny>>,
) -> PyResult<Vec<Value>> {
    let mut values = Vec::with_capacity(list.len());
    for item in list {
        values.push(Value::new(&item, key)?);
    }
    Ok(values)
}

fn read_all<'py, T>(
    list: &Bound<'py, PyList>,
    read: impl Fn(&Bound<'py, PyAny>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut numbers = Vec::with_capacity(list.len());
    for item in list {
        numbers.push(read(&item)?);
    }
    Some(numbers)
}

fn exact_float(int: i64) -> Option<f64> {
    (int.unsigned_abs() <= EXACT_IN_FLOAT).then_some(int as f64)
}

/// A float whose bits, not its value, follow `int`. Only the outermost integers have none.
fn float_in_same_order(int: i64) -> Option<f64> {
    // Subnormal floats are passed over: a library loaded beside us may have them treated as zero.
    let bits = int.unsigned_abs() + f64::MIN_POSITIVE.to_bits();
    let magnitude = (bits <= f64::INFINITY.to_bits()).then(|| f64::from_bits(bits))?;
    Some(if int < 0 { -magnitude } else { magnitude })
}
