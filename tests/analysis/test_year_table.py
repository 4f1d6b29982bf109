"""The figures that a board asks for, against sums that can be done on paper."""

import pytest
from pytest import approx

from explorer.common import figures, numbers
from solver_core import (
    BASELINE,
    ChangeSpeed,
    Close,
    InPeriods,
    Period,
    Project,
    ScaleDemand,
    SetFare,
    SetHeadway,
    SetHeadways,
    Week,
    Year,
    YearTable,
    solve,
)
from solver_core.analysis.comparison.yearly.solving import solve_near, summaries_in
from tests.builders import network

PLAIN = {"wait_factor": 0.5, "wait_weight": 1, "walk_weight": 1, "crowding_scale": 0, "boarding_penalty": 0}
TOWN = network({"North": (6, "A 20 B"), "South": (3, "C 30 D")}, [("A", "B", 100), ("C", "D", 50)])
TOWN = TOWN.with_parameters(**PLAIN)  # 100 riders wait 5 minutes and ride 20, and 50 wait 10 and ride 30
PERIODS = (Period("AM", "weekday", "07:00", "09:00"), Period("Sun", "sunday", "10:00", "14:00"))
AM_HOURS = 2 * 255
SUNDAY_HOURS = 4 * 58


def week(scenario=TOWN, **costs):
    baselines = {"AM": scenario, "Sun": scenario.with_demand_scale(0.5)}
    return Project.of_week("Town", Week(PERIODS, baselines)).with_costs(per_hour=100, currency="$", **costs)


def compared(project, *changes):
    return YearTable.of_project(project.with_alternative("Other", changes))


def one_period(scenario, **costs):
    return Project("Town", scenario).with_costs(per_hour=100, hours_a_year=1000, **costs)


def shown(table):
    return {row.label: str(row.cells[-1]) for row in figures.year_rows(table)}


def test_halving_a_route_in_one_period():
    table = compared(week(average_fare=2), SetHeadways("North", {"AM": 20}))
    lost = [100 * (1 - (25 / 30) ** strength) for strength in (0.5, 1, 1.5)]  # an hour
    assert table.cell("boardings_a_year", BASELINE).value == approx(150 * AM_HOURS + 75 * SUNDAY_HOURS)
    weekday = table.cell("boardings_a_weekday", "Other")
    assert [weekday.high, weekday.change, weekday.low] == approx([-2 * riders for riders in lost])
    assert table.cell("revenue_a_year", "Other").change == approx(-2 * lost[1] * AM_HOURS)
    assert table.cell("saving_a_lost_rider", "Other").value == approx(100 / lost[1] - 2)
    assert shown(table) == {
        "Cost a year": "$209,000 (−$51,000)",
        "Vehicle-hours a year": "2,087 (−19.6%)",
        "Peak vehicles": "4",  # Sunday's
        "Boardings a weekday": "267 (−17 to −48)",
        "Boardings a year": "85,400 (−4,400 to −12,000)",
        "Riders won or lost a year": "−8,500 (−4,400 to −12,000)",
        "Fare revenue a year": "$171,000 (−$17,000)",
        "Net cost a year": "$37,900 (−$34,000)",
        "Net saving a lost rider": "$4.00 ($2.20 to $9.50)",
    }
    assert list(table.periods("Other").boardings_change) == approx([-2 * lost[1], 0])


def test_more_transfers_are_not_more_boardings_or_fares():
    lines = {"Direct": (6, "A 20 C"), "First": (6, "A 20 B"), "Second": (6, "B 20 C")}
    scenario = network(lines, [("A", "C", 100)]).with_parameters(**PLAIN, theta=5)
    assert solve(scenario.with_frequencies({"Direct": 0})).boardings_per_trip == approx(2)
    table = compared(one_period(scenario, average_fare=1), Close("Direct"))
    for key in ("boardings_a_year", "revenue_a_year"):
        assert table.cell(key, "Other").value == approx(50_000)  # 25 minutes become 50, so half the riders go


def test_a_lost_rider_takes_all_their_boardings():
    scenario = network({"First": (6, "A 20 B"), "Second": (6, "B 20 C")}, [("A", "C", 100)]).with_parameters(**PLAIN)
    table = compared(one_period(scenario), Close("Second"))
    assert table.cell("boardings_a_year", "Other").change == approx(-200_000)
    assert table.cell("new_riders_a_year", "Other").value == approx(-100_000)
    assert table.cell("stranded_a_year", "Other").value == approx(100_000)


def test_those_who_now_walk_all_the_way_are_lost():
    scenario = network({"Hop": (6, "A 5 B"), "Far": (1, "C 5 D")}, [("A", "B", 100)], walks=[("A", "B", 20)])
    table = compared(one_period(scenario.with_parameters(**PLAIN, theta=5)), Close("Hop"))
    assert table.cell("new_riders_a_year", "Other").value == approx(-100_000)
    assert not table.knows("stranded_a_year")


def test_riders_who_gain_a_path_are_won():
    table = compared(one_period(TOWN.with_frequencies({"South": 0})), SetHeadway("South", 20))
    assert table.cell("new_riders_a_year", "Other").value == approx(50_000)
    assert shown(table)["Net cost a new rider"] == "3.00"
    assert table.warnings("Other") == []


def test_new_service_where_the_demand_has_nobody_is_warned_of():
    scenario = network({"North": (6, "A 20 B"), "South": (0, "C 30 D")}, [("A", "B", 100)])
    table = compared(one_period(scenario), SetHeadway("South", 20))
    assert [warning.kind for warning in table.warnings("Other")] == ["no_demand_at_new_service"]
    assert shown(table)["Net cost a new rider"] == "riders hardly change"


@pytest.mark.parametrize(("fare", "revenue"), [(0, 50 * 2), (5, 100 * 25 / 30 * 5 + 50 * 2)])
def test_a_lines_own_fare_comes_before_the_average_even_if_it_is_free(fare, revenue):
    table = compared(one_period(TOWN.with_parameters(value_of_time=1), average_fare=2), SetFare(fare, "North"))
    assert table.cell("revenue_a_year", BASELINE).value == approx(300_000)
    assert table.cell("revenue_a_year", "Other").value == approx(1000 * revenue)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([], "riders hardly change"),
        ([SetHeadway("North", 10.001)], "riders hardly change"),
        ([SetHeadway("North", 20), SetHeadway("South", 0.5)], "riders hardly change"),  # 16.7 lost and 16.1 won
        ([ChangeSpeed("North", 25)], "wins riders at no cost"),
        ([ChangeSpeed("North", -25)], "loses riders, saves nothing"),
    ],
)
def test_a_ratio_that_would_be_nonsense_gives_way_to_words(changes, words):
    assert shown(compared(one_period(TOWN), *changes))["Net cost a new rider"] == words


def test_a_spoiled_period_spoils_only_the_figures_that_hold_it():
    table = compared(week(), InPeriods(ScaleDemand(2), ["Sun"]), SetHeadways("North", {"AM": 20}))
    assert table.cell("boardings_a_weekday", "Other").change < 0
    assert shown(table)["Boardings a year"] == shown(table)["Net cost a new rider"] == numbers.NOT_COMPARABLE
    assert "cost_a_year" not in table.not_comparable("Other")
    assert [(caveat.kind, caveat.data["periods"]) for caveat in table.caveats("Other")] == [
        ("different_demand", ["Sun"])
    ]


def test_an_overloaded_period_is_named_in_the_caveats_and_the_warnings():
    table = compared(week(TOWN.with_parameters(crowding_scale=10)), SetHeadways("North", {"Sun": 6000}))
    assert table.cell("boardings_a_year", "Other").caveats[0].startswith("In Sun the service cannot carry")
    assert [(warning.kind, warning[:4]) for warning in table.warnings("Other")] == [("overloaded", "Sun:")]


def test_a_period_that_is_not_touched_is_not_solved_again():
    project = week().with_alternative("Other", [SetHeadways("North", {"AM": 20})])
    solved = []

    def solver(scenario, *rest):
        solved.append(scenario)
        return solve_near(scenario, *rest)

    sunday = dict(summaries_in(project, "Sun", ["Other"], solver))
    assert len(solved) == 1
    assert sunday["Other"] is sunday[BASELINE]

    years = {name: Year(project, name) for name in sunday}
    partly = YearTable(years, {name: {"Sun": summary} for name, summary in sunday.items()})
    assert partly.unsolved == ["AM"]
    assert list(shown(partly)) == ["Cost a year", "Vehicle-hours a year", "Peak vehicles"]


def test_the_routes_and_stops_that_lose_service():
    table = compared(week(), SetHeadways("North", {"Sun": 0}), Close("South"))
    routes = table.route_hours("Other").set_index("route")
    assert routes.change.to_dict() == approx({"South": -1.5 * (AM_HOURS + SUNDAY_HOURS), "North": -2 * SUNDAY_HOURS})
    assert list(routes.periods) == [("AM", "Sun"), ("Sun",)]
    assert routes.money_change.sum() == approx(table.cell("cost_a_year", "Other").change)

    stops = table.stops_losing_service("Other").set_index("stop_id")
    assert stops.loses_all.to_dict() == {"C": True, "D": True, "A": False, "B": False}
    assert (stops.periods["A"], stops.hours_a_year["A"]) == (("Sun",), SUNDAY_HOURS)
    assert table.stops_losing_service(BASELINE).empty


def test_one_period_with_no_year_gives_what_is_known():
    table = compared(Project("Town", TOWN), SetHeadway("North", 20))
    assert shown(table) == {"Peak vehicles": "3 (−1)", "Boardings an hour": "133 (−9 to −24)"}
