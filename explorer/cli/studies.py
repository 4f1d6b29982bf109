"""The commands that solve a scenario many times."""

import math
from typing import Annotated, Any

from typer import Option

import solver_core
from explorer.cli.inputs import AsJson, Inputs, takes_inputs
from explorer.cli.output import finish, progress
from explorer.common.words import MEASURE_LABELS, advice, line_label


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
    ends = {"low": "from", "high": "to"}
    summary: dict[str, Any] = {
        "line_id": line,
        "converged": study.converged,
        "comparable": study.comparable,
        "without": {name: value if math.isfinite(value) else None for name, value in study.without.items()},
        "points": study.points.astype(object).replace(math.inf, None).to_dict("records"),
        **{
            name: [{ends.get(key, key): value for key, value in item._asdict().items()} for item in items]
            for name, items in (("paradoxes", study.paradoxes), ("jumps", study.jumps))
        },
        "warnings": [*study.warnings, *scenario.warnings],
    }
    for printed, paradox in zip(summary["paradoxes"], study.paradoxes, strict=True):
        if cause := study.causes.get(paradox):
            printed |= {"cause": cause.name, "known_as": cause.known_as}
    curve = [
        (
            f"{point.frequency:g}",
            *(f"{getattr(point, name):,.2f}" for name in measures),
            "" if point.converged else "not converged",
        )
        for point in study.points.itertuples()
    ]
    found = [
        (MEASURE_LABELS[each.measure], each.kind, f"{each.low:.3f} to {each.high:.3f}", str(study.causes.get(each, "")))
        for each in study.paradoxes
    ]
    finish(
        summary,
        as_json,
        [("Frequency", *(MEASURE_LABELS[name] for name in measures), ""), *curve],
        [("Paradox in", "Kind", "Vehicles an hour", "Cause"), *found] if found else [],
        [(advice(study, line_label(scenario, line)),)],
    )
