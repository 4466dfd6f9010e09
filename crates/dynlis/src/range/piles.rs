//! The seaweeds of a sliding window, combed one column at a time.
//!
//! The seaweeds that start in the window and leave through the side do so in the rows of the
//! patience piles' tops, so there are as many as the LIS is long.

use multiversion::multiversion;

use super::ends::side_rank;
use crate::order::{Order, is_missing};

/// Positions are those of the caller's buffer of values.
#[derive(Clone, Debug, Default)]
pub(super) struct WindowPiles {
    /// The position of each pile's top.
    tops: Vec<u32>,
    /// The start of the seaweed in each top's row. The pile goes when the window leaves it.
    starts: Vec<u32>,
    /// For each position taken in, whether its seaweed is still in some row.
    in_row: Vec<bool>,
}

impl WindowPiles {
    /// The piles of the positions from `first` on, given the `ends` of all seaweeds.
    pub fn from_seaweeds(ends: &[u32], positions_by_rank: &[u32], first: usize) -> Self {
        let row = |start: usize| Some((side_rank(ends[start])?, start as u32));
        let mut rows: Vec<(u32, u32)> = (first..ends.len()).filter_map(row).collect();
        rows.sort_unstable();
        Self {
            tops: rows.iter().map(|row| positions_by_rank[row.0 as usize]).collect(),
            starts: rows.iter().map(|row| row.1).collect(),
            in_row: ends.iter().map(|&end| side_rank(end).is_some()).collect(),
        }
    }

    pub fn lis_len(&self) -> usize {
        self.tops.len()
    }

    /// The first position that has not been taken in.
    pub fn end(&self) -> usize {
        self.in_row.len()
    }

    /// Takes in the next of `values`, in time linear in the LIS.
    pub fn advance<T: PartialOrd>(&mut self, values: &[T], order: Order) {
        let position = self.end() as u32;
        let value = &values[position as usize];
        self.in_row.push(!is_missing(value));
        if is_missing(value) {
            return;
        }
        let pile = self.tops.partition_point(|&top| order.allows(&values[top as usize], value));
        if pile == self.tops.len() {
            self.tops.push(position);
            self.starts.push(position);
        } else {
            self.tops[pile] = position;
            let displaced = std::mem::replace(&mut self.starts[pile], position);
            let leaving = comb_column(&mut self.starts[pile + 1..], displaced);
            self.in_row[leaving as usize] = false;
        }
    }

    /// Lets go of `position`, the first of the window.
    pub fn expire(&mut self, position: usize) {
        if self.in_row[position] {
            let pile = find(&self.starts, position as u32);
            self.tops.remove(pile);
            self.starts.remove(pile);
        }
    }

    /// Renumbers the positions after `count` expired values were dropped from the buffer.
    pub fn shift(&mut self, count: usize) {
        self.in_row.drain(..count);
        self.tops.iter_mut().chain(&mut self.starts).for_each(|at| *at -= count as u32);
    }
}

const WIDTH: usize = 16;

/// Carries a seaweed up through the rows, trading it for each one that starts later.
#[multiversion(targets("x86_64+avx2", "x86_64+sse4.2"))]
fn comb_column(starts: &mut [u32], mut carried: u32) -> u32 {
    #[inline(always)]
    fn trade(starts: &mut [u32], carried: &mut u32) {
        for start in starts {
            (*start, *carried) = ((*start).min(*carried), (*start).max(*carried));
        }
    }
    let (chunks, rest) = starts.as_chunks_mut::<WIDTH>();
    for chunk in chunks {
        if chunk.iter().fold(false, |any, &start| any | (start > carried)) {
            trade(chunk, &mut carried);
        }
    }
    trade(rest, &mut carried);
    carried
}

/// The index of `wanted`, which is among `starts`.
#[multiversion(targets("x86_64+avx2"))]
fn find(starts: &[u32], wanted: u32) -> usize {
    let chunks = starts.as_chunks::<WIDTH>().0;
    let skipped = WIDTH * chunks.iter().take_while(|chunk| !chunk.contains(&wanted)).count();
    skipped + starts[skipped..].iter().take_while(|&&start| start != wanted).count()
}
