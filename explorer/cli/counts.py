"""The commands that work from counts."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Option

import solver_core
from explorer.cli import week_counts
from explorer.cli.counted import Counted
from explorer.cli.inputs import AsJson, Force, Inputs, takes_inputs
from explorer.cli.output import Rows, demand_mark, finish, progress, tell
from explorer.common import numbers
from solver_core import (
    COUNT_KEYS,
    COUNT_KINDS,
    FILE_NAMES,
    USUAL_PARAMETERS,
    VALIDATION_FILE_NAMES,
    Calibration,
    Estimate,
    Fit,
    InputError,
    Project,
    Scenario,
    Validation,
    write_validation,
)
from solver_core.estimation.week.estimating import WeekEstimator, adopted, starting_point
from solver_core.files.results import write_validations

Files = Annotated[
    list[Path] | None, Option(metavar="FILE", help="A CSV or xlsx file. Repeatable. Default: the scenario's counts.")
]
Hours = Annotated[float | None, Option(help="The hours of a day that the counts cover.")]
Days = Annotated[float | None, Option(help="The days that the counts add up.")]
Sheet = Annotated[str | None, Option(help="The xlsx sheet that holds the counts.")]
Column = Annotated[
    list[str] | None,
    Option(metavar="ROLE=HEADER", help="Say what a column of the counts is. Repeatable. load= leaves the loads out."),
]
Match = Annotated[
    list[str] | None,
    Option(metavar="PART=PERIOD", help="Say which period, or whole day, a part of the counts is for. Repeatable."),
]
MOST_ROWS = 5


@takes_inputs
def validate(
    inputs: Inputs,
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    match: Match = None,
    out: Annotated[Path | None, Option(help="Write the compared and unmatched counts to this folder.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Check the model against counts."""
    given = Counted(inputs, counts or [], hours, days, sheet, column or [], match or [])
    given.check_target(out, VALIDATION_FILE_NAMES, force)
    project, notes = given.load()
    if inputs.all_periods:
        checks = week_counts.check_periods(project)
        lead = week_counts.leading(project, list(checks))
        summary = week_counts.summary(project, checks, lead, notes)
        if out:
            write_validations(checks, summary, out, force=force)
        periods = week_counts.period_rows(project, checks)
        finish(summary, as_json, periods, [(f"{lead}: {checks[lead].sentence}",)], *_tables(checks[lead]), said=notes)
        return

    with progress("Solving") as report:
        checked = solver_core.validate(solver_core.solve(project.baseline, progress=report))
    checked = replace(checked, notes=(*notes, *checked.notes))
    if out:
        write_validation(checked, out, force=force)
    finish(checked.summary(), as_json, [(checked.sentence,)], *_tables(checked), said=notes)


@takes_inputs
def estimate_demand(
    inputs: Inputs,
    out: Annotated[Path, Option(help="Write the scenario, or a project's zip, with the new demand here.")],
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    match: Match = None,
    from_scratch: Annotated[bool, Option("--from-scratch", help="Ignore the scenario's demand.")] = False,
    total_trips: Annotated[float | None, Option(help="Trips an hour in all, if known.")] = None,
    boardings_per_trip: Annotated[float | None, Option(help="The mean boardings of a trip, if known.")] = None,
    trip_km: Annotated[float | None, Option(help="The mean length of a trip, if known.")] = None,
    most_pairs: Annotated[int | None, Option(min=1, help="The most pairs to keep. Fewer solve faster.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Estimate the demand from counts. Ctrl+C keeps the best so far, or the periods that are done."""
    targets = solver_core.TripTargets(total_trips, boardings_per_trip, trip_km)
    given = Counted(inputs, counts or [], hours, days, sheet, column or [], match or [])
    given.check_target(out, FILE_NAMES, force)
    as_project = inputs.saved_project is not None and out.suffix.lower() == ".zip"
    if inputs.all_periods and not as_project:
        raise InputError(f"A project with periods is saved as one zip. Give {out} the ending .zip, or add --in.")
    project, notes = given.load()
    bound: dict[str, Any] = {"most_pairs": most_pairs} if most_pairs else {}
    if project.week and inputs.all_periods:
        of_week = WeekEstimator(project.week, targets, from_scratch=from_scratch, **bound)
        _estimate_periods(project, of_week, notes, out, force, as_json)
        return

    with progress("Estimating") as report:
        scenario = starting_point(project.baseline)
        estimator = solver_core.DemandEstimator(scenario, targets, from_scratch=from_scratch, **bound)
        with suppress(KeyboardInterrupt):
            estimator.search(report)
    estimate = estimator.estimate()
    if as_project:
        solver_core.write_project(project.with_baseline(adopted(estimate)), out, force=force)
    else:
        solver_core.write_scenario(adopted(estimate), out, force=force)
    tell(f"Wrote {out}")
    summary = estimate.summary()
    finish(summary | {"warnings": [*notes, *summary["warnings"]]}, as_json, *_estimate_tables(estimate), said=notes)


def _estimate_periods(
    project: Project, estimator: WeekEstimator, notes: tuple[str, ...], out: Path, force: bool, as_json: bool
) -> None:
    """Estimate every period, save the project, and report."""
    stopped = week_counts.search(estimator)
    project = project.with_baselines(estimator.baselines())
    solver_core.write_project(project, out, force=force)
    tell(f"Wrote {out}")

    estimates = estimator.estimates
    lead = week_counts.leading(project, list(estimates))
    summary = week_counts.summary(project, estimates, lead, [*notes, *stopped])
    periods = week_counts.period_rows(project, {name: estimate.validation for name, estimate in estimates.items()})
    finish(summary, as_json, periods, [(f"{lead}:",)], *_estimate_tables(estimates[lead]), said=notes)


def _estimate_tables(estimate: Estimate) -> list[Rows]:
    """One estimate's size, its sentences and its fits."""
    demand = f"{numbers.tenths(estimate.validation.result.demand)} trips an hour{demand_mark(estimate.scenario)}"
    return [
        [("Demand", f"{demand}, in {estimate.pairs:,} pairs")],
        [(sentence,) for sentence in estimate.sentences],
        _fit_rows("Held out", estimate.held_out),
        *_tables(estimate.validation),
    ]


@takes_inputs
def calibrate(
    inputs: Inputs,
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    match: Match = None,
    parameter: Annotated[
        list[str] | None, Option(metavar="NAME", help=f"Repeatable. Default: {', '.join(USUAL_PARAMETERS)}.")
    ] = None,
    out: Annotated[Path | None, Option(help="Write the scenario with the fitted parameters here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Fit parameters to counts, with the demand held."""
    given = Counted(inputs, counts or [], hours, days, sheet, column or [], match or [])
    given.check_target(out, FILE_NAMES, force)
    project, notes = given.load()
    scenario = project.baseline
    if inputs.all_periods and len(project.periods) > 1:
        tell(f"Took the busiest period, {project.period}. Name another with --in.")
    with progress("Calibrating") as report:
        fitted = solver_core.calibrate(scenario, parameter or USUAL_PARAMETERS, progress=report)
    if out:
        solver_core.write_scenario(fitted.scenario, out, force=force)
        tell(f"Wrote {out}")
    summary = fitted.summary()
    summary["warnings"] = [*notes, *summary["warnings"]]
    finish(summary, as_json, _parameter_rows(scenario, fitted), *_tables(fitted.after), said=notes)


def _parameter_rows(before: Scenario, fitted: Calibration) -> Rows:
    """Each parameter before and after, with the range that fits about as well, and then the misfit."""
    rows: Rows = [("Parameter", "Before", "Fitted", "About as good")]
    for name, value in fitted.parameters.items():
        low, high = fitted.as_good(name)
        as_good = f"{numbers.brief(low, 3)} to {numbers.brief(high, 3)}"
        rows.append((name, numbers.brief(getattr(before.parameters, name)), numbers.brief(value), as_good))
    misfits = (numbers.hundredths(fitted.before.geh), numbers.hundredths(fitted.after.geh))
    return [*rows, ("GEH, root mean square", *misfits, "")]


def _tables(checked: Validation) -> tuple[Rows, Rows, Rows]:
    """The fit, the worst misses and the unmatched rows."""
    worst: Rows = [("Worst misses, an hour", "Counted", "Modelled", "GEH")]
    for row in checked.worst(MOST_ROWS).itertuples():
        geh = numbers.signed(row.geh, numbers.tenths, zero="0.0")
        worst.append((row.label, numbers.tenths(row.counted), numbers.tenths(row.modelled), geh))
    return _fit_rows("Fit", checked.fit), worst, _unmatched_rows(checked)


def _fit_rows(title: str, fits: Mapping[str, Fit]) -> Rows:
    """The fit to each kind of count, or no table if there is none."""

    def shown(figure: float | None, decimals: int) -> str:
        return "-" if figure is None else numbers.fixed(figure, decimals)

    if not fits:
        return []
    rows: Rows = [(title, "Counts", "RMSE, %", "R²", "Modelled / counted")]
    for kind, fit in fits.items():
        rows.append((kind, numbers.whole(fit.count), shown(fit.rmse_percent, 1), shown(fit.r2, 3), shown(fit.ratio, 3)))
    return rows


def _unmatched_rows(checked: Validation) -> Rows:
    """The largest of the counts that match nothing in the network, and the total of all."""
    table = checked.unmatched
    if table.empty:
        return []
    kinds = [kind for kind in COUNT_KINDS if table[kind].notna().any()]
    largest = table.loc[table[kinds].sum(axis=1).nlargest(MOST_ROWS).index]

    rows: Rows = [("Unmatched, an hour", *(kind.capitalize() for kind in kinds), "Why")]
    for row in largest.to_dict("records"):
        keys = ", ".join(row[key] for key in COUNT_KEYS if row[key])
        counts = ["" if pd.isna(row[kind]) else numbers.tenths(row[kind]) for kind in kinds]
        rows.append((keys, *counts, row["reason"]))
    totals = [numbers.tenths(table[kind].sum()) for kind in kinds]
    return [*rows, (f"Total of {numbers.counted(len(table), 'row')}", *totals, "")]
