//! The one-off LIS beside the baseline, on every family.

use std::hint::black_box;

use crate::baseline;
use crate::clock::best_seconds;
use crate::family::{self, HARD, STANDARD};
use crate::report::{Table, cells, fixed, speed_up};

#[derive(clap::Args)]
pub struct Arguments {
    /// Families to run [default: the standard ones]
    families: Vec<String>,
    /// Runs the hard shapes too
    #[arg(long)]
    hard: bool,
    /// Items in each sequence
    #[arg(short, default_value_t = 1_000_000)]
    n: usize,
}

pub fn run(Arguments { families, hard, n }: Arguments) {
    let mut families = family::chosen(&families, &STANDARD);
    families.extend(if hard { &HARD[..] } else { &[] });
    let table = Table::new("Family", ["LIS", "Pass", "`lis_len`", "`lis_indices`", "Speed-up"]);
    let mut log_speed_ups = 0.0;
    for name in &families {
        let (values, order) = family::sample(name, n);
        let expected = baseline::lis_len(&values, order);
        let pass = baseline::pass_seconds(&values, order);
        let time = |job: &dyn Fn(&[i64]) -> usize| {
            best_seconds(|| assert_eq!(job(black_box(&values)), expected))
        };
        let (length, witness) =
            (time(&|it| order.lis_len(it)), time(&|it| order.lis_indices(it).len()));
        log_speed_ups += (pass / length).ln();
        let times = [pass, length, witness].map(|seconds| fixed(1e3 * seconds, 1));
        table.row(name, cells![expected, times[0], times[1], times[2], speed_up(pass, length)]);
    }
    let mean = (log_speed_ups / families.len() as f64).exp();
    println!("\nGeometric mean of the speed-ups: {mean:.1}x");
}
