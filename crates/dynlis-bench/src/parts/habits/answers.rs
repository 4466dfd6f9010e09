//! One answer for each of many different sequences, so that no branch is learnt.

use dynlis::{Blocks, DynamicLis, Workspace};
use fastrand::Rng;

use super::data::Data;
use crate::baseline::lis_len_with;
use crate::clock::race;
use crate::report::{Table, speed_up};

pub fn table(sizes: &[usize]) {
    let table = Table::new(
        "Data, n",
        ["`lis_len`", "`lis_indices`", "`Workspace::lis_indices`", "collect, and its length"],
    );
    for data in Data::with_real(["shuffled", "log", "nearly", "sorted"]) {
        for &n in sizes {
            let rng = &mut Rng::with_seed(1);
            let all: Vec<Vec<i64>> = (0..(300_000 / n).max(1)).map(|_| data.draw(n, rng)).collect();
            let (mut tops, mut workspace) = (Vec::new(), Workspace::new());
            let mut cell = |ours: &mut dyn FnMut(&[i64]) -> usize| {
                let rival =
                    || all.iter().map(|it| lis_len_with(it, data.order, &mut tops)).sum::<usize>();
                let (rival, ours) = race(rival, || all.iter().map(|values| ours(values)).sum());
                speed_up(rival, ours)
            };
            let cells = [
                cell(&mut dynlis::lis_len),
                cell(&mut |values| dynlis::lis_indices(values).len()),
                cell(&mut |values| workspace.lis_indices(values).len()),
                cell(&mut |values| values.iter().copied().collect::<DynamicLis<i64>>().lis_len()),
            ];
            table.row(format!("{}, {}", data.name, all[0].len()), cells);
        }
    }
}

/// Tours of 200 blocks, of 1,000 values with ties in all. The rival joins the blocks in a `Vec`.
pub fn blocks() {
    let table = Table::new("Tours", ["One core", "All cores"]);
    let (data, rng) = (&Data::named(["ties"])[0], &mut Rng::with_seed(1));
    let values = data.draw(1000, rng);
    let mut cuts: Vec<usize> = (1..200).map(|_| rng.usize(..1000)).chain([0, 1000]).collect();
    cuts.sort_unstable();
    let pieces: Vec<&[i64]> = cuts.windows(2).map(|cut| &values[cut[0]..cut[1]]).collect();
    let blocks = Blocks::with_order(pieces.iter().copied(), data.order);
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("one thread");
    for (name, swaps) in [("shuffled", 2000), ("nearly in order", 10)] {
        let tours = [(); 4000].map(|()| {
            let mut tour: Vec<_> = (0..pieces.len()).map(|block| (block, rng.bool())).collect();
            (0..swaps)
                .for_each(|_| tour.swap(rng.usize(..pieces.len()), rng.usize(..pieces.len())));
            tour
        });
        let (mut joined, mut tops) = (Vec::<i64>::new(), Vec::new());
        let mut score = |tour: &Vec<(usize, bool)>| {
            joined.clear();
            for &(block, is_flipped) in tour {
                if is_flipped {
                    joined.extend(pieces[block].iter().rev())
                } else {
                    joined.extend(pieces[block])
                }
            }
            lis_len_with(&joined, data.order, &mut tops)
        };
        let mut rival = || tours.iter().map(&mut score).collect::<Vec<_>>();
        let times = [
            race(&mut rival, || one_core.install(|| blocks.lis_lens(&tours))),
            race(&mut rival, || blocks.lis_lens(&tours)),
        ];
        table.row(name, times.map(|(rival, ours)| speed_up(rival, ours)));
    }
}
