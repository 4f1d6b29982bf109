"""Generated residents and jobs for the generated city, on which to try reach, coverage and fairness.

Distances are in kilometres.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from sample_networks.routes import RADIUS
from solver_core import Floats, Scenario
from solver_core.scenario.projects.policy import Policy

RESIDENTS = 600_000
JOBS = 300_000
BLOCK = 0.55  # the side of each square place
GROUPS = ("low income", "no car")
POORER_DISTRICTS = ((-4.5, -4.0), (5.5, 2.0))  # their middles
BUSINESS_PARK = (1.0, 6.0)


def with_generated_people(city: Scenario, seed: int = 0) -> Scenario:
    """A city of one town with places on a grid, marked as generated. Its demand stays as it is.

    Homes thin out from the centre, and jobs much faster. Low incomes gather in two outer districts, and those with no
    car live there and in the centre.
    """
    random = np.random.default_rng(seed)
    steps = BLOCK * np.arange(-round(RADIUS / BLOCK), round(RADIUS / BLOCK) + 1)
    x, y = (axis.ravel().round(3) for axis in np.meshgrid(steps, steps))
    in_town = np.hypot(x, y) <= RADIUS
    x = x[in_town]
    y = y[in_town]

    def around(middle: tuple[float, float], spread: float) -> Floats:
        return np.asarray(np.exp(-((np.hypot(x - middle[0], y - middle[1]) / spread) ** 2)))

    def shared_out(total: int, weights: Floats, unevenness: float) -> Floats:
        uneven = weights * random.lognormal(0, unevenness, len(weights))
        return random.multinomial(total, uneven / uneven.sum()).astype(np.float64)

    population = shared_out(RESIDENTS, 0.15 + around((0, 0), 6), 0.35)
    jobs = shared_out(JOBS, 0.03 + around((0, 0), 2.2) + 0.4 * around(BUSINESS_PARK, 1), 0.6)
    poverty = sum(around(district, 2.5) for district in POORER_DISTRICTS)
    shares = (0.12 + 0.45 * poverty, 0.06 + 0.25 * poverty + 0.3 * around((0, 0), 2.5))
    members = {
        group: random.binomial(population.astype(int), share) for group, share in zip(GROUPS, shares, strict=True)
    }

    ids = [f"P{number + 1}" for number in range(len(x))]
    table = pd.DataFrame({"place_id": ids, "x": x, "y": y, "population": population, "jobs": jobs, **members})
    return replace(city.with_places(table), synthetic_places=True)


def first_policy(scenario: Scenario) -> Policy:
    """The policy with which a project on a scenario starts. It knows the groups of generated places."""
    if not scenario.synthetic_places:
        return Policy()
    return Policy(groups=[group for group in GROUPS if group in scenario.places.numbers])
