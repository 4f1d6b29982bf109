"""A what-if: changes to a sample, in the form that a link carries."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from urllib.parse import urlencode

from explorer.state.frequencies import SERVICE_LEVELS, demand_factor, frequency_changes, moved_frequencies
from solver_core import (
    PARAMETER_NAMES,
    Change,
    Costs,
    InputError,
    Parameters,
    Project,
    ScaleDemand,
    Scenario,
    SetVehicleSize,
    SolverOptions,
    number,
)

FREQUENCY_PREFIX = "f."
VEHICLE_PREFIX = "v."
MARK_OF_EDITS = "edited"  # in a link of an earlier release: there were changes that it could not carry
LONGEST_QUERY = 8000  # characters; servers refuse much longer addresses
OPTION_NAMES = ("method", "eta", "gamma", "tolerance", "max_iterations")


@dataclass(frozen=True)
class WhatIf:
    network: str
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    frequencies: Mapping[str, float] = field(default_factory=dict)
    demand: float = 1.0
    options: SolverOptions = field(default_factory=SolverOptions)
    vehicles: Mapping[str, float] = field(default_factory=dict)  # passengers a vehicle, by line

    @classmethod
    def of(cls, network: str, sample: Scenario, project: Project) -> "WhatIf | None":
        """The link form of a project that began as `sample`, or None if a link cannot carry it."""
        changes = [change for alternative in project.alternatives for change in alternative.changes]
        small = all(isinstance(change, (*SERVICE_LEVELS, ScaleDemand)) for change in changes)
        if not small or len(project.alternatives) > 1 or project.costs != Costs():
            return None

        scenario = project.scenario(*project.names)
        places = zip(
            sample.network.line_ids, sample.network.vehicle_capacity, scenario.network.vehicle_capacity, strict=True
        )
        whatif = cls(
            network,
            moved_parameters(sample, scenario),
            {line: float(f"{value:.12g}") for line, value in moved_frequencies(sample, scenario.frequencies).items()},
            demand_factor(changes),
            vehicles={line: float(new) for line, old, new in places if new != old},
        )
        return whatif if len(urlencode(whatif.query())) <= LONGEST_QUERY else None

    def changes(self, sample: Scenario) -> list[Change]:
        """All but the parameters and options, as typed changes. Raises InputError for an unknown line."""
        network = sample.network
        sizes = [
            SetVehicleSize(places, line=line)
            for line, places in self.vehicles.items()
            if places != network.vehicle_capacity[network.line_number(line)]
        ]
        demand = [ScaleDemand(self.demand)] if self.demand != 1 else []
        return [*demand, *sizes, *frequency_changes(sample, self.frequencies, fewest_lines=2)]

    def applied(self, sample: Scenario) -> Scenario:
        """`sample` with the changes made. Raises InputError for one that does not fit it."""
        scenario = sample.with_parameters(**self.parameters)
        for change in self.changes(sample):
            scenario = change.applied(scenario)
        return scenario

    def query(self) -> dict[str, str]:
        """The URL parameters that bring this what-if back."""
        values = {
            **self.parameters,
            **{FREQUENCY_PREFIX + line: value for line, value in self.frequencies.items()},
            **{VEHICLE_PREFIX + line: value for line, value in self.vehicles.items()},
            **({"demand": self.demand} if self.demand != 1 else {}),
        }
        texts = {name: str(value).removesuffix(".0") for name, value in values.items()}
        return {"network": self.network, **texts, **options_query(self.options)}

    @classmethod
    def from_query(cls, query: Mapping[str, str], default_network: str) -> "WhatIf":
        """Read a link. Raises InputError for a bad value; parameters of other names are passed over."""
        if MARK_OF_EDITS in query:
            raise InputError("It was made from edits that a link cannot carry. Ask for the scenario's zip instead.")
        given = {name: query[name] for name in PARAMETER_NAMES if name in query}
        checked = Parameters().changed(**given)

        def by_line(prefix: str, what: str) -> dict[str, float]:
            texts = {key.removeprefix(prefix): query[key] for key in query if key.startswith(prefix)}
            return {line: number(f"The {what} of line '{line}'", text) for line, text in texts.items()}

        return cls(
            query.get("network", default_network),
            {name: getattr(checked, name) for name in given},
            by_line(FREQUENCY_PREFIX, "frequency"),
            number("demand", query.get("demand", 1)),
            options_from(query),
            by_line(VEHICLE_PREFIX, "vehicle capacity"),
        )


def moved_parameters(before: Scenario, after: Scenario) -> dict[str, float | str]:
    """The values in `after` of the parameters that differ."""
    values = {name: getattr(after.parameters, name) for name in PARAMETER_NAMES}
    return {name: value for name, value in values.items() if value != getattr(before.parameters, name)}


def options_query(options: SolverOptions) -> dict[str, str]:
    """The solver's options that are not at their defaults."""
    changed = (item.name for item in fields(SolverOptions) if getattr(options, item.name) != item.default)
    return {name: str(getattr(options, name)) for name in changed}


def options_from(query: Mapping[str, str]) -> SolverOptions:
    """The inverse of `options_query`. Raises InputError for a bad value."""
    return SolverOptions(**{name: query[name] for name in OPTION_NAMES if name in query})  # type: ignore[arg-type]
