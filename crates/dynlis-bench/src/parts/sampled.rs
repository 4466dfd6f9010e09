//! The sampled engines: growth of counted work, the worst edit, wrong answers, and speed.

use std::time::Instant;

use clap::ValueEnum;
use dynlis::{Builder, DynamicLis, Engine};
use fastrand::Rng;

use crate::report::{Table, cells, fitted_exponent, fixed, speed_up};
use crate::stream::{Edit, Pattern, Stream};
use crate::{baseline, family};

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

#[derive(clap::Args)]
pub struct Arguments {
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

impl Arguments {
    fn engines(&self, usual: &[Engine]) -> Vec<Engine> {
        if self.engines.is_empty() { usual.to_vec() } else { self.engines.clone() }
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
        Self { seq: stream.start(builder), stream, done: 0 }
    }

    /// Does the next edit, and reads the length.
    fn step(&mut self) -> usize {
        self.stream.edits[self.done].apply(&mut self.seq);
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

fn growth(args: &Arguments) {
    let greatest = args.n.unwrap_or(1 << 18);
    let sizes: Vec<usize> = (12..=greatest.ilog2()).step_by(2).map(|power| 1 << power).collect();
    println!(
        "\nThousands of work per update, and products at the last n: one instance, as in the paper"
    );
    let names = sizes.iter().map(|n| format!("2^{}", n.ilog2()));
    let table = Table::new("Engine, family", names.chain(cells!["Exponent", "Products"]));
    for engine in args.engines(&SAMPLED) {
        for family in family::chosen(&args.families, &["blocks:2", "bad-layers:2", WIDENING]) {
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
            let work = points.iter().map(|point| fixed(point.1 / 1e3, 0));
            let rest = cells![fixed(fitted_exponent(&points), 2), products];
            table.row(format!("{engine}, {family}"), work.chain(rest));
        }
    }
}

fn worst(args: &Arguments) {
    println!("\nCounted work per edit, default probability");
    let table =
        Table::new("Engine", ["Parameters", "Family", "n", "Hand-overs", "Mean", "Worst", "Ratio"]);
    for engine in args.engines(&SAMPLED) {
        let n = args.n.unwrap_or(if engine == Engine::Sampled { 1 << 17 } else { 1 << 12 });
        for family in family::chosen(&args.families, &["blocks:2", "bad-layers:2", "random"]) {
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
                table.row(engine, cells![name, family, n, blocks, mean, worst, fixed(ratio, 1)]);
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

fn errors(args: &Arguments) {
    println!("\nWrong answers of one instance, the paper's parameters");
    let table =
        Table::new("Engine", ["n", "Edits", "Answers", "Too low", "Failures", "Rate", "6g/w"]);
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
            table.row(
                engine,
                cells![n, kind, count, low, failures, fixed(rate, 3), fixed(bound, 3)],
            );
        }
    }
}

fn check(args: &Arguments) {
    const STREAM: usize = 1000;
    println!("\nEvery answer checked, default probability");
    let table = Table::new(
        "Engine",
        ["Edits", "Wrong", "Hand-overs", "Instances", "Failed", "Uncut blocks"],
    );
    let families = family::chosen(
        &args.families,
        &["blocks:2", "runs:2", "clocks:2", "outliers:2", "nearly:4"],
    );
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
        table.row(engine, [done as u64, wrong as u64].into_iter().chain(counts));
        assert_eq!(wrong, 0);
    }
}

/// The mean and the greatest seconds of an edit, over 0.2 s or more: whole blocks, if it has any.
fn edit_seconds(builder: Builder, stream: &Stream) -> (f64, f64) {
    let mut run = Run::new(builder, stream);
    let in_blocks = SAMPLED.contains(&builder.get_engine());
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

fn speed(args: &Arguments) {
    let n = args.n.unwrap_or(1_000_000);
    let usual = [Engine::Recompute, Engine::Levels, Engine::Certified];
    let engines = args.engines(&[&usual[..], &SAMPLED].concat());
    println!("\nMilliseconds per edit: mean (speed-up over the baseline), slowest; n = {n}");
    let names = engines.iter().map(Engine::to_string);
    let table = Table::new("Family", cells!["Baseline"].into_iter().chain(names));
    for family in
        family::chosen(&args.families, &["blocks:2", "runs:2", "bad-layers:2", "runs:8", "random"])
    {
        let stream = Stream::new(family, Pattern::Mixed, n, 20_000, args.seed);
        let pass = baseline::pass_seconds(&stream.initial, stream.order);
        let cell = |&engine: &Engine| {
            let (mean, slowest) = edit_seconds(args.builder(engine), &stream);
            format!("{:.2} ({}), {:.1}", mean * 1e3, speed_up(pass, mean), slowest * 1e3)
        };
        table.row(family, [fixed(pass * 1e3, 1)].into_iter().chain(engines.iter().map(cell)));
    }
}

pub fn run(args: &Arguments) {
    for part in if args.parts.is_empty() { Part::value_variants() } else { &args.parts } {
        match part {
            Part::Growth => growth(args),
            Part::Worst => worst(args),
            Part::Errors => errors(args),
            Part::Check => check(args),
            Part::Speed => speed(args),
        }
    }
}
