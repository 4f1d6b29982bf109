"""θ from choices, against closed forms and against choosers of a known θ."""

import math

import numpy as np
import pytest
from scipy.special import softmax
from scipy.stats import binom, chi2

from solver_core import InputError
from solver_core.estimation.choices import Choice, theta_from_choices

DROP = chi2.ppf(0.95, 1) / 2


def two_paths(quicker, slower, difference=2.0):
    minutes = [50, 50 + difference]
    return quicker * [Choice(minutes, 0)] + slower * [Choice(minutes, 1)]


@pytest.mark.parametrize("difference", [0.1, 2, 5000])
def test_thirty_of_forty_give_ln_3_over_the_difference(difference):
    fit = theta_from_choices(two_paths(30, 10, difference))
    assert fit.theta == pytest.approx(math.log(3) / difference)
    assert fit.low < fit.theta < fit.high
    for end in (fit.low, fit.high):
        share = 1 / (1 + math.exp(-end * difference))
        assert binom.logpmf(30, 40, 0.75) - binom.logpmf(30, 40, share) == pytest.approx(DROP, rel=1e-5)


@pytest.mark.parametrize("choosers", [1, 40])
def test_if_all_take_the_quicker_there_is_only_a_lower_bound(choosers):
    fit = theta_from_choices(two_paths(choosers, 0))
    assert fit.theta == fit.high == math.inf
    assert fit.low == pytest.approx(-math.log(math.expm1(DROP / choosers)) / 2)
    assert theta_from_choices(two_paths(0, choosers)) == pytest.approx((-math.inf, -math.inf, -fit.low, choosers))


def test_a_tie_for_the_quickest_still_gives_a_bound():
    fit = theta_from_choices(20 * [Choice([50, 50, 52], 0), Choice([50, 50, 52], 1)])
    assert fit.theta == math.inf
    assert fit.low == pytest.approx(-math.log(2 * math.expm1(DROP / 40)) / 2)


def test_an_even_split_gives_zero_and_a_taste_for_slow_paths_less():
    assert theta_from_choices(two_paths(20, 20)).theta == pytest.approx(0, abs=1e-9)
    assert theta_from_choices(two_paths(10, 30)).theta == pytest.approx(-math.log(3) / 2)


def test_choices_between_equal_paths_say_nothing():
    idle = [Choice([51, 51], 0), Choice([40], 0)]
    assert theta_from_choices(idle) is None
    assert theta_from_choices(idle + two_paths(30, 10)) == theta_from_choices(two_paths(30, 10))


def test_it_finds_the_theta_of_logit_choosers_among_any_number_of_paths():
    chance = np.random.default_rng(1)
    offers = [chance.uniform(40, 50, chance.integers(2, 6)) for _ in range(2000)]
    fit = theta_from_choices(Choice(each, chance.choice(len(each), p=softmax(-0.4 * each))) for each in offers)
    assert 0.35 < fit.low < 0.4 < fit.high < 0.45


@pytest.mark.parametrize("choice", [Choice([1, 2], 2), Choice([1, 2], -1), Choice([1, math.nan], 0)])
def test_a_choice_that_cannot_be_is_refused(choice):
    with pytest.raises(InputError, match="choice"):
        theta_from_choices([choice])
