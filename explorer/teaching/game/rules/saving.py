"""A game as rows of JSON, and back: one for its settings, one for each player and one for each round.

A pick therefore rewrites one round, however long the game has run.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from explorer.teaching.game.rules.records import Cost, Game, Journey, Path, Player, Ride, Round, Service
from solver_core.estimation.choices import ThetaEstimate

Part = tuple[str, int, str]  # its kind, its position among those of its kind, and its JSON
KEPT_APART = ("code", "scenario", "players", "rounds")


def changed_parts(old: Game | None, new: Game) -> Iterator[Part]:
    """The parts of `new` that `old` does not have."""
    if old is None or _settings(old) != _settings(new):
        yield "settings", 0, _json(_settings(new))
    for kind in ("players", "rounds"):
        before = getattr(old, kind, ())
        for place, part in enumerate(getattr(new, kind)):
            if place >= len(before) or part is not before[place]:
                yield kind, place, _json(part)


def game_from(code: str, scenario: bytes, parts: Iterable[Part]) -> Game:
    """The game that has these parts, which come in order of position."""
    read: dict[str, list[Any]] = {"settings": [], "players": [], "rounds": []}
    for kind, _, text in parts:
        read[kind].append(json.loads(text))

    (settings,) = read["settings"]
    settings["journeys"] = tuple(Journey(*journey) for journey in settings["journeys"])
    settings["service"] = Service(**settings["service"])
    settings["theta"] = ThetaEstimate(*settings["theta"]) if settings["theta"] else None
    players = tuple(Player(*player) for player in read["players"])
    return Game(code, scenario, players=players, rounds=tuple(map(_round, read["rounds"])), **settings)


def _settings(game: Game) -> dict[str, Any]:
    return {name: value for name, value in vars(game).items() if name not in KEPT_APART}


def _json(part: object) -> str:
    """Dataclasses become objects, and named tuples become lists."""
    return json.dumps(part, default=vars, separators=(",", ":"))


def _round(fields: dict[str, Any]) -> Round:
    fields["service"] = Service(**fields["service"])
    fields["news"] = tuple(fields["news"])
    fields["paths"] = tuple(tuple(map(_path, paths)) for paths in fields["paths"])
    fields["choices"] = {int(seat): path for seat, path in fields["choices"].items()}
    fields["simulated"] = tuple(Ride(*ride) for ride in fields["simulated"])
    return Round(**fields)


def _path(fields: dict[str, Any]) -> Path:
    outcome = Cost(*fields["outcome"]) if fields["outcome"] else None
    return Path(tuple(fields["stops"]), tuple(fields["walks"]), fields["name"], Cost(*fields["shown"]), outcome)
