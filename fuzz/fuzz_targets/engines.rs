//! Every engine follows the same edits, and keeps its promise against a plain vector.

#![no_main]

use dynlis::{Builder, Engine, Order};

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
            match verb % 8 {
                0 | 1 if at < model.len() => {
                    assert_eq!(model.remove(at).to_bits(), sequence.remove(at).to_bits())
                }
                2 if at < model.len() => {
                    model[at] = value;
                    sequence.set(at, value);
                }
                3 => {
                    model[range.clone()].reverse();
                    sequence.reverse_range(range);
                }
                4 => {
                    model[..range.end].rotate_right(range.len());
                    sequence.move_range(range, 0);
                }
                _ => {
                    model.insert(at, value);
                    sequence.insert(at, value);
                }
            }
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
    }
});
