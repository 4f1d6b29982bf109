from dataclasses import replace
from functools import cache
from itertools import product

import pytest
from pytest import approx

from solver_core import (
    HEADWAYS,
    InputError,
    Project,
    SetHeadway,
    SetHeadways,
    Year,
    YearLimits,
    YearPlanner,
    YearTable,
    operations,
    route_table,
    solve,
    year_plan,
)
from solver_core.planning.yearly import search
from solver_core.planning.yearly.programme import Programme, part_period_routes
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.projects.week import Week
from tests.builders import network
from tests.projects.weekly import weekly

PERIODS = (Period("Peak", "weekday", "06:00", "09:00"), Period("Sunday", "sunday", "08:00", "20:00"))
HOURS = {"Peak": 3 * 255, "Sunday": 12 * 58}
slow = pytest.mark.slow


@cache
def tiny():
    """A bus and a tram that compete from B to C, in a busy period and a quiet one."""

    def period(frequency, riders):
        lines = {"bus": (frequency, "A 20 B 25 C"), "tram": (frequency, "B 20 C 15 D")}
        demand = [("A", "B", riders), ("B", "C", riders / 2), ("C", "D", riders / 6)]
        scenario = network(lines, demand)
        return scenario.with_tables(lines=scenario.table("lines").assign(mode=["bus", "tram"]))

    project = Project.of_week("Tiny", Week(PERIODS, {"Peak": period(6, 200), "Sunday": period(4, 40)}))
    return project.with_costs(per_hour=100, per_hour_by_mode={"tram": 250}, layover=0.1)


@cache
def every_plan_of(period):
    """(hours a year, money a year, vehicles, fullest load, cost a year) for each pair of headways."""
    plans = []
    for bus, tram in product(HEADWAYS[3:], repeat=2):
        scenario = SetHeadway("tram", tram).applied(SetHeadway("bus", bus).applied(tiny().scenarios()[period]))
        result = solve(scenario)
        hours = [1.1 * 45 / bus * HOURS[period], 1.1 * 35 / tram * HOURS[period]]
        vehicles = operations(scenario, tiny().costs).vehicles.sum()
        money = 100 * hours[0] + 250 * hours[1]
        plans.append((sum(hours), money, vehicles, result.call_ratios.max(), result.total_cost * HOURS[period]))
    return plans


def brute_force(limits):
    today = Year(tiny())
    in_money = limits.more_money is not None
    budget = today.money + limits.more_money if in_money else today.vehicle_hours * limits.hours_share
    return min(
        peak[4] + sunday[4]
        for peak, sunday in product(every_plan_of("Peak"), every_plan_of("Sunday"))
        if 0.98 * budget <= peak[in_money] + sunday[in_money] <= budget + 1e-6
        and max(peak[2], sunday[2]) <= (limits.fleet or today.peak_vehicles)
        and max(peak[3], sunday[3]) <= (limits.max_load or 99)
    )


@slow
@pytest.mark.parametrize(
    "given",
    [
        {"hours_share": 0.9},
        {"hours_share": 0.7, "fleet": 7},
        {"hours_share": 1.2},
        {"hours_share": 1, "fleet": 12, "max_load": 0.45},
        {"more_money": -300_000},
        {"more_money": 200_000, "fleet": 12},
    ],
    ids=str,
)
def test_the_plan_is_the_best_of_all_6561(given):
    limits = YearLimits(max_frequency=12, **given)
    assert year_plan(tiny(), limits).total_cost == approx(brute_force(limits), rel=2e-4)


def test_a_cut_reaches_its_budget_and_is_an_alternative_that_solves_to_its_figures():
    plan = year_plan(tiny(), YearLimits(hours_share=0.9))
    kept = tiny().with_alternative("Cut", plan.changes)
    assert all(isinstance(change, SetHeadways) for change in plan.changes)
    assert 0.98 * 0.9 <= Year(kept, "Cut").vehicle_hours / Year(kept).vehicle_hours <= 0.9 + 1e-9
    assert Year(kept, "Cut").peak_vehicles <= Year(kept).peak_vehicles
    solved = sum(solve(scenario).total_cost * HOURS[name] for name, scenario in kept.scenarios("Cut").items())
    assert plan.total_cost == approx(solved)
    assert plan.table.cost_a_year.sum() == approx(Year(kept, "Cut").money - Year(kept).money)
    assert plan.warnings == []
    riders = plan.comparison.cell("new_riders_a_year", "Plan").value
    assert riders == approx(YearTable.of_project(kept).cell("new_riders_a_year", "Cut").value, rel=1e-3)


@slow
def test_a_period_counts_by_its_days_in_a_year():
    """An hour saved is worth the same in any period, but one that hardly ever runs cannot pay for a cut."""
    plan = year_plan(tiny().with_costs(sundays=1), YearLimits(hours_share=0.82, locked=["tram"]))
    assert plan.headways.Peak.bus == 15
    assert plan.headways.loc["tram"].tolist() == [10, 15]


@slow
def test_the_longest_headways_the_cap_and_the_number_of_changes_hold():
    free = year_plan(tiny(), YearLimits(hours_share=0.75))
    assert free.headways.Sunday.max() > 20
    assert year_plan(tiny(), replace(free.limits, longest_headways={"Sunday": 20})).headways.Sunday.max() == 20
    assert len(free.changes) == 2
    assert len(year_plan(tiny(), replace(free.limits, most_changes=1)).changes) == 1

    def fullest(plan):
        return max(route_table(result).peak_load_ratio.max() for result in plan.after.values())

    capped = year_plan(tiny(), YearLimits(fleet=12, max_load=0.45))
    assert capped.within_limits
    assert fullest(capped) <= 0.45 < fullest(year_plan(tiny(), YearLimits(fleet=12)))
    [warning] = year_plan(tiny(), replace(free.limits, max_load=0.01)).warnings
    assert (warning.kind, warning.data["periods"]) == ("over_max_load", ["Peak", "Sunday"])


@slow
def test_searching_again_with_a_floor_keeps_it_and_solves_nothing_twice(monkeypatch):
    solved = []

    def counting(scenario, *options, **more):
        if options:  # a trial, and not the fresh solve of an answer
            solved.append((scenario.demand.trips.sum(), *scenario.frequency))
        return solve(scenario, *options, **more)

    monkeypatch.setattr(search, "solve", counting)
    first = YearPlanner(tiny(), YearLimits(hours_share=0.8))
    first.search()
    assert first.plan().headways.Sunday.tram > 15

    second = first.again(first.limits.protecting(["tram"], ["Sunday"]))
    second.search()
    assert second.plan().headways.Sunday.tram <= 15
    assert first.plan().headways.Sunday.tram > 15
    assert len(solved) == len(set(solved)) > 0


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"hours_share": 0.6, "min_frequency": 4}, "binds is the longest headway."),
        ({"hours_share": 0.5, "locked": ["bus"]}, "binds is the routes that are left as they are"),
        ({"hours_share": 0.5, "most_changes": 1}, "binds is the number of routes"),
        ({"hours_share": 0.01}, "is too small"),
        ({"more_money": -1e9}, "is too small"),
        ({"fleet": 3, "locked": ["bus"]}, "in 'Peak' the longest headways"),
        ({"longest_headways": {"Pek": 30}}, "Pek"),
        ({"protected": [("boat", "Peak")]}, "boat"),
        ({"hours_share": 0.9, "more_money": 5}, "not in both"),
        ({"more_money": float("nan")}, "must be a number"),
    ],
)
@pytest.mark.one_case_in(3)
def test_limits_that_cannot_be_met_name_their_cause(given, words):
    with pytest.raises(InputError, match=words):
        YearPlanner(tiny(), YearLimits(**given))


@slow
def test_money_that_the_fleet_cannot_use_is_left_and_the_fleet_is_named():
    plan = year_plan(tiny(), YearLimits(hours_share=2))
    assert plan.shortfall.data["limit"] == "fleet"
    assert plan.year.peak_vehicles == plan.today.peak_vehicles
    assert plan.total_cost < plan.total_cost_before
    assert year_plan(tiny(), YearLimits(hours_share=2, fleet=40)).shortfall is None


def test_a_budget_in_money_needs_every_cost():
    with pytest.raises(InputError, match="have none: bus"):
        YearPlanner(tiny().with_costs(per_hour=None), YearLimits(more_money=1000))


def test_a_route_that_was_not_counted_stays_in_the_period_where_it_is_a_guess():
    guessed = tiny().with_baselines({"Sunday": replace(tiny().scenarios()["Sunday"], guessed_routes=("tram",))})

    def free(**given):
        options = Programme(Year(guessed), YearLimits(**given)).options.query("changed and route == 'tram'")
        return set(options.period)

    assert (free(), free(include_guessed=True)) == ({"Peak"}, {"Peak", "Sunday"})


def test_a_route_that_runs_for_part_of_a_period_gets_no_more_than_the_longest_headway_asks():
    peak = tiny().scenarios()["Peak"]
    lines = peak.table("lines").assign(first_departure=["08:00", "06:05"], last_departure="08:55")
    year = Year(tiny().with_baselines({"Peak": peak.with_tables(lines=lines)}))
    assert part_period_routes(year) == {"Peak": ["bus"], "Sunday": []}

    def shortest(**given):
        return Programme(year, YearLimits(**given)).options.query("route == 'bus' and period == 'Peak'").headway.min()

    assert [shortest(), shortest(longest_headways={"Peak": 6}), shortest(unlocked=["bus"])] == [10, 6, 2]


@slow
def test_a_stopped_search_has_a_plan_and_goes_on_to_the_same_end():
    class Stop(Exception):
        pass

    periods = set()

    def stop(share):
        periods.add(planner.working_on)
        if share > 0.2:
            raise Stop

    planner = YearPlanner(tiny(), YearLimits(hours_share=0.9))
    with pytest.raises(Stop):
        planner.search(stop)
    assert {"Peak", "Sunday"} <= periods
    assert not planner.finished
    assert planner.plan().year.vehicle_hours <= 0.9 * planner.today.vehicle_hours + 1e-6
    planner.search()
    assert planner.plan().changes == year_plan(tiny(), planner.limits).changes


@slow
def test_a_plan_starts_from_an_alternative_and_opens_and_closes_nothing():
    project = weekly().with_alternative("More", [SetHeadways("2", {"Midday": 10})])
    plan = year_plan(project, YearLimits(hours_share=0.9), "More")
    assert plan.headways_before.Midday["2"] == 10
    assert plan.year.vehicle_hours <= 0.9 * Year(project, "More").vehicle_hours
    assert plan.headways.isna().equals(plan.headways_before.isna())
