"""An estimated demand, and what to tell a planner about it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import dot
from solver_core.errors import listing
from solver_core.estimation.demand.targets import TripTargets, ridden_kilometres
from solver_core.estimation.fit import Fit, Validation, fit_as_json, fit_in_words
from solver_core.scenario.scenario import Scenario

ROUTE_TOTALS_ONLY = (
    "No count names a stop, so these say how busy each route is and not where. On the London Underground, loads "
    "estimated from route totals were 68% off, against 16% from boardings by stop."
)
MISSED_TARGET = 0.03


@dataclass(frozen=True, eq=False)
class Estimate:
    """Demand that fits the counts.

    Attributes:
        validation: The check of its equilibrium against all the counts.
        held_out: By kind, the fit on a fifth of the counts of a second estimate that never saw them. Empty if there are
            under ten counts, or the search was stopped.
        unbounded: The fit before pairs were left out, if any were.
        candidates: How many pairs there were before that.
        changes: Every pair's trips `before` and `after`, and the `change`, if a matrix was adjusted.
    """

    validation: Validation
    held_out: dict[str, Fit]
    unbounded: dict[str, Fit]
    candidates: int
    changes: pd.DataFrame | None
    targets: TripTargets
    notes: tuple[str, ...]

    @property
    def scenario(self) -> Scenario:
        """The scenario with the new demand, marked as estimated."""
        return self.validation.result.scenario

    @property
    def guessed_routes(self) -> tuple[str, ...]:
        """The routes that were not counted, and whose riders are therefore a guess."""
        return self.scenario.guessed_routes

    @property
    def pairs(self) -> int:
        return int(np.count_nonzero(self.scenario.demand.trips))

    @property
    def trip_km(self) -> float:
        """The mean distance ridden; 0 without coordinates."""
        result = self.validation.result
        return dot(result.point.flow, ridden_kilometres(self.scenario.network, result.loading.sections)) / result.served

    @property
    def moved(self) -> pd.DataFrame | None:
        """The twenty rows of `changes` that moved most."""
        return None if self.changes is None else self.changes.loc[self.changes.change.abs().nlargest(20).index]

    @property
    def sentences(self) -> tuple[str, ...]:
        """What it is, how it fits, what bounding the pairs cost, and what moved."""
        result = self.validation.result
        length = f" and {self.trip_km:.1f} km" if self.trip_km else ""
        words = [
            f"Estimated {result.demand:,.0f} trips an hour in {self.pairs:,} pairs, with "
            f"{result.boardings_per_trip:.2f} boardings{length} a trip.",
            f"On the counts that made it, {fit_in_words(self.validation.fit)}.",
        ]
        if self.guessed_routes:
            words.append(self._on_guesses())
        if self.held_out:
            words.append(
                f"On counts held out of a second estimate, {fit_in_words(self.held_out)}. That is how well it guesses "
                "what nobody counted."
            )
        if self.unbounded:
            costs = [
                f"{kind} {self.validation.fit[kind].rmse_percent:.1f}% off against {fit.rmse_percent:.1f}%"
                for kind, fit in self.unbounded.items()
                if fit.rmse_percent is not None
            ]
            words.append(
                f"To stay quick it keeps {self.pairs:,} of {self.candidates:,} pairs. After any further "
                f"fitting, that leaves {listing(costs)} with all of them."
            )
        if self.changes is not None:
            before = self.changes.before.sum()
            change = self.changes.change
            words.append(
                f"Against the matrix before, {change.clip(lower=0).sum():,.0f} trips were added and "
                f"{-change.clip(upper=0).sum():,.0f} taken away, of {before:,.0f}."
            )
        return tuple(words)

    def _on_guesses(self) -> str:
        running = np.count_nonzero(list(self.scenario.route_frequencies.values()))
        if len(self.guessed_routes) == running:
            return "The counts cover too little of any route, so the riders of every route are a guess."
        return (
            f"The counts cover {running - len(self.guessed_routes):,} of {running:,} routes. The rest are a guess, "
            f"from what those carry for the same service: {listing(self.guessed_routes, 8)}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What limits the estimate's worth, and then what to know about the counts."""
        notes = list(self.notes)
        result = self.validation.result
        if self.changes is None and not (self.validation.table.stop_id != "").any():
            notes.append(ROUTE_TOTALS_ONLY)
        reached = {
            "total_trips": result.served,
            "boardings_per_trip": result.boardings_per_trip,
            "trip_km": self.trip_km,
        }
        for name, value in reached.items():
            if (wanted := getattr(self.targets, name)) and abs(value / wanted - 1) > MISSED_TARGET:
                notes.append(f"The counts do not allow {name} of {wanted:,.4g}: the estimate has {value:,.4g}.")
        return (*notes, *self.validation.warnings)

    def summary(self) -> dict[str, Any]:
        """As `estimate-demand --json` prints it."""
        result = self.validation.result
        moved = self.moved
        return {
            "converged": result.converged,
            "demand": result.demand,
            "pairs": self.pairs,
            "boardings_per_trip": result.boardings_per_trip,
            "trip_km": self.trip_km or None,
            "fit": fit_as_json(self.validation.fit),
            "held_out": fit_as_json(self.held_out),
            "fit_with_all_pairs": fit_as_json(self.unbounded or self.validation.fit),
            "moved": None if moved is None else moved.to_dict("records"),
            "unmatched": len(self.validation.unmatched),
            "estimated_demand": True,
            "guessed_routes": list(self.guessed_routes),
            "sentences": list(self.sentences),
            "warnings": [*self.warnings, *result.warnings],
        }
