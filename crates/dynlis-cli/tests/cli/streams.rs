//! Pipes that are driven line by line, and pipes that close.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::run::{Folder, Outcome};

/// Sends each piece, and waits for its answer, if it has one, before it sends the next.
fn converse(folder: &Folder, args: &str, turns: &[(&str, &str)]) {
    let mut child = folder.spawn(args);
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, answers) = channel();
    std::thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for (piece, answer) in turns {
        stdin.write_all(piece.as_bytes()).unwrap();
        if !answer.is_empty() {
            assert_eq!(
                answers.recv_timeout(Duration::from_secs(30)).as_deref(),
                Ok(*answer),
                "{args}: {piece:?}"
            );
        }
    }
    drop(stdin);
    assert_eq!(Outcome::of(child).status, Some(0));
}

#[test]
fn each_answer_comes_before_the_next_line_is_read() {
    let folder = &Folder::new().with("values", "1 3 2");
    converse(
        folder,
        "replay",
        &[
            ("push 1\n", "1"),
            ("push 2\n\n# more\npu", "2"),
            ("sh 3\r", "3"),
            ("\nindices\n", "0 1 2"),
        ],
    );
    converse(folder, "range values --queries -", &[("0 3\n", "2"), ("0 3 2 9\n", "1")]);
    converse(folder, "window --size 1", &[("1\n", "1"), ("NA\n", "0")]);
    converse(folder, "window --size 2", &[("1.125\n", ""), ("2\n\n", "2"), ("0\n", "1")]);
    converse(folder, "window --size 2", &[("02/01/2024\n13/01/2024\n", "2"), ("1/1/2024\n", "1")]);
    converse(
        folder,
        "window --size 2 -c v",
        &[("id,v\n", ""), ("1,5\n", ""), ("2,6\n", "2"), ("3,0\n", "1")],
    );
    converse(folder, "window --size 2 -c v", &[("{\"v\":5}\n", ""), ("{\"v\":6}\n", "2")]);
}

#[test]
fn a_closed_pipe_ends_quietly_even_on_endless_input() {
    let folder = Folder::new().with("values", "1\n".repeat(100_000));
    let calls = [
        ("replay", "length\n"),
        ("window --size 3", "1\n"),
        ("range values --queries -", "0 1\n"),
        ("lis values --print membership", "\n"),
    ];
    for (args, line) in calls {
        let mut child = folder.spawn(args);
        let mut stdin = child.stdin.take().unwrap();
        std::thread::spawn(move || while stdin.write_all(line.repeat(1000).as_bytes()).is_ok() {});
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let outcome = Outcome::of(child);
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{args}");
    }
}

#[test]
fn at_a_terminal_replay_reports_a_bad_line_and_goes_on() {
    use clap::Parser;

    // The refused line must not fix the kind of value either.
    let typed = &b"insert 5 2024-01-01\npush 1\nshove\npush 2\n"[..];
    let mut stdout = Vec::new();
    assert_eq!(
        dynlis_cli::Call::parse_from(["dynlis", "replay"]).run(Box::new(typed), &mut stdout, true),
        Ok(())
    );
    assert_eq!(stdout, b"1\n2\n");
}

#[test]
fn unmarked_utf16_is_recognised_when_a_read_ends_inside_its_first_line_end() {
    use clap::Parser;

    let stdin = std::io::Read::chain(&b"1\0\n"[..], &b"\x002\0\n\0"[..]);
    let (call, mut stdout) =
        (dynlis_cli::Call::parse_from(["dynlis", "lis", "-p", "indices"]), Vec::new());
    assert_eq!(call.run(Box::new(stdin), &mut stdout, false), Ok(()));
    assert_eq!(stdout, b"0\n1\n");
    let stdin = std::io::Read::chain(&b"#\0\n"[..], &b"\0l\0e\0n\0g\0t\0h\0"[..]);
    let (call, mut stdout) = (dynlis_cli::Call::parse_from(["dynlis", "replay"]), Vec::new());
    assert_eq!(call.run(Box::new(stdin), &mut stdout, false), Ok(()));
    assert_eq!(stdout, b"0\n");
}
