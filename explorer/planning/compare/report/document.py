"""A comparison as one HTML file that needs nothing else, not even a connection."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.io import to_html
from plotly.offline import get_plotlyjs

from explorer.common import figures, numbers
from explorer.common.charts import citymap, comparison, diagram
from explorer.common.charts.style import MARK, Chart
from explorer.common.words import CHOICE_SET_LABELS, PARAMETER_LABELS, UNRELIABLE, demand_source, route_label, shortened
from explorer.internals import packed
from explorer.planning.compare.report import effects, options
from solver_core import NOT_CHECKED, Comparison, ComparisonTable, Parameters, YearTable, listing
from solver_core.notices import without_kinds

TALLEST_CHART = 400  # pixels, so that two rows of charts fit on a sheet
_templates = Environment(
    loader=PackageLoader("explorer.planning.compare.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)
_templates.filters.update(shortened=shortened, listing=listing)
_templates.globals.update(numbers=numbers)


def report(
    table: ComparisonTable,
    changes: Mapping[str, Sequence[str]],
    fit: str = NOT_CHECKED,
    year: YearTable | None = None,
    period: str = "",
) -> bytes:
    """One page for a board, then each alternative in detail, then the method.

    Args:
        table: The baseline and its alternatives, in the period that all detail is for.
        changes: Each alternative's changes in words, by its name.
        fit: How the baseline matches counts in that period.
        year: The same over all periods. By default the year is this one period's.
        period: That period in words, if it is one of a week's.
    """
    year = year or YearTable.of_hour(table)
    scenario = table.baseline.scenario
    page = _templates.get_template("report.html").render(
        scenario=scenario,
        source=demand_source(scenario),
        unreliable=UNRELIABLE,
        fit=fit,
        guessed=[route_label(scenario, route) for route in scenario.guessed_routes],
        costs=table.costs,
        currency=figures.currency(table),
        felt=figures.felt_meaning(table),
        period=period,
        boards=options.boards(year) if year.project.week else None,
        planners=options.planners(table, year),
        modellers=options.modellers(table),
        options=[_option(table, year, name, changes[name]) for name in table.alternatives],
        unsound=[name for name, result in table.results.items() if result.overloaded or not result.converged],
        warnings=year.warnings(table.names[0]),
        settings=_settings(scenario.parameters),
        route_labels=effects.ROUTE_LABELS,
        plotly=Markup(get_plotlyjs() if table.alternatives else ""),  # the baseline alone has no charts
    )
    return page.encode()


def options_html(shown: options.Options) -> str:
    """A table of options with its style, as the report has it. Names are escaped."""
    return _templates.get_template("options.html").render(table=shown)


def charts(table: ComparisonTable, name: str, streets: bool = False) -> dict[str, Chart]:
    """The report's charts of one alternative, by name. Those of figures that are not comparable are left out."""
    both = table.comparison(name)
    drawn = {}
    if effects.times_are_known(table, name):
        drawn["winners"] = comparison.winners(both, streets)
    drawn["difference"] = difference(both, streets)
    drawn["riders-by-route"] = comparison.route_riders(both, (table.names[0], name))
    if both.comparable:
        drawn["cost-parts"] = comparison.cost_split(both)
    return drawn


def difference(both: Comparison, streets: bool = False) -> Chart:
    """Where loads rise and fall: on the diagram if the network fits it, and else on a map."""
    if diagram.fits(both.after.scenario.network) and not streets:
        return diagram.network(both.after, both.before, change=True)
    return citymap.network(both.after, both.before, True, streets=streets)


def _settings(parameters: Parameters) -> dict[str, str]:
    """The model's parameters as text, by their labels."""
    settings = {}
    for name, value in asdict(parameters).items():
        settings[PARAMETER_LABELS[name]] = CHOICE_SET_LABELS[value] if name == "choice_set" else numbers.brief(value)
    return settings


def _option(table: ComparisonTable, year: YearTable, name: str, changes: Sequence[str]) -> dict[str, Any]:
    """All that the template says of one alternative."""
    both = table.comparison(name)
    source = demand_source(both.after.scenario)
    routes = effects.route_changes(both, table.costs).to_dict("records")
    has_week = year.project.week is not None
    names_the_stranded = not has_week and effects.STRANDED in effects.riders(table, name)
    return {
        "name": name,
        "changes": changes,
        "saving": effects.saving(year if has_week else table, name),
        "tally": "" if has_week else effects.tally(both),
        "lost_service": effects.lost_service(year, name) if has_week else [],
        "through": effects.through_service(both),
        "leading_routes": effects.routes_in_a_year(year, name) if has_week else routes,
        "routes": routes,
        "riders": effects.riders(table, name, most=2),
        "places": _places(both) if effects.times_are_known(table, name) else {},
        "warnings": without_kinds(year.warnings(name), *(["unserved"] if names_the_stranded else [])),
        "charts": [(chart.sentence, _drawn(chart, source)) for chart in charts(table, name).values()],
    }


def _places(both: Comparison) -> dict[str, list[dict[str, Any]]]:
    """The stops where riders are stranded, worse off or better off, under those three headings."""
    by_kind = comparison.places(both).groupby("kind", sort=False)
    return {kind: rows.to_dict("records") for kind, rows in by_kind}


def _drawn(chart: Chart, source: str) -> Markup:
    """A chart as HTML, marked with the `source` of the demand if that was not observed."""
    spec = packed(chart.figure)
    spec["layout"] = {**spec["layout"], "height": min(spec["layout"]["height"], TALLEST_CHART)}
    if source:
        spec["layout"]["title"] = {"text": f"{source.capitalize()} demand", **MARK}
    for trace in spec["data"]:  # a browser allows few WebGL canvases on a page, and prints none of them well
        trace["type"] = trace["type"].removesuffix("gl")
    # Plotly writes "<" in its JSON as an escape, so no name can end the script.
    return Markup(to_html(spec, {"displaylogo": False}, include_plotlyjs=False, full_html=False, validate=False))
