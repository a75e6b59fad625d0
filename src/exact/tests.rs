//! The provers against each other, on instances that are too large for brute force.

use super::*;
use crate::base::rng::Rng;
use crate::bounds::packing::Packing;
use crate::cover::{Instance, repair, size as cost};
use crate::testing::{graph, hypergraph, limited, random_graph, unlimited};

/// Dense ones, where bitset search has a chance, strips that are narrow, and near vertex cover.
fn instance(seed: u64, rng: &mut Rng) -> Instance {
    let sets = 50 + rng.below(251);
    match seed % 4 {
        0 => random_graph(sets, sets * sets / 5, rng),
        1 => random_graph(50 + sets / 10, 400, rng),
        2 => {
            let edges: Vec<_> = (0..2 * sets)
                .map(|i| [i / 2, (i / 2 + 1 + rng.below(3)) % sets].map(|v| v as u32))
                .collect();
            graph(sets, &edges)
        }
        _ => {
            let row = |_| {
                (0..2 + usize::from(rng.below(5) == 0))
                    .map(|_| rng.below(50 + sets / 10) as u32)
                    .collect()
            };
            hypergraph(50 + sets / 10, &(0..200).map(row).collect::<Vec<_>>())
        }
    }
}

/// Each prover's bound under a work limit, and its cover if it came to an end.
fn outcomes(instance: &Instance, work: u64, rng: &mut Rng) -> [(usize, Option<Vec<bool>>); 5] {
    let start = repair(instance, &vec![false; instance.set_count()], &mut unlimited());
    let meter = &mut limited(work);
    let packing = Packing::new(instance, meter);
    let cores =
        Oll::new(instance, &packing.cliques, &start, rng, meter).map_or((0, None), |mut cores| {
            let cover = cores.advance(instance, &start, usize::MAX, u64::MAX, rng, meter);
            (cores.bound(), cover)
        });
    let mut dense = BitsetSearch::new(instance, 1);
    let meter = &mut limited(work);
    let picks = loop {
        dense.take_on(0..dense.root_branches());
        match dense.advance(u64::MAX, meter) {
            None if dense.is_idle() && dense.size() < 17 => {
                dense = BitsetSearch::new(instance, dense.size() + 1)
            }
            picks => break picks,
        }
    };
    let whole = |cover: Option<Vec<bool>>| (cover.as_deref().map_or(0, cost), cover);
    [
        (packing.bound, None),
        cores,
        (dense.size(), picks.map(|picks| crate::cover::selection_of(&picks, start.len()))),
        whole(elimination::solve(instance, 1 << 22, rng, &mut limited(work)).ok()),
        whole(
            branching::solve(instance, start.len() + 1, work, rng, &mut unlimited()).ok().flatten(),
        ),
    ]
}

#[test]
fn the_provers_agree_also_when_cut_short() {
    let mut confirmed = [0; 5];
    for seed in 0..60 {
        let rng = &mut Rng::new(seed);
        let instance = instance(seed, rng);
        let limits = std::iter::successors(Some(0), |work| Some(work + work / 2 + 100))
            .take_while(|&work| work < 2_000_000);
        let all: Vec<_> =
            limits.chain([60_000_000]).map(|work| outcomes(&instance, work, rng)).collect();
        let best = all.iter().flatten().map(|(bound, _)| *bound).max();
        for (bound, cover) in
            all.iter().flatten().filter_map(|(bound, cover)| Some((bound, cover.as_ref()?)))
        {
            assert!(
                instance.is_covered_by(cover) && cost(cover) == *bound && Some(*bound) == best,
                "seed {seed}"
            );
        }
        let ended = all[all.len() - 1].each_ref().map(|(_, cover)| usize::from(cover.is_some()));
        if ended.iter().sum::<usize>() > 1 {
            (0..5).for_each(|prover| confirmed[prover] += ended[prover]);
        }
    }
    assert!(confirmed[1..].iter().all(|&count| count >= 10), "{confirmed:?}");
}
