//! `dynlis moves`.

use crate::run::{Folder, Outcome, gzip, run, utf16};

fn moves(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, flags: &str) -> Outcome {
    Folder::new().with("new", new).run(&format!("moves - new {flags}"), old)
}

#[test]
fn repeated_items_stay_where_they_can() {
    let new = "x\nx\ny\nx\n";
    assert_eq!(moves(new, new, "").answers(), "");
    assert_eq!(moves("y\nx\nx\nx\n", new, "").answers(), "move 0 2 y");
    assert_eq!(moves("x\nz\nx\nx\n", new, "").answers(), "remove 1 z insert 2 y");
    let line = r#"{"op":"move","from":0,"to":2,"item":"y"}"#;
    assert_eq!(moves("y\nx\nx\nx\n", new, "--json").answers(), line);
}

#[test]
fn the_moves_rebuild_the_new_list() {
    let mut rng = fastrand::Rng::with_seed(1);
    let words = ["1", "01", "NA", "# a", "a,b", "\"c", "d\te", "2024-01-01 10:00"];
    for _ in 0..20 {
        let mut list = || (0..rng.usize(..30)).map(|_| words[rng.usize(..8)]).collect::<Vec<_>>();
        let (old, new) = (list(), list());
        let printed = moves(old.join("\n"), new.join("\n"), "").stdout;
        let (mut gone, mut placed) = (Vec::new(), Vec::new());
        for line in printed.lines() {
            let (op, mut rest) = line.split_once(' ').unwrap();
            let mut number = || {
                let word;
                (word, rest) = rest.split_once(' ').unwrap();
                word.parse::<usize>().unwrap()
            };
            gone.extend((op != "insert").then(&mut number));
            let to = (op != "remove").then(&mut number);
            placed.extend(to.map(|to| (to, rest)));
        }
        let mut rebuilt: Vec<_> =
            (0..old.len()).filter(|at| !gone.contains(at)).map(|at| old[at]).collect();
        placed.sort_unstable();
        placed.into_iter().for_each(|(to, item)| rebuilt.insert(to, item));
        assert_eq!(rebuilt, new);
    }
}

#[test]
fn lists_are_read_as_people_save_them() {
    let clean = "Zoë\nb\nc\n";
    assert_eq!(moves("\u{feff}Zoe\u{308} \r\n\r\nb\r\nc", clean, "").answers(), "");
    assert_eq!(
        moves(utf16("\u{feff}Zoë\nb\nc\n", u16::to_le_bytes), gzip(clean), "").answers(),
        ""
    );
    assert_eq!(moves(b"Zo\xeb\rb\rc\r", clean, "").answers(), "");
    let (old, new) = ("id,n\nb,1\n\"a\nz\",2\nNA,3\n", "n;id\n7;NA\n8;b\n");
    assert_eq!(moves(old, new, "-c id").answers(), "remove 1 \"a\\nz\" move 2 0 NA");
    assert_eq!(moves("1.0\n2\n", "1\n2.00\n", "--type number").answers(), "");
    assert!(moves("7.0\n", "7\n", "").stderr.contains("took \"7.0\" and \"7\" as different"));
    assert!(
        moves("id,n\n,1\n", new, "-c id")
            .stderr
            .contains("empty cells as items, the first on line 2")
    );
    run("moves - -", "").assert_refusal(2, "standard input");
    moves("a\nb\n", "a\n", "--max-items 1").assert_refusal(1, "<stdin>:2: there are more items");
}
