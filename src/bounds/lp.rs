//! The linear relaxation of a 0/1 program, by primal-dual hybrid gradient with Halpern steps and restarts (Lu and Yang). Each
//! step is scaled by the sum of its row or column (Pock and Chambolle). The duals of any iteration give a [`Certificate`].

use super::certificate::Certificate;
use super::cliques;
use super::iterate::{Iterate, Stride};
use super::row_sums::{RowSums, long_sum};
use crate::base::meter::Meter;
use crate::cover::program::{BinaryProgram, SideRow, Subprogram};
use crate::cover::{Csr, Element, Id, Instance, Set, retyped};

/// A restart cycle lasts this many iterations, plus a share of all so far.
const SHORTEST_RESTART: u32 = 16;
const RESTART_DIVISOR: u32 = 4;
/// The factor on the first primal weight where sets are wide and have near twins.
const WIDE_BALANCE: f32 = 0.15;
/// A set counts as taken whole from this value on.
pub(super) const WHOLE: f32 = 0.95;
/// A set counts as left out up to this value, and as taken from 1 less this.
const FRACTION: f32 = 0.01;
/// The scale of a side row, against that at which it would weigh as much on its sets as their elements do.
const SIDE_BALANCE: f32 = 0.5;

pub(crate) struct Relaxation {
    /// Where it has cliques, they follow the elements.
    program: BinaryProgram,
    first_clique: usize,
    primal: Iterate,
    duals: Iterate,
    reflected: Vec<f32>,
    iterations: u32,
    since_restart: u32,
    /// The size of the dual steps against that of the primal ones.
    primal_weight: f32,
}

/// Whether the relaxation takes only a part of a set with this value.
pub(crate) fn has_fraction(value: f32) -> bool {
    (FRACTION..1.0 - FRACTION).contains(&value)
}

/// The steps of the sets and of the rows. An element that may be missed is scaled by its penalty, which is the range of its dual.
fn step_lengths(program: &BinaryProgram) -> [Vec<f32>; 2] {
    let cover = &program.cover;
    let scale = |element: &Element| program.penalty(element.index()).unwrap_or(1) as f32;
    let mut loads: Vec<f32> = match program.penalties.is_empty() {
        true => cover.by_set().iter().map(|elements| elements.len() as f32).collect(),
        false => cover.by_set().iter().map(|elements| elements.iter().map(scale).sum()).collect(),
    };
    let of_element = |element| scale(&element) / cover.sets_of(element).len() as f32;
    let mut row_steps: Vec<f32> = cover.elements().map(of_element).collect();
    let of_elements = if program.side_rows.is_empty() { Vec::new() } else { loads.clone() };
    for row in &program.side_rows {
        let size = row.terms.iter().map(|&(_, factor)| factor.abs() as f32).sum::<f32>().max(1.0);
        let load = row.terms.iter().map(|&(set, _)| of_elements[set]).sum::<f32>().max(1.0);
        let scale = SIDE_BALANCE * load / size;
        for &(set, factor) in &row.terms {
            loads[set] += scale * factor.abs() as f32;
        }
        row_steps.push(scale / size);
    }
    [loads.into_iter().map(|load| 1.0 / load.max(1.0)).collect(), row_steps]
}

impl Relaxation {
    /// With the cliques of its pairs as rows, and from zero.
    pub fn new(instance: &Instance, meter: &mut Meter) -> Self {
        if instance.has_conflicts() || instance.has_exemptions() {
            return Self::of_program(BinaryProgram::of_cover(instance), meter);
        }
        let cliques = cliques::find(instance, meter);
        let mut rows = instance.clone();
        if cliques.rows() > 0 {
            let mut table = Csr::with_capacity(0, instance.entries() + cliques.entries());
            for sets in instance.by_element().bare.iter().chain(cliques.iter()) {
                table.push_row(sets.iter().copied());
            }
            let demands = instance.elements().map(|element| instance.demand(element));
            rows = Instance::from_elements(table, instance.set_count())
                .with_costs_of(instance)
                .with_demands(demands.chain(cliques.iter().map(|sets| sets.len() as u32 - 1)));
        }
        let relaxation = Self::of_program(BinaryProgram::of_cover(&rows), meter);
        Self { first_clique: instance.element_count(), ..relaxation }
    }

    /// Without clique rows, and from these values. The primal weight is that of an earlier one, if it is given.
    pub fn resume(
        instance: &Instance,
        primal: Vec<f32>,
        duals: Vec<f32>,
        primal_weight: Option<f32>,
        meter: &mut Meter,
    ) -> Self {
        let mut own = Self::of_program(BinaryProgram::of_cover(instance), meter);
        own.primal.feasible = primal;
        own.duals.feasible = duals;
        own.primal_weight = primal_weight.unwrap_or(own.primal_weight * WIDE_BALANCE);
        own.restart();
        own
    }

    pub fn primal_weight(&self) -> f32 {
        self.primal_weight
    }

    /// From zero.
    pub fn of_program(program: BinaryProgram, meter: &mut Meter) -> Self {
        let cover = &program.cover;
        meter.spend(10 * program.entries() as u64);
        let cheapest =
            |sets: &[Set]| sets.iter().map(|&set| cover.cost(set)).min().unwrap_or(1) as f32;
        let sample =
            cover.by_element().iter().step_by(1 + cover.element_count() / 16).map(cheapest);
        let (sum, count) = sample.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        let [set_steps, row_steps] = step_lengths(&program);
        let costs = cover.sets().map(|set| cover.cost(set) as f32).collect();
        let mut sums = |table, columns| match cover.has_exemptions() {
            true => RowSums::default(),
            false => RowSums::new(table, columns, meter),
        };
        let by_set = sums(cover.by_set().bare, cover.element_count());
        // The sum of a side row is taken less what it asks for, in more digits.
        let demands = cover.elements().map(|element| cover.demand(element) as f32);
        let demands = demands.chain(program.side_rows.iter().map(|_| 0.0)).collect();
        let by_element = sums(cover.by_element().bare, cover.set_count());
        let mut duals = Iterate::new(row_steps, demands, f32::MAX, by_element);
        duals.limits = program.penalties.iter().map(|&penalty| penalty as f32).collect();
        Self {
            primal_weight: f32::max(sum / count, 1.0),
            first_clique: cover.element_count(),
            reflected: vec![0.0; cover.set_count()],
            primal: Iterate::new(set_steps, costs, 1.0, by_set),
            duals,
            iterations: 0,
            since_restart: 0,
            program,
        }
    }

    pub fn program(&self) -> &BinaryProgram {
        &self.program
    }

    /// What is left of its program under these fixings, and the relaxation of that, which goes on from this one's values. `None`
    /// if no selection is valid.
    pub fn restricted(
        &self,
        fixed: &[Option<bool>],
        meter: &mut Meter,
    ) -> Option<(Subprogram, Self)> {
        let (left, rows) = self.program.restricted(fixed, meter)?;
        let mut own = Self::of_program(left.program.clone(), meter);
        own.primal.feasible = left.sets.iter().map(|&set| self.primal.feasible[set]).collect();
        for (&row, dual) in rows.iter().zip(&self.duals.feasible) {
            if let Some(sum) = own.duals.feasible.get_mut(row as usize) {
                *sum += dual;
            }
        }
        own.primal_weight = self.primal_weight;
        own.restart();
        Some((left, own))
    }

    /// Goes on under another budget, if its program is that of one.
    pub fn set_budget(&mut self, budget: usize) {
        self.program.side_rows[0].least = -(budget as i64);
    }

    fn restart(&mut self) {
        self.primal.restart();
        self.duals.restart();
        self.since_restart = 0;
    }

    /// Near twins share their part of a cover, so their steps can be longer.
    pub fn balance_for_wide_sets(&mut self) {
        self.primal_weight *= WIDE_BALANCE;
    }

    /// Gives each element the least cost per element among its sets. No set is then overpaid.
    pub fn start_from_cheapest_shares(&mut self) {
        let rows = &self.program.cover;
        let share = |&set: &Set| rows.cost(set) as f32 / rows.elements_of(set).len() as f32;
        for (dual, sets) in
            self.duals.feasible[..self.first_clique].iter_mut().zip(rows.by_element().iter())
        {
            *dual = sets.iter().map(share).fold(f32::MAX, f32::min);
        }
        self.duals.restart();
    }

    /// Marks so many sets for each that an element demands, those of the lowest reduced cost.
    pub fn favour(
        &self,
        instance: &Instance,
        count: usize,
        is_kept: &mut [bool],
        meter: &mut Meter,
    ) {
        let costs = self.certificate(meter).reduced_costs;
        let mut row = Vec::new();
        for (element, sets) in Element::number(instance.by_element().iter()) {
            let count = count * instance.demand(element) as usize;
            sets.clone_into(&mut row);
            if row.len() > count {
                row.select_nth_unstable_by_key(count, |&set| (costs[set], set));
            }
            row.iter().take(count).for_each(|&set| is_kept[set] = true);
        }
    }

    /// Takes over from the relaxation of just these sets, on all elements.
    pub fn adopt(&mut self, core: &Self, sets: &[Set]) {
        self.primal.feasible.fill(0.0);
        sets.iter().zip(core.primal()).for_each(|(&set, &value)| self.primal.feasible[set] = value);
        self.duals.feasible[..self.first_clique].copy_from_slice(core.duals());
        self.primal.restart();
        self.duals.restart();
        self.primal_weight = core.primal_weight;
        self.iterations += core.iterations;
    }

    /// Starts from the values of a larger instance, given each set's and element's number there.
    pub fn inherit(&mut self, parent: &Self, sets: &[Set], elements: &[Element]) {
        let duals = &parent.duals.feasible[..parent.first_clique];
        for (value, &set) in self.primal.feasible.iter_mut().zip(sets) {
            *value = parent.primal.feasible[set];
        }
        for (dual, &element) in self.duals.feasible.iter_mut().zip(elements) {
            *dual = duals.get(element.index()).copied().unwrap_or(0.0);
        }
        self.primal.restart();
        self.duals.restart();
        self.primal_weight = parent.primal_weight;
    }

    /// Those of all rows of its program.
    pub fn row_duals(&self) -> &[f32] {
        &self.duals.feasible
    }

    /// Those of the elements.
    pub fn duals(&self) -> &[f32] {
        &self.duals.feasible[..self.first_clique]
    }

    /// Costs have no natural scale, so the steps follow how far each side has moved, as in PDLP
    /// (Applegate and others).
    fn update_primal_weight(&mut self) {
        let ratio = (self.duals.moved() / self.primal.moved()).sqrt();
        if ratio.is_normal() {
            self.primal_weight *= (ratio as f32 / self.primal_weight).sqrt().clamp(0.5, 2.0);
        }
    }

    /// How much of each set the relaxation takes.
    pub fn primal(&self) -> &[f32] {
        &self.primal.feasible
    }

    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    /// How many sets it takes only a part of.
    pub fn fractions(&self) -> usize {
        self.primal().iter().filter(|&&value| has_fraction(value)).count()
    }

    /// One iteration; false if the run ended in it. The duals give a bound even then.
    pub fn iterate(&mut self, meter: &mut Meter) -> bool {
        if self.since_restart >= SHORTEST_RESTART + self.iterations / RESTART_DIVISOR {
            if !self.program.cover.is_unit() {
                self.update_primal_weight();
            }
            self.restart();
        }
        self.iterations += 1;
        self.since_restart += 1;
        let pull = 1.0 / (self.since_restart + 1) as f32;
        if !(self.step_sets(pull, meter) && self.step_rows(pull, meter)) {
            return false;
        }
        let cover = &self.program.cover;
        let entries = self.primal.sums.entries(cover.by_set().bare)
            + self.duals.sums.entries(cover.by_element().bare)
            + 2 * (self.program.entries() - cover.entries());
        meter.spend((entries + 6 * (cover.set_count() + cover.element_count())) as u64)
    }

    fn step_sets(&mut self, pull: f32, meter: &mut Meter) -> bool {
        let Self { program, primal, duals, reflected, .. } = self;
        let cover = &program.cover;
        if !program.side_rows.is_empty() {
            match cover.costs() {
                Some(costs) => primal
                    .targets
                    .iter_mut()
                    .zip(costs)
                    .for_each(|(own, &cost)| *own = cost as i64 as f32),
                None => primal.targets.fill(1.0),
            }
            for (row, dual) in program.side_rows.iter().zip(&duals.current[cover.element_count()..])
            {
                for &(set, factor) in &row.terms {
                    primal.targets[set] -= dual * factor as f32;
                }
            }
        }
        let keep =
            |start: usize, block: &[f32]| reflected[start..][..block.len()].copy_from_slice(block);
        let stride = Stride { scale: 1.0 / self.primal_weight, pull };
        primal.step(cover.by_set().bare, &duals.current, stride, keep, meter)
    }

    fn step_rows(&mut self, pull: f32, meter: &mut Meter) -> bool {
        let Self { program, duals, reflected, .. } = self;
        let stride = Stride { scale: -self.primal_weight, pull };
        let surplus = |row: &SideRow| {
            let term = |&(set, factor): &(Set, i64)| f64::from(reflected[set]) * factor as f64;
            (row.terms.iter().map(term).sum::<f64>() - row.least as f64) as f32
        };
        let mut surpluses: Vec<f32> = program.side_rows.iter().map(surplus).collect();
        duals.step_block(
            program.cover.element_count()..program.row_count(),
            &mut surpluses,
            stride,
        );
        duals.step(program.cover.by_element().bare, reflected, stride, |_, _| {}, meter)
    }

    fn pass_work(&self) -> u64 {
        (self.program.entries() + 3 * (self.program.set_count() + self.program.row_count())) as u64
    }

    /// The bound counts the excess of every overpaid set, so among near twins it counts one excess many
    /// times. This is the bound after lowering the duals until no set is overpaid, and then raising each
    /// as far as it can go. It is for a cover without conflicts.
    pub fn repaired_bound(&self, meter: &mut Meter) -> usize {
        let mut duals = self.duals.feasible.clone();
        let cover = &self.program.cover;
        let by_set = cover.by_set();
        let costs = &self.primal.targets;
        for ((rows, &cost), &taken) in by_set.iter().zip(costs).zip(self.primal()) {
            let paid = long_sum(retyped(rows), &duals);
            // Under demands, a set that is taken whole is overpaid at the optimum too.
            if paid > cost && (!cover.has_demands() || taken < WHOLE) {
                rows.iter().for_each(|&row| duals[row] *= cost / paid);
            }
        }
        // The margin is for the rounding of the sums.
        let mut slacks: Vec<f32> = by_set
            .iter()
            .zip(costs)
            .map(|(rows, cost)| 0.99999 * cost - long_sum(retyped(rows), &duals))
            .collect();
        for (sets, dual) in cover.by_element().iter().zip(&mut duals) {
            if sets.iter().all(|&set| slacks[set] > 0.0) {
                let rise = sets.iter().map(|&set| slacks[set]).fold(f32::MAX, f32::min);
                sets.iter().for_each(|&set| slacks[set] -= rise);
                *dual += rise;
            }
        }
        meter.spend(2 * self.pass_work());
        self.certificate_of(&duals, meter).bound()
    }

    pub fn certificate(&self, meter: &mut Meter) -> Certificate {
        self.certificate_of(&self.duals.feasible, meter)
    }

    fn certificate_of(&self, duals: &[f32], meter: &mut Meter) -> Certificate {
        Certificate::new(&self.program, duals.iter().map(|&dual| dual.into()), &[], meter)
    }

    /// No cover is cheaper than this.
    pub fn bound(&self, meter: &mut Meter) -> usize {
        self.certificate(meter).bound()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{
        for_priced_instances, graph, hypergraph, optimum, unlimited, with_random_demands,
    };

    fn converged(instance: &Instance) -> usize {
        let mut relaxation = Relaxation::new(instance, &mut unlimited());
        (0..500).for_each(|_| _ = relaxation.iterate(&mut unlimited()));
        relaxation.bound(&mut unlimited())
    }

    #[test]
    fn no_iterate_gives_a_bound_above_the_optimum_and_most_reach_it() {
        let mut tight = 0;
        for_priced_instances(1500, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let optimum = optimum(instance);
            let mut relaxation = Relaxation::new(instance, &mut unlimited());
            for _ in 0..100 {
                relaxation.iterate(&mut unlimited());
                assert!(relaxation.bound(&mut unlimited()) <= optimum);
                assert!(relaxation.repaired_bound(&mut unlimited()) <= optimum);
            }
            tight += usize::from(relaxation.bound(&mut unlimited()) == optimum);
        });
        assert!(tight > 900, "{tight}");
    }

    #[test]
    fn a_cycle_gets_a_third_of_its_length_rounded_up() {
        let edges: Vec<_> = (0..100).map(|v| [v, (v + 1) % 100]).collect();
        assert_eq!(converged(&graph(100, &edges)), 34);
    }

    #[test]
    fn a_clique_of_pairs_needs_all_sets_but_one() {
        let pairs: Vec<_> = (0..9).flat_map(|a| (0..a).map(move |b| vec![a, b])).collect();
        assert_eq!(converged(&hypergraph(9, &pairs)), 8);
    }

    #[test]
    fn a_clique_too_large_to_rank_is_found_whole() {
        let pairs: Vec<_> = (0..600).flat_map(|a| (0..a).map(move |b| vec![a, b])).collect();
        let cliques = cliques::find(&hypergraph(600, &pairs), &mut unlimited());
        assert_eq!((cliques.rows(), cliques.entries()), (1, 600));
    }
}
