"""A comparison as one HTML file that needs nothing else, not even a connection."""

from collections.abc import Mapping, Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.io import to_html
from plotly.offline import get_plotlyjs

from explorer.common import figures, numbers
from explorer.common.charts import citymap, comparison, diagram
from explorer.common.charts.style import MARK, Chart
from explorer.common.words import demand_source, shortened
from explorer.internals import packed
from explorer.planning.compare.report import cautions, effects, findings, maps, options, tables, trust, verdicts
from solver_core import NOT_CHECKED, Comparison, ComparisonTable, YearTable, listing
from solver_core.analysis.comparison.yearly.solving import is_untouched
from solver_core.analysis.people.access import access
from solver_core.analysis.people.coverage import NEAR
from solver_core.analysis.people.fairness import Finder, counted_column

TALLEST_CHART = 340  # pixels
HOURLY = {  # the figures of one hour that the appendix gives, in a board's words
    "vehicles": "Vehicles",
    "vehicle_hours": "Hours of service",
    "served": "Riders",
    "unserved": "Riders with no way to travel",
    "clock_minutes_per_trip": "Minutes of the average journey",
    "rider_hours": "Hours that riders spend travelling",
    "quicker": "Riders better off",
    "slower": "Riders worse off",
}
_templates = Environment(
    loader=PackageLoader("explorer.planning.compare.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)
_templates.filters.update(shortened=shortened, listing=listing)
_templates.globals.update(numbers=numbers, tables=tables, kinds=maps.KINDS, near=NEAR, no_forecast=cautions.NO_FORECAST)


def report(
    table: ComparisonTable,
    changes: Mapping[str, Sequence[str]],
    fit: str = NOT_CHECKED,
    year: YearTable | None = None,
    period: str = "",
    find: Finder = access,
) -> bytes:
    """A first page that stands alone, who loses, how far to trust it, and an appendix with each option in full.

    Args:
        table: The baseline and its alternatives, in the period that the appendix's detail is for.
        changes: Each alternative's changes in words, by its name.
        fit: How the baseline matches counts in that period. It is never quoted for demand that was fitted to them.
        year: The same over all periods. By default the year is this one period's.
        period: That period in words, if it is one of a week's.
        find: What finds the reach of a scenario's places.
    """
    year = year or YearTable.of_hour(table)
    project = year.project
    found = findings.options_of(year, changes, find)
    harm = [
        line.row
        for line in tables.harm(year, found)
        if any(value > 0 for value in line.values) or line.form is not tables.distance
    ]
    hourly = [figures.Row(label, row.cells) for key, label in HOURLY.items() for row in figures.rows(table, [key])]
    page = _templates.get_template("report.html").render(
        project=project,
        network=table.baseline.scenario,
        period=period,
        span=findings.span_of(year),
        counted=counted_column(project) if project.baseline.has_places else "",
        question=verdicts.question(year),
        first_table=tables.money_and_riders(year, found),
        best=verdicts.best(year, found),
        verdict=trust.verdict(year, fit),
        assumptions=trust.assumptions(year),
        harm=options.Options(year.alternatives, harm, "", []),
        fairness=tables.fairness(found).to_dict("records"),
        hourly=options.Options(findings.headings(year), hourly, "", []),
        options=[_option(table, option) for option in found],
        warnings=cautions.of_today(year),
        plotly=Markup(get_plotlyjs() if table.alternatives else ""),  # the baseline alone has no charts
    )
    return page.encode()


def options_html(shown: options.Options) -> str:
    """A table of options with its style, as the report has it. Names are escaped."""
    return _templates.get_template("options.html").render(table=shown)


def charts(table: ComparisonTable, name: str, streets: bool = False) -> dict[str, Chart]:
    """The charts of one alternative, by name. Those of figures that are not comparable are left out."""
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


def _option(table: ComparisonTable, option: findings.Option) -> dict[str, Any]:
    """All that the template says of one alternative."""
    both = table.comparison(option.name)
    source = {"synthetic": "Made-up riders", "estimated": "Estimated riders", "": ""}[
        demand_source(both.after.scenario)
    ]
    is_changed = not is_untouched(both.after.scenario, both.before.scenario)
    drawn = {
        "Where more and fewer people ride.": difference(both),
        "Boardings by route.": comparison.route_riders(both, (findings.headings(option.year)[0], option.name)),
    }
    return {
        "name": option.name,
        "changes": option.changes,
        "label": option.label,
        "what_it_is": verdicts.what_it_is(option),
        "who_pays": verdicts.who_pays(option),
        "map": maps.sketch(option),
        "warnings": cautions.of_option(option),
        "stops": option.stops.drop_duplicates(["name", "loses_all"]).to_dict("records"),
        "worst": tables.worst_delays(option).to_dict("records"),
        "commonest": tables.commonest_delays(option).to_dict("records"),
        "major": option.major.to_dict("records"),
        "routes": effects.route_changes(both, table.costs).to_dict("records"),
        "charts": [(words, _drawn(chart, source)) for words, chart in drawn.items() if is_changed],
    }


def _drawn(chart: Chart, source: str) -> Markup:
    """A chart as HTML, marked with the `source` of the demand if that was not observed."""
    spec = packed(chart.figure)
    spec["layout"] = {**spec["layout"], "height": min(spec["layout"]["height"], TALLEST_CHART)}
    if source:
        spec["layout"]["title"] = {"text": source, **MARK}
    for trace in spec["data"]:  # a browser allows few WebGL canvases on a page, and prints none of them well
        trace["type"] = trace["type"].removesuffix("gl")
    # Plotly writes "<" in its JSON as an escape, so no name can end the script.
    return Markup(to_html(spec, {"displaylogo": False}, include_plotlyjs=False, full_html=False, validate=False))
