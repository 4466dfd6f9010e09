//! Primitive numbers as 64-bit keys. The tests of the type fold away at compile time.

use std::num::NonZeroU64;

use castaway::cast;

use super::{Order, float_key};

/// A key that orders as the present `value` does, if `T` is a primitive number of up to 64 bits.
/// A missing value shares its key with no present one.
#[inline]
pub(crate) fn number_key<T>(value: &T) -> Option<i64> {
    macro_rules! convert {
        ($($number:ty),* => $key:expr) => {$(
            if let Ok(&number) = cast!(value, &$number) {
                return Some($key(number));
            }
        )*};
    }
    convert!(i8, i16, i32, i64, u8, u16, u32 => i64::from);
    convert!(isize => |number| number as i64);
    convert!(u64, usize => |number| number as i64 ^ i64::MIN);
    convert!(NonZeroU64 => |number: NonZeroU64| number.get() as i64 ^ i64::MIN);
    convert!(f32 => |number| float_key(f64::from(number)));
    convert!(f64 => float_key);
    None
}

/// Whether values of type `T` have a [`number_key`].
#[inline]
pub(crate) fn is_number<T>() -> bool {
    macro_rules! is_any {
        ($($number:ty),*) => { $(cast!(&[] as &[T], &[$number]).is_ok())||* };
    }
    is_any!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize, NonZeroU64, f32, f64)
}

impl Order {
    /// A [`number_key`] that rises in this order's direction.
    #[inline]
    pub(crate) fn key<T>(self, value: &T) -> Option<i64> {
        // Complementing a key reverses its order and, unlike negation, cannot overflow.
        number_key(value).map(|key| key ^ -i64::from(!self.is_rising()))
    }
}
