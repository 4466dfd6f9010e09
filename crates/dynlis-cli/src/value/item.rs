//! The content of a cell, and the types that the library compares.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use super::decimal::{Decimal, MAX_DIGITS, POWERS};

/// The content of one cell. A time is a number of seconds, and a version is a key.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Missing,
    Number(Decimal),
    Text(String),
}

/// A type that holds the cells of one column. A missing cell does not compare with itself.
pub trait Item: PartialOrd + Clone + Send + Sync + 'static {
    fn from_cell(cell: Cell) -> Self;
}

/// A whole number of some [`Scale`]'s units, plus 2^63. It is never 0, so that the library's slot
/// for it takes 8 bytes, half of what a [`Value`] or an `i64` would.
pub type Compact = NonZeroU64;

/// The unit 10^`exponent`.
#[derive(Clone, Copy)]
pub struct Scale {
    pub exponent: i32,
}

impl Scale {
    /// Any count of units but `i64::MIN`.
    #[inline]
    pub fn pack(units: i64) -> Option<Compact> {
        Compact::new((units ^ i64::MIN) as u64)
    }

    /// The cell, if it is a whole number of units that fits.
    #[inline]
    pub fn item(self, cell: Cell) -> Option<Compact> {
        let Cell::Number(number) = cell else { return None };
        Self::pack(number.in_units(self.exponent)?.try_into().ok()?)
    }

    /// The least item that is not below `number`, if there is one.
    pub fn ceiling(self, number: Decimal) -> Option<Compact> {
        let units = number.in_units(self.exponent).unwrap_or_else(|| {
            let shift = POWERS.get(self.exponent.abs_diff(number.exponent) as usize);
            match shift {
                _ if number.exponent > self.exponent => number.mantissa.signum() * i128::MAX,
                Some(unit) => number.mantissa.div_euclid(*unit) + 1,
                None => (number.mantissa > 0).into(),
            }
        });
        Self::pack(units.max((i64::MIN + 1).into()).try_into().ok()?)
    }

    pub fn number(self, item: Compact) -> Decimal {
        Decimal { mantissa: (item.get() as i64 ^ i64::MIN).into(), exponent: self.exponent }
    }
}

/// A number or a time, as 128 bits whose order as an integer is the order of the numbers.
///
/// The magnitude is the exponent above a mantissa of exactly [`MAX_DIGITS`] digits; it is added
/// to 2^127 or taken from it. The high half is never 0, which leaves `Option` its niche.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    high: NonZeroU64,
    low: u64,
}

const MANTISSA_BITS: u32 = 113;
const EXPONENT_BIAS: i32 = 8191;
const INFINITE_EXPONENT: u128 = (1 << 14) - 1;

impl Value {
    pub const MISSING: Self = Self { high: NonZeroU64::MAX, low: u64::MAX };

    #[inline]
    pub fn key(self) -> u128 {
        u128::from(self.high.get()) << 64 | u128::from(self.low)
    }

    #[inline]
    fn is_present(self) -> bool {
        self.high != NonZeroU64::MAX
    }
}

impl From<Decimal> for Value {
    #[inline]
    fn from(number: Decimal) -> Self {
        let digits = number.mantissa.unsigned_abs();
        let magnitude = if digits == 0 {
            0
        } else if number.is_infinite() {
            INFINITE_EXPONENT << MANTISSA_BITS
        } else {
            let log = u64::try_from(digits).map_or_else(|_| digits.ilog10(), u64::ilog10);
            let exponent = (number.exponent + log as i32 + EXPONENT_BIAS) as u128;
            exponent << MANTISSA_BITS | (digits * POWERS[(MAX_DIGITS - 1 - log) as usize] as u128)
        };
        let key = if number.mantissa < 0 { (1 << 127) - magnitude } else { (1 << 127) + magnitude };
        let high = NonZeroU64::new((key >> 64) as u64).expect("the exponent has 14 bits");
        Self { high, low: key as u64 }
    }
}

impl From<Value> for Decimal {
    /// The number of a value that is present.
    fn from(value: Value) -> Self {
        let magnitude = value.key().abs_diff(1 << 127);
        let number = match magnitude >> MANTISSA_BITS {
            0 => Self { mantissa: 0, exponent: 0 },
            INFINITE_EXPONENT => Self::INFINITY,
            exponent => Self {
                mantissa: (magnitude & ((1 << MANTISSA_BITS) - 1)) as i128,
                exponent: exponent as i32 - EXPONENT_BIAS - (MAX_DIGITS as i32 - 1),
            },
        };
        if value.key() < 1 << 127 { number.negated() } else { number }
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.key() == other.key()) & self.is_present()
    }
}

// The missing key is the largest, so an inequality has only its larger side to check.
impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.is_present() & other.is_present()).then(|| self.key().cmp(&other.key()))
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        (self.key() < other.key()) & other.is_present()
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        (self.key() <= other.key()) & other.is_present()
    }

    #[inline]
    fn gt(&self, other: &Self) -> bool {
        other.lt(self)
    }

    #[inline]
    fn ge(&self, other: &Self) -> bool {
        other.le(self)
    }
}

impl Item for Value {
    #[inline]
    fn from_cell(cell: Cell) -> Self {
        match cell {
            Cell::Number(number) => number.into(),
            Cell::Missing | Cell::Text(_) => Self::MISSING,
        }
    }
}

/// Text, compared by code point. The empty text is the missing one.
#[derive(Clone, Debug)]
pub struct Text(Box<str>);

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (!self.0.is_empty() && !other.0.is_empty()).then(|| self.0.cmp(&other.0))
    }
}

impl Item for Text {
    fn from_cell(cell: Cell) -> Self {
        match cell {
            Cell::Text(text) => Self(text.into()),
            Cell::Missing | Cell::Number(_) => Self(Box::default()),
        }
    }
}
