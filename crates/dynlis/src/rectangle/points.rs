//! The items as points (position, rank), and exact answers by a scan of a rectangle.

use std::ops::Range;

use multiversion::multiversion;

use crate::geometry::{X, Y};
use crate::order::MISSING;
use crate::slice::{lis_indices, lis_len};

/// The positions and the ranks of a rectangle.
pub(super) type Spans = [Range<u32>; 2];
/// A position and a rank.
pub(super) type Point = [u32; 2];

/// Coordinates tested at a time.
const BLOCK: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Points {
    /// The rank at each position, or [`MISSING`]; then the position of each rank.
    crosses: [Vec<u32>; 2],
}

impl Points {
    pub(crate) fn new(len: usize, positions_by_rank: Vec<u32>) -> Self {
        let mut ranks = vec![MISSING; len];
        for (rank, &position) in positions_by_rank.iter().enumerate() {
            ranks[position as usize] = rank as u32;
        }
        Self { crosses: [ranks, positions_by_rank] }
    }

    /// The number of positions, or of ranks.
    pub(super) fn extent(&self, axis: usize) -> usize {
        self.crosses[axis].len()
    }

    pub(crate) fn positions_by_rank(&self) -> &[u32] {
        &self.crosses[Y]
    }

    /// The points from left to right.
    pub(super) fn to_vec(&self) -> Vec<Point> {
        let points = (0..).zip(&self.crosses[X]).map(|(position, &rank)| [position, rank]);
        points.filter(|point| point[Y] != MISSING).collect()
    }

    /// The axis along which a scan of `spans` is shorter. A chain rises along both, so either
    /// order of the points serves.
    pub(super) fn scan_axis(spans: &Spans) -> usize {
        if spans[X].len() <= spans[Y].len() { X } else { Y }
    }

    /// Replaces `inside` by the other coordinate of each point in `spans`, in order along `axis`.
    fn gather(&self, spans: &Spans, axis: usize, inside: &mut Vec<u32>) {
        let along = spans[axis].start as usize..spans[axis].end as usize;
        inside.clear();
        keep_within(&self.crosses[axis][along], &spans[1 - axis], inside);
    }

    /// The exact length. `inside` is scratch space, left with an entry for each point.
    pub(crate) fn scan(&self, spans: &Spans, inside: &mut Vec<u32>) -> usize {
        self.gather(spans, Self::scan_axis(spans), inside);
        lis_len(inside)
    }

    /// The positions of a longest chain. `inside` is as for [`Self::scan`].
    pub(super) fn chain(&self, spans: &Spans, inside: &mut Vec<u32>) -> Vec<usize> {
        let axis = Self::scan_axis(spans);
        self.gather(spans, axis, inside);
        let position = |cross| if axis == X { self.crosses[Y][cross] as usize } else { cross };
        lis_indices(inside).into_iter().map(|at| position(inside[at] as usize)).collect()
    }
}

/// Appends the `coordinates` that lie in `span` to `kept`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl+bmi1+popcnt", "x86_64+avx2+bmi1+popcnt"))]
fn keep_within(coordinates: &[u32], span: &Range<u32>, kept: &mut Vec<u32>) {
    let (start, width) = (span.start, span.end - span.start);
    let is_within = |coordinate: u32| coordinate.wrapping_sub(start) < width;
    let (blocks, rest) = coordinates.as_chunks::<BLOCK>();
    for block in blocks {
        let mut mask = 0u64;
        for (bit, &coordinate) in block.iter().enumerate() {
            mask |= u64::from(is_within(coordinate)) << bit;
        }
        kept.extend((0..mask.count_ones()).map(|_| {
            let bit = mask.trailing_zeros() as usize;
            mask &= mask.wrapping_sub(1);
            block[bit % BLOCK]
        }));
    }
    kept.extend(rest.iter().copied().filter(|&coordinate| is_within(coordinate)));
}
