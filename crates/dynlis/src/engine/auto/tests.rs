use super::*;
use crate::engine::certified::{Certified, Sizes};
use crate::engine::suite::Suite;
use crate::sequence::Sequence;

fn tiny(is_lazy: bool) -> Auto {
    let mut auto = Auto { is_lazy, ..Auto::default() };
    auto.keeper.baskets = Certified::with_sizes(Sizes::tiny(20, 4));
    auto
}

#[test]
fn the_suite_passes_through_every_structure_with_pauses() {
    Suite { engine: || tiny(false), epsilon: 0.0 }.exhaust(4);
    let stats = Suite { engine: || tiny(true), epsilon: 0.0 }.random(300, 150);
    let names =
        ["recomputations", "level moves", "repairs", "page repairs", "heavy rows", "switches"];
    for name in names.into_iter().chain(["pauses", "structures given up"]) {
        assert!(stats[name] > 0, "{name}: {stats}");
    }
}

#[test]
fn an_epsilon_holds_while_passes_are_spread() {
    Suite { engine: || Paced::new(0.3), epsilon: 0.3 }.exhaust(3);
    for epsilon in [0.9, 0.15] {
        let stats = Suite { engine: || Paced::new(epsilon), epsilon }.random(260, 120);
        assert!(stats["spread passes"] > 66 && stats["level moves"] > 0, "{stats}");
    }
}

fn two_strands_on_new_baskets() -> (Sequence<u32>, Auto) {
    let values: Vec<u32> = (0..4000).map(|at| at + at % 2 * 80).collect();
    let sequence = Sequence::new(values, crate::Order::Increasing);
    let mut auto = tiny(true);
    auto.reset(&sequence.plane);
    auto.begin(&sequence.plane, KeeperKind::Baskets);
    (sequence, auto)
}

#[test]
fn a_proof_that_does_not_end_is_given_up() {
    let (mut sequence, mut auto) = two_strands_on_new_baskets();
    // Each question brings more removals from the longest chain than its allowance can mend.
    while auto.keeper.kind == Some(KeeperKind::Baskets) {
        for position in (1..=40).map(|at| at * sequence.len() / 41).collect::<Vec<_>>() {
            let point = sequence.remove(position).1.unwrap();
            auto.remove(&sequence.plane, point);
        }
        let length = auto.length(&sequence.plane);
        assert_eq!(length, Recompute::default().length(&sequence.plane));
    }
    assert!(auto.given_up == 1 && auto.pauses > 0, "{} {}", auto.given_up, auto.pauses);
}

#[test]
fn a_paused_rebuild_is_regretted_for_its_own_work_alone() {
    let (mut sequence, mut auto) = two_strands_on_new_baskets();
    while !auto.keeper.is_current {
        auto.follow(&sequence.plane, auto.exact_terms(&sequence.plane));
    }
    let point = sequence.remove(0).1.unwrap();
    auto.remove(&sequence.plane, point);
    auto.follow(&sequence.plane, auto.exact_terms(&sequence.plane));
    auto.keeper.baskets.begin(&sequence.plane);

    let (regret, work, pauses) = (auto.regret, auto.keeper.work(), auto.pauses);
    auto.follow(&sequence.plane, auto.exact_terms(&sequence.plane));
    assert_eq!((auto.pauses - pauses, auto.regret - regret), (1, auto.keeper.work() - work));
}
