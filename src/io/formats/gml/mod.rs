//! GML: nested lists of keys and values, of which `graph [ node [ id label ] edge [ source
//! target ] ]` count. Vertices are named by their labels if all have distinct ones, else by id.

mod tokens;

use tokens::{Token, Tokens};

use super::nodes::{NodeValue, Nodes, as_names, check_depth, chosen, distinct, unescaped};
use crate::base::error::Error;
use crate::base::memory::try_push;
use crate::base::words::shown;
use crate::io::attributes::ArcMeaning;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::positions::Axis;
use crate::io::shapes::System;
use crate::io::stream::scanner::Scanner;
use crate::model::cost::Quantity;
use crate::model::names::Names;

#[derive(Clone, Copy, PartialEq)]
enum GmlKey {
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

const KEYS: [(&str, GmlKey); 8] = [
    ("graph", GmlKey::Graph),
    ("node", GmlKey::Node),
    ("edge", GmlKey::Edge),
    ("directed", GmlKey::Directed),
    ("id", GmlKey::Id),
    ("label", GmlKey::Label),
    ("source", GmlKey::Source),
    ("target", GmlKey::Target),
];

fn key(word: &[u8]) -> GmlKey {
    let is_it = |(name, _): &&(&str, GmlKey)| word.eq_ignore_ascii_case(name.as_bytes());
    KEYS.iter().find(is_it).map_or(GmlKey::Other, |&(_, key)| key)
}

/// The node or edge being read.
#[derive(Default)]
struct GmlItem {
    line: u64,
    /// The id, or source and target.
    ids: [Option<NodeId>; 2],
    label: Option<Vec<u8>>,
    /// The rank, text and line of each attribute that may be its cost.
    costs: Vec<(usize, Vec<u8>, u64)>,
    /// The text and line of its weight and its demand, if it is a node.
    amounts: Vec<(Quantity, Vec<u8>, u64)>,
    is_one_way: Option<bool>,
    coordinates: Vec<(Axis, Vec<u8>)>,
}

struct NodeId {
    written: Vec<u8>,
    /// What identifies the node: `02` and `+2` are the integer 2.
    meant: Vec<u8>,
}

impl NodeId {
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
struct GmlParts {
    nodes: Nodes,
    /// Both as the file writes them.
    ids: Vec<NodeValue>,
    labels: Vec<NodeValue>,
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let GmlParts { nodes, ids, labels } = parse(&mut Tokens::new(scanner), context)?;
    let (meant, edges) = nodes.finish()?;
    let resolved = |values: &[NodeValue]| -> Vec<NodeValue> {
        values.iter().map(|(vertex, text)| (*vertex, unescaped(text))).collect()
    };
    let names = match &context.settings.name_attribute {
        Some(attribute) => chosen(resolved(&labels), &meant, attribute)?,
        None => distinct(resolved(&labels), meant.count(), context)
            .unwrap_or_else(|| as_names(resolved(&ids), meant.count()).unwrap_or(meant)),
    };
    context.attributes.arcs = ArcMeaning::Open;
    context.network(edges, names.count(), Names::Labels(names))
}

fn parse(tokens: &mut Tokens, context: &mut Context) -> Result<GmlParts, Error> {
    let mut parts = GmlParts::default();
    let mut item = GmlItem::default();
    let mut graphs = 0;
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
                    [GmlKey::Graph, GmlKey::Node] => {
                        parts.node(std::mem::take(&mut item), context)?
                    }
                    [GmlKey::Graph, GmlKey::Edge] => {
                        parts.edge(std::mem::take(&mut item), context)?
                    }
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
            None => key == GmlKey::Label,
        };
        let rank =
            context.attributes.costs.as_ref().and_then(|costs| costs.choice.rank(&tokens.text));
        let is_of_node = path == [GmlKey::Graph, GmlKey::Node];
        let quantities =
            if is_of_node { context.settings.quantities_of(&tokens.text) } else { Vec::new() };
        let is_wanted = path == [GmlKey::Graph, GmlKey::Edge]
            && context.attributes.values.as_ref().is_some_and(|values| values.wants(&tokens.text));
        let title = is_wanted.then(|| tokens.text.clone());
        let axis = Axis::of_title(&tokens.text).filter(|_| is_of_node);
        let is_crs = path == [GmlKey::Graph] && tokens.text == b"crs";
        let value = tokens.next()?;
        if value != Token::Open {
            item.coordinates.extend(axis.map(|axis| (axis, tokens.text.clone())));
        }
        if is_crs {
            context.attributes.positions.system =
                System::named(&String::from_utf8_lossy(&tokens.text));
        }
        for quantity in quantities.into_iter().filter(|_| value != Token::Open) {
            item.amounts.push((quantity, tokens.text.clone(), tokens.line()));
        }
        if let (Some(title), Some(values), true) =
            (title, &mut context.attributes.values, value != Token::Open)
        {
            values.note(parts.nodes.edge_count(), &title, &tokens.text, tokens.line());
            continue;
        }
        if let Some(rank) =
            rank.filter(|_| value != Token::Open && path == [GmlKey::Graph, GmlKey::Node])
        {
            item.costs.push((rank, tokens.text.clone(), tokens.line()));
        }
        if value == Token::Word && matches!(key, GmlKey::Id | GmlKey::Source | GmlKey::Target) {
            tokens.extend_word(|word| self::key(word) != GmlKey::Other);
        }
        if is_name && value != Token::Open && path == [GmlKey::Graph, GmlKey::Node] {
            item.label.get_or_insert_with(|| tokens.text.clone());
        }
        match (value, &path[..], key) {
            (Token::Close | Token::End, ..) => return fail(tokens, "a key has no value"),
            (Token::Open, ..) => {
                path.push(key);
                check_depth(path.len())?;
                match path[..] {
                    [GmlKey::Graph] if graphs > 0 => {
                        return fail(tokens, "a second graph starts here");
                    }
                    [GmlKey::Graph] => graphs += 1,
                    [GmlKey::Graph, GmlKey::Node | GmlKey::Edge] => item.line = tokens.line(),
                    [GmlKey::Node | GmlKey::Edge]
                    | [GmlKey::Graph, GmlKey::Node | GmlKey::Edge, GmlKey::Node | GmlKey::Edge] => {
                        return fail(tokens, "a node or edge is not directly inside the graph");
                    }
                    _ => {}
                }
            }
            (_, [GmlKey::Graph], GmlKey::Directed) if tokens.text != b"0" => {
                context.attributes.are_one_way = true
            }
            (_, [GmlKey::Graph, GmlKey::Edge], GmlKey::Directed) => {
                item.is_one_way = Some(tokens.text != b"0")
            }

            (_, [GmlKey::Graph, GmlKey::Node], GmlKey::Id)
            | (_, [GmlKey::Graph, GmlKey::Edge], GmlKey::Source | GmlKey::Target) => {
                item.ids[usize::from(key == GmlKey::Target)]
                    .get_or_insert_with(|| NodeId::new(value, &tokens.text));
            }
            _ => {}
        }
    }
}

impl GmlParts {
    fn node(
        &mut self,
        GmlItem { line, ids: [id, _], label, costs, amounts, coordinates, .. }: GmlItem,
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
        for (quantity, text, line) in amounts {
            context.attributes.note_amount(quantity, vertex, &text, line)?;
        }
        try_push(&mut self.ids, (vertex, id.written))?;
        label.map_or(Ok(()), |label| try_push(&mut self.labels, (vertex, label)))
    }

    fn edge(
        &mut self,
        GmlItem { line, ids, is_one_way, .. }: GmlItem,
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
