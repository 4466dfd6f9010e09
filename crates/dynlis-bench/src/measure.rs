//! Times a stream of edits on a `DynamicLis`, and checks its answers.

use std::time::Instant;

use dynlis::{Builder, DynamicLis, Stats};

use crate::baseline;
use crate::stream::{Edit, Stream};

/// How often the answer is checked against the baseline during a stream.
const CHECKS: usize = 4;

/// What one stream cost. Times are in seconds.
pub struct Measurement {
    pub baseline: f64,
    pub build: f64,
    /// For each edit with its question, from the shortest to the longest.
    pub latencies: Vec<f64>,
    /// The answer after each edit.
    pub answers: Vec<usize>,
    /// The edits after which the baseline ran, with its answers.
    pub checked: Vec<(usize, usize)>,
    /// The counters after the build, and at the end.
    pub stats: [Stats; 2],
}

impl Measurement {
    /// Runs `stream`, but stops early once the edits have taken `seconds`.
    pub fn take(stream: &Stream, options: Builder, seconds: f64) -> Self {
        let start = Instant::now();
        let built = options.order(stream.order).build(stream.initial.iter().copied());
        let mut seq = built.expect("the options are valid");
        seq.lis_len();
        let build = start.elapsed().as_secs_f64();
        let stats_after_build = seq.stats();
        let (mut latencies, mut total) = (Vec::with_capacity(stream.edits.len()), 0.0);
        let (mut answers, mut checked) = (Vec::with_capacity(stream.edits.len()), Vec::new());
        for edits in stream.edits.chunks(stream.edits.len().div_ceil(CHECKS).max(1)) {
            let mut last = Instant::now();
            for &edit in edits {
                edit.apply(&mut seq);
                answers.push(seq.lis_len());
                let now = Instant::now();
                let latency = (now - std::mem::replace(&mut last, now)).as_secs_f64();
                latencies.push(latency);
                total += latency;
                if total > seconds {
                    break;
                }
            }
            let values: Vec<i64> = seq.iter().copied().collect();
            let exact = baseline::lis_len(&values, stream.order);
            check(seq.lis_len(), exact, options);
            checked.push((answers.len() - 1, exact));
            if total > seconds {
                break;
            }
        }
        assert!(total > seconds || seq.iter().eq(&stream.result), "the items went astray");
        latencies.sort_unstable_by(f64::total_cmp);
        let stats = [stats_after_build, seq.stats()];
        Self { baseline: stream.baseline_seconds(), build, latencies, answers, checked, stats }
    }

    pub fn mean(&self) -> f64 {
        self.latencies.iter().sum::<f64>() / self.latencies.len() as f64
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

impl Edit {
    pub fn apply(self, seq: &mut DynamicLis<i64>) {
        match self {
            Self::Insert(index, value) => seq.insert(index, value),
            Self::Delete(index) => drop(seq.remove(index)),
            Self::Set(index, value) => drop(seq.set(index, value)),
        }
    }
}

impl Stream {
    /// The time of one baseline pass over the items at the start or, if there are none, at the end.
    pub fn baseline_seconds(&self) -> f64 {
        let values = if self.initial.is_empty() { &self.result } else { &self.initial };
        baseline::pass_seconds(values, self.order)
    }
}
