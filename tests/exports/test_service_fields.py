"""A scenario's day, hours and agency: setting them, and that nothing loses them."""

import pandas as pd
import pytest

from explorer.state.store.packing import pack, unpack
from sample_networks import load
from solver_core import (
    CopyAsExpress,
    Project,
    Service,
    SetHeadway,
    read_project,
    read_scenario,
    write_project,
    write_scenario,
)

FIELDS = {
    "date": "2026-06-13",
    "start": "22:30",
    "end": "01:00",
    "timezone": "Europe/Oslo",
    "agency_name": "Fjord Buss",
    "agency_url": "https://fjord.example/?lang=en",
}
SERVICE = Service(**FIELDS)


@pytest.mark.slow
def test_they_survive_changes_a_project_file_and_the_store(tmp_path):
    changes = [SetHeadway("L1", 10), CopyAsExpress("L1", "X", ["A", "B"], 20)]
    project = Project("p", load("example-1")).with_alternative("More", changes)
    project = project.with_baseline(project.baseline.with_service(**FIELDS))
    write_project(project, tmp_path / "p.zip")
    for copy in (project, read_project(tmp_path / "p.zip"), unpack(pack(project))):
        assert copy.scenario("More").service == SERVICE


@pytest.mark.parametrize("name", ["estimate-demand", "calibrate", "optimise"])
@pytest.mark.one_case_in(3)
def test_they_survive_each_command_that_writes_a_scenario(name, command, tmp_path):
    counts = pd.DataFrame({"line_id": ["L1", "L2", "L3", "L4", "L5"], "boardings": [80, 140, 150, 160, 10]})
    write_scenario(load("paradox-2").with_service(**FIELDS).with_counts(counts), tmp_path / "in")
    assert command(name, tmp_path / "in", "--out", tmp_path / "out").status == 0
    assert read_scenario(tmp_path / "out").service == SERVICE


def test_the_command_sets_them_and_says_what_it_assumes(command, tmp_path):
    said = command("export", "paradox-2", tmp_path / "feed.zip", "--as", "gtfs", "--service", "date=2026-06-13").err
    assert "Etc/UTC" in said and "07:00 to 09:00" in said and "No date" not in said
    options = [part for name, value in FIELDS.items() for part in ("--service", f"{name}={value}")]
    command("export", "paradox-2", tmp_path / "out", *options)
    assert read_scenario(tmp_path / "out").service == SERVICE
    for bad, cause in (("zone=Oslo", "timezone"), ("date=Monday", "not a date"), ("date", "NAME=VALUE")):
        ended = command("export", "paradox-2", tmp_path / "bad", "--service", bad)
        assert ended.status == 2 and cause in ended.err
