"""The form of a lesson: a question, some predictions, one control and an explanation."""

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


Explain = Callable[[Step, Step], str]


def _total_cost(result: Equilibrium) -> tuple[float, Floats]:
    return result.total_cost, result.call_loads


@dataclass(frozen=True, kw_only=True, eq=False)
class Lesson:
    """A question about what one control does to one quantity. Its answer is found by solving, and never written.

    Attributes:
        title: Its number and name.
        question: In Markdown.
        predictions: The student's choices: unless `answer` is redefined, for a quantity that falls, stays and rises.
        control: The name of what the student drags.
        quantity: The name of what the curve shows.
        settings: Every position of the control.
        start: The setting that the question starts from.
        end: The setting that it asks about.
        link: Gives the query of a link to the network at a setting.
        explain: Gives the explanation, from the steps at the start and the end.
        observe: Gives an equilibrium's quantity, and the loads to draw.
        task: What to do after predicting, if not to drag the handle to the `end`.
        zooms: Whether the curve's axis closes in as the quantity nears the `level`, to show a shallow dip.
        logarithmic: Whether the control's axis is.
        whole: Whether the control takes only whole numbers.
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
    explain: Explain
    observe: Callable[[Equilibrium], tuple[float, Floats]] = _total_cost
    task: str = ""
    zooms: bool = False
    logarithmic: bool = False
    whole: bool = False
    at_capacity: bool = False
    pair: tuple[str, str] | None = None
    value_format: str = ",.0f"

    @property
    def run_names(self) -> tuple[str, ...]:
        """The names of its curves. Most lessons have one."""
        return (self.quantity,)

    def query(self, setting: float, run: str) -> dict[str, str]:
        """That of a link to the network at a setting of one run."""
        return self.link(setting)

    def solved(self, setting: float, run: str) -> Equilibrium:
        return solve(links.scenario_at(self.query(setting, run)), FINE)

    @cached_property
    def runs(self) -> dict[str, dict[float, Step]]:
        """By run, the network solved at each setting."""
        return {run: {setting: self._step(setting, run) for setting in self.settings} for run in self.run_names}

    @property
    def steps(self) -> dict[float, Step]:
        """The first run."""
        return self.runs[self.run_names[0]]

    def step_at(self, setting: float, run: str | None = None) -> Step:
        """The step at any setting, even a typed one between the handle's positions."""
        run = run or self.run_names[0]
        return self.runs[run].get(setting) or self._step(setting, run)

    def _step(self, setting: float, run: str) -> Step:
        result = self.solved(setting, run)
        value, loads = self.observe(result)
        return Step(setting, result, value, loads)

    @property
    def level(self) -> tuple[str, float] | None:
        """The name and height of the dotted line that the curve is judged against."""
        return "At the start", self.steps[self.start].value

    @property
    def decisive(self) -> float:
        """The setting that shows the answer."""
        return self.end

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
