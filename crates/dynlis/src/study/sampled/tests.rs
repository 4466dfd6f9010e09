use fastrand::Rng;

use super::*;
use crate::engine::longest_chain;
use crate::engine::suite::{Pair, SHAPES, Suite};
use crate::sequence::Sequence;
use crate::study::reduction::Job;
use crate::work::label_reads;
use crate::{Builder, Engine, Error, Order};

/// Small enough to draw 3g + 1 offsets, or all there are, so that no answer is wrong.
const CERTAIN: f64 = f64::MIN_POSITIVE;

fn fixed<C: Crossing>(w: usize, s: usize, g: usize, probability: f64) -> Sampled<C> {
    Sampled::new(Preset::Fixed(Parameters { w, s, g, leaf_side: 2 }), Some(1), probability)
}

/// Returns the seaweed products.
fn passes_the_suite<C: Crossing>(edits: usize) -> u64 {
    // A block's last edit hands over, so answers come from blocks that have seen up to g - 1 edits.
    // The first of them spoils at most one offset, and each later one at most two.
    Suite { engine: || fixed::<C>(2, 2, 2, CERTAIN), epsilon: 0.0 }.exhaust(4);
    let narrow = Suite { engine: || fixed::<C>(8, 20, 3, CERTAIN), epsilon: 0.0 };
    let spread = Suite { engine: || fixed::<C>(24, 50, 4, CERTAIN), epsilon: 0.0 };
    let mut products = 0;
    for stats in [narrow.random(40, edits), spread.random(110, edits)] {
        for name in
            ["light basket updates", "heavy basket updates", "failed instances", "hand-overs"]
        {
            assert!(stats[name] > 100, "{name} in\n{stats}");
        }
        assert_eq!(stats["forced rebuilds"], 0);
        products += stats["seaweed products"];
    }
    products
}

#[test]
fn tables_pass_the_suite() {
    assert_eq!(passes_the_suite::<Table>(80), 0);
}

#[test]
fn oracles_pass_the_suite() {
    assert!(passes_the_suite::<Oracle>(12) > 10_000);
}

#[test]
fn the_public_presets_are_right() {
    for engine in [Engine::Sampled, Engine::SampledMonge] {
        for paper in [false, true] {
            let rng = &mut Rng::with_seed(3);
            let value = |at: usize, rng: &mut Rng| at as i64 + 90 * rng.i64(0..2);
            let mut model: Vec<i64> = (0..1200).map(|at| value(at, rng)).collect();
            let builder = Builder::new().engine(engine).paper_parameters(paper);
            let mut seq = builder.seed(7).build(model.clone()).unwrap();
            for _ in 0..40 {
                let at = rng.usize(..model.len());
                model[at] = value(at, rng);
                seq.set(at, model[at]);
                assert_eq!(seq.lis_len(), crate::lis_len(&model));
            }
            assert_eq!(seq.lis_indices().len(), seq.lis_len());
            assert!(seq.stats()["hand-overs"] > 0 && seq.stats()["uncut blocks"] == 0);
            assert_eq!(seq.stats()["seaweed products"] > 0, engine == Engine::SampledMonge);
        }
    }
}

#[test]
fn a_probability_outside_the_open_interval_is_refused() {
    for engine in [Engine::Sampled, Engine::SampledMonge] {
        for probability in [0.0, 1.0, -0.5, 2.0, f64::INFINITY, f64::NAN] {
            let built = Builder::new().engine(engine).failure_probability(probability).build([1]);
            assert!(matches!(built, Err(Error::Probability(_))), "{probability}");
        }
    }
}

#[test]
fn a_seed_repeats_a_run_and_another_seed_does_not() {
    let run = |seed| {
        let builder = Builder::new().engine(Engine::Sampled).seed(seed);
        let mut seq = builder.build(0..2000).unwrap();
        (0..50).for_each(|at| _ = seq.remove(at * 31));
        seq.stats()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

/// One instance for each of the w offsets.
fn every_instance<C: Crossing>(plane: &Plane, parameters: Parameters) -> Vec<Instance<C>> {
    let snapshot = Snapshot::of(plane);
    Job::new(0, |pace| async move {
        let layers = SnapshotLayers::new(&snapshot, &pace).await;
        let mut instances = Vec::new();
        for offset in 0..parameters.w {
            let cut = OffsetBaskets { layers: &layers, parameters, offset };
            instances.push(Instance::new(&snapshot, cut, &pace).await);
        }
        instances
    })
    .finish()
}

/// Every instance of one block, never rebuilt, each checked after every edit against the
/// definition of b'.
struct Audited<C> {
    parameters: Parameters,
    instances: Vec<Instance<C>>,
    tally: InstanceCounts,
}

/// For each point, by id, the longest chain that ends with it and has a point of every boundary
/// that has one under it; and the longest chain with a point of every boundary.
fn basket_compatible(plane: &Plane, boundaries: &[&[Id]]) -> (Vec<i64>, i64) {
    // The best chain by (boundaries met, length): a chain meets each boundary at most once.
    let points: Vec<Id> = plane.points().collect();
    let mut best = vec![(0, 0); plane.id_limit()];
    for (at, &point) in points.iter().enumerate() {
        let under = points[..at].iter().filter(|&&other| plane.dominates(point, other));
        let (met, length) = under.map(|&other| best[other as usize]).max().unwrap_or((0, 0));
        let on_boundary = boundaries.iter().any(|boundary| boundary.contains(&point));
        best[point as usize] = (met + usize::from(on_boundary), length + 1);
    }
    let (met, length) = best.iter().copied().max().unwrap_or((0, 0));
    assert_eq!(met, boundaries.len());
    (best.into_iter().map(|(_, length)| length).collect(), length)
}

impl<C: Crossing> Audited<C> {
    fn audit(&mut self, plane: &Plane, edit: PointEdit) {
        for instance in &mut self.instances {
            instance.apply(plane, edit, &mut self.tally);
            let inner = instance.boundaries().iter().filter(|boundary| !boundary.is_dummy());
            let points: Vec<&[Id]> = inner.clone().map(|boundary| &boundary.points[..]).collect();
            let intact = points.concat().iter().all(|&point| plane.is_live(point));
            assert_eq!(instance.length().is_some(), intact);
            let Some(length) = instance.length() else { continue };

            let (lengths, longest) = basket_compatible(plane, &points);
            assert_eq!(length as i64, longest);
            for boundary in inner {
                let expected = boundary.points.iter().map(|&point| &lengths[point as usize]);
                assert!(expected.eq(&boundary.lengths));
            }
            let witness = instance.witness(plane);
            assert_eq!(witness.len(), length);
            assert!(witness.iter().all(|&point| plane.is_live(point)));
            assert!(witness.is_sorted_by(|&lower, &upper| plane.dominates(upper, lower)));
        }
    }
}

impl<C: Crossing> LisEngine for Audited<C> {
    fn reset(&mut self, plane: &Plane) {
        self.instances = every_instance(plane, self.parameters);
    }

    fn insert(&mut self, plane: &Plane, point: Id) {
        self.audit(plane, PointEdit::Insert(point));
    }

    fn remove(&mut self, plane: &Plane, point: Id) {
        self.audit(plane, PointEdit::Remove(point));
    }

    fn length(&mut self, _: &Plane) -> usize {
        self.instances.iter().filter_map(Instance::length).max().unwrap_or(0)
    }

    fn witness(&mut self, _: &Plane) -> Vec<Id> {
        unreachable!("the audit checks every witness itself")
    }

    fn removed_in_use(&self) -> usize {
        usize::MAX
    }

    fn count(&self, stats: &mut Stats) {
        stats.add("light", self.tally.light_updates);
        stats.add("heavy", self.tally.heavy_updates);
        stats.add("failed", self.tally.failed_instances);
    }
}

fn matches_the_definition<C: Crossing>(rounds: u64) {
    let mut total = Stats::default();
    for round in 0..rounds {
        let rng = &mut Rng::with_seed(round);
        let (shape, len) = (SHAPES[round as usize % SHAPES.len()], rng.usize(1..60));
        let value = |at: usize, rng: &mut Rng| shape((at as f64 + rng.f64()) / len as f64, rng);
        let w = rng.usize(1..8);
        // All baskets heavy, a mixture, and all light.
        let parameters = Parameters { w, s: [0, 3 * w, 1000][rng.usize(..3)], g: 0, leaf_side: 2 };
        let engine =
            Audited::<C> { parameters, instances: Vec::new(), tally: InstanceCounts::default() };
        let values = (0..len).map(|at| value(at, rng)).collect();
        let mut pair = Pair::new(values, Order::Increasing, 0.0, Box::new(engine));
        // Removals mostly take new items, so that instances live long and b' drifts far from b.
        let mut is_new = vec![false; len];
        for _ in 0..60 {
            let at = rng.usize(..=is_new.len());
            if at < is_new.len() && (is_new[at] || rng.u8(..16) == 0) {
                pair.remove(at);
                is_new.remove(at);
            } else {
                let like =
                    if rng.u8(..4) == 0 { rng.usize(..len) } else { at * len / (is_new.len() + 1) };
                pair.insert(at, value(like, rng));
                is_new.insert(at, true);
            }
        }
        pair.seq.stats().iter().for_each(|(name, count)| total.add(name, count));
    }
    assert!(["light", "heavy", "failed"].iter().all(|&name| total[name] > 20), "{total}");
}

#[test]
fn one_instance_with_tables_keeps_the_basket_compatible_lengths() {
    matches_the_definition::<Table>(600);
}

#[test]
fn one_instance_with_oracles_keeps_the_basket_compatible_lengths() {
    matches_the_definition::<Oracle>(150);
}

/// `lem:wrong`, where it says something: 3g stays below half of the offsets.
#[test]
fn each_edit_spoils_at_most_three_offsets() {
    let (w, g, len) = (40, 6, 200);
    let mut most_bad = 0;
    for round in 0..60 {
        let rng = &mut Rng::with_seed(round);
        let shape = SHAPES[[1, 3, 5, 6, 7][round as usize % 5]];
        let values = (0..len).map(|at| shape(f64::from(at) / f64::from(len), rng)).collect();
        let mut sequence = Sequence::<f64>::new(values, Order::Increasing);
        let parameters = Parameters { w, s: 1000, g, leaf_side: 2 };
        let mut instances = every_instance::<Table>(&sequence.plane, parameters);
        for edits in 1..=g {
            let points: Vec<Id> = sequence.plane.points().collect();
            let chain = longest_chain(&sequence.plane, &points);
            let link = rng.usize(1..chain.len());
            let at = sequence.plane.position(chain[link]);
            let edit = if rng.bool() {
                PointEdit::Remove(sequence.remove(at).1.unwrap())
            } else {
                // It competes with a point of a longest chain; two of them bypass that point.
                let value = sequence.value(chain[link - 1]).midpoint(*sequence.value(chain[link]));
                PointEdit::Insert(sequence.insert(sequence.place(at + 1, &value), value).unwrap())
            };
            let plane = &sequence.plane;
            let exact = longest_chain(plane, &plane.points().collect::<Vec<_>>()).len();
            let counts = &mut InstanceCounts::default();
            instances.iter_mut().for_each(|instance| _ = instance.apply(plane, edit, counts));
            let bad = instances.iter().filter(|it| it.length() != Some(exact)).count();
            assert!(bad <= 3 * edits, "{bad} bad offsets after {edits} edits");
            most_bad = most_bad.max(bad);
        }
    }
    assert!(most_bad >= g - 1, "the edits spoil only {most_bad} offsets");
}

#[test]
fn an_offset_is_drawn_unless_its_boundaries_hold_twice_their_share() {
    // Four layers, of 1, 9, 5 and 1 items. Twice a share is 8.
    let ranks: Vec<u32> =
        [0..1, 1..10, 10..15, 15..16].into_iter().flat_map(Iterator::rev).collect();
    let snapshot = Snapshot { by_x: ranks.clone(), by_y: (0..16).collect(), ranks };
    let mut job = Job::new(0, |pace| async move {
        SnapshotLayers::new(&snapshot, &pace).await.small_offsets(4, &pace).await
    });
    assert_eq!(job.finish(), [0, 2, 3]);
}

fn plan_is_near_the_work<C: Crossing>() {
    let keys: Vec<i64> = (0..1000).map(|at| at / 4 * 4 + 3 - at % 4).collect();
    let scene =
        light::Scene { keys: &keys, entries: &[0, 1, 2, 3], exits: &[998, 999], leaf_side: 8 };
    let ratio = C::new(scene).1.work / C::planned_work(keys.len(), 4) as u64;
    assert!((1..20).contains(&ratio), "{ratio}");
}

#[test]
fn a_light_basket_costs_about_what_was_planned() {
    plan_is_near_the_work::<Table>();
    plan_is_near_the_work::<Oracle>();
}

/// Two strands, the second below the first.
fn two_blocks(len: usize) -> Vec<f64> {
    (0..len).map(|at| ((at + len / 2) % len) as f64).collect()
}

#[test]
fn one_instance_is_never_above_the_truth_and_seldom_below() {
    let (w, g, len) = (48, 4, 600);
    let engine = Box::new(fixed::<Table>(w, 4 * w, g, 0.5));
    let mut pair = Pair::new((0..len).map(f64::from).collect(), Order::Increasing, 0.0, engine);
    let rng = &mut Rng::with_seed(5);
    let (mut low, mut answers) = (0, 0);
    for _ in 0..400 {
        // Two new items bypass an old one, so the longest chain skips its layer; then it goes.
        let at = rng.usize(1..pair.model.len() - 1);
        let (below, old) = (pair.model[at - 1], pair.model[at]);
        for step in 0..4 {
            match step {
                0 => pair.insert(at + 1, below + (old - below) * 0.7),
                1 => pair.insert(at + 1, below + (old - below) * 0.4),
                2 => pair.remove(at),
                _ => pair.remove(rng.usize(..pair.model.len())),
            }
            let (length, exact) = (pair.seq.lis_len(), crate::lis_len(&pair.model));
            assert!(length <= exact && pair.seq.lis_indices().len() == length);
            low += usize::from(length < exact);
            answers += 1;
        }
    }
    let stats = pair.seq.stats();
    let forced = stats["forced rebuilds"] as usize;
    assert_eq!(stats["instances"], stats["hand-overs"] + 1);
    assert!(low > 0 && forced > 0, "{low} low answers and\n{stats}");
    assert!((low + g * forced) * w < 6 * g * answers);
}

#[test]
fn the_worst_update_is_near_the_mean() {
    let (len, edits, rng) = (20_000, 1500, &mut Rng::with_seed(4));
    // Baskets take most of a rebuild on strands, and the searches for the layers on random values.
    for values in [two_blocks(len), (0..len).map(|_| rng.f64()).collect()] {
        let mut seq = Builder::new().engine(Engine::Sampled).seed(2).build(values).unwrap();
        let built = seq.stats()["work"];
        for _ in 0..edits / 2 {
            let at = rng.usize(..len);
            let value = seq.remove(at);
            seq.insert(at, value);
        }
        let stats = seq.stats();
        let (mean, worst) = ((stats["work"] - built) / edits, stats["worst update work"]);
        assert!(stats["hand-overs"] > 20);
        // At this length a block serves 43 edits, so a rebuild has six pieces.
        assert!(
            worst < 10 * mean && worst < built / 3,
            "worst {worst}, mean {mean}, build {built}"
        );
    }
}

#[test]
fn an_update_does_not_walk_a_heavy_basket() {
    // Two stacks of eight falling runs, side by side. A point before the second lifts 8,000 items,
    // half of every level.
    let stack = |floor| (0..8000).map(move |at| f64::from(floor + at / 1000 * 1000 - at % 1000));
    let values = stack(20_000).chain(stack(10_000)).collect();
    let engine = Box::new(fixed::<Table>(40, 100, 1000, 0.5));
    let mut pair = Pair::new(values, Order::Increasing, 0.0, engine);
    let reads = label_reads(|| {
        pair.insert(8000, 0.0);
        assert_eq!(pair.seq.lis_len(), 9);
        pair.remove(8000);
        assert_eq!(pair.seq.lis_len(), 8);
    });
    assert!((100..2000).contains(&reads), "{reads}");
    let stats = pair.seq.stats();
    assert_eq!(stats["heavy basket updates"], 2);
    assert!(stats["worst update work"] < 600, "{stats}");
}
