//! All the longest chains between the entries and the exits of a few thousand points, in one sweep.
//!
//! Point t is the t-th from the left, and `ranks[t]` points lie below it.

use std::iter::repeat_n;

use multiversion::multiversion;

use super::matrix::{Matrix, score};

/// For each waypoint of a cut, how many of the basket's points lie at or before it on each axis.
/// From one waypoint to the next, `xs` never falls and `ys` never rises.
#[derive(Default)]
pub(crate) struct Marks {
    pub(crate) xs: Vec<u16>,
    pub(crate) ys: Vec<u16>,
}

/// Buffers for [`Sweep::fill`].
#[derive(Default)]
pub(crate) struct Sweep {
    inverse: Vec<u16>,
    classes: Vec<u16>,
    fenwick: Vec<u16>,
}

/// A basket as the sweep sees it: either as it is, or with its axes swapped.
struct View<'a> {
    ranks: &'a [u16],
    /// By rank: its class, from 1 at the top; one more entry, 0, follows the highest rank.
    classes: &'a [u16],
    entries: [&'a [u16]; 2],
    exits: [&'a [u16]; 2],
    swapped: bool,
}

impl Sweep {
    /// Sets every entry inside the spans of `out` to the longest chain from that entry to that
    /// exit, and returns the work.
    ///
    /// One sweep from the right serves all exits, one in each vector lane, through a Fenwick tree
    /// of maxima. Neighbouring ranks that rise from left to right share a node of it, so a strand
    /// takes few nodes along one axis or the other; the sweep uses the better axis.
    pub(crate) fn fill(
        &mut self,
        ranks: &[u16],
        entries: &Marks,
        exits: &Marks,
        out: &mut Matrix,
    ) -> u64 {
        self.inverse.resize(ranks.len(), 0);
        for (t, &rank) in ranks.iter().enumerate() {
            self.inverse[usize::from(rank)] = t as u16;
        }
        let descents = |it: &[u16]| it.iter().zip(it.iter().skip(1)).filter(|(a, b)| a > b).count();
        let swapped = descents(ranks) < descents(&self.inverse);
        let (mut ranks, mut inverse) = (ranks, &self.inverse[..]);
        let [mut entries, mut exits] = [entries, exits].map(|marks| [&marks.xs[..], &marks.ys[..]]);
        if swapped {
            (ranks, inverse) = (inverse, ranks);
            entries.reverse();
            exits.reverse();
        }

        // First 1 where a class ends with the rank below, then the running sum from the top.
        self.classes.clear();
        self.classes
            .extend(inverse.iter().zip(inverse.iter().skip(1)).map(|(a, b)| u16::from(a > b)));
        self.classes.resize(ranks.len(), 1);
        self.classes.push(0);
        for below in entries[1].iter().filter_map(|y| y.checked_sub(1)) {
            self.classes[usize::from(below)] = 1;
        }
        let mut class = 0;
        for slot in self.classes.iter_mut().rev() {
            class += *slot;
            *slot = class;
        }

        let view = View { ranks, classes: &self.classes, entries, exits, swapped };
        view.fill(&mut self.fenwick, out)
    }

    /// Sets entry (i, j) of the square `out` to the longest subsequence of `word` that never falls
    /// and whose letters lie in i..=j. Returns the work.
    pub(crate) fn fill_for_word(&mut self, word: &[u16], out: &mut Matrix) -> u64 {
        let (letters, len) = (out.columns(), word.len() as u16);
        self.classes.clear();
        self.classes.extend((0..=letters as u16).rev());
        let marks = &mut self.inverse;
        marks.clear();
        marks.extend(
            (0..=letters as u16).chain([0, len].into_iter().flat_map(|x| repeat_n(x, letters))),
        );
        let (ys, xs) = marks.split_at(letters + 1);
        let (entries, exits) = ([&xs[..letters], &ys[..letters]], [&xs[letters..], &ys[1..]]);
        let view = View { ranks: word, classes: &self.classes, entries, exits, swapped: false };
        view.fill(&mut self.fenwick, out)
    }
}

impl View<'_> {
    fn fill(&self, fenwick: &mut Vec<u16>, out: &mut Matrix) -> u64 {
        sweep_all(self, fenwick, out);
        let vectors = out.columns().div_ceil(32) as u64;
        self.ranks.len() as u64 * (4 + u64::from((self.classes[0] + 1).ilog2()) * (1 + vectors) / 2)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn sweep_all(view: &View, fenwick: &mut Vec<u16>, out: &mut Matrix) {
    let mut first = 0;
    while first < out.columns() {
        first += match out.columns() - first {
            ..=16 => sweep::<16>(view, first, fenwick, out),
            17..=32 => sweep::<32>(view, first, fenwick, out),
            33..=64 => sweep::<64>(view, first, fenwick, out),
            _ => sweep::<128>(view, first, fenwick, out),
        };
    }
}

/// Fills the `N` columns from `first` on, and returns `N`.
#[inline(always)]
fn sweep<const N: usize>(
    view: &View<'_>,
    first: usize,
    fenwick: &mut Vec<u16>,
    out: &mut Matrix,
) -> usize {
    let lanes = |marks: &[u16]| -> [u16; N] {
        std::array::from_fn(|lane| marks.get(first + lane).copied().unwrap_or(0))
    };
    let (exit_xs, exit_ys) = (lanes(view.exits[0]), lanes(view.exits[1]));
    fenwick.clear();
    fenwick.resize((usize::from(view.classes[0]) + 1) * N + 32, 0);
    let origin = fenwick.as_ptr().align_offset(64).min(32);
    let nodes = &mut fenwick[origin..].as_chunks_mut::<N>().0[..=usize::from(view.classes[0])];

    // `longest` holds the chains from the latest point, which is of class `open`; the tree hears of
    // them only when the class changes.
    let (mut longest, mut open) = ([0; N], 0);
    let mut next = view.ranks.len();
    for step in 0..out.rows() {
        let row = if view.swapped { step } else { out.rows() - 1 - step };
        let x = usize::from(view.entries[0][row]);
        for t in (x..next).rev() {
            let rank = view.ranks[t];
            let class = usize::from(view.classes[usize::from(rank)]);
            if class != open {
                record(nodes, open, &longest);
                (longest, open) = (best_up_to(nodes, class), class);
            }
            for lane in 0..N {
                longest[lane] += u16::from(((t as u16) < exit_xs[lane]) & (rank < exit_ys[lane]));
            }
        }
        next = x;
        record(nodes, open, &longest);
        let lengths =
            best_up_to(nodes, usize::from(view.classes[usize::from(view.entries[1][row])]));
        let span = out.span(row);
        let columns = span.start.max(first)..span.end.min(first + N);
        if !columns.is_empty() {
            let lengths = &lengths[columns.start - first..];
            for (cell, &length) in out.row_mut(row)[columns].iter_mut().zip(lengths) {
                *cell = score(usize::from(length));
            }
        }
    }
    N
}

#[inline(always)]
fn record<const N: usize>(nodes: &mut [[u16; N]], mut class: usize, lengths: &[u16; N]) {
    while class != 0 && class < nodes.len() {
        for lane in 0..N {
            nodes[class][lane] = nodes[class][lane].max(lengths[lane]);
        }
        class += class & class.wrapping_neg();
    }
}

#[inline(always)]
fn best_up_to<const N: usize>(nodes: &[[u16; N]], mut class: usize) -> [u16; N] {
    let mut best = [0; N];
    while class != 0 {
        for lane in 0..N {
            best[lane] = best[lane].max(nodes[class][lane]);
        }
        class &= class - 1;
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_sweep_agrees_with_scalar_patience_in_every_box() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (round, exit_count) in [1, 9, 17, 40, 70, 150].into_iter().cycle().take(36).enumerate()
        {
            let len = rng.u16(..150);
            let mut ranks: Vec<u16> = (0..len).collect();
            match round / 12 {
                0 => rng.shuffle(&mut ranks),
                1 => ranks.sort_by_key(|rank| rank % 3),
                _ => ranks.sort_by_key(|rank| rank % 40),
            }
            let [entries, exits] = [12, exit_count].map(|count| {
                let [mut xs, mut ys] =
                    [(); 2].map(|()| Vec::from_iter((0..count).map(|_| rng.u16(..=len))));
                xs.sort_unstable();
                ys.sort_unstable_by(|a, b| b.cmp(a));
                Marks { xs, ys }
            });
            let mut out = Matrix::default();
            out.reshape((0..12).map(|_| 0..exit_count), exit_count);
            Sweep::default().fill(&ranks, &entries, &exits, &mut out);
            for (p, q) in (0..12).flat_map(|p| (0..exit_count).map(move |q| (p, q))) {
                let inside = (entries.xs[p]..exits.xs[q]).map(|t| ranks[usize::from(t)]);
                let inside: Vec<u16> =
                    inside.filter(|it| (entries.ys[p]..exits.ys[q]).contains(it)).collect();
                assert_eq!(out.row(p)[q], score(crate::lis_len(&inside)));
            }
        }
    }
}
