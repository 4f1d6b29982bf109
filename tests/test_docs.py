"""What the manual says, checked."""

import math
import re
from pathlib import Path

from scipy.optimize import brentq

from explorer.common import figures
from sample_networks import load
from solver_core import (
    SetHeadways,
    SolverOptions,
    Year,
    YearLimits,
    YearPlanner,
    find_paradoxes,
    import_week,
    solve,
    throughput,
)
from tests.builders import TIGHT

ROOT = Path(__file__).parents[1]


def answers_in(page):
    return re.findall(r"^\| \d+ \|.*\| (\S+) \|$", (ROOT / "docs" / page).read_text("utf-8"), re.M)


def test_the_answers_in_the_teachers_guide():
    def at(theta=0.1, **frequencies):
        return solve(load("paradox-2").with_parameters(theta=theta).with_frequencies(frequencies), TIGHT)

    def with_fare(fare):
        return solve(load("braess").with_fares({"X": fare}), TIGHT)

    study = find_paradoxes(load("paradox-2"), "L5", 0, 4, measures=["total_cost"])
    ends = {each.kind: each.high for each in study.paradoxes}
    closed = solve(load("braess").with_frequencies({"X": 0}), TIGHT)
    lowest_cure = brentq(lambda fare: with_fare(fare).total_cost - closed.total_cost, 0, 11)
    charged = solve(load("braess").with_parameters(crowding_charge=1), TIGHT)
    assert answers_in("tutorials/first-class.md") == [
        f"{at(L5=0).total_cost:,.2f}",
        f"{ends['improved']:.2f}",
        f"{ends['added']:.2f}",
        f"{at(0.5, L5=0).total_cost - at(0.5).total_cost:.2f}",
        f"{throughput(at(L5=3)).riders:.0f}",
        f"{throughput(at(L5=3, L1=4, L6=4, L4=8)).riders:.0f}",
        f"{closed.minutes_per_trip:.1f}",
        f"{with_fare(5).revenue:,.0f}",
        f"{math.ceil(10 * lowest_cure) / 10}",
        f"{charged.segments.set_index('line_id').load['X']:.0f}",
    ]


def test_the_answers_in_the_class_on_convergence():
    def run(method, **options):
        return solve(load("sioux-falls"), SolverOptions(method, **options))

    assert answers_in("how-to/teach-convergence.md") == [
        f"{run('c-sram').iterations}",
        f"{run('c-sram', gamma=0.2).iterations}",
        f"{run('c-sram', stop_on='step').iterations}",
        f"{run('c-msa', stop_on='step').residual:.2g}",
    ]


def test_the_cut_in_the_first_plan(data):
    tampa = import_week(data / "gtfs" / "hart.zip").project.with_costs(per_hour=120, currency="$")
    tutorial = (ROOT / "docs/tutorials/first-plan.md").read_text("utf-8")
    more = Year(tampa.with_alternative("More", [SetHeadways("1", {"Midday": 10})]), "More")
    assert f"${round(more.money - Year(tampa).money, -3):,.0f} a year more" in tutorial

    planner = YearPlanner(tampa, YearLimits(hours_share=0.9, locked=("SKY", "800", "PWT")))
    planner.search()
    plan = planner.plan()
    assert f"Now {len(plan.changes)} routes change" in tutorial
    assert 0.899 < plan.year.vehicle_hours / plan.today.vehicle_hours <= 0.9
    assert plan.table.query("period == 'Early' and headway < headway_before").empty  # no buses from midnight to four
    for row in figures.rows(plan.comparison, ["cost_a_year", "peak_vehicles", "new_riders_a_year"]):
        assert f"| {row.label} | {row.cells[0].value} | {row.cells[1].value} |".replace("|  |", "| |") in tutorial

    doubted = planner.again(YearLimits(hours_share=0.9)).plan().doubts
    assert {"SKY", "800", "PWT"} <= {route for routes in doubted.values() for route in routes}


def test_every_picture_is_shown():
    manual = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md"))
    shown = set(re.findall(r"images/(\S+\.png)", manual))
    assert shown == {picture.name for picture in (ROOT / "docs/images").glob("*.png")}


def test_links_between_pages_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
                assert anchor in [re.sub("[,?:]", "", heading.lower()).replace(" ", "-") for heading in headings], (
                    page.name,
                    anchor,
                )
