"""The form of a lesson: a question, three predictions, one control and an explanation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from explorer.state import links
from solver_core import FINE, Equilibrium, Floats, solve


class Step(NamedTuple):
    """One position of a lesson's control."""

    setting: float
    result: Equilibrium
    value: float  # on the curve
    loads: Floats  # in the diagram


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """A question about what one control does to one quantity. Its answer is found by solving, and never written.

    Attributes:
        title: Its number and name.
        question: In Markdown.
        predictions: The student's three choices: for a quantity that falls, stays and rises.
        control: The name of what the student drags.
        quantity: The name of what the curve shows.
        settings: Every position of the control.
        start: The setting that the question starts from.
        end: The setting that it asks about.
        link: Gives the query of a link to the network at a setting.
        observe: Gives an equilibrium's quantity, and the loads to draw.
        explain: Gives the explanation, from the steps at the start and the end.
        logarithmic: Whether the control's axis is.
        at_capacity: Whether the diagram shows the network when full, and not the equilibrium.
        pair: The stops whose paths are shown, with their riders and minutes, if any are.
        value_format: How the quantity is written on the curve.
    """

    title: str
    question: str
    predictions: tuple[str, ...]
    control: str
    quantity: str
    settings: tuple[float, ...]
    start: float
    end: float
    link: Callable[[float], dict[str, str]]
    observe: Callable[[Equilibrium], tuple[float, Floats]]
    explain: Callable[[Step, Step], str]
    logarithmic: bool = False
    at_capacity: bool = False
    pair: tuple[str, str] | None = None
    value_format: str = ",.0f"

    @cached_property
    def steps(self) -> dict[float, Step]:
        """The network solved at each setting."""
        steps = {}
        for setting in self.settings:
            scenario = links.scenario_at(self.link(setting))
            steps[setting] = self.step(setting, solve(scenario, FINE))
        return steps

    def step(self, setting: float, result: Equilibrium) -> Step:
        """What the lesson shows of one result."""
        value, loads = self.observe(result)
        return Step(setting, result, value, loads)

    @property
    def runs(self) -> dict[str, dict[float, Step]]:
        """The curves to choose from, by name. Most lessons have one."""
        return {self.quantity: self.steps}

    @property
    def answer(self) -> str:
        """The prediction that comes true."""
        falls, stays, rises = self.predictions
        change = round(self.steps[self.end].value - self.steps[self.start].value, 2)
        if change == 0:
            return stays
        return rises if change > 0 else falls

    @property
    def explanation(self) -> str:
        """Why, in Markdown."""
        return self.explain(self.steps[self.start], self.steps[self.end])
