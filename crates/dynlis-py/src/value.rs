//! A Python object as the library compares it.

use std::cmp::Ordering;
use std::ops::Add;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString, PyType};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::boundary::or_unwind;

/// Plain numbers are held and compared in Rust, with no call into Python.
pub enum Value {
    Int(i64),
    Float(f64),
    Missing(Py<PyAny>),
    /// Compared by Python's `<`.
    Object(Py<PyAny>),
    /// An object, and the value that is compared in its place.
    Keyed(Box<(Py<PyAny>, Value)>),
}

/// Every integer of this magnitude or less is also a float.
pub const EXACT_IN_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;

impl Value {
    /// Reads `object`, to be compared by `key(object)` if there is a key function. That function
    /// never sees a missing value.
    pub fn new(object: &Bound<'_, PyAny>, key: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let owned = || object.clone().unbind();
        let keyed = |key| Self::Keyed(Box::new((owned(), key)));
        if let Some(key) = key {
            if marks_a_gap(object)? {
                return Ok(Self::Missing(owned()));
            }
            return Ok(keyed(Self::new(&key.call1((object,))?, None)?));
        }
        if object.is_exact_instance_of::<PyInt>() {
            return Ok(object.extract().map_or_else(|_| Self::Object(owned()), Self::Int));
        }
        if let Ok(float) = object.cast_exact::<PyFloat>() {
            // A list finds a NaN by its identity, so that is kept.
            let number = float.value();
            return Ok(if number.is_nan() { Self::Missing(owned()) } else { Self::Float(number) });
        }
        if object.is_exact_instance_of::<PyString>() {
            return Ok(Self::Object(owned()));
        }
        if let Some(number) = plain_number(object)? {
            return Ok(keyed(Self::new(&number, None)?));
        }
        let missing = object.is_none() || differs_from_itself(object)?;
        Ok(if missing { Self::Missing(owned()) } else { Self::Object(owned()) })
    }

    /// The object that this was read from, or an equal number of the same type.
    pub fn object<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Int(int) => int.into_bound_py_any(py),
            Self::Float(float) => float.into_bound_py_any(py),
            Self::Missing(object) | Self::Object(object) => Ok(object.bind(py).clone()),
            Self::Keyed(pair) => Ok(pair.0.bind(py).clone()),
        }
    }

    /// The value that is compared. It is never [`Value::Keyed`].
    pub fn key(&self) -> &Self {
        let mut value = self;
        while let Self::Keyed(pair) = value {
            value = &pair.1;
        }
        value
    }

    pub fn is_missing(&self) -> bool {
        match self.key() {
            Self::Float(float) => float.is_nan(),
            key => matches!(key, Self::Missing(_)),
        }
    }

    /// Whether a comparison calls Python.
    pub fn needs_gil(&self) -> bool {
        matches!(self.key(), Self::Object(_))
    }

    pub fn is_bare_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Float(_))
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        match self {
            Self::Int(_) | Self::Float(_) => Ok(()),
            Self::Missing(object) | Self::Object(object) => visit.call(object),
            Self::Keyed(pair) => visit.call(&pair.0).and_then(|()| pair.1.traverse(visit)),
        }
    }

    /// Compares what Rust can: everything but two present values of which one is an object.
    #[inline]
    fn compare_natively(&self, other: &Self) -> Option<Option<Ordering>> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(Some(a.cmp(b))),
            (Self::Float(a), Self::Float(b)) => Some(a.partial_cmp(b)),
            _ => self.compare_mixed(other),
        }
    }

    fn compare_mixed(&self, other: &Self) -> Option<Option<Ordering>> {
        Some(match (self.key(), other.key()) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (&Self::Int(a), &Self::Float(b)) => compare_exactly(a, b),
            (&Self::Float(a), &Self::Int(b)) => compare_exactly(b, a).map(Ordering::reverse),
            (a, b) if a.is_missing() || b.is_missing() => None,
            (Self::Object(a), Self::Object(b)) if a.is(b) => Some(Ordering::Equal),
            _ => return None,
        })
    }

    /// Out of line, so that a search among plain numbers stays a tight loop.
    #[cold]
    #[inline(never)]
    fn compare_slowly(&self, other: &Self) -> Option<Ordering> {
        self.compare_mixed(other).unwrap_or_else(|| {
            Some(match self.less_in_python(other) {
                true => Ordering::Less,
                false if other.less_in_python(self) => Ordering::Greater,
                false => Ordering::Equal,
            })
        })
    }

    /// As in `sorted`, `<` is the only operator that objects need.
    fn less_in_python(&self, other: &Self) -> bool {
        or_unwind(Python::attach(|py| self.key().object(py)?.lt(other.key().object(py)?)))
    }
}

fn compare_exactly(int: i64, float: f64) -> Option<Ordering> {
    // Rounding keeps order, so only a tie needs a second look, and then the float is whole.
    Some((int as f64).partial_cmp(&float)?.then_with(|| i128::from(int).cmp(&(float as i128))))
}

/// The `int` or `float` that a `bool` or a NumPy scalar equals. NumPy's own comparisons would
/// round a large integer to a float.
fn plain_number<'py>(object: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = object.py();
    let mut item = object.clone();
    if is_numpy_scalar(object)? {
        let kind =
            object.getattr(pyo3::intern!(py, "dtype"))?.getattr(pyo3::intern!(py, "kind"))?;
        if !matches!(kind.extract()?, 'b' | 'i' | 'u' | 'f') {
            return Ok(None);
        }
        item = object.call_method0(pyo3::intern!(py, "item"))?;
    }
    if let Ok(flag) = item.cast_exact::<PyBool>() {
        return i64::from(flag.is_true()).into_bound_py_any(py).map(Some);
    }
    let plain = item.is_exact_instance_of::<PyInt>() || item.is_exact_instance_of::<PyFloat>();
    Ok(plain.then_some(item))
}

fn is_numpy_scalar(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    static GENERIC: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    object.get_type().is_subclass(GENERIC.import(object.py(), "numpy", "generic")?)
}

fn differs_from_itself(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    let answer = object.rich_compare(object, pyo3::basic::CompareOp::Ne)?;
    // `pandas.NA` and `numpy.ma.masked` answer every comparison with themselves.
    Ok(answer.is(object) || answer.is_truthy()?)
}

/// Whether `object` is a missing value. Only scalars are compared with themselves: what a key
/// function takes may be a row or an array, for which that is slow or means something else.
fn marks_a_gap(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_none() {
        return Ok(true);
    }
    if object.is_instance_of::<PyFloat>() || is_numpy_scalar(object)? && object.len().is_err() {
        return object.ne(object);
    }
    let name = object.get_type().name()?;
    let is_scalar = ["NAType", "NaTType", "MaskedConstant", "Decimal"].iter().any(|it| name == *it);
    Ok(is_scalar && differs_from_itself(object)?)
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

/// The operators are spelled out so that each costs one call into Python at most.
impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            _ => self.compare_slowly(other),
        }
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        let native = self.compare_natively(other);
        native.map_or_else(|| self.less_in_python(other), |it| it.is_some_and(Ordering::is_lt))
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        let native = self.compare_natively(other);
        native.map_or_else(|| !other.less_in_python(self), |it| it.is_some_and(Ordering::is_le))
    }

    #[inline]
    fn gt(&self, other: &Self) -> bool {
        other < self
    }

    #[inline]
    fn ge(&self, other: &Self) -> bool {
        other <= self
    }
}

/// A weight of any numeric type, summed as Python would sum it.
#[derive(PartialEq, PartialOrd)]
pub struct Weight(pub Value);

impl Default for Weight {
    fn default() -> Self {
        Self(Value::Int(0))
    }
}

impl Clone for Weight {
    fn clone(&self) -> Self {
        Self(match self.0.key() {
            &Value::Int(int) => Value::Int(int),
            &Value::Float(float) => Value::Float(float),
            Value::Object(object) => Value::Object(Python::attach(|py| object.clone_ref(py))),
            _ => Value::Float(f64::NAN),
        })
    }
}

impl Add for Weight {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let native = match (self.0.key(), other.0.key()) {
            (&Value::Int(a), &Value::Int(b)) => a.checked_add(b).map(Value::Int),
            (&Value::Float(a), &Value::Float(b)) => Some(Value::Float(a + b)),
            (&Value::Int(int), &Value::Float(float)) | (&Value::Float(float), &Value::Int(int)) => {
                Some(Value::Float(int as f64 + float))
            }
            _ => None,
        };
        Self(native.unwrap_or_else(|| {
            or_unwind(Python::attach(|py| {
                Value::new(&self.0.key().object(py)?.add(other.0.key().object(py)?)?, None)
            }))
        }))
    }
}
