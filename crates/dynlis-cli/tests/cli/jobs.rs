//! `dynlis lis`: what it prints, and the faults that other LIS code has had.

use serde_json::{Value, json};

use crate::run::{Folder, ORDERS, is_witness, random_value, run, spell};

const METERS: &str = include_str!("../../../../examples/meters.csv");

#[test]
fn known_faults_are_absent() {
    let cases = [
        ("5 6 2 3 4", "--print values", "2 3 4"),
        ("3 4 5 1", "--print values", "3 4 5"),
        ("-9223372036854775808 0 9223372036854775807", "", "3"),
        ("2 2 2 2", "", "1"),
        ("2 2 2 2", "--order non-decreasing", "4"),
        ("", "", "0"),
        ("NaN 1", "--print indices", "1"),
        ("0 1 2 3 10 4 5 6", "--order non-decreasing --print dropped", "10"),
    ];
    for (values, flags, expected) in cases {
        assert_eq!(run(&format!("lis {flags}"), values).answers(), expected, "{values}");
    }
}

#[test]
fn weights_pins_groups_and_membership_match_every_subset() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for order in ORDERS.repeat(8) {
        let rows: Vec<_> =
            (0..10).map(|_| (random_value(rng), rng.i64(-2..9), rng.usize(..2))).collect();
        let values: Vec<_> = rows.iter().map(|row| row.0).collect();
        let pin = (0..10).filter(|&at| values[at].is_some()).nth(rng.usize(..12));
        let text: String = rows
            .iter()
            .map(|row| format!("{},{},g{}\n", spell(row.0), spell(Some(row.1)), row.2))
            .collect();
        let flags = format!(
            "lis -c v --by g --order {order} {}",
            pin.map_or(String::new(), |pin| format!("--pin {pin}"))
        );
        let ask = |more: &str| run(&format!("{flags} {more}"), format!("v,w,g\n{text}"));
        let (lengths, sums) = (ask("").stdout, ask("--weight w").stdout);
        let (kept, members) = (ask("--print indices").numbers(), ask("--print membership").stdout);

        for group in (0..2).filter(|&group| rows.iter().any(|row| row.2 == group)) {
            let in_group = |at: &usize| rows[*at].2 == group;
            let subsets = (0..1 << 10)
                .map(|mask| (0..10).filter(|at| mask >> at & 1 == 1).collect::<Vec<usize>>());
            let chains: Vec<_> = subsets
                .filter(|subset| subset.iter().all(in_group) && is_witness(order, &values, subset))
                .filter(|subset| pin.filter(in_group).is_none_or(|pin| subset.contains(&pin)))
                .collect();
            let length = chains.iter().map(Vec::len).max().unwrap();
            let heaviest =
                chains.iter().map(|chain| chain.iter().map(|&at| rows[at].1).sum()).max();
            assert!(lengths.contains(&format!("g{group}\t{length}\n")), "{flags}\n{text}");
            assert!(sums.contains(&format!("g{group}\t{}\n", spell(heaviest))), "{flags}\n{text}");

            let longest: Vec<_> = chains.iter().filter(|chain| chain.len() == length).collect();
            assert!(longest.contains(&&kept.iter().copied().filter(in_group).collect()));
            for (at, word) in members.lines().enumerate().filter(|member| in_group(&member.0)) {
                let count = longest.iter().filter(|chain| chain.contains(&at)).count();
                assert_eq!(
                    word,
                    ["none", "some", "all"][usize::from(count > 0) + count / longest.len()]
                );
            }
        }
    }
}

#[test]
fn rows_are_printed_unchanged() {
    let file = b"Title\r\n\r\nn;v\r\n\"G\xfcl;\r\nb\"; 1,50\r\nc;9\r\nd;\r\ne;2\r\nf;3";
    assert_eq!(
        run("lis -c v --print kept", file).bytes,
        b"n;v\r\n\"G\xfcl;\r\nb\"; 1,50\r\ne;2\r\nf;3\r\n"
    );
    assert_eq!(run("lis -c v --print dropped", file).bytes, b"n;v\r\nc;9\r\nd;\r\n");
    assert_eq!(run("lis -c v --print values", file).answers(), "1.50 2 3");
    assert_eq!(run("lis --print dropped", "{\"v\": 3}\n{\"v\":1}\n").stdout, "{\"v\": 3}\n");
    assert_eq!(run("lis --print kept", "[3, 1, 2]").stdout, "[\n1,\n2\n]\n");
}

#[test]
fn bad_pins_and_weights_are_refused() {
    run("lis --pin 1,3", "NA 5 NA 4").assert_refusal(1, "positions 1 and 3 contradict");
    run("lis --pin 2", "NA 5 NA 4").assert_refusal(1, "position 2 is missing");
    run("lis --pin 4", "NA 5 NA 4").assert_refusal(1, "position 4 is out of range for length 4");
    run("lis -c 1 --weight 2", "1;inf\n2;3\n")
        .assert_refusal(1, "<stdin>:1: a weight must be finite");
    run("lis -c 1 --weight 2", "1;1e-30\n2;1e30\n").assert_refusal(1, "summed exactly");
    assert_eq!(run("lis -c 1 --weight 2", "1;0.1\n2;0.2\n3;NA\n").answers(), "0.3");
}

#[test]
fn json_is_valid_and_keeps_text_as_text() {
    let ask = |args: &str, stdin: &str| -> Value {
        serde_json::from_str(&run(args, stdin).answers()).unwrap()
    };
    assert_eq!(
        ask("lis --json --print values", "+1 NA .5 02.50 18446744073709551615 inf"),
        json!({"length": 4, "items": 6, "missing": 1, "indices": [2, 3, 4, 5], "values": [0.5, 2.5, u64::MAX, "inf"]})
    );
    let grouped = ask("lis --json -c total --by meter --weight total --print dropped", METERS);
    assert_eq!(grouped["groups"][1], json!({"group": "water", "length": 2, "weight": 968.4}));
    assert_eq!(grouped["header"], "day,meter,total");
    let quoted = "v,g\n1,\"a\"\"\\\n\"\"}\"\n";
    assert_eq!(ask("lis --json -c v --by g", quoted)["groups"][0]["group"], "a\"\\\n\"}");
    assert_eq!(run("lis -c v --by g", quoted).stdout, "\"a\"\"\\\n\"\"}\"\t1\n");
}

#[test]
fn pictures_stay_small_and_keep_names_as_text() {
    let mut rng = fastrand::Rng::with_seed(5);
    let values: String = (0..300_000).map(|_| format!("{}\n", rng.u32(..))).collect();
    let folder = Folder::new().with("f", format!("<b>&\x01\"x\n{values}"));
    for args in ["lis f", "window f --size 20"] {
        folder.run(&format!("{args} --plot out.svg"), "").answers();
        let svg = folder.read("out.svg");
        assert!(svg.len() < 700_000 && svg.contains("<path") && svg.ends_with("</svg>\n"));
        assert_eq!(svg.contains("&lt;b&gt;&amp; &quot;x"), args == "lis f");
    }
    for values in [
        "",
        "7",
        "-inf 1e-8000 1e8000 inf",
        "1e-300 2e-300",
        "9223372036854775806 9223372036854775807",
    ] {
        folder.run("lis --plot out.svg", values).answers();
        assert!(!folder.read("out.svg").contains("NaN"));
    }
    folder.run("replay --plot out.svg", "push 1\npush 2\n").answers();
    assert!(folder.read("out.svg").contains("after each edit"));
    folder.run("lis f --plot f", "").assert_refusal(2, ".svg");
    folder.run("lis --plot absent/out.svg", "1").assert_refusal(1, "absent/out.svg: ");
}

#[test]
fn manual_pages_come_from_the_flags() {
    assert!(run("manual", "").stdout.contains("dynlis\\-moves(1)"));
    let (folder, page) = (Folder::new(), run("manual lis", "").stdout);
    assert!(page.contains(".TH dynlis-lis 1") && page.contains("\\-\\-max\\-step"));
    folder.run("manual --into man1", "").answers();
    assert_eq!(folder.read("man1/dynlis-lis.1"), page);
    run("manual list", "").assert_refusal(2, "no command \"list\"");
}
