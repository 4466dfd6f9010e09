//! The fields of NumPy's `datetime64` and `timedelta64` scalars.
//!
//! Asking Python for them takes a microsecond, many times the cost of an append. The tests hold
//! scalars of every unit against arrays, which are read with no `unsafe`.

#![allow(unsafe_code)]

use std::ffi::c_int;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

/// `PyDatetimeScalarObject` and `PyTimedeltaScalarObject` of NumPy's `arrayscalars.h`.
#[repr(C)]
struct ScalarObject {
    head: pyo3::ffi::PyObject,
    ticks: i64,
    unit: c_int,
    multiple: c_int,
}

pub struct Fields {
    pub is_duration: bool,
    /// [`i64::MIN`] for NaT.
    pub ticks: i64,
    /// An `NPY_DATETIMEUNIT`.
    pub unit: c_int,
    /// The units in a tick.
    pub multiple: c_int,
}

pub fn class(py: Python<'_>, is_duration: bool) -> PyResult<&Bound<'_, PyType>> {
    static CLASSES: [PyOnceLock<Py<PyType>>; 2] = [PyOnceLock::new(), PyOnceLock::new()];
    let at = usize::from(is_duration);
    CLASSES[at].import(py, "numpy", ["datetime64", "timedelta64"][at])
}

/// `None` for any other object.
#[inline]
pub fn fields(object: &Bound<'_, PyAny>) -> PyResult<Option<Fields>> {
    for is_duration in [false, true] {
        if object.get_type_ptr() == class(object.py(), is_duration)?.as_type_ptr() {
            // SAFETY: the object is alive and of exactly this type, whose layout is part of the
            // C interface of NumPy 1 and 2. These fields never change.
            let (ticks, unit, multiple) = unsafe {
                let scalar = object.as_ptr().cast::<ScalarObject>();
                ((*scalar).ticks, (*scalar).unit, (*scalar).multiple)
            };
            return Ok(Some(Fields { is_duration, ticks, unit, multiple }));
        }
    }
    Ok(None)
}
