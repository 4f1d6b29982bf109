"""One visitor's state: their networks, the what-if in hand and its alternatives, kept in step with the URL."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

import sample_networks
from explorer import launch
from explorer.whatif import WhatIf
from solver_core import InputError, Scenario
from solver_core.errors import unknown

OWN = "own-"  # the start of the URL's name for a network that a visitor brought


class Session:
    whatif: WhatIf
    scenario: Scenario  # the baseline with the what-if applied
    changes: list[str]  # the what-if in words

    def __init__(self, network: str) -> None:
        self.own: dict[str, Scenario] = {}
        self.line = ""  # the line that the Paradoxes page studies
        self.query: dict[str, str] = {}  # what was last written to the URL
        self.problem = ""  # why the last link or change was refused
        self.revision = 0  # counts changes, so that table editors can start afresh
        self.adopt(WhatIf(network))
        self.written = self.revision  # the revision that `query` belongs to

    @property
    def networks(self) -> list[str]:
        return [*self.own, *([launch.OPENED] if launch.opening.scenario else []), *sample_networks.NAMES]

    def network(self, key: str) -> Scenario:
        if key not in self.networks:
            if key.startswith(OWN):
                raise InputError("A link cannot carry an uploaded network. Open its scenario zip under Your network.")
            raise unknown("network", key, self.networks)
        opened = launch.opening.scenario
        return self.own.get(key) or (opened if opened and key == launch.OPENED else sample_networks.load(key))

    @property
    def baseline(self) -> Scenario:
        return self.network(self.whatif.network)

    def adopt(self, whatif: WhatIf) -> None:
        """Make `whatif` current. If it does not fit its network, raise InputError and change nothing."""
        base = self.network(whatif.network)
        whatif.applied(base)
        self.whatif = whatif.trimmed(base)
        self.scenario, self.problem, self.revision = self.whatif.applied(base), "", self.revision + 1
        self.changes = self.whatif.changes(base, self.scenario)

    def change(self, **changes: Any) -> None:
        self.adopt(replace(self.whatif, **changes))

    def set_parameter(self, name: str, value: float) -> None:
        self.change(parameters={**self.whatif.parameters, name: value})

    def set_frequencies(self, frequencies: Mapping[str, float]) -> None:
        self.change(frequencies={**self.whatif.frequencies, **frequencies})

    def set_route_frequency(self, route: str, value: float) -> None:
        """A closed route reopens in the baseline's proportions."""
        scenario, usual = self.scenario, self.baseline.frequencies
        numbers = scenario.network.route_lines[route]
        lines = scenario.network.line_ids[numbers]
        if not scenario.frequency[numbers].any():
            scenario = scenario.with_frequencies({line: usual.get(line, 1) for line in lines})
        changed = scenario.with_route_frequencies({route: value}).frequencies
        self.set_frequencies({line: changed[line] for line in lines})

    def set_vehicles(self, places: Mapping[str, float]) -> None:
        self.change(vehicles={**self.whatif.vehicles, **places})

    def set_options(self, **options: Any) -> None:
        self.change(options=replace(self.whatif.options, **options))

    def open(self, network: str) -> None:
        self.line = self.line if network == self.whatif.network else ""
        self.adopt(WhatIf(network))

    def reset(self) -> None:
        self.open(self.whatif.network)


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state.session = Session(launch.opening.network)
    session: Session = st.session_state.session
    return session


def follow_url() -> None:
    """Take up a link that this session did not write."""
    session, query = current(), st.query_params.to_dict()
    line = query.get("line", "")
    moved = session.revision != session.written  # a control outranks an address that may be a redraw behind
    if query and query != session.query and not moved:
        try:
            if {key: value for key, value in query.items() if key != "line"} != session.whatif.query():
                session.adopt(WhatIf.from_query(query, launch.opening.network))
            if line:
                session.scenario.network.line_number(line)
            session.line = line
        except InputError as error:
            if query.get("network", "") in session.networks and not session.query:
                session.open(query["network"])
            session.problem = f"This link was not applied. {error}"
        session.query, session.written = query, session.revision


def write_url() -> None:
    session, query = current(), st.query_params.to_dict()
    session.query = session.whatif.query() | ({"line": session.line} if session.line else {})
    session.written = session.revision
    if query != session.query:
        st.query_params.from_dict(session.query)
