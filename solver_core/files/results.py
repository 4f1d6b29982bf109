"""The files of `solve --out` and `validate --out`."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.errors import InputError
from solver_core.estimation.fit import Validation
from solver_core.files.settings import SETTINGS_FILE
from solver_core.files.writing import check_free, csv_bytes, write_files

TABLES = ("sections", "segments", "od", "convergence")
FILE_NAMES = (*(f"{name}.csv" for name in TABLES), "summary.json")
VALIDATION_FILE_NAMES = ("compared.csv", "unmatched.csv", "summary.json")


def result_csv(result: Equilibrium, name: str) -> bytes:
    """One of a result's tables as CSV.

    Args:
        result: An equilibrium.
        name: "sections", "segments", "od" or "convergence".

    Returns:
        The file's bytes. Further columns mark a run that did not converge, and synthetic or estimated demand.
    """
    table = getattr(result, name)
    if "served" in table:
        table["served"] = table.served.astype(int)
    return _marked_csv(table, result)


def _marked_csv(table: pd.DataFrame, result: Equilibrium) -> bytes:
    """The table as CSV, with a column for each caveat, so that no row can be copied out without it."""
    marks = [mark for mark in ("synthetic_demand", "estimated_demand") if getattr(result.scenario, mark)]
    table = table.assign(**dict.fromkeys(marks, True))
    return csv_bytes(table if result.converged else table.assign(converged=False))


def check_results_target(target: str | PathLike[str], force: bool) -> None:
    """Check, before a long solve, that its results can be written.

    Args:
        target: The folder for them.
        force: Whether files that are there may be replaced.

    Raises:
        InputError: If the folder holds a scenario, or files that are in the way.
    """
    if Path(target, SETTINGS_FILE).exists():
        raise InputError(f"{target} holds a scenario, and sections.csv would become part of it. Choose another.")
    check_free(target, FILE_NAMES, force)


def write_results(
    result: Equilibrium, target: str | PathLike[str], *, force: bool = False, extra: Mapping[str, Any] | None = None
) -> None:
    """Write the result's tables, and its summary with any `extra` keys, at full precision.

    Args:
        result: An equilibrium.
        target: A folder, which is made if need be.
        force: Whether files that are there may be replaced.
        extra: More keys for summary.json.

    Raises:
        InputError: If the folder holds a scenario or such files, or cannot be written.
    """
    check_results_target(target, force)
    files = {f"{name}.csv": result_csv(result, name) for name in TABLES}
    summary = json.dumps({**result.summary(), **(extra or {})}, indent=2) + "\n"
    write_files(target, {**files, "summary.json": summary.encode()}, force=force)


def write_validations(
    checks: Mapping[str, Validation], summary: Mapping[str, Any], target: str | PathLike[str], *, force: bool = False
) -> None:
    """As `write_validation`, for several periods and a `summary` of them all. Each row is led by its `period`."""

    def stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(tables, names=["period"]).reset_index(level="period")

    compared = {}
    for period, check in checks.items():
        scenario = check.result.scenario
        marks = {mark: getattr(scenario, mark) for mark in ("synthetic_demand", "estimated_demand")}
        compared[period] = check.table.assign(**marks, spread_counts=scenario.provenance.spread_counts)
    contents = (
        csv_bytes(stacked(compared)),
        csv_bytes(stacked({period: check.unmatched for period, check in checks.items()})),
        (json.dumps(summary, indent=2) + "\n").encode(),
    )
    write_files(target, dict(zip(VALIDATION_FILE_NAMES, contents, strict=True)), force=force)


def write_validation(validation: Validation, target: str | PathLike[str], *, force: bool = False) -> None:
    """Write the compared counts, the unmatched rows and the summary into the folder `target`.

    Args:
        validation: A result set against counts.
        target: A folder, which is made if need be.
        force: Whether files that are there may be replaced.

    Raises:
        InputError: If such files are in the way, or the folder cannot be written.
    """
    marks = {"synthetic_counts": True} if validation.result.scenario.synthetic_counts else {}
    contents = (
        _marked_csv(validation.table.assign(**marks), validation.result),
        csv_bytes(validation.unmatched),
        (json.dumps(validation.summary(), indent=2) + "\n").encode(),
    )
    write_files(target, dict(zip(VALIDATION_FILE_NAMES, contents, strict=True)), force=force)
