//! `domset completions` and `domset man`, both made from the option definitions.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::Failure;
use crate::cli::args::Args;
use crate::cli::output::destination::Output;

pub fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "domset", &mut script);
    Output::STDOUT.write(&script)
}

pub fn man_page() -> Result<(), Failure> {
    let mut page = Vec::new();
    clap_mangen::Man::new(Args::command()).render(&mut page).expect("memory can be written");
    Output::STDOUT.write(&page)
}
