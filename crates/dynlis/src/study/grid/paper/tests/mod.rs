mod diagonal;

use fastrand::Rng;

use super::*;
use crate::engine::suite::{Pair, Suite};
use crate::{Builder, Engine, Error, Order};

fn builder(epsilon: f64, depth: usize) -> Builder {
    Builder::new().engine(Engine::Grid).epsilon(epsilon).paper_parameters(true).depth(depth)
}

fn shuffled(len: usize, rng: &mut Rng) -> Vec<usize> {
    let mut values: Vec<usize> = (0..len).collect();
    rng.shuffle(&mut values);
    values
}

#[test]
fn the_suite_passes_at_every_depth() {
    for (depth, len, edits) in [(1, 30, 16), (2, 16, 12), (3, 10, 9)] {
        let stats =
            Suite { engine: || PaperGrid::new(0.5, depth), epsilon: 0.5 }.random(len, edits);
        assert!(REDRAWS[..depth].iter().all(|&name| stats[name] > 100), "{stats}");
        assert_eq!((stats["swept points"], stats["nested sweeps"]), (0, stats["sweeps"]));
    }
    Suite { engine: || PaperGrid::new(0.1, MAX_DEPTH), epsilon: 0.0 }.exhaust(2);
}

/// With no loss allowed, an answer that is one short shows, which a wide promise would hide.
#[test]
fn a_tiny_epsilon_is_exact_on_every_rectangle_after_edits() {
    let rng = &mut Rng::with_seed(1);
    for (depth, len) in [(1, 17), (2, 16), (3, 12)] {
        let mut model = shuffled(len, rng);
        let mut seq = builder(1e-9, depth).build(model.clone()).unwrap();
        for _ in 0..len {
            let (from, to) = (rng.usize(..len), rng.usize(..len));
            let value = model.remove(from);
            model.insert(to, value);
            seq.move_range(from..=from, to);
        }
        let filled = seq.stats()["table fills"];
        let spans = || (1..=len).flat_map(|end| (0..end).map(move |start| start..end));
        for (xs, ys) in spans().flat_map(|xs| spans().map(move |ys| (xs.clone(), ys))) {
            let exact = crate::lis_len_iter(model[xs.clone()].iter().filter(|it| ys.contains(it)));
            assert_eq!(seq.lis_len_in(xs, ys), exact);
        }
        assert_eq!(seq.stats()["table fills"], filled, "a question filled a table");
    }
}

/// Chains long enough for rounding, and grids wide enough for dropped turns.
#[test]
fn real_losses_stay_within_the_promise() {
    let rng = &mut Rng::with_seed(2);
    for (depth, len, epsilon) in [(1, 150, 0.9), (1, 400, 0.5), (2, 125, 0.95), (3, 81, 0.99)] {
        // A few early outliers shift the rows against the columns, so the chain turns in every cell.
        let values = (len..len + 6).rev().chain(6..len).map(f64::from).collect();
        let engine = Box::new(PaperGrid::new(epsilon, depth));
        let (mut pair, mut short) = (Pair::new(values, Order::Increasing, epsilon, engine), 0);
        for _ in 0..2 {
            let at = rng.usize(..pair.model.len());
            pair.set(at, pair.model[at] + 2.5);
            pair.check();
            for _ in 0..20 {
                pair.check_rectangle(rng);
                let start = rng.usize(..at + 1);
                let exact = crate::lis_len(&pair.model[start..]);
                short += usize::from(pair.seq.lis_len_in(start.., ..) < exact);
            }
        }
        assert!(short > 0, "nothing was lost at depth {depth}");
    }
}

#[test]
fn an_edit_renews_one_row_and_one_column_of_each_grid() {
    for (depth, len) in [(1, 100), (2, 64)] {
        let mut seq = builder(0.5, depth).build(shuffled(len, &mut Rng::with_seed(3))).unwrap();
        seq.insert(0, 0);
        assert_eq!(seq.stats()["base tables"], 1 << depth);
    }
}

#[test]
fn the_worst_update_is_within_a_constant_of_the_mean() {
    let rng = &mut Rng::with_seed(5);
    for (depth, len) in [(1, 36), (1, 144), (2, 48), (3, 20)] {
        let mut seq = builder(0.9, depth).build(shuffled(len, rng)).unwrap();
        let (built, mut updates) = (seq.stats()["work"], 0);
        while seq.stats()["hand-overs"] < 3 {
            let value = seq.remove(rng.usize(..len));
            seq.insert(rng.usize(..len), value);
            updates += 2;
        }
        let (mean, worst) =
            ((seq.stats()["work"] - built) / updates, seq.stats()["worst update work"]);
        assert!((mean..8 * mean).contains(&worst), "worst {worst}, mean {mean} at depth {depth}");
    }
}

#[test]
fn a_build_books_what_was_planned() {
    use crate::study::reduction::{BlockAlgorithm, Job, Snapshot};
    for (depth, len) in [(1, 0), (1, 50), (2, 31), (3, 17)] {
        let ids: Vec<Id> = (0..len as Id).collect();
        let snapshot = Snapshot { by_x: ids.clone(), by_y: ids.clone(), ranks: ids }.into();
        let settings = TierSettings { depth, loss: 0.3 };
        let mut job =
            Job::new(
                0,
                |pace| async move { Tier::preprocess(&settings, 0, &snapshot, &pace).await },
            );
        job.finish();
        assert!(job.spent().abs_diff(len as u64 + Tier::estimate(&settings, len)) <= 1, "{len}");
    }
}

#[test]
fn what_cannot_run_is_refused_at_once() {
    for depth in [0, MAX_DEPTH + 1, usize::MAX] {
        assert_eq!(builder(0.5, depth).build([1]).err(), Some(Error::Depth(depth)));
    }
    for (depth, limit) in (1..).zip(sizes::LIMITS) {
        assert_eq!(check_size(limit, depth), Ok(()));
        let refusal = builder(0.5, depth).build(0..=limit).err();
        assert_eq!(refusal, Some(Error::TooLongForPaper { depth, limit }));
    }
}
