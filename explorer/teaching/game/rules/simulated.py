"""Simulated riders, who choose by logit at the scenario's θ.

If all of them answered the last round's minutes at once, they would stampede from one path to the other and back.
So they take turns (logit dynamics; Blume, 1993): each picks by the minutes as the others have left them, which settles
near the model's equilibrium. They expect each player to ride as in the last round, and never see this round's picks.
"""

from collections import Counter
from zlib import crc32

import numpy as np
from scipy.special import softmax

from explorer.teaching.game.rules.costs import model_of, next_journey
from explorer.teaching.game.rules.records import Game, Ride, Round
from solver_core import Floats

TURNS = 2  # for each rider


def simulated_rides(game: Game, round: Round) -> tuple[Ride, ...]:
    """The picks of as many riders as bring the open round up to `game.fill_to`. The same round gives the same ones."""
    journeys = [game.players[seat].journey for seat in round.choices]
    players = len(journeys)
    if players >= game.fill_to:
        return ()
    while len(journeys) < game.fill_to:
        journeys.append(next_journey(game.journeys, journeys))

    model = model_of(game.scenario, round.service)
    sections = [[model.sections(path) for path in paths] for paths in round.paths]
    chance = np.random.default_rng([crc32(game.code.encode()), len(game.rounds)])

    def pick(journey: int, minutes: Floats) -> Ride:
        by_path = np.array([minutes[path].sum() for path in sections[journey]])
        shares = softmax(-model.scenario.parameters.theta * by_path)
        return Ride(journey, int(chance.choice(len(shares), p=shares)))

    rides = [pick(journey, model.equilibrium.point.guess) for journey in journeys]
    for place, seat in enumerate(round.choices):
        rides[place] = _as_last_round(game, round, seat) or rides[place]

    flow = model.flow(game.journeys, round.paths, rides)
    riders = Counter(journeys)
    for place in TURNS * list(range(players, len(rides))):
        journey, old_path = rides[place]
        rides[place] = pick(journey, model.equilibrium.prices.compared(np.maximum(flow, 0.0)))
        trips = game.journeys[journey].trips / riders[journey]
        flow[sections[journey][old_path]] -= trips
        flow[sections[journey][rides[place].path]] += trips
    return tuple(rides[players:])


def _as_last_round(game: Game, round: Round, seat: int) -> Ride | None:
    """A player's pick in the last round, if they made one and its path is still on offer."""
    if not game.played or seat not in game.played[-1].choices:
        return None
    last = game.played[-1]
    journey = game.players[seat].journey
    legs = last.paths[journey][last.choices[seat]].legs
    return next((Ride(journey, place) for place, path in enumerate(round.paths[journey]) if path.legs == legs), None)
