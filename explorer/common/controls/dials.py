"""The numbers that a learner turns: θ, demand, frequencies, fares and the step parameters.

Each is described once, as a `Dial`, and drawn as a slider or, for values between its steps, as a field to type in.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from explorer.common.controls.bound import bound, ladder
from explorer.common.words import PARAMETER_LABELS, plain
from explorer.state.session import Session
from solver_core import DEFAULT_STEPS, SetFare, SetFrequency

THETAS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20)
THETA_HELP = "Per minute. Near 0 riders spread over every path they consider; when large, all take the quickest."
ETAS = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 5)
GAMMAS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
ETA_LABEL = "Braking after a bad step (η)"
GAMMA_LABEL = "Braking after a good step (γ)"
TOP_FARE = 30  # in minutes' worth


class Dial(NamedTuple):
    """A number that can be set. Its slider has `rungs`, or else runs from `least` to `most` by `step`."""

    label: str
    key: str
    value: float
    store: Callable[[float], object]
    rungs: Sequence[float] = ()
    least: float = 0.0
    most: float = 1.0
    step: float = 0.05
    form: str = "%g"
    help: str | None = None

    def draw(self, typed: bool = False, **more: Any) -> None:
        """As a slider, or if `typed` as a field. The field has no limits: the model's own checks name a bad value."""
        value = float(self.value)
        more["help"] = self.help
        if typed:
            key = f"{self.key}-typed"
            bound(st.number_input, self.label, key, value, self.store, step=self.step, format="%g", **more)
        elif self.rungs:
            ladder(self.label, self.key, value, self.rungs, self.store, **more)
        else:
            limits = {"min_value": min(self.least, value), "max_value": max(self.most, value), "step": self.step}
            bound(st.slider, self.label, self.key, value, self.store, format=self.form, **limits, **more)


def theta(state: Session) -> Dial:
    store = partial(state.set_parameter, "theta")
    return Dial(PARAMETER_LABELS["theta"], "theta", state.scenario.parameters.theta, store, THETAS, help=THETA_HELP)


def demand(state: Session) -> Dial:
    label = "Demand, against the baseline"
    return Dial(label, "demand", state.demand, state.set_demand, least=0.1, most=3.0, form="× %g")


def frequency_range(usual: float, now: float) -> float:
    """A round top for a line's frequency axis: twice its `usual` frequency, and never under 4 or where it is `now`."""
    return float(max(4, math.ceil(2 * usual), math.ceil(now)))


def frequencies(state: Session) -> list[Dial]:
    """One for each line."""
    network = state.scenario.network
    usual = state.baseline.frequencies

    def store(line: str, frequency: float) -> None:
        state.make(SetFrequency(line, frequency))

    dials = []
    for (line, now), name in zip(state.scenario.frequencies.items(), network.line_names, strict=True):
        top = frequency_range(usual.get(line, now), now)
        step = 0.05 if top <= 10 else 0.5
        key = f"frequency-{state.key}-{line}"
        dials.append(Dial(f"Line {plain(name)}", key, now, partial(store, line), most=top, step=step))
    return dials


def fares(state: Session) -> list[Dial]:
    """One for each line."""
    scenario = state.scenario
    top = float(math.ceil(TOP_FARE * scenario.parameters.value_of_time))
    step = 0.5 if top >= 10 else 0.05

    def store(line: str, fare: float) -> None:
        state.make(SetFare(fare, line=line))

    return [
        Dial(f"Fare on {plain(name)}", f"fare-{state.key}-{line}", now, partial(store, line), most=top, step=step)
        for (line, now), name in zip(scenario.fares.items(), scenario.network.line_names, strict=True)
    ]


def steps(state: Session) -> list[Dial]:
    """η and γ. Only SRAM takes them, so setting one under another method turns to SRAM, with the other as shown."""
    options = state.options
    method = "f-sram" if options.method.startswith("f-") else "c-sram"
    eta, gamma = DEFAULT_STEPS[method] if options.method == "auto" else options.steps

    def store(name: str, value: float) -> None:
        shown = {"eta": eta, "gamma": gamma} if options.method.endswith("msa") else {}
        state.set_options(method=method, **{**shown, name: value})

    note = "It steers SRAM, so moving it chooses that method."
    return [
        Dial("η", "eta", eta, partial(store, "eta"), ETAS, help=f"{ETA_LABEL}. {note}"),
        Dial("γ", "gamma", gamma, partial(store, "gamma"), GAMMAS, help=f"{GAMMA_LABEL}. {note}"),
    ]
