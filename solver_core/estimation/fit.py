"""How well an equilibrium reproduces the counts.

With m modelled and c counted, the measures are:

    %RMSE = 100 × √mean((m − c)²) / mean(c)     the typical miss, as a share of the mean count
    R²    = 1 − Σ(m − c)² / Σ(c − mean c)²      the share of the counts' variance that the model explains
    ratio = Σm / Σc                             above 1 if the model is too high in all
    GEH   = (m − c) / √((m + c)/2 + 1)          one count's miss, against what chance alone would give
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.errors import listing
from solver_core.estimation.counts import Counts, match_counts
from solver_core.estimation.matching import AT_DOORS, AT_GATES
from solver_core.notices import Notice, as_notice
from solver_core.scenario.schema import COUNT_KINDS

NOT_CHECKED = Notice("Nothing was checked against counts.", "not_checked")
"""What a report says in place of `Validation.sentence` when there are no counts."""

GENERATED_COUNTS = Notice(
    "The counts are generated, not observed: they only show how the steps work.", "generated_counts"
)
CIRCULAR = Notice(
    "The demand was estimated from counts, so a close fit to the same counts proves little.", "circular_fit"
)
IMBALANCE = 0.05  # the share by which counted ons and offs may differ without a warning
UNBIASED = 0.005  # a ratio this near to 1 is called right


class Fit(NamedTuple):
    """How well the model reproduces one kind of count.

    A measure is None where it has no meaning, such as R² of a single count, or any share of counts that are all 0.

    Attributes:
        count: How many counts there are.
        rmse_percent: The root mean square error, in percent of the mean count.
        r2: R², the share of the counts' variance that the model explains.
        ratio: The modelled total over the counted total.
    """

    count: int  # type: ignore[assignment]
    rmse_percent: float | None
    r2: float | None
    ratio: float | None


def geh(modelled: Floats, counted: Floats) -> Floats:
    """The GEH statistic, with a sign: a miss against what chance alone would give a count of that size.

    It is (m − c) / √((m + c)/2 + 1). The 1, which the usual formula lacks, keeps it finite for a count of 0.

    Args:
        modelled: Riders an hour in the model.
        counted: Riders an hour that were counted.

    Returns:
        One value for each count, above 0 where the model is too high.

    Examples:
        >>> import numpy as np
        >>> geh(np.array([120.0, 1020.0]), np.array([100.0, 1000.0])).round(1).tolist()
        [1.9, 0.6]
    """
    mean = (np.maximum(modelled, 0.0) + counted) / 2
    return np.asarray((modelled - counted) / np.sqrt(mean + 1))


def fit_by_kind(table: pd.DataFrame) -> dict[str, Fit]:
    """The fit of each kind of count that is in a table with `kind`, `modelled` and `counted`."""
    fits = {}
    for kind in COUNT_KINDS:
        rows = table[table.kind == kind]
        if len(rows):
            fits[kind] = _fit(rows.modelled, rows.counted)
    return fits


def _fit(modelled: pd.Series, counted: pd.Series) -> Fit:
    count = len(counted)
    total = float(counted.sum())
    squared_misses = float(((modelled - counted) ** 2).sum())
    squared_spread = float(((counted - counted.mean()) ** 2).sum())
    return Fit(
        count=count,
        rmse_percent=100 * (squared_misses * count) ** 0.5 / total if total else None,
        r2=1 - squared_misses / squared_spread if squared_spread else None,
        ratio=float(modelled.sum()) / total if total else None,
    )


def fit_in_words(fits: dict[str, Fit]) -> str:
    """A clause for each kind, as in "loads are typically 11% off and 2% too low in all (738 counts)"."""
    return "; ".join(_clause(kind, fit) for kind, fit in fits.items())


def _clause(kind: str, fit: Fit) -> str:
    name = "loads" if kind == "load" else kind
    how_many = "1 count" if fit.count == 1 else f"{fit.count:,} counts"
    if fit.rmse_percent is None or fit.ratio is None:
        return f"{name} were all counted as 0 ({how_many})"

    bias = abs(fit.ratio - 1)
    if bias < UNBIASED:
        overall = "right"
    elif fit.ratio > 1:
        overall = f"{bias:.0%} too high"
    else:
        overall = f"{bias:.0%} too low"
    return f"{name} are typically {fit.rmse_percent:.0f}% off and {overall} in all ({how_many})"


def fit_as_json(fits: dict[str, Fit]) -> dict[str, dict[str, Any]]:
    """The fits as plain dictionaries."""
    return {kind: fit._asdict() for kind, fit in fits.items()}


@dataclass(frozen=True, eq=False)
class Validation:
    """An equilibrium beside its scenario's counts, as `validate` gives it. Figures are an hour.

    Attributes:
        result: The equilibrium that was checked.
        table: A row for each count: `kind`, `route`, `line_id`, `direction`, `stop_id`, `to_stop`, a `label`,
            `counted`, `modelled` and `geh`. Keys are the network's own, and empty where the count has several or none.
        unmatched: The rows of counts that match nothing, with their figures and the `reason`.
        notes: What had to be guessed in matching the counts. They are among the `warnings`.
    """

    result: Equilibrium
    table: pd.DataFrame
    unmatched: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def fit(self) -> dict[str, Fit]:
        """The fit of each kind of count that there is, such as "boardings" or "load"."""
        return fit_by_kind(self.table)

    @property
    def geh(self) -> float:
        """The root mean square GEH over all counts."""
        return float(np.sqrt((self.table.geh**2).mean()))

    @property
    def sentence(self) -> str:
        """The fit in plain words, with what limits its worth."""
        scenario = self.result.scenario
        counts = "generated counts" if scenario.synthetic_counts else "counts"
        sentence = f"Against {counts}, modelled {fit_in_words(self.fit)}."
        if scenario.estimated_demand:
            sentence += f" {CIRCULAR}"
        return sentence

    def worst(self, most: int = 5) -> pd.DataFrame:
        """The rows of `table` with the largest GEH, of either sign.

        Args:
            most: How many rows to give.
        """
        largest = self.table.geh.abs().nlargest(most)
        return self.table.loc[largest.index]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What to know about the counts, each as a `Notice`. The result has its own warnings."""
        notices: list[Notice] = []
        if self.result.scenario.synthetic_counts:
            notices.append(GENERATED_COUNTS)
        notices += map(as_notice, self.notes)
        if len(self.unmatched):
            notices.append(self._unmatched_notice())
        for ons, offs in (AT_DOORS, AT_GATES):
            notices += self._imbalance_notices(ons, offs)
        return tuple(notices)

    def summary(self) -> dict[str, Any]:
        """The check's figures and words, as `validate --json` prints them."""
        unmatched = self.unmatched.astype(object).where(self.unmatched.notna(), None)  # JSON has no NaN
        return {
            "converged": self.result.converged,
            "fit": fit_as_json(self.fit),
            "geh": self.geh,
            "sentence": self.sentence,
            "worst": self.worst().to_dict("records"),
            "unmatched": len(self.unmatched),
            "unmatched_total": self._unmatched_totals,
            "unmatched_rows": unmatched.to_dict("records"),
            "warnings": [*self.warnings, *self.result.warnings],
        }

    @property
    def _unmatched_totals(self) -> dict[str, float]:
        kinds = [kind for kind in COUNT_KINDS if self.unmatched[kind].notna().any()]
        return {kind: float(self.unmatched[kind].sum()) for kind in kinds}

    def _unmatched_notice(self) -> Notice:
        totals = self._unmatched_totals
        reasons = list(self.unmatched.reason.unique())
        totals_in_words = ", ".join(f"{kind} {total:,.1f}" for kind, total in totals.items())
        return Notice(
            f"Rows of counts that match nothing are left out: {len(self.unmatched):,}, with {totals_in_words} an hour. "
            f"The causes: {listing(reasons, 4)}.",
            "unmatched_counts",
            rows=len(self.unmatched),
            totals=totals,
        )

    def _imbalance_notices(self, ons: str, offs: str) -> list[Notice]:
        """A warning if two kinds of count differ on some route, though all who get on must get off. Else none."""
        both = self.table[self.table.kind.isin([ons, offs])]
        if both.kind.nunique() < 2:
            return []

        # A row for each route that has both kinds. Counts of no one route are under the route "".
        totals = both.pivot_table(values="counted", index="route", columns="kind", aggfunc="sum").dropna()
        gaps = (totals[ons] - totals[offs]).abs().sort_values(ascending=False)
        tolerated = (IMBALANCE * totals.max(axis=1)).clip(lower=1)  # a rider an hour may be only rounding
        routes = [route for route, gap in gaps.items() if gap > tolerated[route]]
        if not routes:
            return []

        places = []
        for route in routes:
            where = f"on route {route}" if route else "in all"
            places.append(f"{totals[ons][route]:,.0f} against {totals[offs][route]:,.0f} {where}")
        text = (
            f"Counted {ons} and {offs} do not balance: {listing(places, 3)}. That is usual if only part was counted. "
            "Both are used as they are."
        )
        return [Notice(text, "unbalanced_counts", kinds=[ons, offs], routes=routes)]


def validate(result: Equilibrium) -> Validation:
    """Check an equilibrium against the counts of its scenario, which `load_counts` or `with_counts` adds.

    Args:
        result: The equilibrium of a scenario with counts.

    Returns:
        Each count beside its modelled figure, with measures of the fit.

    Raises:
        InputError: If the scenario has no counts, or none that matches its network.

    Examples:
        >>> import pandas as pd
        >>> import sample_networks
        >>> from solver_core import solve
        >>> counts = pd.DataFrame({"stop_id": ["1"], "boardings": [250]})
        >>> check = validate(solve(sample_networks.load("paradox-2").with_counts(counts)))
        >>> round(check.fit["boardings"].ratio, 2)
        1.2
    """
    return checked(result, match_counts(result.scenario))


def checked(result: Equilibrium, counts: Counts) -> Validation:
    """`validate`, with counts that are matched already."""
    modelled = modelled_counts(result, counts)
    table = counts.table.assign(modelled=modelled, geh=geh(modelled, counts.counted))
    return Validation(result, table, counts.unmatched, counts.notes)


def modelled_counts(result: Equilibrium, counts: Counts) -> Floats:
    """What each count would find at an equilibrium."""
    demand = result.scenario.demand
    served = result.pair_served
    stop_count = len(counts.network.stop_ids)
    starting = np.bincount(demand.origin[served], demand.trips[served], stop_count).astype(np.float64)
    ending = np.bincount(demand.destination[served], demand.trips[served], stop_count).astype(np.float64)

    modelled = counts.modelled(result.loading.sections, result.point.flow, starting, ending)
    return np.maximum(modelled, 0.0)  # rounding can leave an empty segment a hair below 0


def counts_of(result: Equilibrium) -> pd.DataFrame:
    """What perfect counters on every vehicle would find at an equilibrium.

    Args:
        result: An equilibrium.

    Returns:
        `boardings` and `alightings` an hour by `route`, `direction` and `stop_id`, ready for `Scenario.with_counts`.
    """
    network = result.scenario.network
    sections = result.loading.sections
    by_call = pd.DataFrame(
        {
            "route": network.routes[network.call_line],
            "direction": network.directions[network.call_line],
            "stop_id": network.stop_ids[network.call_stop],
            "boardings": sections.boardings(result.point.flow),
            "alightings": sections.alightings(result.point.flow),
        }
    )
    return by_call.groupby(["route", "direction", "stop_id"], sort=False, as_index=False).sum()
