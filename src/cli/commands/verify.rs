//! `domset verify`.

use domset::{Answer, ErrorKind, Graph, Problem, Question, Violation};

use super::setup;
use crate::cli::args::VerifyArgs;
use crate::cli::input_file::InputFile;
use crate::cli::output::destination::Output;
use crate::cli::output::overwriting;
use crate::cli::output::progress::six_digits;
use crate::cli::output::results::Results;
use crate::cli::request::Request;
use crate::cli::{Failure, INVALID};

pub fn run(args: &VerifyArgs) -> Result<(), Failure> {
    let input = InputFile::new(Some(&args.graph));
    let solution = InputFile::new(Some(&args.solution));
    if input.is_stdin() && solution.is_stdin() {
        return Err(Failure::new("the graph and the answer cannot both come from stdin"));
    }
    let mut request = Request::new(input.clone(), &args.problem, &args.reading, args.quiet);
    setup::begin_writing()?;
    let results = Results::new(&args.results, args.quiet)?;
    request.shows_weights = results.shows_weights();
    if results.outputs().iter().any(|(_, output)| output.is_some_and(Output::is_stdout)) {
        return Err(Failure::new(
            "--assign, --summary and --plot need a file here, as the verdict goes to stdout",
        ));
    }
    overwriting::check(
        request.inputs(),
        std::slice::from_ref(&solution),
        &Output::STDOUT,
        &results.outputs(),
    )?;
    let problem = request.read()?;
    let verdict = check(&problem, &input, &solution, &results);
    let verdict = verdict.map_err(|failure| request.with_understanding(failure))?;
    request.tell_understanding();
    Output::STDOUT.write((verdict + "\n").as_bytes())
}

/// Returns the verdict on a valid answer.
fn check(
    problem: &Problem,
    input: &InputFile,
    solution: &InputFile,
    results: &Results,
) -> Result<String, Failure> {
    let graph = problem.graph();
    let question = problem.question();
    if results.plot.is_some() && !graph.has_places() {
        return Err(Failure::in_file(
            input,
            "here --plot draws a map, but this is no table of places",
        ));
    }
    results.check_names(graph);
    let invalid = |failure| Failure { status: INVALID, ..failure };
    let answer = results.read_answer(solution, graph).map_err(|error| match error.kind() {
        ErrorKind::InvalidAnswer => invalid(solution.failure(&error)),
        _ => solution.failure(&error),
    })?;
    let flaw = flaw(graph, question, &answer);
    let vertices = &answer.vertices;
    let is_a_set = !matches!(
        question.verify(graph, vertices),
        Err(Violation::Repeated(_) | Violation::OutOfRange(_))
    );
    let word = if flaw.is_none() { "valid" } else { "not valid" };
    let verdict = is_a_set.then(|| format!("{word}: {}", verdict(graph, question, vertices)));
    let verdict = verdict.unwrap_or_default();
    if is_a_set && answer.announced_size.is_some() {
        results.write((graph, question), vertices, &verdict, String::new)?;
    }
    match flaw {
        Some(flaw) if answer.announced_size.is_none() => Err(Failure::in_file(solution, flaw)),
        Some(flaw) => Err(invalid(Failure::in_file(solution, flaw))),
        None => Ok(verdict),
    }
}

/// What distinct vertices achieve.
pub fn verdict(graph: &Graph, question: &Question, vertices: &[u32]) -> String {
    let cost = graph.has_costs().then(|| format!(", cost {}", graph.cost(vertices)));
    let radius = question.radius(graph, vertices).map(|radius| format!(", radius {radius}"));
    let weights = question
        .budget
        .or(question.cover)
        .filter(|_| !question.least_radius && !question.least_mean)
        .map(|_| question.weigh(graph, vertices));
    let covered = weights.map(|[covered, total]| format!(", covered {covered} of {total}"));
    format!(
        "size {}{}{}{}",
        vertices.len(),
        cost.unwrap_or_default(),
        covered.or(radius).unwrap_or_default(),
        means(graph, question, vertices).unwrap_or_default()
    )
}

fn means(graph: &Graph, question: &Question, vertices: &[u32]) -> Option<String> {
    let is_asked = question.then_distance || question.least_mean;
    let mean = is_asked.then(|| question.mean_distance(graph, vertices))?.map(six_digits)?;
    let of_all = question.mean_distance_of_all(graph, vertices).map(six_digits);
    let rest = of_all
        .filter(|&of_all| of_all != mean)
        .map(|of_all| format!(" where covered, and {of_all} of all places"));
    Some(format!(", mean distance {mean}{}", rest.unwrap_or_default()))
}

/// What keeps an answer from being valid.
pub fn flaw(graph: &Graph, question: &Question, answer: &Answer) -> Option<String> {
    let listed = answer.vertices.len() as u64;
    match answer.announced_size {
        None => Some("the file is empty; an answer starts with its size".into()),
        Some(size) if size != listed => {
            Some(format!("wrong count: the answer announces {size} vertices and lists {listed}"))
        }
        _ => question.verify(graph, &answer.vertices).err().map(|flaw| flaw.describe(graph)),
    }
}
