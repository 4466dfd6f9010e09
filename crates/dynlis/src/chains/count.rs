//! A whole number of any size.

use std::fmt;

use num_bigint::BigUint;

/// The exact number of best chains, which may have any size.
///
/// # Examples
///
/// ```
/// let count = dynlis::Chains::new(&[20, 10, 40, 30]).solve()?.count()?;
/// assert_eq!((count.to_string(), count.to_u128()), ("4".into(), Some(4)));
/// assert_eq!(count.to_le_bytes(), [4]);
/// # Ok::<(), dynlis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Digits);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Digits {
    Small(u128),
    /// Above `u128::MAX`.
    Large(BigUint),
}

impl Count {
    pub(super) const ZERO: Self = Self(Digits::Small(0));
    pub(super) const ONE: Self = Self(Digits::Small(1));

    /// The number, if it fits. [`Count`] has an example.
    pub fn to_u128(&self) -> Option<u128> {
        match self.0 {
            Digits::Small(number) => Some(number),
            Digits::Large(_) => None,
        }
    }

    /// The digits in base 256, from the lowest, in linear time. [`Count`] has an example.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.clone().into_large().to_bytes_le()
    }

    pub(super) fn of(number: usize) -> Self {
        Self(Digits::Small(number as u128))
    }

    fn into_large(self) -> BigUint {
        match self.0 {
            Digits::Small(number) => number.into(),
            Digits::Large(number) => number,
        }
    }

    fn from_large(number: BigUint) -> Self {
        Self(u128::try_from(&number).map_or(Digits::Large(number), Digits::Small))
    }

    pub(super) fn bits(&self) -> u64 {
        match &self.0 {
            Digits::Small(number) => (u128::BITS - number.leading_zeros()).into(),
            Digits::Large(number) => number.bits(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, other: &Self) {
        self.apply(other, u128::checked_add, |a, b| a + b);
    }

    /// `other` is no greater.
    #[inline]
    pub(super) fn subtract(&mut self, other: &Self) {
        self.apply(other, u128::checked_sub, |a, b| a - b);
    }

    /// Multiplies numbers of like size, which keeps a long product fast.
    pub(super) fn product(factors: &[Self]) -> Self {
        match factors {
            [] => Self::ONE,
            [only] => only.clone(),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                let mut product = Self::product(left);
                product.apply(&Self::product(right), u128::checked_mul, |a, b| a * b);
                product
            }
        }
    }

    #[inline(always)]
    fn apply(
        &mut self,
        other: &Self,
        small: impl Fn(u128, u128) -> Option<u128>,
        large: fn(BigUint, &BigUint) -> BigUint,
    ) {
        if let (Digits::Small(a), Digits::Small(b)) = (&mut self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            *a = result;
            return;
        }
        let own = std::mem::replace(self, Self::ZERO).into_large();
        *self = Self::from_large(match &other.0 {
            Digits::Small(number) => large(own, &(*number).into()),
            Digits::Large(number) => large(own, number),
        });
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Digits::Small(number) => number.fmt(f),
            Digits::Large(number) => number.fmt(f),
        }
    }
}
