//! Formulas in disguise and compact set cover, through whole runs.

use domset::{Graph, Stage};

use crate::support::{Rng, limited};

pub fn hitting_set(sets: usize, rows: &[Vec<usize>]) -> Graph {
    Graph::from_hyperedges(sets, rows.iter().map(|row| row.iter().map(|&set| set as u32))).unwrap()
}

/// The pairs of the variables, and random clauses. If `is_planted`, the even sets satisfy all.
pub fn formula(variables: usize, clauses: usize, is_planted: bool) -> Vec<Vec<usize>> {
    let rng = &mut Rng(1);
    let clause = || Some([0; 3].map(|_| rng.below(2 * variables)).to_vec());
    let clauses = std::iter::from_fn(clause)
        .filter(|row| !is_planted || row.iter().any(|set| set % 2 == 0))
        .take(clauses);
    (0..variables).map(|variable| vec![2 * variable, 2 * variable + 1]).chain(clauses).collect()
}

#[test]
fn a_satisfiable_formula_is_proved_also_behind_clause_gadgets() {
    let rows = formula(2000, 7000, true);
    let solution = domset::solve(&hitting_set(4000, &rows), &limited(5_000_000_000, 0));
    assert_eq!(solution.proved().map(<[_]>::len), Some(2000));

    let mut edges = rows[..2000].to_vec();
    for (first, clause) in (4000..).step_by(3).zip(&rows[2000..]) {
        edges.extend(
            (0..3).flat_map(|i| [vec![first + i, first + (i + 1) % 3], vec![first + i, clause[i]]]),
        );
    }
    let solution = domset::solve(&hitting_set(25_000, &edges), &limited(5_000_000_000, 0));
    assert_eq!(solution.proved().map(<[_]>::len), Some(2000 + 2 * 7000));
}

#[test]
fn a_stop_anywhere_leaves_a_valid_answer_that_repeats() {
    let rng = &mut Rng(2);
    let compact: Vec<Vec<usize>> =
        (0..200).map(|_| (0..110).map(|_| rng.below(900)).collect()).collect();
    for (graph, expected) in [
        (
            hitting_set(3000, &formula(1500, 9000, false)),
            &[Stage::Packing, Stage::Pairs, Stage::Flips, Stage::Cores][..],
        ),
        (hitting_set(900, &compact), &[Stage::Tabu, Stage::Dense]),
    ] {
        let mut stages = Vec::new();
        for work in std::iter::successors(Some(1000), |work| Some(work + work / 2)).take(32) {
            let [solution, again] = [0; 2].map(|_| domset::solve(&graph, &limited(work, work)));
            assert_eq!(
                (domset::verify(&graph, &solution.vertices), &solution.fault),
                (Ok(()), &None)
            );
            assert_eq!((&solution.vertices, solution.work), (&again.vertices, again.work));
            stages.extend(solution.stages.iter().map(|cost| cost.stage));
        }
        assert!(expected.iter().all(|stage| stages.contains(stage)), "{stages:?}");
    }
}
