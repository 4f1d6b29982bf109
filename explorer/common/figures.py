"""The library's comparison table as text, for the pages, the command and the report. Nothing is worked out here."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from explorer.common import numbers
from explorer.common.words import about, cost_unit
from solver_core import ComparisonTable, Notice
from solver_core.analysis.comparison.figures import FIGURES, Audience, Unit

BETTER_OR_WORSE = "Riders are better or worse off if these change by one or more."  # follows `felt_meaning`


class Shown(NamedTuple):
    """One cell as text. Its `change` is empty if there is none worth showing."""

    value: str
    change: str = ""

    def __str__(self) -> str:
        return f"{self.value} ({self.change})" if self.change else self.value


class Row(NamedTuple):
    """One figure as text, with a cell for the baseline and for each alternative."""

    label: str
    cells: list[Shown]


def currency(table: ComparisonTable) -> str:
    """What the agency's money is counted in, if that was said."""
    return table.costs.currency or table.baseline.scenario.currency


def fare_currency(table: ComparisonTable) -> str:
    """What riders' money is counted in, if that was said."""
    return table.baseline.scenario.currency or table.costs.currency


def felt_meaning(table: ComparisonTable) -> str:
    """What felt minutes are. Where riders pay, it says how that counts."""
    words = "Felt minutes count waiting, walking, boarding and crowding as riders weigh them"
    if not table.knows("revenue"):
        return f"{words}."
    minute = numbers.price(table.baseline.scenario.parameters.value_of_time, fare_currency(table))
    return f"{words}, and what they pay, with a minute worth {minute}."


def form(table: ComparisonTable, key: str) -> numbers.Form:
    """The way to write the figure `key`, which its unit decides."""
    forms: dict[Unit, numbers.Form] = {
        "vehicles": numbers.whole,
        "fleet": numbers.tenths,
        "vehicle_hours": partial(numbers.rounded, figures=4, decimals=1),
        "money": partial(numbers.money, currency=currency(table)),
        "cost": partial(numbers.cost, exact=not table.baseline.scenario.large),
        "revenue": partial(numbers.cost, exact=not table.baseline.scenario.large),
        "riders": numbers.rounded,
        "estimate": partial(numbers.rounded, figures=2),
        "hours": numbers.rounded,
        "minutes": numbers.tenths,
        "ratio": numbers.hundredths,
        "share": numbers.percent,
    }
    return forms[FIGURES[key].unit]


def label(table: ComparisonTable, key: str) -> str:
    """The figure's name, with the unit of a cost or of revenue, which depends on the scenario."""
    figure = FIGURES[key]
    if figure.unit == "cost":
        return f"{figure.label}, {cost_unit(table.baseline.scenario)}"
    if figure.unit == "revenue" and fare_currency(table):
        return f"{figure.label}, {fare_currency(table)}"
    return figure.label


def shown(table: ComparisonTable, key: str, name: str) -> Shown:
    """The figure `key` of the result `name`, or the words that stand in for one that would mislead."""
    figure = FIGURES[key]
    cell = table.cell(key, name)
    write = form(table, key)
    if cell.value is None:
        return Shown("")
    if cell.meaningless:
        return Shown(numbers.DOES_NOT_FIT)
    if cell.caveats and figure.is_effect:
        return Shown(numbers.NOT_COMPARABLE)
    if cell.caveats:
        return Shown(write(cell.value), numbers.NOT_COMPARABLE)
    if figure.unit == "estimate":
        return Shown(numbers.signed(cell.value, write, zero="0"))
    if cell.change is None:
        return Shown(write(cell.value))

    if figure.unit == "share":
        change = numbers.signed(cell.change, numbers.points)
    elif figure.unit == "vehicle_hours" and cell.relative_change is not None:  # cuts are spoken of in per cent
        change = numbers.signed(cell.relative_change, partial(numbers.percent, decimals=1))
    else:
        change = numbers.signed(cell.change, write)
    return Shown(write(cell.value), change)


def keys_for(audience: Audience) -> list[str]:
    """The keys of the figures in a planner's table, a modeller's or a teacher's."""
    return [figure.key for figure in FIGURES.values() if figure.audience == audience]


def rows(table: ComparisonTable, keys: Sequence[str]) -> list[Row]:
    """These figures of every result. One that is known for none, such as money without its factors, is left out."""
    return [
        Row(label(table, key), [shown(table, key, name) for name in table.names]) for key in keys if table.knows(key)
    ]


def caveats(table: ComparisonTable) -> list[Notice]:
    """Why some changes are withheld. Each reason starts with its alternative's name."""
    return [about(name, caveat) for name in table.alternatives for caveat in table.comparison(name).caveats]
