"""The command that solves a scenario many times."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Inputs, takes_inputs
from explorer.cli.output import Rows, finish, finite, progress
from explorer.common import numbers
from explorer.common.words import MEASURE_LABELS, advice, line_label
from solver_core import Jump, Paradox, ParadoxStudy

JSON_NAMES = {"low": "from", "high": "to"}  # the ends of a range, which Python cannot call so


@takes_inputs
def sweep(
    inputs: Inputs,
    line: Annotated[str, Option(help="The line whose frequency varies.")],
    low: Annotated[float, Option("--from", help="Vehicles an hour.")],
    high: Annotated[float, Option("--to", help="Vehicles an hour.")],
    points: Annotated[int | None, Option(help="Default: 41, or 11 on a large network.")] = None,
    measure: Annotated[
        list[str] | None, Option(help=f"{', '.join(solver_core.MEASURES)}. Repeatable. Default: the first two.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Vary one line's frequency, and find its paradoxes."""
    scenario = inputs.load()
    measures = list(dict.fromkeys(measure or solver_core.MEASURES[:2]))
    with progress("Sweeping") as report:
        study = solver_core.find_paradoxes(scenario, line, low, high, points=points, measures=measures, progress=report)
    summary = {
        "line_id": line,
        "converged": study.converged,
        "comparable": study.comparable,
        "without": {name: finite(value) for name, value in study.without.items()},
        "points": study.points.astype(object).replace(math.inf, None).to_dict("records"),
        "paradoxes": [_paradox_record(study, paradox) for paradox in study.paradoxes],
        "jumps": [_range_record(jump) for jump in study.jumps],
        "warnings": [*study.warnings, *scenario.warnings],
    }
    conclusion = advice(study, line_label(scenario, line))
    finish(summary, as_json, _curve_rows(study, measures), _paradox_rows(study), [(conclusion,)])


def _range_record(found: Paradox | Jump) -> dict[str, Any]:
    return {JSON_NAMES.get(name, name): value for name, value in found._asdict().items()}


def _paradox_record(study: ParadoxStudy, paradox: Paradox) -> dict[str, Any]:
    """A paradox for JSON, with its cause if that is known, as it is for those of cost."""
    record = _range_record(paradox)
    cause = study.causes.get(paradox)
    if cause:
        record["cause"] = cause.name
        record["known_as"] = cause.known_as
    return record


def _curve_rows(study: ParadoxStudy, measures: Sequence[str]) -> Rows:
    """The measures at each frequency. They keep two decimals on any network, since a paradox can be that small."""
    rows: Rows = [("Frequency", *(MEASURE_LABELS[name] for name in measures), "")]
    for point in study.points.to_dict("records"):
        values = [numbers.hundredths(point[name]) for name in measures]
        remark = "" if point["converged"] else "not converged"
        rows.append((numbers.brief(point["frequency"], 6), *values, remark))
    return rows


def _paradox_rows(study: ParadoxStudy) -> Rows:
    if not study.paradoxes:
        return []
    rows: Rows = [("Paradox in", "Kind", "Vehicles an hour", "Cause")]
    for paradox in study.paradoxes:
        span = f"{numbers.fixed(paradox.low, 3)} to {numbers.fixed(paradox.high, 3)}"
        rows.append((MEASURE_LABELS[paradox.measure], paradox.kind, span, str(study.causes.get(paradox, ""))))
    return rows
