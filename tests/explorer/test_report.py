"""The figures and words of the Compare page and of the report, against sums that can be done on paper."""

import re
from dataclasses import replace
from html import unescape

import pytest

from explorer.common.charts.comparison import rounded
from explorer.common.words import DOES_NOT_FIT, UNRELIABLE
from explorer.planning.compare import report
from explorer.planning.compare.report import effects, figures
from sample_networks import load
from solver_core import (
    NOT_CHECKED,
    AddRoute,
    ChangeSpeed,
    Close,
    Comparison,
    Costs,
    Project,
    ScaleDemand,
    SetHeadway,
    SetVehicleSize,
    solve,
    write_project,
)
from tests.builders import network

COSTS = Costs(layover=0.25, per_hour=100, hours_a_year=4000)
HOSTILE = "</script><img/src=x>"


def two_routes(first="A"):
    """Without crowding, 100 trips wait 5 minutes and ride 20, and 50 wait 10 and ride 30."""
    lines = {"North": (6, f"{first} 20 B"), "South": (3, "C 30 D")}
    scenario = network(lines, [(first, "B", 100), ("C", "D", 50)])
    return scenario.with_parameters(wait_factor=0.5, wait_weight=1, crowding_scale=0, boarding_penalty=0)


def solved(scenario, **alternatives):
    project = Project("Test", scenario)
    for name, changes in alternatives.items():
        project = project.with_alternative(name, changes)
    return {name: solve(project.scenario(name)) for name in ("Baseline", *project.names)}


def column(results, place):
    return {row.label: tuple(row.cells[place]) for row in figures.planners(results, COSTS).rows}


def summary(page):
    """The first page's text."""
    markup = re.search('<section id="summary">(.*?)</section>', page.decode(), re.DOTALL)[1]
    return " ".join(unescape(re.sub("<style>.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL)).split())


def test_halving_a_route():
    results = solved(two_routes(), Half=[SetHeadway("North", 20)])
    shown = column(results, 1)
    assert shown["Vehicles"] == ("4", "−1")  # 2.5 and 1.875 vehicle-hours, then 1.25 and 1.875
    assert shown["Vehicle-hours"] == ("3.1", "−28.6%")
    assert shown["Cost a year"] == ("1.25M", "−500,000")
    assert shown["Clock minutes a trip"] == ("33.3", "+3.3")
    assert shown["Riders' time, hours"] == ("83", "+8")
    assert shown["Trips 1+ min slower"] == ("100", "")
    assert shown["New trips (estimate)"] == ("−17", "")  # 100 × (25/30 − 1)

    first_page = summary(report.report(results, {"Half": []}, costs=COSTS))
    assert "Saves 28.6% of vehicle-hours, or 500,000 a year." in first_page
    assert "Routes that run less often: 1. More often: 0. North every 10 → 20 min" in first_page
    assert "Lose: 100 trips an hour, 5.0 min slower on average. All at: A." in first_page
    assert "layover of 25%" in first_page and "elasticity of −1" in first_page and NOT_CHECKED in first_page
    assert UNRELIABLE not in first_page


def test_leaving_riders_behind_is_no_saving_of_their_time():
    results = solved(two_routes(), Shut=[Close("South")])
    shown = column(results, 1)
    assert shown["Trips unserved"] == ("50", "+50")
    assert shown["Riders' time, hours"] == ("42", figures.NOT_COMPARABLE)
    assert effects.riders(Comparison(*results.values())) == {
        "Stranded": "50 trips an hour left with no path. All at: C."
    }


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (Close("North"), ["closed"]),
        (ChangeSpeed("North", 25), ["runs 20 → 16 min"]),
        (SetVehicleSize(7, "North"), ["→ 7 places a vehicle"]),
        (ScaleDemand(2), []),
    ],
)
def test_only_the_routes_whose_service_changes_are_listed(change, words):
    table = effects.route_changes(Comparison(*solved(two_routes(), Other=[change]).values()), COSTS)
    assert list(table.route) == ["North"] * len(words)
    assert all(said.endswith(end) for said, end in zip(table.change, words, strict=True))


def test_a_new_route_and_two_changes_to_one():
    changes = [SetHeadway("North", 20), ChangeSpeed("North", 25), AddRoute("Link", ["B", "C"], 15, 30, [5])]
    table = effects.route_changes(Comparison(*solved(two_routes(), Other=changes).values()), COSTS)
    assert sorted(table.change) == ["every 10 → 20 min, runs 20 → 16 min", "new, every 15 min"]


def test_the_papers_samples_lead_with_total_cost_and_money_waits_for_its_factors():
    result = solve(load("paradox-2"))
    rows = figures.planners({"Baseline": result}, Costs(per_hour=100)).rows
    assert (rows[0].label, rows[0].cells[0].value) == ("Total cost, HK$", f"{result.total_cost:,.2f}")
    assert not any("a year" in row.label for row in rows)


def test_an_overloaded_option_shows_no_times():
    results = solved(load("paradox-2"), Crush=[ScaleDemand(1000)])
    assert (
        column(results, 1)["Clock minutes a trip"] == column(results, 1)["New trips (estimate)"] == (DOES_NOT_FIT, "")
    )
    assert "The figures for Crush are no forecast" in summary(report.report(results, {"Crush": []}))


def test_the_first_page_warns_of_synthetic_demand_and_cuts_a_long_list_short():
    city = replace(load("city"), synthetic_demand=True)
    routes = list(city.route_frequencies)[:10]
    page = report.report(solved(city, Cut=[SetHeadway(route, 37) for route in routes]), {"Cut": []})
    assert UNRELIABLE in summary(page) and "and 4 more" in summary(page)
    assert page.decode().count("→ 37 min</td>") == 10


def test_names_stay_text():
    scenario = replace(two_routes(HOSTILE), name=HOSTILE, description=HOSTILE, currency=HOSTILE)
    results = solved(scenario, **{HOSTILE: [SetHeadway("North", 20)]})
    page = report.report(results, {HOSTILE: [HOSTILE]}, HOSTILE, COSTS)
    assert b"<img/" not in page and f"All at: {HOSTILE}" in summary(page)
    assert "<img" not in report.options_html(figures.planners(results, COSTS))


def test_the_command_writes_the_projects_costs(command, tmp_path):
    project = Project("Test", two_routes()).with_costs(layover=0.25, per_hour=100, hours_a_year=4000)
    write_project(project.with_alternative("Half", [SetHeadway("North", 20)]), tmp_path / "p.zip")
    command("compare", tmp_path / "p.zip", "--report", tmp_path / "r.html")
    assert "Cost a year 1.75M 1.25M (−500,000)" in summary((tmp_path / "r.html").read_bytes())


@pytest.mark.parametrize(("value", "shown"), [(420_291.4, "420,000"), (999.7, "1,000"), (12.34, "12.3"), (0, "0.0")])
def test_three_figures_at_most(value, shown):
    assert rounded(value, decimals=1) == shown
