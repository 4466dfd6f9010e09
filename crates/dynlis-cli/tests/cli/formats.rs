//! Files as people save and type them give one result, or a message that names the cause.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::run::{Folder, gzip, run, utf16};

/// Flags, a file, and the positions of its longest increasing subsequence.
#[rustfmt::skip]
const READ: &[(&str, &str, &str)] = &[
    // Lists.
    ("", "", ""),
    ("", "5", "0"),
    ("", "3\n1\n2\n", "1 2"),
    ("", "3 1 2", "1 2"),
    ("", "3,1,2\n", "1 2"),
    ("", "1,2\n", "0 1"),
    ("", "100,200,300\n", "0 1 2"),
    ("", "3, 1, 2,\n", "1 2"),
    ("", "3, 1 2\n", "1 2"),
    ("", "3\t1\t2\n", "1 2"),
    ("", "3,5;1,5;2\n", "1 2"),
    ("", "3,,1,NA,2\n", "2 4"),
    ("", "values\n3 1 2\n", "1 2"),
    ("", "3,\n1,\n2\n", "1 2"),
    ("", "# a comment\n\n  3 \n#another\n1\n\n2\n\x1a", "1 2"),
    ("", "```\n3\n1\n2\n```\n", "1 2"),
    ("", "NA\n1\n", "1"),
    ("", "NA\nNA\n", ""),
    ("", "v\n\"\"\n3\n\"\"\n1\n2\n", "3 4"),
    ("", "3,5\n1\n2,25\n", "1 2"),
    ("", "value\n3,5\n1,5\n2,25\n", "1 2"),
    ("", "\"3,000\"\n\"1,500.5\"\n\"2,000\"\n", "1 2"),
    ("", "3.125\n1\n2.500\n", "1 2"),
    ("", "3.125\n10\n20,5\n", "1 2"),
    ("", "My report\nvalue\n3\n1\n2\n", "1 2"),
    ("", "Report, 2024\n\nvalue\n3\n1\n2\n", "1 2"),
    ("", "Report\n\"\"\nvalue\n3\n1\n2\n", "1 2"),
    ("", "2024-01-01 12:00\n2024-01-01 10:00\n2024-01-01 11:00\n", "1 2"),
    ("", "01/03/2024\n02/01/2024\n13/01/2024\n", "1 2"),
    ("", "2024-01-01 12:00, 2024-01-01 10:00, 2024-01-01 11:00", "1 2"),
    ("", "9007199254740993\n9007199254740992\n9007199254740993\n", "1 2"),
    ("", "0.000000000001\n-9223372036854775808\n1e30\n", "1 2"),
    ("--decimal comma", "3,5\n1,5\n2,25\n", "1 2"),
    ("--decimal comma", "3,5 1,5 2,25\n", "1 2"),
    ("--decimal comma", "3,5, 1,5, 2,25\n", "1 2"),
    ("--decimal point", "3,000 1,000 2,000\n", "1 2"),
    ("--decimal comma", "3 000\n1,234\n2\n", "1 2"),
    ("--decimal point", "3,000\n1,234\n2,000\n", "1 2"),
    ("--date-order mdy", "03/01/2024\n01/02/2024\n02/01/2024\n", "1 2"),
    ("--assume-offset -05:00", "2024-01-01T10:00\n2024-01-01T11:00Z\n2024-01-01T12:00Z\n", "1 2"),
    ("--format list", "3 1\n0, 2\n5\n", "2 3 4"),
    ("--skip 1", "3\n3 1 2\n", "1 2"),
    ("--type text", "pear\napple\nNA\nfig tree\n", "1 3"),
    ("--type text", "pear apple fig\n", "1 2"),
    ("--type text", "9\n10\n8\n", "1 2"),
    // Tables.
    ("", "name,v\na,3\nb,1\nc,2\n", "1 2"),
    ("-c v", "id,v\n", ""),
    ("-c v", "id,v\n1,3\n2,1\n3,2", "1 2"),
    ("-c v", "id\tV \n1\t3\n2\t1\n3\t2\n", "1 2"),
    ("-c v", "id|v\n1|3\n2|1\n3|2\n", "1 2"),
    ("-c v", "id   v\n 1   3\n 2   1\n 3   2\n", "1 2"),
    ("-c v", "# id v\n1 3\n2 1\n3 2\n", "1 2"),
    ("-c pos", "##meta=1\n#CHROM\tPOS\n1\t3\n1\t1\n1\t2\n", "1 2"),
    ("-c v", "id;v\n1;3,5\n2;1,25\n3;2\n", "1 2"),
    ("-c v", "w;v\n0,5;3,125\n2;1,250\n3;2\n", "1 2"),
    ("-c v", "w;v\n0,5;3.125\n2;5\n3;1.000\n", "1 2"),
    ("-c v", "sep=;\r\nid;v\r\n1;3\r\n2;1\r\n3;2\r\n", "1 2"),
    ("-c v", "n, v\n\"a, b\", \"3\"\n \"c\nd\" , 1\n5\" nail, 2\n", "1 2"),
    ("-c v", "n,v\na;b,3\nc;d,1\ne;f,2\n", "1 2"),
    ("-c v", "id,v\n#1,3\n,\n#2,\n#3\n#4,1,,\n#5,2\n", "3 4"),
    ("-c v", "v,\n\nid,v\n,kg\n1,3\n2,1\n3,2\nTotal,6\n,\n", "1 2"),
    ("-c v", "n,v\nTotal,3\nb,1\nc,2\n", "1 2"),
    ("-c v", "n,v\nmean,3\nmean,1\nmean,2\n", "1 2"),
    ("-c v", "v,V\n3,1\n1,2\n2,3\n", "1 2"),
    ("-c v", "v,n\n3,a\n1,b\n2,c\nTotal,6\nMean,2\n\n\"Source: A, B\",\nSee the site\n", "1 2"),
    ("-c v", "v,n\n3,a\n\n1,b\n2,c\n,\nSource: NOAA,\n", "1 2"),
    ("-c v", "n,v\na,3\n\nNew York,\nb,1\nc,2\n", "2 3"),
    ("-c v", "n,v\na,3\n\u{feff}n,v\nb,1\nc,2\n", "1 2"),
    ("-c v", "| n | v |\n|:--|--:|\n| a | 3 |\n| b | 1 |\n| c | 2 |\n", "1 2"),
    ("-c v", " v | n\n---+---\n 3 | a\n 1 | b\n 2 | c\n(3 rows)\n", "1 2"),
    ("-c v", "v\n-----\n3\n---\n1\n2\n", "2 3"),
    ("-c v", "n,v\na,USD 3\nb,USD 1\nc,2 USD\n", "1 2"),
    ("-c v", "n,v\na,=\"03\"\nb,=\"01\"\nc,=\"02\"\n", "1 2"),
    ("-c unit_price", "id,Unit Price\n1,$3\n2,$1\n3,$2\n", "1 2"),
    ("-c 2020", "land,2019,2020\na,1,3\nb,2,1\nc,3,2\n", "1 2"),
    ("-c 2", "1,3\n2,1\n3,2\n", "1 2"),
    ("-c 2", "a;3,5\nb;1,5\nc;2,5\n", "1 2"),
    ("-c 2", "A title\n1,3\n2,1\n3,2\n", "1 2"),
    ("-c 2", "Station:,12,\nSaved,2024-01-31,\n\nid,v,w\n1,3,0\n2,1,0\n3,2,0\n", "1 2"),
    ("-c 2", "left,right\nid,v\n1,3\n2,1\n3,2\n", "1 2"),
    ("-c 2", "n,v\na,NA\nb,1\nc,2\n", "1 2"),
    ("-c 2", "a,NA\nb,1\nc,2\n", "1 2"),
    ("-c 2", "a,\nb,1\nc,2\n", "1 2"),
    ("-c 2 --header", "0,1\n1,3\n2,1\n3,2\n", "1 2"),
    ("-c n --type text", "n,m\nz,a\ne\u{301},b\né,c\n", "0 2"),
    // JSON.
    ("", "[]", ""),
    ("", "[3, 1, 2]", "1 2"),
    ("", "// saved today\n[\n 3,\n null,\n NaN,\n 1.000,\n \"2\",\n]\n", "3 4"),
    ("", "[9007199254740993, 9007199254740992, 9007199254740993]", "1 2"),
    ("", "{\"n\":\"a\",\"v\":3}\n{\"v\":1}\n\n{\"v\":2}\n", "1 2"),
    ("-c V", "[{\"v\":3,\"n\":\"}\\\"\"},{},{\"\\u0076\":1},{\"n\":[1,{}],\"v\":2}]", "2 3"),
    ("-c a.v", "{\"a\":{\"v\":3}}\n{\"a\":{\"v\":1},\"v\":9}\n{\"a\":{\"v\":2}}\n", "1 2"),
    ("-c 2", "[[1,3],[2,1],[3,2]]", "1 2"),
    ("-c 2", "[1,3]\n[2,1]\n[3,2]\n", "1 2"),
    ("", "{\"n\": 3, \"values\": [3, 1, 2], \"next\": {}}\n", "1 2"),
    ("-c v", "{\"tags\": [\"a\"], \"data\": [{\"v\":3}, {\"v\":1}, {\"v\":2}]}", "1 2"),
    ("-c h.v", "{\"h\": {\"t\": [1, 2, 3],\n\"v\": [3, 1, 2]}}", "1 2"),
    ("-c v", "{\"v\": 3, \"tags\": [1, 2]}\n", "0"),
    ("-c v", "[Data]\nid,v\n1,3\n2,1\n3,2\n", "1 2"),
];

/// Flags, a file, and part of the message that refuses it.
#[rustfmt::skip]
const REFUSED: &[(&str, &str, &str)] = &[
    ("", "1\n2\noops\n3\n", "f:3: \"oops\" is not a number"),
    ("", "1\n\noops\n3\n", "f:3: \"oops\""),
    ("", "value\noops\n3\n", "f:2: \"oops\""),
    ("", "1.2.3\n4\n", "f:1: \"1.2.3\""),
    ("", "1 2 oops 4\n", "f:1: \"oops\""),
    ("", "pear\napple\n", "--type text"),
    ("", "pear apple fig\n", "--type text"),
    ("", "1,234\n", "--decimal"),
    ("", "1,234\n987\n", "--decimal"),
    ("", "1,5\n2,5\n", "--decimal comma"),
    ("", "1,5 2,5 3,5\n", "--decimal"),
    ("", "1,000, 2,000, 3,000\n", "--decimal"),
    ("-c t", "t,n\n2024-01-31T10:00[Europe/Paris],a\n", "f:2: "),
    ("", "{\"a\": [1], \"b\": [2]}", "which array?"),
    ("", "{\"a\": [1, 2]", "not closed"),
    ("", "1.5\n2\n2,5\n", "f:3: \"2,5\" does not fit"),
    ("", "1 2\n3 4\n", "--column"),
    ("", "3\n100 200 300\n", "--format list"),
    ("", "01/02/2024\n03/02/2024\n", "f:1: \"01/02/2024\" is ambiguous"),
    ("", "2024-01-01T10:00\n2024-01-01T11:00Z\n", "--assume-offset"),
    ("", "a,b\n1,2\n", "which column? pass --column with one of 1 (\"a\"), 2 (\"b\")"),
    ("-c c", "a,b\n1,2\n", "no column named \"c\""),
    ("-c c", "1\n2\n", "no header"),
    ("-c 3", "a,b\n1,2\n", "no column 3"),
    ("-c 0", "a,b\n1,2\n", "no column 0"),
    ("-c a", "a,a\n1,2\n", "ambiguous"),
    ("-c b", "a;b\nx;1.234\ny;987\n", "--decimal"),
    ("-c b", "a,b\nx,1,5\n", "f:2: the row has 3 fields"),
    ("-c b", "a b c\n1 2 3\n4 6\n7 8 9\n", "f:3: the row has 2 fields"),
    ("-c 2", "a,b\nx,oops\ny,2\n", "f:2: \"oops\""),
    ("-c 2", "a,b\nx,1\n\ny,oops\nz,2\n", "f:4: \"oops\""),
    ("-c 2", "x,oops,1\ny,2,3\nz,4,5\n", "f:1: \"oops\""),
    ("-c b", "a,b\n\"x\ny\",1\nz,x!\n", "f:4: \"x!\""),
    ("-c b", "a,b\nw,0\n\"x,1\ny,2\n", "f:3: a quote opens"),
    ("-c b", "a,b\nw,0\n\"x,1\n\"y,2\n", "f:3: a quote opens"),
    ("", "[1, 2", "not closed"),
    ("", "[1,,2]", "invalid JSON"),
    ("", "[1] 2", "more follows"),
    ("", "[1, [2]]", "f:1: \"[2]\""),
    ("-c v", "{\"v\":1}\n{\"v\" 2}\n", "f:2: "),
    ("-c v", "{\"v\":1}\n{\"v\":2\n", "f:2: "),
    ("-c v", "{\"v\":1}\n{\"v\":true}\n", "f:2: \"true\""),
    ("-c w", "{\"v\":1}\n", "no column named \"w\""),
    ("", "%PDF-1.7\n", "PDF"),
    ("", "PK\x03\x04 and no more", "not a readable xlsx"),
];

/// The same text with other line ends, in other encodings, and compressed.
fn savings(text: &str) -> [Vec<u8>; 4] {
    let text = text.replace("\r\n", "\n");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        text.clone().into(),
        utf16(&windows, u16::to_le_bytes),
        gzip(windows),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn every_form_is_read() {
    let mut wrong = Vec::new();
    for &(flags, text, expected) in READ {
        for bytes in savings(text) {
            let outcome = run(&format!("lis --print indices {flags}"), bytes);
            if outcome.status != Some(0) || outcome.answers() != expected {
                wrong.push(format!("{flags} {text:?}: {:?} {}", outcome.stdout, outcome.stderr));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_is_bad_or_ambiguous_is_refused_with_its_cause() {
    let mut wrong = Vec::new();
    for &(flags, text, cause) in REFUSED {
        let forms = if text.starts_with(['%', 'P']) { 1 } else { 4 };
        for bytes in savings(text).into_iter().take(forms) {
            let outcome = Folder::new().with("f", bytes).run(&format!("lis f {flags}"), "");
            if !outcome.is_refusal(1, cause) || !outcome.stdout.is_empty() {
                wrong.push(format!("{flags} {text:?}: {:?} {}", outcome.stdout, outcome.stderr));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn names_match_in_any_encoding() {
    let pages =
        [("größe", "latin1"), ("цена", "windows-1251"), ("价格", "gbk"), ("表示", "shift_jis")];
    for (name, label) in pages {
        let text = format!("id;{}\n1;3\n2;1\n3;2\n", name.to_uppercase().replace("SS", "ß"));
        let page = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        for bytes in [page.encode(&text).0.into_owned(), utf16(&text, u16::to_be_bytes)] {
            assert_eq!(run(&format!("lis -c {name}"), bytes).answers(), "2", "{label}");
        }
    }
}

#[test]
fn missing_cells_share_one_warning() {
    let outcome = run("lis -c v", "id,v\n1,5\n2,\n3,NaN\n4,null\n5,6\n");
    assert_eq!(outcome.answers(), "2");
    assert_eq!(outcome.stderr, "<stdin>: warning: skipped 3 missing values, the first on line 3\n");
}

#[test]
fn a_guess_gets_a_warning() {
    let cases = [
        ("", "<5\n6\n7\n", "took \"<5\" on line 1 as the header"),
        ("-c 2", "land,2019,2020\na,1,3\nb,2,1\n", "pass --header"),
        ("-c 2", "a,1\nb,1,5\nc,2\n", "line 2 has 3 fields"),
        ("-c n --type text", "n,v\na,1\nn,v\n", "line 3, which repeats the header"),
        ("-c v", "n,v\na,1\nTotal,1\n", "footer that starts with \"Total\" on line 3"),
        ("", "{\"data\": [1]}", "reading the array \"data\""),
    ];
    for (flags, text, warning) in cases {
        let outcome = run(&format!("lis {flags}"), text);
        assert!(outcome.is_refusal(0, warning), "{text}: {outcome:?}");
    }
}

#[test]
fn files_far_longer_than_the_sample_are_read_whole() {
    const COUNT: usize = 350_000;
    let join = |spell: fn(usize) -> String, separator| {
        (0..COUNT).map(spell).collect::<Vec<_>>().join(separator)
    };
    let line = join(|at| at.to_string(), ",");
    let files = [
        ("", format!("[{line}]")),
        ("", format!("{{\"data\":[{line}]}}")),
        ("", line),
        (
            "-c pos",
            "##contig=1\n".repeat(20_000) + "#ID\tPOS\n" + &join(|at| format!("a\t{at}"), "\n"),
        ),
        ("", join(|at| at.to_string(), " ")),
        ("-c 2", join(|at| format!("\"a\r\n\"\"\",{at}.5"), "\r\n")),
    ];
    for (flags, text) in files {
        assert_eq!(run(&format!("lis {flags}"), text).numbers(), [COUNT]);
    }
    let late_key = "{\"id\":1}\n".repeat(30_000) + "{\"v\":1}\n";
    assert_eq!(run("lis -c v", &late_key).answers(), "1");
    run("lis -c w", &late_key).assert_refusal(1, "no column named \"w\"");
    let late_day = "01/02/2024\n".repeat(30_000) + "02/01/2024\n13/01/2024\n";
    assert_eq!(run("lis --print indices", late_day).answers(), "30000 30001");
    let mixed = "-1\n2\r\n3.5\r4\n\r\n# 9\n5.25\r\r\nNA\n6\n1e1\n11\n";
    assert_eq!(run("lis --print indices", mixed).answers(), "0 1 2 3 4 6 7 8");
    run("lis", format!("{mixed}12x\n")).assert_refusal(1, "<stdin>:13: ");
    let long_line = format!("push {}\npush -1\nlength", join(|at| at.to_string(), " "));
    assert_eq!(run("replay --engine recompute", long_line).numbers(), [COUNT; 3]);
    run("lis", "1\r\n".repeat(200_000) + "x").assert_refusal(1, "<stdin>:200001: ");
}

/// A sheet of notes, and then a sheet of data under each name.
pub fn workbook(names: &[&str]) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes on the data").unwrap();
    for name in names {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        sheet.write_row(1, 1, ["day", "price", "note", "typed"]).unwrap();
        let rows =
            [(9, 3.125, "two\nlines", "2.000"), (1, 1.0, "a, b", "7,5"), (2, 4.5, "c", "1.000")];
        for (row, (day, price, note, typed)) in (2..).zip(rows) {
            let day = ExcelDateTime::from_ymd(2024, 2, day).unwrap();
            sheet
                .write_with_format(row, 1, &day, &Format::new().set_num_format("dd/mm/yy"))
                .unwrap();
            sheet.write(row, 2, price).unwrap().write_row(row, 3, [note, typed]).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn workbooks_are_read() {
    let one = workbook(&["Data"]);
    assert_eq!(run("lis -c day --print values", &one).answers(), "2024-02-01 2024-02-02");
    assert_eq!(run("lis -c price --print values", gzip(&one)).answers(), "1 4.5");
    assert_eq!(run("lis -c typed --print values", &one).answers(), "7.5 1000");
    assert_eq!(run("window -c price --size 2", &one).answers(), "1 2");
    run("lis -c day --by note --weight note", &one).assert_refusal(1, "<stdin>:3: ");

    let two = workbook(&["North", "South"]);
    run("lis -c price", &two).assert_refusal(1, "--sheet with one of \"North\", \"South\"");
    assert_eq!(run("lis -c price --sheet south", &two).answers(), "2");
    run("lis -c price --sheet 9", &two).assert_refusal(1, "no sheet \"9\"");
}
