"""The options side by side, as rows of text. The first result is the baseline, and the others are set against it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from explorer.common.charts import diagram
from explorer.common.charts.comparison import rounded
from explorer.common.words import DOES_NOT_FIT, cost_unit, yearly_label
from solver_core import Comparison, Costs, Equilibrium, operations

NOT_COMPARABLE = "not comparable"
Form = Callable[[float], str]


class Cell(NamedTuple):
    value: str
    change: str = ""


class Row(NamedTuple):
    label: str
    cells: list[Cell]


class Options(NamedTuple):
    names: list[str]
    rows: list[Row]
    note: str = ""


def money(value: float) -> str:
    """Three significant figures, in millions where there are any."""
    return f"{rounded(value / 1e6, decimals=2)}M" if abs(value) >= 1e6 else rounded(value)


def signed(change: float, form: Form) -> str:
    """A change with its sign, or nothing if it rounds to none."""
    shown = form(abs(change))
    return "" if shown == form(0) else f"{'+' if change > 0 else '−'}{shown}"


def planners(results: Mapping[str, Equilibrium], costs: Costs) -> Options:
    """What each option takes to run and does for riders. A network as small as the paper's leads with total cost."""
    solved = list(results.values())
    first = solved[0]
    against = [Comparison(first, result) for result in solved[1:]]
    routes = [operations(result.scenario, costs) for result in solved]
    hours = [float(table.vehicle_hours.sum()) for table in routes]
    yearly = [cost for cost in map(costs.a_year, hours) if cost is not None]
    cost_label = yearly_label(costs, first.scenario)

    def effect(label: str, words: Callable[[Comparison], str]) -> Row:
        cells = [DOES_NOT_FIT if first.overloaded or both.after.overloaded else words(both) for both in against]
        return Row(label, [Cell(""), *map(Cell, cells)])

    rows = [_total_cost(solved)] if diagram.fits(first.scenario.network) else []
    rows += [
        _row("Vehicles", [table.vehicles.sum() for table in routes], "{:,.0f}".format),
        _row("Vehicle-hours", hours, partial(rounded, decimals=1), share=True),
        *([_row(cost_label, yearly, money)] if yearly else []),
        _row("Trips served", [result.served for result in solved], rounded),
        _row("Trips unserved", [result.unserved for result in solved], rounded),
        _riders("Clock minutes a trip", solved, lambda result: result.clock_minutes_per_trip, "{:,.1f}".format),
        _riders("Riders' time, hours", solved, lambda result: result.rider_hours, rounded),
        effect("Trips 1+ min quicker", lambda both: rounded(both.winners.trips)),
        effect("Trips 1+ min slower", lambda both: rounded(both.losers.trips)),
        effect("New trips (estimate)", lambda both: signed(both.new_trips(costs.elasticity), _roughly) or "0"),
    ]
    elasticity = f"{costs.elasticity:g}".replace("-", "−")
    note = (
        f"Figures are for one hour, with a layover of {100 * costs.layover:g}%. Changes are found before rounding. "
        f"New trips, or lost ones (−), are estimated apart from the rest, at an elasticity of {elasticity}."
    )
    if yearly:
        note += f" A year is {costs.hours_a_year:,g} such hours, at {costs.per_hour:,g} a vehicle-hour."
    if not all(both.comparable for both in against):
        note += " Times are not comparable where the trips served differ."
    return Options(_names(results), rows, note)


def modellers(results: Mapping[str, Equilibrium]) -> Options:
    """The model's own figures, in which waiting, walking and crowding carry weights."""
    solved = list(results.values())
    rows = [
        _total_cost(solved),
        _riders("Weighted minutes a trip", solved, lambda result: result.minutes_per_trip, "{:,.1f}".format),
        _row("Boardings a trip", [result.boardings_per_trip for result in solved], "{:.2f}".format),
        Row("Fullest segment", [Cell(f"{result.fullest_segment[1]:.0%}") for result in solved]),
    ]
    note = (
        "Weighted minutes count waiting, walking, boarding and crowding as riders feel them. "
        "Total cost is their sum over an hour's trips, and no part of the cost of running the service."
    )
    return Options(_names(results), rows, note)


def _roughly(value: float) -> str:
    return rounded(value, figures=2)


def _names(results: Mapping[str, Equilibrium]) -> list[str]:
    return [name + " (NOT CONVERGED)" * (not result.converged) for name, result in results.items()]


def _total_cost(solved: Sequence[Equilibrium]) -> Row:
    scenario = solved[0].scenario
    unit = cost_unit(scenario)
    digits = 2 * diagram.fits(scenario.network)
    return _riders(f"Total cost, {unit}", solved, lambda result: result.total_cost, f"{{:,.{digits}f}}".format)


def _row(label: str, values: Sequence[float], form: Form, share: bool = False) -> Row:
    """With `share`, changes are percentages."""
    first = values[0]
    changes = [
        signed(value / first - 1, "{:.1%}".format) if share and first else signed(value - first, form)
        for value in values
    ]
    return Row(label, [Cell(form(value), change) for value, change in zip(values, changes, strict=True)])


def _riders(label: str, solved: Sequence[Equilibrium], figure: Callable[[Equilibrium], float], form: Form) -> Row:
    """A figure that means nothing under overload, and that falls when riders are left behind."""
    first = solved[0]
    cells = []
    for result, cell in zip(solved, _row(label, list(map(figure, solved)), form).cells, strict=True):
        if result.overloaded:
            cells.append(Cell(DOES_NOT_FIT))
        elif first.overloaded or not Comparison(first, result).comparable:
            cells.append(Cell(cell.value, NOT_COMPARABLE))
        else:
            cells.append(cell)
    return Row(label, cells)
