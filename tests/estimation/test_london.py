"""The model against the London Underground's survey. docs/trust.md reports these figures."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import spearmanr

from solver_core import calibrate, estimate_demand, gravity_demand, read_scenario, scan, solve, validate
from solver_core.estimation.fit import fit_by_kind


@pytest.fixture(scope="module")
def london(data):
    return read_scenario(data / "london")


@pytest.fixture(scope="module")
def counts(data):
    names = ("loads", "boardings", "route_boardings")
    return {
        name: pd.read_csv(data / f"london-counts/{name}.csv", dtype={"stop_id": str, "to_stop": str}) for name in names
    }


def loads_error(scenario, counts):
    return validate(solve(scenario.with_counts(counts["loads"]))).fit["load"].rmse_percent


def agreement(one, other):
    savings = [
        scan(each, confirm=False).routes.set_index("route").saving_per_vehicle.sort_index() for each in (one, other)
    ]
    return spearmanr(*savings)[0]


def test_the_surveys_demand(london, counts):
    check = validate(solve(london.with_counts(pd.concat([counts["loads"], counts["boardings"]]))))
    assert (round(check.fit["load"].rmse_percent, 1), round(check.fit["load"].r2, 3)) == (11.4, 0.988)
    assert round(check.fit["boardings"].rmse_percent, 1) == 32.1
    # Five rows are for a station that the network lacks. Taken as modelled at 0, they make it 32.5.
    assert list(check.unmatched.stop_id) == ["644"] * 5
    missed = pd.DataFrame({"kind": "boardings", "counted": check.unmatched.boardings, "modelled": 0.0})
    assert round(fit_by_kind(pd.concat([check.table, missed]))["boardings"].rmse_percent, 1) == 32.5


@pytest.fixture(scope="module")
def sensible(london):
    """With the paths that an imported feed has, as the page on trust reports it."""
    return london.with_parameters(choice_set="sensible")


def test_the_surveys_demand_with_sensible_paths(sensible, counts):
    check = validate(solve(sensible.with_counts(pd.concat([counts["loads"], counts["boardings"]]))))
    assert [round(check.fit[kind].rmse_percent) for kind in ("load", "boardings")] == [11, 33]
    circle = check.table.query("kind == 'load' and route == 'Circle'")
    assert circle.modelled.sum() / circle.counted.sum() == approx(1.30, abs=0.005)


def test_demand_from_boardings_alone(sensible, counts):
    estimate = estimate_demand(sensible.with_counts(counts["boardings"]), from_scratch=True)
    assert loads_error(estimate.scenario, counts) == approx(18.3, abs=0.2)
    assert agreement(estimate.scenario, sensible) == approx(0.98, abs=0.005)
    assert [round(estimate.held_out[kind].rmse_percent) for kind in ("boardings", "alightings")] == [75, 63]


def test_demand_from_boardings_alone_with_the_papers_paths(london, counts):
    estimated = estimate_demand(london.with_counts(counts["boardings"]), from_scratch=True).scenario
    assert loads_error(estimated, counts) == approx(16.5, abs=0.3)
    assert agreement(estimated, london) > 0.95


def test_route_totals_tell_less(sensible, counts):
    estimate = estimate_demand(sensible.with_counts(counts["route_boardings"]), from_scratch=True)
    error = loads_error(estimate.scenario, counts)
    assert round(error) == 68
    assert f"{error:.0f}% off" in estimate.warnings[0]
    assert estimate.validation.fit["boardings"].rmse_percent < 2
    assert agreement(estimate.scenario, sensible) == approx(0.98, abs=0.005)


def test_synthetic_demand_tells_least(sensible, counts):
    synthetic = gravity_demand(sensible, sensible.demand.trips.sum())
    assert round(loads_error(synthetic, counts)) == 86
    assert agreement(synthetic, sensible) == approx(0.53, abs=0.005)


@pytest.mark.parametrize("start", [(0.5, 5, 10), (0.15, 15, 40)])
def test_calibration(london, counts, start):
    both = pd.concat([counts["loads"], counts["boardings"].drop(columns="alightings")])
    names = ("theta", "boarding_penalty", "crowding_scale")
    found = calibrate(
        london.with_counts(both).with_parameters(choice_set="sensible", **dict(zip(names, start, strict=True)))
    )
    assert list(found.parameters.values()) == approx([0.49, 4.7, 4.2], rel=0.04)
    assert not found.at_limit
    missed = found.after.unmatched.boardings / np.sqrt(found.after.unmatched.boardings / 2 + 1)
    assert np.sqrt((pd.concat([found.after.table.geh, missed]) ** 2).mean()) == approx(8.03, abs=0.01)
