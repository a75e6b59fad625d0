//! What GML, GraphML and Pajek share: nodes are declared once, an edge may come before its nodes,
//! and an attribute may name them.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;
use crate::base::words::shown;
use crate::io::context::Context;
use crate::model::edges::Edges;
use crate::model::labels::Labels;

/// The deepest nesting of lists or elements.
const MAX_DEPTH: usize = 1000;

pub(crate) fn check_depth(depth: usize) -> Result<(), Error> {
    if depth > MAX_DEPTH {
        let cause = format!("the nesting is over the limit of {MAX_DEPTH} levels");
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(())
}

#[derive(Default)]
pub(crate) struct Nodes {
    ids: Labels,
    edges: Edges,
    /// For each vertex that is not declared yet, the line that first named it; else 0.
    awaited: Vec<u64>,
}

impl Nodes {
    fn mention(&mut self, id: &[u8], line: u64) -> Result<u32, Error> {
        let vertex = self.ids.intern(id).map_err(|error| error.at(line))?;
        if vertex as usize == self.awaited.len() {
            try_push(&mut self.awaited, line)?;
        }
        Ok(vertex)
    }

    pub fn node(&mut self, id: &[u8], line: u64) -> Result<u32, Error> {
        let vertex = self.mention(id, line)?;
        if std::mem::take(&mut self.awaited[vertex as usize]) == 0 {
            return Err(Error::malformed(line, format!("node {} is declared twice", shown(id))));
        }
        Ok(vertex)
    }

    pub fn edge(&mut self, source: &[u8], target: &[u8], line: u64) -> Result<(), Error> {
        // The edges of a node mostly come together, and a lookup misses the cache.
        let last = self
            .edges
            .as_slice()
            .last()
            .map(|&[from, _]| from)
            .filter(|&from| self.ids.name(from) == source);
        let from = last.map_or_else(|| self.mention(source, line), Ok)?;
        let to = self.mention(target, line)?;
        self.edges.push(from, to)
    }

    pub fn edge_count(&self) -> u64 {
        self.edges.count()
    }

    pub fn finish(self) -> Result<(Labels, Edges), Error> {
        if let Some((id, &line)) = self.ids.iter().zip(&self.awaited).find(|(_, line)| **line != 0)
        {
            let cause = format!("an edge names node {}, which is not declared", shown(id));
            return Err(Error::malformed(line, cause));
        }
        Ok((self.ids, self.edges))
    }
}

/// One vertex's value of an attribute.
pub(crate) type NodeValue = (u32, Vec<u8>);

/// The values as names, or the first vertex that lacks a usable one of its own.
pub(crate) fn as_names(mut values: Vec<NodeValue>, vertices: usize) -> Result<Labels, u32> {
    values.sort_by_key(|&(vertex, _)| vertex);
    values.dedup_by_key(|&mut (vertex, _)| vertex);
    let mut names = Labels::default();
    let mut values = values.into_iter();
    for vertex in 0..vertices as u32 {
        let value = values.next().filter(|&(owner, _)| owner == vertex).ok_or(vertex)?.1;
        if names.intern(&value).ok() != Some(vertex) {
            return Err(vertex);
        }
    }
    Ok(names)
}

/// The labels as names, if each of `vertices` has one that is usable and its own.
pub(crate) fn distinct(
    labels: Vec<NodeValue>,
    vertices: usize,
    context: &mut Context,
) -> Option<Labels> {
    let has_labels = !labels.is_empty();
    let names = as_names(labels, vertices).ok();
    if has_labels && names.is_none() {
        context.warn(Diagnostic::assumed(
            "not every node has a label of its own, so the answer names ids",
        ));
    }
    names
}

/// The values of the attribute that the caller chose, as names.
pub(crate) fn chosen(
    values: Vec<NodeValue>,
    ids: &Labels,
    attribute: &str,
) -> Result<Labels, Error> {
    let is_unknown = values.is_empty();
    let attribute = shown(attribute.as_bytes());
    as_names(values, ids.count()).map_err(|vertex| {
        let cause = if is_unknown {
            format!("no node has the attribute {attribute}")
        } else {
            let id = shown(ids.name(vertex));
            format!(
                "the attribute {attribute} of node {id} is missing, empty or that of another node"
            )
        };
        Error::new(ErrorKind::Malformed, cause)
    })
}

/// `text` with its character references resolved, such as `&#246;` and `&ouml;`.
pub(crate) fn unescaped(text: &[u8]) -> Vec<u8> {
    str::from_utf8(text)
        .map_or(text.into(), |text| html_escape::decode_html_entities(text).as_bytes().into())
}
