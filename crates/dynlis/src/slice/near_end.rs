//! Patience sorting of keys that mostly go on the last few piles, as those of a log do.
//!
//! The last four tops stay in registers, where a key finds its pile with no branch and no load.
//! A key that belongs far back cannot change those, so it waits to be searched beside others.

use std::hint::select_unpredictable as select;

/// The keys that wait for one search.
const STRAYS: usize = 8;
/// A key may wait if it does not follow the top this far from the end. Each other key that waits
/// can push it one pile further, which must still fall short of the last four.
const FAR_BACK: usize = STRAYS + 4;
/// Among fewer piles a search is too short to be worth waiting for.
const LEAST_PILES_TO_WAIT: usize = if cfg!(test) { FAR_BACK } else { 64 };

/// Keys that belong far back, each with its number among the keys.
#[derive(Default)]
struct Strays {
    keys: [i64; STRAYS],
    numbers: [usize; STRAYS],
    len: usize,
}

impl Strays {
    /// Deals the keys, whose searches wait for memory together.
    #[inline(never)]
    fn deal<const STRICT: bool>(&mut self, tops: &mut [i64], note: &mut impl FnMut(usize, usize)) {
        let (mut piles, mut width) = ([0; STRAYS], tops.len());
        while width > 1 {
            let half = width / 2;
            for (pile, &key) in piles.iter_mut().zip(&self.keys) {
                let middle = *pile + half;
                *pile = select(precedes::<STRICT>(tops[middle - 1], key), middle, *pile);
            }
            width -= half;
        }
        let strays = piles.into_iter().zip(self.keys).zip(self.numbers);
        for ((mut pile, key), number) in strays.take(std::mem::take(&mut self.len)) {
            while precedes::<STRICT>(tops[pile], key) {
                pile += 1;
            }
            tops[pile] = key;
            note(number, pile);
        }
    }
}

#[inline(always)]
pub(super) fn precedes<const STRICT: bool>(earlier: i64, later: i64) -> bool {
    if STRICT { earlier < later } else { earlier <= later }
}

/// Deals `keys` onto the first `len` of `tops`, which has room for them all. Returns the new number
/// of piles, and how many keys needed a search. If a key `MOSTLY_OPENS` a pile, a branch on that
/// pays.
#[inline(never)]
pub(super) fn deal_near_end<const STRICT: bool, const MOSTLY_OPENS: bool>(
    tops: &mut [i64],
    mut len: usize,
    keys: impl Iterator<Item = i64>,
    mut note_pile: impl FnMut(usize, usize),
) -> (usize, usize) {
    // The least key stands for piles before the first. A key that does not follow it is searched.
    let last_four = |tops: &[i64]| {
        [4, 3, 2, 1].map(|back| tops.get(tops.len().wrapping_sub(back)).map_or(i64::MIN, |&it| it))
    };
    let ([mut a, mut b, mut c, mut d], mut searches) = (last_four(&tops[..len]), 0);
    let mut strays = Strays::default();
    for (at, key) in keys.enumerate() {
        let follows = |top: i64| precedes::<STRICT>(top, key);
        if MOSTLY_OPENS && follows(d) {
            tops[len] = key;
            note_pile(at, len);
            (a, b, c, d, len) = (b, c, d, key, len + 1);
            continue;
        }
        if !follows(a) {
            searches += 1;
            let waits = len >= LEAST_PILES_TO_WAIT && !follows(tops[len - FAR_BACK]);
            if waits {
                (strays.keys[strays.len], strays.numbers[strays.len]) = (key, at);
                strays.len += 1;
            }
            if strays.len > if waits { STRAYS - 1 } else { 0 } {
                strays.deal::<STRICT>(&mut tops[..len], &mut note_pile);
            }
            if waits {
                continue;
            }
            let pile = tops[..len].partition_point(|&top| follows(top));
            tops[pile] = key;
            note_pile(at, pile);
            if len >= 4 {
                a = select(pile == len - 4, key, a);
            } else {
                len = len.max(1);
                [a, b, c, d] = last_four(&tops[..len]);
            }
            continue;
        }
        let (past_b, past_c, opens) = (follows(b), follows(c), follows(d));
        let pile = len + usize::from(past_b) + usize::from(past_c) + usize::from(opens) - 3;
        tops[pile] = key;
        note_pile(at, pile);
        len += usize::from(opens);
        (a, b, c, d) = (
            select(opens, b, a),
            select(opens, c, select(past_b, b, key)),
            select(opens, d, select(past_c, c, select(past_b, key, c))),
            select(past_c, key, d),
        );
    }
    if strays.len > 0 {
        strays.deal::<STRICT>(&mut tops[..len], &mut note_pile);
    }
    (len, searches)
}
