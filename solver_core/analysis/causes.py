"""Why a cost paradox happens, found by repeating its test without each suspect.

If it survives riders who know the network, the cause is *crowding*: each rider ignores the delay that they cause. If
not, but it survives the removal of crowding, the cause is *misjudging*: some riders take a worse path (the paper's
§4.2.1). If it survives neither, it needs *both*.
"""

from collections.abc import Callable
from typing import NamedTuple

from solver_core.analysis.probe import NUDGE, Kind, Probe
from solver_core.progress import Progress, each
from solver_core.scenario.scenario import Scenario

INFORMED_THETA = 20.0  # riders at this θ all but always take their best path

KNOWN_AS = {
    "crowding": "Braess's paradox",
    "misjudging": "Sheffi and Daganzo's paradox",
    "both": "a mix of Braess's paradox and Sheffi and Daganzo's",
}
"""What the literature calls the paradox of each cause."""

_REASONS = {
    "crowding": "each rider ignores the delay that they cause",
    "misjudging": "some riders take a worse path",
    "both": "it needs riders who misjudge and crowding together",
}


class Cause(NamedTuple):
    """Why a cost paradox happens, with the three tests that show it.

    Each test gives a change in total cost. For an added paradox it is against the line closed. For an improved one it
    is a slope, for one more vehicle an hour. Above 0, the paradox holds.

    Attributes:
        name: "crowding", "misjudging" or "both".
        frequency: The line's vehicles an hour in the tests.
        as_it_is: The change in the scenario as it is.
        informed: The change with riders who know the network.
        uncrowded: The change with no crowding.
    """

    name: str
    frequency: float
    as_it_is: float
    informed: float
    uncrowded: float

    @property
    def known_as(self) -> str:
        """What the literature calls a paradox with this cause, such as "Braess's paradox"."""
        return KNOWN_AS[self.name]

    def __str__(self) -> str:
        return f"{self.known_as}: {_REASONS[self.name]}"


def informed(scenario: Scenario) -> Scenario:
    """The scenario with riders who know the network."""
    return scenario.with_parameters(theta=max(INFORMED_THETA, scenario.parameters.theta))


def experiments(scenario: Scenario) -> dict[str, Scenario]:
    """The three scenarios in which a paradox is tested to find its cause.

    Args:
        scenario: The network in which it was found.

    Returns:
        The scenario "as_it_is"; with "informed" riders, whose θ is 20 or more; and "uncrowded", with no crowding delay
        on any section.
    """
    uncrowded = scenario.with_parameters(crowding_scale=0)
    settings = scenario.table("sections")
    if settings.crowding_scale.notna().any():  # some sections have a scale of their own
        uncrowded = uncrowded.with_tables(sections=settings.drop(columns="crowding_scale"))

    return {"as_it_is": scenario, "informed": informed(scenario), "uncrowded": uncrowded}


def cause_of(scenario: Scenario, line: str, kind: Kind, frequency: float, progress: Progress | None = None) -> Cause:
    """Find the cause of a paradox in total cost, by testing it again with informed riders and with no crowding.

    Args:
        scenario: The network in which it was found.
        line: The id of the line.
        kind: "added" or "improved".
        frequency: Vehicles an hour at which the paradox holds, and best where it is largest.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The cause, with the outcome of each test.

    Raises:
        InputError: For an unknown line.

    Examples:
        >>> import sample_networks
        >>> print(cause_of(sample_networks.load("braess"), "X", "added", 12))
        Braess's paradox: each rider ignores the delay that they cause
    """
    return diagnose(Probe(scenario, line), kind, frequency, progress)


def diagnose(probe: Probe, kind: Kind, frequency: float, progress: Progress | None) -> Cause:
    """`cause_of`, using the solves that a probe of the scenario has made already."""
    scenarios = experiments(probe.scenario)
    knowing = Probe(scenarios["informed"], probe.line)
    uncrowded = Probe(scenarios["uncrowded"], probe.line)

    sizes = []
    for test, report in each([probe, knowing, uncrowded], progress):
        test.progress = report
        size_at = size_of(test, kind)
        sizes.append(size_at(frequency))

    if knowing.shows("total_cost", kind, frequency):
        name = "crowding"
    elif uncrowded.shows("total_cost", kind, frequency):
        name = "misjudging"
    else:
        name = "both"
    return Cause(name, frequency, *sizes)


def size_of(probe: Probe, kind: Kind) -> Callable[[float], float]:
    """A function that gives the size of a cost paradox at any frequency, as a `Cause` measures it."""

    def size(frequency: float) -> float:
        here = probe.read("total_cost", frequency).value
        if kind == "added":
            return here - probe.read("total_cost", 0.0).value
        return (probe.nudged("total_cost", frequency).value - here) / NUDGE

    return size
