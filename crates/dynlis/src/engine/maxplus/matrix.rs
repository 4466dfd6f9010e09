//! Dense (max,+) matrices of scores, with vector code chosen at run time.
//!
//! A score is four times a length, less one if the path behind it steps back at some cut. So the
//! maximum prefers, among the longest paths, one that never steps back, and one product does the
//! work of both the upper bound and the proof that a real chain attains it.

use std::ops::Range;

use multiversion::multiversion;

pub(crate) type Score = i32;

/// No path. Two of these add up without overflow.
pub(crate) const NO_PATH: Score = -(1 << 30);
const LANES: usize = 16;
/// The rows that one step of a product handles together.
const BAND: usize = 4;

type Lanes = [Score; LANES];

#[inline(always)]
pub(crate) fn score(length: usize) -> Score {
    4 * length as Score
}

#[inline(always)]
pub(crate) fn length(score: Score) -> usize {
    ((score + 3).max(0) / 4) as usize
}

/// Turns a sum of two scores into a score: two steps back count as one.
#[inline(always)]
pub(crate) fn settle(sum: Score) -> Score {
    let score = sum | ((sum >> 1) & 1);
    if score < -1 { NO_PATH } else { score }
}

/// Makes `vector` hold `len` times [`NO_PATH`], and padding.
pub(crate) fn blank(vector: &mut Vec<Score>, len: usize) {
    vector.clear();
    vector.resize(len.next_multiple_of(LANES), NO_PATH);
}

#[inline(always)]
fn blocks(span: &Range<usize>) -> Range<usize> {
    span.start / LANES..span.end.div_ceil(LANES)
}

#[inline(always)]
fn hull(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// The blocks of `vector` from its first path to its last.
#[inline(always)]
fn live_blocks(vector: &[Lanes]) -> Range<usize> {
    let is_live = |lanes: &Lanes| lanes.iter().fold(NO_PATH, |most, &it| most.max(it)) > NO_PATH;
    let end = vector.iter().rposition(is_live).map_or(0, |last| last + 1);
    vector.iter().position(is_live).unwrap_or(0)..end
}

/// Rows are padded to whole vectors, and their number to whole bands, with [`NO_PATH`].
#[derive(Default)]
pub(crate) struct Matrix {
    cells: Vec<Score>,
    /// Where row 0 starts, so that rows start on cache lines.
    origin: usize,
    columns: usize,
    stride: usize,
    /// For each row, a range of columns outside which it has no path.
    spans: Vec<Range<usize>>,
}

impl Matrix {
    /// Takes a new shape, with no path anywhere.
    pub(crate) fn reshape(&mut self, spans: impl Iterator<Item = Range<usize>>, columns: usize) {
        self.spans.clear();
        self.spans.extend(spans);
        (self.columns, self.stride) = (columns, columns.next_multiple_of(LANES));
        let len = self.rows().next_multiple_of(BAND) * self.stride + LANES;
        if !(len..2 * len).contains(&self.cells.capacity()) {
            self.cells = Vec::with_capacity(len);
        }
        self.cells.clear();
        self.cells.resize(len, NO_PATH);
        self.origin = self.cells.as_ptr().align_offset(size_of::<Lanes>()).min(LANES);
    }

    /// Takes the shape of the product of `left` and `right`.
    pub(crate) fn reshape_for(&mut self, left: &Self, right: &Self) {
        let reach = |span: &Range<usize>| {
            let spans = right.spans[span.clone()].iter().filter(|it| !it.is_empty());
            let (start, end) = spans
                .fold((usize::MAX, 0), |(start, end), it| (start.min(it.start), end.max(it.end)));
            start.min(end)..end
        };
        self.reshape(left.spans.iter().map(reach), right.columns);
    }

    /// Takes the shape of `exact` with its rows merged as [`Matrix::relax`] merges them.
    pub(crate) fn reshape_relaxed<I: Iterator<Item = usize>>(
        &mut self,
        spans: &[Range<usize>],
        columns: usize,
        steps_back: impl Fn(usize) -> I,
    ) {
        let reach =
            |row: usize| steps_back(row).fold(spans[row].clone(), |all, it| hull(&all, &spans[it]));
        self.reshape((0..spans.len()).map(reach), columns);
    }

    pub(crate) fn rows(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.spans[row].clone()
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[Score] {
        &self.cells[self.origin + row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [Score] {
        &mut self.cells[self.origin + row * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn lanes(&self, row: usize) -> &[Lanes] {
        self.row(row).as_chunks().0
    }

    #[inline(always)]
    fn lanes_mut(&mut self, row: usize) -> &mut [Lanes] {
        self.row_mut(row).as_chunks_mut().0
    }

    /// Sets each row to the best of that row of `exact` and of the rows that it may step back to.
    /// A step to the left leads only to the columns from the start of that row's `interiors`, and
    /// a step down only to those before its end. Returns whether anything changed.
    pub(crate) fn relax<I: Iterator<Item = usize>>(
        &mut self,
        exact: &Self,
        interiors: &[Range<u32>],
        steps_back: impl Fn(usize) -> I,
    ) -> bool {
        let mut changed = false;
        for row in 0..self.rows() {
            let left = steps_back(row).find(|&other| other < row).unwrap_or(row);
            let below = steps_back(row).find(|&other| other > row).unwrap_or(row);
            let rows = [row, left, below].map(|it| exact.row(it));
            let (start, end) = (interiors[left].start, interiors[below].end);
            changed |= relax_row(self.row_mut(row), rows, start, end);
        }
        changed
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn relax_row(out: &mut [Score], rows: [&[Score]; 3], left_start: u32, below_end: u32) -> bool {
    let mut difference = 0;
    let cells = out.iter_mut().zip(rows[0]).zip(rows[1]).zip(rows[2]);
    for (column, (((out, &own), &left), &below)) in cells.enumerate() {
        let left = if column as u32 >= left_start { left } else { NO_PATH };
        let below = if (column as u32) < below_end { below } else { NO_PATH };
        let best = own.max(left.max(below) - 1);
        difference |= *out ^ best;
        *out = best;
    }
    difference != 0
}

/// Sets `out`, which has the right shape, to the product. Returns whether it changed, and the work.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn multiply(left: &Matrix, right: &Matrix, out: &mut Matrix) -> (bool, u64) {
    let (mut difference, mut steps) = ([0; LANES], 0);
    for block in 0..right.stride / LANES {
        let meets = |span: &Range<usize>| blocks(span).contains(&block);
        let Some(first) = right.spans.iter().position(meets) else { continue };
        let last = right.spans.iter().rposition(meets).unwrap_or(first);
        for (band, spans) in left.spans.chunks(BAND).enumerate() {
            let span = spans.iter().fold(0..0, |all, span| hull(&all, span));
            let middles = span.start.max(first)..span.end.min(last + 1);
            if middles.is_empty() {
                continue;
            }
            steps += middles.len() + 8;
            let row = |offset| &left.row(band * BAND + offset)[middles.clone()];
            let factors = row(0).iter().zip(row(1)).zip(row(2)).zip(row(3));
            let mut best = [[2 * NO_PATH; LANES]; BAND];
            for (middle, (((&a, &b), &c), &d)) in middles.clone().zip(factors) {
                let lanes = right.lanes(middle)[block];
                raise_lanes(&mut best[0], &lanes, a);
                raise_lanes(&mut best[1], &lanes, b);
                raise_lanes(&mut best[2], &lanes, c);
                raise_lanes(&mut best[3], &lanes, d);
            }
            for (offset, best) in best.iter().enumerate() {
                let out = &mut out.lanes_mut(band * BAND + offset)[block];
                for lane in 0..LANES {
                    let score = settle(best[lane]);
                    difference[lane] |= out[lane] ^ score;
                    out[lane] = score;
                }
            }
        }
    }
    (difference != [0; LANES], 2 * steps as u64)
}

#[inline(always)]
fn raise_lanes(best: &mut Lanes, lanes: &Lanes, addend: Score) {
    for lane in 0..LANES {
        best[lane] = best[lane].max(lanes[lane] + addend);
    }
}

/// The paths through one new point: `into[p] + onward[q]` is the best from p to q. An insert
/// raises a matrix by these alone, which costs a square and not a cube.
#[derive(Default)]
pub(crate) struct Through {
    pub(crate) into: Vec<Score>,
    pub(crate) onward: Vec<Score>,
    spare: Vec<Score>,
    pub(crate) work: u64,
}

impl Through {
    /// Lets the paths from each of `rows` entries start with a step back.
    pub(crate) fn step_back<I: Iterator<Item = usize>>(
        &mut self,
        rows: usize,
        steps_back: impl Fn(usize) -> I,
    ) {
        self.spare.clone_from(&self.into);
        for (row, into) in self.into[..rows].iter_mut().enumerate() {
            *into = steps_back(row).fold(*into, |best, other| best.max(self.spare[other] - 1));
        }
    }
}

/// Raises `matrix` by `through`, and drops from it the rows and columns that raised nothing.
/// Returns whether any did.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn raise(matrix: &mut Matrix, through: &mut Through) -> bool {
    let Through { into, onward, spare, work } = through;
    blank(spare, onward.len());
    let (onward_lanes, useful) = (onward.as_chunks::<LANES>().0, spare.as_chunks_mut::<LANES>().0);
    let (live, mut any) = (live_blocks(onward_lanes), false);
    for (row, into) in into.iter_mut().enumerate().filter(|it| *it.1 != NO_PATH) {
        let cells = matrix.lanes_mut(row)[live.clone()].iter_mut();
        let mut raised = [0; LANES];
        for ((cells, onward), useful) in
            cells.zip(&onward_lanes[live.clone()]).zip(&mut useful[live.clone()])
        {
            for lane in 0..LANES {
                let path = settle(*into + onward[lane]);
                let gains = path > cells[lane];
                raised[lane] |= i32::from(gains);
                useful[lane] = if gains { onward[lane] } else { useful[lane] };
                cells[lane] = cells[lane].max(path);
            }
        }
        *work += 3 * live.len() as u64 + 2;
        if raised == [0; LANES] {
            *into = NO_PATH;
        } else {
            any = true;
        }
    }
    std::mem::swap(onward, spare);
    any
}

/// Extends the paths of `through` by `right`, which follows them.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn extend_onward(through: &mut Through, right: &Matrix) {
    let Through { onward, spare, work, .. } = through;
    blank(spare, right.columns);
    let best = spare.as_chunks_mut::<LANES>().0;
    for (middle, &addend) in onward.iter().enumerate().filter(|it| *it.1 != NO_PATH) {
        let blocks = blocks(&right.spans[middle]);
        *work += 2 * blocks.len() as u64 + 1;
        for (best, lanes) in best[blocks.clone()].iter_mut().zip(&right.lanes(middle)[blocks]) {
            raise_lanes(best, lanes, addend);
        }
    }
    spare.iter_mut().for_each(|score| *score = settle(*score));
    std::mem::swap(onward, spare);
}

/// Extends the paths of `through` by `left`, which comes before them.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(crate) fn extend_into(through: &mut Through, left: &Matrix) {
    let Through { into, spare, work, .. } = through;
    blank(spare, left.rows());
    let addends = into.as_chunks::<LANES>().0;
    let live = live_blocks(addends);
    for (row, span) in left.spans.iter().enumerate() {
        let blocks = blocks(span).start.max(live.start)..blocks(span).end.min(live.end);
        if blocks.is_empty() {
            continue;
        }
        *work += 2 * blocks.len() as u64 + 2;
        let mut best = [2 * NO_PATH; LANES];
        for (lanes, addends) in left.lanes(row)[blocks.clone()].iter().zip(&addends[blocks]) {
            for lane in 0..LANES {
                best[lane] = best[lane].max(lanes[lane] + addends[lane]);
            }
        }
        spare[row] = settle(best.into_iter().fold(2 * NO_PATH, Score::max));
    }
    std::mem::swap(into, spare);
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn random_score(rng: &mut Rng) -> Score {
        if rng.u8(..5) == 0 { NO_PATH } else { score(rng.usize(..6)) - rng.i32(0..2) }
    }

    fn random_matrix(rows: usize, columns: usize, rng: &mut Rng) -> Matrix {
        let mut matrix = Matrix::default();
        let ends = |_| (rng.usize(..=columns), rng.usize(..=columns));
        matrix.reshape((0..rows).map(ends).map(|(a, b)| a.min(b)..a.max(b)), columns);
        for row in 0..rows {
            matrix.span(row).for_each(|column| matrix.row_mut(row)[column] = random_score(rng));
        }
        matrix
    }

    /// The scalar definition, on lengths and flags.
    fn best(paths: impl Iterator<Item = (Score, Score)>) -> Score {
        let real = paths.filter(|path| path.0 != NO_PATH && path.1 != NO_PATH);
        let join = |(a, b)| score(length(a) + length(b)) - Score::from(a % 4 != 0 || b % 4 != 0);
        real.map(join).max().unwrap_or(NO_PATH)
    }

    #[test]
    fn vector_kernels_agree_with_the_scalar_definition() {
        let rng = &mut Rng::with_seed(3);
        for _ in 0..200 {
            let [rows, middles, columns] = [(); 3].map(|()| rng.usize(1..40));
            let (left, right) =
                (random_matrix(rows, middles, rng), random_matrix(middles, columns, rng));
            let mut product = Matrix::default();
            product.reshape_for(&left, &right);
            multiply(&left, &right, &mut product);
            assert!(!multiply(&left, &right, &mut product).0);

            let mut vector = Vec::new();
            blank(&mut vector, middles);
            vector[..middles].fill_with(|| random_score(rng));
            let mut through =
                Through { into: vector.clone(), onward: vector.clone(), ..Through::default() };
            extend_into(&mut through, &left);
            extend_onward(&mut through, &right);
            let (into, onward) = (through.into.clone(), through.onward.clone());
            let before: Vec<Vec<Score>> = (0..rows).map(|row| product.row(row).to_vec()).collect();
            raise(&mut product, &mut through);

            for (p, q) in (0..rows).flat_map(|p| (0..columns).map(move |q| (p, q))) {
                let (first, second) = (|k| left.row(p)[k], |k| right.row(k)[q]);
                assert_eq!(before[p][q], best((0..middles).map(|k| (first(k), second(k)))));
                assert_eq!(into[p], best((0..middles).map(|k| (first(k), vector[k]))));
                assert_eq!(onward[q], best((0..middles).map(|k| (vector[k], second(k)))));
                assert_eq!(
                    product.row(p)[q],
                    best([(into[p], onward[q]), (before[p][q], 0)].into_iter())
                );
            }
        }
    }
}
