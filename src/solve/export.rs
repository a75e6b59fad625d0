//! A model as a mixed-integer program, as it stands: nothing is reduced, so that side constraints can be added.

use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::Meter;
use crate::cover::connected::{Role, components};
use crate::cover::program::BinaryProgram;
use crate::cover::{Csr, Instance, Set};
use crate::geometry::{Incidence, MOST_PAIRS, Purpose};
use crate::model::graph::Graph;
use crate::model::lowering::{Goal, Model};
use crate::model::options::Options;
use crate::model::question::Question;
use crate::output::program::{Domain, Program, Sense, safe_name};

/// The least radius and the least mean have a variable and a row for each pair, so they take only so many.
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
        let model = &self.lower_without_search(graph, &Options::default())?;
        let mut builder = Builder::new(model)?;
        match model.goal {
            Goal::LeastCost | Goal::MostWeight { .. } | Goal::LeastCostFor { .. } => {
                builder.cover()?
            }
            Goal::LeastRadius { .. } => builder.least_radius(),
            Goal::LeastMean { .. } => builder.least_mean(),
        }
        if let Some(pairs) = &model.connection {
            builder.connect(pairs);
        }
        Ok(builder.program)
    }
}

/// Those of the elements that count. Fails beyond `most` pairs.
pub(crate) fn holders(
    incidence: &Incidence,
    counts: impl Fn(u32) -> bool,
    most: usize,
) -> Result<Holders, Error> {
    let too_large = || {
        let cause = message!(
            "the model would have more than {} pairs of a site and a place; ask about fewer of either",
            most
        );
        Error::new(ErrorKind::TooLarge, cause)
    };
    let meter = &mut Meter::unlimited();
    let sites: Vec<u32> = (0..incidence.sites as u32).collect();
    if incidence.estimate(&sites, &counts, Purpose::Method, meter).least > most {
        return Err(too_large());
    }
    let mut balls = incidence.balls();
    let mut holders = vec![Vec::new(); incidence.places];
    let mut pairs = 0;
    for site in sites {
        for (place, distance) in balls.with_distances(site, meter) {
            if counts(place) {
                holders[place as usize].push((site, distance));
                pairs += 1;
            }
        }
        if pairs > most {
            return Err(too_large());
        }
    }
    Ok(holders)
}

/// Variable v of its program says whether vertex v is open.
struct Builder<'a> {
    model: &'a Model<'a>,
    holders: Holders,
    /// What each vertex adds to the cost.
    costs: Vec<(u32, f64)>,
    program: Program,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model) -> Result<Self, Error> {
        let is_assigned = matches!(model.goal, Goal::LeastRadius { .. } | Goal::LeastMean { .. });
        let most = if is_assigned { MOST_ASSIGNED_PAIRS } else { MOST_PAIRS / 2 };
        let holders = holders(&model.incidence, |own| model.demands[own as usize] > 0, most)?;
        let mut program = Program::default();
        let mut costs = Vec::new();
        for (vertex, role) in (0..).zip(&model.roles) {
            let domain = match role {
                Role::Required => Domain::Fixed(true),
                Role::Forbidden => Domain::Fixed(false),
                Role::Free => Domain::Binary,
            };
            program.add_named('x', vertex, &model.graph.name(vertex), domain);
            if model.existing.binary_search(&vertex).is_err() {
                costs.push((vertex, model.graph.cost(&[vertex]).to_f64()));
            }
        }
        if let Some(budget) = model.goal.budget() {
            program.add_row("budget".into(), costs.clone(), Sense::AtMost, budget.to_f64());
        }
        Ok(Self { model, holders, costs, program })
    }

    fn row_name(&self, letter: char, element: u32) -> String {
        safe_name(letter, element, &self.model.graph.element_name(element))
    }

    fn may_exempt(&self, vertex: u32) -> bool {
        self.model.exempts_chosen && self.model.roles[vertex as usize] != Role::Forbidden
    }

    /// Each element that needs sites, and how many. The question has a solution, so only one that may be skipped lacks some.
    fn demands(&self) -> Vec<(u32, u32)> {
        let may_open = |own: &&(u32, f64)| self.model.roles[own.0 as usize] != Role::Forbidden;
        let most = self.holders.iter().map(|own| own.iter().filter(may_open).count() as u32);
        let demands = most.zip(&self.model.demands).zip(0..).map(|((most, &demand), element)| {
            if self.may_exempt(element) { demand } else { most.min(demand) }
        });
        (0..).zip(demands).filter(|&(_, demand)| demand > 0).collect()
    }

    /// The goal's program on all vertices, and the element of each of its first rows. The budget has its row already, in the
    /// user's own numbers.
    fn binary_program(&self) -> Result<(BinaryProgram, Vec<u32>), Error> {
        let (elements, demands): (Vec<u32>, Vec<u32>) = self.demands().into_iter().unzip();
        let mut table = Csr::default();
        for &element in &elements {
            table.push_row(self.holders[element as usize].iter().map(|&(site, _)| site));
        }
        let own_set = |&own: &u32| if self.may_exempt(own) { Set(own) } else { Set::NONE };
        // A demand beyond all sets says no more than one of them all, once a vertex can exempt itself.
        let demands =
            demands.into_iter().zip(table.iter()).map(|(own, sets)| own.min(sets.len() as u32));
        let demands: Vec<u32> = demands.collect();
        let mut cover = Instance::from_elements(table, self.model.roles.len())
            .with_demands(demands)
            .with_exemptions(&elements.iter().map(own_set).collect::<Vec<_>>());
        if self.model.is_independent {
            let conflicts =
                self.model.conflicts(&mut self.model.incidence.balls(), &mut Meter::unlimited())?;
            cover = cover.with_conflicts(conflicts.unwrap_or_default());
        }
        let mut program = BinaryProgram::of_cover(&cover);
        if self.model.goal.is_partial() {
            program.penalties = elements.iter().map(|&own| self.model.graph.weight(own)).collect();
        }
        Ok((program, elements))
    }

    /// A row that may be missed has a variable y, which says whether it is met.
    fn cover(&mut self) -> Result<(), Error> {
        let graph = self.model.graph;
        let (binary, elements) = self.binary_program()?;
        let mut weights = Vec::new();
        for (row, &element) in elements.iter().enumerate() {
            let mut terms: Vec<_> =
                binary.terms(row).map(|(set, own)| (set.0, own as f64)).collect();
            let mut least = binary.least(row) as f64;
            if let Some(penalty) = binary.penalty(row) {
                let name = graph.element_name(element);
                let is_met = self.program.add_named('y', element, &name, Domain::Binary);
                terms.push((is_met, -least));
                least = 0.0;
                weights.push((is_met, graph.as_weight(penalty).to_f64()));
            }
            self.program.add_row(self.row_name('c', element), terms, Sense::AtLeast, least);
        }
        for (number, row) in (1..).zip(&binary.side_rows) {
            let terms = row.terms.iter().map(|&(set, factor)| (set.0, -factor as f64)).collect();
            self.program.add_row(format!("i{number}"), terms, Sense::AtMost, -row.least as f64);
        }
        self.program.objective = self.costs.clone();
        match self.model.goal {
            Goal::MostWeight { .. } => {
                self.program.objective = weights;
                self.program.is_maximised = true;
            }
            Goal::LeastCostFor { percent } => {
                let least = self.model.weight_for(percent, binary.penalties.iter().sum());
                let least = graph.as_weight(least).to_f64();
                self.program.add_row("share".into(), weights, Sense::AtLeast, least);
            }
            _ => {}
        }
        Ok(())
    }

    /// Variable a says whether an element is assigned to a site. Returns those of one element, each with its distance.
    fn trips_of(&mut self, element: u32, demand: u32) -> Vec<(u32, f64)> {
        let mut trips = Vec::new();
        for &(site, distance) in &self.holders[element as usize] {
            let pair = format!("{}_{}", element + 1, site + 1);
            let domain = if demand == 1 { Domain::Continuous } else { Domain::Binary };
            let variable = self.program.add(format!("a{pair}"), domain);
            let terms = vec![(site, 1.0), (variable, -1.0)];
            self.program.add_row(format!("o{pair}"), terms, Sense::AtLeast, 0.0);
            trips.push((variable, distance));
        }
        let assigned = trips.iter().map(|&(variable, _)| (variable, 1.0)).collect();
        self.program.add_row(self.row_name('c', element), assigned, Sense::Equal, demand.into());
        trips
    }

    /// The objective is the mean itself.
    fn least_mean(&mut self) {
        let graph = self.model.graph;
        let demands = self.demands();
        let is_weighed = demands.iter().any(|&(element, _)| graph.weight(element) > 0);
        let weight = |element: u32| if is_weighed { graph.weight(element) as f64 } else { 1.0 };
        let total: f64 =
            demands.iter().map(|&(element, demand)| weight(element) * f64::from(demand)).sum();
        for (element, demand) in demands {
            let trips = self.trips_of(element, demand).into_iter();
            let share = weight(element) / total;
            self.program
                .objective
                .extend(trips.map(|(variable, distance)| (variable, share * distance)));
        }
    }

    fn least_radius(&mut self) {
        let radius = self.program.add("radius".into(), Domain::Continuous);
        self.program.objective = vec![(radius, 1.0)];
        for (element, demand) in self.demands() {
            let trips = self.trips_of(element, demand).into_iter();
            let lengths: Vec<(u32, f64)> =
                trips.map(|(variable, distance)| (variable, -distance)).collect();
            // With one site, the sum of its lengths is the largest of them.
            for (number, group) in
                (1..).zip(lengths.chunks(if demand == 1 { lengths.len() } else { 1 }))
            {
                self.program.add_row(
                    format!("r{}_{number}", element + 1),
                    [&[(radius, 1.0)], group].concat(),
                    Sense::AtLeast,
                    0.0,
                );
            }
        }
    }

    /// Each component has at most one root, variable s. Flow f leaves it along open vertices, and each other one takes a unit.
    fn connect(&mut self, graph: &Instance) {
        let program = &mut self.program;
        let mut balances = vec![Vec::new(); graph.set_count()];
        for component in components(graph, &vec![true; graph.set_count()]) {
            let size = component.len() as f64;
            let mut roots = Vec::new();
            for &vertex in &component {
                let root = program.add(format!("s{}", vertex + 1), Domain::Binary);
                roots.push((root, 1.0));
                balances[vertex as usize].extend([(root, size), (vertex, -1.0)]);
                let mut outflow = vec![(vertex, size)];
                for &next in graph.neighbours(vertex).iter().filter(|&&next| next != vertex) {
                    let flow =
                        program.add(format!("f{}_{}", vertex + 1, next + 1), Domain::Continuous);
                    outflow.push((flow, -1.0));
                    balances[vertex as usize].push((flow, -1.0));
                    balances[next as usize].push((flow, 1.0));
                }
                program.add_row(format!("o{}", vertex + 1), outflow, Sense::AtLeast, 0.0);
            }
            program.add_row(format!("root{}", component[0] + 1), roots, Sense::AtMost, 1.0);
        }
        for (number, terms) in (1..).zip(balances) {
            program.add_row(format!("b{number}"), terms, Sense::AtLeast, 0.0);
        }
    }
}
