"""One visitor's state: the baseline and the what-if on it, kept in step with the URL."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

import sample_networks
from explorer import launch
from explorer.whatif import WhatIf
from solver_core import InputError, Scenario
from solver_core.errors import unknown


@dataclass
class Session:
    whatif: WhatIf
    line: str = ""  # the line that the Paradoxes page studies
    query: dict[str, str] = field(default_factory=dict)  # what was last written to the URL
    problem: str = ""  # why the last link or change was refused

    @property
    def networks(self) -> list[str]:
        return [*([launch.OPENED] if launch.opening.scenario else []), *sample_networks.NAMES]

    def network(self, key: str) -> Scenario:
        if key not in self.networks:
            raise unknown("network", key, self.networks)
        opened = launch.opening.scenario
        return opened if opened and key == launch.OPENED else sample_networks.load(key)

    @property
    def baseline(self) -> Scenario:
        return self.network(self.whatif.network)

    @property
    def scenario(self) -> Scenario:
        return self.whatif.applied(self.baseline)

    def adopt(self, whatif: WhatIf) -> None:
        """Make `whatif` current. If it does not fit its network, raise InputError and change nothing."""
        base = self.network(whatif.network)
        whatif.applied(base)
        self.whatif, self.problem = whatif.trimmed(base), ""

    def change(self, **changes: Any) -> None:
        self.adopt(replace(self.whatif, **changes))

    def set_parameter(self, name: str, value: float) -> None:
        self.change(parameters={**self.whatif.parameters, name: value})

    def set_frequencies(self, frequencies: Mapping[str, float]) -> None:
        self.change(frequencies={**self.whatif.frequencies, **frequencies})

    def set_options(self, **options: Any) -> None:
        self.change(options=replace(self.whatif.options, **options))

    def open(self, network: str) -> None:
        self.line = self.line if network == self.whatif.network else ""
        self.adopt(WhatIf(network))

    def reset(self) -> None:
        self.open(self.whatif.network)


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state.session = Session(WhatIf(launch.opening.network))
    session: Session = st.session_state.session
    return session


def follow_url() -> None:
    """Take up a link that this session did not write, then write the what-if to the URL."""
    session, query = current(), st.query_params.to_dict()
    if query and query != session.query:
        try:
            session.adopt(WhatIf.from_query(query, launch.opening.network))
            if line := query.get("line", ""):
                session.scenario.network.line_number(line)
            session.line = line
        except InputError as error:
            if query.get("network", "") in session.networks and not session.query:
                session.open(query["network"])
            session.problem = f"This link was not applied. {error}"
    session.query = session.whatif.query() | ({"line": session.line} if session.line else {})
    if query != session.query:
        st.query_params.from_dict(session.query)
