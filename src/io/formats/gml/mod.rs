//! GML: nested lists of keys and values, of which `graph [ node [ id label ] edge [ source
//! target ] ]` count. Vertices are named by their labels if all have distinct ones, else by id.

mod tokens;

use tokens::{Token, Tokens};

use super::nodes::{Nodes, Value, as_names, check_depth, chosen, distinct, unescaped};
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::words::shown;
use crate::io::attributes::Arcs;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::positions::Axis;
use crate::io::shapes::System;
use crate::io::stream::scanner::Scanner;
use crate::model::names::Names;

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
    Other,
}

const KEYS: [(&str, Key); 8] = [
    ("graph", Key::Graph),
    ("node", Key::Node),
    ("edge", Key::Edge),
    ("directed", Key::Directed),
    ("id", Key::Id),
    ("label", Key::Label),
    ("source", Key::Source),
    ("target", Key::Target),
];

fn key(word: &[u8]) -> Key {
    let is_it = |(name, _): &&(&str, Key)| word.eq_ignore_ascii_case(name.as_bytes());
    KEYS.iter().find(is_it).map_or(Key::Other, |&(_, key)| key)
}

/// The node or edge being read.
#[derive(Default)]
struct Item {
    line: u64,
    /// The id, or source and target.
    ids: [Option<Id>; 2],
    label: Option<Vec<u8>>,
    /// The rank, text and line of each attribute that may be its cost.
    costs: Vec<(usize, Vec<u8>, u64)>,
    /// The text and line of its weight, if it is a node.
    weight: Option<(Vec<u8>, u64)>,
    is_one_way: Option<bool>,
    coordinates: Vec<(Axis, Vec<u8>)>,
}

struct Id {
    written: Vec<u8>,
    /// What identifies the node: `02` and `+2` are the integer 2.
    meant: Vec<u8>,
}

impl Id {
    fn new(token: Token, text: &[u8]) -> Self {
        let number = str::from_utf8(text).ok().and_then(|text| text.parse::<i64>().ok());
        let meant = match number.filter(|_| token == Token::Word) {
            Some(number) => number.to_string().into_bytes(),
            None => unescaped(text),
        };
        Self { written: text.to_vec(), meant }
    }
}

#[derive(Default)]
struct Parts {
    nodes: Nodes,
    /// Both as the file writes them.
    ids: Vec<Value>,
    labels: Vec<Value>,
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let Parts { nodes, ids, labels } = parse(&mut Tokens::new(scanner), context)?;
    let (meant, edges) = nodes.finish()?;
    let resolved = |values: &[Value]| -> Vec<Value> {
        values.iter().map(|(vertex, text)| (*vertex, unescaped(text))).collect()
    };
    let names = match &context.settings.name_attribute {
        Some(attribute) => chosen(resolved(&labels), &meant, attribute)?,
        None => distinct(resolved(&labels), meant.count(), context)
            .unwrap_or_else(|| as_names(resolved(&ids), meant.count()).unwrap_or(meant)),
    };
    context.attributes.arcs = Arcs::Open;
    context.network(edges, names.count(), Names::Labels(names))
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
                    [Key::Graph, Key::Node] => parts.node(std::mem::take(&mut item), context)?,
                    [Key::Graph, Key::Edge] => parts.edge(std::mem::take(&mut item), context)?,
                    _ => {}
                }
                path.pop();
                continue;
            }
            Token::Word if tokens.text[0].is_ascii_alphabetic() || tokens.text[0] == b'_' => {
                key(&tokens.text)
            }
            Token::Open => return fail(tokens, "expected a key, found '['"),
            _ => return fail(tokens, &format!("expected a key, found {}", shown(&tokens.text))),
        };
        let is_name = match &context.settings.name_attribute {
            Some(attribute) => tokens.text.eq_ignore_ascii_case(attribute.as_bytes()),
            None => key == Key::Label,
        };
        let rank =
            context.attributes.costs.as_ref().and_then(|costs| costs.choice.rank(&tokens.text));
        let is_weight = path == [Key::Graph, Key::Node] && context.settings.is_weight(&tokens.text);
        let is_wanted = path == [Key::Graph, Key::Edge]
            && context.attributes.values.as_ref().is_some_and(|values| values.wants(&tokens.text));
        let title = is_wanted.then(|| tokens.text.clone());
        let axis = Axis::of_title(&tokens.text).filter(|_| path == [Key::Graph, Key::Node]);
        let is_crs = path == [Key::Graph] && tokens.text == b"crs";
        let value = tokens.next()?;
        if value != Token::Open {
            item.coordinates.extend(axis.map(|axis| (axis, tokens.text.clone())));
        }
        if is_crs {
            context.attributes.positions.system =
                System::named(&String::from_utf8_lossy(&tokens.text));
        }
        if is_weight && value != Token::Open {
            item.weight = Some((tokens.text.clone(), tokens.line()));
        }
        if let (Some(title), Some(values), true) =
            (title, &mut context.attributes.values, value != Token::Open)
        {
            values.note(parts.nodes.edge_count(), &title, &tokens.text, tokens.line());
            continue;
        }
        if let Some(rank) = rank.filter(|_| value != Token::Open && path == [Key::Graph, Key::Node])
        {
            item.costs.push((rank, tokens.text.clone(), tokens.line()));
        }
        if value == Token::Word && matches!(key, Key::Id | Key::Source | Key::Target) {
            tokens.extend_word(|word| self::key(word) != Key::Other);
        }
        if is_name && value != Token::Open && path == [Key::Graph, Key::Node] {
            item.label.get_or_insert_with(|| tokens.text.clone());
        }
        match (value, &path[..], key) {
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
            (_, [Key::Graph], Key::Directed) if tokens.text != b"0" => {
                context.attributes.are_one_way = true
            }
            (_, [Key::Graph, Key::Edge], Key::Directed) => {
                item.is_one_way = Some(tokens.text != b"0")
            }

            (_, [Key::Graph, Key::Node], Key::Id)
            | (_, [Key::Graph, Key::Edge], Key::Source | Key::Target) => {
                item.ids[usize::from(key == Key::Target)]
                    .get_or_insert_with(|| Id::new(value, &tokens.text));
            }
            _ => {}
        }
    }
}

impl Parts {
    fn node(
        &mut self,
        Item { line, ids: [id, _], label, costs, weight, coordinates, .. }: Item,
        context: &mut Context,
    ) -> Result<(), Error> {
        let id = id.ok_or_else(|| Error::malformed(line, "a node has no id"))?;
        let vertex = self.nodes.node(&id.meant, line)?;
        if let Some(own) = &mut context.attributes.costs {
            costs.iter().for_each(|(rank, text, line)| own.note(*rank, vertex, text, *line));
        }
        coordinates
            .iter()
            .for_each(|(axis, text)| context.attributes.positions.note(*axis, vertex, text));
        weight
            .map_or(Ok(()), |(text, line)| context.attributes.note_weight(vertex, &text, line))?;
        try_push(&mut self.ids, (vertex, id.written))?;
        label.map_or(Ok(()), |label| try_push(&mut self.labels, (vertex, label)))
    }

    fn edge(
        &mut self,
        Item { line, ids, is_one_way, .. }: Item,
        context: &mut Context,
    ) -> Result<(), Error> {
        let [Some(source), Some(target)] = ids else {
            return Err(Error::malformed(line, "an edge needs a source and a target"));
        };
        is_one_way
            .inspect(|&is_one_way| context.attributes.point(self.nodes.edge_count(), is_one_way));
        self.nodes.edge(&source.meant, &target.meant, line)
    }
}
