"""How far to trust the figures, in plain words. An estimate is judged only by counts that it had not seen."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.common import numbers
from explorer.common.figures import currency
from explorer.planning.compare.report.findings import when
from solver_core import NOT_CHECKED, Scenario, YearTable, listing
from solver_core.analysis.comparison.yearly.summary import RESPONSES
from solver_core.estimation.week.estimating import held_out_fit

COUNTED = {"load": "riders on board", "alightings": "riders getting off", "entries": "station entries"}
COUNTED |= {"exits": "station exits", "boardings": "boardings"}
CLOSE = 20  # per cent off, up to which a test is called close
ROUGH = 50
GENERATED = "The riders were made up by the program, and not counted. No figure about riders can be relied on."


class Verdict(NamedTuple):
    """The trust that riders' figures deserve: in a sentence for the first page, and the evidence."""

    headline: str
    evidence: list[str]


def verdict(year: YearTable, fit: str = NOT_CHECKED) -> Verdict:
    """`fit` is how today's results match counts. It is quoted only if the riders were not estimated from counts."""
    baselines = year.project.scenarios()
    misses: dict[str, list[float]] = {}  # by kind of count, in each period that was tested
    tested = []
    hidden = 0
    for period, scenario in baselines.items():
        for kind, found in held_out_fit(scenario).items():
            if found.rmse_percent is not None:
                misses.setdefault(kind, []).append(found.rmse_percent)
                tested.append(period)
                hidden += found.count

    if misses:
        headline, evidence = _tested(misses, hidden)
        untested = [period for period in baselines if period not in tested]
        if untested:
            evidence.append(f"No such test was made for {', '.join(untested)}.")
    elif any(scenario.estimated_demand for scenario in baselines.values()):
        headline = "The riders were estimated from counts, but never tested on other counts, so their error is unknown."
        evidence = ["An estimate always matches the counts that it was made from, so that match is not given here."]
    elif fit.startswith(NOT_CHECKED):
        headline = f"{NOT_CHECKED} The error in the riders' figures is unknown."
        evidence = []
    else:
        headline = "The riders' figures were set beside counts, but not tested on counts kept aside for the purpose."
        evidence = [f"{fit} If the settings were tuned to these counts, that flatters them."]

    borrowed = _with_kind(year, "borrowed_demand")
    if borrowed:
        days = {period.day for period in year.project.periods if period.name in borrowed}
        where = "at weekends" if "weekday" not in days else "at some times"
        headline += f" Nothing was counted {where}, so riders then are a guess."

    generated = [period for period, scenario in baselines.items() if scenario.synthetic_demand]
    if generated:
        headline = f"{_at(year, generated)}{GENERATED}" + (f" At other times: {headline}" if misses else "")
    return Verdict(headline, evidence)


def _tested(misses: dict[str, list[float]], hidden: int) -> tuple[str, list[str]]:
    worst = max(max(own) for own in misses.values())
    grade = "fairly sure" if worst <= CLOSE else "rough" if worst <= ROUGH else "very rough"
    sizes = [
        f"{COUNTED[kind]} were typically {numbers.span(min(own) / 100, max(own) / 100, numbers.percent)} off"
        for kind, own in misses.items()
    ]
    headline = (
        f"The riders' figures are {grade}: tested on counts that the calculation had not seen, {' and '.join(sizes)}."
    )
    method = (
        f"For the test, {numbers.counted(hidden, 'count')} were hidden, and then predicted from the others. "
        "20% off means that a typical guess missed by a fifth of the average count."
    )
    limit = "It tests today's riders only. How riders respond to a change was not tested."
    if worst > CLOSE:
        headline += " Do not choose between options on a small difference in riders."
    return headline, [method, limit]


def assumptions(year: YearTable) -> dict[str, list[str]]:
    """What was assumed, what was guessed and what was not counted, under those headings."""
    found = {"Assumed": _assumed(year), "Guessed": _guessed(year), "Not counted": _left_out(year)}
    return {heading: sentences for heading, sentences in found.items() if sentences}


def _periods(year: YearTable, holds: Callable[[Scenario], object]) -> list[str]:
    return [period for period, scenario in year.project.scenarios().items() if holds(scenario)]


def _with_kind(year: YearTable, kind: str) -> list[str]:
    return _periods(year, lambda scenario: any(warning.kind == kind for warning in scenario.warnings))


def _at(year: YearTable, periods: list[str]) -> str:
    times = when(year, periods)
    return f"{times}: " if times else ""


def _assumed(year: YearTable) -> list[str]:
    costs = year.costs
    said = []
    prices = [
        f"{numbers.price(price, currency(year))} by {mode}" for mode, price in dict(costs.per_hour_by_mode).items()
    ]
    if costs.per_hour is not None:
        prices.insert(0, numbers.price(costs.per_hour, currency(year)))
    if prices:
        said.append(f"An hour of service costs {', or '.join(prices)}, and each hour cut saves all of that.")

    if costs.layover:
        source = "as in the timetable" if costs.layover == costs.measured_layover else "which is an assumption"
        rest = numbers.brief(100 * costs.layover)
        said.append(f"Hours of service include {rest}% more for standing at the ends of routes, {source}.")
    else:
        said.append("Hours of service allow no time for standing at the ends of routes, so they are too low.")

    if year.project.week:
        days = [numbers.brief(count) for count in costs.days.values()]
        said.append(f"A year is {days[0]} weekdays, {days[1]} Saturdays and {days[2]} Sundays or holidays.")
    elif costs.hours_a_year is not None:
        said.append(f"One hour's service stands for {numbers.brief(costs.hours_a_year, 6)} hours a year.")
    if costs.average_fare:
        fare = numbers.price(costs.average_fare, currency(year))
        said.append(f"A boarding brings in {fare}, unless its route has a fare of its own.")

    weak, usual, strong = (numbers.brief(abs(10 * multiple * costs.elasticity)) for multiple in RESPONSES)
    said.append(
        f"A journey that gets 10% longer or harder loses about {usual}% of its riders. Ranges take {weak}% to "
        f"{strong}%, and allow for no other error."
    )
    if _with_kind(year, "spread_counts"):
        said.append("The counts were totals for a day or part of one. How they divide by time of day is assumed.")
    scaled = _with_kind(year, "scaled_demand")
    if scaled:
        said.append(f"{_at(year, scaled)}Riders make the journeys of another time, in numbers scaled to the service.")
    return said


def _guessed(year: YearTable) -> list[str]:
    baselines = year.project.scenarios()
    said = []
    generated = _with_kind(year, "synthetic_demand")
    if generated:
        said.append(f"{_at(year, generated)}{GENERATED}")
    if _with_kind(year, "estimated_demand"):
        said.append("Nobody was asked where they travel. Journeys are the likeliest ones that fit the counts.")
    if _periods(year, lambda scenario: scenario.synthetic_counts and scenario.has_counts):
        said.append("The counts were made up by the program, so a match with them proves nothing.")
    borrowed = _with_kind(year, "borrowed_demand")
    if borrowed:
        said.append(f"{_at(year, borrowed)}Nothing was counted, so riders are guessed from another time of the week.")
    routes = dict.fromkeys(route for scenario in baselines.values() for route in scenario.guessed_routes)
    if routes:
        times = _at(year, _with_kind(year, "guessed_routes"))
        said.append(f"{times}Riders on routes that were not counted are a guess: {listing(routes, 30)}.")
    if year.project.baseline.synthetic_places:
        said.append("The residents and jobs were made up by the program, so figures about them only illustrate.")
    return said


def _left_out(year: YearTable) -> list[str]:
    project = year.project
    said = []
    if not year.knows("cost_a_year"):
        said.append("Money: the cost of an hour of service, or the hours in a year, were not given.")
    elif not year.knows("revenue_a_year"):
        said.append("Fares: none were given, so the fares won or lost with riders are left out.")
    if not project.week:
        said.append("Other times of day and of the week: only one was studied.")
    if project.baseline.has_places:
        places = project.baseline.places
        blanks = int(places.numbers.isna().any(axis=1).sum())
        if blanks:
            said.append(f"Missing figures, in {blanks:,} of {len(places):,} places. They count as 0.")
        if not any(group in places.numbers for group in project.policy.groups):
            said.append("Groups of residents, such as those on low incomes: none were given.")
    else:
        said.append("Residents and jobs: none were given, so this report cannot say whether a change is fair.")
    said.append("Streets: walks are measured in a straight line, so real ones are longer.")
    said.append("Late running, timed connections, drivers' shifts, door-to-door service and the price of vehicles.")
    return said
