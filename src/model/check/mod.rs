//! The check that every answer passes. It reads the input's own numbers and the fields of the question, and has searches of
//! its own. It calls nothing that lowers a question or finds balls, and nothing of that calls it, so one bug cannot fool both.

mod on_map;
mod spread;
mod trips;

use std::borrow::Cow;
use std::cell::OnceCell;

use fxhash::FxHashSet;

use super::cost::Cost;
use super::graph::{Graph, Kind};
use super::question::Question;
use super::radius::Radius;
use super::violation::Violation;
use crate::geometry::source::Source;
use spread::Spread;
pub(crate) use trips::TripSums;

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
        Checker::new(graph, self).verify(vertices)
    }

    /// Under [`least_radius`](Self::least_radius), the least at which these distinct vertices cover what they can, as
    /// [`Measure::Radius`](super::objective::Measure::Radius) describes it. `None` for another question.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn radius(&self, graph: &Graph, vertices: &[u32]) -> Option<Radius> {
        let value =
            self.least_radius.then(|| Checker::new(graph, self).trips(vertices).farthest)?;
        let unit = Radius::METRES.filter(|_| !graph.length_unit().is_empty());
        Some(Radius { value, unit }.rounded_up())
    }

    /// The weight that `vertices` cover, and that of all elements that count.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn weigh(&self, graph: &Graph, vertices: &[u32]) -> [Cost; 2] {
        let Weight { covered, total } = Checker::new(graph, self).weight(vertices);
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

/// Asks for up to `most` listed vertices within `reach` of each element.
#[derive(Clone, Copy)]
struct Lookup {
    reach: f64,
    most: u32,
    wanted: Wanted,
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Counts,
    /// Those of the nearest.
    Distances,
}

/// One of the vertices that cover an element.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub element: u32,
    pub vertex: u32,
    pub distance: f64,
    /// How many others come before it.
    pub rank: u32,
}

/// Measures sets of distinct vertices, together with the existing sites.
pub(crate) struct Checker<'a> {
    pub graph: &'a Graph,
    pub question: &'a Question,
    /// It counts up to so many vertices within this reach of each element.
    most: u32,
    reach: f64,
    /// Whether the counts stop at each element's demand, which an exempt one has met.
    heeds_demands: bool,
    most_counts: OnceCell<Vec<u32>>,
}

impl<'a> Checker<'a> {
    pub fn new(graph: &'a Graph, question: &'a Question) -> Self {
        let is_open = question.open_radius().is_some();
        let reach = if is_open { f64::INFINITY } else { graph.reach(question.distance) };
        Self {
            graph,
            question,
            most: question.largest_demand(),
            reach,
            heeds_demands: true,
            most_counts: OnceCell::new(),
        }
    }

    /// With another reach than that of the question.
    pub fn within(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    /// One that counts to another number than the question asks for.
    pub fn up_to(self, most: u32) -> Self {
        Self { most, heeds_demands: false, ..self }
    }

    pub fn verify(&self, vertices: &[u32]) -> Result<(), Violation> {
        let is_listed = self.check_lists(vertices)?;
        if self.question.budget.is_some() && self.question.is_partial() {
            return Ok(());
        }
        self.check_counts(vertices, &is_listed, &self.counts(vertices))
    }

    /// All that needs no search. Returns whether each vertex is listed or exists.
    pub fn check_lists(&self, vertices: &[u32]) -> Result<Vec<bool>, Violation> {
        let Self { graph, question, .. } = self;
        let mut listed = vec![false; graph.vertex_count()];
        for &vertex in vertices {
            let seen = listed.get_mut(vertex as usize).ok_or(Violation::OutOfRange(vertex))?;
            if std::mem::replace(seen, true) {
                return Err(Violation::Repeated(vertex));
            }
        }

        if let Some(&vertex) = question.existing.iter().find(|&&vertex| listed[vertex as usize]) {
            return Err(Violation::Existing(vertex));
        }
        if let Some(&vertex) = question.forbidden.iter().find(|&&vertex| listed[vertex as usize]) {
            return Err(Violation::Forbidden(vertex));
        }
        for &vertex in &question.existing {
            listed[vertex as usize] = true;
        }
        if let Some(&vertex) = question.required.iter().find(|&&vertex| !listed[vertex as usize]) {
            return Err(Violation::Missing(vertex));
        }
        match question.budget {
            Some(budget) if graph.cost(vertices) > budget => {
                Err(Violation::OverBudget(graph.cost(vertices)))
            }
            _ => Ok(listed),
        }
    }

    pub fn check_counts(
        &self,
        vertices: &[u32],
        is_listed: &[bool],
        counts: &[u32],
    ) -> Result<(), Violation> {
        let Self { graph, question, .. } = self;
        if question.is_partial() {
            let covered = self.weight_of(counts);
            return match question.cover {
                Some(percent) if !percent.is_at_most_percent(covered, self.total_weight()) => {
                    Err(Violation::BelowShare(graph.as_weight(covered)))
                }
                _ => Ok(()),
            };
        }
        match self.short_of(counts).first() {
            Some(&Short { element, count: 1.. }) => Err(Violation::CoveredTooRarely(element)),
            Some(short) if graph.kind == Kind::Hyper => Err(Violation::NotHit(short.element)),
            Some(short) => Err(Violation::Undominated(short.element)),
            None if question.connected => {
                check_connected(graph, &question.open_sites(vertices), is_listed)
            }
            None if question.independent => self.check_independent(vertices),
            None => Ok(()),
        }
    }

    /// No open site may dominate one of the vertices, nor one of those an existing site.
    pub fn check_independent(&self, vertices: &[u32]) -> Result<(), Violation> {
        let Self { graph, question, .. } = self;
        // One of the two that reach a vertex is another.
        let mut spread =
            Spread::new(graph, Lookup { reach: self.reach, most: 2, wanted: Wanted::Counts });
        let mut found = None;
        for (from, to) in
            [(&*question.open_sites(vertices), vertices), (vertices, &question.existing)]
        {
            let mut is_watched = vec![false; graph.vertex_count()];
            to.iter().for_each(|&vertex| is_watched[vertex as usize] = true);
            spread.run(if to.is_empty() { &[] } else { from }, |element, vertex, _| {
                if is_watched[element as usize] && element != vertex {
                    found.get_or_insert(Violation::NotIndependent(vertex, element));
                }
            });
        }
        found.map_or(Ok(()), Err)
    }

    /// In ascending order.
    pub fn short(&self, vertices: &[u32]) -> Vec<Short> {
        self.short_of(&self.counts(vertices))
    }

    fn short_of(&self, counts: &[u32]) -> Vec<Short> {
        let Self { graph, question, .. } = self;
        let is_target = self.targets();
        let is_excused = |element| {
            question.targets.is_none()
                && question.demands.is_none()
                && graph.unreachable.binary_search(&element).is_ok()
        };
        let all = (0..).zip(counts).map(|(element, &count)| Short { element, count });
        let mut short: Vec<Short> =
            all.filter(|own| own.count < question.demand(own.element)).collect();
        short.retain(|own| is_target[own.element as usize] && !is_excused(own.element));
        if question.skip_unreachable {
            short.retain(|own| own.count < self.most_counts()[own.element as usize]);
        }
        short
    }

    /// The counts of all that is allowed.
    pub fn most_counts(&self) -> &[u32] {
        self.most_counts.get_or_init(|| self.counts(&self.allowed()))
    }

    pub fn weight(&self, vertices: &[u32]) -> Weight {
        Weight { covered: self.weight_of(&self.counts(vertices)), total: self.total_weight() }
    }

    /// That of all that is allowed.
    pub fn reachable_weight(&self) -> Weight {
        Weight { covered: self.weight_of(self.most_counts()), total: self.total_weight() }
    }

    /// That of the targets whose count is above 0.
    pub fn weight_of(&self, counts: &[u32]) -> usize {
        let all = (0..).zip(self.targets()).zip(counts);
        let covered = all.filter(|&((_, is_target), &count)| is_target && count > 0);
        covered.map(|((element, _), _)| self.graph.weight(element)).sum()
    }

    /// That of all elements that count.
    pub fn total_weight(&self) -> usize {
        match self.question.skip_unreachable {
            true => self.weight_of(self.most_counts()),
            false => self.weight_of(&vec![1; self.graph.element_count()]),
        }
    }

    /// A flag for each element.
    pub fn targets(&self) -> Vec<bool> {
        let mut flags = vec![self.question.targets.is_none(); self.graph.element_count()];
        for &target in self.question.targets.iter().flatten() {
            flags[target as usize] = true;
        }
        for (flag, &demand) in flags.iter_mut().zip(self.question.demands.iter().flatten()) {
            *flag = *flag && demand > 0;
        }
        flags
    }

    /// The vertices that an answer may list.
    pub fn allowed(&self) -> Vec<u32> {
        let mut is_allowed = vec![true; self.graph.vertex_count()];
        for &vertex in self.question.forbidden.iter().chain(&self.question.existing) {
            is_allowed[vertex as usize] = false;
        }
        (0..is_allowed.len() as u32).filter(|&vertex| is_allowed[vertex as usize]).collect()
    }

    /// How many of the vertices cover each element, up to as many as the question asks for.
    pub fn counts(&self, vertices: &[u32]) -> Vec<u32> {
        let is_plain = self.most == 1 && self.reach == 1.0 && !self.question.total;
        let (Source::Listed(pairs), true) = (&self.graph.source, is_plain) else {
            return self.cover(vertices, Wanted::Counts, |_| {});
        };
        // For the plain problem, flags stay in the cache where counts would not.
        let mut is_covered = vec![false; self.graph.element_count()];
        for &element in
            self.question.open_sites(vertices).iter().flat_map(|&own| pairs.neighbours(own))
        {
            is_covered[element as usize] = true;
        }
        is_covered.into_iter().map(u32::from).collect()
    }

    /// For each element, the nearest of the vertices that cover it. Among equals, that is the first.
    pub fn nearest(&self, vertices: &[u32]) -> Vec<Option<Arrival>> {
        let mut nearest = vec![None; self.graph.element_count()];
        self.cover(vertices, Wanted::Distances, |arrival| {
            nearest[arrival.element as usize].get_or_insert(arrival);
        });
        nearest
    }

    /// Returns the counts, and tells `note` of each arrival that adds to them.
    fn cover(&self, vertices: &[u32], wanted: Wanted, mut note: impl FnMut(Arrival)) -> Vec<u32> {
        let total = self.question.total;
        // One of the nearest may be the element itself.
        let query =
            Lookup { reach: self.reach, most: self.most.saturating_add(total.into()), wanted };
        let mut counts = vec![0; self.graph.element_count()];
        Spread::new(self.graph, query).run(
            &self.question.open_sites(vertices),
            |element, vertex, distance| {
                let count = &mut counts[element as usize];
                let most =
                    if self.heeds_demands { self.question.demand(element) } else { self.most };
                if *count < most && !(total && element == vertex) {
                    note(Arrival { element, vertex, distance, rank: *count });
                    *count += 1;
                }
            },
        );
        if self.heeds_demands && self.question.exempt_chosen {
            for &vertex in self.question.open_sites(vertices).iter() {
                counts[vertex as usize] = self.question.demand(vertex);
            }
        }
        counts
    }
}

/// For each vertex, the least one of its part of the subgraph that these vertices induce.
fn parts(graph: &Graph, vertices: &[u32], is_listed: &[bool]) -> Vec<u32> {
    fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    }
    let mut parents: Vec<u32> = (0..is_listed.len() as u32).collect();
    let query = Lookup { reach: graph.reach(1), most: u32::MAX, wanted: Wanted::Counts };
    let mut spread = Spread::new(graph, query);
    // Off a map, a search from all at once would hold all pairs.
    let at_once = if graph.is_on_map() { is_listed.len().max(1) } else { 1 };
    for some in vertices.chunks(at_once) {
        spread.run(some, |one, other, _| {
            if is_listed[one as usize] {
                let [one, other] = [one, other].map(|own| root(&mut parents, own));
                parents[one.max(other) as usize] = one.min(other);
            }
        });
    }
    (0..parents.len() as u32).map(|vertex| root(&mut parents, vertex)).collect()
}

/// Listed vertices that the whole graph connects have to be connected within the set.
fn check_connected(graph: &Graph, vertices: &[u32], is_listed: &[bool]) -> Result<(), Violation> {
    let own = parts(graph, vertices, is_listed);
    let roots: Vec<u32> =
        vertices.iter().copied().filter(|&one| own[one as usize] == one).collect();
    if roots.len() < 2 {
        return Ok(());
    }
    let all: Vec<u32> = (0..is_listed.len() as u32).collect();
    let components = parts(graph, &all, &vec![true; all.len()]);
    let mut first_roots = vec![None; all.len()];
    for root in roots {
        if let Some(other) = first_roots[components[root as usize] as usize].replace(root) {
            return Err(Violation::Disconnected(root.min(other), root.max(other)));
        }
    }
    Ok(())
}
