"""The sample networks. The paper's three and Braess's are ordinary scenario folders beside this file."""

from functools import cache
from pathlib import Path

from sample_networks.city import generate_city
from sample_networks.counts import with_generated_counts
from sample_networks.people import with_generated_people
from solver_core import Scenario, read_scenario, unknown

__all__ = ["NAMES", "TITLES", "generate_city", "load"]

NAMES = ("example-1", "paradox-2", "sioux-falls", "city", "braess")
TITLES = {
    "example-1": "Example I",
    "paradox-2": "Paradox network II",
    "sioux-falls": "Sioux Falls",
    "city": "A generated city",
    "braess": "Braess's network",
}
"""What people would call each sample."""


@cache
def load(name: str) -> Scenario:
    """One of the sample networks.

    Args:
        name: One of NAMES.

    Returns:
        Its scenario. The city is generated on the first call, which takes a few seconds.

    Raises:
        InputError: For an unknown name.
    """
    if name not in NAMES:
        raise unknown("sample", name, NAMES)
    if name == "city":
        return with_generated_people(with_generated_counts(generate_city()))
    return read_scenario(Path(__file__).parent / name)
