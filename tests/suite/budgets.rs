//! Budgets, shares, backups, curves and lists of optima, against brute force.

use domset::{Cost, ErrorKind, Graph, Options, Places, Question, Stage};

use crate::brute_force::{Case, bits, hundredths, runs, union};
use crate::support::{Rng, limited};

/// A case whose elements have weights, in hundredths. Zeros and ties are common.
struct Weighted {
    case: Case,
    weights: Vec<u64>,
}

impl Weighted {
    fn random(seed: u64) -> Self {
        let (mut case, rng) = (Case::random(seed, false), &mut Rng(!seed));
        let (spread, step) = [(0, 0), (3, 100), (1000, 1), (5, 1_000_000_000_003)][rng.below(4)];
        let draw = |_| if spread == 0 { 100 } else { rng.below(spread) as u64 * step };
        let weights: Vec<u64> = (0..case.elements).map(draw).collect();
        if spread > 0 {
            case.graph.set_weights(weights.iter().map(|&weight| hundredths(weight))).unwrap();
        }

        Self { case, weights }
    }

    /// The elements that count.
    fn targets(&self) -> u32 {
        let Question { targets, forbidden, skip_unreachable, .. } = &self.case.question;
        let reached =
            if *skip_unreachable { union(&self.case.reach, !bits(forbidden)) } else { !0 };
        targets.as_deref().map_or(!0, bits) & reached
    }

    fn weigh(&self, elements: u32) -> u64 {
        let elements = elements & self.targets();
        (0..self.weights.len()).map(|v| self.weights[v] * u64::from(elements >> v & 1)).sum()
    }

    fn covered(&self, set: u32) -> u64 {
        self.weigh(union(&self.case.reach, set))
    }

    fn is_allowed(&self, set: u32) -> bool {
        bits(&self.case.question.required) & !set | bits(&self.case.question.forbidden) & set == 0
    }

    fn allowed(&self) -> impl Iterator<Item = u32> {
        (0..1 << self.case.costs.len()).filter(|&set| self.is_allowed(set))
    }

    /// Whether each vertex is required, or adds weight.
    fn has_no_waste(&self, set: u32) -> bool {
        let free = set & !bits(&self.case.question.required);
        (0..32).all(|v| free >> v & 1 == 0 || self.covered(set ^ 1 << v) < self.covered(set))
    }

    /// Solves whole and cut short. `value` is that of a valid set, and is to be small.
    fn check(&self, seed: u64, value: impl Fn(u32) -> Option<i128>, counts: &mut [usize; 2]) {
        let (Case { graph, question, .. }, rng) = (&self.case, &mut Rng(seed));
        for set in (0..10).map(|_| rng.below(1 << self.case.costs.len()) as u32) {
            let list: Vec<u32> = (0..32).filter(|v| set >> v & 1 == 1).collect();
            let is_valid = self.is_allowed(set) && value(set).is_some();
            assert_eq!(question.verify(graph, &list).is_ok(), is_valid, "seed {seed}");
        }
        let best = self.allowed().filter_map(|set| Some((value(set)?, set))).min();
        for options in runs(&self.case, seed) {
            let solution = question.solve_with_progress(graph, &options, |progress| {
                let set = bits(&progress.vertices());
                assert!(self.is_allowed(set) && value(set).is_some(), "seed {seed}");
            });
            let Some((least, best)) = best else {
                assert_eq!(solution.unwrap_err().kind(), ErrorKind::NoSolution, "seed {seed}");
                counts[0] += 1;
                break;
            };
            let solution = solution.unwrap();
            let set = bits(&solution.vertices);
            assert_eq!(solution.fault, None, "seed {seed}");
            assert!(self.is_allowed(set) && value(set).is_some(), "seed {seed}");
            assert_eq!(solution.cost, hundredths(self.case.cost(set)));
            assert!(solution.cost_bound <= hundredths(self.case.cost(best)), "seed {seed}");
            assert!(!solution.is_optimal() || value(set) == Some(least), "seed {seed}");
            assert!(solution.is_optimal() || options.work_limit.is_some(), "seed {seed}");
            let starts = options
                .starts
                .iter()
                .map(|start| bits(start))
                .filter(|&start| self.is_allowed(start));
            assert!(
                starts.filter_map(&value).all(|start| value(set) <= Some(start)),
                "seed {seed}"
            );
            let (value, bound) = match solution.coverage {
                Some(own) if question.budget.is_some() => (own.covered, own.covered_bound),
                _ => (solution.cost, solution.cost_bound),
            };
            let objective = solution.objective;
            assert_eq!((objective.value, objective.bound), (value, bound), "seed {seed}");
            assert_eq!(objective.measure.is_maximised(), question.budget.is_some());
            if let Some(coverage) = solution.coverage {
                let truth = [self.covered(set), self.weigh(!0)].map(hundredths);
                assert_eq!([coverage.covered, coverage.total_weight], truth, "seed {seed}");
                assert!(coverage.covered_bound >= hundredths(self.covered(best)), "seed {seed}");
                assert!(self.has_no_waste(set) || options.work_limit.is_some(), "seed {seed}");
            }
            counts[1] += usize::from(!solution.is_optimal());
        }
    }
}

#[track_caller]
fn assert_varied([unsolvable, unproved]: [usize; 2]) {
    assert!((20..700).contains(&unsolvable) && unproved > 500, "{unsolvable} {unproved}");
}

#[test]
fn a_budget_covers_the_most_weight() {
    let mut counts = [0; 2];
    for seed in 0..1000 {
        let (mut own, rng) = (Weighted::random(seed), &mut Rng(seed + 1));
        let budget =
            own.case.cost((rng.below(1 << 13) & rng.below(1 << 13)) as u32) + rng.below(2) as u64;
        own.case.question.budget = Some(hundredths(budget));
        own.check(
            seed,
            |set| (own.case.cost(set) <= budget).then(|| -i128::from(own.covered(set))),
            &mut counts,
        );
    }
    assert_varied(counts);
}

#[test]
fn a_share_is_covered_at_the_least_cost() {
    let mut counts = [0; 2];
    for seed in 0..1000 {
        let (mut own, percent) =
            (Weighted::random(seed), [0, 33, 50, 75, 90, 100][seed as usize % 6]);
        own.case.question.cover = Some(Cost::from(percent));
        let is_enough = |set| 100 * own.covered(set) >= percent * own.weigh(!0);
        own.check(seed, |set| is_enough(set).then(|| own.case.cost(set).into()), &mut counts);
    }
    assert_varied(counts);
}

#[test]
fn each_element_is_covered_several_times_or_by_all_that_it_has() {
    let mut counts = [0; 2];
    for seed in 0..1000 {
        let (mut own, times) = (Weighted::random(seed), 2 + seed as usize % 3 / 2);
        own.case.question.times = times as u32;
        let is_met = own.case.validity();
        own.check(seed, |set| is_met(set).then(|| own.case.cost(set).into()), &mut counts);
    }
    assert_varied(counts);
}

#[test]
fn the_search_for_multiple_covers_is_sound_and_ends_with_the_optimum() {
    let mut stages = Vec::new();
    for seed in 0..60 {
        let case = Case::dense_multicover(seed);
        let optimum = hundredths(case.cost(case.optima()[0]));
        for options in runs(&case, seed).chain([limited(2_000_000, seed)]) {
            let solution = case.question.solve(&case.graph, &options).unwrap();
            assert_eq!(solution.fault, None, "seed {seed}");
            assert!(
                case.is_valid(bits(&solution.vertices)) && solution.cost_bound <= optimum,
                "seed {seed}"
            );
            assert!(solution.is_optimal() || options.work_limit.is_some(), "seed {seed}");
            stages.extend(solution.stages.iter().map(|own| own.stage));
        }
    }
    for stage in [Stage::Priced, Stage::Bound, Stage::Simplex] {
        assert!(stages.iter().filter(|&&own| own == stage).count() >= 5, "{stage:?}");
    }
}

fn random_map(places: usize, radius: usize, rng: &mut Rng) -> Graph {
    let points = (0..places).map(|_| (rng.below(1000) as f64, rng.below(1000) as f64));
    let places = Places::in_plane(points).unwrap();
    Graph::from_places(places, None, radius.to_string().parse().unwrap()).unwrap()
}

#[test]
fn a_share_of_everything_and_a_budget_for_it_do_as_well_as_the_plain_cover() {
    for seed in 0..4 {
        let rng = &mut Rng(seed);
        let mut map = random_map(900, 60 + rng.below(60), rng);
        map.set_weights((0..900).map(|_| Cost::from(1 + rng.below(1000) as u64))).unwrap();
        let options = limited(100_000_000, seed);
        let plain = domset::solve(&map, &options).cost;
        assert!(
            Question::default().with_cover(100).solve(&map, &options).unwrap().cost <= plain,
            "seed {seed}"
        );
        let paid =
            Question::default().with_budget(plain).solve(&map, &limited(3_000_000_000, seed));
        let coverage = paid.unwrap().coverage.unwrap();
        assert_eq!(coverage.covered, coverage.total_weight, "seed {seed}");
    }
}

#[test]
fn a_curve_that_is_cut_short_has_all_its_rows_which_rise_and_have_sensible_bounds() {
    // The first map needs just under 200 sites, and more by greedy.
    for (places, radius, work) in
        [(2500, 39, 0), (2500, 39, 300_000_000), (1500, 20, 3_000_000), (400, 90, 1_100_000_000)]
    {
        let map = random_map(places, radius, &mut Rng(work));
        let question = Question::default();
        let mut told = 0;
        let curve = question
            .curve_with_progress(&map, &limited(work, 0), |progress| told = progress.budgets)
            .unwrap();
        let top = curve.points.last().unwrap().vertices.len();
        let steps = top.min(200);
        assert!(
            curve
                .points
                .iter()
                .map(|point| point.cost)
                .eq((0..=steps).map(|step| Cost::from((top * step / steps) as u64)))
        );
        assert_eq!(told, steps + 1);
        assert!(curve.points.is_sorted_by(
            |one, next| one.covered <= next.covered && one.covered_bound <= next.covered_bound
        ));
        let mut gains: Vec<usize> =
            (0..places as u32).map(|site| question.covered_by(&map, site).len()).collect();
        gains.sort_unstable_by_key(|&gain| !gain);
        for point in &curve.points {
            let best: usize = gains[..point.cost.to_f64() as usize].iter().sum();
            assert!(point.covered_bound <= Cost::from(best as u64), "{places} {}", point.cost);
        }
    }
}

#[test]
fn each_point_of_a_curve_is_the_optimum_of_its_budget() {
    let mut count = 0;
    for seed in 0..300 {
        let own = Weighted::random(seed);
        let all: Vec<_> = own
            .allowed()
            .map(|set| [own.case.cost(set), own.covered(set)].map(hundredths))
            .collect();
        for options in runs(&own.case, seed) {
            let Ok(curve) = own.case.question.curve(&own.case.graph, &options) else {
                assert!(all.is_empty(), "seed {seed}");
                break;
            };
            assert_eq!(curve.fault, None, "seed {seed}");
            assert!(
                curve.points.is_sorted_by(|a, b| a.cost < b.cost && a.covered <= b.covered),
                "seed {seed}"
            );
            for point in &curve.points {
                let most = all
                    .iter()
                    .filter(|[cost, _]| *cost <= point.cost)
                    .map(|[_, covered]| *covered)
                    .max()
                    .unwrap();
                let set = bits(&point.vertices);
                assert!(
                    own.is_allowed(set) && hundredths(own.case.cost(set)) <= point.cost,
                    "seed {seed}"
                );
                assert!(
                    point.covered == hundredths(own.covered(set)) && point.covered_bound >= most,
                    "seed {seed}"
                );
                assert!(point.covered == most || options.work_limit.is_some(), "seed {seed}");
                count += 1;
            }
            let most = all.iter().map(|[_, covered]| *covered).max();
            assert_eq!(curve.points.last().map(|point| point.covered), most, "seed {seed}");
        }
    }
    assert!(count > 5000, "{count}");
}

#[test]
fn all_optima_are_listed_once_and_a_short_list_does_not_claim_to_be_whole() {
    let mut cut = 0;
    for seed in 0..1000 {
        let case = Case::with_any_times(seed);
        let optima = case.optima();
        for (options, limit) in
            runs(&case, seed).map(|options| (options, None)).chain([(Options::default(), Some(3))])
        {
            let mut listed = Vec::new();
            let Ok(end) =
                case.question.enumerate(&case.graph, &options, limit, |set| listed.push(bits(set)))
            else {
                assert!(optima.is_empty());
                break;
            };
            listed.sort_unstable();
            assert_eq!((end.fault, end.count), (None, listed.len() as u64), "seed {seed}");
            assert!(
                listed.is_sorted_by(|a, b| a < b) && listed.iter().all(|set| optima.contains(set)),
                "seed {seed}"
            );
            assert!(!end.is_complete || listed == optima, "seed {seed}");
            if options.work_limit.is_none() {
                let count = optima.len().min(limit.map_or(usize::MAX, |limit| limit as usize));
                assert_eq!(
                    (listed.len(), end.is_complete),
                    (count, count == optima.len()),
                    "seed {seed}"
                );
            }
            cut += usize::from(!end.is_complete);
        }
    }
    assert!(cut > 1000);
}

#[test]
fn every_method_for_maps_runs_and_repeats_with_threads() {
    let rng = &mut Rng(1);
    let map = random_map(1500, 100, rng);
    let sets =
        (0..300).map(|set| (0..20).map(|_| rng.below(300) as u32).chain([set]).collect::<Vec<_>>());
    let (compact, plain) = (Graph::from_sets(300, sets).unwrap(), Question::default);
    for (graph, question, stages) in [
        (&map, plain(), &[Stage::Slides, Stage::Bound][..]),
        (&map, plain().with_budget(20), &[Stage::Slides, Stage::Lagrangian]),
        (&map, plain().with_cover(90), &[Stage::Slides, Stage::Lagrangian]),
        (&map, plain().with_times(3).with_skip_unreachable(true), &[Stage::Slides, Stage::Bound]),
        (&compact, plain().with_budget(12), &[Stage::HeatBath]),
    ] {
        let solve = |work| question.solve(graph, &limited(work, 1).with_threads(2)).unwrap();
        let (first, again, early) = (solve(400_000_000), solve(400_000_000), solve(100_000));
        assert_eq!((&first.vertices, &first.fault), (&again.vertices, &None));
        assert!(
            stages.iter().all(|&stage| first.stages.iter().any(|own| own.stage == stage)),
            "{stages:?}"
        );
        let missed = |solution: &domset::Solution| {
            solution.coverage.map(|own| own.total_weight.saturating_sub(own.covered))
        };
        let has_gained = if question.budget.is_some() {
            missed(&first) < missed(&early)
        } else {
            first.cost < early.cost
        };
        assert!(has_gained, "{question:?}");
    }
}
