"""A scenario or a project with its counts, as named on the command line."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer.cli.inputs import Inputs, conditions, named_columns, protect
from explorer.cli.output import tell, warn
from solver_core import InputError, Project, UnusedCondition, check_free, read_counts, read_week_counts
from solver_core.estimation.room import overfull
from solver_core.files.counting.week.filling import NoPeriod
from solver_core.files.week_counts import WeekCounts
from solver_core.notices import warnings_by_period


@dataclass(frozen=True)
class Counted:
    """The inputs, and the options that name and describe files of counts."""

    inputs: Inputs
    files: list[Path]
    hours: float | None
    days: float | None
    sheet: str | None
    columns: list[str]
    matches: list[str]

    def check_target(self, out: Path | None, names: tuple[str, ...], force: bool) -> None:
        """Raise InputError if files of these `names` cannot be written to `out`."""
        if out:
            self.inputs.protect(out, names)
            protect(self.files, out, names)
            check_free(out, names, force)

    def load(self) -> tuple[Project, tuple[str, ...]]:
        """The project with its counts, and the warnings from reading them, which are printed at once.

        A scenario is given as a project of one period. Of a week, the period of --in is in view, or else the busiest.

        Raises InputError.
        """
        project, notes = self._read() if self.files else self._own()
        warn(notes)
        return project, notes

    def _own(self) -> tuple[Project, tuple[str, ...]]:
        """As `load`, with the counts that the project holds."""
        if (self.hours, self.days, self.sheet) != (None, None, None) or self.columns or self.matches:
            options = "--match describes" if self.matches else "--hours, --days, --sheet and --column describe"
            raise InputError(f"{options} a file of counts. Name it with --counts.")
        project = self.inputs.load_project()
        scenarios = project.scenarios() if self.inputs.all_periods else {"": project.baseline}
        too_many = {name: filter(None, [overfull(scenario)]) for name, scenario in scenarios.items()}
        return project, tuple(warnings_by_period(too_many))

    def _read(self) -> tuple[Project, tuple[str, ...]]:
        """As `load`, with the counts in the files. Each --where must be of use to them or to the demand."""
        project, not_in_demand = self.inputs.load_sharing_where()
        if self.matches and not project.week:
            raise InputError("--match is for a project with several periods. Pick rows with --where instead.")
        where = conditions(self.inputs.where)
        while True:
            options = {
                "where": where,
                "hours": self.hours,
                "days": self.days,
                "sheet": self.sheet,
                "encoding": self.inputs.encoding,
                "columns": named_columns(self.columns),
            }
            try:
                reading = self._reading(project, options)
            except UnusedCondition as unused:
                if unused.column in not_in_demand:
                    raise
                del where[unused.column]  # it was for the demand
            else:
                for sentence in reading.sentences:
                    tell(sentence)
                return project.with_baselines(reading.baselines), reading.warnings

    def _reading(self, project: Project, options: dict[str, Any]) -> WeekCounts:
        """The counts for every period, or for the one in view."""
        if self.inputs.all_periods:
            return read_week_counts(project, self.files, matches=self._matches(), **options)
        if project.week and self.hours is None:
            matched = self._of_period_in_view(project, options)
            if matched:
                return matched

        reading = read_counts(project.baseline, self.files, **options)
        period = project.period or project.periods[0].name
        return WeekCounts({period: reading.scenario}, reading.sentences, reading.warnings)

    def _of_period_in_view(self, project: Project, options: dict[str, Any]) -> WeekCounts | None:
        """The share of the files that falls to the period of --in. None if they do not say that any does."""
        try:
            return read_week_counts(project, self.files, matches=self._matches(), only=project.period, **options)
        except NoPeriod:
            if self.matches:
                raise
            return None

    def _matches(self) -> dict[str, list[str]]:
        """--match options as the periods for each part. Raises InputError for one that is not PART=PERIOD."""
        matches: dict[str, list[str]] = {}
        for text in self.matches:
            part, equals, period = text.rpartition("=")
            if not equals or not part.strip():
                raise InputError(f"--match takes PART=PERIOD, such as \"MID=Midday\", not '{text}'.")
            matches.setdefault(part.strip(), []).append(period.strip())
        return matches
