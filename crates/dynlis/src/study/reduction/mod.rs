//! The block-based reduction of Mitzenmacher and Seddighin (`lemma:reduction` in the paper).
//!
//! A [`BlockAlgorithm`] takes f(n) to preprocess and then serves g(n) edits in h(n) each.
//! [`Reduction`] chains blocks into a structure whose every edit costs O(h + f / g):
//!
//! ```text
//! current  |------------- serves -------------------------------|
//! next                        | preprocess in | catch up, two   |---- serves ----
//!                             | equal pieces  | edits at a time |
//!                         snapshot                          hand-over
//! ```
//!
//! The pieces also dispose of the block before the current one and copy the sequence, so at most
//! two blocks exist at a time and no edit does linear work that its share does not cover.

mod pace;
mod snapshot;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::mem::{replace, take};
use std::sync::Arc;

use crate::sequence::{Id, Plane};
use crate::stats::Stats;
pub(crate) use pace::{Job, Pace, STRIDE};
use snapshot::Changes;
pub(crate) use snapshot::Snapshot;

/// One operation of a block's budget. A substitution is two.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PointEdit {
    Insert(Id),
    Remove(Id),
}

impl PointEdit {
    pub(crate) fn id(self) -> Id {
        let (Self::Insert(id) | Self::Remove(id)) = self;
        id
    }
}

/// A block-based algorithm. Its two futures may be written as `async fn`.
pub(crate) trait BlockAlgorithm: Sized + Send + 'static {
    /// What every block is built with.
    type Settings: Clone + Send + Sync + 'static;
    /// Counters that outlive the blocks.
    type Tally: Default + Send;

    /// A guess at f(len), used while it exceeds the work of the previous block.
    ///
    /// For even pieces in the worst case, one of the two must exceed by a constant factor the work
    /// that `preprocess` does before it calls [`Pace::expect`].
    fn estimate(settings: &Self::Settings, len: usize) -> u64;

    /// Builds block number `serial`, and books every step with `pace`.
    fn preprocess(
        settings: &Self::Settings,
        serial: u64,
        snapshot: &Arc<Snapshot>,
        pace: &Pace,
    ) -> impl Future<Output = Self> + Send;

    /// Counts a block that has just been built.
    fn count(&self, _tally: &mut Self::Tally) {}

    /// g(n): the edits that this block can take after its snapshot. At least 1, at most n/2 + 10.
    fn lifetime(&self) -> usize;

    /// Applies one edit and returns its work.
    ///
    /// A block that is catching up lags behind the plane, but every point of its snapshot and of
    /// its edits, removed or not, is still comparable.
    fn apply(&mut self, plane: &Plane, edit: PointEdit, tally: &mut Self::Tally) -> u64;

    /// Frees the block, and books every step with `pace`.
    fn dispose(self, pace: &Pace) -> impl Future<Output = ()> + Send;
}

/// A block, with what it takes to make the next snapshot.
struct Generation<B> {
    block: B,
    snapshot: Arc<Snapshot>,
    changes: Changes,
    edits: usize,
    removals: usize,
}

impl<B: BlockAlgorithm> Generation<B> {
    async fn new(settings: &B::Settings, serial: u64, snapshot: Snapshot, pace: &Pace) -> Self {
        let snapshot = Arc::new(snapshot);
        Self::of(B::preprocess(settings, serial, &snapshot, pace).await, snapshot)
    }

    fn of(block: B, snapshot: Arc<Snapshot>) -> Self {
        Self { block, snapshot, changes: Changes::default(), edits: 0, removals: 0 }
    }

    /// The job of building on a snapshot that was copied in one go.
    fn job(settings: B::Settings, serial: u64, snapshot: Snapshot) -> Job<Self> {
        Job::new(0, |pace| async move {
            pace.spend(snapshot.copy_work() as usize).await;
            Self::new(&settings, serial, snapshot, &pace).await
        })
    }

    fn apply(&mut self, plane: &Plane, edit: PointEdit, tally: &mut B::Tally) -> u64 {
        self.edits += 1;
        self.removals += usize::from(matches!(edit, PointEdit::Remove(_)));
        self.block.apply(plane, edit, tally)
    }
}

/// The state of the next block.
enum Next<B> {
    /// Not begun. The block before the current one waits here for its disposal.
    Idle(Option<B>),
    Preprocessing {
        job: Job<Generation<B>>,
        pieces: usize,
    },
    CatchingUp(Generation<B>),
}

/// What a [`Reduction`] has done.
#[derive(Default)]
struct ReductionLedger {
    handovers: u64,
    /// All work: updates, copying, preprocessing, catching up and disposal.
    work: u64,
    /// The part of `work` that went into copying, preprocessing and disposal.
    rebuild_work: u64,
    /// The work of the latest edit, unless a reset has followed it.
    update_work: Option<u64>,
    /// The most work that one edit took.
    worst_work: u64,
}

impl ReductionLedger {
    fn charge(&mut self, work: u64) {
        self.work += work;
        if let Some(update_work) = &mut self.update_work {
            *update_work += work;
            self.worst_work = self.worst_work.max(*update_work);
        }
    }
}

/// A dynamic structure with worst-case updates, made of one block after another.
pub(crate) struct Reduction<B: BlockAlgorithm> {
    settings: B::Settings,
    current: Generation<B>,
    next: Next<B>,
    /// The edits since the next block's snapshot that it has not seen.
    backlog: VecDeque<PointEdit>,
    /// The number of the latest block begun.
    serial: u64,
    /// The work of the latest preprocessing: the best guess at the next.
    last_rebuild: u64,
    ledger: ReductionLedger,
    tally: B::Tally,
}

impl<B: BlockAlgorithm> Reduction<B> {
    /// Starts with no points.
    pub(crate) fn new(settings: B::Settings) -> Self {
        let first = Generation::<B>::job(settings.clone(), 0, Snapshot::default()).finish();
        Self::starting_with(settings, first.block, first.snapshot)
    }

    /// Starts with a `block` that was built on `snapshot`, which may be any part of the plane. It
    /// then follows the edits of that part.
    pub(crate) fn starting_with(settings: B::Settings, block: B, snapshot: Arc<Snapshot>) -> Self {
        Self {
            current: Generation::of(block, snapshot),
            settings,
            next: Next::Idle(None),
            backlog: VecDeque::new(),
            serial: 0,
            last_rebuild: 0,
            ledger: ReductionLedger::default(),
            tally: B::Tally::default(),
        }
    }

    /// Starts afresh from `plane`, with a block built in one go. Counters run on.
    pub(crate) fn reset(&mut self, plane: &Plane) {
        self.next = Next::Idle(None);
        self.backlog.clear();
        self.serial += 1;
        let mut job = Generation::job(self.settings.clone(), self.serial, Snapshot::of(plane));
        self.current = job.finish();
        self.last_rebuild = job.spent();
        self.current.block.count(&mut self.tally);
        self.ledger.update_work = None;
        self.ledger.charge(job.counted());
        self.ledger.rebuild_work += job.counted();
    }

    /// The block that has seen every edit and is within its lifetime.
    pub(crate) fn current(&self) -> &B {
        &self.current.block
    }

    /// Adds the counters of work and hand-overs to `stats`.
    pub(crate) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.ledger.work);
        stats.add("rebuild work", self.ledger.rebuild_work);
        stats.add("worst update work", self.ledger.worst_work);
        stats.add("hand-overs", self.ledger.handovers);
    }

    pub(crate) fn tally(&self) -> &B::Tally {
        &self.tally
    }

    pub(crate) fn take_tally(&mut self) -> B::Tally {
        take(&mut self.tally)
    }

    /// Counts `work` that the latest edit has left to others, such as the next question.
    pub(crate) fn charge(&mut self, work: u64) {
        self.ledger.charge(work);
    }

    /// How many of the latest removed points must stay comparable.
    pub(crate) fn removed_in_use(&self) -> usize {
        self.current.removals
    }

    /// Applies an edit to the current block, and does one step of the work on the next.
    /// Returns the work.
    pub(crate) fn apply(&mut self, plane: &Plane, edit: PointEdit) -> u64 {
        let before = self.ledger.work;
        self.ledger.update_work = Some(0);
        self.ledger.charge(self.current.apply(plane, edit, &mut self.tally));
        if matches!(self.next, Next::Idle(_)) {
            self.ledger.charge(self.current.changes.record(&self.current.snapshot, plane, edit));
            let lifetime = self.current.block.lifetime();
            let left = lifetime.saturating_sub(self.current.edits);
            if left <= 2 * spread(lifetime) {
                self.begin(left / 2 + 1);
            }
        } else {
            self.backlog.push_back(edit);
        }
        self.step(plane);
        self.ledger.work - before
    }

    /// Replaces the current block now, and charges the latest edit up to a whole rebuild.
    pub(crate) fn hand_over_now(&mut self, plane: &Plane) {
        if matches!(self.next, Next::Idle(_)) {
            self.begin(1);
        }
        while !matches!(self.next, Next::Idle(_)) {
            self.step(plane);
        }
    }

    /// Takes the snapshot of the present moment, which costs nothing until the job runs.
    fn begin(&mut self, pieces: usize) {
        let Next::Idle(retired) = &mut self.next else { return };
        let retired = retired.take();
        let (old, changes) = (Arc::clone(&self.current.snapshot), take(&mut self.current.changes));
        self.serial += 1;
        let (settings, serial) = (self.settings.clone(), self.serial);
        let estimate = 2 * old.copy_work() + B::estimate(&settings, old.len());
        // With no margin, a block that is a little dearer would leave its excess to the last piece.
        let estimate = estimate.max(self.last_rebuild + self.last_rebuild / 8);
        let job = Job::new(estimate, |pace| async move {
            if let Some(block) = retired {
                block.dispose(&pace).await;
            }
            let snapshot = old.after(&changes, &pace).await;
            changes.dispose(&pace).await;
            Generation::new(&settings, serial, snapshot, &pace).await
        });
        self.next = Next::Preprocessing { job, pieces };
    }

    /// One piece of preprocessing or two edits of the backlog, then the hand-over if it is due.
    fn step(&mut self, plane: &Plane) {
        match &mut self.next {
            Next::Idle(_) => {}
            Next::Preprocessing { job, pieces } => {
                let before = job.counted();
                let built = job.advance(*pieces);
                *pieces -= 1;
                self.ledger.charge(job.counted() - before);
                self.ledger.rebuild_work += job.counted() - before;
                if let Some(built) = built {
                    self.last_rebuild = job.spent();
                    built.block.count(&mut self.tally);
                    self.next = Next::CatchingUp(built);
                }
            }
            Next::CatchingUp(next) => {
                for edit in self.backlog.drain(..self.backlog.len().min(2)) {
                    self.ledger.charge(next.changes.record(&next.snapshot, plane, edit));
                    self.ledger.charge(next.apply(plane, edit, &mut self.tally));
                }
            }
        }
        self.next = match replace(&mut self.next, Next::Idle(None)) {
            Next::CatchingUp(next) if self.backlog.is_empty() => {
                self.ledger.handovers += 1;
                Next::Idle(Some(replace(&mut self.current, next).block))
            }
            unfinished => unfinished,
        };
    }
}

/// The edits, after the snapshot's own, that share the preprocessing. As many again catch up.
///
/// The paper takes g/20, which makes a piece 18 times the mean share of an edit; g/10 makes it 8
/// times. The cap of g/4 lets a block take over before its own successor must begin.
fn spread(lifetime: usize) -> usize {
    lifetime.div_ceil(10).min(lifetime / 4)
}
