//! The main job: the length after every edit, beside one pass of the baseline.

use clap::{Parser, ValueEnum};
use dynlis::{Builder, Engine};
use dynlis_bench::family::{HARD, STANDARD};
use dynlis_bench::measure::{Measurement, check};
use dynlis_bench::replay::Replay;
use dynlis_bench::stream::{Pattern, Stream};

/// Times edits in the library and through `dynlis replay`, checks the answers, and prints a table.
#[derive(Parser)]
struct Arguments {
    /// Families such as runs:8, or the groups `standard` and `hard`
    #[arg(default_value = "standard")]
    families: Vec<String>,
    /// Where the edits fall; several, with commas, give one row each
    #[arg(long, short, value_delimiter = ',', default_value = "mixed")]
    pattern: Vec<Pattern>,
    /// Several, with commas, give one row each
    #[arg(long, short, value_delimiter = ',', default_value = "auto")]
    engine: Vec<Engine>,
    #[arg(long)]
    epsilon: Option<f64>,
    /// The length of the sequence
    #[arg(short, default_value_t = 1_000_000)]
    n: usize,
    /// The number of edits; growth and appends take n
    #[arg(long, short, default_value_t = 100_000)]
    count: usize,
    /// Cuts a stream short once its edits have taken this long
    #[arg(long, short, default_value_t = 5.0)]
    seconds: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Leaves out the command line
    #[arg(long, short)]
    library_only: bool,
    /// Adds the engine's counters, for each edit
    #[arg(long)]
    stats: bool,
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

    fn row(&self, stream: &Stream, engine: Engine) -> std::io::Result<String> {
        let options = Builder::new().engine(engine).seed(self.seed);
        let options = self.epsilon.map_or(options, |epsilon| options.epsilon(epsilon));
        let library = Measurement::take(stream, options, self.seconds);
        let count = library.answers.len();
        let mut row = format!(
            "{count} | {:.1} | {:.1} | {:.0} | {:.1} | {:.0}x",
            1e3 * library.baseline,
            1e6 * library.mean(),
            1e6 * library.quantile(0.999),
            1e3 * library.quantile(1.0),
            library.baseline / library.mean(),
        );
        if !self.library_only {
            let replay = Replay::run(stream, count, options)?;
            library
                .checked
                .iter()
                .for_each(|&(at, exact)| check(replay.answers[at], exact, options));
            assert!(self.epsilon.is_some() || replay.answers == library.answers);
            let items = stream.initial.len().max(stream.result.len());
            let bytes = replay.peak_bytes.map(|bytes| (bytes / items).to_string());
            let speed_up = library.baseline / replay.mean_seconds;
            row += &format!(" | {speed_up:.0}x | {}", bytes.unwrap_or_default());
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

fn main() -> std::io::Result<()> {
    let arguments = Arguments::parse();
    let mut columns = vec!["Edits", "Pass, ms", "Mean, µs", "99.9%, µs", "Worst, ms", "Speed-up"];
    if !arguments.library_only {
        columns.extend(["Through `replay`", "Peak bytes an item"]);
    }
    columns.extend(arguments.stats.then_some("Counters"));
    println!("| Workload | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
    for &pattern in &arguments.pattern {
        for family in arguments.families() {
            let stream = Stream::new(family, pattern, arguments.n, arguments.count, arguments.seed);
            for &engine in &arguments.engine {
                let mut name = family.to_owned();
                if let Some(value) =
                    pattern.to_possible_value().filter(|_| pattern != Pattern::Mixed)
                {
                    name += &format!(", {}", value.get_name());
                }
                if arguments.engine.len() > 1 {
                    name += &format!(", `{engine}`");
                }
                println!("| {name} | {} |", arguments.row(&stream, engine)?);
            }
        }
    }
    Ok(())
}
