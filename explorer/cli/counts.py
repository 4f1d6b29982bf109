"""The commands that work from counts."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import pandas as pd
from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Force, Inputs, conditions, named_columns, protect, takes_inputs
from explorer.cli.output import Rows, demand_mark, finish, progress, tell, warn
from explorer.common import numbers
from solver_core import (
    COUNT_KEYS,
    COUNT_KINDS,
    FILE_NAMES,
    USUAL_PARAMETERS,
    VALIDATION_FILE_NAMES,
    Calibration,
    Fit,
    InputError,
    Scenario,
    UnusedCondition,
    Validation,
    check_free,
    write_validation,
)
from solver_core.estimation.room import overfull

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
MOST_ROWS = 5


@takes_inputs
def validate(
    inputs: Inputs,
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    out: Annotated[Path | None, Option(help="Write the compared and unmatched counts to this folder.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Check the model against counts."""
    given = _Counted(inputs, counts or [], hours, days, sheet, column or [])
    given.check_target(out, VALIDATION_FILE_NAMES, force)
    scenario, notes = given.load()
    with progress("Solving") as report:
        checked = solver_core.validate(solver_core.solve(scenario, progress=report))
    checked = replace(checked, notes=(*notes, *checked.notes))
    if out:
        write_validation(checked, out, force=force)
    finish(checked.summary(), as_json, [(checked.sentence,)], *_tables(checked), said=notes)


@takes_inputs
def estimate_demand(
    inputs: Inputs,
    out: Annotated[Path, Option(help="Write the scenario with the estimated demand here.")],
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    from_scratch: Annotated[bool, Option("--from-scratch", help="Ignore the scenario's demand.")] = False,
    total_trips: Annotated[float | None, Option(help="Trips an hour in all, if known.")] = None,
    boardings_per_trip: Annotated[float | None, Option(help="The mean boardings of a trip, if known.")] = None,
    trip_km: Annotated[float | None, Option(help="The mean length of a trip, if known.")] = None,
    most_pairs: Annotated[int | None, Option(min=1, help="The most pairs to keep. Fewer solve faster.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Estimate the demand from counts. Ctrl+C keeps the best so far."""
    targets = solver_core.TripTargets(total_trips, boardings_per_trip, trip_km)
    given = _Counted(inputs, counts or [], hours, days, sheet, column or [])
    given.check_target(out, FILE_NAMES, force)
    scenario, notes = given.load()
    bound = {"most_pairs": most_pairs} if most_pairs else {}
    with progress("Estimating") as report:
        estimator = solver_core.DemandEstimator(scenario, targets, from_scratch=from_scratch, **bound)
        with suppress(KeyboardInterrupt):
            estimator.search(report)
    estimate = estimator.estimate()
    solver_core.write_scenario(estimate.scenario, out, force=force)
    tell(f"Wrote {out}")
    summary = estimate.summary()
    demand = f"{numbers.tenths(summary['demand'])} trips an hour{demand_mark(estimate.scenario)}"
    finish(
        summary | {"warnings": [*notes, *summary["warnings"]]},
        as_json,
        [("Demand", f"{demand}, in {summary['pairs']:,} pairs")],
        [(sentence,) for sentence in estimate.sentences],
        _fit_rows("Held out", estimate.held_out),
        *_tables(estimate.validation),
        said=notes,
    )


@takes_inputs
def calibrate(
    inputs: Inputs,
    counts: Files = None,
    hours: Hours = None,
    days: Days = None,
    sheet: Sheet = None,
    column: Column = None,
    parameter: Annotated[
        list[str] | None, Option(metavar="NAME", help=f"Repeatable. Default: {', '.join(USUAL_PARAMETERS)}.")
    ] = None,
    out: Annotated[Path | None, Option(help="Write the scenario with the fitted parameters here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Fit parameters to counts, with the demand held."""
    given = _Counted(inputs, counts or [], hours, days, sheet, column or [])
    given.check_target(out, FILE_NAMES, force)
    scenario, notes = given.load()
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


@dataclass(frozen=True)
class _Counted:
    """A scenario and its counts, as named on the command line."""

    inputs: Inputs
    files: list[Path]
    hours: float | None
    days: float | None
    sheet: str | None
    columns: list[str]

    def check_target(self, out: Path | None, names: tuple[str, ...], force: bool) -> None:
        """Raise InputError if files of these `names` cannot be written to `out`."""
        if out:
            self.inputs.protect(out, names)
            protect(self.files, out, names)
            check_free(out, names, force)

    def load(self) -> tuple[Scenario, tuple[str, ...]]:
        """The scenario with its counts, and the warnings from reading them, which are printed at once.

        Raises InputError.
        """
        scenario, notes = self._read() if self.files else self._own()
        warn(notes)
        return scenario, notes

    def _own(self) -> tuple[Scenario, tuple[str, ...]]:
        """As `load`, with the counts that the scenario holds."""
        if (self.hours, self.days, self.sheet) != (None, None, None) or self.columns:
            raise InputError("--hours, --days, --sheet and --column describe a file of counts. Name it with --counts.")
        scenario = self.inputs.load()
        too_many = overfull(scenario)
        warnings = (too_many,) if too_many else ()
        return scenario, warnings

    def _read(self) -> tuple[Scenario, tuple[str, ...]]:
        """As `load`, with the counts in the files. Each --where must be of use to them or to the demand."""
        scenario, not_in_demand = self.inputs.load_sharing_where()
        where = conditions(self.inputs.where)
        while True:
            try:
                reading = solver_core.read_counts(
                    scenario,
                    self.files,
                    where=where,
                    hours=self.hours,
                    days=self.days,
                    sheet=self.sheet,
                    encoding=self.inputs.encoding,
                    columns=named_columns(self.columns),
                )
            except UnusedCondition as unused:
                if unused.column in not_in_demand:
                    raise
                del where[unused.column]  # it was for the demand
            else:
                for sentence in reading.sentences:
                    tell(sentence)
                return reading.scenario, reading.warnings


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
