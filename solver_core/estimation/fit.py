"""How well an equilibrium reproduces the counts. With m modelled and c counted:

%RMSE = 100 × √mean((m − c)²) / mean(c)        R²  = 1 − Σ(m − c)² / Σ(c − mean c)²
ratio = Σm / Σc                                GEH = (m − c) / √((m + c)/2 + 1)
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.errors import listing
from solver_core.estimation.counts import Counts, match_counts
from solver_core.scenario.schema import COUNT_KINDS

NOT_CHECKED = "Nothing was checked against counts."
GENERATED_COUNTS = "The counts are generated, not observed: they only show how the steps work."
CIRCULAR = "The demand was estimated from counts, so a close fit to the same counts proves little."
IMBALANCE = 0.05


class Fit(NamedTuple):
    """One kind of count. A figure is None where it has no meaning, such as R² of a single count."""

    count: int  # type: ignore[assignment]
    rmse_percent: float | None
    r2: float | None
    ratio: float | None


def geh(modelled: Floats, counted: Floats) -> Floats:
    """The signed GEH statistic: a miss against what chance alone would give a count of that size."""
    return np.asarray((modelled - counted) / np.sqrt((np.maximum(modelled, 0.0) + counted) / 2 + 1))


def fit_by_kind(table: pd.DataFrame) -> dict[str, Fit]:
    """The fit of a table with `kind`, `modelled` and `counted`."""
    fits = {}
    for kind in COUNT_KINDS:
        if len(rows := table[table.kind == kind]):
            squares = float(((rows.modelled - rows.counted) ** 2).sum())
            total = float(rows.counted.sum())
            spread = float(((rows.counted - rows.counted.mean()) ** 2).sum())
            fits[kind] = Fit(
                count=len(rows),
                rmse_percent=100 * (squares * len(rows)) ** 0.5 / total if total else None,
                r2=1 - squares / spread if spread else None,
                ratio=float(rows.modelled.sum()) / total if total else None,
            )
    return fits


def fit_in_words(fits: dict[str, Fit]) -> str:
    """A clause for each kind, as in "loads are typically 11% off and 2% too low in all (738 counts)"."""
    clauses = []
    for kind, fit in fits.items():
        name = "loads" if kind == "load" else kind
        counts = f"({fit.count:,} count{'s' * (fit.count != 1)})"
        if fit.rmse_percent is None or fit.ratio is None:
            clauses.append(f"{name} were all counted as 0 {counts}")
            continue
        bias = f"{abs(fit.ratio - 1):.0%} too {'high' if fit.ratio > 1 else 'low'}"
        overall = "right" if abs(fit.ratio - 1) < 0.005 else bias
        clauses.append(f"{name} are typically {fit.rmse_percent:.0f}% off and {overall} in all {counts}")
    return "; ".join(clauses)


def fit_as_json(fits: dict[str, Fit]) -> dict[str, dict[str, Any]]:
    return {kind: fit._asdict() for kind, fit in fits.items()}


@dataclass(frozen=True, eq=False)
class Validation:
    """An equilibrium beside its scenario's counts. Figures are an hour.

    Attributes:
        table: A row for each count: `kind`, `route`, `line_id`, `direction`, `stop_id`, `to_stop`, a `label`,
            `counted`, `modelled` and `geh`. Keys are the network's own, and empty where the count has several or none.
        unmatched: The rows of counts that match nothing, with their figures and the `reason`.
    """

    result: Equilibrium
    table: pd.DataFrame
    unmatched: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def fit(self) -> dict[str, Fit]:
        """By kind of count."""
        return fit_by_kind(self.table)

    @property
    def geh(self) -> float:
        """The root mean square over all counts."""
        return float(np.sqrt((self.table.geh**2).mean()))

    @property
    def sentence(self) -> str:
        """The fit in plain words, with what limits its worth."""
        scenario = self.result.scenario
        counts = "generated counts" if scenario.synthetic_counts else "counts"
        return f"Against {counts}, modelled {fit_in_words(self.fit)}.{f' {CIRCULAR}' * scenario.estimated_demand}"

    def worst(self, most: int = 5) -> pd.DataFrame:
        """The rows of `table` with the largest GEH."""
        return self.table.loc[self.table.geh.abs().nlargest(most).index]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know about the counts. The result has its own warnings."""
        notes = [GENERATED_COUNTS] * self.result.scenario.synthetic_counts + list(self.notes)
        if len(self.unmatched):
            totals = ", ".join(f"{kind} {total:,.1f}" for kind, total in self._unmatched_totals.items())
            notes.append(
                f"Rows of counts that match nothing are left out: {len(self.unmatched):,}, with {totals} an hour. "
                f"The causes: {listing(self.unmatched.reason.unique(), 4)}."
            )
        return (*notes, *self._imbalances())

    def summary(self) -> dict[str, Any]:
        """As `validate --json` prints it."""
        return {
            "converged": self.result.converged,
            "fit": fit_as_json(self.fit),
            "geh": self.geh,
            "sentence": self.sentence,
            "worst": self.worst().to_dict("records"),
            "unmatched": len(self.unmatched),
            "unmatched_total": self._unmatched_totals,
            "unmatched_rows": self.unmatched.astype(object).where(self.unmatched.notna(), None).to_dict("records"),
            "warnings": [*self.warnings, *self.result.warnings],
        }

    @property
    def _unmatched_totals(self) -> dict[str, float]:
        return {kind: float(self.unmatched[kind].sum()) for kind in COUNT_KINDS if self.unmatched[kind].notna().any()}

    def _imbalances(self) -> list[str]:
        """Where counted ons and offs, or entries and exits, differ though all who get on must get off."""
        notes = []
        for on, off in (("boardings", "alightings"), ("entries", "exits")):
            both = self.table[self.table.kind.isin([on, off])]
            if both.kind.nunique() < 2:
                continue
            sums = both.pivot_table("counted", "route", "kind", "sum").dropna()
            gap = (sums[on] - sums[off]).abs().sort_values(ascending=False)
            noticed = (IMBALANCE * sums.max(axis=1)).clip(lower=1)  # a rider an hour may be only rounding
            places = [
                f"{row[on]:,.0f} against {row[off]:,.0f} {f'on route {route}' if route else 'in all'}"
                for route, row in sums.loc[gap.index][gap > noticed[gap.index]].iterrows()
            ]
            if places:
                notes.append(
                    f"Counted {on} and {off} do not balance: {listing(places, 3)}. That is usual if only part was "
                    "counted. Both are used as they are."
                )
        return notes


def validate(result: Equilibrium) -> Validation:
    """Check an equilibrium against the counts of its scenario, which `load_counts` or `with_counts` adds.

    Raises:
        InputError: If the scenario has no counts, or none that matches its network.
    """
    return checked(result, match_counts(result.scenario))


def checked(result: Equilibrium, counts: Counts) -> Validation:
    """`validate`, with counts that are matched already."""
    figures = modelled_counts(result, counts)
    table = counts.table.assign(modelled=figures, geh=geh(figures, counts.counted))
    return Validation(result, table, counts.unmatched, counts.notes)


def modelled_counts(result: Equilibrium, counts: Counts) -> Floats:
    demand = result.scenario.demand
    served = result.pair_served
    stops = len(counts.network.stop_ids)
    starting, ending = (
        np.bincount(end[served], demand.trips[served], stops).astype(np.float64)
        for end in (demand.origin, demand.destination)
    )
    return np.maximum(counts.modelled(result.loading.sections, result.point.flow, starting, ending), 0.0)


def counts_of(result: Equilibrium) -> pd.DataFrame:
    """What perfect counters would find: `boardings` and `alightings` by `route`, `direction` and `stop_id`."""
    network = result.scenario.network
    sections = result.loading.sections
    line = network.call_line
    table = pd.DataFrame(
        {
            "route": network.routes[line],
            "direction": network.directions[line],
            "stop_id": network.stop_ids[network.call_stop],
            "boardings": sections.boardings(result.point.flow),
            "alightings": sections.alightings(result.point.flow),
        }
    )
    return table.groupby(["route", "direction", "stop_id"], sort=False, as_index=False).sum()
