"""Demand from counts."""

from collections.abc import Iterator
from time import perf_counter

from benchmarks.harness import Row, against, data, medians, mexico_city, peak_megabytes
from solver_core import counts_of, estimate_demand, import_gtfs, load_counts, read_scenario, solve


def estimation() -> Iterator[Row]:
    london = load_counts(read_scenario(data("london")), data("london-counts/boardings.csv"))
    london = london.with_parameters(choice_set="sensible")
    estimated = estimate_demand(london, from_scratch=True).scenario
    search, one = medians(lambda: estimate_demand(london, from_scratch=True), lambda: solve(estimated), rounds=3)
    yield Row("London: estimating demand, against one solve of it", against(search, one), search / one, 150)

    samtrans = import_gtfs(data("gtfs/samtrans.zip"), date="2017-11-16").scenario
    for name, scenario, seconds, gigabytes in (("SamTrans", samtrans, 60, 2), ("Mexico City", mexico_city(), None, 4)):
        counted = scenario.with_counts(counts_of(solve(scenario)))
        began = perf_counter()
        peak, _ = peak_megabytes("estimate", counted)
        yield Row(f"{name}: estimating demand", "in a new process", perf_counter() - began, seconds, "s")
        yield Row(f"{name}: its peak memory", "", peak / 1000, gigabytes, "GB")
