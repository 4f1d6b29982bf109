"""Congested, logit-based transit assignment (Sun and Szeto).

The names listed here are the public API; docs/library.md shows them at work.
"""

from solver_core.analysis.capacity import Capacity, reserve_capacity, throughput
from solver_core.analysis.comparison import Comparison
from solver_core.analysis.convergence import iterations_by_demand, iterations_by_steps
from solver_core.analysis.paradoxes import Jump, Paradox, ParadoxStudy, find_paradoxes, paradox_map
from solver_core.analysis.sweeps import MEASURES, sweep_demand, sweep_frequency, sweep_theta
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
    "MEASURES",
    "METHODS",
    "Capacity",
    "Comparison",
    "Equilibrium",
    "InputError",
    "Jump",
    "LimitError",
    "Paradox",
    "ParadoxStudy",
    "Parameters",
    "Scenario",
    "Segment",
    "SolverOptions",
    "TransitError",
    "find_paradoxes",
    "iterations_by_demand",
    "iterations_by_steps",
    "load_demand",
    "paradox_map",
    "read_scenario",
    "reserve_capacity",
    "scenario_zip",
    "solve",
    "sweep_demand",
    "sweep_frequency",
    "sweep_theta",
    "throughput",
    "write_results",
    "write_scenario",
]
