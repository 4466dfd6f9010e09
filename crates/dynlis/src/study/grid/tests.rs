use fastrand::Rng;

use super::*;
use crate::engine::suite::Suite;
use crate::{Builder, DynamicLis, Engine, Error};

/// The counters after `edits` substitutions in `len` values of `shape`, each with a question.
fn counters(
    engine: Grid,
    len: usize,
    edits: usize,
    shape: impl Fn(usize, &mut Rng) -> f64,
) -> Stats {
    let rng = &mut Rng::with_seed(7);
    let epsilon = engine.epsilon;
    let mut values: Vec<f64> = (0..len).map(|at| shape(at, rng)).collect();
    let mut seq: DynamicLis<f64> = Builder::new().build_with(values.clone(), Box::new(engine));
    for edit in 0..edits {
        let at = rng.usize(..len);
        values[at] = shape(at, rng);
        seq.set(at, values[at]);
        let length = seq.lis_len() as f64;
        if edit % 16 == 0 {
            let exact = crate::lis_len(&values) as f64;
            assert!(length <= exact && length >= (1.0 - epsilon) * exact);
        }
    }
    seq.stats()
}

#[test]
fn the_engine_passes() {
    let suite = Suite { engine: || Grid::new(0.3), epsilon: 0.3 };
    suite.exhaust(3);
    let stats = suite.random(90, 100);
    assert!(stats["kept answers"] > 0 && stats["packing answers"] > 0);
}

#[test]
fn the_construction_alone_passes() {
    let engine = || Grid::with(GridSettings { epsilon: 0.6, side: |_| 6 }, 0.6, false);
    let stats = Suite { engine, epsilon: 0.6 }.random(90, 60);
    assert_eq!(stats["kept answers"] + stats["exact answers"], 0);
    assert!(stats["hand-overs"] > 100 && stats["rounded scores"] > 0);
}

#[test]
fn the_engine_passes_when_the_packing_is_often_over_its_allowance() {
    let engine = || Grid { allowance: |len| len as u64, ..Grid::new(0.3) };
    let stats = Suite { engine, epsilon: 0.3 }.random(90, 100);
    for name in ["kept answers", "packing answers", "exact answers", "exact rectangles"] {
        assert!(stats[name] > 100, "{name}: {stats}");
    }
}

#[test]
fn work_per_edit_grows_more_slowly_than_the_length() {
    let work = |len| counters(Grid::new(0.2), len, 400, |_, rng| rng.f64())["work"];
    assert!(work(16_000) < 8 * work(1000));
}

#[test]
fn an_edit_costs_less_than_a_pass_where_no_answer_can_be_kept() {
    let (len, edits) = (100_000, 200);
    let engine = Grid { allowance: |len| len.isqrt() as u64, ..Grid::new(0.2) };
    let stats = counters(engine, len, edits, |at, rng| 3.0 * rng.f64() - at as f64);
    assert!(stats["exact answers"] > edits as u64 / 2, "{stats}");
    assert!(stats["work"] < (edits * len / 2) as u64, "{stats}");
}

#[test]
fn sweeps_stay_within_their_allowance() {
    let (len, edits) = (20_000, 60);
    let stats = counters(Grid::new(1e-4), len, edits, |_, rng| rng.f64());
    assert!(stats["exact answers"] > 0 && stats["packing answers"] > 1, "{stats}");
    let allowed = 2 * edits as u64 * allowance(len);
    assert!(stats["swept points"] < allowed + 40 * len as u64, "{stats}");
}

#[test]
fn the_builder_needs_a_proper_epsilon() {
    let grid = Builder::new().engine(Engine::Grid);
    assert_eq!(grid.build([1]).err(), Some(Error::EpsilonNeeded));
    assert_eq!(grid.epsilon(1.0).build([1]).err(), Some(Error::Epsilon(1.0)));
    let seq = grid.epsilon(f64::MIN_POSITIVE).build((0..500).map(|at| at % 100)).unwrap();
    assert_eq!((seq.lis_bounds(), seq.stats()["packing answers"]), (100..=100, 1));
}

#[test]
fn the_worst_update_includes_what_it_leaves_to_its_question() {
    // The first engine fills its table after each edit, and the second asks the exact engine.
    let filling = Grid::with(GridSettings { epsilon: 0.2, side: side_for }, 0.2, false);
    for engine in [filling, Grid { allowance: |_| 0, ..Grid::new(1e-3) }] {
        let values = (0..1000).map(|at| at * 389 % 1000).collect();
        let mut seq = Builder::new().build_with(values, Box::new(engine));
        assert!(seq.lis_len() > 0);
        let costs = (0..20).map(|step| {
            let before = seq.stats()["work"];
            seq.insert(step * 50, step * 50);
            assert!(seq.lis_len() > 0);
            seq.stats()["work"] - before
        });
        let (costliest, worst) = (costs.max().unwrap(), seq.stats()["worst update work"]);
        assert!(worst > 1000 && (worst..worst + 20).contains(&costliest), "{worst}, {costliest}");
    }
}
