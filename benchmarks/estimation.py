"""Demand from counts."""

import os
from collections.abc import Callable, Iterator
from statistics import median
from time import perf_counter, process_time

from benchmarks.harness import Row, against, data, medians, mexico_city, peak_megabytes
from solver_core import Scenario, counts_of, estimate_demand, import_gtfs, load_counts, read_scenario, solve
from solver_core.estimation.demand.periods import estimate_periods

SEATTLE_PERIODS = {"AM": (5, 9), "MID": (9, 15), "PM": (15, 19), "XEV": (19, 22), "XNT": (22, 25)}  # hours of the day


def estimation() -> Iterator[Row]:
    """The time and memory that an estimate of demand takes, on four real networks."""
    london = load_counts(read_scenario(data("london")), data("london-counts/boardings.csv"))
    london = london.with_parameters(choice_set="sensible")
    estimated = estimate_demand(london, from_scratch=True).scenario
    search, one = medians(lambda: estimate_demand(london, from_scratch=True), lambda: solve(estimated), rounds=3)
    yield Row("London: estimating demand, against one solve of it", against(search, one), search / one, 150)

    yield from _samtrans()
    yield from _seattle()
    yield from _mexico_city()


def _samtrans() -> Iterator[Row]:
    counted = _with_its_own_counts(import_gtfs(data("gtfs/samtrans.zip"), date="2017-11-16").scenario)
    began = perf_counter()
    peak, _ = peak_megabytes("estimate", counted)
    yield Row("SamTrans: estimating demand", "in a new process", perf_counter() - began, 60, "s")
    yield Row("SamTrans: its peak memory", "", peak / 1000, 2, "GB")


def _seattle() -> Iterator[Row]:
    """Five periods against midday alone, with all the counts: ons, offs and loads."""
    periods = {}
    for name, (start, end) in SEATTLE_PERIODS.items():
        network = import_gtfs(data("seattle/feed.zip"), start=f"{start:02}:00", end=f"{end:02}:00").scenario
        periods[name] = load_counts(network, data("seattle/counts.csv"), where={"DAY_PART_CD": name}, hours=end - start)

    five, one = medians(lambda: list(estimate_periods(periods)), lambda: estimate_demand(periods["MID"]), rounds=1)
    yield Row("Seattle: estimating five periods, against one", against(five, one), five / one, 3)


def _mexico_city() -> Iterator[Row]:
    """The estimate runs in a new process, whose CPU time includes starting up and reading the scenario."""
    counted = _with_its_own_counts(mexico_city())
    solves = [_cpu_seconds(lambda: solve(counted)) for _ in range(5)]
    began = _cpu_seconds_of_children()
    peak, _ = peak_megabytes("estimate", counted)
    search = _cpu_seconds_of_children() - began
    solves += [_cpu_seconds(lambda: solve(counted)) for _ in range(5)]

    one = median(solves)
    detail = f"{search:.0f} s against {one:.2f} s of CPU"
    yield Row("Mexico City: estimating demand, against one solve", detail, search / one, 200)
    yield Row("Mexico City: its peak memory", "", peak / 1000, 2, "GB")


def _with_its_own_counts(scenario: Scenario) -> Scenario:
    """The scenario with the counts that its own demand would give."""
    return scenario.with_counts(counts_of(solve(scenario)))


def _cpu_seconds(work: Callable[[], object]) -> float:
    began = process_time()
    work()
    return process_time() - began


def _cpu_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
