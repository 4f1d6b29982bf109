"""Where vehicles do most good, and what a plan changes."""

import numpy as np
import pandas as pd

from explorer.common.charts.citymap import QUIET, Map
from explorer.common.charts.style import (
    BASELINE,
    GAIN,
    INK,
    LOSS,
    WHAT_IF,
    Chart,
    axis,
    figure,
    line,
    markers,
    paired_bars,
    signed_bars,
)
from explorer.common.words import cost_unit, measure_title, shortened
from solver_core import Plan, Scan, Scenario

ENDS_SHOWN = 5
MOST_ROUTES = 8


def _ranked(found: Scan) -> pd.DataFrame:
    return found.routes.dropna(subset="saving_per_vehicle")


def _solved(found: Scan) -> pd.DataFrame:
    """The routes whose `saving` from one more vehicle was found by a real solve, the largest first."""
    return found.routes.dropna(subset="saving").sort_values("saving", ascending=False)


def shown_routes(found: Scan) -> pd.DataFrame:
    """The best and the worst by their slopes, or all if they are few."""
    routes = _ranked(found)
    return (
        routes if len(routes) <= 2 * ENDS_SHOWN + 2 else pd.concat([routes.head(ENDS_SHOWN), routes.tail(ENDS_SHOWN)])
    )


def ranking(found: Scan) -> Chart:
    shown = _solved(found)
    count = len(_ranked(found))
    unit = cost_unit(found.result.scenario)
    rows = [shortened(row.route, 22) + " (closed)" * row.closed + " ⚠" * row.paradox for row in shown.itertuples()]
    best = shown.iloc[0]
    sentence = f"The next vehicle saves most on route {best.route}: {best.saving:,.0f} {unit} an hour, by a real solve."
    sentence = sentence if best.saving > 0 else "One more vehicle would not lower total cost on any route."
    sentence += f" It does least good on route {shown.route.iloc[-1]}." if len(shown) > 1 else ""
    sentence += f" Shown: {len(shown)} of {count} routes, from both ends." if len(shown) < count else ""
    drawn = signed_bars(rows, shown.saving, f"Saving from one more vehicle, {unit} an hour", good=1)
    return Chart(drawn, sentence, lambda: found.routes)


def ranking_map(found: Scan, streets: bool = False) -> Chart:
    routes = _solved(found)
    network = found.result.scenario.network
    drawing = Map(network, streets)
    count = max(1, min(ENDS_SHOWN, len(_ranked(found)) // 3))
    links = drawing.links()
    links["route"] = network.routes[links.line]
    drawing.lines(links, "", QUIET, 1.5)
    best = routes.head(count)
    least = routes.tail(count)
    drawing.lines(links[links.route.isin(best.route)], "Saves most", GAIN, 5)
    drawing.lines(links[links.route.isin(least.route)], "Saves least", LOSS, 2)
    named = links.merge(pd.concat([best, least]).drop_duplicates("route"))
    hover = [f"Route {row.route}: {row.saving:+,.0f} for one more vehicle" for row in named.itertuples()]
    drawing.dots((drawing.points[named.a] + drawing.points[named.b]) / 2, "", hover, size=8, opacity=0, color=INK)
    drawing.stops()
    sentence = f"Thick: the {count} where a vehicle saves most. Thin: the {count} where it saves least."
    return Chart(drawing.figure(350), sentence, lambda: found.routes, zooms=True)


def plan_table(plan: Plan, whole: Plan) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "today": plan.before.scenario.route_frequencies,
            "best_found": plan.after.scenario.route_frequencies,
            "whole_minutes": whole.after.scenario.route_frequencies,
        }
    )
    return table.assign(headway=60 / table.whole_minutes.replace(0, np.nan)).rename_axis("route").reset_index()


def frequencies(table: pd.DataFrame) -> Chart:
    change = table.best_found - table.today
    shown = table.loc[change.abs().nlargest(MOST_ROUTES).index]
    sentence = f"Routes that run more often: {(change > 0.005).sum()}. Less often: {(change < -0.005).sum()}."
    rows = [shortened(route, 22) for route in shown.route]
    return Chart(
        paired_bars(rows, shown.today, shown.best_found, ("Today", "Best found"), "Vehicles an hour"),
        sentence,
        lambda: table,
    )


def robustness(table: pd.DataFrame) -> Chart:
    rows = [
        f"θ {row.theta:g}, demand {row.demand_scale - 1:+.0%}{'' if row.converged else ' (not converged)'}"
        for row in table.itertuples()
    ]
    held = int((table.saving > 0).sum())
    sentence = (
        f"The plan beats today's in {held} of {len(table)} cases, saving {table.saving.min():.2%} to "
        f"{table.saving.max():.2%}."
    )
    return Chart(
        signed_bars(rows, 100 * table.saving, "Saving in total cost, %", good=1, digits=2), sentence, lambda: table
    )


def _spread(table: pd.DataFrame) -> pd.DataFrame:
    """With a column for each line's frequency."""
    return table.drop(columns="frequencies").join(
        pd.DataFrame(list(table.frequencies), table.index).add_prefix("frequency ")
    )


def fleet_curve(table: pd.DataFrame, scenario: Scenario, fleet: float, cost: float) -> Chart:
    failed = table[~table.converged]
    traces = [
        line(table.allowed, table.total_cost, "Best found", WHAT_IF, mode="lines+markers"),
        markers([fleet], [cost], "Today", BASELINE, "diamond", 16),
        markers(failed.allowed, failed.total_cost, "Not converged", LOSS, "x"),
    ]
    enough = table[table.total_cost <= cost]
    sentence = (
        f"Of these fleets, {enough.allowed.iloc[0]:,.1f} vehicles is the least that matches today's cost."
        if len(enough)
        else "None of these fleets matches today's cost."
    )
    drawn = figure(traces, 340, xaxis=axis("Vehicles available"), yaxis=axis(measure_title("total_cost", scenario)))
    return Chart(drawn, sentence, lambda: _spread(table))


def front(table: pd.DataFrame, scenario: Scenario) -> Chart:
    today = table[table.today]
    plans = table[~table.today]
    traces = [line(plans.throughput, plans.total_cost, "", QUIET, showlegend=False, hoverinfo="skip")]
    for chosen, name, shade, symbol in (
        (plans[plans.paradox_free], "Free of both paradoxes", GAIN, "circle"),
        (plans[~plans.paradox_free], "Has a paradox", LOSS, "triangle-up"),
    ):
        traces.append(
            markers(
                chosen.throughput,
                chosen.total_cost,
                name,
                shade,
                symbol,
                hovertext=[f"Plan {number}" for number in chosen.index],
            )
        )
    traces.append(markers(today.throughput, today.total_cost, "Today", BASELINE, "diamond", 16))
    better = (plans.total_cost <= today.total_cost.iloc[0]) & (plans.throughput >= today.throughput.iloc[0])
    sentence = (
        f"Plans on the front: {len(plans)}. As good as today's in both: {better.sum()}. Free of both paradoxes: "
        f"{plans.paradox_free.sum()}."
    )
    drawn = figure(
        traces,
        340,
        xaxis=axis(measure_title("throughput", scenario)),
        yaxis=axis(measure_title("total_cost", scenario)),
    )
    return Chart(drawn, sentence, lambda: _spread(table))
