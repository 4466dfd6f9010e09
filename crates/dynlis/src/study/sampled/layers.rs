//! The layers of a snapshot, which do not depend on the offset and so serve every instance.

use std::ops::Range;

use super::piles::StrandPiles;
use crate::study::reduction::{Pace, STRIDE, Snapshot};

/// The paper's L_1, L_2, ..., counted from 0 here. Items are positions in the snapshot.
pub(super) struct SnapshotLayers {
    /// The layer of each position: b - 1.
    pub(super) of_position: Vec<u32>,
    /// The positions by layer, and rising within each.
    grouped: Vec<u32>,
    /// Where each layer starts in `grouped` and, last, where they end.
    starts: Vec<u32>,
}

impl SnapshotLayers {
    pub(super) async fn new(snapshot: &Snapshot, pace: &Pace) -> Self {
        let n = snapshot.len();
        let mut piles = StrandPiles::default();
        let mut of_position = Vec::with_capacity(n);
        // Counts go two places up, so that filling `grouped` leaves each start in its place.
        let mut starts = vec![0u32; n + 2];
        for stretch in snapshot.ranks.chunks(STRIDE) {
            // A deal takes one step or a whole search, so the pieces go by the counted work.
            pace.spend(stretch.len()).await;
            let booked = piles.work + stretch.len() as u64;
            for &rank in stretch {
                let layer = piles.deal(rank.into()) - 1;
                of_position.push(layer as u32);
                starts[layer + 2] += 1;
            }
            pace.spend((piles.work - booked) as usize).await;
        }
        let height = piles.len();
        pace.sweep(2..height + 2, |stretch| stretch.for_each(|at| starts[at] += starts[at - 1]))
            .await;
        let mut grouped = vec![0; n];
        pace.sweep(0..n, |stretch| {
            for position in stretch {
                let next = &mut starts[of_position[position] as usize + 1];
                grouped[*next as usize] = position as u32;
                *next += 1;
            }
        })
        .await;
        starts.truncate(height + 1);
        Self { of_position, grouped, starts }
    }

    /// The number of layers: the paper's opt.
    pub(super) fn height(&self) -> usize {
        self.starts.len() - 1
    }

    /// The positions in these layers.
    pub(super) fn items(&self, layers: Range<usize>) -> &[u32] {
        &self.grouped[self.starts[layers.start] as usize..self.starts[layers.end] as usize]
    }

    pub(super) fn layer(&self, layer: usize) -> &[u32] {
        self.items(layer..layer + 1)
    }

    /// The paper's R: the offsets whose boundaries hold at most 2n/w items. More than half do.
    ///
    /// With offset r, the boundaries are the layers r, r + w, r + 2w, ...
    pub(super) async fn small_offsets(&self, w: usize, pace: &Pace) -> Vec<usize> {
        let mut totals = vec![0; w];
        pace.sweep(0..self.height(), |stretch| {
            stretch.for_each(|layer| totals[layer % w] += self.layer(layer).len());
        })
        .await;
        pace.spend(w).await;
        (0..w).filter(|&offset| totals[offset] <= 2 * self.grouped.len() / w).collect()
    }
}
