//! A question as plain data, and its answers by the definitions, in quadratic time.

use fastrand::Rng;

use crate::{Chains, Order, Prefer, Quantity};

/// The options that a case may have, as bits.
pub(super) const OPTIONS: [&str; 13] = [
    "min_step",
    "max_step",
    "tolerance",
    "wrap",
    "max_rate",
    "sort_by",
    "sort_intervals",
    "ends",
    "overlap",
    "weights",
    "pins",
    "earliest",
    "either",
];

/// A whole number or a gap, which it hands over with `zeros` more digits than it needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Padded(pub(super) Option<i64>, pub(super) u32);

impl Quantity for Padded {
    fn to_decimal(&self) -> Option<(i128, i32)> {
        self.0.map(|number| (i128::from(number) * 10i128.pow(self.1), -(self.1 as i32)))
    }
}

impl PartialEq for Padded {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

impl PartialOrd for Padded {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.0?.cmp(&other.0?))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    options: Vec<&'static str>,
    pub(super) order: Order,
    pub(super) values: Vec<Padded>,
    ends: Vec<Padded>,
    keys: Vec<Padded>,
    key_ends: Vec<Padded>,
    times: Vec<Padded>,
    weights: Vec<Padded>,
    pub(super) pins: Vec<usize>,
    min_step: i64,
    max_step: i64,
    tolerance: i64,
    modulus: i64,
    rate: (i64, i64),
    overlap: i64,
}

/// The pins held, the weight and the length.
pub(super) type Merit = (usize, i64, usize);

impl Case {
    pub(super) fn new(options: Vec<&'static str>, order: Order, len: usize, rng: &mut Rng) -> Self {
        let modulus = [4, 9, 30][rng.usize(..3)];
        let gaps = [0, 0, 8][rng.usize(..3)];
        let mut column = |number: &mut dyn FnMut(usize, &mut Rng) -> Option<i64>| {
            let zeros = [0..=0, 0..=0, 0..=2, 30..=30][rng.usize(..4)].clone();
            let cell = |at| {
                Padded(number(at, rng).filter(|_| rng.u8(..100) >= gaps), rng.u32(zeros.clone()))
            };
            (0..len).map(cell).collect::<Vec<_>>()
        };
        let values = column(&mut |_, rng| Some(rng.i64(..modulus).rem_euclid(modulus)));
        let ends = column(&mut |at, rng| Some(values[at].0? + rng.i64(0..5)));
        let keys = column(&mut |_, rng| Some(rng.i64(-3..2 * len as i64)));
        let key_ends = column(&mut |at, rng| Some(keys[at].0? + rng.i64(0..4)));
        let is_sorted = options.iter().any(|option| option.starts_with("sort"));
        let times =
            column(&mut |at, _| Some(if is_sorted { keys[at].0? } else { at as i64 } * 2 / 3));
        let weights = column(&mut |_, rng| Some(rng.i64(-2..5)));
        let pins = if options.contains(&"pins") && len > 0 { rng.usize(1..=2) } else { 0 };
        let min_step = rng.i64(0..modulus / 2);
        Self {
            pins: (0..pins).map(|_| rng.usize(..len)).collect(),
            max_step: min_step + rng.i64(0..=modulus),
            tolerance: rng.i64(0..modulus),
            rate: (rng.i64(0..9), rng.i64(1..4)),
            overlap: rng.i64(0..5),
            options,
            order,
            values,
            ends,
            keys,
            key_ends,
            times,
            weights,
            min_step,
            modulus,
        }
    }

    pub(super) fn has(&self, option: &str) -> bool {
        self.options.contains(&option)
    }

    pub(super) fn chains(&self) -> Chains<'_, Padded> {
        let start = Chains::new(&self.values).order(self.order);
        self.options.iter().fold(start, |chains, &option| match option {
            "min_step" => chains.min_step(self.min_step),
            "max_step" => chains.max_step(self.max_step),
            "tolerance" => chains.tolerance(self.tolerance),
            "wrap" => chains.wrap(self.modulus),
            "max_rate" => chains.max_rate(self.rate.0, self.rate.1, &self.times),
            "sort_by" => chains.sort_by(&self.keys),
            "sort_intervals" => chains.sort_intervals(&self.keys, &self.key_ends),
            "ends" => chains.ends(&self.ends),
            "overlap" => chains.overlap(self.overlap),
            "weights" => chains.weights(&self.weights),
            "pins" => chains.pins(&self.pins),
            "earliest" => chains.prefer(Prefer::Earliest),
            _ => chains.either_direction(true),
        })
    }

    /// Whether the options have a meaning together.
    pub(super) fn is_meaningful(&self) -> bool {
        let has_step = OPTIONS[..5].iter().any(|option| self.has(option));
        let has_intervals = self.has("ends") || self.has("sort_intervals");
        !(self.has("ends") && has_step
            || self.has("min_step") && self.has("tolerance")
            || self.has("overlap") && !has_intervals)
    }

    fn is_sorted(&self) -> bool {
        self.has("sort_by") || self.has("sort_intervals")
    }

    /// The present positions, in the order in which a chain takes them.
    pub(super) fn sequence(&self, order: Order) -> Vec<usize> {
        let columns = |at: usize| {
            let sign = if order.is_rising() { 1 } else { -1 };
            let cell = |used: bool, column: &[Padded]| if used { column[at].0 } else { Some(0) };
            cell(self.has("weights") && !self.pins.contains(&at), &self.weights)?;
            let ties = [
                cell(self.has("sort_intervals"), &self.key_ends)?,
                cell(self.has("max_rate"), &self.times)?,
                sign * self.values[at].0?,
                sign * cell(self.has("ends"), &self.ends)?,
            ];
            let ties_matter = self.is_sorted() && (!order.is_strict() || self.has("max_rate"));
            Some((cell(self.is_sorted(), &self.keys)?, ties_matter.then_some(ties)))
        };
        let mut present: Vec<usize> =
            (0..self.values.len()).filter(|&at| columns(at).is_some()).collect();
        present.sort_by_key(|&at| columns(at));
        present
    }

    /// Whether `b` may follow `a`, which stands before it in the sequence.
    pub(super) fn allows(&self, order: Order, a: usize, b: usize) -> bool {
        let pair = |column: &[Padded]| [a, b].map(|at| column[at].0.unwrap());
        let apart = |starts: [i64; 2], ends: [i64; 2]| match self.has("overlap") {
            true => {
                starts[1] >= ends[0] - self.overlap && starts[1] > starts[0] && ends[1] > ends[0]
            }
            false => starts[1] >= ends[0],
        };
        if self.is_sorted() && order.is_strict() && self.keys[a] == self.keys[b]
            || self.has("sort_intervals") && !apart(pair(&self.keys), pair(&self.key_ends))
        {
            return false;
        }
        let along =
            |column: &[Padded]| pair(column).map(|n| if order.is_rising() { n } else { -n });
        if self.has("ends") {
            let (starts, ends) = (along(&self.values), along(&self.ends));
            return if order.is_rising() { apart(starts, ends) } else { apart(ends, starts) };
        }
        let [from, to] = along(&self.values);
        let wrapped =
            |step: i64| if self.has("wrap") { step.rem_euclid(self.modulus) } else { step };
        if self.has("tolerance") && (0..=self.tolerance).contains(&wrapped(from - to)) {
            return true;
        }
        let step = wrapped(to - from);
        step >= order.is_strict().into()
            && (!self.has("min_step") || step >= self.min_step)
            && (!self.has("max_step") || step <= self.max_step)
            && (!self.has("wrap") || self.has("max_step") || 2 * step < self.modulus)
            && (!self.has("max_rate") || {
                let [then, now] = pair(&self.times);
                step * self.rate.1 <= self.rate.0 * (now - then)
            })
    }

    fn extend(&self, merit: Merit, at: usize) -> Merit {
        let weight = self.weights[at].0.filter(|_| self.has("weights")).unwrap_or(0);
        (merit.0 + usize::from(self.pins.contains(&at)), merit.1 + weight, merit.2 + 1)
    }

    /// The merit of the best chains, and how many there are, without the position `barred`.
    pub(super) fn best(&self, order: Order, barred: Option<usize>) -> (Merit, u128) {
        let mut sequence = self.sequence(order);
        sequence.retain(|&at| Some(at) != barred);
        let merge = |a: (Merit, u128), b: (Merit, u128)| {
            if a.0 == b.0 { (a.0, a.1 + b.1) } else { a.max(b) }
        };
        let mut found: Vec<(Merit, u128)> = Vec::new();
        for &b in &sequence {
            let before = sequence.iter().zip(&found).filter(|(a, _)| self.allows(order, **a, b));
            let (merit, ways) = before.map(|pair| *pair.1).fold(((0, 0, 0), 1), merge);
            found.push((self.extend(merit, b), ways));
        }
        found.into_iter().fold(((0, 0, 0), 1), merge)
    }

    /// The places in the sequence of `positions`, and their merit. They must be a chain.
    pub(super) fn validate(&self, order: Order, positions: &[usize]) -> (Vec<usize>, Merit) {
        let sequence = self.sequence(order);
        let places: Vec<usize> =
            (0..sequence.len()).filter(|&at| positions.contains(&sequence[at])).collect();
        assert!(places.len() == positions.len() && positions.is_sorted(), "{positions:?} {self:?}");
        let is_chain = places.is_sorted_by(|&a, &b| self.allows(order, sequence[a], sequence[b]));
        assert!(is_chain, "{positions:?} {self:?}");
        (places, positions.iter().fold((0, 0, 0), |merit, &at| self.extend(merit, at)))
    }

    /// The fewest chains that cover the sequence, by augmenting paths.
    pub(super) fn fewest_chains(&self, order: Order) -> usize {
        fn link(
            b: usize,
            allows: &dyn Fn(usize, usize) -> bool,
            next: &mut [usize],
            seen: &mut [bool],
        ) -> bool {
            (0..b).any(|a| {
                let is_open = allows(a, b) && !std::mem::replace(&mut seen[a], true);
                let links = is_open && (next[a] == 0 || link(next[a], allows, next, seen));
                next[a] = if links { b } else { next[a] };
                links
            })
        }
        let sequence = self.sequence(order);
        let (len, mut next) = (sequence.len(), vec![0; sequence.len()]);
        let allows = |a: usize, b: usize| self.allows(order, sequence[a], sequence[b]);
        (0..len).filter(|&b| !link(b, &allows, &mut next, &mut vec![false; len])).count()
    }
}
