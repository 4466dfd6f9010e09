use fastrand::Rng;

use super::*;
use crate::engine::suite::Suite;
use crate::{Builder, DynamicLis, Engine, Error};

/// The construction alone.
fn bare(epsilon: f64, sides: Option<&'static [usize]>) -> Grid {
    Grid::with(Settings { epsilon, sides }, epsilon, false)
}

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
    let stats = Suite { engine: || bare(0.6, Some(&[6])), epsilon: 0.6 }.random(90, 60);
    assert_eq!(stats["kept answers"] + stats["exact answers"], 0);
    assert!(stats["hand-overs"] > 100 && stats["rounded scores"] > 0);
}

#[test]
fn two_levels_pass_with_the_shortcuts_off() {
    for (epsilon, allowed) in [(0.5, 0.5), (1e-9, 0.0)] {
        let suite = Suite { engine: || bare(epsilon, Some(&[3, 2])), epsilon: allowed };
        let stats = suite.random(36, 30);
        let shortcuts = ["kept answers", "exact answers", "exact rectangles"];
        assert_eq!(shortcuts.map(|name| stats[name]), [0; 3]);
        for name in ["packing answers", "packing rectangles", "nested sweeps", "hand-overs"] {
            assert!(stats[name] > 100, "{name}: {stats}");
        }
    }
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

/// Prints the counted work of the construction alone, for `docs/approximation.md`.
#[test]
#[ignore = "a measurement"]
fn work_without_shortcuts() {
    println!("| Levels | n | Counted work per substitution |\n|---|---|---|");
    let one = [500, 2000, 8000, 32_000, 128_000].map(|len| (None, len, 20));
    let two = [500, 2000].map(|len| (Some(&[3, 3][..]), len, 4));
    for (sides, len, edits) in one.into_iter().chain(two) {
        let stats = counters(bare(0.2, sides), len, edits, |_, rng| rng.f64());
        let levels = sides.map_or(1, <[usize]>::len);
        println!("| {levels} | {len} | {} |", stats["work"] / edits as u64);
        assert_eq!(stats["packing answers"], edits as u64);
    }
}
