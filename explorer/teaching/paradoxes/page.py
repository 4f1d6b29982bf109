"""Paradoxes: where running a line, or running it more often, makes things worse."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from explorer.common.charts import comparison, routes
from explorer.common.controls import linked, pickers, sidebar
from explorer.common.controls.bound import guarded
from explorer.common.display import headline, output, work
from explorer.common.words import (
    CAUSE_LABELS,
    KIND_LABELS,
    MEASURE_LABELS,
    advice,
    amount,
    cause_words,
    line_label,
    plain,
    rate,
)
from explorer.state import results, session
from explorer.teaching.paradoxes import causes, theta
from explorer.teaching.paradoxes import curves as paradoxes
from solver_core import (
    MEASURES,
    Cause,
    Comparison,
    ParadoxStudy,
    Progress,
    Scenario,
    SetFrequency,
    each,
    find_paradoxes,
    measure,
    paradox_map,
    spaced,
)

CAPACITY_HELP = (
    "Throughput is what the network carries once all its bottlenecks are full. Reserve capacity is the demand at which "
    "the first segment fills."
)


def show() -> None:
    state = session.current()
    scenario = state.scenario
    sidebar.for_learning(state)
    with headline.title("When does a better line make things worse?"):
        headline.reset(state)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        line = pickers.line(scenario)
        now = scenario.frequencies[line]
        usual = sidebar.frequency_range(state.baseline.frequencies.get(line, now), now)
        top = linked.number("Up to, an hour", "paradoxes.top", usual, 0.5, 1e9, step=1.0, format="%g", width=125)
        capacity = linked.choice(
            "Capacity as",
            "paradoxes.capacity",
            MEASURES[1:],
            format_func=MEASURE_LABELS.__getitem__,
            help=CAPACITY_HELP,
            width=155,
        )
        own = scenario.parameters.theta
        usual_others = [] if scenario.large else [0.1 if own == 0.5 else 0.5]
        others = linked.choices(
            "Compare with θ",
            "paradoxes.thetas",
            sidebar.THETAS,
            usual_others,
            format_func=amount,
            max_selections=4,
            width=230 if scenario.large else 300,
            placeholder="None",
        )
    if not headline.anyone_travels(state):
        return
    output.tabs(
        "paradoxes.tab",
        {
            "Curves": partial(_curves, scenario, line, top, capacity, tuple(dict.fromkeys([own, *others]))),
            "Map": partial(_map, scenario, line, top, capacity),
            "Why it happens": partial(_why, scenario, line, top),
            "Against θ": partial(_against_theta, scenario),
        },
    )


def _curves(scenario: Scenario, line: str, top: float, capacity: str, thetas: tuple[float, ...]) -> None:
    both = not scenario.large or linked.flag(
        f"With {MEASURE_LABELS[capacity].lower()}, which takes several times longer", "paradoxes.both"
    )
    measures = ("total_cost", capacity)[: 1 + both]
    closed = scenario.with_frequencies({line: 0})

    def sweep(report: Progress) -> dict[float, ParadoxStudy]:
        return {
            value: find_paradoxes(closed.with_parameters(theta=value), line, 0, top, measures=measures, progress=part)
            for value, part in each(thetas, report)
        }

    if not (studies := work.study("Run the sweep", closed, (line, top, measures, thetas), sweep)):
        return
    own = studies[thetas[0]]
    st.markdown(
        f"**{plain(advice(own, line_label(scenario, line)))}** {plain(cause_words(own))} "
        f"Shading is for θ = {amount(thetas[0])}."
    )
    if notes := dict.fromkeys(note for study in studies.values() for note in study.warnings):
        st.warning(plain(" ".join(notes)))
    with work.progress("Placing the current setting…") as report:
        result = results.equilibrium(scenario, progress=report)
        now = results.remember(
            ("now", results.key_of(scenario), measures), lambda: [measure(result, name, report)[0] for name in measures]
        )
    for column, name, value in zip(st.columns(len(measures), gap="medium"), measures, now, strict=True):
        with column:
            output.chart(paradoxes.curves(studies, name, scenario, value), f"{name}-by-frequency")
    rows = [
        (
            value,
            MEASURE_LABELS[found.measure],
            KIND_LABELS[found.kind],
            found.low,
            found.high,
            *_cause(study.causes.get(found)),
        )
        for value, study in studies.items()
        for found in study.paradoxes
    ]
    if rows:
        labels = ["θ", "Measure", "Paradox", "From", "To", "Cause", "Known as"]
        output.table(pd.DataFrame(rows, columns=labels), {label: label for label in labels}, digits=3)
    if scenario.name == "paradox-2":
        st.caption(
            "The paper's Figures 7 to 13. Its 17,500 HK$ needs waits of half a headway. It gives no formula for "
            "throughput: ours falls below 180 at 2 vehicles an hour for every θ, where the paper has that point move."
        )


def _cause(cause: Cause | None) -> tuple[str, str]:
    return (CAUSE_LABELS[cause.name], cause.known_as) if cause else ("", "")


def _map(scenario: Scenario, line: str, top: float, capacity: str) -> None:
    kind = linked.choice(
        "Paradox",
        "paradoxes.kind",
        list(KIND_LABELS),
        st.radio,
        format_func=KIND_LABELS.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    across, up = (8, 4) if scenario.large else (40, 25)
    frequencies = spaced(0, top, across + 1)[1:]
    thetas = [float(f"{value:.2g}") for value in np.geomspace(*((0.1, 1) if scenario.large else (0.01, 2)), up)]
    neutral = scenario.with_frequencies({line: 0}).with_parameters(theta=1)
    table = work.study(
        "Draw the map",
        neutral,
        (line, top, capacity, kind),
        lambda report: paradox_map(
            neutral, line, frequencies, thetas, kind=kind, measures=("total_cost", capacity), progress=report
        ),
    )

    def load() -> None:
        for point in st.session_state["chart-paradox-map"].selection.points[:1]:
            session.current().make(SetFrequency(line, point["x"]))
            session.current().set_parameter("theta", point["y"])

    if table is not None:
        output.chart(
            paradoxes.region_map(table, capacity, scenario, line),
            "paradox-map",
            on_select=guarded(load),
            selection_mode="points",
        )


def _why(scenario: Scenario, line: str, top: float) -> None:
    now = scenario.frequencies[line]
    closed = scenario.with_frequencies({line: 0})
    if found := work.study("Test the cause", closed, (line, top), partial(causes.trials, closed, line, top)):
        output.chart(causes.curves(found, scenario), "cause-of-paradox")
    ends = linked.span(
        "Compare two frequencies",
        "paradoxes.compare",
        (0.0, now or top / 4),
        max(top, now),
        step=0.05,
        format="%g",
        width=420,
    )
    with work.progress("Finding both equilibria…") as report:
        both = Comparison(
            *(results.equilibrium(scenario.with_frequencies({line: end}), progress=report) for end in ends)
        )
    if not (both.before.converged and both.after.converged):
        st.error("Not converged: these figures are not an equilibrium.")
    left, right = st.columns(2, gap="medium")
    with right:
        output.chart(comparison.cost_split(both), "cost-split")
    with left:
        place = st.container()
        if pair := pickers.pair(both.after):
            before, after = (f"{rate(end)} an hour" if end else "Without the line" for end in ends)
            with place:
                output.chart(routes.riders(both, pair, (before, after)), "route-changes")


def _against_theta(scenario: Scenario) -> None:
    with work.progress("Finding the equilibrium…") as report:
        result = results.equilibrium(scenario, progress=report)
    if not (pair := pickers.pair(result)):
        return
    thetas = [
        float(f"{value:.2g}") for value in (np.geomspace(0.1, 5, 9) if scenario.large else np.geomspace(0.01, 20, 34))
    ]
    table = work.study(
        "Run the sweep over θ", scenario.with_parameters(theta=1), pair, partial(theta.table, scenario, thetas, pair)
    )
    if table is not None:
        for column, draw in zip(st.columns(2, gap="medium"), (theta.cost, theta.flows), strict=True):
            with column:
                output.chart(draw(table, scenario), f"{draw.__name__}-by-theta")
        if scenario.name == "example-1":
            st.caption(
                "The paper's Figures 4 and 5, with θ per minute. Its switch of the busiest path does not occur here."
            )
