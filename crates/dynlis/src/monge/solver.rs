//! The seaweed permutation of a slice graph (`prp:pg`), and its distances (`cor:oracle`).

use std::ops::Range;

use super::comb::comb;
use super::cut_path::{CutPath, GridPoint};
use super::dominance::DominanceCounter;
use super::product::Multiplier;
use super::slice_graph::SliceGraph;

/// The longest side of a grid that is combed cell by cell, where speed is the aim.
pub(crate) const LEAF_SIDE: usize = 1024;

/// What a build has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub(crate) work: u64,
    pub(crate) products: u64,
}

/// The distances from the vertices of a slice's entry path to those of its exit path.
#[derive(Clone)]
pub(super) struct Distances(DominanceCounter);

impl Distances {
    /// Adds to `effort`. Takes O(t log t + p log² p) time for t tracks and p points.
    pub fn new(graph: SliceGraph, leaf_side: usize, effort: &mut Effort) -> Self {
        let mut solver = Solver { leaf_side, multiplier: Multiplier::default(), effort };
        let seaweeds = solver.seaweeds(graph);
        let (multiplied, len) = (solver.multiplier.work(), seaweeds.len() as u64);
        let counter = DominanceCounter::new(seaweeds);
        effort.work += multiplied + len * counter.depth();
        Self(counter)
    }

    /// The work of [`Self::between`].
    pub fn read_work(&self) -> u64 {
        self.0.depth()
    }

    /// The distance between the entry vertex and the exit vertex on these diagonals.
    #[inline]
    pub fn between(&self, entry: u32, exit: u32) -> i64 {
        i64::from(entry) + i64::from(exit) - 2 * i64::from(self.0.count(entry, exit))
    }
}

struct Solver<'a> {
    leaf_side: usize,
    multiplier: Multiplier,
    effort: &'a mut Effort,
}

impl Solver<'_> {
    /// The step of the exit path at which the seaweed from each step of the entry path leaves.
    /// Solves the graph without its empty rows and columns (`lem:acontract`).
    fn seaweeds(&mut self, graph: SliceGraph) -> Vec<u32> {
        let SliceGraph { entry, exit, points } = graph;
        self.effort.work += (entry.steps() + points.len()) as u64;
        let width = entry.levels.len();
        let mut is_used = vec![false; entry.steps()];
        for &(x, y) in points {
            (is_used[x as usize], is_used[width + y as usize]) = (true, true);
        }
        if !is_used.contains(&false) {
            return self.seaweeds_without_gaps(graph);
        }
        let (column_ranks, row_ranks) = (ranks(&is_used[..width]), ranks(&is_used[width..]));
        let contract = |&(x, y): &GridPoint| (column_ranks[x as usize], row_ranks[y as usize]);
        let mut columns: Vec<u32> = points.iter().map(|point| point.0).collect();
        columns.dedup();
        let contracted = self.seaweeds_without_gaps(SliceGraph {
            entry: &entry.contracted(&columns, &row_ranks),
            exit: &exit.contracted(&columns, &row_ranks),
            points: &points.iter().map(contract).collect::<Vec<_>>(),
        });
        restore_empty_tracks(graph, &is_used, contracted)
    }

    fn seaweeds_without_gaps(&mut self, graph: SliceGraph) -> Vec<u32> {
        let SliceGraph { entry, exit, points } = graph;
        let rises = |at: usize| points[at - 1].0 < points[at].0 && points[at - 1].1 < points[at].1;
        let run = middle_run(points.len(), rises);
        if run.len() == points.len() {
            // One chain fills its square, and each seaweed turns once, at its point.
            let len = points.len() as u32;
            return (0..len).rev().chain((len..2 * len).rev()).collect();
        }
        if entry.levels.len().max(entry.height as usize) <= self.leaf_side {
            let cells = entry.levels.iter().zip(&exit.levels).map(|(low, high)| high - low);
            self.effort.work += cells.map(u64::from).sum::<u64>();
            return comb(graph);
        }
        if !is_long(&run, points.len()) {
            // Strands that share their columns may still lie in rows of their own.
            let mut columns = vec![0; entry.height as usize];
            points.iter().for_each(|&(x, y)| columns[y as usize] = x);
            self.effort.work += points.len() as u64;
            let rows = middle_run(columns.len(), |row| columns[row - 1] < columns[row]);
            if is_long(&rows, columns.len()) && rows.len() < columns.len() {
                let row = nearer_end(rows, columns.len()) as u32;
                let level = |(&low, &high): (&u32, &u32)| row.max(low).min(high);
                let levels = entry.levels.iter().zip(&exit.levels).map(level).collect();
                let (early, late): (Vec<_>, Vec<_>) = points.iter().partition(|it| it.1 < row);
                return self.multiply_parts(graph, levels, [&early, &late]);
            }
        }
        let (early, late) = points.split_at(nearer_end(run, points.len()));
        let (x, y) = (late[0].0 as usize, late[0].1);
        let levels = [&exit.levels[..x], &[y], &entry.levels[x + 1..]].concat();
        self.multiply_parts(graph, levels, [early, late])
    }

    /// Solves the parts before and after the cut-path with these `levels` (`lem:decomp`).
    fn multiply_parts(
        &mut self,
        SliceGraph { entry, exit, .. }: SliceGraph,
        levels: Vec<u32>,
        [early, late]: [&[GridPoint]; 2],
    ) -> Vec<u32> {
        let middle = &CutPath { height: entry.height, levels };
        let mut seaweeds = self.seaweeds(SliceGraph { entry, exit: middle, points: early });
        let ends = self.seaweeds(SliceGraph { entry: middle, exit, points: late });
        let mut starts = vec![0; seaweeds.len()];
        seaweeds.iter().zip(0..).for_each(|(&step, start)| starts[step as usize] = start);
        self.multiplier.multiply(&starts, &ends, &mut seaweeds);
        self.effort.products += 1;
        seaweeds
    }
}

/// The rising run that holds the middle of `len` items. `rises(at)` compares with the item before.
fn middle_run(len: usize, rises: impl Fn(usize) -> bool) -> Range<usize> {
    let start = (1..=len / 2).rfind(|&at| !rises(at)).unwrap_or(0);
    start..(len / 2 + 1..len).find(|&at| !rises(at)).unwrap_or(len)
}

fn is_long(run: &Range<usize>, len: usize) -> bool {
    8 * run.len() >= len
}

/// Where to cut `len` items so that their middle `run`, which is not all of them, stays whole. A
/// part above two thirds is mostly that run, which the next cut frees: the depth stays logarithmic.
fn nearer_end(run: Range<usize>, len: usize) -> usize {
    if run.start >= len - run.end { run.start } else { run.end }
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
