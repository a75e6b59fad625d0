"""Every kind of input gives the same problem, in the caller's own objects, or a clear error."""

import pickle
from decimal import Decimal
from functools import partial

import geopandas
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx
from conftest import ROOT
from scipy import sparse

import domset
from domset import Problem, cover_places, dominating_set, hitting_set, set_cover

SETS = {"a": {"p", "q"}, "b": {"q"}, "c": {"r"}, "d": {"q", "r"}}
LONG = pd.DataFrame([(s, e) for s, held in SETS.items() for e in sorted(held)], columns=["set", "element"])
TOWNS = pd.DataFrame({"name": list("ABC"), "lon": [179.9, -179.9, 10], "Latitude": [0, 0, 0], "people": [5, 1, 3]})


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_all_forms_of_a_graph_agree(seed, directed):
    graph = nx.gnm_random_graph(25, 45, seed, directed)
    holed = rustworkx.networkx_converter(nx.disjoint_union(type(graph)([(0, 0)]), graph))
    holed.remove_node(0)
    matrix, extra = nx.to_scipy_sparse_array(graph), {"directed": directed, "vertices": graph}
    found = [
        dominating_set(graph).chosen,
        dominating_set(igraph.Graph.from_networkx(graph)).chosen,
        [index - 1 for index in dominating_set(holed).chosen],
        *(dominating_set(form, directed=directed).chosen
          for form in (matrix, matrix.tocoo(), matrix.toarray(), nx.to_pandas_adjacency(graph), nx.to_dict_of_lists(graph))),
        *(dominating_set(form, **extra).chosen for form in (graph.edges, np.array(graph.edges), nx.to_pandas_edgelist(graph))),
    ]
    assert all(nx.is_dominating_set(graph, chosen) and len(chosen) == len(found[0]) for chosen in found)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 40, 150])
def test_a_matrix_is_refused_just_if_it_is_not_symmetric(count):
    rng = np.random.default_rng(count)
    for flips in [0, 1, 2, 3] * 40:
        matrix = rng.random((count, count)) < rng.random() / 2
        matrix |= matrix.T
        matrix[tuple(rng.integers(count, size=(2, flips)))] ^= True
        if (matrix == matrix.T).all():
            assert Problem.dominating_set(sparse.csr_array(matrix)).verify(range(count))
        else:
            with pytest.raises(ValueError, match="not symmetric"):
                Problem.dominating_set(sparse.csr_array(matrix))


def test_a_directed_cycle_is_not_symmetric_though_its_degrees_are():
    for step in 1, -1:
        with pytest.raises(ValueError, match="not symmetric"):
            dominating_set(np.roll(np.eye(5), step, axis=1))


def test_names_come_back_as_they_went_in(tmp_path):
    middle = object()
    assert dominating_set([((1, 2), middle), (middle, frozenset())]).chosen == [middle]
    assert dominating_set([(1, "1"), ("1", 2.5)]).chosen == ["1"]
    assert dominating_set(np.array([[10, -7], [-7, 99], [-7, 5]])).chosen == [-7]
    assert dominating_set(igraph.Graph.Formula("x-y-z")).chosen == ["y"]
    assert dominating_set(ROOT / "instances/path-10.gr", distance=2).chosen == [3, 8]
    (tmp_path / "g.csv").write_text("from,to,km\nAda,Bø,1\nBø,Cy,9\nCy,Di,1\n", encoding="utf-8")
    assert dominating_set(tmp_path / "g.csv", radius=10, forbid=["Cy"]).chosen == ["Bø"]


def test_all_forms_of_a_set_cover_agree():
    matrix = pd.crosstab(LONG["element"], LONG["set"])
    costs = {"a": 1, "b": 1, "c": 0.5, "d": Decimal("0.75")}
    melted = matrix.reset_index().melt("element")
    for form, options in [
        (SETS, {}),
        ({name: tuple(held) for name, held in SETS.items()}.items(), {}),
        (LONG, {}),
        (LONG[["element", "set"]], {}),
        (LONG.groupby("set")["element"].agg(list), {}),
        (LONG.groupby("set")["element"].agg(list).reset_index(), {}),
        (LONG.groupby("element")["set"].agg(list).reset_index(), {}),
        (matrix, {}),
        (matrix.T.astype(bool), {"transpose": True}),
        (melted, {"value": "value"}),
        (5 - 3 * matrix, {"radius": 2}),
    ]:
        result = set_cover(form, costs=costs, **options)
        assert (result.chosen, result.cost, result.assignment) == (["a", "c"], 1.5, {"p": "a", "q": "a", "r": "c"})
    array = matrix.to_numpy()
    for form in list(SETS.values()), array, sparse.csr_array(array), sparse.csc_matrix(array), sparse.lil_array(array):
        assert set_cover(form, costs=np.array([0.1, 1, 0.2, 0.7], np.float32)).cost == 0.3
    assert hitting_set([["a"], ["a", "b", "d"], ["c", "d"]], costs=costs).chosen == ["a", "c"]


def test_the_edges_of_a_graph_are_hit_by_a_vertex_cover():
    for kind in nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph:
        assert hitting_set(kind(["ab", "bc", "cd", "de"]).edges).chosen == ["b", "d"]


def test_a_tuple_or_a_text_with_commas_can_be_one_element():
    for name in (1, 2), "Paris, TX":
        for sets, cells in (["a", "a", "b"], [name, 3, name]), (["a", "b"], [[name, 3], [name]]):
            assert set_cover(pd.DataFrame({"set": sets, "element": cells})).assignment == {name: "a", 3: "a"}


def test_a_stored_zero_is_no_entry_but_is_a_distance():
    matrix = sparse.csr_array(([0, 1, 1], ([0, 0, 1], [0, 1, 0])))
    assert set_cover(matrix).chosen == [0, 1]
    assert set_cover(matrix, radius=1).chosen == [0]


def test_an_adjacency_matrix_is_not_taken_for_distances():
    path = nx.path_graph(5)
    for solve in dominating_set, set_cover:
        for form in nx.to_numpy_array(path), nx.to_pandas_adjacency(path):
            with pytest.raises(ValueError, match="entries are zero.*\n  keep_zeros=True"):
                solve(form, radius=1)
            assert solve(form, radius=1, keep_zeros=True).cost == 1
    assert dominating_set(nx.to_numpy_array(path, nonedge=np.nan), radius=1).cost == 2
    assert dominating_set(sparse.csr_array(nx.to_numpy_array(path)), radius=2).chosen == [2]


@pytest.mark.parametrize("stored", [False, 0, 0.0, np.nan, np.inf])
def test_a_stored_value_that_is_no_entry_covers_nothing(stored):
    matrix = sparse.csr_array((np.array([stored, 1, 1], type(stored)), [0, 1, 0], [0, 2, 3]))
    assert set_cover(matrix).chosen == [0, 1]


def test_repeated_entries_add_up_in_every_sparse_format():
    matrix = sparse.csr_array(([1, -1, -2, 1, -1, -2], [1, 1, 2, 0, 0, 0], [0, 3, 5, 6]), shape=(3, 3))
    for form in matrix, matrix.tocoo(), matrix.toarray():
        assert dominating_set(form).cost == 2


def test_distances_without_a_radius_are_refused():
    distances = nx.floyd_warshall_numpy(nx.path_graph(5))
    for form in distances, sparse.csr_array(distances), sparse.csc_array(distances):
        for solve in dominating_set, set_cover, partial(dominating_set, directed=False):
            with pytest.raises(ValueError, match="distances need radius="):
                solve(form)


def test_lengths_add_up_and_attributes_are_costs():
    graph = nx.path_graph("abcde")
    nx.set_edge_attributes(graph, 2, "km")
    nx.set_node_attributes(graph, dict(zip("abcde", [1, 1, 5, 1, 2], strict=True)), "rent")
    for form in graph, igraph.Graph.from_networkx(graph, "name"):
        assert dominating_set(form, radius=4, value="km").chosen == ["c"]
        assert dominating_set(form, radius=4, value="km", costs="rent").cost == 2
    assert dominating_set(nx.floyd_warshall_numpy(graph, weight="km"), radius=4).chosen == [2]


def test_places_are_found_by_title_and_drawn():
    result = cover_places(TOWNS, "30km", names="name", weights="people", budget=1, forbid=["B"])
    assert (result.chosen, result.covered, result.bound, result.total_weight) == (["A"], 6, 6, 9)
    table = pd.DataFrame(result.table())
    assert table["count"].tolist() == [1, 1, 0] and table["distance"][1] == pytest.approx(22.239, abs=1e-3)
    assert ">A</text>" in result._repr_svg_() and "not covered" in result.svg()
    assert cover_places([(0, 0), (6, 8)], 5, sites=np.array([[9, 9], [3, 4]])).chosen == [1]
    assert pickle.loads(pickle.dumps(result)).assignment == {"A": "A", "B": "A", "C": None}


def test_points_are_measured_in_their_reference_system_and_sites_are_converted_to_it():
    degrees = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([10.0, 10.1, 10.2], [60] * 3), crs=4326)
    metres = degrees.to_crs(32632)
    assert cover_places(degrees, "6km").chosen == cover_places(metres, 6000, sites=metres).chosen == [1]
    assert cover_places(metres, "6km", sites=degrees.to_crs(32633)).chosen == [1]
    assert cover_places(metres, 6000, sites=degrees.to_crs(32633)).chosen == [1]
    with pytest.raises(ValueError, match="needs a unit"):
        cover_places(degrees, 6000)


@pytest.mark.parametrize(("call", "kind", "text"), [
    (lambda: dominating_set(5), TypeError, "not int"),
    (lambda: dominating_set([(1, 2, 3)]), ValueError, "a pair"),
    (lambda: dominating_set([([], 2)]), TypeError, "hashable"),
    (lambda: dominating_set([(1, None)]), ValueError, "missing"),
    (lambda: dominating_set(np.triu(np.ones((3, 3)))), ValueError, "directed=True"),
    (lambda: dominating_set(np.ones((3, 4))), ValueError, "square"),
    (lambda: dominating_set(np.array([[1, 2], [2, 3]])), ValueError, "two pairs"),
    (lambda: dominating_set([(1, 2)], timelimit=1), TypeError, "did you mean 'time_limit'"),
    (lambda: dominating_set([(1, 2)], time_limit=-1), ValueError, "time_limit"),
    (lambda: dominating_set([(1, 2)], seed=0.5), TypeError, "seed"),
    (lambda: dominating_set([(1, 2)], require=[3]), ValueError, "no such vertex"),
    (lambda: dominating_set([(0, 1)], require=[False, True]), TypeError, "mask"),
    (lambda: dominating_set([(0, 1)], require={0: False, 1: True}), TypeError, "mask"),
    (lambda: Problem.dominating_set([(0, 1), (1, 2)]).verify(np.array([0.0, 1.0, 0.0])), TypeError, "mask"),
    (lambda: dominating_set([(1, 2)], costs={5, 3}), TypeError, "no order"),
    (lambda: dominating_set([(1, 2)], costs=np.ma.masked_equal([1, 9], 9)), ValueError, "the vertex 2"),
    (lambda: dominating_set(pd.Series({"a": ["b", "c"]})), TypeError, "pairs or neighbours"),
    (lambda: dominating_set(TOWNS[["lon", "Latitude"]]), ValueError, "a table of places"),
    (lambda: hitting_set(nx.grid_2d_graph(2, 2)), TypeError, "this is a graph"),
    (lambda: dominating_set([(1, 2)], costs=[1]), ValueError, "one number for each"),
    (lambda: dominating_set([(1, 2)], costs=[1, np.nan]), ValueError, "the vertex 2"),
    (lambda: dominating_set([(1, 2)], costs=[1, 1e30]), ValueError, "overflow"),
    (lambda: dominating_set([(1, 2)], costs=[1, 10**400]), ValueError, "finite"),
    (lambda: dominating_set([(1, 2, 10**400)], radius=1), TypeError, "below 1e308"),
    (lambda: dominating_set([(1, 2)], cover=95), ValueError, "0.95"),
    (lambda: dominating_set([(1, 2)], budget=1, times=2), ValueError, "times= does not work with budget="),
    (lambda: dominating_set([(1, 2)], sheet="x"), TypeError, "no meaning"),
    (lambda: dominating_set([("x", "y")], forbid=["x", "y"]), domset.NoSolutionError, "vertex 'x'"),
    (lambda: dominating_set(nx.path_graph(3), radius=1), ValueError, "value="),
    (lambda: dominating_set([(1, 2, -1)], radius=1), ValueError, "negative"),
    (lambda: dominating_set(ROOT / "tests/cases/vertex-above-n.gr"), ValueError, "vertex-above-n.gr: line 2"),
    (lambda: dominating_set("no such file"), FileNotFoundError, "no such file"),
    (lambda: dominating_set(sparse.coo_array((10**12, 10**12))), MemoryError, "not enough memory"),
    (lambda: set_cover(["ab", "c"]), TypeError, "collection"),
    (lambda: set_cover([[1, 0, 1], [0, 1, 1]]), ValueError, "matrix"),
    (lambda: set_cover(SETS, costs={"a": 2}), ValueError, "the set 'b'; pass default_cost="),
    (lambda: set_cover(LONG.assign(ok=False)), ValueError, "value="),
    (lambda: set_cover(LONG.groupby("set")["element"].agg(tuple).reset_index()), ValueError, "looks like lists"),
    (lambda: set_cover(LONG.groupby("set")["element"].agg(";".join).reset_index()), ValueError, "split=';'"),
    (lambda: set_cover(LONG.groupby("element")["set"].agg(", ".join).reset_index()), ValueError, "column 'set'"),
    (lambda: set_cover(SETS, elements=["z"]), domset.NoSolutionError, "'z'"),
    (lambda: hitting_set([[1], []]), domset.NoSolutionError, "skip_unreachable=True"),
    (lambda: cover_places(TOWNS, 30), ValueError, "unit"),
    (lambda: cover_places([(95, 0)], "1km"), ValueError, "out of range"),
    (lambda: cover_places([(0, 0)], 1, sites=[(3, 4)]), domset.NoSolutionError, "radius=5"),
    (lambda: Problem.set_cover(SETS, budget=1).classify(), ValueError, "budget="),
])
def test_bad_input_is_refused_in_the_terms_of_python(call, kind, text):
    with pytest.raises(kind, match=text) as caught:
        call()
    assert "`" not in str(caught.value) and "--" not in str(caught.value)


def test_a_table_of_another_package_is_not_taken_for_its_columns():
    table = pl.DataFrame({"lon": [10.0, 10.1], "lat": [60.0, 60.0]})
    for call in (dominating_set, set_cover, hitting_set, lambda places: cover_places(places, "6km"),
                 lambda sites: cover_places(TOWNS, "6km", sites=sites)):
        with pytest.raises(TypeError, match=r"not a polars\.DataFrame"):
            call(table)
    assert cover_places(pd.DataFrame(table.to_dict(as_series=False)), "6km").cost == 1


def test_nothing_is_left_out_without_a_word():
    for options, text in [
        ({"costs": dict.fromkeys("abcdz", 2)}, "such as 'z'"),
        ({"weights": {"p": 1, "q": 2, "r": 3}}, "not used"),
        ({"elements": ["z"], "skip_unreachable": True}, "'z'"),
        ({"forbid": ["a"], "skip_unreachable": True}, "'p'"),
    ]:
        with pytest.warns(UserWarning, match=text) as caught:
            result = set_cover(SETS, **options)
        assert caught[0].filename == __file__ and result.warnings == [str(own.message) for own in caught]


def test_empty_inputs_have_empty_answers():
    results = dominating_set(nx.Graph()), dominating_set([]), set_cover({}), hitting_set([]), cover_places(np.empty((0, 2)), 1)
    assert all(result.chosen == [] and result.optimal and result.svg() for result in results)


@pytest.mark.parametrize("kind", [int, np.int64])
@pytest.mark.parametrize("other", [1, 1.0, True, Decimal(1)])
def test_a_large_whole_cost_keeps_its_digits_beside_any_other_number(kind, other):
    assert domset.set_cover([[0], [1]], costs=[kind(2**55 + 1), other]).cost == 2**55 + 2


def test_an_element_out_of_reach_is_named_once_by_each_search(tmp_path):
    (tmp_path / "sets.csv").write_text("element,a\nx,1\ny,0\n")
    for problem in (domset.Problem.set_cover({"a": ["x"]}, elements=["y"]),
                    domset.Problem.set_cover(tmp_path / "sets.csv", format="incidence")):
        with pytest.raises(domset.NoSolutionError, match="element 'y';"):
            problem.solve()
        with pytest.warns(UserWarning, match="no set reaches 1 of the elements, such as 'y'") as warnings:
            assert problem.curve().points[-1].share == 0.5
        assert len(warnings) == 1
