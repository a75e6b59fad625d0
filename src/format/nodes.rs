//! What GML and GraphML share: nodes are declared once, and an edge may come before its nodes.

use crate::edges::Edges;
use crate::error::{Error, ErrorKind};
use crate::input::words::shown;
use crate::memory::try_push;
use crate::names::labels::Labels;

/// The deepest nesting of lists or elements.
const MAX_DEPTH: usize = 1000;

pub(super) fn check_depth(depth: usize) -> Result<(), Error> {
    if depth > MAX_DEPTH {
        let cause = format!("the nesting is over the limit of {MAX_DEPTH} levels");
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(())
}

#[derive(Default)]
pub(super) struct Nodes {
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
        let (u, v) = (self.mention(source, line)?, self.mention(target, line)?);
        self.edges.push(u, v)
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
