//! Orders and orients genome scaffolds by a local search, with `Blocks` and with the plain loop.
//!
//! Each scaffold holds markers, whose positions on a genetic map are known but noisy. The best
//! tour is the one in which the most markers agree with the map, read in either direction.
//!
//!     cargo run --release -p dynlis --example scaffolds --features parallel

use std::time::Instant;

use dynlis::{Blocks, Order};
use fastrand::Rng;

const SCAFFOLDS: usize = 100;
const ROUNDS: usize = 600;
const POPULATION: usize = 100;

type Tour = Vec<(usize, bool)>;

/// Scaffolds in no order, half of them flipped. One marker in twenty is misplaced on the map.
fn scaffolds(rng: &mut Rng) -> Vec<Vec<i32>> {
    let mut along = 0;
    let mut scaffold = |_| {
        let markers = along..along + rng.i32(2..12);
        along = markers.end;
        let on_map =
            |at| if rng.u8(..20) == 0 { rng.i32(0..250) } else { (at + rng.i32(0..4)) / 3 };
        let mut markers: Vec<i32> = markers.map(on_map).collect();
        if rng.bool() {
            markers.reverse();
        }
        markers
    };
    let mut scaffolds: Vec<_> = (0..SCAFFOLDS).map(&mut scaffold).collect();
    rng.shuffle(&mut scaffolds);
    scaffolds
}

/// Turns a stretch of `tour` around, or moves one scaffold.
fn mutate(tour: &Tour, rng: &mut Rng) -> Tour {
    let (mut tour, a, b) = (tour.clone(), rng.usize(..SCAFFOLDS), rng.usize(..SCAFFOLDS));
    if rng.u8(..4) == 0 {
        let stretch = &mut tour[a.min(b)..=a.max(b)];
        stretch.reverse();
        stretch.iter_mut().for_each(|(_, is_flipped)| *is_flipped ^= true);
    } else {
        let (scaffold, _) = tour.remove(a);
        tour.insert(b, (scaffold, rng.bool()));
    }
    tour
}

/// Keeps the best of a population of mutants, round after round, and returns its score.
fn search(mut score: impl FnMut(&[Tour]) -> Vec<usize>) -> usize {
    let rng = &mut Rng::with_seed(2);
    let (mut tour, mut best): (Tour, _) = ((0..SCAFFOLDS).map(|it| (it, false)).collect(), 0);
    for _ in 0..ROUNDS {
        let population: Vec<Tour> = (0..POPULATION).map(|_| mutate(&tour, rng)).collect();
        for (length, mutant) in score(&population).into_iter().zip(population) {
            if length >= best {
                (tour, best) = (mutant, length);
            }
        }
    }
    best
}

/// The loop that `Blocks` replaces.
fn plain_length(values: impl Iterator<Item = i32>, tops: &mut Vec<i32>) -> usize {
    tops.clear();
    for value in values {
        if tops.last().is_none_or(|&top| top <= value) {
            tops.push(value);
        } else {
            let pile = tops.partition_point(|&top| top <= value);
            tops[pile] = value;
        }
    }
    tops.len()
}

fn main() {
    let scaffolds = scaffolds(&mut Rng::with_seed(1));
    let markers: usize = scaffolds.iter().map(Vec::len).sum();

    let start = Instant::now();
    let blocks = Blocks::with_order(&scaffolds, Order::NonDecreasing).either_direction(true);
    let by_blocks = search(|tours| blocks.lis_lens(tours));
    println!("Blocks:   {by_blocks} of {markers} markers agree, in {:.2?}", start.elapsed());

    let (start, mut joined, mut tops) = (Instant::now(), Vec::new(), Vec::new());
    let mut score = |tour: &Tour| {
        joined.clear();
        for &(scaffold, is_flipped) in tour {
            let markers = scaffolds[scaffold].iter().copied();
            if is_flipped { joined.extend(markers.rev()) } else { joined.extend(markers) }
        }
        let forward = plain_length(joined.iter().copied(), &mut tops);
        forward.max(plain_length(joined.iter().rev().copied(), &mut tops))
    };
    let by_loop = search(|tours| tours.iter().map(&mut score).collect());
    println!("The loop: {by_loop} of {markers} markers agree, in {:.2?}", start.elapsed());
    assert_eq!(by_blocks, by_loop);
}
