//! The parts of the help that are not options, and its short form, which fits one screen.

use clap::{Arg, Command};

pub const EXAMPLES: &[(&str, &str)] = &[
    ("domset < graph.gr > graph.sol", "Solve, as the PACE judge runs it"),
    ("domset friends.csv", "Solve any graph file, in its own names"),
    ("domset big.mtx.gz -t 60 -o big.sol", "Search for 60 s, and save each gain"),
    ("domset big.mtx.gz --start big.sol", "Go on from an earlier answer"),
    ("domset graph.gr --report run.json", "Also write the bound and the trace"),
    ("domset graph.gr --exact", "Answer only with a proof"),
    ("domset graph.gr -j 0", "Use all cores"),
    ("domset sites.csv --costs costs.csv", "Find a cheap set"),
    ("domset towns.csv --radius 25km", "Choose sites that reach every town"),
    ("domset export g.gr -o model.mps", "Write the model for a MIP solver"),
    ("domset graph.gr --budget 50", "Cover the most with 50 vertices"),
    ("domset inspect table.xlsx", "Show how a file is read"),
    ("domset verify graph.gr graph.sol", "Check an answer"),
    ("domset classify graph.gr", "Tell which vertices every optimum needs"),
    ("geng -c 9 | domset each", "Give each graph's domination number"),
];
pub const EXIT_STATUS: &str = "0 for an answer; 1 if there is none, verify finds it invalid or --exact has no proof; \
    2 for bad input or failed output.";

pub(super) fn closing_help() -> String {
    let rows: String =
        EXAMPLES.iter().map(|(line, meaning)| format!("  {line:<37} {meaning}\n")).collect();
    format!("Examples:\n{rows}\nExit status: {EXIT_STATUS}")
}

/// The options in groups that the short help has too.
const COMMON: [&str; 3] = ["costs", "radius", "budget"];

pub(super) fn shortened(command: Command) -> Command {
    let trimmed = |arg: Arg| match arg.get_long() {
        Some(name) if COMMON.contains(&name) => arg.help_heading(None),
        _ if arg.get_help_heading().is_some() => arg.hide(true),
        _ => arg,
    };
    let names: Vec<_> = command.get_subcommands().map(Command::get_name).collect();
    let commands = format!("Commands: {}", names.join(", "));
    let more = "'--help' has all options, and examples.";
    command
        .mut_args(trimmed)
        .mut_subcommands(|own| own.mut_args(trimmed).after_help(more))
        .help_template(format!("{{about}}\n\nUsage: domset [COMMAND] [OPTIONS] [FILE]\n\n{{options}}\n\n{commands}\n{more}"))
}
