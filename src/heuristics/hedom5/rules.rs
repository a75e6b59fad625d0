//! The isolate and leaf rules. Some smallest cover holds all the sets that they take.

use crate::cover::Element;
use crate::cover::Id;
use crate::cover::{Instance, Set};

/// Takes every isolated vertex, and the neighbour of every leaf that is still undominated and
/// no cheaper.
pub(super) fn forced_sets(instance: &Instance) -> Vec<Set> {
    let mut chosen = vec![false; instance.set_count()];
    let mut taken = Vec::new();
    for (element, sets) in Element::number(instance.by_element().iter()) {
        let set = match *sets {
            [only] => only,
            [low, high]
                if instance.is_graph()
                    && instance.cost(low ^ high ^ Set(element.0))
                        <= instance.cost(Set(element.0)) =>
            {
                low ^ high ^ Set(element.0)
            }
            _ => continue,
        };
        if !sets.iter().any(|&set| chosen[set]) {
            chosen[set] = true;
            taken.push(set);
        }
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_random_instances, graph, hypergraph, optimum};

    #[test]
    fn leaf_rule_takes_one_end_of_a_lone_edge() {
        assert_eq!(forced_sets(&graph(3, &[[0, 1]])), [1, 2].map(Set));
    }

    #[test]
    fn forced_sets_are_part_of_an_optimum() {
        let mut fired = 0;
        for_random_instances(900, |instance, _| {
            let taken = forced_sets(instance);
            let open = |sets: &&[Set]| !sets.iter().any(|set| taken.contains(set));
            let rest: Vec<_> = instance
                .by_element()
                .iter()
                .filter(open)
                .map(|sets| crate::cover::retyped(sets).to_vec())
                .collect();
            let rest = hypergraph(instance.set_count(), &rest);
            assert_eq!(taken.len() + optimum(&rest), optimum(instance));
            fired += taken.len();
        });
        assert!(fired > 500);
    }
}
