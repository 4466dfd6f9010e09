//! How the epsilon of one grid is shared among its losses.

/// Shrinks an epsilon by far more than any rounding of floats, ours or a caller's, can add.
const MARGIN: f64 = 1.0 - 1e-6;

/// Whether `lower` may be reported for a length that is at most `upper`.
pub(crate) fn keeps_promise(lower: u32, upper: u32, epsilon: f64) -> bool {
    lower >= least_allowed(upper, epsilon)
}

/// The least answer that may be reported for a length that is at most `upper`.
pub(crate) fn least_allowed(upper: u32, epsilon: f64) -> u32 {
    upper - (f64::from(upper) * epsilon * MARGIN) as u32
}

/// The greatest length for which `length` may be reported.
pub(crate) fn greatest_allowed(length: u32, epsilon: f64) -> u32 {
    length.saturating_add((f64::from(length) * epsilon / (1.0 - epsilon)) as u32)
}

/// The parameters of one grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// The paper's m: the number of rows and of columns.
    pub(crate) side: usize,
    /// The paper's Delta: the most segments of a multisegment.
    pub(crate) segments: usize,
    /// The share of its score that a multisegment may lose to rounding at each segment.
    rounding: f64,
    /// The loss of this grid, on top of that of its strips.
    pub(crate) epsilon: f64,
}

impl Plan {
    /// `side` is at least 2.
    pub(crate) fn new(side: usize, epsilon: f64) -> Self {
        let (budget, longest_path) = (epsilon * MARGIN, 2 * side - 2);
        let segments = ((2.0 / budget).ceil() as usize).min(longest_path);
        let dropped = if segments == longest_path { 0.0 } else { 1.0 / segments as f64 };
        Self { side, segments, rounding: (budget - dropped) / segments as f64, epsilon }
    }

    /// The least score that a sweep tells apart from `score`: the next geometric threshold.
    #[inline]
    pub(super) fn threshold_after(&self, score: u32) -> u32 {
        score + 1 + (f64::from(score) * self.rounding) as u32
    }

    /// A length that no chain exceeds where a packing with exact strips answered `length`.
    pub(crate) fn upper_bound(&self, length: u32) -> u32 {
        let upper = greatest_allowed(length, self.epsilon);
        if self.segments < 2 * self.side - 2 {
            return upper;
        }
        // Only rounding loses, and it loses whole points.
        let per_segment = (f64::from(upper) * self.rounding) as u32;
        upper.min(length.saturating_add(per_segment.saturating_mul(self.segments as u32)))
    }
}
