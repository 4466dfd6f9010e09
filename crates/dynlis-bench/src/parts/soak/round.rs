//! One round of a soak: a sequence and a `Vec` take the same edits, as the habits change.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use dynlis::{Builder, DynamicLis, Edit, Engine, Order};
use fastrand::Rng;

use super::habit::{Habit, Source};
use crate::baseline::{self, lis_len_with};
use crate::family::{Family, HARD, STANDARD, as_float};

/// A class of rounds.
pub struct Size {
    pub name: &'static str,
    lengths: RangeInclusive<usize>,
    habits: &'static [Habit],
    /// How many in a thousand rounds are of this class, and the edits of each.
    rounds: u32,
    edits: u64,
    /// The plain loop deals about this many items for each edit: so it checks every answer on
    /// shorter sequences, and a sample on longer ones.
    dealt: usize,
    /// The counted work that an edit may take, on average, before its habit is cut short.
    work: u64,
}

/// Most edits are cheap ones, so that 10^8 of them take minutes.
#[rustfmt::skip]
pub const SIZES: [Size; 5] = [
    Size { name: "n up to 24", lengths: 1..=24, habits: Habit::ALL, rounds: 690, edits: 4000, dealt: 1000, work: 2000 },
    Size { name: "n up to 200", lengths: 25..=200, habits: Habit::ALL, rounds: 200, edits: 2000, dealt: 1000, work: 2000 },
    Size { name: "n up to 10^4, at the end", lengths: 200..=10_000, habits: Habit::NEAR_END, rounds: 82, edits: 10_000, dealt: 50, work: 300 },
    Size { name: "n up to 10^4", lengths: 1000..=10_000, habits: Habit::ALL, rounds: 23, edits: 6000, dealt: 400, work: 8000 },
    Size { name: "n up to 10^5", lengths: 10_000..=100_000, habits: Habit::ALL, rounds: 5, edits: 12_000, dealt: 1000, work: 20_000 },
];

/// The default engine has three forms to go through, so it has the most rounds.
const ENGINES: [Engine; 8] = {
    use Engine::{Auto, Certified, Levels, Recompute};
    [Auto, Auto, Auto, Auto, Auto, Recompute, Levels, Certified]
};
const ORDERS: [Order; 4] =
    [Order::Increasing, Order::NonDecreasing, Order::Decreasing, Order::NonIncreasing];
/// The stretches of a round, each with its own habit and questions.
const PHASES: u64 = 8;
/// The edits between two looks at the counted work.
const EDITS_UNWATCHED: u64 = 64;

#[derive(Default)]
pub struct Counts {
    pub edits: u64,
    /// The lengths, of the whole and of ranges, that the plain loop has checked.
    pub answers: u64,
    pub trials: u64,
    pub witnesses: u64,
    pub seconds: f64,
    pub stats: BTreeMap<&'static str, u64>,
}

impl Counts {
    pub fn add(&mut self, other: &Self) {
        self.edits += other.edits;
        self.answers += other.answers;
        self.trials += other.trials;
        self.witnesses += other.witnesses;
        self.seconds += other.seconds;
        for (name, count) in &other.stats {
            *self.stats.entry(name).or_default() += count;
        }
    }
}

pub struct Plan {
    /// Its place in [`SIZES`].
    pub size: usize,
    pub engine: Engine,
    order: Order,
    family: &'static str,
    n: usize,
    seed: u64,
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { engine, order, family, n, .. } = self;
        write!(f, "{engine} on about {n} items of {family}, {order},")
    }
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

impl Plan {
    pub fn new(seed: u64, round: u64) -> Self {
        let rng = &mut Rng::with_seed(Rng::with_seed(seed).u64(..) ^ round).fork();
        let (mut lot, mut size) = (rng.u32(..SIZES.iter().map(|it| it.rounds).sum::<u32>()), 0);
        while lot >= SIZES[size].rounds {
            (lot, size) = (lot - SIZES[size].rounds, size + 1);
        }
        let (least, most) =
            (*SIZES[size].lengths.start() as f64, *SIZES[size].lengths.end() as f64);
        Self {
            size,
            engine: pick(&ENGINES, rng),
            order: pick(&ORDERS, rng),
            family: pick(&[&STANDARD[..], &HARD, &["sorted", "reversed"]].concat(), rng),
            n: (least * (most / least).powf(rng.f64())).round() as usize,
            seed: rng.u64(..),
        }
    }

    /// Panics at a wrong answer. Integers, floats and other types each have paths of their own.
    pub fn run(&self) -> Counts {
        let mut rng = Rng::with_seed(self.seed);
        let missing = pick(&[0.0, 0.01, 0.2, 0.9], &mut rng);
        match rng.u8(..3) {
            0 => self.run_on(|value| value, 0.0, rng),
            1 => self.run_on(as_float, missing, rng),
            _ => self.run_on(|value| (as_float(value), ()), missing, rng),
        }
    }

    fn run_on<T: PartialOrd + Copy>(
        &self,
        item: fn(i64) -> T,
        missing: f64,
        mut rng: Rng,
    ) -> Counts {
        let Self { order, n, .. } = *self;
        let is_falling = matches!(order, Order::Decreasing | Order::NonIncreasing);
        let mut source = Source {
            family: Family::new(self.family, n, &mut rng).missing(missing),
            // The values of a family span about 52 bits.
            coarseness: pick(&[0, 0, 52 - n.ilog2(), 50], &mut rng),
            is_mirrored: is_falling != (rng.u8(..8) == 0),
            n,
            item,
            rng,
        };
        let values = source.items(0, n);
        let seq = Builder::new().engine(self.engine).order(order).build(values.clone());
        let (seq, size) = (seq.expect("the options are valid"), &SIZES[self.size]);
        let (tops, counts) = Default::default();
        let mut round = Round { seq, values, order, size, source, tops, counts };
        // A steady round keeps one habit, so that its structures grow old.
        let is_steady = round.source.rng.u8(..3) == 0;
        let first = pick(size.habits, &mut round.source.rng);
        for _ in 0..PHASES {
            let habit = if is_steady { first } else { pick(size.habits, &mut round.source.rng) };
            round.phase(habit);
        }
        Counts { stats: round.seq.stats().iter().collect(), ..round.counts }
    }
}

struct Round<T> {
    seq: DynamicLis<T>,
    values: Vec<T>,
    order: Order,
    size: &'static Size,
    source: Source<T>,
    tops: Vec<T>,
    counts: Counts,
}

impl<T: PartialOrd + Copy> Round<T> {
    /// Follows one habit for a while.
    fn phase(&mut self, habit: Habit) {
        let rng = &mut self.source.rng;
        // Questions bear on the form, so some phases ask for nothing but lengths, and some seldom.
        let (is_curious, patience) = (rng.u8(..3) == 0, pick(&[1, 1, 1, 1, 2, 20], rng));
        let count = rng.u64(1..=2 * self.size.edits / PHASES);
        let end = self.counts.edits + count;
        let work_limit = self.seq.stats().get("work") + count * self.size.work;
        let (mut edits, mut next_look) = (Vec::new(), self.counts.edits + EDITS_UNWATCHED);
        while self.counts.edits < end {
            let witness = if habit == Habit::Adversary { self.check_witness() } else { Vec::new() };
            self.source.draw(habit, self.values.len(), &witness, &mut edits);
            for edit in edits.drain(..) {
                self.step(edit, is_curious, patience);
            }
            if self.counts.edits >= next_look {
                next_look += EDITS_UNWATCHED;
                if self.seq.stats().get("work") > work_limit {
                    break;
                }
            }
        }
        self.check_witness();
        assert!(baseline::are_same(self.seq.iter(), &self.values), "the items went astray");
    }

    /// Makes `edit`, and asks for the length once in `patience` times.
    fn step(&mut self, edit: Edit<T>, is_curious: bool, patience: u32) {
        let rng = &mut self.source.rng;
        let is_asked = rng.u32(..patience) == 0;
        let is_checked = is_asked && rng.usize(..=self.values.len()) < self.size.dealt;
        let lot = (is_checked && is_curious).then(|| rng.u8(..64));
        let trial = matches!(lot, Some(0..32)).then(|| self.seq.lis_len_after(&edit));
        baseline::apply(&mut self.values, &edit);
        self.seq.apply(edit);
        self.counts.edits += 1;
        if is_checked {
            let exact = self.check_length();
            assert_eq!(trial.unwrap_or(exact), exact, "a trial is wrong");
            self.counts.trials += u64::from(trial.is_some());
        } else if is_asked {
            std::hint::black_box(self.seq.lis_len());
        }
        match lot {
            Some(32..44) => _ = self.check_witness(),
            // Only a run of questions buys an index.
            Some(44) => (0..self.source.rng.u8(1..24)).for_each(|_| self.check_trial()),
            Some(45) => (0..self.source.rng.u8(1..24)).for_each(|_| self.check_range()),
            _ => {}
        }
    }

    fn check_length(&mut self) -> usize {
        let exact = lis_len_with(&self.values, self.order, &mut self.tops);
        assert_eq!(self.seq.lis_len(), exact, "the length after {} edits", self.counts.edits);
        self.counts.answers += 1;
        exact
    }

    fn check_witness(&mut self) -> Vec<usize> {
        let witness = self.seq.lis_indices();
        let exact = lis_len_with(&self.values, self.order, &mut self.tops);
        assert_eq!(witness.len(), exact, "the witness after {} edits", self.counts.edits);
        assert!(is_chain(&witness, &self.values, self.order), "the witness is out of order");
        self.counts.witnesses += 1;
        witness
    }

    /// Tries an edit that is never made.
    fn check_trial(&mut self) {
        let (edit, mut edited) = (self.source.any(0..self.values.len()), self.values.clone());
        baseline::apply(&mut edited, &edit);
        let exact = lis_len_with(&edited, self.order, &mut self.tops);
        assert_eq!(self.seq.lis_len_after(&edit), exact, "a trial is wrong");
        self.counts.trials += 1;
    }

    fn check_range(&mut self) {
        let len = self.values.len();
        let block = self.source.block(0..len, len);
        let range = match self.source.rng.u8(..3) {
            0 => 0..block.end,
            1 => block.start..len,
            _ => block,
        };
        let exact = lis_len_with(&self.values[range.clone()], self.order, &mut self.tops);
        assert_eq!(self.seq.lis_len_in(range.clone(), ..), exact, "the length in {range:?}");
        self.counts.answers += 1;
    }
}

/// Whether `positions` rise, and their values are present and in `order`.
fn is_chain<T: PartialOrd + Copy>(positions: &[usize], values: &[T], order: Order) -> bool {
    let chain: Vec<T> = positions.iter().filter_map(|&at| values.get(at).copied()).collect();
    positions.is_sorted_by(|a, b| a < b) && baseline::lis_len(&chain, order) == positions.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_true_chain_passes_for_one() {
        let values = [1.0, f64::NAN, 3.0, 3.0, 0.0];
        assert!(is_chain(&[0, 2, 3], &values, Order::NonDecreasing));
        assert!(is_chain(&[2, 4], &values, Order::Decreasing));
        for wrong in [&[0, 2, 3][..], &[1], &[4, 0], &[0, 4], &[0, 5]] {
            assert!(!is_chain(wrong, &values, Order::Increasing), "{wrong:?}");
        }
    }
}
