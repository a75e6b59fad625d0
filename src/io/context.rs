//! What the reader of one format gets beside its input: the settings, and a place for warnings.

use super::kind::{Column, Format, Reading};
use super::own_costs::OwnCosts;
use crate::base::error::Error;
use crate::model::edges::Edges;
use crate::model::graph::Graph;
use crate::model::names::Names;

/// What a file may hold that means nothing to a dominating set.
#[derive(Clone, Copy)]
pub(crate) enum Ignored {
    Directions,
    Weights,
}

pub(crate) struct Context<'a> {
    pub format: Option<Format>,
    pub file_name: String,
    pub header_row: Option<bool>,
    pub columns: Option<[Column; 2]>,
    pub name_attribute: Option<String>,
    /// Whether the caller wants directions kept, and whether the file's edges have them.
    pub is_directed: bool,
    pub are_one_way: bool,
    /// The edges, by their number, that say themselves whether they have one.
    pointed: Vec<(u32, bool)>,
    /// Present if the caller wants the weights of the vertices.
    pub own_costs: Option<OwnCosts>,
    pub has_unit_costs: bool,
    pub on_reading: Box<dyn FnMut(&Reading) + 'a>,
    pub on_warning: Box<dyn FnMut(&str) + 'a>,
    pub on_header: Box<dyn FnMut(usize) + 'a>,
    /// Which of the [`Ignored`] things have had their warning.
    told: [bool; 2],
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self {
            format: None,
            file_name: String::new(),
            header_row: None,
            columns: None,
            name_attribute: None,
            is_directed: false,
            are_one_way: false,
            pointed: Vec::new(),
            own_costs: None,
            has_unit_costs: false,
            on_reading: Box::new(|_| {}),
            on_warning: Box::new(|_| {}),
            on_header: Box::new(|_| {}),
            told: [false; 2],
        }
    }
}

impl Context<'_> {
    /// Whether the caller has said what the input is, which rules out other shapes.
    pub fn is_insistent(&self) -> bool {
        self.format.is_some() || self.columns.is_some()
    }

    /// The file's extension in lower case, before those of any packing.
    pub fn extension(&self) -> Option<String> {
        let name = self.file_name.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        let is_packing =
            |extension: &&str| matches!(*extension, "gz" | "xz" | "bz2" | "zst" | "tar");
        name.split_once('.')?
            .1
            .rsplit('.')
            .find(|extension| !is_packing(extension))
            .map(String::from)
    }

    pub fn warn(&mut self, warning: &str) {
        (self.on_warning)(warning);
    }

    /// The file says that its edges point one way.
    pub fn declare_directed(&mut self) {
        self.are_one_way = true;
        self.ignore(Ignored::Directions);
    }

    /// Edge number `edge` says whether it points one way.
    #[inline]
    pub fn point(&mut self, edge: u64, is_one_way: bool) {
        if self.is_directed {
            self.pointed.push((edge as u32, is_one_way));
        } else if is_one_way {
            self.ignore(Ignored::Directions);
        }
    }

    /// The graph, with the directions and costs that the caller has asked for.
    pub fn graph(
        &mut self,
        mut edges: Edges,
        vertices: usize,
        names: Names,
    ) -> Result<Graph, Error> {
        let mut is_one_way =
            vec![self.are_one_way; if self.is_directed { edges.as_slice().len() } else { 0 }];
        self.pointed.iter().for_each(|&(edge, way)| is_one_way[edge as usize] = way);
        if !is_one_way.is_empty() && !is_one_way.contains(&true) {
            self.warn("the file declares all its edges undirected, so they point both ways");
        }
        for edge in (0..is_one_way.len()).filter(|&edge| !is_one_way[edge]) {
            let [from, to] = edges.as_slice()[edge];
            edges.push(to, from)?;
        }
        let mut graph = if self.is_directed {
            edges.into_digraph(vertices, names)
        } else {
            edges.into_graph(vertices, names)
        }?;
        if let Some(costs) = self.own_costs.take() {
            costs.apply(&mut graph, &mut self.on_warning)?;
        }
        Ok(graph)
    }

    pub fn ignore(&mut self, what: Ignored) {
        if !std::mem::replace(&mut self.told[what as usize], true) {
            self.warn(match what {
                Ignored::Directions if self.is_directed => return,
                Ignored::Directions => "edge directions are ignored",
                Ignored::Weights if self.own_costs.is_some() => "edge weights are ignored",
                Ignored::Weights => "weights are ignored",
            });
        }
    }
}
