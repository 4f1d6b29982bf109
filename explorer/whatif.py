"""A what-if: a set of changes to a baseline, and its form in a link."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

from explorer.words import PARAMETER_LABELS, amount
from solver_core import Parameters, Scenario, SolverOptions
from solver_core.scenario.parameters import PARAMETER_NAMES, number

FREQUENCY_PREFIX = "f."
OPTION_NAMES = ("method", "eta", "gamma", "tolerance", "max_iterations")


@dataclass(frozen=True)
class WhatIf:
    network: str
    parameters: Mapping[str, float] = field(default_factory=dict)
    frequencies: Mapping[str, float] = field(default_factory=dict)
    demand: float = 1.0
    options: SolverOptions = field(default_factory=SolverOptions)

    def applied(self, base: Scenario) -> Scenario:
        """`base` with the changes made. Raises InputError for one that does not fit it."""
        scenario = base.with_parameters(**self.parameters).with_frequencies(self.frequencies)
        return scenario if self.demand == 1 else scenario.with_demand_scale(self.demand)

    def trimmed(self, base: Scenario) -> "WhatIf":
        """Without the changes that change nothing."""
        frequencies = base.frequencies
        return replace(
            self,
            parameters={k: v for k, v in self.parameters.items() if v != getattr(base.parameters, k)},
            frequencies={k: v for k, v in self.frequencies.items() if v != frequencies[k]},
        )

    def changes(self, base: Scenario) -> list[str]:
        """Each change in words."""
        before = base.frequencies
        words = [
            f"{'θ' if name == 'theta' else PARAMETER_LABELS[name]} "
            f"{amount(getattr(base.parameters, name))} → {amount(value)}"
            for name, value in self.parameters.items()
        ]
        words += [
            f"line {line}: {amount(before[line])} → {amount(value)} an hour" if value else f"line {line} closed"
            for line, value in self.frequencies.items()
        ]
        words += [f"demand × {amount(self.demand)}"] if self.demand != 1 else []
        return words + [f"{name} {value}" for name, value in self._options().items()]

    def query(self) -> dict[str, str]:
        """The URL parameters that bring this what-if back."""
        values = {
            **self.parameters,
            **{FREQUENCY_PREFIX + line: value for line, value in self.frequencies.items()},
            **({"demand": self.demand} if self.demand != 1 else {}),
        }
        texts = {name: repr(float(value)).removesuffix(".0") for name, value in values.items()}
        return {"network": self.network, **texts, **self._options()}

    @classmethod
    def from_query(cls, query: Mapping[str, str], default_network: str) -> "WhatIf":
        """Read a link. Raises InputError for a bad value; parameters of other names are passed over."""
        given = {name: query[name] for name in PARAMETER_NAMES if name in query}
        checked = Parameters().changed(**given)
        lines = {key.removeprefix(FREQUENCY_PREFIX): query[key] for key in query if key.startswith(FREQUENCY_PREFIX)}
        return cls(
            query.get("network", default_network),
            {name: getattr(checked, name) for name in given},
            {line: number(f"The frequency of line '{line}'", text) for line, text in lines.items()},
            number("demand", query.get("demand", 1)),
            SolverOptions(**{name: query[name] for name in OPTION_NAMES if name in query}),  # type: ignore[arg-type]
        )

    def _options(self) -> dict[str, str]:
        changed = (item.name for item in fields(SolverOptions) if getattr(self.options, item.name) != item.default)
        return {name: str(getattr(self.options, name)) for name in changed}
