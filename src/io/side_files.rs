//! The files beside a graph, which name its vertices: costs and lists. Each may be packed.

use std::io::Read;

use super::formats::answer::{find, find_with};
use super::formats::lists;
use super::formats::table;
use super::own_costs;
use super::stream::scanner::Scanner;
use super::stream::unpack;
use crate::base::error::Error;
use crate::model::graph::{Graph, Kind};

fn scan<T>(
    source: impl Read,
    mut read: impl FnMut(&mut Scanner) -> Result<T, Error>,
) -> Result<T, Error> {
    unpack::with_text(Box::new(source), "", &mut |text, _| {
        let mut scanner = Scanner::new(text);
        read(&mut scanner).map_err(|error| error.at(scanner.line()))
    })
}

impl Graph {
    /// Takes the costs from rows of a name and a cost. A vertex that is not listed costs 1, and a
    /// warning counts those.
    ///
    /// # Errors
    /// For an unknown name, a cost that is negative or no number, or a sum that would overflow.
    pub fn read_costs(
        &mut self,
        source: impl Read,
        mut on_warning: impl FnMut(&str),
    ) -> Result<(), Error> {
        scan(source, |scanner| {
            let list = table::read_costs(scanner, self)?;
            own_costs::price(self, list, &mut on_warning)
        })
    }

    /// Reads names of vertices, one a line.
    ///
    /// # Errors
    /// For an unknown name, or if the input is unreadable.
    pub fn read_vertices(&self, source: impl Read) -> Result<Vec<u32>, Error> {
        scan(source, |scanner| lists::read(scanner, "vertex", |name| find(self, name)))
    }

    /// Reads names of what is to be dominated, one a line: vertices, or a hypergraph's edges.
    ///
    /// # Errors
    /// As [`read_vertices`](Self::read_vertices).
    pub fn read_targets(&self, source: impl Read) -> Result<Vec<u32>, Error> {
        if self.kind != Kind::Hyper {
            return self.read_vertices(source);
        }
        let edge = |name: &[u8]| self.edge_names.find(name, self.edge_count() as u32);
        scan(source, |scanner| {
            lists::read(scanner, "hyperedge or element", |name| find_with(name, edge))
        })
    }
}
