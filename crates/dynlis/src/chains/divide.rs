//! Passes something from each of some items to all that may follow it, under any number of reaches.
//!
//! This walks a range tree without building it: each reach costs at most a factor of log n, and one
//! that holds for all of the pairs at hand, or for none, costs nothing more.

use super::relation::Reach;

/// Up to this many pairs, trying each is faster than dividing them.
const FEW_PAIRS: usize = if cfg!(test) { 2 } else { 32 };

/// What is passed on.
pub(super) trait Gather {
    /// Each of the `targets` may follow each of the `sources`.
    fn join(&mut self, sources: &[u32], targets: &[u32]);

    /// Tells whether a target needs nothing more from `sources`, where `reaches` remain to be met.
    fn shortcut(&mut self, sources: &[u32], reaches: &[&Reach]) -> impl FnMut(usize) -> bool;
}

/// Joins, once each, the pairs of a source and a target that meet all `reaches`. Both are shuffled.
pub(super) fn cross(
    sources: &mut [u32],
    targets: &mut [u32],
    reaches: &[&Reach],
    gather: &mut impl Gather,
) {
    if sources.is_empty() || targets.is_empty() {
        return;
    }
    let Some((reach, others)) = reaches.split_first() else { return gather.join(sources, targets) };
    if sources.len().saturating_mul(targets.len()) <= FEW_PAIRS {
        for (&source, &target) in sources.iter().flat_map(|a| targets.iter().map(move |b| (a, b))) {
            if reaches.iter().all(|reach| reach.holds(source as usize, target as usize)) {
                gather.join(&[source], &[target]);
            }
        }
        return;
    }
    let slots = sources.iter().map(|&source| reach.slots[source as usize] as usize);
    let (least, most) = slots.fold((usize::MAX, 0), |(a, b), slot| (a.min(slot), b.max(slot)));
    let meets = |target| {
        reach.window(target).iter().any(|slots| slots.start.max(least) < slots.end.min(most + 1))
    };
    let covers = |target| reach.window(target).iter().any(|s| s.start <= least && most < s.end);

    let mut is_done = gather.shortcut(sources, reaches);
    let (open, _) = split(targets, |target| meets(target) && !is_done(target));
    drop(is_done);
    let (covering, partial) = split(open, covers);
    cross(sources, covering, others, gather);
    if !partial.is_empty() {
        let middle = least.midpoint(most);
        // The higher slots tend to end the better chains, which spares the search of the lower.
        let (higher, lower) = split(sources, |source| reach.slots[source] as usize > middle);
        cross(higher, partial, reaches, gather);
        cross(lower, partial, reaches, gather);
    }
}

/// The items that pass `test`, and the others.
fn split(items: &mut [u32], mut test: impl FnMut(usize) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut passed = 0;
    for at in 0..items.len() {
        let passes = test(items[at] as usize);
        items.swap(passed, at);
        passed += usize::from(passes);
    }
    items.split_at_mut(passed)
}
