//! Resumable work: an `async` block that pauses whenever it has spent its allowance.
//!
//! No runtime and no thread is involved. The compiler turns the block into a state machine, and
//! [`Job::advance`] polls it by hand.

use std::future::{Future, poll_fn};
use std::ops::Range;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};

/// The items that a linear pass handles between two chances to pause.
pub(crate) const STRIDE: usize = if cfg!(test) { 8 } else { 256 };

/// A job's account of work. It is atomic only so that a paused job is `Send`.
#[derive(Default)]
pub(crate) struct Pace {
    spent: AtomicU64,
    pause_at: AtomicU64,
    expected: AtomicU64,
    /// The counted work less the booked work, in wrapping arithmetic.
    correction: AtomicU64,
}

impl Pace {
    /// Books `work` that is about to be done, after a pause if the allowance is used up.
    pub(crate) async fn spend(&self, work: usize) {
        let allowed = || self.spent() < self.pause_at.load(Relaxed);
        poll_fn(|_| if allowed() { Poll::Ready(()) } else { Poll::Pending }).await;
        self.spent.store(self.spent() + work as u64, Relaxed);
    }

    /// Hands `range` to `visit` in short stretches, at one unit of work an index.
    pub(crate) async fn sweep(&self, range: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        for start in range.clone().step_by(STRIDE) {
            let stretch = start..range.end.min(start + STRIDE);
            self.spend(stretch.len()).await;
            visit(stretch);
        }
    }

    /// Announces the work still to come, so that the remaining pieces share it evenly.
    pub(crate) fn expect(&self, remaining: u64) {
        self.expected.store(self.spent() + remaining, Relaxed);
    }

    /// Notes that work booked as `planned` was counted as `actual`. Pieces go by the plan.
    pub(crate) fn recount(&self, planned: usize, actual: u64) {
        self.correction.fetch_add(actual.wrapping_sub(planned as u64), Relaxed);
    }

    fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }
}

/// A computation that runs in pieces.
pub(crate) struct Job<T> {
    future: Pin<Box<dyn Future<Output = T> + Send>>,
    pace: Arc<Pace>,
}

impl<T> Job<T> {
    /// Prepares a job that is thought to take `estimate` units. Nothing runs yet.
    pub(crate) fn new<F>(estimate: u64, body: impl FnOnce(Arc<Pace>) -> F) -> Self
    where
        F: Future<Output = T> + Send + 'static,
    {
        let pace = Arc::new(Pace::default());
        pace.expect(estimate);
        Self { future: Box::pin(body(Arc::clone(&pace))), pace }
    }

    /// Does one of the `pieces` that are left. The last piece always returns the result.
    pub(crate) fn advance(&mut self, pieces: usize) -> Option<T> {
        let spent = self.spent();
        if spent >= self.pace.expected.load(Relaxed) {
            // The estimate was low. Doubling it keeps the excess off the last piece.
            self.pace.expect(spent.max(1));
        }
        let remaining = self.pace.expected.load(Relaxed) - spent;
        let pause_at =
            if pieces > 1 { spent + remaining.div_ceil(pieces as u64) } else { u64::MAX };
        self.pace.pause_at.store(pause_at, Relaxed);
        match self.future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }

    /// Does all the work that is left.
    pub(crate) fn finish(&mut self) -> T {
        self.advance(1).expect("a job pauses only when its allowance runs out")
    }

    /// The work booked so far.
    pub(crate) fn spent(&self) -> u64 {
        self.pace.spent()
    }

    /// The work done so far: that which was booked, as recounted.
    pub(crate) fn counted(&self) -> u64 {
        self.spent().wrapping_add(self.pace.correction.load(Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work of each piece of a sum over `0..len`.
    fn pieces_of(len: usize, estimate: u64, announce: bool, pieces: usize) -> Vec<u64> {
        let mut job = Job::new(estimate, |pace| async move {
            if announce {
                pace.expect(len as u64);
            }
            let mut sum = 0;
            pace.sweep(0..len, |stretch| sum += stretch.sum::<usize>()).await;
            sum
        });
        let mut work = Vec::new();
        for left in (1..=pieces).rev() {
            let before = job.spent();
            let result = job.advance(left);
            work.push(job.spent() - before);
            if let Some(sum) = result {
                assert_eq!(sum, len * (len - 1) / 2);
                return work;
            }
        }
        panic!("the last piece did not finish the job");
    }

    #[test]
    fn a_true_estimate_gives_even_pieces() {
        assert_eq!(pieces_of(8000, 8000, false, 10), [800; 10]);
    }

    #[test]
    fn an_announcement_mends_a_low_estimate() {
        let work = pieces_of(8000, 80, true, 10);
        assert!(work.iter().all(|&piece| piece <= 900), "{work:?}");
    }

    #[test]
    fn the_last_piece_finishes_whatever_the_estimate() {
        assert_eq!(pieces_of(8000, 0, false, 10).iter().sum::<u64>(), 8000);
    }
}
