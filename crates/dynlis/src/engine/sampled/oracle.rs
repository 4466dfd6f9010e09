//! The light baskets of `thm:exact2`: the seaweed oracle (`cor:1`), read by SMAWK (`lem:smawk`).

use super::light::{Crossing, Scene};
use super::parameters::Growth;
use crate::Order;
use crate::monge::LisOracle;

/// The paper's implicit anti-Monge matrix M_i.
pub(crate) struct Oracle(LisOracle);

impl Crossing for Oracle {
    const GROWTH: Growth = Growth { exponent: 1.0 / 3.0, tuned_w: 20.0, tuned_s: 20.0 };

    fn planned_work(points: usize, _: usize) -> usize {
        points * (points + 2).ilog2() as usize
    }

    fn new(Scene { keys, entries, exits }: Scene<'_>) -> (Self, usize) {
        let mut points = vec![(0, 0); keys.len()];
        for (position, rank) in Order::Increasing.positions_by_rank(keys).into_iter().zip(0..) {
            points[position as usize] = (position, rank);
        }
        let at = |positions: &[usize]| positions.iter().map(|&at| points[at]).collect::<Vec<_>>();
        let oracle = LisOracle::new(&points, &at(entries), &at(exits));
        let work = points.len() + oracle.build_work() as usize;
        (Self(oracle), work)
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
