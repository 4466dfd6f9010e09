//! A column of exact numbers, in the narrowest form that holds them.

use std::borrow::Cow;
use std::cmp::Ordering;

use castaway::cast;

use super::exact::Exact;
use super::quantity::Quantity;
use crate::order::Order;

#[derive(Clone, Debug)]
enum Storage<'a> {
    Narrow(Cow<'a, [i64]>),
    Wide(Cow<'a, [i128]>),
    /// Numbers with no common unit, or with an infinity among them.
    Loose(Cow<'a, [Exact]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Numbers<'a> {
    storage: Storage<'a>,
    /// The power of ten of one unit.
    exponent: i32,
    /// The positions of the missing numbers, which are stored as 0.
    pub(crate) missing: Vec<usize>,
}

impl<'a> Numbers<'a> {
    pub(crate) fn new<Q: Quantity>(quantities: &'a [Q]) -> Self {
        if let Ok(units) = cast!(quantities, &[i64]) {
            return Self::narrow(units.into(), 0, Vec::new());
        }
        // Most columns have one exponent throughout, and need no detour.
        let (mut units, mut missing, mut exponent) = (Vec::new(), Vec::new(), None);
        units.reserve_exact(quantities.len());
        for quantity in quantities {
            let Some(number) = Exact::of(quantity) else {
                missing.push(units.len());
                units.push(0);
                continue;
            };
            let is_alike = *exponent.get_or_insert(number.exponent) == number.exponent;
            match i64::try_from(number.mantissa) {
                Ok(unit) if is_alike && number.exponent != i32::MAX => units.push(unit),
                _ => {
                    let numbers = quantities.iter().map(Exact::of);
                    return Self::collect(&mut { numbers });
                }
            }
        }
        Self::narrow(units.into(), exponent.unwrap_or(0), missing)
    }

    /// Numbers that compare as `keys` do.
    pub(crate) fn ranking<K: PartialOrd>(keys: &'a [K]) -> Self {
        if let Ok(units) = cast!(keys, &[i64]) {
            return Self::narrow(units.into(), 0, Vec::new());
        }
        let mut ranks = vec![-1; keys.len()];
        let positions = Order::NonDecreasing.positions_by_rank(keys);
        let ties = positions.chunk_by(|&a, &b| keys[a as usize] >= keys[b as usize]);
        for (rank, ties) in ties.enumerate() {
            ties.iter().for_each(|&at| ranks[at as usize] = rank as i64);
        }
        let missing = (0..keys.len()).filter(|&at| ranks[at] < 0).collect();
        Self::narrow(ranks.into(), 0, missing)
    }

    fn narrow(units: Cow<'a, [i64]>, exponent: i32, missing: Vec<usize>) -> Self {
        Self { storage: Storage::Narrow(units), exponent, missing }
    }

    fn collect(numbers: &mut dyn Iterator<Item = Option<Exact>>) -> Self {
        let mut missing = Vec::new();
        let or_zero = |(at, number): (usize, Option<Exact>)| {
            missing.extend(number.is_none().then_some(at));
            number.unwrap_or(Exact::ZERO)
        };
        let numbers: Vec<Exact> = numbers.enumerate().map(or_zero).collect();
        let nonzero = numbers.iter().filter(|number| number.mantissa != 0);
        let exponent = nonzero.map(|number| number.exponent).min().unwrap_or(0);
        let units = numbers
            .iter()
            .map(|number| Some(number.units(exponent).filter(|_| number.infinity() == 0)?.0));
        let narrow = units.clone().map(|units| i64::try_from(units?).ok());
        let storage = (narrow.collect::<Option<_>>().map(Storage::Narrow))
            .or_else(|| units.collect::<Option<_>>().map(Storage::Wide))
            .unwrap_or(Storage::Loose(numbers.into()));
        Self { storage, exponent, missing }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.storage {
            Storage::Narrow(units) => units.len(),
            Storage::Wide(units) => units.len(),
            Storage::Loose(numbers) => numbers.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> Exact {
        match &self.storage {
            Storage::Narrow(units) => Exact { mantissa: units[at].into(), exponent: self.exponent },
            Storage::Wide(units) => Exact { mantissa: units[at], exponent: self.exponent },
            Storage::Loose(numbers) => numbers[at],
        }
    }

    /// The power of ten of the finest digit.
    pub(crate) fn exponent(&self) -> i32 {
        self.exponent
    }

    /// Whether every number has that exponent.
    pub(crate) fn has_common_unit(&self) -> bool {
        !matches!(self.storage, Storage::Loose(_))
    }

    /// The numbers at `positions`, or all of them.
    pub(crate) fn select(&self, positions: Option<&[u32]>) -> Numbers<'_> {
        fn pick<'a, N: Copy>(all: &'a [N], positions: Option<&[u32]>) -> Cow<'a, [N]> {
            positions.map_or(all.into(), |some| some.iter().map(|&at| all[at as usize]).collect())
        }
        let storage = match &self.storage {
            Storage::Narrow(units) => Storage::Narrow(pick(units, positions)),
            Storage::Wide(units) => Storage::Wide(pick(units, positions)),
            Storage::Loose(numbers) => Storage::Loose(pick(numbers, positions)),
        };
        Numbers { storage, exponent: self.exponent, missing: Vec::new() }
    }

    /// The positions from first to last in `order`, as [`Order::positions_by_rank`] gives them.
    pub(crate) fn positions_by_rank(&self, order: Order) -> Vec<u32> {
        match &self.storage {
            Storage::Narrow(units) => order.positions_by_rank(units),
            Storage::Wide(units) => order.positions_by_rank(units),
            Storage::Loose(numbers) => {
                let numbers: Vec<ByValue> = numbers.iter().map(ByValue).collect();
                order.positions_by_rank(&numbers)
            }
        }
    }

    /// The numbers from least to greatest if `rising`, and otherwise the reverse.
    pub(crate) fn sorted(&self, rising: bool) -> Sorted {
        let order = if rising { Order::NonDecreasing } else { Order::NonIncreasing };
        let positions = self.positions_by_rank(order);
        let storage = match self.select(Some(&positions)).storage {
            Storage::Narrow(units) => Storage::Narrow(units.into_owned().into()),
            Storage::Wide(units) => Storage::Wide(units.into_owned().into()),
            Storage::Loose(numbers) => Storage::Loose(numbers.into_owned().into()),
        };
        let numbers = Numbers { storage, exponent: self.exponent, missing: Vec::new() };
        Sorted { positions, numbers, rising }
    }
}

struct ByValue<'a>(&'a Exact);

impl PartialEq for ByValue<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.compare(*other.0).is_eq()
    }
}

impl PartialOrd for ByValue<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.0.compare(*other.0))
    }
}

/// A test of a step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Threshold {
    AtLeast(Exact),
    Above(Exact),
}

impl Threshold {
    fn parts(self) -> (Exact, Ordering) {
        match self {
            Self::AtLeast(bound) => (bound, Ordering::Equal),
            Self::Above(bound) => (bound, Ordering::Greater),
        }
    }

    /// The same test with `shift` added to its bound, if the sum has room.
    pub(crate) fn shifted(self, shift: Exact) -> Option<Self> {
        match self {
            Self::AtLeast(bound) => bound.plus(shift).map(Self::AtLeast),
            Self::Above(bound) => bound.plus(shift).map(Self::Above),
        }
    }

    /// The fewest units of 10^`exponent` that pass.
    fn least_units(self, exponent: i32) -> i128 {
        let (bound, least) = self.parts();
        match bound.units(exponent) {
            Some((units, is_whole)) => units.saturating_add((!is_whole || least.is_gt()).into()),
            None => bound.mantissa.signum() * i128::MAX,
        }
    }
}

/// A column in the direction of a chain. Equal numbers stand by rising position.
pub(crate) struct Sorted {
    pub(crate) positions: Vec<u32>,
    numbers: Numbers<'static>,
    rising: bool,
}

impl Sorted {
    /// Calls `found` with the rank of each of the `targets`, and the number of these numbers
    /// from which the step to it passes `threshold`. They are the first ones.
    pub(crate) fn count_steps(
        &self,
        targets: &Self,
        threshold: Threshold,
        found: impl FnMut(usize, u32),
    ) {
        let (from, to) = (&self.numbers, &targets.numbers);
        if let (Storage::Narrow(from_units), Storage::Narrow(to_units)) =
            (&from.storage, &to.storage)
            && from.exponent == to.exponent
        {
            let least = threshold.least_units(from.exponent);
            let passes = |source: usize, target: usize| {
                let rise = i128::from(to_units[target]) - i128::from(from_units[source]);
                (if self.rising { rise } else { -rise }) >= least
            };
            return count_passes(targets.positions.len(), passes, found);
        }
        let (bound, least) = threshold.parts();
        let passes = |source: usize, target: usize| {
            let (a, b) = (from.get(source), to.get(target));
            let (low, high) = if self.rising { (a, b) } else { (b, a) };
            low.compare_step(high, bound) >= least
        };
        count_passes(targets.positions.len(), passes, found);
    }
}

/// Calls `found` with each of `len` ranks and the number of ranks that `passes` accepts as sources
/// for it. Those are the lowest ranks, and no fewer than for the rank before.
pub(crate) fn count_passes(
    len: usize,
    passes: impl Fn(usize, usize) -> bool,
    mut found: impl FnMut(usize, u32),
) {
    let mut sources = 0;
    for target in 0..len {
        while sources < len && passes(sources, target) {
            sources += 1;
        }
        found(target, sources as u32);
    }
}
