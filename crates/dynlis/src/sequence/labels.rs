//! Order maintenance: integer labels whose order is that of a changing list.
//!
//! This is the relabelling scheme of Bender, Cole, Demaine, Farach-Colton and Zito. An insert
//! renumbers O(log n) labels, amortised, wherever inserts fall.

use super::{Id, NONE, filled};

/// Labels lie strictly between 0 and this.
const END: u64 = 1 << 63;
/// The k-th label at an end of the axis lies this far, over k squared, from its neighbour. Early
/// ones leave room for much between them, and all together never run out of it, as halving would.
const FIRST_STRIDE: u64 = 1 << 60;
const LEAST_STRIDE: u64 = 1 << 32;
/// The low bits of a label that its prefix leaves out.
const SUFFIX_BITS: u32 = 31;
/// An aligned span of 2^i labels may hold this to the power i. The whole axis holds over 2^32.
const GROWTH: f64 = 1.43;

/// The leading bits of a label at some time. Relabelling changes only the low bits of labels, so
/// prefixes that differ high enough give the order for good.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefix(u32);

impl Prefix {
    #[inline]
    pub(crate) fn of(label: u64) -> Self {
        Self((label >> SUFFIX_BITS) as u32)
    }
}

#[derive(Clone, Copy)]
struct Link {
    previous: Id,
    next: Id,
}

/// Invariants, each with a test below: labels rise along the list, and two prefixes that differ
/// above `blurred` are in the order of their labels.
#[derive(Clone)]
pub(super) struct Labels {
    labels: Vec<u64>,
    links: Vec<Link>,
    first: Id,
    /// The bits of a prefix that relabelling may have changed.
    blurred: u32,
    end_inserts: u64,
    pub(super) relabelled: u64,
}

impl Labels {
    /// An axis that lists `ids`, which all lie below `id_limit`.
    pub(super) fn new(ids: impl Iterator<Item = Id>, id_limit: usize) -> Self {
        let mut labels = filled(0, id_limit);
        let mut links = filled(Link { previous: NONE, next: NONE }, id_limit);
        let step = END / 2 / (id_limit as u64 + 1);
        let mut ids = ids.peekable();
        let first = ids.peek().copied().unwrap_or(NONE);
        let (mut previous, mut label) = (NONE, END / 4);
        while let Some(id) = ids.next() {
            label += step;
            labels[id as usize] = label;
            links[id as usize] = Link { previous, next: ids.peek().copied().unwrap_or(NONE) };
            previous = id;
        }
        Self { labels, links, first, blurred: 0, end_inserts: 0, relabelled: 0 }
    }

    #[inline]
    pub(super) fn label(&self, id: Id) -> u64 {
        self.labels[id as usize]
    }

    /// Whether the label of `a` is less than that of `b`, if their prefixes tell.
    #[inline]
    pub(super) fn prefix_order(&self, a: Prefix, b: Prefix) -> Option<bool> {
        (a.0 ^ b.0 > self.blurred).then_some(a.0 < b.0)
    }

    /// Puts `id` right after `previous`, or first.
    pub(super) fn insert(&mut self, previous: Option<Id>, id: Id) {
        if self.labels.len() <= id as usize {
            self.labels.resize(id as usize + 1, 0);
            self.links.resize(id as usize + 1, Link { previous: NONE, next: NONE });
        }
        let previous = previous.unwrap_or(NONE);
        let next = self.links.get(previous as usize).map_or(self.first, |link| link.next);
        self.connect(previous, id);
        self.connect(id, next);
        let low = self.labels.get(previous as usize).copied().unwrap_or(0);
        let high = self.labels.get(next as usize).copied().unwrap_or(END);
        let half = (high - low) / 2;
        self.labels[id as usize] = match (previous, next) {
            _ if half == 0 => return self.spread_around(id, low),
            (NONE, NONE) => half,
            (NONE, _) => high - half.min(self.next_stride()),
            (_, NONE) => low + half.min(self.next_stride()),
            _ => low + half,
        };
    }

    fn next_stride(&mut self) -> u64 {
        self.end_inserts += 1;
        (FIRST_STRIDE / self.end_inserts.saturating_pow(2)).max(LEAST_STRIDE)
    }

    pub(super) fn remove(&mut self, id: Id) {
        let Link { previous, next } = self.links[id as usize];
        self.connect(previous, next);
    }

    fn connect(&mut self, left: Id, right: Id) {
        match self.links.get_mut(left as usize) {
            Some(link) => link.next = right,
            None => self.first = right,
        }
        if let Some(link) = self.links.get_mut(right as usize) {
            link.previous = left;
        }
    }

    /// Renumbers evenly the smallest aligned span around `label` that is sparse enough.
    #[cold]
    fn spread_around(&mut self, id: Id, label: u64) {
        let (mut first, mut last, mut count) = (id, id, 1);
        let (mut width, mut room) = (1u64, 1.0);
        while width < END && count as f64 >= room {
            width *= 2;
            room *= GROWTH;
            let inside = |id: Id| self.labels.get(id as usize).is_some_and(|it| it ^ label < width);
            while inside(self.links[first as usize].previous) {
                first = self.links[first as usize].previous;
                count += 1;
            }
            while inside(self.links[last as usize].next) {
                last = self.links[last as usize].next;
                count += 1;
            }
        }
        let (base, step) = (label & !(width - 1), width / (count + 1));
        for index in 1..=count {
            self.labels[first as usize] = base + index * step;
            first = self.links[first as usize].next;
        }
        self.relabelled += count;
        self.blurred |= Prefix::of(width - 1).0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_prefixes_never_contradict_the_order() {
        let mut axis = Labels::new(0..2, 2);
        let mut prefixes: Vec<Prefix> = (0..2).map(|id| Prefix::of(axis.label(id))).collect();
        for id in 2..400_000 {
            axis.insert(Some(0), id);
            prefixes.push(Prefix::of(axis.label(id)));
        }
        assert!(axis.blurred > 0);
        let orders =
            (1..399_000).map(|id| axis.prefix_order(prefixes[id + 1 + id % 999], prefixes[id]));
        let known: Vec<bool> = orders.flatten().collect();
        assert!(!known.is_empty() && known.iter().all(|&is_less| is_less));
    }

    #[test]
    fn inserts_at_one_spot_keep_their_order_for_logarithmic_work() {
        let count = 50_000;
        let spots: [fn(usize) -> usize; 4] = [|_| 0, |_| 1, |len| len / 2, |len| len - 1];
        for spot in spots {
            let mut model = vec![0, 1];
            let mut axis = Labels::new(0..2, 2);
            for id in 2..count {
                let at = spot(model.len());
                axis.insert(at.checked_sub(1).map(|at| model[at]), id);
                model.insert(at, id);
            }
            assert!(model.is_sorted_by(|&a, &b| axis.label(a) < axis.label(b)));
            assert!(axis.relabelled < 30 * u64::from(count), "{}", axis.relabelled);
        }
    }
}
