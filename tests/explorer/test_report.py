"""The figures and words of the Compare page and of the report, against sums that can be done on paper."""

import re
from dataclasses import replace
from html import unescape

import pytest

from explorer.common.numbers import DOES_NOT_FIT, NOT_COMPARABLE
from explorer.planning.compare import report
from explorer.planning.compare.report import effects, options
from explorer.planning.compare.report.trust import GENERATED
from sample_networks import load
from solver_core import (
    NOT_CHECKED,
    AddRoute,
    ChangeSpeed,
    Close,
    ComparisonTable,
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


def solved(scenario, costs=COSTS, **alternatives):
    project = Project("Test", scenario)
    for name, changes in alternatives.items():
        project = project.with_alternative(name, changes)
    return ComparisonTable({name: solve(project.scenario(name)) for name in ("Baseline", *project.names)}, costs)


def column(results, place):
    return {row.label: tuple(row.cells[place]) for row in options.planners(results).rows}


def summary(page):
    """The first page's text."""
    markup = re.search('<section id="summary">(.*?)</section>', page.decode(), re.DOTALL)[1]
    return " ".join(unescape(re.sub("<style>.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL)).split())


def test_halving_a_route():
    results = solved(two_routes(), Half=[SetHeadway("North", 20)])
    shown = column(results, 1)
    assert shown["Peak vehicles"] == ("4", "−1")  # 2.5 and 1.875 vehicle-hours, then 1.25 and 1.875
    assert shown["Vehicle-hours"] == ("3.1", "−28.6%")
    assert shown["Cost a year"] == ("1.25M", "−500,000")
    assert shown["Clock minutes a rider"] == ("33.3", "+3.3")
    assert shown["Riders' time, hours"] == ("83", "+8")
    assert shown["Riders worse off"] == ("100", "")
    assert shown["Riders won or lost a year"] == ("−67,000", "−35,000 to −96,000")  # 4000 × 100 × (25/30 − 1)
    assert shown["Net saving a lost rider"] == ("7.50", "5.20 to 14")

    first_page = summary(report.report(results, {"Half": []}))
    assert "“Half” saves 500,000 a year." in first_page and "Routes that run less often: North." in first_page
    assert (
        "About 400,000 journeys a year get worse, by 5 minutes on average and by 5 at the worst stop (A)." in first_page
    )
    assert NOT_CHECKED in first_page and GENERATED not in first_page
    assert "trip" not in first_page.lower()


def test_leaving_riders_behind_is_no_saving_of_their_time():
    results = solved(two_routes(), Shut=[Close("South")])
    shown = column(results, 1)
    assert shown["Riders with no path"] == ("50", "+50")
    assert shown["Riders' time, hours"] == ("42", NOT_COMPARABLE)
    assert effects.riders(results, "Shut") == {"Stranded": "50 riders an hour left with no path. All at: C."}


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
    table = effects.route_changes(solved(two_routes(), Other=[change]).comparison("Other"), COSTS)
    assert list(table.route) == ["North"] * len(words)
    assert all(said.endswith(end) for said, end in zip(table.change, words, strict=True))


def test_a_new_route_and_two_changes_to_one():
    changes = [SetHeadway("North", 20), ChangeSpeed("North", 25), AddRoute("Link", ["B", "C"], 15, 30, [5])]
    table = effects.route_changes(solved(two_routes(), Other=changes).comparison("Other"), COSTS)
    assert sorted(table.change) == ["every 10 → 20 min, runs 20 → 16 min", "new, every 15 min"]


def test_the_papers_samples_lead_with_total_cost_and_money_waits_for_its_factors():
    result = solve(load("paradox-2"))
    rows = options.planners(ComparisonTable({"Baseline": result}, Costs(per_hour=100))).rows
    assert (rows[0].label, rows[0].cells[0].value) == ("Total cost, HK$", f"{result.total_cost:,.2f}")
    assert not any("a year" in row.label for row in rows)


def test_an_overloaded_option_shows_no_times():
    results = solved(load("paradox-2"), Crush=[ScaleDemand(1000)])
    assert column(results, 1)["Clock minutes a rider"] == (DOES_NOT_FIT, "")
    assert column(results, 1)["Riders won or lost a year"] == (NOT_COMPARABLE, "")
    assert list(report.charts(results, "Crush")) == ["difference", "riders-by-route"]
    assert "Crush: More people want to ride than" in summary(report.report(results, {"Crush": []}))


def test_the_first_page_warns_of_synthetic_demand_and_cuts_a_long_list_short():
    city = replace(load("city"), synthetic_demand=True)
    routes = list(city.route_frequencies)[:10]
    page = report.report(solved(city, Cut=[SetHeadway(route, 37) for route in routes]), {"Cut": []})
    assert GENERATED in summary(page) and "and 4 more" in summary(page)
    assert page.decode().count("→ 37 min</td>") == 10


def test_names_stay_text():
    scenario = replace(two_routes(HOSTILE), name=HOSTILE, description=HOSTILE, currency=HOSTILE)
    results = solved(scenario, **{HOSTILE: [SetHeadway("North", 20)]})
    page = report.report(results, {HOSTILE: [HOSTILE]}, HOSTILE)
    assert b"<img/" not in page and f"worst stop ({HOSTILE})" in summary(page)
    assert "<img" not in report.options_html(options.planners(results))


def test_the_command_writes_the_projects_costs(command, tmp_path):
    project = Project("Test", two_routes()).with_costs(layover=0.25, per_hour=100, hours_a_year=4000)
    write_project(project.with_alternative("Half", [SetHeadway("North", 20)]), tmp_path / "p.zip")
    command("compare", tmp_path / "p.zip", "--report", tmp_path / "r.html")
    assert "Cost a year 1.75M 1.25M (−500,000)" in summary((tmp_path / "r.html").read_bytes())


def test_half_the_demand_is_called_no_saving():
    results = solved(two_routes(), Half=[ScaleDemand(0.5)])
    shown = column(results, 1)
    assert shown["Riders' time, hours"] == ("38", NOT_COMPARABLE)
    assert shown["Riders won or lost a year"] == (NOT_COMPARABLE, "")
    assert "Half: It assumes another number of riders" in summary(report.report(results, {"Half": []}))


def test_routes_have_their_long_names():
    scenario = two_routes()
    named = scenario.with_tables(lines=scenario.table("lines").assign(route_name=["Airport", "Harbour"]))
    page = report.report(solved(named, Half=[SetHeadway("North", 20)]), {"Half": []})
    assert "North · Airport: <b>−50%</b>" in page.decode()
    assert "North · Airport</td>" in page.decode()


def test_money_has_its_currency():
    results = solved(two_routes(), replace(COSTS, currency="$"), Half=[SetHeadway("North", 20)])
    assert column(results, 1)["Cost a year"] == ("$1.25M", "−$500,000")
    assert effects.saving(results, "Half") == "Saves 28.6% of vehicle-hours, or $500,000 a year."
