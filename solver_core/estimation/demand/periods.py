"""Estimating the demand of several periods, side by side where there is memory for that.

A period has its own frequencies and so its own paths, and its estimate is the one that `estimate_demand` would give.
What the periods share is the test on held-out counts: it is a second estimate, and tells of the method more than of a
period.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial

from solver_core.estimation.demand.estimate import Estimate
from solver_core.estimation.demand.estimator import MOST_PAIRS, DemandEstimator
from solver_core.estimation.demand.targets import TripTargets
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KINDS
from solver_core.threads import AVAILABLE, side_by_side

MOST_PAIRS_AT_ONCE = 5_000_000  # of stops, in all the periods under way

PeriodProgress = Callable[[str, float], None]
"""Called now and then with the period in hand and the share done of all periods, 0 to 1. It may raise to stop."""


def estimate_periods(
    scenarios: Mapping[str, Scenario],
    targets: TripTargets | Mapping[str, TripTargets] | None = None,
    *,
    from_scratch: bool = False,
    most_pairs: int = MOST_PAIRS,
    progress: PeriodProgress | None = None,
    hold_out_in_each: bool = False,
) -> Iterator[tuple[str, Estimate]]:
    """Estimate each period's demand from its own counts, as `estimate_demand` does for one.

    A period is yielded as soon as it is done, so a caller who is stopped keeps those before it.

    Args:
        scenarios: By the period's name, its network with its counts. They are taken in this order.
        targets: Figures that every period's trips should meet, or such figures by period.
        from_scratch: Whether to set each scenario's own matrix aside.
        most_pairs: How many pairs an estimate from scratch may keep, in each period.
        progress: Is given the period in hand and the share done of the whole, and may raise to stop the work.
        hold_out_in_each: Whether to test every period on held-out counts. If not, only the period with the most riders
            counted an hour is tested. The others have an empty `held_out`, and a sentence that names that period.

    Yields:
        A period's name and its estimate.

    Raises:
        InputError: If none of a period's counts matches its network, or no trip could cause them.
        LimitError: If there are too many stops to estimate every pair of them.
    """
    names = list(scenarios)
    busiest = max(names, key=lambda name: _riders_counted(scenarios[name]), default="")

    def estimate_of(name: str, report: Progress) -> Estimate:
        wanted = targets.get(name) if isinstance(targets, Mapping) else targets
        hold_out = hold_out_in_each or name == busiest
        estimator = DemandEstimator(
            scenarios[name], wanted, from_scratch=from_scratch, most_pairs=most_pairs, hold_out=hold_out
        )
        estimator.search(report)
        estimate = estimator.estimate()
        return estimate if hold_out else replace(estimate, tested_in=busiest)

    def report(place: int, share: float) -> None:
        if progress:
            progress(names[place], share)

    jobs = [partial(estimate_of, name) for name in names]
    with closing(side_by_side(jobs, _at_once(scenarios), report)) as estimates:
        yield from zip(names, estimates, strict=True)


def _at_once(scenarios: Mapping[str, Scenario]) -> int:
    """How many periods to estimate together. Memory grows with the pairs of stops, so a large city's go one by one.

    One more than the cores keeps them busy while a period waits for Python's lock.
    """
    pairs = max((len(scenario.network.stop_ids) ** 2 for scenario in scenarios.values()), default=1)
    return max(1, min(AVAILABLE + 1, MOST_PAIRS_AT_ONCE // pairs))


def _riders_counted(scenario: Scenario) -> float:
    """The sum of all the scenario's counts."""
    return float(scenario.table("counts")[list(COUNT_KINDS)].sum().sum())
