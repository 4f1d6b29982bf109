"""The game's figures in words. All are plain text, to be escaped where they are shown."""

import math

from explorer.common import numbers
from explorer.teaching.game.rules.records import Cost, Game, Round
from solver_core.estimation.choices import ThetaEstimate


def cost(value: Cost, currency: str) -> str:
    """As "52.0 min", or with money "52.0 min + fare 5 = 57.0 min"."""
    minutes = f"{numbers.tenths(value.minutes)} min"
    if not round(value.paid, 2):
        return minutes
    return f"{minutes} + fare {numbers.price(value.paid, currency)} = {numbers.tenths(value.compared)} min"


def basis(game: Game) -> str:
    """What the minutes on offer in the open round are."""
    if not game.played:
        return "Minutes are for empty vehicles. Crowding will add to them."
    if game.rounds[-1].news:
        return "Minutes are for the new service, at the last round's loads."
    return "Minutes are the last round's."


def riders(round: Round) -> str:
    """As "3 players and 17 simulated riders"."""
    players = numbers.counted(len(round.choices), "player")
    return f"{players} and {numbers.counted(len(round.simulated), 'simulated rider')}" if round.simulated else players


def theta(fit: ThetaEstimate | None, whose: str) -> str:
    """The estimate and its interval, as a sentence about "The class's" or "Your" θ."""
    if fit is None:
        return f"{whose} θ cannot be told yet: no pick was between paths of different minutes."
    picks = numbers.counted(fit.choices, "pick")
    low, best, high = (
        numbers.brief(value, 3) if math.isfinite(value) else "" for value in (fit.low, fit.theta, fit.high)
    )
    if fit.theta == math.inf:
        return f"{whose} θ is at least {low} per minute (95% bound, from {picks}). Every pick was a quickest path."
    if fit.theta == -math.inf:
        return f"{whose} θ is at most {high} per minute (95% bound, from {picks}). Every pick was a slowest path."
    return f"{whose} θ is {best} per minute (95% interval {low} to {high}, from {picks})."
