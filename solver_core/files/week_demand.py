"""Reading one file of demand that holds a matrix for each of several periods."""

from typing import Any

from solver_core.errors import Choice, ChoiceNeeded, InputError, listing
from solver_core.files.archive import Source
from solver_core.files.counting.week.matching import same_name
from solver_core.files.demand.reading import DemandReading, read_demand
from solver_core.scenario.project import Project
from solver_core.scenario.projects.periods import Period


class OneMatrix(InputError):
    """A file of demand does not tell periods apart. Its `reading` has the one matrix."""

    def __init__(self, message: str, reading: DemandReading) -> None:
        super().__init__(message)
        self.reading = reading


def read_week_demand(
    project: Project, source: Source, *, totals: bool = False, **options: Any
) -> dict[str, DemandReading]:
    """Read a matrix for each period that a file names: in a column, over its columns, or by its sheets or matrices.

    Args:
        project: One with a week.
        source: A path, or a file's bytes.
        totals: Whether the figures are for the whole of each period, and not for one hour of it.
        **options: Those of `read_demand`.

    Returns:
        The readings, by period. `Project.with_baselines` adopts their scenarios.

    Raises:
        ChoiceNeeded: If something other than the project's periods divides the file.
        InputError: If it has only one matrix, or with the row, cause and remedy.
    """
    scenarios = project.scenarios()
    try:
        only = read_demand(project.baseline, source, **options)
    except ChoiceNeeded as question:
        choice = question.choice
        values = _periods_named(choice, project)
        if not values:
            raise
    else:
        names = listing(scenarios, 12)
        text = f"The file of demand has only one matrix. To fill several periods it must name them: {names}."
        raise OneMatrix(text, only)

    readings = {}
    for period, value in values.items():
        if choice.option == "where":
            answer: dict[str, Any] = {"where": {**(options.get("where") or {}), choice.name: value}}
        else:
            answer = {choice.option: value}
        reading = read_demand(scenarios[period.name], source, **(options | answer))
        readings[period.name] = reading.scaled(1 / period.hours if totals else 1)
    return readings


def _periods_named(choice: Choice, project: Project) -> dict[Period, str]:
    """The periods that some of a choice's values name, in the week's order, each with its value."""
    found = {period: value for value in choice.values for period in same_name(value, None, project.periods)}
    return {period: found[period] for period in project.periods if period in found}
