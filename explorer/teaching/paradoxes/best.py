"""The best possible, drawn on the chart of total cost against a line's frequency."""

from typing import NamedTuple

import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import Chart, Spec, line, markers
from solver_core import Equilibrium, ParadoxStudy, Progress, Scenario, best_possible, equilibria

NAME = "Best possible"
GREEN = "#117733"
EVERY = 2  # of the sweep's frequencies, one in so many is tried
DEEPEST = 3  # the axis grows by at most this many times its height: more would flatten the curve
ROOM = 0.18  # under the lowest point, as a share of the rest of the axis


class Now(NamedTuple):
    """The best possible at the line's present frequency."""

    frequency: float
    total_cost: float
    saving: float  # as a share of the equilibrium's total cost
    converged: bool
    exact: bool  # whether the network's costs are shown to the cent


def now(result: Equilibrium, line_id: str, progress: Progress) -> Now:
    """Find the best possible for the riders of this equilibrium."""
    found = best_possible(result, progress=progress)
    scenario = result.scenario
    saving = 1 - 1 / found.price_of_anarchy
    return Now(scenario.frequencies[line_id], found.total_cost, saving, found.converged, not scenario.large)


def along(scenario: Scenario, study: ParadoxStudy, progress: Progress) -> pd.DataFrame:
    """The `best_cost` at each `frequency` of a coarser grid than the study's. It is missing where it was not found."""
    frequencies = list(study.points.frequency[::EVERY])
    if not study.comparable:  # other trips are served with the line closed
        frequencies = frequencies[1:]
    scenarios = [scenario.with_frequencies({study.line: frequency}) for frequency in frequencies]
    costs = []
    for result, report in equilibria(scenarios, progress):
        found = best_possible(result, progress=report)
        costs.append(found.total_cost if found.converged else None)
    return pd.DataFrame({"frequency": frequencies, "best_cost": costs}, dtype=float)


def marked(chart: Chart, present: Now, curve: pd.DataFrame | None) -> Chart:
    """The cost chart with a star at the `present` frequency, and the `curve` if there is one."""
    layout = chart.figure["layout"]
    bottom, top = layout["yaxis"]["range"]
    is_in_range = present.frequency <= layout["xaxis"]["range"][1]
    costs = [present.total_cost] if is_in_range else []
    if curve is not None:
        costs += list(curve.best_cost.dropna())
    lowest = min(costs, default=top)

    traces: list[Spec] = []
    if bottom - lowest <= DEEPEST * (top - bottom):
        bottom = min(bottom, lowest - ROOM * (top - lowest))
        if curve is not None:
            traces.append(line(curve.frequency, curve.best_cost, NAME, GREEN, "dashdot"))
        if is_in_range:
            at = ([present.frequency], [present.total_cost])
            traces.append(markers(*at, NAME, GREEN, "star", 15, showlegend=curve is None))
    elif is_in_range:
        name = f"{NAME}: {numbers.cost(present.total_cost, present.exact)}, off the chart"
        traces.append(markers([present.frequency], [bottom], name, GREEN, "triangle-down", 15, hoverinfo="name"))

    def data() -> pd.DataFrame:
        best = pd.DataFrame({"frequency": [present.frequency], "best_cost": [present.total_cost]})
        best = pd.concat([best, curve]).drop_duplicates("frequency")
        return chart.data().merge(best, how="left", on="frequency")

    upright = {**layout["yaxis"], "range": [bottom, top]}
    figure = {**chart.figure, "data": [*chart.figure["data"], *traces], "layout": {**layout, "yaxis": upright}}
    return Chart(figure, f"{chart.sentence} {_finding(present)}", data)


def _finding(present: Now) -> str:
    cost = numbers.cost(present.total_cost, present.exact)
    what = "The best possible now" if present.converged else "The best found now, by a search that did not converge,"
    return f"{what} is {cost}, or {numbers.percent(present.saving, 1)} less: every rider is told where to go."
