"""Congested, logit-based transit assignment (Sun and Szeto).

The names listed here are the public API; docs/library.md shows them at work.
"""

from solver_core.assignment.equilibrium import Equilibrium, Segment
from solver_core.assignment.options import METHODS, SolverOptions
from solver_core.assignment.solve import solve
from solver_core.errors import InputError, LimitError, TransitError
from solver_core.files.demand import load_demand
from solver_core.files.results import write_results
from solver_core.files.scenarios import read_scenario, scenario_zip, write_scenario
from solver_core.scenario.parameters import Parameters
from solver_core.scenario.scenario import Scenario

__all__ = [
    "METHODS",
    "Equilibrium",
    "InputError",
    "LimitError",
    "Parameters",
    "Scenario",
    "Segment",
    "SolverOptions",
    "TransitError",
    "load_demand",
    "read_scenario",
    "scenario_zip",
    "solve",
    "write_results",
    "write_scenario",
]
