//! A question as a mixed-integer program, as it stands: nothing is reduced, so that side constraints can be added.

use super::encoding::Trips;
use super::existing::Existing;
use super::feasibility;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, Stop};
use crate::cover::connected::components;
use crate::cover::selection_of;
use crate::model::graph::Graph;
use crate::model::pairs::MOST_PAIRS;
use crate::model::question::Question;
use crate::output::program::{Domain, Program, Relation, safe_name};

/// The least radius has a variable and rows for each pair, so it takes only so many.
const MOST_ASSIGNED_PAIRS: usize = 10_000_000;

/// For each element, the vertices that cover it, each with its distance.
type Holders = Vec<Vec<(u32, f64)>>;

impl Question {
    /// The first aim of this question as a model for any solver of mixed-integer programs.
    ///
    /// ```
    /// let edge = domset::Graph::from_edges(2, [(0, 1)])?;
    /// let mut text = Vec::new();
    /// domset::Question::default().program(&edge)?.write_lp(&mut text)?;
    /// assert!(String::from_utf8_lossy(&text).contains("c1: + x1 + x2 >= 1"));
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and if the model would be too large.
    pub fn program(&self, graph: &Graph) -> Result<Program, Error> {
        self.check(graph)?;
        feasibility::check(
            graph,
            Existing::of(self, graph)?.as_ref().map_or(self, |own| &own.question),
        )?;
        let mut builder = Builder::new(graph, self)?;
        if self.least_radius {
            builder.least_radius();
        } else if self.is_partial() {
            builder.partial_cover();
        } else {
            builder.cover();
        }
        if self.connected {
            builder.connect(&*graph.stored()?);
        }
        Ok(builder.program)
    }

    /// For each element, the vertices that cover it. One that is no target has none.
    pub(crate) fn holders(&self, graph: &Graph, most: usize) -> Result<Holders, Error> {
        let steps =
            if self.least_radius && graph.distances.is_none() { u32::MAX } else { self.distance };
        let within = &self.clone().with_distance(steps);
        let mut trips =
            Trips::new(graph, within, graph.distances.as_deref().filter(|_| graph.has_distances()));
        let meter = &mut Meter::new(None, None, Stop::new());
        let mut holders = vec![Vec::new(); graph.element_count()];
        let mut pairs = graph
            .unstored
            .map_or(0, |estimate| if estimate.least > most { estimate.least } else { 0 });
        for vertex in 0..graph.vertex_count() as u32 {
            if pairs > most {
                let cause = message!(
                    "the model would have more than {} pairs of a site and a place; ask about fewer of either",
                    most
                );
                return Err(Error::new(ErrorKind::TooLarge, cause));
            }
            let own = trips.of(vertex, meter);
            pairs += own.len();
            own.into_iter()
                .for_each(|(element, distance)| holders[element as usize].push((vertex, distance)));
        }
        Ok(holders)
    }
}

/// Variable v of its program says whether vertex v is open.
struct Builder<'a> {
    graph: &'a Graph,
    question: &'a Question,
    holders: Holders,
    may_open: Vec<bool>,
    /// What each vertex adds to the cost.
    costs: Vec<(u32, f64)>,
    program: Program,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph, question: &'a Question) -> Result<Self, Error> {
        let flags = |list: &[u32]| selection_of(list, graph.vertex_count());
        let [is_existing, is_required, is_forbidden] =
            [&question.existing, &question.required, &question.forbidden].map(|list| flags(list));
        let holders = question.holders(
            graph,
            if question.least_radius { MOST_ASSIGNED_PAIRS } else { MOST_PAIRS / 2 },
        )?;
        let mut builder = Self {
            graph,
            question,
            holders,
            may_open: Vec::new(),
            costs: Vec::new(),
            program: Program::default(),
        };
        for vertex in 0..graph.vertex_count() {
            let domain = match (is_existing[vertex] || is_required[vertex], is_forbidden[vertex]) {
                (true, _) => Domain::Fixed(true),
                (false, true) => Domain::Fixed(false),
                (false, false) => Domain::Binary,
            };
            let variable =
                builder.program.add_named('x', vertex as u32, &graph.name(vertex as u32), domain);
            builder.may_open.push(domain != Domain::Fixed(false));
            builder.costs.extend(
                (!is_existing[vertex]).then(|| (variable, graph.cost(&[variable]).to_f64())),
            );
        }
        if let Some(budget) = question.budget {
            builder.program.add_row(
                "budget".into(),
                builder.costs.clone(),
                Relation::AtMost,
                budget.to_f64(),
            );
        }
        Ok(builder)
    }

    fn row_name(&self, letter: char, element: u32) -> String {
        safe_name(letter, element, &self.graph.element_name(element))
    }

    /// Each element that needs sites, and how many. The question has a solution, so only one that may be skipped lacks some.
    fn demands(&self) -> Vec<(u32, u32)> {
        let demand = |own: &[(u32, f64)]| {
            (own.iter().filter(|&&(site, _)| self.may_open[site as usize]).count() as u32)
                .min(self.question.times)
        };
        (0..)
            .zip(&self.holders)
            .map(|(element, own)| (element, demand(own)))
            .filter(|&(_, demand)| demand > 0)
            .collect()
    }

    fn sites_of(&self, element: u32) -> Vec<(u32, f64)> {
        self.holders[element as usize].iter().map(|&(site, _)| (site, 1.0)).collect()
    }

    fn cover(&mut self) {
        self.program.objective = self.costs.clone();
        for (element, demand) in self.demands() {
            self.program.add_row(
                self.row_name('c', element),
                self.sites_of(element),
                Relation::AtLeast,
                demand.into(),
            );
        }
    }

    /// Variable y says whether an element is covered.
    fn partial_cover(&mut self) {
        let Self { graph, question, .. } = *self;
        let mut weights = Vec::new();
        let mut reachable = 0;
        for (element, _) in self.demands() {
            let covered =
                self.program.add_named('y', element, &graph.element_name(element), Domain::Binary);
            let terms = [self.sites_of(element), vec![(covered, -1.0)]].concat();
            self.program.add_row(self.row_name('c', element), terms, Relation::AtLeast, 0.0);
            weights.push((covered, graph.as_weight(graph.weight(element)).to_f64()));
            reachable += graph.weight(element);
        }
        let Some(percent) = question.cover else {
            self.program.objective = weights;
            self.program.is_maximised = true;
            return;
        };
        let targets = (0..).zip(question.target_flags(graph)).filter(|&(_, is_target)| is_target);
        let total = if question.skip_unreachable {
            reachable
        } else {
            targets.map(|(element, _)| graph.weight(element)).sum()
        };
        self.program.objective = self.costs.clone();
        self.program.add_row(
            "share".into(),
            weights,
            Relation::AtLeast,
            graph.as_weight(percent.percent_of(total)).to_f64(),
        );
    }

    /// Variable a says whether an element is assigned to a site.
    fn least_radius(&mut self) {
        let radius = self.program.add("radius".into(), Domain::Continuous);
        self.program.objective = vec![(radius, 1.0)];
        for (element, demand) in self.demands() {
            let mut assigned = Vec::new();
            let mut lengths = Vec::new();
            for &(site, distance) in &self.holders[element as usize] {
                let pair = format!("{}_{}", element + 1, site + 1);
                let variable = self.program.add(
                    format!("a{pair}"),
                    if demand == 1 { Domain::Continuous } else { Domain::Binary },
                );
                self.program.add_row(
                    format!("o{pair}"),
                    vec![(site, 1.0), (variable, -1.0)],
                    Relation::AtLeast,
                    0.0,
                );
                assigned.push((variable, 1.0));
                lengths.push((variable, -distance));
            }
            self.program.add_row(
                self.row_name('c', element),
                assigned,
                Relation::Equal,
                demand.into(),
            );
            // With one site, the sum of its lengths is the largest of them.
            for (number, group) in
                (1..).zip(lengths.chunks(if demand == 1 { lengths.len() } else { 1 }))
            {
                self.program.add_row(
                    format!("r{}_{number}", element + 1),
                    [&[(radius, 1.0)], group].concat(),
                    Relation::AtLeast,
                    0.0,
                );
            }
        }
    }

    /// Each component has at most one root, variable s. Flow f leaves it along open vertices, and each other one takes a unit.
    fn connect(&mut self, graph: &Graph) {
        let program = &mut self.program;
        let mut balances = vec![Vec::new(); graph.vertex_count()];
        for component in components(&graph.instance, &vec![true; graph.vertex_count()]) {
            let size = component.len() as f64;
            let mut roots = Vec::new();
            for &vertex in &component {
                let root = program.add(format!("s{}", vertex + 1), Domain::Binary);
                roots.push((root, 1.0));
                balances[vertex as usize].extend([(root, size), (vertex, -1.0)]);
                let mut outflow = vec![(vertex, size)];
                for &next in
                    graph.instance.neighbours(vertex).iter().filter(|&&next| next != vertex)
                {
                    let flow =
                        program.add(format!("f{}_{}", vertex + 1, next + 1), Domain::Continuous);
                    outflow.push((flow, -1.0));
                    balances[vertex as usize].push((flow, -1.0));
                    balances[next as usize].push((flow, 1.0));
                }
                program.add_row(format!("o{}", vertex + 1), outflow, Relation::AtLeast, 0.0);
            }
            program.add_row(format!("root{}", component[0] + 1), roots, Relation::AtMost, 1.0);
        }
        (1..).zip(balances).for_each(|(number, terms)| {
            program.add_row(format!("b{number}"), terms, Relation::AtLeast, 0.0)
        });
    }
}
