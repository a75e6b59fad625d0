//! Depth-first branch and bound for the least mean distance, on its [relaxation](MedianRelaxation). A site is fixed where
//! the other choice would lift the bound to the incumbent. A further site never does harm, so a node in which all free sites
//! fit together has just one selection to try.

use crate::base::meter::Meter;
use crate::bounds::median::MedianRelaxation;
use crate::cover::connected::Role;
use crate::cover::{Id, Set};
use crate::geometry::Medians;

/// The root ends when its step is below this, or after so many iterations, and any other node likewise.
const ROOT_STEP: f64 = 0.0002;
const ROOT_ITERATIONS: u32 = 5000;
const NODE_STEP: f64 = 0.05;
const NODE_ITERATIONS: u32 = 150;
/// The root is rounded after so many iterations at a time.
const ROUNDING_INTERVAL: u32 = 50;
/// A site is favoured if it is open by this share.
const FAVOURED_SHARE: f64 = 0.05;

/// One that waits, with the prices and the bound of its parent.
struct MedianNode {
    roles: Vec<Role>,
    prices: Vec<f64>,
    bound: i128,
}

pub(crate) struct MedianBranching {
    /// That of the present node, whose parent has this bound.
    relaxation: MedianRelaxation,
    inherited: i128,
    waiting: Vec<MedianNode>,
    /// How many sites the root has left free, once it has ended.
    pub free_sites: Option<usize>,
    pub is_done: bool,
}

impl MedianBranching {
    /// The mean of the incumbent must be above 0.
    pub fn new(incumbent: &Medians, meter: &mut Meter) -> Self {
        Self {
            relaxation: MedianRelaxation::new(incumbent, meter),
            inherited: 0,
            waiting: Vec::new(),
            free_sites: None,
            is_done: false,
        }
    }

    fn node_bound(&self) -> i128 {
        self.inherited.max(self.relaxation.best.value)
    }

    /// No selection that beats the incumbent has a smaller sum of weighted distances.
    pub fn bound(&self) -> f64 {
        let least = self.waiting.iter().map(|node| node.bound).fold(self.node_bound(), i128::min);
        self.relaxation.sum_of(least)
    }

    /// One iteration, and what follows from it. `None` if the run ends first.
    pub fn step(&mut self, incumbent: &mut Medians, meter: &mut Meter) -> Option<()> {
        self.relaxation.iterate(incumbent, meter)?;
        let is_root = self.free_sites.is_none();
        let iterations = self.relaxation.iterations;
        let has_ended = match is_root {
            true => self.relaxation.step < ROOT_STEP || iterations >= ROOT_ITERATIONS,
            false => self.relaxation.step < NODE_STEP || iterations >= NODE_ITERATIONS,
        };
        if has_ended || iterations.is_multiple_of(ROUNDING_INTERVAL) {
            self.round(incumbent, meter);
        }
        if self.relaxation.rules_out(self.node_bound(), incumbent) {
            self.go_to_next(incumbent);
        } else if has_ended {
            self.branch(incumbent, meter);
        }
        Some(())
    }

    /// Offers the sites that are fixed open, and then those that the relaxation opens most.
    fn round(&self, incumbent: &mut Medians, meter: &mut Meter) {
        let MedianRelaxation { roles, shares, .. } = &self.relaxation;
        let space = &incumbent.terms.space;
        let is_wanted = |&site: &Set| roles[site] != Role::Forbidden;
        let mut sites: Vec<Set> = space.free_sites().filter(is_wanted).collect();
        sites.sort_by_key(|&site| (roles[site] == Role::Free, !shares[site].to_bits()));
        meter.spend(50 * sites.len() as u64);
        if self.free_sites.is_none() {
            let favoured = sites.iter().copied().take_while(|&site| shares[site] >= FAVOURED_SHARE);
            incumbent.favoured = favoured.collect();
        }
        incumbent.offer(&incumbent.terms.affordable(sites), meter);
    }

    fn branch(&mut self, incumbent: &mut Medians, meter: &mut Meter) {
        let free = self.fix(incumbent);
        meter.spend(20 * self.relaxation.roles.len() as u64);
        self.free_sites.get_or_insert(free.len());
        let MedianRelaxation { roles, shares, best, .. } = &self.relaxation;
        let fit_together = Some(incumbent.terms.space.cost_of(&free)) <= self.relaxation.left();
        let least_sure = free.iter().min_by_key(|&&site| (shares[site] - 0.5).abs().to_bits());
        let Some(&site) = least_sure.filter(|_| !fit_together) else {
            self.round(incumbent, meter);
            return self.go_to_next(incumbent);
        };
        for role in [Role::Forbidden, Role::Required] {
            let mut roles = roles.clone();
            roles[site] = role;
            let bound = self.inherited.max(best.value);
            self.waiting.push(MedianNode { roles, prices: best.prices.clone(), bound });
        }
        self.go_to_next(incumbent);
    }

    /// Fixes sites by their profits. Returns those that are free then, and fit.
    fn fix(&mut self, incumbent: &Medians) -> Vec<Set> {
        let relaxation = &mut self.relaxation;
        let space = &incumbent.terms.space;
        let free = |relaxation: &MedianRelaxation| -> Vec<Set> {
            let left = relaxation.left();
            let fits = |site: Set| Some(space.cost(site)) <= left;
            let sites = Set::below(relaxation.roles.len());
            sites.filter(|&site| relaxation.roles[site] == Role::Free && fits(site)).collect()
        };
        for site in free(relaxation) {
            let profit = relaxation.best.profits[site];
            if relaxation.rules_out(relaxation.best.value + i128::from(profit).abs(), incumbent) {
                relaxation.roles[site] = if profit > 0 { Role::Required } else { Role::Forbidden };
            }
        }
        free(relaxation)
    }

    fn go_to_next(&mut self, incumbent: &Medians) {
        while let Some(MedianNode { roles, prices, bound }) = self.waiting.pop() {
            if !self.relaxation.rules_out(bound, incumbent) {
                self.inherited = bound;
                return self.relaxation.restart(roles, prices);
            }
        }
        self.is_done = true;
    }
}
