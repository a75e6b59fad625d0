//! Each rule against brute force, lifting included.

use super::*;
use crate::cover::Id;
use crate::testing::{
    for_priced_instances, for_random_instances, graph, optimum, priced, random_cover, unlimited,
};

fn assert_equivalent(instance: &Instance, Kernel { trail, parts }: &Kernel, seed: u64) {
    let optima: usize = parts.iter().map(|part| optimum(&part.instance)).sum();
    assert_eq!(trail.cost() + optima, optimum(instance));

    let rng = &mut crate::base::rng::Rng::new(seed);
    let covers: Vec<_> = parts.iter().map(|part| random_cover(&part.instance, rng)).collect();
    let mut lifted = trail.lift(parts.iter().zip(&covers).flat_map(|(p, c)| p.input_sets(c)));
    assert!(instance.is_covered_by(&lifted));
    assert_eq!(
        instance.cost_of(&lifted),
        trail.cost()
            + parts
                .iter()
                .zip(&covers)
                .map(|(part, cover)| part.instance.cost_of(cover))
                .sum::<usize>()
    );
    trail.project(&mut lifted);
    assert!(parts.iter().zip(&covers).all(|(part, cover)| part.restrict(&lifted) == *cover));
}

fn demanding(instance: &Instance, rng: &mut Rng) -> Instance {
    crate::testing::with_random_demands(&priced(instance, rng), rng)
}

#[test]
fn under_conflicts_and_exemptions_the_kernel_keeps_the_optimum() {
    let mut shrunk = 0;
    crate::testing::for_constrained_instances(4000, |instance, _| {
        let Kernel { trail, parts } = kernel(instance, Rules::All, &mut unlimited()).unwrap();
        let mut chosen = Vec::new();
        for part in &parts {
            let own = &part.instance;
            let covers = crate::testing::all_selections(own.set_count())
                .filter(|cover| own.is_covered_by(cover));
            chosen.extend(part.input_sets(&covers.min_by_key(|cover| own.cost_of(cover)).unwrap()));
        }
        let cover = trail.lift(chosen.into_iter());
        assert!(instance.is_covered_by(&cover));
        let cost = trail.cost() + parts.iter().map(|part| optimum(&part.instance)).sum::<usize>();
        assert_eq!([instance.cost_of(&cover), cost], [optimum(instance); 2]);
        shrunk += usize::from(
            parts.iter().map(|part| part.sets.len()).sum::<usize>() < instance.set_count(),
        );
    });
    assert!(shrunk > 1000, "{shrunk}");
}

#[test]
fn all_rules_together_keep_the_optimum_under_demands() {
    for_random_instances(3000, |instance, rng| {
        let instance = &demanding(instance, rng);
        assert_equivalent(
            instance,
            &kernel(instance, Rules::All, &mut unlimited()).unwrap(),
            rng.bits(),
        );
    });
}

/// Applies one rule alone to every living row of a side.
fn check_rule<R: Id, I: Id>(
    side: fn(&Working) -> &rows::Rows<R, I>,
    rule: impl FnMut(&mut Working, R) -> bool,
) {
    check_rule_on(|instance, _| instance.clone(), side, rule);
}

fn check_rule_on<R: Id, I: Id>(
    costs: fn(&Instance, &mut Rng) -> Instance,
    side: fn(&Working) -> &rows::Rows<R, I>,
    mut rule: impl FnMut(&mut Working, R) -> bool,
) {
    let mut fired = 0;
    for_random_instances(3000, |instance, rng| {
        let instance = &costs(instance, rng);
        let mut working = Working::new(instance, &mut unlimited()).unwrap();
        for row in 0..side(&working).count() {
            fired += usize::from(side(&working).alive[row] && rule(&mut working, R::at(row)));
        }
        let kernel = components::split(working, &mut unlimited()).unwrap();
        assert_equivalent(instance, &kernel, rng.bits());
    });
    assert!(fired > 150, "the rule fired only {fired} times");
}

#[test]
fn forced_sets_keep_the_optimum() {
    check_rule_on(demanding, |working| &working.elements, forced::apply);
}

#[test]
fn subsumed_elements_keep_the_optimum() {
    check_rule_on(demanding, |working| &working.elements, subsumed::drop_elements_above);
}

#[test]
fn subsumed_sets_keep_the_optimum() {
    check_rule_on(demanding, |working| &working.sets, subsumed::drop_set);
}

#[test]
fn discounts_keep_the_optimum() {
    check_rule_on(
        priced,
        |working| &working.sets,
        |working, set| working.cost(set) > 0 && discount::apply(working, set),
    );
    check_rule_on(demanding, |working| &working.sets, discount::apply);
}

#[test]
fn overpriced_sets_keep_the_optimum() {
    check_rule_on(
        demanding,
        |working| &working.sets,
        |working, set| overpriced::CheapestSets::default().apply(working, set),
    );
}

#[test]
fn set_folds_keep_the_optimum() {
    check_rule(|working| &working.sets, set_fold::apply);
}

#[test]
fn element_folds_keep_the_optimum() {
    check_rule(|working| &working.elements, element_fold::apply);
}

#[test]
fn clique_folds_keep_the_optimum() {
    let mut fired = 0;
    for seed in 0..3000 {
        // Cliques whose members have mostly one further element each, and now and then a flaw.
        let rng = &mut crate::base::rng::Rng::new(seed);
        let mut sets = 2 + rng.below(6) as u32;
        let mut rows = Vec::new();
        for _ in 0..1 + rng.below(3) {
            let clique = sets..sets + 3 + rng.below(3) as u32;
            for member in clique.clone() {
                rows.extend(
                    (clique.start..member)
                        .filter(|_| rng.below(40) > 0)
                        .map(|other| vec![member, other]),
                );
                for _ in 0..1 + usize::from(rng.below(20) == 0) {
                    let pool = if rng.below(15) == 0 { clique.end } else { sets.min(8) } as usize;
                    rows.push(
                        (0..rng.below(3)).map(|_| rng.below(pool) as u32).chain([member]).collect(),
                    );
                }
            }
            sets = clique.end;
        }
        rows.extend((0..rng.below(4)).map(|_| vec![rng.below(4) as u32, rng.below(4) as u32]));
        let instance = crate::testing::hypergraph(sets as usize, &rows);
        let mut working = Working::new(&instance, &mut unlimited()).unwrap();
        for set in 0..sets {
            fired += usize::from(
                working.sets.alive[set as usize] && clique_fold::apply(&mut working, Set(set)),
            );
        }
        assert_equivalent(&instance, &components::split(working, &mut unlimited()).unwrap(), seed);
        assert_equivalent(
            &instance,
            &kernel(&instance, Rules::All, &mut unlimited()).unwrap(),
            seed,
        );
    }
    assert!(fired > 1500, "the rule fired only {fired} times");
}

#[test]
fn funnels_keep_the_optimum() {
    check_rule(|working| &working.sets, funnel::apply);
}

#[test]
fn unconfined_sets_keep_the_optimum() {
    let mut prober = unconfined::Prober::new();
    check_rule(|working| &working.sets, |working, set| prober.apply(working, set));
}

#[test]
fn all_rules_together_keep_the_optimum() {
    for_priced_instances(12_000, |instance, rng| {
        for rules in [Rules::Basic, Rules::All] {
            let kernel = kernel(instance, rules, &mut unlimited()).unwrap();
            assert_equivalent(instance, &kernel, rng.bits());
        }
    });
}

#[test]
fn a_kernel_in_blocks_keeps_the_optimum() {
    let mut earlier = graph(1, &[]);
    let mut divided = 0;
    for_random_instances(900, |instance, rng| {
        let first = earlier.set_count() as u32;
        let shifted = instance
            .by_element()
            .bare
            .iter()
            .map(|sets| sets.iter().map(|set| first + set).collect());
        let rows: Vec<_> = earlier.by_element().bare.iter().map(Vec::from).chain(shifted).collect();
        let both = crate::testing::hypergraph(first as usize + instance.set_count(), &rows);
        let both = priced(&both, rng);
        if both.set_count() < 30 {
            divided += usize::from(both.blocks(10).len() > 1);
            let kernel =
                kernel_in_blocks(&both, Rules::All, 10, ThreadPool::new(2, true), &mut unlimited());
            assert_equivalent(&both, &kernel.unwrap(), rng.bits());
        }
        earlier = instance.clone();
    });
    assert!(divided > 200, "{divided}");
}

#[test]
fn a_kernel_is_a_fixed_point() {
    for_random_instances(3000, |instance, _| {
        for part in kernel(instance, Rules::Basic, &mut unlimited()).unwrap().parts {
            let again = kernel(&part.instance, Rules::Basic, &mut unlimited()).unwrap();
            assert_eq!(again.parts[0].instance.entries(), part.instance.entries());
        }
    });
}

#[test]
fn hubs_cost_linear_work() {
    let work = |leaves: u32| {
        let edges: Vec<_> = (3..leaves).flat_map(|v| [[v, v % 3], [v, (v + 1) % 3]]).collect();
        let meter = &mut unlimited();
        kernel(&graph(leaves as usize, &edges), Rules::All, meter).unwrap();
        meter.work()
    };
    assert!(work(100_000) < 15 * work(10_000));
}

#[test]
fn dense_vertex_cover_in_disguise_loses_its_leaves_in_linear_work() {
    let work_per_leaf = |hubs: u32| {
        let pairs = (0..hubs).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<_> =
            (hubs..).zip(pairs).flat_map(|(leaf, (a, b))| [[a, b], [leaf, a], [leaf, b]]).collect();
        let leaves = edges.len() / 3;
        let meter = &mut unlimited();
        let kernel = kernel(&graph(hubs as usize + leaves, &edges), Rules::All, meter).unwrap();
        assert_eq!(kernel.parts[0].sets.len(), hubs as usize);
        meter.work() / leaves as u64
    };
    assert!(work_per_leaf(1000) <= work_per_leaf(300));
}

#[test]
fn frozen_sets_keep_every_way_in_which_an_optimum_chooses_among_them() {
    let mut shrunk = 0;
    crate::testing::for_priced_instances(30_000, |instance, rng| {
        let sought: Vec<Set> = (0..3).map(|_| Set::at(rng.below(instance.set_count()))).collect();
        let frozen = &crate::cover::selection_of(&sought, instance.set_count());
        let restriction = Restriction { frozen, ..Restriction::default() };
        let Kernel { trail, parts } =
            restricted_kernel(instance, restriction, Rules::All, &mut unlimited()).unwrap();
        let is_forced = trail.lift([].into_iter());
        let mut placed = Vec::new();
        // The optimum under a choice, which makes a set free or too dear.
        let under = |instance: &Instance, choice: &dyn Fn(Set) -> Option<bool>| {
            let sets = instance.sets();
            let paid: usize = sets
                .clone()
                .filter(|&set| choice(set) == Some(true))
                .map(|set| instance.cost(set))
                .sum();
            let cost =
                |set| choice(set).map_or(instance.cost(set), |is_in| usize::from(!is_in) << 59);
            (paid + optimum(&instance.clone().with_costs(sets.map(cost)))).min(1 << 59)
        };
        let bits = rng.bits();
        let choice = |set: Set| frozen[set].then_some(bits >> set.0 & 1 == 1);
        let mut cost = trail.cost();
        for part in &parts {
            cost += under(&part.instance, &|set| choice(part.sets[set]));
            placed.extend(&part.sets);
        }
        for set in crate::cover::members(frozen).filter(|set| !placed.contains(set)) {
            cost += match (is_forced[set], choice(set) == Some(true)) {
                (true, false) => 1 << 59,
                (false, true) => instance.cost(set),
                _ => 0,
            };
        }
        assert_eq!(cost.min(1 << 59), under(instance, &choice));
        shrunk += usize::from(placed.len() + 3 < instance.set_count());
    });
    assert!(shrunk > 10_000);
}
