"""Whatever the readers say of the small cases has a kind, and data that JSON can hold."""

import json
from pathlib import Path

import pytest

from solver_core import DemandNote, import_gtfs, read_counts, read_demand, read_scenario
from solver_core.files.exports.gtfs.feed import feed_assumptions
from solver_core.files.scenarios import scenario_files
from solver_core.files.writing import zip_bytes
from tests.files.test_cases import FIFTEEN, OMX, TABLES
from tests.gtfs.builders import feed

FEEDS = Path(__file__).parents[1] / "cases/feeds"


def kinds(notes):
    json.dumps([note.data for note in notes])
    return [note.kind for note in notes]


@pytest.mark.parametrize(
    ("case", "kind"),
    [
        ("day-long-hop", "impossibly_slow_hops"),
        ("duplicate-trips", "duplicate_trips"),
        ("flex-window-stops", "on_demand_calls"),
        ("second-feed-ignored", "stop_ids_clash"),
        ("two-feeds-folders", "stop_ids_clash"),
        ("shared-placeholder-coordinates", "misplaced_stops"),
        ("unquoted-comma-routes", "unquoted_commas"),
    ],
)
@pytest.mark.one_case_in(4)
def test_the_feeds_that_get_a_warning(case, kind):
    imported = import_gtfs(next((FEEDS / case).glob("feed*")))
    assert kinds(imported.warnings) == [kind]
    assert "note" not in kinds([*imported.tidying, *imported.unused])


@pytest.mark.slow
def test_a_warning_keeps_its_kind_behind_its_feeds_name():
    warning = import_gtfs([("bus.zip", feed(save=lambda text: text.encode("cp1252"))), ("rail.zip", feed())]).warnings[
        0
    ]
    assert warning.startswith("bus: agency.txt")
    assert (warning.kind, warning.data) == ("encoding_guessed", {"file": "agency.txt", "encoding": "cp1252"})


@pytest.mark.slow
def test_the_tables():
    refused = {"bare.csv", "period.csv", "stacked.csv", "excel-97.xls", "matrix-at-b2.xlsx"}  # or of another network
    found = set()
    for path in TABLES.iterdir():
        if path.is_dir():
            found.update(kinds(read_scenario(path).notes))
        elif path.name not in refused:
            found.update(kinds(read_demand(FIFTEEN, path).scenario.notes))
    assert found >= {"unit_converted", "ids_respelt", "encoding_guessed", "not_hourly", "matrix_totals_skipped"}
    assert "note" not in found


def test_an_omx_file():
    assert kinds(read_demand(FIFTEEN, OMX / "district-lookup/d.omx").warnings) == ["zones_numbered"]


def test_a_note_on_a_scenarios_demand_keeps_its_kind():
    files = scenario_files(FIFTEEN) | {"demand.csv": b"origin,destination,trips\n01,2,5\n"}
    (note,) = read_scenario(zip_bytes(files)).notes
    assert isinstance(note, DemandNote)
    assert (note.kind, note.data) == ("ids_respelt", {"file": "demand.csv", "changes": {"01": "1"}})


def test_counts_and_exports():
    reading = read_counts(FIFTEEN, b"stop,daily boardings\n1,5\n2,6\nTotal,11\n")
    assert kinds(reading.warnings) == ["totals_skipped", "time_in_doubt"]
    assert set(kinds(feed_assumptions(FIFTEEN))) == {"service_assumed", "mode_assumed", "invented_places"}
