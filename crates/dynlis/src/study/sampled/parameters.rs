//! The parameters w, s and g, and the number of instances that a failure probability needs.

use crate::monge::LEAF_SIDE;

/// Which constants stand in front of the paper's powers of n.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Preset {
    /// The constants that measured fastest.
    Tuned,
    /// The paper's: both constants are 1, g = w/12, and oracles recurse nearly to single points.
    Paper,
    #[cfg(test)]
    Fixed(Parameters),
}

/// How the parameters of one of the two theorems grow with n.
pub(crate) struct Growth {
    /// w grows as n to this power, and s as n to one minus it.
    pub(super) exponent: f64,
    /// The tuned constant of w.
    pub(super) tuned_w: f64,
    /// The tuned constant of s.
    pub(super) tuned_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    /// The layers in a basket.
    pub(super) w: usize,
    /// The most items in a light basket.
    pub(super) s: usize,
    /// The edits that a block serves.
    pub(super) g: usize,
    /// The longest side of a grid that an oracle combs cell by cell, in quadratic time.
    pub(super) leaf_side: usize,
}

/// w/g in the paper, which makes one instance right with probability 1/2.
const PAPER_W_PER_G: usize = 12;
/// With w and g balanced, k instances cost about k / sqrt(q), where q = 3g/w is the chance that
/// one is wrong. For a given q^k that is least at q = e^-2, which is close to 1/8.
const TUNED_W_PER_G: usize = 24;
/// So small that seaweed products, not combing, do the work at every size.
const SMALL_LEAF: usize = 8;
const TUNED_LEAF: usize = if cfg!(test) { SMALL_LEAF } else { LEAF_SIDE };

impl Parameters {
    pub(super) fn new(preset: Preset, growth: &Growth, n: usize) -> Self {
        let (w_factor, s_factor, w_per_g, leaf_side) = match preset {
            Preset::Tuned => (growth.tuned_w, growth.tuned_s, TUNED_W_PER_G, TUNED_LEAF),
            Preset::Paper => (1.0, 1.0, PAPER_W_PER_G, SMALL_LEAF),
            #[cfg(test)]
            Preset::Fixed(parameters) => return parameters,
        };
        let power = |factor: f64, exponent| (factor * (n as f64).powf(exponent)).round() as usize;
        // A block must serve at least one edit, and it is w that gives way.
        let w = power(w_factor, growth.exponent).max(w_per_g);
        Self { w, s: power(s_factor, 1.0 - growth.exponent).max(w), g: w / w_per_g, leaf_side }
    }

    /// Whether a basket of `d` items, between boundaries of `entry` and `exit` items, is light.
    pub(super) fn is_light(self, d: usize, entry: usize, exit: usize) -> bool {
        d <= self.s && entry.max(exit) <= self.s / self.w
    }

    /// The fewest of `offsets` offsets that, drawn without replacement, are all bad with at most
    /// this probability.
    ///
    /// After g edits, at most g offsets have lost a boundary item, and a longest chain misses at
    /// most 2g layers (`lem:wrong`). So at most 3g offsets are bad, and 3g + 1 are certain.
    pub(super) fn instances(self, offsets: usize, failure_probability: f64) -> usize {
        let (mut drawn, mut all_bad) = (0, 1.0);
        while all_bad > failure_probability && drawn < offsets {
            all_bad *= ((3 * self.g - drawn) as f64 / (offsets - drawn) as f64).min(1.0);
            drawn += 1;
        }
        drawn
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Crossing, Table};
    use super::*;

    #[test]
    fn the_preset_has_the_papers_values() {
        let parameters = Parameters::new(Preset::Paper, &Table::GROWTH, 1 << 20);
        assert_eq!(parameters, Parameters { w: 256, s: 4096, g: 21, leaf_side: 8 });
    }

    #[test]
    fn a_block_is_short_enough_for_both_lemmas() {
        for n in (0..300).chain([1 << 30]) {
            for preset in [Preset::Paper, Preset::Tuned] {
                let Parameters { w, s, g, .. } = Parameters::new(preset, &Table::GROWTH, n);
                assert!((1..=n / 2 + 10).contains(&g) && 12 * g <= w && w <= s, "{n}");
            }
        }
    }

    #[test]
    fn instances_follow_the_probability_up_to_certainty() {
        let parameters = Parameters { w: 24, s: 24, g: 2, leaf_side: 1 };
        // Six of twelve are bad: 1/2, then 5/22, then 1/11.
        let instances = |probability| parameters.instances(12, probability);
        assert_eq!([0.99, 0.5, 0.49, 0.23, 0.22, 0.1].map(instances), [1, 1, 2, 2, 3, 3]);
        assert_eq!(instances(f64::MIN_POSITIVE), 3 * 2 + 1);
    }
}
