"""Estimating a week's demand: from counts in the periods that have them, and by borrowing in the others."""

from dataclasses import replace

from solver_core.errors import InputError
from solver_core.estimation.demand.estimate import Estimate
from solver_core.estimation.demand.estimator import MOST_PAIRS
from solver_core.estimation.demand.periods import PeriodProgress, estimate_periods
from solver_core.estimation.demand.targets import TripTargets
from solver_core.estimation.fit import Fit
from solver_core.estimation.week.scaling import borrowed
from solver_core.hints import hint, hinted
from solver_core.scenario.project import Project
from solver_core.scenario.projects.week import Week
from solver_core.scenario.provenance import FIT_MEASURES
from solver_core.scenario.scenario import Scenario


class WeekEstimator:
    """The search behind `estimate_week`, in a form that can be stopped and taken up again.

    Args:
        week: Periods, of which some have counts.
        targets: Figures that every period's trips should meet.
        from_scratch: Whether to set each period's own matrix aside.
        most_pairs: How many pairs an estimate from scratch may keep, in each period.

    Attributes:
        counted: The names of the periods that have counts.
        estimates: By period, those that are done.

    Raises:
        InputError: If no period has counts, or `targets` has a total, which no two periods share.
    """

    def __init__(
        self,
        week: Week,
        targets: TripTargets | None = None,
        *,
        from_scratch: bool = False,
        most_pairs: int = MOST_PAIRS,
    ) -> None:
        self.week = week
        self.targets = targets
        self.from_scratch = from_scratch
        self.most_pairs = most_pairs
        self.counted = [name for name, scenario in week.baselines.items() if scenario.has_counts]
        self.estimates: dict[str, Estimate] = {}
        self._borrowed: dict[str, Scenario] = {}

        if not self.counted:
            raise InputError(hinted("No period has counts. Add a file of them", hint("--counts"), "."))
        if targets and targets.total_trips and len(self.counted) > 1:
            raise InputError(hinted("A total of trips an hour is for one period. Pick that one", hint("--in"), "."))

    @property
    def left(self) -> list[str]:
        """The periods that have counts, and no estimate yet."""
        return [name for name in self.counted if name not in self.estimates]

    def search(self, progress: PeriodProgress | None = None) -> None:
        """Estimate the periods that are `left`.

        Args:
            progress: Is given the period in hand and the share done of those left, and may raise to stop the work.

        Raises:
            InputError: Naming the period, if none of its counts matches or no trip could cause them.
        """
        scenarios = {name: starting_point(self.week.baselines[name]) for name in self.left}
        found = estimate_periods(
            scenarios, self.targets, from_scratch=self.from_scratch, most_pairs=self.most_pairs, progress=progress
        )
        try:
            for name, estimate in found:
                self.estimates[name] = estimate
        except InputError as error:
            raise InputError(hinted(f"{self.left[0]}: ", error.args[0])) from error

    def baselines(self) -> dict[str, Scenario]:
        """The periods that have new demand so far: those that are estimated, and those that borrow from one of them.

        A period with no counts borrows only if it has no demand of its own, such as a matrix that the user gave it.
        """
        done = {name: adopted(estimate) for name, estimate in self.estimates.items()}
        for name, scenario in self.week.baselines.items():
            lender = self.week.nearest(name, self.counted)
            may_borrow = not scenario.has_counts and not has_own_demand(scenario)
            if may_borrow and lender in done and name not in self._borrowed:
                self._borrowed[name] = borrowed(self.week, name, lender, done[lender])
        changed = done | self._borrowed
        return {name: changed[name] for name in self.week.names if name in changed}


def estimate_week(
    project: Project,
    targets: TripTargets | None = None,
    *,
    from_scratch: bool = False,
    progress: PeriodProgress | None = None,
) -> Project:
    """Estimate the demand of every period that has counts, as `estimate_demand` does for one.

    A period with neither counts nor a matrix borrows the pattern of the nearest that has counts, and warns that it is
    a guess. Each estimate's held-out fit is kept in its scenario's `provenance`.

    Args:
        project: One with a week, and counts such as `read_week_counts` gives.
        targets: Figures that every period's trips should meet.
        from_scratch: Whether to set each period's own matrix aside.
        progress: Is given the period in hand and the share done, and may raise to stop the work.

    Returns:
        The project with the new demand.

    Raises:
        InputError: If it has no week or no counts, or one period's cannot be used.
    """
    if project.week is None:
        raise InputError("The project has only one period. Use estimate_demand on its baseline.")
    estimator = WeekEstimator(project.week, targets, from_scratch=from_scratch)
    estimator.search(progress)
    return project.with_baselines(estimator.baselines())


def has_own_demand(scenario: Scenario) -> bool:
    """Whether a period has trips that were neither generated nor borrowed."""
    return bool(scenario.demand.trips.any()) and not scenario.synthetic_demand and not scenario.provenance.borrowed_from


def starting_point(scenario: Scenario) -> Scenario:
    """The scenario to estimate on. A borrowed pattern is no matrix to adjust, so it is passed over as synthetic is."""
    return replace(scenario, synthetic_demand=True) if scenario.provenance.borrowed_from else scenario


def adopted(estimate: Estimate) -> Scenario:
    """An estimate's scenario, with what a report will later want to know of the estimate in its `provenance`."""
    held_out = {
        kind: {measure: value for measure, value in fit._asdict().items() if value is not None}
        for kind, fit in estimate.held_out.items()
    }
    marks = estimate.scenario.provenance
    marks = replace(marks, from_spread_counts=marks.spread_counts, held_out=held_out)
    return replace(estimate.scenario, provenance=marks)


def held_out_fit(scenario: Scenario) -> dict[str, Fit]:
    """By kind of count, how well the estimate of this demand guessed counts that it had not seen. Empty if untested."""
    return {
        kind: Fit(int(fit["count"]), *(fit.get(measure) for measure in FIT_MEASURES[1:]))
        for kind, fit in scenario.provenance.held_out.items()
    }
