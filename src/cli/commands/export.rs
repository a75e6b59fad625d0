//! `domset export`.

use clap::ValueEnum;

use super::setup;
use crate::cli::Failure;
use crate::cli::args::{ExportArgs, ModelFormat};
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::Output;
use crate::cli::output::{endings, overwriting};
use crate::cli::request::Request;

pub fn run(args: &ExportArgs) -> Result<(), Failure> {
    let input = InputFile::graph(args.input.file.as_deref())?;
    let request = Request::new(input, &args.input.problem, &args.input.reading, args.quiet);
    let ending = args.output.as_deref().and_then(|path| path.extension());
    let by_name = ending.map(|ending| ModelFormat::from_str(&ending.to_string_lossy(), true));
    if let (Some(Ok(named)), Some(asked)) = (&by_name, args.to)
        && *named != asked
    {
        return Err(Failure::new(
            "the name of the model ends in another format than that of '--to'",
        ));
    }
    let format = args.to.map(Ok).or(by_name).unwrap_or(Ok(ModelFormat::Lp));
    let format = format.map_err(|_| {
        Failure::new("end the name of the model in .lp or .mps, or choose its format with '--to'")
    })?;
    setup::begin_writing()?;
    let output = Output::new(args.output.as_deref(), endings::MODEL)?;
    overwriting::check(request.inputs(), &[], &output, &[])?;

    let problem = request.read()?;
    let program =
        problem.question().program(problem.graph()).map_err(|error| request.failure(&error))?;
    request.tell_understanding();
    if problem.question().then_distance && !problem.question().least_mean {
        request
            .graph
            .warn(args.quiet, "the model has the first aim only, and not that of '--then'");
    }
    output.write_with(|out| match format {
        ModelFormat::Lp => program.write_lp(out),
        ModelFormat::Mps => program.write_mps(out),
    })
}
