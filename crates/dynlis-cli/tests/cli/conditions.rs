//! `dynlis lis` under conditions, and its further answers and repairs.

use serde_json::{Value, json};

use crate::run::{Folder, ORDERS, allows, run, spell};

const METER: &str = "at,kwh\n2025-01-01T00:00Z,10\n2025-01-01T01:00Z,12\n\
                     2025-01-01T02:00Z,90\n2025-01-03T02:00Z,100\n";
const HITS: &str =
    "qs,qe,ts,te,w\n500,900,1490,1900,40\n0,400,1000,1500,50\n300,600,5000,5300,60\n";

fn check(cases: &[(&str, &str, &str)]) {
    for (input, flags, expected) in cases {
        assert_eq!(run(&format!("lis {flags}"), input).answers(), *expected, "{flags} on {input}");
    }
}

#[test]
fn each_job_gives_its_answer() {
    let pairs: String = (1..=140).map(|at| format!("{} {} ", 2 * at + 1, 2 * at)).collect();
    let chain = "--sort-by qs --sort-end qe -c ts --end te --weight w";
    let extremes = "-9223372036854775808 -1 9223372036854775807";
    check(&[
        ("90 70 80 40 10", "--either-direction -p values", "90 80 40 10"),
        ("20 10 40 30", "-p count", "4"),
        (&pairs, "-p count", "1393796574908163946345982392040522594123776"),
        ("20 10 40 30", "--prefer earliest -p indices", "0 2"),
        ("9 1 NA 2 3", "-p mask", "0 1 0 1 1"),
        ("10 1 NA 11 2", "-p partition", "0 1 NA 0 1"),
        ("", "-p partition", ""),
        ("", "-p count --max-step 5m", "1"),
        ("510.2 510.9 5114.0 5118.0 512.3", "--max-step 100 -p values", "510.2 510.9 512.3"),
        ("80.10 80.25 80.24 80.40", "--tolerance 0.01", "4"),
        ("80.10 80.25 80.24 80.40", "--tolerance 0.009", "3"),
        ("1 2 3 4 5", "--min-step 2", "3"),
        ("65533 65535 0 65534 1 2", "--wrap 65536 -p dropped", "65534"),
        ("4294967000 4294967200 104 304 504", "--wrap 2^32", "5"),
        ("23:50:00\n23:59:00\n00:05:00\n", "--wrap 24h --max-step 10m", "3"),
        (extremes, "--max-step 9223372036854775807 -p indices", "0 1"),
        (extremes, "--min-step 18446744073709551615 -p indices", "0 2"),
        ("0.1 1e30 0.3 inf 0.5", "--max-step 0.2 -p indices", "0 2 4"),
        (METER, "-c kwh --max-rate 5/h --per at -p indices", "0 1 3"),
        (METER, "-c kwh --max-rate 39/30m --per at", "4"),
        ("t,v\n0,0\n2,5\n4,11\n", "-c v --max-rate 2.5 --per t -p indices", "0 1"),
        ("1\nNA\n9\n2\n", "-p kept --keep-missing", "1 NA 2"),
        ("1\nNA\n9\n2\n", "-p dropped --keep-missing", "9"),
        ("1\nNA\n9\n2\n", "-p membership --keep-missing", "all all some some"),
        ("h,w\n5,8\n2,3\n5,6\n7,9\n", "-c w --sort-by h", "3"),
        ("n,w\nb,2\nc,3\na,1\n", "-c w --sort-by n", "3"),
        ("n,w\nv1.10.0,3\nv1.9.0,2\nv1.2.0,1\n", "-c w --sort-by n", "3"),
        ("k,n\n2,b\n3,c\n1,a\n", "-c n --type text --sort-by k", "3"),
        ("a,b,w\n100,500,400\n200,600,400\n700,900,200\n", "-c a --end b --weight w", "600"),
        (HITS, chain, "60"),
        (HITS, &format!("{chain} --overlap 10"), "90"),
        ("v,w\n1,1\n3,2\n2,2\n0,2\n", "-c v --weight w -p membership", "all some some none"),
        ("g,v\na,2\nb,5\na,1\n", "-c v --by g -p count", "a\t2 b\t1"),
    ]);
}

/// A row's value, the end of that, its time, the end of that, its weight and its group.
type Row = [i64; 6];

/// Every number counts halves. The library's own tests cover the conditions; this covers the way
/// from flags and cells of several scales to them and back.
#[test]
fn conditions_match_every_subset_with_groups_weights_and_gaps() {
    type Rule = fn(&str, Row, Row) -> bool;
    fn step(order: &str, a: Row, b: Row) -> i64 {
        if allows(order, 0, 1) { b[0] - a[0] } else { a[0] - b[0] }
    }
    fn within(order: &str, step: i64, most: i64) -> bool {
        (i64::from(!allows(order, 0, 0))..=most).contains(&step)
    }
    let rules: [(&str, Rule); 6] = [
        ("--min-step 1 --max-step 2.75", |o, a, b| (2..=5).contains(&step(o, a, b))),
        ("--tolerance 1.5", |o, a, b| step(o, a, b) >= -3),
        ("--wrap 6", |o, a, b| within(o, step(o, a, b).rem_euclid(12), 5)),
        ("--max-rate 0.5 --per t", |o, a, b| within(o, step(o, a, b), (b[2] - a[2]) / 2)),
        ("--end e", |o, a, b| if allows(o, 0, 1) { b[0] >= a[1] } else { b[1] <= a[0] }),
        ("--sort-by t --sort-end u --overlap 0.5", |o, a, b| {
            allows(o, a[0], b[0]) && b[2] >= a[3] - 1 && b[3] > a[3]
        }),
    ];
    let rng = &mut fastrand::Rng::with_seed(7);
    for (flags, rule) in rules {
        for (round, order) in ORDERS.repeat(2).into_iter().enumerate() {
            let row = |at: i64| {
                let (value, time) = (rng.i64(0..12), 4 * at + 2 * rng.i64(0..2));
                let (end, until) = (value + rng.i64(0..4), time + rng.i64(0..8));
                [value, end, time, until, rng.i64(1..5), 2 * rng.i64(0..2)]
            };
            let rows: Vec<Row> = (0..10).map(row).collect();
            let (gap, is_weighed) = (rng.usize(..10), round >= 4);
            let line = |(at, row): (usize, &Row)| {
                let mut cells = row.map(Some);
                cells[0] = cells[0].filter(|_| at != gap);
                cells.map(spell).join(";") + "\n"
            };
            let text: String = rows.iter().enumerate().map(line).collect();
            let weight = if is_weighed { "--weight w" } else { "" };
            let ask = |print: &str| -> Value {
                let call =
                    format!("lis -c v --by g --order {order} {flags} {weight} --json {print}");
                serde_json::from_str(&run(&call, format!("v;e;t;u;w;g\n{text}")).answers()).unwrap()
            };
            let (counts, mask) = (ask("-p count"), ask("-p mask"));
            for found in counts["groups"].as_array().unwrap() {
                let in_group = |at: &usize| found["group"] == spell(Some(rows[*at][5]));
                let subset = |bits: u32| (0..10).filter(|at| bits >> at & 1 == 1).collect();
                let mut chains: Vec<Vec<usize>> = (0..1 << 10).map(subset).collect();
                chains.retain(|chain| chain.iter().all(|at| in_group(at) && *at != gap));
                chains.retain(|chain| chain.is_sorted_by(|&a, &b| rule(order, rows[a], rows[b])));
                let merit = |chain: &Vec<usize>| {
                    let sum: i64 = chain.iter().map(|&at| rows[at][4]).sum();
                    (sum * i64::from(is_weighed), chain.len())
                };
                let best = chains.iter().map(merit).max().unwrap();
                chains.retain(|chain| merit(chain) == best);
                let expected = (&json!(best.1), &json!(chains.len()));
                assert_eq!(
                    (&found["length"], &found["count"]),
                    expected,
                    "{flags} {order}\n{text}"
                );
                let kept = (0..10).filter(|at| in_group(at) && mask["mask"][*at] == 1).collect();
                assert!(chains.contains(&kept), "{flags} {order}\n{text}");
            }
        }
    }
}

#[test]
fn dropped_values_are_filled_in_the_manner_of_their_column() {
    let linear = "-c v -p filled --fill linear";
    check(&[
        ("10\n20\n3\n40\n", "-p filled", "10 20 20 40"),
        ("99\nNA\n1\n2\n0\n", "-p filled", "1 1 1 2 2"),
        ("99\nNA\n1\n2\n0\n", "-p filled --keep-missing", "1 NA 1 2 2"),
        ("NA\nNA\n", "-p filled", "NA NA"),
        ("g,v\na,9\nb,5\na,1\nb,\na,2\n", "-c v --by g -p filled", "g,v a,1 b,5 a,1 b,5 a,2"),
        ("k,v\n3,0\n4,40\n1,10\n2,20\n", "-c v --sort-by k -p filled", "k,v 3,20 4,40 1,10 2,20"),
        (
            "{\"v\":\"2024-01-01\"}\n{\"v\":null}\n",
            "-p filled",
            &["{\"v\":\"2024-01-01\"}"; 2].join(" "),
        ),
        ("a=1;\nb=2;\nc=0;\n", "--pattern =(.) -p filled", "a=1; b=2; c=2;"),
        ("v\n10\n20\n3\n40\n", linear, "v 10 20 30 40"),
        ("v\n10\nNA\nNA\n11\n0\n", linear, "v 10 10.333333 10.666667 11 11"),
        ("v\n-2.50\nNA\n0.50\n", linear, "v -2.50 -1.00 0.50"),
        ("k;v\na;1,5 kg\nb;\nc;2 kg\n", linear, "k;v a;1,5 kg b;1,75 kg c;2 kg"),
        ("k,v\na,1\nb,\nc,\"1,5\"\n", linear, "k,v a,1 b,\"1,25\" c,\"1,5\""),
        ("v\n1K\nNA\n1M\n", linear, "v 1K 524800B 1M"),
        ("v\n250\nNA\n4\n", &format!("{linear} --wrap 256"), "v 250 255 4"),
        ("v\n2\nNA\n250\n", &format!("{linear} --wrap 256 --order decreasing"), "v 2 254 250"),
        ("k,v\n0,0\n1,\n4,8\n", &format!("{linear} --sort-by k"), "k,v 0,0 1,2 4,8"),
        ("v\n30.01.2024\nNA\n03.02.2024\n", linear, "v 30.01.2024 01.02.2024 03.02.2024"),
        (
            "v\n2024-01-01T23:00:00.00+01:00\nNA\n2024-01-02T00:00:01Z\n",
            linear,
            "v 2024-01-01T23:00:00.00+01:00 2024-01-02T00:00:00.50+01:00 2024-01-02T00:00:01Z",
        ),
    ]);
    let file = b"# note\r\nn;v\r\n\"G\xfcl;\r\nb\"; 9 \r\nc;\"1,50\"\r\nd;2\r\n";
    assert_eq!(
        run("lis -c v -p filled --keep-comments", file).bytes,
        b"# note\r\nn;v\r\n\"G\xfcl;\r\nb\"; \"1,50\" \r\nc;\"1,50\"\r\nd;2\r\n"
    );
    let short = run("lis -c v -p filled", "{\"v\":1}\n{\"w\":2}\n");
    assert!(short.stdout == "{\"v\":1}\n{\"w\":2}\n" && short.stderr.contains("unfilled"));
}

#[test]
fn json_and_pictures_show_every_answer() {
    let text = "g,v,k\na,3,1\na,2,2\nb,1,3\nb,NA,4\nb,2,5\n";
    let ask = |flags: &str| -> Value {
        serde_json::from_str(&run(&format!("lis -c v --json {flags}"), text).answers()).unwrap()
    };
    assert_eq!(
        ask("--by g --either-direction")["groups"],
        json!([
            {"group": "a", "length": 2, "order": "decreasing"},
            {"group": "b", "length": 2, "order": "increasing"}
        ])
    );
    assert_eq!(
        ask("-p partition"),
        json!({"chains": 3, "items": 5, "missing": 1, "partition": [0, 1, 2, null, 2]})
    );
    assert_eq!(ask("-p filled")["rows"], json!(["a,1,1", "a,1,2", "b,1,3", "b,1,4", "b,2,5"]));
    let folder = Folder::new();
    for (flags, shown) in [
        ("--by g -p partition", "a chain 1"),
        ("--sort-by k -p count", "rank of k"),
        ("--either-direction -p mask", "Longest decreasing"),
    ] {
        folder.run(&format!("lis -c v --plot out.svg {flags}"), text).answers();
        assert!(folder.read("out.svg").contains(shown), "{flags}");
    }
}

#[test]
fn bad_rows_name_their_line() {
    let text = "# note\na,b,g\n5,6,x\nNA,1,x\n7,9,y\n8,2,x\n";
    for (flags, cause) in [
        ("-c a --end b --by g", ":6: the interval ends before it starts (--end)"),
        ("-c a --sort-by a --sort-end b", ":6: the interval ends before it starts (--sort-end)"),
        ("-c a --wrap 7", ":5: the value is not from 0 to below the modulus (--wrap)"),
        ("-c a --max-rate 1 --per b --by g", ":6: the time falls (--per)"),
        ("-c a --max-step 1 --pin 0,2", "positions 0 and 2 contradict"),
    ] {
        run(&format!("lis {flags}"), text).assert_refusal(1, cause);
    }
    run("lis -c a --end b", "a,b\n1,2024-01-01\n")
        .assert_refusal(1, ":2: \"2024-01-01\" is a date");
    // `--type` would not help here, so it is not advised.
    run("lis -c v --sort-by k", "k,v\n1,5\nX,7\n").assert_refusal(1, ":3: \"X\" is not a number\n");
}

#[test]
fn flags_with_no_meaning_are_named() {
    for (flags, names) in [
        ("--min-step 1 --tolerance 1", "--min-step --tolerance"),
        ("--min-step 5 --max-step 3", "--min-step --max-step"),
        ("--tolerance 200 --wrap 200", "--tolerance --wrap"),
        ("--wrap 200 --end kwh", "--wrap --end"),
        ("--max-rate 5/h", "--max-rate --per"),
        ("--per at", "--max-rate --per"),
        ("--sort-end at", "--sort-end --sort-by"),
        ("--overlap 1", "--overlap --end"),
        ("--fill linear", "--fill --print"),
        ("-p filled --end kwh", "--end --print"),
        ("-p filled -c at", "--column --print"),
        ("-p partition --weight kwh", "--weight --print"),
        ("-p partition --pin 0", "--pin --print"),
        ("--type text --max-step 1", "--type --max-step"),
        ("-c at --max-step 1", "--column --max-step"),
        ("--max-step 5s", "--max-step"),
        ("--max-step -1", "--max-step negative"),
        ("--wrap 0", "--wrap"),
        ("--max-rate 5 --per at", "--max-rate 5/h"),
        ("--max-rate 5/h --per kwh", "--max-rate --per"),
    ] {
        let outcome = run(&format!("lis -c kwh {flags}"), METER);
        names.split(' ').for_each(|name| outcome.assert_refusal(2, name));
    }
    run("lis -c at --max-step 90", METER).assert_refusal(2, "--max-step: \"90\" is not a duration");
}
