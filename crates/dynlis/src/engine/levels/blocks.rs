//! A level of middling size: short blocks under a directory, so that an edit reads the directory,
//! which is small enough to stay in the cache, and one block.

use std::ops::Range;

use super::Spot;
use crate::prefetch::prefetch;

/// The most points in a block.
pub(super) const BLOCK: usize = if cfg!(test) { 4 } else { 32 };
/// The points that a new block is meant to hold.
const FILL: usize = BLOCK - BLOCK / 4;

#[derive(Clone)]
struct Block<P> {
    first: P,
    /// The number of points in this block and all before it.
    end: u32,
    points: Box<[P; BLOCK]>,
}

/// There is at least one block, and none is empty.
#[derive(Clone)]
pub(crate) struct Blocks<P>(Vec<Block<P>>);

/// Deals `points` evenly into blocks that follow `start` other points.
fn deal<P: Spot>(points: &[P], start: usize) -> impl Iterator<Item = Block<P>> {
    let count = points.len().div_ceil(FILL);
    (0..count).map(move |index| {
        let own = index * points.len() / count..(index + 1) * points.len() / count;
        let mut slots = Box::new([P::default(); BLOCK]);
        slots[..own.len()].copy_from_slice(&points[own.clone()]);
        Block { first: slots[0], end: (start + own.end) as u32, points: slots }
    })
}

impl<P: Spot> Blocks<P> {
    pub(super) fn new(points: &[P]) -> Self {
        Self(deal(points, 0).collect())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.last().map_or(0, |block| block.end as usize)
    }

    /// The index of a block's first point, and its points.
    #[inline]
    fn block(&self, block: usize) -> (usize, &[P]) {
        let start = block.checked_sub(1).map_or(0, |before| self.0[before].end as usize);
        (start, &self.0[block].points[..self.0[block].end as usize - start])
    }

    /// The block that holds point `index`, or else the last.
    #[inline]
    fn block_of(&self, index: usize) -> usize {
        self.0[..self.0.len() - 1].partition_point(|block| block.end as usize <= index)
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<P> {
        let (start, points) = self.block(self.block_of(index));
        points.get(index - start).copied()
    }

    /// The last block that starts with a point that `is_before`, or else the first; and the point
    /// that follows that block.
    #[inline]
    pub(super) fn block_at(&self, is_before: impl Fn(P) -> bool) -> (usize, &[P], Option<P>) {
        let block = self.0[1..].partition_point(|block| is_before(block.first));
        let (start, points) = self.block(block);
        (start, points, self.0.get(block + 1).map(|next| next.first))
    }

    /// The first points of the block that [`Blocks::block_at`] gives and of the next, if any.
    #[inline]
    pub(super) fn landmarks(&self, is_before: impl Fn(P) -> bool) -> [P; 2] {
        let block = self.0[1..].partition_point(|block| is_before(block.first));
        [block, (block + 1).min(self.0.len() - 1)].map(|block| self.0[block].first)
    }

    #[inline]
    pub(super) fn prefetch_directory(&self) {
        prefetch(&self.0);
    }

    /// Starts loading the block at `is_before`, and the blocks of the `count` points after that.
    #[inline]
    pub(super) fn prefetch_at(&self, is_before: impl Fn(P) -> bool, count: usize) {
        let block = self.0[1..].partition_point(|block| is_before(block.first));
        for block in self.0[block..].iter().take(1 + (count + FILL / 2) / FILL) {
            prefetch(&block.points[..]);
        }
    }

    /// Appends the points of `range`, which is not empty.
    #[inline]
    pub(super) fn copy_to(&self, range: Range<usize>, out: &mut Vec<P>) {
        for block in self.block_of(range.start)..self.0.len() {
            let (start, points) = self.block(block);
            out.extend_from_slice(
                &points[range.start.saturating_sub(start)..points.len().min(range.end - start)],
            );
            if start + points.len() >= range.end {
                return;
            }
        }
    }

    pub(super) fn append_to(&self, out: &mut Vec<P>) {
        (0..self.0.len()).for_each(|block| out.extend_from_slice(self.block(block).1));
    }

    /// Replaces the points of `range` by `incoming`, and appends them to `outgoing`. Some point
    /// must remain.
    pub(super) fn splice(
        &mut self,
        mut range: Range<usize>,
        mut incoming: &[P],
        outgoing: &mut Vec<P>,
    ) {
        // In a cascade about as many points come as go, so most are simply overwritten.
        let mut first = self.block_of(range.start);
        loop {
            let (start, points) = self.block(first);
            let tail = &points[range.start - start..];
            let count = tail.len();
            if count >= range.len() || count > incoming.len() {
                break;
            }
            outgoing.extend_from_slice(tail);
            let block = &mut self.0[first];
            block.points[range.start - start..][..count].copy_from_slice(&incoming[..count]);
            block.first = block.points[0];
            (range.start, incoming, first) = (range.start + count, &incoming[count..], first + 1);
        }
        let (start, points) = self.block(first);
        let (old_len, local) = (points.len(), range.start - start..range.end - start);
        let len = (old_len + incoming.len()).wrapping_sub(range.len());
        let next = if local.end <= old_len && (BLOCK / 4..=BLOCK).contains(&len) {
            outgoing.extend_from_slice(&points[local.clone()]);
            let block = &mut self.0[first];
            if len != old_len {
                block.points.copy_within(local.end..old_len, local.start + incoming.len());
            }
            block.points[local.start..][..incoming.len()].copy_from_slice(incoming);
            block.first = block.points[0];
            first
        } else {
            self.splice_across(first, range.clone(), incoming, outgoing)
        };
        if incoming.len() != range.len() {
            let change = incoming.len().wrapping_sub(range.len()) as u32;
            self.0[next..].iter_mut().for_each(|block| block.end = block.end.wrapping_add(change));
        }
    }

    /// Deals the blocks around `range` anew, and returns the first block after them.
    fn splice_across(
        &mut self,
        first: usize,
        range: Range<usize>,
        incoming: &[P],
        outgoing: &mut Vec<P>,
    ) -> usize {
        let mut old = first..self.block_of(range.end.saturating_sub(1)).max(first) + 1;
        let old_len = self.0[old.end - 1].end as usize - self.block(first).0;
        if old_len + incoming.len() - range.len() < BLOCK / 4 {
            old = first.saturating_sub(1)..self.0.len().min(old.end + usize::from(first == 0));
        }
        // `outgoing` lends its spare room to the work, which saves an allocation.
        let (start, base) = (self.block(old.start).0, outgoing.len() + range.len());
        outgoing.resize(base, P::default());
        old.clone().for_each(|block| outgoing.extend_from_slice(self.block(block).1));
        let leaving = base + range.start - start..base + range.end - start;
        outgoing.copy_within(leaving.clone(), base - range.len());
        outgoing.splice(leaving, incoming.iter().copied());
        let points = &outgoing[base..];
        let count = if (old.len() * BLOCK / 2..=old.len() * BLOCK).contains(&points.len()) {
            for (index, block) in self.0[old.clone()].iter_mut().enumerate() {
                let own = index * points.len() / old.len()..(index + 1) * points.len() / old.len();
                block.points[..own.len()].copy_from_slice(&points[own.clone()]);
                (block.first, block.end) = (points[own.start], (start + own.end) as u32);
            }
            old.len()
        } else {
            self.0.splice(old.clone(), deal(points, start));
            points.len().div_ceil(FILL)
        };
        outgoing.truncate(base);
        old.start + count
    }
}
