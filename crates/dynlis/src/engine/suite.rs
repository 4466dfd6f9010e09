//! The cases that every engine and every form must pass, against a quadratic model.

use fastrand::Rng;

use super::LisEngine;
use crate::sequence::{Id, Plane};
use crate::stats::Stats;
use crate::{Builder, DynamicLis, Edit, Order};

/// A value for a position given as a fraction of the length.
pub(crate) type Shape = fn(f64, &mut Rng) -> f64;

pub(crate) const SHAPES: [Shape; 11] = [
    |_, rng| rng.f64(),
    |x, _| x,
    |x, rng| rng.f64() * 0.1 - x,
    |x, rng| x + rng.f64() * 0.05,
    |_, rng| f64::from(rng.u8(..4)),
    |x, _| (3.0 * x).fract(),
    |x, _| (2.0 * x).fract() - (2.0 * x).floor(),
    |x, rng| x + 0.2 * f64::from(rng.u8(..3)),
    |x, _| ((4.0 * x).fract() * 12.0).floor(),
    |x, rng| {
        if (0.3..0.7).contains(&x) {
            0.3 + 0.4 * rng.f64()
        } else {
            x + 0.1 * f64::from(rng.u8(..2))
        }
    },
    |x, rng| [f64::NAN, rng.f64(), x, x - 0.3, x][rng.usize(..5)],
];

/// The length of the LIS by the quadratic recurrence.
pub(crate) fn model_len(values: &[f64], order: Order) -> usize {
    let mut lengths: Vec<usize> = Vec::new();
    for value in values {
        let earlier =
            lengths.iter().zip(values).filter(|(_, earlier)| order.allows(*earlier, value));
        let best = earlier.map(|(&length, _)| length).max().unwrap_or(0);
        lengths.push(if value.is_nan() { 0 } else { best + 1 });
    }
    lengths.into_iter().max().unwrap_or(0)
}

/// Makes `edit` to a `Vec`.
pub(crate) fn model_edit<T>(model: &mut Vec<T>, edit: Edit<T>) {
    match edit {
        Edit::Insert(at, value) => model.insert(at, value),
        Edit::Push(value) => model.push(value),
        Edit::Remove(at) => drop(model.remove(at)),
        Edit::Set(at, value) => model[at] = value,
        Edit::Swap(a, b) => model.swap(a, b),
        Edit::Move(range, to) => {
            let moved: Vec<T> = model.drain(range).collect();
            model.splice(to..to, moved);
        }
        Edit::Reverse(range) => model[range].reverse(),
        Edit::InsertMany(at, values) => drop(model.splice(at..at, values)),
        Edit::RemoveRange(range) => drop(model.drain(range)),
    }
}

/// Any edit of `len` items; `value` gives a new value for a position.
pub(crate) fn any_edit<T>(
    len: usize,
    value: impl Fn(usize, &mut Rng) -> T,
    rng: &mut Rng,
) -> Edit<T> {
    let (start, reach) = (rng.usize(..=len), [3, 6, 40][rng.usize(..3)]);
    let range = start..(start + rng.usize(..reach)).min(len);
    match rng.u8(..if start < len { 9 } else { 6 }) {
        0 => Edit::InsertMany(start, (0..rng.usize(..reach)).map(|_| value(start, rng)).collect()),
        1 => Edit::RemoveRange(range),
        2 => Edit::Move(range.clone(), rng.usize(..=len - range.len())),
        3 => Edit::Reverse(range),
        4 => Edit::Insert(start, value(start, rng)),
        5 => Edit::Push(value(len, rng)),
        6 => Edit::Swap(start, rng.usize(..len)),
        7 => Edit::Set(start, value(start, rng)),
        _ => Edit::Remove(start),
    }
}

/// What the suite tests: an engine on the plane, or a way to choose forms.
pub(crate) trait Subject {
    fn build(self, values: Vec<f64>, order: Order) -> DynamicLis<f64>;
}

impl<E: LisEngine + 'static> Subject for E {
    fn build(self, values: Vec<f64>, order: Order) -> DynamicLis<f64> {
        Builder::new().order(order).build_with(values, Box::new(self))
    }
}

/// A sequence under test beside its model.
pub(crate) struct Pair {
    pub(crate) seq: DynamicLis<f64>,
    pub(crate) model: Vec<f64>,
    order: Order,
    epsilon: f64,
}

impl Pair {
    pub(crate) fn new(
        model: Vec<f64>,
        order: Order,
        epsilon: f64,
        engine: Box<dyn LisEngine>,
    ) -> Self {
        let seq = Builder::new().order(order).build_with(model.clone(), engine);
        Self { seq, model, order, epsilon }
    }

    pub(crate) fn insert(&mut self, at: usize, value: f64) {
        self.seq.insert(at, value);
        self.model.insert(at, value);
    }

    pub(crate) fn remove(&mut self, at: usize) {
        assert_eq!(self.seq.remove(at).to_bits(), self.model.remove(at).to_bits());
    }

    pub(crate) fn set(&mut self, at: usize, value: f64) {
        let old = std::mem::replace(&mut self.model[at], value);
        assert_eq!(self.seq.set(at, value).to_bits(), old.to_bits());
    }

    fn check_answer(&self, model: &[f64], length: usize, witness: &[usize]) -> usize {
        let exact = model_len(model, self.order);
        let context = || format!("{length} for {exact} under {} on {model:?}", self.order);
        assert!(
            length <= exact && length as f64 >= (1.0 - self.epsilon) * exact as f64,
            "{}",
            context()
        );
        assert_eq!(witness.len(), length, "{}", context());
        assert!(witness.iter().all(|&at| !model[at].is_nan()), "{}", context());
        let follows = |&a: &usize, &b: &usize| a < b && self.order.allows(&model[a], &model[b]);
        assert!(witness.is_sorted_by(follows), "{witness:?}: {}", context());
        exact
    }

    /// Checks the length, the bounds and a witness.
    pub(crate) fn check(&self) {
        let length = self.seq.lis_len();
        let bounds = self.seq.lis_bounds();
        let exact = self.check_answer(&self.model, length, &self.seq.lis_indices());
        assert!(*bounds.start() == length && bounds.contains(&exact), "{bounds:?} for {exact}");
    }

    pub(crate) fn check_rectangle(&self, rng: &mut Rng) {
        let start = rng.usize(..=self.model.len());
        let positions = start..rng.usize(start..=self.model.len());
        let mut bound = || rng.choice(&self.model).copied().unwrap_or(0.0);
        let (one, other) = (bound(), bound());
        let values = one.min(other)..one.max(other);
        let inside = |(at, value)| positions.contains(&at) && values.contains(value);
        let masked: Vec<f64> = self
            .model
            .iter()
            .enumerate()
            .map(|it| if inside(it) { *it.1 } else { f64::NAN })
            .collect();
        let length = self.seq.lis_len_in(positions.clone(), values.clone());
        self.check_answer(&masked, length, &self.seq.lis_indices_in(positions, values));
    }

    /// Tries two edits of any kind, and makes the second.
    fn block_edit(&mut self, value: impl Fn(usize, &mut Rng) -> f64, rng: &mut Rng) {
        for is_last in [false, true] {
            let (edit, mut edited) = (any_edit(self.model.len(), &value, rng), self.model.clone());
            model_edit(&mut edited, edit.clone());
            assert_eq!(self.seq.lis_len_after(&edit), self.order.lis_len(&edited), "{edit:?}");
            match edit {
                _ if !is_last => continue,
                Edit::RemoveRange(range) => {
                    let removed =
                        self.seq.remove_range(range.clone()).into_iter().map(f64::to_bits);
                    assert!(removed.eq(self.model[range].iter().map(|it| it.to_bits())));
                }
                edit => self.seq.apply(edit),
            }
            self.model = edited;
        }
        assert!(
            self.seq.iter().map(|it| it.to_bits()).eq(self.model.iter().map(|it| it.to_bits()))
        );
    }
}

/// What must hold of an engine's insides.
pub(crate) trait Invariants: LisEngine {
    /// After every reset and edit.
    fn check(&mut self, plane: &Plane);

    /// After every witness.
    fn check_answered(&self, _plane: &Plane) {}
}

/// An engine whose invariants are checked as it runs.
pub(crate) struct Checked<E>(pub(crate) E);

impl<E: Invariants> LisEngine for Checked<E> {
    fn reset(&mut self, plane: &Plane) {
        self.0.reset(plane);
        self.0.check(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.0.insert(plane, point);
        self.0.check(plane);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.0.remove(plane, point);
        self.0.check(plane);
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.0.length(plane)
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        let chain = self.0.witness(plane);
        self.0.check_answered(plane);
        chain
    }

    fn removed_in_use(&self) -> usize {
        self.0.removed_in_use()
    }

    fn count(&self, stats: &mut Stats) {
        self.0.count(stats);
    }
}

/// Runs an engine through the cases, and sums its counters.
pub(crate) struct Suite<F> {
    /// Makes a new engine.
    pub(crate) engine: F,
    /// The error allowed; 0 for an exact engine.
    pub(crate) epsilon: f64,
}

impl<S: Subject, F: Fn() -> S> Suite<F> {
    fn pair(&self, model: Vec<f64>, order: Order) -> Pair {
        Pair {
            seq: (self.engine)().build(model.clone(), order),
            model,
            order,
            epsilon: self.epsilon,
        }
    }

    /// Every edit of every sequence of up to `len` items out of `len` values, in every order.
    pub(crate) fn exhaust(&self, len: u32) {
        for (order, items) in Order::ALL.into_iter().flat_map(|it| (0..=len).map(move |n| (it, n)))
        {
            for code in 0..len.pow(items) {
                let digits = (0..items).map(|digit| f64::from(code / len.pow(digit) % len));
                let mut pair = self.pair(digits.collect(), order);
                pair.check();
                for (at, value) in
                    (0..=items as usize).flat_map(|at| (0..len).map(move |it| (at, it)))
                {
                    pair.insert(at, f64::from(value));
                    pair.check();
                    pair.remove(at);
                    pair.check();
                    if let Some(&old) = pair.model.get(at) {
                        pair.set(at, f64::from(value));
                        pair.check();
                        pair.set(at, old);
                    }
                }
            }
        }
    }

    /// `edits` edits to about `len` items, for each shape and pattern; the orders take turns.
    pub(crate) fn random(&self, len: usize, edits: usize) -> Stats {
        let mut total = Stats::default();
        let rng = &mut Rng::with_seed(len as u64);
        for (turn, shape) in SHAPES.into_iter().enumerate() {
            for pattern in 0..6 {
                let order = Order::ALL[(turn + pattern) % 4];
                let sign = if order.is_rising() { 1.0 } else { -1.0 };
                let value = |at: usize, rng: &mut Rng| {
                    sign * shape((at as f64 + rng.f64()) / len as f64, rng)
                };
                let initial = if pattern == 3 { 0 } else { len };
                let mut pair = self.pair((0..initial).map(|at| value(at, rng)).collect(), order);
                for step in 0..edits {
                    let size = pair.model.len();
                    let at = rng.usize(..size.max(1));
                    match (pattern, rng.u8(..3)) {
                        _ if size == 0 => pair.insert(0, value(0, rng)),
                        (1, _) if step % 2 == 0 => pair.insert(size, value(len + step / 2, rng)),
                        (1, _) => pair.remove(0),
                        (2, _) if size < 2 * len => pair.insert(len / 3, value(len / 3, rng)),
                        (3, _) if size < len => pair.insert(at, value(at * len / size, rng)),
                        (4, _) => pair.remove(rng.choice(pair.seq.lis_indices()).unwrap_or(at)),
                        (5, _) if step % 2 == 0 => pair.block_edit(value, rng),
                        (_, 0) => pair.insert(at, value(at, rng)),
                        (_, 1) => pair.remove(at),
                        _ => pair.set(at, value(at, rng)),
                    }
                    // The last pattern also lets several edits pass between two questions.
                    if pattern != 5 || rng.u8(..3) == 0 {
                        pair.check();
                    }
                    if step % 8 == 0 {
                        pair.check_rectangle(rng);
                    }
                }
                pair.seq.stats().iter().for_each(|(name, count)| total.add(name, count));
            }
        }
        total
    }
}

#[test]
fn recompute_passes() {
    let suite = Suite { engine: super::Recompute::default, epsilon: 0.0 };
    suite.exhaust(4);
    assert!(suite.random(60, 100)["recomputations"] > 0);
}

#[test]
fn levels_pass() {
    let suite = Suite { engine: super::Levels::default, epsilon: 0.0 };
    suite.exhaust(4);
    assert!(suite.random(120, 200)["level moves"] > 0);
}
