"""validate, estimate-demand and calibrate."""

import json

import pandas as pd
import pytest
from pytest import approx

from solver_core import DemandEstimator, read_scenario, write_scenario
from tests.builders import network


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_scenario(network({"L1": (6, "A 5 B 5 C")}, [("A", "C", 60), ("B", "C", 20)]), "town")
    rows = "A,AM,180,0\nB,AM,60,0\nC,AM,0,240\nZ,AM,14,\nA,PM,1,1\n"
    (tmp_path / "counts.csv").write_text(f"stop,period,ons,offs\n{rows}")


COUNTS = ("--counts", "counts.csv", "--where", "period=AM", "--hours", 2)


def test_validate_names_the_misses_and_writes_them(command, tmp_path):
    run = command("validate", "town", *COUNTS, "--out", "check")
    assert run.status == 0 and "alightings at C" in run.out and "no stop 'Z'" in run.out
    assert json.loads((tmp_path / "check/summary.json").read_text())["fit"]["boardings"]["ratio"] == approx(
        0.67, abs=0.01
    )
    assert pd.read_csv("check/unmatched.csv").boardings.tolist() == [7]
    assert pd.read_csv("check/compared.csv").counted.sum() == 240


@pytest.mark.slow
def test_where_goes_to_whichever_file_has_the_column(command, tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,day,trips\nA,C,Mon,120\nA,C,Sun,1\n")
    given = ("validate", "town", *COUNTS, "--demand", "trips.csv", "--where", "day=Mon", "--json")
    assert command(*given).json["fit"]["boardings"]["ratio"] == approx(1, abs=0.01)
    run = command(*given, "--where", "season=winter")
    assert run.status == 2 and "no column 'season'" in run.err


@pytest.mark.slow
def test_an_estimate_is_saved_with_its_counts_and_labelled(command):
    assert command("estimate-demand", "town", *COUNTS, "--out", "new", "--json").json["demand"] == approx(120, rel=0.1)
    assert command("validate", "new", "--json").json["unmatched"] == 1
    assert command("solve", "new", "--out", "results", "--json").json["estimated_demand"]
    assert pd.read_csv("results/od.csv").estimated_demand.all()
    assert "an hour, estimated" in command("solve", "new").out


def test_ctrl_c_keeps_the_best_estimate_so_far(command, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    search = DemandEstimator.search
    monkeypatch.setattr(DemandEstimator, "search", lambda self, _: search(self, interrupt))
    run = command("estimate-demand", "town", *COUNTS, "--from-scratch", "--out", "new")
    assert run.status == 0 and "stopped" in run.err and read_scenario("new").estimated_demand


def test_calibrate_saves_the_parameters_that_it_reports(command):
    fitted = command("calibrate", "town", *COUNTS, "--parameter", "theta", "--out", "new", "--json").json
    assert fitted["parameters"] == {"theta": read_scenario("new").parameters.theta}
    assert "About as good" in command("calibrate", "new", "--parameter", "theta").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("validate", "town"), "has no counts"),
        (("validate", "town", "--hours", 2), "--counts"),
        (("validate", "town", "--counts", "counts.csv"), "--where period=AM"),
        (("estimate-demand", "town", *COUNTS, "--out", "town", "--force"), "never written over"),
        (("calibrate", "town", *COUNTS, "--out", ".", "--force"), "never written over"),
    ],
)
def test_refusals(command, arguments, cause):
    run = command(*arguments)
    assert run.status == 2 and cause in run.err


def test_one_refusal_asks_for_all_that_column_where_and_hours_answer(command, tmp_path):
    (tmp_path / "odd.csv").write_text("period,halt,people,load\nAM,A,120,?\nPM,A,1,?")
    given = ("validate", "town", "--counts", "odd.csv", "--column", "load=")
    refusal = command(*given)
    assert refusal.status == 2
    assert all(
        flag in refusal.err for flag in ("--column boardings=", "--column stop_id=", "--where period=", "--hours")
    )

    columns = ("--column", "boardings=people", "--column", "stop_id=halt")
    run = command(*given, *columns, "--where", "period=AM", "--hours", 2, "--json")
    assert list(run.json["fit"]) == ["boardings"] and run.json["fit"]["boardings"]["ratio"] == approx(1)


def test_riders_who_could_not_fit_are_reported_once_and_before_the_estimate(command, tmp_path):
    (tmp_path / "day.csv").write_text("stop,ons\nA,900")
    run = command("estimate-demand", "town", "--counts", "day.csv", "--out", "new", "--json")
    assert run.err.count("could fit") == 1 and run.err.index("could fit") < run.err.index("Wrote")
    assert "could fit" in run.json["warnings"][0]
    assert "could fit" in command("validate", "new").err
