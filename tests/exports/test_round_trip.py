"""An exported feed, imported again or read by another library."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import partridge
import pytest
from pytest import approx

from sample_networks import load
from solver_core import Close, CopyAsExpress, Project, SetHeadway, import_gtfs, operations, read_scenario, write_project
from tests.builders import network
from tests.exports.reading import Exported

HARBOUR = read_scenario(Path(__file__).parents[1] / "files/format-2")


def service_of(scenario):
    """Whatever the ids: the vehicles an hour and their minutes, for each line alone and for each through run."""
    network = scenario.network
    workings = [([line], [0], frequency) for line, frequency in enumerate(scenario.lone_frequency)]
    workings += [(run.lines, run.minutes, scenario.run_frequencies[run.run_id]) for run in network.runs]
    frequencies = Counter()
    minutes = Counter()
    for lines, stands, frequency in workings:
        if frequency > 1e-4:
            key = tuple((network.routes[line], *network.stop_ids[network.course(line).stops]) for line in lines)
            frequencies[key] += frequency
            minutes[key] += frequency * (network.run_minutes[list(lines)].sum() + sum(stands))
    return dict(frequencies), {key: minutes[key] / frequencies[key] for key in frequencies}


def assert_same_service(scenario):
    start, end = (f"{time // 60}:{time % 60:02}" for time in scenario.window_minutes)
    feed = Exported(scenario).zip
    again = import_gtfs(feed, date=scenario.service.day, start=start, end=end, merge_metres=0).scenario
    frequencies, minutes = service_of(scenario)
    assert service_of(again)[0] == approx(frequencies, rel=0.003)  # headways are whole seconds
    assert service_of(again)[1] == approx(minutes, abs=0.05)
    running = {route: frequency for route, frequency in scenario.route_frequencies.items() if frequency}
    assert again.route_frequencies == approx(running, rel=0.003)
    assert again.table("bans").values.tolist() == scenario.table("bans").values.tolist()
    return again


def seeded(seed):
    """Branches, loops, boarding rules, dwell, a ban and two through runs, at whole and odd frequencies."""
    random = np.random.default_rng(seed)
    names = [f"s{stop}" for stop in range(12)]

    def course():
        stops = list(random.choice(names, random.integers(3, 6), replace=False))
        stops += stops[: random.choice([0, 0, 1])]
        stops[1] = random.choice(["{}", "{}-", "-{}"]).format(stops[1])
        return stops[0] + "".join(f" {random.uniform(2, 25):.2f} {stop}" for stop in stops[1:])

    frequencies = random.choice([0.5, 1, 2, 3.5, 4, 6, 60 / 7, 4 / 3], 7)
    scenario = network({f"L{line}": (frequency, course()) for line, frequency in enumerate(frequencies)}, [])
    through = pd.DataFrame(
        {
            "run_id": list("xxyyy"),
            "sequence": range(5),
            "line_id": ["L0", "L3", "L0", "L4", "L5"],
            "share": [0.5, 1, 0.5, 1, 0.5],
            "minutes": [0, 3, 0, 0, 14.5],
        }
    )
    start = random.choice([0, 5, 7, 23])
    scenario = scenario.with_tables(
        lines=scenario.table("lines").assign(route=list("AAABCDD")),
        line_stops=scenario.table("line_stops").assign(dwell=lambda calls: random.choice([0, 0.5], len(calls))),
        through=through,
        bans=pd.DataFrame([scenario.network.stop_ids[:2]], columns=["from_stop", "to_stop"]),
    )
    return scenario.with_service(date=f"2026-06-{12 + seed % 4}", start=f"{start}:10", end=f"{start + 2}:10")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_a_seeded_network_imports_again(seed):
    assert_same_service(seeded(seed))


@pytest.mark.parametrize(("frequency", "layover"), [(4, 3), (60 / 7, 0)])
@pytest.mark.one_case_in(2)
def test_a_line_with_a_layover_is_still_one_line(frequency, layover):
    scenario = network({"a": (frequency, "A 20 hub 20 C")}, [])
    calls = scenario.table("line_stops").assign(dwell=[0, 3, 0], layover=[0, 3, 0])
    again = assert_same_service(scenario.with_tables(line_stops=calls))
    assert again.table("line_stops").layover.sum() == layover


@pytest.mark.parametrize(
    ("feed", "date"), [("gtfs/hart.zip", "2018-09-12"), ("seattle/feed.zip", None), ("gtfs/samtrans.zip", "2017-11-16")]
)
def test_a_real_feed_imports_again(real_feed, feed, date):
    scenario = real_feed(feed, date=date).scenario
    again = assert_same_service(scenario)
    assert again.service == scenario.service
    assert set(again.table("lines").gtfs_route_id) == set(scenario.table("lines").gtfs_route_id)
    assert operations(again).vehicle_hours.sum() == approx(operations(scenario).vehicle_hours.sum(), rel=0.001)


@pytest.mark.parametrize("name", ["paradox-2", "sioux-falls", "city"])
@pytest.mark.one_case_in(3)
def test_a_sample_imports_again_with_its_headways_and_run_times(name):
    assert_same_service(load(name))


@pytest.mark.slow
def test_dwell_rules_colours_and_walks_come_back():
    again = assert_same_service(HARBOUR).network
    assert sorted(again.call_dwell)[-2:] == [0.5, 2] and (~again.alight).sum() == 1
    assert set(again.line_colors) == {"#007A33"} and 12.5 in again.walk_minutes and "home" not in again.stop_ids


def test_an_alternative_on_samtrans_and_another_library(real_feed, command, tmp_path):
    base = real_feed("gtfs/samtrans.zip", date="2017-11-16").scenario
    stops = list(base.network.stop_ids[base.network.course(base.network.route_lines["ECR"][0]).stops[::33]])
    changes = [SetHeadway("ECR", 10), Close("17"), CopyAsExpress("ECR", "Rapid", stops, 20)]
    project = Project("p", base).with_alternative("Rapid", changes)
    assert_same_service(project.scenario("Rapid"))
    write_project(project, tmp_path / "p.zip")
    assert (
        command("export", tmp_path / "p.zip", tmp_path / "feed.zip", "--as", "gtfs", "--alternative", "Rapid").status
        == 0
    )
    feed = partridge.load_feed(str(tmp_path / "feed.zip"))
    assert "Rapid" in set(feed.routes.route_id) and "17" not in set(feed.routes.route_short_name)


def test_another_library_reads_the_feed(command, tmp_path):
    assert "made up" in command("export", "paradox-2", tmp_path / "feed.zip", "--as", "gtfs").err
    assert partridge.read_busiest_date(str(tmp_path / "feed.zip"))[1] == {"all"}
    feed = partridge.load_feed(str(tmp_path / "feed.zip"))
    assert feed.frequencies.set_index("trip_id").headway_secs["L4"] == 900
    assert list(feed.stop_times.query("trip_id == 'L2'").arrival_time) == [7 * 3600, 8 * 3600]
    assert command("export", "paradox-2", tmp_path / "feed.zip", "--as", "gtfs").status == 2
