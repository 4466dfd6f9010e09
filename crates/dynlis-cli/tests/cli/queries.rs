//! `dynlis range` and `dynlis window` against a model.

use crate::run::{Folder, ORDERS, lines, model_len, model_len_in, random_value, run};

#[test]
fn ranges_and_rectangles_match_the_model() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for order in ORDERS {
        let values: Vec<_> = (0..60).map(|_| random_value(rng)).collect();
        let folder = Folder::new().with("values", lines(&values));
        // A few ranges are scanned, and many go to the index.
        for count in [6, 600] {
            let query = |at: usize| {
                let (a, b, low) = (rng.usize(..=60), rng.usize(..=60), rng.i64(-8..4));
                let (start, end) = (a.min(b), a.max(b));
                match at % 3 {
                    0 => (
                        format!("{start} {end} {low} 3.75\n"),
                        model_len_in(order, &values[start..end], 2 * low, 8),
                    ),
                    _ => (format!("{start} {end}\n"), model_len(order, &values[start..end])),
                }
            };
            let (queries, exact): (String, Vec<_>) = (0..count).map(query).unzip();
            let args = format!("range values --queries - --order {order}");
            let outcome = folder.run(&format!("{args} --stats"), &queries);
            assert_eq!(outcome.numbers(), exact);
            assert_eq!(outcome.stderr.contains("values_scanned: 0\n"), count == 600);
            let rough = folder.run(&format!("{args} --epsilon 0.5"), &queries).numbers();
            assert!(
                exact
                    .iter()
                    .enumerate()
                    .all(|(at, &exact)| rough[at] <= exact && 2 * rough[at] >= exact)
            );
        }
    }
}

#[test]
fn queries_may_be_a_table() {
    let folder = Folder::new().with("values", "1 2 3 4");
    for queries in [
        "0,4\n1,3\n",
        "L R\n0 4\n1 3\n",
        ",End,Start\n0,4,0\n1,3,1\n",
        "start ,end \n0,4\n1,3\n",
        "The name\tl\tr\n\t0\t4\nQ 0\t1\t3\n",
        "l;r;lo;hi\n0;4;;\n0;4;1,5;4\n",
    ] {
        assert_eq!(folder.run("range values --queries -", queries).answers(), "4 2", "{queries}");
    }
    let folder = folder.with("titled", "My queries,\n,\nl,r\n0,4\n").with("bad", "O 4\n0 4\nl r\n");
    assert_eq!(folder.run("range values --queries titled --plot out.svg", "").answers(), "4");
    assert!(folder.read("out.svg").contains("in each range"));
    folder.run("range values --queries bad", "").assert_refusal(1, "bad:1: \"O\"");
    let unknown = folder.run("range values --queries -", "l,r,least,most\n0,4,1,2\n");
    assert!(unknown.stderr.contains("ignored the columns \"least\", \"most\""));
    let json = folder.run("range values --queries - --json", "1 3").answers();
    assert_eq!(json, r#"{"start":1,"end":3,"length":2}"#);
}

#[test]
fn a_bad_query_names_its_line() {
    let cases = [
        ("2 1", "range 2..1 is reversed"),
        ("0 4", "range 0..4 is out of range for length 3"),
        ("0 1 2", "a query is"),
        ("#DIV/0!,2", "\"#DIV/0!\" is not a position"),
        ("a b", "\"a\""),
    ];
    for (query, cause) in cases {
        let outcome = Folder::new()
            .with("queries", format!("0 3\n\n{query}\n0 1\n"))
            .run("range --queries queries", "1 2 3");
        outcome.assert_refusal(1, &format!("queries:3: {cause}"));
        assert_eq!(outcome.stdout, "3\n");
    }
}

#[test]
fn windows_match_the_model_from_a_file_and_from_a_pipe() {
    let rng = &mut fastrand::Rng::with_seed(6);
    for order in ORDERS {
        let gappy: Vec<_> = (0..200).map(|_| random_value(rng)).collect();
        let whole: Vec<_> = gappy.iter().copied().filter(Option::is_some).collect();
        for (values, size) in
            [(&gappy, 1), (&gappy, 17), (&whole, 17), (&gappy, 200), (&whole, 201)]
        {
            let exact: Vec<_> =
                values.windows(size).map(|window| model_len(order, window)).collect();
            let folder = Folder::new().with("values", lines(values));
            for file in ["values", "-"] {
                assert_eq!(
                    folder
                        .run(&format!("window {file} --size {size} --order {order}"), lines(values))
                        .numbers(),
                    exact
                );
            }
        }
    }
    assert_eq!(run("window --size 2 --type text", "b\na\nc\n").answers(), "1 2");
}

#[test]
fn windows_before_a_bad_value_are_printed() {
    let values = "1\n2\n3\nx\n";
    for file in ["values", "-"] {
        let outcome =
            Folder::new().with("values", values).run(&format!("window {file} --size 2"), values);
        outcome.assert_refusal(1, ":4: \"x\"");
        assert_eq!(outcome.stdout, "2\n2\n");
    }
}
