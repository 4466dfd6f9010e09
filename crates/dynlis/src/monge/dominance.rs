//! Dominance counting in a permutation (`fct:oracle`): a wavelet tree with 16 children a node.
//!
//! Level by level, the values stand stably sorted by their leading hexadecimal digits. They form
//! a permutation, so a node begins at its least value, and every digit is equally common before
//! it. A count therefore reads one cache line on each level.

use multiversion::multiversion;

const DIGIT_BITS: u32 = 4;
const RADIX: usize = 1 << DIGIT_BITS;
const LINE_LEN: usize = 64;
/// The most lines whose counts fit in 16 bits.
const PAGE_LINES: usize = 1024;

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
        for (bit, &plane) in self.planes.iter().enumerate().rev() {
            let wanted = (digit as u64 >> bit & 1).wrapping_neg();
            below |= equal & wanted & !plane;
            equal &= !(plane ^ wanted);
        }
        (below, equal)
    }
}

#[derive(Clone)]
struct Level {
    /// Where this level's digit stands in a value.
    shift: u32,
    lines: Box<[Line]>,
    /// For each digit and for 16, how many before the page are smaller.
    pages: Box<[[u32; RADIX + 1]]>,
}

impl Level {
    /// Of the first `prefix` values in the node of `bound`, counts those with a smaller digit
    /// than `bound` has, and those with the same.
    #[inline(always)]
    fn step(&self, prefix: u32, bound: u32) -> (u32, u32) {
        let digit = (bound >> self.shift) as usize % RADIX;
        let each_before_node = bound >> self.shift >> DIGIT_BITS << self.shift;
        let at = ((each_before_node << DIGIT_BITS) + prefix) as usize;
        let (line, page) = (&self.lines[at / LINE_LEN], &self.pages[at / LINE_LEN / PAGE_LINES]);
        let (below, equal) = line.compare(digit);
        let earlier = (1 << (at % LINE_LEN)) - 1;
        let on_page = u32::from(line.at_most[(digit + RADIX - 1) % RADIX]) * u32::from(digit > 0);
        let smaller = page[digit] + on_page;
        let same = page[digit + 1] + u32::from(line.at_most[digit]) - smaller;
        (
            smaller + (below & earlier).count_ones() - digit as u32 * each_before_node,
            same + (equal & earlier).count_ones() - each_before_node,
        )
    }
}

/// Counts the values below a bound in a prefix of a permutation. Holds one byte a value for each
/// hexadecimal digit of the length.
#[derive(Clone)]
pub(crate) struct DominanceCounter {
    levels: Box<[Level]>,
}

impl DominanceCounter {
    /// How many counts [`Self::count_many`] overlaps.
    pub const BATCH: usize = 64;

    pub fn new(mut permutation: Vec<u32>) -> Self {
        let len = permutation.len();
        let digits = (usize::BITS - len.leading_zeros()).div_ceil(DIGIT_BITS);
        let mut sorted = vec![0; len];
        let level = |digit| {
            let shift = digit * DIGIT_BITS;
            let level = build_level(&permutation, shift);
            if shift > 0 {
                let mut next: Vec<u32> = (0..len as u32).step_by(1 << shift).collect();
                for &value in &permutation {
                    let slot = &mut next[(value >> shift) as usize];
                    sorted[*slot as usize] = value;
                    *slot += 1;
                }
                std::mem::swap(&mut permutation, &mut sorted);
            }
            level
        };
        Self { levels: (0..digits).rev().map(level).collect() }
    }

    /// How many of the first `prefix` values are below `bound`. Neither exceeds the length.
    #[inline]
    pub fn count(&self, prefix: u32, bound: u32) -> u32 {
        count_one(&self.levels, prefix, bound)
    }

    /// Adds [`Self::count`] of each `(prefix, bound)` to its total, wrapping, and uses up the prefixes.
    /// Goes level by level, so that the cache misses of different counts overlap.
    pub fn count_many(&self, queries: &mut [(u32, u32)], totals: &mut [u32]) {
        count_by_level(&self.levels, queries, totals);
    }

    pub fn heap_bytes(&self) -> usize {
        let bytes = |level: &Level| size_of_val(&*level.lines) + size_of_val(&*level.pages);
        size_of_val(&*self.levels) + self.levels.iter().map(bytes).sum::<usize>()
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn count_one(levels: &[Level], mut prefix: u32, bound: u32) -> u32 {
    let mut total = 0;
    for level in levels {
        let (smaller, same) = level.step(prefix, bound);
        total += smaller;
        prefix = same;
    }
    total
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn count_by_level(levels: &[Level], queries: &mut [(u32, u32)], totals: &mut [u32]) {
    for level in levels {
        for ((prefix, bound), total) in queries.iter_mut().zip(&mut *totals) {
            let (smaller, same) = level.step(*prefix, *bound);
            *total = total.wrapping_add(smaller);
            *prefix = same;
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt", "x86_64+popcnt"))]
fn build_level(values: &[u32], shift: u32) -> Level {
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
        let planes = std::array::from_fn(|bit| bit_plane(&digits, bit));
        let line = Line { planes, at_most: on_page.map(|count| count as u16) };
        for (digit, count) in on_page.iter_mut().enumerate() {
            let (below, equal) = line.compare(digit);
            *count += (below | equal).count_ones();
        }
        lines.push(line);
    }
    Level { shift, lines: lines.into(), pages: pages.into() }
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
