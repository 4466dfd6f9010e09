//! The seaweeds of a small slice graph, cell by cell, with an anti-diagonal in each vector.

use multiversion::multiversion;

use super::slice_graph::SliceGraph;

const WIDTH: usize = 32;

/// Neighbouring columns. A cell (x, y) lies on the anti-diagonal x + y.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Band {
    /// The entry step of the seaweed that is now in each column.
    seaweeds: [u16; WIDTH],
    /// The first anti-diagonal on which each column is inside the slice, and how many follow.
    first: [u16; WIDTH],
    count: [u16; WIDTH],
    /// The anti-diagonal of each column's latest point, or else its first.
    point: [u16; WIDTH],
}

impl Band {
    /// Two seaweeds turn away from each other at a point, and where they have crossed before.
    #[inline(always)]
    fn comb(&mut self, rows: &mut [u16; WIDTH], diagonal: &[u16; WIDTH]) {
        for lane in 0..WIDTH {
            let inside = diagonal[lane].wrapping_sub(self.first[lane]) < self.count[lane];
            let (up, along) = (self.seaweeds[lane], rows[lane]);
            let turn = inside & ((self.point[lane] == diagonal[lane]) | (along > up));
            let change = (up ^ along) & u16::from(turn).wrapping_neg();
            (self.seaweeds[lane], rows[lane]) = (up ^ change, along ^ change);
        }
    }
}

/// The seaweed permutation of a graph with fewer than 2^16 tracks and a point in every column.
pub(super) fn comb(graph: SliceGraph) -> Vec<u32> {
    let SliceGraph { entry, exit, points } = graph;
    let (width, steps) = (entry.levels.len(), entry.steps());
    let mut bands = vec![Band::default(); width.div_ceil(WIDTH)];
    // The anti-diagonals on which each band meets the slice.
    let mut spans = vec![(u16::MAX, 0); bands.len()];
    for (x, (&low, &high)) in entry.levels.iter().zip(&exit.levels).enumerate() {
        let (band, span) = (&mut bands[x / WIDTH], &mut spans[x / WIDTH]);
        let (first, count) = (x as u16 + low as u16, (high - low) as u16);
        (band.first[x % WIDTH], band.count[x % WIDTH]) = (first, count);
        *span = (span.0.min(first), span.1.max(first + count));
    }
    let mut later_points = Vec::new();
    for column in points.chunk_by(|a, b| a.0 == b.0) {
        let (x, y) = column[0];
        bands[x as usize / WIDTH].point[x as usize % WIDTH] = (x + y) as u16;
        later_points.extend(column[1..].iter().map(|&(x, y)| ((x + y) as u16, x as usize)));
    }
    later_points.sort_unstable();

    // Rows are stored highest first, between margins that no cell of the slice touches.
    let mut rows = vec![0; entry.height as usize + 2 * WIDTH];
    for (track, step) in entry.tracks().into_iter().zip(0..) {
        *seaweed_in(track as usize, &mut bands, &mut rows, width) = step;
    }
    sweep(&mut bands, &spans, &mut rows, &later_points);
    let mut seaweeds = vec![0; steps];
    for (track, step) in exit.tracks().into_iter().zip(0..) {
        seaweeds[usize::from(*seaweed_in(track as usize, &mut bands, &mut rows, width))] = step;
    }
    seaweeds
}

#[inline]
fn seaweed_in<'a>(
    track: usize,
    bands: &'a mut [Band],
    rows: &'a mut [u16],
    width: usize,
) -> &'a mut u16 {
    match track.checked_sub(width) {
        None => &mut bands[track / WIDTH].seaweeds[track % WIDTH],
        Some(y) => &mut rows[rows.len() - WIDTH - 1 - y],
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2", "x86_64+sse4.2"))]
fn sweep(bands: &mut [Band], spans: &[(u16, u16)], rows: &mut [u16], mut points: &[(u16, usize)]) {
    let row_zero = rows.len() - WIDTH - 1;
    for diagonal in 0..spans.iter().map(|span| span.1).max().unwrap_or(0) {
        while let [(at, x), rest @ ..] = points
            && *at == diagonal
        {
            bands[x / WIDTH].point[x % WIDTH] = diagonal;
            points = rest;
        }
        // Hidden from the optimiser, which would widen it to an index and the lanes with it.
        let spread = [std::hint::black_box(diagonal); WIDTH];
        for (index, (band, span)) in bands.iter_mut().zip(spans).enumerate() {
            if (span.0..span.1).contains(&diagonal) {
                let rows = &mut rows[row_zero + index * WIDTH - usize::from(diagonal)..];
                band.comb(rows.first_chunk_mut().expect("the margin is a band wide"), &spread);
            }
        }
    }
}
