"""The library's comparison table as text, for the pages, the command and the report. Nothing is worked out here."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from explorer.common import numbers
from explorer.common.words import about, cost_unit
from solver_core import ComparisonTable, Notice, Scenario, YearTable
from solver_core.analysis.comparison import Cell
from solver_core.analysis.comparison.figures import FIGURES, Audience, Figure, Unit
from solver_core.analysis.comparison.yearly.figures import VERDICTS, YEAR_FIGURES, YearFigure
from solver_core.analysis.comparison.yearly.summary import RESPONSES

Table = ComparisonTable | YearTable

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


def currency(table: Table) -> str:
    """What the agency's money is counted in, if that was said."""
    return table.costs.currency or _baseline(table).currency


def fare_currency(table: Table) -> str:
    """What riders' money is counted in, if that was said."""
    return _baseline(table).currency or table.costs.currency


def felt_meaning(table: ComparisonTable) -> str:
    """What felt minutes are. Where riders pay, it says how that counts."""
    words = "Felt minutes count waiting, walking, boarding and crowding as riders weigh them"
    if not table.knows("revenue"):
        return f"{words}."
    minute = numbers.price(table.baseline.scenario.parameters.value_of_time, fare_currency(table))
    return f"{words}, and what they pay, with a minute worth {minute}."


def form(table: Table, key: str) -> numbers.Form:
    """The way to write the figure `key`, which its unit decides."""
    forms: dict[Unit, numbers.Form] = {
        "vehicles": numbers.whole,
        "fleet": numbers.tenths,
        "vehicle_hours": partial(numbers.rounded, figures=4, decimals=1),
        "money": partial(numbers.money, currency=currency(table)),
        "cost": partial(numbers.cost, exact=not _baseline(table).large),
        "revenue": partial(numbers.cost, exact=not _baseline(table).large),
        "riders": numbers.rounded,
        "many": numbers.many,
        "each": partial(numbers.each, currency=currency(table)),
        "estimate": partial(numbers.many, figures=2),
        "hours": numbers.rounded,
        "minutes": numbers.tenths,
        "ratio": numbers.hundredths,
        "share": numbers.percent,
    }
    return forms[_figure(table, key).unit]


def label(table: Table, key: str) -> str:
    """The figure's name, with the unit of a cost or of revenue, which depends on the scenario."""
    figure = _figure(table, key)
    if figure.unit == "cost":
        return f"{figure.label}, {cost_unit(_baseline(table))}"
    if figure.unit == "revenue" and fare_currency(table):
        return f"{figure.label}, {fare_currency(table)}"
    return figure.label


def shown(table: Table, key: str, name: str) -> Shown:
    """The figure `key` of the result `name`, or the words that stand in for one that would mislead."""
    figure = _figure(table, key)
    cell = table.cell(key, name)
    write = form(table, key)
    if cell.value is None:
        return Shown(numbers.NOT_COMPARABLE if cell.caveats else VERDICTS.get(cell.verdict, ""))
    if cell.meaningless:
        return Shown(numbers.DOES_NOT_FIT)
    if cell.caveats and figure.is_effect:
        return Shown(numbers.NOT_COMPARABLE)
    if cell.caveats:
        return Shown(write(cell.value), numbers.NOT_COMPARABLE)
    if figure.unit == "estimate":
        return _with_range(_estimated(cell.value), cell, _estimated)
    if figure.unit == "each":
        return _with_range(write(cell.value), cell, write)
    if cell.change is None:
        return Shown(write(cell.value))

    if figure.unit == "many" and cell.low is not None and cell.high is not None:
        change = numbers.span(cell.low, cell.high, _estimated)
        change = "" if change == _estimated(0) else change
    elif figure.unit == "share":
        change = numbers.signed(cell.change, numbers.points)
    elif figure.unit == "vehicle_hours" and cell.relative_change is not None:  # cuts are spoken of in per cent
        change = numbers.signed(cell.relative_change, partial(numbers.percent, decimals=1))
    else:
        change = numbers.signed(cell.change, write)
    return Shown(write(cell.value), change)


def keys_for(audience: Audience) -> list[str]:
    """The keys of the figures in a planner's table, a modeller's or a teacher's."""
    return [figure.key for figure in FIGURES.values() if figure.audience == audience]


def rows(table: Table, keys: Sequence[str]) -> list[Row]:
    """These figures of every result. One that is known for none, such as money without its factors, is left out."""
    return [
        Row(label(table, key), [shown(table, key, name) for name in table.names]) for key in keys if table.knows(key)
    ]


def year_rows(table: YearTable) -> list[Row]:
    """All that is known of the figures that a board asks for."""
    return rows(table, list(YEAR_FIGURES))


def year_meaning(table: YearTable) -> list[str]:
    """Sentences that say what the units of `year_rows` are, and what its figures rest on."""
    costs = table.costs
    sentences = []
    if table.project.week:
        days = [numbers.brief(count) for count in costs.days.values()]
        layover = numbers.brief(100 * costs.layover)
        sentences.append(
            f"A year is {days[0]} weekdays, {days[1]} Saturdays and {days[2]} Sundays, with a layover of {layover}%."
        )
    if table.alternatives:
        weak, strong = (numbers.brief(multiple * costs.elasticity) for multiple in (RESPONSES[0], RESPONSES[-1]))
        sentences.append("A rider is one journey, one way, and boards once for each vehicle.")
        sentences.append(
            "Changes in boardings are estimates that follow the riders won and lost, and leave out added transfers. "
            f"Ranges are for elasticities from {weak} to {strong}."
        )
    return [*sentences, *_revenue_meaning(table)]


def caveats(table: Table) -> list[Notice]:
    """Why some changes are withheld. Each reason starts with its alternative's name."""
    if isinstance(table, YearTable):
        return [about(name, caveat) for name in table.alternatives for caveat in table.caveats(name)]
    return [about(name, caveat) for name in table.alternatives for caveat in table.comparison(name).caveats]


def _revenue_meaning(table: YearTable) -> list[str]:
    if table.unsolved:
        return []
    if not table.knows("revenue_a_year"):
        return ["No fares are given, so net figures leave them out."] if table.knows("cost_a_year") else []

    average = table.costs.average_fare
    fare = numbers.price(average, currency(table)) if average else "nothing"
    sentences = [f"Net cost is cost less fares: a line's own, or else {fare} a boarding."]
    if currency(table) != fare_currency(table):
        sentences.append(f"Fares in {fare_currency(table)} are counted as {currency(table)}, one for one.")
    return sentences


def _baseline(table: Table) -> Scenario:
    return table.project.baseline if isinstance(table, YearTable) else table.baseline.scenario


def _figure(table: Table, key: str) -> Figure | YearFigure:
    return YEAR_FIGURES[key] if isinstance(table, YearTable) else FIGURES[key]


def _estimated(change: float) -> str:
    """Riders or boardings won or lost, which deserve two significant figures."""
    return numbers.signed(change, partial(numbers.many, figures=2), zero="0")


def _with_range(value: str, cell: Cell, write: numbers.Form) -> Shown:
    """An effect, and its range if it has one that says more."""
    ends = "" if cell.low is None or cell.high is None else numbers.span(cell.low, cell.high, write)
    return Shown(value, "" if ends == value else ends)
