//! A valid answer for a run that ends before the pairs are complete: a site is opened for each element that is
//! still missed. The graph then has the true pairs of just those sites, which is enough to check and to assign
//! that answer, and for nothing else.

use std::collections::hash_map::Entry;

use fxhash::FxHashMap;

use super::distances::{Links, Paths, Source};
use super::graph::{Graph, Kind};
use super::map::{Finder, Map};
use super::question::Question;
use super::radius::Threshold;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::cover::Set;
use crate::cover::flagged;
use crate::cover::{Instance, Table, selection_of};

/// Finds single rows of the table of pairs.
enum Rows<'a> {
    Map { map: &'a Map, places: Finder, sites: Option<Finder> },
    Lengths { links: &'a Links, paths: Paths, threshold: Threshold, is_directed: bool },
}

impl Rows<'_> {
    fn elements_of(&mut self, set: u32) -> Vec<u32> {
        match self {
            Self::Map { map, places, .. } => places.near(map.sites()[set as usize]).collect(),
            Self::Lengths { links, paths, threshold, .. } => paths
                .search(links, &[set], |length| threshold.admits(length))
                .iter()
                .map(|&(element, _)| element)
                .collect(),
        }
    }

    /// Against directions, only the vertex itself is known.
    fn sets_of(&mut self, element: u32) -> Vec<u32> {
        match self {
            Self::Map { map, sites: Some(sites), .. } => {
                sites.near(map.places[element as usize]).collect()
            }
            Self::Lengths { is_directed: true, .. } => vec![element],
            _ => self.elements_of(element),
        }
    }
}

pub(crate) fn interrupted(consequence: &str) -> Error {
    let cause = message!(
        "the run had to end before all pairs within the radius were found, {}",
        consequence
    );
    Error::new(ErrorKind::Interrupted, cause)
}

impl Graph {
    /// Leaves it with the pairs of an answer to `question`, and with that answer.
    pub(crate) fn cut_short(&mut self, question: &Question) -> Result<(), Error> {
        let is_directed = self.kind == Kind::Directed;
        // Against directions, there is no quick way to find who else covers a vertex.
        let needs_others = !question.forbidden.is_empty() || question.total || question.times > 1;
        let distances =
            self.distances.clone().filter(|_| !(question.connected || is_directed && needs_others));
        let mut rows =
            match distances.as_deref().map(|distances| (&distances.source, distances.threshold)) {
                Some((Source::Map(map), _)) => Rows::Map {
                    map,
                    places: map.finder(&map.places),
                    sites: map.sites.as_ref().map(|sites| map.finder(sites)),
                },
                Some((Source::Lengths(links), threshold)) => Rows::Lengths {
                    links,
                    paths: Paths::new(self.vertex_count()),
                    threshold,
                    is_directed,
                },
                _ => return Err(interrupted("and there is no answer without them")),
            };
        let (answer, mut known) = self.open_sites(question, &mut rows);
        let mut table = Table::with_capacity(self.vertex_count(), 0);
        for set in 0..self.vertex_count() as u32 {
            let own = (!self.is_hypergraph()).then_some(set);
            table.push_row(known.remove(&set).unwrap_or_else(|| Vec::from_iter(own)));
        }
        let instance = Instance::from_sets(table, self.element_count());
        self.instance = instance.with_costs_of(&self.instance);
        self.stopgap = Some(answer.into());
        Ok(())
    }

    /// The answer, and the rows that were found for it. Each element that some set holds is in one of those.
    fn open_sites(
        &self,
        question: &Question,
        rows: &mut Rows,
    ) -> (Vec<u32>, FxHashMap<u32, Vec<u32>>) {
        let is_forbidden = selection_of(&question.forbidden, self.vertex_count());
        let is_target = question.target_flags(self);
        let mut known = FxHashMap::default();
        let mut counts = vec![0; self.element_count()];
        let mut answer = Vec::new();
        let mut open = |set: u32, rows: &mut Rows, counts: &mut [u32]| {
            if let Entry::Vacant(slot) = known.entry(set) {
                let row = slot.insert(rows.elements_of(set));
                row.iter()
                    .filter(|&&element| !(question.total && element == set))
                    .for_each(|&element| counts[element as usize] += 1);
                answer.push(set);
            }
        };
        question.required.iter().for_each(|&set| open(set, rows, &mut counts));
        for element in flagged::<u32>(&is_target) {
            if counts[element as usize] < question.times {
                let mut sets = rows.sets_of(element);
                sets.retain(|&set| {
                    !(is_forbidden[set as usize] || question.total && set == element)
                });
                sets.sort_by_key(|&set| self.instance.cost(Set(set)));
                for set in sets {
                    if counts[element as usize] < question.times {
                        open(set, rows, &mut counts);
                    }
                }
            }
        }
        for element in (0..self.element_count()).filter(|_| self.is_hypergraph()) {
            if counts[element] == 0
                && let Some(&set) = rows.sets_of(element as u32).first()
            {
                known
                    .entry(set)
                    .or_insert_with(|| rows.elements_of(set))
                    .iter()
                    .for_each(|&held| counts[held as usize] += 1);
            }
        }
        (answer, known)
    }
}
