"""How to solve: the method, its step parameters and when to stop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from solver_core.assignment.methods.auto import mix_then_newton
from solver_core.assignment.methods.cost_averaging import average_costs
from solver_core.assignment.methods.flow_averaging import average_flows
from solver_core.assignment.methods.run import Rules, Run, Start
from solver_core.errors import unknown
from solver_core.scenario.parameters import number, whole_number


class Method(NamedTuple):
    iterate: Callable[[Run, Start], None]
    steps: tuple[float, float] | None = None  # the default η and γ, if the method takes them
    makes_trials: bool = False  # so its last point may not be its best, and a short step proves nothing


BY_NAME = {
    "auto": Method(mix_then_newton, makes_trials=True),
    "c-sram": Method(average_costs, (3.0, 0.3)),  # the paper's best steps
    "c-msa": Method(average_costs),
    "f-sram": Method(average_flows, (1.8, 0.05)),
    "f-msa": Method(average_flows),
}
METHODS = tuple(BY_NAME)
"""The names of the methods. "auto" is ours and the quickest. The paper's average costs ("c-") or flows ("f-"), by the
method of successive averages ("msa") or its self-regulated form ("sram")."""

DEFAULT_STEPS = {name: method.steps for name, method in BY_NAME.items() if method.steps}
"""The default η and γ of each method that takes them."""

STOPPING_RULES = ("residual", "step")


@dataclass(frozen=True)
class SolverOptions:
    """How `solve` goes about it. Raises InputError for an unknown name or a bad number.

    Attributes:
        method: One of METHODS.
        eta: η, by which SRAM's β grows after a step that did not help. None takes the method's default.
        gamma: γ, by which it grows after one that did.
        tolerance: The residual to reach, in minutes.
        max_iterations: The most loadings to spend.
        stop_on: "residual", or "step" for the paper's eq. 32. `auto` always stops on the residual.
    """

    method: str = "auto"
    eta: float | None = None
    gamma: float | None = None
    tolerance: float = 1e-4
    max_iterations: int = 10_000
    stop_on: str = "residual"

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise unknown("method", self.method, METHODS)
        if self.stop_on not in STOPPING_RULES:
            raise unknown("stopping rule", self.stop_on, STOPPING_RULES)
        for name in ("eta", "gamma"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, number(name, getattr(self, name), positive=True))
        object.__setattr__(self, "tolerance", number("tolerance", self.tolerance, positive=True))
        object.__setattr__(self, "max_iterations", whole_number("max_iterations", self.max_iterations))

    @property
    def steps(self) -> tuple[float, float]:
        """The η and γ in force."""
        defaults = BY_NAME[self.method].steps
        if defaults is None:  # plain successive averages
            return 1.0, 1.0
        default_eta, default_gamma = defaults
        return self.eta or default_eta, self.gamma or default_gamma

    @property
    def rules(self) -> Rules:
        """These options as a run needs them."""
        makes_trials = BY_NAME[self.method].makes_trials
        return Rules(
            tolerance=self.tolerance,
            max_iterations=self.max_iterations,
            stop_on_step=self.stop_on == "step" and not makes_trials,
            keep_best=makes_trials,
            steps=self.steps,
        )
