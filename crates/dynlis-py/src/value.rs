//! A Python object as the library compares it.

use std::cmp::Ordering;
use std::ops::Add;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::boundary::or_unwind;
use crate::decimal::Digits;
use crate::scalar::{Scalar, is_decimal, marks_a_gap, plain_int};
use crate::stamp::Scale;
use crate::time::{Kind, Time};

/// A set of values that all compare with each other in Rust, or else [`Family::Mixed`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Family {
    /// Nothing but gaps.
    #[default]
    Empty,
    Number,
    Text,
    Decimal,
    Time(Kind),
    Mixed,
}

impl Family {
    #[inline]
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Empty, family) | (family, Self::Empty) => family,
            (Self::Time(a), Self::Time(b)) => a.join(b).map_or(Self::Mixed, Self::Time),
            _ => Self::Mixed,
        }
    }
}

/// Numbers, times, strings and decimals are compared in Rust, with no call into Python.
pub enum Value {
    Int(i64),
    Float(f64),
    Missing(Py<PyAny>),
    Stamp(Scale, i64),
    Time(Box<(Py<PyAny>, Time)>),
    /// With its first bytes, which settle most comparisons without a cache miss.
    Text(u32, Box<(Py<PyAny>, Box<str>)>),
    /// With bytes that sort as decimals do.
    Decimal(Box<(Py<PyAny>, Vec<u8>)>),
    /// Compared by Python's `<`.
    Object(Py<PyAny>),
    /// An object, and the value that is compared in its place.
    Keyed(Box<(Py<PyAny>, Value)>),
}

impl Value {
    /// Reads `object`, to be compared by `key(object)` if there is a key function. That function
    /// never sees a missing value.
    #[inline]
    pub fn new(object: &Bound<'_, PyAny>, key: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        if key.is_none()
            && object.is_exact_instance_of::<PyInt>()
            && let Ok(int) = object.extract()
        {
            return Ok(Self::Int(int));
        }
        Self::read_any(object, key)
    }

    fn read_any(object: &Bound<'_, PyAny>, key: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let owned = || object.clone().unbind();
        let keyed = |key| Self::Keyed(Box::new((owned(), key)));
        if let Some(key) = key {
            if marks_a_gap(object)? {
                return Ok(Self::Missing(owned()));
            }
            return Ok(keyed(Self::new(&key.call1((object,))?, None)?));
        }
        if let Some((scale, ticks)) = Scale::of_scalar(object)? {
            return Ok(Self::Stamp(scale, ticks));
        }
        Ok(match Scalar::read(object)? {
            Scalar::Float(float) if object.is_exact_instance_of::<PyFloat>() => Self::Float(float),
            Scalar::Int(int) => keyed(Self::Int(int)),
            Scalar::Float(float) => keyed(Self::Float(float)),
            Scalar::Time(time) => Self::Time(Box::new((owned(), time))),
            // A list finds a NaN by its identity, so that is kept.
            Scalar::Missing => Self::Missing(owned()),
            Scalar::Huge => keyed(Self::Object(plain_int(object)?.unbind())),
            Scalar::Other if is_decimal(object)? => {
                let (text, mut bytes) = (object.str()?, Vec::new());
                let is_read = Digits::parse(&text.to_cow()?).map(|it| it.write_key(&mut bytes));
                is_read.map_or_else(
                    || Self::Missing(owned()),
                    |()| Self::Decimal(Box::new((owned(), bytes))),
                )
            }
            Scalar::Other => match object.cast_exact::<PyString>().map(|text| text.to_cow()) {
                Ok(Ok(text)) => Self::Text(head(&text), Box::new((owned(), text.into()))),
                _ => Self::Object(owned()),
            },
        })
    }

    /// The object that this was read from, unless that can be made again.
    #[inline]
    pub fn held(&self) -> Option<&Py<PyAny>> {
        match self {
            Self::Int(_) | Self::Float(_) | Self::Stamp(..) => None,
            Self::Missing(object) | Self::Object(object) => Some(object),
            Self::Time(pair) => Some(&pair.0),
            Self::Text(_, pair) => Some(&pair.0),
            Self::Decimal(pair) => Some(&pair.0),
            Self::Keyed(pair) => Some(&pair.0),
        }
    }

    /// The object that this was read from, or an equal one of the same type.
    pub fn object<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Int(int) => int.into_bound_py_any(py),
            Self::Float(float) => float.into_bound_py_any(py),
            Self::Stamp(scale, ticks) => scale.object(py, *ticks),
            _ => self.held().into_bound_py_any(py),
        }
    }

    /// The value that is compared. It is never [`Value::Keyed`].
    #[inline]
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

    #[inline]
    pub fn family(&self) -> Family {
        match self.key() {
            Self::Int(_) | Self::Float(_) => Family::Number,
            Self::Missing(_) => Family::Empty,
            Self::Stamp(scale, _) => Family::Time(scale.kind),
            Self::Time(pair) => Family::Time(pair.1.kind),
            Self::Text(..) => Family::Text,
            Self::Decimal(_) => Family::Decimal,
            Self::Object(_) | Self::Keyed(_) => Family::Mixed,
        }
    }

    pub fn time(&self) -> Option<Time> {
        match self {
            Self::Stamp(scale, ticks) => Some(scale.time(*ticks)),
            Self::Time(pair) => Some(pair.1),
            _ => None,
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.held())?;
        if let Self::Keyed(pair) = self { pair.1.traverse(visit) } else { Ok(()) }
    }

    /// Compares what Rust can: a gap with anything, and two of one [`Family`].
    #[inline]
    fn compare_natively(&self, other: &Self) -> Option<Option<Ordering>> {
        Some(match (self.key(), other.key()) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (&Self::Int(a), &Self::Float(b)) => compare_exactly(a, b),
            (&Self::Float(a), &Self::Int(b)) => compare_exactly(b, a).map(Ordering::reverse),
            (Self::Stamp(s, a), Self::Stamp(t, b)) if s == t => Some(a.cmp(b)),
            (Self::Text(s, a), Self::Text(t, b)) => Some(s.cmp(t).then_with(|| a.1.cmp(&b.1))),
            (Self::Decimal(a), Self::Decimal(b)) => Some(a.1.cmp(&b.1)),
            (a, b) if a.is_missing() || b.is_missing() => None,
            (Self::Object(a), Self::Object(b)) if a.is(b) => Some(Ordering::Equal),
            (a, b) => Some(a.time()?.compare(&b.time()?)?),
        })
    }

    /// Out of line, so that a search among plain numbers stays a tight loop.
    #[inline(never)]
    fn compare_slowly(&self, other: &Self) -> Option<Ordering> {
        self.compare_natively(other).unwrap_or_else(|| {
            Some(match self.less_in_python(other) {
                true => Ordering::Less,
                false if other.less_in_python(self) => Ordering::Greater,
                false => Ordering::Equal,
            })
        })
    }

    #[inline(never)]
    fn precedes_slowly(&self, other: &Self, or_equals: bool) -> bool {
        match self.compare_natively(other) {
            Some(ordering) => ordering.is_some_and(|it| it.is_lt() || or_equals && it.is_eq()),
            None if or_equals => !other.less_in_python(self),
            None => self.less_in_python(other),
        }
    }

    /// As in `sorted`, `<` is the only operator that objects need.
    fn less_in_python(&self, other: &Self) -> bool {
        or_unwind(Python::attach(|py| match (self.key(), other.key()) {
            (Self::Object(a), Self::Object(b)) => a.bind(py).lt(b),
            (a, b) => a.object(py)?.lt(b.object(py)?),
        }))
    }
}

/// The `Stamps` of the Python side: a column of times, whose objects are not made.
#[derive(FromPyObject)]
struct Stamps<'py> {
    ticks: PyReadonlyArray1<'py, i64>,
    gaps: PyReadonlyArray1<'py, bool>,
    gap: Bound<'py, PyAny>,
    kind: String,
    unit: String,
    maker: Option<u16>,
}

/// Reads a list, or else [`Stamps`], which come with no key function.
pub fn read_values(
    items: &Bound<'_, PyAny>,
    key: Option<&Bound<'_, PyAny>>,
) -> PyResult<Vec<Value>> {
    if let Ok(list) = items.cast::<PyList>() {
        let mut values = Vec::with_capacity(list.len());
        for item in list {
            values.push(Value::new(&item, key)?);
        }
        return Ok(values);
    }
    let Stamps { ticks, gaps, gap, kind, unit, maker } = items.extract()?;
    let scale = Scale::new(&kind, &unit, maker)?;
    let value = |(&ticks, &is_gap): (&i64, &bool)| match is_gap {
        true => Value::Missing(gap.clone().unbind()),
        false => Value::Stamp(scale, ticks),
    };
    Ok(ticks.as_slice()?.iter().zip(gaps.as_slice()?).map(value).collect())
}

pub fn list_of<'a, 'py>(
    py: Python<'py>,
    values: impl Iterator<Item = &'a Value>,
) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, values.map(|value| value.object(py)).collect::<PyResult<Vec<_>>>()?)
}

fn head(text: &str) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0)))
}

fn compare_exactly(int: i64, float: f64) -> Option<Ordering> {
    // Rounding keeps order, so only a tie needs a second look, and then the float is whole.
    Some((int as f64).partial_cmp(&float)?.then_with(|| i128::from(int).cmp(&(float as i128))))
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
            (Self::Stamp(s, a), Self::Stamp(t, b)) if s == t => Some(a.cmp(b)),
            _ => self.compare_slowly(other),
        }
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a < b,
            (Self::Float(a), Self::Float(b)) => a < b,
            _ => self.precedes_slowly(other, false),
        }
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a <= b,
            (Self::Float(a), Self::Float(b)) => a <= b,
            _ => self.precedes_slowly(other, true),
        }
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
            Value::Missing(_) => Value::Float(f64::NAN),
            other => {
                Value::Object(or_unwind(Python::attach(|py| other.object(py).map(Bound::unbind))))
            }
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
