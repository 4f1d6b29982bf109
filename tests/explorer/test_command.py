import json
import socket

import pandas as pd
import pytest
from pytest import approx

from explorer import launch


def test_solve_prints_a_table_for_a_person(command):
    assert "12,576.93 HK$ an hour" in command("solve", "example-1").out


def test_solve_prints_json_with_every_change_applied(command, tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,trips\n1,4,100\n4,1,5\n")
    run = command(
        "solve",
        "paradox-2",
        "--set",
        "theta=0.5",
        "--frequency",
        "L5=2",
        "--demand",
        tmp_path / "trips.csv",
        "--demand-scale",
        3,
        "--json",
    )
    assert run.json["total_cost"] == approx(17_223.40, abs=0.005)
    assert [run.json[key] for key in ("converged", "demand", "unserved", "sections")] == [True, 315, 15, 5]
    assert {"iterations", "residual", "boardings_per_trip", "seconds"} < run.json.keys()
    assert "4→1" in run.json["warnings"][0] and "4→1" in run.err


def test_solve_takes_fares_and_finds_the_best_possible(command):
    found = command("solve", "braess", "--fare", "X=5", "--best", "--json").json
    figures = [found[key] for key in ("total_cost", "revenue", "best_cost")]
    assert figures == approx([31_658.62, 1_430.69, 30_527.88], abs=0.03)
    assert "the price of anarchy is 1.128" in command("solve", "braess", "--best").out
    assert "Revenue" in command("solve", "braess", "--set", "crowding_charge=1").out


def test_solve_writes_its_tables_and_keeps_what_is_there(command, tmp_path):
    total = command("solve", "sioux-falls", "--out", tmp_path, "--json").json["total_cost"]
    sections, segments, od = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("sections", "segments", "od"))
    assert (sections.flow * sections.cost).sum() == approx(total, rel=1e-13)
    assert {"from_stop", "to_stop", "mode", "lines", "ride_minutes", "wait_minutes", "crowding_minutes"} < set(sections)
    assert list(segments) == [
        "line_id",
        "sequence",
        "from_stop",
        "to_stop",
        "load",
        "capacity",
        "boardings",
        "alightings",
    ]
    assert list(od) == [
        "origin",
        "destination",
        "trips",
        "served",
        "cost",
        "ride_minutes",
        "wait_minutes",
        "walk_minutes",
        "crowding_minutes",
        "boardings",
        "paid",
    ]
    assert command("solve", "example-1", "--out", tmp_path).status == 2
    assert json.loads((tmp_path / "summary.json").read_text())["total_cost"] == total
    assert command("solve", "example-1", "--out", tmp_path, "--force").status == 0


def test_an_unconverged_run_exits_with_3_and_marks_its_files(command, tmp_path):
    run = command("solve", "sioux-falls", "--method", "c-msa", "--max-iterations", 3, "--out", tmp_path, "--json")
    assert (run.status, run.json["converged"], run.json["iterations"]) == (3, False, 3)
    assert not pd.read_csv(tmp_path / "sections.csv").converged.any()


@pytest.mark.parametrize("name", ["copy", "copy.zip"])
def test_export_saves_changes_and_never_over_its_input(command, tmp_path, name):
    assert command("export", "paradox-2", tmp_path / name, "--frequency", "L5=0").status == 0
    assert command("solve", tmp_path / name, "--json").json["total_cost"] == approx(17_500)
    assert "never written over" in command("export", tmp_path / name, tmp_path / name, "--force").err
    assert command("solve", tmp_path / name, "--out", tmp_path / name, "--force").status == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("nowhere", "not a folder, a zip or a sample"),
        ("paradox-2 --frequency L9=1", "Unknown line 'L9'"),
        ("paradox-2 --frequency L5=-1", "0 or more"),
        ("paradox-2 --frequency L5", "NAME=VALUE"),
        ("paradox-2 --set theta=0", "greater than 0"),
        ("paradox-2 --set theta=nan", "finite"),
        ("paradox-2 --tolerance nan", "finite"),
        ("paradox-2 --demand none.csv", "Cannot read none.csv"),
        ("paradox-2 --method best", "Unknown method"),
        ("paradox-2 --eta x", "--eta"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(command, arguments, words):
    run = command("solve", *arguments.split(), "--json")
    assert (run.status, run.out) == (2, "")
    assert words in run.err


def test_with_no_arguments_the_app_opens_on_loopback(command, monkeypatch):
    served = []
    monkeypatch.setattr(launch, "serve", lambda *given, **options: served.append((*given, options)))
    assert command().status == 0
    assert served == [(launch.Opening("paradox-2"), None, None, {"open_browser": True, "base_path": None})]


def test_a_port_in_use_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = command("app", "--port", taken.getsockname()[1], "--no-browser")
    assert run.status == 2 and "Change --host or --port" in run.err


def test_solve_with_capacity(command, tmp_path):
    run = command("solve", "paradox-2", "--capacity", "--json", "--out", tmp_path)
    assert (run.json["throughput"], run.json["reserve_capacity"]) == approx((210, 85.55), abs=0.005)
    assert json.loads((tmp_path / "summary.json").read_text()) == run.json
    assert "85.55 trips an hour, limited by L5 2→3" in command("solve", "paradox-2", "--capacity").out


def test_sweep(command):
    arguments = "sweep", "paradox-2", "--line", "L5", "--from", 0, "--to", 4
    found = command(*arguments, "--json").json
    assert [found["points"][10][key] for key in ("frequency", "total_cost", "throughput")] == approx(
        [1, 17_599.06, 210]
    )
    assert found["paradoxes"][-1] == {
        "measure": "throughput",
        "kind": "improved",
        "from": approx(1, abs=0.005),
        "to": 4,
    }
    assert "Avoid running L5 above 2 vehicles an hour: it worsens throughput" in command(*arguments).out
