//! What an engine or a prover gets for one turn on a component, and what it gives back.

use std::any::Any;

use super::weighting::overlaps::Pages;
use crate::base::budget::Budget;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Best, Instance};

pub(crate) struct Turn<'a> {
    pub instance: &'a Instance,
    pub packing: &'a Packing,
    /// Of a set in the first cover.
    pub mean_cost: f64,
    /// Where they suit the component.
    pub pages: Option<&'a Pages>,
    pub best: &'a mut Best,
    /// The work that the turn should take.
    pub slice: u64,
    /// The work that it must not pass, even if it cannot be split.
    pub horizon: u64,
    pub rng: &'a mut Rng,
    pub budget: &'a mut Budget,
}

impl Turn<'_> {
    pub fn splice(&mut self, selection: &[bool]) {
        self.budget.spend(self.best.splice(self.instance, selection));
    }
}

/// What the copies of one method have in common. It never leaves the thread that leads the search.
#[derive(Default)]
pub(crate) struct Common(Option<Box<dyn Any + Send>>);

impl Common {
    pub fn get<T: Any + Send>(&mut self, first: impl FnOnce() -> T) -> &mut T {
        let held = self.0.get_or_insert_with(|| Box::new(first()));
        held.downcast_mut().expect("a method keeps one type")
    }
}

/// What a method gets just before and just after a turn, on the thread that leads the search.
pub(crate) struct Home<'a> {
    pub instance: &'a Instance,
    pub common: &'a mut Common,
    pub mean_cost: f64,
    pub bound: usize,
    /// Whether copies of the method may work side by side.
    pub is_shared: bool,
    pub rng: &'a mut Rng,
    pub budget: &'a mut Budget,
}

#[derive(Default)]
pub(crate) struct Effort {
    pub steps: u64,
    /// What it gained on a cover of its own, which may not have overtaken the best one yet.
    pub own_gain: usize,
}

impl From<u64> for Effort {
    fn from(steps: u64) -> Self {
        Self { steps, ..Self::default() }
    }
}

/// A search for smaller covers.
pub(crate) trait Engine: Send {
    /// Takes a share of the work that its copies divide.
    fn set_out(&mut self, _: &mut Home) {}

    fn advance(&mut self, turn: &mut Turn) -> Effort;

    /// Tells its copies what it did. An engine that builds covers of its own returns the size that a
    /// round of their work has just ended with.
    fn come_back(&mut self, _: &mut Home) -> Option<usize> {
        None
    }

    /// Whether it should start over once other engines have left its state behind.
    fn follows_best(&self) -> bool {
        false
    }
}

/// How a component stands.
#[derive(Clone, Copy)]
pub(crate) struct Standing<'a> {
    pub instance: &'a Instance,
    pub cost: usize,
    pub bound: usize,
    /// Of a set in the first cover.
    pub mean_cost: f64,
    /// The share that a prover may ask for if its proof is in reach. It grows as gains dry up.
    pub ripeness: f64,
    /// Only a proof counts.
    pub is_exact: bool,
}

/// What a prover asks for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// Against 1 for all engines together.
    pub share: f64,
    /// The work of its next turn. It has to wait for that in advance.
    pub work: u64,
}

/// A search for lower bounds.
pub(crate) trait Prover: Send {
    /// `None` if it has nothing to offer.
    fn request(&self, standing: Standing) -> Option<Request>;

    /// Takes a share of the work that its copies divide.
    fn set_out(&mut self, _: &mut Home) {}

    /// Tells its copies what it did, and returns a lower bound that they have shown together.
    fn come_back(&mut self, _: &mut Home) -> usize {
        0
    }

    /// Returns a lower bound, given the best one so far. It may also splice a smallest cover in.
    fn advance(&mut self, turn: &mut Turn, bound: usize) -> usize;

    /// Whether it holds a share of the work that its copies wait for.
    fn is_awaited(&self) -> bool {
        false
    }

    /// Whether a proof is getting nearer.
    fn is_closing_in(&self, _: Standing) -> bool {
        false
    }
}

/// Runs an engine alone on small instances, with a `check` of its state after each turn.
#[cfg(test)]
pub(crate) fn reaches_the_optimum<E: Engine>(
    has_costs: bool,
    start: impl Fn(&mut Turn) -> E,
    check: impl Fn(&E, &Instance),
) {
    use crate::testing::{for_random_instances, optimum, priced, random_cover, unlimited};
    for_random_instances(300, |instance, rng| {
        let instance = &if has_costs { priced(instance, rng) } else { instance.clone() };
        let (budget, optimum) = (&mut unlimited(), optimum(instance));
        let (packing, best) = (
            &Packing::new(instance, budget),
            &mut Best::new(instance, random_cover(instance, rng)),
        );
        let turn = &mut Turn {
            instance,
            packing,
            mean_cost: instance.largest_cost().max(1) as f64,
            pages: Some(&Pages::blank(instance)),
            best,
            slice: 0,
            horizon: u64::MAX,
            rng,
            budget,
        };
        let mut engine = start(turn);
        for round in 0..400 {
            turn.slice = 100 + 200 * round;
            engine.advance(turn);
            check(&engine, instance);
            turn.best.check_invariants(instance);
            if round > 20 && turn.best.cost() == optimum {
                return;
            }
        }
        panic!("{} is above the optimum {optimum}", turn.best.cost());
    });
}
