//! The base case of the seaweed product: many short products at once, one in each vector lane.

use multiversion::multiversion;

pub(super) const LANES: usize = 16;

/// One seaweed of each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct SeaweedLanes {
    pub starts: [u32; LANES],
    pub ends: [u32; LANES],
}

impl SeaweedLanes {
    /// Fills a short lane: it follows every seaweed and crosses none.
    pub const PADDING: Self = Self { starts: [u32::MAX; LANES], ends: [u32::MAX; LANES] };
}

/// Multiplies the seaweeds of each lane, given in their middle order in `by_end`, and leaves the
/// product in both slices, sorted as their names say.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2", "x86_64+sse4.2"))]
pub(super) fn multiply_lanes(by_end: &mut [SeaweedLanes], by_start: &mut [SeaweedLanes]) {
    // An insertion sort of the ends spells the second factor as crossings of neighbours.
    for next in 1..by_end.len() {
        let mut carried = by_end[next];
        for at in (0..next).rev() {
            (carried, by_end[at + 1]) = cross(by_end[at], carried);
        }
        by_end[0] = carried;
    }
    by_start.copy_from_slice(by_end);
    sort_by_start(by_start);
}

/// The comparisons of [`multiply_lanes`] for each seaweed of a lane of `len`: those of the insertion
/// sort, and of the merge sort's rounds.
pub(super) fn lane_work(len: usize) -> u64 {
    let merges = u64::from(len.next_power_of_two().ilog2());
    len as u64 / 2 + merges * (merges + 1) / 4
}

/// Where the ends of two neighbours are out of order, crosses them unless they have crossed.
#[inline(always)]
fn cross(left: SeaweedLanes, right: SeaweedLanes) -> (SeaweedLanes, SeaweedLanes) {
    let (mut first, mut second) = (left, right);
    for lane in 0..LANES {
        let meet = left.ends[lane] > right.ends[lane];
        let (a, b) = (left.starts[lane], right.starts[lane]);
        first.starts[lane] = if meet { a.max(b) } else { a };
        second.starts[lane] = if meet { a.min(b) } else { b };
        first.ends[lane] = left.ends[lane].min(right.ends[lane]);
        second.ends[lane] = left.ends[lane].max(right.ends[lane]);
    }
    (first, second)
}

/// Batcher's odd-even merge sort, whose comparisons are the same for every lane.
#[inline(always)]
fn sort_by_start(seaweeds: &mut [SeaweedLanes]) {
    let len = seaweeds.len();
    let mut run = 1;
    while run < len {
        let mut gap = run;
        while gap > 0 {
            let mut group = gap & (run - 1);
            while group + gap < len {
                if (group ^ (group + gap)) < 2 * run {
                    for at in group..(group + gap).min(len - gap) {
                        (seaweeds[at], seaweeds[at + gap]) =
                            order_by_start(seaweeds[at], seaweeds[at + gap]);
                    }
                }
                group += 2 * gap;
            }
            gap /= 2;
        }
        run *= 2;
    }
}

#[inline(always)]
fn order_by_start(left: SeaweedLanes, right: SeaweedLanes) -> (SeaweedLanes, SeaweedLanes) {
    let (mut first, mut second) = (left, right);
    for lane in 0..LANES {
        // Written with a mask, since a choice between two loads would compile to a gather.
        let swap = u32::from(left.starts[lane] > right.starts[lane]).wrapping_neg();
        let change = (left.ends[lane] ^ right.ends[lane]) & swap;
        first.ends[lane] = left.ends[lane] ^ change;
        second.ends[lane] = right.ends[lane] ^ change;
        first.starts[lane] = left.starts[lane].min(right.starts[lane]);
        second.starts[lane] = left.starts[lane].max(right.starts[lane]);
    }
    (first, second)
}
