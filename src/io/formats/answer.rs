//! Answers: the size, then one vertex a line, under the input's own names.

use std::io::Read;

use encoding_rs::WINDOWS_1252;

use super::header::is_comment;
use super::nodes::unescaped;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::words::{natural, shown, trim};
use crate::io::stream::scanner::Scanner;
use crate::io::stream::unpack;
use crate::model::graph::Graph;
use crate::model::names::Names;

/// An answer as a file gives it. It may be incomplete or invalid; see [`verify`](crate::verify).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// The size on its first line; `None` for an empty file.
    pub announced_size: Option<u64>,
    /// The vertices that it lists, in its order.
    pub vertices: Vec<u32>,
}

/// Reads an answer for `graph`. A line that starts with `c` is a comment, unless it names a vertex.
///
/// # Errors
/// [`ErrorKind::InvalidAnswer`] for a vertex that the graph does not have; other kinds if the
/// input is unreadable.
pub fn read_answer(graph: &Graph, source: impl Read) -> Result<Answer, Error> {
    unpack::with_text(source, |scanner| read_lines(graph, scanner, Answer::default()))
}

/// The same for an answer without its size, as [`write_names`](crate::write_names) gives it. It announces as many as it lists.
///
/// # Errors
/// As [`read_answer`].
pub fn read_names(graph: &Graph, source: impl Read) -> Result<Answer, Error> {
    let counted = || Answer { announced_size: Some(0), ..Answer::default() };
    let Answer { vertices, .. } =
        unpack::with_text(source, |scanner| read_lines(graph, scanner, counted()))?;
    Ok(Answer { announced_size: Some(vertices.len() as u64), vertices })
}

fn read_lines(graph: &Graph, mut scanner: Scanner, mut answer: Answer) -> Result<Answer, Error> {
    let is_numbered = matches!(graph.names, Names::Numbered);
    while let Some(line) = scanner.next_line()? {
        let expected = |what| line.error(format!("expected {what}, found {}", shown(line.text)));
        let number = natural(trim(line.text)).or_else(|| natural(&cell_of(line.text)));
        if answer.announced_size.is_none() {
            if !is_comment(&line) {
                answer.announced_size = Some(number.ok_or_else(|| expected("the size"))?);
            }
        } else if let Some(vertex) = find(graph, line.text) {
            try_push(&mut answer.vertices, vertex)?;
        } else if matches!(line.words().next(), None | Some(b"c" | b"C"))
            || (is_numbered && is_comment(&line))
        {
            // Where names are text, a longer word that starts with c is an unknown vertex.
            continue;
        } else {
            let cause = match number {
                Some(number) if is_numbered => format!("vertex {number} is out of range"),
                None if is_numbered => return Err(expected("a vertex number")),
                _ => format!("the graph has no vertex {}", shown(trim(line.text))),
            };
            return Err(Error::new(ErrorKind::InvalidAnswer, cause).at(line.number));
        }
    }
    Ok(answer)
}

/// What a line holds, if it is the only cell of a row.
fn cell_of(line: &[u8]) -> Vec<u8> {
    let cell = trim(line);
    let cell = cell.strip_suffix(b",").or(cell.strip_suffix(b";")).unwrap_or(cell);
    let Some(inner) = cell.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")) else {
        return cell.into();
    };
    let runs = inner.chunk_by(|one, other| one == other);
    runs.flat_map(|run| if run[0] == b'"' { &run[run.len() / 2..] } else { run }).copied().collect()
}

/// A stored answer may spell a name as a cell of a table, with its entities unresolved, or as it reads in Windows-1252.
fn find(graph: &Graph, line: &[u8]) -> Option<u32> {
    let find = |name: &[u8]| {
        let vertex = graph.names.find_typed(name, graph.vertex_count());
        vertex.or_else(|| graph.aliases.get(name).copied())
    };
    find(line).or_else(|| find(&cell_of(line))).or_else(|| find(&unescaped(line))).or_else(|| {
        match str::from_utf8(line) {
            Ok(text) => find(&WINDOWS_1252.encode(text).0),
            Err(_) => find(WINDOWS_1252.decode(line).0.as_bytes()),
        }
    })
}
