"""The figures that a board asks for. To add one, add a row to `YEAR_FIGURES`: every table and file then has it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from solver_core.analysis.comparison.figures import Unit
from solver_core.analysis.comparison.yearly.summary import EXPECTED, Ridership, Summary
from solver_core.planning.year import Year

Span = Literal["hour", "weekday", "year"]

FEWEST_RIDERS = 365  # a year: with under one a day there is nothing to divide by
LEAST_NET_SHARE = 0.1  # of the riders won plus those lost; below it the two cancel within the estimate's error


@dataclass(frozen=True, eq=False)
class YearColumn:
    """One alternative, or the baseline, at one strength of riders' response. What is not known is NaN.

    Attributes:
        year: Its operating figures.
        summaries: By name, those of its periods that are solved.
        baseline: The baseline's column, or None if this is it.
        response: A place in RESPONSES.
    """

    year: Year
    summaries: Mapping[str, Summary]
    baseline: "YearColumn | None" = None
    response: int = EXPECTED

    def hours(self, span: Span) -> dict[str, float]:
        """By the name of each period that counts in this span, its hours there. Empty if the span is not known."""
        project = self.year.project
        if span == "hour":
            return {} if project.week else {project.periods[0].name: 1.0}
        if span == "weekday":
            periods = project.periods if project.week else ()
            return {period.name: period.hours for period in periods if period.day == "weekday"}
        a_year = {period.name: project.hours_a_year(period) for period in project.periods}
        return {name: hours for name, hours in a_year.items() if hours}

    def total(self, span: Span, an_hour: Callable[[Summary], float]) -> float:
        """Σ a figure an hour × the period's hours."""
        hours = self.hours(span)
        if not hours or not hours.keys() <= self.summaries.keys():
            return math.nan
        return sum(length * an_hour(self.summaries[period]) for period, length in hours.items())

    def estimated(self, span: Span, an_hour: Callable[[Ridership], float]) -> float:
        """As `total`, for a figure that follows the riders won and lost."""
        return self.total(span, lambda summary: an_hour(summary.estimates[self.response]))

    def boardings(self, span: Span) -> float:
        return self.estimated(span, lambda estimate: estimate.boardings)

    def against_baseline(self, measure: Callable[["YearColumn"], float]) -> float:
        return measure(self) - measure(self.baseline) if self.baseline else math.nan

    @property
    def revenue(self) -> float:
        """Fares a year: each line's own, and the average fare for a boarding of any other."""
        average = self.year.project.costs.average_fare or 0.0
        return self.estimated("year", lambda estimate: estimate.paid + average * estimate.unpriced_boardings)

    @property
    def net_cost(self) -> float:
        return self.year.money - self.revenue

    @property
    def riders_won(self) -> float:
        """In a year. It is below 0 if riders are lost."""
        return self.against_baseline(lambda column: column.estimated("year", lambda estimate: estimate.riders))

    @property
    def verdict(self) -> str:
        """How the change in net cost stands to the change in riders: one of VERDICTS, or "" if that is not known."""
        won = self.riders_won
        spent = self.against_baseline(lambda column: column.net_cost)
        if math.isnan(won) or math.isnan(spent):
            return ""
        if abs(won) < max(FEWEST_RIDERS, LEAST_NET_SHARE * self.estimated("year", lambda estimate: estimate.moved)):
            return "same_riders"
        if abs(spent) < 0.005 * abs(won):  # under half a cent each
            spent = 0.0
        if won > 0:
            return "buys_riders" if spent > 0 else "wins_riders_free"
        return "sheds_riders" if spent < 0 else "loses_riders_for_nothing"

    def a_rider(self, verdict: str) -> float:
        """The change in net cost over the change in riders, if the `verdict` is this one."""
        if self.verdict != verdict:
            return math.nan
        return self.against_baseline(lambda column: column.net_cost) / self.riders_won


VERDICTS = {
    "buys_riders": "wins riders",
    "sheds_riders": "loses riders",
    "wins_riders_free": "wins riders at no cost",
    "loses_riders_for_nothing": "loses riders, saves nothing",
    "same_riders": "riders hardly change",
}
"""By `Cell.verdict`, the words that stand in for a cost or a saving for each rider where there is none."""


@dataclass(frozen=True)
class YearFigure:
    """One row of a `YearTable`. Its attributes are a `Figure`'s, and:

    Attributes:
        span: The time whose solved periods it rests on, or None if it comes from the timetable alone.
        is_ratio: Whether it is money for each rider, which exists only under one verdict.
    """

    key: str
    label: str
    unit: Unit
    measure: Callable[[YearColumn], float]
    span: Span | None = None
    better: int = 0
    is_effect: bool = False
    only_if_any: bool = False
    is_ratio: bool = False


def _boardings(key: str, label: str, span: Span) -> YearFigure:
    return YearFigure(key, label, "many", lambda column: column.boardings(span), span, better=1)


def _ratio(key: str, label: str, verdict: str) -> YearFigure:
    return YearFigure(key, label, "each", lambda column: column.a_rider(verdict), "year", is_effect=True, is_ratio=True)


_ROWS = (
    YearFigure("cost_a_year", "Cost a year", "money", lambda column: column.year.money, better=-1),
    YearFigure(
        "vehicle_hours_a_year", "Vehicle-hours a year", "vehicle_hours", lambda column: column.year.vehicle_hours
    ),
    YearFigure("peak_vehicles", "Peak vehicles", "vehicles", lambda column: column.year.peak_vehicles),
    _boardings("boardings_an_hour", "Boardings an hour", "hour"),
    _boardings("boardings_a_weekday", "Boardings a weekday", "weekday"),
    _boardings("boardings_a_year", "Boardings a year", "year"),
    YearFigure(
        "new_riders_a_year",
        "Riders won or lost a year",
        "estimate",
        lambda column: column.riders_won,
        "year",
        better=1,
        is_effect=True,
    ),
    YearFigure(
        "stranded_a_year",
        "Riders stranded a year",
        "many",
        lambda column: column.total("year", lambda summary: summary.stranded),
        "year",
        better=-1,
        is_effect=True,
        only_if_any=True,
    ),
    YearFigure(
        "revenue_a_year",
        "Fare revenue a year",
        "money",
        lambda column: column.revenue,
        "year",
        better=1,
        only_if_any=True,
    ),
    YearFigure("net_cost_a_year", "Net cost a year", "money", lambda column: column.net_cost, "year", better=-1),
    _ratio("cost_a_new_rider", "Net cost a new rider", "buys_riders"),
    _ratio("saving_a_lost_rider", "Net saving a lost rider", "sheds_riders"),
)
YEAR_FIGURES = {figure.key: figure for figure in _ROWS}
