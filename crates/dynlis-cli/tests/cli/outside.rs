//! Real files and published test cases, from the folder that `DYNLIS_OUTSIDE_DATA` names.

use std::path::PathBuf;

use crate::run::{Folder, ORDERS, is_witness, run};

fn outside(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("DYNLIS_OUTSIDE_DATA").expect("DYNLIS_OUTSIDE_DATA is set"))
        .join(path)
}

/// The input and the expected numbers of each case of a Library Checker problem.
fn cases(problem: &str) -> Vec<(String, Vec<usize>)> {
    let paths = outside("library-checker")
        .join(problem)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let case = |path: PathBuf| {
        let [input, output] =
            ["in", "out"].map(|end| std::fs::read_to_string(path.with_extension(end)).unwrap());
        (input, output.split_whitespace().map(|word| word.parse().unwrap()).collect())
    };
    let cases: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "in")).map(case).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
#[ignore = "needs DYNLIS_OUTSIDE_DATA"]
fn real_files_have_their_known_lengths() {
    let files = [
        ("wti-daily.csv", "--column Price", 10_226, [452, 488, 182]),
        ("co2-ppm-daily.csv", "--column value", 18_304, [1345, 1423, 59]),
        ("co2-ppm-daily.csv", "--column date", 18_304, [18_304, 18_304, 1]),
        ("nyc-weather.csv", "--column visib", 26_115, [20, 21_847, 20]),
        ("nyc-weather.csv", "--column pressure", 26_115, [255, 461, 239]),
        ("nyc-weather.csv", "--column time_hour", 26_115, [8707, 8709, 3]),
        ("bavaria-lake-2097.csv", "--column 111", 114, [16, 18, 15]),
        ("git-author-times.txt", "", 81_966, [51_689, 57_418, 27]),
    ];
    for (name, column, rows, lengths) in files {
        let bytes = std::fs::read(outside("real").join(name)).unwrap();
        let folder = Folder::new().with(name, &bytes);
        for (order, length) in ORDERS.into_iter().zip(lengths) {
            let calls = [
                (format!("lis {name}"), Vec::new()),
                (format!("replay --init {name}"), b"length".to_vec()),
                (format!("range {name} --queries -"), format!("0 {rows}").into()),
                (format!("window --size {rows}"), bytes.clone()),
            ];
            // The last two are slow in a test build, so one order stands for all.
            let count = if order == "non-decreasing" { 4 } else { 2 };
            for (call, stdin) in calls.into_iter().take(count) {
                assert_eq!(
                    folder.run(&format!("{call} {column} --order {order}"), stdin).numbers(),
                    [length],
                    "{call} {name}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs DYNLIS_OUTSIDE_DATA"]
fn longest_increasing_subsequence_cases() {
    for (input, expected) in cases("longest_increasing_subsequence") {
        let line = input.lines().nth(1).unwrap();
        let values: Vec<_> = line.split_whitespace().map(|word| word.parse().ok()).collect();
        for (args, stdin) in [
            ("lis --print indices", line.to_owned()),
            ("replay --quiet", format!("push {line}\nindices")),
        ] {
            let witness = run(args, stdin).numbers();
            assert!(witness.len() == expected[0] && is_witness("increasing", &values, &witness));
        }
    }
}

#[test]
#[ignore = "needs DYNLIS_OUTSIDE_DATA"]
fn static_range_lis_query_cases() {
    for (input, expected) in cases("static_range_lis_query") {
        let parts: Vec<&str> = input.splitn(3, '\n').collect();
        assert_eq!(
            Folder::new()
                .with("values", parts[1])
                .run("range values --queries -", parts[2])
                .numbers(),
            expected
        );
    }
}

#[test]
#[ignore = "needs DYNLIS_OUTSIDE_DATA"]
fn replay_follows_appends_trials_and_scattered_edits_of_a_real_history() {
    let text = std::fs::read_to_string(outside("real/git-author-times.txt")).unwrap();
    let mut model: Vec<i64> = text.lines().map(|line| line.parse().unwrap()).collect();
    let (rng, mut script, mut lengths) =
        (&mut fastrand::Rng::with_seed(1), String::new(), Vec::new());
    for step in 0..48 {
        let (at, size) = (rng.usize(..model.len() - 3000), rng.usize(1..3000));
        let (value, to, mut tried) = (model[at + size], rng.usize(..=at), model.clone());
        let line = match step / 12 {
            0 => {
                model.push(value + (1 << 30));
                format!("push {}", value + (1 << 30))
            }
            2 => {
                model.insert(to, value);
                format!("insert {to} {value}")
            }
            _ if step % 2 == 0 => {
                tried[to..at + size].rotate_right(size);
                format!("try move {at} {} {to}", at + size)
            }
            _ => {
                tried[at..at + size].reverse();
                format!("try reverse {at} {}", at + size)
            }
        };
        lengths.push(dynlis::lis_len(if line.starts_with("try") { &tried } else { &model }));
        script += &(line + "\n");
    }
    assert_eq!(
        Folder::new().with("times", text).run("replay --init times", script).numbers(),
        lengths
    );
}
