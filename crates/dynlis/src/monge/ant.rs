//! Tiskin's steady ant: joins the products of two neighbouring runs of seaweeds.

/// The bit above each label of an [`Entry`].
const GUARDS: u64 = 1 << 63 | 1 << 31;
/// The lower guard also marks the right-hand run during a join.
const MARK: u64 = 1 << 31;

/// A seaweed in a sorted list: the label that the list is sorted by, and the label of its other
/// end. Labels have 31 bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline]
    pub fn new(key: u32, other: u32) -> Self {
        Self(u64::from(key) << 32 | u64::from(other))
    }

    #[inline]
    pub fn key(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// Whether both labels are below those of `low`, or neither is below those of `high`. One
    /// subtraction compares both: each borrows from its own guard. Bounds may be 2^31.
    #[inline]
    pub fn is_outside(self, [low, high]: [Self; 2]) -> bool {
        let guarded = self.0 | GUARDS;
        ((guarded - low.0) & GUARDS == 0) | ((guarded - high.0) & GUARDS == GUARDS)
    }

    #[inline]
    pub fn unmarked(self) -> Self {
        Self(self.0 & !MARK)
    }

    #[inline]
    fn marked(self) -> Self {
        Self(self.0 | MARK)
    }

    /// Whether the other label is at least `bound` in the left-hand run, or below it in the right.
    #[inline]
    fn counts_against(self, bound: u32) -> bool {
        (self.0 as u32).wrapping_sub(bound) < MARK as u32
    }
}

/// Joins the runs `..split` and `split..`, neither empty, of both sorted lists. Entries may be
/// left marked. Each seaweed that changes is recorded in `product`.
#[inline(never)]
pub(super) fn join(
    by_start: &mut [Entry],
    by_end: &mut [Entry],
    split: usize,
    spare: &mut Vec<Entry>,
    product: &mut [u32],
) {
    let rows = merge(by_start, split, spare);
    let columns = merge(by_end, split, spare);
    // The ant walks from the last row and the first column, keeping two counts equal: right-hand
    // seaweeds before it in both labels, and left-hand seaweeds after it in both. Where a step
    // along either axis would upset them, the product has a new seaweed.
    let (mut row_at, mut column_at) = (rows.len().wrapping_sub(1), 0);
    while let (Some(row), Some(column)) = (rows.get_mut(row_at), columns.get_mut(column_at)) {
        let (start, end) = (row.key(), column.key());
        let (row_upsets, column_upsets) = (row.counts_against(end), column.counts_against(start));
        if row_upsets & column_upsets {
            (*row, *column) = (Entry::new(start, end), Entry::new(end, start));
            product[start as usize] = end;
        }
        row_at = row_at.wrapping_sub(usize::from(!row_upsets | column_upsets));
        column_at += usize::from(!column_upsets | row_upsets);
    }
}

/// Merges two sorted runs, and returns the part where they overlap, with the right-hand run's
/// entries marked. Nothing outside that part can cross twice.
fn merge<'a>(list: &'a mut [Entry], split: usize, spare: &mut Vec<Entry>) -> &'a mut [Entry] {
    let (left, right) = list.split_at(split);
    let (left_last, right_first) = (left[split - 1], right[0]);
    if left_last < right_first {
        return &mut [];
    }
    let from = left.partition_point(|&entry| entry < right_first);
    let to = split + right.partition_point(|&entry| entry < left_last);
    let overlap = &mut list[from..to];
    spare.clear();
    spare.extend_from_slice(overlap);
    let (left, right) = spare.split_at(split - from);
    // The last left-hand entry is the greatest of all, so the right-hand run is used up first.
    let (mut left_at, mut right_at) = (0, 0);
    while let Some(&right) = right.get(right_at) {
        let left = left[left_at];
        overlap[left_at + right_at] = left.min(right.marked());
        left_at += usize::from(left < right);
        right_at += usize::from(left >= right);
    }
    overlap[left_at + right_at..].copy_from_slice(&left[left_at..]);
    overlap
}
