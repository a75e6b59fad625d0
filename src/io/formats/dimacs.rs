//! DIMACS graphs: `p edge N M`, then `e U V` for each edge. The shortest-path challenge writes
//! `p sp` and `a U V W`; PACE leaves the letter out.

use super::header::{DIMACS_KINDS, GRAPH_KINDS, Header, is_comment};
use crate::base::error::Error;
use crate::base::words;
use crate::base::words::shown;
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::stream::scanner::Scanner;
use crate::model::edges::Edges;
use crate::model::names::Names;

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let header = Header::problem_line(scanner, &[DIMACS_KINDS, GRAPH_KINDS].concat(), context)?;
    context.attributes.arcs = ArcMeaning::Open;
    let mut edges = Edges::default();
    let outcome = read_edges(scanner, header, &mut edges, context);
    header.conclude(outcome, edges.count(), scanner, context)?;
    context.network(edges, header.vertices as usize, Names::Numbered)
}

fn read_edges(
    scanner: &mut Scanner,
    header: Header,
    edges: &mut Edges,
    context: &mut Context,
) -> Result<(), Error> {
    loop {
        scanner.take_pairs(b"e ", |u, v| header.holds(u, v) && edges.push(u - 1, v - 1).is_ok())?;
        let Some(line) = scanner.next_line()? else { return Ok(()) };
        header.refuse_another(&line)?;
        if is_comment(&line) {
            continue;
        }
        let mut words = line.words();
        let mut is_arc = false;
        match words.next().unwrap_or_default() {
            b"e" | b"E" => {}
            b"a" | b"A" => is_arc = true,
            b"n" | b"N" | b"v" | b"V" if context.attributes.costs.is_some() => {
                let (Some(vertex), Some(cost), None) = (words.next(), words.next(), words.next())
                else {
                    return Err(line.error(format!(
                        "expected a weight like 'n 1 20', found {}",
                        shown(line.text)
                    )));
                };
                let vertex = words::vertex(vertex, header.vertices, line.number)?;
                context
                    .attributes
                    .costs
                    .iter_mut()
                    .for_each(|costs| costs.note(0, vertex, cost, line.number));
                continue;
            }

            // The geometry, the generator's parameters, and weights that are not wanted.
            b"n" | b"N" | b"d" | b"D" | b"v" | b"V" | b"x" | b"X" => continue,
            [b'0'..=b'9', ..] => words = line.words(),
            _ => {
                let found = shown(line.text);
                return Err(line.error(format!("expected an edge like 'e 1 2', found {found}")));
            }
        }
        let (u, v) = words.edge(header.vertices)?;
        let weight = words.clone().next().unwrap_or_default();
        if words.skip_values(1) {
            context.attributes.note_value(edges.count(), weight, line.number);
        }
        words.end("an edge")?;
        if is_arc {
            context.attributes.point(edges.count(), true);
        }
        edges.push(u, v)?;
    }
}
