"""The projector's charts. They hold no nickname."""

from collections import Counter

import pandas as pd

from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.charts.style import FAINT, INK, SERIES, WHAT_IF, Chart, Spec, axis, figure, line, text
from explorer.common.words import shortened
from explorer.teaching.game import words
from explorer.teaching.game.rules import costs
from explorer.teaching.game.rules.records import Game, Ride

HEIGHT = 340
LEAST_ROUNDS_SHOWN = 5


def loads(game: Game) -> Chart:
    """The diagram under the last round's riders, or with nobody on it before the first."""
    if game.played:
        loaded = costs.loaded_in(game, game.played[-1])
        sentence = f"Loads in round {len(game.played)}, in riders an hour, from {words.riders(game.played[-1])}."
    else:
        model = costs.model_of(game.scenario, game.service)
        loaded = model.at(0 * model.equilibrium.point.flow)
        sentence = "The network, with nobody on it yet."
    drawn = diagram.network(loaded, loaded)
    drawn.figure["layout"]["height"] = HEIGHT
    return Chart(drawn.figure, sentence, lambda: loaded.segments)


def means(game: Game) -> Chart:
    """The class's mean minutes by round, against the model's equilibrium and the best possible for each service."""
    rounds = game.played
    counts = list(range(1, len(rounds) + 1))
    table = {
        "round": counts,
        "class_mean": [round.mean for round in rounds],
        "equilibrium_mean": [round.equilibrium for round in rounds],
        "best_possible_mean": [round.best for round in rounds],
        "players": [len(round.choices) for round in rounds],
        "simulated_riders": [len(round.simulated) for round in rounds],
    }
    name = "With simulated riders" if any(round.simulated for round in rounds) else "The class"

    # The model's two figures hold for a whole round, so each is a step as wide as that.
    edges = [count + side for count in counts for side in (-0.5, 0.5)]
    hover = {"hovertemplate": "%{y:.1f} min"}
    traces = [
        line(counts, table["class_mean"], name, WHAT_IF, mode="lines+markers", marker={"size": 11}, zorder=1, **hover),
        line(edges, [each.equilibrium for each in rounds for _ in "ab"], "Equilibrium", SERIES[4], "dash", **hover),
        line(edges, [each.best for each in rounds for _ in "ab"], "Best possible", SERIES[2], "dot", **hover),
    ]

    figures = [value for round in rounds for value in (round.mean or 0.0, round.equilibrium, round.best)]
    room = max(0.15 * (max(figures) - min(figures)), 1.0)
    span = max(len(rounds), LEAST_ROUNDS_SHOWN)
    across = axis("Round", range=[0.5, span + 0.5], dtick=1 if span <= 15 else 5, showgrid=False)
    up = axis("Mean minutes a trip", range=[min(figures) - room, max(figures) + room])
    drawn = figure(traces, HEIGHT, xaxis=across, yaxis=up, **_marks_of_changes(game))

    last = rounds[-1]
    sentence = (
        f"Mean {numbers.tenths(last.mean or 0.0)} minutes, against {numbers.tenths(last.equilibrium)} at equilibrium "
        f"and {numbers.tenths(last.best)} at best."
    )
    return Chart(drawn, sentence, lambda: pd.DataFrame(table))


def _marks_of_changes(game: Game) -> Spec:
    """An upright line, with its news written along it, before each round whose service is new."""
    shapes = []
    notes = []
    for number, round in enumerate(game.played, start=1):
        if not round.news:
            continue
        x = number - 0.5
        shapes.append({"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"})
        shapes[-1]["line"] = {"color": FAINT, "width": 1}
        place = {"x": x, "y": 1, "yref": "paper", "xanchor": "right", "yanchor": "top", "textangle": -90}
        label = text(shortened("; ".join(round.news), 28))
        notes.append({**place, "text": label, "showarrow": False, "font": {"size": 13, "color": INK}})
    return {"shapes": shapes, "annotations": notes}


def path_table(game: Game) -> pd.DataFrame:
    """The last round's paths, on each journey that had riders: how many took each, and what it cost."""
    round = game.played[-1]
    rides = Counter(game.rides(round))
    simulated = Counter(round.simulated)
    rows = []
    for journey in sorted({ride.journey for ride in rides}):
        for place, path in enumerate(round.paths[journey]):
            assert path.outcome
            ride = Ride(journey, place)
            rows.append((path.name, rides[ride] - simulated[ride], simulated[ride], *path.outcome))
    return pd.DataFrame(rows, columns=["path", "players", "simulated", "minutes", "paid", "compared"])
