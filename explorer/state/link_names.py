"""Every parameter that a link may have, and what to say of one that it may not.

To give a page a parameter, add it to PAGE_SETTINGS and to docs/reference/links.md. Its text is then in
`Session.settings`, where the controls of `linked` look for it, and `Session.set_setting` puts it in the address.
"""

from collections.abc import Iterable
from difflib import get_close_matches

from explorer.state import links
from explorer.state.edits import PERIOD
from solver_core import PARAMETER_NAMES

# By prefix: "tab" under "explore" is the parameter `explore.tab`.
PAGE_SETTINGS = {
    "explore": "tab show pair solver riders transfers line destination count discount layer route along from to",
    "paradoxes": "tab map top thetas capacity both kind compare",
    "convergence": "tab steps demand stop_on tolerance cap show method c-sram.eta c-sram.gamma f-sram.eta f-sram.gamma",
    "lesson": "step run",
    "data": "tab typed edit",
    "counts": "tab check.tab charts periods calibrate view kind route line",
    "map": "view span adding tables advanced people within start",
    "edit": "tab",
    "plan": "tab map studies hours money vehicles changes full longest longest_in locked unlocked guessed "
    "near fair study fleet least most",
    "compare": "tab periods stops loads files policy",
}
SETTINGS = tuple(f"{page}.{name}" for page, names in PAGE_SETTINGS.items() for name in names.split())
OF_THE_SCENARIO = ("project", "alternative", PERIOD, "network", "demand", "line", *PARAMETER_NAMES, *links.OPTION_NAMES)
BY_LINE = {"frequency": links.FREQUENCY_PREFIX, "vehicle": links.VEHICLE_PREFIX, "fare": links.FARE_PREFIX}

OTHER_WORDS = {"θ": "theta", "η": "eta", "γ": "gamma", "sample": "network", "scenario": "network"}
ADDED_BY_OTHERS = ("utm_", "fbclid", "gclid", "msclkid", "mc_", "igsh", "embed")  # by mail, social sites and Streamlit
MOST_NAMED = 3
LONGEST_NAME = 60


def is_setting(name: str) -> bool:
    """Whether the parameter is kept in `Session.settings`: the period in view, or one addressed to a page."""
    page, dot, _ = name.partition(".")
    return name == PERIOD or (bool(dot) and page in PAGE_SETTINGS)


def notice(names: Iterable[str]) -> str:
    """What to tell the visitor about the parameters that mean nothing here; empty if there are none.

    >>> notice(["network", "thetta"])
    "The link's parameter 'thetta' is unknown, and was ignored. Did you mean 'theta'?"
    """
    unknown = [name[:LONGEST_NAME] for name in names if not _is_known(name)]
    sentences = []
    for name in unknown[:MOST_NAMED]:
        sentences.append(f"The link's parameter '{name}' is unknown, and was ignored.")
        meant = _likely_meant(name)
        if meant:
            sentences.append(f"Did you mean '{meant}'?")
    if len(unknown) > MOST_NAMED:
        sentences.append(f"It has {len(unknown) - MOST_NAMED} more of that kind.")
    return " ".join(sentences)


def _is_known(name: str) -> bool:
    if name in (*SETTINGS, *OF_THE_SCENARIO, links.MARK_OF_EDITS):
        return True
    return name.startswith((*BY_LINE.values(), *ADDED_BY_OTHERS))


def _likely_meant(name: str) -> str:
    """The parameter that is nearest in spelling; empty if none is near."""
    lowered = name.strip().lower().removeprefix("amp;")  # what is left of an & that was escaped for HTML
    if lowered in OTHER_WORDS:
        return OTHER_WORDS[lowered]

    word, _, line = name.partition("." if "." in name else "_")
    word = word.lower().removeprefix("amp;")
    for full_word, prefix in BY_LINE.items():
        is_shortened = word and full_word.startswith(word)
        if line and (is_shortened or get_close_matches(word, [full_word], cutoff=0.7)):
            return prefix + line

    near = get_close_matches(lowered, [*OF_THE_SCENARIO, *SETTINGS], n=1, cutoff=0.7)
    without_its_page = [setting for setting in SETTINGS if setting.endswith(f".{lowered}")]
    return next(iter([*near, *without_its_page]), "")
