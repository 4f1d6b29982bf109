"""A sample with its changes as the query of a link, and back. Nothing is stored, so the link works on any server.

>>> query = query_for("paradox-2", parameters={"theta": 0.2}, frequencies={"L5": 2})
>>> query
{'network': 'paradox-2', 'theta': '0.2', 'f.L5': '2'}
>>> scenario_at(query).frequencies["L5"]
2.0
"""

from collections.abc import Mapping
from dataclasses import fields
from urllib.parse import urlencode

from explorer.state import catalogue
from explorer.state.frequencies import SERVICE_LEVELS, demand_factor, frequency_changes, moved_frequencies
from sample_networks.people import first_policy
from solver_core import (
    PARAMETER_NAMES,
    Change,
    Costs,
    InputError,
    Project,
    ScaleDemand,
    Scenario,
    SetFare,
    SetVehicleSize,
    SolverOptions,
    number,
)
from solver_core.scenario.projects.brief import Brief

FREQUENCY_PREFIX = "f."
VEHICLE_PREFIX = "v."
FARE_PREFIX = "fare."
MARK_OF_EDITS = "edited"  # in a link of an earlier release: there were changes that it could not carry
LONGEST_QUERY = 8000  # characters; servers refuse much longer addresses
OPTION_NAMES = ("method", "eta", "gamma", "tolerance", "max_iterations")
CARRIED_CHANGES = (*SERVICE_LEVELS, ScaleDemand)
ALTERNATIVE_NAME = "Alternative 1"  # of the one that a link's changes make


def query_for(
    network: str,
    *,
    parameters: Mapping[str, float | str] | None = None,
    frequencies: Mapping[str, float] | None = None,
    vehicles: Mapping[str, float] | None = None,
    fares: Mapping[str, float] | None = None,
    demand: float = 1.0,
    options: SolverOptions | None = None,
) -> dict[str, str]:
    """The query for the sample `network` with these values. `frequencies`, `vehicles` and `fares` are by line."""
    values = dict(parameters or {})
    for line, frequency in (frequencies or {}).items():
        values[FREQUENCY_PREFIX + line] = frequency
    for line, places in (vehicles or {}).items():
        values[VEHICLE_PREFIX + line] = places
    for line, fare in (fares or {}).items():
        values[FARE_PREFIX + line] = fare
    if demand != 1:
        values["demand"] = demand
    texts = {name: str(value).removesuffix(".0") for name, value in values.items()}
    return {"network": network, **texts, **options_query(options or SolverOptions())}


def query_of(network: str, project: Project) -> dict[str, str] | None:
    """The query for a project that began as the sample `network`, or None if a link cannot carry it."""
    if len(project.alternatives) > 1 or project.costs != Costs() or project.policy != first_policy(project.baseline):
        return None
    if project.brief != Brief():
        return None
    changes = [change for alternative in project.alternatives for change in alternative.changes]
    if not all(isinstance(change, CARRIED_CHANGES) for change in changes):
        return None

    sample = catalogue.sample(network)
    scenario = _only_scenario(project)
    moved = moved_frequencies(sample, scenario.frequencies)
    usual_fares = sample.fares
    query = query_for(
        network,
        parameters=moved_parameters(sample, scenario),
        frequencies={line: float(f"{frequency:.12g}") for line, frequency in moved.items()},
        vehicles=_resized_vehicles(sample, scenario),
        fares={line: fare for line, fare in scenario.fares.items() if fare != usual_fares[line]},
        demand=demand_factor(changes),
    )
    return query if len(urlencode(query)) <= LONGEST_QUERY else None


def project_at(network: str, query: Mapping[str, str]) -> Project:
    """The inverse of `query_of`. Raises InputError for a bad value; parameters of other names are passed over."""
    if MARK_OF_EDITS in query:
        raise InputError("It was made from edits that a link cannot carry. Ask for the scenario's zip instead.")
    sample = catalogue.sample(network)
    parameters = {name: query[name] for name in PARAMETER_NAMES if name in query}
    project = catalogue.project_on(sample.with_parameters(**parameters))
    changes = _changes_in(query, sample)
    return project.with_alternative(ALTERNATIVE_NAME, changes) if changes else project


def scenario_at(query: Mapping[str, str]) -> Scenario:
    """The scenario that a query from `query_for` shows."""
    return _only_scenario(project_at(query["network"], query))


def options_query(options: SolverOptions) -> dict[str, str]:
    """The solver's options that are not at their defaults."""
    query = {}
    for field in fields(SolverOptions):
        value = getattr(options, field.name)
        if value != field.default:
            query[field.name] = str(value)
    return query


def options_from(query: Mapping[str, str]) -> SolverOptions:
    """The inverse of `options_query`. Raises InputError for a bad value."""
    return SolverOptions(**{name: query[name] for name in OPTION_NAMES if name in query})  # type: ignore[arg-type]


def moved_parameters(before: Scenario, after: Scenario) -> dict[str, float | str]:
    """The values in `after` of the parameters that differ."""
    values = {name: getattr(after.parameters, name) for name in PARAMETER_NAMES}
    return {name: value for name, value in values.items() if value != getattr(before.parameters, name)}


def _only_scenario(project: Project) -> Scenario:
    """That of the project's one alternative, or its baseline if it has none."""
    return project.scenario(project.names[0]) if project.names else project.baseline


def _resized_vehicles(sample: Scenario, scenario: Scenario) -> dict[str, float]:
    """By line, the places a vehicle that differ from the sample's."""
    lines = sample.network.line_ids
    sizes = zip(lines, sample.network.vehicle_capacity, scenario.network.vehicle_capacity, strict=True)
    return {line: float(new) for line, old, new in sizes if new != old}


def _changes_in(query: Mapping[str, str], sample: Scenario) -> list[Change]:
    """The query's demand, vehicles, fares and frequencies as typed changes to the sample."""
    changes: list[Change] = []
    demand = number("demand", query.get("demand", 1))
    if demand != 1:
        changes.append(ScaleDemand(demand))

    network = sample.network
    for line, places in _by_line(query, VEHICLE_PREFIX, "vehicle capacity").items():
        if places != network.vehicle_capacity[network.line_number(line)]:
            changes.append(SetVehicleSize(places, line=line))

    for line, fare in _by_line(query, FARE_PREFIX, "fare").items():
        if fare != sample.fare[network.line_number(line)]:
            changes.append(SetFare(fare, line=line))

    frequencies = _by_line(query, FREQUENCY_PREFIX, "frequency")
    return changes + frequency_changes(sample, frequencies, fewest_lines=2)


def _by_line(query: Mapping[str, str], prefix: str, what: str) -> dict[str, float]:
    texts = {name.removeprefix(prefix): text for name, text in query.items() if name.startswith(prefix)}
    return {line: number(f"The {what} of line '{line}'", text) for line, text in texts.items()}
