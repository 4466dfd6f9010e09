//! One-off answers beside the plain loop, three published crates and Python's `bisect` loop.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::process::Command;

use dynlis::Order;
use fastrand::Rng;
use lis::LisExt;

use crate::baseline::{self, lis_len_with};
use crate::clock::best_seconds;
use crate::family::Family;
use crate::report::{Table, rounded, speed_up};

const LONG: [&str; 6] = ["random", "nearly:4", "runs:8", "few:4", "sorted", "reversed"];
const SHORT: [&str; 3] = ["random", "nearly:4", "sorted"];
/// A short case has as many different sequences as hold this many items, so no branch is learnt.
const LEAST_ITEMS: usize = 200_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// Families to run [default: six of them, or three for short slices]
    families: Vec<String>,
    /// Items in each slice
    #[arg(short, value_delimiter = ',', default_value = "1000000,1000,20,5")]
    n: Vec<usize>,
    /// The interpreter that runs the `bisect` loop
    #[arg(long, default_value = "python3")]
    python: String,
}

/// Slices of `n` values each, end to end, and the sum of their answers.
struct Case {
    values: Vec<i64>,
    n: usize,
    order: Order,
    total: usize,
}

impl Case {
    fn new(name: &str, n: usize) -> Self {
        let rng = &mut Rng::with_seed(1);
        let family = Family::new(name, n, rng);
        let values = Vec::from_iter((0..LEAST_ITEMS.div_ceil(n)).flat_map(|_| family.values(rng)));
        let order = family.order();
        let total = values.chunks(n).map(|slice| baseline::lis_len(slice, order)).sum();
        Self { values, n, order, total }
    }

    /// Values with the same answers under the strict order, the only one that the crates offer.
    fn without_ties(&self) -> Self {
        let mut values = self.values.clone();
        if self.order == Order::NonDecreasing {
            let mut positions: Vec<usize> = (0..values.len()).collect();
            positions.sort_by_key(|&at| self.values[at]);
            (0..).zip(positions).for_each(|(rank, at)| values[at] = rank);
        }
        Self { values, order: Order::Increasing, ..*self }
    }

    fn seconds(&self, mut length: impl FnMut(&[i64]) -> usize) -> f64 {
        best_seconds(|| {
            let total: usize = self.values.chunks(self.n).map(|it| length(black_box(it))).sum();
            assert_eq!(total, self.total);
        })
    }

    fn seconds_in_python(&self, python: &str) -> Result<f64, Box<dyn Error>> {
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(&Vec::from_iter(self.values.iter().flat_map(|it| it.to_ne_bytes())))?;
        let mut command = Command::new(python);
        command.args(["-c", include_str!("rivals.py")]).arg(file.path());
        let output = command.args([self.n.to_string(), self.order.to_string()]).output();
        let output = output.map_err(|error| format!("cannot run {python}: {error}"))?;
        let text = String::from_utf8(output.stdout)?;
        let failure = || format!("{python} failed: {}", String::from_utf8_lossy(&output.stderr));
        let (total, seconds) = text.trim().split_once(' ').ok_or_else(failure)?;
        assert_eq!(total.parse::<usize>()?, self.total);
        Ok(seconds.parse()?)
    }

    /// Nanoseconds an item: our time, those of the rivals, and our speed-up over the best of them.
    fn cells(&self, ours: f64, rivals: [f64; 3]) -> impl Iterator<Item = String> {
        let best = rivals.into_iter().fold(f64::INFINITY, f64::min);
        let each = |seconds: f64| rounded(1e9 * seconds / self.values.len() as f64);
        [ours].into_iter().chain(rivals).map(each).chain([speed_up(best, ours)])
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    println!("Nanoseconds an item, for the length and then for a witness. Under 1x, we lose.");
    let lengths = ["`lis_len`", "Plain loop", "`ris`", "Python's `bisect`"];
    let witnesses = ["`lis_indices`", "`ris`", "`lis`", "`longest-increasing-subsequence`"];
    let columns = [&lengths[..], &["Against the best"], &witnesses, &["Against the best"]];
    let table = Table::new("Family, n", columns.concat());
    for &n in &arguments.n {
        let usual = if n < LEAST_ITEMS { &SHORT[..] } else { &LONG };
        for name in crate::family::chosen(&arguments.families, usual) {
            let case = Case::new(name, n);
            let (strict, order, mut tops) = (case.without_ties(), case.order, Vec::new());
            let lengths = [
                case.seconds(|it| lis_len_with(it, order, &mut tops)),
                strict.seconds(|it| ris::lis_length(it, |a, b| a < b)),
                case.seconds_in_python(&arguments.python)?,
            ];
            let lengths = case.cells(case.seconds(|it| order.lis_len(it)), lengths);
            let witnesses = [
                strict.seconds(|it| black_box(ris::lis(it, |a, b| a < b)).len()),
                strict.seconds(|it| black_box(it.longest_increasing_subsequence()).len()),
                strict.seconds(|it| black_box(longest_increasing_subsequence::lis(it)).len()),
            ];
            let ours = case.seconds(|it| black_box(order.lis_indices(it)).len());
            table.row(format!("{name}, {n}"), lengths.chain(case.cells(ours, witnesses)));
        }
    }
    Ok(())
}
