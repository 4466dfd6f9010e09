//! The form that the policy chooses for each habit, and what that costs in counted work.

use dynlis::{DynamicLis, Edit, Engine};
use fastrand::Rng;

use crate::{RANDOM, build, check, edit, pass, work};

fn changes(seq: &DynamicLis<f64>) -> [u64; 3] {
    ["changes to flat", "changes to ranked", "changes to planar"].map(|name| seq.stats()[name])
}

fn append(seq: &mut DynamicLis<f64>, count: usize, rng: &mut Rng) {
    for step in 0..count {
        match step % 10 {
            0 => seq.insert(seq.len() - rng.usize(..=seq.len().min(50)), rng.f64()),
            1 | 2 => _ = seq.pop(),
            _ => seq.push(rng.f64()),
        }
        seq.lis_len();
    }
}

/// Flips blocks, and takes each flip back.
fn flip(seq: &mut DynamicLis<f64>, count: usize, rng: &mut Rng) {
    let size = seq.len() / 50;
    for _ in 0..count {
        let start = rng.usize(..seq.len() - size);
        seq.reverse_range(start..start + size);
        seq.lis_len();
        seq.reverse_range(start..start + size);
    }
}

#[test]
fn edits_near_the_end_stay_flat() {
    let (rng, mut seq) =
        (&mut Rng::with_seed(1), build(Engine::Auto, RANDOM, 1000, &mut Rng::with_seed(1)));
    append(&mut seq, 30_000, rng);
    assert_eq!(changes(&seq), [0; 3]);
    assert!(seq.stats()["flat deals"] < 5 * 30_000, "{}", seq.stats());
    check(&seq);
}

#[test]
fn each_habit_gets_its_form_and_changing_habits_cost_a_few_passes_each() {
    let rng = &mut Rng::with_seed(2);
    let mut seq = build(Engine::Auto, RANDOM, 10_000, rng);
    for round in 1..=3 {
        let before = work(&seq);
        flip(&mut seq, 400, rng);
        let ranked_deals = seq.stats()["ranked deals"];
        flip(&mut seq, 10, rng);
        assert!(seq.stats()["ranked deals"] > ranked_deals, "{}", seq.stats());
        edit(&mut seq, RANDOM, 400, rng);
        assert_eq!(changes(&seq)[2], round, "{}", seq.stats());
        append(&mut seq, 8000, rng);
        assert!(changes(&seq)[0] >= round, "{}", seq.stats());
        // Recomputing would take 8,810 passes.
        assert!(work(&seq) - before < 150 * pass(&seq), "{}", seq.stats());
    }
    check(&seq);
}

#[test]
fn as_many_trials_as_items_cost_a_few_passes() {
    let rng = &mut Rng::with_seed(3);
    let seq = build(Engine::Auto, RANDOM, 20_000, rng);
    let length = seq.lis_len();
    for at in 0..seq.len() {
        assert!(seq.lis_len_after(&Edit::Set(at, rng.f64())).abs_diff(length) < 2);
    }
    assert!(
        seq.stats()["trials by sides"] > 19_900 && work(&seq) < 20 * pass(&seq),
        "{}",
        seq.stats()
    );
}
