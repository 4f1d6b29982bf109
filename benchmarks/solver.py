"""The equilibrium at city scale."""

import statistics
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Row, Unavailable, against, data, medians, peak_megabytes
from benchmarks.peer import one_pass
from benchmarks.threads import two_against_one
from sample_networks import generate_city, load
from solver_core import Scenario, read_scenario, solve, throughput, write_scenario

solved = partial(solve, threads=2)


def _memory(tool: str, scenario: Scenario) -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        write_scenario(scenario, folder)
        return peak_megabytes(tool, Path(folder))


def _against_peer(name: str, scenario: Scenario) -> Iterator[Row]:
    if not find_spec("aequilibrae"):
        raise Unavailable('AequilibraE is not installed: pip install -e ".[benchmark]"')
    assign = one_pass(scenario, 2)
    assert assign() >= 0.9 * scenario.demand.trips.sum(), "AequilibraE did not load the demand"
    ours, theirs = medians(partial(solved, scenario), assign)
    yield Row(f"{name}: equilibrium against AequilibraE's one pass", against(ours, theirs), ours / theirs, 1)
    (ours, _), (theirs, _) = _memory("ours", scenario), _memory("peer", scenario)
    yield Row(f"{name}: peak memory of the process, likewise", f"{ours:.0f} MB against {theirs:.0f} MB", ours / theirs)


def winnipeg() -> Iterator[Row]:
    scenario = read_scenario(data("winnipeg"))
    result = solved(scenario)
    yield Row("Winnipeg: loadings", f"residual {result.residual:.1g}", result.iterations, 25, "")
    yield two_against_one("Winnipeg", scenario)
    ratios, loadings, gaps = [], [], []
    for line in scenario.network.line_ids[::12]:
        changed = scenario.with_frequencies({line: 1.25 * scenario.frequencies[line]})
        warm, cold = medians(partial(solved, changed, start=result), partial(solved, changed), rounds=3)
        started, fresh = solved(changed, start=result), solved(changed)
        ratios.append(warm / cold)
        loadings.append(started.iterations)
        gaps.append(abs(started.total_cost / fresh.total_cost - 1))
    detail = f"median of {len(ratios)} lines, {statistics.median(loadings):g} loadings; totals agree to {max(gaps):.0e}"
    yield Row("Winnipeg: one frequency up 25%, warm against cold", detail, statistics.median(ratios), 0.6)
    sharp = scenario.with_parameters(theta=20)
    high, usual, fill = medians(
        partial(solved, sharp), partial(solved, scenario), partial(throughput, result), rounds=5
    )
    yield Row(
        "Winnipeg: θ = 20 against 0.5", f"{against(high, usual)}, {solved(sharp).iterations} loadings", high / usual
    )
    steep = solved(scenario.with_parameters(crowding_exponent=4).with_demand_scale(2))
    detail = f"{steep.iterations} loadings, residual {steep.residual:.1g}"
    yield Row("Winnipeg: crowding exponent 4, twice the demand", detail, steep.seconds, unit="s")
    yield Row("Winnipeg: exact throughput", "", fill, unit="s")
    yield from _against_peer("Winnipeg", scenario)


def city() -> Iterator[Row]:
    name, everywhere = "`city`, every stop a destination", generate_city(destinations=None)
    yield two_against_one(name, everywhere)
    yield from _against_peer(name, everywhere)


def scale() -> Iterator[Row]:
    small, large = load("city"), generate_city(towns=10)
    size = f"{len(large.network.stop_ids):,} stops and {len(large.frequency):,} lines"
    tenfold, once = medians(partial(solved, large), partial(solved, small), rounds=7)
    yield Row("Ten cities, as many destinations: time", f"{size}; {against(tenfold, once)}", tenfold / once, 13)
    (_, tenfold), (_, once) = _memory("ours", large), _memory("ours", small)
    yield Row("Ten cities: memory that the solve adds", f"{tenfold:.0f} MB against {once:.0f} MB", tenfold / once, 13)
    region = generate_city(towns=8, destinations=1000)
    detail = f"solved in {solved(region).seconds:.1f} s"
    yield Row(
        f"{len(region.network.stop_ids):,} stops, 1,000 destinations: peak memory",
        detail,
        _memory("ours", region)[0] / 1000,
        2,
        "GB",
    )
