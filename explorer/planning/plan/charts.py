"""Where vehicles do most good, and what a plan changes."""

from functools import partial

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.citymap import QUIET, Map
from explorer.common.charts.style import (
    BASELINE,
    GAIN,
    INK,
    LOSS,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    figure,
    line,
    markers,
    paired_bars,
    signed_bars,
    text,
)
from explorer.common.words import cost_unit, measure_title, route_label
from solver_core import Plan, Scan, Scenario

ENDS_SHOWN = 5  # routes from each end of the ranking
MOST_ROUTES = 8
LEAST_CHANGE = 0.005  # vehicles an hour


def _cut(label: str, most: int) -> str:
    """A route's label with its end cut off if need be. Its start, the short name, tells it from the others."""
    return label if len(label) <= most else f"{label[: most - 1].rstrip()}…"


def _ranked(found: Scan) -> pd.DataFrame:
    """The routes whose slope gives a saving that can be compared, the largest first."""
    return found.routes.dropna(subset="saving_per_vehicle")


def _solved(found: Scan) -> pd.DataFrame:
    """The routes whose `saving` from one more vehicle was found by a real solve, the largest first, with a `label`."""
    routes = found.routes.dropna(subset="saving").sort_values("saving", ascending=False)
    return routes.assign(label=routes.route.map(partial(route_label, found.result.scenario)))


def shown_routes(found: Scan) -> pd.DataFrame:
    """The best and the worst by their slopes, or all if they are few."""
    routes = _ranked(found)
    if len(routes) <= 2 * ENDS_SHOWN + 2:
        return routes
    return pd.concat([routes.head(ENDS_SHOWN), routes.tail(ENDS_SHOWN)])


def ranking(found: Scan) -> Chart:
    """A bar for each route that was solved: what one more vehicle on it saves."""
    shown = _solved(found)
    unit = cost_unit(found.result.scenario)
    rows = []
    for route in shown.itertuples():
        row = _cut(route.label, 20)
        if route.closed:
            row += " (closed)"
        if route.paradox:
            row += " ⚠"
        rows.append(row)
    drawn = signed_bars(rows, shown.saving, "Saving an hour", good=1)
    drawn["layout"]["xaxis"]["title"]["text"] += f",<br>{text(unit)}"  # the chart is too narrow for one line
    [bars] = drawn["data"]
    bars["hovertext"] = [text(label) for label in shown.label]  # in full, where a row's is cut
    bars["hovertemplate"] = "%{hovertext}<extra></extra>"

    best = shown.iloc[0]
    if best.saving > 0:
        saving = numbers.whole(best.saving)
        sentences = [f"The next vehicle saves most on route {best.label}: {saving} {unit} an hour, by a real solve."]
    else:
        sentences = ["One more vehicle would not lower total cost on any route."]
    if len(shown) > 1:
        sentences.append(f"It does least good on route {shown.label.iloc[-1]}.")
    count = len(_ranked(found))
    if len(shown) < count:
        sentences.append(f"Shown: {len(shown)} of {count} routes, from both ends.")
    return Chart(drawn, " ".join(sentences), lambda: found.routes)


def ranking_map(found: Scan, streets: bool = False) -> Chart:
    """The routes from both ends of the ranking on the map, up to a third of all routes from each."""
    routes = _solved(found)
    count = max(1, min(ENDS_SHOWN, len(_ranked(found)) // 3))
    best = routes.head(count)
    least = routes.tail(count)

    network = found.result.scenario.network
    drawing = Map(network, streets)
    links = drawing.links()
    links["route"] = network.routes[links.line]
    drawing.lines(links, "", QUIET, 1.5)
    drawing.lines(links[links.route.isin(best.route)], "Saves most", GAIN, 5)
    drawing.lines(links[links.route.isin(least.route)], "Saves least", LOSS, 2)

    # Hover text needs points, so each link of these routes gets an unseen one in its middle.
    named = links.merge(pd.concat([best, least]).drop_duplicates("route"))
    middles = drawing.middles(named)
    hover = [
        f"Route {link.label}: {numbers.signed(link.saving, zero='0')} for one more vehicle"
        for link in named.itertuples()
    ]
    drawing.dots(middles, "", hover, size=8, opacity=0, color=INK)
    drawing.stops()
    sentence = f"Thick: the {count} where a vehicle saves most. Thin: the {count} where it saves least."
    return Chart(drawing.figure(350), sentence, lambda: found.routes, zooms=True)


def plan_table(plan: Plan, whole: Plan) -> pd.DataFrame:
    """By route: its frequency today, in a plan and in that plan at whole minutes, that `headway`, and its `label`."""
    scenario = plan.before.scenario
    table = pd.DataFrame(
        {
            "today": scenario.route_frequencies,
            "best_found": plan.after.scenario.route_frequencies,
            "whole_minutes": whole.after.scenario.route_frequencies,
        }
    )
    table["headway"] = 60 / table.whole_minutes.replace(0, np.nan)
    table["label"] = [route_label(scenario, route) for route in table.index]
    return table.rename_axis("route").reset_index()


def frequencies(table: pd.DataFrame) -> Chart:
    """The routes of a `plan_table` whose frequency changes most."""
    change = table.best_found - table.today
    shown = table.loc[change.abs().nlargest(MOST_ROUTES).index]
    rows = [_cut(label, 24) for label in shown.label]
    drawn = paired_bars(rows, shown.today, shown.best_found, ("Today", "Best found"), "Vehicles an hour")
    more = (change > LEAST_CHANGE).sum()
    less = (change < -LEAST_CHANGE).sum()
    return Chart(drawn, f"Routes that run more often: {more}. Less often: {less}.", lambda: table)


def robustness(table: pd.DataFrame) -> Chart:
    """What a plan saves at each other θ and demand."""
    rows = []
    for case in table.itertuples():
        demand = numbers.signed(case.demand_scale - 1, numbers.percent, zero="as given")
        row = f"θ {numbers.brief(case.theta)}, demand {demand}"
        rows.append(row if case.converged else f"{row} (not converged)")
    drawn = signed_bars(rows, 100 * table.saving, "Saving in total cost, %", good=1, digits=2)

    wins = (table.saving > 0).sum()
    least = numbers.percent(table.saving.min(), decimals=2)
    most = numbers.percent(table.saving.max(), decimals=2)
    sentence = f"The plan beats today's in {wins} of {len(table)} cases, saving {least} to {most}."
    return Chart(drawn, sentence, lambda: table)


def _spread(table: pd.DataFrame) -> pd.DataFrame:
    """A table of plans, with a column for each line's frequency in place of the one that holds them all."""
    by_line = pd.DataFrame(list(table.frequencies), table.index).add_prefix("frequency ")
    return table.drop(columns="frequencies").join(by_line)


def fleet_curve(table: pd.DataFrame, scenario: Scenario, fleet: float, cost: float) -> Chart:
    """The best total cost found for each fleet, with today's `fleet` and `cost` marked."""
    failed = table[~table.converged]
    traces = [
        line(table.allowed, table.total_cost, "Best found", WHAT_IF, mode="lines+markers"),
        markers([fleet], [cost], "Today", BASELINE, "diamond", 16),
        markers(failed.allowed, failed.total_cost, "Not converged", LOSS, "x"),
    ]
    drawn = figure(traces, 340, xaxis=axis("Vehicles available"), yaxis=axis(measure_title("total_cost", scenario)))

    enough = table.allowed[table.total_cost <= cost]
    if enough.empty:
        sentence = "None of these fleets matches today's cost."
    else:
        sentence = f"Of these fleets, {numbers.tenths(enough.min())} vehicles is the least that matches today's cost."
    return Chart(drawn, sentence, lambda: _spread(table))


def front(table: pd.DataFrame, scenario: Scenario) -> Chart:
    """The Pareto front of total cost and throughput, with today's service marked."""
    today = table[table.today]
    plans = table[~table.today]

    def marked(chosen: pd.DataFrame, name: str, shade: str, symbol: str) -> Spec:
        hover = [f"Plan {number}" for number in chosen.index]
        return markers(chosen.throughput, chosen.total_cost, name, shade, symbol, hovertext=hover)

    traces = [
        line(plans.throughput, plans.total_cost, "", QUIET, showlegend=False, hoverinfo="skip"),
        marked(plans[plans.paradox_free], "Free of both paradoxes", GAIN, "circle"),
        marked(plans[~plans.paradox_free], "Has a paradox", LOSS, "triangle-up"),
        markers(today.throughput, today.total_cost, "Today", BASELINE, "diamond", 16),
    ]
    across = axis(measure_title("throughput", scenario))
    drawn = figure(traces, 340, xaxis=across, yaxis=axis(measure_title("total_cost", scenario)))

    as_cheap = plans.total_cost <= today.total_cost.iloc[0]
    as_roomy = plans.throughput >= today.throughput.iloc[0]
    sentence = (
        f"Plans on the front: {len(plans)}. As good as today's in both: {(as_cheap & as_roomy).sum()}. "
        f"Free of both paradoxes: {plans.paradox_free.sum()}."
    )
    return Chart(drawn, sentence, lambda: _spread(table))
