"""The tables of options that the Compare page and the report show: which rows each has, and its footnote."""

from typing import NamedTuple

from explorer.common import figures, numbers
from explorer.common.charts import diagram
from solver_core import ComparisonTable, Notice, YearTable


class Options(NamedTuple):
    """A table as text: a column for each name, the baseline first."""

    names: list[str]
    rows: list[figures.Row]
    note: str
    caveats: list[Notice]  # why some changes are not comparable


def boards(year: YearTable) -> Options:
    """What a board asks of each option, over a whole week."""
    converged = {name: all(summary.converged for summary in own.values()) for name, own in year.summaries.items()}
    note = " ".join(figures.year_meaning(year))
    return Options(_marked(converged), figures.year_rows(year), note, figures.caveats(year))


def planners(table: ComparisonTable, year: YearTable | None = None) -> Options:
    """What each option takes to run and does for riders in one hour.

    Without a week, what a board asks comes first, in the same table. A network as small as the paper's leads with total
    cost. `year` is by default that of this one period.
    """
    year = year or YearTable.of_hour(table)
    keys = [key for key in figures.keys_for("planner") if key != "cost_a_year"]
    if year.project.week or year.knows("new_riders_a_year"):
        keys.remove("new_trips")  # so that there is one estimate of the riders won and lost

    rows = figures.rows(table, ["total_cost"] if diagram.fits(table.baseline.scenario.network) else [])
    notes = _assumptions(table, keys)
    if not year.project.week:
        keys.remove("vehicles")
        rows += figures.rows(year, [figure.key for figure in year.figures if figure.key != "vehicle_hours_a_year"])
        notes += figures.year_meaning(year)
    return Options(_headings(table), rows + figures.rows(table, keys), " ".join(notes), figures.caveats(table))


def modellers(table: ComparisonTable) -> Options:
    """The model's own figures, in which waiting, walking and crowding carry weights."""
    note = (
        "Weighted time counts waiting, walking, boarding and crowding as riders feel them. "
        "It is no part of the cost of running the service."
    )
    return Options(_headings(table), figures.rows(table, figures.keys_for("modeller")), note, [])


def _headings(table: ComparisonTable) -> list[str]:
    return _marked({name: result.converged for name, result in table.results.items()})


def _marked(converged: dict[str, bool]) -> list[str]:
    return [name if settled else f"{name} (NOT CONVERGED)" for name, settled in converged.items()]


def _assumptions(table: ComparisonTable, keys: list[str]) -> list[str]:
    """Sentences with the settings that these figures rest on."""
    costs = table.costs
    sentences = [f"Unless marked, figures are for one hour, with a layover of {numbers.brief(100 * costs.layover)}%."]
    if costs.hours_a_year is not None and costs.per_hour is not None:
        price = numbers.price(costs.per_hour, figures.currency(table))
        sentences.append(f"A year is {numbers.brief(costs.hours_a_year, 6)} such hours, at {price} a vehicle-hour.")
    sentences.append(figures.felt_meaning(table))
    if table.alternatives:
        sentences.append(figures.BETTER_OR_WORSE)
        sentences.append("Changes are found before rounding.")
    if table.alternatives and "new_trips" in keys:
        sentences.append(f"New riders, or lost ones (−), are at an elasticity of {numbers.brief(costs.elasticity)}.")
    return sentences
