//! Every engine follows the same edits and trials, and keeps its promise against a plain vector.
//! Runs of one kind of edit take `auto` through its forms.

#![no_main]

use dynlis::{Builder, Edit, Engine, Order};

const ORDERS: [Order; 4] =
    [Order::Increasing, Order::NonDecreasing, Order::Decreasing, Order::NonIncreasing];

/// Each engine with its epsilon.
const ENGINES: [(&str, Option<f64>); 5] = [
    ("auto", None),
    ("recompute", None),
    ("levels", None),
    ("certified", None),
    ("auto", Some(0.3)),
];

/// These cost far more than the rest together, so an input runs one of them, on fewer values.
const COSTLY: [(&str, Option<f64>); 3] =
    [("sampled", None), ("sampled-monge", None), ("grid", Some(0.3))];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [order, strands, count, edits @ ..] = data else { return };
    let costly = COSTLY.get(usize::from(order / 4 % 8)).copied();
    let count = if costly.is_some() { u32::from(count / 8) } else { 2 * u32::from(*count) };
    let order = ORDERS[usize::from(order % 4)];
    // Strands make long chains compete, which is where engines differ most.
    let period = u32::from(*strands) + 1;
    let initial: Vec<f32> = (0..count).map(|at| (at % period) as f32).collect();
    for (name, epsilon) in ENGINES.into_iter().chain(costly) {
        let builder = Builder::new().order(order).engine(name.parse::<Engine>().unwrap()).seed(1);
        let builder = epsilon.map_or(builder, |epsilon| builder.epsilon(epsilon));
        let (mut model, mut sequence) = (initial.clone(), builder.build(initial.clone()).unwrap());
        for &[verb, place, other] in edits.as_chunks().0 {
            let value = if other == 255 { f32::NAN } else { f32::from(other) };
            let [at, to] = [place, other].map(|byte| usize::from(byte) * (model.len() + 1) / 256);
            let range = at.min(to)..at.max(to);
            let mut edited = model.clone();
            let edit = match verb % 12 {
                0 | 1 if at < model.len() => {
                    edited.remove(at);
                    Edit::Remove(at)
                }
                2 if at < model.len() => {
                    edited[at] = value;
                    Edit::Set(at, value)
                }
                3 => {
                    edited[range.clone()].reverse();
                    Edit::Reverse(range)
                }
                4 => {
                    edited[..range.end].rotate_right(range.len());
                    Edit::Move(range, 0)
                }
                5 if range.end < model.len() => {
                    edited.swap(at, to);
                    Edit::Swap(at, to)
                }
                6 => {
                    edited.drain(range.clone());
                    Edit::RemoveRange(range)
                }
                7 => {
                    edited.splice(at..at, [value, 7.0, value]);
                    Edit::InsertMany(at, vec![value, 7.0, value])
                }
                8 => {
                    edited.push(value);
                    Edit::Push(value)
                }
                _ => {
                    edited.insert(at, value);
                    Edit::Insert(at, value)
                }
            };
            if verb < 60 {
                assert_eq!(sequence.lis_len_after(&edit), order.lis_len(&edited), "{name}");
                continue;
            }
            sequence.apply(edit);
            model = edited;
            assert!(sequence.iter().map(|it| it.to_bits()).eq(model.iter().map(|it| it.to_bits())));
            // Edits with no question between them take the lazy paths.
            if verb < 192 {
                let (exact, length, witness) =
                    (order.lis_len(&model), sequence.lis_len(), sequence.lis_indices());
                let least = (1.0 - epsilon.unwrap_or(0.0)) * exact as f64 - 1e-9;
                assert!(length <= exact && length as f64 >= least, "{name}: {length} for {exact}");
                let chain = order.lis_len_iter(witness.iter().map(|&at| model[at]));
                assert!(
                    witness.is_sorted_by(|a, b| a < b) && chain == witness.len() && chain >= length,
                    "{name}"
                );
            }
        }
        // With DYNLIS_FUZZ_STATS set, a run over the corpus shows which forms it reaches.
        if (name, epsilon) == ("auto", None) && std::env::var_os("DYNLIS_FUZZ_STATS").is_some() {
            eprint!("{}", sequence.stats());
        }
    }
});
