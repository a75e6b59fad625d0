//! Branch and reduce, for plain covers that are small but too wide to eliminate.
//!
//! A node takes or bans one set, reduces what is left and splits it into parts. Narrow parts are
//! eliminated. The others are bounded by the relaxation, which starts from its parent's values and
//! whose reduced costs fix further sets.

use super::elimination;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::bounds::certificate::Certificate;
use crate::bounds::lp::Relaxation;
use crate::cover::Id;
use crate::cover::{Instance, Set};
use crate::reduce::{Kernel, Restriction, Rules, restricted_kernel};

/// Larger components are not tried, unless they have costs, by which most sets may fall away.
pub(crate) const MOST_SETS: usize = 2500;
/// The entries of all instances on the path from the root: the memory limit.
const MOST_HELD_ENTRIES: usize = 1 << 22;
const MOST_DEPTH: usize = 400;
/// Iterations of the relaxation at the root and at a node: smaller trees against dearer nodes.
const ROOT_ROUNDS: usize = 40;
const NODE_ROUNDS: usize = 4;
const ROOT_ROUNDS_WITH_COSTS: usize = 200;
const ITERATIONS_PER_ROUND: usize = 8;
/// The table bytes per set up to which a part is eliminated.
const NARROW: u64 = 512;
/// Only a part with a smaller mean set has a chance of that, and trying costs more than a node.
const SPARSE: usize = 5;

/// The work or memory limit ran out.
#[derive(Debug)]
pub(crate) struct Unfinished;

/// A cheapest cover if it costs less than `upper`, or `None` if there is no such cover.
type BranchOutcome = Result<Option<Vec<bool>>, Unfinished>;

pub(crate) fn solve(
    instance: &Instance,
    upper: usize,
    work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> BranchOutcome {
    let end = meter.work().saturating_add(work);
    BranchTree {
        rules: Rules::Basic,
        narrow: NARROW,
        rounds: usize::MAX,
        end,
        held: 0,
        depth: 0,
        rng,
        meter,
    }
    .root(instance, upper)
}

struct BranchTree<'a> {
    rules: Rules,
    narrow: u64,
    /// No bound gets more rounds than this.
    rounds: usize,
    end: u64,
    held: usize,
    depth: usize,
    rng: &'a mut Rng,
    meter: &'a mut Meter,
}

struct Bounded {
    relaxation: Relaxation,
    certificate: Certificate,
}

impl BranchTree<'_> {
    fn root(&mut self, instance: &Instance, upper: usize) -> BranchOutcome {
        let relaxation = Relaxation::new(instance, self.meter);
        let bounded = self.bound(
            relaxation,
            upper,
            if instance.is_unit() { ROOT_ROUNDS } else { ROOT_ROUNDS_WITH_COSTS },
        )?;
        self.branch(instance, &bounded, upper)
    }

    fn spend(&mut self, work: u64) -> Result<(), Unfinished> {
        (self.meter.spend(work) && self.meter.work() < self.end).then_some(()).ok_or(Unfinished)
    }

    /// Iterates until the bound reaches `upper`, or for `rounds`.
    fn bound(
        &mut self,
        mut relaxation: Relaxation,
        upper: usize,
        rounds: usize,
    ) -> Result<Bounded, Unfinished> {
        let mut certificate = relaxation.certificate(self.meter);
        for _ in 0..rounds.min(self.rounds) {
            if certificate.bound() >= upper {
                break;
            }
            for _ in 0..ITERATIONS_PER_ROUND {
                relaxation.iterate(self.meter);
                self.spend(0)?;
            }
            let new = relaxation.certificate(self.meter);
            if new.value > certificate.value {
                certificate = new;
            }
        }
        Ok(Bounded { relaxation, certificate })
    }

    fn branch(
        &mut self,
        instance: &Instance,
        bounded: &Bounded,
        mut upper: usize,
    ) -> BranchOutcome {
        let Bounded { relaxation, certificate } = bounded;
        if self.held > MOST_HELD_ENTRIES || self.depth > MOST_DEPTH {
            return Err(Unfinished);
        }
        let slack = certificate.slack(upper.saturating_sub(1));
        let mut taken = Vec::new();
        let mut banned = Vec::new();
        let mut choice = None;
        for (set, &reduced_cost) in Set::number(&certificate.reduced_costs) {
            let value = relaxation.primal()[set];
            let size = if instance.is_unit() {
                instance.elements_of(set).len()
            } else {
                instance.cost(set)
            } as f32;
            // A large or dear set that the relaxation is torn about changes the most on both sides.
            let promise = (value.min(1.0 - value) + 0.01) * size;
            if reduced_cost > slack {
                banned.push(set);
            } else if -reduced_cost > slack {
                taken.push(set);
            } else if choice.is_none_or(|(most, _)| promise > most) {
                choice = Some((promise, set));
            }
        }
        self.held += instance.entries();
        self.depth += 1;
        let mut best = None;
        for take in [true, false] {
            if certificate.bound() >= upper || (choice.is_none() && !take) {
                break;
            }
            let mut taken = taken.clone();
            let mut banned = banned.clone();
            (if take { &mut taken } else { &mut banned }).extend(choice.map(|(_, set)| set));
            if let Some(cover) = self.restrict(instance, relaxation, [&taken, &banned], upper)? {
                upper = instance.cost_of(&cover);
                best = Some(cover);
            }
        }
        self.held -= instance.entries();
        self.depth -= 1;
        Ok(best)
    }

    fn restrict(
        &mut self,
        instance: &Instance,
        parent: &Relaxation,
        [taken, banned]: [&[Set]; 2],
        upper: usize,
    ) -> BranchOutcome {
        self.spend(3000)?;
        let mut is_allowed = vec![true; instance.set_count()];
        banned.iter().for_each(|&set| is_allowed[set] = false);
        if !instance.is_covered_by(&is_allowed) {
            return Ok(None);
        }
        let kernel = restricted_kernel(
            instance,
            Restriction { taken, banned, frozen: &[] },
            self.rules,
            self.meter,
        );
        let Kernel { trail, mut parts } = kernel.ok_or(Unfinished)?;
        parts.sort_by_key(|part| part.sets.len());

        // `total` counts the solved parts exactly, and the open ones by their bounds.
        let mut total = trail.cost();
        let mut chosen = Vec::new();
        let mut open = Vec::new();
        for part in &parts {
            if total + part.instance.counting_bound() >= upper {
                return Ok(None);
            }
            let mut relaxation = Relaxation::new(&part.instance, self.meter);
            relaxation.inherit(parent, &part.sets, &part.elements);
            let bounded = self.bound(relaxation, upper - total, NODE_ROUNDS)?;
            total += bounded.certificate.bound();
            open.push((part, bounded));
        }
        for (part, bounded) in &open {
            if total >= upper {
                return Ok(None);
            }
            total -= bounded.certificate.bound();
            let cover = match self.eliminate(&part.instance) {
                None => self.branch(&part.instance, bounded, upper - total)?,
                cover => cover,
            };
            let Some(cover) = cover else { return Ok(None) };
            total += part.instance.cost_of(&cover);
            chosen.extend(part.input_sets(&cover));
        }
        Ok((total < upper).then(|| trail.lift(chosen.into_iter())))
    }

    fn eliminate(&mut self, instance: &Instance) -> Option<Vec<bool>> {
        let limit = self.narrow * instance.set_count() as u64;
        let is_sparse = instance.entries() < SPARSE * instance.set_count();
        (limit > 0 && is_sparse)
            .then(|| elimination::solve(instance, limit, self.rng, self.meter).ok())?
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_priced_instances, optimum, priced, random_graph, unlimited};

    fn check(instance: &Instance, rules: Rules, narrow: u64, rng: &mut Rng) {
        let optimum = optimum(instance);
        let meter = &mut unlimited();
        let rounds = rng.pick(&[0, 1, usize::MAX, usize::MAX]);
        let mut tree =
            BranchTree { rules, narrow, rounds, end: u64::MAX, held: 0, depth: 0, rng, meter };
        assert_eq!(tree.root(instance, optimum).unwrap(), None);
        for upper in [optimum + 1, instance.cost_of(&vec![true; instance.set_count()]) + 1] {
            let cover = tree.root(instance, upper).unwrap().unwrap();
            assert!(instance.is_covered_by(&cover));
            assert_eq!(instance.cost_of(&cover), optimum);
        }
    }

    #[test]
    fn branching_alone_finds_the_optimum() {
        for_priced_instances(2000, |instance, rng| check(instance, Rules::Off, 0, rng));
    }

    #[test]
    fn near_equal_costs_lose_nothing_under_the_smallest_limits() {
        for seed in 0..100 {
            let rng = &mut Rng::new(seed);
            check(&crate::testing::near_equal_costs(rng), Rules::Basic, 1, rng);
        }
    }

    #[test]
    fn branching_with_reductions_finds_the_optimum() {
        for seed in 0..300 {
            let rng = &mut Rng::new(seed);
            let instance = priced(&random_graph(34, 70 + rng.below(80), rng), rng);
            check(&instance, Rules::Basic, rng.pick(&[0, NARROW]), rng);
        }
    }
}
