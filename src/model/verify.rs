//! The check that every answer passes. It reads the input's table and shares nothing else with
//! the search, or with what turns a question into a set cover.

use super::cost::Cost;
use super::graph::{Graph, Kind};
use super::question::Question;
use super::violation::Violation;

/// Checks that `vertices` are distinct and dominate `graph` (or hit all its hyperedges).
///
/// # Errors
/// The first violation found.
pub fn verify(graph: &Graph, vertices: &[u32]) -> Result<(), Violation> {
    Question::default().verify(graph, vertices)
}

impl Question {
    /// Like [`verify`], under this question.
    ///
    /// # Errors
    /// The first violation found.
    ///
    /// # Panics
    /// It may if [`check`](Self::check) fails.
    pub fn verify(&self, graph: &Graph, vertices: &[u32]) -> Result<(), Violation> {
        let mut listed = vec![false; graph.vertex_count()];
        for &vertex in vertices {
            let seen = listed.get_mut(vertex as usize).ok_or(Violation::OutOfRange(vertex))?;
            if std::mem::replace(seen, true) {
                return Err(Violation::Repeated(vertex));
            }
        }
        let find = |list: &[u32], is_listed| {
            list.iter().copied().find(|&vertex| listed[vertex as usize] == is_listed)
        };
        find(&self.forbidden, true).map(Violation::Forbidden).map_or(Ok(()), Err)?;
        find(&self.required, false).map(Violation::Missing).map_or(Ok(()), Err)?;
        if let Some(budget) = self.budget {
            return if graph.cost(vertices) <= budget {
                Ok(())
            } else {
                Err(Violation::OverBudget(graph.cost(vertices)))
            };
        }
        if let Some(percent) = self.cover {
            let [covered, total] = self.weight_units(graph, vertices);
            return if covered >= percent.percent_of(total) {
                Ok(())
            } else {
                Err(Violation::BelowShare(graph.as_weight(covered)))
            };
        }
        match self.short(graph, vertices).first() {
            Some(&(short, 1..)) => Err(Violation::CoveredTooRarely(short)),
            Some(&(missed, _)) if graph.kind == Kind::Hyper => Err(Violation::NotHit(missed)),
            Some(&(missed, _)) => Err(Violation::Undominated(missed)),
            None if self.connected => check_connected(graph, vertices, &listed),
            None => Ok(()),
        }
    }

    /// The elements that `vertices` do not cover as often as they need, each with how often they do.
    pub(crate) fn short(&self, graph: &Graph, vertices: &[u32]) -> Vec<(u32, u32)> {
        let counts = self.counts(graph, vertices);
        let lacks = |&element: &u32| counts[element as usize] < self.times;
        let is_held = |&element: &u32| !graph.instance.sets_of(element).is_empty();
        let mut short: Vec<u32> = match &self.targets {
            Some(targets) => targets.iter().copied().filter(lacks).collect(),
            None => (0..counts.len() as u32).filter(lacks).filter(is_held).collect(),
        };
        if self.skip_unreachable && !short.is_empty() {
            let most = self.counts(graph, &self.allowed(graph));
            short.retain(|&element| counts[element as usize] < most[element as usize]);
        }
        short.into_iter().map(|element| (element, counts[element as usize])).collect()
    }

    /// The weight that `vertices` cover, and that of all elements that count.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn weigh(&self, graph: &Graph, vertices: &[u32]) -> [Cost; 2] {
        self.weight_units(graph, vertices).map(|units| graph.as_weight(units))
    }

    pub(crate) fn weight_units(&self, graph: &Graph, vertices: &[u32]) -> [usize; 2] {
        let mut counts = self.target_flags(graph);
        if self.skip_unreachable {
            counts
                .iter_mut()
                .zip(self.dominated(graph, &self.allowed(graph)))
                .for_each(|(counts, is_reached)| *counts &= is_reached);
        }
        let dominated = self.dominated(graph, vertices);
        let add = |[covered, total]: [usize; 2], element: u32| {
            [
                covered + usize::from(dominated[element as usize]) * graph.weight(element),
                total + graph.weight(element),
            ]
        };
        (0..counts.len() as u32).filter(|&element| counts[element as usize]).fold([0; 2], add)
    }

    pub(crate) fn target_flags(&self, graph: &Graph) -> Vec<bool> {
        let mut flags = vec![self.targets.is_none(); graph.element_count()];
        self.targets.iter().flatten().for_each(|&target| flags[target as usize] = true);
        flags
    }

    /// How many of these distinct vertices cover each element. It may stop counting at `times`.
    pub(crate) fn counts(&self, graph: &Graph, vertices: &[u32]) -> Vec<u32> {
        match self.times {
            1 => self.dominated(graph, vertices).into_iter().map(u32::from).collect(),
            _ => self
                .assign_by(graph, vertices, None)
                .into_iter()
                .map(|assignment| assignment.count)
                .collect(),
        }
    }

    fn dominated(&self, graph: &Graph, vertices: &[u32]) -> Vec<bool> {
        const NOBODY: u32 = u32::MAX;
        let input = &graph.instance;
        let mut dominated = vec![false; input.element_count()];
        if self.distance == 1 && !self.total {
            for &reached in vertices.iter().flat_map(|&vertex| input.elements_of(vertex)) {
                dominated[reached as usize] = true;
            }
            return dominated;
        }
        // All listed vertices spread at once. Each vertex passes on the first two that reach it, since
        // one of them may be itself.
        let mut sources = vec![[NOBODY; 2]; dominated.len()];
        let mut front: Vec<[u32; 2]> = vertices.iter().map(|&vertex| [vertex; 2]).collect();
        for &vertex in vertices {
            (sources[vertex as usize][0], dominated[vertex as usize]) = (vertex, !self.total);
        }
        let mut steps = 0..self.distance;
        while !front.is_empty() && steps.next().is_some() {
            for [vertex, source] in std::mem::take(&mut front) {
                for &next in input.elements_of(vertex) {
                    let known = &mut sources[next as usize];
                    if known[0] != source && known[1] == NOBODY {
                        known[usize::from(known[0] != NOBODY)] = source;
                        dominated[next as usize] = true;
                        front.push([next, source]);
                    }
                }
            }
        }
        dominated
    }
}

/// Each part of the set claims itself and what it dominates, which must be everything. No edge may then
/// join two claims.
fn check_connected(graph: &Graph, vertices: &[u32], listed: &[bool]) -> Result<(), Violation> {
    let (mut claims, mut parts) = (vec![None; listed.len()], 0);
    for &root in vertices {
        let mut open = Vec::from_iter(claims[root as usize].is_none().then_some(root));
        parts += open.len();
        while let Some(vertex) = open.pop() {
            for &next in graph.instance.elements_of(vertex) {
                let is_new = claims[next as usize].replace(root).is_none();
                open.extend((is_new && listed[next as usize]).then_some(next));
            }
        }
    }
    for (near, claim) in graph.instance.by_set().iter().zip(&claims).filter(|_| parts > 1) {
        if let (&Some(one), Some(other)) = (
            claim,
            near.iter()
                .find_map(|&next| claims[next as usize].filter(|&other| Some(other) != *claim)),
        ) {
            return Err(Violation::Disconnected(one.min(other), one.max(other)));
        }
    }
    Ok(())
}
