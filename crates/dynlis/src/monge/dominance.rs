//! Dominance counting in a permutation (`fct:oracle`): a wavelet tree with 16 children a node.
//!
//! Level by level, the values stand stably sorted by their leading hexadecimal digits. They form
//! a permutation, so a node begins at its least value, and every digit is equally common before
//! it. A count therefore reads one cache line on each level. Nodes of 256 values are leaves, which
//! hold bytes and are scanned in vectors.

use std::array::from_fn;
use std::hint::{black_box, select_unpredictable};

use multiversion::multiversion;

const DIGIT_BITS: u32 = 4;
const RADIX: usize = 1 << DIGIT_BITS;
const LINE_LEN: usize = 64;
/// The most lines whose counts fit in 16 bits.
const PAGE_LINES: usize = 1024;

const LEAF_BITS: u32 = u8::BITS;
const LEAF_LEN: usize = 1 << LEAF_BITS;
const HALF_LEAF: usize = LEAF_LEN / 2;

/// Each bit of each digit, repeated to fill a word.
static SPREAD_BITS: [[u64; DIGIT_BITS as usize]; RADIX] = {
    let mut table = [[0; DIGIT_BITS as usize]; RADIX];
    let mut at = 0;
    while at < RADIX * DIGIT_BITS as usize {
        let (digit, bit) = (at % RADIX, at / RADIX);
        table[digit][bit] = (digit as u64 >> bit & 1).wrapping_neg();
        at += 1;
    }
    table
};

/// The digits of 64 values.
#[derive(Clone)]
#[repr(align(64))]
struct Line {
    /// One word for each bit of a digit, lowest first.
    planes: [u64; DIGIT_BITS as usize],
    /// For each digit, how many on this page before this line are no greater.
    at_most: [u16; RADIX],
}

impl Line {
    /// The masks of the digits below `digit`, and of those equal to it.
    #[inline(always)]
    fn compare(&self, digit: usize) -> (u64, u64) {
        let (mut below, mut equal) = (0, u64::MAX);
        for (&plane, &wanted) in self.planes.iter().zip(&SPREAD_BITS[digit]).rev() {
            let first_difference = equal & (plane ^ wanted);
            below |= first_difference & wanted;
            equal ^= first_difference;
        }
        (below, equal)
    }
}

#[derive(Clone)]
struct DigitLevel {
    /// Where this level's digit stands in a value.
    shift: u32,
    lines: Box<[Line]>,
    /// For each digit and for 16, how many before the page are smaller.
    pages: Box<[[u32; RADIX + 1]]>,
}

impl DigitLevel {
    /// Where the first `prefix` values in the node of `bound` end, and how often each digit occurs
    /// before that node.
    #[inline(always)]
    fn locate(&self, prefix: u32, bound: u32) -> (usize, u32) {
        let each_before_node = bound >> self.shift >> DIGIT_BITS << self.shift;
        (((each_before_node << DIGIT_BITS) + prefix) as usize, each_before_node)
    }

    /// Of the first `prefix` values in the node of `bound`, counts those with a smaller digit
    /// than `bound` has, and those with the same.
    #[inline(always)]
    fn step(&self, prefix: u32, bound: u32) -> (u32, u32) {
        let digit = (bound >> self.shift) as usize % RADIX;
        let (at, each_before_node) = self.locate(prefix, bound);
        let (line, page) = (&self.lines[at / LINE_LEN], &self.pages[at / LINE_LEN / PAGE_LINES]);
        let (below, equal) = line.compare(digit);
        let earlier = (1 << (at % LINE_LEN)) - 1;
        let on_page = line.at_most[digit.wrapping_sub(1) % RADIX];
        let smaller = page[digit] + select_unpredictable(digit > 0, u32::from(on_page), 0);
        let same = page[digit + 1] + u32::from(line.at_most[digit]) - smaller;
        (
            smaller + (below & earlier).count_ones() - digit as u32 * each_before_node,
            same + (equal & earlier).count_ones() - each_before_node,
        )
    }
}

/// A permutation of the 256 bytes: its first half, and its second half reversed.
#[derive(Clone)]
#[repr(align(128))]
struct ByteLeaf([[u8; HALF_LEAF]; 2]);

impl ByteLeaf {
    /// The bytes past the end of `values` fill the leaf up.
    fn new(values: &[u32]) -> Self {
        let byte = |at: usize| values.get(at).map_or(at as u8, |&value| value as u8);
        Self([from_fn(byte), from_fn(|at| byte(LEAF_LEN - 1 - at))])
    }

    #[inline(always)]
    fn nearer_half(&self, prefix: u32) -> &[u8; HALF_LEAF] {
        &self.0[usize::from(prefix > HALF_LEAF as u32)]
    }

    /// Scans from the nearer end: the whole leaf has exactly `bound` bytes below `bound`.
    #[inline(always)]
    fn count(&self, prefix: u32, bound: u8) -> u32 {
        let (half, len) = (self.nearer_half(prefix), prefix.min(LEAF_LEN as u32 - prefix) as u8);
        let mut count = 0u8;
        for (at, &byte) in (0..HALF_LEAF as u8).zip(half) {
            count += u8::from((at < len) & (byte < bound));
        }
        select_unpredictable(prefix > HALF_LEAF as u32, bound - count, count).into()
    }
}

/// Counts the values below a bound in a prefix of a permutation. Holds one byte a value for each
/// hexadecimal digit of the length but one.
#[derive(Clone)]
pub(crate) struct DominanceCounter {
    levels: Box<[DigitLevel]>,
    leaves: Box<[ByteLeaf]>,
}

impl DominanceCounter {
    /// How many counts [`Self::count_many`] overlaps.
    pub const BATCH: usize = 64;

    pub fn new(mut permutation: Vec<u32>) -> Self {
        let len = permutation.len();
        let mut sorted = vec![0; len];
        let level = |shift| {
            let level = build_level(&permutation, shift);
            let mut next: Vec<u32> = (0..len as u32).step_by(1 << shift).collect();
            for &value in &permutation {
                let slot = &mut next[(value >> shift) as usize];
                sorted[*slot as usize] = value;
                *slot += 1;
            }
            std::mem::swap(&mut permutation, &mut sorted);
            level
        };
        let shifts = (LEAF_BITS..usize::BITS - len.leading_zeros()).step_by(DIGIT_BITS as usize);
        let levels = shifts.rev().map(level).collect();
        let leaves =
            (0..=len).step_by(LEAF_LEN).map(|at| ByteLeaf::new(&permutation[at..])).collect();
        Self { levels, leaves }
    }

    /// How many of the first `prefix` values are below `bound`. Neither exceeds the length.
    #[inline]
    pub fn count(&self, prefix: u32, bound: u32) -> u32 {
        count_one(self, prefix, bound)
    }

    /// Adds [`Self::count`] of each `(prefix, bound)` to its total, wrapping, and uses up the prefixes.
    /// Goes level by level, so that the cache misses of different counts overlap.
    pub fn count_many(&self, queries: &mut [(u32, u32)], totals: &mut [u32]) {
        count_by_level(self, queries, totals);
    }

    /// The nodes that a count visits, and that a build passes each value through.
    pub fn depth(&self) -> u64 {
        self.levels.len() as u64 + 1
    }

    pub fn heap_bytes(&self) -> usize {
        let bytes = |level: &DigitLevel| size_of_val(&*level.lines) + size_of_val(&*level.pages);
        size_of_val(&*self.levels)
            + size_of_val(&*self.leaves)
            + self.levels.iter().map(bytes).sum::<usize>()
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn count_one(counter: &DominanceCounter, mut prefix: u32, bound: u32) -> u32 {
    let mut total = 0;
    for level in &counter.levels {
        let (smaller, same) = level.step(prefix, bound);
        total += smaller;
        prefix = same;
    }
    total + counter.leaves[bound as usize / LEAF_LEN].count(prefix, bound as u8)
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn count_by_level(counter: &DominanceCounter, queries: &mut [(u32, u32)], totals: &mut [u32]) {
    for level in &counter.levels {
        // A loop that only reads is short enough to have many misses under way at once.
        let line = |&(prefix, bound): &_| &level.lines[level.locate(prefix, bound).0 / LINE_LEN];
        black_box(queries.iter().map(line).fold(0, |all, line| all ^ line.planes[0]));
        for ((prefix, bound), total) in queries.iter_mut().zip(&mut *totals) {
            let (smaller, same) = level.step(*prefix, *bound);
            *total = total.wrapping_add(smaller);
            *prefix = same;
        }
    }
    let leaf = |bound: u32| &counter.leaves[bound as usize / LEAF_LEN];
    let halves = queries.iter().map(|&(prefix, bound)| leaf(bound).nearer_half(prefix));
    black_box(halves.fold(0, |all, half| all ^ half[0] ^ half[HALF_LEAF - 1]));
    for (&(prefix, bound), total) in queries.iter().zip(totals) {
        *total = total.wrapping_add(leaf(bound).count(prefix, bound as u8));
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn build_level(values: &[u32], shift: u32) -> DigitLevel {
    // One line more than the full ones, so that the whole length is a valid prefix.
    let line_count = values.len() / LINE_LEN + 1;
    let mut lines = Vec::with_capacity(line_count);
    let mut pages = Vec::with_capacity(line_count.div_ceil(PAGE_LINES));
    let (mut page, mut on_page) = ([0; RADIX + 1], [0u32; RADIX]);
    for index in 0..line_count {
        if index % PAGE_LINES == 0 {
            for (total, count) in page[1..].iter_mut().zip(&mut on_page) {
                *total += std::mem::take(count);
            }
            pages.push(page);
        }
        let mut digits = [0u8; LINE_LEN];
        for (digit, value) in digits.iter_mut().zip(&values[index * LINE_LEN..]) {
            *digit = (value >> shift) as u8;
        }
        let planes = from_fn(|bit| bit_plane(&digits, bit));
        let line = Line { planes, at_most: on_page.map(|count| count as u16) };
        for (digit, count) in on_page.iter_mut().enumerate() {
            let (below, equal) = line.compare(digit);
            *count += (below | equal).count_ones();
        }
        lines.push(line);
    }
    DigitLevel { shift, lines: lines.into(), pages: pages.into() }
}

/// Bit `bit` of each byte.
#[inline(always)]
fn bit_plane(bytes: &[u8; LINE_LEN], bit: usize) -> u64 {
    let mut plane = 0;
    for (at, &eight) in bytes.as_chunks::<8>().0.iter().enumerate() {
        let spread = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
        // The product gathers the eight bits in its top byte.
        plane |= spread.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * at);
    }
    plane
}
