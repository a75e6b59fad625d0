//! Small random problems with any combination of options, and their optima by brute force.

use domset::{Cost, Graph, Options, Question};

use crate::support::{Rng, limited};

/// A problem as the tests know it, apart from the library. Sets of vertices are bits.
pub struct Case {
    pub graph: Graph,
    pub question: Question,
    /// In hundredths.
    pub costs: Vec<u64>,
    pub elements: usize,
    /// Where each vertex points, itself included, and what it dominates.
    next: Vec<u32>,
    pub reach: Vec<u32>,
}

pub fn bits(vertices: &[u32]) -> u32 {
    vertices.iter().fold(0, |bits, vertex| bits | 1 << vertex)
}

pub fn union(rows: &[u32], set: u32) -> u32 {
    (0..rows.len()).filter(|v| set >> v & 1 == 1).fold(0, |all, v| all | rows[v])
}

pub fn hundredths(cost: u64) -> Cost {
    format!("{cost}e-2").parse().unwrap()
}

/// Each vertex with those it points to.
fn random_graph(count: usize, is_directed: bool, rng: &mut Rng) -> (Graph, Vec<u32>) {
    let edges: Vec<_> = (0..rng.below(4 * count))
        .map(|_| (rng.below(count) as u32, rng.below(count) as u32))
        .collect();
    let mut next: Vec<u32> = (0..count).map(|v| 1 << v).collect();
    for &(u, v) in &edges {
        next[u as usize] |= 1 << v;
        next[v as usize] |= u32::from(!is_directed) << u;
    }
    let graph =
        if is_directed { Graph::from_arcs(count, edges) } else { Graph::from_edges(count, edges) };
    (graph.unwrap(), next)
}

/// Each set with its elements. Each element is drawn into some sets, about half of `most` times.
fn random_cover(count: usize, elements: usize, most: usize, rng: &mut Rng) -> (Graph, Vec<u32>) {
    let mut sets = vec![0u32; count];
    for element in 0..elements {
        (0..1 + most / 8 + rng.below(most)).for_each(|_| sets[rng.below(count)] |= 1 << element);
    }
    let lists = sets.iter().map(|&set| (0..32).filter(move |element| set >> element & 1 == 1));
    (Graph::from_sets(elements, lists).unwrap(), sets)
}

impl Case {
    /// One in four is a set cover, unless it is to be connected.
    pub fn random(seed: u64, connected: bool) -> Self {
        let rng = &mut Rng(seed);
        let count = 1 + rng.below(13);
        let is_cover = !connected && rng.below(4) == 0;
        let elements = if is_cover { 1 + rng.below(20) } else { count };
        let (mut graph, next) = match is_cover {
            true => random_cover(count, elements, 7, rng),
            false => random_graph(count, !connected && rng.below(3) == 0, rng),
        };
        let (spread, step) =
            [(0, 0), (0, 0), (3, 100), (4, 25), (1000, 1), (9, 1_000_000_000_000_007)]
                [rng.below(6)];
        let least = if spread == 0 { 100 } else { rng.below(2) as u64 * step };
        let costs: Vec<u64> =
            (0..count).map(|_| least + rng.below(spread.max(1)) as u64 * step).collect();
        if spread > 0 {
            graph.set_costs(costs.iter().map(|&cost| hundredths(cost))).unwrap();
        }
        let mut some = |count: usize, one_in: usize| {
            (rng.below(3) == 0)
                .then(|| (0..count as u32).filter(|_| rng.below(one_in) == 0).collect::<Vec<_>>())
        };
        let mut question = Question::default().with_connected(connected);
        question.required = some(count, 8).unwrap_or_default();
        question.forbidden =
            some(count, [5, 2][seed as usize % 2 * usize::from(connected)]).unwrap_or_default();
        question.targets = some(elements, 2).filter(|_| !connected);
        question.skip_unreachable = rng.below(3) == 0;
        question.total = !is_cover && rng.below(4) == 0;
        if !connected && !is_cover {
            question.distance = [1, 1, 1, 2, 2, 3, 0, u32::MAX][rng.below(8)];
        }
        let ball = |v: usize| {
            (0..question.distance.min(13)).fold(1 << v, |ball, _| union(&next, ball))
                & !(u32::from(question.total) << v)
        };
        let reach = if is_cover { next.clone() } else { (0..count).map(ball).collect() };
        Self { graph, question, costs, elements, next, reach }
    }

    /// One in three is a multiple cover.
    pub fn with_any_times(seed: u64) -> Self {
        let mut case = Self::random(seed, false);
        case.question.times = [1, 1, 1, 1, 2, 3][seed as usize % 6];
        case
    }

    /// With independence, demands and exemptions in any mix. Those for graphs are left out of a set cover.
    pub fn with_variants(seed: u64) -> Self {
        let mut case = Self::with_any_times(seed);
        let rng = &mut Rng(!seed);
        if rng.below(2) == 0 {
            let most = 1 + rng.below(4);
            case.question.demands =
                Some((0..case.elements).map(|_| rng.below(most + 1) as u32).collect());
            case.question.times = 1;
        }
        if !case.graph.is_hypergraph() && !case.question.total {
            case.question.independent = rng.below(2) == 0;
            case.question.exempt_chosen = rng.below(3) > 0;
        }
        case
    }

    /// The same problem, with 64 more vertices that are forbidden and need nothing. No search on machine words takes that.
    pub fn padded(mut self) -> Self {
        if self.graph.is_hypergraph() {
            return self;
        }
        let count = self.costs.len();
        let pairs =
            |u: usize| (0..count).filter(move |&v| v != u).map(move |v| (u as u32, v as u32));
        let arcs = (0..count).flat_map(pairs).filter(|&(u, v)| self.next[u as usize] >> v & 1 == 1);
        self.graph = Graph::from_arcs(count + 64, arcs).unwrap();
        self.graph
            .set_costs(self.costs.iter().chain(&[100; 64]).map(|&cost| hundredths(cost)))
            .unwrap();
        self.question.forbidden.extend(count as u32..count as u32 + 64);
        self.question.targets.get_or_insert((0..count as u32).collect());
        self.question.demands.iter_mut().for_each(|demands| demands.resize(count + 64, 1));
        self
    }

    /// Whether a set is valid, apart from any budget or share.
    pub fn validity(&self) -> impl Fn(u32) -> bool {
        let Question { required, forbidden, targets, times, skip_unreachable, connected, .. } =
            &self.question;
        // Sets beyond those in `reach` only pad the instance.
        let [required, forbidden] = [required, forbidden]
            .map(|all| bits(&Vec::from_iter(all.iter().copied().filter(|&set| set < 32))));
        let need = |element: usize| {
            let sets = (0..self.reach.len())
                .fold(0u32, |sets, set| sets | (self.reach[set] >> element & 1) << set);
            let demand = self.question.demands.as_ref().map_or(*times, |own| own[element]);
            let exempting = if self.question.exempt_chosen { 1 << element } else { 0 };
            let is_lowered = *skip_unreachable && exempting & !forbidden == 0;
            (
                sets,
                exempting,
                if is_lowered { (sets & !forbidden).count_ones().min(demand) } else { demand },
            )
        };
        let targets = targets.as_deref().map_or(!0, bits);
        let needs: Vec<_> =
            (0..self.elements).filter(|element| targets >> element & 1 == 1).map(need).collect();
        let spread =
            |v: usize, within| (0..13).fold(1 << v, |found, _| union(&self.next, found) & within);
        move |set| {
            let is_joined = |v| set >> v & 1 == 0 || spread(v, set) == spread(v, u32::MAX) & set;
            let is_alone = |v: usize| set >> v & 1 == 0 || self.reach[v] & set & !(1 << v) == 0;
            required & !set | forbidden & set == 0
                && needs.iter().all(|&(sets, exempting, demand)| {
                    set & exempting != 0 || (sets & set).count_ones() >= demand
                })
                && (!self.question.independent || (0..self.costs.len()).all(is_alone))
                && (!connected || (0..self.costs.len()).all(is_joined))
        }
    }

    pub fn is_valid(&self, set: u32) -> bool {
        self.validity()(set)
    }

    pub fn cost(&self, set: u32) -> u64 {
        (0..self.costs.len()).map(|v| self.costs[v] * u64::from(set >> v & 1)).sum()
    }

    pub fn optima(&self) -> Vec<u32> {
        let is_valid = self.validity();
        let mut valid: Vec<u32> = (0..1 << self.costs.len()).filter(|&set| is_valid(set)).collect();
        let least = valid.iter().map(|&set| self.cost(set)).min();
        valid.retain(|&set| Some(self.cost(set)) == least);
        valid
    }

    /// A multiple cover that is too large for the rules and elimination to settle. Empty sets take it beyond a machine word.
    pub fn dense_multicover(seed: u64) -> Self {
        let rng = &mut Rng(seed);
        let (_, reach) = random_cover(17, 32, 60, rng);
        let lists = reach
            .iter()
            .chain(&[0; 50])
            .map(|&set| (0..32).filter(move |element| set >> element & 1 == 1));
        let mut graph = Graph::from_sets(32, lists).unwrap();
        let costs: Vec<u64> = (0..17).map(|_| 100 + seed % 2 * rng.below(300) as u64).collect();
        graph.set_costs(costs.iter().chain(&[100; 50]).map(|&cost| hundredths(cost))).unwrap();
        let question = Question::default()
            .with_forbidden(17..67)
            .with_times(2 + seed as u32 / 2 % 5)
            .with_skip_unreachable(true);
        Self { graph, question, costs, elements: 32, next: Vec::new(), reach }
    }
}

/// A whole run, and runs that are cut short, with any threads and starts. Their limits are too low for the search on
/// machine words, so they reach the pipeline.
pub fn runs(case: &Case, seed: u64) -> impl Iterator<Item = Options> {
    let (mut rng, count) = (Rng(seed), case.costs.len());
    let cut = std::iter::successors(Some(0), move |work| Some(3 * work + 1 + seed % 50))
        .take_while(|&work| work < 900_000);
    cut.map(move |work| limited(work, seed)).chain([Options::default()]).map(move |mut options| {
        options.threads = [1, 1, 1, 2, 3][rng.below(5)];
        options.starts = (0..rng.below(4) / 2)
            .map(|_| (0..count as u32).filter(|_| rng.below(2) == 0).collect())
            .collect();
        options
    })
}
