//! Edits of a sequence: read from Python, checked against its length, then applied.

use std::ops::Range;

use dynlis::{DynamicLis, Error, MAX_LEN};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::boundary::{guarded, insert_position, item_position, raise, span};
use crate::value::Value;

/// An edit whose positions are known to be in range.
pub enum Edit {
    Insert(usize, Value),
    Remove(usize),
    Set(usize, Value),
    /// Replaces a range, which may be empty, by any number of values.
    Splice(Range<usize>, Vec<Value>),
    /// Replaces the items at rising positions by as many values, or by none.
    Scatter(Vec<usize>, Vec<Value>),
    Swap(usize, usize),
    Move(Range<usize>, usize),
    Reverse(Range<usize>),
}

/// The values that edits took out. Dropping one may run any Python code, so that waits until the
/// sequence is unlocked.
pub type Removed = Vec<Value>;

impl Edit {
    /// Reads a tuple such as `("set", 3, value)`, for a sequence of `len` items.
    pub fn parse(
        edit: &Bound<'_, PyAny>,
        len: usize,
        mut read: impl FnMut(&Bound<'_, PyAny>) -> PyResult<Value>,
    ) -> PyResult<Self> {
        let fields = match edit.cast::<PyTuple>() {
            Ok(tuple) => tuple.clone(),
            Err(_) => edit.cast::<pyo3::types::PySequence>()?.to_tuple()?,
        };
        let word = fields.get_item(0).ok().and_then(|word| word.cast_into::<PyString>().ok());
        let word = word.ok_or_else(|| PyTypeError::new_err("an edit starts with its name"))?;
        let index = |at| fields.get_item(at)?.extract::<isize>();
        let range = || span(index(1)?, Some(index(2)?), len);
        let mut insert = |position, first| {
            if fields.len() == first + 1 {
                return Ok(Self::Insert(position, read(&fields.get_item(first)?)?));
            }
            let values = fields.iter().skip(first).map(|item| read(&item));
            Ok(Self::Splice(position..position, values.collect::<PyResult<_>>()?))
        };
        match (&*word.to_cow()?, fields.len()) {
            ("insert", 3..) => insert(insert_position(index(1)?, len), 2),
            ("push" | "append", 2..) => insert(len, 1),
            ("delete", 2) => Ok(Self::Remove(item_position(index(1)?, len)?)),
            ("delete", 3) => Ok(Self::Splice(range()?, Vec::new())),
            ("set", 3) => {
                Ok(Self::Set(item_position(index(1)?, len)?, read(&fields.get_item(2)?)?))
            }
            ("swap", 3) => {
                Ok(Self::Swap(item_position(index(1)?, len)?, item_position(index(2)?, len)?))
            }
            ("move", 4) => Self::moving(range()?, index(3)?, len),
            ("reverse", 3) => Ok(Self::Reverse(range()?)),
            _ => Err(PyValueError::new_err(format!(
                "{} is not an edit: expected ('insert', index, value, ...), ('push', value, ...), \
                 ('delete', index), ('delete', start, stop), ('set', index, value), \
                 ('swap', a, b), ('move', start, stop, to) or ('reverse', start, stop)",
                edit.repr()?
            ))),
        }
    }

    /// A move of `range` to start at `to` of the result.
    pub fn moving(range: Range<usize>, to: isize, len: usize) -> PyResult<Self> {
        let count = range.len();
        match span(to, None, len) {
            Ok(room) if room.len() >= count => Ok(Self::Move(range, room.start)),
            _ => Err(PyIndexError::new_err(format!(
                "{count} items do not fit at position {to} for length {len}"
            ))),
        }
    }

    /// How many items leave, and how many arrive. Those that move do both.
    pub fn traffic(&self) -> (usize, usize) {
        match self {
            Self::Insert(..) => (0, 1),
            Self::Remove(_) => (1, 0),
            Self::Set(..) => (1, 1),
            Self::Swap(..) => (2, 2),
            Self::Splice(range, values) => (range.len(), values.len()),
            Self::Scatter(positions, values) => (positions.len(), values.len()),
            Self::Move(range, _) | Self::Reverse(range) => (range.len(), range.len()),
        }
    }

    /// The library's form of an edit that [`parse`](Self::parse) gave.
    pub fn into_trial(self) -> dynlis::Edit<Value> {
        match self {
            Self::Insert(position, value) => dynlis::Edit::Insert(position, value),
            Self::Remove(position) => dynlis::Edit::Remove(position),
            Self::Set(position, value) => dynlis::Edit::Set(position, value),
            Self::Splice(range, values) if values.is_empty() => dynlis::Edit::RemoveRange(range),
            Self::Splice(range, values) => dynlis::Edit::InsertMany(range.start, values),
            Self::Swap(a, b) => dynlis::Edit::Swap(a, b),
            Self::Move(range, to) => dynlis::Edit::Move(range, to),
            Self::Reverse(range) => dynlis::Edit::Reverse(range),
            Self::Scatter(..) => unreachable!("only a slice makes one"),
        }
    }

    /// Applies the whole edit or, if a comparison fails, none of it.
    #[inline]
    pub fn apply(self, seq: &mut DynamicLis<Value>, removed: &mut Removed) -> PyResult<()> {
        let mut keep = |value: Value| {
            if value.held().is_some() {
                removed.push(value);
            }
        };
        match self {
            Self::Insert(position, value) => seq.try_insert(position, value).map_err(raise)?,
            Self::Remove(position) if position + 1 == seq.len() => {
                seq.pop().into_iter().for_each(keep)
            }
            Self::Remove(position) => keep(seq.remove(position)),
            Self::Set(position, value) => keep(seq.set(position, value)),
            Self::Splice(range, values) => splice(seq, range, values)?.into_iter().for_each(keep),
            Self::Scatter(positions, values) => {
                scatter(seq, &positions, values)?.into_iter().for_each(keep);
            }
            Self::Swap(a, b) => seq.swap(a, b),
            Self::Move(range, to) => seq.move_range(range, to),
            Self::Reverse(range) => seq.reverse_range(range),
        }
        Ok(())
    }
}

// Removing a single item calls no Python comparison and so cannot fail. Both functions below therefore
// insert first, and can always take that back.

fn splice(seq: &mut DynamicLis<Value>, old: Range<usize>, new: Vec<Value>) -> PyResult<Removed> {
    let count = new.len();
    seq.try_insert_many(old.end, new).map_err(raise)?;
    guarded(|| Ok(seq.remove_range(old.clone())))
        .inspect_err(|_| (0..count).for_each(|_| drop(seq.remove(old.end))))
}

fn scatter(seq: &mut DynamicLis<Value>, old: &[usize], new: Vec<Value>) -> PyResult<Removed> {
    if seq.len() + new.len() > MAX_LEN {
        return Err(raise(Error::TooLong));
    }
    // Each new value goes just before the one it replaces.
    let mut inserted = 0;
    let outcome = guarded(|| {
        for (position, value) in old.iter().zip(new) {
            seq.insert(position + inserted, value);
            inserted += 1;
        }
        Ok(())
    });
    if let Err(error) = outcome {
        old[..inserted].iter().for_each(|&position| drop(seq.remove(position)));
        return Err(error);
    }
    let shifted = old.iter().enumerate().map(|(at, position)| position + inserted.min(at + 1));
    Ok(shifted.rev().map(|position| seq.remove(position)).collect())
}
