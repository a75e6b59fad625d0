//! GraphML, through `quick-xml`. Vertices are named by their ids, and nested graphs are flattened.
//! No entity is ever fetched or expanded, beyond the five of XML and character references.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::context::{Context, Ignored};
use super::nodes::{Nodes, check_depth};
use crate::error::{Error, ErrorKind};
use crate::graph::Graph;
use crate::input::encoding::as_utf8;
use crate::input::words::shown;
use crate::names::Names;

/// The longest tag, text or comment. Editors embed images in them.
const MAX_PIECE_BYTES: usize = 1 << 26;

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    Graph,
    /// A node or an edge, either of which may hold a graph.
    Item,
    Other,
}

#[derive(Default)]
struct Document {
    nodes: Nodes,
    path: Vec<Element>,
    has_graph: bool,
}

pub(super) fn read(source: impl Read, context: &mut Context) -> Result<Graph, Error> {
    let source = Counted { source: BufReader::new(as_utf8(source)), line: 1, last: 0, piece: 0 };
    let mut xml = quick_xml::Reader::from_reader(source);
    xml.config_mut().expand_empty_elements = true;
    xml.config_mut().allow_dangling_amp = true;
    let (mut document, mut buffer) = (Document::default(), Vec::new());
    loop {
        buffer.clear();
        xml.get_mut().piece = 0;
        let line = xml.get_ref().line;
        let fail = |cause: &str| Err(Error::malformed(line, cause));
        match xml.read_event_into(&mut buffer).map_err(|error| from_xml(error).at(line))? {
            Event::Start(tag) => {
                document.open(&tag, line, context).map_err(|error| error.at(line))?
            }
            Event::End(_) => drop(document.path.pop()),
            Event::Eof if !document.path.is_empty() => {
                return fail("the file ends inside an element");
            }
            Event::Eof if !document.has_graph => return fail("the file has no <graph> element"),
            Event::Eof => break,
            _ => {}
        }
    }
    let (ids, edges) = document.nodes.finish()?;
    edges.into_graph(ids.count(), Names::Labels(ids))
}

impl Document {
    fn open(&mut self, tag: &BytesStart, line: u64, context: &mut Context) -> Result<(), Error> {
        let fail = |cause: &str| Err(Error::malformed(line, cause));
        let element = match (self.path.last(), tag.local_name().as_ref()) {
            (None, "graphml") => Element::Root,
            (None, name) => {
                let name = shown(name.as_bytes());
                return fail(&format!("this is not GraphML: the root element is {name}"));
            }
            (Some(Element::Root), "key") => {
                let [name] = attributes(tag, ["attr.name"])?;
                if name.is_some_and(|name| name.eq_ignore_ascii_case("weight")) {
                    context.ignore(Ignored::Weights);
                }
                Element::Other
            }
            (Some(Element::Root), "graph") if self.has_graph => {
                return fail("a second graph starts here");
            }
            (Some(Element::Root | Element::Item), "graph") => {
                self.has_graph = true;
                if attributes(tag, ["edgedefault"])?[0].as_deref() == Some("directed") {
                    context.ignore(Ignored::Directions);
                }
                Element::Graph
            }
            (Some(Element::Graph), "node") => {
                let [Some(id)] = attributes(tag, ["id"])? else { return fail("a node has no id") };
                self.nodes.node(id.as_bytes(), line)?;
                Element::Item
            }
            (Some(Element::Graph), "edge") => {
                let [Some(source), Some(target), directed] =
                    attributes(tag, ["source", "target", "directed"])?
                else {
                    return fail("an edge needs a source and a target");
                };
                if matches!(directed.as_deref(), Some("true" | "1")) {
                    context.ignore(Ignored::Directions);
                }
                self.nodes.edge(source.as_bytes(), target.as_bytes(), line)?;
                Element::Item
            }
            (Some(Element::Graph), "hyperedge") => {
                return fail("GraphML hyperedges are not supported");
            }
            (Some(Element::Graph), "locator") => return fail("the graph is in another file"),
            (Some(Element::Root | Element::Item), "node" | "edge") => {
                return fail("a node or edge is not directly inside a graph");
            }
            _ => Element::Other,
        };
        self.path.push(element);
        check_depth(self.path.len())
    }
}

fn attributes<const N: usize>(
    tag: &BytesStart,
    names: [&str; N],
) -> Result<[Option<String>; N], Error> {
    let mut values = [const { None }; N];
    // The crate's check for repeats is quadratic, and only these names matter.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| from_xml(error.into()))?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.as_ref()) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(from_xml)?;
            if values[index].replace(value.into_owned()).is_some() {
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
        for &byte in &self.source.buffer()[..count] {
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && self.last != b'\r'));
            self.last = byte;
        }
        self.piece += count;
        self.source.consume(count);
    }
}
