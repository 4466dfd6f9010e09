//! Any two cells are read or refused. If both are read and are floats too, they compare as floats do.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((a, b)) = text.split_once('|').filter(|_| !text.contains(['"', '\n', '\r'])) else {
        return;
    };
    let (out, result) =
        dynlis_fuzz::run("replay", format!("push \"{a}\" \"{b}\"").as_bytes(), usize::MAX);
    if let (Ok(a), Ok(b), Ok(())) = (a.parse::<f64>(), b.parse::<f64>(), result) {
        // Rounding keeps the order, but may make two values equal.
        assert!(
            a.partial_cmp(&b).is_none_or(|order| order.is_eq() || (out == b"2\n") == order.is_lt())
        );
    }
});
