//! The best chain that ends with each item.

use std::ops::{Add, Range};

use super::divide::{Gather, cross};
use super::gains::Gains;
use super::relation::{Reach, Relation, Visit};
use crate::slice::staircase::{NO_ITEM, Scored, Staircase, announce};

/// Up to this many items, trying every pair is faster than dividing them.
const FEW_ITEMS: usize = if cfg!(test) { 2 } else { 8 };

/// Among equally good chains, each item continues the one that ends latest.
pub(super) struct Links {
    /// The item before each, or [`NO_ITEM`].
    pub(super) before: Vec<u32>,
    /// The last item of the best chain of all, or [`NO_ITEM`].
    pub(super) last: u32,
}

trait Weight: Copy + Default + PartialOrd + Add<Output = Self> {}
impl Weight for i64 {}
impl Weight for i128 {}
impl Weight for Nothing {}

/// The weight of an item where there are none, which halves the size of a score.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Nothing;

impl Add for Nothing {
    type Output = Self;

    fn add(self, _: Self) -> Self {
        self
    }
}

impl Links {
    pub(super) fn new(relation: &Relation, gains: &Gains) -> Self {
        match gains {
            Gains::Zero => Self::with_gains::<Nothing>(relation, &[]),
            Gains::Narrow(gains) => Self::with_gains(relation, gains),
            Gains::Wide(gains) => Self::with_gains(relation, gains),
        }
    }

    /// An item beyond the end of `gains` gains nothing.
    fn with_gains<W: Weight>(relation: &Relation, gains: &[W]) -> Self {
        let mut record =
            Record { gains, before: vec![NO_ITEM; relation.len], best: Scored::default() };
        match relation.planar() {
            Some(reach) if reach.is_two_sided() => sweep_blocks(relation, reach, &mut record),
            Some(reach) => sweep(relation, reach, &mut record),
            None => {
                let mut scores = Scores(vec![Scored::default(); relation.len]);
                let reaches = |clause| relation.lead.iter().chain(clause).collect();
                let clauses: Vec<Vec<&Reach>> = relation.clauses.iter().map(reaches).collect();
                let mut items: Vec<u32> = (0..relation.len as u32).collect();
                scores.settle(relation, &clauses, 0, &mut items, &mut record);
            }
        }
        Self { last: record.best.last(), before: record.before }
    }

    /// The sum of the gains and the length of the best chain that ends with each item.
    pub(super) fn totals(&self, gain: impl Fn(usize) -> i128) -> (Vec<i128>, Vec<u32>) {
        let len = self.before.len();
        let (mut sums, mut lens) = (Vec::with_capacity(len), Vec::with_capacity(len));
        for (item, &before) in self.before.iter().enumerate() {
            sums.push(sums.get(before as usize).unwrap_or(&0) + gain(item));
            lens.push(lens.get(before as usize).unwrap_or(&0) + 1);
        }
        (sums, lens)
    }
}

/// The links so far.
struct Record<'a, W> {
    gains: &'a [W],
    before: Vec<u32>,
    best: Scored<W>,
}

impl<W: Weight> Record<'_, W> {
    /// Puts `item` at the end of `chain`.
    #[inline]
    fn extend(&mut self, chain: Scored<W>, item: usize) -> Scored<W> {
        self.before[item] = chain.last();
        let chain = chain.extended(item, self.gains.get(item).copied().unwrap_or_default());
        self.best = better(self.best, chain);
        chain
    }
}

#[inline(always)]
fn better<W: Weight>(a: Scored<W>, b: Scored<W>) -> Scored<W> {
    if b > a { b } else { a }
}

/// One sweep along the lead, for windows that start at 0.
fn sweep<W: Weight>(relation: &Relation, reach: &Reach, record: &mut Record<W>) {
    let (len, empty) = (relation.len, Scored::default());
    let (mut scores, mut stairs) = (vec![empty; len], Staircase::<true>::new(len));
    relation.walk(|visit| match visit {
        Visit::Nears(item) => announce(&scores, reach.slots[item]),
        Visit::Arrives(item) => {
            let slot = stairs.best(0..reach.highs[item] as usize);
            let best = slot.map_or(empty, |slot| better(empty, scores[slot]));
            scores[reach.slots[item] as usize] = record.extend(best, item);
        }
        Visit::Opens(item) => stairs.add(&scores, reach.slots[item] as usize, 0..len),
    });
}

/// The same for windows with two ends. Each is the end of one block and the start of the next, so
/// two staircases answer for it.
fn sweep_blocks<W: Weight>(relation: &Relation, reach: &Reach, record: &mut Record<W>) {
    let (len, empty, blocks) = (relation.len, Scored::default(), SlotRuns::new(reach));
    let mut scores = vec![empty; len];
    let (mut rising, mut falling) = (Staircase::<true>::new(len), Staircase::<false>::new(len));
    relation.walk(|visit| match visit {
        Visit::Nears(item) => announce(&scores, reach.slots[item]),
        Visit::Arrives(item) => {
            let mut best = empty;
            for Range { mut start, end } in reach.window(item) {
                while start < end {
                    let block = blocks.around(start);
                    let slot = match block.end <= end && block.start < start {
                        true => falling.best(start..block.end),
                        false => rising.best(start..block.end.min(end)),
                    };
                    (best, start) = (better(best, slot.map_or(empty, |at| scores[at])), block.end);
                }
            }
            scores[reach.slots[item] as usize] = record.extend(best, item);
        }
        Visit::Opens(item) => {
            let slot = reach.slots[item] as usize;
            let block = blocks.around(slot);
            rising.add(&scores, slot, block.clone());
            falling.add(&scores, slot, block);
        }
    });
}

/// Runs of slots, such that every window touches the edge of one and holds few edges.
struct SlotRuns {
    edges: Vec<u32>,
    /// For each 32 slots, the number of edges before them and a bit for each that is an edge.
    marks: Vec<(u32, u32)>,
}

impl SlotRuns {
    fn new(reach: &Reach) -> Self {
        let len = reach.slots.len();
        let mut nearest_ends = vec![len as u32; len];
        for [window, _] in (0..len).map(|item| reach.window(item)) {
            if !window.is_empty() {
                nearest_ends[window.start] = nearest_ends[window.start].min(window.end as u32);
            }
        }
        let (mut edges, mut marks, mut due) = (Vec::new(), vec![(0, 0); len.div_ceil(32)], 0);
        for (slot, &end) in nearest_ends.iter().enumerate() {
            let mark = &mut marks[slot / 32];
            if slot % 32 == 0 {
                mark.0 = edges.len() as u32;
            }
            due = due.min(end as usize);
            if due == slot {
                edges.push(slot as u32);
                mark.1 |= 1 << (slot % 32);
                due = len;
            }
        }
        edges.push(len as u32);
        Self { edges, marks }
    }

    #[inline]
    fn around(&self, slot: usize) -> Range<usize> {
        let (before, bits) = self.marks[slot / 32];
        let next = (before + (bits << (31 - slot % 32)).count_ones()) as usize;
        self.edges[next - 1] as usize..self.edges[next] as usize
    }
}

/// For each settled item its best chain, and for each other the best one found for it to continue.
struct Scores<W>(Vec<Scored<W>>);

impl<W: Weight> Scores<W> {
    /// Settles the `items` from `first` on, in any order, which have seen all earlier ones.
    fn settle(
        &mut self,
        relation: &Relation,
        clauses: &[Vec<&Reach>],
        first: usize,
        items: &mut [u32],
        record: &mut Record<W>,
    ) {
        if items.len() <= FEW_ITEMS {
            for item in first..first + items.len() {
                let sources = (first..item).filter(|&source| relation.allows(source, item));
                let best = sources.map(|source| self.0[source]).fold(self.0[item], better);
                self.0[item] = record.extend(best, item);
            }
            return;
        }
        let (earlier, later) = items.split_at_mut(items.len() / 2);
        self.settle(relation, clauses, first, earlier, record);
        let middle = first + earlier.len();
        for clause in clauses {
            // Items in order read memory in order.
            earlier
                .iter_mut()
                .chain(&mut *later)
                .zip(first as u32..)
                .for_each(|(at, item)| *at = item);
            cross(earlier, later, clause, self);
        }
        self.settle(relation, clauses, middle, later, record);
    }

    fn best_of(&self, sources: &[u32]) -> Scored<W> {
        sources.iter().map(|&source| self.0[source as usize]).fold(Scored::default(), better)
    }
}

impl<W: Weight> Gather for Scores<W> {
    fn join(&mut self, sources: &[u32], targets: &[u32]) {
        let best = self.best_of(sources);
        targets.iter().for_each(|&at| self.0[at as usize] = better(self.0[at as usize], best));
    }

    /// A target is done if it has, or can have, a chain as good as the best of the sources.
    fn shortcut(&mut self, sources: &[u32], reaches: &[&Reach]) -> impl FnMut(usize) -> bool {
        let best = self.best_of(sources);
        move |target| {
            if self.0[target] >= best {
                return true;
            }
            let follows = reaches.iter().all(|reach| reach.holds(best.last() as usize, target));
            if follows {
                self.0[target] = best;
            }
            follows
        }
    }
}
