use super::page::TWIN;
use super::*;
use crate::engine::suite::Suite;
use crate::engine::{LisEngine, Recompute};

/// Bands wherever they fit, with their invariants checked after every edit; and else a pass.
#[derive(Default)]
struct Checked {
    bands: Bands,
    fits: bool,
    pass: Recompute,
    /// Twins, misfits within, and misfits beyond.
    seen: [u64; 3],
}

impl Checked {
    fn check(&mut self, plane: &Plane) {
        self.pass.reset(plane);
        if !self.fits {
            return;
        }
        let bands = &mut self.bands;
        assert!(bands.work_off(u64::MAX));
        let word: Vec<(Id, u16)> = bands
            .pages
            .iter()
            .flat_map(|it| it.points.iter().copied().zip(it.letters.clone()))
            .collect();
        assert_eq!([word.len(), bands.across.len()], [plane.len(); 2]);
        assert!(word.is_sorted_by_key(|it| bands.along(plane, it.0)));
        assert!(bands.pages.iter().all(|page| page.letters.first() != Some(&TWIN)));
        let firsts = word.iter().filter(|it| it.1 != TWIN);
        assert!(firsts.clone().all(|&(point, letter)| bands.band_of[point as usize] == letter));
        assert_eq!(
            firsts.clone().count(),
            bands.pages.iter().map(|page| page.weight).sum::<usize>()
        );
        let mut by_band = Vec::from_iter(firsts);
        by_band.sort_by_key(|it| it.1);
        assert!(by_band.is_sorted_by_key(|it| plane.label(bands.along.other(), it.0)));
        for pair in word.windows(2).filter(|pair| pair[1].1 == TWIN) {
            assert_eq!(bands.across.before(bands.across.find(pair[0].0)), Some(pair[1].0));
            self.seen[0] += 1;
        }
        // Half of the time, so that raises also meet outdated products.
        if plane.len().is_multiple_of(2) {
            assert!(bands.tree.refresh(u64::MAX));
            assert!(matrix::length(bands.tree.upper()) >= self.pass.length(plane));
        }
    }

    /// With so small an allowance that it pauses often.
    fn settle(&mut self, plane: &Plane) -> Option<usize> {
        if !self.fits {
            self.reset(plane);
        }
        let mut turns = std::iter::repeat_with(|| self.bands.settle(self.bands.work() + 60));
        self.fits.then(|| {
            turns.find_map(|it| if let Progress::Done(length) = it { Some(length) } else { None })
        })?
    }
}

impl LisEngine for Checked {
    fn reset(&mut self, plane: &Plane) {
        let fit = self.bands.fit(plane);
        self.fits = fit.map(|fit| self.bands.begin(plane, fit, plane.len() % 2)).is_some();
        self.check(plane);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        if self.fits
            && let Err(misfit) = self.bands.add(plane, point)
        {
            self.seen[1 + usize::from(misfit == Misfit::Beyond)] += 1;
            self.fits = false;
        }
        self.check(plane);
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        if self.fits {
            self.bands.take_out(plane, point);
        }
        self.check(plane);
    }

    fn length(&mut self, plane: &Plane) -> usize {
        self.settle(plane).unwrap_or_else(|| self.pass.length(plane))
    }

    fn witness(&mut self, plane: &Plane) -> Vec<Id> {
        if self.settle(plane).is_some() {
            self.bands.proven_chain()
        } else {
            self.pass.witness(plane)
        }
    }

    fn count(&self, stats: &mut Stats) {
        self.bands.count(stats);
        ["twins", "within", "beyond"]
            .into_iter()
            .zip(self.seen)
            .for_each(|(name, count)| stats.add(name, count));
    }
}

#[test]
fn the_suite_passes_and_the_invariants_hold() {
    let suite = Suite { engine: Checked::default, epsilon: 0.0 };
    suite.exhaust(4);
    suite.random(12, 150);
    let stats = suite.random(70, 120);
    for name in
        ["band builds", "page repairs", "page splits and merges", "twins", "within", "beyond"]
    {
        assert!(stats[name] > 0, "{name}: {stats}");
    }
}
