//! Which items are the same: the labels of groups, and the keys of two lists.

use std::hash::Hash;

use foldhash::HashMap;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyString, PyTuple};
use rayon::prelude::*;

use crate::boundary::{LONG, check_len, has_threads, run, run_on_threads};
use crate::column::{Column, View, read_ints, read_texts};
use crate::datetime64;
use crate::scalar::marks_a_gap;
use crate::texts::Texts;
use crate::time::{Kind, Time};

/// Each stretch may hold every label, so more would cost more to join than they save.
const MOST_STRETCHES: usize = 4;

/// A code for each item, given out in the order of first appearance. All gaps share one.
#[derive(Default)]
pub struct Codes {
    pub codes: Vec<u32>,
    /// The first position of each code.
    pub firsts: Vec<usize>,
}

impl Codes {
    /// Adds an item whose key has this `slot`, which holds [`u32::MAX`] if the key is new.
    #[inline]
    fn push(&mut self, slot: &mut u32) {
        if *slot == u32::MAX {
            *slot = self.firsts.len() as u32;
            self.firsts.push(self.codes.len());
        }
        self.codes.push(*slot);
    }

    fn of_keys<K: Hash + Eq>(keys: impl ExactSizeIterator<Item = K>) -> Self {
        let (mut codes, mut slots) = (Self::default(), HashMap::default());
        codes.codes.reserve(keys.len());
        keys.for_each(|key| codes.push(slots.entry(key).or_insert(u32::MAX)));
        codes
    }

    fn of_ints(ints: &[i64]) -> Self {
        let (least, most) =
            ints.iter().fold((i64::MAX, i64::MIN), |(a, b), &it| (a.min(it), b.max(it)));
        if most.abs_diff(least) >= ints.len() as u64 {
            return Self::of_keys(ints.iter().copied());
        }
        let (mut codes, mut slots) = (Self::default(), vec![u32::MAX; (most - least) as usize + 1]);
        codes.codes.reserve(ints.len());
        ints.iter().for_each(|&int| codes.push(&mut slots[(int - least) as usize]));
        codes
    }

    fn of_some_texts(texts: &Texts, rows: impl ExactSizeIterator<Item = usize>) -> Self {
        let (mut codes, mut short, mut long) =
            (Self::default(), HashMap::default(), HashMap::default());
        codes.codes.reserve(rows.len());
        for row in rows {
            codes.push(match texts.packed(row) {
                Some(key) => short.entry(key).or_insert(u32::MAX),
                None => long.entry(texts.get(row)).or_insert(u32::MAX),
            });
        }
        codes
    }

    /// Each thread codes a stretch, and then the first rows of all their codes are coded together.
    fn of_texts(py: Python<'_>, texts: &Texts) -> PyResult<Self> {
        let len = texts.len();
        check_len(len)?;
        run_on_threads(py, len, || {
            if !has_threads() {
                return Ok(Self::of_some_texts(texts, 0..len));
            }
            let size = len.div_ceil(rayon::current_num_threads().min(MOST_STRETCHES));
            let code =
                |start: usize| (start, Self::of_some_texts(texts, start..len.min(start + size)));
            let parts: Vec<_> = (0..len).into_par_iter().step_by(size).map(code).collect();
            let firsts =
                parts.iter().flat_map(|(start, part)| part.firsts.iter().map(move |at| start + at));
            let firsts: Vec<usize> = firsts.collect();
            let joint = Self::of_some_texts(texts, firsts.iter().copied());
            let (mut codes, mut rest) = (Vec::with_capacity(len), &joint.codes[..]);
            for (_, part) in &parts {
                codes.extend(part.codes.iter().map(|&code| rest[code as usize]));
                rest = &rest[part.firsts.len()..];
            }
            Ok(Self { codes, firsts: joint.firsts.iter().map(|&at| firsts[at]).collect() })
        })
    }

    /// Objects are matched as in a dict, by their [`identity`].
    pub fn of_objects(items: &Bound<'_, PyList>) -> PyResult<Self> {
        check_len(items.len())?;
        if let Some(ints) = read_ints(items)? {
            return Ok(Self::of_ints(&ints));
        }
        if let Some(texts) = read_texts(items)? {
            return Self::of_texts(items.py(), &texts);
        }
        let (mut codes, slots) = (Self::default(), PyDict::new(items.py()));
        let mut has_bare = false;
        for item in items {
            has_bare |= datetime64::fields(&item)?.is_some_and(|fields| !fields.is_duration);
        }
        for item in items {
            let key = identity(item, has_bare, 0)?;
            let known = slots.get_item(&key)?.map(|code| code.extract()).transpose()?;
            if known.is_none() {
                slots.set_item(key, codes.firsts.len())?;
            }
            codes.push(&mut known.unwrap_or(u32::MAX));
        }
        Ok(codes)
    }
}

/// Tuples are looked into down to this depth, which bounds the recursion.
const DEEPEST: usize = 8;

/// What stands for `item` in a dict: `None` for every gap, and the instant for a time. Python
/// holds a NaN unequal to itself, and the two half past ones of a night in autumn equal.
/// Where some time is [bare](Kind::Bare), it stands for any kind of instant, so all are one kind.
fn identity(item: Bound<'_, PyAny>, has_bare: bool, depth: usize) -> PyResult<Bound<'_, PyAny>> {
    let py = item.py();
    if item.is_exact_instance_of::<PyString>() || item.is_exact_instance_of::<PyInt>() {
        return Ok(item);
    }
    if let (Ok(tuple), true) = (item.cast::<PyTuple>(), depth < DEEPEST && is_plain_tuple(&item)?) {
        let parts = tuple.iter().map(|part| identity(part, has_bare, depth + 1));
        return PyTuple::new(py, parts.collect::<PyResult<Vec<_>>>()?)?.into_bound_py_any(py);
    }
    if let Some(Time { kind, nanos }) = Time::read(&item)? {
        let is_naive = kind == Kind::Bare || has_bare && Kind::Bare.join(kind).is_some();
        let kind = if is_naive { Kind::Naive } else { kind };
        return (py.get_type::<Texts>(), kind as u8, nanos).into_bound_py_any(py);
    }
    Ok(if marks_a_gap(&item)? { py.None().into_bound(py) } else { item })
}

/// Whether `item` is a tuple, named or not, with a tuple's own equality.
fn is_plain_tuple(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    let equality =
        |class: Bound<'_, pyo3::types::PyType>| class.getattr("__eq__").map(Bound::unbind);
    Ok(item.is_exact_instance_of::<PyTuple>()
        || item.is_instance_of::<PyTuple>()
            && equality(item.get_type())?.is(&equality(item.py().get_type::<PyTuple>())?))
}

type Arrays<'py> = (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<usize>>);

/// The [`Codes`] of what [`Column::new`] reads.
#[pyfunction]
pub fn codes_of<'py>(source: &Bound<'py, PyAny>) -> PyResult<Arrays<'py>> {
    let py = source.py();
    let Codes { codes, firsts } = if let Ok(list) = source.cast::<PyList>() {
        Codes::of_objects(list)?
    } else if let Ok(texts) = source.cast::<Texts>() {
        Codes::of_texts(py, &texts.borrow())?
    } else {
        let column = Column::new(source)?;
        let view = column.view()?;
        check_len(view.len())?;
        // Adding zero makes the two zeros one.
        let bits = |float: &f64| if float.is_nan() { u64::MAX } else { (float + 0.0).to_bits() };
        run(py, view.len() >= LONG, || match view {
            View::Ints(ints) => Ok(Codes::of_ints(ints)),
            _ => Ok(Codes::of_keys(view.floats().iter().map(bits))),
        })?
    };
    Ok((PyArray1::from_vec(py, codes), PyArray1::from_vec(py, firsts)))
}

/// The rising rows of each group.
pub struct Groups {
    pub rows: Vec<u32>,
    starts: Vec<u32>,
}

impl Groups {
    pub fn new(codes: &PyReadonlyArray1<'_, u32>) -> PyResult<Self> {
        let (py, codes) = (codes.py(), codes.as_slice()?);
        run(py, codes.len() >= LONG, || {
            let count = codes.iter().max().map_or(0, |&last| last as usize + 1);
            let mut starts = vec![0; count + 2];
            codes.iter().for_each(|&code| starts[code as usize + 2] += 1);
            (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
            let mut rows = vec![0; codes.len()];
            for (&code, row) in codes.iter().zip(0..) {
                let next = &mut starts[code as usize + 1];
                rows[*next as usize] = row;
                *next += 1;
            }
            starts.pop();
            Ok(Self { rows, starts })
        })
    }

    /// One group of all the rows.
    pub fn whole(len: usize) -> Self {
        Self { rows: (0..len as u32).collect(), starts: vec![0, len as u32] }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a group's rows stand in [`rows`](Self::rows).
    pub fn span(&self, group: usize) -> std::ops::Range<usize> {
        self.starts[group] as usize..self.starts[group + 1] as usize
    }

    pub fn rows_of(&self, group: usize) -> &[u32] {
        &self.rows[self.span(group)]
    }
}
