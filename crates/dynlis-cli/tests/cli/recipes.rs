//! Runs the commands that the README and the command's pages show, and compares what they print.
//!
//! The format:
//! - Only blocks fenced as `console` are run. Put installation and benchmarks in `sh` blocks.
//! - A line that starts with `$ ` is a command, on one line. The lines up to the next command or
//!   the end of the block are all that it prints, standard error included.
//! - A page's commands run in turn under `sh`, in one scratch folder that has `examples/` in it.
//!   The binary under test is both `dynlis` and `target/release/dynlis`.
//! - A command that starts with `cargo `, `pip ` or `scripts/` is passed over.

#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::run::{BINARY, Folder, Outcome};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages_with(text: &str) -> impl Iterator<Item = PathBuf> {
    let files = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|file| file.extension().is_some_and(|it| it == "md"));
    pages.filter(move |page| std::fs::read_to_string(page).unwrap().contains(text))
}

fn check_page(page: &Path) {
    let folder = Folder::new();
    let release = folder.0.path().join("target/release");
    std::fs::create_dir_all(&release).unwrap();
    symlink(BINARY, release.join("dynlis")).unwrap();
    symlink(root().join("examples"), folder.0.path().join("examples")).unwrap();
    let path = format!("{}:{}", release.display(), std::env::var("PATH").unwrap());

    let text = std::fs::read_to_string(page).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
    let is_run =
        |step: &&str| !["cargo ", "pip ", "scripts/"].iter().any(|it| step.starts_with(it));
    let steps: Vec<&str> =
        blocks.flat_map(|block| block.split("\n$ ").skip(1)).filter(is_run).collect();
    assert!(!steps.is_empty(), "{} has no console block to run", page.display());
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", &path);
        let child =
            shell.current_dir(&folder.0).stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
        let printed = Outcome::of(child.unwrap()).stdout;
        assert_eq!(printed.trim_end(), shown.trim_end(), "{}: {command}", page.display());
    }
}

#[test]
fn the_commands_in_the_docs_print_what_they_show() {
    check_page(&root().join("README.md"));
    pages_with("```console").for_each(|page| check_page(&page));
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let included = include_str!("../../src/lib.rs");
    let names = Vec::from_iter(pages_with("```rust").map(|it| it.file_name().unwrap().to_owned()));
    assert!(!names.is_empty());
    for name in names {
        assert!(included.contains(&format!("docs/{}", name.display())), "{name:?}");
    }
}

#[test]
fn the_docs_name_every_flag() {
    let read = |page| std::fs::read_to_string(root().join(page)).unwrap();
    let docs = read("docs/command-line.md") + &read("docs/input.md");
    let call = <dynlis_cli::Call as clap::CommandFactory>::command();
    for flag in call
        .get_subcommands()
        .flat_map(clap::Command::get_arguments)
        .filter_map(clap::Arg::get_long)
    {
        assert!(docs.contains(&format!("--{flag}")), "--{flag}");
    }
}
