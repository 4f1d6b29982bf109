"""Every move in a game. Each gives the game after it, or raises InputError and leaves the game as it was.

A teacher's game goes: start a round, end it, perhaps change the service, start the next, and at last finish.
"""

import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import replace

from explorer.common import numbers
from explorer.common.charts import diagram
from explorer.common.words import line_label
from explorer.teaching.game.rules import costs, limits, results
from explorer.teaching.game.rules.records import Game, Player, Round, Service
from explorer.teaching.game.rules.simulated import simulated_rides
from solver_core import InputError, Scenario, scenario_zip

SOLO_RIDERS = 20
ZERO_WIDTH_JOINERS = "\u200c\u200d"  # Persian, Indic scripts and emoji need these


def new_game(scenario: Scenario, closed: Collection[str] = (), *, title: str = "", sample: str = "") -> Game:
    """A game with no code or players yet, in which the lines `closed` start out of service."""
    if not diagram.fits(scenario.network):
        raise InputError("This network is too large for a game. It must be one that Explore draws as a diagram.")
    zipped = scenario_zip(scenario.with_counts(None))
    if len(zipped) > limits.SCENARIO_BYTES:
        raise InputError(f"A game's scenario may take {limits.SCENARIO_BYTES / 1e6:g} MB as a zip. This takes more.")

    usual = Service(scenario.frequencies, scenario.fares)
    first = replace(usual, frequencies=usual.frequencies | dict.fromkeys(closed, 0.0))
    journeys = costs.journeys_with_a_choice(costs.model_of(zipped, first), costs.model_of(zipped, usual))
    if not journeys:
        raise InputError("No rider on this network has a choice of path, so there is nothing to play. Open more lines.")
    return Game("", zipped, title or scenario.name, sample, scenario.currency, journeys, first)


def alone(game: Game, browser: str) -> Game:
    """A new game as one for this browser only, among simulated riders, with its first round open."""
    joined = join(game, browser, "You")
    return start_round(replace(joined, solo=True, admitting=False, fill_to=SOLO_RIDERS))


# A player's moves


def join(game: Game, browser: str, nickname: str) -> Game:
    """Take a seat, at any time before the end. A browser that has one keeps it."""
    if game.seat_of(browser) is not None:
        return game
    if game.ended:
        raise InputError("This game has finished.")
    if not game.admitting:
        raise InputError("The teacher has closed this game to new players.")
    if len(game.players) >= limits.PLAYERS:
        raise InputError(f"This game is full: it takes {limits.PLAYERS} players.")

    name = _tidied(nickname)
    if not 0 < len(name) <= limits.NICKNAME_LETTERS or not name.strip(ZERO_WIDTH_JOINERS + " "):
        raise InputError(f"Give a nickname of 1 to {limits.NICKNAME_LETTERS} characters.")
    if name.casefold() in (player.nickname.casefold() for player in game.players):
        raise InputError("Somebody has that nickname. Try another.")
    journey = costs.next_journey(game.journeys, [player.journey for player in game.players])
    return replace(game, players=(*game.players, Player(browser, name, journey)))


def _tidied(nickname: str) -> str:
    """On one line, and without the characters that are invisible or turn the text around."""
    text = " ".join(unicodedata.normalize("NFC", nickname).split())
    unwanted = ("Cc", "Cf", "Cs")
    kept = (letter for letter in text if letter in ZERO_WIDTH_JOINERS or unicodedata.category(letter) not in unwanted)
    return "".join(kept).strip()


def choose(game: Game, browser: str, number: int, path: int) -> Game:
    """Pick a path, or another one instead, in the round with this number. A late tap never counts for a later round."""
    seat = game.seat_of(browser)
    if seat is None:
        raise InputError("Join the game first.")
    round = game.open_round
    if round is None or number != len(game.rounds):
        raise InputError(f"Round {number} ended before your pick arrived.")
    if not 0 <= path < len(round.paths[game.players[seat].journey]):
        raise InputError("That path is not on offer.")
    return _with_last_round(game, replace(round, choices=round.choices | {seat: path}))


def play_alone(game: Game, browser: str, number: int, path: int) -> Game:
    """Pick a path, end the round and start the next, or finish if that was the last."""
    played = end_round(choose(game, browser, number, path))
    return start_round(played) if len(played.rounds) < limits.ROUNDS else finish(played)


# The teacher's moves


def start_round(game: Game) -> Game:
    """Offer the paths of the service as it now is. A second press does nothing."""
    _check_not_ended(game)
    if game.open_round:
        return game
    if len(game.rounds) >= limits.ROUNDS:
        raise InputError(f"A game has at most {limits.ROUNDS} rounds. Finish this one, and start another.")
    model = costs.model_of(game.scenario, game.service)
    paths = costs.paths_on_offer(game)
    round = Round(game.service, tuple(news(game)), paths, model.equilibrium.minutes_per_trip, model.best)
    return replace(game, rounds=(*game.rounds, round))


def end_round(game: Game) -> Game:
    """Load the picks onto the network, and work out every path's minutes. Whoever made none sits the round out."""
    round = game.open_round
    if round is None:
        return game
    if not round.choices:
        raise InputError("Nobody has picked a path yet.")

    round = replace(round, simulated=simulated_rides(game, round))
    model = costs.model_of(game.scenario, round.service)
    loaded = costs.loaded_in(game, round, round.service)
    paths = tuple(tuple(replace(path, outcome=model.cost(path, loaded)) for path in each) for each in round.paths)
    played_trips = sum(game.journeys[journey].trips for journey in {ride.journey for ride in game.rides(round)})
    unplayed = max(0.0, 1 - played_trips / loaded.served)
    return _with_last_round(game, replace(round, paths=paths, mean=loaded.minutes_per_trip, unplayed=unplayed))


def change_line(game: Game, line: str, *, frequency: float | None = None, fare: float | None = None) -> Game:
    """Set a line's vehicles an hour, its fare or both, between rounds. Someone who plays alone may at any time."""
    _check_not_ended(game)
    if game.open_round and not game.solo:
        raise InputError("The service can change only between rounds. End this round first.")
    frequencies = game.service.frequencies | ({} if frequency is None else {line: frequency})
    fares = game.service.fares | ({} if fare is None else {line: fare})
    service = Service(frequencies, fares)

    before = costs.model_of(game.scenario, game.service).equilibrium
    after = costs.model_of(game.scenario, service).equilibrium
    demand = after.scenario.demand
    stranded = before.pair_served & ~after.pair_served & (demand.trips > 0)
    if stranded.any():
        pair = int(stranded.argmax())
        raise InputError(f"That would leave no path from {demand.origin_ids[pair]} to {demand.destination_ids[pair]}.")

    changed = replace(game, service=service, rounds=game.played)
    return start_round(changed) if game.solo else changed


def fill(game: Game, riders: int) -> Game:
    """Have simulated riders bring each round from now on up to this number; 0 for none."""
    if not 0 <= riders <= limits.PLAYERS:
        raise InputError(f"A class can be filled up to {limits.PLAYERS} riders.")
    return replace(game, fill_to=riders)


def finish(game: Game) -> Game:
    """End the game. An open round is played out if anybody has picked, and is otherwise dropped with its changes."""
    if game.open_round and game.open_round.choices:
        game = end_round(game)
    service = game.played[-1].service if game.played else game.service
    return replace(game, ended=True, theta=results.class_theta(game), rounds=game.played, service=service)


def resume(game: Game) -> Game:
    """Take back `finish`."""
    resumed = replace(game, ended=False, theta=None)
    return start_round(resumed) if game.solo else resumed


def news(game: Game) -> Iterator[str]:
    """How the service for the next round differs from that of the last one played, a phrase for each change."""
    if not game.played:
        return
    before = game.played[-1].service
    scenario = costs.scenario_in(game.scenario)
    for line, frequency in game.service.frequencies.items():
        name = line_label(scenario, line)
        was = before.frequencies[line]
        if frequency != was and not (frequency and was):
            yield f"{name} opens" if frequency else f"{name} closes"
        elif frequency != was:
            yield f"{name} runs {numbers.brief(frequency)} an hour"

        fare = game.service.fares[line]
        if fare != before.fares[line]:
            yield f"Fare of {numbers.price(fare, game.currency)} on {name}" if fare else f"No fare on {name}"


def _check_not_ended(game: Game) -> None:
    if game.ended:
        raise InputError("This game has finished.")


def _with_last_round(game: Game, round: Round) -> Game:
    return replace(game, rounds=(*game.rounds[:-1], round))
