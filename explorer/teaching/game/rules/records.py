"""What a game consists of. The store saves these fields by name, so a change to them is a change of its format.

A round holds every figure that its players saw. So a phone never needs the solver, and a later release of the model
does not rewrite what happened.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver_core.estimation.choices import ThetaEstimate


class Journey(NamedTuple):
    """A pair of stops that players travel between, with its trips an hour."""

    origin: str
    destination: str
    trips: float
    name: str


class Player(NamedTuple):
    """A person in a game. `browser` knows them again, and `journey` is a position in the game's journeys."""

    browser: str
    nickname: str
    journey: int


class Ride(NamedTuple):
    """One rider's pick: a position in the game's journeys, and one in the round's paths for that journey."""

    journey: int
    path: int


class Cost(NamedTuple):
    """A path's minutes as riders feel them, the money paid on it, and the two together in minutes."""

    minutes: float
    paid: float
    compared: float


@dataclass(frozen=True)
class Path:
    """One way to make a journey in one round."""

    stops: tuple[str, ...]
    walks: tuple[bool, ...]  # for each leg, whether it is on foot
    name: str
    shown: Cost  # before the choice
    outcome: Cost | None = None  # at the class's flows, once the round has ended

    @property
    def legs(self) -> tuple[tuple[str, str, bool], ...]:
        """Each section as (from, to, on foot). They are the same in any round."""
        return tuple(zip(self.stops[:-1], self.stops[1:], self.walks, strict=True))


@dataclass(frozen=True)
class Service:
    """Every line's vehicles an hour and fare, by its id."""

    frequencies: dict[str, float]
    fares: dict[str, float]


@dataclass(frozen=True)
class Round:
    """One round. `equilibrium`, `best` and `mean` are minutes a trip, of the whole demand and without fares."""

    service: Service
    news: tuple[str, ...]  # how the service differs from the round before, in words
    paths: tuple[tuple[Path, ...], ...]  # by journey
    equilibrium: float
    best: float
    choices: dict[int, int] = field(default_factory=dict)  # the path, by position in the game's players
    simulated: tuple[Ride, ...] = ()
    mean: float | None = None  # None while the round is open
    unplayed: float = 0.0  # the share of trips on journeys that nobody played


@dataclass(frozen=True)
class Game:
    """A game at one moment."""

    code: str
    scenario: bytes = field(repr=False)  # as a zip, with every line at its usual frequency
    title: str
    sample: str  # the sample that the scenario is, if it is one
    currency: str
    journeys: tuple[Journey, ...]
    service: Service  # for the next round
    solo: bool = False
    fill_to: int = 0  # simulated riders bring each round up to this number
    admitting: bool = True
    ended: bool = False
    theta: ThetaEstimate | None = None  # the players' own, once the game has ended
    address: str = ""  # of the app for phones, if the teacher gave one
    players: tuple[Player, ...] = ()
    rounds: tuple[Round, ...] = ()

    @property
    def open_round(self) -> Round | None:
        """The round in which players are choosing now."""
        if self.rounds and self.rounds[-1].mean is None:
            return self.rounds[-1]
        return None

    @property
    def played(self) -> tuple[Round, ...]:
        """The rounds that have ended. Only their choices may be shown to others."""
        return self.rounds[:-1] if self.open_round else self.rounds

    def seat_of(self, browser: str) -> int | None:
        """The position among the players of the one at this browser."""
        return next((seat for seat, player in enumerate(self.players) if player.browser == browser), None)

    def rides(self, round: Round) -> list[Ride]:
        """Everybody's picks in a round: the players', and then the simulated riders'."""
        own = [Ride(self.players[seat].journey, path) for seat, path in round.choices.items()]
        return [*own, *round.simulated]
