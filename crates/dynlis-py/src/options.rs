//! The keyword arguments of `DynamicLis`, which are a dict on the Python side.

use dynlis::Builder;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::boundary::parse;

#[derive(IntoPyObject)]
pub struct Options {
    order: String,
    engine: String,
    epsilon: Option<f64>,
    seed: Option<u64>,
    failure_probability: f64,
    key: Option<Py<PyAny>>,
}

impl Options {
    pub fn new(builder: Builder, key: Option<Py<PyAny>>) -> Self {
        Self {
            order: builder.get_order().to_string(),
            engine: builder.get_engine().to_string(),
            epsilon: builder.get_epsilon(),
            seed: builder.get_seed(),
            failure_probability: builder.get_failure_probability(),
            key,
        }
    }
}

/// The builder and the key function.
pub fn read_options(options: &Bound<'_, PyDict>) -> PyResult<(Builder, Option<Py<PyAny>>)> {
    let get = |name| options.as_any().get_item(name);
    let given = |name| get(name).map(|value| (!value.is_none()).then_some(value));
    let fraction = |name| {
        let refuse =
            |value| PyTypeError::new_err(format!("{name} must be a number, not {value:?}"));
        given(name)?.map(|value| value.extract::<f64>().map_err(|_| refuse(value))).transpose()
    };
    let mut builder = Builder::new().order(parse(&get("order")?)?).engine(parse(&get("engine")?)?);
    if let Some(epsilon) = fraction("epsilon")? {
        builder = builder.epsilon(epsilon);
    }
    if let Some(chance) = fraction("failure_probability")? {
        builder = builder.failure_probability(chance);
    }
    if let Some(seed) = given("seed")? {
        builder = builder.seed(seed.extract().map_err(|_| {
            let cause = format!("seed must be an integer from 0 to 2**64 - 1, not {seed:?}");
            match seed.hasattr("__index__") {
                Ok(true) => PyValueError::new_err(cause),
                _ => PyTypeError::new_err(cause),
            }
        })?);
    }
    Ok((builder, given("key")?.map(Bound::unbind)))
}
