//! `domset completions` and `domset man`, both made from the option definitions.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::cli::Failure;
use crate::cli::args::{Args, EXAMPLES, EXIT_STATUS};
use crate::cli::output::destination::Output;

pub fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "domset", &mut script);
    Output::STDOUT.write(&script)
}

pub fn man_page() -> Result<(), Failure> {
    let mut page = Vec::new();
    render(&mut page).expect("memory can be written");
    Output::STDOUT.write(&page)
}

/// There is one page for all commands, so the sections on commands and examples are our own.
fn render(page: &mut dyn Write) -> io::Result<()> {
    let mut command = Args::command();
    let man = Man::new(command.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    command.build();
    for command in command.get_subcommands_mut() {
        let usage = command.render_usage().to_string().replace("Usage: ", "");
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        roff.control("TP", []).text([bold(usage)]).text([roman(about)]);
    }
    roff.control("SH", ["EXAMPLES"]);
    for (line, meaning) in EXAMPLES {
        roff.control("TP", []).text([bold(*line)]).text([roman(*meaning)]);
    }
    roff.control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]);
    roff.to_writer(page)?;
    man.render_version_section(page)
}
