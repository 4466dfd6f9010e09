//! The light baskets of `theorem:exact`: a table, filled by one patience pass for each row.

use super::light::{Crossing, Scene};
use super::parameters::Growth;
use super::piles::StrandPiles;
use crate::monge::Effort;

/// Low enough to keep any sum with a length negative.
const UNREACHABLE: i32 = i32::MIN;

/// For each entry and each exit, the points after the entry on a longest chain between them.
pub(crate) struct Table {
    gains: Vec<i32>,
    exits: usize,
}

impl Crossing for Table {
    const GROWTH: Growth = Growth { exponent: 0.4, tuned_w: 20.0, tuned_s: 20.0 };

    fn planned_work(points: usize, entries: usize) -> usize {
        entries * points
    }

    fn new(Scene { keys, entries, exits, .. }: Scene<'_>) -> (Self, Effort) {
        let mut gains = vec![UNREACHABLE; entries.len() * exits.len()];
        let (mut piles, mut work) = (StrandPiles::default(), gains.len());
        for (&entry, row) in entries.iter().zip(gains.chunks_mut(exits.len())) {
            // Only the points that dominate the entry take part in its pass.
            let (floor, mut next) = (keys[entry], entry + 1);
            piles.clear();
            for (&exit, gain) in exits.iter().zip(row) {
                if exit > entry && keys[exit] > floor {
                    for &key in keys[next..exit].iter().filter(|&&key| key > floor) {
                        piles.deal(key);
                    }
                    *gain = piles.deal(keys[exit]) as i32;
                    next = exit + 1;
                }
            }
            work += next - entry;
        }
        (Self { gains, exits: exits.len() }, Effort { work: work as u64 + piles.work, products: 0 })
    }

    fn gain(&self, entry: usize, exit: usize) -> Option<i64> {
        let gain = self.gains[entry * self.exits + exit];
        (gain != UNREACHABLE).then_some(gain.into())
    }

    fn pass_on(&self, lengths: &[i64], out: &mut Vec<i64>) -> usize {
        out.clear();
        out.resize(self.exits, 0);
        for (&length, row) in lengths.iter().zip(self.gains.chunks(self.exits)) {
            for (best, &gain) in out.iter_mut().zip(row) {
                *best = (*best).max(length + i64::from(gain));
            }
        }
        self.gains.len()
    }
}
