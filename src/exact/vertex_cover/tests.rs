use super::*;
use crate::base::rng::Rng;
use crate::cover::size;
use crate::exact::{Oll, branching};
use crate::testing::{for_random_instances, hypergraph, limited, optimum, unlimited};

fn random_vertex_cover(vertices: usize, edges: usize, wide: usize, rng: &mut Rng) -> Instance {
    let row = |index| {
        let first = rng.below(vertices);
        let mut row = vec![first as u32, ((first + 1 + rng.below(vertices - 1)) % vertices) as u32];
        row.extend((index < wide).then(|| rng.below(vertices) as u32));
        row
    };
    hypergraph(vertices, &(0..edges).map(row).collect::<Vec<_>>())
}

/// The search runs in parts of `work`, each under a limit that ends it.
fn has_cover(instance: &Instance, most: usize, work: u64, fired: &mut [u64; 6]) -> bool {
    let mut search = VertexCoverSearch::new(vec![OpenNode::root(instance)], most);
    let mut cover = None;
    for part in 0.. {
        if cover.is_some() || search.open.is_empty() {
            break;
        }
        // With the processor's own instructions and without, in turn.
        let step = [VertexCoverSearch::advance, VertexCoverSearch::search][part % 2];
        cover = step(&mut search, instance, u64::MAX, &mut limited(work));
    }
    (0..6).for_each(|rule| fired[rule] += search.tally.fired[rule]);
    cover.inspect(|cover| assert!(instance.is_covered_by(cover) && size(cover) <= most)).is_some()
}

#[test]
fn it_finds_the_optimum_of_brute_force_and_nothing_smaller() {
    let mut tried = 0;
    for_random_instances(3000, |instance, rng| {
        if suits(instance) {
            let least = optimum(instance);
            let work = rng.below(3000) as u64;
            assert!(has_cover(instance, least, work, &mut [0; 6]));
            assert!(!has_cover(instance, least - 1, work, &mut [0; 6]));
            tried += 1;
        }
    });
    assert!(tried > 2000);
}

#[test]
fn it_agrees_with_the_other_provers_at_all_densities_and_every_rule_fires() {
    let (mut fired, mut confirmed) = ([0; 6], 0);
    for seed in 0..120 {
        let rng = &mut Rng::new(seed);
        let vertices = 40 + rng.below(81);
        let degree = [3, 4, 6, 10, vertices / 3, 2 * vertices][seed as usize % 6];
        let instance =
            &random_vertex_cover(vertices, vertices * degree / 2, rng.pick(&[0, 0, 5]), rng);
        let least = (0..=vertices)
            .rev()
            .take_while(|&most| has_cover(instance, most, seed * 100, &mut fired))
            .last();
        let (packing, all) = (
            crate::bounds::packing::Packing::new(instance, &mut unlimited()),
            vec![true; vertices],
        );
        let meter = &mut limited(100_000_000);
        let mut cores = Oll::new(instance, &packing.cliques, &all, rng, meter).unwrap();
        let other = cores.advance(instance, &all, usize::MAX, u64::MAX, rng, meter).or_else(|| {
            branching::solve(instance, vertices + 1, 100_000_000, rng, &mut unlimited()).ok()?
        });
        assert!(Some(cores.bound()) <= least, "seed {seed}");
        if let Some(other) = other {
            assert_eq!(Some(size(&other)), least, "seed {seed}");
            confirmed += 1;
        }
    }
    assert!(confirmed >= 80 && fired.iter().all(|&count| count >= 200), "{confirmed} {fired:?}");
}

#[test]
fn every_width_gives_the_sum_over_the_components() {
    for parts in [3, 7, 14, 28, 56] {
        let rng = &mut Rng::new(parts);
        let mut rows = Vec::new();
        let mut least = 0;
        for part in 0..parts as u32 {
            let small = random_vertex_cover(18, if part < 4 { 60 } else { 20 }, 0, rng);
            least += optimum(&small);
            let spread = |sets: &[u32]| sets.iter().map(|set| set * parts as u32 + part).collect();
            rows.extend(small.by_element().bare.iter().map(spread));
        }
        let instance = &hypergraph(18 * parts as usize, &rows);
        assert!(has_cover(instance, least, 10_000, &mut [0; 6]));
        assert!(!has_cover(instance, least - 1, 10_000, &mut [0; 6]));
    }
}
