//! `domset verify`.

use domset::{Answer, ErrorKind, Graph, Question};

use crate::cli::args::VerifyArgs;
use crate::cli::input::Input;
use crate::cli::output::destination::Output;
use crate::cli::problem::Problem;
use crate::cli::{Failure, INVALID};

pub fn run(args: &VerifyArgs) -> Result<(), Failure> {
    let (input, solution) = (Input::new(Some(&args.graph)), Input::new(Some(&args.solution)));
    if input.is_stdin() && solution.is_stdin() {
        return Err(Failure::new("the graph and the answer cannot both come from stdin"));
    }
    let problem = Problem::new(input.clone(), &args.problem, &args.reading, args.quiet);
    let mut graph = problem.reader().read(input.source()).map_err(|error| input.failure(&error))?;
    let question = problem.question(&mut graph)?;
    let invalid = |failure| Failure { status: INVALID, ..failure };
    let answer = solution.answer(&graph).map_err(|error| match error.kind() {
        ErrorKind::InvalidAnswer => invalid(solution.failure(&error)),
        _ => solution.failure(&error),
    })?;
    match flaw(&graph, &question, &answer) {
        Some(flaw) if answer.announced_size.is_none() => Err(Failure::in_file(solution, flaw)),
        Some(flaw) => Err(invalid(Failure::in_file(solution, flaw))),
        None => {
            let cost =
                graph.has_costs().then(|| format!(", cost {}", graph.cost(&answer.vertices)));
            Output::STDOUT.write(
                format!("valid: size {}{}\n", answer.vertices.len(), cost.unwrap_or_default())
                    .as_bytes(),
            )
        }
    }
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
