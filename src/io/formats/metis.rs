//! METIS graphs: `N M [FMT [NCON]]`, then line i lists the neighbours of vertex i. An empty line is
//! a vertex without any, and comments start with `%`.
//!
//! Each edge must be listed from both ends. That is what exposes a lost or an added line, which
//! would shift every later vertex.

use super::header::Header;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::words::{is_number, natural, shown, vertex};
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::{Line, Scanner};
use crate::model::edges::Edges;
use crate::model::names::Names;

/// What the first line says.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub vertices: u64,
    pub edges: u64,
    /// The numbers before a vertex's neighbours: its size and its weights.
    leading: u64,
    /// The place of its first weight among those.
    weight: Option<usize>,
    has_edge_weights: bool,
    /// The format is 100, which the DIMACS10 collection uses for multigraphs without any sizes.
    may_be_multigraph: bool,
}

impl Shape {
    pub fn parse(line: &Line) -> Option<Self> {
        let numbers: Vec<u64> = line.words().take(5).map(natural).collect::<Option<_>>()?;
        let (vertices, edges, code, weights) = match numbers[..] {
            [n, m] => (n, m, 0, 0),
            [n, m, code] => (n, m, code, 0),
            [n, m, code, weights] => (n, m, code, weights),
            _ => return None,
        };
        let [sizes, vertex_weights, edge_weights] = [code / 100, code / 10 % 10, code % 10];
        let fits = sizes.max(vertex_weights).max(edge_weights) <= 1
            && (vertex_weights == 1 || weights <= 1);
        fits.then(|| Self {
            vertices,
            edges,
            leading: sizes.saturating_add(vertex_weights * weights.max(1)),
            weight: (vertex_weights == 1).then_some(sizes as usize),
            has_edge_weights: edge_weights == 1,
            may_be_multigraph: code == 100,
        })
    }

    /// Calls `visit` with each neighbour on a vertex's line.
    pub fn neighbours(
        &self,
        line: &Line,
        mut visit: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let weight = |word: Option<&[u8]>, what: &str| match word {
            Some(word) if is_number(word) => Ok(()),
            Some(word) => Err(line.error(format!("expected {what}, found {}", shown(word)))),
            None => Err(line.error(format!("the line lacks {what}, which the header announces"))),
        };
        let mut words = line.words();
        let is_bare = self.may_be_multigraph && line.first().is_none();
        for _ in 0..if is_bare { 0 } else { self.leading } {
            weight(words.next(), "a vertex weight")?;
        }
        while let Some(word) = words.next() {
            visit(vertex(word, self.vertices, line.number)?)?;
            if self.has_edge_weights {
                weight(words.next(), "an edge weight")?;
            }
        }
        Ok(())
    }
}

/// A sum over listed edges that is 0 if each is listed from both ends, and almost never otherwise.
#[derive(Default)]
pub(crate) struct Balance(u64);

impl Balance {
    pub fn add(&mut self, from: u32, to: u32) {
        let key = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
        let mixed = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 29).wrapping_mul(mixed | 1);
        self.0 = self.0.wrapping_add(mixed.wrapping_mul(from.cmp(&to) as u64));
    }

    pub fn is_even(&self) -> bool {
        self.0 == 0
    }
}

pub(crate) fn is_comment(line: &Line) -> bool {
    matches!(line.first(), Some(b'%' | b'#'))
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let shape = read_shape(scanner)?;
    let header = Header::declare(shape.vertices, shape.edges, scanner.line(), context)?;
    let mut edges = Edges::default();
    let mut balance = Balance::default();
    let mut rows = 0;
    // For each comment, how many vertices come before it.
    let mut comments = Vec::new();
    // The first number of each line, as the edge that it is in a multigraph.
    let mut firsts = shape.may_be_multigraph.then(Vec::new);
    while let Some(line) = scanner.next_line()? {
        if is_comment(&line) {
            try_push(&mut comments, rows)?;
        } else if u64::from(rows) < header.vertices {
            if let (Some(values), true) = (&mut context.attributes.values, shape.has_edge_weights) {
                let weights = line.words().skip(shape.leading as usize + 1).step_by(2);
                (edges.count()..)
                    .zip(weights)
                    .for_each(|(edge, weight)| values.note(edge, b"", weight, line.number));
            }
            shape.neighbours(&line, |neighbour| {
                balance.add(rows, neighbour);
                edges.push(rows, neighbour)
            })?;
            if let (Some(edges), Some(word)) = (&mut firsts, line.words().next()) {
                match vertex(word, shape.vertices, line.number) {
                    Ok(neighbour) => try_push(edges, [rows, neighbour])?,
                    Err(_) => firsts = None,
                }
            }
            if let (Some(costs), Some(word)) =
                (&mut context.attributes.costs, shape.weight.and_then(|at| line.words().nth(at)))
            {
                costs.note(0, rows, word, line.number);
            }
            rows += 1;
        } else if line.first().is_some() {
            return Err(line.error(format!(
                "more lines than the METIS header's {rows} vertices; an empty line is a vertex too"
            )));
        }
    }
    let fits = balance.is_even() && edges.count() == 2 * header.edges;
    let is_multigraph = !fits
        && firsts.as_ref().is_some_and(|firsts| {
            let mut whole = Balance(balance.0);
            firsts.iter().for_each(|&[from, to]| whole.add(from, to));
            whole.is_even()
        });
    if is_multigraph {
        firsts.into_iter().flatten().try_for_each(|[from, to]| edges.push(from, to))?;
        balance = Balance::default();
    }
    let found = edges.count().div_ceil(2);
    // Editors drop empty lines at the end, which is harmless if no edge is missing.
    if u64::from(rows) < header.vertices && (found != header.edges || shape.leading > 0) {
        let declared = header.vertices;
        let cause = format!("the file ends after {rows} of the METIS header's {declared} vertices");
        let other = context
            .settings
            .format
            .is_none()
            .then_some("; if it is a set cover, save it with a set and an element on each row");
        return Err(Error::malformed(scanner.line(), cause)
            .with_more(other)
            .of_kind(ErrorKind::CutOff));
    }
    if !balance.is_even()
        && let Some([from, to]) = one_sided(edges.as_mut_slice())
    {
        let comments = comments.partition_point(|&before| before <= from) as u64;
        let (from, to) = (u64::from(from) + 1, u64::from(to) + 1);
        let cause = format!(
            "vertex {from} lists {to}, but {to} does not list {from}; METIS needs both, and an \
             empty line is a vertex too"
        );
        return Err(Error::malformed(header.line + comments + from, cause));
    }
    header.compare(found, context)?;
    context.network(edges, header.vertices as usize, Names::Numbered)
}

fn read_shape(scanner: &mut Scanner) -> Result<Shape, Error> {
    let expected = "expected a METIS header like '<vertices> <edges> [<format> [<weights>]]'";
    while let Some(line) = scanner.next_line()? {
        if line.first().is_some() && !is_comment(&line) {
            return Shape::parse(&line)
                .ok_or_else(|| line.error(format!("{expected}, found {}", shown(line.text))));
        }
    }
    Err(Error::malformed(scanner.line(), format!("{expected}, found the end of the input")))
}

fn one_sided(listed: &mut [[u32; 2]]) -> Option<[u32; 2]> {
    listed.sort_unstable();
    listed.iter().copied().find(|&[from, to]| listed.binary_search(&[to, from]).is_err())
}
