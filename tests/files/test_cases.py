"""The small inputs in tests/cases/omx and tests/cases/tables, each with its right value."""

import tracemalloc
from pathlib import Path

import pytest
from pytest import approx

from sample_networks import load
from solver_core import ChoiceNeeded, InputError, read_demand, read_scenario, solve, write_scenario
from tests.builders import network
from tests.files.test_demand import trips

OMX = Path(__file__).parents[1] / "cases/omx"
TABLES = OMX.with_name("tables")
FIFTEEN = network({"L": (6, " 2 ".join(map(str, range(1, 16))))}, [("1", "2", 1)])
SIX_PAIRS = {("1", "2"): 120, ("1", "3"): 8, ("1", "4"): 20, ("2", "1"): 15, ("2", "5"): 6, ("4", "1"): 9}
MORNING = {("1", "2"): 100, ("1", "3"): 50, ("2", "1"): 80, ("2", "3"): 20, ("3", "1"): 10}


def triangle(first, second, third):
    return {(first, second): 2, (first, third): 9, (second, third): 4}


@pytest.mark.parametrize(
    ("case", "options", "expected", "words"),
    [
        ("na-positive", [], {("A", "B"): 2, ("B", "C"): 4}, "marked as missing"),
        ("nan", [], triangle(*"ABC"), "15 trips an hour"),
        ("lookup-f4", [], triangle("1000001", "1000002", "1000003"), "15 trips an hour"),
        ("userblock", [], triangle(*"ABC"), "15 trips an hour"),
        ("dim-lookups", ["--lookup", "o"], triangle(*"ABC"), "columns labelled by the lookup 'd'"),
        ("dim-lookups", [], triangle(*"ABC"), "rows labelled by the lookup 'o'"),
        ("district-lookup", [], triangle(*"123"), "the lookup district repeats"),
        (
            "no-lookup-zones-unused",
            ["--zones", OMX / "no-lookup-zones-unused/zones.csv"],
            {("2", "1"): 4, ("3", "1"): 9, ("3", "2"): 2},
            "no trip starts or ends in a zone",
        ),
    ],
)
@pytest.mark.slow
def test_omx(command, tmp_path, case, options, expected, words):
    run = command("import-gtfs", OMX / case / "feed", "--demand", OMX / case / "d.omx", *options, "--out", tmp_path)
    assert run.status == 0
    assert trips(read_scenario(tmp_path)) == expected
    assert words in run.err


def test_a_sparse_omx_matrix_is_never_whole_in_memory():
    base = load("sioux-falls")
    tracemalloc.start()
    try:
        reading = read_demand(base, OMX / "sparse-17300-zones.omx")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert reading.trips == 5
    assert peak < 100e6  # its cells take 1,200 MB


@pytest.mark.parametrize(
    ("file", "expected", "layout"),
    [
        ("journeys.csv", SIX_PAIRS, "a long table"),
        ("es.csv", SIX_PAIRS, "a long table"),
        ("visum.csv", SIX_PAIRS, "a long table"),
        ("decimal-ids.csv", {("1", "2"): 100, ("1", "3"): 50}, "a long table"),
        ("matrix-with-names-and-sums.csv", MORNING, "a 3 × 3 matrix"),
        ("formula-without-value.xlsx", MORNING, "a 3 × 3 matrix"),
    ],
)
def test_tables(file, expected, layout):
    reading = read_demand(FIFTEEN, TABLES / file)
    assert trips(reading.scenario) == expected
    assert layout in reading.summary
    assert f"{sum(expected.values())} trips an hour" in reading.summary


def test_a_clean_reading_is_told_and_is_no_warning(command):
    run = command("solve", "sioux-falls", "--demand", TABLES / "trailing-commas.csv", "--json")
    assert run.json["demand"] == 200
    assert run.json["warnings"] == []
    assert "Read trailing-commas.csv as a long table" in run.err
    assert "200 trips an hour" in run.err


def test_a_matrix_with_no_labels_is_refused():
    with pytest.raises(InputError, match=r"bare\.csv, row 1: .* lacks its labels.* Put stop ids"):
        read_demand(FIFTEEN, TABLES / "bare.csv")


@pytest.mark.parametrize(
    ("file", "totals"), [("period.csv", {"AM": 150, "IP": 60, "PM": 150}), ("stacked.csv", {"AM": 260, "PM": 235})]
)
@pytest.mark.slow
def test_periods_are_chosen_between(command, tmp_path, file, totals):
    with pytest.raises(ChoiceNeeded, match="--where period=AM") as asked:
        read_demand(FIFTEEN, TABLES / file)
    assert asked.value.choice.values == tuple(totals)

    write_scenario(FIFTEEN, tmp_path)
    solving = ("solve", tmp_path, "--demand", TABLES / file, "--json")
    assert command(*solving).status == 2
    for period, total in totals.items():
        assert command(*solving, "--where", f"period={period}").json["demand"] == total
    both = command(*solving, "--where", "period=AM", "--where", "period=PM")
    assert both.json["demand"] == totals["AM"] + totals["PM"]
    assert "AM, PM added up" in both.err


def test_trips_a_day_are_queried_until_they_are_scaled():
    reading = read_demand(FIFTEEN, TABLES / "daily.csv")
    (warning,) = reading.scenario.warnings
    assert "'trips (per day)'" in warning
    assert "--demand-scale" in warning
    assert reading.scaled(0.1).trips == 100
    assert reading.scaled(0.1).scenario.warnings == ()
    assert read_demand(reading.scenario, TABLES / "es.csv").scenario.warnings == ()


def test_a_matrix_away_from_the_sheets_corner():
    assert read_demand(read_scenario(TABLES / "town"), TABLES / "matrix-at-b2.xlsx").trips == 1453.75


@pytest.mark.parametrize(
    ("case", "cost", "words"),
    [
        ("frequency-in-minutes", 27_098.24, "'Frequency (mins)' is a time"),
        ("zeros-dropped", 3_939.54, "line_stops.csv: read '7' as '007'"),
        ("id-became-time", 28_963.22, "lines.csv: read '11:01' as '11:1'"),
    ],
)
def test_scenarios(case, cost, words):
    result = solve(read_scenario(TABLES / case))
    assert result.total_cost == approx(cost, abs=0.01)
    assert words in " ".join(result.warnings)


def test_shift_jis():
    assert list(read_scenario(TABLES / "shift-jis").network.stop_names) == ["東京駅", "新宿", "渋谷", "池袋"]
