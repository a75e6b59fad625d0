"""An object is taken as the problem that it holds, and as the same one that its file holds."""

import ast
import inspect
import pickle
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from graphlib import TopologicalSorter

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from distributed import Client, LocalCluster

import domset
from domset import Problem, cover_places, dominating_set, hitting_set, set_cover

CASES = ROOT / "tests/cases"
WORDS = ["Total", "Long", "id", "Price", "None", "Long Beach"]
# They are 8.3 km apart.
LON, LAT = [10, 10.15, 10.3], [60] * 3
NODES = geopandas.GeoDataFrame({"x": LON, "y": LAT}, geometry=geopandas.points_from_xy(LON, LAT), crs=4326)
TRIPS = pd.DataFrame({"start_lng": LON, "start_lat": LAT, "end_lng": LON, "end_lat": LAT})


def layouts(rng, words):
    """Each is a constructor, a DataFrame, its keywords, those of its file, and the elements of each set."""
    towns, depots = [f"Town{own}" for own in "abcdefg"], [f"Depot{own}" for own in "abcd"]
    for word in words:
        side = (towns, depots)[rng.integers(2)]
        side[rng.integers(len(side))] = word
    points, sites = rng.random((7, 2)).round(3) * 70 + 0.01, rng.random((4, 2)) * 70
    square, oblong = (pd.DataFrame(np.linalg.norm(points[:, None] - others, axis=2).round(1), towns, names)
                      for others, names in ((points, towns), (sites, depots)))
    near, served = ({name: set(own.index[own[name] <= 30]) for name in own} for own in (square, oblong))

    def melted(frame, titles):
        return pd.DataFrame([(s, e, frame.at[e, s]) for s in frame for e in frame.index], columns=titles)

    radius = {"radius": 30}
    yield Problem.dominating_set, square, radius, {}, near
    yield Problem.dominating_set, melted(square, ["from", "to", "minutes"]), radius, {}, near
    yield Problem.dominating_set, (square <= 30).astype(int), {}, {}, near
    yield Problem.set_cover, oblong, radius, {"format": "incidence"}, served
    yield Problem.set_cover, (oblong <= 30).astype(int), {}, {"format": "incidence"}, served
    yield Problem.set_cover, melted(oblong, ["facility", "demand", "distance"]), radius, {}, served
    places = pd.DataFrame({"name": towns, "x": points[:, 0].round(2), "y": points[:, 1].round(2)})
    exact = {a: {b for b, u, v in places.values if np.hypot(x - u, y - v) <= 30} for a, x, y in places.values}
    yield Problem.cover_places, places, radius | {"names": "name", "coordinates": "plane"}, {}, exact


def cover_of(make, source, options):
    try:
        instance = make(source, skip_unreachable=True, **options)._instance
    except ValueError:
        return None
    return {name: set(instance.elements.at(instance.model.covered_by(at))) for at, name in enumerate(instance.sets.all())}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(40))
def test_a_frame_its_file_and_its_workbook_are_one_problem_in_any_order_and_under_any_names(seed, tmp_path):
    rng = np.random.default_rng(seed)
    words = list(map(str, rng.permutation(WORDS)[: seed % 3]))
    for make, frame, options, for_file, cover in layouts(rng, words):
        has_index = not isinstance(frame.index, pd.RangeIndex)
        frame = frame.iloc[rng.permutation(len(frame)), rng.permutation(frame.shape[1])]
        frame.to_csv(tmp_path / "table.csv", index=has_index)
        frame.to_excel(tmp_path / "table.xlsx", index=has_index)
        for source, own in (frame, {}), (tmp_path / "table.csv", for_file), (tmp_path / "table.xlsx", for_file):
            assert cover_of(make, source, options | own) in ([cover, None] if words else [cover]), frame


def test_the_geometry_decides_and_a_unit_is_a_true_distance():
    assert cover_places(NODES.to_crs(32632), 9000).chosen == [1]
    for crs in 4326, 3857, 32632, 4807:
        assert cover_places(NODES.to_crs(crs), "10km").chosen == [1]
    with pytest.warns(UserWarning, match="Pseudo-Mercator, distances here are up to 2 times"):
        assert cover_places(NODES.to_crs(3857), 10000, sites=NODES.to_crs(3857)).chosen == [1]
    for frame, options in (NODES, {}), (TRIPS, {"columns": ("start_lat", "start_lng")}):
        with pytest.raises(ValueError, match="500km"):
            cover_places(frame, 500, **options)
    assert cover_places(TRIPS, "10km", columns=("start_lng", "start_lat")).chosen == [1]
    with pytest.raises(ValueError, match="several columns could hold the coordinates"):
        cover_places(TRIPS, "10km")


def test_a_place_without_a_position_is_named():
    towns = pd.DataFrame({"lat": [60, None, 60], "lon": [10, None, 10.1], "rent": [3, 1, 2]}, index=list("abc"))
    with pytest.raises(ValueError, match="'b' has no position"):
        cover_places(towns, "10km")
    with pytest.warns(UserWarning, match="such as 'b'"):
        assert cover_places(towns, "10km", costs="rent", skip_unreachable=True).chosen == ["c"]


def test_files_and_objects_go_together(tmp_path):
    yard, masts = (pd.read_csv(CASES / name, index_col="name") for name in ("yard.csv", "masts.csv"))
    for places in CASES / "yard.csv", yard:
        for sites in CASES / "masts.csv", str(CASES / "masts.csv"), masts:
            result = cover_places(places, 5, sites=sites)
            assert pickle.loads(pickle.dumps(result)).assignment == {"gate": "m1", "shed": "m1", "pump": "m3"}
        assert cover_places(places, 20, sites=["pump"]).chosen == ["pump"]
    (tmp_path / "costs.csv").write_text("name,old,new\na,1,1\nb,1,9\nc,1,1\n")
    (tmp_path / "list").write_text("a\n")
    for graph in CASES / "abc.csv", [("a", "b"), ("b", "c")]:
        assert dominating_set(graph, costs=tmp_path / "costs.csv", cost_columns=("name", "new")).chosen == ["a", "c"]
        assert dominating_set(graph, require=tmp_path / "list", forbid=["b"]).chosen == ["a", "c"]
        with pytest.raises(ValueError, match="costs.csv: line 1: .*\n  cost_columns="):
            dominating_set(graph, costs=tmp_path / "costs.csv")


def test_a_problem_and_a_result_say_what_was_understood():
    result = cover_places(pd.DataFrame({"lon": LON, "lat": LAT, "<b>": 1}), "10km")
    words = "3 places; 'lat' is the latitude and 'lon' the longitude; not used: '<b>'; the radius is 10km"
    assert result.problem.describe() == words and words in repr(result) and "&lt;b&gt;" in result._repr_html_()
    assert "two trips do not add up" in Problem.dominating_set(CASES / "all-pairs-transit.csv", radius=15).describe()
    with pytest.raises(domset.NoSolutionError, match="vertex '`total`'"):
        dominating_set([], vertices=["`total`"], forbid=["`total`"])


def test_the_edges_of_a_graph_keep_their_directions_and_attributes():
    streets = nx.MultiGraph([("a", "b", {"length": 900}), ("b", "c", {"length": 400})])
    assert dominating_set(streets.edges, radius=500, value="length").cost == 2
    assert dominating_set(streets.edges(data="length"), radius=500).cost == 2
    assert dominating_set(nx.DiGraph([("a", "b"), ("c", "b")]).edges).chosen == ["a", "c"]
    with pytest.raises(ValueError, match="keys of a multigraph"):
        dominating_set(streets.edges(["a"], keys=True), radius=500)


@pytest.mark.parametrize("narrow", ["f2", "f4"])
def test_a_number_is_the_short_one_that_it_stands_for(narrow):
    scores = np.array([[1, 0.7, 0], [0.7, 1, 0.7], [0, 0.7, 1]], narrow)
    for form in scores, pd.DataFrame(scores), np.ma.masked_equal(scores, 0):
        assert dominating_set(form, at_least=0.7).chosen == [1]
    assert dominating_set([], vertices=[1], costs=scores[0, 1:2], budget=scores[0, 1]).chosen == [1]
    assert dominating_set([], vertices=range(6), cover=5 / 6).cost == 5
    assert dominating_set([(0, 1)], budget=1 / 300).chosen == []


def test_the_types_of_a_frame_keep_their_meaning():
    with pytest.raises(ValueError, match="row 0: .* is a duration"):
        dominating_set(pd.DataFrame({"from": ["a"], "to": ["b"], "time": pd.to_timedelta([5], "min")}), radius=600)
    days = pd.DataFrame({"set": np.array(["2024-01-01"], "M8[ns]"), "element": ["a"]})
    assert set_cover(days).chosen == [pd.Timestamp("2024-01-01")]
    assert set_cover(pd.DataFrame({"S": [1, 1, 0], "T": [0, 1, 1]}, index=list("abc"), dtype=object)).chosen == ["S", "T"]
    with pytest.raises(ValueError, match="looks like lists"):
        set_cover(pd.DataFrame({"set": ["S", "T"], "element": ["a,b", "a,b"]}).convert_dtypes(dtype_backend="pyarrow"))
    lines = pd.read_csv(CASES / "test-file-line.csv")
    assert set_cover(lines, columns=list(lines)).assignment == {("a.py", 1): "t1", ("a.py", 2): "t1", ("b.py", 1): "t2"}


def test_a_column_of_sums_is_left_out_as_in_a_file():
    totals = pd.DataFrame({"A": [1, 0, 0], "B": [0, 1, 0], "C": [0, 0, 1], "Total": [1, 1, 1]}, index=list("pqr"))
    with pytest.warns(UserWarning, match="'Total' holds the sums"):
        assert set_cover(totals).chosen == ["A", "B", "C"]
    assert set_cover(totals, keep_columns="Total").chosen == ["Total"]


def test_amounts_by_position_keep_their_order_or_are_refused():
    with pytest.raises(ValueError, match=r"order \[0, 2, 1\].*as a dict"):
        dominating_set([(0, 2), (2, 1), (1, 0)], costs=[9, 9, 1])
    with pytest.raises(ValueError, match="as a dict"):
        set_cover([[2], [0], [1]], weights=[100, 1, 1], budget=1)
    edges = pd.DataFrame({"u": [0, 2, 1], "v": [2, 1, 0]})
    assert dominating_set(edges, vertices=range(4), costs=[9, 9, 1, 9]).chosen == [2, 3]
    with pytest.raises(TypeError, match="as a dict"):
        hitting_set([{"a", "b"}], costs=[1, 9])
    assert hitting_set([{"a", "b"}], vertices=["b", "a"], costs=[1, 9]).chosen == ["b"]
    assert dominating_set([(0, 1), (1, 2)], costs=[1, 9, 1]).chosen == [0, 2]


@pytest.mark.parametrize(("make", "name", "options"), [
    (dominating_set, "less.csv", {"radius": 15}),
    (dominating_set, "melted.csv", {}),
    (dominating_set, "uphill.csv", {"radius": 20}),
    (dominating_set, "user-movie.csv", {}),
    (cover_places, "qgis-bare.csv", {"radius": 5}),
    (cover_places, "null-island.csv", {"radius": "5km"}),
    (cover_places, "lots-priced.csv", {"radius": "4km", "budget": 50}),
    (set_cover, "se-list-cell.csv", {}),
])
def test_each_choice_of_a_refusal_is_a_keyword_that_works(make, name, options):
    for source in CASES / name, pd.read_csv(CASES / name):
        with pytest.raises(ValueError, match="Add one of") as caught:
            make(source, **options)
        choices = [line.split("    ")[0] for line in str(caught.value).splitlines()[1:] if not line.startswith("  |")]
        for choice in choices:
            keywords = {own.arg: ast.literal_eval(own.value) for own in ast.parse(f"f({choice.strip()})").body[0].value.keywords}
            assert make(source, **options | keywords).optimal


def test_the_names_of_a_frame_come_back_as_its_own_objects():
    edges = pd.DataFrame({"u": [1, 2], "v": [2, 3], "lanes": ["2", "1"]})
    assert dominating_set(edges).chosen == [2]
    assert dominating_set(pd.DataFrame({"u": ["a", "b\nc"], "v": ["b\nc", "d"]})).chosen == ["b\nc"]
    assert set_cover(pd.DataFrame({"0": [1, 1], "1": [1, 0]})).assignment == {0: "0", 1: "0"}
    with pytest.raises(ValueError, match="written alike"):
        dominating_set(pd.DataFrame({"u": [1, "1"], "v": ["x", "x"]}))


def test_a_seed_repeats_across_processes():
    script = "import domset; print(domset.hitting_set([{f'v{i}', f'v{i + 1}', f'w{i % 7}'} for i in range(99)]).problem.classify())"
    outputs = {subprocess.check_output([sys.executable, "-c", script], env={"PYTHONHASHSEED": seed}) for seed in "123"}
    assert len(outputs) == 1


def test_a_slow_callback_misses_states_but_gets_the_last(hard):
    seen = []
    result = dominating_set(hard, work_limit=10**8, progress=lambda state: (seen.append(state), time.sleep(1)))
    assert len(seen) < len(result.trace) and seen[-1] == result.trace[-1]


def test_a_wide_radius_has_a_valid_answer_at_once():
    result = cover_places(np.random.default_rng(0).random((4000, 2)), 0.4, time_limit=0)
    assert len(result.chosen) < 10 and None not in result.assignment.values() and "pairs" in repr(result.problem)
    assert result.problem.verify(result.chosen) and result.problem.solve(work_limit=10**8).bound > 0


def test_with_an_executor_an_exception_of_the_callback_has_the_result(hard):
    with ThreadPoolExecutor(1) as executor, pytest.raises(ZeroDivisionError) as caught:
        dominating_set(hard, executor=executor, work_limit=10**7, progress=lambda _: 1 / 0)
    assert nx.is_dominating_set(hard, caught.value.result.chosen)


def test_the_rounds_of_a_closed_dask_client_run_here(hard):
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        client = Client(cluster)
        client.close()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = dominating_set(hard, executor=client, work_limit=10**8)
    assert nx.is_dominating_set(hard, result.chosen) and any("takes no more work" in str(own.message) for own in caught)


def test_the_common_keywords_stand_in_the_signatures():
    for function in dominating_set, set_cover, hitting_set, cover_places:
        assert {"costs", "budget", "time_limit", "seed"} <= set(inspect.signature(function).parameters)


def test_the_modules_import_in_one_direction():
    imports = {}
    for path in (ROOT / "python/domset").glob("_[a-z]*.py*"):
        nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom) and node.level]
        imports[path.stem] = {node.module or alias.name for node in nodes for alias in node.names}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 10
