"""The analyses that pages and commands run."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Row, against, data, medians, mexico_city
from sample_networks import load
from solver_core import (
    RunnableLimits,
    YearLimits,
    best_possible,
    find_paradoxes,
    import_gtfs,
    import_week,
    optimise,
    paradox_map,
    read_scenario,
    runnable_plan,
    scan,
    solve,
    throughput,
    year_plan,
)


def paradoxes() -> Iterator[Row]:
    """The two studies of the Paradoxes page, on the paper's network."""
    scenario = load("paradox-2")
    frequencies = np.linspace(0.1, 4, 40)
    thetas = np.geomspace(0.01, 2, 25)
    sweeping = partial(find_paradoxes, scenario, "L5", 0, 4)
    mapping = partial(paradox_map, scenario, "L5", frequencies, thetas)
    sweep, mapped = medians(sweeping, mapping, rounds=5)
    yield Row("`paradox-2`: a sweep with its regions", "41 points, both measures", sweep, 0.5, "s")
    yield Row("`paradox-2`: the paradox map", "40 × 25, both measures", mapped, 3, "s")


def cures() -> Iterator[Row]:
    """The crowding charge and the best possible, each in solves of Winnipeg."""
    winnipeg = read_scenario(data("winnipeg"))
    charging = partial(solve, winnipeg.with_parameters(crowding_charge=1))
    searching = partial(best_possible, solve(winnipeg))
    one, charged, best = medians(partial(solve, winnipeg), charging, searching, rounds=5)
    yield Row("Winnipeg: a solve with charges against one solve", against(charged, one), charged / one, 3)
    yield Row("Winnipeg: the best possible against one solve", against(best, one), best / one, 100)


def gtfs() -> Iterator[Row]:
    """Importing a large feed."""
    feed = data("gtfs/cdmx.zip")
    (seconds,) = medians(lambda: import_gtfs(feed, date="2018-03-14"), rounds=3)
    yield Row("Mexico City's feed: import", "6,021 stops, with synthetic demand", seconds, 15, "s")


def city_studies() -> Iterator[Row]:
    """Throughput and a sweep on a city, each in solves of that city."""
    scenario = mexico_city()
    result = solve(scenario)
    line = scenario.network.line_ids[scenario.frequency.argmax()]
    sweep = partial(find_paradoxes, scenario, line, 0, 2 * scenario.frequencies[line], measures=["total_cost"])
    one, fill, swept = medians(partial(solve, scenario), partial(throughput, result), sweep, rounds=3)
    yield Row("Mexico City: throughput, against one solve", against(fill, one), fill / one, 25)
    yield Row("Mexico City: a sweep of total cost, against one solve", against(swept, one), swept / one, 30)


def planning() -> Iterator[Row]:
    """The scan and the two searches for a plan, each in solves of its network."""
    samtrans = import_gtfs(data("gtfs/samtrans.zip"), date="2017-11-16").scenario
    cut_a_tenth = partial(runnable_plan, samtrans, RunnableLimits(hours_share=0.9))
    search, one = medians(cut_a_tenth, partial(solve, samtrans), rounds=3)
    yield Row("SamTrans: a runnable plan against one solve", against(search, one), search / one, 150)

    winnipeg = read_scenario(data("winnipeg"))
    scanning, one = medians(partial(scan, winnipeg, confirm=False), partial(solve, winnipeg), rounds=9)
    yield Row("Winnipeg: scan of 133 lines against one solve", against(scanning, one), scanning / one, 4)

    plans = []  # kept as they are timed, to report what the search gains
    search, one = medians(lambda: plans.append(optimise(winnipeg)), partial(solve, winnipeg), rounds=3)
    saving = 1 - plans[0].total_cost / plans[0].before.total_cost
    detail = f"{against(search, one)}; cost down {saving:.1%}"
    yield Row("Winnipeg: optimise against one solve", detail, search / one, 150)


def plan_for_the_year() -> Iterator[Row]:
    """A cut of a tenth in Tampa's twelve periods, against the same cut in the busiest of them."""
    tampa = import_week(data("gtfs/hart.zip"), date="2018-09-12").project
    all_periods = partial(year_plan, tampa, YearLimits(hours_share=0.9))
    busiest = partial(runnable_plan, tampa.baseline, RunnableLimits(hours_share=0.9, layover=tampa.costs.layover))
    year, one = medians(all_periods, busiest, rounds=3)
    yield Row("Tampa: a plan for the year, against one period's", against(year, one), year / one, 8)
