"""What commands print: results on standard output, and all else on standard error."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Timer
from time import monotonic
from typing import Any

import typer

from solver_core import Progress, Scenario, prepare_kernels

NOT_CONVERGED = 3
STANDARD_OUTPUT = 1  # the file descriptor


def finish(
    summary: Mapping[str, Any], as_json: bool, *tables: Sequence[Sequence[str]], said: Sequence[str] = ()
) -> None:
    """Print the summary's warnings but those already `said`, then it or the tables. Exit with 3 if not converged."""
    warn(warning for warning in summary.get("warnings", ()) if warning not in said)
    if as_json:
        print(json.dumps(summary, allow_nan=False))
    else:
        print("\n\n".join(_aligned(rows) for rows in tables if rows))
    if not summary.get("converged", True):
        raise typer.Exit(NOT_CONVERGED)


@contextmanager
def progress(label: str) -> Iterator[Progress]:
    """Show the share done once work has taken a second: in place on a terminal, else a line now and then."""
    notice = Timer(3, print, ["Compiling the solver, once for this machine…"], {"file": sys.stderr})
    notice.start()
    try:
        prepare_kernels()
    finally:
        notice.cancel()
    live = sys.stderr.isatty()
    due = monotonic() + 1
    shown = False

    def report(share: float) -> None:
        nonlocal due, shown
        if monotonic() >= due:
            print(f"{label}: {share:.0%} ", end="\r" if live else "\n", file=sys.stderr, flush=True)
            due = monotonic() + (0.2 if live else 5)
            shown = True

    with _standard_output_shut():
        yield report
    if live and shown:
        print(" " * (len(label) + 8), end="\r", file=sys.stderr)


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
    return ", synthetic" * scenario.synthetic_demand + ", estimated" * scenario.estimated_demand


def tell(sentence: str) -> None:
    """Print something that is neither a result nor a warning."""
    print(_printable(sentence), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {_printable(warning)}", file=sys.stderr)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(_printable("  ".join(map(str.ljust, row, widths))).rstrip() for row in rows)
