"""Why the figures of two equilibria may not be comparable. Each reason is a `Notice` of one of the kinds below."""

import numpy as np
import pandas as pd

from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.notices import Notice

NOT_CONVERGED = "not_converged"  # one of the two is no equilibrium
OVERLOADED = "overloaded"  # one of the two cannot carry its demand
DIFFERENT_DEMAND = "different_demand"  # every pair's trips were multiplied by the same factor
DIFFERENT_MIX = "different_mix"  # the demand differs in more than its size
DIFFERENT_SERVED = "different_served"  # some trips have a path in only one of the two

SAME_TRIPS = 1e-9  # a smaller relative difference between two demands is rounding


def caveats(before: Equilibrium, after: Equilibrium) -> tuple[Notice, ...]:
    """Every reason why a difference between the two might be taken for a gain or a loss that it is not."""
    found = [*_unsound(before, "before"), *_unsound(after, "after")]
    pairs = _matched_pairs(before, after)
    if not np.allclose(pairs.trips_before, pairs.trips_after, rtol=SAME_TRIPS, atol=0):
        found.append(_demand_notice(pairs))

    travels_in_both = (pairs.trips_before > 0) & (pairs.trips_after > 0)
    differently_served = pairs[travels_in_both & (pairs.served_before != pairs.served_after)]
    if len(differently_served):
        found.append(_served_notice(differently_served))
    return tuple(found)


def _unsound(result: Equilibrium, side: str) -> list[Notice]:
    """What makes one result no forecast. Its `side` is "before" or "after"."""
    found = []
    if result.overloaded:
        text = f"The service cannot carry the demand {side} the change, so riders' times are not comparable."
        lines = [segment.line_id for segment in result.overloaded]
        found.append(Notice(text, OVERLOADED, side=side, lines=lines))
    if not result.usable:
        text = f"The model did not converge {side} the change, so riders' times and loads are not comparable."
        found.append(Notice(text, NOT_CONVERGED, side=side, residual=result.residual))
    return found


def _matched_pairs(before: Equilibrium, after: Equilibrium) -> pd.DataFrame:
    """A row for each pair in either demand: `trips_before`, `trips_after`, `served_before` and `served_after`."""
    old = before.scenario.demand
    new = after.scenario.demand
    same_origins = old.origin_ids is new.origin_ids or np.array_equal(old.origin_ids, new.origin_ids)
    if same_origins and np.array_equal(old.destination_ids, new.destination_ids):  # the usual case, and much quicker
        return pd.DataFrame(
            {
                "trips_before": old.trips,
                "trips_after": new.trips,
                "served_before": before.pair_served,
                "served_after": after.pair_served,
            }
        )
    pairs_before = _pairs_as_written(before).add_suffix("_before")
    pairs_after = _pairs_as_written(after).add_suffix("_after")
    pairs = pairs_before.join(pairs_after, how="outer")
    return pairs.fillna({"trips_before": 0.0, "trips_after": 0.0})


def _pairs_as_written(result: Equilibrium) -> pd.DataFrame:
    """`trips` and `served` by the ids in the demand table, which hold however a network numbers or merges its stops."""
    demand = result.scenario.demand
    rows = result.scenario.table("demand")[["origin", "destination"]]
    rows = rows.assign(trips=demand.row_trips, served=result.pair_served[demand.row_pair])
    return rows.groupby(["origin", "destination"]).agg({"trips": "sum", "served": "first"})


def _demand_notice(pairs: pd.DataFrame) -> Notice:
    """For two demands that differ. Means can still be compared if one is only a multiple of the other."""
    before = float(pairs.trips_before.sum())
    after = float(pairs.trips_after.sum())
    in_proportion = np.allclose(pairs.trips_before * after, pairs.trips_after * before, rtol=SAME_TRIPS, atol=0)
    if in_proportion and before and after:
        text = f"The demand differs ({before:,.0f} → {after:,.0f} riders an hour), so totals are not comparable."
        return Notice(text, DIFFERENT_DEMAND, before=before, after=after)
    text = "The demand differs in who goes where, so riders' times are not comparable."
    return Notice(text, DIFFERENT_MIX, before=before, after=after)


def _served_notice(pairs: pd.DataFrame) -> Notice:
    """For the pairs that have a path on one side only."""
    had_a_path = pairs.served_before.astype(bool)
    lost = float(pairs.trips_before[had_a_path].sum())
    gained = float(pairs.trips_after[~had_a_path].sum())
    what = "gain a path"
    if lost:
        what = "lose their path and others gain one" if gained else "lose their path"
    text = f"Some riders {what}. Only those with a path are timed, so riders' times are not comparable."
    return Notice(text, DIFFERENT_SERVED, lost=lost, gained=gained)
