//! Tiskin's steady ant: joins the products of two neighbouring runs of seaweeds.

use std::hint::select_unpredictable;

/// A seaweed in a sorted list: the label that the list is sorted by, then the label of its other
/// end, then a bit that marks the right-hand run during a join. Labels have 31 bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline]
    pub fn new(key: u32, other: u32) -> Self {
        Self(u64::from(key) << 32 | u64::from(other << 1))
    }

    #[inline]
    pub fn key(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn other(self) -> u32 {
        self.0 as u32 >> 1
    }

    #[inline]
    pub fn unmarked(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    fn marked(self) -> Self {
        Self(self.0 | 1)
    }

    #[inline]
    fn is_marked(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Joins the runs `..split` and `split..`, neither empty, of both sorted lists. Entries may be
/// left marked. Each seaweed that changes is recorded in `product`.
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
        let row_upsets = (row.other() >= end) != row.is_marked();
        let column_upsets = (column.other() >= start) != column.is_marked();
        let is_new = row_upsets & column_upsets;
        *row = select_unpredictable(is_new, Entry::new(start, end), *row);
        *column = select_unpredictable(is_new, Entry::new(end, start), *column);
        product[start as usize] = row.other();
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
    spare.extend_from_slice(&overlap[..split - from]);
    // The last left-hand entry is the greatest of all, so the right-hand run is used up first.
    let (mut left_at, mut right_at) = (0, split - from);
    for slot in 0.. {
        let Some(&right) = overlap.get(right_at) else {
            overlap[slot..].copy_from_slice(&spare[left_at..]);
            break;
        };
        let left = spare[left_at];
        overlap[slot] = left.min(right.marked());
        left_at += usize::from(left < right);
        right_at += usize::from(left >= right);
    }
    overlap
}
