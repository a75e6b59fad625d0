//! What independence and the exemption of chosen vertices add to a model. In both, a vertex is a set and an element.

use super::Model;
use crate::base::error::Error;
use crate::base::meter::Meter;
use crate::cover::connected::Role;
use crate::cover::{Csr, flagged};
use crate::geometry::{Balls, MOST_PAIRS};
use crate::model::graph::Kind;

impl Model<'_> {
    /// Whether only the methods for stored pairs know its rules.
    pub fn needs_stored_pairs(&self) -> bool {
        self.is_independent || self.exempts_chosen
    }

    /// The required vertices, and then each target that is still short and can serve itself. It takes just the balls of those, and
    /// is valid unless some targets cannot.
    pub fn self_serving_selection(&self) -> Vec<u32> {
        let meter = &mut Meter::unlimited();
        let mut balls = self.incidence.balls();
        let mut lacks = self.demands.clone();
        let mut is_chosen = vec![false; self.roles.len()];
        let mut is_reached = vec![false; self.roles.len()];
        let free = self.vertices(|role| role == Role::Free);
        for vertex in self.required().into_iter().chain(free) {
            let own = vertex as usize;
            let is_required = self.roles[own] == Role::Required;
            if !is_required && (lacks[own] == 0 || self.is_independent && is_reached[own]) {
                continue;
            }
            let ball = balls.of(vertex, meter);
            if !is_required
                && self.is_independent
                && ball.iter().any(|&near| is_chosen[near as usize])
            {
                continue;
            }
            is_chosen[own] = true;
            for &near in ball {
                lacks[near as usize] = lacks[near as usize].saturating_sub(1);
                is_reached[near as usize] = true;
            }
        }
        flagged(&is_chosen).collect()
    }

    /// For each vertex, those that may not be chosen with it. Existing sites may be near each other. `None` if the run ends first.
    pub fn conflicts(&self, balls: &mut Balls, meter: &mut Meter) -> Result<Option<Csr>, Error> {
        let is_allowed = |vertex: u32| self.roles[vertex as usize] != Role::Forbidden;
        let exists = |vertex: u32| self.existing.binary_search(&vertex).is_ok();
        let mut reached = Csr::default();
        for vertex in 0..self.roles.len() as u32 {
            let ball = if is_allowed(vertex) { balls.of(vertex, meter) } else { &[] };
            let is_rival = |&near: &u32| {
                near != vertex && is_allowed(near) && !(exists(vertex) && exists(near))
            };
            reached.push_row(ball.iter().copied().filter(is_rival));
            if reached.entries() > MOST_PAIRS {
                return Err(self.too_many_pairs());
            }
            if !meter.spend(10 + 2 * ball.len() as u64) {
                return Ok(None);
            }
        }
        // Rounding may let a distance differ by its direction too.
        if self.graph.kind == Kind::Undirected && !self.graph.has_distances() {
            return Ok(Some(reached));
        }
        let goes_on = |entries: usize| meter.spend(8 * entries as u64);
        let Some(reaching) = reached.transposed_while(self.roles.len(), goes_on) else {
            return Ok(None);
        };
        let mut either = Csr::with_capacity(reached.rows(), reached.entries());
        for (out, back) in reached.iter().zip(reaching.iter()) {
            let only_back = back.iter().filter(|near| out.binary_search(near).is_err());
            let only_back: Vec<u32> =
                if out == back { Vec::new() } else { only_back.copied().collect() };
            either.push_row(out.iter().copied().chain(only_back));
        }
        Ok(Some(either))
    }
}
