//! `domset classify`.

use std::io::{self, IsTerminal};
use std::time::Instant;

use domset::{Class, Classification, Graph, Options, Reading, Stop, StopReason};

use super::args::ClassifyArgs;
use super::input::Input;
use super::output::Output;
use super::problem::Problem;
use super::progress::{PAUSE, PAUSE_SHARE, in_words, tell_of_reading};
use super::waiting::{self, Limits};
use super::watch::Watch;
use super::{Failure, line, rescue, say, signals};

const CLASSES: [Class; 4] = [Class::Always, Class::Sometimes, Class::Never, Class::Unknown];

pub fn run(args: &ClassifyArgs, start: Instant) -> Result<(), Failure> {
    let mut options = args.common.options();
    let stop = options.stop.clone();
    signals::catch(move || stop.request())?;
    rescue::prepare();
    let problem = Problem::new(
        Input::graph(args.file.as_deref())?,
        &args.problem,
        &args.reading,
        args.common.quiet,
    );
    let output = Output::new(args.output.as_deref())?;
    problem.check_output(&output)?;
    let deadline = start.checked_add(args.time_limit.unwrap_or(Options::DEFAULT_TIME_LIMIT));
    let binds_stdout = args.time_limit.is_some() && !io::stderr().is_terminal();
    waiting::limit(Limits { stop: options.stop.clone(), deadline, binds_stdout });

    let (mut graph, reading) = read(&problem, &options.stop, deadline)?;
    let question = problem.question(&mut graph)?;
    let (shows_progress, seconds) =
        (args.common.shows_progress(), || start.elapsed().as_secs_f64());
    if shows_progress {
        tell_of_reading(&graph, reading.as_ref(), seconds());
        line(format_args!(
            "{:>8}{}",
            "time",
            CLASSES.map(|class| format!(" {:>10}", class.name())).concat()
        ));
    }
    options.time_limit = deadline.map(|end| end.saturating_duration_since(Instant::now()));
    // A panic in a stage comes back as a fault, and is told there.
    std::panic::set_hook(Box::new(|_| {}));
    let (mut next_row_at, mut unknown) = (0.0, usize::MAX);
    let found = question.classify(&graph, &options, |found| {
        if shows_progress && found.count(Class::Unknown) < unknown && seconds() >= next_row_at {
            line(format_args!(
                "{:>8.2}{}",
                seconds(),
                CLASSES.map(|class| format!(" {:>10}", found.count(class))).concat()
            ));
            (next_row_at, unknown) =
                (seconds() + PAUSE.max(PAUSE_SHARE * seconds()), found.count(Class::Unknown));
        }
    });
    drop(std::panic::take_hook());
    let found = found.map_err(|error| problem.graph.failure(&error))?;
    if let Some(fault) = &found.fault {
        return Err(Failure::new(format!("internal error: {fault}; no class can be trusted")));
    }
    output.write(&rows(&graph, &found))?;
    if !args.common.quiet {
        let counts =
            CLASSES.map(|class| format!("{} {}", found.count(class), class.name())).join(", ");
        let reason = (found.count(Class::Unknown) > 0)
            .then(|| format!(" ({})", in_words(found.stop_reason)));
        say(format_args!("{counts}, in {:.2} s{}", seconds(), reason.unwrap_or_default()));
    }
    Ok(())
}

fn read(
    problem: &Problem,
    stop: &Stop,
    deadline: Option<Instant>,
) -> Result<(Graph, Option<Reading>), Failure> {
    let (watch, input, mut reading) = (Watch::default(), problem.graph.clone(), None);
    watch.start(stop.clone(), deadline, move |_, reason| {
        let cause = if reason == StopReason::TimeLimit { "the time limit" } else { "a signal" };
        Err(Failure::in_file(input, format_args!("{cause} ended reading; nothing was written")))
    })?;
    let graph = problem
        .reader()
        .on_reading(|found| reading = Some(found.clone()))
        .read(watch.over(problem.graph.source()));
    watch.end();
    Ok((graph.map_err(|error| problem.graph.failure(&error))?, reading))
}

fn rows(graph: &Graph, found: &Classification) -> Vec<u8> {
    let row = |(vertex, class): (u32, &Class)| {
        [&graph.name(vertex)[..], b"\t", class.name().as_bytes(), b"\n"].concat()
    };
    (0..).zip(&found.classes).flat_map(row).collect()
}
