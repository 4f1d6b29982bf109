"""The model's parameters, and the checks that every number given to the library passes."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

from solver_core import limits
from solver_core.errors import InputError, check_known, unknown

CHOICE_SETS = ("efficient", "sensible")
"""The values that `Parameters.choice_set` may have."""

LARGEST_EXPONENT = 16  # above it, the delay on an overloaded line can overflow
_LARGEST = {"crowding_exponent": LARGEST_EXPONENT, "crowding_charge": 1}


def number(name: str, value: Any, *, positive: bool = False, most: float = limits.NUMBER) -> float:
    """Check a number that a user gave.

    Args:
        name: What to call it in an error, such as "The headway".
        value: A number, or the text of one.
        positive: Whether 0 is refused too. A negative number always is.
        most: The largest value allowed.

    Returns:
        The value as a finite float.

    Raises:
        InputError: If it is no such number.
    """
    result = _as_float(value)
    if not math.isfinite(result):
        raise InputError(f"{name} must be a finite number, such as 1.5, not '{value}'.")
    if positive and result <= 0:
        raise InputError(f"{name} must be greater than 0, not {result:g}.")
    if result < 0:
        raise InputError(f"{name} must be 0 or more, not {result:g}.")
    if result > most:
        raise InputError(f"{name} must be at most {most:,.0f}, not {result:g}.")
    return result


def _as_float(value: Any) -> float:
    """NaN for whatever is no number, and so for True and False, which Python would take for 1 and 0."""
    if isinstance(value, bool):
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(name: str, value: Any, *, most: float = limits.NUMBER) -> int:
    """`value` as an integer from 1 to `most`, or an InputError that names it."""
    result = number(name, value, positive=True, most=most)
    if not result.is_integer():
        raise InputError(f"{name} must be a whole number, not {result:g}.")
    return int(result)


@dataclass(frozen=True)
class Parameters:
    """How riders weigh their choices. The defaults suit real networks.

    Times are *generalised minutes*: everything that a rider minds, in minutes of riding.

    Attributes:
        theta: θ of the logit model, per minute. The larger it is, the more riders keep to the best path.
        value_of_time: Money for a minute of riding. It turns minutes into costs, and fares into minutes.
        wait_weight: What a minute of waiting or of crowding delay counts for.
        walk_weight: What a minute of walking counts for.
        wait_factor: The share of a headway spent waiting: 0.5 for regular service, and 1 for random.
        boarding_penalty: Minutes added at every boarding.
        crowding_scale: The minutes of delay when vehicles are exactly full; 0 turns crowding off.
        crowding_exponent: How sharply that delay grows with the load; at most 16.
        own_flow_weight: How much a section's own riders crowd it.
        competing_flow_weight: How much the others on board do.
        choice_set: Which paths riders consider. "efficient" is the paper's: any that always gets nearer to the
            destination. "sensible" leaves out pointless changes, such as stepping off a line to board it again.
        crowding_charge: The share, 0 to 1, that each rider pays of the delay that they cause.

    Raises:
        InputError: For a bad value.
    """

    theta: float = 0.5
    value_of_time: float = 1.0
    wait_weight: float = 1.0
    walk_weight: float = 2.0
    wait_factor: float = 0.5
    boarding_penalty: float = 5.0
    crowding_scale: float = 10.0
    crowding_exponent: float = 1.0
    own_flow_weight: float = 1.0
    competing_flow_weight: float = 1.0
    choice_set: str = "efficient"
    crowding_charge: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "choice_set", str(self.choice_set).strip().lower())
        if self.choice_set not in CHOICE_SETS:
            raise unknown("choice_set", self.choice_set, CHOICE_SETS)

        for name in NUMERIC_PARAMETERS:
            positive = name in ("theta", "value_of_time", "crowding_exponent")
            most = _LARGEST.get(name, limits.NUMBER)
            value = number(name, getattr(self, name), positive=positive, most=most)
            object.__setattr__(self, name, value)

    def changed(self, /, **changes: Any) -> "Parameters":
        """A copy with some values replaced, as in ``changed(theta=0.2)``.

        Raises:
            InputError: For a misspelt name or a bad value.
        """
        check_known("parameter", changes, PARAMETER_NAMES)
        return replace(self, **changes)


PARAMETER_NAMES = tuple(field.name for field in fields(Parameters))
"""The names of all the `Parameters`."""

NUMERIC_PARAMETERS = tuple(name for name in PARAMETER_NAMES if name != "choice_set")
