//! The sampled engines: growth of counted work, the worst edit, wrong answers, and speed.

use std::time::Instant;

use clap::{Parser, ValueEnum};
use dynlis::{Builder, DynamicLis, Engine};
use dynlis_bench::stream::{Edit, Pattern, Stream};
use dynlis_bench::{baseline, fitted_exponent};
use fastrand::Rng;

const SAMPLED: [Engine; 2] = [Engine::Sampled, Engine::SampledMonge];
/// One instance is enough for this failure probability.
const ONE_INSTANCE: f64 = 0.5;
/// The name of the family of [`widening_stream`].
const WIDENING: &str = "widening";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Counted work per update of one instance, as n grows.
    Growth,
    /// The worst edit's counted work against the mean.
    Worst,
    /// One instance's rate of wrong answers, under edits chosen to hurt it.
    Errors,
    /// Checks every answer at the default probability.
    Check,
    /// Time per edit against the baseline, beside the other engines.
    Speed,
}

#[derive(Parser)]
struct Args {
    /// The parts to run; all by default.
    parts: Vec<Part>,
    /// Only these engines.
    #[arg(long, value_delimiter = ',')]
    engines: Vec<Engine>,
    /// These families, in place of each part's own.
    #[arg(long, value_delimiter = ',')]
    families: Vec<String>,
    /// The length, in place of each part's own; for `growth`, the greatest.
    #[arg(long)]
    n: Option<usize>,
    /// The edits of `check` for each engine.
    #[arg(long)]
    edits: Option<usize>,
    /// The paper's constants in `check` and `speed`.
    #[arg(long)]
    paper_parameters: bool,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Args {
    fn engines(&self, usual: &[Engine]) -> Vec<Engine> {
        if self.engines.is_empty() { usual.to_vec() } else { self.engines.clone() }
    }

    fn families<'a>(&'a self, usual: &[&'a str]) -> Vec<&'a str> {
        let chosen = self.families.iter().map(String::as_str);
        if self.families.is_empty() { usual.to_vec() } else { chosen.collect() }
    }

    fn builder(&self, engine: Engine) -> Builder {
        Builder::new().engine(engine).seed(self.seed).paper_parameters(self.paper_parameters)
    }
}

/// A sequence part-way through a stream.
struct Run<'a> {
    seq: DynamicLis<i64>,
    stream: &'a Stream,
    done: usize,
}

impl<'a> Run<'a> {
    fn new(builder: Builder, stream: &'a Stream) -> Self {
        let seq = builder.order(stream.order).build(stream.initial.iter().copied());
        Self { seq: seq.expect("the options are valid"), stream, done: 0 }
    }

    /// Does the next edit, and reads the length.
    fn step(&mut self) -> usize {
        match self.stream.edits[self.done] {
            Edit::Insert(at, value) => self.seq.insert(at, value),
            Edit::Delete(at) => _ = self.seq.remove(at),
            Edit::Set(at, value) => _ = self.seq.set(at, value),
        }
        self.done += 1;
        self.seq.lis_len()
    }

    fn count(&self, name: &str) -> u64 {
        self.seq.stats()[name]
    }

    /// Edits until `more` further blocks have taken over, and calls `each` after every edit.
    /// Whole blocks give rebuilding its true share of a mean.
    fn blocks(&mut self, more: u64, mut each: impl FnMut(&Self)) {
        let goal = self.count("hand-overs") + more;
        while self.count("hand-overs") < goal {
            self.step();
            each(self);
        }
    }

    fn exact(&self) -> usize {
        baseline::lis_len(&self.seq.iter().copied().collect::<Vec<_>>(), self.stream.order)
    }
}

fn table_head(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Falling runs of n^(1/5) items, each above the last, which lose an item and get it back. These
/// are the widest layers that a table serves, and every entry reaches every exit.
fn widening_stream(n: usize, count: usize, seed: u64) -> Stream {
    let rng = &mut Rng::with_seed(seed);
    let width = ((n as f64).powf(0.2) - 0.1).floor() as i64;
    let initial: Vec<i64> = (0..n as i64).map(|at| at / width * width - at % width).collect();
    let places = (0..count / 2).map(|_| rng.usize(..n));
    let edits = places.flat_map(|at| [Edit::Delete(at), Edit::Insert(at, initial[at])]).collect();
    Stream { order: dynlis::Order::Increasing, result: initial.clone(), initial, edits }
}

fn growth(args: &Args) {
    let greatest = args.n.unwrap_or(1 << 18);
    let sizes: Vec<usize> = (12..=greatest.ilog2()).step_by(2).map(|power| 1 << power).collect();
    let names: Vec<String> = sizes.iter().map(|n| format!("2^{}", n.ilog2())).collect();
    let columns = ["Engine", "Family", &names.join(" | "), "Exponent", "Products"].join(" | ");
    let title =
        "Thousands of work per update, and products at the last n: one instance, as in the paper";
    table_head(title, &columns.split(" | ").collect::<Vec<_>>());
    for engine in args.engines(&SAMPLED) {
        for family in args.families(&["blocks:2", "bad-layers:2", WIDENING]) {
            let mut products = 0;
            let builder = args.builder(engine).paper_parameters(true);
            let measure = |&n: &usize| {
                let stream = match family {
                    WIDENING => widening_stream(n, 2000, args.seed),
                    _ => Stream::new(family, Pattern::Mixed, n, 2000, args.seed),
                };
                let mut run = Run::new(builder.failure_probability(ONE_INSTANCE), &stream);
                let totals =
                    |run: &Run| (run.count("work"), run.count("inserts") + run.count("removals"));
                run.blocks(1, |_| {});
                let ((work, updates), earlier) = (totals(&run), run.count("seaweed products"));
                run.blocks(((1 << 21) / n as u64).clamp(2, 32), |_| {});
                assert!(run.seq.lis_len() <= run.exact());
                assert!(run.count("instances") <= run.count("hand-overs") + 2);
                let updates = totals(&run).1 - updates;
                products = (run.count("seaweed products") - earlier) / updates;
                assert_eq!(products > 0, engine == Engine::SampledMonge);
                (n as f64, (totals(&run).0 - work) as f64 / updates as f64)
            };
            let points: Vec<(f64, f64)> = sizes.iter().map(measure).collect();
            let cells: Vec<String> = points.iter().map(|it| format!("{:.0}", it.1 / 1e3)).collect();
            let (cells, exponent) = (cells.join(" | "), fitted_exponent(&points));
            println!("| {engine} | {family} | {cells} | {exponent:.2} | {products} |");
        }
    }
}

fn worst(args: &Args) {
    let columns = ["Engine", "Parameters", "Family", "n", "Hand-overs", "Mean", "Worst", "Ratio"];
    table_head("Counted work per edit, default probability", &columns);
    for engine in args.engines(&SAMPLED) {
        let n = args.n.unwrap_or(if engine == Engine::Sampled { 1 << 17 } else { 1 << 12 });
        for family in args.families(&["blocks:2", "bad-layers:2", "random"]) {
            let stream = Stream::new(family, Pattern::Mixed, n, 50_000, args.seed);
            for (paper, name) in [(false, "tuned"), (true, "paper")] {
                let mut run = Run::new(args.builder(engine).paper_parameters(paper), &stream);
                let built = run.count("work");
                let (mut so_far, mut worst) = (built, 0);
                run.blocks(20, |run| {
                    let work = run.count("work");
                    worst = worst.max(work - std::mem::replace(&mut so_far, work));
                });
                assert_eq!(run.seq.lis_len(), run.exact());
                let (mean, blocks) = ((so_far - built) / run.done as u64, run.count("hand-overs"));
                let ratio = worst as f64 / mean as f64;
                println!(
                    "| {engine} | {name} | {family} | {n} | {blocks} | {mean} | {worst} | {ratio:.1} |"
                );
            }
        }
    }
}

/// Edits to one rising strand, where every item is a layer, and each spoils a new offset.
fn hurtful_stream(kind: &str, n: usize, count: usize, seed: u64) -> Stream {
    const SPACING: i64 = 1 << 32;
    let rng = &mut Rng::with_seed(seed);
    let initial: Vec<i64> = (0..n as i64).map(|at| at * SPACING).collect();
    let (mut values, mut edits) = (initial.clone(), Vec::new());
    while edits.len() < count {
        let at = rng.usize(1..values.len());
        let (below, old) = (values[at - 1], values[at]);
        if kind == "deletes" {
            values.remove(at);
            edits.push(Edit::Delete(at));
        } else if old - below == SPACING {
            // Two new items outdo the old one, so every longest chain skips its layer.
            values.splice(at + 1..at + 1, [below + 1, below + 2]);
            edits.extend([Edit::Insert(at + 1, below + 1), Edit::Insert(at + 2, below + 2)]);
        }
    }
    Stream { order: dynlis::Order::Increasing, initial, edits, result: values }
}

fn errors(args: &Args) {
    let columns = ["Engine", "n", "Edits", "Answers", "Too low", "Failures", "Rate", "6g/w"];
    table_head("Wrong answers of one instance, the paper's parameters", &columns);
    for engine in args.engines(&SAMPLED) {
        let tables = engine == Engine::Sampled;
        let (n, count) = (args.n.unwrap_or(1 << 16), if tables { 4000 } else { 500 });
        for kind in ["deletes", "bypasses"] {
            let stream = hurtful_stream(kind, n, count, args.seed);
            let builder = args.builder(engine).paper_parameters(true);
            let mut run = Run::new(builder.failure_probability(ONE_INSTANCE), &stream);
            let mut exact = Run::new(Builder::new().engine(Engine::Levels), &stream);
            let mut low = 0;
            for _ in 0..count {
                let (answer, truth) = (run.step(), exact.step());
                assert!(answer <= truth);
                low += u64::from(answer < truth);
            }
            // The paper's instance answers 0 from a failure to the end of its block, where the
            // engine rebuilds. So each failure counts as a whole block of wrong answers.
            let w = (n as f64).powf(if tables { 0.4 } else { 1.0 / 3.0 }).round();
            let (g, failures) = ((w / 12.0).floor(), run.count("forced rebuilds"));
            let (rate, bound) = ((low as f64 + g * failures as f64) / count as f64, 6.0 * g / w);
            assert!(rate < bound);
            println!(
                "| {engine} | {n} | {kind} | {count} | {low} | {failures} | {rate:.3} | {bound:.3} |"
            );
        }
    }
}

fn check(args: &Args) {
    const STREAM: usize = 1000;
    let columns = ["Engine", "Edits", "Wrong", "Hand-overs", "Instances", "Failed", "Uncut blocks"];
    table_head("Every answer checked, default probability", &columns);
    let families = args.families(&["blocks:2", "runs:2", "clocks:2", "outliers:2", "nearly:4"]);
    let n = args.n.unwrap_or(1000);
    for engine in args.engines(&SAMPLED) {
        let edits = args.edits.unwrap_or(if engine == Engine::Sampled { 20_000 } else { 1000 });
        let (mut done, mut wrong, mut counts) = (0, 0, [0; 4]);
        for (turn, family) in (0..edits.div_ceil(STREAM)).zip(families.iter().cycle()) {
            let seed = args.seed + turn as u64;
            let stream = Stream::new(family, Pattern::Mixed, n, STREAM, seed);
            let mut run = Run::new(args.builder(engine).seed(!seed), &stream);
            wrong += (0..STREAM).filter(|_| run.step() != run.exact()).count();
            done += STREAM;
            let names = ["hand-overs", "instances", "failed instances", "uncut blocks"];
            counts.iter_mut().zip(names).for_each(|(count, name)| *count += run.count(name));
        }
        let counts = counts.map(|count| count.to_string()).join(" | ");
        println!("| {engine} | {done} | {wrong} | {counts} |");
        assert_eq!(wrong, 0);
    }
}

/// The mean and the greatest seconds of an edit, over 0.2 s or more: whole blocks, if it has any.
fn edit_seconds(builder: Builder, stream: &Stream) -> (f64, f64) {
    let mut run = Run::new(builder, stream);
    let in_blocks = SAMPLED.contains(&builder.get_engine());
    run.seq.lis_len();
    if in_blocks {
        run.blocks(1, |_| {});
    }
    let (start, skipped) = (Instant::now(), run.done);
    let (mut latest, mut slowest) = (start, 0.0f64);
    let mut lap = || {
        slowest = slowest.max(latest.elapsed().as_secs_f64());
        latest = Instant::now();
    };
    while start.elapsed().as_secs_f64() < 0.2 && run.done < stream.edits.len() {
        if in_blocks {
            run.blocks(1, |_| lap());
        } else {
            run.step();
            lap();
        }
    }
    let seconds = start.elapsed().as_secs_f64() / (run.done - skipped) as f64;
    assert_eq!(run.seq.lis_len(), run.exact());
    (seconds, slowest)
}

fn speed(args: &Args) {
    let n = args.n.unwrap_or(1_000_000);
    let usual = [Engine::Recompute, Engine::Levels, Engine::Certified];
    let engines = args.engines(&[&usual[..], &SAMPLED].concat());
    let names: Vec<String> = engines.iter().map(Engine::to_string).collect();
    let columns = ["Family", "Baseline"].into_iter().chain(names.iter().map(String::as_str));
    let title =
        format!("Milliseconds per edit: mean (speed-up over the baseline), slowest; n = {n}");
    table_head(&title, &columns.collect::<Vec<_>>());
    for family in args.families(&["blocks:2", "runs:2", "bad-layers:2", "runs:8", "random"]) {
        let stream = Stream::new(family, Pattern::Mixed, n, 20_000, args.seed);
        let pass = baseline::pass_seconds(&stream.initial, stream.order);
        let cell = |&engine: &Engine| {
            let (mean, slowest) = edit_seconds(args.builder(engine), &stream);
            format!("{:.2} ({:.2}x), {:.1}", mean * 1e3, pass / mean, slowest * 1e3)
        };
        let cells: Vec<String> = engines.iter().map(cell).collect();
        println!("| {family} | {:.1} | {} |", pass * 1e3, cells.join(" | "));
    }
}

fn main() {
    let args = Args::parse();
    for part in if args.parts.is_empty() { Part::value_variants() } else { &args.parts } {
        match part {
            Part::Growth => growth(&args),
            Part::Worst => worst(&args),
            Part::Errors => errors(&args),
            Part::Check => check(&args),
            Part::Speed => speed(&args),
        }
    }
}
