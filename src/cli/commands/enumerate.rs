//! `domset enumerate`.

use std::io::{BufWriter, Write};
use std::time::{Duration, Instant};

use domset::{Enumeration, StopReason};

use super::setup::{self, Prepared};
use crate::cli::args::EnumerateArgs;
use crate::cli::output::progress::in_words;
use crate::cli::output::results::list_row;
use crate::cli::{Failure, UNPROVED, say};

/// A row that comes this long after the last write is written at once.
const PAUSE: Duration = Duration::from_millis(50);

pub fn run(args: &EnumerateArgs, start: Instant) -> Result<(), Failure> {
    let Prepared { request, problem, options, output, .. } =
        setup::prepare(&args.table, false, None, start)?;
    let graph = problem.graph();
    let question = problem.question();
    let format = output.table_format();
    if let Some(name) = (0..graph.vertex_count() as u32)
        .map(|vertex| graph.name(vertex))
        .find(|name| format.is_none() && name.contains(&b'\t'))
    {
        let cause = format!(
            "the name {:?} holds a tab, which parts the names of a row",
            String::from_utf8_lossy(&name)
        );
        return Err(Failure::in_file(&request.graph, cause));
    }
    let limit = (args.limit > 0).then_some(args.limit);
    let mut outcome = None;
    let written = output.write_with(|out| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let mut written = Ok(());
        let mut due = start;
        let mut has_warned = format.is_some()
            || !(0..graph.vertex_count() as u32)
                .any(|vertex| domset::looks_like_a_formula(&graph.name(vertex)));
        let write = |set: &[u32]| {
            request.tell_understanding();
            has_warned = has_warned
                || request.graph.warn_of_formulas(
                    args.table.common.quiet,
                    set.iter().map(|&vertex| graph.name(vertex)),
                );
            if written.is_ok() {
                written =
                    out.write_all(&list_row(format, set.iter().map(|&vertex| graph.name(vertex))));
            }
            if written.is_ok() && Instant::now() >= due {
                written = out.flush();
                due = Instant::now() + PAUSE;
            }
            if written.is_err() {
                options.stop.request();
            }
        };
        match outcome.insert(setup::without_panic_messages(|| {
            question.enumerate(graph, &options, limit, write)
        })) {
            Ok(Enumeration { count: 1.., .. }) => written.and_then(|()| out.flush()),
            // Without a row, a file stays as it was.
            _ => Err(std::io::ErrorKind::Other.into()),
        }
    });
    let Some(end) = outcome.transpose().map_err(|error| request.failure(&error))? else {
        return written;
    };
    request.tell_understanding();
    if let Some(fault) = &end.fault {
        return Err(Failure::new(format!("internal error: {fault}; the list is not complete")));
    }
    let Some(cost) = end.cost.filter(|_| end.count > 0) else {
        let message =
            format!("no proof yet ({}), so there is no optimum to list", in_words(end.stop_reason));
        return Err(Failure { status: UNPROVED, ..Failure::new(message) });
    };
    written?;
    if !args.table.common.quiet {
        let ending = match end.stop_reason {
            _ if end.is_complete => "the list is complete".into(),
            StopReason::Finished => "the list is not complete: it is spread, but no uniform sample; '--limit 0' gives all".into(),
            reason => format!("the list may not be complete ({})", in_words(reason)),
        };
        let optima = if end.count == 1 { "optimum" } else { "optima" };
        let measure = if graph.has_costs() { "cost" } else { "size" };
        say(format_args!(
            "{} {optima} of {measure} {cost}, in {:.2} s; {ending}",
            end.count,
            start.elapsed().as_secs_f64()
        ));
    }
    Ok(())
}
