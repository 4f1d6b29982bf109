"""What the fields of one change share."""

from dataclasses import dataclass, field

import streamlit as st

from explorer.planning.map.charts.sketch import Sketch
from solver_core import Scenario


@dataclass(frozen=True)
class Form:
    """The route that a change is for, and the fields that any kind of change may ask for."""

    scenario: Scenario  # before the change
    route: str  # empty for a new one
    key: str  # starts the key of each field, and is another once the change is made
    sketch: Sketch = field(default_factory=Sketch)  # what the fields tell the map
    others: tuple[Scenario, ...] = ()  # in a week, those of the other periods that the change is for

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """Those of all the periods that the change is for."""
        return self.scenario, *self.others

    @property
    def lines(self) -> list[int]:
        """The route's line numbers, the one with the most vehicle-hours first."""
        network = self.scenario.network
        frequency = self.scenario.frequency
        minutes = network.run_minutes
        lines = network.route_lines[self.route].tolist()
        return sorted(lines, key=lambda line: (-frequency[line] * minutes[line], -minutes[line]))

    def stops_of(self, line: int) -> list[str]:
        """The ids of a line's stops, in running order."""
        network = self.scenario.network
        return list(network.stop_ids[network.course(line).stops])

    def name_of(self, stop: str) -> str:
        """A stop's name. A new one has only its id."""
        network = self.scenario.network
        if stop not in network.stop_numbers:
            return stop
        return str(network.stop_names[network.stop_numbers[stop]])

    def number(self, label: str, now: float | None, step: float = 1.0, note: str | None = None) -> float | None:
        """A field that starts at `now`, and starts again if that changes, as after an undo."""
        start = None if now is None else float(now)
        key = f"{self.key}-{label}-{start}"
        return st.number_input(label, value=start, step=step, format="%g", key=key, help=note)

    def line(self, label: str) -> int:
        """A field for one of the route's lines, and that line's number. There is no field if it has only one."""
        lines = self.lines
        network = self.scenario.network
        if len(lines) == 1:
            return lines[0]

        def words(line: str) -> str:
            stops = self.stops_of(network.line_number(line))
            return f"{self.name_of(stops[0])} → {self.name_of(stops[-1])}, {len(stops)} stops ({line})"

        ids = list(network.line_ids[lines])
        return network.line_number(st.selectbox(label, ids, format_func=words, key=f"{self.key}-line"))
