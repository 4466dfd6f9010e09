//! A sorted list in chunks, so that an edit moves few points and a sweep reads long slices.

use std::ops::Range;

/// A chunk is split when it has twice this many points.
const CHUNK: usize = if cfg!(test) { 3 } else { 256 };

/// Points by a rising key, which each call supplies. No chunk is empty.
#[derive(Clone, Debug)]
pub(super) struct SortedList<P> {
    chunks: Vec<Vec<P>>,
}

impl<P> Default for SortedList<P> {
    fn default() -> Self {
        Self { chunks: Vec::new() }
    }
}

impl<P: Copy> SortedList<P> {
    pub(super) fn chunk_count(&self) -> usize {
        self.chunks.len()
    }

    pub(super) fn to_vec(&self) -> Vec<P> {
        self.chunks.concat()
    }

    /// Appends a point whose key is the greatest.
    #[inline]
    pub(super) fn push(&mut self, point: P) {
        match self.chunks.last_mut() {
            Some(chunk) if chunk.len() < CHUNK => chunk.push(point),
            _ => self.chunks.push(vec![point]),
        }
    }

    /// Adds `point` or removes it, and returns the work.
    pub(super) fn edit(&mut self, key: impl Fn(P) -> u64, point: P, is_insert: bool) -> u64 {
        if self.chunks.is_empty() {
            self.push(point);
            return 1;
        }
        let (index, offset) = self.locate(&key, key(point));
        let search = (self.chunks.len() * CHUNK).ilog2();
        let chunk = &mut self.chunks[index];
        let moved = chunk.len() - offset;
        if is_insert {
            chunk.insert(offset, point);
        } else {
            debug_assert_eq!(key(chunk[offset]), key(point));
            chunk.remove(offset);
        }
        if chunk.is_empty() {
            self.chunks.remove(index);
        } else if chunk.len() == 2 * CHUNK {
            let tail = chunk.split_off(CHUNK);
            self.chunks.insert(index + 1, tail);
        }
        u64::from(search) + moved as u64
    }

    /// The points whose keys lie in `span`, in slices.
    pub(super) fn between<K: Fn(P) -> u64>(
        &self,
        key: K,
        span: Range<u64>,
    ) -> impl DoubleEndedIterator<Item = &[P]> + Clone + use<'_, P, K> {
        let (first, start) = self.locate(&key, span.start);
        let (last, end) = self.locate(&key, span.end);
        (first..self.chunks.len().min(last + 1)).map(move |index| {
            let chunk = &self.chunks[index];
            let chunk = if index == last { &chunk[..end] } else { chunk };
            if index == first { &chunk[start..] } else { chunk }
        })
    }

    /// The chunk and the offset of the first point whose key is at least `bound`.
    fn locate(&self, key: impl Fn(P) -> u64, bound: u64) -> (usize, usize) {
        let Some((_, others)) = self.chunks.split_last() else { return (0, 0) };
        let index = others.partition_point(|chunk| key(chunk[chunk.len() - 1]) < bound);
        (index, self.chunks[index].partition_point(|&point| key(point) < bound))
    }
}
