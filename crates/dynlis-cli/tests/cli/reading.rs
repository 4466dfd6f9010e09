//! The column is the one that a reader would name, and its cells are read in one way.

use crate::run::run;

/// Flags, and a file whose longest increasing subsequence is at positions 1 and 2.
#[rustfmt::skip]
const FILES: &[(&str, &str)] = &[
    ("-c v", "name,v\nbikes,3\n# of cars,1\nbuses,2\n"),
    ("-c v", "name,v\n# of bikes,3\n# of cars,1\n# of buses,2\n"),
    ("-c 2", ",0\n0,7\n1,5\n2,6\n"),
    ("-c 2", "| a | b |\n|---|---|\n| 7 | 3 |\n| 8 | 1 |\n| 9 | 2 |\n"),
    ("-c v", "\"a\" \"v\"\n\"1\" 7 3\n\"2\" 8 1\n\"3\" 9 2\n"),
    ("-c v", "   a  v\n0  7  3\n1  8  1\n2  9  2\n"),
    ("-c v", r#"{"v": 7, "data": [{"v":3},{"v":1},{"v":2}]}"#),
    ("-c v", r#"{"v":{"0":3,"1":1,"2":2}}"#),
    ("-c v", r#"{"v":{"x":3,"y":1,"z":2}}"#),
    ("-c v", r#"{"x":{"v":3},"y":{"v":1},"z":{"v":2}}"#),
    ("-c v", r#"{"columns":["a","v"],"index":[0,1,2],"data":[[7,3],[8,1],[9,2]]}"#),
    ("", "month,sales\nNov-23,3\nDec-23,1\nJan-24,2\n"),
    ("", r#"[{"span":"1m","v":3},{"span":"5m","v":1},{"span":"1h","v":2}]"#),
    ("-c 2", "2024-01-01T10:00:00,2024-01-09\n2024-01-01T11:00:00,2024-01-01\n2024-01-01T12:00:00,2024-01-02\n"),
    ("-c 2", "2024-01-01T10:00:00,3 kg\n2024-01-01T11:00:00,1 kg\n2024-01-01T12:00:00,2 kg\n"),
    ("-c 1 --type text", "2024-01-01 12:00:00 up\n2024-01-01 10:00:00 up\n2024-01-01 11:00:00 up\n"),
    ("", "3 A\n1 B\n2 A\n"),
    ("", "(3, 1, 2)\n"),
    ("", "array([3, 1, 2])\n"),
    ("", "[np.int64(3), np.int64(1), np.int64(2)]\n"),
    ("", "2 GiB 900 KiB 1.2 MiB\n"),
    ("", "2s 900ms 1s\n"),
    ("--format list", "2024-01-01 12:00\n2024-01-01 10:00 2024-01-01 11:00\n"),
    ("--missing -999 --missing broken", "-999.0\n4\n5\nbroken\n"),
    ("-c d -c t", "d,t\n2023-04-04,00:00:00\n2023-04-02,23:59:58\n2023-04-03,00:00:01\n"),
    ("-c t -c d", "d,t\n2023-04-04,00:00:00\n2023-04-02,23:59:58\n2023-04-03,00:00:01\n"),
    ("-c 1 -c 2", "chr10\t5\nchr2\t90\nchr2\t100\n"),
    ("-c 2 --pattern :(.*)", "m1,map-7:11\nm2,map-7:9.5\nm3,map-7:10.25\n"),
    (r"--pattern ^(\S+)\s-->", "1\n00:00:03,900 --> 00:00:04,000\nHi\n\n2\n00:00:03,100 --> 00:00:03,200\n7\n\n3\n00:00:03,500 --> 00:00:03,600\n"),
    (r"--pattern ^(\d+\s\d+) --time-format %y%m%d%t%H%M%S", "230404 000000 a\n230402 235958 b\n230403 000001 c\n"),
    ("-c v --weight w", "v,w\n3,0.1\n1,98765432.1\n2,5.551115123125783e-17\n"),
];

/// Flags, and three cells of which the first is the greatest and the second the least.
const CELLS: [(&str, [&str; 3]); 17] = [
    ("", ["2G", "512K", "1.2M"]),
    ("", ["2 GiB", "900 B", "1,2 MiB"]),
    ("", ["4.0K", "512", "1.5K"]),
    ("", ["2h", "45s", "1m30s"]),
    ("", ["1h 5m", "250ms", "1.5 s"]),
    ("", ["1:00:10", "9:59", "59:30"]),
    ("", ["1:25.5", "1:23.456", "1:24.001"]),
    ("", ["1 day, 0:00:01", "0:00:05", "23:00:00"]),
    ("", ["Mar-24", "Dec-23", "Jan-24"]),
    ("", ["March 2024", "December 2023", "January 2024"]),
    ("", ["03/2024", "12/2023", "01/2024"]),
    ("", ["2024-W10", "2023-W50", "2024-W01"]),
    ("--type version", ["1.10", "1.2", "1.9"]),
    ("--type version", ["v2.10.0", "v2.10.0-rc.2", "v2.10.0-rc.10"]),
    ("--type version", ["2.0", "2.0a1", "2.0rc1"]),
    ("--type version", ["1.1.1w", "1.1.1", "1.1.1a"]),
    ("--type duration", ["13:05", "59", "1:00"]),
];

#[test]
fn files_and_cells_are_read_as_people_mean_them() {
    let lists = CELLS.map(|(flags, cells)| (flags, cells.join("\n")));
    for (flags, text) in FILES.iter().map(|file| (file.0, file.1.to_owned())).chain(lists) {
        let outcome = run(&format!("lis -p indices {flags}"), &text);
        assert_eq!(outcome.stdout, "1\n2\n", "{flags} {text:?} {}", outcome.stderr);
    }
}

#[test]
fn punctuation_and_spreadsheet_errors_are_gaps() {
    let text = "v\n1\n#SPILL!\n***\n#BEZUG!\n#N/A N/A\nErr:502\n…\n#####\n2\n";
    assert_eq!(run("lis -p indices", text).answers(), "0 8");
}

#[test]
fn what_may_be_misread_is_named() {
    let cases = [
        (
            0,
            "-c value",
            "1,10\n2,20\nid,value\n4,40\n",
            "line 1 above the header, though it holds \"10\"; --skip",
        ),
        (0, "-c v", "n v\na 1\n# 2\nc 3\n", "line 3 as a comment, though it holds \"2\""),
        (0, "", "[1,\n// 5,\n2]", "line 2 as a comment"),
        (0, "", "900 KB/s\n1.2 MB/s\n", "without the units"),
        (0, "", "24-Mar\n23-Dec\n", "as days"),
        (0, "", "3.9\n3.10\n", "--type version"),
        (0, "", "3.9.18\n3.10.13\n3.11.10\n", "--type version"),
        (1, "", "1.2.3\n1.2.10\n", "--type version"),
        (
            0,
            "",
            "a 2023-04-02 09:00:01 x y\nb 2023-04-02 09:00:02 x\nc 2023-04-03 x\n",
            "line 3 as part of the record",
        ),
        (1, "", "5 kg\n900 g\n", "is in g, but earlier values are in kg"),
        (1, "-c v --pattern z", "{\"v\":1\n}{\"v\":2}", "no cell matches"),
        (1, "--pattern z", "a\nb\n", "no line matches"),
    ];
    for (status, flags, text, cause) in cases {
        run(&format!("lis {flags}"), text).assert_refusal(status, cause);
    }
}

#[test]
fn comments_pass_through_on_request() {
    let text = "##source=demo\n#CHROM,POS\n1,9\n1,3\n1,7\n";
    assert_eq!(run("lis -c POS -p kept", text).answers(), "#CHROM,POS 1,3 1,7");
    let outcome = run("lis -c POS -p kept --keep-comments", text);
    assert_eq!(outcome.answers(), "##source=demo #CHROM,POS 1,3 1,7");
}

#[test]
fn warnings_are_few_and_a_header_does_not_repeat_for_ever() {
    let outcome = run("lis", "y\n".repeat(2000));
    outcome.assert_refusal(1, "--type text");
    assert_eq!(outcome.stderr.lines().count(), 5);
}
