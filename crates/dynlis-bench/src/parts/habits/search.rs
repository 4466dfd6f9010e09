//! A local search: make an edit, read the length, and take the edit back nineteen times in twenty.

use dynlis::{Builder, DynamicLis, Edit};
use fastrand::Rng;

use super::data::Data;
use crate::baseline::{inverse, lis_len_with, pass_seconds, shuffle};
use crate::clock::timed;
use crate::report::{Table, speed_up};

const MOVES: [&str; 4] = ["swap", "flip", "move", "reverse"];
/// The steps of one search. A longer one would shuffle its data beyond recognition.
const STEPS: usize = 2000;
/// The items that the loop deals for one cell. It scores only the first steps of a long search.
const LOOP_BUDGET: usize = 4_000_000;

struct Step {
    edit: Edit<i64>,
    is_kept: bool,
}

fn draw(kind: &str, n: usize, rng: &mut Rng) -> Step {
    let (a, b, size) = (rng.usize(..n), rng.usize(..n), rng.usize(1..=n / 50 + 2));
    let start = rng.usize(..=n - size);
    let edit = match kind {
        "swap" => Edit::Swap(a, b),
        "flip" => Edit::Reverse(start..start + size),
        "move" => Edit::Move(start..start + size, rng.usize(..=n - size)),
        _ => Edit::Reverse(a.min(b)..a.max(b) + 1),
    };
    Step { edit, is_kept: rng.u8(..20) == 0 }
}

/// A swap is two `set`s here, as in programs that do not know of `swap`.
#[inline]
fn edit_sequence(seq: &mut DynamicLis<i64>, edit: &Edit<i64>) {
    match *edit {
        Edit::Swap(a, b) => {
            let second = seq.set(b, seq[a]);
            seq.set(a, second);
        }
        Edit::Reverse(ref range) => seq.reverse_range(range.clone()),
        Edit::Move(ref range, to) => seq.move_range(range.clone(), to),
        _ => unreachable!("a search only shuffles"),
    }
}

fn search<S>(
    state: &mut S,
    steps: &[(Step, Edit<i64>)],
    edit: impl Fn(&mut S, &Edit<i64>),
    mut score: impl FnMut(&S) -> usize,
) -> Vec<usize> {
    let step = |(step, inverse): &(Step, _)| {
        edit(state, &step.edit);
        let length = score(state);
        if !step.is_kept {
            edit(state, inverse);
        }
        length
    };
    steps.iter().map(step).collect()
}

fn search_by_trials(seq: &mut DynamicLis<i64>, steps: &[(Step, Edit<i64>)]) -> Vec<usize> {
    let step = |(step, _): &(Step, _)| {
        let length = seq.lis_len_after(&step.edit);
        if step.is_kept {
            seq.apply(step.edit.clone());
        }
        length
    };
    steps.iter().map(step).collect()
}

/// Every change of form counts against us.
fn cell(data: &Data, kind: &str, n: usize, by_trials: bool) -> String {
    let (rng, mut tops) = (&mut Rng::with_seed(1), Vec::new());
    let (scored, mut seconds) = (STEPS.min(LOOP_BUDGET / n).max(1), [0.0; 2]);
    for _ in 0..(LOOP_BUDGET / 4 / (n * STEPS)).max(1 + usize::from(n <= 10_000)) {
        let mut values = data.draw(n, rng);
        let steps = (0..STEPS).map(|_| draw(kind, values.len(), rng));
        let steps: Vec<_> =
            steps.map(|step| (inverse(&step.edit), step)).map(|(a, b)| (b, a)).collect();
        let mut seq =
            Builder::new().order(data.order).build(values.clone()).expect("valid options");
        seq.lis_len();
        let score = |values: &Vec<i64>| lis_len_with(values, data.order, &mut tops);
        let rival =
            timed(|| search(&mut values, &steps[..scored], |it, edit| shuffle(it, edit), score));
        let ours = timed(|| {
            if by_trials {
                search_by_trials(&mut seq, &steps)
            } else {
                search(&mut seq, &steps, edit_sequence, DynamicLis::lis_len)
            }
        });
        assert_eq!(rival.0, ours.0[..scored]);
        steps[scored..]
            .iter()
            .filter(|it| it.0.is_kept)
            .for_each(|it| shuffle(&mut values, &it.0.edit));
        assert_eq!(seq.lis_len(), lis_len_with(&values, data.order, &mut tops));
        seconds = [seconds[0] + rival.1 / scored as f64, seconds[1] + ours.1 / STEPS as f64];
    }
    speed_up(seconds[0], seconds[1])
}

pub fn table(sizes: &[usize], by_trials: bool) {
    let table = Table::new("Data, n", MOVES);
    for data in Data::with_real(["shuffled", "markers", "ties", "nearly"]) {
        for &n in sizes {
            let name = format!("{}, {}", data.name, data.draw(n, &mut Rng::with_seed(0)).len());
            table.row(name, MOVES.map(|kind| cell(&data, kind, n, by_trials)));
        }
    }
}

/// As many trials of a substitution as there are values, in passes of the loop.
pub fn questions() {
    let table = Table::new("Data", ["Trials", "Seconds", "Passes"]);
    for data in Data::with_real(["shuffled", "nearly", "log"]) {
        let rng = &mut Rng::with_seed(1);
        let mut values = data.draw(400_000, rng);
        let n = values.len();
        let trials: Vec<_> = (0..n).map(|_| (rng.usize(..n), values[rng.usize(..n)])).collect();
        let (lengths, seconds) = timed(|| {
            let seq: DynamicLis<i64> = values.iter().copied().collect();
            Vec::from_iter(
                trials.iter().map(|&(at, value)| seq.lis_len_after(&Edit::Set(at, value))),
            )
        });
        for (&(at, value), &length) in trials.iter().zip(&lengths).step_by(n / 10) {
            let old = std::mem::replace(&mut values[at], value);
            assert_eq!(lis_len_with(&values, data.order, &mut Vec::new()), length);
            values[at] = old;
        }
        let passes = seconds / pass_seconds(&values, data.order);
        table.row(data.name, [n.to_string(), format!("{seconds:.2}"), format!("{passes:.0}")]);
    }
}
