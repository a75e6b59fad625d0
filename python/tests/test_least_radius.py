import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from domset import NoSolutionError, cover_places, dominating_set, hitting_set, set_cover

ROADS = [("a", "b", 0.1), ("b", "c", 0.2), ("c", "d", 0.3)]


@pytest.mark.parametrize(("solve", "source", "radius"), [
    (cover_places, np.array([[0, 0], [3, 4], [6, 8]]), 5),
    (cover_places, pd.DataFrame({"lat": [0, 0, 0], "lon": [179, 180, -179]}), 111195.0803),
    (dominating_set, nx.path_graph(7), 3),
    (dominating_set, nx.path_graph(7).edges, 3),
    (dominating_set, nx.to_numpy_array(nx.path_graph(7)), 3),
    (dominating_set, nx.to_scipy_sparse_array(nx.path_graph(7)), 3),
    (dominating_set, nx.Graph((u, v, {"weight": length}) for u, v, length in ROADS), 0.3),
    (dominating_set, ROADS, 0.3),
    (dominating_set, [road[:2] for road in ROADS], 2),
    (dominating_set, pd.DataFrame(ROADS, columns=["source", "target", "length"]), 0.3),
    (dominating_set, pd.DataFrame([road[:2] for road in ROADS], columns=["source", "target"]), 2),
    (set_cover, np.array([[3.0, 5.0], [9.0, 6.0], [1.0, 2.0]]), 6),
])
def test_each_kind_of_input_has_its_radius(solve, source, radius):
    result = solve(source, least_radius=True, budget=1)
    assert (result.radius, result.bound, result.optimal, result.trace[-1].radius) == (radius, radius, True, radius)
    assert max(result.table()["distance"]) == pytest.approx(radius) and f"radius {radius}" in result.svg()
    assert pickle.loads(pickle.dumps(result.trace))[-1].radius == radius


def test_rounds_on_an_executor_lower_the_radius():
    places = np.random.default_rng(0).random((600, 2))
    first = cover_places(places, least_radius=True, budget=20, work_limit=0)
    with ThreadPoolExecutor(2) as executor:
        later = first.problem.solve(executor=executor, work_limit=10**8)
    assert later.bound <= later.radius < first.radius and later.problem.verify(later.chosen)


def test_what_cannot_be_asked_is_refused():
    with pytest.raises(ValueError, match="needs budget="):
        dominating_set(ROADS, least_radius=True)
    with pytest.raises(ValueError, match="does not work with radius="):
        dominating_set(ROADS, least_radius=True, budget=1, radius=2)
    with pytest.raises(TypeError, match="least_radius"):
        hitting_set([[1, 2]], least_radius=True, budget=1)
    with pytest.raises(NoSolutionError, match="no radius would do"):
        dominating_set([(1, 2), (3, 4)], least_radius=True, budget=1)
