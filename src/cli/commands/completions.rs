//! `morphcut completions`.

use crate::Result;
use crate::cli::arguments::Destination;
use clap_complete::Shell;

/// Write the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut completions bash -o morphcut.bash")]
pub struct Completions {
    /// The shell
    shell: Shell,
    #[command(flatten)]
    output: Destination,
}

impl Completions {
    pub fn execute(self, mut program: clap::Command) -> Result<()> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "morphcut", &mut script);
        self.output.write([], |output| output.write(&script))
    }
}
