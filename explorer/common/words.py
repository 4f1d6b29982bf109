"""Wording shared by the command, the pages and the charts."""

import re
from collections.abc import Sequence

import pandas as pd

from explorer.common import numbers
from solver_core import (
    THRESHOLD,
    Comparison,
    Imported,
    Kind,
    Network,
    Notice,
    Paradox,
    ParadoxStudy,
    Parameters,
    Project,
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
    "crowding_charge": "Crowding charge",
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
UNRELIABLE = Notice(
    "This advice rests on synthetic demand and cannot be relied on. Estimate the demand from counts first.",
    "unreliable_advice",
)

WORD_JOINER = "\u2060"  # invisible
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")  # all of ASCII's, which a backslash makes plain
# Streamlit finds these after it has read the escapes, so they need an invisible break instead.
_DOUBLED_TO = re.compile(r" to (?=(?:North|South|East|West)(?:bound)? to )")  # as in "34 to West to Airport"
_READ_AFTER_ESCAPES = re.compile(
    r"""(
        www(?=\.)         # a web address
        | [:@](?=\S)      # an address, or a :code:
        | [-<](?=[->=])   # arrows and dashes, such as -> and --
        | >(?==)          # >=
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def demand_source(scenario: Scenario) -> str:
    """A key of DEMAND_LABELS, or nothing for demand that the user gave."""
    if scenario.synthetic_demand:
        return "synthetic"
    return "estimated" if scenario.estimated_demand else ""


def cost_unit(scenario: Scenario) -> str:
    """The currency; without one, minutes if a minute is worth 1."""
    if scenario.currency:
        return scenario.currency
    return "weighted minutes" if scenario.parameters.value_of_time == 1 else "cost units"


def line_label(scenario: Scenario, line: str) -> str:
    """A line's name, with its id if another has the same name."""
    names = scenario.network.line_names
    name: str = names[scenario.network.line_number(line)]
    label = f"line {name}" if name.isdigit() else _DOUBLED_TO.sub(" ", name)
    is_shared = (names == name).sum() > 1
    return f"{label} ({line})" if is_shared else label


def route_label(scenario: Scenario, route: str) -> str:
    """A route with its long name, as in "SKY · SkyConnect", or just the route if it has none."""
    return scenario.network.route_label(route)


def route_label_in(both: Comparison, route: str) -> str:
    """The `route_label` of a route that only one side of a comparison may have."""
    after = both.after.scenario
    return route_label(after if route in after.network.route_lines else both.before.scenario, route)


def stop_label(scenario: Scenario, stop: str) -> str:
    """A stop's name, with its id where that differs: names repeat."""
    name = scenario.network.stop_names[scenario.network.stop_number(stop)]
    return stop if name == stop else f"{name} ({stop})"


def stop_choices(network: Network) -> dict[str, str]:
    """By id and in the order of their names, what a list calls the stops. A name that is repeated gets its id."""
    names = pd.Series(network.stop_names, network.stop_ids).sort_values()
    repeated = names.duplicated(keep=False)
    labels: dict[str, str] = names.mask(repeated, names + " (" + names.index + ")").to_dict()
    return labels


def period_words(project: Project) -> str:
    """The period in view, as in "AM peak (Weekday 06:00–09:00)". It is empty without a week."""
    if not project.week:
        return ""
    span = project.week.period(project.period).span
    return span if span == project.period else f"{project.period} ({span})"


def measure_title(name: str, scenario: Scenario) -> str:
    """A key of MEASURE_LABELS with its unit, for an axis."""
    unit = cost_unit(scenario) if name == "total_cost" else "trips"
    return f"{MEASURE_LABELS[name]}, {unit} an hour"


def felt_and_clock(felt: float, clock: float) -> str:
    """The size of a gain or loss, with the clock's change beside it: "6.4 felt min (18.5 slower by the clock)"."""
    size = numbers.tenths(abs(clock))
    way = "slower" if clock > 0 else "quicker"
    by_clock = "no change" if size == numbers.tenths(0) else f"{size} {way}"
    return f"{numbers.tenths(abs(felt))} felt min ({by_clock} by the clock)"


def advice(study: ParadoxStudy, name: str) -> str:
    """What a sweep means for running the line called `name`, by each measure that shows a paradox.

    It says where a measure is worse than without the line or, if nowhere, where more vehicles worsen it.
    """
    harmed: dict[str, list[str]] = {}  # by frequencies in words, the measures that are worse there
    worsening_with_more = []
    for measure in study.curves:
        label = MEASURE_LABELS[measure].lower()
        found = [paradox for paradox in study.paradoxes if paradox.measure == measure]
        harmful = [_range_words(study, paradox) for paradox in found if paradox.kind == "added"]
        if harmful:
            harmed.setdefault(" or ".join(harmful), []).append(label)
        elif found:
            spans = " and ".join(_from_to(paradox.low, paradox.high) for paradox in found[:3])
            worsening_with_more.append(f"Running {name} more often worsens {label} {spans} vehicles an hour.")

    sentences = [
        f"Avoid running {name} {where} vehicles an hour: it worsens {' and '.join(labels)}."
        for where, labels in harmed.items()
    ]
    if study.paradoxes:
        return " ".join([*sentences, *worsening_with_more])
    measures = " or ".join(MEASURE_LABELS[measure].lower() for measure in study.curves)
    swept = study.points.frequency
    return f"No paradox in {measures} was found for {name} {_from_to(swept.iloc[0], swept.iloc[-1])} vehicles an hour."


def _range_words(study: ParadoxStudy, paradox: Paradox) -> str:
    """A harmful range in words. An end goes unsaid if the sweep shows no good beyond it."""
    low = paradox.low
    high = paradox.high
    reaches_the_top = high == study.points.frequency.iloc[-1]
    if _idle_below(study, paradox.measure, low):
        return f"at any frequency up to {numbers.rate(high)}" if reaches_the_top else f"below {numbers.rate(high)}"
    if reaches_the_top:
        return f"above {numbers.rate(low)}"
    return f"between {numbers.rate(low)} and {numbers.rate(high)}"


def _idle_below(study: ParadoxStudy, measure: str, frequency: float) -> bool:
    """Whether the line does no good at all below `frequency`, by this measure."""
    if study.points.frequency.iloc[0] != 0:
        return False
    curve = study.curves[measure]
    values_below = curve.value[curve.frequency < frequency]
    return all(worsening(measure, study.without[measure], value) > -THRESHOLD for value in values_below)


def _from_to(low: float, high: float) -> str:
    return f"from {numbers.rate(low)} to {numbers.rate(high)}"


def cause_words(study: ParadoxStudy) -> str:
    """The cause and name of each cost paradox, or nothing if there is none."""
    causes = list(study.causes.values())
    if len({cause.name for cause in causes}) == 1:
        return f"The rise in cost is {causes[0]}."
    sentences = [
        f"The rise in cost {_from_to(paradox.low, paradox.high)} is {cause}." for paradox, cause in study.causes.items()
    ]
    return " ".join(sentences)


def departures(imported: Imported) -> str:
    """How much service an import found."""
    words = f"{imported.trips:,} departures in {imported.patterns:,} patterns"
    if imported.other_trips:
        words += f", and {imported.other_trips:,} more that set out earlier or have no first time"
    return words


def about(name: str, warning: str) -> Notice:
    """A warning about one alternative: its name comes first in the text, and is the `alternative` in the data."""
    notice = warning if isinstance(warning, Notice) else Notice(warning)
    return Notice(f"{name}: {notice}", notice.kind, **{**notice.data, "alternative": name})


def through_notes(losses: Sequence[ThroughLoss], most: int = 4) -> list[str]:
    """A warning for each through service that is broken or thinned, and one for all those after the `most`."""
    if len(losses) <= most + 1:
        return [loss.notice for loss in losses]
    others = [f"{loss.route} as {loss.next_route}" for loss in losses[most:]]
    text = f"Fewer vehicles run on in {len(others)} more places: {listing(others, 6)}."
    rest = Notice(text, "more_through_losses", places=len(others))
    return [*(loss.notice for loss in losses[:most]), rest]


def amount(value: float | str) -> str:
    return value if isinstance(value, str) else numbers.brief(value)


def parameter_change(name: str, before: Parameters, value: float | str) -> str:
    """A parameter's move from what it was `before` to `value`, as in "θ 0.1 → 0.5"."""
    label = "θ" if name == "theta" else PARAMETER_LABELS[name]
    old = getattr(before, name)
    if isinstance(value, str):
        return f"{label} {old} → {value}"
    return f"{label} {numbers.brief(old)} → {numbers.brief(value)}"


def shortened(text: str, most: int) -> str:
    """Cut in the middle: names that share a start, as routes do, differ at the end."""
    if len(text) <= most:
        return text
    tail = (most - 1) * 2 // 5
    head = most - 1 - tail
    return f"{text[:head].rstrip()}…{text[-tail:].lstrip()}"


def plain(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is: no links, images, maths, emoji or markup."""
    one_line = " ".join(str(text).split())
    broken = _READ_AFTER_ESCAPES.sub(rf"\1{WORD_JOINER}", one_line)
    return _PUNCTUATION.sub(r"\\\1", broken)
