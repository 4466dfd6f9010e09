//! The search for one value's pile, for loops that deal a value at a time.

/// The last piles, where most items of a nearly sorted sequence go.
const NEAR_END: usize = 16;

/// The number of `tops` that a value `follows`. It is at most their number, whatever that answers.
#[inline(always)]
pub(crate) fn pile_among<P>(tops: &[P], mut follows: impl FnMut(&P) -> bool) -> usize {
    let Some((last, rest)) = tops.split_last() else { return 0 };
    if follows(last) {
        return tops.len();
    }
    match rest.split_last_chunk::<NEAR_END>() {
        Some((far, near)) if far.len() > NEAR_END && follows(&near[0]) => {
            far.len() + 1 + near[1..].partition_point(follows)
        }
        _ => rest.partition_point(follows),
    }
}
