//! What a picture says, and that it is written whoever reads the output.

use crate::run::{Folder, Outcome};

#[test]
fn ticks_fall_on_round_dates_and_groups_have_labels() {
    let table = "site,day\nOslo,2021-03-17\nRio,2022-08-09\nOslo,2024-11-23\n";
    let folder = Folder::new();
    assert_eq!(folder.run("lis -c day --by site --plot p.svg", table).answers(), "Oslo\t2 Rio\t1");
    let picture = folder.read("p.svg");
    for label in ["2021-07", "2022-01", "2024-07", "Oslo", "Rio"] {
        assert!(picture.contains(&format!(">{label}</text>")), "{label}: {picture}");
    }
}

#[test]
fn a_closed_output_still_gets_its_picture() {
    let repeat = |line: &str| line.repeat(40_000);
    let calls = [
        ("lis f -p dropped", repeat("1\n")),
        ("window f --size 1", repeat("1\n")),
        ("range one -q f", repeat("0 1\n")),
        ("replay f", repeat("length\n")),
    ];
    for (call, text) in calls {
        let folder = Folder::new().with("f", text).with("one", "1\n");
        let mut child = folder.spawn(&format!("{call} --plot p.svg"));
        drop(child.stdout.take());
        let outcome = Outcome::of(child);
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{call}");
        assert!(folder.read("p.svg").ends_with("</svg>\n"), "{call}");
    }
}
