//! Weighting search whose set is always connected, and cheaper than the best one.
//!
//! A step brings in a vertex that is next to the set, and takes out one that the [`SpanningTree`] can then do
//! without. Vertices that stay undominated grow heavier. The weights and the tree follow FastCDS.
//! Here a step rates both ends of an exchange together, inner vertices may leave
//! too, and some steps only move a path that dominates nothing of its own.

use super::spanning::SpanningTree;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Element;
use crate::cover::Set;
use crate::cover::connected::{ConstrainedGraph, Role};
use crate::cover::retyped;
use crate::cover::{NONE, SparseSet};
use crate::heuristics::weighting::scores::Scores;

/// Against a larger first weight each raise counts for less.
const FIRST_WEIGHT: i32 = 80;
/// The newcomers that are rated in a step, and the leaves that compete for leaving: choice against time.
const CANDIDATES: usize = 32;
const SAMPLES: usize = 25;
/// The share of the steps that try any neighbour of the set, and not one that dominates something new.
const SHIFT_PERCENT: usize = 60;
/// A vertex that has left stays out for up to so many steps.
const TENURE: usize = 2;
/// How far a step looks for a newcomer, where the undominated vertex has none beside it.
const MOST_HOPS: usize = 5;
/// The steps for each member until the tree is grown anew: other exchanges against time.
const STEPS_PER_TREE: u32 = 4;
/// After so many steps without a valid set as good as the best, the search starts over from that.
const LONGEST_ABSENCE: u32 = 1_000_000;

#[derive(Clone, Copy, Default)]
struct Vertex {
    inverse_cost: f32,
    changed_at: u32,

    /// What the newcomer being rated takes off its loss.
    relief: i32,
    /// Whether it is listed in `changed`.
    is_changed: bool,
}

#[derive(Clone, Copy)]
struct TreeSwap {
    /// Gain less loss, each for its cost.
    value: f32,
    incoming: u32,
    /// `NONE` if nothing has to leave, or nothing can.
    outgoing: u32,
    /// Whether it leaves as a leaf, and not through the span.
    as_leaf: bool,
}

pub(crate) struct TreeSearch {
    scores: Scores,
    tree: SpanningTree,
    vertices: Vec<Vertex>,
    members: SparseSet,
    cost: usize,
    best: Vec<bool>,
    best_cost: usize,
    /// The vertices in which the set may differ from the best one.
    changed: Vec<u32>,
    step: u32,
    next_growth: u32,
    last_gain: u32,
    /// Scratch space: the newcomer's neighbours in the set, and the newcomers to rate.
    ends: Vec<u32>,
    candidates: Vec<(u64, u32)>,
}

impl TreeSearch {
    /// `set` must be connected and dominating.
    pub fn new(input: &ConstrainedGraph, set: Vec<bool>, rng: &mut Rng) -> Self {
        let graph = &input.graph;
        let vertex = |vertex| Vertex {
            inverse_cost: 1.0 / (graph.cost(Set(vertex)) as f32).max(0.01),
            ..Vertex::default()
        };
        let vertices = (0..set.len() as u32).map(vertex).collect();
        let members = SparseSet::new(&set);
        let cost = graph.cost_of(&set);
        let mut walk = Self {
            scores: Scores::new(graph, set.clone(), FIRST_WEIGHT, |_| true),
            tree: SpanningTree::new(set.len()),
            vertices,
            members,
            cost,
            best: set,
            best_cost: cost,
            changed: Vec::new(),
            step: 100,
            next_growth: 0,
            last_gain: 0,
            ends: Vec::new(),
            candidates: Vec::new(),
        };
        walk.regrow(input, rng);
        walk.note_if_best();
        walk
    }

    pub fn best(&self) -> &[bool] {
        &self.best
    }

    pub fn best_cost(&self) -> usize {
        self.best_cost
    }

    /// Searches for about `work`. Returns the steps done.
    pub fn run(
        &mut self,
        input: &ConstrainedGraph,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> u64 {
        let end = meter.work() + work;
        let mut done = 0;
        while meter.spend(
            2 * input.graph.visit_work() * (5 + std::mem::take(&mut self.scores.visits) as u64),
        ) && meter.work() < end
        {
            self.step += 1;
            done += 1;
            if self.scores.may_overflow(self.step) || self.step - self.last_gain > LONGEST_ABSENCE {
                *self = Self::new(input, self.best.clone(), rng);
            } else if self.step >= self.next_growth {
                self.regrow(input, rng);
            } else if self.cost >= self.best_cost
                && let Some((_, leaf)) = self.cheapest_leaf(4 * SAMPLES, rng)
            {
                self.tree.remove_leaf(input, leaf);
                self.toggle(input, leaf);
            } else if self.scores.uncovered().is_empty() || rng.below(100) < SHIFT_PERCENT {
                self.shift(input, rng);
            } else {
                self.dominate(input, rng);
            }
            self.note_if_best();
        }
        done
    }

    fn note_if_best(&mut self) {
        if self.scores.uncovered().is_empty() && self.cost <= self.best_cost {
            for vertex in self.changed.drain(..) {
                self.vertices[vertex as usize].is_changed = false;
                self.best[vertex as usize] = self.scores.selection()[vertex as usize];
            }
            self.best_cost = self.cost;
            self.last_gain = self.step;
        }
    }

    /// Grows a new tree, and drops the leaves that nothing needs.
    fn regrow(&mut self, input: &ConstrainedGraph, rng: &mut Rng) {
        let Self { scores, tree, members, vertices, .. } = &mut *self;
        let mut entries = 0;
        tree.grow(input, retyped(members), scores.selection(), rng.pick(members).0, |member| {
            entries += 10 + input.graph.neighbours(member).len() / 3;
            let loss = scores.score(Set(member)) as f32 * vertices[member as usize].inverse_cost;
            let rank = if input.roles[member as usize] == Role::Required {
                u32::MAX
            } else {
                loss.to_bits()
            };
            u64::from(rank) << 32 | rng.bits() >> 32
        });
        self.scores.visits += entries;
        self.next_growth = (self.members.len() as u32)
            .saturating_mul(STEPS_PER_TREE)
            .saturating_add(self.step + 10);
        let mut index = 0;
        while let Some(&leaf) = self.tree.leaves().get(index) {
            if self.scores.score(Set(leaf)) == 0 {
                self.tree.remove_leaf(input, leaf);
                self.toggle(input, leaf);
            } else {
                index += 1;
            }
        }
    }

    /// Changes all but the tree.
    fn toggle(&mut self, input: &ConstrainedGraph, vertex: u32) {
        let state = &mut self.vertices[vertex as usize];
        state.changed_at = self.step;
        self.changed.extend((!std::mem::replace(&mut state.is_changed, true)).then_some(vertex));
        if self.scores.selection()[vertex as usize] {
            self.members.remove(Set(vertex));
            self.scores.remove(&input.graph, Set(vertex));
            self.cost -= input.graph.cost(Set(vertex));
        } else {
            self.members.add(Set(vertex));
            self.scores.add(&input.graph, Set(vertex));
            self.cost += input.graph.cost(Set(vertex));
        }
    }

    /// Orders members by loss for cost, and then by how long they have stayed. New ones come last.
    #[inline(always)]
    fn key(&self, member: u32) -> u64 {
        let state = &self.vertices[member as usize];
        let loss = (self.scores.score(Set(member)) - state.relief) as f32 * state.inverse_cost;
        u64::from(state.changed_at + 1 >= self.step) << 63
            | u64::from(loss.to_bits()) << 32
            | u64::from(state.changed_at)
    }

    /// Among the two newest leaves and some others.
    fn cheapest_leaf(&mut self, samples: usize, rng: &mut Rng) -> Option<(u64, u32)> {
        let leaves = self.tree.leaves();
        let count = samples.min(leaves.len());
        let place = |index| {
            if index < 2 || count == leaves.len() {
                leaves.len() - 1 - index
            } else {
                rng.below(leaves.len())
            }
        };
        let cheapest =
            (0..count).map(place).map(|place| (self.key(leaves[place]), leaves[place])).min();
        self.scores.visits += count;
        cheapest
    }

    /// Finds the newcomer's neighbours in the set, and their span.
    fn look_around(&mut self, input: &ConstrainedGraph, incoming: u32) {
        let near = input.graph.neighbours(incoming);
        self.ends.clear();
        for &next in near {
            self.ends.extend(self.scores.selection()[next as usize].then_some(next));
        }
        self.scores.visits += near.len() / 2 + 2 * self.tree.span(&self.ends);
    }

    /// The best exchange for a newcomer. `leaf` competes for leaving, beside the members around it.
    fn rate(
        &mut self,
        input: &ConstrainedGraph,
        incoming: u32,
        leaf: Option<(u64, u32)>,
    ) -> TreeSwap {
        let gain =
            self.scores.score(Set(incoming)) as f32 * self.vertices[incoming as usize].inverse_cost;
        self.look_around(input, incoming);
        let near = input.graph.neighbours(incoming);
        let can_leave = |leaf: u32| self.ends != [leaf];
        let mut cheapest = leaf
            .filter(|&(_, leaf)| can_leave(leaf))
            .map_or((u64::MAX, NONE, true), |(key, leaf)| (key, leaf, true));
        for (Set(member), weight) in
            near.iter().filter_map(|&next| self.scores.sole_coverer(Element(next)))
        {
            self.vertices[member as usize].relief += weight;
            if self.tree.is_leaf(member) && can_leave(member) {
                cheapest = cheapest.min((self.key(member), member, true));
            }
        }
        for member in self
            .tree
            .exchangeable()
            .filter(|&member| input.roles[member as usize] != Role::Required)
        {
            cheapest = cheapest.min((self.key(member), member, false));
        }
        for (Set(member), _) in
            near.iter().filter_map(|&next| self.scores.sole_coverer(Element(next)))
        {
            self.vertices[member as usize].relief = 0;
        }
        self.scores.visits += 5 + near.len();
        let (key, outgoing, as_leaf) = cheapest;
        let loss = if key >> 63 == 1 { f32::MAX } else { f32::from_bits((key >> 32) as u32) };
        TreeSwap { value: gain - loss, incoming, outgoing, as_leaf }
    }

    fn apply(
        &mut self,
        input: &ConstrainedGraph,
        TreeSwap { incoming, outgoing, as_leaf, .. }: TreeSwap,
        rng: &mut Rng,
    ) {
        self.look_around(input, incoming);
        if as_leaf {
            self.ends.retain(|&end| end != outgoing);
            self.tree.hang(input, incoming, rng.pick(&self.ends));
            if outgoing != NONE {
                self.tree.remove_leaf(input, outgoing);
            }
        } else {
            self.tree.exchange(input, incoming, &self.ends, outgoing);
        }
        self.toggle(input, incoming);
        if outgoing != NONE {
            self.toggle(input, outgoing);
        }
    }

    fn may_come(&self, input: &ConstrainedGraph, vertex: u32) -> bool {
        input.roles[vertex as usize] != Role::Forbidden
            && !self.scores.selection()[vertex as usize]
            && self.scores.is_covered(Element(vertex))
    }

    /// Dominates a random undominated vertex, or comes nearer to it.
    fn dominate(&mut self, input: &ConstrainedGraph, rng: &mut Rng) {
        let Element(mut target) = rng.pick(self.scores.uncovered());
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        for _ in 0..MOST_HOPS {
            let near = input.graph.neighbours(target);
            let tenure = 1 + rng.below(TENURE) as u32;
            for &vertex in near.iter().filter(|&&vertex| self.may_come(input, vertex)) {
                let Vertex { inverse_cost, changed_at, .. } = self.vertices[vertex as usize];
                let gain = self.scores.score(Set(vertex)) as f32 * inverse_cost;
                candidates.extend(
                    (changed_at + tenure < self.step).then_some((
                        u64::from(!gain.to_bits()) << 32 | u64::from(changed_at),
                        vertex,
                    )),
                );
            }
            self.scores.visits += near.len();
            if !candidates.is_empty() {
                break;
            }
            target = rng.pick(near);
        }
        if candidates.len() > CANDIDATES {
            candidates.select_nth_unstable(CANDIDATES);
            candidates.truncate(CANDIDATES);
        }
        candidates.sort_unstable_by_key(|&(key, _)| key as u32);
        let leaf = self.cheapest_leaf(SAMPLES, rng);
        let mut best = None::<TreeSwap>;
        for &(_, vertex) in &candidates {
            let exchange = match self.cost + input.graph.cost(Set(vertex)) < self.best_cost {
                true => TreeSwap {
                    value: self.scores.score(Set(vertex)) as f32
                        * self.vertices[vertex as usize].inverse_cost,
                    incoming: vertex,
                    outgoing: NONE,
                    as_leaf: true,
                },
                false => self.rate(input, vertex, leaf),
            };
            best = best.filter(|best| best.value >= exchange.value).or(Some(exchange));
        }
        self.candidates = candidates;
        best.inspect(|&exchange| self.apply(input, exchange, rng));
        if !self.scores.uncovered().is_empty() {
            self.scores.add_weight(&input.graph, rng.pick(self.scores.uncovered()), 1);
        }
    }

    /// Tries a random neighbour of the set, and takes it if that loses nothing.
    fn shift(&mut self, input: &ConstrainedGraph, rng: &mut Rng) {
        let Set(member) = rng.pick(&self.members);
        let vertex = rng.pick(input.graph.neighbours(member));
        if self.may_come(input, vertex) {
            let exchange = self.rate(input, vertex, None);
            if exchange.value >= 0.0
                && (input.graph.cost(Set(vertex)) <= input.graph.cost(Set(exchange.outgoing))
                    || rng.below(4) == 0)
            {
                self.apply(input, exchange, rng);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::size;
    use crate::testing::{graph, priced, unlimited};

    #[test]
    fn the_tree_spans_the_set_after_every_few_steps() {
        let mut gains = 0;
        for seed in 0..300 {
            let rng = &mut Rng::new(seed);
            let count = 2 + rng.below(40);
            let edges: Vec<_> = (1..count + rng.below(2 * count))
                .map(|v| {
                    [if v < count { v } else { rng.below(count) }, rng.below(v.min(count))]
                        .map(|end| end as u32)
                })
                .collect();
            let roles = (0..count)
                .map(|_| if rng.below(10) == 0 { Role::Required } else { Role::Free })
                .collect();
            let input = &ConstrainedGraph { graph: priced(&graph(count, &edges), rng), roles };
            let mut walk = TreeSearch::new(input, vec![true; count], rng);
            let first = walk.best_cost();
            for _ in 0..100 {
                walk.run(input, 1500, rng, &mut unlimited());
                walk.tree.check_invariants(input, walk.scores.selection());
                walk.scores.check_invariants(&input.graph);
                assert_eq!(
                    (walk.members.len(), walk.cost),
                    (size(walk.scores.selection()), input.graph.cost_of(walk.scores.selection()))
                );
                assert!(
                    input.graph.is_covered_by(walk.best())
                        && input.graph.cost_of(walk.best()) == walk.best_cost()
                );
            }
            gains += usize::from(walk.best_cost() < first);
        }
        assert!(gains > 100, "{gains}");
    }
}
