use fastrand::Rng;

use crate::monge::LisOracle;
use crate::monge::cut_path::GridPoint;

fn precedes(a: GridPoint, b: GridPoint) -> bool {
    a.0 < b.0 && a.1 < b.1
}

fn longest_chain(points: &[GridPoint], source: GridPoint, target: GridPoint) -> Option<i64> {
    let is_between = |point: &GridPoint| precedes(source, *point) && precedes(*point, target);
    let mut between: Vec<GridPoint> = points.iter().copied().filter(is_between).collect();
    between.sort_unstable_by_key(|&(x, y)| (x, !y));
    let values: Vec<u32> = between.iter().map(|point| point.1).collect();
    precedes(source, target).then(|| 2 + crate::lis_len(&values) as i64)
}

fn antichain(len: usize, mut coordinate: impl FnMut() -> u32) -> Vec<GridPoint> {
    let [mut xs, mut ys] = [(); 2].map(|()| (0..len).map(|_| coordinate()).collect::<Vec<_>>());
    xs.sort_unstable();
    ys.sort_unstable();
    xs.into_iter().zip(ys.into_iter().rev()).collect()
}

fn check(oracle: &LisOracle, [points, sources, targets]: [&[GridPoint]; 3], rng: &mut Rng) {
    let entry = |i, j| oracle.entry(i, j);
    for (i, &source) in sources.iter().enumerate() {
        for (j, &target) in targets.iter().enumerate() {
            match longest_chain(points, source, target) {
                Some(len) => assert_eq!(entry(i, j), len),
                None => assert!(entry(i, j) <= LisOracle::UNREACHABLE),
            }
            if i > 0 && j > 0 {
                assert!(entry(i - 1, j - 1) + entry(i, j) >= entry(i - 1, j) + entry(i, j - 1));
            }
        }
    }
    let weight = |_| match rng.u8(..20) {
        0 => i64::MIN,
        1 => rng.i64(..),
        _ => rng.i64(0..6),
    };
    let weights: Vec<i64> = sources.iter().map(weight).collect();
    let sum = |i: usize, j| weights[i].saturating_add(entry(i, j));
    let best = |j| (0..sources.len()).map(|i| sum(i, j)).max().unwrap_or(i64::MIN);
    let mut reads = 0;
    let product = oracle.max_plus_counted(&weights, &mut reads);
    assert_eq!(product, (0..targets.len()).map(best).collect::<Vec<_>>());
    assert_eq!(oracle.max_plus(&weights), product);
    assert!(sources.is_empty() || reads >= 2 * targets.len() as u64);
    // A read visits up to three nodes of the counter.
    assert!(reads <= 3 * 12 * (sources.len() + targets.len()) as u64);
}

#[test]
fn entries_are_chain_lengths_in_an_anti_monge_matrix() {
    let mut rng = Rng::with_seed(1);
    for case in 0..3000 {
        let side = [3, 8, 40, u32::MAX][case % 4];
        // In half of the cases the two antichains cross freely.
        let reach = if case % 8 < 4 { side } else { side / 3 * 2 };
        let sources = antichain(rng.usize(..7), || rng.u32(..=reach));
        let targets = antichain(rng.usize(..7), || rng.u32(side - reach..=side));
        let mut points: Vec<GridPoint> =
            (0..rng.usize(..60)).map(|_| (rng.u32(..=side), rng.u32(..=side))).collect();
        if rng.bool() {
            points.extend(sources.iter().chain(&targets));
        }
        let oracle = LisOracle::with_leaves(&points, &sources, &targets, [1, 4, 64][case % 3]);
        check(&oracle, [&points, &sources, &targets], &mut rng);
    }
}

#[test]
fn large_oracles_are_right_within_n_log_squared_work() {
    let mut rng = Rng::with_seed(2);
    for (len, boundary, side) in [(6000u64, 8, 1 << 20), (3000, 4, 1500), (300, 100, 1000)] {
        let points: Vec<GridPoint> = (0..len).map(|_| (rng.u32(..side), rng.u32(..side))).collect();
        let sources = antichain(boundary, || rng.u32(..side / 2));
        let targets = antichain(boundary, || rng.u32(side / 2..side));
        let terms = [&points[..], &sources, &targets];
        check(&LisOracle::new(&points, &sources, &targets), terms, &mut rng);
        let oracle = LisOracle::with_leaves(&points, &sources, &targets, 8);
        check(&oracle, terms, &mut rng);
        let effort = oracle.effort();
        assert!(
            (len..2 * len * u64::from(len.ilog2().pow(2))).contains(&effort.work),
            "{effort:?}"
        );
        assert!(effort.products > len / 100, "{effort:?}");
    }
}

/// The oracle from corner to corner of the permutation `value` of `0..len`.
fn whole(len: u32, leaf_side: usize, value: impl Fn(u32) -> u32) -> LisOracle {
    let points: Vec<GridPoint> = (0..len).map(|x| (x + 1, value(x) + 1)).collect();
    let (source, target) = ((0, 0), (len + 1, len + 1));
    let oracle = LisOracle::with_leaves(&points, &[source], &[target], leaf_side);
    assert_eq!(Some(oracle.entry(0, 0)), longest_chain(&points, source, target));
    oracle
}

#[test]
fn a_leaf_counts_each_of_its_cells() {
    let effort = whole(500, 500, |x| x * 137 % 500).effort();
    assert!(effort.products == 0 && (250_000..260_000).contains(&effort.work), "{effort:?}");
}

#[test]
fn a_recursion_counts_as_it_did_when_measured() {
    let effort = whole(500, 8, |x| x * 137 % 500).effort();
    assert_eq!((effort.work, effort.products), (58_598, 72));
}

#[test]
fn strands_take_one_product_for_each_cut_between_them() {
    assert_eq!(whole(1000, 1, |x| x).effort().products, 0);
    for first in [1, 100, 499, 500, 501, 999] {
        assert_eq!(whole(1000, 1, |x| (x + 1000 - first) % 1000).effort().products, 1, "{first}");
    }
    for strands in [2, 3, 5] {
        let in_rows = whole(900, 1, |x| x % strands * (900 / strands) + x / strands);
        let in_columns = whole(900, 1, |x| x * strands % 900 + x * strands / 900);
        assert_eq!([in_rows, in_columns].map(|it| it.effort().products as u32), [strands - 1; 2]);
    }
}

#[test]
#[should_panic(expected = "the targets are not a non-increasing subsequence")]
fn rising_targets_are_refused() {
    LisOracle::new(&[], &[], &[(0, 0), (1, 1)]);
}
