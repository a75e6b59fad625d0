//! No output may destroy an input, or another output.

use super::destination::Output;
use crate::cli::Failure;
use crate::cli::input_file::InputFile;

/// `further` are the outputs beside `main`, each with its flag. Only `main` may replace one of `starts`.
pub fn check(
    inputs: impl Iterator<Item = InputFile>,
    starts: &[InputFile],
    main: &Output,
    further: &[(&str, Option<&Output>)],
) -> Result<(), Failure> {
    let mut inputs: Vec<InputFile> = inputs.collect();
    let main = (if main.is_stdout() { "the answer" } else { "--output" }, main);
    let further = further.iter().filter_map(|&(flag, output)| Some((flag, output?)));
    let outputs: Vec<_> = [main].into_iter().chain(further).collect();
    for (place, &(flag, output)) in outputs.iter().enumerate() {
        let refuse = |name: &dyn std::fmt::Display| {
            Err(Failure::in_file(name, format_args!("{flag} would overwrite this file")))
        };
        if let Some(input) = inputs.iter().find(|input| input.is_written_by(output)) {
            return refuse(input);
        }
        match outputs[..place].iter().position(|(_, other)| other.is_stdout() && output.is_stdout())
        {
            Some(0) => {
                return Err(Failure::new(format!(
                    "'{flag} -' needs --output, as the answer goes to stdout"
                )));
            }
            Some(other) => {
                return Err(Failure::new(format!(
                    "{} and {flag} cannot both go to stdout",
                    outputs[other].0
                )));
            }
            None if outputs[..place].iter().any(|(_, other)| output.collides_with(other)) => {
                return refuse(&output.name().display());
            }
            None if place == 0 => inputs.extend_from_slice(starts),
            None => {}
        }
    }
    Ok(())
}
