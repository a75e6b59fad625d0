//! Branch and bound on the exact relaxation of a small instance. It branches by *pseudocosts* (Bénichou and others): what
//! taking or banning each set has added to the bound so far. It goes depth first, and on where its last call ended.

use crate::base::meter::Meter;
use crate::bounds::simplex::Simplex;
use crate::cover::{Instance, Set};

/// The cells of the largest tableau.
const MOST_CELLS: usize = 1 << 20;

pub(crate) fn suits(instance: &Instance) -> bool {
    instance.set_count() * instance.element_count() <= MOST_CELLS
}

/// One decision on the path from the root.
struct Branch {
    set: Set,
    /// The set is taken first, and then banned.
    is_taken: bool,
    /// How many sets were fixed above it, and the bound and the set's value there.
    fixed: usize,
    bound: f64,
    value: f64,
}

/// The mean rise of the bound for a whole change of a value.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sum: f64,
    count: f64,
}

impl Pseudocost {
    fn add(&mut self, rise: f64) {
        self.sum += rise;
        self.count += 1.0;
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

pub(crate) struct PseudocostSearch {
    simplex: Simplex,
    path: Vec<Branch>,
    /// The fixed sets, in order.
    trail: Vec<Set>,
    /// Of each set when it is taken, and when it is banned. Those of all branches stand in for unknown ones.
    taking: Vec<Pseudocost>,
    banning: Vec<Pseudocost>,
    overall: Pseudocost,
    is_done: bool,
}

impl PseudocostSearch {
    pub fn new(instance: &Instance) -> Self {
        let unknown = vec![Pseudocost::default(); instance.set_count()];
        Self {
            simplex: Simplex::new(instance),
            path: Vec::new(),
            trail: Vec::new(),
            taking: unknown.clone(),
            banning: unknown,
            overall: Pseudocost::default(),
            is_done: false,
        }
    }

    /// Whether no cover is cheaper than all that it was told of, or has found.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// Searches for about `work`, or until it finds a cover that is cheaper than `cost`.
    pub fn advance(
        &mut self,
        instance: &Instance,
        cost: usize,
        work: u64,
        meter: &mut Meter,
    ) -> Option<Vec<bool>> {
        let end = meter.work().saturating_add(work);
        while !self.is_done && meter.spend(200) && meter.work() < end {
            let allowed: Vec<bool> =
                self.simplex.fixed.iter().map(|&fixed| fixed != Some(false)).collect();
            if !instance.is_covered_by(&allowed) {
                self.backtrack();
            } else if let Some(cover) = self.visit(instance, cost, meter) {
                return Some(cover);
            }
        }
        None
    }

    /// Goes on to the next node, unless it finds a cheaper cover at this one.
    fn visit(&mut self, instance: &Instance, cost: usize, meter: &mut Meter) -> Option<Vec<bool>> {
        let sets = instance.sets();
        self.simplex.solve(instance, meter);
        let is_taken = |set: Set| self.simplex.fixed[set].unwrap_or(self.simplex.value(set) > 0.5);
        let rounded: Vec<bool> = sets.clone().map(is_taken).collect();
        if instance.cost_of(&rounded) < cost && instance.is_covered_by(&rounded) {
            return Some(rounded);
        }
        let proof = self.simplex.proof(instance, meter);
        self.learn(proof.value());
        let free: Vec<Set> = sets.filter(|&set| self.simplex.fixed[set].is_none()).collect();
        if proof.rules_out_below(cost) || free.is_empty() {
            self.backtrack();
            return None;
        }
        for &set in &free {
            proof.forced(set, cost).inspect(|&is_taken| self.fix(set, is_taken));
        }
        let left = free.into_iter().filter(|&set| self.simplex.fixed[set].is_none());
        if let Some(set) = left.max_by_key(|&set| self.promise(set).to_bits()) {
            let value = self.simplex.value(set);
            self.path.push(Branch {
                set,
                is_taken: true,
                fixed: self.trail.len(),
                bound: proof.value(),
                value,
            });
            self.fix(set, true);
        }
        None
    }

    fn fix(&mut self, set: Set, is_taken: bool) {
        self.simplex.fixed[set] = Some(is_taken);
        self.trail.push(set);
    }

    /// The product of the rises that both branches are expected to bring.
    fn promise(&self, set: Set) -> f64 {
        let value = self.simplex.value(set).clamp(0.0, 1.0);
        let expected = |own: Pseudocost| own.mean().or(self.overall.mean()).unwrap_or(1.0) + 1e-6;
        expected(self.taking[set]) * (1.0 - value) * expected(self.banning[set]) * value
    }

    fn learn(&mut self, bound: f64) {
        let Some(branch) = self.path.last() else { return };
        let change = (f64::from(branch.is_taken) - branch.value).abs();
        if change > 0.01 {
            let rise = (bound - branch.bound).max(0.0) / change;
            let own = if branch.is_taken { &mut self.taking } else { &mut self.banning };
            own[branch.set].add(rise);
            self.overall.add(rise);
        }
    }

    fn backtrack(&mut self) {
        while let Some(branch) = self.path.pop() {
            self.trail.drain(branch.fixed..).for_each(|set| self.simplex.fixed[set] = None);
            if branch.is_taken {
                self.fix(branch.set, false);
                return self.path.push(Branch { is_taken: false, ..branch });
            }
        }
        self.is_done = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, limited, optimum, with_random_demands};

    #[test]
    fn it_ends_with_the_optimum_however_often_it_is_cut_short() {
        for_priced_instances(2000, |instance, rng| {
            let instance = &with_random_demands(instance, rng);
            let mut search = PseudocostSearch::new(instance);
            let mut cost = usize::MAX >> 2;
            while !search.is_done() {
                let meter = &mut limited(rng.pick(&[1000, u64::MAX]));
                if let Some(cover) = search.advance(instance, cost, 5000, meter) {
                    assert!(instance.is_covered_by(&cover));
                    cost = instance.cost_of(&cover);
                }
            }
            assert_eq!(cost, optimum(instance));
        });
    }
}
