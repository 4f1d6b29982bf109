from dataclasses import replace

import pytest
from pytest import approx

from sample_networks import load
from solver_core import InputError, calibrate, counts_of, import_gtfs, solve
from solver_core.estimation.calibration import Calibrator

TRUE = {"theta": 0.3, "boarding_penalty": 8, "crowding_scale": 5}


def counted(scenario, **parameters):
    return scenario.with_counts(counts_of(solve(scenario.with_parameters(**parameters))))


@pytest.mark.parametrize(
    "name", [pytest.param("city", marks=pytest.mark.slow), pytest.param("samtrans", marks=pytest.mark.data)]
)
def test_known_parameters_come_back(name, request):
    feed = name != "city" and request.getfixturevalue("data") / "gtfs/samtrans.zip"
    found = calibrate(counted(import_gtfs(feed).scenario if feed else load(name), **TRUE))
    assert found.parameters == approx(TRUE, rel=0.02) and found.after.geh < found.before.geh / 20
    assert found.profiles.geh.min() == approx(found.after.geh, abs=1e-3) and "theta" not in found.undetermined


def test_a_parameter_that_starts_at_zero():
    found = calibrate(counted(load("sioux-falls"), boarding_penalty=2), ["boarding_penalty"])
    assert found.scenario.parameters.boarding_penalty == approx(2, rel=0.02)


def test_what_the_counts_cannot_tell_is_left_and_named():
    scenario = replace(counted(load("paradox-2"), theta=0.2), estimated_demand=True)
    found = calibrate(scenario, ["theta", "walk_weight"])
    assert found.parameters == approx({"theta": 0.2, "walk_weight": 2}, rel=0.01)
    assert found.undetermined == ["walk_weight"] and "cannot also prove" in found.warnings[0]


@pytest.mark.parametrize(
    ("names", "words"), [(["thetta"], "Did you mean 'theta'"), (["value_of_time"], "cannot fit"), ([], "at least one")]
)
def test_bad_names(names, words):
    with pytest.raises(InputError, match=words):
        calibrate(load("city"), names)


@pytest.mark.parametrize("start", [10, 189])
def test_a_fit_keeps_to_the_believable_range_and_says_when_it_presses_against_it(start):
    scenario = counted(load("sioux-falls"), crowding_scale=189).with_parameters(crowding_scale=start)
    found = calibrate(scenario, ["crowding_scale"])
    assert found.parameters["crowding_scale"] == approx(40) and found.profiles.value.max() <= 40
    assert found.summary()["at_limit"] == {"crowding_scale": 40}
    assert "top of its believable range, 0.05 to 40" in found.warnings[0]
    assert found.warnings[0].kind == "parameter_at_limit" and found.warnings[0].data["parameter"] == "crowding_scale"


@pytest.mark.parametrize(("stop_at", "profiled"), [(0.5, []), (0.9, ["theta"])])
def test_a_search_that_is_stopped_keeps_the_best_so_far(stop_at, profiled):
    def stop(share):
        if share > stop_at:
            raise KeyboardInterrupt

    calibrator = Calibrator(counted(load("sioux-falls"), theta=0.3, crowding_scale=5), ["theta", "crowding_scale"])
    with pytest.raises(KeyboardInterrupt):
        calibrator.search(stop)
    found = calibrator.calibration()
    assert found.after.geh < found.before.geh / 2
    assert found.profiled == profiled
    assert "search_stopped" in [warning.kind for warning in found.warnings]
