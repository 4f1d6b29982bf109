"""What a game comes to: each player's rides, the class's θ, and the rounds as a table. Open rounds play no part."""

import math
from collections import Counter
from statistics import fmean

import pandas as pd

from explorer.teaching.game.rules.records import Cost, Game, Ride, Round
from solver_core.estimation.choices import Choice, ThetaEstimate, theta_from_choices

LEAST_THETA = 0.01  # for Explore, where θ must be above 0
COLUMNS = (
    "round", "changes", "player", "simulated", "origin", "destination", "path", "taken", "trips",
    "shown_minutes", "shown_with_fares", "minutes", "paid", "class_mean", "equilibrium_mean", "best_possible_mean",
)  # fmt: skip


def outcomes(game: Game, seat: int) -> list[Cost]:
    """What each round that a player rode in cost them."""
    journey = game.players[seat].journey
    paths = [round.paths[journey][round.choices[seat]] for round in game.played if seat in round.choices]
    return [path.outcome for path in paths if path.outcome]


def standings(game: Game) -> pd.DataFrame:
    """Each player's rounds and mean minutes with fares, the quickest first within each journey."""
    rows = []
    for seat, player in enumerate(game.players):
        minutes = [cost.compared for cost in outcomes(game, seat)]
        mean = fmean(minutes) if minutes else math.nan
        rows.append((player.nickname, game.journeys[player.journey].name, len(minutes), mean))
    table = pd.DataFrame(rows, columns=["player", "journey", "rounds", "minutes"])
    return table.sort_values(["journey", "minutes"], kind="stable")


def class_theta(game: Game) -> ThetaEstimate | None:
    """θ from the players' own picks, on the minutes with fares that they were shown. Simulated riders are left out."""
    choices = []
    for round in game.played:
        for seat, taken in round.choices.items():
            paths = round.paths[game.players[seat].journey]
            choices.append(Choice([path.shown.compared for path in paths], taken))
    return theta_from_choices(choices)


def theta_to_explore(fit: ThetaEstimate) -> float:
    """The estimate to three figures, or the lower bound if there is only that, and never less than LEAST_THETA."""
    theta = fit.low if fit.theta == math.inf else fit.theta
    return float(f"{max(theta, LEAST_THETA):.3g}")


def rounds_table(game: Game) -> pd.DataFrame:
    """A row for each round, rider and path on offer, with `taken` 1 on the one picked: the long form of logit tools."""
    rows = []
    for number, round in enumerate(game.played, start=1):
        rides = game.rides(round)
        riders = Counter(ride.journey for ride in rides)
        names = [game.players[seat].nickname for seat in round.choices]
        names += [f"Simulated {count + 1}" for count in range(len(round.simulated))]
        for place, (name, ride) in enumerate(zip(names, rides, strict=True)):
            journey = game.journeys[ride.journey]
            simulated = int(place >= len(round.choices))
            who = (number, "; ".join(round.news), name, simulated, journey.origin, journey.destination)
            means = (round.mean, round.equilibrium, round.best)
            rows += [(*who, *path, *means) for path in _path_cells(round, ride, journey.trips / riders[ride.journey])]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _path_cells(round: Round, ride: Ride, trips: float) -> list[tuple[object, ...]]:
    """For each path that a rider could pick, the columns from `path` to `paid`."""
    cells: list[tuple[object, ...]] = []
    for place, path in enumerate(round.paths[ride.journey]):
        assert path.outcome
        taken = int(place == ride.path)
        shown = (path.shown.minutes, path.shown.compared)
        cells.append((path.name, taken, taken * trips, *shown, path.outcome.minutes, path.outcome.paid))
    return cells
