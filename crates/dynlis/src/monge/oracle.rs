//! The LIS between two non-increasing subsequences, as an implicit matrix (`thm:oracle`).

use std::cell::Cell;
use std::fmt;

use super::cut_path::{CutPath, GridPoint};
use super::slice_graph::SliceGraph;
use super::solver::{Distances, Effort, LEAF_SIDE};
use crate::error::{check_len, or_panic};
use crate::order::Order;
use crate::work::search_work;

/// What an entry loses for each row or column by which its target falls short of its source.
const PENALTY: i64 = 2 - LisOracle::UNREACHABLE;

/// The length of the longest chain from each of some sources to each of some targets.
///
/// A point is (position, value), and a chain rises strictly in both. The lengths form an
/// anti-Monge matrix, `M[i][j] + M[i+1][j+1] >= M[i][j+1] + M[i+1][j]`, held in O(n) words.
///
/// # Examples
///
/// ```
/// use dynlis::monge::LisOracle;
///
/// let points = [(0, 4), (1, 1), (2, 2), (3, 5), (4, 7), (5, 3)];
/// let oracle = LisOracle::new(&points, &points[..2], &points[4..]);
/// assert_eq!(oracle.entry(1, 0), 4); // the values 1, 2, 5, 7
/// assert!(oracle.entry(0, 1) <= LisOracle::UNREACHABLE);
/// ```
#[derive(Clone)]
pub struct LisOracle {
    sources: Vec<Terminal>,
    targets: Vec<Terminal>,
    distances: Distances,
    effort: Effort,
}

/// The vertex of a cut-path that stands for a source or a target.
#[derive(Clone, Copy)]
struct Terminal {
    vertex: GridPoint,
    diagonal: u32,
    /// Whether the path had to leave the real vertex, which no chain then reaches (`cor:M`).
    is_moved: bool,
}

impl Terminal {
    fn all_on(path: &CutPath, vertices: &[GridPoint]) -> Vec<Self> {
        let terminal = |&wanted: &GridPoint| {
            let diagonal = path.diagonal(wanted);
            let vertex = path.vertex(diagonal);
            Self { vertex, diagonal, is_moved: vertex != wanted }
        };
        vertices.iter().map(terminal).collect()
    }
}

impl LisOracle {
    /// An entry is at most this if no chain leads from its source to its target.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::monge::LisOracle;
    ///
    /// assert!(LisOracle::new(&[], &[(1, 1)], &[(2, 1)]).entry(0, 0) <= LisOracle::UNREACHABLE);
    /// ```
    pub const UNREACHABLE: i64 = -(1 << 31);

    /// Builds the oracle in O(n log² n) time, for n points, sources and targets in all.
    ///
    /// The points come in any order and may share coordinates. Sources and targets may be among
    /// them or not; that changes nothing.
    ///
    /// # Panics
    ///
    /// If a position falls or a value rises along `sources` or along `targets`, or if n exceeds
    /// [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// # Examples
    ///
    /// ```
    /// let oracle = dynlis::monge::LisOracle::new(&[(5, 5), (5, 6)], &[(0, 0)], &[(9, 9)]);
    /// assert_eq!(oracle.entry(0, 0), 3);
    /// ```
    #[track_caller]
    pub fn new(points: &[(u32, u32)], sources: &[(u32, u32)], targets: &[(u32, u32)]) -> Self {
        Self::with_leaves(points, sources, targets, LEAF_SIDE)
    }

    #[track_caller]
    pub(super) fn with_leaves(
        points: &[GridPoint],
        sources: &[GridPoint],
        targets: &[GridPoint],
        leaf_side: usize,
    ) -> Self {
        let falls = |a: &GridPoint, b: &GridPoint| a.0 <= b.0 && a.1 >= b.1;
        assert!(sources.is_sorted_by(falls), "the sources are not a non-increasing subsequence");
        assert!(targets.is_sorted_by(falls), "the targets are not a non-increasing subsequence");
        let mut points = [points, sources, targets].concat();
        or_panic(check_len(points.len()));
        let width = compress(&mut points, |point| &mut point.0);
        let height = compress(&mut points, |point| &mut point.1);
        let targets = points.split_off(points.len() - targets.len());
        let sources = points.split_off(points.len() - sources.len());
        points.sort_unstable();
        points.dedup();
        Self::on_grid((width, height), points, [sources, targets], leaf_side)
    }

    /// The oracle of cells of a grid of this width and height. The `points` are sorted and distinct.
    pub(crate) fn on_grid(
        (width, height): GridPoint,
        mut points: Vec<GridPoint>,
        [mut sources, targets]: [Vec<GridPoint>; 2],
        leaf_side: usize,
    ) -> Self {
        // A chain goes on from the far corner of its source's cell.
        sources.iter_mut().for_each(|source| *source = (source.0 + 1, source.1 + 1));

        // The thinnest slice that holds every cell between a source and a target.
        let entry = &CutPath::highest_through(&sources, width, height);
        let mut exit = CutPath::lowest_through(&targets, width, height);
        exit.levels.iter_mut().zip(&entry.levels).for_each(|(high, &low)| *high = low.max(*high));
        points.retain(|&(x, y)| (entry.levels[x as usize]..exit.levels[x as usize]).contains(&y));

        let terminals = search_work(sources.len() + targets.len(), width as usize);
        let mut effort = Effort { work: u64::from(width) + terminals, products: 0 };
        let graph = SliceGraph { entry, exit: &exit, points: &points };
        Self {
            sources: Terminal::all_on(entry, &sources),
            targets: Terminal::all_on(&exit, &targets),
            distances: Distances::new(graph, leaf_side, &mut effort),
            effort,
        }
    }

    /// The length of the longest chain from `sources[source]` to `targets[target]`, counting
    /// both, or at most [`UNREACHABLE`](Self::UNREACHABLE) if there is none. O(log n).
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::monge::LisOracle::new(&[], &[(0, 0)], &[(1, 1)]).entry(0, 0), 2);
    /// ```
    #[track_caller]
    pub fn entry(&self, source: usize, target: usize) -> i64 {
        let (from, to) = (self.sources[source], self.targets[target]);
        let across = i64::from(to.vertex.0) - i64::from(from.vertex.0);
        let up = i64::from(to.vertex.1) - i64::from(from.vertex.1);
        // Each point on the way saves two unit edges (`lem:dist`); the penalties are `lem:L`.
        let saved = across.abs() + up.abs() - self.distances.between(from.diagonal, to.diagonal);
        let moved = i64::from(from.is_moved) + i64::from(to.is_moved);
        2 + saved / 2 + PENALTY * (across.min(0) + up.min(0) - 2 * moved)
    }

    /// The (max,+) product: for each target `j`, the greatest `weights[i] + entry(i, j)`.
    ///
    /// Reads O(sources + targets) entries, by SMAWK (`lem:smawk`). If the weights lie in
    /// `0..2^31`, a result is negative exactly when no source reaches its target. Results
    /// saturate, and are `i64::MIN` if there are no sources.
    ///
    /// # Panics
    ///
    /// Unless there is one weight for each source.
    ///
    /// # Examples
    ///
    /// ```
    /// let points = [(0, 4), (1, 1), (2, 2), (3, 5), (4, 7), (5, 3)];
    /// let oracle = dynlis::monge::LisOracle::new(&points, &points[..2], &points[4..]);
    /// assert_eq!(oracle.max_plus(&[10, 0]), [13, 3]);
    /// ```
    #[track_caller]
    pub fn max_plus(&self, weights: &[i64]) -> Vec<i64> {
        self.max_plus_counted(weights, &mut 0)
    }

    /// Like [`Self::max_plus`], and adds to `work`.
    #[track_caller]
    pub(crate) fn max_plus_counted(&self, weights: &[i64], work: &mut u64) -> Vec<i64> {
        assert_eq!(weights.len(), self.sources.len(), "each source needs one weight");
        if weights.is_empty() {
            return vec![i64::MIN; self.targets.len()];
        }
        let matrix = Negated { oracle: self, weights, reads: Cell::new(0) };
        let best = smawk::column_minima(&matrix).into_iter().enumerate();
        *work += (matrix.reads.get() + self.targets.len() as u64) * self.distances.read_work();
        best.map(|(j, i)| weights[i].saturating_add(self.entry(i, j))).collect()
    }

    /// What [`Self::on_grid`] did.
    pub(crate) fn effort(&self) -> Effort {
        self.effort
    }
}

impl fmt::Debug for LisOracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("LisOracle"))
            .field("sources", &self.sources.len())
            .field("targets", &self.targets.len())
            .finish_non_exhaustive()
    }
}

/// The Monge matrix whose column minima give a (max,+) product.
struct Negated<'a> {
    oracle: &'a LisOracle,
    weights: &'a [i64],
    reads: Cell<u64>,
}

impl smawk::Matrix<i128> for Negated<'_> {
    fn nrows(&self) -> usize {
        self.weights.len()
    }

    fn ncols(&self) -> usize {
        self.oracle.targets.len()
    }

    fn index(&self, source: usize, target: usize) -> i128 {
        self.reads.set(self.reads.get() + 1);
        -(i128::from(self.weights[source]) + i128::from(self.oracle.entry(source, target)))
    }
}

/// Replaces one coordinate of each point by its rank among the distinct ones, and counts those.
fn compress(points: &mut [GridPoint], coordinate: impl Fn(&mut GridPoint) -> &mut u32) -> u32 {
    let values: Vec<u32> = points.iter_mut().map(|point| *coordinate(point)).collect();
    let (mut distinct, mut previous) = (0, None);
    for at in Order::NonDecreasing.positions_by_rank(&values) {
        let value = Some(values[at as usize]);
        distinct += u32::from(value != previous);
        previous = value;
        *coordinate(&mut points[at as usize]) = distinct - 1;
    }
    distinct
}
