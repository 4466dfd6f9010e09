//! The values of a one-off question, in the fastest form that keeps their order.

use std::borrow::Cow;

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::boundary::{LONG, guarded, run};
use crate::decimal::Digits;
use crate::scalar::{Scalar, exact_float, is_decimal, marks_a_gap};
use crate::texts::Texts;
use crate::time::Kind;
use crate::value::{Family, Value};

/// An array this short is copied sooner than it is borrowed.
const SHORT: usize = 256;

/// Values that compare as the user's do. They need not be equal to them.
pub enum Column<'py> {
    IntArray(PyReadonlyArray1<'py, i64>),
    FloatArray(PyReadonlyArray1<'py, f64>),
    Ints(Vec<i64>),
    Floats(Vec<f64>),
    Values(Vec<Value>),
}

/// Evaluates `$body` with `$values` bound to a [`View`] as a slice of its own type.
macro_rules! with_slice {
    ($view:expr, |$values:ident| $body:expr) => {
        match $view {
            $crate::column::View::Ints($values) => $body,
            $crate::column::View::Floats($values) => $body,
            $crate::column::View::Values($values) => $body,
        }
    };
}
pub(crate) use with_slice;

#[derive(Clone, Copy)]
pub enum View<'a> {
    Ints(&'a [i64]),
    Floats(&'a [f64]),
    Values(&'a [Value]),
}

impl<'py> Column<'py> {
    /// Reads the `Keys` of the Python side: a list, [`Texts`], a contiguous array of `int64` or
    /// `float64`, or an `int64` array paired with a mask of its missing entries.
    pub fn new(source: &Bound<'py, PyAny>) -> PyResult<Self> {
        Self::read(source, SHORT)
    }

    /// Like [`new`](Self::new), but it borrows no array.
    pub fn owned(source: &Bound<'py, PyAny>) -> PyResult<Self> {
        Self::read(source, usize::MAX)
    }

    fn read(source: &Bound<'py, PyAny>, most_copied: usize) -> PyResult<Self> {
        if let Ok(list) = source.cast::<PyList>() {
            return Self::from_list(list);
        }
        if let Ok(array) = source.cast::<PyArray1<i64>>() {
            let is_copied = array.len() <= most_copied;
            return Ok(if is_copied {
                Self::Ints(array.to_vec()?)
            } else {
                Self::IntArray(array.try_readonly()?)
            });
        }
        if let Ok(array) = source.cast::<PyArray1<f64>>() {
            let is_copied = array.len() <= most_copied;
            return Ok(if is_copied {
                Self::Floats(array.to_vec()?)
            } else {
                Self::FloatArray(array.try_readonly()?)
            });
        }
        if let Ok(texts) = source.cast::<Texts>() {
            return Self::from_texts(source.py(), &texts.borrow());
        }
        let (ints, gaps): (PyReadonlyArray1<i64>, PyReadonlyArray1<bool>) = source.extract()?;
        let pairs = ints.as_slice()?.iter().zip(gaps.as_slice()?);
        Ok(Self::Floats(floats_in_order(pairs.map(|(&int, &gap)| (!gap).then_some(int.into())))))
    }

    /// Each reader stops at the first item that is not of its kind.
    fn from_list(list: &Bound<'py, PyList>) -> PyResult<Self> {
        if let Some(ints) = read_ints(list)? {
            return Ok(Self::Ints(ints));
        }
        if let Some(floats) = read_floats(list)? {
            return Ok(Self::Floats(floats));
        }
        if let Some(texts) = read_texts(list)? {
            return Self::from_texts(list.py(), &texts);
        }
        if let Some(counts) = read_counts(list)? {
            return Ok(Self::Floats(floats_in_order(counts.iter().copied())));
        }
        Ok(Self::Values(list.iter().map(|item| Value::new(&item, None)).collect::<PyResult<_>>()?))
    }

    fn from_texts(py: Python<'_>, texts: &Texts) -> PyResult<Self> {
        run(py, texts.len() >= LONG, || Ok(texts.ranked())).map(Self::Floats)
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

    /// The whole column as floats of the same order. What follows then needs no GIL.
    pub fn floats(&self) -> PyResult<Cow<'_, [f64]>> {
        let view = self.view()?;
        guarded(|| Ok(view.floats()))
    }
}

impl<'a> View<'a> {
    pub fn len(self) -> usize {
        with_slice!(self, |values| values.len())
    }

    /// Whether a comparison may call Python.
    pub fn needs_gil(self) -> bool {
        let Self::Values(values) = self else { return false };
        values.iter().map(Value::family).fold(Family::Empty, Family::join) == Family::Mixed
    }

    /// Floats of the same order, with NaN for a gap. Those of objects are their ranks among the
    /// distinct ones.
    pub fn floats(self) -> Cow<'a, [f64]> {
        match self {
            Self::Ints(ints) => floats_in_order(ints.iter().map(|&int| Some(int.into()))).into(),
            Self::Floats(floats) => floats.into(),
            Self::Values(values) => {
                let mut sorted: Vec<_> =
                    values.iter().zip(0..).filter(|it| !it.0.is_missing()).collect();
                sorted.sort_by(|a, b| a.0.partial_cmp(b.0).expect("present values compare"));
                let mut ranks = vec![f64::NAN; values.len()];
                for (rank, ties) in sorted.chunk_by(|a, b| a.0 >= b.0).enumerate() {
                    ties.iter().for_each(|&(_, position)| ranks[position] = rank as f64);
                }
                ranks.into()
            }
        }
    }
}

/// Integers have no value to spare for a gap, so they go as floats of the same order.
fn floats_in_order(ints: impl Iterator<Item = Option<i128>> + Clone) -> Vec<f64> {
    let float = |int: i128| int_to_float(int.try_into().ok()?);
    let mut all_fit = true;
    let floats = ints.clone().map(|int| {
        let float = int.map_or(Some(f64::NAN), float);
        all_fit &= float.is_some();
        float.unwrap_or(f64::NAN)
    });
    let floats = floats.collect();
    if all_fit {
        return floats;
    }
    let mut texts = Texts::default();
    for key in ints.map(|int| int.map(|int| (int ^ i128::MIN).to_be_bytes())) {
        texts.push(key.as_ref().map(|key| &key[..]));
    }
    texts.ranked()
}

/// A float whose bits, not its value, follow `int`. Only the outermost integers have none.
#[inline]
fn int_to_float(int: i64) -> Option<f64> {
    // Subnormal floats are passed over: a library loaded beside us may have them treated as zero.
    let bits = int.unsigned_abs() + f64::MIN_POSITIVE.to_bits();
    let sign = int as u64 & 1 << 63;
    (bits <= f64::INFINITY.to_bits()).then(|| f64::from_bits(bits | sign))
}

fn read_all<'py, T>(
    list: &Bound<'py, PyList>,
    mut read: impl FnMut(&Bound<'py, PyAny>) -> PyResult<Option<T>>,
) -> PyResult<Option<Vec<T>>> {
    let mut all = Vec::with_capacity(list.len());
    for item in list {
        let Some(next) = read(&item)? else { return Ok(None) };
        all.push(next);
    }
    Ok(Some(all))
}

pub fn read_ints(list: &Bound<'_, PyList>) -> PyResult<Option<Vec<i64>>> {
    read_all(list, |item| {
        Ok(if let Scalar::Int(int) = Scalar::read(item)? { Some(int) } else { None })
    })
}

/// Floats, with small integers and gaps among them.
fn read_floats(list: &Bound<'_, PyList>) -> PyResult<Option<Vec<f64>>> {
    read_all(list, |item| {
        Ok(match Scalar::read(item)? {
            Scalar::Float(float) => Some(float),
            Scalar::Int(int) => exact_float(int),
            Scalar::Missing => Some(f64::NAN),
            _ => None,
        })
    })
}

/// Integers, or else the nanoseconds of times, with gaps among them.
fn read_counts(list: &Bound<'_, PyList>) -> PyResult<Option<Vec<Option<i128>>>> {
    let (mut kind, mut has_ints) = (None::<Kind>, false);
    read_all(list, |item| {
        Ok(match Scalar::read(item)? {
            Scalar::Missing => Some(None),
            Scalar::Int(int) if kind.is_none() => {
                has_ints = true;
                Some(Some(int.into()))
            }
            Scalar::Time(time) if !has_ints => {
                kind = kind.unwrap_or(time.kind).join(time.kind);
                kind.map(|_| Some(time.nanos))
            }
            _ => None,
        })
    })
}

/// Strings, or else decimals, with gaps among them.
pub fn read_texts(list: &Bound<'_, PyList>) -> PyResult<Option<Texts>> {
    let (mut texts, mut key, mut of_strings) = (Texts::default(), Vec::new(), None);
    for item in list {
        if let Ok(string) = item.cast_exact::<PyString>() {
            // A lone surrogate has no UTF-8.
            match (string.encode_utf8(), of_strings.get_or_insert(true)) {
                (Ok(bytes), true) => texts.push(Some(bytes.as_bytes())),
                _ => return Ok(None),
            }
        } else if is_decimal(&item)? {
            let text = item.str()?.encode_utf8()?;
            let digits = str::from_utf8(text.as_bytes()).ok().and_then(Digits::parse);
            if digits.is_some() && *of_strings.get_or_insert(false) {
                return Ok(None);
            }
            texts.push(digits.map(|digits| digits.write_key(&mut key)).map(|()| &key[..]));
        } else if marks_a_gap(&item)? {
            texts.push(None);
        } else {
            return Ok(None);
        }
    }
    Ok(Some(texts))
}

/// `key(item)` for each present item, and `None` for each gap.
#[pyfunction]
pub fn keys_of<'py>(
    items: &Bound<'py, PyList>,
    key: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let keys = PyList::empty(items.py());
    for item in items {
        match marks_a_gap(&item)? {
            true => keys.append(items.py().None())?,
            false => keys.append(key.call1((item,))?)?,
        }
    }
    Ok(keys)
}

/// Floats that compare as the values do, with NaN for each gap.
#[pyfunction]
pub fn floats_of<'py>(source: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<f64>>> {
    Ok(PyArray1::from_vec(source.py(), Column::new(source)?.floats()?.into_owned()))
}

/// Whether each value is missing.
#[pyfunction]
pub fn gaps_of<'py>(source: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let gaps = match Column::new(source)?.view()? {
        View::Ints(ints) => vec![false; ints.len()],
        View::Floats(floats) => floats.iter().map(|float| float.is_nan()).collect(),
        View::Values(values) => values.iter().map(Value::is_missing).collect(),
    };
    Ok(PyArray1::from_vec(source.py(), gaps))
}

/// Whether `object` is an array that [`Column::new`] reads as it is.
#[pyfunction]
pub fn is_plain_array(object: &Bound<'_, PyAny>) -> bool {
    let Ok(array) = object.cast_exact::<PyUntypedArray>() else { return false };
    let has_type =
        object.is_instance_of::<PyArray1<i64>>() || object.is_instance_of::<PyArray1<f64>>();
    has_type && array.is_contiguous() && array.is_aligned()
}
