"""The report's tables as one workbook, and its places as a map layer. Their figures are not rounded."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from explorer.common import figures
from explorer.common.words import PARAMETER_LABELS
from explorer.planning.compare.report import cautions, tables, trust, verdicts
from explorer.planning.compare.report.findings import Option, headings, span_of
from solver_core import NOT_CHECKED, ComparisonTable, YearTable
from solver_core.analysis.people.access import access, checked_places
from solver_core.analysis.people.fairness import Finder, counted_column, policy_period
from solver_core.files.exports import areas
from solver_core.files.exports.workbook import workbook as as_workbook

FAIRNESS = {
    "option": "Option",
    "period": "Time",
    "group": "Group",
    "residents": "Residents",
    "reach_before": "Within reach today",
    "reach_after": "Within reach after",
    "reach_change": "Change in reach, share",
    "near_service_before": "Near service today",
    "near_service_after": "Near service after",
    "near_frequent_service_before": "Near frequent service today",
    "near_frequent_service_after": "Near frequent service after",
    "lose": "Residents who lose",
    "gain": "Residents who gain",
    "share_of_residents": "Share of all residents",
    "share_of_losers": "Share of those who lose",
    "share_of_gainers": "Share of those who gain",
    "burdened": "Bears more than its share",
    "left_out": "Gains less than its share",
}
WALK = {"periods": "Times", "metres": "Metres to a stop still served"}


def workbook(
    table: ComparisonTable, year: YearTable, options: Sequence[Option], fit: str = NOT_CHECKED, period: str = ""
) -> bytes:
    """Every table of the report, whole, and the model's own figures and settings. See `report`."""
    sheets = {"Summary": _summary(year, options, fit, period), "Options": _options(year)}
    if options:
        sheets |= _harm(year, options)
    if year.project.baseline.has_places:
        if options:
            sheets["Fairness"] = tables.fairness(options)[list(FAIRNESS)].rename(columns=FAIRNESS)
        sheets["Places"] = areas.place_table(year.project.baseline, place_results(year, options))

    hourly = table.frame().drop(columns="figure").assign(period=period or year.project.period)
    hourly["label"] = hourly.label.replace("Total cost", "Riders' weighted time, at its value")
    sheets["One hour"] = hourly.rename(columns=lambda name: name.replace("_", " ").capitalize())
    settings = [(PARAMETER_LABELS[name], value) for name, value in asdict(year.project.baseline.parameters).items()]
    sheets["Settings"] = pd.DataFrame(settings, columns=["Setting", "Value"])
    return as_workbook(sheets)


def places_geojson(year: YearTable, options: Sequence[Option], find: Finder = access) -> bytes:
    """The places, with `place_results`. Raises InputError if there are none."""
    project = year.project
    checked_places(project.baseline)
    meaning = {"reach_counts": counted_column(project), "reach_minutes": project.policy.minutes}
    return areas.places_geojson(project.baseline, place_results(year, options, find), meaning)


def place_results(year: YearTable, options: Sequence[Option], find: Finder = access) -> pd.DataFrame:
    """A row for each place. A column is named by its option, its period if there is a week, and its figure."""
    project = year.project
    today = headings(year)[0]
    columns = {}

    def add(name: str, period: str, results: pd.DataFrame, keys: list[str], suffix: str = "") -> None:
        for key in keys:
            where = f"{name}, {period}" if project.week else name
            columns[f"{where}: {key}"] = results[key if key in results else key + suffix].to_numpy()

    measures = ["reach", "metres_to_service", "near_service", "near_frequent_service"]
    if not options:
        period = policy_period(project)
        add(
            today,
            period,
            find(project.scenarios()[period], counted_column(project), project.policy.minutes).table,
            measures,
        )
    for option in options:
        for period, found in option.fairness.items():
            add(today, period, found.table, measures, "_before")
            add(option.name, period, found.table, [*measures, "reach_change", "loses", "gains"], "_after")
        if option.residents is not None:
            ids = pd.Series(project.baseline.places.ids)
            left = option.residents
            columns[f"{option.name}: loses_all_service"] = ids.isin(left.place_id[left.all_week]).to_numpy()
            columns[f"{option.name}: loses_service_at_times"] = ids.isin(left.place_id[~left.all_week]).to_numpy()
    return pd.DataFrame(columns)


def _summary(year: YearTable, options: Sequence[Option], fit: str, period: str) -> pd.DataFrame:
    brief = year.project.brief
    verdict = trust.verdict(year, fit)
    rows = [
        ("Agency", brief.agency),
        ("Question", verdicts.question(year)),
        ("Recommendation", brief.recommendation),
        ("Every figure is for", "" if year.project.week else period),
        ("Money is in", figures.currency(year)),
        *verdicts.best(year, options).items(),
        *((f"Who pays: {option.name}", verdicts.who_pays(option)) for option in options),
        *(("How sure this is", words) for words in (verdict.headline, *verdict.evidence)),
        *((heading, words) for heading, own in trust.assumptions(year).items() for words in own),
        *(("Today's service", str(words)) for words in cautions.of_today(year)),
    ]
    return pd.DataFrame([row for row in rows if row[1]], columns=["Subject", "What the report says"])


def _options(year: YearTable) -> pd.DataFrame:
    rows = []
    for key in filter(year.knows, tables.LABELS):
        for name, heading in zip(year.names, headings(year), strict=True):
            cell = year.cell(key, name)
            note = "not comparable" if cell.caveats else ""
            rows.append((tables.LABELS[key], heading, cell.value, cell.change, cell.low, cell.high, note))
    return pd.DataFrame(rows, columns=["Figure", "Option", "Value", "Change", "Range, low", "Range, high", "Note"])


def _harm(year: YearTable, options: Sequence[Option]) -> dict[str, pd.DataFrame]:
    def sheet(frames: list[pd.DataFrame], labels: dict[str, str]) -> pd.DataFrame:
        """One table of each option, one after the other."""
        rows = []
        for option, frame in zip(options, frames, strict=True):
            for row in frame[list(labels)].itertuples(index=False):
                rows.append([option.name, *(", ".join(value) if isinstance(value, tuple) else value for value in row)])
        return pd.DataFrame(rows, columns=["Option", *labels.values()])

    span = span_of(year)
    lines = [
        (line.label + (", metres" if line.form is tables.distance else ""), *map(float, line.values))
        for line in tables.harm(year, options)
    ]
    hours = {"route": "Route", "before": f"Hours {span} today", "after": f"Hours {span} after"}
    stop = {"stop_id": "Stop id", "name": "Stop"}
    sheets = {
        "Who loses": pd.DataFrame(lines, columns=["Figure", *(option.name for option in options)]),
        "Stops losing service": sheet([each.stops for each in options], {**stop, "loses_all": "Loses all", **WALK}),
        "Riders worse off": sheet(
            [each.worse_off for each in options],
            {**stop, "period": "Time", "riders": f"Riders {span}", "clock_change": "Minutes added"},
        ),
        "Major changes": sheet([each.major for each in options], {**hours, "change": "Change, share"}),
        "Routes": sheet(
            [each.routes for each in options],
            {
                "route": "Route",
                "change": "Change in hours a year",
                "money_change": "Change in cost a year",
                "periods": "Times",
            },
        ),
        "Warnings": sheet(
            [pd.DataFrame({"words": list(map(str, cautions.of_option(each)))}) for each in options],
            {"words": "Warning"},
        ),
        "Changes": sheet([pd.DataFrame({"words": list(each.changes)}) for each in options], {"words": "Change"}),
    }
    residents = [option.residents for option in options if option.residents is not None]
    if residents:
        labels = {"place_id": "Place id", "population": "Residents", "all_week": "Loses all", **WALK}
        sheets["Residents losing service"] = sheet(residents, labels)
    return sheets
