//! Times a stream of edits on a `DynamicLis`, and checks its answers.

use std::time::Instant;

use dynlis::{Builder, Engine, Stats};

use crate::baseline;
use crate::stream::{Item, Stream};

/// How often the answer is checked against the baseline during a stream.
const CHECKS: usize = 4;
/// Within this many edits, a new sequence has changed its form and built its engine.
pub const FIRST_EDITS: usize = 100;
/// A shorter stream keeps its first edits in its mean.
const LONG_STREAM: usize = 1000;

/// How a stream is timed.
#[derive(Clone, Copy)]
pub struct Timing {
    /// The stream is cut short once its edits have taken this long.
    pub seconds: f64,
    /// Keeps the first edits in the mean of any stream.
    pub is_cold: bool,
}

impl Timing {
    pub fn within(seconds: f64) -> Self {
        Self { seconds, is_cold: false }
    }

    /// How many of the first edits of `stream` stay out of its mean, and out of the limit. Only the
    /// default engine changes form: the others are built before the first edit.
    pub fn warm_up<T>(self, stream: &Stream<T>, options: Builder) -> usize {
        let is_long = !stream.initial.is_empty() && stream.edits.len() >= LONG_STREAM;
        if is_long && !self.is_cold && options.get_engine() == Engine::Auto {
            FIRST_EDITS
        } else {
            0
        }
    }
}

/// What one stream cost. Times are in seconds, and that of an edit includes its question.
pub struct Measurement {
    pub baseline: f64,
    /// The edits that `mean` leaves out.
    pub warm_up: usize,
    pub mean: f64,
    /// The [`FIRST_EDITS`] together, if the stream got so far.
    pub first_edits: Option<f64>,
    /// Of all edits, from the shortest to the longest.
    latencies: Vec<f64>,
    /// The answer after each edit.
    pub answers: Vec<usize>,
    /// The edits after which the baseline ran, with its answers.
    pub checked: Vec<(usize, usize)>,
    /// The counters after the warm-up, and at the end.
    pub stats: [Stats; 2],
}

impl Measurement {
    pub fn take<T: Item>(stream: &Stream<T>, options: Builder, timing: Timing) -> Self {
        let mut seq = stream.start(options);
        let warm_up = timing.warm_up(stream, options);
        let mut stats_before = seq.stats();
        let (mut latencies, mut total) = (Vec::with_capacity(stream.edits.len()), 0.0);
        let (mut answers, mut checked) = (Vec::with_capacity(stream.edits.len()), Vec::new());
        let (first, rest) = stream.edits.split_at(warm_up);
        let stretches = rest.chunks(rest.len().div_ceil(CHECKS).max(1));
        for edits in [first].into_iter().filter(|it| !it.is_empty()).chain(stretches) {
            let mut last = Instant::now();
            for &edit in edits {
                edit.apply(&mut seq);
                answers.push(seq.lis_len());
                let now = Instant::now();
                let latency = (now - std::mem::replace(&mut last, now)).as_secs_f64();
                latencies.push(latency);
                total += if answers.len() > warm_up { latency } else { 0.0 };
                if total > timing.seconds {
                    break;
                }
            }
            if answers.len() == warm_up {
                stats_before = seq.stats();
                continue;
            }
            let exact = baseline::lis_len(&Vec::from_iter(seq.iter().copied()), stream.order);
            check(seq.lis_len(), exact, options);
            checked.push((answers.len() - 1, exact));
            if total > timing.seconds {
                break;
            }
        }
        let is_whole = || baseline::are_same(seq.iter(), &stream.result);
        assert!(total > timing.seconds || is_whole(), "the items went astray");
        let first_edits = latencies.get(..FIRST_EDITS).map(|first| first.iter().sum());
        latencies.sort_unstable_by(f64::total_cmp);
        Self {
            baseline: stream.baseline_seconds(),
            warm_up,
            mean: total / (answers.len() - warm_up) as f64,
            first_edits,
            latencies,
            answers,
            checked,
            stats: [stats_before, seq.stats()],
        }
    }

    /// The latency that this `share` of the edits do not exceed.
    pub fn quantile(&self, share: f64) -> f64 {
        self.latencies[((self.latencies.len() - 1) as f64 * share) as usize]
    }
}

/// Panics unless `answer` keeps the promise of `options`.
pub fn check(answer: usize, exact: usize, options: Builder) {
    let least = (1.0 - options.get_epsilon().unwrap_or(0.0)) * exact as f64;
    assert!(answer <= exact && answer as f64 >= least, "the answer is {answer}, not {exact}");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stream::Pattern;

    #[test]
    fn only_long_streams_on_given_values_leave_their_first_edits_out() {
        for (pattern, n, count, is_cold, left_out) in [
            (Pattern::Mixed, 20, 1000, false, 100),
            (Pattern::Mixed, 20, 1000, true, 0),
            (Pattern::Mixed, 20, 999, false, 0),
            (Pattern::Append, 1000, 1000, false, 0),
        ] {
            let stream = Stream::new("random", pattern, n, count, 1);
            let timing = Timing { seconds: f64::INFINITY, is_cold };
            let taken = Measurement::take(&stream, Builder::new(), timing);
            assert_eq!((taken.warm_up, taken.latencies.len()), (left_out, count));
            let first = if left_out > 0 { taken.first_edits.unwrap() } else { 0.0 };
            let all = first + taken.mean * (count - left_out) as f64;
            assert!((all / taken.latencies.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        }
    }
}
