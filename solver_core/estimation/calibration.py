"""Parameters that bring the model closest to the counts: the least Σ GEH².

The search is Gauss and Newton's, within a trust region, on the parameters' logarithms. `boarding_penalty` and the
weights move the choice sets, so the sum has small jumps; slopes are taken over ±10%, which steps over them.
Then each parameter is varied alone around its fitted value. This profile shows how firmly the counts pin it down.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from solver_core.arrays import Floats, dot
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError, listing, unknown
from solver_core.estimation.counts import match_counts
from solver_core.estimation.fit import Validation, checked, fit_as_json, geh, modelled_counts
from solver_core.notices import Notice
from solver_core.progress import Progress, between, each
from solver_core.scenario.parameters import PARAMETER_NAMES, Parameters
from solver_core.scenario.scenario import Scenario

USUAL_PARAMETERS = ("theta", "boarding_penalty", "crowding_scale")
FITTABLE = {
    "theta": (0.02, 3.0),
    "wait_weight": (0.5, 4.0),
    "walk_weight": (0.5, 5.0),
    "wait_factor": (0.2, 1.2),
    "boarding_penalty": (0.05, 30.0),
    "crowding_scale": (0.05, 40.0),
    "crowding_exponent": (0.5, 6.0),
    "own_flow_weight": (0.25, 4.0),
    "competing_flow_weight": (0.05, 4.0),
}
"""The parameters that can be fitted, and the believable range that each is kept to. docs/trust.md gives the reasons."""
NEAR_NOTHING = 0.05  # a range that starts here stands for one from 0, which a search on logarithms cannot reach
NEAR_LIMIT = 1.05  # a value within this factor of an end of its range presses against it
SLOPE_STEP = np.log(1.1)
MOST_STEPS = 25
USUAL_STEPS = 8  # only the progress that is reported rests on this
DESCENT_SHARE = 0.75  # of the work; the profiles are the rest
MULTIPLES = (0.25, 0.5, 0.7, 1.0, 1.4, 2.0, 4.0)  # of the fitted value, at which a profile is taken
AS_GOOD = 0.01  # a root mean square GEH within this share of the best, plus as much, cannot be told from it
NOTICEABLE = 1e-5  # in Σ GEH²; a smaller gain may be the solver's noise
NOISE = 1e-4  # in one count's GEH; a smaller difference is no reason to move
ALIKE = 0.99  # the correlation of two parameters' effects above which one can stand in for the other
_OPTIONS = SolverOptions(max_iterations=200)

STOPPED = Notice("The search was stopped: these are the best values so far.", "search_stopped")
ON_ESTIMATED_DEMAND = Notice(
    "The demand was estimated from counts. Counts that made the demand cannot also prove the parameters: "
    "they favour the values that it was estimated with. Calibrate on other counts, or with a survey.",
    "calibrated_on_estimate",
)
ON_SYNTHETIC_DEMAND = Notice(
    "With synthetic demand, the parameters bend to make up for it. Estimate the demand first.",
    "calibrated_on_synthetic",
)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The best parameters found.

    Attributes:
        before: The check against the counts at the scenario's own parameters.
        after: The same at the fitted ones. It is never worse, unless the scenario's own were out of range.
        parameters: The fitted values, by name.
        profiles: The root mean square `geh` at several a `value` of each `parameter`, with the others as fitted. A
            search that was stopped may lack some parameters, or all.
        notes: Warnings from the search itself: that it was stopped, or that two parameters move the counts alike.
    """

    before: Validation
    after: Validation
    parameters: dict[str, float]
    profiles: pd.DataFrame
    notes: tuple[Notice, ...]

    @property
    def scenario(self) -> Scenario:
        """The scenario with the fitted parameters."""
        return self.after.result.scenario

    @property
    def profiled(self) -> list[str]:
        """The parameters that have a profile."""
        return list(self.profiles.parameter.unique())

    def as_good(self, name: str) -> tuple[float, float]:
        """The least and the most of the values tried for a parameter that fit about as well as the best."""
        profile = self.profiles[self.profiles.parameter == name]
        worst_allowed = self.after.geh * (1 + AS_GOOD) + AS_GOOD
        values = profile.value[profile.geh <= worst_allowed]
        return float(values.min()), float(values.max())

    @property
    def undetermined(self) -> list[str]:
        """The parameters of which half or twice the fitted value does about as well."""
        names = []
        for name in self.profiled:
            low, high = self.as_good(name)
            if high >= 2 * low:
                names.append(name)
        return names

    @property
    def at_limit(self) -> dict[str, float]:
        """The parameters that press against an end of their believable range, each with that end."""
        pressing = {}
        for name, value in self.parameters.items():
            low, high = FITTABLE[name]
            if value <= low * NEAR_LIMIT:
                pressing[name] = low
            elif value >= high / NEAR_LIMIT:
                pressing[name] = high
        return pressing

    @property
    def limit_warnings(self) -> tuple[Notice, ...]:
        """A sentence for each parameter in `at_limit`."""
        return tuple(self.limit_warning(name) for name in self.at_limit)

    def limit_warning(self, name: str, label: str = "") -> Notice:
        """The sentence for one parameter in `at_limit`, which it calls by `label` if one is given."""
        low, high = FITTABLE[name]
        limit = self.at_limit[name]
        value = self.parameters[name]
        end = "top" if limit == high else "bottom"
        text = (
            f"{label or name} presses against the {end} of its believable range, {low:g} to {high:g}, so {value:.3g} "
            "is no measurement. It may be making up for something else: check the demand, the vehicles' sizes and "
            "the counts' hours."
        )
        return Notice(text, "parameter_at_limit", parameter=name, value=value, limit=limit)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What limits the result's worth, and then what to know about the counts."""
        notes = list(self.limit_warnings)
        if self.scenario.estimated_demand:
            notes.append(ON_ESTIMATED_DEMAND)
        if self.scenario.synthetic_demand:
            notes.append(ON_SYNTHETIC_DEMAND)

        counts = len(self.after.table)
        if counts < 2 * len(self.parameters):
            text = "There are too few counts for so many parameters: many other values would fit as well."
            notes.append(Notice(text, "too_few_counts", counts=counts, parameters=list(self.parameters)))

        for name in self.undetermined:
            low, high = self.as_good(name)
            text = f"The counts cannot tell values of {name} apart: {low:.3g} to {high:.3g} fit about as well."
            notes.append(Notice(text, "parameter_undetermined", parameter=name, low=low, high=high))
        return (*notes, *self.notes, *self.after.warnings)

    def summary(self) -> dict[str, Any]:
        """As `calibrate --json` prints it."""
        return {
            "converged": self.before.result.converged and self.after.result.converged,
            "parameters": self.parameters,
            "geh_before": self.before.geh,
            "geh": self.after.geh,
            "fit": fit_as_json(self.after.fit),
            "undetermined": self.undetermined,
            "at_limit": self.at_limit,
            "profiles": self.profiles.to_dict("records"),
            "warnings": [*self.warnings, *self.after.result.warnings],
        }


@dataclass(frozen=True)
class Fitted:
    """What a search has found so far, in values that JSON can hold, so that it can be put aside.

    Attributes:
        parameters: The best values, by name.
        profiles: A parameter, a value and the root mean square GEH there, for each point of the finished profiles.
        alike: The pairs of parameters that move the counts alike.
        finished: Whether the search ran to its end.
    """

    parameters: dict[str, float]
    profiles: Sequence[tuple[str, float, float]] = ()
    alike: Sequence[tuple[str, str]] = ()
    finished: bool = False

    def calibration(self, before: Validation, after: Validation) -> Calibration:
        """The whole result, given the checks against the counts at the earlier values and at these."""
        notes = [] if self.finished else [STOPPED]
        for one, other in self.alike:
            text = f"The counts cannot tell {one} from {other}. Fit only one of them."
            notes.append(Notice(text, "parameters_alike", parameters=[one, other]))

        profiles = pd.DataFrame(list(self.profiles), columns=["parameter", "value", "geh"])
        profiles = profiles.drop_duplicates(["parameter", "value"], ignore_index=True)
        return Calibration(before, after, self.parameters, profiles, tuple(notes))


def calibrate(
    scenario: Scenario, parameters: Sequence[str] = USUAL_PARAMETERS, *, progress: Progress | None = None
) -> Calibration:
    """Fit some parameters to the scenario's counts, with the demand held.

    To keep the best values of a search that is stopped, use a `Calibrator`.

    Args:
        scenario: A network with counts. The search starts from its own parameters, brought within range.
        parameters: The names to fit, of those in FITTABLE.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For a parameter that cannot be fitted, or if no count matches the network.
    """
    calibrator = Calibrator(scenario, parameters)
    calibrator.search(progress)
    return calibrator.calibration()


class Calibrator:
    """A search that can be interrupted: `calibration` gives the best found so far at any time.

    The arguments and errors are those of `calibrate`.

    Attributes:
        fitted: The best values so far. Each gain replaces it with another object.
    """

    def __init__(self, scenario: Scenario, parameters: Sequence[str] = USUAL_PARAMETERS) -> None:
        self._names = _checked_names(parameters)
        self._scenario = scenario
        self._counts = match_counts(scenario)
        self._latest: Equilibrium = solve(scenario)  # each solve starts from the one before
        self._before = checked(self._latest, self._counts)
        self._least_squares = np.inf

        own = {name: _believable(name, getattr(scenario.parameters, name)) for name in self._names}
        self.fitted = Fitted(own)
        self._try(own, None)

    def search(self, progress: Progress | None = None) -> None:
        """Do the work. `progress` is given the share done now and then, and may raise to stop it."""
        self._descend(between(progress, 0, DESCENT_SHARE))
        for name, part in each(self._names, between(progress, DESCENT_SHARE, 1)):
            profiles = [*self.fitted.profiles, *self._profile(name, part)]
            self.fitted = replace(self.fitted, profiles=profiles)
        self.fitted = replace(self.fitted, finished=True)

    def calibration(self) -> Calibration:
        """The best so far, with its equilibrium solved."""
        best = self._scenario.with_parameters(**self.fitted.parameters)
        after = checked(solve(best, start=self._latest), self._counts)
        return self.fitted.calibration(self._before, after)

    def _misses(self, values: Mapping[str, float], progress: Progress | None) -> Floats:
        """Each count's GEH at these values of the parameters."""
        changed = self._scenario.with_parameters(**values)
        self._latest = solve(changed, _OPTIONS, start=self._latest, progress=progress)
        return geh(modelled_counts(self._latest, self._counts), self._counts.counted)

    def _try(self, values: Mapping[str, float], progress: Progress | None) -> Floats:
        """`_misses`, and keep the values if they are believable and the best so far."""
        misses = self._misses(values, progress)
        squares = dot(misses, misses)
        within = {name: _believable(name, value) for name, value in values.items()}
        in_range = np.allclose(list(within.values()), list(values.values()))  # slopes are taken beyond the ends too
        if in_range and self._latest.usable and squares < self._least_squares - NOTICEABLE:
            self.fitted = Fitted(within, alike=self.fitted.alike)
            self._least_squares = squares
        return misses

    def _descend(self, progress: Progress | None) -> None:
        """Run SciPy's least squares. Its unknowns are the shifts of the parameters' logarithms from the start."""
        low, high = np.log([FITTABLE[name] for name in self._names]).T
        usual_values = Parameters()  # for a parameter at 0, which has no logarithm
        first_values = [self.fitted.parameters[name] or getattr(usual_values, name) for name in self._names]
        start = np.log(first_values).clip(low, high)
        usual_solves = USUAL_STEPS * (1 + 2 * len(self._names))
        solves = 0

        def share_done(count: int) -> float:
            """How many solves it takes is not known, so the share only approaches 1."""
            return float(1 - np.exp(-2 * count / usual_solves))

        def misses(shift: Floats) -> Floats:
            nonlocal solves
            part = between(progress, share_done(solves), share_done(solves + 1))
            solves += 1
            values = np.exp(start + shift).tolist()
            return self._try(dict(zip(self._names, values, strict=True)), part)

        def slopes(shift: Floats) -> Floats:
            """By central differences, with a row for each count and a column for each parameter."""
            steps = SLOPE_STEP * np.eye(len(shift))
            differences = np.column_stack([misses(shift + step) - misses(shift - step) for step in steps])
            differences[np.abs(differences) < NOISE] = 0.0
            self.fitted = replace(self.fitted, alike=_alike(self._names, differences))
            return np.asarray(differences / (2 * SLOPE_STEP))

        no_shift = np.zeros(len(start))
        bounds = (low - start, high - start)
        least_squares(misses, no_shift, slopes, bounds, "dogbox", ftol=1e-4, xtol=1e-3, max_nfev=MOST_STEPS)

    def _profile(self, name: str, progress: Progress | None) -> list[tuple[str, float, float]]:
        """The fit at each of MULTIPLES of one parameter's best value, with the others held at theirs."""
        best = self.fitted.parameters
        low, high = FITTABLE[name]
        middle = best[name] or low  # multiples of 0 would all be the same
        points = []
        for multiple, part in each(MULTIPLES, progress):
            value = best[name] if multiple == 1 else float(np.clip(multiple * middle, low, high))
            misses = self._misses({**best, name: value}, part)
            points.append((name, value, float(np.sqrt(np.mean(misses**2)))))
        return points


def _checked_names(parameters: Sequence[str]) -> list[str]:
    """The names without repeats. Raises InputError if there is none, or one that cannot be fitted."""
    names = list(dict.fromkeys(parameters))
    for name in names:
        if name in PARAMETER_NAMES and name not in FITTABLE:
            raise InputError(f"Counts cannot fit {name}. Choose from: {listing(FITTABLE, 12)}.")
        if name not in FITTABLE:
            raise unknown("parameter", name, FITTABLE)
    if not names:
        raise InputError("Choose at least one parameter to fit.")
    return names


def _believable(name: str, value: float) -> float:
    """The nearest value within the parameter's range."""
    low, high = FITTABLE[name]
    if low == NEAR_NOTHING:
        low = 0.0
    return float(np.clip(value, low, high))


def _alike(names: list[str], effects: Floats) -> list[tuple[str, str]]:
    """The pairs of parameters whose columns of `effects` on the counts are nearly parallel, by their cosine."""
    lengths = np.linalg.norm(effects, axis=0)
    pairs = []
    for one, other in combinations(range(len(names)), 2):
        overlap = abs(float(effects[:, one] @ effects[:, other]))
        if overlap > ALIKE * lengths[one] * lengths[other]:
            pairs.append((names[one], names[other]))
    return pairs
