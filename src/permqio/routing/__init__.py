"""Delivery routes and whole days, from a list of stops and a fleet."""

from permqio.routing.geocoding.geocoder import Address, Candidate, Match, MatchKind
from permqio.routing.io.instance_json import instance_to_dict, save_instance
from permqio.routing.io.placed_lists import PlacedList, geocode_list
from permqio.routing.io.reader import read_instance
from permqio.routing.io.sheets.fleet_files import read_fleet
from permqio.routing.io.sheets.stop_files import read_stops
from permqio.routing.io.sheets.vehicle_files import read_vehicle
from permqio.routing.measuring import road_matrix
from permqio.routing.model.codes import ActivityKind, Objective, UnservedCode, ViolationCode
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.instance import Instance
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.routes import Activity, Leg, Route, Violation
from permqio.routing.model.solution import Baseline, Change, Holding, Solution, Totals, Unserved
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.plan import Plan
from permqio.routing.planning import evaluate, plan_routes
from permqio.routing.report.contents import Report
from permqio.routing.travel.roads import RoadTable
from permqio.routing.travel.source import Monitor, TravelSource

__all__ = [
    "Activity",
    "ActivityKind",
    "Address",
    "Baseline",
    "Candidate",
    "Change",
    "FleetRow",
    "FleetVehicle",
    "Holding",
    "Instance",
    "Leg",
    "Load",
    "Match",
    "MatchKind",
    "Monitor",
    "Objective",
    "PlacedList",
    "Plan",
    "Report",
    "RoadTable",
    "Route",
    "Solution",
    "Stop",
    "Totals",
    "TravelMatrix",
    "TravelSource",
    "Unserved",
    "UnservedCode",
    "Vehicle",
    "Violation",
    "ViolationCode",
    "evaluate",
    "geocode_list",
    "instance_to_dict",
    "plan_routes",
    "read_fleet",
    "read_instance",
    "read_stops",
    "read_vehicle",
    "road_matrix",
    "save_instance",
]
