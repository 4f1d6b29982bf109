"""Wording shared by the command, the pages and the charts."""

import re

from solver_core import Scenario

METHOD_LABELS = {"auto": "auto", "c-sram": "c-SRAM", "c-msa": "c-MSA", "f-sram": "f-SRAM", "f-msa": "f-MSA"}
PARAMETER_LABELS = {
    "theta": "How well riders know the network (θ)",
    "value_of_time": "Value of a minute",
    "wait_weight": "Weight of waiting and crowding",
    "walk_weight": "Weight of walking",
    "wait_factor": "Wait as a share of the headway",
    "boarding_penalty": "Minutes added for each boarding",
    "crowding_scale": "Minutes of delay at a full vehicle (ϖ)",
    "crowding_exponent": "How sharply crowding grows (n)",
    "own_flow_weight": "Weight of a section's own riders (δ′)",
    "competing_flow_weight": "Weight of others on board (ε)",
}


def cost_unit(scenario: Scenario) -> str:
    """The currency; without one, minutes if a minute is worth 1."""
    return scenario.currency or ("minutes" if scenario.parameters.value_of_time == 1 else "cost units")


def amount(value: float) -> str:
    """A setting as typed, with at most four significant figures of a long one."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def plain(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is: no links, images, maths, emoji or markup."""
    # Addresses and :codes: are found after escapes are read, so they need an invisible break instead.
    broken = re.sub(r"(?i)(www(?=\.)|[:@](?=\S)|[-<](?=[->=])|>(?==))", "\\1\u2060", " ".join(str(text).split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", broken)
