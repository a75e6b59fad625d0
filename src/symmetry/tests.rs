//! Groups of known order, and quotients against the covers that they stand for.

use std::collections::HashSet;

use super::automorphisms::is_automorphism;
use super::subgroup::Subgroup;
use super::{Group, Quotient};
use crate::base::rng::Rng;
use crate::cover::{Instance, Set};
use crate::testing::{cyclic_instance, graph, hamming_graph, hypergraph, random_graph, unlimited};

/// By listing all members.
fn order(instance: &Instance, seed: u64) -> usize {
    let Some(group) = Group::find(instance, 12, &mut Rng::new(seed), &mut unlimited()) else {
        return 1;
    };
    assert!(group.pool.iter().all(|images| is_automorphism(instance, images)));
    let mut members = HashSet::from([group.pool[0].clone()]);
    let mut unvisited = vec![group.pool[0].clone()];
    while let Some(member) = unvisited.pop() {
        for factor in &group.pool {
            let product: Vec<u32> = member.iter().map(|&point| factor[point as usize]).collect();
            unvisited.extend(members.insert(product.clone()).then_some(product));
        }
    }
    members.len()
}

fn cycle(length: u32) -> Instance {
    graph(
        length as usize,
        &(0..length).map(|vertex| [vertex, (vertex + 1) % length]).collect::<Vec<_>>(),
    )
}

/// The shifts of some blocks, as the sets of elements.
fn cyclic_design(points: u32, blocks: &[&[u32]]) -> Instance {
    let shifts = |&block: &&[u32]| {
        (0..points)
            .map(|shift| block.iter().map(|point| (point + shift) % points).collect())
            .collect::<Vec<_>>()
    };
    hypergraph(points as usize, &blocks.iter().flat_map(shifts).collect::<Vec<_>>())
}

#[test]
fn groups_have_their_known_orders() {
    let spokes = |v| [[v, (v + 1) % 5], [v, v + 5], [v + 5, (v + 2) % 5 + 5]];
    let petersen = graph(10, &(0..5).flat_map(spokes).collect::<Vec<_>>());
    let known = [
        (cycle(17), 34),
        (petersen, 120),
        (hamming_graph(3, 3), 1296),
        (cyclic_design(7, &[&[0, 1, 3]]), 168),
        (cyclic_design(13, &[&[0, 1, 3, 9]]), 5616),
        // Refinement sees little in a Steiner triple system.
        (cyclic_design(13, &[&[0, 1, 4], &[0, 2, 7]]), 39),
        (random_graph(300, 1500, &mut Rng::new(0)), 1),
    ];
    for (instance, known) in known {
        let orders: Vec<usize> = (0..8).map(|seed| order(&instance, seed)).collect();
        assert!(
            orders.contains(&known) && orders.iter().all(|own| known % own == 0),
            "{known}: {orders:?}"
        );
    }
}

#[test]
fn costs_and_demands_break_symmetry() {
    let every = |step: usize| (0..24).map(move |place| 1 + usize::from(place % step == 0));
    assert_eq!(order(&cycle(24).with_costs(every(4)), 0), 12);
    assert_eq!(order(&cycle(24).with_demands(every(3).map(|own| own as u32)), 0), 16);
    assert_eq!(order(&cycle(24).with_costs(0..24), 0), 1);
}

#[test]
fn a_permutation_that_breaks_one_incidence_is_no_automorphism() {
    let turn = |sets: u32, elements: u32| {
        (0..9)
            .map(|v| (v + sets) % 9)
            .chain((0..9).map(|v| 9 + (v + elements) % 9))
            .collect::<Vec<_>>()
    };
    assert!(is_automorphism(&cycle(9), &turn(2, 2)) && !is_automorphism(&cycle(9), &turn(2, 3)));
}

/// With costs and demands that are the same along each orbit.
fn random_cyclic(count: usize, order: usize, rng: &mut Rng) -> Instance {
    let mut orbits: Vec<Vec<usize>> =
        (0..count).map(|_| (0..1 + rng.below(4)).map(|_| rng.below(4)).collect()).collect();
    (0..4).for_each(|element| orbits[rng.below(count)].push(element));
    let instance = cyclic_instance(&orbits, order, rng);
    let costs: Vec<usize> = (0..count).map(|_| rng.below(4)).collect();
    let most = 1 + rng.below(3);
    let rows: Vec<&[Set]> = instance.by_element().iter().step_by(order).collect();
    let demands: Vec<u32> =
        rows.iter().map(|sets| 1 + rng.below(most.min(sets.len())) as u32).collect();
    instance
        .with_costs((0..count * order).map(|set| costs[set / order]))
        .with_demands((0..4 * order).map(|element| demands[element / order]))
}

#[test]
fn a_quotient_has_the_cheapest_cover_that_its_group_fixes_unless_the_limit_is_lower() {
    let mut ruled_out = 0;
    for seed in 0..500 {
        let rng = &mut Rng::new(seed);
        let count = 1 + rng.below(9);
        let order = 2 + rng.below(5);
        let instance = random_cyclic(count, order, rng);
        let selections = |sets: usize, repeats: usize| {
            (0..1 << sets).map(move |bits: usize| {
                (0..sets * repeats).map(|set| bits >> (set / repeats) & 1 == 1).collect::<Vec<_>>()
            })
        };
        let least = |instance: &Instance, repeats: usize| {
            let covers = selections(instance.set_count() / repeats, repeats)
                .filter(|own| instance.is_covered_by(own));
            covers.map(|cover| instance.cost_of(&cover)).min()
        };
        let fixed = least(&instance, order).unwrap();
        let shift = (0..(count + 4) * order)
            .map(|point| (point - point % order + (point + 1) % order) as u32);
        let group = Subgroup { generators: vec![shift.collect()] };
        let fold = |limit| Quotient::whole(&instance).fold(&group, limit, &mut unlimited());
        assert_eq!(least(&fold(fixed).unwrap().instance, 1), Some(fixed));
        ruled_out += usize::from(fold(fixed / 2).is_none());
    }
    assert!(ruled_out > 100);
}

#[test]
fn an_unfolded_cover_is_valid_and_costs_what_the_folded_one_does() {
    let mut second_folds = 0;
    for seed in 0..500 {
        let rng = &mut Rng::new(seed);
        let meter = &mut unlimited();
        let mut chain = vec![Quotient::whole(&random_cyclic(6, 12, rng))];
        while let Some(last) = chain.last()
            && let Some(mut group) = Group::find(&last.instance, 3, rng, meter)
            && let Some(subgroup) = group.subgroup(4, 3, rng.below(2) as u64 * 10_000, rng, meter)
            && let Some(quotient) = last.fold(&subgroup, 1000, meter)
        {
            chain.push(quotient);
        }
        let last = &chain[chain.len() - 1].instance;
        let mut cover = vec![true; last.set_count()];
        for set in 0..cover.len() {
            cover[set] = false;
            cover[set] = !last.is_covered_by(&cover);
        }
        for pair in chain.windows(2).rev() {
            let cost = pair[1].instance.cost_of(&cover);
            cover = pair[1].unfold(&cover);
            assert!(
                pair[0].instance.is_covered_by(&cover) && pair[0].instance.cost_of(&cover) == cost
            );
        }
        second_folds += usize::from(chain.len() > 2);
    }
    assert!(second_folds > 100);
}
