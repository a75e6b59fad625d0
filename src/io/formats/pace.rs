//! PACE graphs: comments start with `c`, the header is `p ds N M`, and each other line is an edge
//! between two of the vertices 1 to N. Other years' graphs differ only in the word after `p`.

use super::header::{GRAPH_KINDS, Header, is_comment};
use crate::base::error::Error;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::model::edges::Edges;
use crate::model::names::Names;

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let header = Header::problem_line(scanner, GRAPH_KINDS, context)?;
    let mut edges = Edges::default();
    let outcome = read_edges(scanner, header, &mut edges);
    header.conclude(outcome, edges.count(), scanner, context)?;
    context.network(edges, header.vertices as usize, Names::Numbered)
}

fn read_edges(scanner: &mut Scanner, header: Header, edges: &mut Edges) -> Result<(), Error> {
    loop {
        scanner.take_pairs(b"", |u, v| header.holds(u, v) && edges.push(u - 1, v - 1).is_ok())?;
        let Some(line) = scanner.next_line()? else { return Ok(()) };
        header.refuse_another(&line)?;
        if !is_comment(&line) {
            let mut words = line.words();
            let (u, v) = words.edge(header.vertices)?;
            words.end("the two vertices of an edge")?;
            edges.push(u, v)?;
        }
    }
}
