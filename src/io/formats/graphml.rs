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

use super::nodes::{NodeValue, Nodes, check_depth, chosen};
use crate::base::error::{Error, ErrorKind};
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

/// The longest tag, text or comment. Editors embed images in them.
const MAX_PIECE_BYTES: usize = 1 << 26;
/// How much of the start is searched for the XML declaration.
const DECLARATION_BYTES: usize = 200;

/// What an attribute is wanted for.
#[derive(Clone, Copy, PartialEq)]
enum KeyRole {
    Name,
    /// With its rank.
    Cost(usize),
    /// The weight or the demand.
    Amount(Quantity),
    Coordinate(Axis),
    /// The distance or score of an edge.
    Value,
    /// The reference system of the graph.
    System,
}

/// An attribute that is wanted.
struct WantedKey {
    id: String,
    title: String,
    uses: Vec<KeyRole>,
    /// With its line.
    default: Option<(String, u64)>,
}

enum Element {
    Root,
    /// With whether its edges point one way.
    Graph(bool),
    /// With its vertex, and the uses that it has given values for. Like an edge, it may hold a graph.
    Node(u32, Vec<KeyRole>),
    /// With its number.
    Edge(u64),
    /// These three have the place of their key, and the last two their line.
    Key(usize),
    Default(usize, u64),
    Data(usize, u64),
    Other,
}

#[derive(Default)]
struct GraphmlParts {
    nodes: Nodes,
    path: Vec<Element>,
    has_graph: bool,
    keys: Vec<WantedKey>,
    /// That of the present value.
    text: String,
    names: Vec<NodeValue>,
}

pub(crate) fn read(scanner: &mut Scanner, context: &mut Context) -> Result<Parsed, Error> {
    let encoding = declared_encoding(scanner)?;
    context.attributes.arcs = ArcMeaning::Open;
    let source = BufReader::with_capacity(
        1 << 16,
        DecodeReaderBytesBuilder::new().encoding(encoding).build(scanner.rest()),
    );
    let source = Counted { source, line: 1, last: 0, piece: 0 };
    let mut xml = quick_xml::Reader::from_reader(source);
    xml.config_mut().expand_empty_elements = true;
    xml.config_mut().allow_dangling_amp = true;
    let mut document = GraphmlParts::default();
    let mut buffer = Vec::new();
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
    let mut aliases = FxHashMap::default();
    let names = match &context.settings.name_attribute {
        Some(attribute) => chosen(document.names, &ids, attribute)?,
        None => ids,
    };
    if let Some(encoding) = encoding {
        let accented = (0..).zip(names.iter()).filter(|(_, name)| !name.is_ascii());
        aliases.extend(accented.map(|(vertex, name)| (undeclared(name, encoding), vertex)));
    }
    Ok(Parsed { aliases, ..context.network(edges, names.count(), Names::Labels(names))? })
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

impl GraphmlParts {
    fn takes_text(&self) -> bool {
        matches!(self.path.last(), Some(Element::Default(..) | Element::Data(..)))
    }

    fn text(&mut self, text: &str) {
        if self.takes_text() {
            self.text += text;
        }
    }

    fn close(&mut self, context: &mut Context) -> Result<(), Error> {
        let Self { path, keys, text, names, .. } = self;
        match (path.pop(), path.last_mut()) {
            (Some(Element::Default(key, line)), _) if !text.trim().is_empty() => {
                keys[key].default = Some((text.clone(), line))
            }
            (Some(Element::Data(key, line)), Some(Element::Node(vertex, given))) => {
                for &wanted in &keys[key].uses {
                    match wanted {
                        KeyRole::Name => try_push(names, (*vertex, text.trim_ascii().into()))?,
                        KeyRole::Coordinate(axis) => {
                            context.attributes.positions.note(axis, *vertex, text.as_bytes())
                        }
                        _ => note_amount(wanted, *vertex, (text, line), given, context)?,
                    }
                }
            }
            (Some(Element::Data(key, line)), Some(Element::Edge(edge))) => {
                if let Some(values) = context
                    .attributes
                    .values
                    .as_mut()
                    .filter(|_| keys[key].uses.contains(&KeyRole::Value))
                {
                    values.note(*edge, keys[key].title.as_bytes(), text.as_bytes(), line);
                }
            }
            (Some(Element::Data(key, _)), _) if keys[key].uses.contains(&KeyRole::System) => {
                context.attributes.positions.system = System::named(text);
            }
            (Some(Element::Node(vertex, mut given)), _) => {
                // NetworkX declares one key for each type that an attribute has, each with the same default.
                for WantedKey { uses, default, .. } in keys {
                    for (&wanted, (default, line)) in
                        uses.iter().filter_map(|wanted| Some(wanted).zip(default.as_ref()))
                    {
                        if !given.contains(&wanted) {
                            note_amount(wanted, vertex, (default, *line), &mut given, context)?;
                        }
                    }
                }
            }
            _ => {}
        }
        text.clear();
        Ok(())
    }

    fn open_key(&mut self, tag: &BytesStart, context: &Context) -> Result<Element, Error> {
        let [Some(id), name, owner] = attributes(tag, ["id", "attr.name", "for"])? else {
            return Ok(Element::Other);
        };
        let title = name.as_deref().unwrap_or(&id);
        let Context { settings, attributes, .. } = context;
        let mut uses = Vec::new();
        if matches!(owner.as_deref(), None | Some("node" | "all")) {
            uses.extend(
                (settings.name_attribute.as_deref() == Some(title)).then_some(KeyRole::Name),
            );
            uses.extend(
                attributes
                    .costs
                    .as_ref()
                    .and_then(|costs| costs.choice.rank(title.as_bytes()))
                    .map(KeyRole::Cost),
            );
            uses.extend(settings.quantities_of(title.as_bytes()).into_iter().map(KeyRole::Amount));
            uses.extend(Axis::of_title(title.as_bytes()).map(KeyRole::Coordinate));
        }
        let is_value =
            attributes.values.as_ref().is_some_and(|values| values.wants(title.as_bytes()));
        uses.extend((is_value && owner.as_deref() != Some("node")).then_some(KeyRole::Value));
        uses.extend((title == "crs").then_some(KeyRole::System));
        if uses.is_empty() {
            return Ok(Element::Other);
        }
        self.keys.push(WantedKey { id: id.to_string(), title: title.into(), uses, default: None });
        Ok(Element::Key(self.keys.len() - 1))
    }

    fn open(&mut self, tag: &BytesStart, line: u64, context: &mut Context) -> Result<(), Error> {
        let fail = |cause: &str| Err(Error::malformed(line, cause));
        let element = match (self.path.last(), tag.local_name().as_ref()) {
            (None, "graphml") => Element::Root,
            (None, name) => {
                let name = shown(name.as_bytes());
                return fail(&format!("this is not GraphML: the root element is {name}"));
            }
            (Some(Element::Root), "key") => self.open_key(tag, context)?,
            (Some(&Element::Key(key)), "default") => Element::Default(key, line),
            (Some(Element::Root), "graph") if self.has_graph => {
                return fail("a second graph starts here");
            }
            (Some(Element::Root | Element::Node(..) | Element::Edge(_)), "graph") => {
                self.has_graph = true;
                let are_one_way =
                    attributes(tag, ["edgedefault"])?[0].as_deref() == Some("directed");

                Element::Graph(are_one_way)
            }
            (Some(Element::Graph(_)), "node") => {
                let [Some(id)] = attributes(tag, ["id"])? else { return fail("a node has no id") };
                Element::Node(self.nodes.node(id.as_bytes(), line)?, Vec::new())
            }
            (Some(Element::Graph(_) | Element::Node(..) | Element::Edge(_)), "data")
                if !self.keys.is_empty() =>
            {
                let [id] = attributes(tag, ["key"])?;
                let key = self.keys.iter().position(|key| Some(&*key.id) == id.as_deref());
                key.map_or(Element::Other, |key| Element::Data(key, line))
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
            (Some(Element::Root | Element::Node(..) | Element::Edge(_)), "node" | "edge") => {
                return fail("a node or edge is not directly inside a graph");
            }
            _ => Element::Other,
        };
        self.path.push(element);
        check_depth(self.path.len())
    }
}

/// Notes a cost, a weight or a demand with its line, and that it is `given`.
fn note_amount(
    wanted: KeyRole,
    vertex: u32,
    (text, line): (&str, u64),
    given: &mut Vec<KeyRole>,
    context: &mut Context,
) -> Result<(), Error> {
    match (wanted, &mut context.attributes.costs) {
        (KeyRole::Cost(rank), Some(costs)) => costs.note(rank, vertex, text.as_bytes(), line),
        (KeyRole::Amount(quantity), _) => {
            context.attributes.note_amount(quantity, vertex, text.as_bytes(), line)?
        }
        _ => return Ok(()),
    }
    given.push(wanted);
    Ok(())
}

/// The [`attributes`] in the form that programs write, which is twice as quick to take apart: `name="value"` after one blank each,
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
        if let Some(index) = names.iter().position(|&own| own == name)
            && values[index].replace(value.into()).is_some()
        {
            return None;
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
