"""Small scenarios, written briefly or drawn from a seed."""

from functools import cache

import numpy as np
import pandas as pd

from solver_core import CHOICE_SETS, Parameters, Scenario, SolverOptions
from solver_core.scenario.schema import SCHEMAS

TIGHT = SolverOptions(tolerance=1e-9)


def network(lines, demand, walks=(), zones=(), capacity=50, **parameters):
    """`lines` maps an id to (frequency, "A 5 B 7 C"). A stop written "B-" allows no boarding, "-B" no alighting."""
    calls = []
    for line, (_, route) in lines.items():
        words = ["0", *route.split()]
        for sequence, (minutes, stop) in enumerate(zip(words[::2], words[1::2], strict=True)):
            calls.append((line, sequence, stop.strip("-"), float(minutes), int(stop[-1] != "-"), int(stop[0] != "-")))
    return Scenario.from_tables(
        "test",
        parameters=Parameters(**parameters),
        lines=pd.DataFrame(
            {"line_id": list(lines), "frequency": [f for f, _ in lines.values()], "vehicle_capacity": capacity}
        ),
        line_stops=pd.DataFrame(calls, columns=["line_id", "sequence", "stop_id", "minutes", "board", "alight"]),
        demand=pd.DataFrame(demand, columns=["origin", "destination", "trips"]),
        walks=pd.DataFrame(walks, columns=["from_stop", "to_stop", "minutes"]),
        stops=pd.DataFrame({"stop_id": list(zones), "zone": 1}),
    )


def with_runs(scenario, *runs):
    """The scenario with through runs, each a list of (line, share, minutes from the end of the line before)."""
    rows = [(f"run {number}", place, *row) for number, run in enumerate(runs, 1) for place, row in enumerate(run)]
    return scenario.with_tables(
        through=pd.DataFrame(rows, columns=["run_id", "sequence", "line_id", "share", "minutes"])
    )


@cache
def random_network(seed, stops=8, lines=7, whole_minutes=None):
    """With loops, common lines, closed lines, boarding flags, walks, a zone and, on even seeds, many ties.

    Seeds 2, 3, 6, 7 and so on have sensible choices, so any four in a row cover both sets with ties and without.
    """
    random = np.random.default_rng(seed)
    whole_minutes = seed % 2 == 0 if whole_minutes is None else whole_minutes
    names = [f"s{stop}" for stop in range(stops)]

    def minutes():
        return random.integers(0, 9) if whole_minutes else random.uniform(1, 12)

    def route():
        flagged = [
            random.choice(["{}", "{}-", "-{}"], p=[0.86, 0.07, 0.07]).format(name)
            for name in random.choice(names, random.integers(3, 7))
        ]
        return flagged[0] + "".join(f" {minutes()} {stop}" for stop in flagged[1:])

    pairs = [(a, b) for a in names for b in names if a != b]
    return network(
        {
            f"L{line}": (
                random.choice([0, 3, 4, 6, 10, 12]) * (1 if whole_minutes else random.uniform(0.8, 1.2)),
                route(),
            )
            for line in range(lines)
        },
        [(*random.choice(names, 2), random.uniform(5, 90)) for _ in range(3 * stops)],
        walks=[(*pairs[pair], minutes() + 4) for pair in random.choice(len(pairs), stops // 2, replace=False)],
        zones=names[:1],
        theta=random.choice([0.05, 0.2, 0.5]),
        wait_weight=random.choice([1, 1.5]),
        boarding_penalty=random.choice([0, 3]),
        crowding_exponent=random.choice([1, 2]),
        own_flow_weight=random.choice([1, 1.3]),
        competing_flow_weight=random.choice([1, 0.6]),
        value_of_time=0.4,
        choice_set=CHOICE_SETS[seed // 2 % 2],
    )


def assert_same(left, right):
    """Equal in everything that a saved scenario holds."""
    for name in ("name", "description", "currency", "parameters", "service", "synthetic_demand"):
        assert getattr(left, name) == getattr(right, name)
    for name in SCHEMAS:
        pd.testing.assert_frame_equal(left.table(name), right.table(name), check_exact=True)
