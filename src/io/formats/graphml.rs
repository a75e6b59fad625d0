//! GraphML, through `quick-xml`. Vertices are named by their ids or by the attribute that the
//! caller chose, and nested graphs are flattened.
//! No entity is ever fetched or expanded, beyond the five of XML and character references.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use fxhash::FxHashMap;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::nodes::{Nodes, Value, check_depth, chosen};

use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::words::shown;
use crate::io::amounts::OwnCosts;
use crate::io::attributes::Arcs;
use crate::io::context::Context;
use crate::io::parsed::Parsed;
use crate::io::positions::Axis;
use crate::io::shapes::System;
use crate::io::stream::scanner::Scanner;

use crate::model::names::Names;

/// The longest tag, text or comment. Editors embed images in them.
const MAX_PIECE_BYTES: usize = 1 << 26;
/// How much of the start is searched for the XML declaration.
const DECLARATION_BYTES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    /// With whether its edges point one way.
    Graph(bool),
    /// A node, with its vertex. Like an edge, it may hold a graph.
    Node(u32),
    /// The value of the attribute that names a node.
    Name,
    /// The key of an attribute that may hold costs, with its rank; and a value or default of it.
    CostKey(usize),
    Cost,
    /// An edge, with its number.
    Edge(u64),
    /// A value of one of `number_keys`, with its vertex or edge.
    Number {
        key: usize,
        owner: u64,
        line: u64,
    },
    /// A coordinate of a node, and the reference system of the graph.
    Coordinate(Axis, u32),
    Crs,
    Other,
}

#[derive(Default)]
struct Document {
    nodes: Nodes,
    path: Vec<Element>,
    has_graph: bool,
    /// The ids of the keys of that attribute, and its values.
    name_keys: Vec<String>,
    names: Vec<Value>,
    /// The ids and ranks of the keys that may hold costs, and their values.
    cost_keys: Vec<(String, usize)>,
    costs: Vec<CostText>,
    /// The ids and titles of the keys of weights and of values of edges, and the text of the present one.
    number_keys: Vec<(String, String, bool)>,
    number: String,
    /// The ids of the keys of coordinates, and of the reference system.
    axis_keys: Vec<(String, Axis)>,
    crs_key: Option<String>,
}

struct CostText {
    rank: usize,
    /// `None` for the default.
    vertex: Option<u32>,
    text: String,
    line: u64,
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let encoding = declared_encoding(scanner)?;
    context.attributes.arcs = Arcs::Open;
    let source = BufReader::with_capacity(
        1 << 16,
        DecodeReaderBytesBuilder::new().encoding(encoding).build(scanner.rest()),
    );
    let source = Counted { source, line: 1, last: 0, piece: 0 };
    let mut xml = quick_xml::Reader::from_reader(source);
    xml.config_mut().expand_empty_elements = true;
    xml.config_mut().allow_dangling_amp = true;
    let (mut document, mut buffer) = (Document::default(), Vec::new());
    loop {
        buffer.clear();
        xml.get_mut().piece = 0;
        let takes_text = document.takes_text();
        if !takes_text {
            xml.get_mut().skip_blanks();
        }
        let line = xml.get_ref().line;
        let fail = |cause: &str| Err(Error::malformed(line, cause));
        match xml.read_event_into(&mut buffer).map_err(|error| from_xml(error).at(line))? {
            Event::Start(tag) => {
                document.open(&tag, line, context).map_err(|error| error.at(line))?
            }
            Event::Text(text) if takes_text => document.text(&text.xml10_content()),
            Event::CData(text) => document.text(&text.xml10_content()),
            Event::GeneralRef(name) => {
                document.text(&html_escape::decode_html_entities(&format!("&{};", &*name)))
            }
            Event::End(_) => document.close(context)?,
            Event::Eof if !document.path.is_empty() => {
                return fail("the file ends inside an element");
            }
            Event::Eof if !document.has_graph => return fail("the file has no <graph> element"),
            Event::Eof => break,
            _ => {}
        }
    }
    let (ids, edges) = document.nodes.finish()?;
    if let Some(own) = &mut context.attributes.costs {
        note_costs(&document.costs, ids.count(), own);
    }
    let mut aliases = FxHashMap::default();
    let names = match &context.settings.name_attribute {
        Some(attribute) => {
            document.names.iter_mut().for_each(|(_, name)| *name = name.trim_ascii().to_vec());
            chosen(document.names, &ids, attribute)?
        }
        None => ids,
    };
    if let Some(encoding) = encoding {
        let accented = (0..).zip(names.iter()).filter(|(_, name)| !name.is_ascii());
        aliases.extend(accented.map(|(vertex, name)| (undeclared(name, encoding), vertex)));
    }
    Ok(Parsed { aliases, ..context.network(edges, names.count(), Names::Labels(names))? })
}

fn note_costs(costs: &[CostText], vertices: usize, own: &mut OwnCosts) {
    let mut has_value = vec![[false; 2]; vertices];
    let values = costs.iter().filter(|cost| cost.vertex.is_some());
    // NetworkX declares one key for each type that an attribute has, each with the same default.
    let default = |rank| {
        costs
            .iter()
            .find(|cost| cost.vertex.is_none() && cost.rank == rank && !cost.text.trim().is_empty())
    };
    for CostText { rank, vertex, text, line } in values.chain((0..2).filter_map(default)) {
        for index in vertex.map_or(0..vertices as u32, |vertex| vertex..vertex + 1) {
            if !std::mem::replace(&mut has_value[index as usize][*rank], true) || vertex.is_some() {
                own.note(*rank, index, text.as_bytes(), *line);
            }
        }
    }
}

/// How a name reads if the declared `encoding` is overlooked. Stored answers may spell it so.
fn undeclared(name: &[u8], encoding: &'static Encoding) -> Vec<u8> {
    WINDOWS_1252.decode(&encoding.encode(&String::from_utf8_lossy(name)).0).0.as_bytes().into()
}

/// The encoding that the XML declaration names, unless the text is UTF-8 by now.
fn declared_encoding(scanner: &mut Scanner) -> Result<Option<&'static Encoding>, Error> {
    let opening = scanner.peek(DECLARATION_BYTES)?;
    let Ok(Event::Decl(declaration)) = quick_xml::Reader::from_reader(opening).read_event() else {
        return Ok(None);
    };
    let Some(Ok(label)) = declaration.encoding() else { return Ok(None) };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    if encoding.is_none() && !label.to_ascii_lowercase().starts_with("utf") {
        return Err(Error::malformed(
            1,
            format!("the encoding {} is unknown; save the file as UTF-8", shown(label.as_bytes())),
        ));
    }
    Ok(encoding.filter(|&encoding| encoding.output_encoding() != UTF_8))
}

impl Document {
    fn takes_text(&self) -> bool {
        use Element::{Coordinate, Cost, Crs, Name, Number};
        matches!(self.path.last(), Some(Name | Cost | Number { .. } | Coordinate(..) | Crs))
    }

    fn text(&mut self, text: &str) {
        if let (Some(Element::Name), Some((_, name))) = (self.path.last(), self.names.last_mut()) {
            name.extend_from_slice(text.as_bytes());
        } else if let (Some(Element::Cost), Some(cost)) = (self.path.last(), self.costs.last_mut())
        {
            cost.text += text;
        } else if let Some(Element::Number { .. } | Element::Coordinate(..) | Element::Crs) =
            self.path.last()
        {
            self.number += text;
        }
    }

    fn close(&mut self, context: &mut Context) -> Result<(), Error> {
        let text = self.number.as_bytes();
        match self.path.pop() {
            Some(Element::Number { key, owner, line }) => {
                match (&self.number_keys[key], &mut context.attributes.values) {
                    ((_, title, true), Some(values)) => {
                        values.note(owner, title.as_bytes(), text, line)
                    }
                    _ => context.attributes.note_weight(owner as u32, text, line)?,
                }
            }
            Some(Element::Coordinate(axis, vertex)) => {
                context.attributes.positions.note(axis, vertex, text)
            }
            Some(Element::Crs) => context.attributes.positions.system = System::named(&self.number),
            _ => return Ok(()),
        }
        self.number.clear();
        Ok(())
    }

    fn open_number(&self, id: Option<&str>, owner: u64, is_edge: bool, line: u64) -> Element {
        let key = self
            .number_keys
            .iter()
            .position(|(own, _, is_for_edges)| Some(&**own) == id && *is_for_edges == is_edge);
        key.map_or(Element::Other, |key| Element::Number { key, owner, line })
    }

    fn open_cost(&mut self, rank: usize, vertex: Option<u32>, line: u64) -> Result<Element, Error> {
        try_push(&mut self.costs, CostText { rank, vertex, text: String::new(), line })
            .map(|()| Element::Cost)
    }

    fn open_node_data(
        &mut self,
        key: Option<&str>,
        vertex: u32,
        line: u64,
    ) -> Result<Element, Error> {
        let is_key = |id: &str| Some(id) == key;
        if self.name_keys.iter().any(|id| is_key(id)) {
            return try_push(&mut self.names, (vertex, Vec::new())).map(|()| Element::Name);
        }
        if let Some(&(_, rank)) = self.cost_keys.iter().find(|(id, _)| is_key(id)) {
            return self.open_cost(rank, Some(vertex), line);
        }
        let axis = self.axis_keys.iter().find(|(id, _)| is_key(id));
        Ok(match (self.open_number(key, vertex.into(), false, line), axis) {
            (Element::Other, Some(&(_, axis))) => Element::Coordinate(axis, vertex),
            (element, _) => element,
        })
    }

    fn open(&mut self, tag: &BytesStart, line: u64, context: &mut Context) -> Result<(), Error> {
        let fail = |cause: &str| Err(Error::malformed(line, cause));
        let element = match (self.path.last(), tag.local_name().as_ref()) {
            (None, "graphml") => Element::Root,
            (None, name) => {
                let name = shown(name.as_bytes());
                return fail(&format!("this is not GraphML: the root element is {name}"));
            }
            (Some(Element::Root), "key") => {
                let [id, name, owner] = attributes(tag, ["id", "attr.name", "for"])?
                    .map(|own| own.map(Cow::into_owned));
                let is_for_nodes = matches!(owner.as_deref(), None | Some("node" | "all"));
                let title = name.as_ref().or(id.as_ref()).filter(|_| is_for_nodes);
                if title.is_some() && title == context.settings.name_attribute.as_ref() {
                    self.name_keys.extend(id.clone());
                }
                self.axis_keys.extend(
                    id.clone().zip(title.and_then(|title| Axis::of_title(title.as_bytes()))),
                );
                if name.as_deref() == Some("crs") {
                    self.crs_key.clone_from(&id);
                }
                let rank = title.and_then(|title| {
                    context.attributes.costs.as_ref()?.choice.rank(title.as_bytes())
                });

                if let (Some(id), Some(title)) = (&id, name.as_ref().or(id.as_ref())) {
                    let is_value = owner.as_deref() != Some("node")
                        && context
                            .attributes
                            .values
                            .as_ref()
                            .is_some_and(|values| values.wants(title.as_bytes()));
                    let is_weight = is_for_nodes && context.settings.is_weight(title.as_bytes());
                    let uses = [is_value.then_some(true), is_weight.then_some(false)]
                        .into_iter()
                        .flatten();
                    self.number_keys
                        .extend(uses.map(|is_for_edges| (id.clone(), title.clone(), is_for_edges)));
                }

                self.cost_keys.extend(id.zip(rank));
                rank.map_or(Element::Other, Element::CostKey)
            }
            (Some(&Element::CostKey(rank)), "default") => self.open_cost(rank, None, line)?,
            (Some(Element::Root), "graph") if self.has_graph => {
                return fail("a second graph starts here");
            }
            (Some(Element::Root | Element::Node(_) | Element::Edge(_)), "graph") => {
                self.has_graph = true;
                let are_one_way =
                    attributes(tag, ["edgedefault"])?[0].as_deref() == Some("directed");

                Element::Graph(are_one_way)
            }
            (Some(Element::Graph(_)), "node") => {
                let [Some(id)] = attributes(tag, ["id"])? else { return fail("a node has no id") };
                Element::Node(self.nodes.node(id.as_bytes(), line)?)
            }
            (Some(&Element::Edge(edge)), "data") if !self.number_keys.is_empty() => {
                self.open_number(attributes(tag, ["key"])?[0].as_deref(), edge, true, line)
            }
            (Some(Element::Graph(_)), "data")
                if self.crs_key.is_some()
                    && attributes(tag, ["key"])?[0].as_deref() == self.crs_key.as_deref() =>
            {
                Element::Crs
            }
            (Some(&Element::Node(vertex)), "data")
                if self.name_keys.len()
                    + self.cost_keys.len()
                    + self.number_keys.len()
                    + self.axis_keys.len()
                    > 0 =>
            {
                self.open_node_data(attributes(tag, ["key"])?[0].as_deref(), vertex, line)?
            }
            (Some(&Element::Graph(are_one_way)), "edge") => {
                let [Some(source), Some(target), directed] =
                    attributes(tag, ["source", "target", "directed"])?
                else {
                    return fail("an edge needs a source and a target");
                };
                context.attributes.point(
                    self.nodes.edge_count(),
                    directed.map_or(are_one_way, |word| word == "true" || word == "1"),
                );
                self.nodes.edge(source.as_bytes(), target.as_bytes(), line)?;
                Element::Edge(self.nodes.edge_count() - 1)
            }
            (Some(Element::Graph(_)), "hyperedge") => {
                return fail("GraphML hyperedges are not supported");
            }
            (Some(Element::Graph(_)), "locator") => return fail("the graph is in another file"),
            (Some(Element::Root | Element::Node(_) | Element::Edge(_)), "node" | "edge") => {
                return fail("a node or edge is not directly inside a graph");
            }
            _ => Element::Other,
        };
        self.path.push(element);
        check_depth(self.path.len())
    }
}

/// The same for the form that programs write, which is twice as quick to take apart: `name="value"` after one blank each,
/// without a reference or a control character. `None` for any other.
fn plain_attributes<'a, const N: usize>(
    mut rest: &'a str,
    names: [&str; N],
) -> Option<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    while rest.len() > 1 {
        rest = rest.strip_prefix(' ')?;
        let (name, after) =
            rest.split_at(rest.bytes().position(|byte| !byte.is_ascii_alphabetic())?);
        let after = after.strip_prefix("=\"").filter(|_| !name.is_empty())?;
        let (value, after) =
            after.split_at(after.bytes().position(|byte| matches!(byte, b'"' | b'&' | ..b' '))?);
        rest = after.strip_prefix('"')?;
        if let Some(index) = names.iter().position(|&own| own == name) {
            values[index].replace(value.into()).is_none().then_some(())?;
        }
    }
    rest.trim_ascii().is_empty().then_some(values)
}

fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N], Error> {
    if let Some(values) = plain_attributes(tag.attributes_raw(), names) {
        return Ok(values);
    }
    let mut values = [const { None }; N];
    // The crate's check for repeats is quadratic, and only these names matter.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| from_xml(error.into()))?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.as_ref()) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(from_xml)?;
            if values[index].replace(value).is_some() {
                let cause = format!("the attribute '{}' is given twice", names[index]);
                return Err(Error::new(ErrorKind::Malformed, cause));
            }
        }
    }
    Ok(values)
}

fn from_xml(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => Error::from_io(&error),
        _ => {
            let text: String = error.to_string().chars().take(200).collect();
            Error::new(
                ErrorKind::Malformed,
                format!("bad XML: {}", text.replace(char::is_control, " ")),
            )
        }
    }
}

/// Counts lines, and the bytes of the piece being read.
struct Counted<R> {
    source: BufReader<R>,
    line: u64,
    last: u8,
    piece: usize,
}

impl<R: Read> Counted<R> {
    /// Passes over those that are in the buffer, which saves an event for each indentation.
    fn skip_blanks(&mut self) {
        let buffer = self.source.buffer();
        self.consume(buffer.len() - buffer.trim_ascii_start().len());
    }
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece > MAX_PIECE_BYTES {
            return Err(io::Error::other(Error::too_long("a tag or text", MAX_PIECE_BYTES)));
        }
        self.source.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        let mut last = self.last;
        for &byte in &self.source.buffer()[..count] {
            if byte <= b'\r' {
                self.line += u64::from(byte == b'\r' || (byte == b'\n' && last != b'\r'));
            }
            last = byte;
        }
        self.last = last;
        self.piece += count;
        self.source.consume(count);
    }
}
