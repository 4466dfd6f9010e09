//! Single times of Python, NumPy and pandas, as nanoseconds.

use std::cmp::Ordering;
use std::ffi::c_int;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

use crate::datetime64;

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;
/// `date(1970, 1, 1).toordinal()`.
const EPOCH_DAY: i128 = 719_163;

/// A unit of NumPy's that is a whole and fixed number of nanoseconds.
pub struct Unit {
    pub name: &'static str,
    /// Its `NPY_DATETIMEUNIT`.
    pub code: c_int,
    pub nanos: i128,
}

pub static UNITS: [Unit; 8] = [
    Unit { name: "ns", code: 10, nanos: 1 },
    Unit { name: "us", code: 9, nanos: 1000 },
    Unit { name: "ms", code: 8, nanos: 1_000_000 },
    Unit { name: "s", code: 7, nanos: SECOND },
    Unit { name: "m", code: 6, nanos: 60 * SECOND },
    Unit { name: "h", code: 5, nanos: 3600 * SECOND },
    Unit { name: "D", code: 4, nanos: DAY },
    Unit { name: "W", code: 2, nanos: 7 * DAY },
];
/// The codes of years and months.
const CALENDAR_UNITS: [c_int; 2] = [0, 1];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Date,
    Naive,
    Zoned,
    /// A `datetime64`, which stands for any of the three above; beside a zone, in UTC.
    Bare,
    Duration,
    Clock,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::Naive => "naive",
            Self::Zoned => "zoned",
            Self::Bare => "bare",
            Self::Duration => "duration",
            Self::Clock => "clock",
        }
    }

    pub fn from_name(name: &str) -> Self {
        let kinds = [Self::Date, Self::Naive, Self::Zoned, Self::Duration, Self::Clock];
        kinds.into_iter().find(|kind| kind.name() == name).unwrap_or(Self::Bare)
    }

    /// The kind of a column that holds both, if they compare.
    pub fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Bare, kind @ (Self::Date | Self::Naive | Self::Zoned))
            | (kind @ (Self::Date | Self::Naive | Self::Zoned), Self::Bare) => Some(kind),
            _ => (self == other).then_some(self),
        }
    }
}

/// Nanoseconds since 1970 or since midnight, or those of a duration.
#[derive(Clone, Copy)]
pub struct Time {
    pub kind: Kind,
    pub nanos: i128,
}

struct TimeTypes {
    datetime: Py<PyType>,
    date: Py<PyType>,
    timedelta: Py<PyType>,
    time: Py<PyType>,
    naive_epoch: Py<PyAny>,
    zoned_epoch: Py<PyAny>,
}

fn types(py: Python<'_>) -> PyResult<&TimeTypes> {
    static TYPES: PyOnceLock<TimeTypes> = PyOnceLock::new();
    TYPES.get_or_try_init(py, || {
        let python = py.import("datetime")?;
        let class = |module: &Bound<'_, PyModule>, name| -> PyResult<_> {
            Ok(module.getattr(name)?.cast_into::<PyType>()?.unbind())
        };
        let utc = python.getattr("timezone")?.getattr("utc")?;
        Ok(TimeTypes {
            datetime: class(&python, "datetime")?,
            date: class(&python, "date")?,
            timedelta: class(&python, "timedelta")?,
            time: class(&python, "time")?,
            naive_epoch: python.call_method1("datetime", (1970, 1, 1))?.unbind(),
            zoned_epoch: python.call_method1("datetime", (1970, 1, 1, 0, 0, 0, 0, utc))?.unbind(),
        })
    })
}

impl Time {
    /// `None` for NaT, for other objects, and for subclasses that may have an order of their own.
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if let Some(fields) = datetime64::fields(object)? {
            let kind = if fields.is_duration { Kind::Duration } else { Kind::Bare };
            return Ok(numpy_nanos(object)?.map(|nanos| Self { kind, nanos }));
        }
        let (py, class) = (object.py(), object.get_type());
        let types = types(py)?;
        let is_a = |base: &Py<PyType>| class.is_subclass(base.bind(py));
        let field = |name| object.getattr(name)?.extract::<i64>().map(i128::from);
        let is_zoned = || -> PyResult<bool> {
            Ok(!object.getattr(intern!(py, "tzinfo"))?.is_none()
                && !object.call_method0(intern!(py, "utcoffset"))?.is_none())
        };
        // The times of pandas, and ours with nanoseconds, give their whole value as `asm8`.
        let precise = || match object.getattr_opt(intern!(py, "asm8"))? {
            Some(scalar) => numpy_nanos(&scalar),
            None => Ok(None),
        };
        let (kind, nanos) = if class.is(&types.datetime) {
            // Within one zone Python compares wall clocks, which run backwards once a year.
            let (kind, epoch) = match is_zoned()? {
                true => (Kind::Zoned, &types.zoned_epoch),
                false => (Kind::Naive, &types.naive_epoch),
            };
            (kind, Some(duration_nanos(&object.sub(epoch)?)?))
        } else if class.is(&types.date) {
            let day: i64 = object.call_method0(intern!(py, "toordinal"))?.extract()?;
            (Kind::Date, Some((i128::from(day) - EPOCH_DAY) * DAY))
        } else if class.is(&types.timedelta) {
            (Kind::Duration, Some(duration_nanos(object)?))
        } else if class.is(&types.time) && !is_zoned()? {
            let minutes = field(intern!(py, "hour"))? * 60 + field(intern!(py, "minute"))?;
            let seconds = minutes * 60 + field(intern!(py, "second"))?;
            (Kind::Clock, Some(seconds * SECOND + field(intern!(py, "microsecond"))? * 1000))
        } else if is_a(&types.datetime)? {
            (if is_zoned()? { Kind::Zoned } else { Kind::Naive }, precise()?)
        } else if is_a(&types.timedelta)? {
            (Kind::Duration, precise()?)
        } else if is_a(&types.time)? {
            (Kind::Clock, precise()?)
        } else {
            return Ok(None);
        };
        Ok(nanos.map(|nanos| Self { kind, nanos }))
    }

    /// `None` if the two are of kinds that do not compare.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        self.kind.join(other.kind).map(|_| self.nanos.cmp(&other.nanos))
    }
}

fn duration_nanos(duration: &Bound<'_, PyAny>) -> PyResult<i128> {
    let py = duration.py();
    let field = |name| duration.getattr(name)?.extract::<i64>().map(i128::from);
    Ok(field(intern!(py, "days"))? * DAY
        + field(intern!(py, "seconds"))? * SECOND
        + field(intern!(py, "microseconds"))? * 1000)
}

/// `None` for NaT, and for units that are no whole number of nanoseconds.
fn numpy_nanos(scalar: &Bound<'_, PyAny>) -> PyResult<Option<i128>> {
    let Some(fields) = datetime64::fields(scalar)?.filter(|it| it.ticks != i64::MIN) else {
        return Ok(None);
    };
    if !fields.is_duration && CALENDAR_UNITS.contains(&fields.unit) {
        return numpy_nanos(&scalar.call_method1("astype", ("M8[D]",))?);
    }
    let unit = UNITS.iter().find(|unit| unit.code == fields.unit);
    Ok(unit.and_then(|unit| {
        (i128::from(fields.ticks) * unit.nanos).checked_mul(fields.multiple.into())
    }))
}
