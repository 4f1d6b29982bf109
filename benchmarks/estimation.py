"""Demand from counts."""

from collections.abc import Iterator
from time import perf_counter

from benchmarks.harness import Row, against, data, medians, mexico_city, peak_megabytes
from solver_core import Scenario, counts_of, estimate_demand, import_gtfs, load_counts, read_scenario, solve


def estimation() -> Iterator[Row]:
    """The time and memory that an estimate of demand takes, on three real networks."""
    london = load_counts(read_scenario(data("london")), data("london-counts/boardings.csv"))
    london = london.with_parameters(choice_set="sensible")
    estimated = estimate_demand(london, from_scratch=True).scenario
    search, one = medians(lambda: estimate_demand(london, from_scratch=True), lambda: solve(estimated), rounds=3)
    yield Row("London: estimating demand, against one solve of it", against(search, one), search / one, 150)

    samtrans = import_gtfs(data("gtfs/samtrans.zip"), date="2017-11-16").scenario
    yield from _in_a_new_process("SamTrans", samtrans, most_seconds=60, most_gigabytes=2)
    yield from _in_a_new_process("Mexico City", mexico_city(), most_seconds=None, most_gigabytes=4)


def _in_a_new_process(
    name: str, scenario: Scenario, most_seconds: float | None, most_gigabytes: float
) -> Iterator[Row]:
    """An estimate from the counts that the scenario's own demand would give."""
    counted = scenario.with_counts(counts_of(solve(scenario)))
    began = perf_counter()
    peak, _ = peak_megabytes("estimate", counted)
    seconds = perf_counter() - began
    yield Row(f"{name}: estimating demand", "in a new process", seconds, most_seconds, "s")
    yield Row(f"{name}: its peak memory", "", peak / 1000, most_gigabytes, "GB")
