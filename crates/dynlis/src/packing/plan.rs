//! The size and depth of a grid, and how epsilon is shared among its losses.

use std::sync::Arc;

/// Shrinks an epsilon by far more than any rounding of floats, ours or a caller's, can add.
const MARGIN: f64 = 1.0 - 1e-6;

/// The most rows of a static grid. Its table then takes 43 MB.
const GREATEST_SIDE: usize = 80;
/// The rows of the grids of its strips, whose tables then take 12 MB in all.
const NESTED_SIDE: usize = 16;
/// A strip with fewer points is scanned faster than its own grid is built and asked.
const LEAST_NESTED_LEN: usize = 1 << 14;
/// Fewer points are scanned faster than any grid is asked.
const LEAST_STATIC_LEN: usize = 1 << 10;
/// Below this, a grid within the memory cap is too coarse to save work.
const LEAST_STATIC_EPSILON: f64 = 1.0 / 128.0;

/// Whether `lower` may be reported for a length that is at most `upper`.
pub(crate) fn keeps_promise(lower: u32, upper: u32, epsilon: f64) -> bool {
    lower >= least_allowed(upper, epsilon)
}

/// The least answer that may be reported for a length that is at most `upper`.
pub(super) fn least_allowed(upper: u32, epsilon: f64) -> u32 {
    upper - (f64::from(upper) * epsilon * MARGIN) as u32
}

/// The parameters of one level of a packing.
#[derive(Debug)]
pub(crate) struct Plan {
    /// The paper's m: the number of rows and of columns.
    pub(super) side: usize,
    /// The paper's Delta: the most segments of a multisegment.
    pub(super) segments: usize,
    /// The share of its score that a multisegment may lose to rounding at each segment.
    rounding: f64,
    /// The loss of this level and those below it.
    pub(super) epsilon: f64,
    /// Whether exact passes fill the table and answer all sweeps. No edit is then allowed.
    pub(super) shortcuts: bool,
    /// The plan of the rows and columns, unless they are the exact base.
    pub(super) nested: Option<Arc<Plan>>,
}

impl Plan {
    /// One level for each of `sides`, which are at least 2.
    pub(crate) fn new(sides: &[usize], epsilon: f64, shortcuts: bool) -> Arc<Self> {
        // With exact sweeps an answer comes from one level alone, so that losses do not add up.
        let own = if shortcuts { epsilon } else { epsilon / sides.len() as f64 };
        let left = if shortcuts { epsilon } else { epsilon - own };
        let (side, budget) = (sides[0], own * MARGIN);
        let longest_path = 2 * side - 2;
        let segments = ((2.0 / budget).ceil() as usize).min(longest_path);
        let dropped = if segments == longest_path { 0.0 } else { 1.0 / segments as f64 };
        let rounding = (budget - dropped) / segments as f64;
        let nested = (sides.len() > 1).then(|| Self::new(&sides[1..], left, shortcuts));
        Arc::new(Self { side, segments, rounding, epsilon, shortcuts, nested })
    }

    /// The plan for `len` fixed points, or `None` where exact scans serve better.
    pub(crate) fn for_static(len: usize, epsilon: f64) -> Option<Arc<Self>> {
        if len < LEAST_STATIC_LEN || epsilon < LEAST_STATIC_EPSILON {
            return None;
        }
        // The table alone settles most rectangles that are 2 / epsilon cells wide and high.
        let side = ((16.0 / epsilon) as usize).min(len.isqrt() / 5).min(GREATEST_SIDE);
        let depth = if len / side < LEAST_NESTED_LEN { 1 } else { 2 };
        Some(Self::new(&[side, NESTED_SIDE][..depth], epsilon, true))
    }

    /// The sides for `len` changing points: n^(kappa/4) inner lines, with the kappa of
    /// `theorem:third`. There is one level, as a second costs hundreds of times the work.
    pub(crate) fn dynamic_sides(len: usize) -> [usize; 1] {
        let bits = (len.max(2) as f64).log2();
        [(bits.powf(2.0 / 3.0) / 4.0).exp2().ceil() as usize + 1]
    }

    /// The least score that a sweep tells apart from `score`: the next geometric threshold.
    #[inline]
    pub(super) fn threshold_after(&self, score: u32) -> u32 {
        score + 1 + (f64::from(score) * self.rounding) as u32
    }

    /// A length that no chain exceeds where the packing answered `length`.
    pub(crate) fn upper_bound(&self, length: u32) -> u32 {
        let excess = f64::from(length) * self.epsilon / (1.0 - self.epsilon);
        let upper = length.saturating_add(excess as u32);
        if self.nested.is_some() || self.segments < 2 * self.side - 2 {
            return upper;
        }
        // Only rounding loses, and it loses whole points.
        let per_segment = (f64::from(upper) * self.rounding) as u32;
        upper.min(length.saturating_add(per_segment.saturating_mul(self.segments as u32)))
    }
}
