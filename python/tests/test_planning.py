"""A planner's job: GIS tables, drive times, existing sites, and what is handed on."""

import itertools
import pickle
import random
import subprocess
import warnings

import geopandas as gpd
import highspy
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import shapely
from conftest import ROOT, SCRIPTS

import domset

PLACES = pd.DataFrame({"people": [10, 20, 30, 5]}, index=["a", "b", "c", "d"])
SITES = pd.DataFrame(index=["North", "South", "East"])
# Only the South reaches d within 5, and it misses a.
TIMES = pd.DataFrame([[1, 9, 4], [2, 3, 4], [8, 4, 2], [np.nan, 5, 9]], PLACES.index, SITES.index)
LONG = TIMES.stack().dropna().rename_axis(["tract", "store"]).rename("minutes")


@pytest.mark.parametrize("distances", [
    TIMES, TIMES.T, TIMES.to_numpy(), TIMES.to_numpy().T, scipy.sparse.csr_array(TIMES.fillna(0).to_numpy()),
    LONG, LONG.reset_index(), LONG.reset_index().iloc[:, ::-1], LONG.swaplevel().to_dict(), TIMES.to_dict(),
], ids=lambda own: type(own).__name__)
def test_distances_mean_the_same_in_every_form(distances):
    problem = domset.Problem.cover_places(PLACES, 5, sites=SITES, distances=distances, weights="people", then="distance")
    for result in problem.solve(), pickle.loads(pickle.dumps(problem)).solve():
        assert (result.chosen, result.optimal) == (["South", "East"], True)
        assert result.mean_distance == pytest.approx((40 + 60 + 60 + 25) / 65)
        assert result.summary() == {
            "site": ["South", "East"], "status": ["new", "new"], "places": [2, 2], "weight": [25, 40],
            "mean_distance": [3.4, 2.5], "largest_distance": [5, 4], "lost_weight": [5, 10], "cost": [1, 1],
        }


def test_distances_and_existing_sites_come_from_files_too(tmp_path):
    TIMES.to_csv(tmp_path / "times.csv")
    (tmp_path / "open.txt").write_text("North\n")
    result = domset.cover_places(PLACES, 5, sites=SITES, distances=tmp_path / "times.csv", existing=tmp_path / "open.txt")
    assert (result.chosen, result.cost, result.assignment["a"]) == (["South"], 1, "North")


def test_what_is_wrong_with_distances_is_said():
    for keywords, words in [
        ({"distances": np.ones((2, 2))}, "4 places and 3 sites"),
        ({"distances": -TIMES}, "negative"),
        ({"distances": TIMES.rename(columns=str.lower)}, "the names do not show"),
        ({"distances": TIMES, "network": nx.Graph()}, "does not work with"),
        ({"distances": TIMES, "then": "time"}, "then must be"),
    ]:
        with pytest.raises(ValueError, match=words):
            domset.cover_places(PLACES, 5, sites=SITES, **keywords)
    assert domset.cover_places(PLACES[:3], 4, sites=SITES, distances=TIMES[:3].to_numpy(), forbid=["South"]).chosen == ["East"]


def one_way_ring(crs="EPSG:4326"):
    """Six nodes, 10 s apart, and a slow parallel street."""
    streets = nx.MultiDiGraph(crs=crs)
    points = gpd.GeoSeries.from_xy(9 + 0.001 * np.arange(6), np.full(6, 50.0), crs="EPSG:4326").to_crs(crs)
    streets.add_nodes_from((node, {"x": point.x, "y": point.y}) for node, point in enumerate(points))
    streets.add_edges_from((node, (node + 1) % 6, {"length": 70, "travel_time": 10}) for node in range(6))
    streets.add_edge(0, 1, length=70, travel_time=99)
    return streets


@pytest.mark.parametrize("of_streets", ["EPSG:4326", "EPSG:32632"])
@pytest.mark.parametrize("of_places", ["EPSG:4326", "EPSG:32632", "EPSG:3857"])
def test_trips_follow_one_way_streets_in_any_reference_system(of_streets, of_places):
    homes = gpd.GeoDataFrame(geometry=gpd.points_from_xy([9, 9.001, 9.002], [50.0001] * 3), index=["a", "b", "c"], crs=4326)
    homes, trips = homes.to_crs(of_places), {"network": one_way_ring(of_streets), "value": "travel_time"}
    result = domset.cover_places(homes, 20, **trips)
    assert (result.chosen, result.table()["distance"]) == (["a"], [0, 10, 20])
    assert domset.cover_places(homes, 20, towards_sites=True, **trips).chosen == ["c"]
    assert domset.cover_places(homes, least_radius=True, budget=2, **trips).radius == 10
    assert "1 site reaches all 3 places within a travel time of 20" in result.svg()
    served = result.to_geodataframe("places")
    assert served.crs == homes.crs and served.geometry.geom_equals_exact(homes.geometry.reset_index(drop=True), 1e-6).all()


def test_a_network_is_converted_also_where_the_places_are_a_path(tmp_path):
    (tmp_path / "homes.csv").write_text("name,lat,lon\na,50.0001,9\nb,50.0001,9.001\nfar,50.1,9.002\n")
    trips = {"network": one_way_ring("EPSG:32632"), "value": "travel_time"}
    with pytest.raises(ValueError, match="'far', at 11100m. Add one of:\n  snap="):
        domset.cover_places(tmp_path / "homes.csv", 20, **trips)
    assert domset.cover_places(tmp_path / "homes.csv", 20, snap="12km", **trips).chosen == ["a"]


def test_a_network_says_which_attribute_is_missing():
    homes = pd.DataFrame({"lat": [50], "lon": [9.0]})
    with pytest.raises(ValueError, match="value="):
        domset.cover_places(homes, 20, network=one_way_ring())
    with pytest.raises(ValueError, match="has no attribute 'speed'"):
        domset.cover_places(homes, 20, network=one_way_ring(), value="speed")
    with pytest.raises(ValueError, match="x and y"):
        domset.cover_places(homes, 20, network=nx.path_graph(3))


def test_existing_sites_cover_for_free_and_keep_their_labels():
    towns = pd.DataFrame({"x": [0, 1, 10, 11, 20], "y": 0}, index=list("abcde"))
    stations = pd.DataFrame({"x": [0.5, 20], "y": 0}, index=[("old", 1), "e"])
    problem = domset.Problem.cover_places(towns, 1, existing=stations)
    result = problem.solve()
    assert result.cost == 1 and result.chosen[0] in "cd"
    assert result.assignment["a"] == ("old", 1)
    assert result.summary()["status"] == ["new", "existing", "existing"]
    assert problem.classify() == {"a": "never", "b": "never", "c": "sometimes", "d": "sometimes"}
    assert problem.sets == [*"abcde", ("old", 1)] and problem.matrix().shape == (5, 6)
    assert problem.verify(["c"]) and "exists already" in problem.violation(["c", "e"])
    assert domset.cover_places(towns, 1, existing=["a", "e"], budget=0).covered == 3
    assert domset.dominating_set(nx.path_graph(6), existing=[1]).chosen == [4]


def test_a_polygon_is_its_centroid_and_a_cell_can_hold_a_position():
    shapes = [shapely.box(0, 0, 2, 2), shapely.Point(1, 3), shapely.box(8, 0, 12, 2)]
    with pytest.warns(UserWarning, match="2 of the places .* centroid"):
        result = domset.cover_places(gpd.GeoDataFrame(geometry=shapes).translate(5e5, 0).set_crs(32632).to_frame("geometry"), 2)
    assert sorted(result.table()["distance"]) == [0, 0, 2]
    with pytest.warns(UserWarning, match="centroid"):
        assert domset.cover_places(pd.DataFrame({"shape": [own.wkt for own in shapes]}), 2).cost == 2
    portal = pd.DataFrame({"note": ["x (y)", "", "z"], "Location": ["A St\n(50.0, 9.01)", "(50.001, 9.01)", "(51.5, 9.0)"]})
    assert domset.cover_places(portal, "1km").to_geodataframe().lat.max() == 51.5


def test_a_place_without_a_weight_can_weigh_nothing():
    path = nx.path_graph(7)
    assert domset.dominating_set(path, weights={6: 1}, default_weight=0, budget=1).total_weight == 1
    with pytest.raises(ValueError, match="default_weight="):
        domset.dominating_set(path, weights={6: 1}, budget=1)
    towns = pd.DataFrame({"x": [0, 5], "y": 0, "people": [np.nan, 3]})
    assert domset.cover_places(towns, 1, weights="people", default_weight=0, budget=1).total_weight == 3


def test_a_graph_with_coordinates_has_a_map():
    assert "2 sites reach all 6 places within 1 step" in domset.dominating_set(one_way_ring(), directed=False).svg()


def by_highs(path):
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.setOptionValue("mip_rel_gap", 0)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    return solver.getObjectiveValue(), [int(name[1:].split("_")[0]) - 1 for name, value in values if name[0] == "x" and value > 0.5]


QUESTIONS = [
    {}, {"total": True}, {"distance": 2}, {"times": 2}, {"connected": True}, {"connected": True, "total": True},
    {"budget": 3}, {"budget": 3, "radius": 4}, {"cover": 0.6}, {"radius": 5}, {"least_radius": True, "budget": 9},
    {"least_radius": True, "budget": 12, "times": 2}, {"least_mean": True, "budget": 9},
    {"least_mean": True, "budget": 12, "times": 2}, {"targets": ["=1", "e 5"]},
    {"independent": True}, {"times": 3, "exempt_chosen": True}, {"demands": {"=1": 3, "1": 0}, "times": 1},
]


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_highs_solves_the_exported_model_to_the_same_optimum(question, tmp_path):
    names = ["=1", "e 5", "Köln", "st", "end", "1", "a\nb", "a_b", "x1", "\\"]
    constraints = [{}, {"require": ["st"], "forbid": ["end"]}, {"existing": ["Köln"]}]
    for seed, (constraint, ending) in enumerate(itertools.product(constraints, ["lp", "mps"])):
        draw = random.Random(seed)
        graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(10, 4, 0.4, seed=seed), dict(enumerate(names)))
        nx.set_edge_attributes(graph, {edge: draw.randint(1, 4) for edge in graph.edges}, "weight")
        amounts = {"costs": {name: draw.choice([1, 1.5, 3]) for name in names}}
        if "cover" in question or question.get("budget") == 3:
            amounts["weights"] = {name: draw.randint(0, 9) for name in names}
        problem = domset.Problem.dominating_set(graph, **question, **constraint, **amounts)
        problem.export(tmp_path / f"model.{ending}")
        value, opened = by_highs(tmp_path / f"model.{ending}")
        is_negated = ending == "mps" and question.get("budget") == 3
        assert (-value if is_negated else value) == pytest.approx(problem.solve(exact=True).bound)
        chosen = [problem.sets[index] for index in opened if problem.sets[index] not in constraint.get("existing", [])]
        assert question.get("least_radius") or problem.violation(chosen) is None


def test_the_matrix_says_who_covers_what():
    problem = domset.Problem.cover_places(PLACES, 5, sites=SITES, distances=TIMES)
    assert (problem.matrix().toarray() == (TIMES <= 5).to_numpy()).all()
    assert (problem.elements, problem.sets) == (list(PLACES.index), list(SITES.index))


def test_geopandas_reads_back_what_the_command_writes(tmp_path):
    towns = pd.read_csv(ROOT / "instances" / "towns.csv")[:60]
    towns["name"] = ["=1+1", "007", 'a "b"', "Łódź", *towns.name[4:]]
    frame = gpd.GeoDataFrame(towns[["name", "population"]], geometry=gpd.points_from_xy(towns.longitude, towns.latitude), crs=4326)
    for crs, radius in (4326, "30km"), (32632, "30000"):
        frame.to_crs(crs).to_file(tmp_path / "towns.geojson")
        subprocess.run([SCRIPTS / "domset", "towns.geojson", "--radius", radius, "--weight-attribute", "population", "-q",
                        "--assign", "a.geojson", "--summary", "s.geojson"], cwd=tmp_path, check=True, capture_output=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            served, sites = gpd.read_file(tmp_path / "a.geojson"), gpd.read_file(tmp_path / "s.geojson")
        assert served.crs == sites.crs == crs and list(served.element) == list(towns.name)
        assert served.geometry.geom_equals_exact(frame.to_crs(crs).geometry, 1e-6).all()
        assert sites.set_index("site").weight.to_dict() == towns.population.groupby(served["set"]).sum().to_dict()


def test_the_least_mean_is_that_of_the_matrix_of_distances():
    towns = pd.read_csv(ROOT / "instances" / "towns.csv")[:14]
    problem = domset.Problem.cover_places(towns, least_mean=True, budget=3, weights="population")
    distances, people = problem.distances(), towns["population"].to_numpy()
    least = min(people @ distances[:, sites].min(axis=1) for sites in itertools.combinations(range(14), 3)) / people.sum()
    result = problem.solve()
    assert result.optimal and result.bound == result.mean_distance == pytest.approx(least)
    assert result.mean_distance_of_all == pytest.approx(least) and result.trace[-1].mean_distance == result.bound
    assert result.summary()["cost"] == [1, 1, 1] and "mean distance" in result.describe()


def test_a_distance_without_a_way_is_infinite_and_an_input_without_any_is_refused():
    assert domset.Problem.dominating_set([(0, 1), (2, 3)]).distances()[0].tolist() == [0, 1, float("inf"), float("inf")]
    with pytest.raises(ValueError, match="no distances"):
        domset.Problem.set_cover([[1], [2]]).distances()
