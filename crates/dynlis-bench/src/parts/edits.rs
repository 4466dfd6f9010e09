//! The main job: the length after every edit, beside one pass of the baseline.

use std::io;

use clap::ValueEnum;
use dynlis::{Builder, Engine};

use crate::baseline;
use crate::family::{self, STANDARD};
use crate::measure::{Measurement, Timing, check};
use crate::replay::Replay;
use crate::report::{Table, cells, fixed, rounded, speed_up};
use crate::stream::{Item, Pattern, Stream};

#[derive(clap::Args)]
#[command(after_help = "Patterns, engines and lengths take several values, with commas.")]
pub struct Arguments {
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
    /// Makes the items floats, of which this share are NaN
    #[arg(long, value_name = "SHARE")]
    missing: Option<f64>,
    /// Keeps the first 100 edits in the mean, with the change of form that they pay for. They
    /// stay in it anyway from empty, under 1,000 edits, and on engines other than the default
    #[arg(long)]
    cold: bool,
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

impl Arguments {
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

    fn columns(&self) -> Vec<&str> {
        let mut columns = vec![
            "Pass, ms",
            "Mean, µs",
            "99.9%, µs (passes)",
            "Worst, ms (passes)",
            "First 100 edits, passes",
            "Speed-up",
        ];
        if !self.library_only {
            columns.extend(["Through `replay`", "Peak bytes an item"]);
        }
        columns.extend(self.stats.then_some("Counters"));
        columns
    }

    fn cells(&self, family: &str, case: &Case) -> io::Result<Vec<String>> {
        let (&Case { pattern, n, options, .. }, &Self { count, seed, .. }) = (case, self);
        match self.missing {
            None => self.measure(&Stream::new(family, pattern, n, count, seed), options),
            Some(share) => {
                self.measure(&Stream::with_missing(family, pattern, n, count, seed, share), options)
            }
        }
    }

    fn measure<T: Item>(&self, stream: &Stream<T>, options: Builder) -> io::Result<Vec<String>> {
        let timing = Timing { seconds: self.seconds, is_cold: self.cold };
        if self.summary && !self.library_only {
            let count = stream.edits.len();
            let replay = Replay::run(stream, options, timing.warm_up(stream, options), count)?;
            let exact = baseline::lis_len(&stream.result, stream.order);
            check(replay.answers[count - 1], exact, options);
            return Ok(cells![speed_up(stream.baseline_seconds(), replay.mean_seconds)]);
        }
        let library = Measurement::take(stream, options, timing);
        if self.summary {
            return Ok(cells![speed_up(library.baseline, library.mean)]);
        }
        self.full_row(stream, options, &library)
    }

    fn full_row<T: Item>(
        &self,
        stream: &Stream<T>,
        options: Builder,
        library: &Measurement,
    ) -> io::Result<Vec<String>> {
        let (pass, count) = (library.baseline, library.answers.len());
        let quantile = |share, unit: f64| {
            let seconds = library.quantile(share);
            format!("{} ({})", rounded(unit * seconds), rounded(seconds / pass))
        };
        let mut row = cells![
            fixed(1e3 * pass, 2),
            fixed(1e6 * library.mean, 1),
            quantile(0.999, 1e6),
            quantile(1.0, 1e3),
            library.first_edits.map(|seconds| rounded(seconds / pass)).unwrap_or_default(),
            speed_up(pass, library.mean),
        ];
        if !self.library_only {
            let replay = Replay::run(stream, options, library.warm_up, count)?;
            for &(at, exact) in &library.checked {
                check(replay.answers[at], exact, options);
            }
            assert!(self.epsilon.is_some() || replay.answers == library.answers);
            let items = stream.initial.len().max(stream.result.len());
            let bytes = replay.peak_bytes.map(|bytes| (bytes / items).to_string());
            row.extend([speed_up(pass, replay.mean_seconds), bytes.unwrap_or_default()]);
        }
        if self.stats {
            let ([before, after], edits) = (&library.stats, (count - library.warm_up) as f64);
            let risen = after.iter().filter(|&(name, total)| total > before.get(name));
            let each =
                |(name, total)| format!("{name} {:.4}", (total - before.get(name)) as f64 / edits);
            row.push(risen.map(each).collect::<Vec<_>>().join("; "));
        }
        Ok(row)
    }
}

pub fn run(arguments: &Arguments) -> io::Result<()> {
    let cases = arguments.cases();
    let labels = cases.iter().map(|case| case.label.as_str()).collect();
    let table = Table::new("Family", if arguments.summary { labels } else { arguments.columns() });
    for family in family::chosen(&arguments.families, &STANDARD) {
        let mut summary = Vec::new();
        for case in &cases {
            let cells = arguments.cells(family, case)?;
            if arguments.summary {
                summary.extend(cells);
            } else {
                let comma = if case.label.is_empty() { "" } else { ", " };
                table.row(format!("{family}{comma}{}", case.label), cells);
            }
        }
        if arguments.summary {
            table.row(family, summary);
        }
    }
    Ok(())
}
