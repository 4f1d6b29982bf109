"""What a plan for the year must keep to."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product

from solver_core.errors import InputError
from solver_core.planning.allowances import RunnableLimits
from solver_core.scenario.parameters import number


@dataclass(frozen=True)
class YearLimits(RunnableLimits):
    """The limits of `RunnableLimits` for a whole week, and three more.

    Here `hours_share` is of the year's vehicle-hours, `fleet` holds in every period and is by default today's peak, and
    `most_changes` counts a route once, in however many periods it changes. The layover is always the project's. With
    no budget in hours or money, the plan keeps within today's hours.

    Attributes:
        more_money: The budget as a change in the cost a year, in place of `hours_share`. Below 0, it is a saving.
        longest_headways: By period, the longest headway in minutes, in place of what `min_frequency` says. It is kept
            as sorted pairs.
        protected: Pairs of a route and a period in which it must run at least as often as today.

    Raises:
        InputError: For a bad number, or a budget in both hours and money.

    Examples:
        >>> YearLimits(hours_share=0.9).protecting(["6", "9"], ["Midday"]).protected
        (('6', 'Midday'), ('9', 'Midday'))
    """

    more_money: float | None = None
    longest_headways: Mapping[str, float] | Iterable[tuple[str, float]] = ()
    protected: Iterable[tuple[str, str]] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.more_money is not None:
            if not isinstance(self.more_money, int | float) or not math.isfinite(self.more_money):
                raise InputError(f"The change in money must be a number, not '{self.more_money}'.")
            if self.hours_share is not None:
                raise InputError("Give the budget in hours or in money, and not in both.")

        longest = [
            (period, number(f"The longest headway in '{period}'", minutes, positive=True))
            for period, minutes in dict(self.longest_headways).items()
        ]
        object.__setattr__(self, "longest_headways", tuple(sorted(longest)))
        object.__setattr__(self, "protected", tuple(sorted({(route, period) for route, period in self.protected})))

    @property
    def has_budget(self) -> bool:
        """Whether hours or money were given, which the plan must then come close to."""
        return self.hours_share is not None or self.more_money is not None

    def longest_in(self, period: str) -> float | None:
        """The longest headway that was given for a period, in minutes."""
        for_all = 60 / self.min_frequency if self.min_frequency else None
        return dict(self.longest_headways).get(period, for_all)

    def protecting(self, routes: Iterable[str], periods: Iterable[str]) -> "YearLimits":
        """A copy in which these routes, too, run at least as often as today in these periods."""
        return replace(self, protected=(*self.protected, *product(routes, periods)))
