//! The keyword arguments of `DynamicLis`.

use dynlis::Builder;
use pyo3::prelude::*;

use crate::boundary::parse;

/// A dict on the Python side.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    order: String,
    engine: String,
    epsilon: Option<f64>,
    seed: Option<u64>,
    failure_probability: Option<f64>,
    pub key: Option<Py<PyAny>>,
}

impl Options {
    pub fn new(builder: Builder, key: Option<Py<PyAny>>) -> Self {
        Self {
            order: builder.get_order().to_string(),
            engine: builder.get_engine().to_string(),
            epsilon: builder.get_epsilon(),
            seed: builder.get_seed(),
            failure_probability: Some(builder.get_failure_probability()),
            key,
        }
    }

    pub fn builder(&self) -> PyResult<Builder> {
        let builder = Builder::new().order(parse(&self.order)?).engine(parse(&self.engine)?);
        let builder = self.epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        let builder = self.seed.map_or(builder, |seed| builder.seed(seed));
        Ok(self.failure_probability.map_or(builder, |chance| builder.failure_probability(chance)))
    }
}
