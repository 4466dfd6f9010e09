//! With no flag, the timestamp of a log's record is its value.

use crate::run::{Folder, run};

/// Lines in which @ takes 59, 10 and 30.
const LINES: [&str; 24] = [
    "2015-10-18 18:01:47,@9 INFO [main] org.example.Master: Created, for app 1",
    "2015-07-29 17:41:44,@9 - INFO  [Peer[id=1]/0:0:0:0:0:0:0:0:2181] - time out: 3200",
    "api.log.1.2017-05-16_13:53:08 2017-05-16 00:00:00.@9 25746 INFO status: 200",
    "17/06/09 20:10:@ INFO executor.Backend: Registered [TERM, HUP]",
    "081109 2036@ 148 INFO dfs.DataNode: responder 1",
    "Jun  4 15:16:@ box sshd[19939]: failure; uid=0",
    "<34>1 2023-04-02T09:00:@Z host su - hello",
    "[Sun Dec 04 04:47:@ 2005] [notice] ok",
    "[Sun Apr 02 09:00:01.@9 2023] [core:error] [pid 1] no",
    "192.0.2.1 - - [10/Oct/2000:13:55:@ -0700] \"GET / HTTP/1.0\" 200 9",
    "2001:db8::10:20:30 - - [10/Oct/2000:13:55:@ -0700] \"GET / HTTP/1.0\" 200 9",
    "2023/04/02 09:00:@ [error] 1#1: open()",
    "[    1.@0000] usb 1-1: new device",
    "I0402 09:00:01.@9123    1234 server.go:12] hello",
    "03-17 16:13:38.@9  1702  2395 D Window: x=1",
    "20171223-22:15:29:@9|Step|30002312|changed 3579",
    "INFO [main] 2023-04-02 09:00:01,@9 Node.java:12 - up",
    "level=info ts=2023-04-02T09:00:@Z a=1",
    "4/2/2023 9:00:@ AM Info up",
    "[09:00:@] [Server thread/INFO]: up",
    "\x1b[32m2023-04-02 09:00:@\x1b[0m | INFO",
    "Apr 02, 2023 9:00:@ AM org.Foo bar\nINFO: started",
    "2023-04-02 09:00:@ INFO rows\n1\n2\n3",
    "2023-04-02 09:00:@ ERROR no\nTraceback:\n  File \"x\", line 1\n\nValueError: 3",
];

#[test]
fn whole_records_are_kept_or_dropped() {
    for line in LINES {
        let [late, first, second] = ["59", "10", "30"].map(|part| line.replace('@', part) + "\n");
        let outcome = run("lis -p kept", format!("{late}{first}{second}"));
        assert_eq!((&*outcome.stdout, &*outcome.stderr), (&*(first + &second), ""));
    }
}

#[test]
fn the_half_of_the_day_counts_however_it_is_spaced() {
    for [early, late] in
        [[" AM", " PM"], ["am", "pm"], ["\u{202f}AM", "\u{202f}PM"], [" a.m.", " p.m."]]
    {
        let log =
            format!("Apr 2, 2023\u{a0}11:00:00{early} up\nApr 2, 2023 1:00:00{late} up and on\n");
        assert_eq!(run("lis", &log).answers(), "2", "{log}");
    }
}

#[test]
fn records_keep_their_bytes_and_line_ends() {
    let (late, rest) =
        (b"2023-04-02 09:00:09 caf\xe9\r\n\r\n\tat 7 \n", "2023-04-02 09:00:01 a b\r");
    let log = [&late[..], rest.as_bytes(), b"2023-04-02 09:00:02 c\n"].concat();
    let outcome = Folder::new().with("f", log).run("lis f -p dropped --stats", "");
    assert_eq!(outcome.bytes, late);
    assert!(outcome.stderr.starts_with("lines_read: 5\nlines_with_rows: 3\nlines_continued: 2\n"));
}

#[test]
fn stamps_with_no_year_cross_new_year_and_ignore_a_wild_one() {
    let cases = [
        ("Dec 31,Jan  1,Jan  2", "0 1 2"),
        ("Feb 28,Feb 29,Mar  1", "0 1 2"),
        ("Dec 30,Jan  1,Dec 31,Jan  2", "0 2 3"),
        ("Dec 30,Jun 15,Dec 31,Jan  1,Jan  2", "0 2 3 4"),
        ("Mar  1,Mar  2,Dec 31,Mar  3,Mar  4", "0 1 3 4"),
        ("Dec  1,Dec  2,Jan  1,Dec  3,Dec  4", "0 1 3 4"),
    ];
    for (days, expected) in cases {
        let log: String = days.split(',').map(|day| format!("{day} 12:00:00 box up\n")).collect();
        assert_eq!(run("lis -p indices", log).answers(), expected, "{days}");
    }
}

#[test]
fn a_part_of_the_stamp_gets_a_warning() {
    let cases = [
        ("1", "2023-04-02 23:59:59 INFO up\n2023-04-03 00:00:01 INFO up\n"),
        ("2", "2023-04-02 23:59:59,100 INFO up\n2023-04-03 00:00:01,100 INFO up\n"),
        ("3", "Dec 31 23:59:58 box up\nJan  1 00:00:02 box up\n"),
        ("t", "d,t\n2023-04-02,23:59:58\n2023-04-03,00:00:01\n"),
    ];
    for (column, text) in cases {
        run(&format!("lis -c {column}"), text)
            .assert_refusal(0, "only a part of the date and time");
    }
}

#[test]
fn explain_says_how_the_file_was_read() {
    let outcome = run("lis --explain", "2023-04-02 09:00:01,900 INFO open\n");
    let expected = "format: log\nencoding: UTF-8\ndelimiter: spaces\nheader: none\n\
        column: the timestamp in word 1\nkind: a date or time without an offset\n\
        value on line 1: \"2023-04-02 09:00:01,900\", read as 2023-04-02T09:00:01.900\n";
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("1\n", expected));
}
