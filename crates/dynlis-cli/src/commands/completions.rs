//! `dynlis completions`: a script that teaches a shell the commands and flags.

use clap::Args;
use clap_complete::Shell;

use super::Console;
use crate::failure::Result;

#[derive(Args)]
#[command(after_help = "Example:\n  source <(dynlis completions bash)")]
pub struct Completions {
    /// The shell to write for
    shell: Shell,
}

impl Completions {
    pub fn run(&self, mut definition: clap::Command, console: &mut Console) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition, "dynlis", &mut script);
        console.out.bytes(&script).flush()
    }
}
