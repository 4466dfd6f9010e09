//! A column of weights as whole numbers that can be summed.

use super::values::Values;
use crate::value::Decimal;

/// Digits below this power of ten may be the residue of floats, and give way if a sum needs the room.
const RESIDUE: i32 = -12;

/// Weights as whole multiples of 10^`exponent`, no sum of which overflows an `i128`.
pub struct Weights {
    pub units: WeightUnits,
    pub exponent: i32,
    /// Whether some lost digits, which lay more than 37 places below the first digit of the sum.
    pub is_rounded: bool,
}

pub enum WeightUnits {
    Narrow(Vec<i64>),
    Wide(Vec<i128>),
}

impl Weights {
    /// Takes finite numbers.
    pub fn new(values: Values) -> Result<Self, &'static str> {
        let values = match values {
            Values::Scaled { units, exponent } => {
                return Ok(Self { units: WeightUnits::Narrow(units), exponent, is_rounded: false });
            }
            Values::Wide(values) => values,
            Values::Text(_) => unreachable!("weights are read as numbers"),
        };
        let numbers = || {
            values
                .iter()
                .map(|&value| Decimal::from(value).trimmed())
                .filter(|number| number.mantissa != 0)
        };
        let finest = numbers().map(|number| number.exponent).min().unwrap_or(0);
        let first_digit =
            numbers().map(|number| number.exponent + number.mantissa.abs().ilog10() as i32);
        let mut exponent = finest.max(first_digit.max().unwrap_or(0) - 38);
        let sum = |exponent| {
            numbers()
                .try_fold(0i128, |sum, number| sum.checked_add(rounded(number, exponent)?.abs()))
        };
        while sum(exponent).is_none() {
            exponent += 1;
        }
        if exponent > finest.max(RESIDUE) {
            return Err("the weights cannot be summed exactly within the limit of 38 digits");
        }
        let units = values
            .into_iter()
            .map(|value| rounded(Decimal::from(value).trimmed(), exponent).expect("its sum fits"));
        Ok(Self {
            units: WeightUnits::Wide(units.collect()),
            exponent,
            is_rounded: exponent > finest,
        })
    }

    #[inline]
    pub fn get(&self, at: usize) -> i128 {
        match &self.units {
            WeightUnits::Narrow(units) => units[at].into(),
            WeightUnits::Wide(units) => units[at],
        }
    }
}

/// The nearest number of units, if it fits. A weight never rounds to nothing, since its sign
/// decides whether its row is worth keeping.
fn rounded(number: Decimal, exponent: i32) -> Option<i128> {
    if number.exponent >= exponent {
        return number.in_units(exponent);
    }
    let unit = 10i128.checked_pow(exponent.abs_diff(number.exponent)).unwrap_or(i128::MAX);
    Some(((number.mantissa.abs() + unit / 2) / unit).max(1) * number.mantissa.signum())
}
