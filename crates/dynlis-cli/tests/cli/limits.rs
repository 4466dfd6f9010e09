//! Input past a limit is refused, and input up to it is not.

use std::io::Write;

use crate::formats::workbook;
use crate::run::{Folder, Outcome, gzip, run};

#[test]
fn items() {
    assert_eq!(run("lis --max-items 3", "1\n2\n3\n").answers(), "3");
    run("lis --max-items 3", "1\n2\n3\n4\n")
        .assert_refusal(1, "<stdin>:4: there are more items than the limit of 3");
    run("replay --max-items 3", "push 1 2 3\npush 4\n")
        .assert_refusal(1, "<stdin>:2: there are more items");
    run("window --size 4 --max-items 3", "1\n2\n3\n4\n").assert_refusal(1, "more items");
    assert_eq!(run("window --size 3 --max-items 3", "1\n2\n3\n4\n").answers(), "3 3");
}

#[test]
fn an_endless_line_is_refused() {
    let folder = Folder::new();
    for (args, start) in
        [("lis", ""), ("lis", "1\n\""), ("lis", "[{"), ("replay", "push "), ("window --size 2", "")]
    {
        let mut child = folder.spawn(&format!("{args} --max-line 3000000"));
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(start.as_bytes()).unwrap();
        std::thread::spawn(move || while stdin.write_all(&[b'7'; 4096]).is_ok() {});
        Outcome::of(child).assert_refusal(1, "longer than the limit of 3000000 bytes");
    }
}

#[test]
fn too_many_fields_or_blank_lines_are_refused() {
    let wide = "a,b\n".to_owned() + &"1,2\n".repeat(40_000) + &"1,".repeat(1 << 22);
    run("lis -c a", wide).assert_refusal(1, "more fields than the limit");
    for args in ["lis", "replay"] {
        run(args, "\n".repeat(10_000_001)).assert_refusal(1, "hold no data");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn endless_input_under_a_cap_on_memory_ends_in_a_message() {
    let line = format!("{},1,1", "a".repeat(4000));
    for flags in ["-c 2 -p kept", "-c 1 --type text --by 2 --weight 3"] {
        let script = format!("ulimit -v 150000; yes {line} | \"$0\" lis --no-header {flags}");
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script, crate::run::BINARY]).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("out of memory"), "{message}");
    }
}

#[test]
fn unpacked_size() {
    let packed = gzip("1\n".repeat(500));
    assert_eq!(run("lis --max-unpacked 1000", &packed).answers(), "1");
    run("lis --max-unpacked 999", &packed).assert_refusal(1, "--max-unpacked");
    let book = workbook(&["Data"]);
    run(&format!("lis -c price --max-unpacked {}", 5 * book.len()), &book)
        .assert_refusal(1, "--max-unpacked");
}

#[test]
fn damaged_and_binary_files_are_refused() {
    let packed = gzip("1\n2\n".repeat(500));
    run("lis", &packed[..packed.len() - 6]).assert_refusal(1, "damaged or cut short");
    run("lis", [0; 4096]).assert_refusal(1, "binary");
    run("lis", gzip(gzip("1\n2\n"))).assert_refusal(1, "<stdin>");
}
