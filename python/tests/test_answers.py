"""Answers against brute force, and against the checks of NetworkX."""

import random
from itertools import combinations

import networkx as nx
import pytest

import domset


def subsets(items):
    return [set(some) for size in range(len(items) + 1) for some in combinations(items, size)]


@pytest.mark.parametrize("seed", range(40))
def test_every_question_has_the_answer_of_brute_force(seed):
    rng, graph = random.Random(seed), nx.relabel_nodes(nx.gnm_random_graph(8, 10, seed), "v{}".format)
    costs, weights = ({v: rng.randint(1, 3) for v in graph} for _ in range(2))

    def cost(chosen):
        return sum(costs[v] for v in chosen)

    def covered(chosen):
        return sum(weights[v] for v in graph if v in chosen or set(chosen) & set(graph[v]))

    everything = subsets(list(graph))
    valid = [some for some in everything if nx.is_dominating_set(graph, some)]
    optima = [some for some in valid if cost(some) == min(map(cost, valid))]
    problem = domset.Problem.dominating_set(graph, costs=costs)
    result = problem.solve(exact=True)
    assert set(result.chosen) in optima and result.cost == result.bound == cost(result.chosen)
    assert all(problem.verify(some) == (some in valid) for some in everything)
    listed = problem.enumerate(None)
    assert listed.complete and sorted(map(sorted, listed.sets)) == sorted(map(sorted, optima))
    words = {0: "never", len(optima): "always"}
    assert problem.classify() == {v: words.get(sum(v in some for some in optima), "sometimes") for v in graph}

    curve = domset.Problem.dominating_set(graph, costs=costs, weights=weights).curve(progress=(told := []).append)
    assert isinstance(told[-1], domset.CurveProgress) and told[-1].optimal == told[-1].budgets == len(curve.points)
    assert curve.points[-1].share == 1 and "<svg" in curve.svg()
    for point in curve.points:
        result = domset.dominating_set(graph, costs=costs, weights=weights, budget=point.cost)
        most = max(covered(some) for some in everything if cost(some) <= point.cost)
        assert result.optimal and result.covered == point.covered == covered(result.chosen) == most
    least = min(cost(some) for some in everything if 10 * covered(some) >= 7 * covered(graph))
    assert domset.dominating_set(graph, costs=costs, weights=weights, cover=0.7).cost == least


def test_a_connected_set_is_connected():
    graph = nx.les_miserables_graph()
    assert nx.is_connected_dominating_set(graph, domset.dominating_set(graph, connected=True).chosen)


def test_a_violation_is_told_in_the_callers_names():
    assert domset.Problem.dominating_set([("a", "b"), ("b", 7)]).violation(["a"]) == "vertex 7 is not dominated"
    assert domset.Problem.set_cover({"a": [1], "b": [2]}).violation(["a"]) == "element 2 is not covered"
    assert domset.Problem.hitting_set({"a": [1], "b": [2]}).violation([1]) == "hyperedge 'b' is not hit"


def test_independence_demands_exemptions_and_a_target(tmp_path):
    graph = nx.Graph([("a", "h"), ("b", "h"), ("h", "k"), ("k", "c"), ("k", "d")])
    assert domset.dominating_set(graph, independent=True).cost == 3
    assert domset.dominating_set(graph, times=2, exempt_chosen=True).cost == 4
    assert set(domset.dominating_set(graph, demands={"a": 2}, times=0).chosen) == {"a", "h"}
    nx.set_node_attributes(graph, {v: 2 * (v == "c") for v in graph}, "need")
    (tmp_path / "demands.csv").write_text("name,demand\nc,2\n")
    for keywords in {"demands": "need"}, {"demands": tmp_path / "demands.csv", "times": 0}:
        assert set(domset.dominating_set(graph, **keywords).chosen) == {"c", "k"}
    with pytest.raises(ValueError, match="pass times="):
        domset.dominating_set(graph, demands={"a": 2})
    with pytest.raises(ValueError, match="must be whole"):
        domset.dominating_set(graph, demands={"a": 1.5}, times=1)
    with pytest.raises(domset.NoSolutionError):
        domset.dominating_set(graph, independent=True, require=["h", "k"])
    assert domset.dominating_set(nx.random_regular_graph(8, 500, seed=1), target=100).stop_reason == "target"
