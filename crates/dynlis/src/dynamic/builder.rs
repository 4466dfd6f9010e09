//! The options of a [`DynamicLis`], and the engine that they select.

use std::fmt;
use std::str::FromStr;

use super::DynamicLis;
use crate::engine::{self, LisEngine};
use crate::error::Error;
use crate::error::{check_epsilon, check_len};
use crate::form::Store;
use crate::order::Order;
use crate::study::grid::Grid;
use crate::study::grid::paper::{PaperGrid, check_size};
use crate::study::sampled;

/// How a [`DynamicLis`] keeps its answer. The engines differ in speed, not in use.
///
/// # Examples
///
/// ```
/// use dynlis::{Builder, Engine};
///
/// let engine: Engine = "levels".parse()?;
/// assert_eq!(Builder::new().engine(engine).build([2, 1, 3])?.lis_len(), 2);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses the [form](DynamicLis#costs) of the sequence and, on the plane, between levels,
    /// bands, certified baskets and recomputing, all by counted work. Exact.
    #[default]
    Auto,
    /// One O(n log n) pass for each question that follows an edit. Exact.
    Recompute,
    /// The levels of Chen, Chu and Pinsker: the fastest on ordinary data, but O(LIS log n) for an
    /// edit where long chains compete. Exact.
    Levels,
    /// Baskets with a lower and an upper bound that must meet: fast where long chains compete.
    /// Exact.
    Certified,
    /// The n^(4/5) algorithm of Kociumaka and Seddighin. Exact with high probability.
    Sampled,
    /// Their n^(2/3) algorithm, on unit-Monge matrices. Exact with high probability.
    SampledMonge,
    /// Their extended grid packing. Approximate, so it needs an epsilon.
    Grid,
}

const ENGINE_NAMES: [(Engine, &str); 7] = [
    (Engine::Auto, "auto"),
    (Engine::Recompute, "recompute"),
    (Engine::Levels, "levels"),
    (Engine::Certified, "certified"),
    (Engine::Sampled, "sampled"),
    (Engine::SampledMonge, "sampled-monge"),
    (Engine::Grid, "grid"),
];

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = ENGINE_NAMES.iter().find(|entry| entry.0 == *self);
        f.pad(entry.expect("every engine has a name").1)
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let entry = ENGINE_NAMES.iter().find(|entry| entry.1 == name);
        entry.map(|entry| entry.0).ok_or_else(|| Error::UnknownName {
            name: name.to_owned(),
            expected: "auto, recompute, levels, certified, sampled, sampled-monge or grid",
        })
    }
}

/// Chooses the order, the engine and the accuracy of a [`DynamicLis`]. Every method but
/// [`build`](Self::build) takes O(1).
///
/// # Examples
///
/// ```
/// use dynlis::{Builder, Order};
///
/// let seq = Builder::new().order(Order::NonIncreasing).build([3, 3, 4, 1])?;
/// assert_eq!(seq.lis_len(), 3);
/// assert_eq!(seq.options().get_order(), Order::NonIncreasing);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Builder {
    order: Order,
    engine: Engine,
    epsilon: Option<f64>,
    seed: Option<u64>,
    failure_probability: f64,
    paper_parameters: bool,
    /// None in a grid from format version 1, which knew no construction and has no size limit.
    pub(super) depth: Option<usize>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// The defaults: strictly increasing, the automatic engine, exact answers.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().build([2, 1, 3])?.lis_len(), 2);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn new() -> Self {
        Self {
            order: Order::Increasing,
            engine: Engine::Auto,
            epsilon: None,
            seed: None,
            failure_probability: 1.0 / f64::from(1 << 30),
            paper_parameters: false,
            depth: Some(1),
        }
    }

    /// Sets how each item of a subsequence relates to the one before.
    ///
    /// # Examples
    ///
    /// ```
    /// let builder = dynlis::Builder::new().order(dynlis::Order::Decreasing);
    /// assert_eq!(builder.build([3, 2, 1])?.lis_len(), 3);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Sets the engine.
    ///
    /// # Examples
    ///
    /// ```
    /// let builder = dynlis::Builder::new().engine(dynlis::Engine::Certified);
    /// assert_eq!(builder.build([2, 1, 3])?.lis_len(), 2);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Allows any answer from (1 - `epsilon`) times the exact one up to the exact one.
    ///
    /// Under [`Engine::Auto`], each edit with its question then takes O(√(n/ε) log n) work of the
    /// engine at worst. The sequence is a plane from the start, which makes appends slower.
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::Builder::new().epsilon(0.1).build(0..100)?;
    /// assert!((90..=100).contains(&seq.lis_len()));
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// Makes the random choices of the sampled engines repeatable.
    ///
    /// # Examples
    ///
    /// ```
    /// let builder = dynlis::Builder::new().engine(dynlis::Engine::Sampled).seed(7);
    /// assert_eq!(builder.build(0..99)?.stats(), builder.build(0..99)?.stats());
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Bounds the chance that an answer of a sampled engine is too low. The default is 2^-30.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::Builder::new().failure_probability(1.5).build([1]).is_err());
    /// ```
    pub fn failure_probability(self, failure_probability: f64) -> Self {
        Self { failure_probability, ..self }
    }

    /// Gives the sampled engines the paper's own w, s and g in place of the tuned ones, which are
    /// much faster. The number of instances follows from the failure probability either way.
    ///
    /// [`Engine::Grid`] then runs the paper's whole construction, to a [`depth`](Self::depth).
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Builder, Engine};
    ///
    /// let builder = Builder::new().engine(Engine::Sampled).paper_parameters(true);
    /// assert_eq!(builder.build([2, 1, 3])?.lis_len(), 2);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn paper_parameters(self, paper_parameters: bool) -> Self {
        Self { paper_parameters, ..self }
    }

    /// Sets the levels of recursion, from 1 (the default) to 4, of [`Engine::Grid`] under
    /// [`paper_parameters`](Self::paper_parameters). That construction is for study: it holds 2,048
    /// items at depth 1, and 768, 384 and 128 at the others.
    ///
    /// # Examples
    ///
    /// ```
    /// let grid = dynlis::Builder::new().engine(dynlis::Engine::Grid).epsilon(0.1);
    /// let paper = grid.paper_parameters(true).depth(2);
    /// assert_eq!(paper.build([2, 1, 3]).unwrap().lis_len(), 2);
    /// assert!(paper.build(0..1000).is_err());
    /// ```
    pub fn depth(self, depth: usize) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// The order.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().get_order(), dynlis::Order::Increasing);
    /// ```
    pub fn get_order(&self) -> Order {
        self.order
    }

    /// The engine.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().get_engine(), dynlis::Engine::Auto);
    /// ```
    pub fn get_engine(&self) -> Engine {
        self.engine
    }

    /// The epsilon, if one was set.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().epsilon(0.1).get_epsilon(), Some(0.1));
    /// ```
    pub fn get_epsilon(&self) -> Option<f64> {
        self.epsilon
    }

    /// The seed, if one was set.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().seed(7).get_seed(), Some(7));
    /// ```
    pub fn get_seed(&self) -> Option<u64> {
        self.seed
    }

    /// The failure probability.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::Builder::new().get_failure_probability() < 1e-9);
    /// ```
    pub fn get_failure_probability(&self) -> f64 {
        self.failure_probability
    }

    /// Whether the paper's engines use its own parameters.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(!dynlis::Builder::new().get_paper_parameters());
    /// ```
    pub fn get_paper_parameters(&self) -> bool {
        self.paper_parameters
    }

    /// The depth of the paper's grid. It is 0 for one that was stored in format version 1, which
    /// runs as the plain grid engine whatever its parameters.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().get_depth(), 1);
    /// ```
    pub fn get_depth(&self) -> usize {
        self.depth.unwrap_or(0)
    }

    /// Builds a sequence of `values`, in O(n log n).
    ///
    /// # Errors
    ///
    /// If the epsilon or the failure probability lies outside (0, 1), if [`Engine::Grid`] has no
    /// epsilon, or if there are more than [`MAX_LEN`](crate::MAX_LEN) values. The paper's
    /// grid also refuses a [`depth`](Self::depth) or a length at which it cannot run.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Builder::new().build(["b", "a", "c"])?.lis_len(), 2);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn build<T: PartialOrd>(
        &self,
        values: impl IntoIterator<Item = T>,
    ) -> Result<DynamicLis<T>, Error> {
        let engine = self.new_engine()?;
        let values = self.collect(values)?;
        Ok(match engine {
            Some(engine) => self.build_with(values, engine),
            None => DynamicLis { store: Store::adaptive(values, self.order), options: *self },
        })
    }

    /// For the Python package: [`build`](Self::build), but the sequence stays a plane, so only an
    /// edit that brings or moves values ever compares them.
    #[doc(hidden)]
    pub fn build_on_plane<T: PartialOrd>(
        &self,
        values: impl IntoIterator<Item = T>,
    ) -> Result<DynamicLis<T>, Error> {
        let engine = self.new_engine()?.unwrap_or_else(|| Box::<engine::Auto>::default());
        Ok(self.build_with(self.collect(values)?, engine))
    }

    fn collect<T>(&self, values: impl IntoIterator<Item = T>) -> Result<Vec<T>, Error> {
        let values = values.into_iter();
        self.check_len(values.size_hint().0)?;
        let values: Vec<T> = values.collect();
        self.check_len(values.len())?;
        Ok(values)
    }

    /// Refuses a length that a sequence with these options cannot have.
    pub(super) fn check_len(&self, len: usize) -> Result<(), Error> {
        self.paper_depth().map_or_else(|| check_len(len), |depth| check_size(len, depth))
    }

    /// The depth, if these options select the paper's whole grid construction.
    pub(super) fn paper_depth(&self) -> Option<usize> {
        self.depth.filter(|_| self.engine == Engine::Grid && self.paper_parameters)
    }

    pub(crate) fn build_with<T: PartialOrd>(
        &self,
        values: Vec<T>,
        engine: Box<dyn LisEngine>,
    ) -> DynamicLis<T> {
        DynamicLis { store: Store::planar(values, self.order, engine), options: *self }
    }

    fn sampled<C: sampled::Crossing>(&self) -> Box<dyn LisEngine> {
        let preset =
            if self.paper_parameters { sampled::Preset::Paper } else { sampled::Preset::Tuned };
        Box::new(sampled::Sampled::<C>::new(preset, self.seed, self.failure_probability))
    }

    /// An exact engine, which an epsilon lets rest between the answers that need it.
    fn exact<E: LisEngine + Default + 'static>(&self) -> Box<dyn LisEngine> {
        match self.epsilon {
            Some(epsilon) => Box::new(engine::Relaxed::new(E::default(), epsilon)),
            None => Box::new(E::default()),
        }
    }

    /// The engine of the plane, unless the sequence chooses its own form.
    fn new_engine(&self) -> Result<Option<Box<dyn LisEngine>>, Error> {
        let epsilon = self.epsilon.map(check_epsilon).transpose()?;
        if !(self.failure_probability > 0.0 && self.failure_probability < 1.0) {
            return Err(Error::Probability(self.failure_probability));
        }
        Ok(Some(match self.engine {
            Engine::Auto => return Ok(epsilon.map(|it| Box::new(engine::Paced::new(it)) as _)),
            Engine::Recompute => self.exact::<engine::Recompute>(),
            Engine::Levels => self.exact::<engine::Levels>(),
            Engine::Certified => self.exact::<engine::Certified>(),
            Engine::Sampled => self.sampled::<sampled::Table>(),
            Engine::SampledMonge => self.sampled::<sampled::Oracle>(),
            Engine::Grid if self.paper_depth().is_some() => {
                self.check_len(0)?;
                Box::new(PaperGrid::new(epsilon.ok_or(Error::EpsilonNeeded)?, self.get_depth()))
            }
            Engine::Grid => Box::new(Grid::new(epsilon.ok_or(Error::EpsilonNeeded)?)),
        }))
    }
}
