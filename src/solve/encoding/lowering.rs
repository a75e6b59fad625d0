//! Builds the model of a question.

use super::reach::Reach;
use super::{Goal, Model, connection, thinning};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::message;
use crate::base::meter::{Meter, Stop};
use crate::base::setting::{Argument, Setting};
use crate::cover::{Element, Id, Instance, NONE, Table, flagged, selection_of};
use crate::model::cost::Cost;
use crate::model::graph::Graph;
use crate::model::pairs::{Ball, Estimate, MOST_PAIRS, Purpose};
use crate::model::question::Question;

/// What the model has to keep of the question.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    OneOptimum,
    AllOptima,
}

/// The model of a question that has a solution. `None` if the run ends first.
pub(crate) fn lower(
    graph: &Graph,
    question: &Question,
    keep: Keep,
    meter: &mut Meter,
) -> Result<Option<Model>, Error> {
    let Some(graph) = &graph.with_pairs(meter)? else { return Ok(None) };
    let required = sorted_required(graph, question);
    let connection = question.connected.then(|| connection::constrained(graph, question));
    let Question { connected, skip_unreachable, .. } = *question;
    if *question == (Question { connected, skip_unreachable, ..Question::default() })
        && graph.unreachable().is_empty()
    {
        let instance = graph.instance.clone();
        return Ok(Some(Model {
            instance,
            required,
            goal: Goal::LeastCost,
            weights: Vec::new(),
            connection,
        }));
    }
    let mut lowering = Lowering::new(graph, question, &required, meter);
    if question.distance > 1 {
        lowering.thin(keep, meter);
        check_entries(lowering.estimate(Purpose::Refusal, meter).least, question)?;
    }
    let Some(instance) = lowering.instance(meter)? else { return Ok(None) };
    let weighted = flagged::<u32>(&lowering.is_open).filter(|_| question.is_partial());
    let weights: Vec<usize> = weighted.map(|element| graph.weight(element)).collect();
    let goal = lowering.goal(&weights);
    Ok(Some(Model { instance, required, goal, weights, connection }))
}

fn sorted_required(graph: &Graph, question: &Question) -> Vec<u32> {
    flagged(&selection_of(&question.required, graph.vertex_count())).collect()
}

/// Of the pairs that the model of a question would have, beyond those of its graph. With `keep` it is after thinning.
pub(crate) fn estimate_pairs(
    graph: &Graph,
    question: &Question,
    keep: Option<Keep>,
    meter: &mut Meter,
) -> Estimate {
    if question.distance <= 1 {
        return graph.unstored.unwrap_or_default();
    }
    let required = sorted_required(graph, question);
    let mut lowering = Lowering::new(graph, question, &required, meter);
    keep.into_iter().for_each(|keep| lowering.thin(keep, meter));
    lowering.estimate(Purpose::Method, meter)
}

struct Lowering<'a> {
    graph: &'a Graph,
    question: &'a Question,
    required: &'a [u32],
    reach: Reach<'a>,
    /// The vertices that may be chosen or not.
    is_free: Vec<bool>,
    /// The targets that are left to cover, and how many more sets each element asks for.
    is_open: Vec<bool>,
    lacks: Vec<u32>,
}

impl<'a> Lowering<'a> {
    fn new(
        graph: &'a Graph,
        question: &'a Question,
        required: &'a [u32],
        meter: &mut Meter,
    ) -> Self {
        let allowed = question.allowed(graph);
        let mut reach = Reach::new(&graph.instance, question);
        let mut is_free = selection_of(&allowed, graph.vertex_count());
        let mut lacks = vec![question.times; graph.element_count()];
        for &vertex in required {
            is_free[vertex as usize] = false;
            for &target in reach.of(vertex, meter) {
                lacks[target as usize] = lacks[target as usize].saturating_sub(1);
            }
        }
        let mut is_open = question.target_flags(graph);
        let is_reached = reach.flags_of_all(&allowed);
        for (element, is_open) in is_open.iter_mut().enumerate() {
            let is_worthless = question.is_partial() && graph.weight(element as u32) == 0;
            *is_open &= is_reached[element] && lacks[element] > 0 && !is_worthless;
        }
        Self { graph, question, required, reach, is_free, is_open, lacks }
    }

    /// Thinning is sound where each open target has to be covered just once.
    fn thin(&mut self, keep: Keep, meter: &mut Meter) {
        let Self { graph, question, is_free, is_open, reach, .. } = self;
        if question.total || question.times > 1 || may_miss(question) {
            return;
        }
        thinning::drop_targets(&graph.instance, is_open, meter);
        if keep == Keep::OneOptimum {
            thinning::drop_candidates(&graph.instance, is_free, meter);
            thinning::drop_all_but_a_centre(&graph.instance, is_free, is_open, reach, meter);
        }
    }

    fn estimate(&mut self, purpose: Purpose, meter: &mut Meter) -> Estimate {
        let candidates: Vec<u32> = flagged(&self.is_free).collect();
        Estimate::of(candidates.len(), purpose, |index| {
            let reached = self.reach.of(candidates[index], meter);
            let size = reached.iter().filter(|&&target| self.is_open[target as usize]).count();
            Ball { size, visits: reached.len() }
        })
    }

    /// An element asks for no more sets than it has. One that has none is no longer open afterwards.
    fn instance(&mut self, meter: &mut Meter) -> Result<Option<Instance>, Error> {
        let input = &self.graph.instance;
        let keeps_all = self.is_free.iter().chain(&self.is_open).all(|&flag| flag);
        let instance = match keeps_all && self.question.distance == 1 && !self.question.total {
            true => Some(input.clone()),
            false => self.restricted(meter)?,
        };
        let Some(mut instance) = instance else { return Ok(None) };
        let open: Vec<u32> = flagged(&self.is_open).collect();
        if self.question.times > 1 {
            let lacks = open
                .iter()
                .map(|&element| self.lacks[element as usize])
                .chain(self.required.iter().map(|_| 1));
            let demands: Vec<u32> = lacks
                .zip(instance.by_element().bare.iter())
                .map(|(lack, sets)| lack.min(sets.len() as u32))
                .collect();
            instance = instance.with_demands(demands);
        }
        let has_sets = |&element: &Element| !instance.sets_of(element).is_empty();
        let held: Vec<Element> = instance.elements().filter(has_sets).collect();
        if held.len() < instance.element_count() {
            Element::number(&open)
                .for_each(|(own, &element)| self.is_open[element as usize] = has_sets(&own));
            instance = instance.on_elements(&held);
        }
        Ok(Some(instance))
    }

    /// The sets that are free and those that are required, on the elements that are open, in their order.
    fn restricted(&mut self, meter: &mut Meter) -> Result<Option<Instance>, Error> {
        let input = &self.graph.instance;
        let mut number = vec![NONE; self.is_open.len()];
        let mut count = 0;
        for target in flagged::<u32>(&self.is_open) {
            number[target as usize] = count;
            count += 1;
        }
        let mut table = Table::with_capacity(input.set_count(), 0);
        for (vertex, &is_free) in (0..).zip(&self.is_free) {
            if self.required.binary_search(&vertex).is_ok() {
                table.push_row([count]);
                count += 1;
            } else {
                let reached = if is_free { self.reach.of(vertex, meter) } else { &[] };
                table.push_row(
                    reached
                        .iter()
                        .map(|&target| number[target as usize])
                        .filter(|&own| own != NONE),
                );
            }
            check_entries(table.entries(), self.question)?;
            if !meter.spend(10) {
                return Ok(None);
            }
        }
        let instance = Instance::from_sets_in_time(table, count as usize, meter);
        Ok(instance.map(|instance| instance.with_costs_of(input)))
    }

    /// A share that can spare no element is a plain cover.
    fn goal(&self, weights: &[usize]) -> Goal {
        let Self { graph, question, .. } = self;
        if let Some(budget) = question.budget {
            return Goal::MostWeight {
                budget: graph.affordable(budget).min(1 << 60) - graph.units(self.required),
            };
        }
        let Some(percent) = question.cover.filter(|_| may_miss(question)) else {
            return Goal::LeastCost;
        };
        let is_target = question.target_flags(graph);
        let weight_of = |element| graph.weight(element);
        let open: usize = weights.iter().sum();
        let covered: usize = flagged::<u32>(&is_target)
            .filter(|&element| self.lacks[element as usize] == 0)
            .map(weight_of)
            .sum();
        let total = if question.skip_unreachable {
            covered + open
        } else {
            flagged::<u32>(&is_target).map(weight_of).sum()
        };
        let weight = percent.percent_of(total).saturating_sub(covered);
        if weights.iter().all(|own| open - own < weight) {
            Goal::LeastCost
        } else {
            Goal::LeastCostFor { weight }
        }
    }
}

/// Whether an answer may leave out some weight that could be covered.
fn may_miss(question: &Question) -> bool {
    question.budget.is_some() || question.cover.is_some_and(|percent| percent < Cost::from(100))
}

pub(crate) fn covered_by(graph: &Graph, question: &Question, vertex: u32) -> Vec<u32> {
    let meter = &mut Meter::new(None, None, Stop::new());
    let at_any_distance = &question.clone().with_distance(u32::MAX);
    let mut reached = match &graph.distances {
        Some(distances) if !graph.has_pairs() => distances.balls(graph).elements_of(vertex),
        _ if question.least_radius => {
            Reach::new(&graph.instance, at_any_distance).of(vertex, meter).to_vec()
        }
        _ => Reach::new(&graph.instance, question).of(vertex, meter).to_vec(),
    };
    reached.retain(|&element| !(question.total && element == vertex));
    if let Some(targets) = &question.targets {
        let is_target = selection_of(targets, graph.element_count());
        reached.retain(|&element| is_target[element as usize]);
    }
    reached.sort_unstable();
    reached
}

fn check_entries(entries: usize, Question { distance, .. }: &Question) -> Result<(), Error> {
    if entries > MOST_PAIRS && *distance > 1 {
        let cause = message!(
            "{} is too large for this graph: what is asked needs all pairs of vertices \
             within that distance, and the limit is {}; lower it, or narrow the problem with {} or {}",
            Setting::Distance.to(Argument::number(distance)),
            MOST_PAIRS,
            Setting::Targets,
            Setting::Forbidden
        );
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Ok(())
}
