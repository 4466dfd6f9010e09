//! The light baskets of `thm:exact2`: the seaweed oracle (`cor:1`), read by SMAWK (`lem:smawk`).

use super::light::{Crossing, Scene};
use super::parameters::Growth;
use crate::monge::{Effort, LisOracle};

/// The paper's implicit anti-Monge matrix M_i.
pub(crate) struct Oracle(LisOracle);

impl Crossing for Oracle {
    const GROWTH: Growth = Growth { exponent: 1.0 / 3.0, tuned_w: 32.0, tuned_s: 20.0 };

    fn planned_work(points: usize, _: usize) -> usize {
        points * (points + 2).ilog2() as usize
    }

    fn new(Scene { keys, entries, exits, leaf_side }: Scene<'_>) -> (Self, Effort) {
        let mut points = vec![(0, 0); keys.len()];
        let (by_rank, comparisons) = positions_by_key(keys);
        for (position, rank) in by_rank.into_iter().zip(0..) {
            points[position as usize] = (position, rank);
        }
        let terminals = [entries, exits].map(|all| all.iter().map(|&at| points[at]).collect());
        let side = keys.len() as u32;
        let oracle = LisOracle::on_grid((side, side), points, terminals, leaf_side);
        let mut effort = oracle.effort();
        effort.work += comparisons;
        (Self(oracle), effort)
    }

    fn gain(&self, entry: usize, exit: usize) -> Option<i64> {
        let length = self.0.entry(entry, exit);
        (length > LisOracle::UNREACHABLE).then_some(length - 1)
    }

    fn pass_on(&self, lengths: &[i64], out: &mut Vec<i64>) -> usize {
        let mut work = 0;
        *out = self.0.max_plus_counted(lengths, &mut work);
        // Both the length and the entry of the matrix count the point that they share.
        out.iter_mut().for_each(|length| *length -= 1);
        work as usize
    }
}

/// The positions by rising key, and the comparisons made. A basket is mostly a few rising runs,
/// which the stable sort merges in linear time.
fn positions_by_key(keys: &[i64]) -> (Vec<u32>, u64) {
    let (mut positions, mut comparisons) = (Vec::from_iter(0..keys.len() as u32), 0);
    positions.sort_by(|&a, &b| {
        comparisons += 1;
        keys[a as usize].cmp(&keys[b as usize])
    });
    (positions, comparisons)
}
