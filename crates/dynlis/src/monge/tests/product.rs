use fastrand::Rng;

use crate::monge::{DominanceCounter, Multiplier, seaweed_product};

/// A permutation in which no item moves much further than `reach`.
fn permutation(len: usize, reach: usize, rng: &mut Rng) -> Vec<u32> {
    let mut items: Vec<u32> = (0..len as u32).collect();
    items.sort_by_cached_key(|&item| item as usize + rng.usize(..=reach));
    items
}

fn distribution(permutation: &[u32]) -> Vec<Vec<usize>> {
    let len = permutation.len();
    let mut matrix = vec![vec![0; len + 1]; len + 1];
    for (i, &image) in permutation.iter().enumerate().rev() {
        matrix[i] = (0..=len).map(|j| matrix[i + 1][j] + usize::from(j > image as usize)).collect();
    }
    matrix
}

fn multiply(first: &[u32], second: &[u32], multiplier: &mut Multiplier) -> Vec<u32> {
    let (mut starts, mut product) = (vec![0; first.len()], vec![0; first.len()]);
    first.iter().zip(0..).for_each(|(&middle, start)| starts[middle as usize] = start);
    multiplier.multiply(&starts, second, &mut product);
    product
}

fn check_product(first: &[u32], second: &[u32]) {
    let (a, b, len) = (distribution(first), distribution(second), first.len());
    let entry = |i: usize, j: usize| (0..=len).map(|k| a[i][k] + b[k][j]).min().unwrap();
    let dense: Vec<Vec<_>> = (0..=len).map(|i| (0..=len).map(|j| entry(i, j)).collect()).collect();
    let product = seaweed_product(first, second);
    assert_eq!(distribution(&product), dense, "{first:?} {second:?}");
    assert_eq!(multiply(first, second, &mut Multiplier::with_lane_len(1)), product);
}

#[test]
fn every_tiny_product_meets_the_dense_definition() {
    let mut permutations: Vec<Vec<u32>> = vec![vec![]];
    for len in 0..=5 {
        for first in &permutations {
            permutations.iter().for_each(|second| check_product(first, second));
        }
        let grown = |old: &Vec<u32>, at| [&old[..at], &[len as u32], &old[at..]].concat();
        permutations =
            permutations.iter().flat_map(|old| (0..=len).map(move |at| grown(old, at))).collect();
    }
}

#[test]
fn random_products_meet_the_dense_definition() {
    let mut rng = Rng::with_seed(1);
    for len in 0..120 {
        let [first, second] = [(); 2].map(|()| permutation(len, 1 << rng.u32(..12), &mut rng));
        check_product(&first, &second);
    }
}

#[test]
fn long_products_agree_for_every_lane_length_within_n_log_n_work() {
    let mut rng = Rng::with_seed(2);
    for reach in [3, 100, 3000, 1 << 30] {
        let [first, second] = [(); 2].map(|()| permutation(5000, reach, &mut rng));
        let product = seaweed_product(&first, &second);
        for lane_len in [1, 7, 33] {
            let mut multiplier = Multiplier::with_lane_len(lane_len);
            assert_eq!(multiply(&first, &second, &mut multiplier), product);
            let levels = if reach == 3 { 4 } else { 2 * 13 };
            let (each, in_lanes) = (multiplier.work() / 5000, lane_len as u64 / 2);
            assert!((in_lanes..=2 * in_lanes + levels).contains(&each), "{each} at {reach}");
        }
    }
}

#[test]
#[should_panic(expected = "not a permutation of 0..2")]
fn a_repeated_image_is_refused() {
    seaweed_product(&[0, 1], &[1, 1]);
}

#[test]
fn dominance_counts_match_a_scan() {
    let mut rng = Rng::with_seed(3);
    for len in (0..70).chain([255, 256, 257, 4096, 65_536, 140_000]) {
        let values = permutation(len, 1 << 30, &mut rng);
        let counter = DominanceCounter::new(values.clone());
        let bounds: Vec<usize> =
            if len < 300 { (0..=len).collect() } else { vec![0, rng.usize(..len), len - 1, len] };
        for bound in bounds.into_iter().map(|bound| bound as u32) {
            let mut expected = 0;
            for prefix in 0..=len {
                assert_eq!(counter.count(prefix as u32, bound), expected);
                expected += u32::from(values.get(prefix).is_some_and(|&value| value < bound));
            }
        }
    }
}
