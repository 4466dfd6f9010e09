//! The balanced tree of (max,+) products over baskets or pages, and the search for a proof in it.

use std::ops::Range;

use super::matrix::{self, Matrix, Score, Through};

/// A real chain of `length` points runs from waypoint `entry` to waypoint `exit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub(crate) entry: usize,
    pub(crate) exit: usize,
    pub(crate) length: usize,
}

/// What the next refresh owes a node. No node is in a better state than its children.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Fresh,
    /// Something below has changed, which may or may not reach this node.
    Doubtful,
    /// A leaf has changed; a product must be redone.
    Outdated,
    /// As `Outdated`, and the shape may differ too.
    #[default]
    Reshaped,
}

#[derive(Default)]
pub(crate) struct Node {
    /// Upper bounds on the chains between the waypoints of the cuts on either side.
    pub(crate) matrix: Matrix,
    /// The claim of a product is the sum of its children's.
    pub(crate) claim: Option<Claim>,
    /// The length that the upper bound's path gained here, when a proof last came by.
    pub(crate) gain: usize,
    /// The waypoint at which the last proof passed from the left child to the right.
    crossing: usize,
    state: State,
}

/// Nodes lie in order: basket b at 2b, and between two baskets the product that joins them.
#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    pub(crate) products: u64,
    pub(crate) work: u64,
}

fn halves(baskets: &Range<usize>) -> [Range<usize>; 2] {
    let middle = (baskets.start + baskets.end) / 2;
    [baskets.start..middle, middle..baskets.end]
}

fn index(baskets: &Range<usize>) -> usize {
    if baskets.len() == 1 { 2 * baskets.start } else { 2 * halves(baskets)[1].start - 1 }
}

impl Tree {
    fn all(&self) -> Range<usize> {
        0..self.nodes.len().div_ceil(2)
    }

    /// The score of the upper bound, from the first entry to the last exit, after a refresh.
    pub(crate) fn upper(&self) -> Score {
        let root = &self.nodes[index(&self.all())].matrix;
        root.row(0)[root.columns() - 1]
    }

    pub(crate) fn leaf(&mut self, basket: usize) -> &mut Node {
        &mut self.nodes[2 * basket]
    }

    /// Replaces the leaves of `baskets` by `count` empty ones. Every product is then redone, which
    /// is cheap beside the edits that must pass before baskets split or merge again.
    pub(crate) fn splice(&mut self, baskets: Range<usize>, count: usize) {
        let old = 2 * baskets.start..(2 * baskets.end).saturating_sub(1);
        self.nodes.splice(old, std::iter::repeat_with(Node::default).take(2 * count - 1));
        for node in self.nodes.iter_mut().skip(1).step_by(2) {
            (node.state, node.claim) = (State::Reshaped, None);
        }
    }

    /// Visits the nodes from the root down to the leaf of `basket`.
    fn descend(&mut self, basket: usize, mut visit: impl FnMut(&mut Node)) {
        let mut baskets = self.all();
        loop {
            visit(&mut self.nodes[index(&baskets)]);
            if baskets.len() == 1 {
                return;
            }
            let [left, right] = halves(&baskets);
            baskets = if basket < left.end { left } else { right };
        }
    }

    /// Notes that the matrix of `basket` has new entries.
    pub(crate) fn mark_changed(&mut self, basket: usize) {
        self.descend(basket, |node| node.state = node.state.max(State::Doubtful));
        self.leaf(basket).state = self.leaf(basket).state.max(State::Outdated);
    }

    /// Notes that a cut of `basket` has new waypoints.
    pub(crate) fn mark_reshaped(&mut self, basket: usize) {
        self.descend(basket, |node| (node.state, node.claim) = (State::Reshaped, None));
    }

    /// Notes that the claimed chain of `basket` may have lost a point.
    pub(crate) fn weaken_claim(&mut self, basket: usize) {
        let claim = self.leaf(basket).claim;
        self.descend(basket, |node| node.claim = None);
        self.leaf(basket).claim =
            claim.map(|it| Claim { length: it.length.saturating_sub(1), ..it });
    }

    /// Raises the matrix of `basket`, and those above it, by the paths through a new point.
    pub(crate) fn raise(&mut self, basket: usize, through: &mut Through) {
        self.raise_below(self.all(), basket, through);
        self.work += std::mem::take(&mut through.work);
    }

    /// Returns whether the parent has to be raised too.
    fn raise_below(&mut self, baskets: Range<usize>, basket: usize, through: &mut Through) -> bool {
        let here = index(&baskets);
        if baskets.len() > 1 {
            let [left, right] = halves(&baskets);
            let goes_left = basket < left.end;
            let (near, far) = if goes_left { (left, right) } else { (right, left) };
            if !self.raise_below(near, basket, through) {
                return false;
            }
            if self.nodes[here].state != State::Fresh {
                self.nodes[here].state = self.nodes[here].state.max(State::Outdated);
                return false;
            }
            let far = &self.nodes[index(&far)].matrix;
            if goes_left {
                matrix::extend_onward(through, far);
            } else {
                matrix::extend_into(through, far);
            }
        }
        matrix::raise(&mut self.nodes[here].matrix, through)
    }

    /// Redoes the products above the leaves that changed, up to where they stop changing. It starts
    /// none once it has done `allowance` work, and returns whether all are done.
    pub(crate) fn refresh(&mut self, allowance: u64) -> bool {
        self.refresh_below(self.all(), self.work.saturating_add(allowance));
        self.nodes[index(&self.all())].state == State::Fresh
    }

    /// Returns whether the node has changed, or is left to a later refresh.
    fn refresh_below(&mut self, baskets: Range<usize>, limit: u64) -> bool {
        let here = index(&baskets);
        let state = std::mem::replace(&mut self.nodes[here].state, State::Fresh);
        if state == State::Fresh || baskets.len() == 1 {
            return state != State::Fresh;
        }
        let [left, right] = halves(&baskets);
        let family = [index(&left), index(&right), here];
        if self.work < limit
            && !(self.refresh_below(left, limit) | self.refresh_below(right, limit))
            && state == State::Doubtful
        {
            return false;
        }
        if self.work >= limit {
            self.nodes[here].state = state.max(State::Outdated);
            return true;
        }
        let [left, right, node] = self.nodes.get_disjoint_mut(family).expect("nodes are distinct");
        if state == State::Reshaped {
            node.matrix.reshape_for(&left.matrix, &right.matrix);
        }
        let (changed, work) = matrix::multiply(&left.matrix, &right.matrix, &mut node.matrix);
        self.products += 1;
        self.work += work;
        changed || state == State::Reshaped
    }

    /// Follows the best path of the upper bound, and asks `attains` of each basket on it whether a
    /// real chain does as well. Parts of the path that are already claimed are skipped.
    /// Returns whether the whole path is real: then the bounds have met.
    pub(crate) fn prove(&mut self, attains: &mut impl FnMut(usize, Claim, Score) -> bool) -> bool {
        let last_exit = self.nodes[index(&self.all())].matrix.columns() - 1;
        self.prove_below(self.all(), 0, last_exit, attains)
    }

    fn prove_below(
        &mut self,
        baskets: Range<usize>,
        entry: usize,
        exit: usize,
        attains: &mut impl FnMut(usize, Claim, Score) -> bool,
    ) -> bool {
        let here = index(&baskets);
        let score = self.nodes[here].matrix.row(entry)[exit];
        let wanted = Claim { entry, exit, length: matrix::length(score) };
        self.nodes[here].gain = wanted.length;
        let covers = |it: Claim| (it.entry, it.exit) == (entry, exit) && it.length >= wanted.length;
        if self.nodes[here].claim.is_some_and(covers) {
            return true;
        }
        let is_real = if baskets.len() == 1 {
            attains(baskets.start, wanted, score)
        } else {
            let [left, right] = halves(&baskets);
            let crossing = self.crossing(here, [index(&left), index(&right)], wanted, score);
            self.nodes[here].crossing = crossing;
            self.prove_below(left, entry, crossing, attains)
                & self.prove_below(right, crossing, exit, attains)
        };
        self.nodes[here].claim = is_real.then_some(wanted);
        is_real
    }

    /// A waypoint between two children on a best path; the last proof's, if that still is one.
    fn crossing(&mut self, here: usize, children: [usize; 2], path: Claim, score: Score) -> usize {
        let [left, right] = children.map(|child| &self.nodes[child].matrix);
        let sum = |&middle: &usize| left.row(path.entry)[middle] + right.row(middle)[path.exit];
        let (last, span) = (self.nodes[here].crossing, left.span(path.entry));
        self.work += 10;
        if span.contains(&last) && sum(&last) == score {
            return last;
        }
        self.work += 2 * span.len() as u64;
        span.max_by_key(sum).expect("a path crosses every cut")
    }
}
