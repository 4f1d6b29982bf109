"""The projector's charts. They hold no nickname."""

from collections import Counter

import pandas as pd

from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.charts.style import FAINT, SERIES, WHAT_IF, Chart, Spec, axis, figure, line, text
from explorer.common.words import shortened
from explorer.teaching.game import words
from explorer.teaching.game.rules import costs
from explorer.teaching.game.rules.records import Game, Ride

HEIGHT = 340
LEAST_ROUNDS_SHOWN = 5
NEWS_ROWS = 3
NEWS_ROW = 0.085  # of the plot's height


def loads(game: Game) -> Chart:
    """The diagram of the service as it is now, so that players can judge a change, under the last round's riders."""
    loaded = costs.last_loaded(game)
    sentence = "The network, with nobody on it yet."
    if game.played:
        last = game.played[-1]
        source = f"from {words.riders(last)}" if last.service == game.service else "on the new service"
        sentence = f"Loads in round {len(game.played)}, in riders an hour, {source}."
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
    room = max(0.1 * (max(figures) - min(figures)), 1.0)
    low = min(figures) - room
    rows_of_news = min(sum(bool(round.news) for round in rounds), NEWS_ROWS)
    high = low + (max(figures) + room - low) / (1 - NEWS_ROW * rows_of_news)
    span = max(len(rounds), LEAST_ROUNDS_SHOWN)
    across = axis("Round", range=[0.5, span + 0.5], dtick=1 if span <= 15 else 5, showgrid=False)
    up = axis("Mean minutes a trip", range=[low, high])
    drawn = figure(traces, HEIGHT, xaxis=across, yaxis=up, **_marks_of_changes(game, span))

    last = rounds[-1]
    sentence = (
        f"Mean {numbers.tenths(last.mean or 0.0)} minutes, against {numbers.tenths(last.equilibrium)} at equilibrium "
        f"and {numbers.tenths(last.best)} at best."
    )
    return Chart(drawn, sentence, lambda: pd.DataFrame(table))


def _marks_of_changes(game: Game, span: int) -> Spec:
    """An upright line before each round whose service is new, with its news at the top, in rows taken by turns."""
    changes = [(number - 0.5, round.news) for number, round in enumerate(game.played, start=1) if round.news]
    stroke = {"type": "line", "yref": "paper", "layer": "below", "line": {"color": FAINT, "width": 1}}
    note = {"yref": "paper", "yanchor": "top", "showarrow": False, "bgcolor": "white", "font": {"size": 13}}
    shapes = []
    notes = []
    for count, (x, news) in enumerate(changes):
        top = 1 - NEWS_ROW * (count % NEWS_ROWS)
        side = "left" if x < 0.75 * span else "right"
        shapes.append({**stroke, "x0": x, "x1": x, "y0": 0, "y1": top})
        notes.append({**note, "x": x, "y": top, "xanchor": side, "text": text(shortened("; ".join(news), 22))})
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
