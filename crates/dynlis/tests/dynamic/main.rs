//! `DynamicLis` from outside, with its nodes and baskets at their real sizes.

mod habits;
mod memory;
mod pauses;
mod released;

use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dynlis::{Builder, DynamicLis, Engine, Order, Stats};
use fastrand::Rng;

const DETERMINISTIC: [Engine; 4] =
    [Engine::Auto, Engine::Recompute, Engine::Levels, Engine::Certified];

/// A value for a position given as a fraction of the length.
type Shape = fn(f64, &mut Rng) -> f64;

const RANDOM: Shape = |_, rng| rng.f64();
const FALLING: Shape = |x, rng| 1e-4 * rng.f64() - x;
const CLOCKS: Shape = |x, rng| x + 0.02 * f64::from(rng.u8(..2));
const FEW: Shape = |_, rng| f64::from(rng.u8(..4));
const NOISY_MIDDLE: Shape =
    |x, rng| if (0.3..0.7).contains(&x) { 0.3 + 0.4 * rng.f64() } else { CLOCKS(x, rng) };

const RUNS: Shape = |x, _| (40.0 * x).fract();

fn work<T>(seq: &DynamicLis<T>) -> u64 {
    seq.stats()["work"]
}

/// The counted work of one plain pass: for each item a fetch, and a search among the piles.
fn pass<T>(seq: &DynamicLis<T>) -> u64 {
    seq.len() as u64 * u64::from(4 + (seq.lis_len() + 2).ilog2())
}

fn build(engine: Engine, shape: Shape, len: usize, rng: &mut Rng) -> DynamicLis<f64> {
    let values = (0..len).map(|at| shape((at as f64 + rng.f64()) / len as f64, rng));
    Builder::new().order(Order::NonDecreasing).engine(engine).build(values).unwrap()
}

fn check(seq: &DynamicLis<f64>) {
    let (mut tops, values) = (Vec::new(), Vec::from_iter(seq.iter().copied()));
    for &value in &values {
        match tops.partition_point(|&top| top <= value) {
            pile if pile == tops.len() => tops.push(value),
            pile => tops[pile] = value,
        }
    }
    let witness = seq.lis_indices();
    assert_eq!((seq.lis_len(), witness.len()), (tops.len(), tops.len()));
    assert!(witness.is_sorted_by(|&a, &b| a < b && values[a] <= values[b]));
}

/// Makes `count` edits, each with a question, and returns the counters.
fn edit(seq: &mut DynamicLis<f64>, shape: Shape, count: usize, rng: &mut Rng) -> Stats {
    for step in 0..count {
        let at = rng.usize(..seq.len());
        let value = shape((at as f64 + rng.f64()) / seq.len() as f64, rng);
        match step % 3 {
            0 => seq.insert(at, value),
            1 => _ = seq.remove(at),
            _ => _ = seq.set(at, value),
        }
        seq.lis_len();
        if step % 500 == 499 {
            check(seq);
        }
    }
    seq.stats()
}

#[test]
fn long_sequences_stay_exact() {
    let rng = &mut Rng::with_seed(1);
    for shape in [RANDOM, FALLING, CLOCKS, FEW, RUNS, NOISY_MIDDLE] {
        for engine in [Engine::Auto, Engine::Levels, Engine::Certified] {
            edit(&mut build(engine, shape, 30_000, rng), shape, 1500, rng);
        }
    }
}

#[test]
fn auto_picks_an_engine_for_the_data_and_stays_with_it() {
    let rng = &mut Rng::with_seed(2);
    for (shape, switches) in [(RANDOM, 0), (FALLING, 0), (CLOCKS, 1), (FEW, 0)] {
        let stats = edit(&mut build(Engine::Auto, shape, 50_000, rng), shape, 6000, rng);
        assert_eq!([stats["switches"], stats["changes to planar"]], [switches, 1], "{stats}");
        assert!(stats["recomputations"] < 16, "{stats}");
        assert!(stats["work"] / 6000 < 50_000 / 4, "{stats}");
    }
}

#[test]
fn auto_follows_data_that_changes_its_nature() {
    let rng = &mut Rng::with_seed(3);
    let mut seq = build(Engine::Auto, RANDOM, 20_000, rng);
    for (shape, counter) in [(CLOCKS, "repairs"), (RANDOM, "level moves")] {
        for at in 0..seq.len() {
            seq.set(at, shape(at as f64 / 20_000.0, rng));
            seq.lis_len();
        }
        let [before, after] = [(); 2].map(|()| edit(&mut seq, shape, 2000, rng));
        assert!(after[counter] > before[counter] + 100, "{after}");
        assert_eq!(after["switches"], before["switches"]);
    }
}

#[test]
fn baskets_grow_while_edits_hunt_the_witness_and_shrink_again() {
    let rng = &mut Rng::with_seed(6);
    let mut seq = build(Engine::Certified, FEW, 60_000, rng);
    for _ in 0..10 {
        seq.lis_indices().into_iter().rev().step_by(100).for_each(|at| {
            seq.remove(at);
            seq.lis_len();
        });
        check(&seq);
    }
    assert!(seq.stats()["rescalings"] > 0 && seq.stats()["shrinkings"] == 0, "{}", seq.stats());
    assert!(edit(&mut seq, FEW, 6000, rng)["shrinkings"] > 0, "{}", seq.stats());
}

#[test]
fn many_edits_before_one_question_cost_about_one_pass() {
    let rng = &mut Rng::with_seed(4);
    let mut seq = build(Engine::Auto, RANDOM, 20_000, rng);
    let before = seq.stats()["work"];
    for at in 0..20_000 {
        seq.set(at, rng.f64());
    }
    check(&seq);
    assert!(seq.stats()["work"] - before < 3 * 20_000 * 15, "{}", seq.stats());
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
fn an_edit_whose_comparison_panics_has_not_happened() {
    let edits: [fn(&mut DynamicLis<Fragile>); 8] = [
        |seq| seq.insert(7, Fragile(3)),
        |seq| _ = seq.set(7, Fragile(11)),
        |seq| seq.insert_many(7, (0..3).map(Fragile)),
        |seq| seq.insert_many(7, (0..30).map(Fragile)),
        |seq| seq.move_range(3..6, 20),
        |seq| seq.reverse_range(3..7),
        |seq| seq.reverse_range(..),
        |seq| drop(seq.remove_range(5..30)),
    ];
    let values: Vec<Fragile> = (0..40).map(|at| Fragile(at * at % 23)).collect();
    for (engine, edit) in DETERMINISTIC.into_iter().flat_map(|it| edits.map(|edit| (it, edit))) {
        let mut seq = Builder::new().engine(engine).build(values.clone()).unwrap();
        let succeeds = |&comparisons: &usize| {
            COMPARISONS_LEFT.set(comparisons);
            let outcome = catch_unwind(AssertUnwindSafe(|| edit(&mut seq)));
            COMPARISONS_LEFT.set(usize::MAX);
            assert!(outcome.is_ok() || seq.iter().eq(&values));
            assert_eq!(seq.lis_len(), dynlis::lis_len(&Vec::from_iter(seq.iter().cloned())));
            outcome.is_ok()
        };
        assert!((0..10_000).find(succeeds).unwrap() > 0);
    }
}

/// A number that compares at random.
#[derive(PartialEq)]
struct Fickle(usize);

impl PartialOrd for Fickle {
    fn partial_cmp(&self, _: &Self) -> Option<Ordering> {
        let turn = COMPARISONS_LEFT.replace(COMPARISONS_LEFT.get() - 1);
        let answers = [None, Some(Ordering::Less), Some(Ordering::Equal), Some(Ordering::Greater)];
        answers[Rng::with_seed(turn as u64).usize(..40).div_ceil(13)]
    }
}

#[test]
fn an_inconsistent_comparison_loses_no_item() {
    let rng = &mut Rng::with_seed(5);
    for engine in DETERMINISTIC {
        let mut seq = Builder::new().engine(engine).build([]).unwrap();
        let mut model = Vec::new();
        for step in 0..1000 {
            let at = rng.usize(..=model.len());
            seq.insert(at, Fickle(step));
            model.insert(at, step);
            let range = at..model.len().min(at + 4);
            seq.reverse_range(range.clone());
            model[range].reverse();
            if step % 3 == 0 {
                assert_eq!(seq.remove(at / 2).0, model.remove(at / 2));
            }
            assert_eq!(seq.lis_indices().len(), seq.lis_len());
        }
        assert!(seq.iter().map(|item| item.0).eq(model));
    }
}

#[test]
fn threads_share_a_sequence() {
    let mut seq: DynamicLis<i64> = (0..100).collect();
    seq = std::thread::spawn(move || seq).join().unwrap();
    seq.push(100);
    std::thread::scope(|scope| {
        let askers = [(); 2].map(|()| scope.spawn(|| seq.lis_len()));
        assert_eq!(askers.map(|asker| asker.join().unwrap()), [101; 2]);
    });
}
