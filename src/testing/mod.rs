//! Seeded instances and brute force for the unit tests.

mod wide;

pub use wide::random_terms;

use crate::base::meter::{Meter, Stop};
use crate::base::rng::Rng;
use crate::cover::program::{BinaryProgram, SideRow};
use crate::cover::{Csr, Element, Id, Instance, Set};

pub fn graph(vertices: usize, edges: &[[u32; 2]]) -> Instance {
    Instance::from_neighbourhoods(Csr::closed_neighbourhoods(vertices, edges.to_vec()).unwrap())
}

pub fn random_graph(vertices: usize, edges: usize, rng: &mut Rng) -> Instance {
    let edges: Vec<_> = (0..edges).map(|_| [0; 2].map(|_| rng.below(vertices) as u32)).collect();
    graph(vertices, &edges)
}

/// Words of so many letters, joined if they differ in one place.
pub fn hamming_graph(letters: u32, length: u32) -> Instance {
    let steps = || (0..length).map(|place| letters.pow(place));
    let edges = |word: u32| {
        steps().flat_map(move |step| {
            (1..letters - word / step % letters).map(move |more| [word, word + more * step])
        })
    };
    let count = letters.pow(length);
    graph(count as usize, &(0..count).flat_map(edges).collect::<Vec<_>>())
}

/// An instance that a shift of this order fixes. Each list stands for an orbit of sets, and has the orbits of its
/// elements. Set `order * orbit + shift` belongs to that orbit, and so does the element of that number.
pub fn cyclic_instance(orbits: &[Vec<usize>], order: usize, rng: &mut Rng) -> Instance {
    let mut rows = vec![Vec::new(); order * (1 + orbits.iter().flatten().max().unwrap())];
    for (orbit, elements) in orbits.iter().enumerate() {
        for element in elements {
            let offset = rng.below(order);
            (0..order).for_each(|shift| {
                rows[order * element + (shift + offset) % order]
                    .push((order * orbit + shift) as u32)
            });
        }
    }
    hypergraph(order * orbits.len(), &rows)
}

/// Each row lists the sets of one element.
pub fn hypergraph(sets: usize, rows: &[Vec<u32>]) -> Instance {
    let mut table = Csr::with_capacity(rows.len(), 0);
    for row in rows {
        table.push_row(row.iter().copied().collect::<std::collections::BTreeSet<_>>());
    }
    Instance::from_elements(table, sets)
}

/// Graphs, hypergraphs and near vertex cover instances, all small enough for [`optimum`].
pub fn for_random_instances(count: u64, mut check: impl FnMut(&Instance, &mut Rng)) {
    for seed in 0..count {
        let rng = &mut Rng::new(seed);
        let sets = 1 + rng.below(24);
        let instance = if seed % 3 == 0 {
            random_graph(sets, rng.below(3 * sets), rng)
        } else {
            let wide_in_ten = if seed % 3 == 1 { 6 } else { 1 };
            let rows: Vec<Vec<u32>> = (0..1 + rng.below(3 * sets))
                .map(|_| {
                    let width = if rng.below(10) < wide_in_ten { 3 + rng.below(2) } else { 2 };
                    (0..width).map(|_| rng.below(sets) as u32).collect()
                })
                .collect();
            hypergraph(sets, &rows)
        };
        check(&instance, rng);
    }
}

pub fn random_cover(instance: &Instance, rng: &mut Rng) -> Vec<bool> {
    if instance.has_conflicts() {
        let all = all_selections(instance.set_count());
        let covers: Vec<_> = all.filter(|selection| instance.is_covered_by(selection)).collect();
        return covers[rng.below(covers.len())].clone();
    }
    let mut cover = vec![false; instance.set_count()];
    for (element, sets) in Element::number(instance.by_element().iter()) {
        if rng.below(8) == 0 {
            cover[rng.pick(sets)] = true;
        }
        while sets.iter().filter(|&&set| cover[set]).count() < instance.demand(element) as usize {
            cover[rng.pick(sets)] = true;
        }
    }
    cover
}

/// Three times in four, elements demand up to two, three or four sets.
pub fn with_random_demands(instance: &Instance, rng: &mut Rng) -> Instance {
    let most = 1 + rng.below(4);
    let demands =
        instance.by_element().iter().map(|sets| 1 + rng.below(most.min(sets.len())) as u32);
    instance.clone().with_demands(demands)
}

/// The same, three in four with costs: narrow and wide ranges, with ties and zeros.
pub fn for_priced_instances(count: u64, mut check: impl FnMut(&Instance, &mut Rng)) {
    for_random_instances(count, |instance, rng| check(&priced(instance, rng), rng));
}

pub fn priced(instance: &Instance, rng: &mut Rng) -> Instance {
    let (least, spread, factor) = rng.pick(&[
        (1, 1, 1),
        (1, 1, 1),
        (0, 4, 1),
        (1, 3, 1),
        (1, 100, 1),
        (0, 30, 1),
        (5, 5000, 1),
        (1, 9, (1 << 50) + 1),
    ]);
    instance
        .clone()
        .with_costs((0..instance.set_count()).map(|_| least + rng.below(spread) * factor))
}

/// Many covers differ by little, so cores overlap and bounds are close calls.
pub fn near_equal_costs(rng: &mut Rng) -> Instance {
    let row = |_| (0..4 + rng.below(3)).map(|_| rng.below(22) as u32).collect();
    let rows: Vec<Vec<u32>> = (0..55).map(row).collect();
    hypergraph(22, &rows).with_costs((0..22).map(|_| 100 + rng.below(30)))
}

/// The cost of a cheapest cover, by trying every way to cover the first uncovered element.
pub fn optimum(instance: &Instance) -> usize {
    if instance.has_conflicts() || instance.has_exemptions() {
        let covers = all_selections(instance.set_count()).filter(|own| instance.is_covered_by(own));
        return covers.map(|cover| instance.cost_of(&cover)).min().expect("a cover exists");
    }
    fn cheapest(
        instance: &Instance,
        rows: &[u64],
        [chosen, mut banned]: [u64; 2],
        spent: usize,
        best: &mut usize,
    ) {
        let is_short = |&(element, &row): &(Element, &u64)| {
            (row & chosen).count_ones() < instance.demand(element)
        };
        let Some((_, &row)) = Element::number(rows).find(is_short) else { return *best = spent };
        for set in (0..64).filter(|set| (row & !chosen) >> set & 1 == 1) {
            if banned >> set & 1 == 0 && spent + instance.cost(Set(set)) < *best {
                cheapest(
                    instance,
                    rows,
                    [chosen | 1 << set, banned],
                    spent + instance.cost(Set(set)),
                    best,
                );
            }
            banned |= 1 << set;
        }
    }
    let mask = |sets: &[u32]| sets.iter().fold(0u64, |mask, set| mask | 1 << set);
    let (rows, mut best): (Vec<u64>, _) =
        (instance.by_element().bare.iter().map(mask).collect(), usize::MAX);
    cheapest(instance, &rows, [0, 0], 0, &mut best);
    best
}

/// The same graph, in which neighbours are rivals.
pub fn independent(graph: &Instance) -> Instance {
    let mut conflicts = Csr::default();
    for set in graph.sets() {
        conflicts.push_row(graph.neighbours(set).iter().copied().filter(|&near| near != set));
    }
    graph.clone().with_conflicts(conflicts)
}

/// Graphs of up to 10 vertices with conflicts, exemptions or both, that have a cover. Some have only a part of their elements.
pub fn for_constrained_instances(count: u64, mut check: impl FnMut(&Instance, &mut Rng)) {
    for seed in 0..count {
        let rng = &mut Rng::new(seed);
        let vertices = 1 + rng.below(if seed % 3 == 0 { 10 } else { 7 });
        let graph = random_graph(vertices, rng.below(3 * vertices), rng);
        let targets: Vec<Element> =
            graph.elements().filter(|_| seed % 4 > 0 || rng.below(3) > 0).collect();
        let mut instance = priced(&graph.on_elements(&targets), rng);
        if seed % 3 > 0 {
            let own: Vec<Set> = targets.iter().map(|element| Set(element.0)).collect();
            instance = with_random_demands(&instance, rng).with_exemptions(&own);
        }
        if seed % 3 < 2 {
            let conflicts = independent(&graph).conflicts().cloned().unwrap_or_default();
            instance = instance.with_conflicts(conflicts);
        }
        if all_selections(vertices).any(|selection| instance.is_covered_by(&selection)) {
            check(&instance, rng);
        }
    }
}

/// Programs of up to 12 sets: covers with demands, budgets with weights, and covers with side rows of any signs.
pub fn for_random_programs(count: u64, mut check: impl FnMut(&BinaryProgram, &mut Rng)) {
    for seed in 0..count {
        let rng = &mut Rng::new(seed);
        let sets = 1 + rng.below(12);
        let row = |_| (0..1 + rng.below(5)).map(|_| rng.below(sets) as u32).collect();
        let rows: Vec<Vec<u32>> = (0..1 + seed as usize % 29).map(row).collect();
        let instance = priced(&hypergraph(sets, &rows), rng);
        let mut program = BinaryProgram::of_cover(&with_random_demands(&instance, rng));
        if seed % 3 == 1 {
            let step = rng.pick(&[0, 1, 10_000_000_000_001]);
            let weights: Vec<usize> = rows.iter().map(|_| 1 + step * rng.below(100)).collect();
            let some: Vec<bool> = (0..sets).map(|_| rng.below(3) == 0).collect();
            let budget = (instance.cost_of(&some) + rng.below(2)).saturating_sub(rng.below(2));
            program = BinaryProgram::of_budget(&instance, &weights, budget);
        } else if seed % 3 == 2 {
            program.cover = instance;
            for _ in 0..1 + rng.below(4) {
                let terms = Set::below(sets).map(|set| (set, rng.below(7) as i64 - 4));
                let terms = terms.filter(|&(_, factor)| factor % 2 != 0 || factor == 2).collect();
                program.side_rows.push(SideRow { terms, least: -(rng.below(6) as i64) });
            }
        }
        check(&program, rng);
    }
}

/// Each selection of so many sets.
pub fn all_selections(sets: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << sets).map(move |bits| (0..sets).map(|set| bits >> set & 1 == 1).collect())
}

/// The optimum of a program, if any selection is valid.
pub fn least_value(program: &BinaryProgram) -> Option<usize> {
    all_selections(program.set_count()).filter_map(|selection| program.value(&selection)).min()
}

pub fn unlimited() -> Meter {
    limited(u64::MAX)
}

pub fn limited(work: u64) -> Meter {
    Meter::new(Some(work), None, Stop::new())
}
