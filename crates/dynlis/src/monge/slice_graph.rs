//! Slice alignment graphs: their seaweed permutations (`prp:pg`) and distances (`cor:oracle`).

use super::comb::comb;
use super::cut_path::CutPath;
use super::{DominanceCounter, Multiplier, Point};

/// The longest side of a grid that is combed cell by cell.
pub(super) const LEAF_SIDE: usize = 1024;

/// The part of a grid between two cut-paths. Its unit edges cost 1, and the diagonal of each cell
/// in `points` costs 0.
#[derive(Clone, Copy)]
pub(super) struct SliceGraph<'a> {
    pub entry: &'a CutPath,
    /// Nowhere below `entry`.
    pub exit: &'a CutPath,
    /// Cells between the two paths; sorted and distinct.
    pub points: &'a [Point],
}

/// The distances from the vertices of a slice's entry path to those of its exit path.
#[derive(Clone)]
pub(super) struct Distances(DominanceCounter);

impl Distances {
    /// Adds the work done to `work`. Takes O(t log t + p log² p) time for t tracks and p points.
    pub fn new(graph: SliceGraph, leaf_side: usize, work: &mut u64) -> Self {
        let mut solver = Solver { leaf_side, multiplier: Multiplier::default(), work: 0 };
        let seaweeds = solver.seaweeds(graph);
        *work += solver.work + solver.multiplier.work();
        Self(DominanceCounter::new(seaweeds))
    }

    /// The distance between the entry vertex and the exit vertex on these diagonals.
    #[inline]
    pub fn between(&self, entry: u32, exit: u32) -> i64 {
        i64::from(entry) + i64::from(exit) - 2 * i64::from(self.0.count(entry, exit))
    }
}

struct Solver {
    leaf_side: usize,
    multiplier: Multiplier,
    /// The tracks and points of every graph solved.
    work: u64,
}

impl Solver {
    /// The step of the exit path at which the seaweed from each step of the entry path leaves.
    /// Solves the graph without its empty rows and columns (`lem:acontract`).
    fn seaweeds(&mut self, graph: SliceGraph) -> Vec<u32> {
        let SliceGraph { entry, exit, points } = graph;
        self.work += (entry.steps() + points.len()) as u64;
        let width = entry.levels.len();
        let mut is_used = vec![false; entry.steps()];
        for &(x, y) in points {
            (is_used[x as usize], is_used[width + y as usize]) = (true, true);
        }
        if !is_used.contains(&false) {
            return self.seaweeds_without_gaps(graph);
        }
        let (column_ranks, row_ranks) = (ranks(&is_used[..width]), ranks(&is_used[width..]));
        let contract = |&(x, y): &Point| (column_ranks[x as usize], row_ranks[y as usize]);
        let mut columns: Vec<u32> = points.iter().map(|point| point.0).collect();
        columns.dedup();
        let contracted = self.seaweeds_without_gaps(SliceGraph {
            entry: &entry.contracted(&columns, &row_ranks),
            exit: &exit.contracted(&columns, &row_ranks),
            points: &points.iter().map(contract).collect::<Vec<_>>(),
        });
        restore_empty_tracks(graph, &is_used, contracted)
    }

    /// Cuts the graph between the two halves of its points, and multiplies (`lem:decomp`).
    fn seaweeds_without_gaps(&mut self, graph: SliceGraph) -> Vec<u32> {
        let SliceGraph { entry, exit, points } = graph;
        if entry.levels.len().max(entry.height as usize) <= self.leaf_side {
            return comb(graph);
        }
        let (early, late) = points.split_at(points.len().div_ceil(2));
        let (x, y) = (late[0].0 as usize, late[0].1);
        let levels = [&exit.levels[..x], &[y], &entry.levels[x + 1..]].concat();
        let middle = &CutPath { height: entry.height, levels };
        let mut seaweeds = self.seaweeds(SliceGraph { entry, exit: middle, points: early });
        let ends = self.seaweeds(SliceGraph { entry: middle, exit, points: late });
        let mut starts = vec![0; seaweeds.len()];
        seaweeds.iter().zip(0..).for_each(|(&step, start)| starts[step as usize] = start);
        self.multiplier.multiply(&starts, &ends, &mut seaweeds);
        seaweeds
    }
}

/// How many flags are set before each index, and before the end.
fn ranks(flags: &[bool]) -> Vec<u32> {
    let (mut ranks, mut total) = (vec![0; flags.len() + 1], 0);
    for (rank, &flag) in ranks[1..].iter_mut().zip(flags) {
        total += u32::from(flag);
        *rank = total;
    }
    ranks
}

/// The seaweed of an empty track follows it from entry to exit (`lem:ccontract`).
fn restore_empty_tracks(graph: SliceGraph, is_used: &[bool], mut contracted: Vec<u32>) -> Vec<u32> {
    // Both loops run without branches, and so touch one slot past the used tracks.
    contracted.push(0);
    let (mut exit_steps, mut used_steps) = (vec![0; is_used.len()], vec![0; contracted.len()]);
    let mut used = 0;
    for (track, step) in graph.exit.tracks().into_iter().zip(0..) {
        (exit_steps[track as usize], used_steps[used]) = (step, step);
        used += usize::from(is_used[track as usize]);
    }
    let (mut seaweeds, mut used) = (graph.entry.tracks(), 0);
    for seaweed in &mut seaweeds {
        let track = *seaweed as usize;
        let combed = used_steps[contracted[used] as usize];
        *seaweed = std::hint::select_unpredictable(is_used[track], combed, exit_steps[track]);
        used += usize::from(is_used[track]);
    }
    seaweeds
}
