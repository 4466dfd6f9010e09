//! A level of middling size: short chunks under a directory, so that an edit reads the directory,
//! which is small enough to stay in the cache, and one chunk.

use std::ops::Range;

use super::Spot;
use crate::prefetch::prefetch;

/// The most points in a chunk.
pub(super) const CHUNK: usize = if cfg!(test) { 4 } else { 32 };
/// The points that a new chunk is meant to hold.
const FILL: usize = CHUNK - CHUNK / 4;

#[derive(Clone)]
struct Chunk<P> {
    first: P,
    /// The number of points in this chunk and all before it.
    end: u32,
    points: Box<[P; CHUNK]>,
}

/// There is at least one chunk, and none is empty.
#[derive(Clone)]
pub(crate) struct Chunks<P>(Vec<Chunk<P>>);

/// Deals `points` evenly into chunks that follow `start` other points.
fn deal<P: Spot>(points: &[P], start: usize) -> impl Iterator<Item = Chunk<P>> {
    let count = points.len().div_ceil(FILL);
    (0..count).map(move |index| {
        let own = index * points.len() / count..(index + 1) * points.len() / count;
        let mut slots = Box::new([P::default(); CHUNK]);
        slots[..own.len()].copy_from_slice(&points[own.clone()]);
        Chunk { first: slots[0], end: (start + own.end) as u32, points: slots }
    })
}

impl<P: Spot> Chunks<P> {
    pub(super) fn new(points: &[P]) -> Self {
        Self(deal(points, 0).collect())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.last().map_or(0, |chunk| chunk.end as usize)
    }

    /// The index of a chunk's first point, and its points.
    #[inline]
    fn chunk(&self, chunk: usize) -> (usize, &[P]) {
        let start = chunk.checked_sub(1).map_or(0, |before| self.0[before].end as usize);
        (start, &self.0[chunk].points[..self.0[chunk].end as usize - start])
    }

    /// The chunk that holds point `index`, or else the last.
    #[inline]
    fn chunk_of(&self, index: usize) -> usize {
        self.0[..self.0.len() - 1].partition_point(|chunk| chunk.end as usize <= index)
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<P> {
        let (start, points) = self.chunk(self.chunk_of(index));
        points.get(index - start).copied()
    }

    /// The last chunk that starts with a point that `is_before`, or else the first; and the point
    /// that follows that chunk.
    #[inline]
    pub(super) fn chunk_at(&self, is_before: impl Fn(P) -> bool) -> (usize, &[P], Option<P>) {
        let chunk = self.0[1..].partition_point(|chunk| is_before(chunk.first));
        let (start, points) = self.chunk(chunk);
        (start, points, self.0.get(chunk + 1).map(|next| next.first))
    }

    /// The first points of the chunk that [`Chunks::chunk_at`] gives and of the next, if any.
    #[inline]
    pub(super) fn landmarks(&self, is_before: impl Fn(P) -> bool) -> [P; 2] {
        let chunk = self.0[1..].partition_point(|chunk| is_before(chunk.first));
        [chunk, (chunk + 1).min(self.0.len() - 1)].map(|chunk| self.0[chunk].first)
    }

    #[inline]
    pub(super) fn prefetch_directory(&self) {
        prefetch(&self.0);
    }

    /// Starts loading the chunk at `is_before`, and the chunks of the `count` points after that.
    #[inline]
    pub(super) fn prefetch_at(&self, is_before: impl Fn(P) -> bool, count: usize) {
        let chunk = self.0[1..].partition_point(|chunk| is_before(chunk.first));
        for chunk in self.0[chunk..].iter().take(1 + (count + FILL / 2) / FILL) {
            prefetch(&chunk.points[..]);
        }
    }

    /// Appends the points of `range`, which is not empty.
    #[inline]
    pub(super) fn copy_to(&self, range: Range<usize>, out: &mut Vec<P>) {
        for chunk in self.chunk_of(range.start)..self.0.len() {
            let (start, points) = self.chunk(chunk);
            out.extend_from_slice(
                &points[range.start.saturating_sub(start)..points.len().min(range.end - start)],
            );
            if start + points.len() >= range.end {
                return;
            }
        }
    }

    pub(super) fn append_to(&self, out: &mut Vec<P>) {
        (0..self.0.len()).for_each(|chunk| out.extend_from_slice(self.chunk(chunk).1));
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
        let mut first = self.chunk_of(range.start);
        loop {
            let (start, points) = self.chunk(first);
            let tail = &points[range.start - start..];
            let count = tail.len();
            if count >= range.len() || count > incoming.len() {
                break;
            }
            outgoing.extend_from_slice(tail);
            let chunk = &mut self.0[first];
            chunk.points[range.start - start..][..count].copy_from_slice(&incoming[..count]);
            chunk.first = chunk.points[0];
            (range.start, incoming, first) = (range.start + count, &incoming[count..], first + 1);
        }
        let (start, points) = self.chunk(first);
        let (old_len, local) = (points.len(), range.start - start..range.end - start);
        let len = (old_len + incoming.len()).wrapping_sub(range.len());
        let next = if local.end <= old_len && (CHUNK / 4..=CHUNK).contains(&len) {
            outgoing.extend_from_slice(&points[local.clone()]);
            let chunk = &mut self.0[first];
            if len != old_len {
                chunk.points.copy_within(local.end..old_len, local.start + incoming.len());
            }
            chunk.points[local.start..][..incoming.len()].copy_from_slice(incoming);
            chunk.first = chunk.points[0];
            first
        } else {
            self.splice_across(first, range.clone(), incoming, outgoing)
        };
        if incoming.len() != range.len() {
            let change = incoming.len().wrapping_sub(range.len()) as u32;
            self.0[next..].iter_mut().for_each(|chunk| chunk.end = chunk.end.wrapping_add(change));
        }
    }

    /// Deals the chunks around `range` anew, and returns the first chunk after them.
    fn splice_across(
        &mut self,
        first: usize,
        range: Range<usize>,
        incoming: &[P],
        outgoing: &mut Vec<P>,
    ) -> usize {
        let mut old = first..self.chunk_of(range.end.saturating_sub(1)).max(first) + 1;
        let old_len = self.0[old.end - 1].end as usize - self.chunk(first).0;
        if old_len + incoming.len() - range.len() < CHUNK / 4 {
            old = first.saturating_sub(1)..self.0.len().min(old.end + usize::from(first == 0));
        }
        // `outgoing` lends its spare room to the work, which saves an allocation.
        let (start, base) = (self.chunk(old.start).0, outgoing.len() + range.len());
        outgoing.resize(base, P::default());
        old.clone().for_each(|chunk| outgoing.extend_from_slice(self.chunk(chunk).1));
        let leaving = base + range.start - start..base + range.end - start;
        outgoing.copy_within(leaving.clone(), base - range.len());
        outgoing.splice(leaving, incoming.iter().copied());
        let points = &outgoing[base..];
        let count = if (old.len() * CHUNK / 2..=old.len() * CHUNK).contains(&points.len()) {
            for (index, chunk) in self.0[old.clone()].iter_mut().enumerate() {
                let own = index * points.len() / old.len()..(index + 1) * points.len() / old.len();
                chunk.points[..own.len()].copy_from_slice(&points[own.clone()]);
                (chunk.first, chunk.end) = (points[own.start], (start + own.end) as u32);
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
