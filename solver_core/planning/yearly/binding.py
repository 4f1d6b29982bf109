"""Which limit keeps a plan for the year from its budget. Each is lifted in turn, to see how close it then gets."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.notices import Notice
from solver_core.planning.allowances import HEADWAYS
from solver_core.planning.yearly.limits import YearLimits
from solver_core.planning.yearly.programme import CLOSE, LONG_HEADWAYS, Programme

ANY_FLEET = 10**6
NOTICEABLE = 0.003  # of today's spend; a smaller step may be the programme's own gap


class _Lifted(NamedTuple):
    """The limits without one of them, which is called `limit` in a notice's data and `words` in its text."""

    limit: str
    words: str
    limits: YearLimits


def shortfall(programme: Programme) -> Notice | None:
    """Why no plan comes CLOSE to the budget from below. None if one does, or if no budget was given.

    Raises:
        InputError: If no plan is within the budget at all, naming the limit that binds.
    """
    dearest = programme.dearest() if programme.budget > 0 else None
    if dearest is None:
        raise _impossible(programme)
    if programme.reaches(dearest) or not programme.limits.has_budget:
        return None

    most = programme.spend(dearest)
    limit, words = _binding(programme, most) or ("headways", "the steps between clock-face headways")
    text = (
        f"No plan comes within {CLOSE:.0%} of the budget of {_amount(programme, programme.budget)}: the most that can "
        f"be used is {_amount(programme, most)}. The limit that binds is {words}."
    )
    return Notice(text, "budget_not_reached", limit=limit, budget=programme.budget, reachable=most)


def _impossible(programme: Programme) -> InputError:
    options = programme.options
    needed = options.groupby(["period", "route"]).vehicles.min().groupby("period").sum()
    if needed.max() > programme.fleet:
        return InputError(
            f"A peak fleet of {programme.fleet:,} is too small: in '{needed.idxmax()}' the longest headways and the "
            f"routes that stay as they are need {needed.max():,} vehicles. Raise it, or loosen those limits."
        )

    cheapest = programme.cheapest()
    if cheapest is None:
        return InputError("The fleet and the longest headways need more routes to change than may. Allow more.")

    least = programme.spend(cheapest)
    _, words = _binding(programme, least) or (
        "",
        f"that no route is closed, or runs less than every {LONG_HEADWAYS[-1]} minutes",
    )
    return InputError(
        f"A budget of {_amount(programme, programme.budget)} is too small: the least that these limits allow is "
        f"{_amount(programme, least)}. The limit that binds is {words}."
    )


def _binding(programme: Programme, nearest: float) -> tuple[str, str] | None:
    """The name and the words of the limit to lift, where the `nearest` that a plan can spend misses the budget.

    It is the first that alone would let a plan reach the budget, or else the one that would bring it closest.
    """
    too_dear = nearest > programme.budget
    steps = {}
    for lifted in _each_lifted(programme):
        looser = Programme(programme.year, lifted.limits)
        mix = looser.cheapest() if too_dear else looser.dearest()
        if mix is None:
            continue
        spend = looser.spend(mix)
        if spend <= looser.budget if too_dear else looser.reaches(mix):
            return lifted.limit, lifted.words
        steps[lifted.limit, lifted.words] = (nearest - spend) * (1 if too_dear else -1)

    if max(steps.values(), default=0) < NOTICEABLE * programme.today:
        return None
    return list(steps)[int(np.argmax(list(steps.values())))]


def _each_lifted(programme: Programme) -> list[_Lifted]:
    """The limits that are in force, those that the user gave first."""
    limits = programme.limits
    routes = tuple(programme.year.routes.route)
    periods = [period.name for period in programme.year.project.periods]
    no_longest = replace(limits, min_frequency=None, longest_headways=())
    longer = replace(limits, longest_headways=dict.fromkeys(periods, LONG_HEADWAYS[-1]))
    all_lifted = [
        _Lifted("most_changes", "the number of routes that may change", replace(limits, most_changes=None)),
        _Lifted("longest_headway", "the longest headway", no_longest),
        _Lifted("shortest_headway", "the most vehicles an hour", replace(limits, max_frequency=None)),
        _Lifted("protected", "the routes that are protected from cuts", replace(limits, protected=())),
        _Lifted("locked", "the routes that are left as they are", replace(limits, locked=())),
        _Lifted("fleet", f"the peak fleet of {programme.fleet:,}", replace(limits, fleet=ANY_FLEET)),
        _Lifted("guessed", "that uncounted routes keep today's service", replace(limits, include_guessed=True)),
        _Lifted("longest_headway", f"the longest headway, {HEADWAYS[-1]} minutes unless you give one", longer),
        _Lifted("part_period", "the routes that run once or for part of a period", replace(limits, unlocked=routes)),
    ]
    return [lifted for lifted in all_lifted if lifted.limits != limits]


def _amount(programme: Programme, spend: float) -> str:
    """A year's hours or money, and how it stands against today's."""
    change = f"{spend / programme.today - 1:+.1%}".replace("-", "−")
    unit = "vehicle-hours a year" if programme.unit == "vehicle_hours" else "a year"
    return f"{spend:,.0f} {unit} ({change})"
