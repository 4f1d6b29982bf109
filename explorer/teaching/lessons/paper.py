"""The lessons on the paper's networks: θ, its paradox of cost, and its paradox of capacity."""

import numpy as np

from explorer.common import numbers
from explorer.state import links
from explorer.teaching.lessons.form import Lesson, Step
from solver_core import Comparison, Equilibrium, Floats, cause_of, find_paradoxes, throughput

DETOUR = ("A", "X", "Y", "B")
RARE = 0.6  # vehicles an hour on L5, at which its harm plainly outlasts crowding


def _detour(result: Equilibrium) -> tuple[float, float]:
    """Riders on the path with two changes, and how many minutes it takes over the quickest."""
    paths = result.paths("A", "B")
    path = next(path for path in paths.itertuples() if path.stops == DETOUR)
    return path.flow, (path.cost - paths.cost.min()) / result.scenario.parameters.value_of_time


def _explain_theta(before: Step, after: Step) -> str:
    _, extra = _detour(after.result)
    return (
        f"At θ = {before.setting:g} riders can hardly tell the paths apart, and {before.value:.0f} of "
        f"{before.result.served:.0f} take the detour. At θ = {after.setting:g}, each extra minute divides a path's "
        f"riders by {np.exp(after.setting):.1f}. The detour is {extra:.1f} minutes slower than the best, so only "
        f"{after.value:.1f} are left on it.\n\nThe other three paths all stay busy, because crowding on a favourite "
        f"slows it until they are nearly equal. Total cost goes from {before.result.total_cost:,.0f} to "
        f"{after.result.total_cost:,.0f} HK\\$ an hour."
    )


def _explain_cost(before: Step, after: Step) -> str:
    parts = Comparison(before.result, after.result).cost_parts.set_index("part").change
    riders = after.result.segments.set_index("line_id").load["L5"]
    study = find_paradoxes(before.result.scenario, "L5", 0, 4, measures=["total_cost"])
    added = next(paradox for paradox in study.paradoxes if paradox.kind == "added")
    minutes = after.result.paths("1", "4").cost / after.result.scenario.parameters.value_of_time
    cause = cause_of(before.result.scenario, "L5", "added", after.setting)
    return (
        f"Total cost goes from {before.value:,.0f} to {after.value:,.0f} HK\\$ an hour. With its long wait, the short "
        f"cut is {minutes.max() - minutes.min():.0f} minutes slower than the old paths, yet {riders:.0f} riders "
        f"misjudge it and take it. Riding costs {-parts.riding:,.0f} less, but waiting adds {parts.waiting:,.0f} and "
        f"crowding {parts.crowding:,.0f}.\n\nCrowding is not the cause: switch it off, and the harm goes from "
        f"{after.value - before.value:,.0f} to {cause.uncrowded:,.0f}. Give riders full knowledge instead, and they "
        f"leave the short cut, so the harm is {numbers.whole(cause.informed)}. This is "
        f"**{cause.known_as}**: some riders take a worse path. The line pays only above "
        f"{numbers.rate(added.high)} vehicles an hour."
    )


def load_on(step: Step, line: str) -> float:
    """The riders on a line's first segment, which on these networks is its only one."""
    network = step.result.scenario.network
    return float(step.loads[network.line_start[network.line_number(line)]])


def _explain_capacity(before: Step, after: Step) -> str:
    places = after.result.segments.set_index("line_id").capacity["L2"]
    empty = places - load_on(after, "L2")
    return (
        f"Throughput goes from {before.value:.0f} to {after.value:.0f} trips an hour. A rider on L5 takes a place on "
        "both bottlenecks, L1 or L6 and then L4, where any other rider takes a place on only one.\n\nWith "
        f"{before.setting:g} vehicle an hour L5 is full at {load_on(before, 'L5'):.0f} riders, and the rest use the "
        f"two outer paths. With {after.setting:g} it takes {load_on(after, 'L5'):.0f}. The bottlenecks then fill "
        f"while L2 and L3 still have {empty:.0f} empty places each, which nobody can use. Knowing the network is no "
        "cure; larger bottlenecks are."
    )


def _filled(result: Equilibrium) -> tuple[float, Floats]:
    """The trips carried and the loads, with the network as full as it can be."""
    capacity = throughput(result)
    return capacity.riders, capacity.call_loads


def _short_cut(frequency: float) -> dict[str, str]:
    return links.query_for("paradox-2", frequencies={"L5": frequency})


_FREQUENCIES = tuple(step / 10 for step in range(41))
PAPER_LESSONS = {
    "lesson-theta": Lesson(
        title="1. What θ means",
        question=(
            "Four paths lead from A to B. One, the detour, changes at both X and Y and is a little slower. "
            "θ says how well riders know the network. **As θ rises from 0.01 to 1, how many take the detour?**"
        ),
        predictions=("Fewer", "The same number", "More"),
        control="θ",
        quantity="Riders on the detour",
        settings=tuple(float(f"{theta:.2g}") for theta in np.geomspace(0.01, 10, 31)),
        start=0.01,
        end=1.0,
        link=lambda theta: links.query_for("example-1", parameters={"theta": theta}),
        observe=lambda result: (_detour(result)[0], result.call_loads),
        explain=_explain_theta,
        logarithmic=True,
    ),
    "lesson-cost": Lesson(
        title="2. A new line",
        question=(
            "Riders from 1 to 4 have two equal paths, each with a quick leg and a slow one. A new line, L5, joins "
            f"the two quick legs, and nobody has to use it. **If L5 opens with {RARE:g} vehicles an hour, what happens "
            "to total cost?**"
        ),
        predictions=("It falls", "It stays the same", "It rises"),
        control="L5, vehicles an hour",
        quantity="Total cost, HK$/h",
        settings=_FREQUENCIES,
        start=0.0,
        end=RARE,
        link=_short_cut,
        explain=_explain_cost,
    ),
    "lesson-capacity": Lesson(
        title="3. A better line",
        question=(
            "Now fill the same network until nobody else can get from 1 to 4. The number carried is its throughput. "
            "**If L5 goes from 1 vehicle an hour to 4, how many can the network carry?**"
        ),
        predictions=("Fewer", "The same number", "More"),
        control="L5, vehicles an hour",
        quantity="Throughput, trips/h",
        settings=_FREQUENCIES,
        start=1.0,
        end=4.0,
        link=_short_cut,
        observe=_filled,
        explain=_explain_capacity,
        at_capacity=True,
    ),
}
