import pandas as pd
import pytest

from explorer.planning.compare import report
from explorer.planning.data.counts import charts as counts
from explorer.state import results
from sample_networks import load
from solver_core import NOT_CHECKED, ComparisonTable, calibrate, load_counts, read_scenario, solve, validate
from tests.explorer.test_charts import check


def counted(scenario, *rows):
    return scenario.with_counts(pd.DataFrame(rows))


@pytest.fixture
def small():
    return counted(load("sioux-falls"), {"route": "1", "boardings": 900}, {"stop_id": "10", "entries": 50})


def test_every_view_of_londons_counts(data):
    files = [data / "london-counts" / f"{name}.csv" for name in ("boardings", "loads", "route_boardings")]
    checked = validate(solve(load_counts(read_scenario(data / "london"), files)))
    network = checked.result.scenario.network
    line = network.line_ids[network.route_lines["Victoria"][0]]
    for kind in checked.fit:
        for chart in (counts.scatter, counts.by_route, counts.on_map):
            check(chart(checked, kind))
        check(counts.on_map(checked, kind, streets=True))
        check(counts.along_line(checked, kind, line))

    totals = counts.route_totals(checked, "boardings").set_index("route")
    assert totals.counted["Bakerloo"] == 34172  # its own total, and not that plus its stops'
    loads = counts.along(checked, "load", line)
    stops = list(network.stop_ids[network.course(network.line_number(line)).stops])
    assert (list(loads.stop_id), list(loads.to_stop)) == (stops[:-1], stops[1:])


def test_route_totals_and_gate_counts_each_draw_what_they_can(small):
    checked = validate(solve(small))
    for chart in (counts.scatter(checked, "boardings"), counts.by_route(checked, "boardings")):
        check(chart)
    assert "against 900 counted" in counts.by_route(checked, "boardings").sentence
    assert counts.at_stops(checked, "boardings").empty and counts.route_totals(checked, "entries").empty
    check(counts.on_map(checked, "entries"))


def test_a_flat_profile_says_that_the_counts_cannot_tell():
    found = calibrate(counted(load("example-1"), {"stop_id": "A", "boardings": 100}), ["theta", "walk_weight"])
    for name in found.parameters:
        check(counts.profile(found, name))
    assert "cannot tell" in counts.profile(found, "walk_weight").sentence  # nobody walks


def test_the_fit_is_of_the_counts_asked_for_though_the_equilibrium_is_shared(small):
    bare, other = small.with_counts(None), counted(small, {"stop_id": "10", "exits": 50})
    assert results.equilibrium(bare) is results.equilibrium(small)
    assert results.fit_sentence(bare) == NOT_CHECKED
    assert "entries" in results.fit_sentence(small) and "entries" not in results.fit_sentence(other)
    assert results.fit_sentence(counted(small, {"route": "none", "boardings": 5})).startswith(NOT_CHECKED)
    assert NOT_CHECKED.encode() in report.report(ComparisonTable({"Baseline": results.equilibrium(bare)}), {})
