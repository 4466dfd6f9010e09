//! The one-off LIS beside the baseline and three published crates.

use std::hint::black_box;

use clap::Parser;
use dynlis::Order;
use dynlis_bench::baseline::{self, best_seconds};
use dynlis_bench::family::{Family, HARD, STANDARD};
use fastrand::Rng;

/// Times the length and a witness of one slice, in milliseconds.
#[derive(Parser)]
struct Arguments {
    /// Families to run [default: the standard ones]
    families: Vec<String>,
    /// Runs the hard shapes too
    #[arg(long)]
    hard: bool,
    /// Leaves out the other crates
    #[arg(long)]
    no_rivals: bool,
    /// Items in each sequence
    #[arg(short, default_value_t = 1_000_000)]
    n: usize,
}

/// The time of `job`, which must find a subsequence of `expected` items.
fn milliseconds(expected: usize, mut job: impl FnMut() -> usize) -> f64 {
    1e3 * best_seconds(|| assert_eq!(job(), expected))
}

/// Values with the same LIS under the strict order, the only one that the other crates offer.
fn without_ties(values: &[i64], order: Order) -> Vec<i64> {
    let mut distinct = values.to_vec();
    if order == Order::NonDecreasing {
        let mut positions: Vec<usize> = (0..values.len()).collect();
        positions.sort_by_key(|&at| values[at]);
        (0..).zip(positions).for_each(|(rank, at)| distinct[at] = rank);
    }
    distinct
}

/// The times of `ris` for a length, and of all three crates for a witness.
fn rival_times(values: &[i64], expected: usize) -> [f64; 4] {
    use lis::LisExt;
    [
        milliseconds(expected, || ris::lis_length(black_box(values), |a, b| a < b)),
        milliseconds(expected, || ris::lis(black_box(values), |a, b| a < b).len()),
        milliseconds(expected, || black_box(values).longest_increasing_subsequence().len()),
        milliseconds(expected, || longest_increasing_subsequence::lis(black_box(values)).len()),
    ]
}

fn sample(name: &str, n: usize) -> (Vec<i64>, Order) {
    let mut rng = Rng::with_seed(1);
    let family = Family::new(name, n, &mut rng);
    (family.values(&mut rng), family.order())
}

fn print_header(columns: &[&str]) {
    println!("| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

fn main() {
    let Arguments { mut families, hard, no_rivals, n } = Arguments::parse();
    if families.is_empty() {
        families.extend(STANDARD.map(String::from));
    }
    if hard {
        families.extend(HARD.map(String::from));
    }
    let mut columns = vec!["Family", "LIS", "Baseline", "`lis_len`", "Speed-up", "`lis_indices`"];
    if !no_rivals {
        columns.extend(["`ris` length", "`ris`", "`lis`", "`longest-increasing-subsequence`"]);
    }
    print_header(&columns);

    let mut log_speed_ups = 0.0;
    for name in &families {
        let (values, order) = sample(name, n);
        let expected = baseline::lis_len(&values, order);
        let base = 1e3 * baseline::pass_seconds(&values, order);
        let length = milliseconds(expected, || order.lis_len(black_box(&values)));
        let witness = milliseconds(expected, || order.lis_indices(black_box(&values)).len());
        let speed_up = base / length;
        log_speed_ups += speed_up.ln();
        print!("| {name} | {expected} | {base:.1} | {length:.1} | {speed_up:.1}x | {witness:.1} |");
        if !no_rivals {
            for time in rival_times(&without_ties(&values, order), expected) {
                print!(" {time:.1} |");
            }
        }
        println!();
    }
    let mean = (log_speed_ups / families.len() as f64).exp();
    println!("\nGeometric mean of the speed-ups: {mean:.1}x");
}
