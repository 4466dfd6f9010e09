//! One decimal number, and the sign of a sum of products of them.

use std::cmp::{Ordering, Reverse};

use num_bigint::{BigInt, Sign};

use super::quantity::Quantity;

/// Every power of ten that fits.
const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};
/// Ten products of two mantissas add up to fewer digits than this.
const PRODUCT_DIGITS: i64 = 78;

/// `mantissa` × 10^`exponent`, or an infinity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact {
    pub(crate) mantissa: i128,
    pub(crate) exponent: i32,
}

impl Exact {
    pub(crate) const ZERO: Self = Self { mantissa: 0, exponent: 0 };
    pub(crate) const ONE: Self = Self { mantissa: 1, exponent: 0 };
    pub(crate) const MINUS_ONE: Self = Self { mantissa: -1, exponent: 0 };

    #[inline]
    pub(crate) fn of(quantity: &impl Quantity) -> Option<Self> {
        quantity.to_decimal().map(|(mantissa, exponent)| Self { mantissa, exponent })
    }

    /// -1 or 1 for an infinity, and 0 for any other number.
    #[inline]
    pub(crate) fn infinity(self) -> i128 {
        if self.exponent == i32::MAX { self.mantissa.signum() } else { 0 }
    }

    /// The sum of two finite numbers, if it has room.
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let (mantissa, exponent) = narrow_sum(&[(self, Self::ONE), (other, Self::ONE)])?;
        Some(Self { mantissa, exponent: exponent.try_into().ok()? })
    }

    pub(crate) fn times(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.checked_add(other.exponent).filter(|&sum| sum < i32::MAX)?;
        Some(Self { mantissa: self.mantissa.checked_mul(other.mantissa)?, exponent })
    }

    /// The whole units of 10^`exponent` in this finite number, rounded down, and whether that is
    /// all of it. `None` if they are too many.
    #[inline]
    pub(crate) fn units(self, exponent: i32) -> Option<(i128, bool)> {
        if self.exponent == exponent || self.mantissa == 0 {
            return Some((self.mantissa, true));
        }
        match POWERS.get(self.exponent.abs_diff(exponent) as usize) {
            factor if self.exponent > exponent => {
                Some((self.mantissa.checked_mul(*factor?)?, true))
            }
            Some(unit) => Some((self.mantissa.div_euclid(*unit), self.mantissa % unit == 0)),
            None => Some((-i128::from(self.mantissa < 0), false)),
        }
    }

    pub(crate) fn compare(self, other: Self) -> Ordering {
        other.compare_step(self, Self::ZERO)
    }

    /// Compares the step from this number to `later` with the finite `bound`. The step between
    /// equal infinities is 0.
    pub(crate) fn compare_step(self, later: Self, bound: Self) -> Ordering {
        match (self.infinity(), later.infinity()) {
            (0, 0) if self.exponent == later.exponent && bound.mantissa == 0 => {
                later.mantissa.cmp(&self.mantissa)
            }
            (0, 0) => sign_of_products(&[
                (later, Self::ONE),
                (self, Self::MINUS_ONE),
                (bound, Self::MINUS_ONE),
            ]),
            (from, to) => to.cmp(&from).then(0.cmp(&bound.mantissa)),
        }
    }
}

/// Compares the sum of the products of up to ten pairs of finite numbers with 0.
pub(crate) fn sign_of_products(terms: &[(Exact, Exact)]) -> Ordering {
    narrow_sum(terms).map_or_else(|| wide_sign(terms), |(mantissa, _)| mantissa.cmp(&0))
}

fn exponent_of((a, b): &(Exact, Exact)) -> i64 {
    i64::from(a.exponent) + i64::from(b.exponent)
}

/// The sum as a mantissa and an exponent, if no step overflows.
#[inline]
fn narrow_sum(terms: &[(Exact, Exact)]) -> Option<(i128, i64)> {
    let mut nonzero = terms.iter().filter(|(a, b)| a.mantissa != 0 && b.mantissa != 0);
    let least = nonzero.clone().map(exponent_of).min().unwrap_or(0);
    let sum = nonzero.try_fold(0i128, |sum, term| {
        let shift = POWERS.get((exponent_of(term) - least) as usize)?;
        sum.checked_add(term.0.mantissa.checked_mul(term.1.mantissa)?.checked_mul(*shift)?)
    });
    Some((sum?, least))
}

/// Adds from the highest exponent down, and stops where the rest is too small to matter, so that
/// the cost does not depend on the exponents.
#[cold]
fn wide_sign(terms: &[(Exact, Exact)]) -> Ordering {
    let mut terms = terms.to_vec();
    terms.sort_unstable_by_key(|term| Reverse(exponent_of(term)));
    let (mut sum, mut exponent) = (BigInt::ZERO, 0);
    for term in &terms {
        let gap = exponent - exponent_of(term);
        if sum.sign() != Sign::NoSign {
            if gap >= PRODUCT_DIGITS {
                break;
            }
            sum *= BigInt::from(10).pow(gap as u32);
        }
        sum += BigInt::from(term.0.mantissa) * term.1.mantissa;
        exponent = exponent_of(term);
    }
    sum.sign().cmp(&Sign::NoSign)
}
