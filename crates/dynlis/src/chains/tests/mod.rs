//! Every option, pair of options and random larger set against the model, and the edges by hand.

mod edges;
mod model;

use fastrand::Rng;

use self::model::{Case, OPTIONS};
use crate::slice::membership::opposite;
use crate::{Error, Membership, Order};

/// Up to this many best chains are listed.
const LISTED: usize = 60;

fn check(case: &Case) {
    let solved = case.chains().solve();
    if !case.is_meaningful() {
        return assert!(matches!(solved, Err(Error::Incompatible { .. } | Error::Setting { .. })));
    }
    let orders = [case.order, opposite(case.order)];
    let orders = &orders[..1 + usize::from(case.has("either"))];
    check_partition(case, orders);

    let pins = (0..case.values.len()).filter(|at| case.pins.contains(at)).count();
    let found = orders.iter().rev().map(|&order| (order, case.best(order, None)));
    let winner = found
        .filter(|(_, (merit, _))| merit.0 == pins)
        .max_by_key(|&(_, (merit, _))| if case.has("weights") { merit.1 } else { merit.2 as i64 });
    let Some((order, (merit, count))) = winner else {
        let is_about_pins =
            matches!(solved, Err(Error::PinMissing { .. } | Error::PinsConflict { .. }));
        return assert!(is_about_pins, "{solved:?} {case:?}");
    };
    let best = solved.unwrap_or_else(|error| panic!("{error}: {case:?}"));
    assert_eq!((best.order(), best.len()), (order, merit.2), "{case:?}");
    assert_eq!(best.count().unwrap().to_u128(), Some(count), "{case:?}");

    let all: Vec<Vec<usize>> = best.all().take(LISTED).collect();
    assert_eq!((&all[0], all.len()), (&best.indices(), LISTED.min(count as usize)), "{case:?}");
    assert!((0..).zip(best.mask()).all(|(at, is_kept)| is_kept == all[0].contains(&at)));
    let preference = |positions: &Vec<usize>| {
        let (places, found) = case.validate(order, positions);
        assert_eq!(found, merit, "{case:?}");
        if case.has("earliest") {
            places
        } else {
            places.iter().rev().map(|place| !place).collect()
        }
    };
    assert!(all.iter().map(preference).is_sorted_by(|a, b| a < b), "{all:?} {case:?}");

    for (at, member) in best.membership().into_iter().enumerate().take(12) {
        let expected = match case.best(order, Some(at)) {
            (without, _) if without != merit => Membership::All,
            (_, ways) if ways < count => Membership::Some,
            _ => Membership::None,
        };
        assert_eq!(member, expected, "{at} {case:?}");
    }
}

fn check_partition(case: &Case, orders: &[Order]) {
    let partition = case.chains().partition();
    if case.has("weights") || !case.pins.is_empty() {
        return assert!(matches!(partition, Err(Error::Incompatible { first: "partition", .. })));
    }
    let partition = partition.unwrap();
    let found = orders.iter().map(|&order| (order, case.fewest_chains(order)));
    let (order, fewest) = found.min_by_key(|found| found.1).unwrap();
    assert_eq!((partition.order(), partition.len()), (order, fewest), "{case:?}");
    let members = |chain| {
        (0..case.values.len()).filter(|&at| partition.chain_of(at) == Some(chain)).collect()
    };
    let chains: Vec<Vec<usize>> = (0..fewest).map(members).collect();
    assert!(chains.is_sorted_by_key(|chain| chain[0]), "{case:?}");
    let covered: usize = chains.iter().map(|chain| case.validate(order, chain).0.len()).sum();
    assert_eq!(covered, case.sequence(order).len());
}

#[test]
fn each_option_and_each_pair_in_every_order() {
    let mut rng = Rng::with_seed(1);
    let pairs = (0..OPTIONS.len())
        .flat_map(|a| (a..OPTIONS.len()).map(move |b| vec![OPTIONS[a], OPTIONS[b]]));
    for options in pairs.chain([vec![]]) {
        for order in Order::ALL {
            for len in [0, 1, 3, 5, 6, 7, 8, 9, 12, 30] {
                check(&Case::new(options.clone(), order, len, &mut rng));
            }
        }
    }
}

#[test]
fn many_options_at_once() {
    let mut rng = Rng::with_seed(2);
    for round in 0..6000 {
        let options = OPTIONS.into_iter().filter(|_| rng.u8(..3) == 0).collect();
        let len = if round % 50 == 0 { 100 } else { rng.usize(2..16) };
        check(&Case::new(options, Order::ALL[rng.usize(..4)], len, &mut rng));
    }
}
