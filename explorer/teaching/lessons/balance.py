"""Finding the balance: three rules for the size of a step, iteration by iteration."""

from dataclasses import dataclass, replace

import sample_networks
from explorer.common.charts.convergence import stopping_rule
from explorer.state import links
from explorer.teaching.lessons.form import Lesson, Step
from solver_core import Equilibrium, SolverOptions, solve

NETWORK = "example-1"
ITERATIONS = 30
RULES = {
    "Full steps": SolverOptions("f-sram", eta=1e-9, gamma=1e-9),  # it never brakes
    "Shrinking steps": SolverOptions("f-msa"),
    "Self-regulated steps": SolverOptions("f-sram"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Race(Lesson):
    """A lesson whose control is the iteration, and whose predictions are the names of RULES."""

    @property
    def run_names(self) -> tuple[str, ...]:
        return tuple(RULES)

    def solved(self, setting: float, run: str) -> Equilibrium:
        """The solve as it stands when stopped at an iteration."""
        return solve(links.scenario_at(self.link(setting)), replace(RULES[run], max_iterations=int(setting)))

    @property
    def level(self) -> None:
        """None: the runs are judged against each other."""

    @property
    def answer(self) -> str:
        """The rule that leaves the smallest gap."""
        return min(self.runs, key=lambda name: self.runs[name][self.end].value)


def _divisor(step: Step) -> float:
    """β: the last step went 1/β of the way."""
    return float(1 / step.result.convergence.step_size.iloc[-1])


def _explain(_: Step, last: Step) -> str:
    full_run, shrinking_run, regulated_run = BALANCE.runs.values()
    shrinking = shrinking_run[last.setting]
    regulated = regulated_run[last.setting]
    swing = abs(full_run[last.setting].loads - full_run[last.setting - 1].loads).max()
    eta, gamma = regulated.result.options.steps
    on_riders, on_minutes = (solve(sample_networks.load(NETWORK), SolverOptions(each)) for each in ("f-sram", "c-sram"))
    return (
        f"Full steps never settle: up to {swing:.0f} riders flee a crowded line together, and then come back. "
        f"Shrinking steps (MSA) stop the swing, but are down to 1/{_divisor(shrinking):.0f} and crawl, with a gap of "
        f"{shrinking.value:.2f} minutes.\n\nSelf-regulated steps (SRAM) are 1/β of the way. After a step that made "
        f"things worse, β grows by **η** = {eta:g}, a hard brake. After one that helped, it grows by only **γ** = "
        f"{gamma:g}. So the step is still 1/{_divisor(regulated):.0f}, and the gap is {regulated.value:.3f}.\n\n"
        f"The gap is the *residual*, and a run stops when {stopping_rule(on_riders.options)}. This method, f-SRAM, "
        f"then takes {on_riders.iterations} iterations. c-SRAM, which steps the minutes and not the riders, takes "
        f"{on_minutes.iterations}."
    )


BALANCE = Race(
    title="8. Finding the balance",
    question=(
        "Riders choose by the crowding that they expect, and their choices change it. So the solver repeats: let them "
        "choose, then move the riders that they expect a step towards what happened, to close the gap. "
        "A step can go all the way, shrink (½, ⅓, ¼…), "
        f"or shrink mainly after a bad step. **Which leaves the smallest gap after {ITERATIONS} iterations?**"
    ),
    predictions=tuple(RULES),
    control="Iteration",
    quantity="Gap, minutes",
    settings=tuple(map(float, range(1, ITERATIONS + 1))),
    start=1.0,
    end=float(ITERATIONS),
    link=lambda _: links.query_for(NETWORK, options=RULES["Self-regulated steps"]),
    observe=lambda result: (result.residual, result.call_loads),
    explain=_explain,
    whole=True,
    value_format=".3g",
)
