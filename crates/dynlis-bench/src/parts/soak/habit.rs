//! The habits of a soak: where edits fall, and of what kinds they are.

use std::ops::Range;

use dynlis::Edit;
use fastrand::Rng;

use crate::baseline::inverse;
use crate::family::{Family, MISSING};

/// How far from the end the edits of [`Habit::Late`] reach.
const NEAR_END: usize = 12;
/// The longest block of most edits.
const SHORT_BLOCK: usize = 6;
/// Of the edits of [`Habit::Blocks`], one for each so many items takes a block of any length.
const ITEMS_FOR_A_LONG_BLOCK: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Habit {
    Append,
    /// Pushes and pops.
    Stack,
    /// Edits of every kind, near the end.
    Late,
    /// Appends, each followed by a removal at the front.
    Window,
    /// Inserts, removals and substitutions, anywhere.
    Scattered,
    /// The same around one position.
    OneSpot,
    /// Swaps, and moves and reversals of short blocks, most of which are taken back.
    Search,
    /// Moves, reversals, inserts and removals of blocks.
    Blocks,
    /// Reads a witness, removes some of its items, and inserts as many elsewhere.
    Adversary,
}

impl Habit {
    pub const NEAR_END: &[Self] = &[Self::Append, Self::Stack, Self::Late];
    /// Scattered edits come thrice, since they take longest to age an engine.
    pub const ALL: &[Self] = &[
        Self::Append,
        Self::Stack,
        Self::Late,
        Self::Window,
        Self::Scattered,
        Self::Scattered,
        Self::Scattered,
        Self::OneSpot,
        Self::Search,
        Self::Blocks,
        Self::Adversary,
    ];
}

/// Draws the items and edits of a sequence whose length stays near `n`.
pub struct Source<T> {
    pub rng: Rng,
    pub family: Family,
    pub n: usize,
    /// The low bits that values lose, so that they tie.
    pub coarseness: u32,
    /// Turns the family upside down.
    pub is_mirrored: bool,
    pub item: fn(i64) -> T,
}

impl<T: Copy> Source<T> {
    /// `count` items that resemble those from position `at` on. Past `n`, the family starts over.
    pub fn items(&mut self, at: usize, count: usize) -> Vec<T> {
        (at..at + count).map(|at| self.item(at)).collect()
    }

    fn item(&mut self, at: usize) -> T {
        let x = ((at % self.n) as f64 + self.rng.f64()) / self.n as f64;
        (self.item)(match self.family.value(x, &mut self.rng) {
            MISSING => MISSING,
            value if self.is_mirrored => -(value >> self.coarseness),
            value => value >> self.coarseness,
        })
    }

    /// Adds the next few edits of `habit` to `edits`. Only the adversary needs the `witness`.
    pub fn draw(&mut self, habit: Habit, len: usize, witness: &[usize], edits: &mut Vec<Edit<T>>) {
        let n = self.n;
        if len > 2 * n {
            return edits.push(Edit::RemoveRange(self.rng.usize(n / 2..=n)..len));
        } else if len < n / 8 {
            return edits.push(Edit::InsertMany(len, self.items(len, n / 2)));
        }
        match habit {
            Habit::Stack if len > 0 && self.rng.bool() => edits.push(Edit::Remove(len - 1)),
            Habit::Append | Habit::Stack => edits.push(Edit::Push(self.item(len))),
            Habit::Late => edits.push(self.any(len.saturating_sub(NEAR_END)..len)),
            Habit::Window => {
                let like = self.rng.usize(..n);
                edits.extend([Edit::Push(self.item(like)), Edit::Remove(0)]);
            }
            Habit::Scattered => edits.push(self.single(0..len)),
            Habit::OneSpot => edits.push(self.single(len / 3..len.min(len / 3 + 3))),
            Habit::Search => {
                let edit = self.shuffle(0..len, SHORT_BLOCK);
                let back = (self.rng.u8(..4) > 0).then(|| inverse(&edit));
                edits.extend([edit].into_iter().chain(back));
            }
            Habit::Blocks => {
                let is_long = self.rng.usize(..=len / ITEMS_FOR_A_LONG_BLOCK) == 0;
                edits.push(self.block_edit(0..len, if is_long { len } else { SHORT_BLOCK }));
            }
            Habit::Adversary => self.attack(len, witness, edits),
        }
    }

    /// An edit of any kind within `span`.
    pub fn any(&mut self, span: Range<usize>) -> Edit<T> {
        if self.rng.u8(..3) > 0 { self.single(span) } else { self.block_edit(span, SHORT_BLOCK) }
    }

    fn single(&mut self, span: Range<usize>) -> Edit<T> {
        let kind = if span.is_empty() { 0 } else { self.rng.u8(..3) };
        let at = self.rng.usize(span.start..span.end + usize::from(kind == 0));
        // Now and then a value is far from home.
        let like = if self.rng.u8(..32) == 0 { self.rng.usize(..self.n) } else { at };
        match kind {
            0 => Edit::Insert(at, self.item(like)),
            1 => Edit::Remove(at),
            _ => Edit::Set(at, self.item(like)),
        }
    }

    /// Up to `longest` positions of `span`, or none.
    pub fn block(&mut self, span: Range<usize>, longest: usize) -> Range<usize> {
        let size = self.rng.usize(..=longest.min(span.len()));
        let start = self.rng.usize(span.start..=span.end - size);
        start..start + size
    }

    fn shuffle(&mut self, span: Range<usize>, longest: usize) -> Edit<T> {
        let block = self.block(span.clone(), longest);
        match self.rng.u8(..3) {
            0 if !span.is_empty() => Edit::Swap(self.rng.usize(span.clone()), self.rng.usize(span)),
            1 => Edit::Reverse(block),
            _ => Edit::Move(block.clone(), self.rng.usize(span.start..=span.end - block.len())),
        }
    }

    fn block_edit(&mut self, span: Range<usize>, longest: usize) -> Edit<T> {
        let block = self.block(span.clone(), longest);
        match self.rng.u8(..5) {
            0 => Edit::InsertMany(block.start, self.items(block.start, block.len())),
            1 => Edit::RemoveRange(block),
            _ => self.shuffle(span, longest),
        }
    }

    fn attack(&mut self, len: usize, witness: &[usize], edits: &mut Vec<Edit<T>>) {
        // A witness of a long sequence costs a pass to check, so it loses more items.
        let count = self.rng.usize(1..=3 + len / 200);
        let mut doomed: Vec<usize> =
            (0..count).filter_map(|_| self.rng.choice(witness).copied()).collect();
        doomed.sort_unstable();
        doomed.dedup();
        edits.extend(doomed.iter().rev().map(|&at| Edit::Remove(at)));
        for len in (len - doomed.len()..).take(count) {
            let at = self.rng.usize(..=len);
            edits.push(Edit::Insert(at, self.item(at)));
        }
    }
}
