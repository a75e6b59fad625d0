//! `domset curve`.

use std::fmt::Display;
use std::time::Instant;

use domset::{Cost, Curve, CurvePoint, CurveProgress, StopReason, TableFormat};

use super::setup::{self, Prepared};
use crate::cli::args::CurveArgs;
use crate::cli::output::progress::{PAUSE, PAUSE_SHARE, in_words};
use crate::cli::{Failure, line, say};

pub fn run(args: &CurveArgs, start: Instant) -> Result<(), Failure> {
    let Prepared { request, problem, mut options, output, plot } =
        setup::prepare(&args.table, true, args.plot.as_deref(), start)?;
    let graph = problem.graph();
    let question = problem.question();
    options.stop_when_stale = args.table.time_limit.is_none();
    let shows_progress = args.table.common.shows_progress();
    if shows_progress {
        print_row("time", "stage", ["budgets", "optimal", "largest_gap"]);
    }
    let mut next_row_at = 0.0;
    let mut last = None;
    let tell = |&CurveProgress { stage, budgets, optimal, largest_gap, .. }: &CurveProgress| {
        request.tell_understanding();
        let seconds = start.elapsed().as_secs_f64();
        let cells = [Cost::from(budgets as u64), Cost::from(optimal as u64), largest_gap];
        if shows_progress && seconds >= next_row_at && last != Some(cells) {
            last = Some(cells);
            print_row(&format!("{seconds:.2}"), stage.name(), cells);
            next_row_at = seconds + PAUSE.max(PAUSE_SHARE * seconds);
        }
    };
    let curve =
        setup::without_panic_messages(|| question.curve_with_progress(graph, &options, tell));
    let curve = curve.map_err(|error| request.failure(&error))?;
    request.tell_understanding();
    if let Some(fault) = &curve.fault {
        return Err(Failure::new(format!("internal error: {fault}; nothing was written")));
    }
    let written = output.write(&rows(&curve, output.table_format().unwrap_or(TableFormat::Csv)));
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

fn print_row(time: &str, stage: &str, [budgets, optimal, gap]: [impl Display; 3]) {
    line(format_args!("{time:>8}  {stage:<14} {budgets:>10} {optimal:>10} {gap:>13}"));
}

fn rows(Curve { points, total_weight, .. }: &Curve, format: TableFormat) -> Vec<u8> {
    let row = |CurvePoint { cost, covered, covered_bound, .. }: &CurvePoint| {
        let share = format!("{:.6}", covered.share_of(*total_weight));
        format.row([cost.to_string(), covered.to_string(), share, covered_bound.to_string()])
    };
    let titles = format.row(["cost", "covered", "share", "bound"]);
    titles.into_iter().chain(points.iter().flat_map(row)).collect()
}
