//! `dynlis replay` against a model, and its refusals.

use crate::run::{
    Folder, ORDERS, is_witness, lines, model_len, model_len_in, random_value, run, spell, utf16,
};

/// Applies a random line to the model, and returns it with the exact answer.
fn step(rng: &mut fastrand::Rng, order: &str, model: &mut Vec<Option<i64>>) -> (String, usize) {
    let (a, b) = (rng.usize(..=model.len()), rng.usize(..=model.len()));
    let (start, end) = (a.min(b), a.max(b));
    let new: Vec<_> = (0..rng.usize(1..4)).map(|_| random_value(rng)).collect();
    let words = lines(&new).replace('\n', " ");
    let line = match rng.u32(..14) {
        0 if a < model.len() => {
            model.remove(a);
            format!("delete {a}")
        }
        1 if a < model.len() => {
            model[a] = new[0];
            format!("set {a} {}", spell(new[0]))
        }
        2 => {
            model.drain(start..end);
            format!("delete {start} {end}")
        }
        3 => {
            model[start..end].reverse();
            format!("reverse {start} {end}")
        }
        4 => {
            let moved: Vec<_> = model.drain(start..end).collect();
            let to = rng.usize(..=model.len());
            model.splice(to..to, moved);
            format!("move {start} {end} {to}")
        }
        5 => return (format!("range {start} {end}"), model_len(order, &model[start..end])),
        6 => {
            return (
                format!("rect {start} {end} -2.5 3"),
                model_len_in(order, &model[start..end], -5, 6),
            );
        }
        7 => "length".to_owned(),
        9 if end < model.len() => {
            model.swap(a, b);
            format!("swap {a} {b}")
        }
        10 | 11 => {
            let is_edit = |line: &str| {
                !["try", "range", "rect", "length"].iter().any(|it| line.starts_with(it))
            };
            let mut steps = std::iter::repeat_with(|| step(rng, order, &mut model.clone()));
            let (edit, length) = steps.find(|step| is_edit(&step.0)).unwrap();
            return (format!("try {edit}"), length);
        }
        8 => {
            model.extend(new);
            format!("push {words}")
        }
        _ => {
            model.splice(a..a, new);
            format!("insert {a} {words}")
        }
    };
    (line, model_len(order, &*model))
}

#[test]
fn every_engine_and_order_matches_the_model() {
    let exact = ["auto", "recompute", "levels", "certified", "sampled --seed 1", "sampled-monge"];
    let engines = exact
        .map(|engine| (engine, 1.0))
        .into_iter()
        .chain([("grid --epsilon 0.2", 0.8), ("auto --epsilon 0.5", 0.5)]);
    let rng = &mut fastrand::Rng::with_seed(2);
    for (engine, share) in engines {
        for order in ORDERS {
            let mut model: Vec<_> = (0..30).map(|_| Some(2 * rng.i64(-6..6))).collect();
            let folder = Folder::new().with("init", lines(&model));
            let (edits, exact): (Vec<_>, Vec<_>) =
                (0..150).map(|_| step(rng, order, &mut model)).unzip();
            let args = format!("replay --init init --order {order} --engine {engine}");
            let answers = folder.run(&args, edits.join("\n") + "\nindices").numbers();
            let keeps_promise = |answer: usize, exact: usize| {
                answer <= exact && answer as f64 >= share * exact as f64
            };
            for (at, &exact) in exact.iter().enumerate() {
                assert!(
                    keeps_promise(answers[at], exact),
                    "{args}: line {}: {}",
                    at + 1,
                    edits[at]
                );
            }
            let witness = &answers[exact.len()..];
            assert!(
                is_witness(order, &model, witness)
                    && keeps_promise(witness.len(), model_len(order, &model)),
                "{args}"
            );
        }
    }
}

#[test]
fn a_bad_line_stops_the_run_after_the_earlier_answers() {
    let cases = [
        ("insert 4 1", "position 4 is out of range for length 3"),
        ("delete 3", "position 3 is out of range"),
        ("set -1 5", "\"-1\" is not a position"),
        ("delete 1.5", "\"1.5\" is not a position"),
        ("delete 99999999999999999999999", "\"99999999999999999999999\" is not a position"),
        ("reverse 2 1", "range 2..1 is reversed"),
        ("range 0 4", "range 0..4 is out of range"),
        ("move 0 2 2", ""),
        ("rect 0 3 5 1", "the values \"5\" to \"1\" are reversed"),
        ("rect 0 3 NA 1", "a bound cannot be a missing value"),
        ("shove 1", "unknown word \"shove\""),
        ("push 4 12x", "\"12x\" is not a number"),
        ("push 1,234", "\"1,234\" is ambiguous"),
        ("push 2024-01-01", "\"2024-01-01\" is a date"),
        ("push \"4", "a quote is not closed"),
        ("push", "push takes one or more values"),
        ("set 0 1 2", "set takes"),
        ("delete 0,0", "\"0,0\" is not a position"),
        (
            "push 1,2,3",
            "\"1,2,3\" is not a number; if it is several values, separate them by spaces",
        ),
        ("push,,6", "a cell is empty"),
        ("#REF!,1,2", "unknown word \"#REF!\""),
        ("length 3", "length takes"),
    ];
    for (line, cause) in cases {
        let outcome = Folder::new()
            .with("edits", format!("push 1 2\n\n# note\npush 3\n{line}\npush 9\n"))
            .run("replay edits", "");
        outcome.assert_refusal(1, &format!("edits:5: {cause}"));
        assert_eq!(outcome.stdout, "2\n3\n");
    }
}

#[test]
fn streams_are_read_as_people_write_them() {
    let forms = [
        "push 1 3\ninsert 1 2.5\n",
        "```\r  PUSH\t1, 3  # two\r\rInsert 1.0 2,5\r```",
        "push,1,3,\n,,,\n\"insert\",1,\"2,5\",\n",
        "push , 1 , 3\ninsert ;1 ;2.5\n",
        "sep=;\npush;1;3\ninsert;1;2,5\n",
        "push 2024-01-01 10:00 2024-01-02\ninsert 1 \"Jan 1, 2024 11:00 AM\"\n",
    ];
    for form in forms {
        assert_eq!(run("replay", form).answers(), "2 3", "{form}");
        assert_eq!(
            run("replay", utf16(&format!("\u{feff}{form}"), u16::to_le_bytes)).answers(),
            "2 3"
        );
    }
    assert_eq!(run("replay --type text", "push b \"c d\" NA a\nrect 0 4 b c\n").answers(), "2 1");
}

#[test]
fn edits_compare_with_the_initial_values() {
    let folder =
        Folder::new().with("commas", "v\n1,5\n2,5\n").with("days", "13/01/2024\n01/02/2024\n");
    assert_eq!(folder.run("replay --init commas", "push 2.750\n").answers(), "3");
    assert_eq!(folder.run("replay --init commas", "push 2,750\npush 3\n").answers(), "3 4");
    assert_eq!(
        folder.run("replay --init days", "push 01/03/2024\npush 2024-03-02\n").answers(),
        "3 4"
    );
    assert_eq!(folder.run("replay --init days", "rect 0 2 -inf inf\n").answers(), "2");
    assert_eq!(folder.run("replay --init commas", "push 3,5\n").stderr, "");
    assert!(run("replay", "push 3,5\n").stderr.contains("read \"3,5\" on line 1 as one number"));
    folder.run("replay --init days", "push 5\n").assert_refusal(1, "<stdin>:1: \"5\" is a number");
}

#[test]
fn a_value_that_does_not_fit_eight_bytes_widens_the_sequence_once() {
    let folder = Folder::new().with("cents", "-1.25 0.50 7");
    let cases = [
        ("push 7.01 9223372036854775.80", "5 5", false),
        ("push 8 8.001", "5 5", true),
        ("push NA 8", "4 4", true),
        ("insert 0 -92233720368547758.08", "4 4", true),
        ("set 1 -1.2500000000000000000000001", "2 2", true),
        ("rect 0 3 -1.249 inf", "2 3", false),
        ("rect 0 3 -1.251 0.501", "2 3", false),
        ("rect 0 3 -inf 1e-99", "1 3", false),
        ("rect 0 3 -1e99 -1e-99", "1 3", false),
        ("rect 0 3 1e17 inf", "0 3", false),
    ];
    for (line, answers, widens) in cases {
        let outcome = folder.run("replay --init cents --stats", format!("{line}\nlength"));
        assert_eq!(outcome.answers(), answers, "{line}");
        assert_eq!(outcome.stderr.contains("widened_at_line: 1\n"), widens, "{line}");
    }
    let extremes = folder.with("extremes", format!("{} 0", i64::MIN));
    assert_eq!(extremes.run("replay --init extremes", format!("push {}", i64::MAX)).answers(), "3");
}

#[test]
fn quiet_json_and_stats() {
    let edits = "indices\npush 3 1\n\npush 2\nindices\nlength\n";
    assert_eq!(run("replay --quiet", edits).stdout, "\n1 2\n2\n");
    let outcome = run("replay --json --stats", edits);
    assert_eq!(outcome.stdout.lines().nth(2), Some(r#"{"line":4,"op":"push","length":2}"#));
    assert_eq!(
        outcome.stdout.lines().nth(3),
        Some(r#"{"line":5,"op":"indices","length":2,"indices":[1,2]}"#)
    );
    assert!(outcome.stderr.starts_with("lines: 5\nitems: 3\n"), "{}", outcome.stderr);
}

#[test]
fn a_wrong_call_has_status_two() {
    let calls = [
        ("", "Usage"),
        ("lis --order upward", "non-decreasing"),
        ("replay --engine grid", "--epsilon"),
        ("replay --epsilon 1", "between 0 and 1"),
        ("replay --epsilon -0.1", "between 0 and 1"),
        ("replay --failure-probability NaN", "between 0 and 1"),
        ("replay --init -", "both come from standard input"),
        ("range --queries -", "both come from standard input"),
        ("window --size 0", "from 1"),
    ];
    calls.into_iter().for_each(|(args, cause)| run(args, "").assert_refusal(2, cause));
    run("lis absent.csv", "").assert_refusal(1, "absent.csv: ");
    assert!(run("completions bash", "").answers().contains("sampled-monge"));
}

#[test]
fn the_papers_parameters_give_shorter_blocks() {
    let values: Vec<_> = (0..500).map(Some).collect();
    let folder = Folder::new().with("values", lines(&values));
    for (flag, handovers) in [("", 0), (" --paper-parameters", 3)] {
        let call = format!("replay --init values --engine sampled --seed 1 --stats{flag}");
        let outcome = folder.run(&call, "push 500\npush 501\npush 0");
        assert_eq!(outcome.answers(), "501 502 502");
        assert!(outcome.stderr.contains(&format!("overs: {handovers}\n")), "{}", outcome.stderr);
    }
}

#[test]
fn the_papers_grid_runs_to_a_depth_and_refuses_what_cannot_run() {
    let values: Vec<_> = (0..800).map(Some).collect();
    let folder = Folder::new().with("values", lines(&values));
    let call = "replay --engine grid --epsilon 0.1 --paper-parameters --stats --depth";
    let outcome = folder.run(&format!("{call} 2"), "push 7 2 4 1 9\nrect 1 5 2 9");
    assert_eq!(outcome.answers(), "3 2");
    assert!(outcome.stderr.contains("redraws at depth 2"), "{}", outcome.stderr);
    folder.run(&format!("{call} 2 --init values"), "").assert_refusal(2, "768 items at depth 2");
    folder.run(&format!("{call} 5"), "").assert_refusal(2, "from 1 to 4");
    folder.run("replay --depth 2", "").assert_refusal(2, "--paper-parameters");
}

#[test]
fn a_trial_prints_even_when_quiet_and_a_bad_one_is_refused() {
    let output = run("replay --quiet --json", "push 3 1 2\ntry move 0 1 2\ntry push nan\nlength\n");
    assert_eq!(
        (output.stdout.as_str(), output.stderr.as_str()),
        (
            "{\"line\":2,\"op\":\"try\",\"length\":3}\n{\"line\":3,\"op\":\"try\",\"length\":2}\n\
             {\"line\":4,\"op\":\"length\",\"length\":2}\n",
            ""
        )
    );
    for (line, cause) in [
        ("try", "try takes an edit"),
        ("try try push 1", "try takes an edit"),
        ("try range 0 1", "try takes an edit"),
        ("try swap 0", "swap takes two positions"),
        ("try swap 0 3", "position 3 is out of range for length 3"),
    ] {
        let output = run("replay --quiet", format!("push 3 1 2\n{line}\n"));
        assert!(output.stderr.contains(cause), "{line}: {}", output.stderr);
    }
}
