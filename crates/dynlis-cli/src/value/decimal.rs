//! Exact decimal numbers, as they come out of a cell.

use std::fmt;

/// The most significant digits of a value.
pub const MAX_DIGITS: u32 = 34;

/// The largest power of ten of a value's last digit, in either direction.
pub const MAX_EXPONENT: i32 = 8000;

/// Every power of ten that fits.
pub const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

/// `mantissa` x 10^`exponent`, within the limits above, or an infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub mantissa: i128,
    pub exponent: i32,
}

impl Decimal {
    pub const INFINITY: Self = Self { mantissa: 1, exponent: i32::MAX };

    pub fn is_infinite(self) -> bool {
        self.exponent == i32::MAX
    }

    pub fn negated(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }

    /// The same number with no zeros at the end of its mantissa.
    pub fn trimmed(mut self) -> Self {
        if self.mantissa == 0 {
            self.exponent = 0;
        }
        while self.mantissa != 0 && self.mantissa % 10 == 0 {
            self.mantissa /= 10;
            self.exponent += 1;
        }
        self
    }

    /// This number in units of 10^`exponent`, if that is a whole number and fits.
    #[inline]
    pub fn in_units(self, exponent: i32) -> Option<i128> {
        if self.exponent == exponent || self.mantissa == 0 {
            return Some(self.mantissa);
        }
        let factor = *POWERS.get(self.exponent.abs_diff(exponent) as usize)?;
        if self.exponent > exponent {
            self.mantissa.checked_mul(factor)
        } else {
            (self.mantissa % factor == 0).then(|| self.mantissa / factor)
        }
    }

    fn within_limits(self) -> Option<Self> {
        let fits = |number: &Self| {
            number.mantissa.abs() < POWERS[MAX_DIGITS as usize]
                && number.exponent.abs() <= MAX_EXPONENT
        };
        Some(self).filter(fits).or_else(|| Some(self.trimmed()).filter(fits))
    }

    /// The exact sum of two finite numbers, if it is within the limits.
    pub fn plus(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let mantissa = self.in_units(exponent)?.checked_add(other.in_units(exponent)?)?;
        Self { mantissa, exponent }.within_limits()
    }

    /// The same for the product.
    pub fn times(self, other: Self) -> Option<Self> {
        let mantissa = self.mantissa.checked_mul(other.mantissa)?;
        Self { mantissa, exponent: self.exponent.checked_add(other.exponent)? }.within_limits()
    }

    /// The same for the quotient, whose digits must end.
    pub fn over(self, other: Self) -> Option<Self> {
        (0..).zip(POWERS).find_map(|(places, power)| {
            let scaled = self.mantissa.checked_mul(power)?;
            let exponent = self.exponent.checked_sub(other.exponent)? - places;
            (scaled.checked_rem(other.mantissa)? == 0)
                .then(|| Self { mantissa: scaled / other.mantissa, exponent }.within_limits())?
        })
    }

    /// A float nearby, for pictures only.
    pub fn approximate(self) -> f64 {
        self.mantissa as f64 * 10f64.powi(self.exponent)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.mantissa < 0 { "-" } else { "" };
        let digits = self.mantissa.unsigned_abs().to_string();
        let places = self.exponent.unsigned_abs() as usize;
        match self.exponent {
            i32::MAX => write!(f, "{sign}inf"),
            0.. if self.mantissa == 0 => f.write_str("0"),
            0..=40 => write!(f, "{sign}{digits}{:0<places$}", ""),
            -40..0 => {
                let padded = format!("{digits:0>0$}", places + 1);
                let (whole, fraction) = padded.split_at(padded.len() - places);
                write!(f, "{sign}{whole}.{fraction}")
            }
            exponent => write!(f, "{sign}{digits}e{exponent}"),
        }
    }
}
