//! Lower bounds from the linear relaxation: least Σ cost · x, with 0 ≤ x ≤ 1 and each row's demand met.
//!
//! For *any* dual values y ≥ 0 on the rows, Σ demand · y + Σ min(0, cost − Σ y of the set's rows) is a lower
//! bound. Floating point only looks for good duals, by primal-dual hybrid gradient with Halpern
//! steps and restarts (Lu and Yang). The bound itself is added up in integers, so rounding can
//! weaken it but never make it wrong.

use super::cliques;
use super::row_sums::{RowSums, long_sum};
use crate::base::meter::{Meter, POLL_INTERVAL};
use crate::cover::{Csr, Element, Id, Instance, Set, retyped};

/// In the integers of a [`Certificate`], the dearest set costs less than 2 to this power.
const COST_BITS: i32 = 29;
/// A restart cycle lasts this many iterations, plus a share of all so far.
const SHORTEST_RESTART: u32 = 16;
const RESTART_DIVISOR: u32 = 4;
/// The factor on the first primal weight where sets are wide and have near twins.
const WIDE_BALANCE: f32 = 0.15;
/// A set counts as taken whole from this value on.
pub(super) const WHOLE: f32 = 0.95;
/// A pass polls after this many rows, which also pays for the cache misses of so large an instance.
const POLL_ROWS: usize = 1 << 16;

/// One side's variables.
struct Iterate {
    /// After the last step, and within its limits.
    feasible: Vec<f32>,
    /// Where the next step starts.
    current: Vec<f32>,
    /// Where this restart cycle started. Each step is pulled back towards it.
    anchor: Vec<f32>,
}

impl Iterate {
    fn new(values: Vec<f32>) -> Self {
        Self { current: values.clone(), anchor: values.clone(), feasible: values }
    }

    fn restart(&mut self) {
        self.current.copy_from_slice(&self.feasible);
        self.anchor.copy_from_slice(&self.feasible);
    }
}

pub(crate) struct Relaxation {
    /// The instance's elements, then its cliques.
    rows: Instance,
    first_clique: usize,
    /// Of each row, where some are not 1.
    demands: Vec<u32>,
    /// By set, and by row.
    sums: [RowSums; 2],
    primal: Iterate,
    duals: Iterate,
    reflected: Vec<f32>,
    iterations: u32,
    since_restart: u32,
    costs: Vec<f32>,
    /// The size of the dual steps against that of the primal ones.
    primal_weight: f32,
}

/// A bound and its proof, in costs times 2^`shift`, each rounded down.
pub(crate) struct Certificate {
    pub value: i64,
    /// Choosing a set with a positive entry, or leaving out one with a negative entry, raises the
    /// bound by its magnitude.
    pub reduced_costs: Vec<i64>,
    shift: i32,
}

fn scaled(cost: usize, shift: i32) -> i64 {
    i64::try_from((cost as u128) << shift.max(0) >> (-shift).max(0)).unwrap_or(i64::MAX)
}

impl Certificate {
    pub fn bound(&self) -> usize {
        ((self.value.max(0) as u64).div_ceil(1 << self.shift.max(0)) << (-self.shift).max(0))
            as usize
    }

    /// What reduced costs may add to the bound in a cover that costs at most `cost`.
    pub fn slack(&self, cost: usize) -> i64 {
        scaled(cost, self.shift).saturating_sub(self.value)
    }
}

impl Relaxation {
    /// With clique rows, and from zero.
    pub fn new(instance: &Instance, meter: &mut Meter) -> Self {
        Self::with_cliques(instance, cliques::find(instance, meter), meter)
    }

    /// Without clique rows, and from these values. The primal weight is that of an earlier one, if it is given.
    pub fn resume(
        instance: &Instance,
        primal: Vec<f32>,
        duals: Vec<f32>,
        primal_weight: Option<f32>,
        meter: &mut Meter,
    ) -> Self {
        let fresh = Self::with_cliques(instance, Csr::default(), meter);
        Self {
            primal: Iterate::new(primal),
            duals: Iterate::new(duals),
            primal_weight: primal_weight.unwrap_or(fresh.primal_weight * WIDE_BALANCE),
            ..fresh
        }
    }

    pub fn primal_weight(&self) -> f32 {
        self.primal_weight
    }

    fn with_cliques(instance: &Instance, cliques: Csr, meter: &mut Meter) -> Self {
        let rows = if cliques.rows() == 0 {
            instance.clone()
        } else {
            let mut table = Csr::with_capacity(0, instance.entries() + cliques.entries());
            let all = instance.by_element().bare.iter().chain(cliques.iter());
            all.for_each(|sets| table.push_row(sets.iter().copied()));
            Instance::from_elements(table, instance.set_count()).with_costs_of(instance)
        };
        meter.spend(10 * rows.entries() as u64);
        let (primal, duals) = (vec![0.0; rows.set_count()], vec![0.0; rows.element_count()]);
        let cheapest =
            |sets: &[Set]| sets.iter().map(|&set| rows.cost(set)).min().unwrap_or(1) as f32;
        let sample = rows.by_element().iter().step_by(1 + rows.element_count() / 16).map(cheapest);
        let (sum, count) = sample.fold((0.0, 0.0), |(sum, count), cost| (sum + cost, count + 1.0));
        Self {
            primal_weight: f32::max(sum / count, 1.0),
            sums: [
                RowSums::new(rows.by_set().bare, rows.element_count(), meter),
                RowSums::new(rows.by_element().bare, rows.set_count(), meter),
            ],
            demands: match cliques.rows() {
                0 => instance.demands().unwrap_or_default().to_vec(),
                _ => instance
                    .elements()
                    .map(|element| instance.demand(element))
                    .chain(cliques.iter().map(|sets| sets.len() as u32 - 1))
                    .collect(),
            },
            costs: rows.sets().map(|set| rows.cost(set) as f32).collect(),
            rows,
            first_clique: instance.element_count(),
            reflected: primal.clone(),
            primal: Iterate::new(primal),
            duals: Iterate::new(duals),
            iterations: 0,
            since_restart: 0,
        }
    }

    /// Near twins share their part of a cover, so their steps can be longer.
    pub fn balance_for_wide_sets(&mut self) {
        self.primal_weight *= WIDE_BALANCE;
    }

    /// Gives each element the least cost per element among its sets. No set is then overpaid.
    pub fn start_from_cheapest_shares(&mut self) {
        let share = |&set: &Set| self.costs[set] / self.rows.elements_of(set).len() as f32;
        for (dual, sets) in
            self.duals.feasible[..self.first_clique].iter_mut().zip(self.rows.by_element().iter())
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

    pub fn duals(&self) -> &[f32] {
        &self.duals.feasible[..self.first_clique]
    }

    /// Costs have no natural scale, so the steps follow how far each side has moved, as in PDLP
    /// (Applegate and others).
    fn update_primal_weight(&mut self) {
        let moved = |side: &Iterate, table: &Csr| {
            let steps = side.feasible.iter().zip(&side.anchor).zip(table.iter());
            steps
                .map(|((new, old), row)| f64::from(new - old).powi(2) * row.len() as f64)
                .sum::<f64>()
        };
        let ratio = (moved(&self.duals, self.rows.by_element().bare)
            / moved(&self.primal, self.rows.by_set().bare))
        .sqrt();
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

    fn demand(&self, row: usize) -> u32 {
        self.demands.get(row).copied().unwrap_or(1)
    }

    /// One iteration; false if the run ended in it. The duals give a bound even then.
    pub fn iterate(&mut self, meter: &mut Meter) -> bool {
        if self.since_restart >= SHORTEST_RESTART + self.iterations / RESTART_DIVISOR {
            if !self.rows.is_unit() {
                self.update_primal_weight();
            }
            self.primal.restart();
            self.duals.restart();
            self.since_restart = 0;
        }
        self.iterations += 1;
        self.since_restart += 1;
        let pull = 1.0 / (self.since_restart + 1) as f32;

        for (set, rows) in self.rows.by_set().iter().enumerate() {
            let old = self.primal.current[set];
            let step = (self.sums[0].of(set, retyped(rows), &self.duals.current) - self.costs[set])
                / (self.primal_weight * rows.len().max(1) as f32);
            let new = (old + step).clamp(0.0, 1.0);
            let reflected = 2.0 * new - old;
            self.primal.feasible[set] = new;
            self.reflected[set] = reflected;
            self.primal.current[set] = reflected + pull * (self.primal.anchor[set] - reflected);
            if set % POLL_ROWS == POLL_ROWS - 1 && !meter.spend(POLL_INTERVAL) {
                return false;
            }
        }
        for (row, sets) in self.rows.by_element().iter().enumerate() {
            let old = self.duals.current[row];
            let lack =
                self.demand(row) as f32 - self.sums[1].of(row, retyped(sets), &self.reflected);
            let new = (old + self.primal_weight * lack / sets.len() as f32).max(0.0);
            let reflected = 2.0 * new - old;
            self.duals.feasible[row] = new;
            self.duals.current[row] = reflected + pull * (self.duals.anchor[row] - reflected);
            if row % POLL_ROWS == POLL_ROWS - 1 && !meter.spend(POLL_INTERVAL) {
                return false;
            }
        }
        let entries = self.sums[0].entries(self.rows.by_set().bare)
            + self.sums[1].entries(self.rows.by_element().bare);
        meter.spend((entries + 6 * (self.rows.set_count() + self.rows.element_count())) as u64)
    }

    fn pass_work(&self) -> u64 {
        (self.rows.entries() + 3 * (self.rows.set_count() + self.rows.element_count())) as u64
    }

    /// The bound counts the excess of every overpaid set, so among near twins it counts one excess many
    /// times. This is the bound after lowering the duals until no set is overpaid, and then raising each
    /// as far as it can go.
    pub fn repaired_bound(&self, meter: &mut Meter) -> usize {
        let mut duals = self.duals.feasible.clone();
        let by_set = self.rows.by_set();
        for ((rows, &cost), &taken) in by_set.iter().zip(&self.costs).zip(self.primal()) {
            let paid = long_sum(retyped(rows), &duals);
            // Under demands, a set that is taken whole is overpaid at the optimum too.
            if paid > cost && (self.demands.is_empty() || taken < WHOLE) {
                rows.iter().for_each(|&row| duals[row] *= cost / paid);
            }
        }
        // The margin is for the rounding of the sums.
        let mut slacks: Vec<f32> = by_set
            .iter()
            .zip(&self.costs)
            .map(|(rows, cost)| 0.99999 * cost - long_sum(retyped(rows), &duals))
            .collect();
        for (sets, dual) in self.rows.by_element().iter().zip(&mut duals) {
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
        meter.spend(self.pass_work());
        let shift = COST_BITS - 1 - self.rows.largest_cost().max(1).ilog2() as i32;
        let mut reduced_costs: Vec<_> =
            Set::below(self.costs.len()).map(|set| scaled(self.rows.cost(set), shift)).collect();
        let factor = 2f32.powi(shift);
        let cap = scaled(self.rows.largest_cost(), shift);
        let mut value = 0;
        for (row, sets) in self.rows.by_element().iter().enumerate() {
            // No dual above the dearest set helps, and the cap keeps every sum within 64 bits.
            let dual = ((duals[row] * factor) as i64).clamp(0, cap);
            value += dual * i64::from(self.demand(row));
            if dual > 0 {
                sets.iter().for_each(|&set| reduced_costs[set] -= dual);
            }
        }
        value += reduced_costs.iter().map(|&cost| cost.min(0)).sum::<i64>();
        Certificate { value, reduced_costs, shift }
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
