"""An equilibrium as tidy tables. Minutes in them are clock minutes; weights apply only in `cost`.

`paid` is the money that a rider pays in fares and crowding charges, which is no part of `cost`.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, Integers
from solver_core.assignment.results.flows import Flows
from solver_core.assignment.results.paths import Approaches, approaches, likeliest_paths


def section_parts(result: Flows) -> dict[str, Floats]:
    """What one rider meets on each section."""
    sections = result.loading.sections
    parameters = result.scenario.parameters
    ride = sections.ride
    zeros = np.zeros(len(sections))
    return {
        "cost": parameters.value_of_time * result.point.minutes,
        "ride_minutes": sections.moving_minutes * ride,
        "wait_minutes": np.divide(60 * parameters.wait_factor, sections.frequency, where=ride, out=zeros),
        "walk_minutes": sections.moving_minutes * ~ride,
        "crowding_minutes": result.crowding.delay(result.point.loads, result.point.flow),
        "boardings": ride.astype(np.float64),
        "paid": result.section_fares + result.section_charges,
    }


def _labels(result: Flows, chosen: Integers) -> dict[str, Any]:
    """The columns that name each of the `chosen` sections.

    `lines` are those that its riders board, and `runs_on_as` any that they then stay on into.
    """
    network = result.scenario.network
    sections = result.loading.sections
    line_ids = network.line_ids.tolist()

    lines = []
    runs_on_as = []
    for low, high in zip(sections.options.start[chosen], sections.options.start[chosen + 1], strict=True):
        boarded = network.call_line[sections.option_on[low:high]].tolist()
        left = network.call_line[sections.option_off[low:high]].tolist()
        onward = {last for first, last in zip(boarded, left, strict=True) if last != first}
        lines.append(" + ".join(line_ids[line] for line in sorted(set(boarded))))
        runs_on_as.append(" + ".join(line_ids[line] for line in sorted(onward)))
    return {
        "from_stop": network.stop_ids[sections.tail[chosen]],
        "to_stop": network.stop_ids[sections.head[chosen]],
        "name": np.append(network.setting_names, "")[sections.setting[chosen]],  # −1, for no setting, picks the ""
        "mode": np.where(sections.ride[chosen], "ride", "walk"),
        "lines": lines,
        "runs_on_as": runs_on_as,
    }


def section_table(result: Flows) -> pd.DataFrame:
    """A row for each section: `Equilibrium.sections`."""
    parts = section_parts(result)
    columns = ("ride_minutes", "wait_minutes", "walk_minutes", "crowding_minutes", "cost", "paid")
    labels = _labels(result, np.arange(len(result.loading.sections)))
    runs_on_as = labels.pop("runs_on_as")
    figures = {name: parts[name] for name in columns}
    return pd.DataFrame({**labels, "flow": result.point.flow, **figures, "runs_on_as": runs_on_as})


def segment_table(result: Flows) -> pd.DataFrame:
    """A row for each segment: `Equilibrium.segments`."""
    network = result.scenario.network
    sections = result.loading.sections
    calls = network.segment_calls
    sequence = network.call_sequence[calls]
    return pd.DataFrame(
        {
            "line_id": network.line_ids[network.call_line[calls]],
            "sequence": sequence if (sequence % 1).any() else sequence.astype(np.int64),
            "from_stop": network.stop_ids[network.call_stop[calls]],
            "to_stop": network.stop_ids[network.call_stop[calls + 1]],
            "load": result.call_loads[calls],
            "capacity": result.call_capacities[calls],
            "boardings": sections.boardings(result.point.flow)[calls],
            "alightings": sections.alightings(result.point.flow)[calls + 1],
        }
    )


def seated_table(result: Flows) -> pd.DataFrame:
    """A row for each two lines that follow each other in some through run: `Equilibrium.seated`."""
    scenario = result.scenario
    network = scenario.network
    workings = network.workings
    sections = result.loading.sections
    alighting = np.bincount(sections.options.alight, sections.option_riders(result.point.flow), workings.start[-1])

    rows = []
    for working, run in enumerate(network.runs, start=len(network.line_ids)):
        calls = np.arange(workings.start[working], workings.start[working + 1])
        for line, following in pairwise(run.lines):
            last_call = network.line_start[line + 1] - 1
            (arrival,) = calls[workings.reported_off[calls] == last_call]  # the run's own call there
            arriving = result.working_loads[arrival - 1]
            staying = max(0.0, arriving - alighting[arrival])

            stop_id = network.stop_ids[network.call_stop[last_call]]
            vehicles = scenario.working_frequency[working]
            rows.append((network.line_ids[line], network.line_ids[following], stop_id, vehicles, staying))

    table = pd.DataFrame(rows, columns=["from_line", "to_line", "stop_id", "vehicles", "riders"])
    table = table.astype({"vehicles": float, "riders": float})
    return table.groupby(["from_line", "to_line", "stop_id"], sort=False, as_index=False).sum()


def od_table(result: Flows) -> pd.DataFrame:
    """A row for each pair of the demand, sorted by origin: `Equilibrium.od`."""
    demand = result.scenario.demand
    parts = section_parts(result)
    by_section = np.array(list(parts.values()))
    theta = result.scenario.parameters.theta
    expected = np.full((len(parts), len(demand.origin)), np.nan)
    expected[:, result.loading.pairs] = result.loading.expected(result.point.guess, theta, by_section)

    columns = {"origin": demand.origin_ids, "destination": demand.destination_ids, "trips": demand.trips}
    figures = dict(zip(parts, expected, strict=True))
    table = pd.DataFrame({**columns, "served": result.pair_served, **figures})
    return table.iloc[np.argsort(demand.origin, kind="stable")].reset_index(drop=True)


def _approaches(result: Flows, origins: Integers, destination: int) -> Approaches:
    return approaches(result.scenario, result.loading.sections, result.point.guess, origins, destination)


def approach_table(result: Flows, destination: int) -> pd.DataFrame:
    """A row for each section that riders consider on the way to the stop with this number."""
    choices = _approaches(result, np.arange(len(result.scenario.network.stop_ids)), destination)
    order = np.argsort(choices.section)
    labels = _labels(result, choices.section[order])
    runs_on_as = labels.pop("runs_on_as")
    return pd.DataFrame({**labels, "probability": choices.probability[order], "runs_on_as": runs_on_as})


def path_table(result: Flows, origin: int, destination: int, most: int) -> pd.DataFrame:
    """A row for each of the `most` likeliest paths between the stops with these numbers."""
    network = result.scenario.network
    demand = result.scenario.demand
    sections = result.loading.sections
    choices = _approaches(result, np.array([origin]), destination)
    trips = demand.trips[(demand.origin == origin) & (demand.destination == destination)].sum()
    parts = section_parts(result)
    rows = []
    for path, share in likeliest_paths(sections, choices, result.point.guess, origin, destination, most):
        stops = tuple(network.stop_ids[[origin, *sections.head[path]]])
        labels = _labels(result, np.array(path))
        lines = tuple(text or "walk" for text in labels["lines"])
        costs = [values[path].sum() for values in parts.values()]
        rows.append([stops, lines, tuple(labels["name"]), share, share * trips, *costs, tuple(labels["runs_on_as"])])
    return pd.DataFrame(rows, columns=["stops", "lines", "names", "share", "flow", *parts, "runs_on_as"])
