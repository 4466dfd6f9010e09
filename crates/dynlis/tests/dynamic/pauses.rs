//! Bounds on the counted work of each single edit, and costs that must have no cliff.

use dynlis::{Builder, DynamicLis, Engine, Order};
use fastrand::Rng;

use crate::{
    CLOCKS, FALLING, FEW, NOISY_MIDDLE, RANDOM, RUNS, Shape, build, check, edit, pass, work,
};

/// The most work of an edit with its question. Mixed edits take turns with appends and with an
/// adversary, which reads a witness and removes its items.
fn worst_edit(seq: &mut DynamicLis<f64>, shape: Shape, edits: usize, rng: &mut Rng) -> u64 {
    let (mut worst, mut doomed) = (0, Vec::new());
    for step in 0..edits {
        let (at, len) = (rng.usize(..seq.len()), seq.len());
        let (value, habit) = (shape((at as f64 + rng.f64()) / len as f64, rng), 4 * step / edits);
        if habit == 1 && doomed.is_empty() {
            doomed = seq.lis_indices();
            doomed =
                Vec::from_iter(doomed.iter().step_by(doomed.len().div_ceil(edits / 16)).copied());
        }
        let before = work(seq);
        match (habit, step % 3) {
            (1, _) => _ = seq.remove(doomed.pop().unwrap()),
            (2, _) => seq.push(shape(1.0 - 1.0 / (len + step) as f64, rng)),
            (_, 0) => seq.insert(at, value),
            (_, 1) => _ = seq.remove(at),
            _ => _ = seq.set(at, value),
        }
        seq.lis_len();
        worst = worst.max(work(seq) - before);
    }
    worst
}

#[test]
fn no_edit_costs_more_than_three_passes_from_the_first_on() {
    let (rng, mut pauses, mut rebuilds) = (&mut Rng::with_seed(1), 0, 0);
    for shape in [RANDOM, FALLING, CLOCKS, FEW, RUNS, NOISY_MIDDLE] {
        let mut seq = build(Engine::Auto, shape, 40_000, rng);
        seq.lis_len();
        let (worst, stats) = (worst_edit(&mut seq, shape, 4000, rng), seq.stats());
        assert!(worst <= 3 * pass(&seq), "{worst} for a pass of {}\n{stats}", pass(&seq));
        (pauses, rebuilds) = (pauses + stats["pauses"], rebuilds + stats["rebuilds"]);
        check(&seq);
    }
    assert!(pauses > 10 && rebuilds > 2, "{pauses} pauses, {rebuilds} rebuilds");
}

#[test]
fn with_an_epsilon_every_edit_costs_about_the_root_of_n() {
    let (rng, epsilon, mut spread) = (&mut Rng::with_seed(2), 0.25, 0);
    let wide_clocks: Shape = |x, rng| x + 0.001 * f64::from(rng.u8(..120));
    let cases = [1000, 10_000, 100_000]
        .into_iter()
        .flat_map(|n| [RANDOM, CLOCKS, FEW, wide_clocks].map(|it| (n, it)));
    for (n, shape) in cases.chain([(1_000_000, wide_clocks)]) {
        let values = (0..n).map(|at| shape((at as f64 + rng.f64()) / n as f64, rng));
        let options = Builder::new().order(Order::NonDecreasing).epsilon(epsilon);
        let mut seq = options.build(values).unwrap();
        let (worst, stats) = (worst_edit(&mut seq, shape, n.min(8000), rng), seq.stats());
        // Below 4,096 / ε items the engine is not paced, and three passes are the bound.
        let is_paced = n as f64 * epsilon > 4096.0;
        let unit = (n as f64 / epsilon).sqrt() * (n as f64).log2();
        assert!(
            worst as f64 <= unit * if is_paced { 64.0 } else { 192.0 },
            "{worst} at {n}\n{stats}"
        );
        assert!(!is_paced || stats["exact answers"] + stats["recomputations"] <= 4, "{stats}");
        let exact = Order::NonDecreasing.lis_len_iter(seq.iter().copied());
        assert!(seq.lis_bounds().contains(&exact) && seq.lis_len() as f64 >= 0.75 * exact as f64);
        spread += stats["spread passes"].saturating_sub(1);
    }
    assert!(spread > 4, "{spread}");
}

#[test]
fn with_an_epsilon_a_long_chain_needs_no_structure() {
    let (n, rng, two_runs): (_, _, Shape) = (50_000, &mut Rng::with_seed(4), |x, _| 2.0 * x % 1.0);
    let values = (0..n).map(|at| two_runs((f64::from(at) + rng.f64()) / f64::from(n), rng));
    let mut seq = Builder::new().epsilon(0.25).build(values).unwrap();
    assert!(worst_edit(&mut seq, two_runs, 2000, rng) < 10, "{}", seq.stats());
    assert!(seq.lis_bounds().contains(&dynlis::lis_len_iter(seq.iter().copied())));
}

/// From a long chain to a short one, where levels must be ready in time.
#[test]
fn with_an_epsilon_levels_take_over_as_the_length_falls() {
    let (n, long) = (60_000, 3000);
    let values = (0..n).map(|at| if at < long { at + at % 2 * 40 } else { -at + at % 3 * 5 });
    let mut seq = Builder::new().epsilon(0.5).build(values).unwrap();
    for left in (0..long as usize).rev() {
        let before = work(&seq);
        seq.remove(left / 2);
        seq.lis_len();
        assert!(work(&seq) - before < 64 * 346 * 16, "{}", seq.stats());
    }
    let stats = seq.stats();
    assert!(stats["exact answers"] == 0 && stats["level moves"] > 0, "{stats}");
    assert!(seq.lis_bounds().contains(&dynlis::lis_len_iter(seq.iter().copied())));
}

#[test]
fn missing_values_cost_no_passes() {
    let sparse: Shape = |_, rng| if rng.u8(..200) == 0 { rng.f64() } else { f64::NAN };
    let rng = &mut Rng::with_seed(3);
    let mut seq = build(Engine::Auto, sparse, 100_000, rng);
    for step in 0..6000 {
        let at = rng.usize(..seq.len());
        seq.set(at, if step % 20 == 0 { rng.f64() } else { sparse(0.0, rng) });
        seq.lis_len();
    }
    assert!(work(&seq) < 100 * 100_000 && seq.stats()["recomputations"] < 10, "{}", seq.stats());
    assert_eq!(seq.lis_len(), Order::NonDecreasing.lis_len_iter(seq.iter().copied()));
}

#[test]
fn a_block_edit_costs_a_few_builds_on_either_side_of_any_size() {
    let rng = &mut Rng::with_seed(4);
    for (engine, count) in
        [Engine::Levels, Engine::Certified].into_iter().flat_map(|it| [(it, 2000), (it, 2001)])
    {
        let mut seq = build(engine, CLOCKS, 16_000, rng);
        edit(&mut seq, CLOCKS, 3, rng);
        let before = work(&seq);
        seq.remove_range(..count);
        check(&seq);
        assert!(work(&seq) - before < 16 * pass(&seq), "{engine}: {}", seq.stats());
    }
}
