//! Columns as exact decimal numbers, for the jobs that do arithmetic. Times count in seconds.

use std::cmp::Ordering;

use dynlis::Quantity;
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::decimal::Digits;
use crate::scalar::{Scalar, is_decimal, is_narrow_float};
use crate::time::Kind;

/// As [`Quantity::to_decimal`] gives it.
#[derive(Clone, Copy)]
pub struct Number(Option<(i128, i32)>);

impl Quantity for Number {
    #[inline]
    fn to_decimal(&self) -> Option<(i128, i32)> {
        self.0
    }
}

impl Number {
    pub fn is_missing(self) -> bool {
        self.0.is_none()
    }

    pub fn is_positive(self) -> bool {
        self.0.is_some_and(|(mantissa, _)| mantissa > 0)
    }

    /// The number of units of a power of ten that is no higher than its own, if that fits.
    fn units(self, power: i32) -> Option<i128> {
        match self.0? {
            (0, _) => Some(0),
            (mantissa, own) => mantissa.checked_mul(10i128.checked_pow(own.abs_diff(power))?),
        }
    }

    /// Whether the step from this number up to `later` is less than `span`.
    pub fn is_within(self, later: Self, span: Self) -> bool {
        let numbers = [self, later, span];
        let power = numbers.iter().filter_map(|number| Some(number.0?.1)).min().unwrap_or(0);
        let exactly =
            || Some(later.units(power)?.checked_sub(self.units(power)?)? < span.units(power)?);
        // Only magnitudes some twenty digits apart have no common unit.
        exactly().unwrap_or_else(|| {
            let float = |(mantissa, power)| mantissa as f64 * 10f64.powi(power);
            let [from, to, span] = numbers.map(|number| number.0.map_or(f64::NAN, float));
            from == to || to - from < span
        })
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.0?, other.0?);
        let power = a.1.min(b.1);
        // The one that does not fit the other's unit is the further from zero.
        Some(match (self.units(power), other.units(power)) {
            (Some(a), Some(b)) => a.cmp(&b),
            (None, _) => a.0.cmp(&0),
            (_, None) => 0.cmp(&b.0),
        })
    }
}

#[pyclass(frozen, module = "dynlis._native")]
pub struct Measures {
    pub numbers: Vec<Number>,
    /// "number" or a kind of time. `None` if every item of a list is missing.
    #[pyo3(get)]
    kind: Option<String>,
}

#[pymethods]
impl Measures {
    /// Each of `units` counts `multiple` times ten to `power`.
    #[staticmethod]
    fn of_ints(
        units: PyReadonlyArray1<i64>,
        gaps: PyReadonlyArray1<bool>,
        multiple: i64,
        power: i32,
        kind: String,
    ) -> PyResult<Self> {
        let number = |(&units, &gap): (&i64, &bool)| {
            Number((!gap).then_some((i128::from(units) * i128::from(multiple), power)))
        };
        let numbers = units.as_slice()?.iter().zip(gaps.as_slice()?).map(number).collect();
        Ok(Self { numbers, kind: Some(kind) })
    }

    /// Takes either width, since a float stands for its shortest decimal.
    #[staticmethod]
    fn of_floats(floats: &Bound<'_, PyAny>) -> PyResult<Self> {
        fn numbers(floats: &[impl Quantity]) -> Vec<Number> {
            floats.iter().map(|float| Number(float.to_decimal())).collect()
        }
        let numbers = match floats.extract::<PyReadonlyArray1<f32>>() {
            Ok(narrow) => numbers(narrow.as_slice()?),
            Err(_) => numbers(floats.extract::<PyReadonlyArray1<f64>>()?.as_slice()?),
        };
        Ok(Self { numbers, kind: Some("number".into()) })
    }

    /// `name` is that of the argument, for messages.
    #[staticmethod]
    fn of_items(items: &Bound<'_, PyList>, name: &str) -> PyResult<Self> {
        let (mut numbers, mut time, mut has_numbers) = (Vec::new(), None::<Kind>, false);
        let mixed = || PyTypeError::new_err(format!("{name}: the items are of different kinds"));
        for item in items {
            let scalar = Scalar::read(&item)?;
            has_numbers |= !matches!(scalar, Scalar::Missing | Scalar::Time(_));
            numbers.push(Number(match scalar {
                Scalar::Missing => None,
                Scalar::Int(int) => int.to_decimal(),
                Scalar::Float(float) if float.is_infinite() || !is_narrow_float(&item)? => {
                    float.to_decimal()
                }
                Scalar::Time(read) => {
                    time = Some(time.unwrap_or(read.kind).join(read.kind).ok_or_else(mixed)?);
                    Some((read.nanos, -9))
                }
                Scalar::Other if !is_decimal(&item)? => {
                    return Err(PyTypeError::new_err(format!(
                        "{name}: expected an integer, float, decimal or time, not {}",
                        item.get_type().name()?
                    )));
                }
                _ => Some(printed(&item, name)?),
            }));
        }
        if has_numbers && time.is_some() {
            return Err(mixed());
        }
        let kind = time.map(Kind::name).or(has_numbers.then_some("number"));
        Ok(Self { numbers, kind: kind.map(String::from) })
    }
}

fn printed(number: &Bound<'_, PyAny>, name: &str) -> PyResult<(i128, i32)> {
    let text = number.str()?;
    Digits::parse(&text.to_cow()?).and_then(|digits| digits.exact()).ok_or_else(|| {
        PyOverflowError::new_err(format!("{name}: {text} has more than 38 significant digits"))
    })
}
