//! Counters of the work that an engine has done.

use std::fmt;
use std::ops::Index;

/// Named counts of work done. The same calls give the same counts on every machine.
///
/// Every engine counts `work`, in one unit: about one comparison, which is a step of a search or
/// of a scan. The other names depend on the engine, and serve diagnosis: they may change as the
/// engines do.
///
/// # Examples
///
/// ```
/// let mut seq: dynlis::DynamicLis<i32> = [3, 1, 2].into_iter().collect();
/// seq.push(4);
/// assert_eq!(seq.lis_len(), 3);
/// assert_eq!(seq.stats().get("inserts"), 1);
/// assert!(seq.stats().iter().any(|(name, count)| name == "work" && count > 0));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    counts: Vec<(&'static str, u64)>,
}

impl Stats {
    /// The count called `name`, or 0 if the engine keeps none. Linear in the number of names.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([1]).stats().get("removals"), 0);
    /// ```
    pub fn get(&self, name: &str) -> u64 {
        self.iter().find(|entry| entry.0 == name).map_or(0, |entry| entry.1)
    }

    /// Every name with its count. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).stats().iter().any(|(name, _)| name == "work"));
    /// ```
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        self.counts.iter().copied()
    }

    pub(crate) fn add(&mut self, name: &'static str, count: u64) {
        match self.counts.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => entry.1 += count,
            None => self.counts.push((name, count)),
        }
    }
}

/// Like [`Stats::get`], at the same cost, but a name that the engine does not keep is a mistake.
///
/// # Panics
///
/// If there is no such count.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::DynamicLis::from([1]).stats()["removals"], 0);
/// ```
impl Index<&str> for Stats {
    type Output = u64;

    #[track_caller]
    fn index(&self, name: &str) -> &u64 {
        match self.counts.iter().find(|entry| entry.0 == name) {
            Some(entry) => &entry.1,
            None => panic!("no count is called {name:?} among\n{self}"),
        }
    }
}

/// One `name: count` on each line.
impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(name, count)| writeln!(f, "{name}: {count}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::label_reads;
    use crate::{Builder, Engine};

    /// A comparison reads two labels, so an engine that reads many more than that hides work.
    #[test]
    fn every_engine_counts_the_labels_that_it_reads() {
        let with = |engine| Builder::new().engine(engine).seed(1);
        let grid = with(Engine::Grid).epsilon(0.5);
        for (builder, len) in [
            (with(Engine::Recompute), 2000),
            (with(Engine::Levels), 2000),
            (with(Engine::Certified), 2000),
            (with(Engine::Sampled), 2000),
            (with(Engine::SampledMonge), 2000),
            (grid, 2000),
            (grid.paper_parameters(true).depth(2), 27),
        ] {
            let mut seq = builder.build((0..len).map(|at| at + at * at % 7 * 20)).unwrap();
            assert!(seq.lis_len() > 0);
            let built = seq.stats()["work"];
            let reads = label_reads(|| {
                for step in 0..40 {
                    let value = seq.remove(step * 61 % len);
                    seq.insert(step * 61 % len, value + 1);
                    assert!(seq.lis_len() > 0);
                }
            });
            let work = seq.stats()["work"] - built;
            assert!(reads < 3 * work, "{reads} reads for {work} work under {builder:?}");
        }
    }

    /// The manual's tables rest on these counts. Whoever changes one measures those again.
    #[test]
    fn the_papers_engines_count_as_they_did_when_measured() {
        let sampled = Builder::new().engine(Engine::Sampled).seed(1);
        let grid = Builder::new().engine(Engine::Grid).epsilon(0.3);
        let counts = [
            (sampled, 3000),
            (sampled.paper_parameters(true), 3000),
            (grid, 300),
            (grid.paper_parameters(true).depth(2), 30),
        ]
        .map(|(builder, len)| {
            let mut seq = builder.build((0..len).map(|at| at + at * at % 7 * 4)).unwrap();
            for at in (0..60).map(|step| step * 61 % len) {
                let value = seq.remove(at);
                seq.insert(at, value + 5);
                assert!(seq.lis_len() > 0);
            }
            ["work", "rebuild work", "worst update work"].map(|name| seq.stats()[name])
        });
        let expected = [
            [33_697_668, 4_522_045, 963_124],
            [22_672_198, 21_628_938, 371_713],
            [188_049, 3286, 39_810],
            [7_558_739, 1_108_076, 199_919],
        ];
        assert_eq!(counts, expected);
    }

    #[test]
    #[should_panic(expected = "no count is called \"wrok\"")]
    fn only_indexing_refuses_a_misspelt_name() {
        let mut stats = Stats::default();
        stats.add("work", 3);
        assert_eq!((stats["work"], stats.get("wrok")), (3, 0));
        _ = stats["wrok"];
    }
}
