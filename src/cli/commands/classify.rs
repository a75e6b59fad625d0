//! `domset classify`.

use std::collections::HashSet;
use std::time::Instant;

use domset::{Class, Classification, Problem};

use super::setup::{self, Prepared};
use crate::cli::args::TableArgs;
use crate::cli::output::destination::Output;
use crate::cli::output::progress::{PAUSE, PAUSE_SHARE, in_words};
use crate::cli::output::results::list_row;
use crate::cli::process::out_of_memory::{self, Kept};
use crate::cli::{Failure, line, say};

const CLASSES: [Class; 4] = [Class::Always, Class::Sometimes, Class::Never, Class::Unknown];

/// The classes are copied in case memory runs out, with a pause of this many times that long between.
const PAUSE_PER_COPY: f64 = 40.0;

pub fn run(args: &TableArgs, start: Instant) -> Result<(), Failure> {
    let Prepared { request, problem, options, output, .. } =
        setup::prepare(args, false, None, start)?;
    let graph = problem.graph();
    let question = problem.question();
    let (shows_progress, seconds) =
        (args.common.shows_progress(), || start.elapsed().as_secs_f64());
    if shows_progress {
        line(format_args!(
            "{:>8}{}",
            "time",
            CLASSES.map(|class| format!(" {:>10}", class.name())).concat()
        ));
    }
    let mut next_row_at = 0.0;
    let mut unknown = usize::MAX;
    let keep = |classes: &mut dyn Iterator<Item = Class>| {
        out_of_memory::keep(Kept {
            start,
            answer: Some((output.clone(), rows(&problem, &output, classes))),
            report: None,
        })
    };
    keep(&mut std::iter::repeat_n(Class::Unknown, graph.vertex_count()));
    let mut next_copy_at = 0.0;
    let mut kept = graph.vertex_count();
    let tell = |found: &Classification| {
        request.tell_understanding();
        if found.count(Class::Unknown) < kept && seconds() >= next_copy_at {
            let began = seconds();
            keep(&mut found.classes.iter().copied());
            next_copy_at = seconds() + PAUSE_PER_COPY * (seconds() - began);
            kept = found.count(Class::Unknown);
        }
        if shows_progress && found.count(Class::Unknown) < unknown && seconds() >= next_row_at {
            line(format_args!(
                "{:>8.2}{}",
                seconds(),
                CLASSES.map(|class| format!(" {:>10}", found.count(class))).concat()
            ));
            next_row_at = seconds() + PAUSE.max(PAUSE_SHARE * seconds());
            unknown = found.count(Class::Unknown);
        }
    };
    let found = setup::without_panic_messages(|| question.classify(graph, &options, tell));
    let found = found.map_err(|error| request.failure(&error))?;
    request.tell_understanding();
    if let Some(fault) = &found.fault {
        return Err(Failure::new(format!("internal error: {fault}; no class can be trusted")));
    }
    let names = (0..graph.vertex_count() as u32).map(|vertex| graph.name(vertex));
    request.graph.warn_of_formulas(args.common.quiet || output.table_format().is_some(), names);
    output.write(&rows(&problem, &output, found.classes.iter().copied()))?;
    if !args.common.quiet {
        let existing: HashSet<&u32> = question.existing.iter().collect();
        let count = |class| {
            found.count(class)
                - existing.iter().filter(|&&&site| found.classes[site as usize] == class).count()
        };
        let counts = CLASSES.map(|class| format!("{} {}", count(class), class.name())).join(", ");
        let reason = (found.count(Class::Unknown) > 0)
            .then(|| format!(" ({})", in_words(found.stop_reason)));
        say(format_args!("{counts}, in {:.2} s{}", seconds(), reason.unwrap_or_default()));
    }
    Ok(())
}

/// An existing site has none.
fn rows(problem: &Problem, output: &Output, classes: impl Iterator<Item = Class>) -> Vec<u8> {
    let graph = problem.graph();
    let existing: HashSet<&u32> = problem.question().existing.iter().collect();
    let format = output.table_format();
    let row = |(vertex, class): (u32, Class)| {
        list_row(format, [&graph.name(vertex)[..], class.name().as_bytes()])
    };
    (0..).zip(classes).filter(|(vertex, _)| !existing.contains(vertex)).flat_map(row).collect()
}
