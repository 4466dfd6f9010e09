//! Rectangles of positions and ranks: the one policy that picks a proof or a scan.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::approximate::{ProofCounts, Prover};
use super::points::{Points, Spans};
use crate::geometry::{TOP, X, Y};
use crate::stats::Stats;
use crate::work::search_work;

/// Rectangles that a thread takes at a time.
const BATCH: usize = 256;
/// A rectangle that is at most this narrow is scanned without a look at the grid.
const NARROW: usize = if cfg!(test) { 2 } else { 128 };

#[derive(Clone, Copy, Debug, Default)]
struct AnswerCounts {
    proofs: ProofCounts,
    scans: u64,
    scan_work: u64,
}

#[derive(Debug)]
pub(super) struct RankIndex {
    pub(super) points: Points,
    prover: Option<Prover>,
    counts: Mutex<AnswerCounts>,
}

impl Clone for RankIndex {
    fn clone(&self) -> Self {
        let counts = Mutex::new(*self.counts());
        Self { points: self.points.clone(), prover: self.prover.clone(), counts }
    }
}

impl RankIndex {
    /// An index with grids of these `sides`. With none, it is exact.
    pub(super) fn new(points: Points, sides: &[usize], epsilon: f64) -> Self {
        let prover = (!sides.is_empty()).then(|| Prover::new(sides, epsilon, &points.to_vec()));
        Self { points, prover, counts: Mutex::default() }
    }

    pub(super) fn length(&self, spans: &Spans) -> usize {
        self.counted(|counts| self.answer(spans, &mut Vec::new(), counts))
    }

    pub(super) fn lengths(&self, rectangles: &[Spans]) -> Vec<usize> {
        let mut lengths = vec![0; rectangles.len()];
        let answer_batch = |(lengths, batch): (&mut [usize], &[Spans])| {
            let mut inside = Vec::new();
            self.counted(|counts| {
                for (length, spans) in lengths.iter_mut().zip(batch) {
                    *length = self.answer(spans, &mut inside, counts);
                }
            });
        };
        #[cfg(feature = "parallel")]
        {
            use rayon::prelude::*;
            lengths.par_chunks_mut(BATCH).zip(rectangles.par_chunks(BATCH)).for_each(answer_batch);
        }
        #[cfg(not(feature = "parallel"))]
        lengths.chunks_mut(BATCH).zip(rectangles.chunks(BATCH)).for_each(answer_batch);
        lengths
    }

    /// A chain of [`Self::length`] points: the start of a longest one.
    pub(super) fn witness(&self, spans: &Spans) -> Vec<usize> {
        self.counted(|counts| {
            let mut inside = Vec::new();
            let mut chain = self.points.chain(spans, &mut inside);
            counts.scan_work += scan_work(spans, inside.len(), chain.len());
            match self.prove(spans, counts) {
                Some(length) => chain.truncate(length),
                None => counts.scans += 1,
            }
            chain
        })
    }

    pub(super) fn stats(&self) -> Stats {
        let (counts, mut stats) = (*self.counts(), Stats::default());
        counts.proofs.count(&mut stats);
        stats.add("work", counts.scan_work);
        stats.add("scans", counts.scans);
        stats
    }

    fn answer(&self, spans: &Spans, inside: &mut Vec<u32>, counts: &mut AnswerCounts) -> usize {
        self.prove(spans, counts).unwrap_or_else(|| {
            let length = self.points.scan(spans, inside);
            counts.scans += 1;
            counts.scan_work += scan_work(spans, inside.len(), length);
            length
        })
    }

    /// The grid's answer, unless a scan is likely to be cheaper.
    fn prove(&self, spans: &Spans, counts: &mut AnswerCounts) -> Option<usize> {
        let narrow = spans[Points::scan_axis(spans)].len();
        let prover = self.prover.as_ref().filter(|_| narrow > NARROW)?;
        // A side beyond all points is moved onto the grid's outermost line.
        let rect = [X, Y].map(|axis| {
            let is_last = spans[axis].end as usize == self.points.extent(axis);
            u64::from(spans[axis].start)..if is_last { TOP } else { u64::from(spans[axis].end) }
        });
        prover.length(&rect, narrow, &mut counts.proofs).map(|length| length as usize)
    }

    /// Runs `job` with counts of its own, so that threads meet only at its end.
    fn counted<R>(&self, job: impl FnOnce(&mut AnswerCounts) -> R) -> R {
        let mut own = AnswerCounts::default();
        let result = job(&mut own);
        let mut all = self.counts();
        all.proofs.absorb(&own.proofs);
        all.scans += own.scans;
        all.scan_work += own.scan_work;
        result
    }

    fn counts(&self) -> MutexGuard<'_, AnswerCounts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn scan_work(spans: &Spans, inside: usize, length: usize) -> u64 {
    spans[Points::scan_axis(spans)].len() as u64 + search_work(inside, length)
}
