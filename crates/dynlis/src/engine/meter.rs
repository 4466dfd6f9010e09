//! Work that may pause, so that no one question pays for all of it.

use std::ops::Range;

/// The items of a long loop between two looks at the meter.
const STRIDE: usize = if cfg!(test) { 4 } else { 256 };

/// How far a structure has come with a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// This is the length.
    Done(usize),
    /// Its allowance is spent. It is whole, and the next question goes on.
    Paused,
    /// It no longer follows the plane, and must be built anew.
    Outdated,
}

/// Counts work against an allowance. A step starts only while some of that is left.
pub(crate) struct Meter {
    spent: u64,
    allowance: u64,
}

impl Meter {
    pub(super) fn new(allowance: u64) -> Self {
        Self { spent: 0, allowance }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn is_spent(&self) -> bool {
        self.spent >= self.allowance
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    /// Hands `done..len` to `visit` in strides, at `each` work an index, and moves `done` on.
    /// Returns whether the allowance lasted to the end.
    pub(super) fn sweep(
        &mut self,
        done: &mut usize,
        len: usize,
        each: u64,
        mut visit: impl FnMut(Range<usize>),
    ) -> bool {
        while *done < len && !self.is_spent() {
            let stride = *done..len.min(*done + STRIDE);
            self.spend(each * stride.len() as u64);
            *done = stride.end;
            visit(stride);
        }
        *done == len
    }
}
