"""Wording shared by the command, the pages and the charts."""

import re
from collections.abc import Sequence

from solver_core import (
    THRESHOLD,
    Costs,
    Imported,
    Kind,
    ParadoxStudy,
    Parameters,
    Scenario,
    ThroughLoss,
    listing,
    worsening,
)

METHOD_LABELS = {"auto": "auto", "c-sram": "c-SRAM", "c-msa": "c-MSA", "f-sram": "f-SRAM", "f-msa": "f-MSA"}
MEASURE_LABELS = {"total_cost": "Total cost", "throughput": "Throughput", "reserve_capacity": "Reserve capacity"}
KIND_LABELS: dict[Kind, str] = {"added": "Worse than without the line", "improved": "Worsens as frequency rises"}
CAUSE_LABELS = {"crowding": "Crowding", "misjudging": "Misjudging", "both": "Crowding and misjudging"}
PARAMETER_LABELS = {
    "theta": "How well riders know the network (θ)",
    "value_of_time": "Value of a minute",
    "wait_weight": "Weight of waiting and crowding",
    "walk_weight": "Weight of walking",
    "wait_factor": "Wait as a share of the headway",
    "boarding_penalty": "Minutes added for each boarding",
    "crowding_scale": "Minutes of delay at a full vehicle (ϖ)",
    "crowding_exponent": "How sharply crowding grows (n)",
    "own_flow_weight": "Weight of a section's own riders (δ′)",
    "competing_flow_weight": "Weight of others on board (ε)",
    "choice_set": "Paths that riders consider",
}
COUNT_LABELS = {
    "boardings": "Boardings",
    "alightings": "Alightings",
    "load": "Riders on board",
    "entries": "Entries",
    "exits": "Exits",
}
DEMAND_LABELS = {
    "synthetic": "Synthetic demand: generated, not observed",
    "estimated": "Estimated demand: fitted to counts, not surveyed",
}
CHOICE_SET_LABELS = {"efficient": "All that lead closer (the paper's)", "sensible": "Sensible ones only"}
GUESSED = "A route that was not counted is given what counted routes carry for the same service."
UNRELIABLE = "This advice rests on synthetic demand and cannot be relied on. Estimate the demand from counts first."
DOES_NOT_FIT = "Does not fit"


def demand_source(scenario: Scenario) -> str:
    """A key of DEMAND_LABELS, or nothing for demand that the user gave."""
    return "synthetic" if scenario.synthetic_demand else "estimated" if scenario.estimated_demand else ""


def yearly_label(costs: Costs, scenario: Scenario) -> str:
    currency = costs.currency or scenario.currency
    return f"Cost a year, {currency}" if currency else "Cost a year"


def cost_unit(scenario: Scenario) -> str:
    """The currency; without one, minutes if a minute is worth 1."""
    return scenario.currency or ("weighted minutes" if scenario.parameters.value_of_time == 1 else "cost units")


def line_label(scenario: Scenario, line: str) -> str:
    """A line's name, with its id if another has the same name."""
    names = scenario.network.line_names
    name: str = names[scenario.network.line_number(line)]
    return f"{'line ' * name.isdigit()}{name}{f' ({line})' * int((names == name).sum() > 1)}"


def route_label(scenario: Scenario, route: str) -> str:
    """A route with its long name, as in "SKY · SkyConnect", or just the route if it has none."""
    return scenario.network.route_label(route)


def stop_label(scenario: Scenario, stop: str) -> str:
    """A stop's name, with its id where that differs: names repeat."""
    name = scenario.network.stop_names[scenario.network.stop_number(stop)]
    return stop if name == stop else f"{name} ({stop})"


def measure_title(name: str, scenario: Scenario) -> str:
    return f"{MEASURE_LABELS[name]}, {cost_unit(scenario) if name == 'total_cost' else 'trips'} an hour"


def advice(study: ParadoxStudy, name: str) -> str:
    """What a sweep means for running the line called `name`."""
    first, last = study.points.frequency.iloc[[0, -1]]
    ranges: list[list[float]] = []
    for low, high in sorted((each.low, each.high) for each in study.paradoxes if each.kind == "added"):
        if ranges and low <= ranges[-1][1]:
            ranges[-1][1] = max(high, ranges[-1][1])
        else:
            ranges.append([low, high])

    def idle_below(frequency: float) -> bool:
        """Whether the line does no good at all at lower frequencies."""
        return first == 0 and all(
            worsening(measure, study.without[measure], value) > -THRESHOLD
            for measure, curve in study.curves.items()
            if any(each.measure == measure and each.low == frequency for each in study.paradoxes)
            for value in curve.value[curve.frequency < frequency]
        )

    def words(low: float, high: float) -> str:
        if high == last:
            return f"at any frequency up to {rate(high)}" if idle_below(low) else f"above {rate(low)}"
        return f"below {rate(high)}" if idle_below(low) else f"between {rate(low)} and {rate(high)}"

    if ranges:
        return f"Avoid running {name} {' or '.join(words(*ends) for ends in ranges)} vehicles an hour."
    if study.paradoxes:
        spans = " and ".join(f"from {rate(each.low)} to {rate(each.high)}" for each in study.paradoxes[:3])
        return f"Running {name} more often makes things worse {spans} vehicles an hour."
    return f"No paradox was found for {name} from {rate(first)} to {rate(last)} vehicles an hour."


def cause_words(study: ParadoxStudy) -> str:
    """The cause and name of each cost paradox, or nothing if there is none."""
    found = study.causes
    if len({cause.name for cause in found.values()}) == 1:
        return f"The rise in cost is {next(iter(found.values()))}."
    return " ".join(
        f"The rise in cost from {rate(each.low)} to {rate(each.high)} is {cause}." for each, cause in found.items()
    )


def departures(imported: Imported) -> str:
    """How much service an import found."""
    others = f", and {imported.other_trips:,} more that set out earlier or have no first time"
    return f"{imported.trips:,} departures in {imported.patterns:,} patterns{others * bool(imported.other_trips)}"


def through_notes(losses: Sequence[ThroughLoss], most: int = 4) -> list[str]:
    """A sentence for each through service that is broken or thinned, and one for all those after the `most`."""
    if len(losses) <= most + 1:
        return [str(loss) for loss in losses]
    others = [f"{loss.route} as {loss.next_route}" for loss in losses[most:]]
    return [*map(str, losses[:most]), f"Fewer vehicles run on in {len(others)} more places: {listing(others, 6)}."]


def rate(frequency: float) -> str:
    return f"{round(frequency, 2):g}"


def amount(value: float | str) -> str:
    """A setting as typed, with at most four significant figures of a long one."""
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def parameter_change(name: str, before: Parameters, value: float | str) -> str:
    return f"{'θ' if name == 'theta' else PARAMETER_LABELS[name]} {amount(getattr(before, name))} → {amount(value)}"


def shortened(text: str, most: int) -> str:
    """Cut in the middle: names that share a start, as routes do, differ at the end."""
    tail = (most - 1) * 2 // 5
    return text if len(text) <= most else f"{text[: most - 1 - tail].rstrip()}…{text[-tail:].lstrip()}"


def plain(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is: no links, images, maths, emoji or markup."""
    # Addresses and :codes: are found after escapes are read, so they need an invisible break instead.
    broken = re.sub(r"(?i)(www(?=\.)|[:@](?=\S)|[-<](?=[->=])|>(?==))", "\\1\u2060", " ".join(str(text).split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", broken)
