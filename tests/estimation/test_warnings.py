"""The warnings of checks, estimates, studies and zones have kinds, and data that JSON can hold."""

import json
from dataclasses import replace

import pandas as pd
from pytest import approx

from solver_core import (
    NOT_CHECKED,
    DemandEstimator,
    TripTargets,
    connect_zones,
    counts_of,
    estimate_demand,
    find_paradoxes,
    solve,
    validate,
)
from solver_core.estimation.demand import gathering
from solver_core.estimation.room import overfull
from solver_core.scenario.editing import add_aliases
from tests.builders import network

STOPS = pd.DataFrame({"stop_id": [*"ABC"], "x": [0, 1, 2], "y": 0})
LINES = network({"out": (6, "A 5 B 5 C"), "back": (6, "C 5 B 5 A")}, [("A", "C", 60), ("B", "C", 20), ("C", "A", 10)])
TOWN = LINES.with_tables(stops=STOPS, lines=LINES.table("lines").assign(route="7", direction=["0", "1"]))


def by_kind(notices):
    """Each notice's data, after a round trip through JSON. A plain string has no kind, and fails."""
    return {notice.kind: json.loads(json.dumps(notice.data)) for notice in notices}


def counted(*rows):
    return TOWN.with_counts(pd.DataFrame(rows))


def test_a_check_against_counts():
    scenario = counted(
        {"route": "7", "direction": "outbound", "boardings": 90, "alightings": 50}, {"route": "8", "boardings": 4}
    )
    check = validate(solve(replace(scenario, synthetic_counts=True)))
    assert by_kind([NOT_CHECKED, *check.warnings]) == {
        "not_checked": {},
        "generated_counts": {},
        "directions_guessed": {"guesses": ["'outbound' as 0"]},
        "unmatched_counts": {"rows": 1, "totals": {"boardings": 4}},
        "unbalanced_counts": {"kinds": ["boardings", "alightings"], "routes": ["7"]},
    }


def test_more_riders_than_fit():
    found = by_kind([overfull(counted({"route": "7", "boardings": 9000}))])
    assert found == {"overfull_counts": {"count_kind": "boardings", "counted": 9000, "room": 1200, "routes": []}}


def test_a_matrix_that_is_adjusted():
    scenario = replace(counted({"stop_id": "A", "boardings": 600}), estimated_demand=True)
    estimate = DemandEstimator(scenario).estimate()
    assert by_kind(estimate.warnings) == {
        "search_stopped": {},
        "matrix_scaled": {"factor": approx(10)},
        "prior_estimated": {},
    }
    assert by_kind(estimate.sentences)["matrix_adjusted"] == approx({"before": 90, "added": 810, "taken_away": 0})
    assert " 0 taken away" in estimate.sentences[-1]


def test_an_estimate_from_route_totals():
    estimate = estimate_demand(counted({"route": "7", "boardings": 90}), TripTargets(trip_km=50), from_scratch=True)
    found = by_kind(estimate.warnings)
    assert list(found) == ["route_totals_only", "target_missed"]
    assert found["target_missed"] == {"target": "trip_km", "wanted": 50, "reached": estimate.trip_km}


def test_an_estimate_that_is_thinned(monkeypatch):
    monkeypatch.setattr(gathering, "LIVE_WORK", 1)
    monkeypatch.setattr(gathering, "FEWEST_DESTINATIONS", 2)
    both_ways = counts_of(solve(TOWN)).groupby("stop_id", as_index=False)[["boardings", "alightings"]].sum()
    estimate = estimate_demand(TOWN.with_counts(both_ways), from_scratch=True)
    assert by_kind(estimate.warnings) == {"destinations_gathered": {"destinations": 2}, "distance_assumed": {}}
    assert list(by_kind(estimate.sentences)) == ["estimate_size", "estimate_fit", "pairs_left_out"]


def test_a_study_of_paradoxes():
    study = find_paradoxes(TOWN, "back", 0, 4, points=2, measures=["total_cost"])
    assert by_kind(replace(study, converged=False).warnings) == {
        "sweep_not_converged": {"line": "back"},
        "unserved_without_line": {"line": "back"},
    }


def test_zones_and_aliases():
    zones = pd.DataFrame({"zone_id": ["A", "hills"], "x": [0, 9], "y": 0.1})
    scenario = add_aliases(connect_zones(TOWN, zones), pd.DataFrame({"alias": ["q"], "stop_id": ["Q"]}))
    assert by_kind(scenario.notes) == {
        "far_zones": {"zones": ["hills"], "metres": 800},
        "zones_with_stop_ids": {"zones": ["A"]},
        "aliases_of_unknown_stops": {"source": "stop_aliases.csv", "stops": ["Q"]},
    }
