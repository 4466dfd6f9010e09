//! Extended grid packing: the static rectangle index and the `grid` engine. Each part
//! checks the promise on the way.

use std::ops::Range;

use clap::ValueEnum;
use dynlis::{Builder, DynamicLis, Engine, Order, RectangleLis, Stats};
use fastrand::Rng;

use crate::baseline;
use crate::clock::timed;
use crate::command::{dynlis, file_of, printed_lengths};
use crate::family::{self, Family, STANDARD};
use crate::replay::Replay;
use crate::report::{Table, cells, fitted_exponent, fixed, speed_up};
use crate::stream::{Edit, Pattern, Stream};

const EPSILONS: [f64; 4] = [0.5, 0.2, 0.1, 0.05];
/// Families that differ in how the grid fares.
const CONTRASTS: [&str; 6] = ["random", "walk", "nearly:100", "runs:32", "few:16", "falling:6"];
/// Rectangles that are scanned for the baseline, and checked.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// `dynlis range` and `dynlis replay --engine grid`, from the binary beside this one
    Commands,
    /// As many random rectangles as items, build included, beside a scan of each
    Rectangles,
    /// Few and many rectangles, beside the exact index
    Crossover,
    /// The ratios of the index's answers to the exact ones
    Ratios,
    /// The engine beside the exact ones
    Edits,
    /// The engine's rectangles beside scans
    EditRectangles,
    /// The engine's counted work as n grows
    Growth,
    /// The ratios of the engine's answers to the exact ones
    EditRatios,
    /// The paper's construction: counted work of questions and updates, at each depth
    Paper,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Parts to run [default: all]
    parts: Vec<Part>,
    /// Families to run, in place of each part's own
    #[arg(long, value_delimiter = ',')]
    families: Vec<String>,
    /// Lengths of the sequences, in place of each part's own
    #[arg(short, value_delimiter = ',')]
    n: Vec<usize>,
    /// The epsilon of the parts that use just one
    #[arg(long, default_value_t = 0.2)]
    epsilon: f64,
    /// The depths of `paper`
    #[arg(long, value_delimiter = ',', default_value = "1,2,3,4")]
    depths: Vec<usize>,
    /// The most updates that `paper` makes at one size; it stops sooner after two blocks
    #[arg(long, default_value_t = 1000)]
    updates: u64,
}

impl Arguments {
    fn lengths(&self, default: &[usize]) -> Vec<usize> {
        if self.n.is_empty() { default.to_vec() } else { self.n.clone() }
    }

    fn cases<'a>(&'a self, families: &[&'a str], lengths: &[usize]) -> Vec<(&'a str, usize)> {
        let families = family::chosen(&self.families, families);
        let with_length = |n| families.iter().map(move |&name| (name, n));
        self.lengths(lengths).into_iter().flat_map(with_length).collect()
    }
}

type Rectangle = (Range<usize>, Range<i64>);

/// A sequence, and rectangles whose sides are two random positions and two of its values.
struct Queries {
    order: Order,
    values: Vec<i64>,
    rectangles: Vec<Rectangle>,
}

impl Queries {
    fn new(name: &str, n: usize, count: usize) -> Self {
        let rng = &mut Rng::with_seed(1);
        let family = Family::new(name, n, rng);
        let values = family.values(rng);
        let rectangle = |_| {
            let [a, b, c, d] = [(); 4].map(|()| rng.usize(..n));
            (a.min(b)..a.max(b) + 1, values[c].min(values[d])..values[c].max(values[d]) + 1)
        };
        Self { order: family.order(), rectangles: (0..count).map(rectangle).collect(), values }
    }

    /// The baseline: the exact answers to the first rectangles, by a scan of their positions.
    fn scan_sample(&self) -> Vec<usize> {
        let mut inside: Vec<i64> = Vec::new();
        let scan = |(positions, bounds): &Rectangle| {
            inside.clear();
            inside.extend(self.values[positions.clone()].iter().filter(|it| bounds.contains(it)));
            baseline::lis_len(&inside, self.order)
        };
        self.rectangles.iter().take(SAMPLE).map(scan).collect()
    }

    /// The exact answers to the first rectangles, and the seconds that scanning all would take.
    fn baseline(&self) -> (Vec<usize>, f64) {
        let (exact, seconds) = timed(|| self.scan_sample());
        let scale = self.rectangles.len() as f64 / exact.len() as f64;
        (exact, seconds * scale)
    }

    /// The answers of `dynlis range`, and the seconds from its start to its end.
    fn through_command(&self, epsilon: f64) -> (Vec<usize>, f64) {
        let line = |(at, values): &Rectangle| {
            format!("{} {} {} {}", at.start, at.end, values.start, values.end)
        };
        let (values, queries) = (file_of(&self.values), file_of(self.rectangles.iter().map(line)));
        let mut command = dynlis("range");
        command.arg(values.path()).arg("--queries").arg(queries.path());
        command.args([format!("--order={}", self.order), format!("--epsilon={epsilon}")]);
        let (answers, seconds) = printed_lengths(&mut command);
        assert_eq!(answers.len(), self.rectangles.len());
        (answers, seconds)
    }

    /// Builds an index and answers the first `count` rectangles.
    fn answer(&self, epsilon: Option<f64>, count: usize) -> (Vec<usize>, Stats) {
        let index = RectangleLis::try_new(&self.values, self.order, epsilon).expect("an epsilon");
        (index.lis_lens(self.rectangles.iter().take(count).cloned()), index.stats())
    }
}

/// Checks the promise, and formats the worst and the mean ratio over the answers that are not 0.
fn ratios(answers: &[usize], exact: &[usize], epsilon: f64) -> String {
    let pairs = answers.iter().zip(exact).map(|(&answer, &exact)| (answer as f64, exact as f64));
    assert!(pairs.clone().all(|(it, exact)| it <= exact && it >= (1.0 - epsilon) * exact));
    let ratios: Vec<f64> = pairs.filter(|pair| pair.1 > 0.0).map(|pair| pair.0 / pair.1).collect();
    let worst = ratios.iter().copied().fold(1.0, f64::min);
    format!("{worst:.3} / {:.3}", ratios.iter().sum::<f64>() / ratios.len() as f64)
}

/// The share of each of the counters `names` in their sum, as cells of a table.
fn shares(stats: &Stats, names: &[&str]) -> Vec<String> {
    let total: u64 = names.iter().map(|&name| stats[name]).sum();
    let share = |&name: &&str| format!("{:.1}%", 100.0 * stats[name] as f64 / total as f64);
    names.iter().map(share).collect()
}

fn commands(arguments: &Arguments) {
    let epsilon = arguments.epsilon;
    let table = Table::new("Family", ["n", "Scans, s", "`dynlis range`, s", "Speed-up"]);
    for (name, n) in arguments.cases(&["random"], &[200_000]) {
        let queries = Queries::new(name, n, n);
        let (exact, scans) = queries.baseline();
        let (answers, seconds) = queries.through_command(epsilon);
        ratios(&answers, &exact, epsilon);
        table.row(name, cells![n, fixed(scans, 1), fixed(seconds, 2), speed_up(scans, seconds)]);
    }
    let table = Table::new("Family", ["n", "500 edits through `dynlis replay`, s"]);
    for (name, n) in arguments.cases(&["random", "runs:32", "falling:6"], &[2000]) {
        let stream = Stream::new(name, Pattern::Mixed, n, 500, 1);
        let options = Builder::new().engine(Engine::Grid).epsilon(epsilon);
        let (run, seconds) = timed(|| Replay::run(&stream, options, 0, 500).expect("dynlis runs"));
        let exact = replay(&mut start(&stream, Engine::Recompute, None), &stream);
        ratios(&run.answers, &exact, epsilon);
        table.row(name, cells![n, fixed(seconds, 3)]);
    }
}

fn rectangles(arguments: &Arguments) {
    let table = Table::new(
        "Family",
        ["n", "Scans, s", "Index, s", "Speed-up", "Table", "Segments", "Multisegments", "Scan"],
    );
    for (name, n) in arguments.cases(&CONTRASTS, &[200_000]) {
        let queries = Queries::new(name, n, n);
        let (exact, scans) = queries.baseline();
        let ((answers, stats), seconds) = timed(|| queries.answer(Some(arguments.epsilon), n));
        ratios(&answers, &exact, arguments.epsilon);
        let kinds = ["table answers", "segment answers", "multisegment answers", "scans"];
        let times = cells![n, fixed(scans, 1), fixed(seconds, 2), speed_up(scans, seconds)];
        table.row(name, [times, shares(&stats, &kinds)].concat());
    }
}

fn crossover(arguments: &Arguments) {
    let table =
        Table::new("Family", ["n", "Rectangles", "Exact, ms", "Epsilon 0.5", "0.2", "0.1", "0.05"]);
    for (name, n) in arguments.cases(&["random"], &[200_000]) {
        let queries = Queries::new(name, n, 30_000);
        for count in [10, 1000, 10_000, 30_000] {
            let ((exact, _), exact_seconds) = timed(|| queries.answer(None, count));
            let cells = EPSILONS.map(|epsilon| {
                let ((answers, _), seconds) = timed(|| queries.answer(Some(epsilon), count));
                ratios(&answers, &exact, epsilon);
                format!("{:.0}", 1e3 * seconds)
            });
            table.row(
                name,
                cells![n, count, fixed(1e3 * exact_seconds, 0)].into_iter().chain(cells),
            );
        }
    }
}

/// Prints a row of ratios for each family. `measure` gives answers for an epsilon, or exact ones.
fn ratio_table<C>(
    arguments: &Arguments,
    n: usize,
    case: impl Fn(&str, usize) -> C,
    measure: impl Fn(&C, Option<f64>) -> Vec<usize>,
) {
    let table = Table::new("Family", ["Epsilon 0.5, worst / mean", "0.2", "0.1", "0.05"]);
    for (name, n) in arguments.cases(&[&STANDARD[..], &["falling:6"]].concat(), &[n]) {
        let case = case(name, n);
        let exact = measure(&case, None);
        let cells = EPSILONS.map(|epsilon| ratios(&measure(&case, Some(epsilon)), &exact, epsilon));
        table.row(name, cells);
    }
}

/// A sequence that holds the stream's initial values and has answered once.
fn start(stream: &Stream, engine: Engine, epsilon: Option<f64>) -> DynamicLis<i64> {
    let builder = Builder::new().engine(engine);
    stream.start(epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon)))
}

/// The length after each edit.
fn replay(seq: &mut DynamicLis<i64>, stream: &Stream) -> Vec<usize> {
    let after = |edit: &Edit| {
        edit.apply(seq);
        seq.lis_len()
    };
    stream.edits.iter().map(after).collect()
}

fn edits(arguments: &Arguments) {
    let table = Table::new(
        "Family",
        ["n", "Grid, us", "Baseline pass", "Default, exact", "Kept", "Packing", "Exact"],
    );
    for (name, n) in arguments.cases(&CONTRASTS, &[2000, 100_000]) {
        let count = if n <= 2000 { 500 } else { 2000 };
        let stream = Stream::new(name, Pattern::Mixed, n, count, 1);
        let mut grid = start(&stream, Engine::Grid, Some(arguments.epsilon));
        let mut auto = start(&stream, Engine::Auto, None);
        let (answers, grid_seconds) = timed(|| replay(&mut grid, &stream));
        let (exact, auto_seconds) = timed(|| replay(&mut auto, &stream));
        ratios(&answers, &exact, arguments.epsilon);
        let [grid_time, auto_time] = [grid_seconds, auto_seconds].map(|it| 1e6 * it / count as f64);
        let pass = 1e6 * baseline::pass_seconds(&stream.initial, stream.order);
        let shares = shares(&grid.stats(), &["kept answers", "packing answers", "exact answers"]);
        let times = [grid_time, pass, auto_time].map(|time| fixed(time, 1));
        table.row(name, cells![n].into_iter().chain(times).chain(shares));
    }
}

/// Rectangles on a sequence at rest, so that the grid's table is filled only once.
fn edit_rectangles(arguments: &Arguments) {
    let table = Table::new("Family", ["n", "Grid, us", "Default, exact scan"]);
    for (name, n) in arguments.cases(&["random", "runs:32"], &[2000, 100_000]) {
        let Queries { order, values, rectangles } = Queries::new(name, n, 200);
        let ask = |builder: Builder| {
            let seq = builder.order(order).build(values.iter().copied()).expect("an epsilon");
            let length = |(positions, values)| seq.lis_len_in(positions, values);
            timed(|| rectangles.iter().cloned().map(length).collect::<Vec<usize>>())
        };
        let (answers, grid) = ask(Builder::new().engine(Engine::Grid).epsilon(arguments.epsilon));
        let (exact, scans) = ask(Builder::new());
        ratios(&answers, &exact, arguments.epsilon);
        let [grid, scans] = [grid, scans].map(|seconds| 1e6 * seconds / rectangles.len() as f64);
        table.row(name, cells![n, fixed(grid, 0), fixed(scans, 0)]);
    }
}

/// The mean counted work of an edit, over enough edits for many renewals of the answer.
fn work_per_edit(name: &str, n: usize, epsilon: f64) -> f64 {
    let probe = Stream::new(name, Pattern::Mixed, n, 0, 1);
    let length = baseline::lis_len(&probe.initial, probe.order) as f64;
    let count = (4.0 * epsilon * length) as usize + 200;
    let stream = Stream::new(name, Pattern::Mixed, n, count, 1);
    let mut seq = start(&stream, Engine::Grid, Some(epsilon));
    let before = seq.stats()["work"];
    let answers = replay(&mut seq, &stream);
    ratios(&answers[count - 1..], &[baseline::lis_len(&stream.result, stream.order)], epsilon);
    (seq.stats()["work"] - before) as f64 / count as f64
}

fn growth(arguments: &Arguments) {
    let lengths = arguments.lengths(&[2000, 16_000, 128_000]);
    let columns = lengths.iter().map(|n| format!("n = {n}"));
    let table = Table::new("Family", columns.chain(["Exponent".into()]));
    for name in family::chosen(&arguments.families, &CONTRASTS) {
        let point = |&n: &usize| (n as f64, work_per_edit(name, n, arguments.epsilon));
        let points: Vec<(f64, f64)> = lengths.iter().map(point).collect();
        let cells = points.iter().map(|point| fixed(point.1, 0));
        table.row(name, cells.chain([fixed(fitted_exponent(&points), 2)]));
    }
}

/// Prints a row for the paper's construction, and returns the mean work of a question and an update.
fn paper_row(table: &Table, arguments: &Arguments, name: &str, depth: usize, n: usize) -> [f64; 2] {
    let (queries, epsilon) = (Queries::new(name, n, 200), arguments.epsilon);
    let builder = Builder::new().order(queries.order).engine(Engine::Grid).epsilon(epsilon);
    let built = builder.paper_parameters(true).depth(depth).build(queries.values.clone());
    let mut seq = built.unwrap_or_else(|error| panic!("{error}"));
    let length = |(positions, values)| seq.lis_len_in(positions, values);
    let answers: Vec<usize> = queries.rectangles.iter().cloned().map(length).collect();
    ratios(&answers, &queries.scan_sample(), epsilon);
    let asked = seq.stats();

    // An item leaves and comes back, so the shape stays. A whole block gives a redraw its share.
    let (rng, mut updates) = (&mut Rng::with_seed(2), 0);
    let ((), seconds) = timed(|| {
        while seq.stats()["hand-overs"] < 2 && updates < arguments.updates {
            let at = rng.usize(..n);
            let value = seq.remove(at);
            seq.insert(at, value);
            updates += 2;
        }
    });
    let stats = seq.stats();
    ratios(&[seq.lis_len()], &[baseline::lis_len(&queries.values, queries.order)], epsilon);
    let question = asked["question work"] as f64 / answers.len() as f64;
    let update = (stats["work"] - asked["work"]) as f64 / updates as f64;
    let (worst, millis) =
        (stats["worst update work"] as f64 / update, 1e3 * seconds / updates as f64);
    let means = cells![depth, n, fixed(question, 0), format!("{update:.2e}")];
    table.row(name, means.into_iter().chain([fixed(worst, 1), fixed(millis, 1)]));
    [question, update]
}

fn paper(arguments: &Arguments) {
    let table = Table::new(
        "Family",
        ["Depth", "n", "Question", "Update", "Worst update / mean", "Update, ms"],
    );
    let mut fits = Vec::new();
    for name in family::chosen(&arguments.families, &["random"]) {
        for &depth in &arguments.depths {
            // These lengths are powers of whole sides, so the grids of all levels are alike.
            let sides: &[usize] = [&[4, 8, 16, 32][..], &[2, 3, 4, 5, 6], &[2, 3], &[2]][depth - 1];
            let usual: Vec<usize> = sides.iter().map(|side| side.pow(depth as u32 + 1)).collect();
            let row = |n| (n as f64, paper_row(&table, arguments, name, depth, n));
            let rows: Vec<_> = arguments.lengths(&usual).into_iter().map(row).collect();
            if rows.len() < 2 {
                continue;
            }
            let fit = |scale: fn(f64) -> f64, column: usize| {
                fitted_exponent(&Vec::from_iter(rows.iter().map(|it| (scale(it.0), it.1[column]))))
            };
            let [logs, question, update] = [fit(f64::log2, 0), fit(|n| n, 0), fit(|n| n, 1)];
            fits.push((name, cells![depth, fixed(logs, 1), fixed(question, 2), fixed(update, 2)]));
        }
    }
    let table = Table::new(
        "Family",
        ["Depth", "Question: power of log n", "Or of n", "Update: power of n"],
    );
    fits.into_iter().for_each(|(name, cells)| table.row(name, cells));
}

pub fn run(arguments: &Arguments) {
    let parts = if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts };
    for part in parts {
        match part {
            Part::Commands => commands(arguments),
            Part::Rectangles => rectangles(arguments),
            Part::Crossover => crossover(arguments),
            Part::Ratios => ratio_table(
                arguments,
                30_000,
                |name, n| Queries::new(name, n, 5000),
                |queries, epsilon| queries.answer(epsilon, usize::MAX).0,
            ),
            Part::Edits => edits(arguments),
            Part::EditRectangles => edit_rectangles(arguments),
            Part::Paper => paper(arguments),
            Part::Growth => growth(arguments),
            Part::EditRatios => ratio_table(
                arguments,
                2000,
                |name, n| Stream::new(name, Pattern::Mixed, n, 1000, 1),
                |stream, epsilon| {
                    let engine = if epsilon.is_some() { Engine::Grid } else { Engine::Recompute };
                    replay(&mut start(stream, engine, epsilon), stream)
                },
            ),
        }
    }
}
