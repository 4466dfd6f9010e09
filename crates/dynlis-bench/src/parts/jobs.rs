//! Conditions, counts, partitions and moves, in passes of the baseline and bytes an item.

use dynlis::{Chains, Membership, Order, Pinned, Prefer, fewest_moves, fewest_moves_with_repeats};
use fastrand::Rng;

use crate::baseline;
use crate::clock::timed;
use crate::family::Family;
use crate::memory::peak_heap;
use crate::report::{Table, cells, fixed};

#[derive(clap::Args)]
pub struct Arguments {
    /// Families to run
    #[arg(default_values = ["random", "nearly:4", "runs:8"])]
    families: Vec<String>,
    /// Runs only the jobs whose names hold this text
    #[arg(long, default_value = "")]
    only: String,
    /// Times lists with repeats instead
    #[arg(long)]
    repeats: bool,
    /// Items in each sequence
    #[arg(short, default_value_t = 1_000_000)]
    n: usize,
}

/// The best time of up to three runs, the peak bytes, and the result.
fn measure<R>(job: impl Fn() -> R) -> (f64, usize, R) {
    let ((result, first), bytes) = peak_heap(|| timed(&job));
    let further_runs = ((0.4 / first) as usize).min(2);
    ((0..further_runs).map(|_| timed(&job).1).fold(first, f64::min), bytes, result)
}

/// The cells of one family, by the name of their job.
struct Cells<'a> {
    only: &'a str,
    n: usize,
    pass: f64,
    cells: Vec<(&'static str, String)>,
}

impl Cells<'_> {
    fn add<R>(&mut self, name: &'static str, job: impl Fn() -> R, is_right: impl Fn(R) -> bool) {
        if name.contains(self.only) {
            let (seconds, bytes, result) = measure(job);
            assert!(is_right(result), "{name} is wrong");
            self.cells.push((name, format!("{:.1} ({})", seconds / self.pass, bytes / self.n)));
        }
    }

    /// Times a witness, each of whose links must pass `follows`.
    fn add_chain<'a>(
        &mut self,
        name: &'static str,
        chains: impl Fn() -> Chains<'a, i64>,
        follows: impl Fn(usize, usize) -> bool,
    ) {
        let is_chain =
            |chain: Vec<usize>| !chain.is_empty() && chain.is_sorted_by(|&a, &b| follows(a, b));
        self.add(name, || chains().solve().unwrap().indices(), is_chain);
    }
}

fn add_conditions(cells: &mut Cells, values: &[i64], order: Order, rng: &mut Rng) {
    let n = values.len();
    let (least, most) = (values.iter().min().unwrap(), values.iter().max().unwrap());
    let values: &[i64] = &values.iter().map(|value| value - least).collect::<Vec<_>>();
    let (modulus, gap) = (most - least + 1, (most - least) / n as i64 + 1);
    let chains = || Chains::new(values).order(order);
    let step = |a: usize, b: usize| values[b] - values[a];
    let (near, far) = (3 * gap, 2000 * gap);
    cells.add_chain("least step", || chains().min_step(near), |a, b| step(a, b) >= near);
    cells.add_chain(
        "greatest step",
        || chains().max_step(far),
        |a, b| (0..=far).contains(&step(a, b)),
    );
    let earliest = || chains().max_step(far).prefer(Prefer::Earliest);
    cells.add_chain("greatest step, earliest", earliest, |a, b| (0..=far).contains(&step(a, b)));
    cells.add_chain("tolerance", || chains().tolerance(near), |a, b| step(a, b) >= -near);
    let is_ahead = |a, b| step(a, b).rem_euclid(modulus) <= modulus / 2;
    cells.add_chain("wrap", || chains().wrap(modulus), is_ahead);

    let times: Vec<i64> = (0..n as i64).collect();
    let rate = || chains().max_rate(20 * gap, 1, &times);
    let is_slow = |a, b| step(a, b) <= 20 * gap * (b - a) as i64;
    cells.add_chain("rate", rate, is_slow);
    cells.add_chain("rate and tolerance", || rate().tolerance(near), is_slow);

    // The second axis is out of order, so that it has to be sorted.
    let mut rows: Vec<usize> = (0..n).collect();
    rng.shuffle(&mut rows);
    let keys: Vec<i64> = rows.iter().map(|&row| row as i64 * gap).collect();
    let starts: Vec<i64> = rows.iter().map(|&row| values[row]).collect();
    let mut ends_of = |starts: &[i64]| -> Vec<i64> {
        starts.iter().map(|start| start + rng.i64(near..10 * near)).collect()
    };
    let (ends, start_ends, key_ends) = (ends_of(values), ends_of(&starts), ends_of(&keys));
    let weights: Vec<i64> = (0..n).map(|_| rng.i64(1..1000)).collect();
    let sorted = || Chains::new(&starts).order(order).sort_by(&keys);
    cells.add_chain("sort key", sorted, |a, b| {
        (keys[a] < keys[b]) == (starts[a] < starts[b]) || starts[a] == starts[b]
    });
    cells.add_chain("intervals", || chains().ends(&ends), |a, b| values[b] >= ends[a]);
    for (name, overlap) in
        [("two axes, weights, overlap", gap), ("the same, some inside it", 2 * near)]
    {
        let boxes = || Chains::new(&starts).ends(&start_ends).sort_intervals(&keys, &key_ends);
        let is_apart = |a: usize, b: usize| {
            starts[b] >= start_ends[a] - overlap && keys[b] >= key_ends[a] - overlap
        };
        let follows = |a, b| is_apart(a, b) || is_apart(b, a);
        cells.add_chain(name, || boxes().weights(&weights).overlap(overlap), follows);
    }
}

fn add_answers(cells: &mut Cells, values: &[i64], order: Order, rng: &mut Rng) {
    let chains = || Chains::new(values).order(order);
    let witness = order.lis_indices(values);
    let mirror = if order == Order::Increasing { Order::Decreasing } else { Order::NonIncreasing };
    let longer = witness.len().max(mirror.lis_len(values));
    let both = || order.lis_indices(values).len().max(mirror.lis_indices(values).len());
    cells.add("`lis_indices` in both directions", both, |len| len == longer);
    let either = || chains().either_direction(true).solve().unwrap().indices();
    cells.add("either direction", either, |chain| chain.len() == longer);
    let holds_witness = |all: Vec<_>| witness.iter().all(|&at| all[at] != Membership::None);
    cells.add("membership", || order.lis_membership(values), holds_witness);
    let pins: Vec<usize> = witness.iter().copied().step_by(100).collect();
    let pinned = || Pinned::with_order(values, &pins, order).unwrap().lis_indices();
    cells.add("pins", pinned, |chain| chain == witness);
    let count = || chains().solve().unwrap().count().unwrap();
    cells.add("count", count, |count| count.to_u128() != Some(0));
    let against = if order == Order::Increasing { Order::NonIncreasing } else { Order::Decreasing };
    let partition = || chains().partition().unwrap();
    cells.add("partition", partition, |parts| parts.len() == against.lis_len(values));

    let span = values.iter().max().unwrap() - values.iter().min().unwrap();
    let bounded = || chains().max_step(span / 100 + 1);
    let count = || bounded().solve().unwrap().count().unwrap();
    cells.add("count, greatest step", count, |count| count.to_u128() != Some(0));
    let fewest = against.lis_len(values);
    let partition = || bounded().partition().unwrap();
    cells.add("partition, greatest step", partition, |parts| parts.len() >= fewest);

    let weights: Vec<i64> = values.iter().map(|_| rng.i64(1..1000)).collect();
    let heaviest = chains().weights(&weights).solve().unwrap().indices();
    cells.add(
        "`heaviest_indices`",
        || order.heaviest_indices(values, &weights),
        |chain| chain == heaviest,
    );
    let new: Vec<usize> = (0..values.len()).collect();
    let mut old = new.clone();
    old.sort_by_key(|&at| (values[at], if order == Order::Increasing { !at } else { at }));
    let keeps_lis = |moves: dynlis::Moves| moves.kept.len() == witness.len();
    cells.add("`fewest_moves`", || fewest_moves(&old, &new).unwrap(), keeps_lis);
    let with_repeats = || fewest_moves_with_repeats(&old, &new).unwrap();
    cells.add("`fewest_moves_with_repeats`", with_repeats, keeps_lis);
}

fn print_repeats(n: usize, only: &str) {
    let table = Table::new("Items", ["Distinct", "New list", "Kept", "Seconds", "Bytes an item"]);
    let mut rng = Rng::with_seed(1);
    let lists = [(n, n / 2, 0), (n, n / 100, 0), (n, 10, 1000), (n / 10, 10, 0), (n, 10, 0)];
    for (len, distinct, moved) in lists {
        let old: Vec<usize> = (0..len).map(|_| rng.usize(..distinct)).collect();
        let mut new = old.clone();
        if moved == 0 {
            rng.shuffle(&mut new);
        }
        (0..moved).for_each(|_| new.swap(rng.usize(..len), rng.usize(..len)));
        let change = if moved == 0 { "shuffled".into() } else { format!("{moved} swaps") };
        if change.contains(only) {
            let (seconds, bytes, moves) =
                measure(|| fewest_moves_with_repeats(&old, &new).unwrap());
            assert!(moves.kept.iter().chain(&moves.moved).all(|&(from, to)| old[from] == new[to]));
            assert_eq!(moves.kept.len() + moves.moved.len(), len);
            let (kept, bytes) = (moves.kept.len(), bytes / len);
            table.row(len, cells![distinct, change, kept, fixed(seconds, 2), bytes]);
        }
    }
}

pub fn run(Arguments { families, only, repeats, n }: Arguments) {
    if repeats {
        return print_repeats(n, &only);
    }
    let run = |name: &String| {
        let mut rng = Rng::with_seed(1);
        let family = Family::new(name, n, &mut rng);
        let (values, order) = (family.values(&mut rng), family.order());
        let pass = baseline::pass_seconds(&values, order);
        let cells = vec![("one pass, ms", format!("{:.0}", pass * 1e3))];
        let mut cells = Cells { only: &only, n, pass, cells };
        add_conditions(&mut cells, &values, order, &mut rng);
        add_answers(&mut cells, &values, order, &mut rng);
        cells.cells
    };
    let columns: Vec<_> = families.iter().map(run).collect();
    let table = Table::new("Job", &families);
    for (row, (name, _)) in columns[0].iter().enumerate() {
        table.row(name, columns.iter().map(|column| &column[row].1));
    }
}
