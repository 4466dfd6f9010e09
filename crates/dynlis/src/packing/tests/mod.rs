//! The construction on one level.

mod lemma;

use fastrand::Rng;

use super::*;
use crate::engine::suite::SHAPES;
use crate::geometry::{WHOLE, X, Y};

type Point = [u32; 2];

fn pack(plan: Plan, points: &[Point]) -> FlatPacking<Point> {
    FlatPacking::new(plan, Strips::of(plan.side, &Fixed, points).0)
}

fn points_of(ranks: impl IntoIterator<Item = u32>) -> Vec<Point> {
    (0..).zip(ranks).map(|(x, y)| [x, y]).filter(|point| point[Y] != u32::MAX).collect()
}

fn sample(shape: usize, len: usize, rng: &mut Rng) -> Vec<Point> {
    let values: Vec<f64> = (0..len).map(|at| SHAPES[shape](at as f64 / len as f64, rng)).collect();
    points_of(crate::Order::NonDecreasing.ranks(&values))
}

/// `side` x `side` cells, where a chain climbs from corner to corner and turns in every cell.
/// Strips have `2 * per_cell` points each; those that the chain leaves over fall.
fn staircase(side: u32, per_cell: u32) -> Vec<Point> {
    let chain = (2 * side - 1) * per_cell;
    // The falling points fill the left of the first column, so the rows lag half a strip behind.
    points_of((chain..chain + per_cell).rev().chain(0..chain))
}

/// `points` are listed from left to right.
fn exact(points: &[Point], rect: &Rect) -> u32 {
    let is_inside = |point: &&Point| (0..2).all(|axis| rect[axis].contains(&point[axis].into()));
    crate::lis_len_iter(points.iter().filter(is_inside).map(|point| point[Y])) as u32
}

/// Checks one rectangle, and returns the answer's ratio to the exact one.
fn check(packing: &FlatPacking<Point>, points: &[Point], rect: &Rect, tally: &mut Tally) -> f64 {
    let (plan, exact) = (packing.plan(), exact(points, rect));
    let length = packing.query(&Fixed, rect, tally);
    let context = || format!("{length} for {exact} in {rect:?} under {plan:?} on {points:?}");
    assert!(length <= exact && exact <= plan.upper_bound(length), "{}", context());
    assert!(f64::from(length) >= (1.0 - plan.epsilon) * f64::from(exact), "{}", context());
    if exact == 0 { 1.0 } else { f64::from(length) / f64::from(exact) }
}

fn check_every_rectangle(plan: Plan, points: &[Point], len: u64, tally: &mut Tally) {
    let packing = pack(plan, points);
    let spans = || (1..=len).flat_map(|end| (0..end).map(move |start| start..end));
    for rect in spans().flat_map(|xs| spans().map(move |ys| [xs.clone(), ys])) {
        check(&packing, points, &rect, tally);
    }
}

fn random_rect(len: u64, rng: &mut Rng) -> Rect {
    [X, Y].map(|_| rng.u64(..len / 2)..rng.u64(len / 3..=len))
}

#[test]
fn every_rectangle_of_every_small_permutation() {
    let (plan, tally) = (Plan::new(3, 0.9), &mut Tally::default());
    for code in 0..5u32.pow(5) {
        let ranks = [0, 1, 2, 3, 4].map(|digit| code / 5u32.pow(digit) % 5);
        if (0..5).all(|rank| ranks.contains(&rank)) {
            check_every_rectangle(plan, &points_of(ranks), 5, tally);
        }
    }
    assert!(tally.sweeps > 0);
}

/// With no loss allowed, an answer that is one short shows, which a wide promise would hide.
#[test]
fn a_tiny_epsilon_is_exact() {
    let (rng, tally) = (&mut Rng::with_seed(2), &mut Tally::default());
    for shape in 0..SHAPES.len() {
        for (side, len, queries) in [(7, 200, 300), (2, 24, 20)] {
            let points = sample(shape, len, rng);
            let packing = pack(Plan::new(side, 1e-300), &points);
            for _ in 0..queries {
                assert_eq!(check(&packing, &points, &random_rect(len as u64, rng), tally), 1.0);
            }
        }
    }
    assert_eq!(tally.rounded, 0);
}

#[test]
fn rounding_and_dropped_turns_stay_within_the_promise() {
    let (rng, tally) = (&mut Rng::with_seed(3), &mut Tally::default());
    let mut worst: f64 = 1.0;
    for shape in 0..SHAPES.len() {
        for (side, len, epsilon, queries) in [(10, 900, 0.7, 200), (12, 900, 0.3, 100)] {
            let points = sample(shape, len, rng);
            let packing = pack(Plan::new(side, epsilon), &points);
            for _ in 0..queries {
                worst = worst.min(check(&packing, &points, &random_rect(len as u64, rng), tally));
            }
        }
    }
    assert!(worst < 0.95 && tally.rounded > 0, "{worst} {tally:?}");
}

#[test]
fn an_upper_bound_is_tight_where_nothing_can_be_lost() {
    // Two rows need no dropped turn, and rounding takes no whole point of a short chain.
    assert_eq!([2, 9].map(|side| Plan::new(side, 0.5).upper_bound(1)), [1, 2]);
}

#[test]
fn a_rectangle_on_the_lines_is_one_entry_of_the_table() {
    let (packing, tally) = (pack(Plan::new(4, 0.1), &points_of(0..40)), &mut Tally::default());
    let corners = [[1, 0], [3, 2]];
    assert_eq!(packing.lines().snap(&Fixed, &[10..30, 0..20], tally), (corners, corners));
}

#[test]
fn a_staircase_forces_every_turn_that_is_allowed() {
    let (side, rng) = (16, &mut Rng::with_seed(4));
    let points = staircase(side, 10);
    for epsilon in [0.8, 0.5, 0.2, 0.1, 0.05] {
        let (plan, tally) = (Plan::new(side as usize, epsilon), &mut Tally::default());
        let packing = pack(plan, &points);
        let ratio = check(&packing, &points, &WHOLE, tally);
        assert_eq!(tally.most_segments, plan.segments as u64);
        assert!(ratio < 1.0 || epsilon < 0.1, "{epsilon} allows too few segments to lose nothing");
        for _ in 0..200 {
            check(&packing, &points, &random_rect(points.len() as u64, rng), tally);
        }
    }
}

#[test]
fn plain_segments_break_the_promise_on_a_staircase() {
    let points = staircase(16, 10);
    let mut plan = Plan::new(16, 0.2);
    plan.segments = 1;
    let packing = pack(plan, &points);
    let length = packing.query(&Fixed, &WHOLE, &mut Tally::default());
    assert!(f64::from(length) < 0.7 * f64::from(exact(&points, &WHOLE)));
}

#[test]
fn the_promise_holds_after_every_edit() {
    let (rng, tally) = (&mut Rng::with_seed(5), &mut Tally::default());
    for shape in 0..SHAPES.len() {
        let all = sample(shape, 70, rng);
        let mut points: Vec<Point> = all.iter().copied().filter(|_| rng.bool()).collect();
        let plan = Plan::new(4, [1e-9, 0.6][shape % 2]);
        let mut packing = pack(plan, &points);
        for _ in 0..40 {
            let point = all[rng.usize(..all.len())];
            let found = points.binary_search(&point);
            match found {
                Ok(at) => _ = points.remove(at),
                Err(at) => points.insert(at, point),
            }
            packing.edit(&Fixed, point, found.is_err());
            check(&packing, &points, &WHOLE, tally);
            check(&packing, &points, &random_rect(70, rng), tally);
        }
    }
    assert!(tally.sweeps > 1000, "{tally:?}");
}

#[test]
fn an_edit_touches_one_row_one_column_and_the_entries_over_its_cell() {
    let mut points = points_of((0..64).map(|x| x * 27 % 64));
    let point = points.remove(20);
    let mut packing = pack(Plan::new(4, 0.5), &points);
    let lens = |packing: &FlatPacking<Point>| -> Vec<usize> {
        (0..8).map(|at| packing.strips.points((at / 4, at % 4)).len()).collect()
    };
    packing.query(&Fixed, &WHOLE, &mut Tally::default());
    let before = lens(&packing);
    packing.edit(&Fixed, point, true);
    let growth: Vec<usize> =
        lens(&packing).iter().zip(before).map(|(new, old)| new - old).collect();
    assert_eq!(growth, [0, 1, 0, 0, 0, 1, 0, 0]);

    let tally = &mut Tally::default();
    packing.query(&Fixed, &WHOLE, tally);
    assert_eq!(tally.table_fills, 4);
}
