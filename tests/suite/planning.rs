//! Streets, tables of distances, existing sites and the mean distance, against brute force.

use domset::{Cost, ErrorKind, Options, Places, Problem, ProblemBuilder, Question, StopReason};

use crate::support::Rng;

/// Places and sites lie next to the nodes of one-way streets, whose lengths often tie.
struct Town {
    nodes: usize,
    arcs: Vec<(u32, u32, f64)>,
    /// The node of each.
    places: Vec<usize>,
    sites: Vec<usize>,
    existing: Vec<usize>,
    weights: Vec<u64>,
    costs: Vec<u64>,
    is_towards_sites: bool,
}

/// What a choice of sites achieves.
#[derive(Clone, Copy, Debug)]
struct Outcome {
    cost: u64,
    covered: u64,
    covers_all: bool,
    farthest: f64,
    mean: f64,
}

fn at_nodes(nodes: impl IntoIterator<Item = usize>, offset: f64) -> Places {
    Places::in_plane(nodes.into_iter().map(|node| (node as f64, offset))).unwrap()
}

impl Town {
    fn random(rng: &mut Rng) -> Self {
        let nodes = 4 + rng.below(8);
        let arc =
            |rng: &mut Rng| (rng.below(nodes) as u32, rng.below(nodes) as u32, rng.below(4) as f64);
        let arcs = (0..nodes * (1 + rng.below(4))).map(|_| arc(rng)).collect();
        let [places, sites, existing] = [3 + rng.below(8), 2 + rng.below(6), rng.below(3)]
            .map(|count| (0..count).map(|_| rng.below(nodes)).collect::<Vec<_>>());
        let dearest = 1 + 2 * rng.below(2);
        Self {
            weights: places.iter().map(|_| 1 + rng.below(5) as u64).collect(),
            costs: sites.iter().map(|_| 1 + rng.below(dearest) as u64).collect(),
            is_towards_sites: rng.below(2) == 0,
            nodes,
            arcs,
            places,
            sites,
            existing,
        }
    }

    /// From each site, and then each existing one, to each place. By Floyd and Warshall.
    fn distances(&self) -> Vec<Vec<f64>> {
        let mut between = vec![vec![f64::INFINITY; self.nodes]; self.nodes];
        (0..self.nodes).for_each(|node| between[node][node] = 0.0);
        for &(from, to, length) in &self.arcs {
            let known = &mut between[from as usize][to as usize];
            *known = known.min(length);
        }
        for via in 0..self.nodes {
            for (from, to) in
                (0..self.nodes).flat_map(|from| (0..self.nodes).map(move |to| (from, to)))
            {
                between[from][to] = between[from][to].min(between[from][via] + between[via][to]);
            }
        }
        let trip = |site: usize, place: usize| {
            if self.is_towards_sites { between[place][site] } else { between[site][place] }
        };
        let all = self.sites.iter().chain(&self.existing);
        all.map(|&site| self.places.iter().map(|&place| trip(site, place)).collect()).collect()
    }

    fn outcome(&self, distances: &[Vec<f64>], chosen: &[u32], radius: f64) -> Outcome {
        let open =
            || chosen.iter().map(|&site| site as usize).chain(self.sites.len()..distances.len());
        let nearest: Vec<f64> = (0..self.places.len())
            .map(|place| open().map(|site| distances[site][place]).fold(f64::INFINITY, f64::min))
            .collect();
        let served =
            || nearest.iter().zip(&self.weights).filter(|(distance, _)| **distance <= radius);
        let covered: u64 = served().map(|(_, weight)| weight).sum();
        Outcome {
            cost: chosen.iter().map(|&site| self.costs[site as usize]).sum(),
            covered,
            covers_all: served().count() == nearest.len(),
            farthest: nearest.iter().copied().fold(0.0, f64::max),
            mean: served().map(|(distance, &weight)| distance * weight as f64).sum::<f64>()
                / covered.max(1) as f64,
        }
    }

    fn problem(
        &self,
        question: Question,
        radius: Option<f64>,
        has_streets: bool,
    ) -> Result<Problem, domset::Error> {
        let mut builder = ProblemBuilder::from_places(at_nodes(self.places.clone(), 0.1))
            .sites(at_nodes(self.sites.clone(), 0.2))
            .existing(at_nodes(self.existing.clone(), 0.3))
            .weights(self.weights.iter().map(|&weight| weight.into()))
            .costs(self.costs.iter().map(|&cost| cost.into()))
            .question(question);
        if let Some(radius) = radius {
            builder = builder.radius(radius.to_string().parse().unwrap());
        }
        if !has_streets {
            let rows = (0..).zip(self.distances());
            return builder
                .distances(rows.flat_map(|(site, row)| {
                    (0..).zip(row).map(move |(place, own)| (site, place, own))
                }))
                .build();
        }
        let builder = builder.network(at_nodes(0..self.nodes, 0.0), self.arcs.clone());
        if self.is_towards_sites { builder.towards_sites() } else { builder }.build()
    }
}

#[test]
fn each_question_has_the_optimum_of_brute_force_and_then_nearly_always_the_least_mean() {
    let mut solved = 0;
    let mut longer_means = 0;
    for seed in 0..1200 {
        let rng = &mut Rng(seed);
        let town = Town::random(rng);
        let distances = town.distances();
        let budget = rng.below(6) as u64;
        let total: u64 = town.weights.iter().sum();
        let radius = (seed % 4 < 3).then(|| rng.below(7) as f64);
        let question = Question::default().with_then_distance(true);
        // The first aim, to be minimised, or `None` for a choice that is not valid.
        let (question, aim): (Question, &dyn Fn(Outcome) -> Option<f64>) = match seed % 4 {
            0 => (question, &|own| own.covers_all.then_some(own.cost as f64)),
            1 => (question.with_budget(budget), &|own| {
                (own.cost <= budget).then_some(-(own.covered as f64))
            }),
            2 => (question.with_cover(60), &|own| {
                (100 * own.covered >= 60 * total).then_some(own.cost as f64)
            }),
            _ => (question.with_budget(budget).with_least_radius(true), &|own| {
                (own.cost <= budget && own.farthest.is_finite()).then_some(own.farthest)
            }),
        };
        let rate = |chosen: &[u32]| {
            let outcome = town.outcome(&distances, chosen, radius.unwrap_or(f64::MAX));
            aim(outcome).map(|value| (value, outcome.mean))
        };
        let best = town
            .choices()
            .filter_map(|chosen| rate(&chosen))
            .min_by(|one, other| one.partial_cmp(other).unwrap());
        let found = town.problem(question, radius, seed / 4 % 2 == 0).and_then(|problem| {
            let solution = problem.question().solve(problem.graph(), &Options::default())?;
            Ok((problem, solution))
        });
        let Some((value, least_mean)) = best else {
            assert_eq!(
                found.err().map(|error| error.kind()),
                Some(ErrorKind::NoSolution),
                "seed {seed}"
            );
            continue;
        };
        let (problem, solution) = found.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (own_value, mean) = rate(&solution.vertices).unwrap_or_else(|| panic!("seed {seed}"));
        assert!(
            own_value == value && solution.is_optimal() && solution.fault.is_none(),
            "seed {seed}"
        );
        assert!((solution.mean_distance.unwrap_or(0.0) - mean).abs() < 1e-9, "seed {seed}");
        assert_eq!(
            solution.cost,
            Cost::from(town.outcome(&distances, &solution.vertices, 0.0).cost),
            "seed {seed}"
        );
        assert!(
            problem.question().verify(problem.graph(), &solution.vertices).is_ok(),
            "seed {seed}"
        );
        solved += 1;
        longer_means += usize::from(mean > least_mean + 1e-9);
    }
    // The search for the second aim claims no optimum.
    assert!(solved > 700 && 50 * longer_means < solved, "{longer_means} of {solved}");
}

impl Town {
    fn choices(&self) -> impl Iterator<Item = Vec<u32>> {
        let chosen = |mask: u32| (0..8).filter(|site| mask >> site & 1 == 1).collect();
        (0..1 << self.sites.len()).map(chosen)
    }
}

#[test]
fn the_least_mean_is_proved_with_costs_weights_existing_sites_and_one_way_streets() {
    let mut solved = 0;
    for seed in 0..600 {
        let rng = &mut Rng(seed);
        let town = Town::random(rng);
        let distances = town.distances();
        let budget = rng.below(6) as u64;
        let outcomes = town.choices().map(|chosen| town.outcome(&distances, &chosen, f64::MAX));
        let valid = outcomes.filter(|own| own.cost <= budget && own.covers_all);
        let least = valid.map(|own| own.mean).reduce(f64::min);
        let question = Question::default().with_least_mean(true).with_budget(budget);
        let found = town
            .problem(question, None, seed % 2 == 0)
            .and_then(|problem| problem.question().solve(problem.graph(), &Options::default()));
        let Some(least) = least else {
            assert_eq!(found.unwrap_err().kind(), ErrorKind::NoSolution, "seed {seed}");
            continue;
        };
        let solution = found.unwrap();
        let own = town.outcome(&distances, &solution.vertices, f64::MAX);
        assert!(solution.is_optimal() && own.cost <= budget && own.covers_all, "seed {seed}");
        for mean in [own.mean, solution.mean_distance.unwrap(), solution.objective.bound.to_f64()] {
            assert!((mean - least).abs() < 1e-8, "seed {seed}");
        }
        assert_eq!(solution.budget_left, Some((budget - own.cost).into()));
        solved += 1;
    }
    assert!(solved > 250, "{solved}");
}

#[test]
fn stopped_at_each_polling_point_a_run_for_the_mean_is_valid_and_no_worse_than_its_start() {
    let mut stops = 0;
    for seed in 0..120 {
        let rng = &mut Rng(seed);
        let town = Town::random(rng);
        let distances = town.distances();
        let start: Vec<u32> = (0..town.sites.len() as u32).filter(|_| rng.below(2) == 0).collect();
        let radius = (seed % 2 == 0).then(|| rng.below(7) as f64);
        let outcome = |chosen: &[u32]| town.outcome(&distances, chosen, radius.unwrap_or(f64::MAX));
        let first = outcome(&start);
        let question = Question::default()
            .with_budget(first.cost)
            .with_least_mean(radius.is_none())
            .with_then_distance(radius.is_some());
        if radius.is_none() && !first.covers_all {
            continue;
        }
        let problem = town.problem(question, radius, true).unwrap();
        let mut limit = 0;
        for _ in 0..150 {
            let options = Options::default().with_work_limit(limit).with_start(start.clone());
            let solution = problem.question().solve(problem.graph(), &options).unwrap();
            let own = outcome(&solution.vertices);
            assert!(solution.fault.is_none() && own.cost <= first.cost, "seed {seed} at {limit}");
            assert!(
                own.covered > first.covered
                    || own.covered == first.covered && own.mean <= first.mean + 1e-9,
                "seed {seed} at {limit}"
            );
            if solution.work < limit {
                break;
            }
            limit = solution.work + 1;
            stops += 1;
        }
    }
    assert!(stops > 3000, "{stops}");
}

#[test]
fn a_second_aim_spends_its_budget_however_early_the_run_ends() {
    let places =
        Places::in_plane((0..900).map(|own| (f64::from(own % 30), f64::from(own / 30)))).unwrap();
    let question = Question::default().with_budget(100).with_then_distance(true);
    let builder = ProblemBuilder::from_places(places).radius("99".parse().unwrap());
    let problem = builder.question(question).build().unwrap();
    let solution =
        problem.question().solve(problem.graph(), &Options::default().with_work_limit(0)).unwrap();
    assert_eq!(solution.vertices.len(), 100);
    assert_eq!(solution.then_stop_reason, Some(StopReason::WorkLimit));
    // Nine places around each site would give 1.07.
    assert!(solution.mean_distance.unwrap() < 1.5, "{solution:?}");
}

#[test]
fn each_place_has_its_nearest_site_at_any_distance_and_all_count_for_the_mean_of_all() {
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let town = Town::random(rng);
        let distances = town.distances();
        let problem =
            town.problem(Question::default().with_budget(99), Some(1.0), seed % 2 == 0).unwrap();
        let chosen: Vec<u32> = (0..town.sites.len() as u32).filter(|_| rng.below(2) == 0).collect();
        let open: Vec<u32> =
            chosen.iter().copied().chain(town.sites.len() as u32..distances.len() as u32).collect();
        for (place, own) in
            problem.question().assign(problem.graph(), &chosen).into_iter().enumerate()
        {
            let distance = |site: u32| distances[site as usize][place];
            let reaching = open.iter().copied().filter(|&site| distance(site).is_finite());
            let nearest = reaching.min_by_key(|&site| distance(site).to_bits());
            let count = open.iter().filter(|&&site| distance(site) <= 1.0).count();
            assert_eq!(
                (own.nearest_set, own.nearest_distance),
                (nearest, nearest.map(distance)),
                "seed {seed}"
            );
            assert_eq!((own.count as usize, own.count_limit), (count, None), "seed {seed}");
            assert_eq!(own.set, nearest.filter(|_| count > 0), "seed {seed}");
        }
        let own = town.outcome(&distances, &chosen, f64::MAX);
        let most = town.outcome(&distances, &town.choices().last().unwrap(), f64::MAX);
        let mean = problem.question().mean_distance_of_all(problem.graph(), &chosen);
        assert_eq!(
            mean,
            (own.covered == most.covered && own.covered > 0).then_some(own.mean),
            "seed {seed}"
        );
    }
}

#[test]
fn the_summary_has_what_each_site_serves_and_what_is_lost_without_it() {
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let town = Town::random(rng);
        let distances = town.distances();
        let problem = town.problem(Question::default().with_budget(99), Some(3.0), true).unwrap();
        let chosen: Vec<u32> = (0..town.sites.len() as u32).filter(|_| rng.below(2) == 0).collect();
        let whole = town.outcome(&distances, &chosen, 3.0);
        let rows = problem.question().summarise(problem.graph(), &chosen);
        assert_eq!(rows.iter().filter(|row| row.is_existing).count(), town.existing.len());
        assert_eq!(rows.iter().map(|row| row.weight.to_f64()).sum::<f64>(), whole.covered as f64);
        let trips: f64 =
            rows.iter().map(|row| row.weight.to_f64() * row.mean_distance.unwrap_or(0.0)).sum();
        assert!((trips - whole.mean * whole.covered as f64).abs() < 1e-9, "seed {seed}");
        for row in rows.iter().filter(|row| !row.is_existing) {
            let others: Vec<u32> =
                chosen.iter().copied().filter(|&site| site != row.site).collect();
            let lost = whole.covered - town.outcome(&distances, &others, 3.0).covered;
            assert_eq!(row.lost_weight, Cost::from(lost), "seed {seed}");
        }
    }
}
