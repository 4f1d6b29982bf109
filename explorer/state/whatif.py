"""A lesson's setting of a sample."""

from typing import Any

from explorer.state import links
from solver_core import Scenario


class WhatIf:
    def __init__(self, network: str, **values: Any) -> None:
        self.network = network
        self._query = links.query_for(network, **values)

    def query(self) -> dict[str, str]:
        return dict(self._query)

    def applied(self, sample: Scenario) -> Scenario:
        return links.scenario_at(self._query)
