//! Ways to time a job, in seconds.

use std::hint::black_box;
use std::time::Instant;

/// The result of `job`, and its time.
pub fn timed<R>(job: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    let result = black_box(job());
    (result, start.elapsed().as_secs_f64())
}

/// The last result of `job`, and the least time of so many `runs`.
pub fn best_of<R>(runs: usize, mut job: impl FnMut() -> R) -> (R, f64) {
    let best = (1..runs).map(|_| timed(&mut job).1).fold(f64::INFINITY, f64::min);
    let (result, last) = timed(job);
    (result, best.min(last))
}

/// The least time of `job`, over at least three runs that take at least 20 ms together.
pub fn best_seconds<R>(mut job: impl FnMut() -> R) -> f64 {
    let begun = Instant::now();
    let mut best = best_of(3, &mut job).1;
    while begun.elapsed().as_millis() < 20 {
        best = best.min(timed(&mut job).1);
    }
    best
}

/// The least time of each of two jobs that take turns, and must give the same result.
pub fn race<R: PartialEq>(mut rival: impl FnMut() -> R, mut ours: impl FnMut() -> R) -> (f64, f64) {
    (0..3).fold((f64::INFINITY, f64::INFINITY), |best, _| {
        let (rival, ours) = (timed(&mut rival), timed(&mut ours));
        assert!(rival.0 == ours.0, "the answers differ");
        (best.0.min(rival.1), best.1.min(ours.1))
    })
}
