//! The range index, sliding windows, the LIS oracle, and the commands built on them. A sample of
//! every result is checked against the baseline.

use std::ops::Range;
use std::time::Instant;

use clap::ValueEnum;
use dynlis::monge::{LisOracle, seaweed_product};
use dynlis::{Builder, Order, RangeLis, WindowLis};
use fastrand::Rng;

use crate::baseline::{self, pass_seconds};
use crate::clock::{best_of, best_seconds};
use crate::command::{dynlis, file_of, printed_lengths};
use crate::family::{self, Family, HARD, STANDARD};
use crate::report::{Table, cells, fixed, speed_up};

#[derive(clap::Args)]
pub struct Arguments {
    /// Families to run [default: the standard ones for `index`, five of them for other parts]
    families: Vec<String>,
    /// Runs the hard shapes too
    #[arg(long)]
    hard: bool,
    /// Parts to run [default: all]
    #[arg(long, value_delimiter = ',')]
    part: Vec<Part>,
    /// Items in each sequence, and queries on it; a window holds a tenth of them
    #[arg(short, default_value_t = 1_000_000)]
    n: usize,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Index,
    Window,
    Commands,
    Oracle,
    Changing,
}

const FEW_FAMILIES: [&str; 5] = ["random", "walk", "nearly:4", "runs:8", "few:4"];
const SAMPLES: usize = 20;

struct Case {
    values: Vec<i64>,
    order: Order,
    queries: Vec<Range<usize>>,
}

impl Case {
    fn new(name: &str, n: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        let family = Family::new(name, n, &mut rng);
        let values = family.values(&mut rng);
        let query = |_| {
            let (a, b) = (rng.usize(..=n), rng.usize(..=n));
            a.min(b)..a.max(b)
        };
        Self { values, order: family.order(), queries: (0..n).map(query).collect() }
    }

    fn window_size(&self) -> usize {
        self.values.len().div_ceil(10)
    }

    fn windows(&self) -> Vec<Range<usize>> {
        let size = self.window_size();
        (0..=self.values.len() - size).map(|start| start..start + size).collect()
    }

    /// Checks a sample of `lens`, and returns the time that a pass over each range would take,
    /// estimated from that sample.
    fn check(&self, ranges: &[Range<usize>], lens: &[usize]) -> f64 {
        assert_eq!(ranges.len(), lens.len());
        let (mut items, start) = (0, Instant::now());
        for (range, &len) in ranges.iter().zip(lens).step_by(ranges.len().div_ceil(SAMPLES)) {
            assert_eq!(baseline::lis_len(&self.values[range.clone()], self.order), len);
            items += range.len();
        }
        let all_items: usize = ranges.iter().map(Range::len).sum();
        start.elapsed().as_secs_f64() * all_items as f64 / items as f64
    }
}

fn index_row(case: &Case) -> Vec<String> {
    let (n, pass) = (case.values.len() as f64, pass_seconds(&case.values, case.order));
    let [(_, alone), (index, together)] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| best_of(2, || RangeLis::with_order(&case.values, case.order)))
    });
    let (lens, batch) = best_of(2, || index.lis_lens(case.queries.iter().cloned()));
    let one_by_one = || case.queries.iter().map(|range| index.lis_len(range.clone())).collect();
    let (single_lens, single): (Vec<usize>, _) = best_of(2, one_by_one);
    assert!(lens == single_lens);
    case.check(&case.queries, &lens);
    let build = |seconds: f64| format!("{:.0} ({:.1})", 1e3 * seconds, seconds / pass);
    cells![
        fixed(1e3 * pass, 1),
        build(alone),
        build(together),
        fixed(1e9 * single / n, 0),
        fixed(1e9 * batch / n, 0),
        fixed(pass * n / batch, 0),
        fixed(index.heap_bytes() as f64 / n, 1),
    ]
}

fn window_row(case: &Case) -> Vec<String> {
    let size = case.window_size();
    let bulk = || case.order.window_lis_lens(case.values.iter().copied(), size).collect();
    let (lens, bulk): (Vec<usize>, _) = best_of(2, bulk);
    let passes = case.check(&case.windows(), &lens);

    let mut window = WindowLis::with_order(size, case.order);
    let (filling, rest) = case.values.split_at(size);
    let mut trickled: Vec<usize> = Vec::new();
    filling.iter().for_each(|&value| trickled.extend(window.push(value)));
    trickled.extend(window.flush());
    let (rest, start) = (&rest[..rest.len() / 20], Instant::now());
    for &value in rest {
        trickled.extend(window.push(value));
        trickled.extend(window.flush());
    }
    let trickle = start.elapsed().as_secs_f64() / rest.len() as f64;
    assert!(trickled == lens[..=rest.len()]);
    let each = 1e9 * bulk / lens.len() as f64;
    cells![lens[0], fixed(each, 0), speed_up(passes, bulk), fixed(1e9 * trickle, 0)]
}

fn commands_row(case: &Case) -> Vec<String> {
    let values = file_of(&case.values);
    let queries = file_of(case.queries.iter().map(|it| format!("{} {}", it.start, it.end)));
    let run = |name: &str, flag: &str, argument: &str, ranges: &[Range<usize>]| {
        let mut command = dynlis(name);
        command.arg(values.path()).args([flag, argument, "--order", &case.order.to_string()]);
        let [(_, first), (lens, second)] = [(); 2].map(|()| printed_lengths(&mut command));
        let seconds = first.min(second);
        [fixed(1e3 * seconds, 0), speed_up(case.check(ranges, &lens), seconds)]
    };
    let range = run("range", "--queries", queries.path().to_str().unwrap(), &case.queries);
    let window = run("window", "--size", &case.window_size().to_string(), &case.windows());
    [range, window].concat()
}

/// Microseconds for a question to a `DynamicLis`, with the edit before it if there is one, and the
/// speed-up over a pass on a `Vec`. Every structure is bought within the time.
fn changing_row(case: &Case) -> Vec<String> {
    let (values, n) = (&case.values, case.values.len());
    type Shape = fn(&Range<usize>, usize) -> Range<usize>;
    let kinds: [(Shape, bool, usize); 4] = [
        (|range, _| 0..range.end, true, 2000),
        (|range, n| range.start..n, true, 2000),
        (|range, _| range.clone(), true, 200),
        (|range, _| range.clone(), false, n),
    ];
    let cells = kinds.map(|(shape, edits, count)| {
        let ranges: Vec<_> = case.queries.iter().take(count).map(|it| shape(it, n)).collect();
        let mut seq = Builder::new().order(case.order).build(values.clone()).unwrap();
        let (mut rng, start) = (Rng::with_seed(2), Instant::now());
        // An item leaves and comes back, so that the baseline needs no edits.
        let ask = |range: &Range<usize>| {
            if edits {
                let at = rng.usize(..n);
                let value = seq.remove(at);
                seq.insert(at, value);
            }
            seq.lis_len_in(range.clone(), ..)
        };
        let lens: Vec<usize> = ranges.iter().map(ask).collect();
        let seconds = start.elapsed().as_secs_f64();
        let each = 1e6 * seconds / ranges.len() as f64;
        format!("{each:.1} ({})", speed_up(case.check(&ranges, &lens), seconds))
    });
    cells.into()
}

/// The time to build an oracle between the two corners of a family's points.
fn oracle_row(name: &str) -> Vec<String> {
    let cells = [1000, 10_000, 100_000].map(|n| {
        let Case { values, order, .. } = Case::new(name, n);
        let mut positions: Vec<u32> = (0..n as u32).collect();
        if order == Order::Increasing {
            positions.reverse();
        }
        positions.sort_by_key(|&at| values[at as usize]);
        let mut points: Vec<(u32, u32)> = positions.iter().map(|at| at + 1).zip(1..).collect();
        points.sort_unstable();
        let expected = 2 + baseline::lis_len(&values, order) as i64;
        let build = || LisOracle::new(&points, &[(0, 0)], &[(u32::MAX, u32::MAX)]);
        let seconds = best_seconds(|| assert_eq!(build().entry(0, 0), expected));
        format!("{:.0}", 1e9 * seconds / n as f64)
    });
    cells.into()
}

fn print_product_time(n: usize) {
    let mut rng = Rng::with_seed(1);
    let [a, b, c] = [(); 3].map(|()| {
        let mut permutation: Vec<u32> = (0..n as u32).collect();
        rng.shuffle(&mut permutation);
        permutation
    });
    let (product, seconds) = best_of(2, || seaweed_product(&a, &b));
    assert!(seaweed_product(&product, &c) == seaweed_product(&a, &seaweed_product(&b, &c)));
    println!("\nThe product of two random permutations of {n}: {:.0} ms", 1e3 * seconds);
}

pub fn run(Arguments { families, hard, part, n }: Arguments) {
    let table = |usual: &[&str], columns: &[&str], row: &dyn Fn(&str) -> Vec<String>| {
        let table = Table::new("Family", columns);
        let mut names = family::chosen(&families, usual);
        names.extend(if hard { &HARD[..] } else { &[] });
        names.iter().for_each(|name| table.row(name, row(name)));
    };
    for &part in if part.is_empty() { Part::value_variants() } else { &part } {
        match part {
            Part::Index => table(
                &STANDARD,
                &[
                    "Pass, ms",
                    "Build on 1 core, ms (passes)",
                    "On 2 cores",
                    "Query, ns",
                    "In a batch, ns",
                    "Queries in a pass",
                    "Bytes an item",
                ],
                &|name| index_row(&Case::new(name, n)),
            ),
            Part::Window => table(
                &FEW_FAMILIES,
                &[
                    "LIS of a window",
                    "In bulk, ns a window",
                    "Speed-up",
                    "Flushed at each value, ns",
                ],
                &|name| window_row(&Case::new(name, n)),
            ),
            Part::Commands => {
                table(
                    &FEW_FAMILIES,
                    &["`range`, ms", "Speed-up", "`window`, ms", "Speed-up"],
                    &|name| commands_row(&Case::new(name, n)),
                );
            }
            Part::Changing => table(
                &FEW_FAMILIES,
                &[
                    "Edit and prefix, us",
                    "Edit and suffix",
                    "Edit and any range",
                    "Any range, no edits",
                ],
                &|name| changing_row(&Case::new(name, n)),
            ),
            Part::Oracle => {
                table(&FEW_FAMILIES, &["1,000 points, ns each", "10,000", "100,000"], &oracle_row);
                print_product_time(n);
            }
        }
    }
}
