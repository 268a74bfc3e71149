//! `morphcut man`.

use crate::Result;
use crate::cli::arguments::Destination;
use clap::Command;
use clap_mangen::Man as Page;
use clap_mangen::roff::{Roff, roman};
use std::io::{self, Write};

/// Write the man page, which describes every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  morphcut man -o morphcut.1")]
pub struct Man {
    #[command(flatten)]
    output: Destination,
}

impl Man {
    pub fn execute(self, program: clap::Command) -> Result<()> {
        let page = page(&program).expect("the page is written to memory");
        self.output.write([], |output| output.write(&page))
    }
}

/// One page rather than one a command, since `cargo install` leaves the user to put it in place.
fn page(program: &Command) -> io::Result<Vec<u8>> {
    let top = Page::new(program.clone());
    let mut page = Vec::new();
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    top.render_description_section(&mut page)?;
    top.render_options_section(&mut page)?;
    for command in program.get_subcommands() {
        add_command(program.get_name(), command, &mut page)?;
    }
    Ok(page)
}

fn add_command(parent: &str, command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = format!("{parent} {}", command.get_name());
    if command.has_subcommands() {
        let mut commands = command.get_subcommands();
        return commands.try_for_each(|command| add_command(&name, command, page));
    }
    let mut command = command.clone().bin_name(&name).disable_help_flag(true);
    let mut opening = Roff::new();
    opening.control("SH", [&*name.to_uppercase()]);
    let about = command.get_long_about().or(command.get_about());
    opening.text([roman(about.cloned().unwrap_or_default().to_string())]);
    let example = command.get_after_help().cloned().unwrap_or_default();
    for lines in [command.render_usage(), example] {
        opening.control("PP", []).control("nf", []);
        opening.text([roman(lines.to_string())]).control("fi", []);
    }
    opening.to_writer(page)?;
    let mut flags = Vec::new();
    Page::new(command).render_options_section(&mut flags)?;
    // The groups of flags become subsections of their command.
    let flags = String::from_utf8_lossy(&flags).replace("\n.SH ", "\n.SS ");
    page.write_all(flags.as_bytes())
}
