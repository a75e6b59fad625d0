//! Whole questions without stored pairs, against brute force and the stored form. The crossovers between the
//! methods are at their smallest, so tiny problems reach them all.

use std::sync::Arc;

use crate::base::rng::Rng;
use crate::{Cost, ErrorKind, Graph, Options, Places, ProblemBuilder, Question, Solution};

use crate::geometry::{Crossovers, MedianTerms};
use crate::model::lowering::{Division, Model};

const SMALLEST: Crossovers = Crossovers {
    few_pairs: 1,
    many_pairs: 1,
    least_part: 3,
    large_network: 20,
    kept_entries: 20,
    stored_ball: 3,
    small_ball: 1,
    crowded_ball: 4,
    first_moving: 2.0,
    kept_trips: 40,
};

fn wide_options() -> Options {
    Options { crossovers: SMALLEST, ..Options::default() }
}

const FAR: f64 = f64::INFINITY;
const ROUNDING: f64 = 1.0 + 2e-9;

#[derive(Clone, Copy, PartialEq)]
enum Sought {
    /// A cover, a budget or a share under a radius.
    Cover,
    Radius,
    Mean,
}

/// A problem as the tests know it, apart from the library.
struct Case {
    graph: Graph,
    question: Question,
    /// From each site to each place.
    distances: Vec<Vec<f64>>,
    radius: f64,
    costs: Vec<u64>,
    weights: Vec<u64>,
}

/// Few positions, so that places are equal and distances tie. On the sphere they include the poles and the date line.
fn points(count: usize, is_sphere: bool, rng: &mut Rng) -> Vec<(f64, f64)> {
    let side = 2 + 2 * count.isqrt();
    let mut draw =
        |steps: usize, step: f64| (rng.below(steps + 1) as f64 - steps as f64 / 2.0) * step;
    let point = |_| {
        if is_sphere { (draw(6, 30.0), draw(8, 45.0)) } else { (draw(side, 0.1), draw(side, 0.1)) }
    };
    (0..count).map(point).collect()
}

fn metres((north, east): (f64, f64), (up, right): (f64, f64)) -> f64 {
    let (sin, cos) = (right - east).to_radians().sin_cos();
    let [(a, b), (c, d)] = [north, up].map(|latitude| latitude.to_radians().sin_cos());
    6_371_008.8 * (d * sin).hypot(b * c - a * d * cos).atan2(a * c + b * d * cos)
}

fn on_map(
    sites: usize,
    places: Option<usize>,
    is_sphere: bool,
    rng: &mut Rng,
) -> (ProblemBuilder<'static>, Vec<Vec<f64>>) {
    let sites = points(sites, is_sphere, rng);
    let others = places.map(|count| points(count, is_sphere, rng));
    let places = others.as_ref().unwrap_or(&sites);
    let between = |one: (f64, f64), other: (f64, f64)| {
        if is_sphere { metres(one, other) } else { (one.0 - other.0).hypot(one.1 - other.1) }
    };
    let distances =
        sites.iter().map(|&site| places.iter().map(|&place| between(site, place)).collect());
    let table = |all: &[(f64, f64)]| {
        if is_sphere { Places::on_sphere(all.to_vec()) } else { Places::in_plane(all.to_vec()) }
            .unwrap()
    };
    let builder = ProblemBuilder::from_places(table(places));
    (if others.is_some() { builder.sites(table(&sites)) } else { builder }, distances.collect())
}

fn along_edges(
    count: usize,
    has_lengths: bool,
    rng: &mut Rng,
) -> (ProblemBuilder<'static>, Vec<Vec<f64>>) {
    let is_directed = rng.below(3) == 0;
    let edges: Vec<(u32, u32, f64)> = (0..count / 2 + rng.below(2 * count))
        .map(|_| {
            (
                rng.below(count) as u32,
                rng.below(count) as u32,
                if has_lengths { rng.below(6) as f64 / 10.0 } else { 1.0 },
            )
        })
        .collect();
    let mut distances = vec![vec![FAR; count]; count];
    (0..count).for_each(|vertex| distances[vertex][vertex] = 0.0);
    for &(from, to, length) in &edges {
        for (from, to) in [(from, to), (to, from)].into_iter().take(if is_directed { 1 } else { 2 })
        {
            distances[from as usize][to as usize] =
                distances[from as usize][to as usize].min(length);
        }
    }
    for middle in 0..count {
        for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
            distances[from][to] =
                distances[from][to].min(distances[from][middle] + distances[middle][to]);
        }
    }
    let ends = edges.iter().map(|&(from, to, _)| (from, to));
    let builder = match (has_lengths, is_directed) {
        (true, true) => ProblemBuilder::from_lengths(count, edges).directed(),
        (true, false) => ProblemBuilder::from_lengths(count, edges),
        (false, true) => ProblemBuilder::from_graph(Graph::from_arcs(count, ends).unwrap()),
        (false, false) => ProblemBuilder::from_graph(Graph::from_edges(count, ends).unwrap()),
    };
    (builder, distances)
}

fn by_entries(
    sites: usize,
    places: usize,
    rng: &mut Rng,
) -> (ProblemBuilder<'static>, Vec<Vec<f64>>) {
    let mut entry = |_| if rng.below(4) == 0 { FAR } else { rng.below(9) as f64 };
    let distances: Vec<Vec<f64>> =
        (0..sites).map(|_| (0..places).map(&mut entry).collect()).collect();
    let pairs = (0..sites * places).map(|pair| (pair / places, pair % places));
    let entries = pairs.map(|(site, place)| (site as u32, place as u32, distances[site][place]));
    (ProblemBuilder::from_entries(sites, places, entries.filter(|entry| entry.2 < FAR)), distances)
}

impl Case {
    /// `None` if the builder refuses it for a place out of reach.
    fn random(seed: u64, sites: usize, sought: Sought) -> Option<Self> {
        let is_open = sought != Sought::Cover;
        let rng = &mut Rng::new(seed);
        let kind = seed % 7;
        let others = 1 + rng.below(2 * sites);
        let (mut builder, distances) = match kind {
            0..=3 => on_map(sites, (kind >= 2).then_some(others), kind % 2 == 1, rng),
            4 | 5 => along_edges(sites, kind == 4, rng),
            _ => by_entries(sites, others, rng),
        };
        let places = distances[0].len();
        let mut near: Vec<f64> =
            distances.concat().into_iter().filter(|own| (1e-3..FAR).contains(own)).collect();
        near.sort_by(f64::total_cmp);
        let radius = near.get(rng.below(near.len() / 2 + 1)).copied().unwrap_or(2.0);

        let spread = rng.pick(&[0, 0, 3, 50]);
        let costs: Vec<u64> =
            (0..sites).map(|_| if spread == 0 { 1 } else { rng.below(spread) as u64 }).collect();
        let weights: Vec<u64> = (0..places).map(|_| rng.below(5) as u64).collect();
        let mut some = |count: usize, one_in: usize| {
            (rng.below(3) == 0)
                .then(|| (0..count as u32).filter(|_| rng.below(one_in) == 0).collect::<Vec<_>>())
        };
        let mut question = Question::default()
            .with_least_radius(sought == Sought::Radius)
            .with_least_mean(sought == Sought::Mean);
        question.required = some(sites, 8).unwrap_or_default();
        question.forbidden = some(sites, 4).unwrap_or_default();
        question.forbidden.retain(|site| !question.required.contains(site));
        question.targets = some(places, 2);
        question.skip_unreachable = rng.below(2) == 0;
        question.total = matches!(kind, 0 | 1 | 4 | 5) && rng.below(5) == 0;
        let budget = Cost::from(rng.below(1 + sites * spread.max(2) / 4) as u64);
        match rng.below(5) {
            0 if !is_open => question.budget = Some(budget),
            1 if !is_open => question.cover = Some(Cost::from(rng.pick(&[30, 80, 99, 100]))),
            2 if rng.below(3) == 0 => {
                question.demands = Some((0..places).map(|_| rng.below(4) as u32).collect())
            }
            2 => question.times = 2 + rng.below(2) as u32,
            _ => {}
        }
        match kind {
            _ if is_open => question.budget = Some(budget),
            5 => question.distance = radius as u32,
            1 | 3 => {
                builder = builder.radius(format!("{}m", radius * (1.0 + 1e-11)).parse().unwrap())
            }
            _ => builder = builder.radius(radius.to_string().parse().unwrap()),
        }
        let amounts = |all: &[u64]| all.iter().map(|&own| Cost::from(own)).collect::<Vec<_>>();
        let built = builder
            .costs(amounts(&costs))
            .weights(amounts(&weights))
            .question(question.clone())
            .build();
        let graph = built
            .inspect_err(|error| assert_eq!(error.kind(), ErrorKind::NoSolution, "{error}"))
            .ok()?
            .graph;
        Some(Self {
            graph,
            question,
            distances,
            radius: if is_open { f64::MAX / 2.0 } else { radius },
            costs,
            weights,
        })
    }

    /// Those within the radius, ascending.
    fn distances_of(&self, sites: &[u32], place: usize) -> Vec<f64> {
        let others = sites.iter().filter(|&&site| !(self.question.total && site as usize == place));
        let mut all: Vec<f64> = others.map(|&site| self.distances[site as usize][place]).collect();
        all.retain(|&distance| distance <= self.radius * ROUNDING);
        all.sort_by(f64::total_cmp);
        all
    }

    /// What the question makes small, unless the sites are not valid.
    fn value(&self, sites: &[u32]) -> Option<f64> {
        let Question {
            required,
            forbidden,
            targets,
            skip_unreachable,
            budget,
            cover,
            least_radius,
            least_mean,
            ..
        } = &self.question;
        let cost = sites.iter().map(|&site| self.costs[site as usize]).sum::<u64>() as f64;
        let is_allowed = required.iter().all(|site| sites.contains(site))
            && !forbidden.iter().any(|site| sites.contains(site));
        if !(is_allowed && budget.is_none_or(|budget| cost <= budget.to_f64())) {
            return None;
        }
        let allowed: Vec<u32> =
            (0..self.costs.len() as u32).filter(|site| !forbidden.contains(site)).collect();
        let mut covered = 0;
        let mut total = 0;
        let mut radius = 0.0;
        let mut is_cover = true;
        // The weight and the distance of each trip.
        let mut trips = Vec::new();
        for place in (0..self.weights.len())
            .filter(|&place| targets.as_ref().is_none_or(|all| all.contains(&(place as u32))))
        {
            let most = if *skip_unreachable {
                self.distances_of(&allowed, place).len()
            } else {
                usize::MAX
            };
            let own = self.distances_of(sites, place);
            let demand = most.min(self.question.demand(place as u32) as usize);
            total += self.weights[place] * u64::from(demand > 0);
            covered += self.weights[place] * u64::from(!own.is_empty());
            is_cover &= own.len() >= demand;
            trips.extend(own.iter().take(demand).map(|&own| (self.weights[place] as f64, own)));
            radius = own.iter().take(demand).copied().fold(radius, f64::max);
        }
        if trips.iter().all(|&(weight, _)| weight == 0.0) {
            trips.iter_mut().for_each(|(weight, _)| *weight = 1.0);
        }
        let weight: f64 = trips.iter().map(|(weight, _)| weight).sum();
        let mean = trips.iter().map(|(own, distance)| own * distance / weight).sum();
        match (budget, cover) {
            _ if *least_mean => is_cover.then_some(mean),
            _ if *least_radius => is_cover.then_some(radius),
            (Some(_), _) => Some(-(covered as f64)),
            (_, Some(percent)) => {
                (100.0 * covered as f64 >= percent.to_f64() * total as f64).then_some(cost)
            }
            _ => is_cover.then_some(cost),
        }
    }

    fn subsets(&self) -> impl Iterator<Item = Vec<u32>> {
        let count = self.costs.len() as u32;
        (0..1u32 << count)
            .map(move |bits| (0..count).filter(|site| bits >> site & 1 == 1).collect())
    }

    /// A share needs each free member. Under an open radius each is nearer to some place, and no other that fits would be.
    fn check_use_of_sites(&self, sites: &[u32]) {
        let Question { required, targets, cover, least_mean, .. } = &self.question;
        let counts = |&place: &usize| {
            targets.as_ref().is_none_or(|all| all.contains(&(place as u32)))
                && !(*least_mean && self.weights[place] == 0)
        };
        let sum = |sites: &[u32]| -> f64 {
            let places = (0..self.weights.len()).filter(counts);
            places
                .flat_map(|place| {
                    self.distances_of(sites, place)
                        .into_iter()
                        .take(self.question.demand(place as u32) as usize)
                })
                .sum()
        };
        for site in (0..self.costs.len() as u32).filter(|site| !required.contains(site)) {
            let mut other = sites.to_vec();
            other.retain(|&own| own != site);
            let is_member = other.len() < sites.len();
            if !is_member {
                other.push(site);
            }
            let Some(value) = self.value(&other) else { continue };
            match (cover, is_member) {
                (Some(_), _) => assert!(!is_member, "{site} of {sites:?} can go"),
                (None, true) => assert!(
                    sum(&other) > sum(sites) || Some(value) > self.value(sites),
                    "{site} of {sites:?} is idle"
                ),
                (None, false) => assert!(
                    sum(&other) >= sum(sites) * (1.0 - 1e-9) - 1e-6,
                    "{site} fits {sites:?}"
                ),
            }
        }
    }

    /// Checks a solution against the value of the best set, and says whether it has that.
    fn check(&self, solution: &Solution, best: f64) -> bool {
        let sign = if solution.objective.measure.is_maximised() { -1.0 } else { 1.0 };
        let [value, bound] =
            [solution.objective.value, solution.objective.bound].map(|own| sign * own.to_f64());
        let is_at_most = |one: f64, other: f64| one <= other + 1e-8 * (1.0 + other.abs());
        let own = self.value(&solution.vertices).expect("the answer is valid");
        assert_eq!(solution.fault, None);
        assert!(
            is_at_most(own, value) && is_at_most(value, own) && is_at_most(bound, best),
            "{own} {value} {bound} {best}"
        );
        is_at_most(value, best)
    }
}

/// Those of a random problem of the least mean with so many sites.
pub fn random_terms(sites: usize, rng: &mut Rng) -> Arc<MedianTerms> {
    let case = std::iter::repeat_with(|| Case::random(rng.bits(), sites, Sought::Mean))
        .flatten()
        .next()
        .unwrap();
    let model = Model::new(&case.graph, &case.question, &wide_options()).unwrap();
    let space = model.spaces(Division::Whole, &mut super::unlimited()).swap_remove(0);
    let terms = model.median_terms(&space, usize::MAX / 2);
    Arc::new(MedianTerms { depth: rng.pick(&[1, terms.depth]), ..terms })
}

/// Returns how many cases have a solution, and how many of those are proved.
fn against_brute_force(seeds: std::ops::Range<u64>, sought: Sought) -> [usize; 2] {
    let mut counts = [0; 2];
    for seed in seeds {
        let Some(case) = Case::random(seed, 1 + seed as usize / 7 % 9, sought) else {
            continue;
        };
        let Case { graph, question, .. } = &case;
        println!("{seed} {question:?}");
        let subsets: Vec<Vec<u32>> = case.subsets().collect();
        for sites in subsets.iter().step_by(7) {
            assert_eq!(
                question.verify(graph, sites).is_ok(),
                case.value(sites).is_some(),
                "{sites:?}"
            );
        }
        let ample = wide_options().with_work_limit(if question.is_partial() {
            3_000_000
        } else {
            300_000_000
        });
        let Some(best) = subsets.iter().filter_map(|sites| case.value(sites)).reduce(f64::min)
        else {
            assert_eq!(question.solve(graph, &ample).unwrap_err().kind(), ErrorKind::NoSolution);
            continue;
        };
        for work in [0, 3000 + seed, 30_000 + 10 * seed] {
            let start = subsets[seed as usize % subsets.len()].clone();
            let start_value = case.value(&start);
            let options = wide_options()
                .with_work_limit(work)
                .with_seed(seed)
                .with_threads(1 + seed as usize % 3);
            match question.solve(graph, &options.with_start(start)) {
                Ok(solution) => {
                    case.check(&solution, best);
                    assert!(start_value.is_none_or(|start| case.value(&solution.vertices)
                        <= Some(start + 1e-8 * (1.0 + start.abs()))));
                }
                Err(error) => assert!(
                    sought != Sought::Cover
                        && error.kind() == ErrorKind::Interrupted
                        && start_value.is_none()
                ),
            }
        }
        let solution = question.solve(graph, &ample).unwrap();
        assert!(
            case.check(&solution, best) && (solution.is_optimal() || question.is_partial()),
            "{solution:?} {best}"
        );
        // On the sphere, rounding decides which of two sites at the same distance is the nearer.
        if sought != Sought::Cover && graph.length_unit().is_empty() || question.cover.is_some() {
            case.check_use_of_sites(&solution.vertices);
        }
        counts[0] += 1;
        counts[1] += usize::from(solution.is_optimal());
    }
    counts
}

#[test]
fn covers_budgets_and_shares_are_those_of_brute_force() {
    let [solved, proved] = against_brute_force(0..2500, Sought::Cover);
    assert!(solved > 1500 && 100 * proved > 95 * solved, "{solved} {proved}");
}

#[test]
fn the_least_radius_is_that_of_brute_force() {
    let [solved, _] = against_brute_force(0..2000, Sought::Radius);
    assert!(solved > 800, "{solved}");
}

#[test]
fn the_least_mean_is_that_of_brute_force() {
    let [solved, _] = against_brute_force(0..2000, Sought::Mean);
    assert!(solved > 800, "{solved}");
}

#[test]
fn answers_bounds_and_assignments_agree_with_the_stored_form() {
    let mut counts = [0; 2];
    for seed in (0..140).filter(|seed| seed % 7 < 5) {
        let Some(case) = Case::random(seed, 90, Sought::Cover) else { continue };
        let Case { graph, question, .. } = &case;
        let options =
            wide_options().with_work_limit(20_000_000).with_threads(1 + seed as usize % 2);
        let stored = Options { crossovers: Crossovers::TUNED, ..options.clone() };
        let (wide, other) = match (question.solve(graph, &options), question.solve(graph, &stored))
        {
            (Ok(wide), Ok(other)) => (wide, other),
            (wide, other) => {
                assert!(wide.is_err() && other.is_err());
                continue;
            }
        };
        counts[0] += usize::from(wide.kernel.is_none());
        counts[1] += usize::from(case.check(&wide, case.value(&other.vertices).unwrap()));
        case.check(&other, case.value(&wide.vertices).unwrap());
        assert_eq!(question.solve(graph, &options).unwrap().vertices, wide.vertices);
        for (place, own) in question.assign(graph, &wide.vertices).into_iter().enumerate() {
            assert_eq!(own.count as usize, case.distances_of(&wide.vertices, place).len());
        }
    }
    assert!(counts[0] > 70 && counts[1] + 3 >= counts[0], "{counts:?}");
}
