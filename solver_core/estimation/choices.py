"""θ from observed choices: the maximum likelihood of a logit on the minutes that the choosers were shown.

Someone who is shown paths of c_1 … c_n minutes takes path k with probability exp(−θ c_k) / Σ exp(−θ c_j). The
log-likelihood of many such choices is concave in θ (McFadden, 1974), so its peak is the one root of its slope.

The interval is the likelihood-ratio one: every θ whose log-likelihood is within χ²₁(95%) / 2 of the highest. Unlike
θ ± 1.96 standard errors, it still has one end when the likelihood has no peak.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_softmax, softmax

from solver_core.errors import InputError

DROP = 3.841458820694124 / 2  # of the log-likelihood, from its peak to an end of the 95% interval
SAME_MINUTES = 1e-9


class Choice(NamedTuple):
    """The `minutes` of the paths that one person was shown, and the position among them of the one `taken`."""

    minutes: Sequence[float]
    taken: int


class ThetaEstimate(NamedTuple):
    """θ per minute, with its 95% interval.

    If every choice was of a quickest path, `theta` and `high` are infinite, and `low` is all that is known. θ is
    below 0 if the choosers preferred slower paths, and minus infinity if they took none but the slowest.

    Attributes:
        theta: The value of greatest likelihood.
        low: The interval's lower end.
        high: Its upper end.
        choices: How many of the choices were between paths that differed. The others say nothing about θ.
    """

    theta: float
    low: float
    high: float
    choices: int


def theta_from_choices(choices: Iterable[Choice]) -> ThetaEstimate | None:
    """Fit θ to choices that are taken to be independent.

    Returns:
        The estimate, or None if nobody chose between paths of different minutes.

    Raises:
        InputError: If a choice has minutes that are not finite, or is of a path that was not shown.

    Examples:
        30 of 40 take the quicker of two paths that differ by 2 minutes, so θ is ln 3 / 2:

        >>> fit = theta_from_choices(30 * [Choice([10, 12], 0)] + 10 * [Choice([10, 12], 1)])
        >>> round(fit.theta, 3), round(fit.low, 2), round(fit.high, 2)
        (0.549, 0.21, 0.93)
    """
    extras = [extra for extra in map(_extra_minutes, choices) if any(extra)]
    if not extras:
        return None
    likelihood = _Likelihood(extras)

    if all(min(extra) == 0 for extra in extras):
        theta = math.inf
    elif all(max(extra) == 0 for extra in extras):
        theta = -math.inf
    else:
        theta = _root(likelihood.slope, 0.0, math.copysign(1, likelihood.slope(0.0)))

    # With no peak, the likelihood rises towards that of picking at random among the paths that tie with the one taken.
    has_peak = math.isfinite(theta)
    highest = likelihood.at(theta) if has_peak else -sum(math.log(extra.count(0)) for extra in extras)

    def margin(value: float) -> float:
        return likelihood.at(value) - (highest - DROP)

    if has_peak:
        return ThetaEstimate(theta, _root(margin, theta, -1), _root(margin, theta, 1), len(extras))
    towards_peak = math.copysign(1, theta)
    bound = _root(margin, 0.0, towards_peak if margin(0.0) < 0 else -towards_peak)
    return ThetaEstimate(theta, min(bound, theta), max(bound, theta), len(extras))


def _extra_minutes(choice: Choice) -> list[float]:
    """How much longer each path was than the one taken."""
    if not 0 <= choice.taken < len(choice.minutes):
        raise InputError(f"A choice is of path {choice.taken}, counting from 0, of only {len(choice.minutes)} shown.")
    if not all(math.isfinite(minutes) for minutes in choice.minutes):
        raise InputError(f"The minutes of a choice must be finite, not {list(choice.minutes)}.")
    differences = [minutes - choice.minutes[choice.taken] for minutes in choice.minutes]
    return [difference if abs(difference) > SAME_MINUTES else 0.0 for difference in differences]


class _Likelihood:
    """The log-likelihood of the choices. They are rows of extra minutes, padded to one width with paths not shown."""

    def __init__(self, extras: list[list[float]]) -> None:
        width = max(map(len, extras))
        padded = np.array([extra + [math.nan] * (width - len(extra)) for extra in extras])
        self.shown = ~np.isnan(padded)
        self.extra = np.nan_to_num(padded)
        self.taken = (padded == 0).argmax(axis=1)

    def at(self, theta: float) -> float:
        logs = log_softmax(np.where(self.shown, -theta * self.extra, -np.inf), axis=1)
        return float(logs[np.arange(len(logs)), self.taken].sum())

    def slope(self, theta: float) -> float:
        """The minutes that logit choosers would be expected to spend, less those of the paths taken."""
        shares = softmax(np.where(self.shown, -theta * self.extra, -np.inf), axis=1)
        return float((shares * self.extra).sum())


def _root(function: Callable[[float], float], start: float, direction: float) -> float:
    """Where `function` changes sign on one side of `start`: doubling steps bracket it, and Brent's method finds it."""
    first = function(start)
    step = direction
    while function(start + step) * first > 0:
        step *= 2
    return float(brentq(function, start, start + step, xtol=1e-12))
