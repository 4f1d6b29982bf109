"""Congested, logit-based transit assignment (Sun and Szeto).

The names listed here are the public API; docs/how-to/use-the-library.md shows them at work.
"""

from solver_core.analysis.capacity import Capacity, reserve_capacity, throughput
from solver_core.analysis.causes import KNOWN_AS, Cause, cause_of, experiments
from solver_core.analysis.comparison import Comparison, ComparisonTable, Group, YearTable
from solver_core.analysis.convergence import iterations_by_demand, iterations_by_steps
from solver_core.analysis.cures import Cure, Cures, best_fare, try_cures
from solver_core.analysis.optimum import BestPossible, best_possible
from solver_core.analysis.paradoxes import Jump, Paradox, ParadoxStudy, find_paradoxes, paradox_map, spaced
from solver_core.analysis.people.access import Access, access
from solver_core.analysis.people.fairness import Fairness, fairness
from solver_core.analysis.probe import THRESHOLD, Kind, worsening
from solver_core.analysis.ridership import line_riders, transfers
from solver_core.analysis.sweeps import FINE, MEASURES, equilibria, measure, sweep_demand, sweep_frequency, sweep_theta
from solver_core.analysis.through_service import ThroughLoss, through_losses
from solver_core.arrays import Flags, Floats, Integers, Texts
from solver_core.assignment.methods.options import DEFAULT_STEPS, METHODS, SolverOptions
from solver_core.assignment.results.equilibrium import SUGGEST_SENSIBLE, Equilibrium
from solver_core.assignment.results.flows import Segment
from solver_core.assignment.solve import prepare_kernels, solve
from solver_core.errors import Choice, ChoiceNeeded, InputError, LimitError, TransitError, listing, shortage, unknown
from solver_core.estimation.calibration import FITTABLE, USUAL_PARAMETERS, Calibration, calibrate
from solver_core.estimation.demand.estimate import Estimate
from solver_core.estimation.demand.estimator import DemandEstimator, estimate_demand
from solver_core.estimation.demand.targets import TripTargets
from solver_core.estimation.fit import NOT_CHECKED, Fit, Validation, counts_of, geh, validate
from solver_core.estimation.gravity import gravity_demand
from solver_core.estimation.week.estimating import estimate_week
from solver_core.estimation.week.scaling import scaled_to_periods
from solver_core.files.counts import CountsReading, load_counts, read_counts
from solver_core.files.demand.notes import DemandNote
from solver_core.files.demand.places import load_stop_codes, load_zones
from solver_core.files.demand.reading import DemandReading, load_demand, read_demand
from solver_core.files.exports.geojson import geojson
from solver_core.files.exports.gtfs.feed import gtfs_zip
from solver_core.files.exports.places import invented_places
from solver_core.files.gtfs.importing import Imported, import_gtfs
from solver_core.files.gtfs.routes import VEHICLE_CAPACITIES
from solver_core.files.gtfs.week.importing import ImportedWeek, import_week
from solver_core.files.places.reading import PlacesReading, load_places, read_places
from solver_core.files.projects import (
    is_project,
    project_document,
    project_from,
    project_zip,
    read_project,
    write_project,
)
from solver_core.files.results import FILE_NAMES as RESULT_FILE_NAMES
from solver_core.files.results import (
    TABLES,
    VALIDATION_FILE_NAMES,
    check_results_target,
    result_csv,
    write_results,
    write_validation,
)
from solver_core.files.scenarios import FILE_NAMES, read_scenario, scenario_zip, write_scenario
from solver_core.files.tables.selection import EVERY, UnusedCondition
from solver_core.files.week_counts import read_week_counts
from solver_core.files.week_demand import read_week_demand
from solver_core.files.writing import check_file_free, check_free, csv_bytes, write_file
from solver_core.notices import Notice
from solver_core.planning.allowances import HEADWAYS, RunnableLimits, one_way_routes, single_departures
from solver_core.planning.operations import operations, route_table
from solver_core.planning.optimiser import Plan, Planner, optimise
from solver_core.planning.runnable import RunnablePlan, RunnablePlanner, runnable_plan
from solver_core.planning.scanning import Scan, one_more_vehicle, scan
from solver_core.planning.space import PlanLimits
from solver_core.planning.tradeoffs import cost_by_fleet, pareto_front, robustness
from solver_core.planning.year import Year
from solver_core.planning.yearly.limits import YearLimits
from solver_core.planning.yearly.plan import YearPlan
from solver_core.planning.yearly.search import YearPlanner, year_plan
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.adding import AddRoute, CopyAsExpress, CopyAsShortTurn
from solver_core.scenario.changes.base import Change
from solver_core.scenario.changes.by_period import InPeriods, SetHeadways
from solver_core.scenario.changes.reshaping import Extend, Reroute, Shorten
from solver_core.scenario.changes.service import (
    ChangeSpeed,
    Close,
    Reopen,
    ScaleDemand,
    SetFare,
    SetFrequency,
    SetHeadway,
    SetVehicleSize,
)
from solver_core.scenario.changes.skipping import RemoveStops
from solver_core.scenario.changes.tables import EditTables
from solver_core.scenario.editing import add_line, connect_zones
from solver_core.scenario.network import Network
from solver_core.scenario.parameters import CHOICE_SETS, PARAMETER_NAMES, Parameters, number
from solver_core.scenario.project import BASELINE, Alternative, Costs, Project
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import ESTIMATED, SYNTHETIC, Scenario
from solver_core.scenario.schema import COUNT_KEYS, COUNT_KINDS, SCHEMAS
from solver_core.scenario.service import Service
from solver_core.scenario.timing import Hop, hop_times

__version__ = "0.1.0"

__all__ = [
    "BASELINE",
    "CHOICE_SETS",
    "COUNT_KEYS",
    "COUNT_KINDS",
    "DEFAULT_STEPS",
    "ESTIMATED",
    "EVERY",
    "FILE_NAMES",
    "FINE",
    "FITTABLE",
    "HEADWAYS",
    "KNOWN_AS",
    "MEASURES",
    "METHODS",
    "NOT_CHECKED",
    "PARAMETER_NAMES",
    "RESULT_FILE_NAMES",
    "SCHEMAS",
    "SUGGEST_SENSIBLE",
    "SYNTHETIC",
    "TABLES",
    "THRESHOLD",
    "USUAL_PARAMETERS",
    "VALIDATION_FILE_NAMES",
    "VEHICLE_CAPACITIES",
    "Access",
    "AddRoute",
    "Alternative",
    "BestPossible",
    "Calibration",
    "Capacity",
    "Cause",
    "Change",
    "ChangeSpeed",
    "Choice",
    "ChoiceNeeded",
    "Close",
    "Comparison",
    "ComparisonTable",
    "CopyAsExpress",
    "CopyAsShortTurn",
    "Costs",
    "CountsReading",
    "Cure",
    "Cures",
    "DemandEstimator",
    "DemandNote",
    "DemandReading",
    "EditTables",
    "Equilibrium",
    "Estimate",
    "Extend",
    "Fairness",
    "Fit",
    "Flags",
    "Floats",
    "Group",
    "Hop",
    "Imported",
    "ImportedWeek",
    "InPeriods",
    "InputError",
    "Integers",
    "Jump",
    "Kind",
    "LimitError",
    "Network",
    "Notice",
    "Paradox",
    "ParadoxStudy",
    "Parameters",
    "Period",
    "PlacesReading",
    "Plan",
    "PlanLimits",
    "Planner",
    "Policy",
    "Progress",
    "Project",
    "RemoveStops",
    "Reopen",
    "Reroute",
    "RunnableLimits",
    "RunnablePlan",
    "RunnablePlanner",
    "ScaleDemand",
    "Scan",
    "Scenario",
    "Segment",
    "Service",
    "SetFare",
    "SetFrequency",
    "SetHeadway",
    "SetHeadways",
    "SetVehicleSize",
    "Shorten",
    "SolverOptions",
    "Texts",
    "ThroughLoss",
    "TransitError",
    "TripTargets",
    "UnusedCondition",
    "Validation",
    "Week",
    "Year",
    "YearLimits",
    "YearPlan",
    "YearPlanner",
    "YearTable",
    "access",
    "add_line",
    "best_fare",
    "best_possible",
    "between",
    "calibrate",
    "cause_of",
    "check_file_free",
    "check_free",
    "check_results_target",
    "connect_zones",
    "cost_by_fleet",
    "counts_of",
    "csv_bytes",
    "each",
    "equilibria",
    "estimate_demand",
    "estimate_week",
    "experiments",
    "fairness",
    "find_paradoxes",
    "geh",
    "geojson",
    "gravity_demand",
    "gtfs_zip",
    "hop_times",
    "import_gtfs",
    "import_week",
    "invented_places",
    "is_project",
    "iterations_by_demand",
    "iterations_by_steps",
    "line_riders",
    "listing",
    "load_counts",
    "load_demand",
    "load_places",
    "load_stop_codes",
    "load_zones",
    "measure",
    "number",
    "one_more_vehicle",
    "one_way_routes",
    "operations",
    "optimise",
    "paradox_map",
    "pareto_front",
    "prepare_kernels",
    "project_document",
    "project_from",
    "project_zip",
    "read_counts",
    "read_demand",
    "read_places",
    "read_project",
    "read_scenario",
    "read_week_counts",
    "read_week_demand",
    "reserve_capacity",
    "result_csv",
    "robustness",
    "route_table",
    "runnable_plan",
    "scaled_to_periods",
    "scan",
    "scenario_zip",
    "shortage",
    "single_departures",
    "solve",
    "spaced",
    "sweep_demand",
    "sweep_frequency",
    "sweep_theta",
    "through_losses",
    "throughput",
    "transfers",
    "try_cures",
    "unknown",
    "validate",
    "worsening",
    "write_file",
    "write_project",
    "write_results",
    "write_scenario",
    "write_validation",
    "year_plan",
]
