"""How many riders a network can carry, by two measures.

*Throughput* holds an equilibrium's minutes and choice sets, and pours riders into the empty network in the
proportions of the demand. When a segment fills, its line drops out of every section that rides it there, and the
section's other lines share its riders by frequency. A section with no line left is closed. Riders go on choosing by
logit among the open paths until no pair has one. Between two fillings all rates are constant, so the fill is exact.

*Reserve capacity* scales all demand up from zero, solving again each time, until the first segment is full.

The vehicles of a through run fill by themselves, as a line's do. They are reported on the segment where they are.
"""

import math
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solver_core import limits
from solver_core.analysis import filling
from solver_core.arrays import Flags, Floats, Integers, kernel
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.results.flows import Segment
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, between
from solver_core.scenario.workings import BETWEEN_LINES
from solver_core.threads import share_out

FULL = 1 - 1e-9
FARTHEST_SCALE = 1e4  # times the demand that would fill a segment if nobody minded crowding
SCALING = SolverOptions(tolerance=1e-7, max_iterations=500)


@dataclass(frozen=True)
class Capacity:
    """Riders an hour, and the segments that limit them, in the order in which they fill."""

    riders: float
    bottlenecks: tuple[Segment, ...]
    converged: bool
    call_loads: Floats = field(repr=False, compare=False)  # riders on board as each call is left, at that point


def throughput(result: Equilibrium, progress: Progress | None = None) -> Capacity:
    """The riders carried when all bottlenecks are just full. Trips made wholly on foot are not counted.

    Args:
        result: The equilibrium whose minutes and choice sets riders keep to.
        progress: Is given the share done now and then, and may raise to stop the work.

    >>> import sample_networks
    >>> round(throughput(solve(sample_networks.load("paradox-2"))).riders)
    210
    """
    network = result.scenario.network
    loading = result.loading
    sections = result.loading.sections
    ground = filling.Ground(
        tail=sections.tail,
        head=sections.head,
        minutes=result.point.guess,
        closed=np.zeros(len(sections), dtype=np.bool_),
        options=sections.options._replace(share=sections.options.share.copy()),
        theta=result.scenario.parameters.theta,
        stops=len(network.stop_ids),
        origin=loading.origin,
        trips=result.scenario.demand.trips[loading.pairs],
    )
    places = result.working_capacities
    fill = _Fill(network.workings.start, places, np.zeros(len(places)), np.zeros(len(places), dtype=np.bool_))
    begin = partial(filling.open_stream, ground, sections.start, calls=len(places))
    streams = share_out(begin, loading.batches, loading.threads)

    carried = 0.0
    filled = list[int]()
    choices = _open_choices(streams)
    counted_at = math.inf
    while rate := sum(float(stream.boarding.sum()) for stream in streams):
        if rate < counted_at / 2:
            share_out(partial(filling.recount, ground), streams, loading.threads)
            counted_at = rate
        hours, calls = _fill_next(fill, np.sum([stream.change for stream in streams], axis=0))
        if not len(calls):
            break
        carried += hours * rate
        filled += calls.tolist()
        dropout = filling.drop_full_lines(ground, fill.full)
        share_out(partial(filling.divert, ground, dropout=dropout), streams, loading.threads)
        if progress:  # a closure takes as long as there are choices left, and drops about a fixed share of them
            progress(1 - _open_choices(streams) / choices)
    return Capacity(float(carried), _segments(result, filled), result.usable, network.workings.on_segments(fill.loads))


def _segments(result: Equilibrium, working_calls: list[int]) -> tuple[Segment, ...]:
    """The network's segments that leave these calls of the workings, each once."""
    calls = dict.fromkeys(result.scenario.network.workings.reported_segment[working_calls].tolist())
    return tuple(result.segment(call) for call in calls if call != BETWEEN_LINES)


def _working_ratios(result: Equilibrium) -> Floats:
    """Load over capacity as each call of the workings is left."""
    places = result.working_capacities
    return np.divide(result.working_loads, places, where=places > 0, out=np.zeros(len(places)))


class _Fill(NamedTuple):
    """How full the network is, by call."""

    line_start: Integers
    places: Floats
    loads: Floats
    full: Flags


def _open_choices(streams: list[filling.Stream]) -> int:
    return sum(int((stream.last - stream.first).sum()) for stream in streams)


@kernel
def _fill_next(fill: _Fill, change: Floats) -> tuple[float, Integers]:
    """Pour until a segment fills, given boardings less alightings. Returns how long that took, and which filled."""
    rates = np.zeros(len(change))
    hours = np.inf
    for line in range(len(fill.line_start) - 1):
        on_board = 0.0
        for call in range(fill.line_start[line], fill.line_start[line + 1] - 1):
            on_board += change[call]
            if on_board > 0 and not fill.full[call]:
                rates[call] = on_board
                hours = min(hours, (fill.places[call] - fill.loads[call]) / on_board)
    filled = np.zeros(len(change), np.bool_)
    for call in range(len(change)):
        if rates[call] > 0 and hours < np.inf:
            fill.loads[call] += hours * rates[call]
            fill.full[call] = filled[call] = fill.loads[call] >= FULL * fill.places[call]
    return hours, np.flatnonzero(filled)


def reserve_capacity(result: Equilibrium, progress: Progress | None = None) -> Capacity:
    """The served demand at which the first segment fills: infinite if none ever does, and 0 if none is served.

    Riders change routes as crowding grows, so the fullest segment need not fill steadily. The search therefore climbs
    from a low demand in short steps, to find the first crossing rather than any.

    Args:
        result: The equilibrium at the scenario's own demand.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The trips an hour, with the segments that fill first.
    """
    scenario = result.scenario
    loading = result.loading
    solved = list[Equilibrium]()

    @cache
    def excess(scale: float) -> float:
        report = between(progress, 1 - 0.85 ** len(solved), 1 - 0.85 ** (len(solved) + 1))
        solved.append(
            solve(
                scenario.with_demand_scale(scale / unit),
                SCALING,
                start=solved[-1] if solved else result,
                progress=report,
            )
        )
        return float(_working_ratios(solved[-1]).max()) - 1

    trips = scenario.demand.trips[loading.pairs]
    places = result.working_capacities
    uncrowded = result.crowding.segment_loads(
        loading.flows(loading.sections.free_minutes, scenario.parameters.theta, trips)
    )
    unit = float(np.max(uncrowded[places > 0] / places[places > 0], initial=0.0))  # so a scale of 1 would just fill
    if unit < FARTHEST_SCALE / limits.NUMBER:
        return Capacity(math.inf if result.served else 0.0, (), result.usable, np.zeros(len(result.call_loads)))
    low = 0.0
    high = 0.4
    while excess(high) < 0:
        if high == FARTHEST_SCALE:
            return Capacity(math.inf, (), all(step.usable for step in solved), solved[-1].call_loads)
        low = high
        high = min(FARTHEST_SCALE, high * float(np.clip((1 + excess(high)) ** -0.7, 1.1, 2)))
    scale = brentq(lambda scale: excess(scale) if scale else -1.0, low, high, rtol=1e-9, xtol=1e-12)
    last = min(solved, key=lambda step: abs(step.served - scale / unit * result.served))
    ratios = _working_ratios(last)
    fullest = np.flatnonzero(ratios >= ratios.max() - 1e-6).tolist()
    return Capacity(last.served, _segments(last, fullest), all(step.usable for step in solved), last.call_loads)
