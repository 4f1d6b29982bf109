"""The analyses that pages and commands run."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Row, against, data, medians, mexico_city
from sample_networks import load
from solver_core import (
    RunnableLimits,
    find_paradoxes,
    import_gtfs,
    optimise,
    paradox_map,
    read_scenario,
    runnable_plan,
    scan,
    solve,
    throughput,
)


def paradoxes() -> Iterator[Row]:
    scenario = load("paradox-2")
    grid = (np.linspace(0.1, 4, 40), np.geomspace(0.01, 2, 25))
    sweep, mapped = medians(
        lambda: find_paradoxes(scenario, "L5", 0, 4), lambda: paradox_map(scenario, "L5", *grid), rounds=5
    )
    yield Row("`paradox-2`: a sweep with its regions", "41 points, both measures", sweep, 0.5, "s")
    yield Row("`paradox-2`: the paradox map", "40 × 25, both measures", mapped, 3, "s")


def gtfs() -> Iterator[Row]:
    feed = data("gtfs/cdmx.zip")
    (seconds,) = medians(lambda: import_gtfs(feed, date="2018-03-14"), rounds=3)
    yield Row("Mexico City's feed: import", "6,021 stops, with synthetic demand", seconds, 15, "s")


def city_studies() -> Iterator[Row]:
    scenario = mexico_city()
    result = solve(scenario)
    line = scenario.network.line_ids[scenario.frequency.argmax()]
    sweep = partial(find_paradoxes, scenario, line, 0, 2 * scenario.frequencies[line], measures=["total_cost"])
    one, fill, swept = medians(partial(solve, scenario), partial(throughput, result), sweep, rounds=3)
    yield Row("Mexico City: throughput, against one solve", against(fill, one), fill / one, 25)
    yield Row("Mexico City: a sweep of total cost, against one solve", against(swept, one), swept / one, 30)


def planning() -> Iterator[Row]:
    samtrans = import_gtfs(data("gtfs/samtrans.zip"), date="2017-11-16").scenario
    search, cold = medians(
        partial(runnable_plan, samtrans, RunnableLimits(hours_share=0.9)), partial(solve, samtrans), rounds=3
    )
    yield Row("SamTrans: a runnable plan against one solve", against(search, cold), search / cold, 150)

    scenario = read_scenario(data("winnipeg"))
    plans = []
    scanning, cold = medians(lambda: scan(scenario, confirm=False), lambda: solve(scenario), rounds=9)
    yield Row("Winnipeg: scan of 133 lines against one solve", against(scanning, cold), scanning / cold, 4)
    search, cold = medians(lambda: plans.append(optimise(scenario)), lambda: solve(scenario), rounds=3)
    saving = 1 - plans[0].total_cost / plans[0].before.total_cost
    yield Row(
        "Winnipeg: optimise against one solve", f"{against(search, cold)}; cost down {saving:.1%}", search / cold, 150
    )
