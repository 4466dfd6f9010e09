//! The main job: the length after every edit, beside one pass of the baseline.

use std::io;

use clap::{Parser, ValueEnum};
use dynlis::{Builder, Engine};
use dynlis_bench::baseline;
use dynlis_bench::family::{HARD, STANDARD};
use dynlis_bench::measure::{Measurement, check};
use dynlis_bench::replay::Replay;
use dynlis_bench::stream::{Pattern, Stream};

/// Times edits in the library and through `dynlis replay`, checks the answers, and prints a table.
/// Patterns, engines and lengths take several values, with commas.
#[derive(Parser)]
struct Arguments {
    /// Families such as runs:8, or the groups `standard` and `hard`
    #[arg(default_value = "standard")]
    families: Vec<String>,
    /// Where the edits fall
    #[arg(long, short, value_delimiter = ',', default_value = "mixed")]
    pattern: Vec<Pattern>,
    #[arg(long, short, value_delimiter = ',', default_value = "auto")]
    engine: Vec<Engine>,
    #[arg(long)]
    epsilon: Option<f64>,
    /// The length of the sequence
    #[arg(short, value_delimiter = ',', default_value = "1000000")]
    n: Vec<usize>,
    /// The number of edits; growth and appends take n
    #[arg(long, short, default_value_t = 100_000)]
    count: usize,
    /// Cuts a stream short once its edits have taken this long in the library
    #[arg(long, short, default_value_t = f64::INFINITY)]
    seconds: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Leaves out the command line
    #[arg(long, short)]
    library_only: bool,
    /// Adds the engine's counters, for each edit
    #[arg(long)]
    stats: bool,
    /// Prints one row for each family, with speed-ups alone
    #[arg(long, conflicts_with = "stats")]
    summary: bool,
}

/// One way to run a family.
struct Case {
    pattern: Pattern,
    n: usize,
    options: Builder,
    /// What sets it apart from the other cases.
    label: String,
}

fn speed_up(pass: f64, edit: f64) -> String {
    let ratio = pass / edit;
    format!("{ratio:.*}x", if ratio < 10.0 { 2 } else { 0 })
}

impl Arguments {
    fn families(&self) -> Vec<&str> {
        let groups = self.families.iter().flat_map(|name| match name.as_str() {
            "standard" => STANDARD.to_vec(),
            "hard" => HARD.to_vec(),
            name => vec![name],
        });
        groups.collect()
    }

    fn cases(&self) -> Vec<Case> {
        let options = Builder::new().seed(self.seed);
        let options = self.epsilon.map_or(options, |epsilon| options.epsilon(epsilon));
        let mut cases = Vec::new();
        for (&n, &pattern) in self.n.iter().flat_map(|n| self.pattern.iter().map(move |p| (n, p))) {
            for &engine in &self.engine {
                let name = pattern.to_possible_value().map(|it| it.get_name().to_owned());
                let parts = [
                    (self.n.len() > 1).then(|| format!("n = {n}")),
                    name.filter(|_| self.pattern != [Pattern::Mixed]),
                    (self.engine.len() > 1).then(|| format!("`{engine}`")),
                ];
                let label = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
                cases.push(Case { pattern, n, options: options.engine(engine), label });
            }
        }
        cases
    }

    fn summary_cell(&self, stream: &Stream, options: Builder) -> io::Result<String> {
        if self.library_only {
            let library = Measurement::take(stream, options, self.seconds);
            return Ok(speed_up(library.baseline, library.mean()));
        }
        let replay = Replay::run(stream, stream.edits.len(), options)?;
        let exact = baseline::lis_len(&stream.result, stream.order);
        check(replay.answers[stream.edits.len() - 1], exact, options);
        Ok(speed_up(stream.baseline_seconds(), replay.mean_seconds))
    }

    fn full_row(&self, stream: &Stream, options: Builder) -> io::Result<String> {
        let library = Measurement::take(stream, options, self.seconds);
        let count = library.answers.len();
        let mut row = format!(
            "{:.1} | {:.1} | {:.0} | {:.0} | {}",
            1e3 * library.baseline,
            1e6 * library.mean(),
            1e6 * library.quantile(0.999),
            1e3 * library.quantile(1.0),
            speed_up(library.baseline, library.mean()),
        );
        if !self.library_only {
            let replay = Replay::run(stream, count, options)?;
            for &(at, exact) in &library.checked {
                check(replay.answers[at], exact, options);
            }
            assert!(self.epsilon.is_some() || replay.answers == library.answers);
            let items = stream.initial.len().max(stream.result.len());
            let bytes = replay.peak_bytes.map(|bytes| (bytes / items).to_string());
            let gain = speed_up(library.baseline, replay.mean_seconds);
            row += &format!(" | {gain} | {}", bytes.unwrap_or_default());
        }
        if self.stats {
            let [before, after] = &library.stats;
            row += " |";
            for (name, total) in after.iter().filter(|it| it.1 > before.get(it.0)) {
                row += &format!(" {name} {:.4};", (total - before.get(name)) as f64 / count as f64);
            }
        }
        Ok(row)
    }
}

fn main() -> io::Result<()> {
    let arguments = Arguments::parse();
    let cases = arguments.cases();
    let mut columns = vec!["Pass, ms", "Mean, µs", "99.9%, µs", "Worst, ms", "Speed-up"];
    if !arguments.library_only {
        columns.extend(["Through `replay`", "Peak bytes an item"]);
    }
    columns.extend(arguments.stats.then_some("Counters"));
    if arguments.summary {
        columns = cases.iter().map(|case| case.label.as_str()).collect();
    }
    println!("| Family | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
    for family in arguments.families() {
        let mut cells = Vec::new();
        for Case { pattern, n, options, label } in &cases {
            let stream = Stream::new(family, *pattern, *n, arguments.count, arguments.seed);
            if arguments.summary {
                cells.push(arguments.summary_cell(&stream, *options)?);
            } else {
                let comma = if label.is_empty() { "" } else { ", " };
                println!("| {family}{comma}{label} | {} |", arguments.full_row(&stream, *options)?);
            }
        }
        if arguments.summary {
            println!("| {family} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}
