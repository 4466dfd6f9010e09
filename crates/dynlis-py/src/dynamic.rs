//! The native base of `dynlis.DynamicLis`. Its methods are called with no Python frame between.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::{Bound as Limit, Range};

use dynlis::DynamicLis;
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySlice, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::boundary::{LONG, insert_position, item_position, raise, run, span};
use crate::edit::{Edit, Removed};
use crate::options::{Options, read_options};
use crate::state::State;
use crate::turns::Turns;
use crate::value::{Value, list_of};

type ValueRange = (Limit<Value>, Limit<Value>);

#[pyclass(frozen, generic, subclass, sequence, module = "dynlis._native")]
pub struct Sequence(Turns<State>);

impl Sequence {
    #[inline]
    fn edit(
        &self,
        py: Python<'_>,
        plan: impl FnOnce(&mut State) -> PyResult<Edit>,
    ) -> PyResult<()> {
        let mut removed = Removed::new();
        self.0.take(py, |state| {
            state.begin();
            plan(state).and_then(|edit| state.apply(py, edit, &mut removed))
        })
    }

    /// Lists an iterable, before the turn is taken: it may be this very sequence. The subclass
    /// knows arrays and series.
    fn items<'py>(
        slf: &Bound<'py, Self>,
        values: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        slf.call_method1(intern!(slf.py(), "_items"), (values,))
    }

    fn ask_in<R: Send>(
        &self,
        py: Python<'_>,
        (start, stop): (isize, Option<isize>),
        (low, high): (Option<&Bound<'_, PyAny>>, Option<&Bound<'_, PyAny>>),
        question: impl FnOnce(&DynamicLis<Value>, Range<usize>, ValueRange) -> R + Send,
    ) -> PyResult<R> {
        let read = |bound: Option<_>| bound.map(|bound| Value::new(bound, None)).transpose();
        let (low, high) = (read(low)?, read(high)?);
        self.0.take(py, |state| {
            let positions = span(start, stop, state.seq.len())?;
            let is_native =
                !state.needs_gil() && low.iter().chain(&high).all(|it| state.is_akin(it));
            let release = positions.len() >= LONG && is_native;
            let values = (low.map_or(Unbounded, Included), high.map_or(Unbounded, Excluded));
            run(py, release, || Ok(question(&state.seq, positions, values)))
        })
    }
}

/// Reads an index as a list does, for which one too large for a machine word is out of range.
#[inline]
fn read_index(index: &Bound<'_, PyAny>) -> PyResult<isize> {
    index.extract().map_err(|error: PyErr| {
        let too_large = error.is_instance_of::<PyOverflowError>(index.py());
        if too_large {
            PyIndexError::new_err(format!("position {index} is out of range"))
        } else {
            error
        }
    })
}

/// The edit `seq[slice] = values`, or `del seq[slice]` if there are none.
fn slice_edit(
    slice: &Bound<'_, PySlice>,
    len: usize,
    values: Option<Vec<Value>>,
) -> PyResult<Edit> {
    let slice = slice.indices(len as isize)?;
    let (start, count) = (slice.start as usize, slice.slicelength);
    if slice.step == 1 {
        return Ok(Edit::Splice(start..start + count, values.unwrap_or_default()));
    }
    if let Some(given) = values.as_ref().map(Vec::len).filter(|&given| given != count) {
        return Err(PyValueError::new_err(format!(
            "attempt to assign sequence of size {given} to extended slice of size {count}"
        )));
    }
    let mut positions: Vec<usize> =
        (0..count as isize).map(|at| (slice.start + at * slice.step) as usize).collect();
    let mut values = values.unwrap_or_default();
    if slice.step < 0 {
        positions.reverse();
        values.reverse();
    }
    Ok(Edit::Scatter(positions, values))
}

#[pymethods]
impl Sequence {
    /// Makes an empty sequence. The subclass's `__init__` or `__setstate__` fills it.
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self(Turns::new(State::default()))
    }

    fn _reset(&self, items: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<()> {
        let (builder, key) = read_options(options)?;
        let fresh = State::new(items, builder, key)?;
        self.0.take(items.py(), |state| Ok(std::mem::replace(state, fresh))).map(drop)
    }

    /// The keyword arguments that would build this sequence again.
    #[getter]
    fn options(&self, py: Python<'_>) -> PyResult<Options> {
        self.0.take(py, |state| {
            let key = state.key.as_ref().map(|key| key.clone_ref(py));
            Ok(Options::new(state.seq.options(), key))
        })
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.take(py, |state| Ok(state.seq.len()))
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = index.py();
        self.0.take(py, |State { seq, .. }| {
            let Ok(slice) = index.cast::<PySlice>() else {
                return seq[item_position(read_index(index)?, seq.len())?].object(py);
            };
            let slice = slice.indices(seq.len() as isize)?;
            let list = if slice.step == 1 {
                list_of(py, seq.iter().skip(slice.start as usize).take(slice.slicelength))
            } else {
                let positions =
                    (0..slice.slicelength as isize).map(|at| slice.start + at * slice.step);
                list_of(py, positions.map(|position| &seq[position as usize]))
            };
            Ok(list?.into_any())
        })
    }

    fn __setitem__(
        slf: &Bound<'_, Self>,
        index: &Bound<'_, PyAny>,
        value: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        if let Ok(slice) = index.cast::<PySlice>() {
            let items = Self::items(slf, value)?;
            return slf.get().edit(slf.py(), |state| {
                slice_edit(slice, state.seq.len(), Some(state.read_all(&items)?))
            });
        }
        slf.get().edit(slf.py(), |state| {
            Ok(Edit::Set(item_position(read_index(index)?, state.seq.len())?, state.read(value)?))
        })
    }

    fn __delitem__(&self, index: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(index.py(), |State { seq, .. }| match index.cast::<PySlice>() {
            Ok(slice) => slice_edit(slice, seq.len(), None),
            Err(_) => Ok(Edit::Remove(item_position(read_index(index)?, seq.len())?)),
        })
    }

    /// Insert `value` before `index`, as `list.insert` does. O(log n) and one update.
    #[pyo3(signature = (index, value))]
    fn insert(&self, index: isize, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(value.py(), |state| {
            Ok(Edit::Insert(insert_position(index, state.seq.len()), state.read(value)?))
        })
    }

    /// Add `value` at the end. O(log n) and at most one update.
    fn append(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.0.take(value.py(), |state| state.push(value))
    }

    /// Remove the item at `index`, the last by default, and return it. O(log n) and one update.
    #[pyo3(signature = (index = -1), text_signature = "($self, index=-1)")]
    fn pop<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Bound<'py, PyAny>> {
        self.0.take(py, |state| {
            let position = item_position(index, state.seq.len())?;
            let item = state.seq[position].object(py)?;
            state.apply(py, Edit::Remove(position), &mut Removed::new())?;
            Ok(item)
        })
    }

    /// Insert `values` before `index`, at the cost of the single inserts or of one rebuild.
    fn insert_many(slf: &Bound<'_, Self>, index: isize, values: &Bound<'_, PyAny>) -> PyResult<()> {
        let items = Self::items(slf, values)?;
        slf.get().edit(slf.py(), |state| {
            let position = insert_position(index, state.seq.len());
            Ok(Edit::Splice(position..position, state.read_all(&items)?))
        })
    }

    /// Add `values` at the end, at the cost of the single inserts or of one rebuild.
    fn extend(slf: &Bound<'_, Self>, values: &Bound<'_, PyAny>) -> PyResult<()> {
        Self::insert_many(slf, isize::MAX, values)
    }

    /// Remove every item, and keep the options. O(n).
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.edit(py, |state| Ok(Edit::Splice(0..state.seq.len(), Vec::new())))
    }

    /// Exchange the items at `a` and `b`, at the cost of two substitutions or less.
    fn swap(&self, py: Python<'_>, a: isize, b: isize) -> PyResult<()> {
        self.edit(py, |State { seq, .. }| {
            Ok(Edit::Swap(item_position(a, seq.len())?, item_position(b, seq.len())?))
        })
    }

    /// Move the items from `start` up to `stop` so that they begin at `to` of the result.
    ///
    /// It costs the single moves or one rebuild, whichever is less.
    fn move_range(&self, py: Python<'_>, start: isize, stop: isize, to: isize) -> PyResult<()> {
        self.edit(py, |State { seq, .. }| {
            Edit::moving(span(start, Some(stop), seq.len())?, to, seq.len())
        })
    }

    /// Reverse the items from `start` up to `stop`.
    ///
    /// It costs the single moves or one rebuild, whichever is less.
    #[pyo3(signature = (start = 0, stop = None))]
    fn reverse_range(&self, py: Python<'_>, start: isize, stop: Option<isize>) -> PyResult<()> {
        self.edit(py, |state| Ok(Edit::Reverse(span(start, stop, state.seq.len())?)))
    }

    /// Apply `edits` in turn, and return the length of the LIS after each.
    ///
    /// An edit is `("insert", index, value, ...)`, `("push", value, ...)`, `("delete", index)`,
    /// `("delete", start, stop)`, `("set", index, value)`, `("swap", a, b)`,
    /// `("move", start, stop, to)` or `("reverse", start, stop)`. All are checked first, so a
    /// malformed edit or a bad position changes nothing.
    /// If a comparison raises, the edits before it stay.
    ///
    /// >>> DynamicLis([7, 2, 4]).apply([("push", 9), ("set", 0, 1), ("delete", -1)])
    /// [3, 4, 3]
    fn apply(&self, edits: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        let py = edits.py();
        let edits = edits.try_iter()?.collect::<PyResult<Vec<_>>>()?;
        let mut removed = Removed::new();
        self.0.take(py, |state| {
            state.begin();
            let (mut len, mut work) = (state.seq.len(), state.backlog);
            let mut checked = Vec::with_capacity(edits.len());
            for edit in &edits {
                let edit = Edit::parse(edit, len, |value| state.read(value))?;
                let (leaving, arriving) = edit.traffic();
                (len, work) = (len - leaving + arriving, work + leaving + arriving);
                checked.push(edit);
            }
            state.settle()?;
            let release = state.is_long(work) && !state.needs_gil();
            let length_after = |edit: Edit| {
                edit.apply(&mut state.seq, &mut removed)?;
                state.backlog = 0;
                Ok(state.seq.lis_len())
            };
            run(py, release, || checked.into_iter().map(length_after).collect())
        })
    }

    /// The length of the longest subsequence that is in order. O(1) after the pending updates.
    fn lis_len(&self, py: Python<'_>) -> PyResult<usize> {
        self.0.take(py, |state| state.ask(py, 0, DynamicLis::lis_len))
    }

    /// The exact length that `edit`, a tuple as for `apply`, would give. Nothing changes.
    ///
    /// A trial costs one O(n log n) pass at most, and many in a row cost far less each.
    ///
    /// >>> DynamicLis([1, 4, 3, 2, 5]).lis_len_after(("swap", 1, 3))
    /// 5
    fn lis_len_after(&self, edit: &Bound<'_, PyAny>) -> PyResult<usize> {
        let py = edit.py();
        // The trial is handed out, so that its values are dropped once the sequence is unlocked.
        let (length, _trial) = self.0.take(py, |state| {
            let mut is_native = !state.needs_gil();
            let read = |value: &Bound<'_, PyAny>| {
                state.peek(value).inspect(|it| is_native &= state.is_akin(it))
            };
            let edit = Edit::parse(edit, state.seq.len(), read)?;
            let release = is_native
                && state.seq.len() >= LONG
                && state.is_long(state.backlog + edit.traffic().0);
            let trial = edit.into_trial();
            let length = run(py, release, || state.seq.try_lis_len_after(&trial).map_err(raise));
            Ok((length, trial))
        })?;
        length
    }

    /// The least and the greatest that the exact length can be. They differ only with an epsilon.
    fn lis_bounds(&self, py: Python<'_>) -> PyResult<(usize, usize)> {
        self.0.take(py, |state| state.ask(py, 0, |seq| seq.lis_bounds().into_inner()))
    }

    /// The rising positions of a subsequence of `lis_len()` items.
    ///
    /// Which one it is among equals depends on the engine and on earlier edits.
    fn lis_indices(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.0.take(py, |state| state.ask(py, state.seq.len(), DynamicLis::lis_indices))
    }

    /// The length of the LIS of the items from `start` up to `stop` with `low <= value < high`.
    ///
    /// None leaves a side open. With a key function, the bounds are keys. It takes
    /// O(log n + k log k), where k counts the items in the smaller of the two ranges.
    ///
    /// >>> DynamicLis([1, 2, 9, 3, 4]).lis_len_in(1, 5, high=4)
    /// 2
    #[pyo3(signature = (start = 0, stop = None, low = None, high = None))]
    fn lis_len_in(
        &self,
        py: Python<'_>,
        start: isize,
        stop: Option<isize>,
        low: Option<&Bound<'_, PyAny>>,
        high: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<usize> {
        self.ask_in(py, (start, stop), (low, high), DynamicLis::lis_len_in)
    }

    /// The rising positions of a subsequence of `lis_len_in(start, stop, low, high)` items.
    #[pyo3(signature = (start = 0, stop = None, low = None, high = None))]
    fn lis_indices_in(
        &self,
        py: Python<'_>,
        start: isize,
        stop: Option<isize>,
        low: Option<&Bound<'_, PyAny>>,
        high: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<usize>> {
        self.ask_in(py, (start, stop), (low, high), DynamicLis::lis_indices_in)
    }

    /// Counts of the work done so far, by name.
    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stats = self.0.take(py, |state| Ok(state.seq.stats()))?;
        pyo3::types::IntoPyDict::into_py_dict(stats.iter(), py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(state) = self.0.peek() else { return Ok(()) };
        if state.holds_objects {
            state.seq.iter().try_for_each(|value| value.traverse(&visit))?;
        }
        visit.call(&state.key)
    }

    fn __clear__(&self, py: Python<'_>) -> PyResult<()> {
        self.0.take(py, |state| Ok(std::mem::take(state))).map(drop)
    }
}
