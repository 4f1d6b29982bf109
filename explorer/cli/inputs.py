"""The options that commands share, and the scenario they describe."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sample_networks
from explorer.cli.output import tell, warn
from explorer.common import numbers
from sample_networks.people import first_policy
from solver_core import (
    Costs,
    InputError,
    PlacesReading,
    Project,
    Scenario,
    SetFare,
    UnusedCondition,
    is_project,
    listing,
    load_stop_codes,
    load_zones,
    read_demand,
    read_places,
    read_project,
    read_scenario,
)
from solver_core.estimation.gravity import following_places
from solver_core.estimation.week.scaling import scaled_to_periods
from solver_core.files.week_demand import OneMatrix, read_week_demand
from solver_core.scenario.project import LONGEST_NAME

PERIOD_TOTALS = "periods"  # the value of --demand-for that says a file has totals for the periods that it names

AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Force = Annotated[bool, Option("--force", help="Replace files that are already there.")]
Encoding = Annotated[str | None, Option(help="The code page of files that are not Unicode, such as cp1250.")]
Layover = Annotated[float | None, Option(help="Standing time as a share of run time. Default: a project's, or 0.")]
SCENARIO_HELP = f"A sample ({listing(sample_networks.NAMES)}), a folder or a zip."


@dataclass(frozen=True)
class Inputs:
    """A scenario as named on the command line. Each field is an option of every command that takes one."""

    scenario: Annotated[str, Argument(help=SCENARIO_HELP)]
    settings: Annotated[list[str] | None, Option("--set", metavar="NAME=X", help="Set a parameter.")] = None
    frequency: Annotated[list[str] | None, Option(metavar="LINE=F", help="Set vehicles an hour.")] = None
    fare: Annotated[list[str] | None, Option(metavar="ROUTE=X", help="Set the fare of a route or a line.")] = None
    demand: Annotated[Path | None, Option(help="Take the demand from this CSV, xlsx, xls, ods or OMX file.")] = None
    demand_scale: Annotated[float, Option(help="Multiply all demand.")] = 1.0
    demand_for: Annotated[
        str | None,
        Option(metavar="PERIOD", help="Scale --demand to all periods: it is an hour of this one, or a whole weekday."),
    ] = None
    matrix: Annotated[str | None, Option(help="The demand's OMX matrix or workbook's sheet.")] = None
    lookup: Annotated[str | None, Option(help="The demand's OMX lookup, or ROWS,COLUMNS.")] = None
    rows: Annotated[str | None, Option(help="What a demand matrix's rows are: origins or destinations.")] = None
    where: Annotated[
        list[str] | None, Option(metavar="COLUMN=VALUE", help="Pick rows of the demand or counts, such as one period.")
    ] = None
    zones: Annotated[Path | None, Option(help="Add the zones in this file, joined to nearby stops.")] = None
    stop_codes: Annotated[Path | None, Option(help="A file of the codes by which the demand names stops.")] = None
    encoding: Encoding = None
    period: Annotated[str | None, Option("--in", metavar="PERIOD", help="Of a project's periods, only this one.")] = (
        None
    )
    places: Annotated[Path | None, Option(help="Residents and jobs: a table, GeoJSON, shapefile zip or gpkg.")] = None
    join: Annotated[list[Path] | None, Option(help="A table to join to --places by id. Repeatable.")] = None
    place_column: Annotated[
        list[str] | None, Option(metavar="ROLE=HEADER", help="Say what a column of the places is, as in jobs=C000.")
    ] = None
    projection: Annotated[str | None, Option(help="That of the places' coordinates, such as EPSG:2237.")] = None
    layer: Annotated[str | None, Option(help="The places' sheet or layer.")] = None
    only_near: Annotated[bool, Option("--only-near", help="Leave out places over 5 km from any stop.")] = False

    def __post_init__(self) -> None:
        if not self.places and (self.join or self.place_column or self.projection or self.layer or self.only_near):
            raise InputError("--join, --place-column, --projection, --layer and --only-near need a file of --places.")

    @functools.cached_property
    def places_read(self) -> list[PlacesReading]:
        """What `read_places` has given so far, here or in a `changed` copy."""
        return []

    def read_places(self, scenario: Scenario, groups: Sequence[str] = ()) -> PlacesReading:
        """The file of --places, with any more columns that are `groups`. What it gave goes to standard error."""
        columns = named_columns(self.place_column)
        columns["group"] = [*columns.pop("group", []), *groups]  # last, so that a role that is spelt out wins
        options = {name: getattr(self, name) for name in ("projection", "layer", "only_near", "encoding")}
        reading = read_places(scenario, self.places or "", join=self.join or (), columns=columns, **options)
        tell(reading.summary)
        warn(reading.warnings)
        self.places_read.append(reading)
        return reading

    def without_places(self) -> "Inputs":
        """A copy with none of the options about places."""
        return self.changed(places=None, join=None, place_column=None, projection=None, layer=None, only_near=False)

    def changed(self, **options: Any) -> "Inputs":
        """A copy with other options, which does not read a project again."""
        copy = replace(self, **options)
        vars(copy)["places_read"] = self.places_read
        if "saved_project" in vars(self):
            vars(copy)["saved_project"] = self.saved_project
        return copy

    @functools.cached_property
    def saved_project(self) -> Project | None:
        """The project that is named, as it was saved. None if a sample or a scenario is named."""
        is_file = self.scenario not in sample_networks.NAMES and bool(self.scenario) and Path(self.scenario).exists()
        return read_project(self.scenario) if is_file and is_project(self.scenario) else None

    @property
    def all_periods(self) -> bool:
        """Whether a project with a week is named, and --in picks none of its periods."""
        return self.period is None and self.saved_project is not None and self.saved_project.week is not None

    def load_project(self) -> Project:
        """The project that is named, with every option applied, or else a new one on the scenario that is."""
        project = self.saved_project
        if project and project.week:
            return self.applied_to_week(project)
        scenario = self.load()
        if project is None:
            project = Project(scenario.name[:LONGEST_NAME], scenario, policy=first_policy(scenario))
        else:
            project = project.with_baseline(scenario)
        return self.places_read[-1].with_groups(project) if self.places else project

    def applied_to_week(self, project: Project) -> Project:
        """A project with a week, as the options change it.

        With --in they change that period, which is then in view. Without it they change every period, but for a file
        of demand and frequencies, which go to the busiest. A file that names the periods fills each that it names.
        """
        if self.places:
            return self.without_places().applied_to_week(self.read_places(project.baseline).added_to(project))

        filled = self._demand_by_period(project)
        if filled:
            rest = Inputs(self.scenario, self.settings, self.frequency, self.fare, period=self.period)
            return rest.applied_to_week(project.with_baselines(filled))

        if self.period is not None:
            project = project.in_period(self.period)
            return project.with_baseline(self.applied(project.baseline))

        if self.demand or self.frequency:
            tell(f"--demand and --frequency go to the busiest period, {project.period}. Name another with --in.")
        in_view = self.applied(project.baseline)
        for_all = Inputs(self.scenario, fare=self.fare, demand_scale=1.0 if self.demand else self.demand_scale)
        if for_all != Inputs(self.scenario):
            changed = {name: for_all.applied(scenario) for name, scenario in project.scenarios().items()}
            project = project.with_baselines(changed)
        return project.with_baseline(in_view)

    def _demand_by_period(self, project: Project) -> dict[str, Scenario]:
        """The periods with the demand of --demand, if it is for more than one."""
        if not self.demand or not project.week or (self.period is not None and self.demand_for is None):
            return {}
        if self.demand_for not in (None, PERIOD_TOTALS):
            source = str(self.demand_for)
            view = project.in_period(source) if source in project.week.names else project
            view = view.with_baseline(self._with_demand(view.baseline))
            return scaled_to_periods(view.week or project.week, view.baseline, source)

        project = project.with_baseline(self._with_zones(project.baseline))
        try:
            totals = self.demand_for == PERIOD_TOTALS
            readings = read_week_demand(project, self.demand, totals=totals, **self._demand_options())
        except OneMatrix:
            if self.demand_for:
                raise
            return {}
        for name, reading in readings.items():
            tell(f"{name}: {reading.scaled(self.demand_scale).summary}")
        return {name: reading.scaled(self.demand_scale).scenario for name, reading in readings.items()}

    def load(self) -> Scenario:
        """The scenario with every option applied. Of a week, it is the busiest period's or that of --in.

        Raises:
            InputError: If it cannot be read, or an option does not fit it.
        """
        project = self.saved_project
        if project and project.week:
            if self.period is None and len(project.periods) > 1:
                tell(f"Took the busiest period, {project.period}. Name another with --in.")
            if self.demand_for:
                return self.applied_to_week(project).baseline
            return self.applied(project.in_period(self.period or project.period).baseline)
        if self.period is not None:
            raise InputError(f"--in picks a period of a project, and '{self.scenario}' has only one. Leave it out.")

        if self.scenario in sample_networks.NAMES:
            return self.applied(sample_networks.load(self.scenario))
        if not self.scenario or not Path(self.scenario).exists():
            samples = listing(sample_networks.NAMES)
            raise InputError(f"'{self.scenario}' is not a folder, a zip or a sample. The samples are {samples}.")
        if self.demand:  # --where is then about that file
            return self.applied(read_scenario(self.scenario, encoding=self.encoding))
        scenario = read_scenario(self.scenario, encoding=self.encoding, where=conditions(self.where))
        if self.where:
            trips = numbers.hundredths(scenario.demand.trips.sum())
            tell(f"Took the rows of demand.csv with {listing(self.where)}: {trips} trips.")
        return self.changed(where=None).applied(scenario)

    def load_sharing_where(self) -> tuple[Project, set[str]]:
        """As `load_project`, for a command whose --where may be meant for the counts instead.

        Returns:
            The project, and the columns of the conditions that were left out because the demand has no such column.
        """
        asked = conditions(self.where)
        has_week = self.saved_project is not None and self.saved_project.week is not None
        has_demand_file = self.demand or not (has_week or self.scenario in sample_networks.NAMES)
        kept = dict(asked) if has_demand_file else {}
        while True:
            options = [f"{column}={value}" for column, values in kept.items() for value in values]
            try:
                project = self.changed(where=options).load_project()
            except UnusedCondition as unused:
                del kept[unused.column]
            else:
                return project, asked.keys() - kept.keys()

    def applied(self, scenario: Scenario) -> Scenario:
        """`scenario` as the options change it. What a demand file was taken to be goes to standard error."""
        if self.demand_for:
            raise InputError("--demand-for needs a file, named with --demand, and a project with several periods.")
        if self.places:
            scenario = self.read_places(scenario).scenario
            scenario = scenario if self.demand else following_places(scenario)
        scenario = self._with_demand(scenario)
        scenario = scenario.with_parameters(**assignments("--set", self.settings, "theta=0.2"))
        for name, fare in assignments("--fare", self.fare, "L5=2.50").items():
            is_line_alone = name in scenario.network.line_numbers and name not in scenario.network.route_lines
            change = SetFare(fare, line=name) if is_line_alone else SetFare(fare, route=name)
            scenario = change.applied(scenario)
        return scenario.with_frequencies(assignments("--frequency", self.frequency, "L5=2"))

    def _with_zones(self, scenario: Scenario) -> Scenario:
        """`scenario` with the zones and stop codes by which the demand names places."""
        if self.zones:
            scenario = load_zones(scenario, self.zones, encoding=self.encoding)
        if self.stop_codes:
            scenario = load_stop_codes(scenario, self.stop_codes, encoding=self.encoding)
        return scenario

    def _with_demand(self, scenario: Scenario) -> Scenario:
        """`scenario` with the options that concern its demand."""
        scenario = self._with_zones(scenario)
        if self.demand:
            reading = read_demand(scenario, self.demand, **self._demand_options()).scaled(self.demand_scale)
            tell(reading.summary)
            return reading.scenario
        if self.matrix or self.lookup or self.rows or self.where:
            raise InputError("--matrix, --lookup, --rows and --where describe a demand file. Name it with --demand.")
        return scenario.with_demand_scale(self.demand_scale)

    def _demand_options(self) -> dict[str, Any]:
        """The arguments that say how to read the file of demand."""
        names = ("encoding", "matrix", "lookup", "rows")
        return {name: getattr(self, name) for name in names} | {"where": conditions(self.where)}

    def costs(self, layover: float | None) -> Costs:
        """Those of the project that is named, if it is one, with any `layover` that was asked for."""
        costs = self.saved_project.costs if self.saved_project else Costs()
        return costs if layover is None else replace(costs, layover=layover)

    def protect(self, target: Path, names: tuple[str, ...]) -> None:
        """Raise InputError if writing `names` to `target` would replace one of the inputs."""
        read = [path for path in (self.demand, self.zones, self.stop_codes, self.places, *(self.join or ())) if path]
        if self.scenario not in sample_networks.NAMES:
            source = Path(self.scenario)
            read.append(source)
            read += [found.parent for found in source.glob("*/scenario.toml")]  # it may lie one folder down
        protect(read, target, names)


def protect(inputs: list[Path], target: Path, names: tuple[str, ...]) -> None:
    """Raise InputError if `target`, or any file of these `names` in it, is one of the `inputs`."""
    existing = [path for path in inputs if path.exists()]
    for written in (target, *(target / name for name in names)):
        if written.exists() and any(written.samefile(path) for path in existing):
            raise InputError(f"{written} is this command's input, and is never written over. Choose another place.")


def assignments(flag: str, given: list[str] | None, example: str) -> dict[str, Any]:
    """NAME=VALUE options as a dictionary. Each is split at its last '=', since a line's id may hold one too.

    The library checks the values.
    """
    values = {}
    for text in given or []:
        name, _, value = text.rpartition("=")
        if not name:
            raise InputError(f"{flag} takes NAME=VALUE, such as {example}, not '{value}'.")
        values[name.strip()] = value
    return values


def conditions(given: list[str] | None) -> dict[str, list[str]]:
    """--where options as the values to keep, by column. Raises InputError for one that is not COLUMN=VALUE."""
    wanted: dict[str, list[str]] = {}
    for text in given or []:
        column, equals, value = text.partition("=")
        if not equals or not column.strip():
            raise InputError(f"--where takes COLUMN=VALUE, such as period=AM, not '{text}'.")
        wanted.setdefault(column.strip(), []).append(value.strip())
    return wanted


def named_columns(given: list[str] | None) -> dict[str, list[str]]:
    """--column options as the headers for each role. Raises InputError for one that is not ROLE=HEADER."""
    headers: dict[str, list[str]] = {}
    for text in given or []:
        role, equals, header = text.partition("=")
        if not equals or not role.strip():
            raise InputError(f"--column takes ROLE=HEADER, such as boardings=ONS, not '{text}'.")
        headers.setdefault(role.strip().lower(), []).append(header.strip())
    return headers


def takes_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the fields of Inputs as options, in place of its first parameter.

    Typer makes a command's options from its signature. So this returns a function whose signature lists the command's
    own parameters and every field of Inputs, and which gathers the latter into one Inputs again. If the first
    parameter is called `feed`, the help speaks of a feed and not a scenario. If it has a default, that is used.
    """
    first, *own = inspect.signature(command).parameters.values()
    scenario, *shared = inspect.signature(Inputs).parameters.values()
    if first.default is not first.empty:
        scenario = scenario.replace(default=first.default.scenario)
    if first.name == "feed":
        scenario = scenario.replace(annotation=Annotated[str, Argument(metavar="FEED", help="A GTFS zip or folder.")])
    field_names = {parameter.name for parameter in (scenario, *shared)}

    @functools.wraps(command)
    def run(**given: Any) -> None:
        fields = {name: value for name, value in given.items() if name in field_names}
        others = {name: value for name, value in given.items() if name not in field_names}
        inputs = Inputs(**fields) if fields else first.default
        command(inputs, **others)

    everything = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (scenario, *own, *shared)]
    run.__signature__ = inspect.Signature(everything)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in everything}
    return run
