"""What `compare` and `optimise` say of figures that cannot be compared, and the warnings' kinds in JSON."""

import numpy as np
import pytest
from pytest import approx

from explorer.cli.output import with_notices
from sample_networks import load
from solver_core import Notice, solve, write_scenario


def row(output, label):
    return next(line for line in output.splitlines() if line.startswith(label))


def test_half_the_demand_is_no_saving(command, tmp_path):
    half = load("paradox-2").with_demand_scale(0.5)
    write_scenario(half, tmp_path / "half")
    assert row(command("compare", "paradox-2", tmp_path / "half").out, "Total cost").endswith("(not comparable)")

    found = command("compare", "paradox-2", tmp_path / "half", "--json").json
    baseline, other = found["alternatives"]
    assert (baseline["comparable"], baseline["not_comparable"]) == (True, {})
    assert other["total_cost"] == approx(solve(half).total_cost)
    assert not other["comparable"]
    assert [reason["kind"] for reason in other["not_comparable"]["total_cost"]] == ["different_demand"]
    assert "vehicle_hours" not in other["not_comparable"]
    assert found["notices"][-1]["data"] == {"before": 300, "after": 150, "alternative": "half"}


@pytest.mark.parametrize("flags", [["--runnable", "--fleet", 12], ["--lock", "L1", "--lock", "L2", "--lock", "L3"]])
@pytest.mark.slow
def test_a_plan_for_an_overloaded_network_prints_no_costs(command, flags):
    arguments = ["optimise", "paradox-2", "--demand-scale", 100, *flags]
    printed = command(*arguments).out
    assert not any(character.isdigit() for character in row(printed, "Total cost"))
    assert all(line.endswith("not comparable") for line in printed.splitlines() if "→" in line)

    found = command(*arguments, "--json").json
    assert found["total_cost"] > 0
    assert not found["comparable"]
    assert {reason["kind"] for reason in found["not_comparable"]["total_cost"]} == {"overloaded"}


def test_a_scan_of_an_overloaded_network_prints_no_costs(command):
    assert "Does not fit" in row(command("scan", "paradox-2", "--demand-scale", 100).out, "L5")


def test_warnings_stay_strings_and_come_again_with_their_kinds(command):
    found = command("solve", "paradox-2", "--frequency", "L1=0", "--frequency", "L2=0", "--demand-scale", 100, "--json")
    assert found.json["warnings"] == [notice["text"] for notice in found.json["notices"]]
    assert {"overloaded", "unserved"} & {notice["kind"] for notice in found.json["notices"]}


def test_any_warnings_data_becomes_json():
    warnings = [Notice("Odd.", "odd", count=np.int64(2), ends=(np.inf, 1.5)), "Plain."]
    assert with_notices({"warnings": warnings})["notices"] == [
        {"kind": "odd", "text": "Odd.", "data": {"count": 2, "ends": [None, 1.5]}},
        {"kind": "note", "text": "Plain.", "data": {}},
    ]
