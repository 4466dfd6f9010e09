//! Counts of the work that packings have done.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) work: u64,
    /// Points read by sweeps.
    pub(crate) swept: u64,
    pub(crate) sweeps: u64,
    /// Sweeps that asked their strip for rectangles, and read none of its points.
    pub(crate) nested_sweeps: u64,
    /// Positions that a sweep passed over because they reached no new threshold.
    pub(crate) rounded: u64,
    /// Parts of the table that were filled.
    pub(crate) table_fills: u64,
    /// The part of `work` that filled a [`CornerTable`](super::CornerTable).
    pub(crate) table_work: u64,
    /// The most segments that a multisegment had.
    pub(crate) most_segments: u64,
}

impl Tally {
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.work += other.work;
        self.swept += other.swept;
        self.sweeps += other.sweeps;
        self.nested_sweeps += other.nested_sweeps;
        self.rounded += other.rounded;
        self.table_fills += other.table_fills;
        self.table_work += other.table_work;
        self.most_segments = self.most_segments.max(other.most_segments);
    }

    /// Every count that is no work, with its name.
    pub(crate) fn details(&self) -> [(&'static str, u64); 6] {
        [
            ("sweeps", self.sweeps),
            ("nested sweeps", self.nested_sweeps),
            ("swept points", self.swept),
            ("rounded scores", self.rounded),
            ("table fills", self.table_fills),
            ("most segments", self.most_segments),
        ]
    }
}
