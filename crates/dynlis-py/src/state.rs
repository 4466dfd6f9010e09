//! What a `DynamicLis` holds, and when its work needs the GIL.

use dynlis::{Builder, DynamicLis, Engine};
use pyo3::prelude::*;

use crate::boundary::{LONG, raise, run};
use crate::edit::{Edit, Removed};
use crate::value::{Family, Value, read_values};

/// An edit takes about as long as reading this many items.
const ITEMS_PER_EDIT: usize = 64;

/// While all values are of one [`Family`], no comparison can fail, and the library may put them
/// off as it likes. Other sequences stay on the plane, where each fails in the edit that caused it.
#[derive(Default)]
pub struct State {
    pub seq: DynamicLis<Value>,
    pub key: Option<Py<PyAny>>,
    /// Of all values read since the sequence was last empty.
    family: Family,
    is_on_plane: bool,
    /// Whether any value read so far refers to a Python object.
    pub holds_objects: bool,
    /// Items edited since the last question, which may have to catch up with them.
    pub backlog: usize,
}

impl State {
    pub fn new(
        items: &Bound<'_, PyAny>,
        builder: Builder,
        key: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut state = Self { key, ..Self::default() };
        let values = state.read_all(items)?;
        state.backlog = values.len();
        let release = values.len() >= LONG && !state.needs_gil();
        run(items.py(), release, || state.build(builder, values))?;
        Ok(state)
    }

    fn build(&mut self, builder: Builder, values: Vec<Value>) -> PyResult<()> {
        self.is_on_plane = self.needs_gil();
        let seq =
            if self.is_on_plane { builder.build_on_plane(values) } else { builder.build(values) };
        self.seq = seq.map_err(raise)?;
        Ok(())
    }

    /// Whether a comparison may call Python.
    #[inline]
    pub fn needs_gil(&self) -> bool {
        self.family == Family::Mixed
    }

    /// Whether `value` compares with all items in Rust.
    pub fn is_akin(&self, value: &Value) -> bool {
        self.family.join(value.family()) != Family::Mixed
    }

    /// Reads a value that will not join the sequence.
    #[inline]
    pub fn peek(&self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        Value::new(object, self.key.as_ref().map(|key| key.bind(object.py())))
    }

    #[inline]
    pub fn read(&mut self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        self.peek(object).inspect(|value| self.admit(value))
    }

    pub fn read_all(&mut self, items: &Bound<'_, PyAny>) -> PyResult<Vec<Value>> {
        let values = read_values(items, self.key.as_ref().map(|key| key.bind(items.py())))?;
        values.iter().for_each(|value| self.admit(value));
        Ok(values)
    }

    #[inline]
    fn admit(&mut self, value: &Value) {
        self.holds_objects |= value.held().is_some();
        self.family = self.family.join(value.family());
    }

    /// Comes before the values of an edit are read.
    #[inline]
    pub fn begin(&mut self) {
        if self.seq.is_empty() {
            self.family = Family::Empty;
        }
    }

    /// Comes after the values of an edit are read, and before they join.
    #[inline]
    pub fn settle(&mut self) -> PyResult<()> {
        if self.is_on_plane == self.needs_gil() { Ok(()) } else { self.change_form() }
    }

    /// The items so far are of one family, so no comparison can fail and lose them.
    #[cold]
    fn change_form(&mut self) -> PyResult<()> {
        let builder = self.seq.options();
        if builder.get_engine() != Engine::Auto {
            self.is_on_plane = self.needs_gil();
            return Ok(());
        }
        let values = self.seq.remove_range(..);
        self.build(builder, values)
    }

    /// Whether this many edits, and the engine's updates for them, are worth releasing the GIL.
    #[inline]
    pub fn is_long(&self, edits: usize) -> bool {
        let engine = self.seq.options().get_engine();
        let is_quick = matches!(engine, Engine::Auto | Engine::Levels | Engine::Certified);
        edits * ITEMS_PER_EDIT >= LONG || !is_quick && edits > 0 && self.seq.len() >= LONG
    }

    #[inline]
    pub fn apply(&mut self, py: Python<'_>, edit: Edit, removed: &mut Removed) -> PyResult<()> {
        self.settle()?;
        let (leaving, arriving) = edit.traffic();
        self.backlog += leaving + arriving;
        let release = self.is_long(leaving + arriving) && !self.needs_gil();
        run(py, release, || edit.apply(&mut self.seq, removed))
    }

    /// [`apply`](Self::apply) for an append, without the detours that a stream would feel.
    #[inline]
    pub fn push(&mut self, object: &Bound<'_, PyAny>) -> PyResult<()> {
        self.begin();
        let value = self.read(object)?;
        self.settle()?;
        self.backlog += 1;
        let (release, len) = (self.is_long(1) && !self.needs_gil(), self.seq.len());
        run(object.py(), release, || self.seq.try_insert(len, value).map_err(raise))
    }

    /// Asks a question that calls no Python comparison and reads about `items` values.
    #[inline]
    pub fn ask<R: Send>(
        &mut self,
        py: Python<'_>,
        items: usize,
        question: impl FnOnce(&DynamicLis<Value>) -> R + Send,
    ) -> PyResult<R> {
        let backlog = std::mem::take(&mut self.backlog);
        run(py, items >= LONG || self.is_long(backlog), || Ok(question(&self.seq)))
    }
}
