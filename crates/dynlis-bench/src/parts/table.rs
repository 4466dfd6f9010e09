//! Times `dynlis lis` on a large CSV file and on a log, beside a bare loop of the `csv` crate, and
//! measures its peak memory. Build the command first: `cargo build --release`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use dynlis::Order;

use crate::baseline;
use crate::clock::best_of;
use crate::command::dynlis;
use crate::memory::peak_resident;
use crate::report::{Table, fixed};

const COLUMNS: [&str; 4] = ["count", "price", "time", "ratio"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The number of rows
    #[arg(long, default_value_t = 10_000_000)]
    rows: usize,
    /// The columns to time
    #[arg(long, value_delimiter = ',', default_values = COLUMNS, value_parser = COLUMNS)]
    columns: Vec<String>,
    /// The runs of each program, of which the fastest counts
    #[arg(long, default_value_t = 2)]
    runs: usize,
}

pub fn run(args: &Arguments) -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let [table, narrow, log] =
        ["table.csv", "narrow.csv", "times.log"].map(|name| folder.path().join(name));
    let lengths = write_tables([&table, &narrow, &log], args.rows)?;
    let size = fs::metadata(&table)?.len();
    let (rows, bare) = best_of(args.runs, || bare_loop(&table));
    assert_eq!(rows, args.rows);
    println!(
        "{} rows, five columns, {} MB; the bare loop takes {bare:.2} s",
        args.rows,
        size / 1_000_000
    );
    let report = Table::new("Column", ["Seconds", "MB a second", "Peak bytes a row"]);
    let chosen = COLUMNS
        .into_iter()
        .zip(lengths)
        .filter(|(name, _)| args.columns.iter().any(|column| column == name));
    let cases = chosen.map(|(name, length)| (format!("`{name}`"), Some(name), &table, length));
    let others = [
        ("`count`, alone in its file".to_owned(), Some("count"), &narrow, lengths[0]),
        ("the log's timestamp".to_owned(), None, &log, lengths[2]),
    ];
    for (label, column, file, length) in cases.chain(others) {
        let runs = (0..args.runs).map(|_| command(file, column, length));
        let (seconds, peak) = runs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("at least one run");
        let rate = fs::metadata(file)?.len() as f64 / 1e6 / seconds;
        let peak = peak.map(|peak| fixed(peak as f64 / args.rows as f64, 1));
        report.row(label, [fixed(seconds, 2), fixed(rate, 0), peak.unwrap_or_default()]);
    }
    Ok(())
}

/// Writes the table, its first column alone, and a log of its times. Returns the LIS of each of
/// [`COLUMNS`]: random integers, a walk in cents, nearly sorted timestamps, and random floats.
fn write_tables(paths: [&Path; 3], rows: usize) -> io::Result<[usize; 4]> {
    let [table, narrow, log] = paths.map(|path| File::create(path).map(BufWriter::new));
    let (mut table, mut narrow, mut log) = (table?, narrow?, log?);
    writeln!(table, "site,{}", COLUMNS.join(","))?;
    writeln!(narrow, "{}", COLUMNS[0])?;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut keys = [const { Vec::new() }; 4];
    let mut cents = 1_000_000i64;
    for row in 0..rows as i64 {
        cents = (cents + rng.i64(-50..=50)).abs();
        let (count, second, ratio) = (rng.i64(0..1_000_000_000), row + rng.i64(0..8), rng.f64());
        // Months of 28 days keep the calendar simple and every date valid.
        let (day, clock) = (second / 86_400, second % 86_400);
        write!(table, "site-{},{count},{}.{:02},", rng.u8(..), cents / 100, cents % 100)?;
        let date = format!("{}-{:02}-{:02}", 2020 + day / 336, day / 28 % 12 + 1, day % 28 + 1);
        let time = format!("{:02}:{:02}:{:02}", clock / 3600, clock / 60 % 60, clock % 60);
        writeln!(table, "{date}T{time}Z,{ratio}")?;
        writeln!(log, "{date} {time},250 INFO [main] request {count} is done")?;
        writeln!(narrow, "{count}")?;
        for (keys, key) in keys.iter_mut().zip([count, cents, second, ratio.to_bits() as i64]) {
            keys.push(key);
        }
    }
    table.flush()?;
    narrow.flush()?;
    log.flush()?;
    Ok(keys.map(|keys| baseline::lis_len(&keys, Order::Increasing)))
}

/// Counts rows by the `csv` crate's fastest loop: one byte record, reused, and never read.
fn bare_loop(path: &Path) -> usize {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let (mut record, mut count) = (csv::ByteRecord::new(), 0);
    while reader.read_byte_record(&mut record).unwrap() {
        count += 1;
    }
    count
}

/// The seconds of one run, and its peak resident bytes where the system tells them.
fn command(path: &Path, column: Option<&str>, length: usize) -> (f64, Option<usize>) {
    let mut command = dynlis("lis");
    command.arg(path).args(column.map(|column| format!("--column={column}")));
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().expect("dynlis starts");
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(peak_resident(&child));
        std::thread::sleep(Duration::from_millis(2));
    }
    let seconds = start.elapsed().as_secs_f64();
    let mut answer = String::new();
    child.stdout.take().unwrap().read_to_string(&mut answer).unwrap();
    assert_eq!(answer, format!("{length}\n"), "column {column:?}");
    (seconds, peak)
}
