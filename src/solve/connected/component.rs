//! One component of the graph: its best connected set, its bound, and the methods that work on them.

use super::graph::ConstrainedGraph;
use super::separators::Separators;
use super::tree_search::TreeSearch;
use super::{join, rules};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::base::threads::ThreadPool;
use crate::cover::{Instance, NONE, Table, members};
use crate::portfolio::policy::most_copies;

/// The bound's work against that of the search: at first; once it is near the cost or the search has
/// stalled; and when both hold, or only a proof counts.
const BOUND_SHARES: [f64; 3] = [0.06, 0.5, 4.0];
/// The bound is near if it is this share of the cost, or this many vertices below it.
const NEAR: (f64, f64) = (0.97, 3.0);
/// The search has stalled at this many times the work of its last gain.
const STALL_FACTOR: u64 = 4;
/// The search's work for each entry before the bound begins: a good set soon against a good bound.
const HEAD_START: u64 = 400;
/// The search that polishes the set of a bound gets this fraction of that bound's work.
const POLISH_DIVISOR: u64 = 8;
/// The least work of a search's time slice, and the rounds for which a copy may lag behind the best set.
const SHORTEST_SLICE: u64 = 20_000;
const MOST_LAG: u32 = 10;

pub(super) struct Component {
    input: ConstrainedGraph,
    /// The input's number of each vertex.
    vertices: Vec<u32>,
    best: Vec<bool>,
    cost: usize,
    bound: usize,
    /// Each copy of the search, with the rounds for which it has lagged.
    searches: Vec<(Option<TreeSearch>, u32)>,
    separators: Separators,
    search_work: u64,
    work_at_last_gain: u64,
    bound_work: u64,
}

/// The components, each with the cheapest of its shares of `sets`. `None` if the run ends first.
pub(super) fn split(
    whole: &ConstrainedGraph,
    sets: &[Vec<bool>],
    meter: &mut Meter,
) -> Option<Vec<Component>> {
    let (mut number, mut components) = (vec![NONE; whole.roles.len()], Vec::new());
    for root in 0..whole.roles.len() {
        if number[root] != NONE {
            continue;
        }
        number[root] = 0;
        let (mut vertices, mut table) = (vec![root as u32], Table::with_capacity(0, 0));
        while let Some(&vertex) = vertices.get(table.rows()) {
            let row = whole.graph.elements_of(vertex);
            table.push_row(row.iter().map(|&next| {
                if number[next as usize] == NONE {
                    number[next as usize] = vertices.len() as u32;
                    vertices.push(next);
                }
                number[next as usize]
            }));
            meter.spend(100 + 15 * row.len() as u64).then_some(())?;
        }
        let graph =
            Instance::from_neighbourhoods(table).priced_as(&whole.graph, vertices.iter().copied());
        let roles = vertices.iter().map(|&vertex| whole.roles[vertex as usize]).collect();
        let share = |set: &Vec<bool>| {
            vertices.iter().map(|&vertex| set[vertex as usize]).collect::<Vec<_>>()
        };
        let mut best = sets.iter().map(share).min_by_key(|share| graph.cost_of(share))?;
        let mut input = ConstrainedGraph { graph, roles };
        rules::require_cut_vertices(&mut input, meter)?;
        rules::forbid_dominated(&mut input, &mut best, meter)?;
        let (cost, bound) = (input.graph.cost_of(&best), rules::counting_bound(&input));
        let (searches, separators) = (Vec::new(), Separators::default());
        components.push(Component {
            input,
            vertices,
            best,
            cost,
            bound,
            searches,
            separators,
            search_work: 0,
            work_at_last_gain: 0,
            bound_work: 0,
        });
    }
    Some(components)
}

impl Component {
    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn is_open(&self) -> bool {
        self.cost > self.bound
    }

    pub fn entries(&self) -> usize {
        self.input.graph.entries()
    }

    pub fn chosen(&self) -> impl Iterator<Item = u32> {
        members(&self.best).map(|vertex| self.vertices[vertex as usize])
    }

    fn offer(&mut self, set: Vec<bool>) {
        let cost = self.input.graph.cost_of(&set);
        if cost < self.cost {
            (self.best, self.cost) = (set, cost);
        }
    }

    /// Whether a proof is getting nearer.
    pub fn is_closing_in(&self) -> bool {
        let (cost, bound) = (self.cost as f64, self.bound as f64);
        let mean_cost = self.input.graph.largest_cost().div_ceil(2) as f64;
        self.separators.is_gaining()
            && (bound >= NEAR.0 * cost || cost - bound <= NEAR.1 * mean_cost)
    }

    pub fn is_bound_due(&self, is_exact: bool) -> bool {
        let has_stalled = self.search_work > STALL_FACTOR * self.work_at_last_gain;
        let share = BOUND_SHARES[if is_exact {
            2
        } else {
            usize::from(self.is_closing_in()) + usize::from(has_stalled)
        }];
        self.search_work > HEAD_START * self.entries() as u64
            && (self.bound_work == 0 || (self.bound_work as f64) < share * self.search_work as f64)
    }

    /// One time slice of the bound. Its set, joined up, may also be the best.
    pub fn raise_bound(
        &mut self,
        is_exact: bool,
        pool: ThreadPool,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let start = meter.work();
        if let Some(mut solved) =
            self.separators.advance(&self.input, &self.best, is_exact, pool, rng, meter)
        {
            self.bound = self.bound.max(solved.bound);
            if join::join(&self.input, &mut solved.cover, meter).is_some() {
                let mut walk = TreeSearch::new(&self.input, solved.cover, rng);
                walk.run(&self.input, (meter.work() - start) / POLISH_DIVISOR, rng, meter);
                self.offer(walk.best().to_vec());
            }
        }
        self.bound_work += 1 + meter.work() - start;
    }

    /// The time slices of so many copies of the search, which share `work`. Each returns its steps.
    pub fn searches(
        &mut self,
        copies: usize,
        work: u64,
    ) -> impl Iterator<Item = impl FnOnce(&mut Rng, &mut Meter) -> u64 + Send> {
        let copies = copies.min(most_copies(self.entries()));
        let work = (work / copies as u64).max(SHORTEST_SLICE).max(2 * self.vertices.len() as u64);
        self.search_work += work * copies as u64;
        self.searches.resize_with(copies, || (None, 0));
        let (input, best) = (&self.input, &self.best);
        self.searches.iter_mut().map(move |(walk, _)| {
            move |rng: &mut Rng, meter: &mut Meter| match meter.spend(0) {
                true => walk
                    .get_or_insert_with(|| TreeSearch::new(input, best.clone(), rng))
                    .run(input, work, rng, meter),
                false => 0,
            }
        })
    }

    /// Takes the best set of the copies. One that has long lagged behind starts over from it.
    pub fn gather(&mut self) {
        let searches = self.searches.iter().filter_map(|(walk, _)| walk.as_ref());
        if let Some(walk) =
            searches.min_by_key(|walk| walk.best_cost()).filter(|walk| walk.best_cost() < self.cost)
        {
            (self.best, self.cost) = (walk.best().to_vec(), walk.best_cost());
            self.work_at_last_gain = self.search_work;
        }
        for (walk, lag) in &mut self.searches {
            *lag = if walk.as_ref().is_some_and(|walk| walk.best_cost() > self.cost) {
                *lag + 1
            } else {
                0
            };
            walk.take_if(|_| *lag > MOST_LAG || self.cost == self.bound);
        }
    }
}
