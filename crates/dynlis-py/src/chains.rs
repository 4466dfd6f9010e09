//! One-off questions with pins, weights, conditions or groups.

use std::borrow::Cow;

use dynlis::{Chains, Count, Error, Membership, Order, Pinned, Prefer};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use crate::boundary::{LONG, check_len, item_position, map_on_threads, parse, raise, run};
use crate::column::{Column, View};
use crate::labels::Groups;
use crate::number::{Measures, Number};

/// A dict on the Python side, which has checked the kinds and the lengths.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Job {
    either_direction: bool,
    pins: Vec<isize>,
    weights: Option<Py<Measures>>,
    min_step: Option<Py<Measures>>,
    max_step: Option<Py<Measures>>,
    tolerance: Option<Py<Measures>>,
    wrap: Option<Py<Measures>>,
    overlap: Option<Py<Measures>>,
    /// The amount, the span and the times.
    max_rate: Option<(Py<Measures>, Py<Measures>, Py<Measures>)>,
    end: Option<Py<Measures>>,
    /// The starts and the ends.
    sort_intervals: Option<(Py<Measures>, Py<Measures>)>,
}

#[derive(Clone, Copy)]
enum Ask {
    Len,
    Order,
    Count,
    All(usize),
    Mask,
    Membership,
    Partition,
}

enum Answer {
    Len(usize),
    Order(Order),
    Count(Count),
    All(Vec<Vec<usize>>),
    Chain(Vec<usize>),
    /// One for each row.
    Marks(Vec<i64>),
}

struct Question<'a> {
    ask: Ask,
    order: Order,
    prefer: Prefer,
    job: &'a Job,
    len: usize,
    /// Empty if there are no pins.
    is_pinned: Vec<bool>,
    sort_by: Option<&'a [f64]>,
}

/// The rows of one group, or all.
type Rows<'a> = Option<&'a [u32]>;

fn pick<'a, T: Copy>(column: &'a [T], rows: Rows) -> Cow<'a, [T]> {
    rows.map_or(column.into(), |rows| rows.iter().map(|&row| column[row as usize]).collect())
}

fn numbers<'a>(column: &'a Py<Measures>, rows: Rows) -> Cow<'a, [Number]> {
    pick(&column.get().numbers, rows)
}

fn setting(number: &Py<Measures>) -> Number {
    number.get().numbers[0]
}

/// Sets an option if it is given.
fn with<C, S>(chains: C, given: Option<S>, set: impl FnOnce(C, S) -> C) -> C {
    match given {
        Some(given) => set(chains, given),
        None => chains,
    }
}

/// What goes with the values of one group.
struct Beside<'a> {
    len: usize,
    pins: Vec<usize>,
    weights: Option<Cow<'a, [Number]>>,
    sort_by: Option<Cow<'a, [f64]>>,
    sort_intervals: Option<[Cow<'a, [Number]>; 2]>,
}

impl Question<'_> {
    fn beside(&self, rows: Rows) -> Beside<'_> {
        let mut pins = Vec::new();
        if !self.is_pinned.is_empty() {
            let is_pinned = pick(&self.is_pinned, rows);
            pins.extend((0..is_pinned.len()).filter(|&at| is_pinned[at]));
        }
        let intervals = self.job.sort_intervals.as_ref();
        Beside {
            len: rows.map_or(self.len, <[u32]>::len),
            pins,
            weights: self.job.weights.as_ref().map(|weights| numbers(weights, rows)),
            sort_by: self.sort_by.map(|keys| pick(keys, rows)),
            sort_intervals: intervals.map(|it| [numbers(&it.0, rows), numbers(&it.1, rows)]),
        }
    }

    fn of_view(&self, view: View, rows: Rows) -> Result<Answer, Error> {
        let beside = &self.beside(rows);
        match view {
            View::Ints(ints) => self.of_values(&pick(ints, rows), beside),
            View::Floats(floats) => self.of_values(&pick(floats, rows), beside),
            View::Values(values) => {
                let picked: Vec<_> = match rows {
                    Some(rows) => rows.iter().map(|&row| &values[row as usize]).collect(),
                    None => values.iter().collect(),
                };
                self.of_values(&picked, beside)
            }
        }
    }

    fn of_values<T: PartialOrd>(&self, values: &[T], beside: &Beside) -> Result<Answer, Error> {
        // `Pinned` answers these in one pass, where `Chains` would sort and sweep.
        if !beside.pins.is_empty() && self.has_only_pins() {
            let pinned = Pinned::with_order(values, &beside.pins, self.order)?;
            match self.ask {
                Ask::Len => return Ok(Answer::Len(pinned.lis_len())),
                Ask::Mask => return Ok(Answer::Chain(pinned.lis_indices())),
                Ask::Membership => return Ok(marks(pinned.lis_membership())),
                _ => {}
            }
        }
        self.answer(Chains::new(values), beside)
    }

    /// Whether nothing else is asked of values that are not measured.
    fn has_only_pins(&self) -> bool {
        let Job { either_direction, weights, overlap, sort_intervals, .. } = self.job;
        let has_columns = weights.is_some() || sort_intervals.is_some() || self.sort_by.is_some();
        self.prefer == Prefer::Latest && !either_direction && !has_columns && overlap.is_none()
    }

    fn of_measures(&self, values: &[Number], rows: Rows) -> Result<Answer, Error> {
        let (job, values, beside) = (self.job, pick(values, rows), &self.beside(rows));
        let ends = job.end.as_ref().map(|ends| numbers(ends, rows));
        let rate =
            job.max_rate.as_ref().map(|it| (setting(&it.0), setting(&it.1), numbers(&it.2, rows)));
        let chains =
            with(Chains::new(&values), job.min_step.as_ref().map(setting), Chains::min_step);
        let chains = with(chains, job.max_step.as_ref().map(setting), Chains::max_step);
        let chains = with(chains, job.tolerance.as_ref().map(setting), Chains::tolerance);
        let chains = with(chains, job.wrap.as_ref().map(setting), Chains::wrap);
        let chains = with(chains, ends.as_deref(), Chains::ends);
        let chains = with(chains, rate.as_ref(), |chains, it| chains.max_rate(it.0, it.1, &it.2));
        self.answer(chains, beside)
    }

    fn answer<'a, T: PartialOrd>(
        &self,
        chains: Chains<'a, T>,
        beside: &'a Beside,
    ) -> Result<Answer, Error> {
        let (job, intervals) = (self.job, beside.sort_intervals.as_ref());
        let chains = chains.order(self.order).prefer(self.prefer).pins(&beside.pins);
        let chains = chains.either_direction(job.either_direction);
        let chains = with(chains, beside.weights.as_deref(), Chains::weights);
        let chains = with(chains, beside.sort_by.as_deref(), Chains::sort_by);
        let chains = with(chains, intervals, |chains, it| chains.sort_intervals(&it[0], &it[1]));
        let chains = with(chains, job.overlap.as_ref().map(setting), Chains::overlap);
        Ok(match self.ask {
            Ask::Len => Answer::Len(chains.solve()?.len()),
            Ask::Order => Answer::Order(chains.solve()?.order()),
            Ask::Count => Answer::Count(chains.solve()?.count()?),
            Ask::All(limit) => Answer::All(chains.solve()?.all().take(limit).collect()),
            Ask::Mask => Answer::Chain(chains.solve()?.indices()),
            Ask::Membership => marks(chains.solve()?.membership()),
            Ask::Partition => {
                let parts = chains.partition()?;
                let mark = |at| parts.chain_of(at).map_or(-1, |chain| chain as i64);
                Answer::Marks((0..beside.len).map(mark).collect())
            }
        })
    }
}

fn marks(members: Vec<Membership>) -> Answer {
    let mark = |member| match member {
        Membership::All => 2,
        Membership::Some => 1,
        _ => 0,
    };
    Answer::Marks(members.into_iter().map(mark).collect())
}

fn row_of(at: usize, rows: Rows) -> usize {
    rows.map_or(at, |rows| rows[at] as usize)
}

/// Words an error with the rows of the whole column, and with the names of Python's keywords.
fn raise_in(mut error: Error, rows: Rows) -> PyErr {
    let rename = |option: &mut &'static str| match *option {
        "ends" => *option = "end",
        "sort_intervals" => *option = "sort_end",
        _ => {}
    };
    match &mut error {
        Error::PinsConflict { earlier, later } => {
            (*earlier, *later) = (row_of(*earlier, rows), row_of(*later, rows));
        }
        Error::PinMissing { index } => *index = row_of(*index, rows),
        Error::Unsuitable { option, index, .. } => {
            rename(option);
            *index = row_of(*index, rows);
        }
        Error::Incompatible { first, second } => [first, second].into_iter().for_each(rename),
        _ => {}
    }
    raise(error)
}

/// Answers `ask` of [`Measures`], or of what [`Column::new`] reads. An answer about rows is an
/// array, and any other is a list with an entry for each group.
#[pyfunction]
pub fn solve<'py>(
    ask: (String, usize),
    source: &Bound<'py, PyAny>,
    order: &Bound<'py, PyAny>,
    prefer: &Bound<'py, PyAny>,
    job: Job,
    sort_by: Option<PyReadonlyArray1<'py, f64>>,
    groups: Option<PyReadonlyArray1<'py, u32>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = source.py();
    let ask = match &*ask.0 {
        "len" => Ask::Len,
        "order" => Ask::Order,
        "count" => Ask::Count,
        "all" => Ask::All(ask.1),
        "mask" => Ask::Mask,
        "membership" => Ask::Membership,
        "partition" => Ask::Partition,
        other => return Err(PyValueError::new_err(format!("unknown question {other}"))),
    };
    let (order, prefer) = (parse(order)?, parse(prefer)?);
    let measures = source.cast::<Measures>().ok().map(|measures| &measures.get().numbers[..]);
    let column = if measures.is_some() { Column::Ints(Vec::new()) } else { Column::new(source)? };
    let view = column.view()?;
    let len = measures.map_or(view.len(), <[Number]>::len);
    check_len(len)?;
    let mut is_pinned = vec![false; if job.pins.is_empty() { 0 } else { len }];
    for &pin in &job.pins {
        is_pinned[item_position(pin, len)?] = true;
    }
    let sort_by = sort_by.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let question = Question { ask, order, prefer, job: &job, len, is_pinned, sort_by };
    let answer = |rows: Rows| {
        let answer = match measures {
            Some(values) => question.of_measures(values, rows),
            None => question.of_view(view, rows),
        };
        answer.map_err(|error| raise_in(error, rows))
    };

    let work = if view.needs_gil() { 0 } else { len };
    let groups = groups.as_ref().map(Groups::new).transpose()?;
    let answers = match &groups {
        Some(groups) => {
            map_on_threads(py, work, groups.len(), |at| answer(Some(groups.rows_of(at))))?
        }
        None => vec![run(py, work >= LONG, || answer(None))?],
    };
    gather(py, &question, answers, groups.as_ref())
}

fn gather<'py>(
    py: Python<'py>,
    &Question { ask, len, .. }: &Question,
    answers: Vec<Answer>,
    groups: Option<&Groups>,
) -> PyResult<Bound<'py, PyAny>> {
    let has_marks = matches!(ask, Ask::Membership | Ask::Partition);
    let mut mask = vec![false; if matches!(ask, Ask::Mask) { len } else { 0 }];
    let (mut marks, mut entries) = (vec![0; if has_marks { len } else { 0 }], Vec::new());
    for (group, answer) in answers.into_iter().enumerate() {
        let rows = groups.map(|groups| groups.rows_of(group));
        match answer {
            Answer::Len(len) => entries.push(len.into_bound_py_any(py)?),
            Answer::Order(order) => entries.push(order.to_string().into_bound_py_any(py)?),
            Answer::Count(count) => {
                let digits = (PyBytes::new(py, &count.to_le_bytes()), "little");
                entries.push(py.get_type::<PyInt>().call_method1("from_bytes", digits)?);
            }
            Answer::All(mut chains) => {
                chains.iter_mut().flatten().for_each(|at| *at = row_of(*at, rows));
                entries.push(chains.into_bound_py_any(py)?);
            }
            Answer::Chain(chain) => chain.into_iter().for_each(|at| mask[row_of(at, rows)] = true),
            Answer::Marks(own) => {
                own.into_iter().enumerate().for_each(|(at, mark)| marks[row_of(at, rows)] = mark);
            }
        }
    }
    match ask {
        Ask::Mask => PyArray1::from_vec(py, mask).into_bound_py_any(py),
        _ if has_marks => PyArray1::from_vec(py, marks).into_bound_py_any(py),
        _ => entries.into_bound_py_any(py),
    }
}
