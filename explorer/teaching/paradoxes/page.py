"""Paradoxes: where running a line, or running it more often, makes things worse."""

from functools import partial

import streamlit as st

from explorer.common import numbers
from explorer.common.charts import comparison, routes
from explorer.common.controls import dials, linked, pickers, sidebar
from explorer.common.controls.bound import guarded
from explorer.common.display import headline, output, work
from explorer.common.words import MEASURE_LABELS
from explorer.state import results, session
from explorer.state.session import Session
from explorer.teaching.paradoxes import causes, cures, sweep, theta
from explorer.teaching.paradoxes.sweep import Question
from solver_core import MEASURES, Comparison, Progress, Scenario
from solver_core.analysis.suspects import line_with_paradox

PAPER_NETWORK = "paradox-2"
FIRST_LINE = "line-with-paradox"  # a key of the session, and of the cache
CAPACITIES = [name for name in MEASURES if name != "total_cost"]
CAPACITY_HELP = (
    "Throughput is what the network carries once all its bottlenecks are full. Reserve capacity is the demand at which "
    "the first segment fills."
)
THETA_NOTES = {
    "example-1": "The paper's Figures 4 and 5, with θ per minute. Its switch of the busiest path does not occur here."
}
"""By a sample's key."""
LINKED_TABS = {"Map": {"paradoxes.map": "true"}}
"""Where the other values that a link may give for `paradoxes.tab` lead."""


def show() -> None:
    """Draw the page: where one line's paradoxes lie, why they happen, and how θ changes the network."""
    state = session.current()
    linked.redirect("paradoxes.tab", LINKED_TABS)
    sidebar.for_learning(state)
    with headline.title("When does a better line make things worse?"):
        if state.scenario.large or not state.on_sample:
            label = "Use the paper's network"
            st.button(label, on_click=guarded(state.open), args=[PAPER_NETWORK], type="tertiary")
        headline.reset(state)
    question = _question(state)
    if not headline.anyone_travels(state):
        return
    headline.warnings(results.equilibrium(state.scenario))
    parts = {
        "Curves": partial(sweep.show, state, question),
        "Why it happens": partial(_why, question),
        "Against θ": partial(_against_theta, state),
    }
    output.tabs("paradoxes.tab", parts)


def _question(state: Session) -> Question:
    """Draw the row of controls that says what to sweep."""
    scenario = state.scenario
    with work.progress("Looking for a line with a paradox…") as report:
        first_line = None if state.line in scenario.network.line_numbers else _first_line(state, report)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        line = pickers.line(scenario, first_line)
        now = scenario.frequencies[line]
        usual_top = dials.frequency_range(state.baseline.frequencies.get(line, now), now)
        top = linked.number("Up to, an hour", "paradoxes.top", usual_top, 0.5, 1e9, step=1.0, format="%g", width=125)
        capacity = linked.choice(
            "Capacity as",
            "paradoxes.capacity",
            CAPACITIES,
            format_func=MEASURE_LABELS.__getitem__,
            help=CAPACITY_HELP,
            width=155,
        )
        other_thetas = linked.choices(
            "Compare with θ",
            "paradoxes.thetas",
            dials.THETAS,
            _usual_other_thetas(scenario),
            format_func=numbers.brief,
            max_selections=4,
            width=230 if scenario.large else 300,
            placeholder="None",
        )
    thetas = tuple(dict.fromkeys([scenario.parameters.theta, *other_thetas]))
    return Question(scenario, line, top, capacity, thetas)


def _first_line(state: Session, report: Progress) -> str | None:
    """A line of the baseline that has a paradox, if one does. It stays the same while the visitor moves θ."""
    baseline = state.baseline
    any_theta = results.key_of(baseline.with_parameters(theta=1))
    found_for, line = st.session_state.get(FIRST_LINE, (None, ""))
    if found_for != any_theta:
        tops = {line: dials.frequency_range(usual, usual) for line, usual in baseline.frequencies.items()}
        result = results.equilibrium(baseline, progress=report)
        key = (FIRST_LINE, results.key_of(baseline))
        line = results.remember(key, lambda: line_with_paradox(result, tops, report) or "")
        st.session_state[FIRST_LINE] = (any_theta, line)
    return line or None


def _usual_other_thetas(scenario: Scenario) -> list[float]:
    """The other of the paper's two values, or none where a second sweep would be slow."""
    if scenario.large:
        return []
    return [0.1] if scenario.parameters.theta == 0.5 else [0.5]


def _why(question: Question) -> None:
    """The experiments that name a paradox's cause, its cures, and then who moves between two frequencies."""
    closed = question.without_the_line
    experiments = partial(causes.trials, closed, question.line, question.top)
    found = work.study("Test the cause", closed, (question.line, question.top), experiments)
    if found is not None:
        _cause_and_cures(question, found)
    _two_frequencies(question)


def _cause_and_cures(question: Question, found: causes.Trials) -> None:
    """The test of the cause, and beside it the cures of each cause that it found."""
    drawn = causes.curves(found, question.scenario)
    if not found.study.causes:
        output.chart(drawn, "cause-of-paradox")
        return

    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(drawn, "cause-of-paradox")
    with right:
        charts = st.container()  # above the button that a large network has
        closed = question.without_the_line
        trying = partial(cures.tried, closed, found.study)
        by_cause = work.study("Try the cures", closed, (question.line, question.top), trying)
    with charts:
        for number, tried in enumerate(by_cause or [], start=1):
            output.chart(cures.chart(tried, question.scenario), f"cures-{number}")


def _two_frequencies(question: Question) -> None:
    """Riders by path and cost by part, at the two frequencies that the visitor picks."""
    scenario = question.scenario
    now = scenario.frequencies[question.line]
    usual = (0.0, now or question.top / 4)
    most = max(question.top, now)
    low, high = linked.span(
        "Compare two frequencies", "paradoxes.compare", usual, most, step=0.05, format="%g", width=420
    )
    with work.progress("Finding both equilibria…") as report:
        before = results.equilibrium(scenario.with_frequencies({question.line: low}), progress=report)
        after = results.equilibrium(scenario.with_frequencies({question.line: high}), progress=report)
    if not (before.converged and after.converged):
        st.error("Not converged: these figures are not an equilibrium.")

    both = Comparison(before, after)
    left, right = st.columns(2, gap="medium")
    with right:
        output.chart(comparison.cost_split(both), "cost-split")
    with left:
        above_picker = st.container()
        pair = pickers.pair(after)
    if pair is not None:
        with above_picker:
            output.chart(routes.riders(both, pair, (_side(low), _side(high))), "route-changes")


def _side(frequency: float) -> str:
    return f"{numbers.rate(frequency)} an hour" if frequency else "Without the line"


def _against_theta(state: Session) -> None:
    """Total cost and one pair's path flows, over the whole range of θ."""
    scenario = state.scenario
    with work.progress("Finding the equilibrium…") as report:
        result = results.equilibrium(scenario, progress=report)
    pair = pickers.pair(result)
    if pair is None:
        return

    thetas = theta.spaced(0.1, 5, 9) if scenario.large else theta.spaced(0.01, 20, 34)
    any_theta = scenario.with_parameters(theta=1)  # the cache's key, so that the slider does not start it again
    table = work.study("Run the sweep over θ", any_theta, pair, partial(theta.table, scenario, thetas, pair))
    if table is None:
        return
    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(theta.cost(table, scenario), "cost-by-theta")
    with right:
        output.chart(theta.flows(table, scenario), "flows-by-theta")
    if state.key in THETA_NOTES:
        st.caption(THETA_NOTES[state.key])
