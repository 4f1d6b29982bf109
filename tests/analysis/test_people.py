"""Reach, coverage and fairness."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from solver_core import InputError, LimitError, Project, Scenario, access, fairness, read_scenario, scenario_zip
from solver_core.analysis.people.coverage import near_route
from solver_core.analysis.people.fairness import left_without_service, major_changes, policy_period
from solver_core.analysis.people.travel import minutes_from
from tests.projects.weekly import weekly

PLACES = pd.DataFrame(
    {
        "place_id": ["001", "002", "003", "004"],
        "x": [0, 5000, 10_320, 5000],
        "y": [320, 0, 0, 900],
        "population": [100, 300, 0, 600],
        "jobs": [10, 20, 1000, np.nan],
        "no car": [80, 20, 0, 0],
    }
)


def town():
    """Route 1 runs A-B-C every 10 minutes, 10 minutes a hop. Route 2 runs B-C hourly. Walks take a minute for 64 m."""
    lines = pd.DataFrame({"line_id": ["1", "2"], "headway": [10, 60], "vehicle_capacity": 50})
    calls = {"line_id": list("11122"), "sequence": range(5), "stop_id": list("ABCBC"), "minutes": [0, 10, 10, 0, 10]}
    stops = pd.DataFrame({"stop_id": list("ABC"), "x": [0, 5000, 10_000], "y": 0})
    demand = pd.DataFrame(columns=["origin", "destination", "trips"])
    scenario = Scenario.from_tables("Town", lines=lines, line_stops=pd.DataFrame(calls), stops=stops, demand=demand)
    return scenario.with_places(PLACES)


def test_minutes_are_by_the_clock():
    scenario = town().with_parameters(wait_weight=3, walk_weight=3, boarding_penalty=9)
    points = scenario.places.points
    # 5 on foot, 5 waiting, the ride, and the walk on. The last place is over 800 m from a stop, so it is walked to.
    assert minutes_from(scenario, points[0], points, 90) == approx([0, 20, 35, np.hypot(5000, 580) / 64])
    assert access(scenario, minutes=34.9).reach.tolist() == [30, 1020, 1000, 20]
    assert access(scenario, minutes=35).mean_reach() == approx((100 * 1030 + 300 * 1020 + 600 * 20) / 1000)


def test_coverage_needs_a_departure():
    found = access(town())
    assert found.near_service.tolist() == [True, True, False, False]  # nothing leaves C
    slower = access(town().with_frequencies({"1": 3.5}))
    assert (slower.figures()["near_service"], slower.figures()["near_frequent_service"]) == (400, 0)
    assert [warning.data for warning in found.warnings] == [{"column": "jobs", "count": 1}]
    assert near_route(town(), "2").tolist() == [False, True, True, False]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_reach_equals_a_search_of_the_whole_graph(seed):
    random = np.random.default_rng(seed)
    lines = pd.DataFrame({"line_id": list("abcdef"), "frequency": random.uniform(1, 12, 6), "vehicle_capacity": 50})
    rows = [
        (line, place, str(stop), random.uniform(1, 6) * (place > 0))
        for line in lines.line_id
        for place, stop in enumerate(random.permutation(15)[:5])
    ]
    at_stops = random.uniform(0, 5000, (15, 2))
    at_places = random.uniform(0, 5000, (70, 2))
    scenario = Scenario.from_tables(
        "Random",
        lines=lines,
        line_stops=pd.DataFrame(rows, columns=["line_id", "sequence", "stop_id", "minutes"]),
        stops=pd.DataFrame(at_stops, columns=["x", "y"]).assign(stop_id=range(15)),
        demand=pd.DataFrame({"origin": [rows[0][2]], "destination": [rows[1][2]], "trips": [1]}),
        places=pd.DataFrame(at_places, columns=["x", "y"]).assign(place_id=range(70), population=random.random(70)),
    )
    sections = core.solve(scenario).sections
    graph = nx.DiGraph()
    for section in sections.itertuples():
        graph.add_edge(int(section.from_stop), int(section.to_stop), weight=section.ride_minutes + section.wait_minutes)
    between_stops = nx.floyd_warshall_numpy(nx.compose(nx.empty_graph(15, nx.DiGraph), graph), range(15))

    metres = np.linalg.norm(at_places[:, None] - at_stops, axis=2)
    walks = np.where(metres <= 800, metres / 64, np.inf)
    by_network = (walks[:, None, :, None] + between_stops + walks[None, :, None, :]).min(axis=(2, 3))
    minutes = np.minimum(by_network, np.linalg.norm(at_places[:, None] - at_places, axis=2) / 64)
    for limit, reach in access(scenario, "population").reach_within.items():
        assert reach == approx((minutes <= limit) @ scenario.places.population)


def test_a_cut_that_falls_on_one_group():
    project = Project("Cut", town()).with_policy(groups=["no car", "unknown"]).with_alternative("A", [core.Close("1")])
    found = fairness(project, "A")
    assert found.loses.tolist() == [True, False, False, False] and not found.gains.any()
    (group,) = found.groups.to_dict("records")
    assert (group["share_of_residents"], group["share_of_losers"], group["burdened"]) == (0.1, 0.8, True)
    assert group["reach_change"] == approx(80 * (10 - 1030) / (80 * 1030 + 20 * 1020))
    assert group["others_reach_change"] > group["reach_change"] and not group["left_out"]
    assert not fairness(project.with_policy(difference=0.71), "A").groups.burdened.any()

    assert major_changes(project, "A").to_numpy().tolist() == [["1", 2, 0, -1]]
    (left,) = left_without_service(project, "A").to_dict("records")
    assert (left["place_id"], left["metres"], left["all_week"]) == ("001", approx(np.hypot(5000, 320)), True)


def test_places_and_the_policy_are_saved():
    back = read_scenario(scenario_zip(town()))
    assert list(back.places.ids) == list(PLACES.place_id) and back.places.numbers.equals(town().places.numbers)
    project = Project("Cut", town()).with_policy(groups=["no car"], minutes=30)
    assert core.project_from(core.project_document(project), town()).policy == project.policy


@pytest.mark.slow
def test_places_reach_every_period_and_a_lost_evening_is_found():
    places = pd.DataFrame({"place_id": ["west"], "lon": [8], "lat": [50], "population": [50]})
    project = weekly().with_baseline(weekly().baseline.with_places(places))
    project = project.with_alternative("A", [core.SetHeadways("1", {"Night": 0})])
    assert policy_period(project) == "Midday" and not fairness(project, "A").loses.any()
    assert fairness(project, "A", "Night").loses.all()
    assert left_without_service(project, "A")[["period", "all_week"]].to_numpy().tolist() == [["Night", False]]
    assert all(each.has_places for each in core.read_project(core.project_zip(project)).scenarios().values())


def test_bad_places_are_refused():
    with pytest.raises(InputError, match="no places"):
        access(town().with_places(None))
    with pytest.raises(InputError, match="Unknown column of the places 'job'"):
        access(town(), "job")
    with pytest.raises(InputError, match="row 3: place '001' is repeated"):
        town().with_places(PLACES.assign(place_id="001"))
    with pytest.raises(InputError, match="row 2: jobs must be from 0"):
        town().with_places(PLACES.assign(jobs=-666666666))
    with pytest.raises(LimitError, match="Too many places"):
        town().with_places(PLACES.iloc[[0] * 50_001])


def test_porto_alegre(data):
    folder = data / "porto-alegre"
    feeds = [folder / "bus.zip", folder / "rail.zip"]
    scenario = core.import_gtfs(feeds, date="2019-05-13", start="14:00", end="15:00").scenario
    found = access(scenario.with_places(pd.read_csv(folder / "places.csv").rename(columns={"id": "place_id"})))
    means = [found.mean_reach(minutes=minutes) for minutes in (30, 45, 60)]
    assert means == approx([115_557, 248_786, 315_991], rel=0.03)
    figures = found.figures()
    assert figures["residents"] == 812_935
    assert [figures["near_service"], figures["near_frequent_service"]] == approx([766_656, 686_989], rel=0.03)

    by_timetable = pd.read_csv(folder / "timetable_reach.csv").set_index("id")
    ours = found.table.set_index("place_id").loc[by_timetable.index]
    trust = (Path(__file__).parents[2] / "docs" / "trust.md").read_text("utf-8")
    for minutes in (30, 45, 60):
        reach = ours[f"reach_{minutes}"]
        theirs = by_timetable[f"jobs_{minutes}"]
        assert f"| {minutes} | {1 - reach.sum() / theirs.sum():.0%} lower | {reach.corr(theirs):.2f} |" in trust
