//! What each item adds to a chain: its weight, and for a pin more than all weights together.

use super::number::{Exact, Numbers};
use super::options::Options;
use super::relation::Candidates;

/// The digits that a gain may have.
const DIGITS: i32 = 38;

/// Whole numbers of one unit, no sum of which overflows their type.
#[derive(Clone)]
pub(super) enum Gains {
    Zero,
    Narrow(Vec<i64>),
    Wide(Vec<i128>),
}

impl Gains {
    /// The gains of the `items`, of which those numbered `pins` are pinned.
    pub(super) fn new(options: &Options, items: &Candidates, pins: &[usize]) -> Self {
        let len = items.len();
        let Some(weights) = &options.weights else {
            return if pins.is_empty() {
                Self::Zero
            } else {
                Self::with_pins(len, &|_| 0, pins, 1)
            };
        };
        let weights = items.select(weights);
        let mut exponent = finest_exponent(&weights);
        loop {
            let units = |item: usize| weights.get(item).units(exponent).map(|units| units.0);
            let add = |sum: i128, item: usize| sum.checked_add(units(item)?.checked_abs()?);
            let bonus = (0..len).try_fold(1, add);
            match bonus.filter(|bonus| bonus.checked_mul(pins.len() as i128 + 1).is_some()) {
                Some(bonus) => {
                    return Self::with_pins(len, &|item| units(item).unwrap_or(0), pins, bonus);
                }
                None => exponent += 1,
            }
        }
    }

    /// The weights add up to less than `bonus` in magnitude.
    fn with_pins(len: usize, weight: &dyn Fn(usize) -> i128, pins: &[usize], bonus: i128) -> Self {
        let mut pinned = pins.iter().copied().peekable();
        let gains = (0..len).map(|at| weight(at) + pinned.next_if_eq(&at).map_or(0, |_| bonus));
        match i64::try_from(bonus * (pins.len() as i128 + 1)) {
            Ok(_) => Self::Narrow(gains.map(|gain| gain as i64).collect()),
            Err(_) => Self::Wide(gains.collect()),
        }
    }

    #[inline]
    pub(super) fn get(&self, item: usize) -> i128 {
        match self {
            Self::Zero => 0,
            Self::Narrow(gains) => gains[item].into(),
            Self::Wide(gains) => gains[item],
        }
    }

    pub(super) fn reverse(&mut self) {
        match self {
            Self::Zero => {}
            Self::Narrow(gains) => gains.reverse(),
            Self::Wide(gains) => gains.reverse(),
        }
    }
}

/// The exponent of the finest unit in which the greatest weight may fit.
fn finest_exponent(weights: &Numbers) -> i32 {
    if weights.has_common_unit() {
        return weights.exponent();
    }
    let first_digit = |weight: Exact| {
        Some(
            weight.exponent.saturating_add(weight.mantissa.unsigned_abs().checked_ilog10()? as i32),
        )
    };
    let highest = (0..weights.len()).filter_map(|item| first_digit(weights.get(item))).max();
    weights.exponent().max(highest.unwrap_or(0).saturating_sub(DIGITS))
}
