"""Build your own: from typed rows to a scenario."""

import json

import pytest
from pytest import approx

from explorer.teaching.explore.builder.reading import MOST_ROWS, scenario_of
from explorer.teaching.explore.builder.sheet import Sheet, filled_in, frame_of, rows_of
from sample_networks import NAMES, load
from solver_core import InputError, solve

HOP = ["A", "B", 10, 6, 50, "L"]


def typed(rides, trips=(), sections=()):
    return scenario_of(Sheet(tables={"rides": rides, "trips": trips, "sections": sections}))


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name == "city")) for name in NAMES])
def test_a_sample_that_is_filled_in_and_left_alone_costs_the_same(name):
    sheet = Sheet(**json.loads(json.dumps(vars(filled_in(name)))))
    sheet.tables = {table: rows_of(frame_of(table, rows)) for table, rows in sheet.tables.items()}
    built = scenario_of(sheet)
    assert solve(built).total_cost == approx(solve(load(name)).total_cost, rel=1e-9)
    assert (built.currency, built.synthetic_demand) == (load(name).currency, load(name).synthetic_demand)


def test_only_a_sections_minutes_that_differ_from_its_lines_overrule_what_is_typed():
    sheet = filled_in("example-1")
    assert [row[2] for row in sheet.tables["sections"] if row[3]] == ["S4", "S5"]
    sheet.tables["rides"][1][2] += 10
    assert solve(scenario_of(sheet)).total_cost > solve(load("example-1")).total_cost + 1


def test_deleting_a_line_takes_its_section_along():
    sheet = filled_in("paradox-2")
    sheet.tables["rides"] = [row for row in sheet.tables["rides"] if row[-1] != "L5"]
    assert solve(scenario_of(sheet)).total_cost == approx(17_500)


def test_hops_join_and_walks_count_and_empty_rows_do_not():
    rides = [HOP, [None] * 6, [" B ", "C", 4, None, None, "L "], ["C", "D", 3, None, None, "Walk"]]
    riding, waiting, crowding, walking = 10 + 4, 5, 20 * 150 / 300, 2 * 3
    assert solve(typed(rides, [["A", "D", 150]])).total_cost == approx(150 * (riding + waiting + crowding + walking))


def test_lines_without_a_name_never_join():
    rides = [["A", "B", 1, 1, 1, None], ["A", "B", 1, 1, 1, None], ["1", "2", 1, 1, 1, None], ["B", "C", 1, 1, 1, "AB"]]
    assert list(typed(rides).frequencies) == ["AB 2", "AB 3", "1-2", "AB"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([[[None] * 6]], "no line yet"),
        ([[HOP, ["B", None, 1, 1, 1, None]]], "Lines, row 2: 'to' is empty"),
        ([[["A", "A", 1, 1, 1, None]]], "Lines, row 1: 'from' and 'to' are the same"),
        ([[["A", "B", -1, 1, 1, None]]], "Lines, row 1: 'minutes' must be 0 or more"),
        ([[["A", "B", 1, None, 1, None]]], "Lines, row 1: 'frequency' is empty"),
        ([[["A", "B", 1, 1, 0, None]]], "Lines, row 1: 'places' must be greater than 0"),
        ([[HOP, ["C", "D", 1, None, None, "L"]]], "row 2: line 'L' has reached 'B'"),
        ([[HOP, ["B", "C", 1, 8, None, "L"]]], "row 2: line 'L' has frequency 6 in its first row, and 8 here"),
        ([[HOP], [["A", "b", 5]]], "Trips, row 1: Unknown stop 'b'"),
        ([[HOP], [["A", "B", None]]], "Trips, row 1: 'trips' is empty"),
        ([[HOP], [], [["A", "B", None, -1, None, None]]], "Single sections, row 1: minutes must be 0 or more"),
        ([[HOP] * (MOST_ROWS + 1)], "may have 20,000"),
    ],
)
def test_a_fault_names_its_table_and_row(tables, words):
    with pytest.raises(InputError, match=words):
        typed(*tables)
