//! The shared suite on each form, and the ways between them.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::policy::{FormKind, Script};
use super::store::CHANGES;
use crate::engine::suite::{SHAPES, Subject, Suite, any_edit, model_edit};
use crate::{Builder, DynamicLis, Edit, Order, Stats};

const FLAT: Script = |_| FormKind::Flat;
const RANKED: Script = |_| FormKind::Ranked;
const PLANAR: Script = |_| FormKind::Planar;
/// Takes each of the six ways from one form to another.
const RESTLESS: Script = |review| {
    [FormKind::Flat, FormKind::Ranked, FormKind::Planar]
        [[0, 1, 2, 0, 2, 1][review as usize / 3 % 6]]
};
pub(super) const SCRIPTS: [Option<Script>; 5] =
    [Some(FLAT), Some(RANKED), Some(PLANAR), Some(RESTLESS), None];

pub(super) fn build<T: PartialOrd>(
    values: Vec<T>,
    builder: Builder,
    script: Option<Script>,
) -> DynamicLis<T> {
    let mut seq = builder.build(values).unwrap();
    script.into_iter().for_each(|script| seq.store.follow(script));
    seq
}

struct Forms(Option<Script>, Builder);

impl Subject for Forms {
    fn build(self, values: Vec<f64>, order: Order) -> DynamicLis<f64> {
        build(values, self.1.order(order), self.0)
    }
}

#[track_caller]
fn assert_reached(stats: &Stats, names: &[&str]) {
    names.iter().for_each(|name| assert!(stats[name] > 0, "no {name} in\n{stats}"));
}

#[test]
fn the_suite_passes_on_each_form_and_across_every_change() {
    let reached: [&[&str]; 5] =
        [&["flat deals"], &["renumberings"], &["level moves"], &CHANGES, &CHANGES];
    for (script, names) in SCRIPTS.into_iter().zip(reached) {
        let suite = Suite { engine: || Forms(script, Builder::new()), epsilon: 0.0 };
        suite.exhaust(3);
        suite.random(10, 40);
        assert_reached(&suite.random(90, 80), &names[..names.len().min(2 + script.iter().len())]);
    }
}

/// The edits that take `edit` back, by the released methods alone.
fn inverse<T: Clone>(model: &[T], edit: &Edit<T>) -> Edit<T> {
    match edit.clone() {
        Edit::Insert(at, _) => Edit::Remove(at),
        Edit::Push(_) => Edit::Remove(model.len()),
        Edit::Remove(at) => Edit::Insert(at, model[at].clone()),
        Edit::Set(at, _) => Edit::Set(at, model[at].clone()),
        Edit::Move(range, to) => Edit::Move(to..to + range.len(), range.start),
        Edit::InsertMany(at, values) => Edit::RemoveRange(at..at + values.len()),
        Edit::RemoveRange(range) => Edit::InsertMany(range.start, model[range].to_vec()),
        own_inverse => own_inverse,
    }
}

/// Makes `edit`; a swap as programs without `swap` make it, half of the time.
fn make<T: PartialOrd + Clone>(seq: &mut DynamicLis<T>, edit: Edit<T>, rng: &mut Rng) {
    match edit {
        Edit::Swap(a, b) if rng.bool() => {
            let second = seq.set(b, seq[a].clone());
            seq.set(a, second);
        }
        Edit::Remove(at) if at + 1 == seq.len() => drop(seq.pop()),
        edit => seq.apply(edit),
    }
}

/// A local search: runs of trials, and edits that are scored and mostly taken back.
fn search<T: PartialOrd + Clone + Debug>(convert: fn(f64) -> T, total: &mut Stats) {
    let rng = &mut Rng::with_seed(1);
    for (turn, shape) in SHAPES.into_iter().enumerate() {
        for (script, len) in SCRIPTS.into_iter().flat_map(|it| [(it, 9), (it, 70), (it, 300)]) {
            let order = Order::ALL[rng.usize(..4)];
            let sign = if order.is_rising() { 1.0 } else { -1.0 };
            let value =
                |at: usize, rng: &mut Rng| convert(sign * shape(at as f64 / len as f64, rng));
            let mut model: Vec<T> = (0..len).map(|at| value(at, rng)).collect();
            let mut seq = build(model.clone(), Builder::new().order(order), script);
            let is_wanted = |edit: &Edit<T>| {
                turn % 2 == 1 || matches!(edit, Edit::Swap(..) | Edit::Move(..) | Edit::Reverse(..))
            };
            let draw = |len, rng: &mut Rng| {
                std::iter::repeat_with(|| any_edit(len, value, rng)).find(is_wanted).unwrap()
            };
            for round in 0..12 {
                for _ in 0..[0, 1, 0, 25][round % 4] {
                    let (edit, mut edited) = (draw(model.len(), rng), model.clone());
                    model_edit(&mut edited, edit.clone());
                    assert_eq!(seq.lis_len_after(&edit), order.lis_len(&edited), "{edit:?}");
                }
                let mut inverses = Vec::new();
                for _ in 0..[1, 1, 2, 10][rng.usize(..4)] {
                    let edit = draw(model.len(), rng);
                    inverses.push(inverse(&model, &edit));
                    model_edit(&mut model, edit.clone());
                    make(&mut seq, edit, rng);
                }
                assert_eq!(seq.lis_len(), order.lis_len(&model));
                for edit in inverses.into_iter().rev().take([0, 1, 99, 99][rng.usize(..4)]) {
                    model_edit(&mut model, edit.clone());
                    make(&mut seq, edit, rng);
                    assert!(rng.u8(..4) > 0 || seq.lis_len() == order.lis_len(&model));
                }
                seq.store.check();
            }
            assert_eq!(format!("{seq:?}"), format!("{model:?}"));
            seq.stats().iter().for_each(|(name, count)| total.add(name, count));
        }
    }
}

#[test]
fn trials_and_edits_taken_back_are_right_by_every_route() {
    let [mut numbers, mut others] = [(); 2].map(|()| Stats::default());
    search(|value| value, &mut numbers);
    search(|value| (value,), &mut others);
    for stats in [numbers, others] {
        assert_reached(&stats, &super::aids::ROUTES);
        assert_reached(&stats, &["shuffles taken back"]);
    }
}

#[test]
fn every_single_trial_of_every_short_sequence_is_right() {
    for (order, code) in
        Order::ALL.into_iter().flat_map(|it| (0..4u32.pow(5)).map(move |code| (it, code)))
    {
        let value = |digit: u32| if digit == 3 { f64::NAN } else { digit.into() };
        let model: Vec<f64> = (0..5).map(|at| value(code / 4u32.pow(at) % 4)).collect();
        let sides = super::sides::Sides::new(model.iter(), order);
        let news = [None, Some(f64::NAN), Some(0.0), Some(0.5), Some(1.0), Some(2.0), Some(3.0)];
        let ranges = (0..=5).flat_map(|at| [at..at, at..5.min(at + 1)]);
        for (range, new) in ranges.flat_map(|range| news.map(|new| (range.clone(), new))) {
            let mut edited = model.clone();
            edited.splice(range.clone(), new);
            assert_eq!(
                sides.length_after(|at| &model[at], range, new.as_ref()),
                order.lis_len(&edited)
            );
        }
    }
}

#[test]
fn retain_and_truncate_work_on_every_form() {
    let rng = &mut Rng::with_seed(2);
    for (script, share) in SCRIPTS.into_iter().flat_map(|it| [(it, 2), (it, 30)]) {
        let mut model: Vec<u32> = (0..200).map(|_| rng.u32(..90)).collect();
        let mut seq = build(model.clone(), Builder::new().order(Order::NonDecreasing), script);
        for round in 0..4 {
            seq.retain(|value| value % share != round);
            model.retain(|value| value % share != round);
            assert_eq!(seq.lis_len(), Order::NonDecreasing.lis_len(&model));
            seq.truncate(190 - 5 * round as usize);
            model.truncate(190 - 5 * round as usize);
            seq.shrink_to_fit();
            seq.store.check();
            assert!(
                seq.iter().eq(&model) && (seq.first(), seq.last()) == (model.first(), model.last())
            );
            assert_eq!(seq.lis_len(), Order::NonDecreasing.lis_len(&model));
        }
    }
}

thread_local! {
    static COMPARISONS_LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// A number whose comparison panics when [`COMPARISONS_LEFT`] runs out.
#[derive(Clone, Debug, PartialEq)]
struct Fragile(u32);

impl PartialOrd for Fragile {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match COMPARISONS_LEFT.get().checked_sub(1) {
            Some(left) => COMPARISONS_LEFT.set(left),
            None => std::panic::resume_unwind(Box::new("out of comparisons")),
        }
        self.0.partial_cmp(&other.0)
    }
}

#[test]
fn a_comparison_that_panics_loses_nothing_in_any_form_or_between_two() {
    let (rng, mut failures) = (&mut Rng::with_seed(3), 0);
    let value = |_, rng: &mut Rng| Fragile(rng.u32(..40));
    for script in SCRIPTS {
        let mut model: Vec<Fragile> = (0..60).map(|at| value(at, rng)).collect();
        let mut seq = build(model.clone(), Builder::new(), script);
        for _ in 0..1500 {
            let (edit, call) = (any_edit(model.len(), value, rng), rng.u8(..4));
            COMPARISONS_LEFT.set(rng.usize(..600) >> rng.u8(..9));
            let outcome = catch_unwind(AssertUnwindSafe(|| match call {
                0 => _ = seq.lis_indices(),
                1 => _ = seq.lis_len_after(&edit),
                _ => seq.apply(edit.clone()),
            }));
            COMPARISONS_LEFT.set(usize::MAX);
            failures += usize::from(outcome.is_err());
            if outcome.is_ok() && call > 1 {
                model_edit(&mut model, edit);
            }
            assert!(seq.iter().eq(&model));
            assert!(rng.bool() || seq.lis_len() == crate::lis_len(&model));
        }
    }
    assert!(failures > 1000, "{failures}");
}
