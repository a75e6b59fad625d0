//! The form of a model whose pairs are stored.

use super::{Goal, Model, thinning};
use crate::base::error::Error;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::partial::Limit;
use crate::cover::{Csr, Element, Id, Instance, NONE, Set, flagged};
use crate::geometry::source::Source;
use crate::geometry::{Balls, Estimate, Incidence, MOST_PAIRS, Purpose};

/// What the form has to keep of the model.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    OneOptimum,
    AllOptima,
}

pub(crate) struct Stored {
    /// Set v is vertex v, with its cost. It holds the targets that v dominates, and nothing if v is forbidden. A
    /// required vertex holds just one element of its own, which come last. Each target demands one set fewer for each
    /// required vertex that dominates it.
    pub instance: Instance,
    /// Of the other elements, if the goal is partial. None is zero.
    pub weights: Vec<usize>,
    /// The target of each of the other elements. It is empty if the instance is the graph itself.
    pub targets: Vec<u32>,
    /// `None` if all elements have to be covered.
    pub limit: Option<Limit>,
}

impl Model<'_> {
    /// The model must have a solution. `None` if the run ends first.
    pub fn stored(&self, keep: Keep, meter: &mut Meter) -> Result<Option<Stored>, Error> {
        let pairs = match &self.connection {
            Some(pairs) => Some(pairs.clone()),
            None => self.all_pairs(meter)?,
        };
        let Some(pairs) = pairs else { return Ok(None) };
        let mut incidence = self.incidence.clone();
        if self.graph.has_distances() {
            incidence.source = Source::Listed(pairs.clone());
        }
        let has_own_balls = matches!(incidence.source, Source::Listed(_)) && !incidence.is_total;
        let is_plain = has_own_balls
            && self.goal == Goal::LeastCost
            && !self.is_independent
            && self.graph.unreachable.is_empty()
            && self.roles.iter().all(|&role| role == Role::Free)
            && self.demands.iter().all(|&demand| demand == 1);
        if is_plain {
            return Ok(Some(Stored {
                instance: pairs,
                weights: Vec::new(),
                targets: Vec::new(),
                limit: None,
            }));
        }
        let mut remainder = Remainder::new(self, &incidence, meter);
        if matches!(incidence.source, Source::Network(_)) && incidence.reach > 1.0 {
            remainder.thin(keep, meter);
            if remainder.estimate(Purpose::Refusal, meter).least > MOST_PAIRS {
                return Err(self.too_many_pairs());
            }
        }
        let keeps_all = remainder.is_free.iter().chain(&remainder.is_open).all(|&flag| flag);
        let instance =
            if has_own_balls && keeps_all { Some(pairs) } else { remainder.instance(meter)? };
        let Some(instance) = instance else { return Ok(None) };
        let conflicts = if self.is_independent {
            self.conflicts(&mut remainder.balls, meter)?
        } else {
            Some(Csr::default())
        };
        let stored = remainder.finish(instance);
        Ok(conflicts.map(|conflicts| Stored {
            instance: stored.instance.with_conflicts(conflicts),
            ..stored
        }))
    }
}

/// What is left to decide once the required vertices are chosen.
pub(super) struct Remainder<'a> {
    model: &'a Model<'a>,
    incidence: &'a Incidence,
    balls: Balls<'a>,
    is_free: Vec<bool>,
    /// The targets that are left to cover, and how many more sets each element asks for.
    is_open: Vec<bool>,
    lacks: Vec<u32>,
}

impl<'a> Remainder<'a> {
    pub fn new(model: &'a Model, incidence: &'a Incidence, meter: &mut Meter) -> Self {
        let mut balls = incidence.balls();
        let mut lacks = model.demands.clone();
        for vertex in model.required() {
            for &element in balls.of(vertex, meter) {
                lacks[element as usize] = lacks[element as usize].saturating_sub(1);
            }
            if model.exempts_chosen {
                lacks[vertex as usize] = 0;
            }
        }
        let wanted = model.wanted().into_iter().zip(&lacks);
        let is_open = wanted.map(|(is_wanted, &lack)| is_wanted && lack > 0).collect();
        let is_free = model.roles.iter().map(|&role| role == Role::Free).collect();
        Self { model, incidence, balls, is_free, is_open, lacks }
    }

    /// For a distance in steps. Thinning is sound where each open target can and has to be covered, and just once.
    pub fn thin(&mut self, keep: Keep, meter: &mut Meter) {
        let Self { model, incidence, balls, is_free, is_open, .. } = self;
        let Source::Listed(pairs) = &model.graph.source else { return };
        if incidence.is_total
            || model.largest_demand() > 1
            || model.goal.may_miss()
            || model.is_independent
        {
            return;
        }
        if model.roles.contains(&Role::Forbidden) {
            for (is_open, is_reached) in is_open.iter_mut().zip(balls.reached_by(&model.allowed()))
            {
                *is_open &= is_reached;
            }
        }
        let pairs = &model.graph.priced(pairs.clone());
        thinning::drop_targets(pairs, is_open, meter);
        if keep == Keep::OneOptimum {
            thinning::drop_candidates(pairs, is_free, meter);
            thinning::drop_all_but_a_centre(pairs, is_free, is_open, balls, meter);
        }
    }

    pub fn estimate(&self, purpose: Purpose, meter: &mut Meter) -> Estimate {
        let candidates: Vec<u32> = flagged(&self.is_free).collect();
        self.incidence.estimate(&candidates, |own| self.is_open[own as usize], purpose, meter)
    }

    /// The sets that are free and those that are required, on the elements that are open, in their order.
    fn instance(&mut self, meter: &mut Meter) -> Result<Option<Instance>, Error> {
        let mut number = vec![NONE; self.is_open.len()];
        let mut count = 0;
        for target in flagged::<u32>(&self.is_open) {
            number[target as usize] = count;
            count += 1;
        }
        let mut table = Csr::with_capacity(self.is_free.len(), 0);
        for (vertex, &role) in (0..).zip(&self.model.roles) {
            if role == Role::Required {
                table.push_row([count]);
                count += 1;
            } else {
                let is_free = self.is_free[vertex as usize];
                let ball = if is_free { self.balls.of(vertex, meter) } else { &[] };
                let numbers = ball.iter().map(|&target| number[target as usize]);
                table.push_row(numbers.filter(|&own| own != NONE));
            }
            if table.entries() > MOST_PAIRS && matches!(self.incidence.source, Source::Network(_)) {
                return Err(self.model.too_many_pairs());
            }
            if !meter.spend(10) {
                return Ok(None);
            }
        }
        let instance = Instance::from_sets_in_time(table, count as usize, meter);
        Ok(instance.map(|instance| self.model.graph.priced(instance)))
    }

    /// An element of `instance` asks for no more sets than it has, and one that has none is dropped.
    fn finish(self, mut instance: Instance) -> Stored {
        let Self { model, is_open, lacks, .. } = self;
        let mut open: Vec<u32> = flagged(&is_open).collect();
        if model.largest_demand() > 1 {
            let may_exempt =
                |&own: &u32| model.exempts_chosen && model.roles[own as usize] == Role::Free;
            let exempting =
                open.iter().map(|own| if may_exempt(own) { Set(*own) } else { Set::NONE });
            let count = instance.element_count();
            let exempting: Vec<Set> =
                exempting.chain(std::iter::repeat(Set::NONE)).take(count).collect();
            // A vertex with too few others demands all its sets, and so itself.
            let asked = open.iter().map(|&own| lacks[own as usize]).chain(std::iter::repeat(1));
            let counts = instance.by_element().iter().map(|sets| sets.len() as u32);
            let demands: Vec<u32> = asked.zip(counts).map(|(lack, most)| lack.min(most)).collect();
            instance = instance.with_demands(demands).with_exemptions(&exempting);
        }
        let has_sets = |&element: &Element| !instance.sets_of(element).is_empty();
        let held: Vec<Element> = instance.elements().filter(has_sets).collect();
        if held.len() < instance.element_count() {
            open = held.iter().filter_map(|element| open.get(element.index()).copied()).collect();
            instance = instance.on_elements(&held);
        }
        if !model.goal.is_partial() {
            return Stored { instance, weights: Vec::new(), targets: open, limit: None };
        }
        let weights: Vec<usize> = open.iter().map(|&own| model.graph.weight(own)).collect();
        let wanted = model.wanted();
        let met = flagged::<u32>(&wanted).filter(|&own| lacks[own as usize] == 0);
        let covered = met.map(|own| model.graph.weight(own)).sum();
        Stored { instance, limit: model.limit(&weights, covered), weights, targets: open }
    }
}
