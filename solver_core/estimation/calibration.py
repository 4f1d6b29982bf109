"""Parameters that bring the model closest to the counts: the least Σ GEH².

The search is Gauss and Newton's, within a trust region, on the parameters' logarithms. `boarding_penalty` and the
weights move the choice sets, so the sum has small jumps; slopes are taken over ±10%, which steps over them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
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
USUAL_STEPS = 8
MULTIPLES = (0.25, 0.5, 0.7, 1.0, 1.4, 2.0, 4.0)
AS_GOOD = 0.01  # a root mean square GEH within this share of the best, plus as much, cannot be told from it
NOTICEABLE = 1e-5  # in Σ GEH²; a smaller gain may be the solver's noise
ALIKE = 0.99  # the correlation of two parameters' effects above which one can stand in for the other
_OPTIONS = SolverOptions(max_iterations=200)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The best parameters found.

    Attributes:
        before: The check against the counts at the scenario's own parameters.
        after: The same at the fitted ones. It is never worse, unless the scenario's own were out of range.
        parameters: The fitted values, by name.
        profiles: The root mean square `geh` at several a `value` of each `parameter`, with the others as fitted.
    """

    before: Validation
    after: Validation
    parameters: dict[str, float]
    profiles: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def scenario(self) -> Scenario:
        """The scenario with the fitted parameters."""
        return self.after.result.scenario

    def as_good(self, name: str) -> tuple[float, float]:
        """The least and the most of the values tried for a parameter that fit about as well as the best."""
        profile = self.profiles[self.profiles.parameter == name]
        values = profile.value[profile.geh <= self.after.geh * (1 + AS_GOOD) + AS_GOOD]
        return float(values.min()), float(values.max())

    @property
    def undetermined(self) -> list[str]:
        """The parameters of which half or twice the fitted value does about as well."""
        return [name for name in self.parameters if self.as_good(name)[1] >= 2 * self.as_good(name)[0]]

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
    def limit_warnings(self) -> tuple[str, ...]:
        """A sentence for each parameter in `at_limit`."""
        return tuple(
            f"{name} presses against the {'top' if end == FITTABLE[name][1] else 'bottom'} of its believable range, "
            f"{FITTABLE[name][0]:g} to {FITTABLE[name][1]:g}, so {self.parameters[name]:.3g} is no measurement. It may "
            "be making up for something else: check the demand, the vehicles' sizes and the counts' hours."
            for name, end in self.at_limit.items()
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What limits the result's worth, and then what to know about the counts."""
        scenario = self.scenario
        notes = list(self.limit_warnings)
        if scenario.estimated_demand:
            notes.append(
                "The demand was estimated from counts. Counts that made the demand cannot also prove the parameters: "
                "they favour the values that it was estimated with. Calibrate on other counts, or with a survey."
            )
        if scenario.synthetic_demand:
            notes.append("With synthetic demand, the parameters bend to make up for it. Estimate the demand first.")
        if len(self.after.table) < 2 * len(self.parameters):
            notes.append("There are too few counts for so many parameters: many other values would fit as well.")
        for name in self.undetermined:
            low, high = self.as_good(name)
            notes.append(f"The counts cannot tell values of {name} apart: {low:.3g} to {high:.3g} fit about as well.")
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


def calibrate(
    scenario: Scenario, parameters: Sequence[str] = USUAL_PARAMETERS, *, progress: Progress | None = None
) -> Calibration:
    """Fit some parameters to the scenario's counts, with the demand held.

    Args:
        scenario: A network with counts. The search starts from its own parameters, brought within range.
        parameters: The names to fit, of those in FITTABLE.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For a parameter that cannot be fitted, or if no count matches the network.
    """
    names = _checked_names(parameters)
    search = _Search(scenario, names)
    before = checked(search.nearest, search.counts)
    search.descend(between(progress, 0, 0.75))
    fitted = search.best

    rows = []
    trials = [(name, multiple) for name in names for multiple in MULTIPLES]
    for (name, multiple), search.progress in each(trials, between(progress, 0.75, 1)):
        middle = fitted[name] or FITTABLE[name][0]
        value = fitted[name] if multiple == 1 else float(np.clip(multiple * middle, *FITTABLE[name]))
        rows.append((name, value, np.sqrt(np.mean(search.misses({**fitted, name: value}) ** 2))))
    profiles = pd.DataFrame(rows, columns=["parameter", "value", "geh"]).drop_duplicates(["parameter", "value"])

    after = checked(solve(scenario.with_parameters(**fitted), start=search.nearest), search.counts)
    return Calibration(before, after, fitted, profiles.reset_index(drop=True), tuple(search.doubts()))


def _checked_names(parameters: Sequence[str]) -> list[str]:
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
    return float(np.clip(value, 0.0 if low == NEAR_NOTHING else low, high))


class _Search:
    """Solves at any values of the parameters, and remembers the best that are within range."""

    def __init__(self, scenario: Scenario, names: list[str]) -> None:
        self.scenario = scenario
        self.names = names
        self.counts = match_counts(scenario)
        self.progress: Progress | None = None
        self.nearest: Equilibrium = solve(scenario)
        self.best = {name: _believable(name, getattr(scenario.parameters, name)) for name in names}
        self._least = np.inf
        self._slopes = np.zeros((len(self.counts.table), len(names)))
        self.misses(self.best)

    def misses(self, values: dict[str, float]) -> Floats:
        """Each count's GEH."""
        changed = self.scenario.with_parameters(**values)
        self.nearest = solve(changed, _OPTIONS, start=self.nearest, progress=self.progress)
        misses = geh(modelled_counts(self.nearest, self.counts), self.counts.counted)
        within = {name: _believable(name, value) for name, value in values.items()}
        in_range = np.allclose(list(within.values()), list(values.values()))  # slopes are taken beyond the ends too
        if in_range and self.nearest.usable and dot(misses, misses) < self._least - NOTICEABLE:
            self.best = within
            self._least = dot(misses, misses)
        return misses

    def descend(self, progress: Progress | None) -> None:
        low, high = np.log([FITTABLE[name] for name in self.names]).T
        start = np.log([self.best[name] or getattr(Parameters(), name) for name in self.names]).clip(low, high)
        solves = 0
        usual = USUAL_STEPS * (1 + 2 * len(self.names))

        def misses(shift: Floats) -> Floats:
            nonlocal solves
            self.progress = between(progress, *(1 - np.exp(-2 * count / usual) for count in (solves, solves + 1)))
            solves += 1
            return self.misses(dict(zip(self.names, np.exp(start + shift).tolist(), strict=True)))

        def slopes(shift: Floats) -> Floats:
            steps = SLOPE_STEP * np.eye(len(shift))
            self._slopes = np.column_stack([misses(shift + step) - misses(shift - step) for step in steps])
            self._slopes[np.abs(self._slopes) < 1e-4] = 0.0  # the solver's noise is no reason to move
            return np.asarray(self._slopes / (2 * SLOPE_STEP))

        bounds = low - start, high - start
        least_squares(misses, 0 * start, slopes, bounds, "dogbox", ftol=1e-4, xtol=1e-3, max_nfev=MOST_STEPS)

    def doubts(self) -> list[str]:
        """A sentence for each pair of parameters that move the counts alike."""
        notes = []
        effects = self._slopes / (np.linalg.norm(self._slopes, axis=0) + 1e-300)
        for one, other in np.argwhere(np.triu(np.abs(effects.T @ effects) > ALIKE, 1)):
            notes.append(f"The counts cannot tell {self.names[one]} from {self.names[other]}. Fit only one of them.")
        return notes
