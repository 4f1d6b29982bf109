"""An estimated demand, and what to tell a planner about it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import dot
from solver_core.errors import listing
from solver_core.estimation.demand.targets import TripTargets, ridden_kilometres
from solver_core.estimation.fit import Fit, Validation, fit_as_json, fit_in_words
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario

ROUTE_TOTALS_ONLY = Notice(
    "No count names a stop, so these say how busy each route is and not where. On the London Underground, loads "
    "estimated from route totals were 68% off, against 18% from boardings by stop.",
    "route_totals_only",
)
MISSED_TARGET = 0.03  # the share by which an estimate may miss a target without a warning
MOST_MOVED = 20  # the pairs that `Estimate.moved` lists


@dataclass(frozen=True, eq=False)
class Estimate:
    """Demand that fits the counts, as `estimate_demand` gives it. `scenario` is the network with that demand.

    Attributes:
        validation: The check of its equilibrium against all the counts.
        held_out: How well the method guesses what nobody counted. A second estimate is made without a fifth of the
            counts, and this is its fit to those, by kind. It is empty if there are under ten counts, the search was
            stopped, or the test was not asked for.
        unbounded: The fit by kind before pairs were left out to keep solves quick. It is empty if none were.
        candidates: How many pairs had trips before any were left out.
        changes: If a matrix was adjusted, a row for each `origin` and `destination` with its trips `before` and
            `after`, and the `change`. It is None for an estimate from scratch.
        targets: The figures that it was asked to meet.
        notes: What the search had to say. They are among the `warnings`.
        tested_in: If this is one period of several, and counts are held out in another, that period's name.
    """

    validation: Validation
    held_out: dict[str, Fit]
    unbounded: dict[str, Fit]
    candidates: int
    changes: pd.DataFrame | None
    targets: TripTargets
    notes: tuple[Notice, ...]
    tested_in: str | None = None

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
        """How many pairs of stops have trips."""
        return int(np.count_nonzero(self.scenario.demand.trips))

    @property
    def trip_km(self) -> float:
        """The mean distance ridden, in straight lines from stop to stop; 0 without coordinates."""
        result = self.validation.result
        kilometres = ridden_kilometres(self.scenario.network, result.loading.sections)
        return dot(result.point.flow, kilometres) / result.served

    @property
    def moved(self) -> pd.DataFrame | None:
        """The twenty rows of `changes` that moved most, or None for an estimate from scratch."""
        if self.changes is None:
            return None
        largest = self.changes.change.abs().nlargest(MOST_MOVED)
        return self.changes.loc[largest.index]

    @property
    def sentences(self) -> tuple[str, ...]:
        """The estimate in plain words: its size, its fit, what is guessed, what leaving pairs out cost, and what moved.

        Each is a `Notice`, so that a program can pick out the one that it wants by its kind.
        """
        fit = self.validation.fit
        sentences = [
            self._on_size(),
            Notice(f"On the counts that made it, {fit_in_words(fit)}.", "estimate_fit", fit=fit_as_json(fit)),
        ]
        if self.guessed_routes:
            sentences.append(self._on_guesses())
        if self.held_out:
            sentences.append(self._on_held_out())
        elif self.tested_in:
            text = f"The test on held-out counts is left to the busiest period, {self.tested_in}."
            sentences.append(Notice(text, "held_out_elsewhere", period=self.tested_in))
        if self.unbounded:
            sentences.append(self._on_pairs_left_out())
        if self.changes is not None:
            sentences.append(_on_changes(self.changes))
        return tuple(sentences)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What limits the estimate's worth, and then what to know about the counts. Each is a `Notice`."""
        notices = list(self.notes)
        from_scratch = self.changes is None
        some_count_names_a_stop = (self.validation.table.stop_id != "").any()
        if from_scratch and not some_count_names_a_stop:
            notices.append(ROUTE_TOTALS_ONLY)
        return (*notices, *self._missed_targets(), *self.validation.warnings)

    def summary(self) -> dict[str, Any]:
        """The estimate's figures and words, as `estimate-demand --json` prints them."""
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

    def _on_size(self) -> Notice:
        result = self.validation.result
        length = f" and {self.trip_km:.1f} km" if self.trip_km else ""
        return Notice(
            f"Estimated {result.demand:,.0f} trips an hour in {self.pairs:,} pairs, with "
            f"{result.boardings_per_trip:.2f} boardings{length} a trip.",
            "estimate_size",
            trips=result.demand,
            pairs=self.pairs,
        )

    def _on_guesses(self) -> Notice:
        running = sum(frequency > 0 for frequency in self.scenario.route_frequencies.values())
        counted = running - len(self.guessed_routes)
        if counted:
            text = (
                f"The counts cover {counted:,} of {running:,} routes. The rest are a guess, from what those carry for "
                f"the same service: {listing(self.guessed_routes, 8)}."
            )
        else:
            text = "The counts cover too little of any route, so the riders of every route are a guess."
        return Notice(text, "guessed_routes", routes=list(self.guessed_routes))

    def _on_held_out(self) -> Notice:
        return Notice(
            f"On counts held out of a second estimate, {fit_in_words(self.held_out)}. That is how well it guesses "
            "what nobody counted.",
            "held_out_fit",
            fit=fit_as_json(self.held_out),
        )

    def _on_pairs_left_out(self) -> Notice:
        errors = [
            f"{kind} {self.validation.fit[kind].rmse_percent:.1f}% off against {with_all.rmse_percent:.1f}%"
            for kind, with_all in self.unbounded.items()
            if with_all.rmse_percent is not None
        ]
        return Notice(
            f"To stay quick it keeps {self.pairs:,} of {self.candidates:,} pairs. After any further fitting, that "
            f"leaves {listing(errors)} with all of them.",
            "pairs_left_out",
            pairs=self.pairs,
            candidates=self.candidates,
        )

    def _missed_targets(self) -> list[Notice]:
        result = self.validation.result
        figures = {
            "total_trips": result.served,
            "boardings_per_trip": result.boardings_per_trip,
            "trip_km": self.trip_km,
        }
        notices = []
        for name, reached in figures.items():
            wanted = getattr(self.targets, name)
            if wanted and abs(reached / wanted - 1) > MISSED_TARGET:
                text = f"The counts do not allow {name} of {wanted:,.4g}: the estimate has {reached:,.4g}."
                notices.append(Notice(text, "target_missed", target=name, wanted=wanted, reached=reached))
        return notices


def _on_changes(changes: pd.DataFrame) -> Notice:
    before = float(changes.before.sum())
    added = float(changes.change.clip(lower=0).sum())
    taken_away = abs(float(changes.change.clip(upper=0).sum()))
    return Notice(
        f"Against the matrix before, {added:,.0f} trips were added and {taken_away:,.0f} taken away, of {before:,.0f}.",
        "matrix_adjusted",
        before=before,
        added=added,
        taken_away=taken_away,
    )
