//! Which form to hold a sequence in: rent or buy, on counted work.
//!
//! Every edit and question is priced for all three forms, in *ticks* of about a nanosecond. The
//! form in use is billed for the work that it has counted, and the others for what they would
//! have done. Each other form has a *regret*: how much less it would have cost of late. When that
//! would have paid for changing to it, the sequence changes. So a stream of any habits costs a small
//! multiple of what the best form for each stretch would.

use std::ops::Range;

use super::ranked::{RankedWork, SHORT};
use super::shuffle::Shuffle;

/// Dealing one primitive number onto flat piles, and taking it back.
const FLAT_DEAL: u64 = 12;
/// Dealing one slot onto piles of bits.
const RANKED_DEAL: u64 = 4;
/// Renumbering one slot, and what each renumbering costs besides.
const RENUMBER: u64 = 2;
const RENUMBER_FIXED: u64 = 80;
/// Ranking one primitive number.
const RANK: u64 = 30;
/// Other values take this many times as long to deal or to rank.
const COMPARED: u64 = 3;
/// Items that a `Vec` shifts in one tick.
const SHIFTED_PER_TICK: u64 = 4;
/// Adding a point to the plane or taking it out, without the engine's update.
const PLANE_EDIT: u64 = 250;
/// Building the plane and its engine: for each item, and besides.
const PLANE_BUILD: u64 = 150;
const PLANE_BUILD_FIXED: u64 = 3000;
/// One item of a pass over the plane, which is the most that a question costs there.
const PLANE_PASS: u64 = 30;
/// One step of an engine's counted work.
const ENGINE_STEP: u64 = 2;
/// Building the levels from both ends, for each primitive number.
const SIDES_BUILD: u64 = 35;
/// Until a sequence has first been a plane, forms cost this share of their price. Most programs
/// have one habit, and should not rent for long before it is served.
const FIRST_DISCOUNT: u64 = 8;
/// The two `set`s of a swap, and those that take back the swap before it.
const SETS_OF_SWAPS: u32 = 4;
/// What the plane's updates cost is forgotten once this many of its builds have been spent without
/// it, since the data may have changed.
const BUILDS_TO_FORGET: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormKind {
    Flat,
    Ranked,
    Planar,
}

/// Chooses the form in place of the policy, given the number of the review.
#[cfg(test)]
pub(super) type Script = fn(u64) -> FormKind;

/// Ticks, by [`FormKind`].
pub(super) type Costs = [u64; 3];

/// The form in use, with the work that it has counted since it was made.
pub(super) enum FormWork {
    /// Its cost follows from the edits alone.
    Flat,
    Ranked(RankedWork),
    Planar(u64),
}

impl FormWork {
    #[inline]
    pub(super) fn kind(&self) -> FormKind {
        match self {
            Self::Flat => FormKind::Flat,
            Self::Ranked(_) => FormKind::Ranked,
            Self::Planar(_) => FormKind::Planar,
        }
    }

    #[inline]
    pub(super) fn ticks(&self) -> u64 {
        match self {
            Self::Flat => 0,
            Self::Ranked(work) => {
                let renumbering = RENUMBER * work.renumbered + RENUMBER_FIXED * work.renumberings;
                RANKED_DEAL * work.dealt_between + renumbering
            }
            Self::Planar(work) => ENGINE_STEP * work,
        }
    }
}

/// What an edit touches.
#[derive(Clone, Copy, Default)]
pub(super) struct Footprint {
    /// The length before the edit.
    len: u64,
    /// The items from the first that changes to the end, after the edit.
    pub(super) tail: u64,
    /// The items from the first that changes to the last, if it is a shuffle.
    span: u64,
    /// The items that change their place in a `Vec`.
    shifted: u64,
    /// The inserts and removals of points that it amounts to.
    pub(super) updates: u64,
    pub(super) added: u64,
    removed: u64,
}

impl Footprint {
    #[inline]
    pub(super) fn shuffle(shuffle: Shuffle, len: usize) -> Self {
        Self {
            len: len as u64,
            tail: (len - shuffle.span().start) as u64,
            span: shuffle.span().len() as u64,
            shifted: shuffle.written() as u64,
            updates: 2 * shuffle.hop_count() as u64,
            ..Self::default()
        }
    }

    /// `added` new items take the place of those of `range`.
    #[inline]
    pub(super) fn splice(range: Range<usize>, added: usize, len: usize) -> Self {
        let (after, removed, added) = ((len - range.end) as u64, range.len() as u64, added as u64);
        let shifted = if added == removed { 0 } else { after };
        Self {
            len: len as u64,
            tail: added + after,
            span: 0,
            shifted,
            updates: added + removed,
            added,
            removed,
        }
    }

    #[inline]
    fn renumbers(&self) -> bool {
        self.added + self.removed > 0
    }
}

/// The edits since the last question.
#[derive(Clone, Copy, Default)]
struct Unasked {
    tail: u64,
    span: u64,
    updates: u64,
    sets: u32,
    renumbers: bool,
}

pub(super) struct Policy {
    /// What a deal or a ranking of these values costs, against one of primitive numbers.
    weight: u64,
    regrets: Costs,
    /// The costs that are not in `regrets` yet, but for what the meter tells.
    owed: Costs,
    meter: u64,
    unasked: Unasked,
    /// Pushes and pops that the flat form has served without a review.
    pub(super) end_edits: u64,
    /// The recent ticks of the engine, and the updates that took them.
    engine_ticks: u64,
    engine_updates: u64,
    spent_off_plane: u64,
    has_changed: bool,
    has_been_planar: bool,
    /// With the number of reviews so far.
    #[cfg(test)]
    pub(super) script: Option<(Script, u64)>,
}

impl Policy {
    pub(super) fn new(is_number: bool) -> Self {
        Self {
            weight: if is_number { 1 } else { COMPARED },
            regrets: [0; 3],
            owed: [0; 3],
            meter: 0,
            unasked: Unasked::default(),
            end_edits: 0,
            engine_ticks: 0,
            engine_updates: 0,
            spent_off_plane: 0,
            has_changed: false,
            has_been_planar: false,
            #[cfg(test)]
            script: None,
        }
    }

    /// Bills what has happened since the last edit, and returns the form for the next.
    #[inline]
    pub(super) fn review(&mut self, edit: Footprint, meter: FormWork, was_asked: bool) -> FormKind {
        let (kind, reading) = (meter.kind(), meter.ticks());
        let mut costs = std::mem::take(&mut self.owed);
        let metered = reading - std::mem::replace(&mut self.meter, reading);
        // The plane is billed by the engine's mean, or one of its rebuilds would end the form.
        match kind {
            FormKind::Planar => self.engine_ticks += metered,
            _ => costs[kind as usize] += metered,
        }
        if was_asked {
            let unasked = std::mem::take(&mut self.unasked);
            let mut answer = self.answer_costs(unasked, edit.len);
            if kind == FormKind::Ranked {
                answer[kind as usize] = 0;
            }
            costs = add(costs, answer);
            self.learn(kind, unasked.updates, costs[kind as usize], edit.len);
        }
        if self.end_edits > 0 {
            let each = [0, (RENUMBER + RANKED_DEAL) * edit.len, 2 * PLANE_EDIT];
            let count = std::mem::take(&mut self.end_edits);
            costs = add(costs, each.map(|ticks| ticks.saturating_mul(count).min(u64::MAX >> 8)));
        }
        costs = add(costs, self.note(edit, kind));
        // Another form must be better by a quarter, or two forms of a par would take turns.
        let own = costs[kind as usize];
        for (regret, other) in self.regrets.iter_mut().zip(costs) {
            *regret = (*regret + own).saturating_sub(other + other / 4);
        }
        #[cfg(test)]
        if let Some((script, reviews)) = &mut self.script {
            *reviews += 1;
            return script(*reviews);
        }
        self.choose(kind, edit)
    }

    /// Adds `edit` to the unasked ones, and returns what it costs at once.
    #[inline]
    fn note(&mut self, edit: Footprint, kind: FormKind) -> Costs {
        let unasked = &mut self.unasked;
        unasked.tail = (unasked.tail + edit.added).max(edit.tail);
        unasked.span += edit.span;
        unasked.updates += edit.updates;
        unasked.renumbers |= edit.renumbers();
        let is_set = (edit.added, edit.removed) == (1, 1);
        unasked.sets = unasked.sets.saturating_add(is_set.into());
        let may_be_swap = is_set && self.weight == 1 && unasked.sets <= SETS_OF_SWAPS;

        let shifting = edit.shifted / SHIFTED_PER_TICK;
        let renumbering = match edit.added {
            2.. => self.ranking_price(edit.len),
            _ if kind == FormKind::Ranked || may_be_swap || !edit.renumbers() => 0,
            _ => RENUMBER * edit.len + RENUMBER_FIXED,
        };
        let points = (PLANE_EDIT * edit.updates).min(self.plane_price(edit.len));
        [shifting, shifting + shifting / 2 + renumbering, points]
    }

    /// What a question costs after `edits`.
    #[inline]
    fn answer_costs(&self, edits: Unasked, len: u64) -> Costs {
        // Kept shuffles spoil checkpoints, and cuts lie apart: each costs a share of the length.
        let between = if edits.renumbers { len } else { len.min(edits.span + len / 16) };
        let ranked = if len <= SHORT as u64 { len } else { RANKED_DEAL * between };
        [
            self.weight * FLAT_DEAL * edits.tail.min(len),
            ranked,
            self.updates_cost(edits.updates, len),
        ]
    }

    /// What the engine takes for `updates`: as it did of late, or else as on easy data, so that it
    /// gets its chance.
    #[inline]
    fn updates_cost(&self, updates: u64, len: u64) -> u64 {
        let each = match self.engine_updates {
            0..64 => 150.0 + 5.0 * (len as f32).sqrt(),
            known => self.engine_ticks as f32 / known as f32,
        };
        ((each * updates as f32) as u64).min(PLANE_PASS * len)
    }

    #[inline]
    fn learn(&mut self, kind: FormKind, updates: u64, spent: u64, len: u64) {
        if kind == FormKind::Planar {
            self.engine_updates += updates;
            if self.engine_updates > 4096 {
                (self.engine_ticks, self.engine_updates) =
                    (self.engine_ticks / 2, self.engine_updates / 2);
            }
        } else {
            self.spent_off_plane += spent;
            if self.spent_off_plane > BUILDS_TO_FORGET * self.plane_price(len) {
                (self.engine_ticks, self.engine_updates, self.spent_off_plane) = (0, 0, 0);
            }
        }
    }

    #[inline]
    fn choose(&self, kind: FormKind, edit: Footprint) -> FormKind {
        let [flat, ranked, planar] = self.regrets;
        let discount = if self.has_been_planar { 1 } else { FIRST_DISCOUNT };
        let (ranking, plane) = (self.ranking_price(edit.len), self.plane_price(edit.len));
        // Leaving a form costs what it takes to come back, too.
        match kind {
            // Many new values would leave any other form at once.
            FormKind::Flat if edit.added > 1 && 8 * edit.added > edit.len => FormKind::Flat,
            // The way to the plane is through the ranks, so that no one edit pays for both.
            FormKind::Flat if ranked.max(planar) * discount > ranking => FormKind::Ranked,
            FormKind::Flat
                if !self.has_changed
                    && edit.len <= SHORT as u64
                    && edit.tail > 2
                    && edit.added < 2 =>
            {
                FormKind::Ranked
            }
            FormKind::Ranked if flat > ranking && flat >= planar => FormKind::Flat,
            FormKind::Ranked if planar * discount > plane => FormKind::Planar,
            FormKind::Planar if flat > plane + ranking && flat >= ranked => FormKind::Flat,
            FormKind::Planar if ranked > plane + 2 * ranking => FormKind::Ranked,
            _ => kind,
        }
    }

    /// The sequence is about to change its form. It returns the regret to [`Policy::arrive`] with;
    /// if the change fails, that is lost, so that the next edit does not try it again.
    pub(super) fn leave(&mut self, old: FormKind, new: FormKind) -> u64 {
        let [.., planar] = std::mem::take(&mut self.regrets);
        (self.spent_off_plane, self.has_changed) = (0, true);
        self.has_been_planar |= new == FormKind::Planar;
        if (old, new) == (FormKind::Flat, FormKind::Ranked) { planar } else { 0 }
    }

    /// The sequence has its new form.
    pub(super) fn arrive(&mut self, meter: FormWork, planar_regret: u64) {
        self.meter = meter.ticks();
        self.regrets[FormKind::Planar as usize] = planar_regret;
    }

    /// Bills a question other than the length. The meter tells what the form in use has paid, if
    /// that is `metered`.
    pub(super) fn bill(&mut self, mut costs: Costs, metered: Option<FormKind>) {
        metered.into_iter().for_each(|kind| costs[kind as usize] = 0);
        self.owed = add(self.owed, costs);
    }

    /// Bills a trial that the engine has answered, with the updates that take it back.
    pub(super) fn bill_engine_trial(&mut self, trial: Footprint) {
        let costs = self.trial_costs(trial);
        self.engine_updates += 2 * trial.updates;
        self.bill(costs, None);
    }

    pub(super) fn trial_costs(&self, trial: Footprint) -> Costs {
        let pass = self.weight * FLAT_DEAL * trial.len;
        let flat = pass.min(self.weight * 3 * FLAT_DEAL * trial.tail);
        let shuffled = Unasked { span: trial.span, ..Unasked::default() };
        let ranked =
            if trial.renumbers() { pass } else { self.answer_costs(shuffled, trial.len)[1] };
        let updates = 2 * trial.updates;
        let by_engine = PLANE_EDIT * updates + self.updates_cost(updates, trial.len);
        [flat, ranked, if trial.added > 1 { pass } else { by_engine.min(pass) }]
    }

    /// What a pass over an edited copy costs.
    pub(super) fn pass_cost(&self, len: usize) -> u64 {
        self.weight * FLAT_DEAL * len as u64
    }

    /// The flat form scans for a witness, the ranked deals again, and an engine searches.
    pub(super) fn witness_costs(len: usize, length: usize) -> Costs {
        let len = len as u64;
        [len, FLAT_DEAL * len, (PLANE_EDIT / 2 * length as u64).min(FLAT_DEAL * len)]
    }

    #[inline]
    pub(super) fn ranking_price(&self, len: u64) -> u64 {
        self.weight * RANK * len + 4 * RENUMBER_FIXED
    }

    pub(super) fn sides_price(&self, len: u64) -> u64 {
        self.weight * SIDES_BUILD * len + 4 * RENUMBER_FIXED
    }

    #[inline]
    fn plane_price(&self, len: u64) -> u64 {
        PLANE_BUILD * len + PLANE_BUILD_FIXED
    }
}

#[inline]
fn add(a: Costs, b: Costs) -> Costs {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}
