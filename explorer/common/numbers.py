"""Numbers as text: the one formatter of the app, the command and the report.

A figure gets no more digits than its inputs deserve. A city's figures rest on estimates, so they get three
significant figures (`rounded`, `money`). The paper's networks are exact, so their costs are shown to the cent (`cost`).
A change is always found from the unrounded values, and rounded last (`signed`).

>>> money(63_107_630, "$"), rounded(420_291.4), cost(22_547.314, exact=True)
('$63.1M', '420,000', '22,547.31')
>>> signed(10.04 - 10.46, tenths), signed(0.01, tenths), arrow(12, 10, whole)
('−0.4', '', '12 → 10')
"""

import math
from collections.abc import Callable

Form = Callable[[float], str]
"""A way to write a number: any function here that needs only the value."""

MINUS = "−"
MISSING = "–"  # stands for a value that is not a number
NOT_COMPARABLE = "not comparable"  # stands for a change that would mislead
DOES_NOT_FIT = "Does not fit"  # stands for a figure that overload has made meaningless
MILLION = 1e6


def fixed(value: float, decimals: int = 0) -> str:
    """With so many decimals, and commas between thousands: 1,234.50. What rounds to zero has no sign."""
    if math.isnan(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", MINUS)


def whole(value: float) -> str:
    """To the nearest one: 1,235."""
    return fixed(value, 0)


def tenths(value: float) -> str:
    """To one decimal, as minutes are shown: 1,234.5."""
    return fixed(value, 1)


def hundredths(value: float) -> str:
    """To two decimals: 1,234.50."""
    return fixed(value, 2)


def rounded(value: float, figures: int = 3, decimals: int = 0) -> str:
    """With at most so many significant figures, and at most so many decimals: 420,000 or 12.3."""
    if not math.isfinite(value):
        return fixed(value)
    digits_before_point = len(f"{abs(value):.0f}")
    places = min(decimals, figures - digits_before_point)  # negative to round to tens, hundreds and so on
    return fixed(round(value, places), max(places, 0))


def brief(value: float, figures: int = 4) -> str:
    """A setting as one would type it, with no trailing zeros: 0.25, 12 or 1,500.

    A long one is cut to so many significant figures, but keeps every digit before the point.
    """
    if math.isnan(value):
        return MISSING
    short = float(f"{value:.{figures}g}")
    if abs(short) >= 10 ** (figures - 1):
        return whole(value)
    sign = MINUS if short < 0 else ""
    return f"{sign}{abs(short):,.{figures}g}"


def rate(frequency: float) -> str:
    """Vehicles an hour, to two decimals at most: 6 or 1.32."""
    return f"{round(frequency, 2):g}"


def headway(minutes: float) -> str:
    """Minutes between vehicles: whole, but for a decimal under ten, as in 7.5."""
    decimals = 1 if minutes < 10 else 0
    return brief(round(float(minutes), decimals))


def percent(share: float, decimals: int = 0) -> str:
    """A share of one: 0.286 is 29%."""
    if math.isnan(share):
        return MISSING
    return f"{fixed(100 * share, decimals)}%"


def points(share: float) -> str:
    """The difference between two shares, in percentage points: 0.03 is "3 points"."""
    return counted(100 * share, "point")


def money(value: float, currency: str = "") -> str:
    """With three significant figures, in millions where there are any: $63.1M, USD 500,000 or 1.25M."""
    size = abs(value)
    in_millions = round(size, -3) >= MILLION
    digits = f"{rounded(size / MILLION, decimals=2)}M" if in_millions else rounded(size)
    sign = MINUS if round(value) < 0 else ""
    return sign + _in_currency(digits, currency)


def many(value: float, figures: int = 3) -> str:
    """A count that may run to millions, with at most so many significant figures: 12.3M or 41,200."""
    if abs(round(value, -3)) >= MILLION:
        return f"{rounded(value / MILLION, figures, decimals=2)}M"
    return rounded(value, figures)


def each(value: float, currency: str = "") -> str:
    """An estimate of the money for one rider, with two significant figures: $0.45, $6.10 or $120."""
    short = float(f"{value:.2g}")
    return _in_currency(hundredths(short) if short < 10 else whole(short), currency)


def price(value: float, currency: str = "") -> str:
    """A sum that the user typed, with all its digits: $112.50 or USD 100."""
    digits = whole(value) if value == round(value) else hundredths(value)
    return _in_currency(digits, currency)


def _in_currency(digits: str, currency: str) -> str:
    """A sign such as $ touches the digits, and a word such as USD does not."""
    space = " " if currency[-1:].isalpha() else ""
    return f"{currency}{space}{digits}"


def cost(value: float, exact: bool) -> str:
    """A total of riders' costs. If the network is `exact`, as the paper's are, it has every digit, and cents up to a
    million. Otherwise it has three significant figures."""
    if not exact:
        return money(value)
    return hundredths(value) if abs(value) < MILLION else whole(value)


def counted(count: float, noun: str, form: Form = whole) -> str:
    """A figure with its unit, which takes an s unless the figure is one: "1 trip", "1,200 trips"."""
    shown = form(count)
    if shown.removeprefix(MINUS) == "1":
        return f"{shown} {noun}"
    return f"{shown} {noun}s"


def signed(change: float, form: Form = whole, zero: str = "") -> str:
    """A change with its sign, or `zero` if it rounds to none. Subtract the unrounded values to find it."""
    if math.isnan(change):
        return MISSING
    shown = form(abs(change))
    if shown == form(0):
        return zero
    sign = "+" if change > 0 else MINUS
    return f"{sign}{shown}"


def span(low: float, high: float, form: Form) -> str:
    """A range, with the end nearer to zero first: "−200 to −600". It is one figure if both ends look the same."""
    ends = sorted([low, high], key=abs) if high <= 0 else [low, high]
    return " to ".join(dict.fromkeys(form(end) for end in ends))


def arrow(before: float, after: float, form: Form = whole) -> str:
    """Two values as "12 → 10", or just one if they look the same."""
    old = form(before)
    new = form(after)
    return old if old == new else f"{old} → {new}"


def with_hyphens(text: str) -> str:
    """The text with a hyphen for each minus sign. A console may lack the sign, and `st.metric` needs a hyphen to
    point its arrow down."""
    return text.replace(MINUS, "-")
