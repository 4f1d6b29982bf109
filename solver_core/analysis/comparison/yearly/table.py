"""The table that a board reads: money, vehicles and riders over all of a project's periods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from solver_core.analysis.comparison import caveats
from solver_core.analysis.comparison.figures import OF_THE_RESPONSE
from solver_core.analysis.comparison.table import Cell, ComparisonTable
from solver_core.analysis.comparison.yearly import service
from solver_core.analysis.comparison.yearly.figures import YEAR_FIGURES, YearColumn, YearFigure
from solver_core.analysis.comparison.yearly.solving import summaries_in
from solver_core.analysis.comparison.yearly.summary import EXPECTED, RESPONSES, Summary
from solver_core.errors import check_known, listing
from solver_core.notices import Notice, warnings_by_period, without_kinds
from solver_core.planning.year import Year
from solver_core.progress import Progress, each
from solver_core.scenario.project import BASELINE, Project

_REASONS = {
    caveats.OVERLOADED: "the service cannot carry the demand {side} the change",
    caveats.NOT_CONVERGED: "the model did not converge {side} the change",
    caveats.DIFFERENT_DEMAND: "the demand is scaled",
    caveats.DIFFERENT_MIX: "the demand differs in who goes where",
}


class YearTable:
    """A baseline and its alternatives over all periods, in the same `Cell`s as a `ComparisonTable` has for one hour.

    An alternative's boardings and revenue include the riders whom it is estimated to win or lose, and each such change
    has a `low` and a `high`, from half to one and a half times the elasticity. They are withheld, with the reason, if a
    period that the alternative touches is overloaded, did not converge or has other demand. Make one with `of_project`.

    Args:
        years: The operating figures by name, the baseline first.
        summaries: By name and then by period, what was solved. A figure that needs a missing period is not known.

    Examples:
        >>> import sample_networks
        >>> from solver_core import SetFrequency
        >>> project = Project("Paradox", sample_networks.load("paradox-2")).with_costs(per_hour=100, hours_a_year=500)
        >>> table = YearTable.of_project(project.with_alternative("Less", [SetFrequency("L2", 2)]))
        >>> round(table.cell("cost_a_year", "Less").change)
        -50000
        >>> boardings = table.cell("boardings_a_year", "Less")
        >>> boardings.low < boardings.change < boardings.high < 0
        True
    """

    def __init__(self, years: Mapping[str, Year], summaries: Mapping[str, Mapping[str, Summary]]) -> None:
        self.years = dict(years)
        self.names = list(years)
        self.summaries = {name: dict(summaries.get(name, {})) for name in years}
        self.project = self.years[self.names[0]].project
        self.costs = self.project.costs

    @classmethod
    def of_project(
        cls, project: Project, names: Sequence[str] | None = None, progress: Progress | None = None
    ) -> "YearTable":
        """Solve every period of a project, and compare its alternatives.

        Args:
            project: With a week or with one period.
            names: The alternatives to compare. By default, all.
            progress: Is told the share done.

        Raises:
            InputError: For an unknown name.
        """
        names = list(dict.fromkeys([BASELINE, *(project.names if names is None else names)]))
        summaries: dict[str, dict[str, Summary]] = {name: {} for name in names}
        for period, part in each(project.periods, progress):
            for name, summary in summaries_in(project, period.name, names, progress=part):
                summaries[name][period.name] = summary
        return cls({name: Year(project, name) for name in names}, summaries)

    @classmethod
    def of_hour(cls, table: ComparisonTable, like: Project | None = None) -> "YearTable":
        """That of one period whose results are at hand. Its year is as long as the table's costs say.

        Args:
            table: The results.
            like: A project whose policy and brief it is to have.
        """
        years = {}
        summaries = {}
        today = Summary.of_baseline(table.baseline)
        for name, result in table.results.items():
            scenario = replace(result.scenario, service=table.baseline.scenario.service)  # one name for the period
            project = Project("One period", scenario, costs=table.costs)
            if like:
                project = replace(project, policy=like.policy, brief=like.brief)
            is_today = result is table.baseline
            summary = today if is_today else Summary.of_change(table.baseline, result, table.costs.elasticity)
            years[name] = Year(project)
            summaries[name] = {project.periods[0].name: summary}
        return cls(years, summaries)

    @property
    def alternatives(self) -> list[str]:
        """The names of all but the baseline."""
        return self.names[1:]

    @property
    def figures(self) -> list[YearFigure]:
        """The table's rows, each with a `key` and a `label`. Those that are known for no column are left out."""
        return [figure for figure in YEAR_FIGURES.values() if self.knows(figure.key)]

    @property
    def unsolved(self) -> list[str]:
        """The names of the periods that are missing for some alternative."""
        periods = [period.name for period in self.project.periods]
        return [period for period in periods if any(period not in own for own in self.summaries.values())]

    @property
    def converged(self) -> bool:
        """Whether every solve met its tolerance."""
        return all(summary.converged for own in self.summaries.values() for summary in own.values())

    def knows(self, key: str) -> bool:
        """Whether the figure's row has anything to say. Revenue and net cost count only if there is some revenue."""
        cells = [self.cell(key, name) for name in self.names]
        if key == "net_cost_a_year" and not self.knows("revenue_a_year"):
            return False
        if YEAR_FIGURES[key].only_if_any:
            return any(cell.value for cell in cells)
        if YEAR_FIGURES[key].is_ratio:
            return any(cell.value is not None for cell in cells) or self._stands_for_both_ratios(key)
        return any(cell.value is not None or cell.caveats for cell in cells)

    def cell(self, key: str, name: str) -> Cell:
        """The figure `key`, such as "cost_a_year", of the column `name`. Raises InputError if either is unknown."""
        check_known("figure", [key], YEAR_FIGURES)
        figure = YEAR_FIGURES[key]
        column = self._column(name)
        value = float(figure.measure(column))
        if column.baseline is None:
            return Cell(None if math.isnan(value) or figure.is_effect else value)

        verdict = column.verdict if figure.is_ratio else ""
        if math.isnan(value) and not verdict:
            return Cell(None)
        reasons = self.caveats(name, list(column.hours(figure.span))) if figure.span else ()
        if reasons:
            return Cell(None, caveats=reasons)
        if math.isnan(value):
            return Cell(None, verdict=verdict)

        before = 0.0 if figure.is_effect else figure.measure(column.baseline)
        changes = [figure.measure(replace(column, response=place)) - before for place in range(len(RESPONSES))]
        cell = Cell(value, verdict=verdict)
        if figure.span and not any(map(math.isnan, changes)):
            cell = replace(cell, low=min(changes), high=max(changes))
        if figure.is_effect or math.isnan(before):
            return cell
        return replace(cell, change=value - before, relative_change=(value - before) / before if before else None)

    def caveats(self, name: str, periods: Sequence[str] | None = None) -> tuple[Notice, ...]:
        """Why an alternative's riders cannot be compared in these periods, or in all. Each names its `periods`."""
        found: dict[tuple[str, str], list[str]] = {}
        for period, summary in self._in_order(name).items():
            for caveat in summary.caveats:
                if caveat.kind in OF_THE_RESPONSE and (periods is None or period in periods):
                    found.setdefault((caveat.kind, caveat.data.get("side", "")), []).append(period)

        notices = []
        for (kind, side), spoiled in found.items():
            where = "every period" if len(spoiled) == len(self.project.periods) else listing(spoiled, 4)
            reason = _REASONS[kind].format(side=side)
            opening = f"In {where} {reason}" if self.project.week else reason.capitalize()
            text = f"{opening}, so boardings, riders and revenue are not comparable."
            notices.append(Notice(text, kind, periods=spoiled, **({"side": side} if side else {})))
        return tuple(notices)

    def not_comparable(self, name: str) -> dict[str, tuple[Notice, ...]]:
        """The keys of the figures in which `name` cannot be compared with the baseline, each with its reasons."""
        cells = {key: self.cell(key, name) for key in YEAR_FIGURES}
        return {key: cell.caveats for key, cell in cells.items() if cell.caveats}

    def warnings(self, name: str) -> list[Notice]:
        """The baseline's warnings, or those that an alternative adds. Each follows its periods, unless all have it."""
        check_known("alternative", [name], self.names)
        baseline = {} if name == self.names[0] else self.summaries[self.names[0]]
        by_period = {}
        for period, summary in self._in_order(name).items():
            known = baseline[period].warnings if period in baseline else ()
            by_period[period] = [warning for warning in summary.warnings if warning not in known]
        return _said_once(by_period)

    def periods(self, name: str) -> pd.DataFrame:
        """A row for each `period`, with `vehicles`, `vehicle_hours` and `boardings` for the whole of it on one day.

        Each has a twin such as `boardings_change`, from the baseline. Boardings are NaN where the period is not solved
        or not comparable.
        """
        own = self._by_period(name)
        changes = (own - self._by_period(self.names[0])).add_suffix("_change")
        return own.join(changes).rename_axis("period").reset_index()

    def route_hours(self, name: str) -> pd.DataFrame:
        """A row for each `route`, the largest change first.

        It has the vehicle-hours a year `before` and `after`, their `change`, the `money_change` a year, and the names
        of the `periods` in which its hours differ. Figures are NaN while the year's length or the cost is not given.
        """
        return service.route_hours(self.years[self.names[0]], self._column(name).year)

    def stops_losing_service(self, name: str) -> pd.DataFrame:
        """A row for each stop that is left with no vehicle in a period in which it has some today, the worst first.

        It has the `stop_id`, its `name`, those `periods`, their `hours_a_year`, and whether it `loses_all` its service.
        `metres` are in a straight line to the nearest stop that is left: at any time if it loses all, and else in the
        worst of those periods. They are infinite if none is left, and NaN if the stop has no coordinates.
        """
        return service.stops_losing_service(self.years[self.names[0]], self._column(name).year)

    def worse_off(self, name: str) -> pd.DataFrame:
        """The riders who lose a felt minute or more, by `period` and by the `stop_id` and `name` where they start.

        It has their `trips` an hour, the period's `hours_a_year` (NaN if not given), and their mean `change` in felt
        minutes and `clock_change`. The largest loss by the clock comes first. Mind the alternative's `caveats`.
        """
        hours = {period.name: self.project.hours_a_year(period) for period in self.project.periods}
        parts = [
            summary.worse_off.assign(period=period, hours_a_year=hours[period])
            for period, summary in self._in_order(name).items()
            if summary.worse_off is not None and len(summary.worse_off)
        ]
        figures = ["trips", "hours_a_year", "change", "clock_change"]
        table = pd.concat(parts) if parts else pd.DataFrame(columns=["period", "stop_id", *figures])
        network = self.project.baseline.network
        names = dict(zip(network.stop_ids, network.stop_names, strict=True))
        table = table.assign(name=[names.get(stop, stop) for stop in table.stop_id])
        table = table[["period", "stop_id", "name", *figures]].astype(dict.fromkeys(figures, float))
        return table.sort_values("clock_change", ascending=False, kind="stable", ignore_index=True)

    def frame(self) -> pd.DataFrame:
        """As `ComparisonTable.frame`, with the `low` and `high` of each estimated change."""
        rows = []
        for figure in self.figures:
            for name in self.names:
                cell = self.cell(figure.key, name)
                kinds = " ".join(dict.fromkeys(caveat.kind for caveat in cell.caveats))
                rows.append((figure.key, figure.label, name, cell.value, cell.change, kinds, cell.low, cell.high))
        columns = ["figure", "label", "name", "value", "change", "not_comparable", "low", "high"]
        return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(["value", "change", "low", "high"], float))

    def _column(self, name: str) -> YearColumn:
        check_known("alternative", [name], self.names)
        baseline = None if name == self.names[0] else self._column(self.names[0])
        return YearColumn(self.years[name], self.summaries[name], baseline)

    def _in_order(self, name: str) -> dict[str, Summary]:
        own = self._column(name).summaries
        return {period.name: own[period.name] for period in self.project.periods if period.name in own}

    def _stands_for_both_ratios(self, key: str) -> bool:
        """Where no alternative has either ratio, the first of the two rows stays, to say why."""
        savings = [self.cell("saving_a_lost_rider", name) for name in self.names]
        if key != "cost_a_new_rider" or any(cell.value is not None for cell in savings):
            return False
        return any(cell.verdict or cell.caveats for cell in savings)

    def _by_period(self, name: str) -> pd.DataFrame:
        solved = self._in_order(name)
        comparable = {period: summary for period, summary in solved.items() if not self.caveats(name, [period])}
        boardings = {period: summary.estimates[EXPECTED].boardings for period, summary in comparable.items()}
        table = self.years[name].periods.set_index("name")[["vehicles", "vehicle_hours"]]
        table = table.assign(boardings=pd.Series(boardings, dtype=float))
        hours = [period.hours for period in self.project.periods]
        return table.assign(vehicle_hours=table.vehicle_hours * hours, boardings=table.boardings * hours)


def _said_once(warnings: Mapping[str, Sequence[Notice]]) -> list[Notice]:
    """Several periods' warnings as one list. Those of trips with no path differ only in figures, and are joined."""
    trips = {period: note.data["trips"] for period, own in warnings.items() for note in own if note.kind == "unserved"}
    if len(trips) < 2:
        return warnings_by_period(warnings)

    worst = max(trips, key=lambda period: trips[period])
    text = f"Some trips have no path in {listing(trips, 4)}. The most is {trips[worst]:,.1f} an hour, in {worst}."
    joined = Notice(text, "unserved", trips=trips[worst], by_period=trips)
    return [joined, *warnings_by_period({period: without_kinds(own, "unserved") for period, own in warnings.items()})]
