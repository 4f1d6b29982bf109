"""The lessons on cures: which one mends Braess's paradox, the best fare, and why the paper's paradox needs another."""

from dataclasses import dataclass
from functools import cached_property

import sample_networks
from explorer.state import links
from explorer.teaching.lessons.form import Explain, Lesson, Step
from explorer.teaching.lessons.paper import RARE, load_on
from solver_core import FINE, Equilibrium, best_fare, best_possible, solve
from solver_core.analysis.causes import INFORMED_THETA
from solver_core.analysis.cures import cured

INFORMING = "Informing riders"
CHARGING = "Charging for crowding"
FULL_STRENGTH = 100.0  # per cent
EMPTY = 0.5  # riders an hour


@dataclass(frozen=True, kw_only=True, eq=False)
class Cure(Lesson):
    """A lesson on a harmful `line`, whose curve is set against total cost with that line closed."""

    line: str

    @cached_property
    def closed(self) -> Equilibrium:
        scenario = links.scenario_at(self.link(self.start))
        return solve(scenario.with_frequencies({self.line: 0}), FINE)

    @property
    def level(self) -> tuple[str, float]:
        return f"{self.line} closed", self.closed.total_cost


@dataclass(frozen=True, kw_only=True, eq=False)
class Trial(Cure):
    """Two cures side by side, each from nothing to its full strength. Its `link` is to the network with neither."""

    def query(self, setting: float, run: str) -> dict[str, str]:
        """Informing raises θ by equal factors to that of informed riders. Charging takes a share of the full charge."""
        query = self.link(setting)
        share = setting / FULL_STRENGTH
        if run == CHARGING:
            return query | {"crowding_charge": f"{share:g}"}
        theta = sample_networks.load(query["network"]).parameters.theta
        return query | {"theta": f"{theta * (INFORMED_THETA / theta) ** share:.4g}"}

    @property
    def run_names(self) -> tuple[str, ...]:
        return INFORMING, CHARGING

    @property
    def answer(self) -> str:
        working = [run for run, steps in self.runs.items() if cured(steps[self.end].result, self.closed)]
        if len(working) == 1:
            return working[0]
        return "Either" if working else "Neither"


@dataclass(frozen=True, kw_only=True, eq=False)
class Hunt(Cure):
    """A search for the fare on the line that gives the least total cost."""

    @cached_property
    def decisive(self) -> float:
        """The best fare."""
        best = best_fare(self.steps[self.start].result.scenario, self.line)
        return round(best.scenario.fares[self.line], 2)

    @property
    def answer(self) -> str:
        none, middling, emptying = self.predictions
        if self.decisive == 0:
            return none
        return emptying if load_on(self.step_at(self.decisive), self.line) < EMPTY else middling


def _explain_braess(before: Step, _: Step) -> str:
    informed, charged = (steps[FULL_STRENGTH] for steps in CURE.runs.values())
    return (
        f"X raised total cost from {CURE.closed.total_cost:,.0f} to {before.value:,.0f} minutes an hour. Informing "
        f"riders makes it **worse**, {informed.value:,.0f}: the short cut really is quicker for each of them, so "
        f"{load_on(informed, 'X'):.0f} take it where {load_on(before, 'X'):.0f} did.\n\nThe charge makes each rider "
        f"pay for the delay that they cause to others. Only {load_on(charged, 'X'):.0f} then take X, and total cost "
        f"is {charged.value:,.0f}, less than with X closed. What they pay is revenue, and no part of that cost."
    )


def _explain_fare(free: Step, dearest: Step) -> str:
    best = FARE.step_at(FARE.decisive)
    least = best_possible(free.result).total_cost
    return (
        f"The best fare is {best.setting:g}. It leaves {load_on(best, 'X'):.0f} riders on X, and brings total cost "
        f"from {free.value:,.0f} to {best.value:,.0f}. The best possible, with every rider told which way to go, is "
        f"{least:,.0f}.\n\nToo high is wrong too. A fare of {dearest.setting:g} empties X, and total cost is back up "
        f"to {dearest.value:,.0f}, as if X were closed. The first few riders on the short cut save more time than "
        "their crowding costs the rest."
    )


def _explain_paper(before: Step, _: Step) -> str:
    informed, charged = (steps[FULL_STRENGTH] for steps in OTHER_CURE.runs.values())
    return (
        f"Here it is the other way round. L5 raised total cost from {OTHER_CURE.closed.total_cost:,.0f} to "
        f"{before.value:,.0f} HK\\$ an hour. With the charge it is still {charged.value:,.0f}, since "
        f"{load_on(charged, 'L5'):.0f} riders go on misjudging the short cut. Informed riders leave it, and total "
        f"cost is {informed.value:,.0f}.\n\nA cure must fit the cause: information for riders who misjudge, and a "
        "price for riders who ignore the delay that they cause."
    )


def _trial(title: str, question: str, query: dict[str, str], line: str, unit: str, explain: Explain) -> Trial:
    return Trial(
        title=title,
        question=question,
        predictions=(INFORMING, CHARGING, "Either", "Neither"),
        control="Strength of the cure, %",
        quantity=f"Total cost, {unit}/h",
        settings=tuple(map(float, range(0, 101, 5))),
        start=0.0,
        end=FULL_STRENGTH,
        link=lambda _: query,
        explain=explain,
        line=line,
    )


CURE = _trial(
    "5. Find the cure",
    "X is open, and you may not close it. You could tell every rider each path's exact minutes. Or you could charge "
    "each for the delay that their crowding causes to others. **Which makes total cost as low as it was without X?**",
    links.query_for("braess"),
    "X",
    "min",
    _explain_braess,
)
FARE = Hunt(
    title="6. Set a fare",
    question=(
        "A charge that varies with crowding is hard to collect, so try a plain fare on X alone. Riders count a fare "
        "of 1 as one minute. **Which fare gives the lowest total cost?**"
    ),
    predictions=("No fare", "One that leaves some riders on X", "One that empties X"),
    control="Fare on X",
    quantity="Total cost, min/h",
    settings=tuple(step / 2 for step in range(41)),
    start=0.0,
    end=20.0,
    link=lambda fare: links.query_for("braess", fares={"X": fare}),
    explain=_explain_fare,
    task="Now hunt for the best fare: drag the handle, or type one.",
    pair=("A", "D"),
    zooms=True,
    line="X",
)
OTHER_CURE = _trial(
    "7. Cure the new line",
    f"Back to the second lesson's network, with L5 at {RARE:g} vehicles an hour, and the same two cures. **Which "
    "makes total cost as low as it was without L5?**",
    links.query_for("paradox-2", frequencies={"L5": RARE}),
    "L5",
    "HK$",
    _explain_paper,
)
