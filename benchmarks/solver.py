"""The equilibrium at city scale."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

from benchmarks.harness import Row, Unavailable, against, data, medians, mexico_city, peak_megabytes
from benchmarks.peer import one_pass
from sample_networks import generate_city, load
from solver_core import Scenario, read_scenario, solve

solved = partial(solve, threads=2)


def _against_peer(name: str, scenario: Scenario, target: float) -> Row:
    """Our whole equilibrium, timed against one uncongested pass of AequilibraE on the same network."""
    if not find_spec("aequilibrae"):
        raise Unavailable('AequilibraE is not installed: pip install -e ".[benchmark]"')
    assign = one_pass(scenario, 2)
    assert assign() >= 0.9 * scenario.demand.trips.sum(), "AequilibraE did not load the demand"
    ours, theirs = medians(partial(solved, scenario), assign)
    detail = f"{against(ours, theirs)}; {solved(scenario).iterations} loadings"
    return Row(f"{name}, against AequilibraE's one pass", detail, ours / theirs, target)


def peer() -> Iterator[Row]:
    """The solver's speed on three real networks."""
    winnipeg = read_scenario(data("winnipeg"))
    london = read_scenario(data("london"))
    for name, scenario in (("Winnipeg", winnipeg), ("London", london), ("Mexico City", mexico_city())):
        yield _against_peer(name, scenario.with_parameters(choice_set="sensible"), 0.5)
    yield _against_peer("Winnipeg with efficient choices", winnipeg, 1)


def scale() -> Iterator[Row]:
    """How time and memory grow with the size of a generated network."""
    small = load("city")
    large = generate_city(towns=10)
    size = f"{len(large.network.stop_ids):,} stops and {len(large.frequency):,} lines"
    tenfold, once = medians(partial(solved, large), partial(solved, small), rounds=7)
    yield Row("Ten cities, as many destinations: time", f"{size}; {against(tenfold, once)}", tenfold / once, 13)

    _, tenfold = peak_megabytes("ours", large)
    _, once = peak_megabytes("ours", small)
    yield Row("Ten cities: memory that the solve adds", f"{tenfold:.0f} MB against {once:.0f} MB", tenfold / once, 13)

    region = generate_city(towns=8, destinations=1000)
    case = f"{len(region.network.stop_ids):,} stops, 1,000 destinations: peak memory"
    detail = f"solved in {solved(region).seconds:.1f} s"
    peak, _ = peak_megabytes("ours", region)
    yield Row(case, detail, peak / 1000, target=2, unit="GB")
