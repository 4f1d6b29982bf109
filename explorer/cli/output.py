"""What commands print: results on standard output, and all else on standard error."""

import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Timer
from time import monotonic
from typing import Any

import numpy as np
import pandas as pd
import typer

from explorer.common import figures, numbers
from explorer.common.words import demand_source
from solver_core import ComparisonTable, Notice, Progress, Scenario, YearTable, prepare_kernels

NOT_CONVERGED = 3  # the exit status
STANDARD_OUTPUT = 1  # the file descriptor

Rows = list[tuple[str, ...]]
"""A table for a person to read, as rows of text."""


def finish(
    summary: Mapping[str, Any], as_json: bool, *tables: Sequence[Sequence[str]], said: Sequence[str] = ()
) -> None:
    """End a command: print its warnings and then its results, and exit with 3 if it did not converge.

    Args:
        summary: The results as JSON, with any `warnings` and `converged`.
        as_json: Whether to print the summary, and not the tables.
        tables: The results for a person. Empty ones are left out.
        said: Warnings that were printed already.
    """
    warn(warning for warning in summary.get("warnings", ()) if warning not in said)
    if as_json:
        print(json.dumps(with_notices(summary), allow_nan=False))
    else:
        print("\n\n".join(_aligned(rows) for rows in tables if rows))
    if not summary.get("converged", True):
        raise typer.Exit(NOT_CONVERGED)


def with_notices(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The summary with `notices`: its `warnings` again, in the same order, each with its kind and data."""
    return {**summary, "notices": [_record(warning) for warning in summary.get("warnings", ())]}


def _record(warning: str) -> dict[str, Any]:
    notice = warning if isinstance(warning, Notice) else Notice(warning)
    return {"kind": notice.kind, "text": str(notice), "data": _for_json(notice.data)}


def _for_json(value: Any) -> Any:
    """A warning's data with Python's numbers for NumPy's, and None for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        return _for_json(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return finite(value) if isinstance(value, float) else value


def finite(value: float) -> float | None:
    """The value, or None where JSON has no number for it."""
    return value if math.isfinite(value) else None


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows for JSON, which has null where the table has NaN."""
    rows: list[dict[str, Any]] = table.astype(object).where(table.notna(), None).to_dict("records")
    return rows


def comparability(table: ComparisonTable, name: str, year: YearTable | None = None) -> dict[str, Any]:
    """The JSON keys that say whether total cost is `comparable` with the baseline's, and which figures are not."""
    spoiled = table.not_comparable(name) | (year.not_comparable(name) if year else {})
    reasons = {key: [_record(caveat) for caveat in caveats] for key, caveats in spoiled.items()}
    return {"comparable": table.comparison(name).comparable, "not_comparable": reasons}


def figure_rows(table: ComparisonTable, keys: Sequence[str]) -> Rows:
    """These figures of a comparison, each with its label and a cell for every result."""
    return [(row.label, *map(str, row.cells)) for row in figures.rows(table, keys)]


@contextmanager
def progress(label: str | Callable[[], str]) -> Iterator[Progress]:
    """Show the share done once work has taken a second: in place on a terminal, else a line now and then."""
    _compile_solver()
    live = sys.stderr.isatty()
    due = monotonic() + 1
    widest = 0  # of the lines shown, which the next must cover

    def report(share: float) -> None:
        nonlocal due, widest
        if monotonic() >= due:
            line = _printable(f"{label() if callable(label) else label}: {numbers.percent(share)} ")
            widest = max(widest, len(line))
            print(line.ljust(widest) if live else line, end="\r" if live else "\n", file=sys.stderr, flush=True)
            due = monotonic() + (0.2 if live else 5)

    with _standard_output_shut():
        yield report
    if live and widest:
        print(" " * widest, end="\r", file=sys.stderr)


def _compile_solver() -> None:
    """Load the compiled kernels. If that takes long, they are being compiled, and the user is told so."""
    excuse = Timer(3, tell, ["Compiling the solver, once for this machine…"])
    excuse.start()
    try:
        prepare_kernels()
    finally:
        excuse.cancel()


@contextmanager
def _standard_output_shut() -> Iterator[None]:
    """HiGHS, behind SciPy's `milp`, now and then prints a debugging line from C++, which would spoil the results."""
    kept = os.dup(STANDARD_OUTPUT)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), STANDARD_OUTPUT)
        yield
    finally:
        os.dup2(kept, STANDARD_OUTPUT)
        os.close(kept)


def demand_mark(scenario: Scenario) -> str:
    """What follows a figure of demand that was not observed."""
    source = demand_source(scenario)
    return f", {source}" if source else ""


def tell(sentence: str) -> None:
    """Print something that is neither a result nor a warning."""
    print(_printable(sentence), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    """Print each warning on a line of its own."""
    for warning in warnings:
        tell(f"Warning: {warning}")


def _printable(text: str) -> str:
    """Without control characters, with which a name in a file could command the terminal."""
    return numbers.with_hyphens(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    """A table with each column as wide as its longest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append(_printable("  ".join(cells)).rstrip())
    return "\n".join(lines)
