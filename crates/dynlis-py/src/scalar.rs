//! What one Python object means as a value.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString, PyType};

use crate::time::Time;

/// Every integer of this magnitude or less is also a float.
const EXACT_IN_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;

#[derive(Clone, Copy)]
pub enum Scalar {
    Int(i64),
    /// Never NaN.
    Float(f64),
    Time(Time),
    Missing,
    /// An integer beyond `i64`, of Python or NumPy.
    Huge,
    Other,
}

struct Types {
    numpy_ints: Vec<Py<PyType>>,
    numpy_floats: Vec<Py<PyType>>,
    numpy_bool: Py<PyType>,
    numpy_scalar: Py<PyType>,
    decimal: Py<PyType>,
}

fn types(py: Python<'_>) -> PyResult<&Types> {
    static TYPES: PyOnceLock<Types> = PyOnceLock::new();
    TYPES.get_or_try_init(py, || {
        let numpy = py.import("numpy")?;
        let class = |found: Bound<'_, PyAny>| PyResult::Ok(found.cast_into::<PyType>()?.unbind());
        let of_code = |code: char| class(numpy.call_method1("dtype", (code,))?.getattr("type")?);
        Ok(Types {
            numpy_ints: "lqihbLQIHB".chars().map(of_code).collect::<PyResult<_>>()?,
            numpy_floats: "dfe".chars().map(of_code).collect::<PyResult<_>>()?,
            numpy_bool: of_code('?')?,
            numpy_scalar: class(numpy.getattr("generic")?)?,
            decimal: class(py.import("decimal")?.getattr("Decimal")?)?,
        })
    })
}

impl Scalar {
    #[inline]
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if object.is_exact_instance_of::<PyInt>() {
            Ok(object.extract().map_or(Self::Huge, Self::Int))
        } else if let Ok(float) = object.cast_exact::<PyFloat>() {
            Ok(Self::from_float(float.value()))
        } else {
            Self::read_any(object)
        }
    }

    fn read_any(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if object.is_none() {
            return Ok(Self::Missing);
        }
        if object.is_exact_instance_of::<PyString>() {
            return Ok(Self::Other);
        }
        let types = types(object.py())?;
        let is = |class: &Py<PyType>| object.get_type_ptr().cast() == class.as_ptr();
        // NumPy's own comparisons would round a large integer to a float.
        Ok(if types.numpy_ints.iter().any(is) {
            object.extract().map_or(Self::Huge, Self::Int)
        } else if types.numpy_floats.iter().any(is) {
            Self::from_float(object.extract()?)
        } else if object.is_exact_instance_of::<PyBool>() || is(&types.numpy_bool) {
            Self::Int(object.is_truthy()?.into())
        } else if let Some(time) = Time::read(object)? {
            Self::Time(time)
        } else if differs_from_itself(object)? {
            Self::Missing
        } else {
            Self::Other
        })
    }

    #[inline]
    fn from_float(float: f64) -> Self {
        if float.is_nan() { Self::Missing } else { Self::Float(float) }
    }
}

pub fn exact_float(int: i64) -> Option<f64> {
    (int.unsigned_abs() <= EXACT_IN_FLOAT).then_some(int as f64)
}

/// Python's own `int` for any integer.
pub fn plain_int<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    object.py().get_type::<PyInt>().call1((object,))
}

pub fn is_decimal(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(object.get_type_ptr().cast() == types(object.py())?.decimal.as_ptr())
}

/// Whether `object` is a `float32` or a `float16`, which has fewer digits than its value as a float.
pub fn is_narrow_float(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    let narrow = &types(object.py())?.numpy_floats[1..];
    Ok(narrow.iter().any(|class| object.get_type_ptr().cast() == class.as_ptr()))
}

fn differs_from_itself(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    let answer = object.rich_compare(object, pyo3::basic::CompareOp::Ne)?;
    // `pandas.NA` and `numpy.ma.masked` answer every comparison with themselves.
    Ok(answer.is(object) || answer.is_truthy()?)
}

/// Whether `object` is a missing value. Only scalars are compared with themselves: what a key
/// function takes may be a row or an array, for which that is slow or means something else.
pub fn marks_a_gap(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_none() {
        return Ok(true);
    }
    if object.is_exact_instance_of::<PyString>() || object.is_exact_instance_of::<PyInt>() {
        return Ok(false);
    }
    let class = object.get_type();
    let is_numpy_scalar = class.is_subclass(types(object.py())?.numpy_scalar.bind(object.py()))?;
    if object.is_instance_of::<PyFloat>() || is_numpy_scalar && object.len().is_err() {
        return object.ne(object);
    }
    let name = class.name()?;
    let is_scalar = ["NAType", "NaTType", "MaskedConstant", "Decimal"].iter().any(|it| name == *it);
    Ok(is_scalar && differs_from_itself(object)?)
}
