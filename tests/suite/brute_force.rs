//! Small random problems with any combination of options, and their optima by brute force.

use domset::{Cost, Graph, Options, Question};

use crate::support::{Rng, limited};

/// A problem as the tests know it, apart from the library. Sets of vertices are bits.
pub struct Case {
    pub graph: Graph,
    pub question: Question,
    /// In hundredths.
    pub costs: Vec<u64>,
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

impl Case {
    pub fn random(seed: u64, connected: bool) -> Self {
        let rng = &mut Rng(seed);
        let (count, mut question) = (1 + rng.below(13), Question::default());
        let edges: Vec<_> = (0..rng.below(4 * count))
            .map(|_| (rng.below(count) as u32, rng.below(count) as u32))
            .collect();
        let is_directed = !connected && rng.below(3) == 0;
        let mut graph = if is_directed {
            Graph::from_arcs(count, edges.clone())
        } else {
            Graph::from_edges(count, edges.clone())
        }
        .unwrap();
        let (spread, step) =
            [(0, 0), (0, 0), (3, 100), (4, 25), (1000, 1), (9, 1_000_000_000_000_007)]
                [rng.below(6)];
        let least = if spread == 0 { 100 } else { rng.below(2) as u64 * step };
        let costs: Vec<u64> =
            (0..count).map(|_| least + rng.below(spread.max(1)) as u64 * step).collect();
        if spread > 0 {
            graph.set_costs(costs.iter().map(|&cost| hundredths(cost))).unwrap();
        }
        let mut some = |one_in| {
            (rng.below(3) == 0)
                .then(|| (0..count as u32).filter(|_| rng.below(one_in) == 0).collect::<Vec<_>>())
        };
        (question.required, question.forbidden) =
            (some(8).unwrap_or_default(), some(5).unwrap_or_default());
        question.connected = connected;
        if !connected {
            question.targets = some(2);
            (question.distance, question.total) =
                ([1, 1, 1, 2, 2, 3, 0, u32::MAX][rng.below(8)], rng.below(4) == 0);
        }
        let mut next: Vec<u32> = (0..count).map(|v| 1 << v).collect();
        for (u, v) in edges {
            next[u as usize] |= 1 << v;
            next[v as usize] |= u32::from(!is_directed) << u;
        }
        let ball = |v: usize| {
            (0..question.distance.min(13)).fold(1 << v, |ball, _| union(&next, ball))
                & !(u32::from(question.total) << v)
        };
        Self { reach: (0..count).map(ball).collect(), graph, question, costs, next }
    }

    pub fn is_valid(&self, set: u32) -> bool {
        let Question { required, forbidden, targets, connected, .. } = &self.question;
        let targets = targets.as_deref().map_or((1 << self.costs.len()) - 1, bits);
        let spread =
            |v: usize, within| (0..13).fold(1 << v, |found, _| union(&self.next, found) & within);
        let is_joined = |v| set >> v & 1 == 0 || spread(v, set) == spread(v, u32::MAX) & set;
        bits(required) & !set | bits(forbidden) & set | targets & !union(&self.reach, set) == 0
            && (!connected || (0..self.costs.len()).all(is_joined))
    }

    pub fn cost(&self, set: u32) -> u64 {
        (0..self.costs.len()).map(|v| self.costs[v] * u64::from(set >> v & 1)).sum()
    }

    pub fn optima(&self) -> Vec<u32> {
        let mut valid: Vec<u32> =
            (0..1 << self.costs.len()).filter(|&set| self.is_valid(set)).collect();
        let least = valid.iter().map(|&set| self.cost(set)).min();
        valid.retain(|&set| Some(self.cost(set)) == least);
        valid
    }
}

/// A whole run, and runs that are cut short, with any threads and starts.
pub fn runs(case: &Case, seed: u64) -> impl Iterator<Item = Options> {
    let (mut rng, count) = (Rng(seed), case.costs.len());
    let cut = std::iter::successors(Some(0), move |work| Some(3 * work + 1 + seed % 50))
        .take_while(|&work| work < 300_000);
    cut.map(move |work| limited(work, seed)).chain([Options::default()]).map(move |mut options| {
        options.threads = [1, 1, 1, 2, 3][rng.below(5)];
        options.starts = (0..rng.below(4) / 2)
            .map(|_| (0..count as u32).filter(|_| rng.below(2) == 0).collect())
            .collect();
        options
    })
}
