"""The first page's sentences: what each option is, which does best by which measure, and who pays for it."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from explorer.common import figures, numbers
from explorer.common.words import shortened
from explorer.planning.compare.report import tables
from explorer.planning.compare.report.findings import Option, span_of, when
from explorer.planning.compare.report.tables import about, distance
from solver_core import YearTable, listing
from solver_core.analysis.people.fairness import counted_column

SAME_SERVICE = 1e-6  # vehicles an hour


def question(year: YearTable) -> str:
    """The planner's, or else a neutral one."""
    count = len(year.alternatives)
    neutral = {0: "What does today's service cost, and whom does it carry?", 1: "Should this change be made?"}
    return year.project.brief.question or neutral.get(
        count, f"Which of these {count} options should be chosen, if any?"
    )


def what_it_is(option: Option) -> str:
    """What an option does to the routes, in a sentence or two."""
    kinds: dict[str, list[str]] = {}
    by_period = [
        (own.route_frequencies, option.after[period].route_frequencies) for period, own in option.before.items()
    ]
    for route in option.routes.route:
        kind = _kind_of_change([(old.get(route, 0.0), new.get(route, 0.0)) for old, new in by_period])
        kinds.setdefault(kind, []).append(route)
    said = [
        f"{kind}: {listing([shortened(route, 20) for route in routes], 6)}." for kind, routes in sorted(kinds.items())
    ]
    return " ".join(said) or f"No route's hours change. {shortened('; '.join(option.changes), 120)}"


def _kind_of_change(frequencies: list[tuple[float, float]]) -> str:
    """From a route's vehicles an hour in each period, before and after."""
    if not any(new for _, new in frequencies):
        return "Routes closed"
    if not any(old for old, _ in frequencies):
        return "Routes opened"
    if any(old and not new for old, new in frequencies):
        return "Routes that stop running at some times"
    less = any(new < old - SAME_SERVICE for old, new in frequencies)
    more = any(new > old + SAME_SERVICE for old, new in frequencies)
    if less and more:
        return "Routes that run less often at some times and more at others"
    if less or more:
        return f"Routes that run {'less' if less else 'more'} often"
    return "Routes with other stops or journey times"


def best(year: YearTable, options: Sequence[Option]) -> dict[str, str]:
    """By measure, the option that does best and the one that does worst. Options that look the same are tied."""
    if not options:
        return {}
    money = partial(numbers.money, currency=figures.currency(year))
    cost = (
        "net_cost_a_year"
        if all(year.cell("net_cost_a_year", each.name).change is not None for each in options)
        else "cost_a_year"
    )
    after_fares = " after fares" if cost == "net_cost_a_year" and year.knows(cost) else ""

    def saving(saved: float) -> str:
        if not numbers.signed(saved, money):
            return "costs the same as today"
        return (
            f"saves {money(saved)} a year{after_fares}"
            if saved > 0
            else f"costs {money(-saved)} more a year{after_fares}"
        )

    def riders(won: float) -> str:
        return (
            f"{'wins' if won > 0 else 'loses'} about {about(abs(won))} riders a year"
            if round(won)
            else "keeps its riders"
        )

    def stops(kept: float) -> str:
        return (
            f"takes some or all service from {numbers.counted(-kept, 'stop')}"
            if kept
            else "keeps service at every stop"
        )

    def cell(key: str, part: str, sign: int = 1) -> dict[str, float]:
        values = {option.name: getattr(year.cell(key, option.name), part) for option in options}
        return {name: sign * value for name, value in values.items() if value is not None}

    each = figures.form(year, "saving_a_lost_rider")
    said = {
        "Money": _ranked(cell(cost, "change", -1), saving),
        "Riders": _ranked(cell("new_riders_a_year", "value"), riders),
        "Keeping stops served": _ranked({option.name: -len(option.stops) for option in options}, stops),
    }
    if not said["Riders"]:  # the year's length is not given
        gains = {option.name: option.in_all("better_off") for option in options if option.knows_riders}
        said["Riders"] = _ranked(gains, lambda count: f"makes {about(count)} riders {span_of(year)} better off")
    ratios = cell("saving_a_lost_rider", "value")
    if len(ratios) > 1:
        said["Money against riders"] = _ranked(ratios, lambda saved: f"saves {each(saved)} for each rider lost")
    if year.project.baseline.has_places:
        counted = counted_column(year.project)
        reach = {option.name: option.hardest[1].everyone["reach_change"] for option in options}
        said[f"Getting to {counted}"] = _ranked(
            {name: share for name, share in reach.items() if not math.isnan(share)},
            lambda share: f"changes the average resident's {counted} within reach by {tables.change(share)}",
        )
    return {measure: words for measure, words in said.items() if words}


def _ranked(values: Mapping[str, float], words: Callable[[float], str]) -> str:
    """The best and the worst of some options, where more is better."""
    if not values:
        return ""
    top, bottom = words(max(values.values())), words(min(values.values()))
    if top == bottom:
        return f"{f'“{next(iter(values))}”' if len(values) == 1 else 'Each option'} {top}."

    first, last = ([f"“{name}”" for name, value in values.items() if words(value) == end] for end in (top, bottom))
    lead = f"{first[0]} does best: it" if len(first) == 1 else f"{' and '.join(first)} do best: each"
    return f"{lead} {top}. Worst: {' and '.join(last)}."


def who_pays(option: Option) -> str:
    """Those who lose by one option, the gravest loss first."""
    said = [*_service_lost(option), _riders(option), *_reach_lost(option)]
    for period, found in option.fairness.items():
        times = when(option.year, [period])
        for group in found.groups[found.groups.burdened.astype(bool)].itertuples():
            said.append(
                f"It falls unevenly on “{group.group}”: {numbers.percent(group.share_of_losers)} of the residents who "
                f"lose, against {numbers.percent(group.share_of_residents)} of all{f' ({times})' if times else ''}."
            )
    return " ".join([*said, *_nearest_to_uneven(option)])


def _reach_lost(option: Option) -> list[str]:
    """The residents who lose, at the time when most do."""
    if not option.fairness:
        return []
    period, found = option.hardest
    times = when(option.year, [period])
    at_times = f" ({times})" if times else ""
    said = []
    before = found.everyone["near_frequent_service_before"]
    after = found.everyone["near_frequent_service_after"]
    if after < before:
        said.append(f"Residents near service every 15 minutes fall from {about(before)} to {about(after)}{at_times}.")
    if found.everyone["lose"]:
        residents = f"About {about(found.everyone['lose'])} residents"
        said.append(f"{residents} can reach fewer {found.before.count} or lose their stop{at_times}.")
    return said


def _nearest_to_uneven(option: Option) -> list[str]:
    """Where no group passes the threshold, the one that comes nearest to it, so that the board can judge."""
    tables_of_groups = [found.groups for found in option.fairness.values() if len(found.groups)]
    if not tables_of_groups or any(groups.burdened.any() for groups in tables_of_groups):
        return []
    groups = option.hardest[1].groups.dropna(subset="share_of_losers")
    if groups.empty:
        return []
    group = max(groups.itertuples(), key=lambda group: group.share_of_losers - group.share_of_residents)
    of_losers = numbers.percent(group.share_of_losers)
    return [f"Of them, {of_losers} are “{group.group}”, against {numbers.percent(group.share_of_residents)} of all."]


def _service_lost(option: Option) -> list[str]:
    said = []
    for wholly, words in ((True, "All service ends"), (False, "Service ends for part of the week")):
        stops = option.stops[option.stops.loses_all == wholly]
        parts = [f"at {numbers.counted(len(stops), 'stop')}"] if len(stops) else []
        if math.isfinite(stops.metres.max()):
            parts[0] += f" (up to {distance(stops.metres.max())} from one still served)"
        places = option.residents
        if places is not None and places.population[places.all_week == wholly].sum():
            parts.append(f"for about {about(places.population[places.all_week == wholly].sum())} residents")
        if parts:
            said.append(f"{words} {', and '.join(parts)}.")
    return said


def _riders(option: Option) -> str:
    if not option.knows_riders:
        return "What it does to riders is not known: see its warnings."
    span = span_of(option.year)
    said = []
    if option.in_all("stranded"):
        said.append(f"{_riders_in(option.in_all('stranded'), span)} can no longer be made.")
    if len(option.worse_off):
        mean = tables.mean_delay(option)
        worst = tables.worst_delays(option).iloc[0]
        words = f"{_riders_in(option.worse_off.riders.sum(), span)} get worse"
        if mean < 0.5:
            said.append(f"{words}, mostly by crowding, changes or fares and not by longer journeys.")
        else:
            where = shortened(worst["name"], 50)
            minutes = numbers.counted(mean, "minute")
            most = numbers.whole(worst.clock_change)
            said.append(f"{words}, by {minutes} on average and by {most} at the worst stop ({where}).")
    return " ".join(said) or "No rider is worse off by a minute or more."


def _riders_in(count: float, span: str) -> str:
    return f"About {about(count)} journeys {span}" if count >= 1.5 else f"One or fewer journeys {span}"
