"""A comparison as one HTML file that needs nothing else, not even a connection."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.io import to_html
from plotly.offline import get_plotlyjs

from explorer.common.charts import citymap, comparison, diagram
from explorer.common.charts.style import MARK, Chart
from explorer.common.words import CHOICE_SET_LABELS, PARAMETER_LABELS, UNRELIABLE, amount, demand_source, shortened
from explorer.internals import packed
from explorer.planning.compare.report import effects, figures
from solver_core import NOT_CHECKED, Comparison, Costs, Equilibrium, listing, operations

TALLEST_CHART = 400  # pixels, so that two rows of charts fit on a sheet
_templates = Environment(
    loader=PackageLoader("explorer.planning.compare.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)
_templates.filters.update(shortened=shortened, rounded=comparison.rounded, listing=listing)


def charts(both: Comparison, sides: tuple[str, str], streets: bool = False) -> dict[str, Chart]:
    """The report's charts of one alternative, by name."""
    return {
        "winners": comparison.winners(both, streets),
        "difference": difference(both, streets),
        "riders-by-route": comparison.route_riders(both, sides),
        "cost-parts": comparison.cost_split(both),
    }


def difference(both: Comparison, streets: bool = False) -> Chart:
    """Where loads rise and fall."""
    if diagram.fits(both.after.scenario.network) and not streets:
        return diagram.network(both.after, both.before, True)
    return citymap.network(both.after, both.before, True, streets=streets)


def options_html(options: figures.Options) -> str:
    """The table of options with its style, as the report has it. Names are escaped."""
    return _templates.get_template("options.html").render(table=options)


def report(
    results: Mapping[str, Equilibrium],
    changes: Mapping[str, Sequence[str]],
    fit: str = NOT_CHECKED,
    costs: Costs | None = None,
) -> bytes:
    """One page for a board, then each alternative in detail, then the method.

    The first result is the baseline, and `fit` says how it matches counts. `changes` describes the others.
    """
    (baseline, first), *others = results.items()
    costs = costs or Costs()
    scenario = first.scenario
    settings = {
        PARAMETER_LABELS[name]: CHOICE_SET_LABELS[value] if name == "choice_set" else amount(value)
        for name, value in asdict(scenario.parameters).items()
    }
    page = _templates.get_template("report.html").render(
        scenario=scenario,
        source=demand_source(scenario),
        unreliable=UNRELIABLE,
        fit=fit,
        costs=costs,
        planners=figures.planners(results, costs),
        modellers=figures.modellers(results),
        options=[_option(Comparison(first, result), (baseline, name), changes[name], costs) for name, result in others],
        unsound=[name for name, result in results.items() if result.overloaded or not result.converged],
        warnings=first.warnings,
        settings=settings,
        route_labels=effects.ROUTE_LABELS,
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()


def _option(both: Comparison, sides: tuple[str, str], changes: Sequence[str], costs: Costs) -> dict[str, Any]:
    scenario = both.after.scenario
    before, after = (float(operations(each, costs).vehicle_hours.sum()) for each in (both.before.scenario, scenario))
    new_warnings = [note for note in effects.warnings(both) if note not in both.before.warnings]
    return {
        "name": sides[1],
        "through": effects.through_service(both),
        "changes": changes,
        "saving": effects.saving(before, after, costs, scenario.currency),
        "tally": effects.tally(both),
        "routes": effects.route_changes(both, costs).to_dict("records"),
        "riders": effects.riders(both, most=2),
        "places": {kind: rows.to_dict("records") for kind, rows in comparison.places(both).groupby("kind", sort=False)},
        "warnings": [*new_warnings, *map(str, both.through_losses)],
        "charts": [(chart.sentence, _drawn(chart, demand_source(scenario))) for chart in charts(both, sides).values()],
    }


def _drawn(chart: Chart, source: str) -> Markup:
    spec = packed(chart.figure)
    spec["layout"] = {**spec["layout"], "height": min(spec["layout"]["height"], TALLEST_CHART)}
    if source:
        spec["layout"]["title"] = {"text": f"{source.capitalize()} demand", **MARK}
    for trace in spec["data"]:  # a browser allows few WebGL canvases on a page, and prints none of them well
        trace["type"] = trace["type"].removesuffix("gl")
    # Plotly writes "<" in its JSON as an escape, so no name can end the script.
    return Markup(to_html(spec, {"displaylogo": False}, include_plotlyjs=False, full_html=False, validate=False))
