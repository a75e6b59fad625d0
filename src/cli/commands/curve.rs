//! `domset curve`.

use std::time::Instant;

use domset::{Curve, CurvePoint, StopReason};

use super::setup::{self, Prepared};
use crate::cli::args::CurveArgs;
use crate::cli::output::destination::Output;
use crate::cli::output::progress::in_words;
use crate::cli::{Failure, say};

pub fn run(args: &CurveArgs, start: Instant) -> Result<(), Failure> {
    let plot = Output::optional(args.plot.as_deref())?;
    let Prepared { request, problem, mut options, output } =
        setup::prepare(&args.table, true, plot.as_ref(), start)?;
    let (graph, question) = (problem.graph(), problem.question());
    options.stop_when_stale = args.table.time_limit.is_none();
    let curve = setup::without_panic_messages(|| question.curve(graph, &options));
    let curve = curve.map_err(|error| request.failure(&error))?;
    request.tell_understanding();
    if let Some(fault) = &curve.fault {
        return Err(Failure::new(format!("internal error: {fault}; nothing was written")));
    }
    let written = output.write(rows(&curve).as_bytes());
    written.and(plot.map_or(Ok(()), |plot| plot.write(curve.draw().as_bytes())))?;
    if !args.table.common.quiet {
        let proved =
            curve.points.iter().filter(|point| point.covered == point.covered_bound).count();
        let reason = (curve.stop_reason != StopReason::Optimal)
            .then(|| format!(" ({})", in_words(curve.stop_reason)));
        say(format_args!(
            "{} budgets, {proved} of them optimal, total weight {}, in {:.2} s{}",
            curve.points.len(),
            curve.total_weight,
            start.elapsed().as_secs_f64(),
            reason.unwrap_or_default()
        ));
    }
    Ok(())
}

fn rows(Curve { points, total_weight, .. }: &Curve) -> String {
    let row = |CurvePoint { cost, covered, covered_bound, .. }: &CurvePoint| {
        let share = covered.share_of(*total_weight);
        format!("{cost},{covered},{share:.6},{covered_bound}\n")
    };
    ["cost,covered,share,bound\n".into()].into_iter().chain(points.iter().map(row)).collect()
}
