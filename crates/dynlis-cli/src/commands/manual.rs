//! `dynlis manual`: manual pages, written from the definition of the flags.

use std::path::PathBuf;

use clap::Args;
use clap_mangen::Man;

use super::Console;
use crate::failure::{Failure, Result, quoted};

const HELP: &str = "\
Examples:
  dynlis manual lis | man -l -
  dynlis manual --into ~/.local/share/man/man1";

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Manual {
    /// The command to describe; with none, the page that lists them
    command: Option<String>,
    /// Write every page into this folder instead
    #[arg(long, value_name = "FOLDER", conflicts_with = "command")]
    into: Option<PathBuf>,
}

impl Manual {
    pub fn run(&self, definition: clap::Command, console: &mut Console) -> Result<()> {
        let mut definition = definition.disable_help_subcommand(true);
        if let Some(folder) = &self.into {
            return std::fs::create_dir_all(folder)
                .and_then(|()| clap_mangen::generate_to(definition, folder))
                .map_err(|error| Failure::in_file(folder.display(), error));
        }
        definition.build();
        if let Some(name) = &self.command {
            let unknown = || Failure::usage(format_args!("there is no command {}", quoted(name)));
            definition = definition.find_subcommand(name).ok_or_else(unknown)?.clone();
        }
        let mut page = Vec::new();
        Man::new(definition).render(&mut page).expect("a vector takes any bytes");
        console.out.bytes(&page).flush()
    }
}
