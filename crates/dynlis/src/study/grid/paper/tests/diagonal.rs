//! The growth of a question. The lengths that can run cannot tell a power of log n from a root of
//! n. So the same code goes on over a [`Diagonal`], which must count what the engine counts.

use std::ops::Range;

use fastrand::Rng;

use super::builder;
use crate::geometry::{Corner, Rect, X, Y};
use crate::packing::{Fixed, Lines, Packing, Plan, Space, StripSweep, Tally, query};
use crate::study::grid::paper::sizes::side_for;
use crate::work::search_work;

const EPSILON: f64 = 0.9;

/// A grid over one rising run, the longest chain there is. Its tables and bases are a formula, so it
/// fits in memory at any length. Item i lies at (2i, 2i), since labels have gaps.
struct Diagonal<'a> {
    first: usize,
    depth: usize,
    plan: Plan,
    lines: Lines<[u32; 2]>,
    /// 0, 1, 2 and so on, as many as the longest strip has items.
    offsets: &'a [u32],
}

impl<'a> Diagonal<'a> {
    /// The number of `items` is a whole number to the power `depth + 1`.
    fn new(items: Range<usize>, depth: usize, loss: f64, offsets: &'a [u32]) -> Self {
        let plan = Plan::new(side_for(items.len(), depth), loss);
        let point = |_, rank| [2 * (items.start + rank) as u32; 2];
        let lines = Lines::new(plan.side, items.len(), point);
        Self { first: items.start, depth, plan, lines, offsets }
    }

    fn items_of(&self, strip: usize) -> Range<usize> {
        let start = self.first + strip * self.lines.width;
        start..start + self.lines.width
    }

    /// What answers the questions to a strip.
    fn strip(&self, strip: usize) -> impl Fn(&Rect, &mut Tally) -> u32 + use<'a> {
        let (items, below) = (self.items_of(strip), self.depth - 1);
        let grid =
            (below > 0).then(|| Self::new(items.clone(), below, self.plan.epsilon, self.offsets));
        move |rect, tally| {
            if let Some(grid) = &grid {
                return grid.query(rect, tally);
            }
            tally.work += search_work(4, items.len());
            let start = rect[X].start.max(rect[Y].start).div_ceil(2).max(items.start as u64);
            let end = rect[X].end.min(rect[Y].end).div_ceil(2).min(items.end as u64);
            end.saturating_sub(start) as u32
        }
    }

    fn query(&self, rect: &Rect, tally: &mut Tally) -> u32 {
        query(self, &Fixed, rect, tally, |(_, strip), rect, tally| self.strip(strip)(rect, tally))
    }
}

impl Packing for Diagonal<'_> {
    type Point = [u32; 2];

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn lines(&self) -> &Lines<[u32; 2]> {
        &self.lines
    }

    fn sweep(
        &self,
        _: &impl Space<[u32; 2]>,
        sweep: &StripSweep,
        tally: &mut Tally,
        reach: impl FnMut(u64, u32),
    ) {
        let items = self.items_of(sweep.strip.1);
        let along = |offset: u32| 2 * (items.start as u64 + u64::from(offset));
        let points = (&self.offsets[..items.len()], along);
        sweep.by_queries(&self.plan, points, tally, self.strip(sweep.strip.1), reach);
    }

    fn entry(&self, _: &impl Space<[u32; 2]>, [from, to]: [Corner; 2], _: &mut Tally) -> u32 {
        (to[X].min(to[Y]).saturating_sub(from[X].max(from[Y])) * self.lines.width) as u32
    }
}

/// Wide rectangles, whose sides fall anywhere within a strip.
fn wide_rects(len: usize, count: u64) -> impl Iterator<Item = [Range<usize>; 2]> {
    let mut rng = Rng::with_seed(4);
    (0..count).map(move |_| [X, Y].map(|_| rng.usize(1..len / 4)..len - rng.usize(1..len / 4)))
}

/// The mean work of `count` of the [`wide_rects`] on a [`Diagonal`].
fn question_work(len: usize, depth: usize, count: u64) -> u64 {
    let offsets = Vec::from_iter(0..(len / side_for(len, depth)) as u32);
    let grid = Diagonal::new(0..len, depth, EPSILON / depth as f64, &offsets);
    let mut tally = Tally::default();
    for [xs, ys] in wide_rects(len, count) {
        let exact = (xs.end.min(ys.end) - xs.start.max(ys.start)) as f64;
        let rect = [xs, ys].map(|span| 2 * span.start as u64..2 * span.end as u64);
        let length = f64::from(grid.query(&rect, &mut tally));
        assert!(((1.0 - EPSILON) * exact..=exact).contains(&length));
    }
    tally.work / count
}

#[test]
fn the_diagonal_counts_what_the_engine_counts() {
    for (depth, len) in [(1, 64), (1, 1024), (2, 64)] {
        let seq = builder(EPSILON, depth).build(0..len).unwrap();
        wide_rects(len, 40).for_each(|[xs, ys]| _ = seq.lis_len_in(xs, ys));
        assert_eq!(seq.stats()["question work"] / 40, question_work(len, depth, 40), "{len}");
    }
}

#[test]
fn a_question_grows_like_a_power_of_the_logarithm() {
    for (depth, count) in [(1, 40), (2, 4)] {
        let per_power = [12, 18, 24, 30].map(|bits| {
            let work = question_work(1 << bits, depth, count);
            println!("depth {depth}, n = 2^{bits}: {work} for each question");
            work as f64 / f64::from(bits).powf(3.5 * depth as f64)
        });
        let is_level = per_power.iter().all(|it| (0.8..1.1).contains(&(it / per_power[0])));
        assert!(is_level, "{per_power:?}");
    }
}
