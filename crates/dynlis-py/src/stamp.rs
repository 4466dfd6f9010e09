//! Times held as counts of ticks, whose Python objects are made only when they are asked for.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::datetime64;
use crate::time::{Kind, Time, UNITS};

/// One for each type of column that has been met. They live as long as the process.
static MAKERS: Mutex<Vec<Py<PyAny>>> = Mutex::new(Vec::new());
/// Stands for NumPy's own scalars.
const NUMPY: u16 = u16::MAX;

/// What a count of ticks means. It is small enough to sit beside the count in a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scale {
    pub kind: Kind,
    /// A position in [`UNITS`].
    unit: u8,
    /// A position in [`MAKERS`], or [`NUMPY`].
    maker: u16,
}

impl Scale {
    pub fn new(kind: &str, unit: &str, maker: Option<u16>) -> PyResult<Self> {
        let unit = UNITS.iter().position(|known| known.name == unit);
        let unit = unit.ok_or_else(|| PyValueError::new_err("unknown unit of time"))? as u8;
        Ok(Self { kind: Kind::from_name(kind), unit, maker: maker.unwrap_or(NUMPY) })
    }

    /// The scale and ticks of a NumPy scalar that can be made again from them.
    #[inline]
    pub fn of_scalar(object: &Bound<'_, PyAny>) -> PyResult<Option<(Self, i64)>> {
        let fields = datetime64::fields(object)?;
        Ok(fields.filter(|it| it.multiple == 1 && it.ticks != i64::MIN).and_then(|fields| {
            let unit = UNITS.iter().position(|known| known.code == fields.unit)? as u8;
            let kind = if fields.is_duration { Kind::Duration } else { Kind::Bare };
            Some((Self { kind, unit, maker: NUMPY }, fields.ticks))
        }))
    }

    pub fn time(self, ticks: i64) -> Time {
        Time { kind: self.kind, nanos: i128::from(ticks) * UNITS[usize::from(self.unit)].nanos }
    }

    pub fn object(self, py: Python<'_>, ticks: i64) -> PyResult<Bound<'_, PyAny>> {
        if self.maker == NUMPY {
            let class = datetime64::class(py, self.kind == Kind::Duration)?;
            return class.call1((ticks, UNITS[usize::from(self.unit)].name));
        }
        let makers = MAKERS.lock().unwrap_or_else(PoisonError::into_inner);
        let maker = makers.get(usize::from(self.maker)).map(|maker| maker.bind(py).clone());
        drop(makers);
        maker.ok_or_else(|| PyValueError::new_err("unknown type of time"))?.call1((ticks,))
    }
}

/// Keeps a function from ticks to objects, and gives its number unless there is no more room.
#[pyfunction]
pub fn register_maker(maker: Py<PyAny>) -> Option<u16> {
    let mut makers = MAKERS.lock().unwrap_or_else(PoisonError::into_inner);
    let number = u16::try_from(makers.len()).ok().filter(|&number| number != NUMPY)?;
    makers.push(maker);
    Some(number)
}
