//! `lemma:multi` on tables of numbers: the packing against a brute-force model of the game.

use fastrand::Rng;

use super::*;

/// Numbers by row, from the bottom, and by column.
type Numbers = Vec<Vec<u32>>;

/// Every path from `cell` upwards and to the right: its last cell, its segments and its sum.
fn paths(table: &Numbers, cell: Corner) -> Vec<(Corner, usize, u32)> {
    let mut found = Vec::new();
    let mut open = vec![(cell, None, 1, 0)];
    while let Some((cell, direction, segments, sum)) = open.pop() {
        let sum = sum + table[cell[Y]][cell[X]];
        found.push((cell, segments, sum));
        for axis in [X, Y].into_iter().filter(|&axis| cell[axis] + 1 < table.len()) {
            let mut next = cell;
            next[axis] += 1;
            let turns = direction.is_some_and(|direction| direction != axis);
            open.push((next, Some(axis), segments + usize::from(turns), sum));
        }
    }
    found
}

fn table_score(table: &Numbers) -> u32 {
    paths(table, [0, 0]).iter().map(|path| path.2).max().unwrap()
}

/// The best sum of multisegments of at most `delta` segments that do not conflict.
fn model_score(table: &Numbers, delta: usize) -> u32 {
    let side = table.len();
    let mut best = vec![vec![0; side + 1]; side + 1];
    for (x, y) in (0..side * side).rev().map(|cell| (cell % side, cell / side)) {
        let allowed = paths(table, [x, y]).into_iter().filter(|path| path.1 <= delta);
        let from_here = allowed.map(|(last, _, sum)| sum + best[last[Y] + 1][last[X] + 1]);
        best[y][x] = from_here.max().unwrap().max(best[y + 1][x]).max(best[y][x + 1]);
    }
    best[0][0]
}

/// The packing's answer, with no rounding, for points whose chains collect the numbers of a path.
fn packed_score(table: &Numbers, delta: usize) -> u32 {
    const CELL: u32 = 10_000;
    let side = table.len();
    let mut plan = Plan::new(side, 1e-9);
    plan.segments = delta;
    let lines = Lines::new(side, side, |_, line| [line as u32 * CELL; 2]);
    let mut packing = FlatPacking::new(plan, Strips::new(lines));
    for (y, row) in (0..).zip(table) {
        for (x, step) in (0..).zip(row).flat_map(|(x, &count)| (0..count).map(move |it| (x, it))) {
            packing.edit(&Fixed, [x * CELL + y * 100 + step, y * CELL + x * 100 + step], true);
        }
    }
    packing.query(&Fixed, &WHOLE, &mut Tally::default())
}

fn check_lemma(table: &Numbers) {
    let (whole, longest_path) = (table_score(table), 2 * table.len() - 2);
    for delta in 1..=longest_path {
        let ours = packed_score(table, delta);
        assert_eq!(ours, model_score(table, delta), "{delta} on {table:?}");
        let least = if delta == longest_path { whole } else { whole - whole / delta as u32 };
        assert!((least..=whole).contains(&ours), "{delta} on {table:?}");
    }
}

#[test]
fn the_lemma_holds_for_every_small_table_of_zeros_and_ones() {
    for bits in 0..1u32 << 9 {
        check_lemma(&(0..3).map(|y| (0..3).map(|x| bits >> (3 * y + x) & 1).collect()).collect());
    }
}

#[test]
fn the_lemma_holds_for_random_tables() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..45 {
        let side = 4 + round % 3;
        let mut row = |_| (0..side).map(|_| rng.u32(..4).pow(round as u32 % 5)).collect();
        check_lemma(&(0..side).map(&mut row).collect());
    }
}

#[test]
fn plain_segments_reach_only_two_thirds_of_a_staircase() {
    let table: Numbers =
        (0..5).map(|y| (0..5).map(|x| u32::from(x == y || x == y + 1)).collect()).collect();
    assert_eq!(table_score(&table), 9);
    assert_eq!([1, 2, 3, 8].map(|delta| packed_score(&table, delta)), [6, 7, 8, 9]);
}

#[test]
fn the_lemma_holds_for_single_paths() {
    let (side, rng) = (6, &mut Rng::with_seed(2));
    for _ in 0..40 {
        let (mut table, mut cell) = (vec![vec![0; side]; side], [0, 0]);
        while cell[X] < side && cell[Y] < side {
            table[cell[Y]][cell[X]] = rng.u32(..4).pow(2);
            cell[rng.usize(..2)] += 1;
        }
        check_lemma(&table);
    }
}
