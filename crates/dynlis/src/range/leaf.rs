//! The seaweeds of a short permutation, combed cell by cell in vectors.
//!
//! Each lane of a vector owns a band of neighbouring columns, and sweeps a group of rows across it
//! while their seaweeds stay in registers. The group then passes to the next lane, so each lane
//! runs one group behind the lane before it.

use std::array::from_fn;

use multiversion::multiversion;

use super::ends::SIDE;

const LANES: usize = 32;
/// The rows of a group.
const GROUP: usize = 4;

/// One column of each band. A seaweed is 1 + its start, or 0 if it came from the near side.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Columns {
    seaweeds: [u16; LANES],
    /// The row of the column's point, plus the rows by which its lane runs behind.
    points: [u16; LANES],
}

/// Buffers for leaves of fewer than 65,000 ranks.
#[derive(Default)]
pub(super) struct Comb {
    columns: Vec<Columns>,
    /// For each place in a group, the seaweeds in those rows, highest first, between margins.
    rows: [Vec<u16>; GROUP],
}

impl Comb {
    /// Replaces `cells`, a permutation of the ranks from `lowest` on, by the ends of its seaweeds.
    pub fn solve(&mut self, cells: &mut [u32], lowest: u32) {
        let (len, band_len) = (cells.len(), cells.len().div_ceil(LANES));
        let groups = len.div_ceil(GROUP);
        // Spare columns hold the greatest label and spare rows the least, so nothing turns there.
        self.columns.clear();
        self.columns.resize(band_len, Columns { seaweeds: [!0; LANES], points: [!0; LANES] });
        for rows in &mut self.rows {
            rows.clear();
            rows.resize(groups + 2 * (LANES - 1), 0);
        }
        for (lane, band) in cells.chunks(band_len).enumerate() {
            for (at, (columns, &rank)) in self.columns.iter_mut().zip(band).enumerate() {
                columns.seaweeds[lane] = (lane * band_len + at + 1) as u16;
                columns.points[lane] = (rank - lowest) as u16 + (lane * GROUP) as u16;
            }
        }
        sweep(&mut self.columns, &mut self.rows);

        let mut record = |seaweed: u16, end: u32| {
            if let Some(start) = seaweed.checked_sub(1) {
                cells[usize::from(start)] = end;
            }
        };
        for (lane, first) in (0..len).step_by(band_len).enumerate() {
            for (columns, column) in self.columns.iter().zip(first..len) {
                record(columns.seaweeds[lane], column as u32);
            }
        }
        for row in 0..len {
            let seaweed = self.rows[row % GROUP][LANES - 2 + groups - row / GROUP];
            record(seaweed, SIDE - lowest - row as u32);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2", "x86_64+sse4.2"))]
fn sweep(columns: &mut [Columns], rows: &mut [Vec<u16>; GROUP]) {
    let mut first_row = 0;
    for offset in (0..=rows[0].len() - LANES).rev() {
        let mut group: [[u16; LANES]; GROUP] =
            from_fn(|place| *rows[place][offset..].first_chunk().expect("a lane for each group"));
        sweep_group(columns, &mut group, first_row);
        for (rows, seaweeds) in rows.iter_mut().zip(&group) {
            rows[offset..][..LANES].copy_from_slice(seaweeds);
        }
        first_row += GROUP as u16;
    }
}

/// Two seaweeds turn away from each other at a point, and where they have crossed before.
#[inline(always)]
fn sweep_group(columns: &mut [Columns], group: &mut [[u16; LANES]; GROUP], first_row: u16) {
    for Columns { seaweeds, points } in columns {
        for lane in 0..LANES {
            let mut up = seaweeds[lane];
            for (place, row) in group.iter_mut().enumerate() {
                // Before its point, a row holds 0. The column takes what the row does not.
                let (along, turns) = (row[lane], points[lane] == first_row + place as u16);
                let least = if turns { up } else { up.min(along) };
                (row[lane], up) = (least, up ^ along ^ least);
            }
            seaweeds[lane] = up;
        }
    }
}
