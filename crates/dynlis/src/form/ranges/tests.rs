use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use fastrand::Rng;

use crate::engine::suite::{SHAPES, any_edit, model_edit};
use crate::form::aids::RANGE_ROUTES;
use crate::form::policy::FormKind;
use crate::form::store::CHANGES;
use crate::form::tests::{SCRIPTS, build};
use crate::{Builder, DynamicLis, Engine, Order, Stats};

/// Asks for a prefix, a suffix or any range, by `kind`; now and then with bounds on the values.
fn check(seq: &DynamicLis<f64>, model: &[f64], kind: usize, rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| rng.usize(..=model.len()));
    let positions = [0..a, a..model.len(), a.min(b)..a.max(b)][kind].clone();
    let mut bound = || {
        let value = rng.choice(model).copied().unwrap_or(0.0);
        [Included(value), Excluded(value), Unbounded, Unbounded, Unbounded][rng.usize(..5)]
    };
    let bounds = (bound(), bound());
    let inside: Vec<f64> =
        model[positions.clone()].iter().copied().filter(|it| bounds.contains(it)).collect();
    let expected = seq.options().get_order().lis_len(&inside);
    assert_eq!(seq.lis_len_in(positions.clone(), bounds), expected, "{positions:?} {bounds:?}");
}

#[test]
fn ranges_are_exact_by_every_route_between_edits_and_trials() {
    let rng = &mut Rng::with_seed(1);
    let adaptive = SCRIPTS.map(|script| (Builder::new(), script));
    let chosen = [Engine::Levels, Engine::Certified].map(|it| (Builder::new().engine(it), None));
    let relaxed = (Builder::new().epsilon(0.5), SCRIPTS[2]);
    for (turn, (builder, script)) in adaptive.into_iter().chain(chosen).chain([relaxed]).enumerate()
    {
        let mut total = Stats::default();
        for shape in SHAPES {
            let (len, order) = (80, Order::ALL[rng.usize(..4)]);
            let sign = if order.is_rising() { 1.0 } else { -1.0 };
            let value = |at: usize, rng: &mut Rng| sign * shape(at as f64 / len as f64, rng);
            let mut model: Vec<f64> = (0..len).map(|at| value(at, rng)).collect();
            let mut seq = build(model.clone(), builder.order(order), script);
            for round in 0..40 {
                let edit = any_edit(model.len(), value, rng);
                let trial = seq.lis_len_after(&edit);
                model_edit(&mut model, edit.clone());
                seq.apply(edit);
                assert_eq!(trial, order.lis_len(&model));
                let (count, kinds) = if round == 20 { (400, 2..3) } else { (20, 0..3) };
                (0..count).for_each(|_| check(&seq, &model, rng.usize(kinds.clone()), rng));
            }
            seq.stats().iter().for_each(|(name, count)| total.add(name, count));
        }
        // Two scripts never reach the plane, and the policy seldom does at this length.
        let routes = &RANGE_ROUTES[usize::from([0, 1, 4].contains(&turn))..];
        assert!(routes.iter().all(|&name| total[name] > 100), "{turn}: {total}");
    }
}

fn random(len: usize, rng: &mut Rng) -> DynamicLis<f64> {
    (0..len).map(|_| rng.f64()).collect()
}

#[test]
fn prefixes_and_suffixes_stop_scanning_though_edits_go_on() {
    let (len, rng) = (10_000, &mut Rng::with_seed(2));
    let mut seq = random(len, rng);
    for _ in 0..500 {
        seq.set(rng.usize(..len), rng.f64());
        let at = rng.usize(..len);
        assert!(seq.lis_len_in(..at, ..) + seq.lis_len_in(at.., ..) > 100);
    }
    let stats = seq.stats();
    assert!(stats["ranges by scan"] < 60 && stats["work"] < 500 * len as u64, "{stats}");
}

#[test]
fn strands_do_not_draw_the_sequence_back_to_the_plane() {
    let (len, rng) = (2000, &mut Rng::with_seed(5));
    let mut seq: DynamicLis<usize> = (0..len).map(|at| (at + len / 2) % len).collect();
    for _ in 0..1000 {
        let at = rng.usize(..len);
        let value = seq.remove(at);
        seq.insert(at, value);
        assert!(seq.lis_len_in(rng.usize(..len / 2).., ..) >= len / 2);
    }
    let stats = seq.stats();
    assert!(
        stats[CHANGES[FormKind::Planar as usize]] == 1 && stats["ranges by scan"] > 900,
        "{stats}"
    );
}

#[test]
fn levels_are_given_up_when_edits_cost_more_than_the_scans_that_they_spare() {
    let (len, rng) = (2000, &mut Rng::with_seed(3));
    let values = (0..len).map(|_| rng.f64());
    let mut seq = Builder::new().engine(Engine::Recompute).build(values).unwrap();
    (0..10).for_each(|_| _ = seq.lis_len_in(1.., ..));
    let (before, answered) = (seq.stats()["work"], seq.stats()["ranges by engine"]);
    for _ in 0..20 {
        (0..200).for_each(|_| _ = seq.set(rng.usize(..len), rng.f64()));
        assert!(seq.lis_len_in(1.., ..) > 0);
    }
    let stats = seq.stats();
    assert!(answered > 0 && stats["ranges by engine"] == answered, "{stats}");
    assert!(stats["work"] - before < 20 * 12 * len as u64, "{stats}");
}

#[test]
fn only_a_run_of_questions_buys_an_index() {
    let (len, rng) = (1000, &mut Rng::with_seed(4));
    for bounds in [(Unbounded, Unbounded), (Included(0.2), Excluded(0.8))] {
        let mut seq = random(len, rng);
        for _ in 0..50 {
            seq.set(rng.usize(..len), rng.f64());
            assert!(seq.lis_len_in(100..900, bounds) > 0);
        }
        assert_eq!(seq.stats()["ranges by scan"], 50);
        (0..1000).for_each(|_| _ = seq.lis_len_in(100..900, bounds));
        assert!(seq.stats()["ranges by index"] > 950, "{}", seq.stats());
    }
}
