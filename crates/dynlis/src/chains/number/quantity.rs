//! The types that steps, times and weights may have.

use std::time::Duration;

/// A number with an exact decimal value: a step, a time, a weight or the end of an interval.
///
/// A float stands for the shortest decimal that reads back as it, so the step from 0.1 to 0.3 is
/// exactly 0.2. A `Duration` is a number of seconds.
///
/// # Examples
///
/// ```
/// use dynlis::Quantity;
///
/// assert_eq!((80.25.to_decimal(), f64::NAN.to_decimal()), (Some((8025, -2)), None));
/// ```
pub trait Quantity {
    /// The value as (m, e), meaning m × 10^e, or `None` if it is missing. With e = `i32::MAX` it is
    /// an infinity of the sign of m. If the type is `PartialOrd`, the two orders must agree.
    fn to_decimal(&self) -> Option<(i128, i32)>;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Quantity for $integer {
            #[inline]
            fn to_decimal(&self) -> Option<(i128, i32)> {
                Some((*self as i128, 0))
            }
        }
    )*};
}
integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Quantity for $float {
            fn to_decimal(&self) -> Option<(i128, i32)> {
                let whole = *self as i64;
                if whole as $float == *self && whole.unsigned_abs() < 1 << <$float>::MANTISSA_DIGITS {
                    Some((whole.into(), 0))
                } else if self.is_finite() {
                    parse(ryu::Buffer::new().format_finite(*self))
                } else {
                    self.is_infinite().then(|| (self.signum() as i128, i32::MAX))
                }
            }
        }
    )*};
}
floats!(f32, f64);

impl Quantity for Duration {
    fn to_decimal(&self) -> Option<(i128, i32)> {
        Some((self.as_nanos() as i128, -9))
    }
}

/// Reads a printed float, such as `-1.25` or `5e-324`.
fn parse(text: &str) -> Option<(i128, i32)> {
    let (mut digits, mut exponent, mut in_fraction) = (0i64, 0, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'-' => {}
            b'.' => in_fraction = true,
            b'e' => {
                exponent += text[at + 1..].parse::<i32>().ok()?;
                break;
            }
            digit => {
                digits = digits * 10 + i64::from(digit - b'0');
                exponent -= i32::from(in_fraction);
            }
        }
    }
    Some((i128::from(if text.starts_with('-') { -digits } else { digits }), exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_reads_back_from_its_decimal() {
        let mut rng = fastrand::Rng::with_seed(1);
        let scaled =
            (-20..25).flat_map(|power| [0.1, -1.0, 1.0 / 3.0].map(|x| x * 10f64.powi(power)));
        for float in (0..2000).map(|_| f64::from_bits(rng.u64(..))).chain(scaled) {
            let read = float.to_decimal().map(|(m, e)| format!("{m}e{e}").parse::<f64>().unwrap());
            assert_eq!(read, Some(float).filter(|float| !float.is_nan()));
        }
        assert_eq!(0.1f32.to_decimal(), Some((1, -1)));
        assert_eq!(f32::NEG_INFINITY.to_decimal(), Some((-1, i32::MAX)));
    }
}
