"""The form of a lesson: a question, three predictions, one control and an explanation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

import sample_networks
from explorer.state.whatif import WhatIf
from solver_core import FINE, Equilibrium, Floats, solve


class Step(NamedTuple):
    """One position of a lesson's control."""

    setting: float
    result: Equilibrium
    value: float  # on the curve
    loads: Floats  # in the diagram


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    predictions: tuple[str, ...]  # for a value that falls, stays and rises
    control: str
    quantity: str
    settings: tuple[float, ...]
    start: float
    end: float
    whatif: Callable[[float], WhatIf]
    observe: Callable[[Equilibrium], tuple[float, Floats]]
    explain: Callable[[Step, Step], str]
    logarithmic: bool = False
    at_capacity: bool = False  # the diagram shows the network when full, not the equilibrium
    pair: tuple[str, str] | None = None  # whose paths are shown, with their riders and minutes
    value_format: str = ",.0f"

    @cached_property
    def steps(self) -> dict[float, Step]:
        whatifs = {setting: self.whatif(setting) for setting in self.settings}
        results = {
            setting: solve(each.applied(sample_networks.load(each.network)), FINE) for setting, each in whatifs.items()
        }
        return {setting: Step(setting, result, *self.observe(result)) for setting, result in results.items()}

    @property
    def runs(self) -> dict[str, dict[float, Step]]:
        """The curves to choose from, by name. Most lessons have one."""
        return {self.quantity: self.steps}

    @property
    def answer(self) -> str:
        change = round(self.steps[self.end].value - self.steps[self.start].value, 2)
        return self.predictions[1 + int(np.sign(change))]

    @property
    def explanation(self) -> str:
        return self.explain(self.steps[self.start], self.steps[self.end])
