"""The board's tables. Each holds numbers, for the workbook, and knows how to write them, for the report."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from explorer.common import figures, numbers
from explorer.planning.compare.report.findings import Option, headings, span_of
from explorer.planning.compare.report.options import Options
from solver_core import YearTable

LABELS = {  # of the figures of a `YearTable`
    "cost_a_year": "Cost a year",
    "revenue_a_year": "Fares a year",
    "net_cost_a_year": "Cost a year, less fares",
    "vehicle_hours_a_year": "Hours of service a year",
    "peak_vehicles": "Vehicles at the busiest time",
    "boardings_an_hour": "Boardings an hour",
    "boardings_a_weekday": "Boardings a weekday",
    "boardings_a_year": "Boardings a year",
    "new_riders_a_year": "Riders won or lost a year",
    "cost_a_new_rider": "Cost of each rider won",
    "saving_a_lost_rider": "Saved for each rider lost",
}
UNITS = (
    "A rider is one journey, one way, and not one person. A journey with a change makes two boardings. Riders lost "
    "include those left with no way to travel. Brackets give the change from today, or a range. M is a million."
)
FEWEST_RIDERS = 0.1  # an hour at one stop, for its loss to be named as the worst. The workbook has every one


class Line(NamedTuple):
    """One figure of every option. NaN stands for one that is not known, or has no meaning."""

    label: str
    values: list[float]
    form: numbers.Form

    @property
    def row(self) -> figures.Row:
        """As text."""
        return figures.Row(self.label, [figures.Shown("–" if math.isnan(v) else self.form(v)) for v in self.values])


def about(count: float) -> str:
    """Riders or residents, to the two figures that an estimate deserves."""
    return "under 1" if 0 < count < 0.5 else numbers.many(count, figures=2)


def distance(metres: float) -> str:
    """A straight line to a stop."""
    if math.isnan(metres):
        return "not known"
    if math.isinf(metres):
        return "no stop left"
    return f"{numbers.tenths(metres / 1000)} km" if metres >= 995 else f"{numbers.whole(round(metres, -1))} m"


def change(share: float) -> str:
    """A change as a share, with its sign."""
    return "–" if math.isnan(share) else numbers.signed(share, partial(numbers.percent, decimals=1), zero="0%")


def money_and_riders(year: YearTable, options: Sequence[Option]) -> Options:
    """The first page's table, which ends with the service that is lost."""
    keys = [key for key in LABELS if year.knows(key) and key != "boardings_a_weekday"]
    if "boardings_a_year" in keys and "boardings_an_hour" in keys:
        keys.remove("boardings_an_hour")
    rows = [figures.Row(LABELS[key], [figures.shown(year, key, name) for name in year.names]) for key in keys]
    for line in _service_lost(year, options):
        if options and line.form is not distance and (any(line.values) or line.label.startswith("Stops that lose all")):
            rows.append(figures.Row(line.label, [figures.Shown(""), *line.row.cells]))
    return Options(headings(year), rows, UNITS, [])


def harm(year: YearTable, options: Sequence[Option]) -> list[Line]:
    """Who loses under each option, over all periods."""
    span = span_of(year)

    def line(label: str, measure: Callable[[Option], float], form: numbers.Form = about) -> Line:
        return Line(label, [measure(option) if option.knows_riders else math.nan for option in options], form)

    return [
        *_service_lost(year, options),
        line(f"Riders {span} left with no way to travel", lambda option: option.in_all("stranded")),
        line(f"Riders {span} who are worse off", lambda option: float(option.worse_off.riders.sum())),
        line("Minutes added to their journeys, on average", mean_delay, numbers.tenths),
        line(
            "The same, at the worst stop and time",
            lambda option: worst_delays(option).clock_change.max(),
            numbers.whole,
        ),
        line(f"Riders {span} who are better off", lambda option: option.in_all("better_off")),
        Line("Routes with a major change", [len(option.major) for option in options], numbers.whole),
    ]


def _service_lost(year: YearTable, options: Sequence[Option]) -> list[Line]:
    lines = []
    parts = {True: "all service", False: "service at some times"} if year.project.week else {True: "all service"}
    for wholly, words in parts.items():
        stops = [option.stops[option.stops.loses_all == wholly] for option in options]
        lines.append(Line(f"Stops that lose {words}", [len(own) for own in stops], numbers.whole))
        lines.append(
            Line("Furthest of those stops from one still served", [own.metres.max() for own in stops], distance)
        )
        places = [own[own.all_week == wholly] for own in (option.residents for option in options) if own is not None]
        if places:
            lines.append(Line(f"Residents who lose {words}", [own.population.sum() for own in places], about))
            lines.append(Line("Their walk to a stop, on average", [mean_walk(own) for own in places], distance))
            lines.append(Line("Their longest walk", [own.metres[own.population > 0].max() for own in places], distance))
    return lines


def mean_walk(places: pd.DataFrame) -> float:
    """The metres of the mean resident of some rows of `Option.residents`."""
    lived_in = places[places.population > 0]
    return (
        float((lived_in.metres * lived_in.population).sum() / lived_in.population.sum()) if len(lived_in) else math.nan
    )


def mean_delay(option: Option) -> float:
    """The minutes by the clock that the mean rider loses, of those who are worse off."""
    table = option.worse_off
    return float((table.riders * table.clock_change).sum() / table.riders.sum()) if len(table) else math.nan


def worst_delays(option: Option) -> pd.DataFrame:
    """Each stop's worst period, the largest loss first. Stops with hardly a rider count only if there is no other."""
    table = option.worse_off
    used = table[table.trips >= FEWEST_RIDERS]
    return (used if len(used) else table).drop_duplicates("name")


def commonest_delays(option: Option) -> pd.DataFrame:
    """By stop `name`, the `riders` who are worse off in all periods and their mean `clock_change`, the most first."""
    table = option.worse_off
    sums = (
        table.assign(clock_change=table.riders * table.clock_change).groupby("name")[["riders", "clock_change"]].sum()
    )
    return (
        sums.assign(clock_change=sums.clock_change / sums.riders).sort_values("riders", ascending=False).reset_index()
    )


def fairness(options: Sequence[Option]) -> pd.DataFrame:
    """A row for each `option`, `period` and `group`, all residents first, with the columns of `Fairness.groups`."""
    rows = []
    for option in options:
        for period, found in option.fairness.items():
            everyone = {"group": "All residents", **found.everyone, "burdened": False, "left_out": False}
            for row in (everyone, *found.groups.to_dict("records")):
                rows.append({"option": option.name, "period": period, **row})
    table = pd.DataFrame(rows)
    return table.reindex(
        columns=list(dict.fromkeys([*table, "share_of_residents", "share_of_losers", "share_of_gainers"]))
    )
