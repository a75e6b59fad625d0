//! The default command: read, solve, answer.

use std::io::Write;
use std::thread;
use std::time::{Duration, Instant};

use domset::{Graph, Options, Progress, Question, Solution, Stop};

use super::job::Job;
use super::setup::{ReadOutcome, Unread};
use super::{setup, verify};
use crate::cli::args::{ProblemArgs, SolveArgs};
use crate::cli::input_file::InputFile;
use crate::cli::output::checkpoint::Checkpoints;
use crate::cli::output::earlier::EarlierAnswer;
use crate::cli::output::progress::{ProgressTable, tell_of_reading};
use crate::cli::output::report::{Report, TracePoint};
use crate::cli::process::waiting;
use crate::cli::{Failure, TROUBLE, UNPROVED, say};

/// A run may take this long for the count of its edges, whatever its time limit.
const COUNTING_GRACE: Duration = Duration::from_millis(500);

pub fn run(args: &SolveArgs, start: Instant) -> Result<(), Failure> {
    let mut options = args.common.options();
    setup::begin(&options.stop)?;
    let job = Job::new(args, start)?;

    let problem =
        match setup::read(&job.request, &options.stop, job.deadline, args.time_limit.is_some())? {
            ReadOutcome::Read(problem) => *problem,
            ReadOutcome::GivenUp(unread) => return answer_unread(&job, unread),
        };
    let graph = problem.graph();
    let question = problem.question();
    let tables = job.request.tables(&problem);
    let read_seconds = job.seconds();

    job.results.check_names(graph);
    for input in &job.starts {
        options.starts.push(read_start(&job, input, graph, question)?);
    }
    options.algorithm = args.algorithm;
    options.exact = args.exact;
    options.stop_when_stale = args.time_limit.is_none() && !args.exact && args.target.is_none();
    options.target = args.target;
    options.time_limit = job.deadline.map(|end| end.saturating_duration_since(Instant::now()));

    let mut table = args.common.shows_progress().then(|| {
        tell_of_reading(&problem, &tables, read_seconds);
        job.request.tell_understanding();
        ProgressTable::open(graph, question)
    });
    let mut report =
        Report::new(problem.format(), graph.vertex_count(), job.invocation.clone(), read_seconds)
            .with_input(&problem, tables);
    report.warnings = job.request.warnings(&problem);
    let mut checkpoints =
        Checkpoints::new(graph, question, &job, EarlierAnswer::of(&job.output, graph));
    let (solution, edges) = with_edge_count(&job, graph, &options.stop, || {
        solve(&job, (graph, question), &options, &mut table, &mut report, &mut checkpoints)
    });
    let solution = solution?;
    report.edges = report.edges.or(edges);
    if let Some(table) = &mut table {
        table.print_if_due(f64::INFINITY);
    }
    if let Some(fault) = &solution.fault {
        say(format_args!("internal error: {fault}; giving the last good answer"));
    }
    let answer = job.results.answer_text(graph, &solution.vertices, &job.output);
    let make_room = || match checkpoints.better_earlier(&solution.vertices) {
        Some(earlier) => earlier.keep(&job, graph, question),
        None => Ok(()),
    };
    let mut written =
        job.conclude(&answer, &mut report, solution.stop_reason, make_room, |report, seconds| {
            report.note_solution(&solution, seconds);
        });
    if !job.is_exact || solution.is_optimal() {
        let title = solution.describe(graph);
        let vertices = &solution.vertices;
        written = written
            .and(job.results.write((graph, question), vertices, &title, || report.chart(&title)));
    }
    written?;
    if let Some(table) = table {
        table.close(graph, &solution, job.seconds());
    }
    Ok(())
}

/// Where the pairs are not stored, another thread counts the edges for the report, within the limits of the run.
fn with_edge_count<T, E>(
    job: &Job,
    graph: &Graph,
    stop: &Stop,
    search: impl FnOnce() -> Result<T, E>,
) -> (Result<T, E>, Option<usize>) {
    const POLL: Duration = Duration::from_millis(2);
    if graph.has_pairs() || job.report.is_none() {
        return (search(), None);
    }
    let end = Stop::new();
    thread::scope(|scope| {
        let counter = thread::Builder::new().spawn_scoped(scope, || graph.count_edges(&end)).ok();
        let outcome = search();
        let deadline = job.deadline.map(|deadline| deadline.max(job.start + COUNTING_GRACE));
        let may_wait = || {
            outcome.is_ok()
                && !stop.is_requested()
                && deadline.is_none_or(|deadline| Instant::now() < deadline)
        };
        while counter.as_ref().is_some_and(|counter| !counter.is_finished()) && may_wait() {
            thread::sleep(POLL);
        }
        end.request();
        (outcome, counter.and_then(|counter| counter.join().ok()?))
    })
}

/// All vertices are a valid answer whatever the unread edges are.
fn answer_unread(job: &Job, Unread { reason, header }: Unread) -> Result<(), Failure> {
    let cause = waiting::cause(reason);
    let status = if job.is_exact { UNPROVED } else { TROUBLE };
    let fail = |why| Failure {
        status,
        ..Failure::in_file(&job.request.graph, format_args!("{cause} ended reading {why}"))
    };
    let (format, size) = header.ok_or_else(|| fail("before a header declared the vertices"))?;
    if !job.starts.is_empty() {
        return Err(fail("before the starts could be checked; nothing was written"));
    }
    if job.output.holds_something() {
        return Err(fail("before the earlier answer could be checked"));
    }
    if job.request.args != ProblemArgs::default() {
        return Err(fail("before the costs and constraints could be checked; nothing was written"));
    }
    if job.results.outputs().iter().any(|(_, output)| output.is_some()) {
        return Err(fail("before anything could be assigned or drawn; nothing was written"));
    }
    job.request.graph.warn(
        job.quiet || job.is_exact,
        &format!("{cause} ended reading; answering with all {size} vertices"),
    );
    let mut text = Vec::new();
    (!job.results.is_names_only)
        .then_some(size)
        .into_iter()
        .chain(1..=size)
        .for_each(|number| drop(writeln!(text, "{number}")));
    let mut report = Report::new(Some(format), size, job.invocation.clone(), job.seconds());
    job.conclude(
        &text,
        &mut report,
        reason,
        || Ok(()),
        |report, seconds| {
            report.note_all_vertices(size, seconds);
        },
    )
}

fn solve(
    job: &Job,
    (graph, question): (&Graph, &Question),
    options: &Options,
    table: &mut Option<ProgressTable>,
    report: &mut Report,
    checkpoints: &mut Checkpoints,
) -> Result<Solution, Failure> {
    let mut last = None;
    let mut can_prove = true;
    let note = |progress: &Progress| {
        job.request.tell_understanding();
        if job.is_exact
            && std::mem::replace(&mut can_prove, progress.can_prove)
            && !progress.can_prove
        {
            job.request.graph.warn(job.quiet, "no exact method is left for a part of this input, so a proof is unlikely; the search goes on, in case it meets the bound");
        }
        let point = TracePoint {
            seconds: job.seconds(),
            cost: progress.cost,
            bound: progress.cost_bound,
            coverage: progress.coverage,
            objective: progress.objective,
            mean_distance: progress.mean_distance,
        };
        let gained = last.replace(point).is_none_or(|before| point.is_better_than(before));
        if report.note(point, progress.work) {
            table.iter_mut().for_each(|table| table.note(progress.stage, point, gained));
        }
        table.iter_mut().for_each(|table| table.print_if_due(point.seconds));
        if !options.stop.is_requested() && !job.is_exact {
            checkpoints.save_if_due(progress, point, report);
        }
    };
    let solution =
        setup::without_panic_messages(|| question.solve_with_progress(graph, options, note));
    let solution = solution.map_err(|error| job.request.failure(&error))?;
    job.request.tell_understanding();
    Ok(solution)
}

fn read_start(
    job: &Job,
    input: &InputFile,
    graph: &Graph,
    question: &Question,
) -> Result<Vec<u32>, Failure> {
    let answer = job.results.read_answer(input, graph).map_err(|error| input.failure(&error))?;
    if let Some(flaw) = verify::flaw(graph, question, &answer) {
        input.warn(job.quiet, &format!("{flaw}; repairing this start"));
    }
    Ok(answer.vertices)
}
