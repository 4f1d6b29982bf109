"""A route's riders against its places, through one day."""

from collections.abc import Sequence

import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import GRID, INK, WHAT_IF, Chart, axis, figure, line, text
from solver_core import Period
from solver_core.scenario.projects.periods import DAY_TITLES

HOURS_A_TICK = 3


def through_the_day(loads: pd.DataFrame, periods: Sequence[Period], in_view: Period) -> Chart:
    """The day of the period `in_view`, which is shaded. `loads` has the riders `aboard` and the `places` by period."""
    day = [period for period in periods if period.day == in_view.day]
    own = loads.loc[[period.name for period in day], ["aboard", "places"]].fillna(0)
    starts = [period.minutes[0] / 60 for period in day]
    ends = [period.minutes[1] / 60 for period in day]

    riders = {
        "type": "bar",
        "name": "Riders on board",
        "x": starts,
        "y": own.aboard.tolist(),
        "width": [period.hours for period in day],
        "offset": 0,
        "marker": {"color": WHAT_IF, "line": {"color": "white", "width": 1}},
        "hovertext": [text(period.name) for period in day],
        "hovertemplate": "%{hovertext}: %{y:,.0f} riders<extra></extra>",
    }
    hours = [hour for span in zip(starts, ends, strict=True) for hour in (*span, None)]
    levels = [level for count in own.places for level in (count, count, None)]
    places = line(hours, levels, "Places", INK, hovertemplate="%{y:,.0f} places<extra></extra>")

    ticks = list(range(0, int(ends[-1]) + 1, HOURS_A_TICK))
    across = axis(
        "",
        tickvals=ticks,
        ticktext=[f"{hour:02}:00" for hour in ticks],
        tickfont={"size": 12},
        showgrid=False,
        range=[starts[0], ends[-1]],
    )
    start, end = in_view.minutes
    shade = {"type": "rect", "x0": start / 60, "x1": end / 60, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [{**shade, "fillcolor": GRID, "opacity": 0.6, "line": {"width": 0}}]
    drawn = figure([riders, places], 300, xaxis=across, yaxis=axis("An hour", rangemode="tozero"), shapes=shapes)
    return Chart(drawn, _sentence(own, DAY_TITLES[in_view.day]), lambda: loads.reset_index(names="period"))


def _sentence(loads: pd.DataFrame, day: str) -> str:
    running = loads[loads.places > 0]
    if running.empty:
        return f"{day}: the route does not run."
    period = (running.aboard / running.places).idxmax()
    riders = numbers.counted(running.aboard[period], "rider")
    places = numbers.counted(running.places[period], "place")
    return f"{day}: at its busiest point the route is fullest in {period}, with {riders} for {places} an hour."
