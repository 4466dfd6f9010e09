//! Runs every `console` block of the command's pages, and compares what it prints.

#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Stdio};

use crate::run::{BINARY, Folder, Outcome};

#[test]
fn the_commands_in_the_docs_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = Folder::new();
    std::os::unix::fs::symlink(root.join("examples"), folder.0.path().join("examples")).unwrap();
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for page in ["recipes.md", "command-line.md", "input.md"] {
        let text = std::fs::read_to_string(root.join("docs").join(page)).unwrap();
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        let steps: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
        assert!(!steps.is_empty(), "{page}");
        for step in steps {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path)
                .current_dir(&folder.0);
            let outcome =
                Outcome::of(shell.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap());
            assert_eq!(outcome.stdout.trim_end(), shown, "{page}: {command}");
        }
    }
}
