//! The one-off answers against enumeration of every subsequence, and against a quadratic model.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use fastrand::Rng;

use super::patience::layers_of;
use super::*;
use crate::Error;
use crate::order::MISSING;

/// Every sequence of up to `longest` items over 0, 1, 2 and NaN.
fn short_sequences(longest: u32) -> impl Iterator<Item = Vec<f64>> {
    (0..=longest).flat_map(|len| {
        (0..4usize.pow(len)).map(move |code| {
            (0..len).map(|at| [0.0, 1.0, 2.0, f64::NAN][code >> (2 * at) & 3]).collect()
        })
    })
}

fn subsets(len: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1usize << len).map(move |mask| (0..len).filter(|at| mask >> at & 1 == 1).collect())
}

/// Every subsequence in `order`. Where they tie, later ones come later.
fn subsequences(order: Order, values: &[f64]) -> Vec<Vec<usize>> {
    subsets(values.len())
        .filter(|chosen| chosen.iter().all(|&at| !values[at].is_nan()))
        .filter(|chosen| chosen.windows(2).all(|w| order.allows(&values[w[0]], &values[w[1]])))
        .collect()
}

fn longest_of(chains: &[Vec<usize>]) -> Vec<&Vec<usize>> {
    let longest = chains.iter().map(Vec::len).max().unwrap();
    chains.iter().filter(|chain| chain.len() == longest).collect()
}

fn heaviest_of<'a>(chains: &'a [Vec<usize>], weights: &[i32]) -> &'a Vec<usize> {
    let weight = |chain: &[usize]| chain.iter().map(|&at| weights[at]).sum::<i32>();
    chains.iter().max_by_key(|chain| (weight(chain), chain.len())).unwrap()
}

fn membership_in(longest: &[&Vec<usize>], len: usize) -> Vec<Membership> {
    let classify = |at| match longest.iter().filter(|chain| chain.contains(&at)).count() {
        0 => Membership::None,
        count if count == longest.len() => Membership::All,
        _ => Membership::Some,
    };
    (0..len).map(classify).collect()
}

#[test]
fn every_short_sequence() {
    let mut rng = Rng::with_seed(1);
    for values in short_sequences(6) {
        for order in Order::ALL {
            let chains = subsequences(order, &values);
            let longest = longest_of(&chains);
            let witness = order.lis_indices(&values);
            assert!(longest.contains(&&witness), "{order} {values:?}");
            assert!(longest.iter().all(|other| other.iter().zip(&witness).all(|(a, b)| a <= b)));
            assert_eq!(order.lis_len(&values), witness.len());
            assert_eq!(order.lis_indices_by_key(&values, |&value| (value,)), witness);
            assert_eq!(order.distance_from_sorted(&values), values.len() - witness.len());
            assert_eq!(order.lis_membership(&values), membership_in(&longest, values.len()));

            let weights: Vec<i32> = values.iter().map(|_| rng.i32(-1..4)).collect();
            let halves: Vec<f64> = weights.iter().map(|&weight| f64::from(weight) / 2.0).collect();
            assert_eq!(&order.heaviest_indices(&values, &weights), heaviest_of(&chains, &weights));
            assert_eq!(&order.heaviest_indices(&values, &halves), heaviest_of(&chains, &weights));
        }
    }
}

#[test]
fn every_set_of_pins() {
    let mut rng = Rng::with_seed(2);
    for (values, order) in short_sequences(5).flat_map(|v| Order::ALL.map(|o| (v.clone(), o))) {
        let all_chains = subsequences(order, &values);
        for mut pins in subsets(values.len()) {
            let mut chains = all_chains.clone();
            chains.retain(|chain| pins.iter().all(|pin| chain.contains(pin)));
            pins.extend(pins.first().copied());
            rng.shuffle(&mut pins);
            let pinned = Pinned::with_order(&values, &pins, order);
            assert_eq!(pinned.is_err(), chains.is_empty(), "{order} {values:?} {pins:?}");
            let Ok(pinned) = pinned else { continue };

            let longest = longest_of(&chains);
            let weights: Vec<i32> = values.iter().map(|_| rng.i32(-2..4)).collect();
            assert_eq!(pinned.lis_len(), longest[0].len());
            assert_eq!(&pinned.lis_indices(), *longest.last().unwrap());
            assert_eq!(pinned.lis_membership(), membership_in(&longest, values.len()));
            assert_eq!(&pinned.heaviest_indices(&weights), heaviest_of(&chains, &weights));
        }
    }
}

#[test]
fn bad_pins_are_named() {
    let refusal = |pins: &[usize]| Pinned::new(&[1.0, f64::NAN, 1.0], pins).unwrap_err();
    assert_eq!(refusal(&[3]), Error::Index { index: 3, len: 3 });
    assert_eq!(refusal(&[1]), Error::PinMissing { index: 1 });
    assert_eq!(refusal(&[2, 0]), Error::PinsConflict { earlier: 0, later: 2 });
}

fn quadratic_layers<T: PartialOrd>(order: Order, values: &[T]) -> Vec<u32> {
    let mut layers: Vec<u32> = Vec::new();
    for value in values {
        let before = values.iter().zip(&layers).filter(|(other, _)| order.allows(*other, value));
        let layer = before.map(|(_, layer)| layer + 1).max().unwrap_or(0);
        layers.push(if value.partial_cmp(value).is_some() { layer } else { MISSING });
    }
    layers
}

/// Stretches of strands, noise, ties and outliers, so that the kernel changes its tactics.
fn patchwork(len: usize, rng: &mut Rng) -> Vec<i64> {
    let mut values = Vec::new();
    while values.len() < len {
        let (mut level, slope) = (rng.i64(-500..500), rng.i64(-2..=3));
        let (noise, outliers) = ([0, 0, 1, 8, 500][rng.usize(..5)], [0, 0, 5][rng.usize(..3)]);
        for _ in 0..rng.usize(..=len / 2) {
            level += slope;
            let noise = if rng.u32(..100) < outliers { 2000 } else { noise };
            values.push(level + rng.i64(-noise..=noise));
        }
        values.push(level);
    }
    values
}

#[test]
fn long_sequences_get_the_layers_of_the_model() {
    let mut rng = Rng::with_seed(3);
    for round in 0..120 {
        let values = patchwork(round * 6, &mut rng);
        let gappy: Vec<f64> =
            values.iter().map(|&v| if rng.u8(..9) == 0 { f64::NAN } else { v as f64 }).collect();
        for order in Order::ALL {
            let model = quadratic_layers(order, &values);
            assert_eq!(layers_of::<i64>(order, values.iter()), model, "{order} {values:?}");
            assert_eq!(layers_of::<(i64,)>(order, values.iter().map(|&value| (value,))), model);
            assert_eq!(layers_of::<f64>(order, gappy.iter()), quadratic_layers(order, &gappy));
        }
    }
}

#[test]
fn the_kernel_agrees_with_comparisons_at_scale() {
    let mut rng = Rng::with_seed(4);
    for order in Order::ALL {
        let values: Vec<i64> = (0..40).flat_map(|_| patchwork(2000, &mut rng)).collect();
        let witness = order.lis_indices_by(&values, Ord::cmp);
        assert_eq!(order.lis_indices(&values), witness);
        assert_eq!(order.lis_indices_iter(values.iter().copied()), witness);
        assert_eq!(order.lis_len_by(&values, Ord::cmp), witness.len());
        assert_eq!(order.heaviest_indices(&values, &vec![1; values.len()]), witness);

        let ranks = order.ranks(&values);
        assert!(chain(&ranks).into_iter().map(|at| at as usize).eq(witness));
        assert_eq!(layers(&ranks), layers_of::<i64>(order, values.iter()));
    }
}

#[test]
fn extreme_values_of_every_primitive_are_ordinary() {
    fn check<T: PartialOrd + Copy + Debug>(pool: &[T]) {
        let mut rng = Rng::with_seed(5);
        let mut values: Vec<T> = (0..100).map(|_| pool[rng.usize(..pool.len())]).collect();
        values.extend(pool.iter().flat_map(|&value| [value; 40]));
        for order in Order::ALL {
            let found = layers_of::<T>(order, values.iter());
            assert_eq!(found, quadratic_layers(order, &values), "{order} {pool:?}");
        }
    }
    macro_rules! integers {
        ($($t:ty),*) => {$(
            check(&[<$t>::MIN, 0, 1, <$t>::MAX / 2, <$t>::MAX / 2 + 1, <$t>::MAX - 1, <$t>::MAX]);
        )*};
    }
    integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    let floats = [-f64::INFINITY, -1.5, -5e-324, -0.0, 0.0, 5e-324, f64::INFINITY, -f64::NAN];
    check(&floats);
    check(&floats.map(|value| value as f32));
}

#[test]
fn faults_of_other_implementations() {
    assert_eq!(lis_indices(&[5, 6, 2, 3, 4]), [2, 3, 4]);
    assert_eq!(lis_indices(&[3, 4, 5, 1]), [0, 1, 2]);
    assert_eq!(lis_len(&[i64::MIN, 0, i64::MAX]), 3);
    assert_eq!((lis_len(&[2; 4]), Order::NonDecreasing.lis_len(&[2; 4])), (1, 4));
    assert_eq!(Order::ALL.map(|order| order.lis_len::<i64>(&[])), [0; 4]);
    assert_eq!(lis_indices(&[f64::NAN, 1.0]), [1]);
    let spiked = [0, 1, 2, 3, 10, 4, 5, 6];
    assert_eq!(Order::NonDecreasing.lis_indices(&spiked), [0, 1, 2, 3, 5, 6, 7]);
    assert_eq!(fewest_moves(&[5, 1, 4, 3, 2], &[3, 1, 2, 4, 5]).unwrap().moved.len(), 3);
}

#[test]
fn weights_neither_overflow_nor_round() {
    assert_eq!(heaviest_indices(&[2, 3, 1], &[u64::MAX; 3]), [0, 1]);
    assert_eq!(heaviest_indices(&[2, 1], &[i64::MAX, i64::MAX - 1]), [0]);
    assert_eq!(heaviest_indices(&[2, 3, 0, 1], &[1e8f32, 1.0, 1e8, 0.5]), [0, 1]);
    assert_eq!(heaviest_indices(&[1, 2, 3], &[1.0, f64::NAN, 1.0]), [0, 2]);
}

#[test]
#[should_panic(expected = "there are 2 values but 1 weights")]
fn weights_must_match_the_values() {
    heaviest_indices(&[1, 2], &[1]);
}

#[test]
fn moves_are_fewest_and_rebuild_the_new_list() {
    let mut rng = Rng::with_seed(6);
    let mut list = || {
        let mut keys: Vec<u8> = (0..9).collect();
        rng.shuffle(&mut keys);
        keys.split_off(rng.usize(..=9))
    };
    for _ in 0..500 {
        let (old, new) = (list(), list());
        let moves = fewest_moves(&old, &new).unwrap();
        assert_eq!(moves.kept.len(), most_kept(&old, &new));
        assert!(moves.removed.iter().all(|&at| !new.contains(&old[at])));
        assert!(moves.inserted.iter().all(|&at| !old.contains(&new[at])));

        assert_eq!(fewest_moves_with_repeats(&old, &new), Ok(moves.clone()));
        assert_eq!(rebuilt(&old, &new, &moves), new);

        let [old, new] = [old, new].map(|keys| keys.iter().map(|key| key % 3).collect::<Vec<_>>());
        let moves = fewest_moves_with_repeats(&old, &new).unwrap();
        assert_eq!(moves.kept.len(), most_kept(&old, &new));
        assert!(moves.removed.iter().all(|&a| moves.inserted.iter().all(|&b| old[a] != new[b])));
        assert_eq!(rebuilt(&old, &new, &moves), new);
    }
}

fn most_kept(old: &[u8], new: &[u8]) -> usize {
    let is_common = |chosen: &Vec<usize>| {
        let mut rest = new.iter();
        chosen.iter().all(|&at| rest.any(|&key| key == old[at]))
    };
    subsets(old.len()).filter(is_common).map(|chosen| chosen.len()).max().unwrap()
}

fn rebuilt(old: &[u8], new: &[u8], moves: &Moves) -> Vec<u8> {
    let leaves = |at| moves.removed.contains(&at) || moves.moved.iter().any(|m| m.0 == at);
    let mut built: Vec<u8> = (0..old.len()).filter(|&at| !leaves(at)).map(|at| old[at]).collect();
    let mut arrivals: Vec<_> = moves.moved.iter().map(|&(from, to)| (to, old[from])).collect();
    arrivals.extend(moves.inserted.iter().map(|&to| (to, new[to])));
    arrivals.sort_unstable();
    arrivals.into_iter().for_each(|(to, key)| built.insert(to, key));
    built
}

#[test]
fn repeated_keys_are_refused() {
    let twice = |list| Err(Error::DuplicateKey { list, first: 0, second: 2 });
    assert_eq!(fewest_moves(&[1, 2, 1], &[1]), twice("old"));
    assert_eq!(fewest_moves(&[1], &[1, 2, 1]), twice("new"));
    assert_eq!(fewest_moves(&[1], &[3, 2, 3]), twice("new"));
}

#[test]
fn a_stream_is_held_only_by_its_pile_tops() {
    let alive = Rc::new(());
    let stream = (0..5000).map(|n| {
        assert!(Rc::strong_count(&alive) <= 1 + 10);
        (n % 10, Rc::clone(&alive))
    });
    assert_eq!(lis_len_iter(stream), 10);
}

/// A value whose comparisons are random, and unwind once `fuel` is spent.
struct Fickle<'a> {
    fuel: &'a Cell<u64>,
}

impl PartialEq for Fickle<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Fickle<'_> {
    fn partial_cmp(&self, _: &Self) -> Option<Ordering> {
        let left = self.fuel.get().checked_sub(1).unwrap_or_else(|| resume_unwind(Box::new(())));
        self.fuel.set(left);
        Rng::with_seed(left).i8(-4..4).checked_rem(4).filter(|&n| n != -3).map(|n| n.cmp(&0))
    }
}

#[test]
fn inconsistent_comparisons_end_with_rising_positions() {
    let fuel = Cell::new(1_000_000);
    let values: Vec<Fickle> = (0..500).map(|_| Fickle { fuel: &fuel }).collect();
    for order in Order::ALL {
        let witness = order.lis_indices(&values);
        assert!(witness.is_sorted_by(|a, b| a < b) && witness.last().unwrap() < &values.len());
        assert_eq!(order.lis_membership(&values).len(), values.len());
    }
}

#[test]
fn a_panicking_comparison_drops_every_value() {
    let (fuel, alive) = (Cell::new(300), Rc::new(()));
    let stream = (0..500).map(|_| (Fickle { fuel: &fuel }, Rc::clone(&alive)));
    assert!(catch_unwind(AssertUnwindSafe(|| lis_indices_iter(stream))).is_err());
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
#[ignore = "reads DYNLIS_OUTSIDE_DATA"]
fn library_checker_cases() {
    let root = std::env::var("DYNLIS_OUTSIDE_DATA").expect("DYNLIS_OUTSIDE_DATA is set");
    let folder = format!("{root}/library-checker/longest_increasing_subsequence");
    let numbers = |path: &std::path::Path| -> Vec<usize> {
        let text = std::fs::read_to_string(path).unwrap();
        text.split_whitespace().map(|word| word.parse().unwrap()).collect()
    };
    let mut cases = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "in") {
            let (values, expected) =
                (&numbers(&path)[1..], numbers(&path.with_extension("out"))[0]);
            let witness = lis_indices(values);
            assert_eq!((lis_len(values), witness.len()), (expected, expected), "{path:?}");
            assert!(witness.is_sorted_by(|&a, &b| a < b && values[a] < values[b]));
            cases += 1;
        }
    }
    assert!(cases > 0);
}

#[test]
fn long_slices_that_are_sorted_either_way_or_nearly() {
    for (slope, ties, order) in [-1.0, 0.0, 1.0]
        .into_iter()
        .flat_map(|slope| [1, 3].map(|ties| (slope, ties)))
        .flat_map(|(slope, ties)| Order::ALL.map(|order| (slope, ties, order)))
    {
        let sorted: Vec<f64> = (0..100).map(|at| slope * f64::from(at / ties)).collect();
        let faults = [0, 1, 32, 33, 99].map(|at| [f64::NAN, -500.0, 500.0].map(|it| (at, it)));
        for (at, value) in faults.into_iter().flatten().chain([(0, sorted[0])]) {
            let mut values = sorted.clone();
            values[at] = value;
            let witness = order.lis_indices_by_key(&values, |&value| (value,));
            let mut workspace = crate::Workspace::with_order(order);
            assert_eq!(order.lis_indices(&values), witness, "{order} {values:?}");
            assert_eq!(workspace.lis_indices(&values), witness);
            assert_eq!([order.lis_len(&values), workspace.lis_len(&values)], [witness.len(); 2]);
        }
    }
}
