"""The two tables of options that the Compare page and the report show: which rows each has, and its footnote."""

from typing import NamedTuple

from explorer.common import figures, numbers
from explorer.common.charts import diagram
from solver_core import ComparisonTable, Notice


class Options(NamedTuple):
    """A table as text: a column for each name, the baseline first."""

    names: list[str]
    rows: list[figures.Row]
    note: str
    caveats: list[Notice]  # why some changes are not comparable


def planners(table: ComparisonTable) -> Options:
    """What each option takes to run and does for riders. A network as small as the paper's leads with total cost."""
    keys = figures.keys_for("planner")
    if diagram.fits(table.baseline.scenario.network):
        keys = ["total_cost", *keys]
    return Options(_headings(table), figures.rows(table, keys), _assumptions(table), figures.caveats(table))


def modellers(table: ComparisonTable) -> Options:
    """The model's own figures, in which waiting, walking and crowding carry weights."""
    note = (
        "Weighted time counts waiting, walking, boarding and crowding as riders feel them. "
        "It is no part of the cost of running the service."
    )
    return Options(_headings(table), figures.rows(table, figures.keys_for("modeller")), note, [])


def _headings(table: ComparisonTable) -> list[str]:
    return [name if result.converged else f"{name} (NOT CONVERGED)" for name, result in table.results.items()]


def _assumptions(table: ComparisonTable) -> str:
    """The settings that the planner's figures rest on."""
    costs = table.costs
    sentences = [f"Figures are for one hour, with a layover of {numbers.brief(100 * costs.layover)}%."]
    sentences.append(figures.felt_meaning(table))
    if table.alternatives:
        sentences.append(figures.BETTER_OR_WORSE)
        sentences.append("Changes are found before rounding.")
        sentences.append(
            "New riders, or lost ones (−), are estimated apart from the rest, "
            f"at an elasticity of {numbers.brief(costs.elasticity)}."
        )
    if costs.hours_a_year is not None and costs.per_hour is not None:
        price = numbers.price(costs.per_hour, figures.currency(table))
        sentences.append(f"A year is {numbers.brief(costs.hours_a_year, 6)} such hours, at {price} a vehicle-hour.")
    return " ".join(sentences)
