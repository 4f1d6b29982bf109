"""The end of a game: the players' own θ, Explore at that θ, and the rounds as CSV."""

import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.display import output
from explorer.common.words import plain
from explorer.state import links, session
from explorer.teaching.game import words
from explorer.teaching.game.rules import costs, results
from explorer.teaching.game.rules.records import Game, Service
from solver_core import csv_bytes


def show(game: Game) -> None:
    fit = game.theta
    usual = costs.scenario_in(game.scenario).parameters.theta
    notes = [f"The model's equilibrium assumes {numbers.brief(usual)}."]
    if fit and fit.theta < 0:
        notes.append("Below 0, picks leant to paths that had been slower, as when players expect the crowd to move.")
    if any(round.simulated for round in game.played):
        notes.append("Simulated riders play no part in the estimate.")
    whose = "Your" if game.solo else "The class's"
    st.write(f"**{plain(words.theta(fit, whose))}**")
    st.caption(" ".join(notes))

    with st.container(horizontal=True):
        if fit:
            theta = results.theta_to_explore(fit)
            if st.button(f"Open Explore at θ = {numbers.brief(theta)}", type="primary"):
                _explore(game, game.service, theta)
        output.save("Rounds (CSV)", f"game-{game.code}.csv", lambda: csv_bytes(results.rounds_table(game)))


def _explore(game: Game, service: Service, theta: float) -> None:
    """Go to Explore with this service. A sample goes by its link, and any other network becomes a new project."""
    usual = costs.scenario_in(game.scenario)
    state = session.current()
    if game.sample:
        query = links.query_for(
            game.sample,
            parameters={"theta": theta},
            frequencies=dict(service.frequencies.items() - usual.frequencies.items()),
            fares=dict(service.fares.items() - usual.fares.items()),
        )
    else:
        state.bring(costs.model_of(game.scenario, service).scenario.with_parameters(theta=theta))
        query = state.query()
    st.switch_page(navigation.page("explore"), query_params=query)
