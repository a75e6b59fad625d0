//! The check that every answer passes. It reads the input's table and the fields of the question. It calls nothing that
//! turns a question into a model or searches one, and nothing of that calls it, so one bug cannot fool both.

use std::borrow::Cow;

use fxhash::FxHashSet;

use super::cost::Cost;
use super::graph::{Graph, Kind};
use super::nearest::coverings;
use super::question::Question;
use super::radius::Radius;
use super::violation::Violation;

/// Up to this distance, it is quicker to count with the whole ball of each vertex.
const FEW_STEPS: u32 = 3;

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

        if let Some(&vertex) = self.existing.iter().find(|&&vertex| listed[vertex as usize]) {
            return Err(Violation::Existing(vertex));
        }
        if let Some(&vertex) = self.forbidden.iter().find(|&&vertex| listed[vertex as usize]) {
            return Err(Violation::Forbidden(vertex));
        }
        self.existing.iter().for_each(|&vertex| listed[vertex as usize] = true);
        if let Some(&vertex) = self.required.iter().find(|&&vertex| !listed[vertex as usize]) {
            return Err(Violation::Missing(vertex));
        }
        if let Some(budget) = self.budget {
            let cost = graph.cost(vertices);
            if cost > budget {
                return Err(Violation::OverBudget(cost));
            } else if !self.least_radius {
                return Ok(());
            }
        }
        let vertices = &*self.open_sites(vertices);
        let checker = Checker::new(graph, self);
        if let Some(percent) = self.cover {
            let Weight { covered, total } = checker.weight(vertices);
            let is_enough = percent.is_at_most_percent(covered, total);
            return if is_enough {
                Ok(())
            } else {
                Err(Violation::BelowShare(graph.as_weight(covered)))
            };
        }
        match checker.short(vertices).first() {
            Some(&Short { element, count: 1.. }) => Err(Violation::CoveredTooRarely(element)),
            Some(short) if graph.kind == Kind::Hyper => Err(Violation::NotHit(short.element)),
            Some(short) => Err(Violation::Undominated(short.element)),
            None if self.connected => {
                check_connected(&graph.stored().expect("the pairs fit"), vertices, &listed)
            }
            None => Ok(()),
        }
    }

    /// Under [`least_radius`](Self::least_radius), the least at which these distinct vertices cover what they can, as
    /// [`Measure::Radius`](super::objective::Measure::Radius) describes it. `None` for another question.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn radius(&self, graph: &Graph, vertices: &[u32]) -> Option<Radius> {
        let length = self
            .least_radius
            .then(|| Checker::new(graph, self).farthest(&self.open_sites(vertices)))?;
        Some(
            Radius {
                value: length,
                unit: Radius::METRES.filter(|_| !graph.length_unit().is_empty()),
            }
            .rounded_up(),
        )
    }

    /// The weight that `vertices` cover, and that of all elements that count.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn weigh(&self, graph: &Graph, vertices: &[u32]) -> [Cost; 2] {
        let Weight { covered, total } =
            Checker::new(graph, self).weight(&self.open_sites(vertices));
        [covered, total].map(|units| graph.as_weight(units))
    }

    /// These distinct vertices, and then the existing sites that are not among them.
    pub(crate) fn open_sites<'a>(&self, vertices: &'a [u32]) -> Cow<'a, [u32]> {
        if self.existing.is_empty() {
            return vertices.into();
        }
        let mut seen: FxHashSet<u32> = vertices.iter().copied().collect();
        let existing = self.existing.iter().filter(|&&site| seen.insert(site));
        vertices.iter().chain(existing).copied().collect()
    }
}

/// An element that is not covered as often as it needs.
pub(crate) struct Short {
    pub element: u32,
    /// How often it is.
    pub count: u32,
}

/// In whole units.
#[derive(Clone, Copy)]
pub(crate) struct Weight {
    pub covered: usize,
    /// That of all elements that count.
    pub total: usize,
}

/// Measures sets of distinct vertices.
pub(crate) struct Checker<'a> {
    graph: &'a Graph,
    question: &'a Question,
}

impl<'a> Checker<'a> {
    pub fn new(graph: &'a Graph, question: &'a Question) -> Self {
        Self { graph, question }
    }

    pub fn short(&self, vertices: &[u32]) -> Vec<Short> {
        let counts = self.counts(vertices);
        let lacks = |&element: &u32| counts[element as usize] < self.question.times;
        let is_held = |&element: &u32| !self.graph.sets_of(element).is_empty();
        let mut short: Vec<u32> = match &self.question.targets {
            Some(targets) => targets.iter().copied().filter(lacks).collect(),
            None => (0..counts.len() as u32).filter(lacks).filter(is_held).collect(),
        };
        if self.question.skip_unreachable && !short.is_empty() {
            let most = self.counts(&self.not_forbidden());
            short.retain(|&element| counts[element as usize] < most[element as usize]);
        }
        short
            .into_iter()
            .map(|element| Short { element, count: counts[element as usize] })
            .collect()
    }

    pub fn weight(&self, vertices: &[u32]) -> Weight {
        let is_reached =
            self.question.skip_unreachable.then(|| self.dominated(&self.not_forbidden()));
        let dominated = self.dominated(vertices);
        let mut weight = Weight { covered: 0, total: 0 };
        for (element, is_target) in self.targets().into_iter().enumerate() {
            if is_target && is_reached.as_ref().is_none_or(|is_reached| is_reached[element]) {
                let own = self.graph.weight(element as u32);
                weight.total += own;
                weight.covered += usize::from(dominated[element]) * own;
            }
        }
        weight
    }

    /// A flag for each element.
    pub fn targets(&self) -> Vec<bool> {
        let mut flags = vec![self.question.targets.is_none(); self.graph.element_count()];
        self.question.targets.iter().flatten().for_each(|&target| flags[target as usize] = true);
        flags
    }

    pub fn not_forbidden(&self) -> Vec<u32> {
        let mut vertices: Vec<Option<u32>> =
            (0..self.graph.vertex_count() as u32).map(Some).collect();
        self.question.forbidden.iter().for_each(|&vertex| vertices[vertex as usize] = None);
        self.question.existing.iter().for_each(|&vertex| vertices[vertex as usize] = Some(vertex));
        vertices.into_iter().flatten().collect()
    }

    /// How many of the vertices cover each element. It may stop counting at `times`.
    pub fn counts(&self, vertices: &[u32]) -> Vec<u32> {
        if self.needs_distances() || self.question.times > 1 && self.question.distance > FEW_STEPS {
            return self.counts_by_distances(vertices);
        }
        if self.question.times == 1 {
            return self.dominated(vertices).into_iter().map(u32::from).collect();
        }
        let assignments = self.question.assign_by(self.graph, vertices, None);
        assignments.into_iter().map(|assignment| assignment.count).collect()
    }

    /// Under the least radius, the largest distance at which a vertex counts for a target.
    pub fn farthest(&self, vertices: &[u32]) -> f64 {
        let all = coverings(self.graph, self.question, vertices).into_iter().zip(self.targets());
        all.filter(|(_, is_target)| *is_target).map(|(own, _)| own.distance).fold(0.0, f64::max)
    }

    fn needs_distances(&self) -> bool {
        self.question.least_radius || !self.graph.has_pairs()
    }

    fn counts_by_distances(&self, vertices: &[u32]) -> Vec<u32> {
        // On a map, each site reaches all places at some radius.
        if self.question.least_radius && self.graph.is_on_map() && !self.question.total {
            return vec![
                self.question.times.min(vertices.len() as u32);
                self.graph.element_count()
            ];
        }
        coverings(self.graph, self.question, vertices).iter().map(|own| own.count).collect()
    }

    fn dominated(&self, vertices: &[u32]) -> Vec<bool> {
        const NOBODY: u32 = u32::MAX;
        if self.needs_distances() {
            return self.counts_by_distances(vertices).into_iter().map(|count| count > 0).collect();
        }
        let input = self.graph;
        let mut dominated = vec![false; input.element_count()];
        if self.question.distance == 1 && !self.question.total {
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
            (sources[vertex as usize][0], dominated[vertex as usize]) =
                (vertex, !self.question.total);
        }
        let mut steps = 0..self.question.distance;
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

/// A flood from a listed vertex has to meet the same listed vertices within the set as within the whole graph.
fn check_connected(graph: &Graph, vertices: &[u32], listed: &[bool]) -> Result<(), Violation> {
    let flood = |root: u32, is_open: &mut [bool]| {
        let mut found = Vec::from_iter(std::mem::take(&mut is_open[root as usize]).then_some(root));
        let mut done = 0;
        while let Some(&vertex) = found.get(done) {
            let near = graph.elements_of(vertex).iter();
            found.extend(near.filter(|&&next| std::mem::take(&mut is_open[next as usize])));
            done += 1;
        }
        found
    };
    let mut is_apart = listed.to_vec();
    let mut is_unseen = vec![true; listed.len()];
    for &root in vertices {
        flood(root, &mut is_apart);
        if let Some(other) =
            flood(root, &mut is_unseen).into_iter().find(|&vertex| is_apart[vertex as usize])
        {
            return Err(Violation::Disconnected(root.min(other), root.max(other)));
        }
    }
    Ok(())
}
