"""The layers of places. Each puts every place in a class, and gives the words that go with that."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.places import Shade
from explorer.common.charts.style import GAIN, LOSS
from explorer.planning.map.people.view import CHANGE, REACH, RESIDENTS, TRAVEL, View
from solver_core import Floats, Integers
from solver_core.analysis.people.coverage import NEAR
from solver_core.scenario.projects.policy import MOST_MINUTES

# ColorBrewer's ramps. Each darkens steadily, so it reads with any kind of colour blindness.
PURPLES = ("#D5E2F0", "#B3CDE3", "#8C96C6", "#8C6BB1", "#88419D")
GREEN_TO_BLUE = ("#E4F0A8", "#A1DAB4", "#41B6C4", "#2C7FB8", "#253494")
BLUES = ("#08519C", "#4292C6", "#9ECAE1")
NOTHING = "#E3E6EA"
SMALL_LOSS = "#F6B880"
SMALL_GAIN = "#92C5DE"
LEFT_BEHIND = "#701340"
NEWLY_REACHED = "#F0C800"
LARGE_CHANGE = 4  # times the policy's threshold of loss


class Shading(NamedTuple):
    """One layer, ready to be drawn."""

    unit: str  # the legend's title
    shades: list[Shade]
    classes: Integers  # each place's index in `shades`
    hover: list[str]  # each place's figure, in words
    sentence: str


def shading(view: View) -> Shading:
    """The layer that is in view."""
    return LAYERS[view.layer](view)


def table(view: View) -> pd.DataFrame:
    """A row for each place, with the figures behind the layer in view."""
    figures = view.sides.table if view.compared else view.now.table
    if view.layer == TRAVEL:
        before, after = view.minutes
        minutes = {"minutes_before": before, "minutes_after": after} if view.compared else {"minutes": after}
        figures = figures.assign(**minutes).replace(np.inf, np.nan)
    return figures.assign(generated_places=True) if view.now.scenario.synthetic_places else figures


def _residents(view: View) -> Shading:
    """Areas are shaded by density, or else the largest, which are often the emptiest, would stand out."""
    residents = view.now.places.population
    hover = [numbers.counted(count, "resident") for count in residents]
    near = (residents[side.near_service].sum() for side in (view.sides.before, view.now))
    sentence = (
        f"Of {numbers.many(residents.sum())} residents, {_before_and_after(*near)} live within {NEAR:g} m of service. "
        "Click anywhere to see how far one gets from there."
    )
    if not view.shapes.sizes.all():
        return Shading("Residents of each place", *_fifths(residents, PURPLES), hover, sentence)

    network = view.now.scenario.network
    kilometres_a_unit = 1 if network.geographic else network.in_metres(np.ones((1, 2)))[0, 0] / 1000
    density = residents / (view.shapes.sizes * kilometres_a_unit**2)
    return Shading("Residents a km²", *_fifths(density, PURPLES), hover, sentence)


def _reach(view: View) -> Shading:
    mean = _before_and_after(view.sides.before.mean_reach(), view.now.mean_reach())
    total = numbers.many(view.now.places.amounts(view.now.count).sum())
    sentence = f"The mean resident reaches {mean} of {total} {_counted(view)}, walking and waiting included."
    return Shading(_titled(_counted(view)), *_fifths(view.now.reach, GREEN_TO_BLUE), _reach_words(view), sentence)


def _change(view: View) -> Shading:
    """Who loses and gains is as in the project's policy, so a place that loses its nearby service has a class."""
    sides = view.sides
    least = numbers.brief(100 * sides.policy.loss)
    large = numbers.brief(100 * LARGE_CHANGE * sides.policy.loss)
    is_large = np.abs(sides.reach_change) >= LARGE_CHANGE * sides.policy.loss
    left_behind = sides.before.near_service & ~sides.after.near_service
    newly_near = ~sides.before.near_service & sides.after.near_service
    classes = {  # a later one overrules an earlier one, and is drawn over it
        Shade(f"Within {least}%", NOTHING): np.ones(len(is_large), bool),
        Shade(f"+{least} to {large}%" + (", or newly served" if newly_near.any() else ""), SMALL_GAIN): sides.gains,
        Shade(f"+{large}% or more", GAIN): is_large & (sides.reach_change > 0),
        Shade(f"−{least} to −{large}%", SMALL_LOSS): sides.loses,
        Shade(f"−{large}% or more", LOSS): is_large & (sides.reach_change < 0),
        Shade("Loses nearby service", LEFT_BEHIND): left_behind,
    }
    sentence = "Nothing differs from the baseline yet. Open a route, and change it."
    if view.compared:
        lose, gain = (numbers.many(sides.everyone[name]) for name in ("lose", "gain"))
        sentence = f"{lose} residents lose {least}% or more of their reach, or their nearby service, and {gain} gain."
    return Shading(f"Change in {_counted(view)}", *_last_that_holds(classes), _reach_words(view), sentence)


def _travel(view: View) -> Shading:
    before, after = view.minutes
    longest = view.now.minutes
    classes = {Shade(f"Over {longest:g}", NOTHING): np.ones(len(after), bool)}
    bands = zip(pairwise(np.linspace(0, longest, len(BLUES) + 1)), BLUES, strict=True)
    for (low, high), colour in reversed(list(bands)):
        classes[Shade(f"{low:.0f} to {high:.0f}", colour)] = after <= high
    classes[Shade(f"Newly within {longest:g}", NEWLY_REACHED)] = (after <= longest) & (before > longest)
    classes[Shade(f"No longer within {longest:g}", LOSS)] = (after > longest) & (before <= longest)

    if view.origin is None:
        hover = ["click to start here"] * len(after)
        prompt = "Click anywhere, or pick a stop, to see how far one gets from there."
        return Shading("", [Shade("", NOTHING)], np.zeros(len(after), int), hover, prompt)

    amounts = view.now.places.amounts(view.now.count)
    old, new = (amounts[minutes <= longest].sum() for minutes in (before, after))
    same = ", as in the baseline" if view.compared and old == new else ""
    sentence = f"From {view.origin.name}, one reaches {_before_and_after(old, new)} {_counted(view)}{same}."
    hover = [f"{numbers.arrow(was, now, _minutes)} min" for was, now in zip(before, after, strict=True)]
    return Shading("Minutes from the start", *_last_that_holds(classes), hover, sentence)


def _fifths(values: Floats, colours: tuple[str, ...]) -> tuple[list[Shade], Integers]:
    """Classes with about as many places in each, between round figures. Places with 0 have one of their own."""
    some = values[values > 0]
    shares = np.linspace(0, 1, len(colours) + 1)[1:-1]
    quantiles = np.quantile(some, shares) if len(some) else some
    edges = sorted({round(float(f"{edge:.2g}")) for edge in quantiles} - {0})
    texts = [numbers.many(edge) for edge in edges]
    names = ["Some"]
    if edges:
        names = [f"Under {texts[0]}", *(f"{low}–{high}" for low, high in pairwise(texts)), f"{texts[-1]}+"]
    shades = [Shade("0", NOTHING), *map(Shade, names, colours[-len(names) :])]
    return shades, np.where(values > 0, 1 + np.digitize(values, edges), 0)


def _last_that_holds(classes: dict[Shade, np.ndarray]) -> tuple[list[Shade], Integers]:
    """The shades, and for each place the index of the last whose flag it has."""
    flags = np.array(list(classes.values()))
    return list(classes), len(flags) - 1 - flags[::-1].argmax(axis=0)


def _reach_words(view: View) -> list[str]:
    pairs = zip(view.sides.before.reach, view.now.reach, strict=True)
    noun = view.noun
    return [f"{numbers.arrow(before, after)} {noun}" for before, after in pairs]


def _counted(view: View) -> str:
    return f"{view.noun} within {view.now.minutes:g} minutes"


def _titled(words: str) -> str:
    return words[:1].upper() + words[1:]


def _before_and_after(before: float, after: float) -> str:
    old = numbers.many(before)
    new = numbers.many(after)
    return new if old == new else f"{new} (was {old})"


def _minutes(minutes: float) -> str:
    return numbers.whole(minutes) if np.isfinite(minutes) else f"over {MOST_MINUTES}"


LAYERS: dict[str, Callable[[View], Shading]] = {RESIDENTS: _residents, REACH: _reach, CHANGE: _change, TRAVEL: _travel}
