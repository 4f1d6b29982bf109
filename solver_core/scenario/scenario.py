"""A scenario: one network with its frequencies, demand and parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, Integers, frozen
from solver_core.errors import InputError, check_known, listing
from solver_core.notices import Notice, as_notice
from solver_core.scenario.building import build_network, line_frequencies, with_other_calls
from solver_core.scenario.demand import Demand, build_demand
from solver_core.scenario.network import Network
from solver_core.scenario.parameters import Parameters, number
from solver_core.scenario.places import Places, build_places
from solver_core.scenario.provenance import Provenance
from solver_core.scenario.schema import SCHEMAS, clean
from solver_core.scenario.service import Service
from solver_core.scenario.shapes.lines import current_shapes, read_shapes
from solver_core.scenario.through import split_frequencies

SYNTHETIC = Notice(
    "The demand is synthetic: it was generated, not observed, so the results only illustrate.", "synthetic_demand"
)
"""The warning of a scenario whose demand was generated."""

ESTIMATED = Notice(
    "The demand is estimated from counts, not surveyed: who goes where is the likeliest guess that fits them.",
    "estimated_demand",
)
"""The warning of a scenario whose demand was estimated from counts."""

LARGE_NETWORK = 400  # calls and walks together
SMALLEST_FREQUENCY = 1e-9  # below it, waits and crowding overflow


@dataclass(frozen=True, eq=False)
class Scenario:
    """Everything that a solve needs: a network, its frequencies, its demand and the parameters.

    A scenario is immutable and always valid. Make one with `from_tables`, `read_scenario` or `import_gtfs`. Each
    `with_*` method returns a changed copy, and raises InputError for an unknown name or a bad value.

    Attributes:
        name: What people call it.
        description: Any words about it.
        currency: What its costs are in.
        parameters: How riders weigh their choices.
        network: The stops, lines and walks.
        frequency: Vehicles an hour for each of `network.line_ids`; 0 for a closed line. See `frequencies`.
        demand: The trips an hour, as arrays. ``table("demand")`` has them as a table.
        notes: What was guessed or skipped in reading it. They are among the `warnings`.
        synthetic_demand: Whether the demand was generated, and not observed.
        estimated_demand: Whether the demand was fitted to counts.
        synthetic_counts: Whether the counts were generated.
        service: The day and hours that it stands for, and the agency.
        guessed_routes: The routes that no count covered when the demand was estimated.
        provenance: What else was assumed or guessed of its counts and demand, and an estimate's held-out fit.
        synthetic_places: Whether the residents and jobs were generated.

    Examples:
        >>> import sample_networks
        >>> today = sample_networks.load("paradox-2")
        >>> changed = today.with_frequencies({"L5": 2}).with_parameters(theta=0.5)
        >>> today.frequencies["L5"], changed.frequencies["L5"]
        (1.0, 2.0)
    """

    name: str
    description: str
    currency: str
    parameters: Parameters
    network: Network = field(repr=False)
    frequency: Floats = field(repr=False)
    demand: Demand = field(repr=False)
    _tables: Mapping[str, pd.DataFrame] = field(repr=False)
    notes: tuple[str, ...] = ()
    synthetic_demand: bool = False
    estimated_demand: bool = False
    synthetic_counts: bool = False
    service: Service = field(default_factory=Service)
    guessed_routes: tuple[str, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    synthetic_places: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "guessed_routes", tuple(self.guessed_routes))
        rare = (self.frequency > 0) & (self.frequency < SMALLEST_FREQUENCY)
        if rare.any():
            line = self.network.line_ids[rare][0]
            raise InputError(f"The frequency of line '{line}' is too small to compute. Use 0 to close it.")

    @classmethod
    def from_tables(
        cls,
        name: str,
        *,
        description: str = "",
        currency: str = "",
        parameters: Parameters | None = None,
        service: Service | None = None,
        **tables: pd.DataFrame | None,
    ) -> "Scenario":
        """Build a scenario from tables that are named and laid out like its files.

        Args:
            name: What to call it.
            description: Any words about it.
            currency: What its costs are in.
            parameters: How riders weigh their choices, if not by the defaults.
            service: Its day, hours and agency. Without it, a date and hours that the description states are taken from
                there, once, as they are from a file of format 2.
            **tables: `lines`, `line_stops` and `demand`, and any of the others in SCHEMAS.

        Returns:
            The scenario.

        Raises:
            InputError: With the table and row at fault.

        Examples:
            >>> import pandas as pd
            >>> lines = pd.DataFrame({"line_id": ["1"], "headway": [10], "vehicle_capacity": [70]})
            >>> calls = pd.DataFrame({"line_id": "1", "sequence": [1, 2], "stop_id": ["A", "B"], "minutes": [0, 20]})
            >>> demand = pd.DataFrame({"origin": ["A"], "destination": ["B"], "trips": [100]})
            >>> Scenario.from_tables("Shuttle", lines=lines, line_stops=calls, demand=demand).fleet
            2.0
        """
        check_known("table", tables, SCHEMAS)
        _check_required({name: tables.get(name) for name in SCHEMAS})

        cleaned = {table: clean(schema, tables.get(table)) for table, schema in SCHEMAS.items()}
        frequency = line_frequencies(cleaned["lines"])
        network = build_network(cleaned)
        network = replace(network, given_shapes=read_shapes(cleaned["shapes"], network))
        demand = build_demand(cleaned["demand"], network)
        if tables.get("places") is not None:
            build_places(cleaned["places"], network)  # raises for a fault

        parameters = parameters or Parameters()
        service = service or Service.from_description(description)
        return cls(name, description, currency, parameters, network, frequency, demand, cleaned, service=service)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What a reader of any result should know of this scenario: where its demand came from, and its `notes`."""
        marks = []
        if self.synthetic_demand:
            marks.append(SYNTHETIC)
        if self.estimated_demand:
            marks.append(ESTIMATED)
        if self.guessed_routes:
            text = f"Riders on routes that were not counted are a guess: {listing(self.guessed_routes, 8)}."
            marks.append(Notice(text, "guessed_routes", routes=list(self.guessed_routes)))
        return (*marks, *self.provenance.warnings, *map(as_notice, self.notes))

    @property
    def window_minutes(self) -> tuple[int, int]:
        """When the service runs, in minutes from midnight: 07:00 to 09:00 unless `service` says otherwise."""
        return self.service.window_minutes

    @property
    def frequencies(self) -> dict[str, float]:
        """Vehicles an hour by line id."""
        return dict(zip(self.network.line_ids, self.frequency.tolist(), strict=True))

    @cached_property
    def fare(self) -> Floats:
        """The money for each boarding of each of `network.line_ids`; 0 where a line has no fare. See `fares`."""
        fare: Floats = np.nan_to_num(self._tables["lines"].fare.to_numpy(float))
        return frozen(fare)

    @property
    def fares(self) -> dict[str, float]:
        """The money for each boarding, by line id."""
        return dict(zip(self.network.line_ids, self.fare.tolist(), strict=True))

    @property
    def direction_frequencies(self) -> dict[tuple[str, str], float]:
        """Vehicles an hour by (route, direction): the departures from its busiest stop."""
        return dict(self._direction_frequencies)

    @cached_property
    def _direction_frequencies(self) -> dict[tuple[str, str], float]:
        return {way: self.busiest_frequency(lines) for way, lines in self.network.direction_lines.items()}

    @property
    def route_frequencies(self) -> dict[str, float]:
        """Vehicles an hour by route, in its busier direction. Directions never add up."""
        busiest = dict.fromkeys(self.network.route_lines, 0.0)
        for (route, _), frequency in self.direction_frequencies.items():
            busiest[route] = max(busiest[route], frequency)
        return busiest

    def busiest_frequency(self, lines: Integers) -> float:
        """The departures an hour of some lines from their busiest stop.

        A line counts once at a stop even if it calls twice, and not at its last, which it does not leave.

        Args:
            lines: The lines' numbers in the network.
        """
        network = self.network
        departures = np.zeros(len(network.stop_ids))
        for line in lines:
            stops_left = network.call_stop[network.line_start[line] : network.line_start[line + 1] - 1]
            departures[stops_left] += self.frequency[line]  # NumPy adds only once to an index that is repeated
        return float(departures.max())

    @cached_property
    def working_frequency(self) -> Floats:
        """Vehicles an hour for each of `network.workings`: every line alone, and then every through run."""
        alone, of_runs = split_frequencies(self.network.runs, self.frequency)
        return frozen(np.concatenate([alone, of_runs]))

    @property
    def lone_frequency(self) -> Floats:
        """By line, the vehicles an hour that belong to no through run."""
        return self.working_frequency[: len(self.frequency)]

    @property
    def run_frequencies(self) -> dict[str, float]:
        """Vehicles an hour by through run: the least of share × frequency over its lines."""
        of_runs = self.working_frequency[len(self.frequency) :]
        return {run.run_id: float(vehicles) for run, vehicles in zip(self.network.runs, of_runs, strict=True)}

    def runs_on_as(self, route: str) -> dict[str, float]:
        """The routes that vehicles of `route` go on as with riders aboard, and how many do an hour, the most first."""
        routes = self.network.routes
        onward: dict[str, float] = {}
        for run, vehicles in zip(self.network.runs, self.run_frequencies.values(), strict=True):
            for line, following in pairwise(run.lines):
                if vehicles and routes[line] == route:
                    next_route = routes[following]
                    onward[next_route] = onward.get(next_route, 0.0) + vehicles
        most_first = sorted(onward, key=lambda next_route: -onward[next_route])
        return {next_route: onward[next_route] for next_route in most_first}

    def towards(self, route: str, direction: str) -> str:
        """The name of the stop at which the main line of one direction of a route ends."""
        network = self.network

        def importance(line: int) -> tuple[float, float]:
            """Its vehicle-minutes an hour, and then its length, which decides among closed lines."""
            minutes = network.run_minutes[line]
            return self.frequency[line] * minutes, minutes

        main_line = max(network.direction_lines[route, direction].tolist(), key=importance)
        terminus = network.course(main_line).stops[-1]
        return str(network.stop_names[terminus])

    @property
    def fleet(self) -> float:
        """Vehicles in service: Σ frequency × running minutes / 60."""
        return float((self.frequency * self.network.running_minutes).sum() / 60)

    @property
    def large(self) -> bool:
        """Whether a study of many solves takes more than a moment. Such studies then take fewer and rougher ones."""
        return len(self.network.call_stop) + len(self.network.walk_to) > LARGE_NETWORK

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table as it now stands, with every column of its file and any unknown ones.

        Args:
            name: One of SCHEMAS, such as "lines" or "demand".

        Raises:
            InputError: If there is no such table.
        """
        check_known("table", [name], SCHEMAS)
        table = self._tables[name].reset_index(drop=True)
        table.attrs = {}

        # Quick changes, such as of frequencies, leave the stored tables alone. These three are brought up to date here.
        if name == "lines":
            return table.assign(frequency=self.frequency).drop(columns="headway")
        if name == "demand":
            return table.assign(trips=self.demand.row_trips)
        if name == "shapes":  # a line whose stops have changed has none
            still_holds = table.line_id.isin(list(current_shapes(self.network)))
            return table[still_holds].reset_index(drop=True)
        return table

    def column(self, table: str, name: str) -> list[str]:
        """A column of text that a table may have beside those of its schema, such as `mode`. "" stands for no value."""
        stored = self._tables[table]
        if name not in stored:
            return [""] * len(stored)
        return list(stored[name].astype("str").fillna(""))

    def has_same_table(self, other: "Scenario", name: str) -> bool:
        """Whether another scenario was given the same rows for one table. Later quick changes are not looked at."""
        mine = self._tables[name]
        theirs = other._tables[name]
        return mine is theirs or mine.reset_index(drop=True).equals(theirs.reset_index(drop=True))

    def with_tables(self, **tables: pd.DataFrame | None) -> "Scenario":
        """A copy with whole tables replaced. All are checked against each other again, which is slow on a city.

        Args:
            **tables: By name, a table laid out like its file, or None for an empty one.
        """
        check_known("table", tables, SCHEMAS)
        _check_required(tables)
        if tables.keys() == {"line_stops"}:  # as after most changes of course, which a week makes in every period
            cleaned = {**self._tables, "line_stops": clean(SCHEMAS["line_stops"], tables["line_stops"])}
            rebuilt = with_other_calls(self.network, cleaned)
            if rebuilt:
                return replace(self, network=rebuilt, _tables=cleaned)

        given = {"lines": self.table("lines"), **tables}
        cleaned = {**self._tables, **{name: clean(SCHEMAS[name], table) for name, table in given.items()}}

        frequency = line_frequencies(cleaned["lines"])
        network = build_network(cleaned)
        # Shapes that are kept stay tied to the stops that their lines had when they were given.
        shapes = read_shapes(cleaned["shapes"], network) if "shapes" in tables else self.network.given_shapes
        network = replace(network, given_shapes=shapes)

        if "places" in tables:
            build_places(cleaned["places"], network)  # raises for a fault

        same_stops = np.array_equal(network.stop_ids, self.network.stop_ids) and network.aliases == self.network.aliases
        if "demand" in tables:
            demand = build_demand(cleaned["demand"], network)
        elif same_stops:
            demand = self.demand
        else:
            demand = build_demand(self.table("demand"), network)
        return replace(self, network=network, frequency=frequency, demand=demand, _tables=cleaned)

    def with_frequencies(self, frequencies: Mapping[str, float]) -> "Scenario":
        """A copy with some lines' frequencies changed.

        Args:
            frequencies: Vehicles an hour by line id; 0 closes a line.
        """
        frequency = np.array(self.frequency)
        for line, value in frequencies.items():
            frequency[self.network.line_number(line)] = number(f"The frequency of line '{line}'", value)
        return replace(self, frequency=frozen(frequency))

    def with_route_frequencies(self, frequencies: Mapping[str, float]) -> "Scenario":
        """A copy with some `route_frequencies` changed. A route's lines keep their proportions, or reopen equal.

        Args:
            frequencies: Vehicles an hour by route, in its busier direction; 0 closes a route.
        """
        network = self.network
        check_known("route", frequencies, network.route_lines)

        frequency = np.array(self.frequency)
        for route in frequencies:
            lines = network.route_lines[route]
            if not frequency[lines].any():  # a closed route has no proportions to keep
                frequency[lines] = 1.0
        before = replace(self, frequency=frequency.copy()).route_frequencies

        for route, value in frequencies.items():
            lines = network.route_lines[route]
            proportions = frequency[lines] / before[route]
            frequency[lines] = proportions * number(f"The frequency of route '{route}'", value)
        return replace(self, frequency=frozen(frequency))

    def with_vehicle_capacities(self, capacities: Mapping[str, float]) -> "Scenario":
        """A copy with other vehicles on some lines.

        Args:
            capacities: The places in a vehicle, by line id.
        """
        places = np.array(self.network.vehicle_capacity)
        for line, value in capacities.items():
            checked = number(f"The vehicle capacity of line '{line}'", value, positive=True)
            places[self.network.line_number(line)] = checked

        network = replace(self.network, vehicle_capacity=frozen(places))
        lines = self._tables["lines"].assign(vehicle_capacity=places)
        return replace(self, network=network, _tables={**self._tables, "lines": lines})

    def with_fares(self, fares: Mapping[str, float]) -> "Scenario":
        """A copy with some lines' fares changed.

        Args:
            fares: The money for each boarding, by line id.
        """
        if not fares:
            return self
        lines = self._tables["lines"]
        fare = lines.fare.to_numpy(float, copy=True)
        for line, value in fares.items():
            fare[self.network.line_number(line)] = number(f"The fare of line '{line}'", value)
        return replace(self, _tables={**self._tables, "lines": lines.assign(fare=fare)})

    def with_parameters(self, /, **changes: float | Any) -> "Scenario":
        """A copy with some parameters changed, as in ``with_parameters(theta=0.2)``."""
        return replace(self, parameters=self.parameters.changed(**changes))

    def with_service(self, /, **changes: Any) -> "Scenario":
        """A copy with some fields of `service` changed, as in ``with_service(start="06:00", end="10:00")``."""
        settings = {**self.service.settings, **changes}
        return replace(self, service=Service.from_settings(settings))

    def with_demand(self, table: pd.DataFrame) -> "Scenario":
        """A copy with other demand, which is marked as neither synthetic nor estimated.

        Args:
            table: Rows of `origin`, `destination` and `trips` an hour.
        """
        cleaned = clean(SCHEMAS["demand"], table)
        demand = build_demand(cleaned, self.network)
        tables = {**self._tables, "demand": cleaned}
        unmarked = replace(self, synthetic_demand=False, estimated_demand=False, guessed_routes=())
        return replace(unmarked, demand=demand, _tables=tables, provenance=self.provenance.for_other_demand())

    @property
    def has_counts(self) -> bool:
        """Whether it has any row of counts to check a result against."""
        return len(self._tables["counts"]) > 0

    def with_counts(self, table: pd.DataFrame | None) -> "Scenario":
        """A copy with other counts. They change no equilibrium.

        Args:
            table: A table laid out like counts.csv, or None for no counts.
        """
        tables = {**self._tables, "counts": clean(SCHEMAS["counts"], table)}
        return replace(self, synthetic_counts=False, _tables=tables, provenance=self.provenance.for_other_counts())

    @property
    def has_places(self) -> bool:
        """Whether it has any place with residents or jobs."""
        return len(self._tables["places"]) > 0

    @cached_property
    def places(self) -> Places:
        """The places as arrays. ``table("places")`` has them as a table."""
        return build_places(self._tables["places"], self.network)

    def with_places(self, table: pd.DataFrame | None) -> "Scenario":
        """A copy with other places, which are marked as not generated. They change no equilibrium.

        Args:
            table: A table laid out like places.csv, or None for no places.
        """
        cleaned = clean(SCHEMAS["places"], table)
        build_places(cleaned, self.network)  # raises for a fault
        return replace(self, synthetic_places=False, _tables={**self._tables, "places": cleaned})

    def with_demand_scale(self, factor: float) -> "Scenario":
        """A copy with every pair's trips multiplied by `factor`."""
        trips = self.demand.row_trips * number("The demand scale", factor)
        return replace(self, demand=replace(self.demand, row_trips=frozen(trips)))


def _check_required(tables: Mapping[str, pd.DataFrame | None]) -> None:
    """Raise InputError if one of these tables is None, and no scenario can do without it."""
    for name, table in tables.items():
        if table is None and SCHEMAS[name].required:
            raise InputError(f"The scenario has no {SCHEMAS[name].file}. Add it.")
