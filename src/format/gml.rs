//! GML: nested lists of keys and values, of which `graph [ node [ id label ] edge [ source
//! target ] ]` count. Vertices are named by their labels if all have distinct ones, else by id.

mod tokens;

use tokens::{Token, Tokens};

use super::context::{Context, Ignored};
use super::nodes::{Nodes, check_depth};
use crate::error::Error;
use crate::graph::Graph;
use crate::input::scanner::Scanner;
use crate::input::words::shown;
use crate::memory::try_push;
use crate::names::Names;
use crate::names::labels::Labels;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Graph,
    Node,
    Edge,
    Directed,
    Id,
    Label,
    Source,
    Target,
    Weight,
    Other,
}

const KEYS: [(&str, Key); 10] = [
    ("graph", Key::Graph),
    ("node", Key::Node),
    ("edge", Key::Edge),
    ("directed", Key::Directed),
    ("id", Key::Id),
    ("label", Key::Label),
    ("source", Key::Source),
    ("target", Key::Target),
    ("weight", Key::Weight),
    ("value", Key::Weight),
];

/// The node or edge being read.
#[derive(Default)]
struct Item {
    line: u64,
    /// Id and label, or source and target.
    values: [Option<Vec<u8>>; 2],
}

#[derive(Default)]
struct Parts {
    nodes: Nodes,
    labels: Vec<(u32, Vec<u8>)>,
}

pub(super) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Graph, Error> {
    let Parts { nodes, labels } = parse(&mut Tokens::new(scanner), context)?;
    let (ids, edges) = nodes.finish()?;
    let has_labels = !labels.is_empty();
    let names = distinct(labels, ids.count()).unwrap_or_else(|| {
        if has_labels {
            context.warn("not every node has a label of its own, so the answer names ids");
        }
        ids
    });
    edges.into_graph(names.count(), Names::Labels(names))
}

fn parse(tokens: &mut Tokens, context: &mut Context) -> Result<Parts, Error> {
    let (mut parts, mut item, mut graphs) = (Parts::default(), Item::default(), 0);
    let mut path = Vec::new();
    loop {
        let token = tokens.next()?;
        let fail = |tokens: &Tokens, cause: &str| Err(Error::malformed(tokens.line(), cause));
        let key = match token {
            Token::End if !path.is_empty() => return fail(tokens, "the file ends inside a list"),
            Token::End if graphs == 0 => return fail(tokens, "the file has no 'graph [ ... ]'"),
            Token::End => return Ok(parts),
            Token::Close => {
                match path[..] {
                    [] => return fail(tokens, "this ']' closes no list"),
                    [Key::Graph, Key::Node] => parts.node(std::mem::take(&mut item))?,
                    [Key::Graph, Key::Edge] => parts.edge(std::mem::take(&mut item))?,
                    _ => {}
                }
                path.pop();
                continue;
            }
            Token::Word if tokens.text[0].is_ascii_alphabetic() || tokens.text[0] == b'_' => {
                let is_it =
                    |(name, _): &&(&str, Key)| tokens.text.eq_ignore_ascii_case(name.as_bytes());
                KEYS.iter().find(is_it).map_or(Key::Other, |&(_, key)| key)
            }
            Token::Open => return fail(tokens, "expected a key, found '['"),
            _ => return fail(tokens, &format!("expected a key, found {}", shown(&tokens.text))),
        };
        match (tokens.next()?, &path[..], key) {
            (Token::Close | Token::End, ..) => return fail(tokens, "a key has no value"),
            (Token::Open, ..) => {
                path.push(key);
                check_depth(path.len())?;
                match path[..] {
                    [Key::Graph] if graphs > 0 => {
                        return fail(tokens, "a second graph starts here");
                    }
                    [Key::Graph] => graphs += 1,
                    [Key::Graph, Key::Node | Key::Edge] => item.line = tokens.line(),
                    [Key::Node | Key::Edge]
                    | [Key::Graph, Key::Node | Key::Edge, Key::Node | Key::Edge] => {
                        return fail(tokens, "a node or edge is not directly inside the graph");
                    }
                    _ => {}
                }
            }
            (_, [Key::Graph] | [Key::Graph, Key::Edge], Key::Directed) if tokens.text != b"0" => {
                context.ignore(Ignored::Directions);
            }
            (_, [Key::Graph, Key::Edge], Key::Weight) => context.ignore(Ignored::Weights),
            (_, [Key::Graph, Key::Node], Key::Label) => {
                item.values[1].get_or_insert_with(|| tokens.text.clone());
            }
            (_, [Key::Graph, Key::Node], Key::Id)
            | (_, [Key::Graph, Key::Edge], Key::Source | Key::Target) => {
                item.values[usize::from(key == Key::Target)]
                    .get_or_insert_with(|| tokens.text.clone());
            }
            _ => {}
        }
    }
}

impl Parts {
    fn node(&mut self, Item { line, values: [id, label] }: Item) -> Result<(), Error> {
        let id = id.ok_or_else(|| Error::malformed(line, "a node has no id"))?;
        let vertex = self.nodes.node(&id, line)?;
        label.map_or(Ok(()), |label| try_push(&mut self.labels, (vertex, label)))
    }

    fn edge(&mut self, Item { line, values }: Item) -> Result<(), Error> {
        let [Some(source), Some(target)] = values else {
            return Err(Error::malformed(line, "an edge needs a source and a target"));
        };
        self.nodes.edge(&source, &target, line)
    }
}

/// The labels as names, if each of `vertices` has one that is usable and its own.
fn distinct(mut labels: Vec<(u32, Vec<u8>)>, vertices: usize) -> Option<Labels> {
    labels.sort_unstable_by_key(|&(vertex, _)| vertex);
    let mut names = Labels::default();
    for (_, label) in labels {
        names.intern(&label).ok()?;
    }
    (names.count() == vertices).then_some(names)
}
