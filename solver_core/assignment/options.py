"""How to solve: the method, its step parameters and when to stop."""

from dataclasses import dataclass

from solver_core.errors import unknown
from solver_core.scenario.parameters import number, whole_number

METHODS = ("auto", "c-sram", "c-msa", "f-sram", "f-msa")
STOPPING_RULES = ("residual", "step")
DEFAULT_STEPS = {"c-sram": (3.0, 0.3), "f-sram": (1.8, 0.05)}  # (η, γ), the paper's best


@dataclass(frozen=True)
class SolverOptions:
    """`eta` and `gamma` steer the two SRAM methods alone; None takes the method's default."""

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
        for name in ("eta", "gamma", "tolerance"):
            if name == "tolerance" or getattr(self, name) is not None:
                object.__setattr__(self, name, number(name, getattr(self, name), positive=True))
        object.__setattr__(self, "max_iterations", whole_number("max_iterations", self.max_iterations))

    @property
    def steps(self) -> tuple[float, float]:
        """The η and γ in force."""
        if self.method not in DEFAULT_STEPS:
            return 1.0, 1.0
        eta, gamma = DEFAULT_STEPS[self.method]
        return self.eta or eta, self.gamma or gamma
