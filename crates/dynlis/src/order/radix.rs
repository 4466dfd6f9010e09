//! Ranks primitive numbers by radix sort.

use castaway::cast;

use super::{Order, float_key, is_missing};

const DIGIT_BITS: u32 = 11;
/// Up to this many items, comparing is faster than clearing the counters.
const SHORT: usize = 256;
/// Up to this many sorted runs, merging is faster than distributing.
const FEW_RUNS: usize = 8;

/// [`Order::positions_by_rank`], if `T` is a primitive number.
pub(super) fn positions_by_rank<T>(order: Order, values: &[T]) -> Option<Vec<u32>> {
    Some(marked_positions(order, values)?.iter().map(|&item| item as u32).collect())
}

/// The same in the low halves. Neighbours whose high halves differ are of different values.
pub(super) fn marked_positions<T>(order: Order, values: &[T]) -> Option<Vec<u64>> {
    macro_rules! try_types {
        ($($number:ty),* => $key:expr) => {$({
            // Not generic, or every `T` would compile the sorts of all these types again.
            #[inline(never)]
            fn rank(order: Order, numbers: &[$number]) -> Vec<u64> {
                rank_numbers(order, numbers, $key)
            }
            if let Ok(numbers) = cast!(values, &[$number]) {
                return Some(rank(order, numbers));
            }
        })*};
    }
    try_types!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize => |number| number as i128);
    try_types!(i128 => |number| number);
    try_types!(std::num::NonZeroU64 => |number| number.get().into());
    try_types!(f32 => |number| float_key(number.into()).into());
    try_types!(f64 => |number| float_key(number).into());
    None
}

fn rank_numbers<N: Copy + PartialOrd>(
    order: Order,
    numbers: &[N],
    key: impl Fn(N) -> i128,
) -> Vec<u64> {
    let mut items = Vec::with_capacity(numbers.len());
    items.extend((0..numbers.len() as u64).filter(|&at| !is_missing(&numbers[at as usize])));
    if order.is_strict() {
        items.reverse();
    }
    let flip = if order.is_rising() { 0 } else { -1 };
    sort(&mut items, &|item| key(numbers[item as u32 as usize]) ^ flip);
    items
}

/// Sorts stably by `key`, which reads an item's low half. The high half is overwritten with the
/// leading bits of the key's offset from the least; items that tie in those are sorted again.
fn sort(items: &mut [u64], key: &impl Fn(u64) -> i128) {
    if items.len() <= SHORT {
        return sort_short(items, key);
    }
    let keys = items.iter().map(|&item| key(item));
    let (least, most) = keys.fold((i128::MAX, i128::MIN), |(a, b), key| (a.min(key), b.max(key)));
    if least == most {
        return;
    }
    let range_bits = u128::BITS - most.abs_diff(least).leading_zeros();
    let bits = range_bits.min(if items.len() < 1 << 16 { 2 * DIGIT_BITS } else { 32 });
    for item in items.iter_mut() {
        let leading = (key(*item).wrapping_sub(least) as u128 >> (range_bits - bits)) as u64;
        *item = leading << 32 | u64::from(*item as u32);
    }
    sort_by_high_half(items, bits);
    if bits < range_bits {
        let ties = items.chunk_by_mut(|a, b| a >> 32 == b >> 32);
        ties.filter(|ties| ties.len() > 1).for_each(|ties| sort(ties, key));
    }
}

fn sort_short(items: &mut [u64], key: &dyn Fn(u64) -> i128) {
    items.sort_by_key(|&item| key(item));
}

/// Sorts stably by the high half of each item, which has `bits` bits.
fn sort_by_high_half(items: &mut [u64], bits: u32) {
    let descents = items.windows(2).filter(|pair| pair[0] >> 32 > pair[1] >> 32).count();
    if descents.min(items.len() - 1 - descents) < FEW_RUNS {
        return items.sort_by_key(|item| item >> 32);
    }
    let passes = bits.div_ceil(DIGIT_BITS);
    let digit_bits = bits.div_ceil(passes);
    let mut spare = vec![0; items.len()];
    let (mut from, mut to) = (&mut *items, &mut spare[..]);
    for pass in 0..passes {
        let digit = |item: u64| (item >> (32 + pass * digit_bits)) as usize % (1 << digit_bits);
        let mut next = [0u32; 1 << DIGIT_BITS];
        from.iter().for_each(|&item| next[digit(item)] += 1);
        let mut total = 0;
        for slot in &mut next[..1 << digit_bits] {
            total += std::mem::replace(slot, total);
        }
        for &item in &*from {
            let slot = &mut next[digit(item)];
            to[*slot as usize] = item;
            *slot += 1;
        }
        (from, to) = (to, from);
    }
    if passes % 2 == 1 {
        to.copy_from_slice(from);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn check<T: PartialOrd>(len: usize, value: impl FnMut(usize) -> T) {
        let values: Vec<T> = (0..len).map(value).collect();
        for order in Order::ALL {
            assert_eq!(positions_by_rank(order, &values), Some(order.compare_positions(&values)));
        }
    }

    #[test]
    fn radix_ranks_equal_compared_ranks() {
        let mut rng = Rng::with_seed(1);
        let special = [f64::NAN, -f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 5e-324];
        for len in [0, 1, 200, 3000] {
            check(len, |_| rng.i8(..));
            check(len, |_| rng.u64(..));
            check(len, |_| rng.i128(..) >> rng.u32(..128));
            check(len, |_| [i128::MIN, rng.i128(-9..9), i128::MAX][rng.usize(..3)]);
            check(len, |_| special.get(rng.usize(..20)).copied().unwrap_or(rng.f64() - 0.5));
            check(len, |_| f32::from_bits(rng.u32(..)));
            check(len, |at| at % 1000 / 3);
            check(len, |_| 7u16);
        }
        check(70_000, |_| rng.i64(..) >> rng.u32(..64));
    }

    #[test]
    fn other_types_are_left_to_comparison() {
        assert_eq!(positions_by_rank(Order::Increasing, &["b", "a"]), None);
        assert_eq!(Order::Increasing.ranks(&["b", "a", "b"]), [2, 0, 1]);
    }
}
