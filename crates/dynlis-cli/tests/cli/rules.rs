//! The two rules of reading, on random files.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::run::{model_len, run};

/// A line is a row, or a warning names it, or it holds no value. The account counts each once.
#[test]
fn every_line_is_accounted_for() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..80 {
        let delimiter = [",", ";", "\t", "|", " "][rng.usize(..5)];
        let at = rng.usize(..3);
        let row = |label: &str, value: &str| {
            let mut cells = vec![label, "x"];
            cells.insert(at, value);
            cells.join(delimiter)
        };
        // Each line, and the value that it has in the column. Values rise, so all rows are kept.
        let (mut lines, mut values) = (Vec::new(), 100..);
        let mut add = |spell: &dyn Fn(&str) -> String, has_value: bool| {
            let value = values.next().unwrap().to_string();
            lines.push((spell(&value), has_value.then_some(value)));
        };
        for _ in 0..rng.usize(..3) {
            match rng.bool() {
                true => add(&|_| "Exported by hand".to_owned(), false),
                false => add(&|value| row("early", value), true),
            }
        }
        add(&|_| row("name", "v"), false);
        add(&|value| row("first", value), true);
        for _ in 0..3 {
            match rng.u8(..7) {
                0 => add(&|_| String::new(), false),
                1 => add(&|_| "# a remark".to_owned(), false),
                2 => add(&|_| row("name", "v"), false),
                3 => add(&|value| format!("# {}", row("cars", value)), true),
                4 => add(&|value| format!("// {}{delimiter}more", row("cars", value)), true),
                5 => add(&|value| row("#7", value), true),
                _ => add(&|value| row("Total", value), true),
            }
            (0..rng.usize(..3)).for_each(|_| add(&|value| row("bikes", value), true));
        }
        let line_end = ["\n", "\r\n", "\r"][rng.usize(..3)];
        let text: String = lines.iter().map(|line| line.0.clone() + line_end).collect();
        let outcome = run("lis -c v -p values --stats", &text);
        let (printed, context) = (outcome.answers(), format!("{text:?}\n{}", outcome.stderr));

        let stats = outcome.stderr.lines().filter_map(|line| line.strip_prefix("lines_"));
        let mut counts: BTreeMap<&str, usize> = stats
            .map(|line| line.split_once(": ").map(|(role, count)| (role, count.parse().unwrap())))
            .collect::<Option<_>>()
            .unwrap();
        assert_eq!(counts.remove("read"), Some(lines.len()), "{context}");
        assert_eq!(counts.values().sum::<usize>(), lines.len(), "{context}");
        assert_eq!(counts["with_rows"], printed.split(' ').count(), "{context}");
        let blank = lines.iter().filter(|line| line.0.is_empty()).count();
        assert_eq!(counts.get("blank").copied().unwrap_or(0), blank, "{context}");
        let warns_of = |number: usize| {
            [" ", ",", "\n"]
                .iter()
                .any(|end| outcome.stderr.contains(&format!("line {number}{end}")))
        };
        for (number, (_, value)) in (1..).zip(&lines) {
            let is_read = value.as_ref().is_none_or(|value| printed.contains(value));
            assert!(is_read || warns_of(number), "line {number} of {context}");
        }
    }
}

/// Ways to write a number below 3,000 with a delimiter inside. Any part alone has another order.
const SPELLINGS: [fn(i64) -> String; 7] = [
    |n| format!("2023-04-0{} 09:00:0{},{}00", 1 + n / 100 / 10, n / 100 % 10, n / 10 % 10),
    |n| format!("Apr  {} 0{}:00:0{}", 1 + n / 1000, n / 100 % 10, n / 10 % 10),
    |n| format!("{} Apr 2023 0{}:00:0{} +0200", 1 + n / 1000, n / 100 % 10, n / 10 % 10),
    |n| format!("2023/04/0{} 0{}:0{}:00", 1 + n / 1000, n / 100 % 10, n / 10 % 10),
    |n| if n < 1000 { format!("{n} kB") } else { format!("{}.{:02} MB", n / 1000, n / 10 % 100) },
    |n| if n < 1000 { format!("{n} ms") } else { format!("{}.{:02} s", n / 1000, n / 10 % 100) },
    |n| match 2 * n {
        seconds @ ..3600 => format!("{}:{:02}", seconds / 60, seconds % 60),
        seconds => format!("1:{:02}:{:02}", seconds / 60 - 60, seconds % 60),
    },
];

/// Flags, a header, and a line with @ for the value.
const LAYOUTS: [(&str, &str, &str); 9] = [
    ("", "", "@\n"),
    ("", "v\n", "@\n"),
    ("", "", "@ ok\n"),
    ("-c 2", "", "a\t@\t7\n"),
    ("-c v", "n;v\n", "a;@\n"),
    ("-c v", "n,v,w\n", "a,@,b\n"),
    ("-c v", "n v w\n", "a @ b\n"),
    ("-c 2", "| n | v |\n|---|---|\n", "| a | @ |\n"),
    ("--pattern =(.*);", "", "took=@; 5\n  more\n"),
];

#[test]
fn no_value_is_cut() {
    let mut rng = Rng::with_seed(2);
    for spell in SPELLINGS {
        for (flags, header, line) in LAYOUTS {
            let mut values: Vec<_> = (0..24).map(|_| Some(10 * rng.i64(1..300))).collect();
            values.push(Some(1700));
            let lines = values.iter().map(|value| line.replace('@', &spell(value.unwrap())));
            let text = header.to_owned() + &lines.collect::<String>();
            let outcome = run(&format!("lis {flags}"), &text);
            let expected = format!("{}\n", model_len("increasing", &values));
            assert_eq!(outcome.stdout, expected, "{flags} {text}{}", outcome.stderr);
        }
    }
}
