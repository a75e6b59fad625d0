//! Pajek: `*Vertices N`, a line for each vertex that has a label, and then sections of edges.
//! Vertices are named by their labels if all have distinct ones, else by number.

use super::header::Header;
use super::nodes::{distinct, unescaped};
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::words::{is_edge, natural, shown, value, vertex};
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::{Line, Scanner};
use crate::model::edges::Edges;
use crate::model::names::Names;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Vertices,
    Pairs,
    Lists,
    /// With the number of entries so far.
    Matrix(u64),
    /// Partitions, vectors and the like, which a project file has after its network.
    Other,
}

struct PajekParts {
    section: Section,
    vertices: u64,
    /// In a network of two modes, the vertices of the first. They are the rows of a matrix.
    first_mode: Option<u64>,
    labels: Vec<(u32, Vec<u8>)>,
    edges: Edges,
    are_arcs: bool,
}

fn keyword(line: &Line) -> Option<Vec<u8>> {
    Some(line.words().next()?.strip_prefix(b"*")?.to_ascii_lowercase())
}

pub(crate) fn is_opening(line: &Line) -> bool {
    matches!(keyword(line).as_deref(), Some(b"vertices" | b"network"))
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    context.attributes.arcs = ArcMeaning::Open;
    let labels = Vec::new();
    let edges = Edges::default();
    let mut network = PajekParts {
        section: Section::Start,
        vertices: 0,
        first_mode: None,
        labels,
        edges,
        are_arcs: false,
    };
    while let Some(line) = scanner.next_line()? {
        if let Some(keyword) = keyword(&line) {
            network.close(line.number)?;
            network.open(&keyword, &line)?;
        } else if !matches!(line.first(), None | Some(b'%' | b'#')) {
            let first = network.edges.count();
            network.row(&line, context)?;
            if network.are_arcs {
                (first..network.edges.count())
                    .for_each(|edge| context.attributes.point(edge, true));
            }
        }
    }
    network.close(scanner.line())?;
    if network.section == Section::Start {
        return Err(Error::malformed(scanner.line(), "the file has no '*Vertices'"));
    }
    let count = network.vertices as usize;
    let names = distinct(network.labels, count, context).map_or(Names::Numbered, Names::Labels);
    context.network(network.edges, count, names)
}

impl PajekParts {
    /// The rows and columns of a matrix.
    fn sides(&self) -> [u64; 2] {
        self.first_mode.map_or([self.vertices; 2], |rows| [rows, self.vertices - rows])
    }

    fn close(&self, line: u64) -> Result<(), Error> {
        match (self.section, self.sides()) {
            (Section::Matrix(found), [rows, columns]) if found != rows * columns => {
                Err(Error::malformed(
                    line,
                    format!("the matrix has {found} entries, not {rows} by {columns}"),
                ))
            }
            _ => Ok(()),
        }
    }

    fn open(&mut self, keyword: &[u8], line: &Line) -> Result<(), Error> {
        self.are_arcs =
            keyword.starts_with(b"arcs") || (keyword == b"matrix" && self.first_mode.is_none());
        self.section = match (keyword, self.section) {
            (b"network", Section::Start) => Section::Start,
            (b"vertices", Section::Start) => {
                let mut numbers = line.words().skip(1).map(natural);
                let count = numbers.next().flatten();
                let count = count.ok_or_else(|| line.error("expected '*Vertices <number>'"))?;
                self.vertices = Header::checked(count, 0, line.number)?.vertices;
                self.first_mode = numbers.next().flatten().filter(|rows| (1..count).contains(rows));
                Section::Vertices
            }
            (_, Section::Start) => return Err(line.error("expected '*Vertices <number>' first")),
            (b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy", _)
            | (b"vertices", Section::Other) => Section::Other,
            (b"network" | b"vertices", _) => return Err(line.error("a second network starts here")),
            (b"edges" | b"arcs", _) => Section::Pairs,
            (b"edgeslist" | b"arcslist", _) => Section::Lists,
            (b"matrix", _) => Section::Matrix(0),
            _ => return Err(line.error(format!("cannot read the section {}", shown(line.text)))),
        };
        Ok(())
    }

    fn row(&mut self, line: &Line, context: &mut Context) -> Result<(), Error> {
        let mut words = line.words();
        let count = self.vertices;
        let [_, columns] = self.sides();
        match &mut self.section {
            Section::Start => return Err(line.error("expected '*Vertices <number>' first")),
            Section::Other => {}
            Section::Vertices => {
                let vertex = words.edge_end(count)?;
                let rest = line.text.trim_ascii().splitn(2, u8::is_ascii_whitespace).nth(1);
                let label = match rest.unwrap_or_default().trim_ascii() {
                    [b'"', rest @ ..] => {
                        Some(quoted(rest).ok_or_else(|| line.error("a quote is never closed"))?)
                    }
                    _ => words.next().map(<[u8]>::to_vec),
                };
                if let Some(label) = label {
                    try_push(&mut self.labels, (vertex, unescaped(&label)))?;
                }
            }
            Section::Pairs => {
                let (u, v) = words.edge(count)?;
                if let Some(weight) = words.next().filter(|word| value(word).is_some()) {
                    context.attributes.note_value(self.edges.count(), weight, line.number);
                }
                self.edges.push(u, v)?;
            }
            Section::Lists => {
                let first = words.edge_end(count)?;
                // A minus sign only says how the edge is drawn.
                words.try_for_each(|word| {
                    let word = word.strip_prefix(b"-").unwrap_or(word);
                    self.edges.push(first, vertex(word, count, line.number)?)
                })?;
            }
            Section::Matrix(found) => {
                for word in words {
                    let entry = value(word).ok_or_else(|| {
                        line.error(format!("expected a number, found {}", shown(word)))
                    })?;
                    let Some(row) = found.checked_div(columns).filter(|&row| row < count) else {
                        return Err(line.error("more entries than the matrix holds"));
                    };
                    if is_edge(entry) {
                        self.edges.push(row as u32, (count - columns + *found % columns) as u32)?;
                    }
                    *found += 1;
                }
            }
        }
        Ok(())
    }
}

/// The text up to the closing quote. igraph puts a backslash before a quote or backslash inside,
/// except in old versions, and NetworkX marks neither. So the closing quote is the first that ends a
/// word and leaves the quotes after it in pairs.
fn quoted(text: &[u8]) -> Option<Vec<u8>> {
    let is_escaped =
        |at: usize| text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    let quotes: Vec<usize> = memchr::memchr_iter(b'"', text).collect();
    let closing = |quotes: &[usize]| {
        let ends_word = |at: usize| text.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let closes =
            |&(index, &at): &(usize, &usize)| ends_word(at) && (quotes.len() - index) % 2 == 1;
        quotes.iter().enumerate().find(closes).map(|(_, &at)| at)
    };
    let plain: Vec<usize> = quotes.iter().copied().filter(|&at| !is_escaped(at)).collect();
    let Some(end) = closing(&plain) else {
        return closing(&quotes).or(quotes.last().copied()).map(|end| text[..end].to_vec());
    };
    let mut label = Vec::new();
    let mut bytes = text[..end].iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        label.push(
            bytes.next_if(|next| byte == b'\\' && matches!(next, b'"' | b'\\')).unwrap_or(byte),
        );
    }
    Some(label)
}
