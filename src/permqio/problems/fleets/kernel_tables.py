"""From a fleet's model to the records and tables of its workspace."""

import math
from typing import Any

import numpy as np

from permqio.arrays import Array, Ints, Record, record, scratch
from permqio.compiler.raw_pointer import raw_pointer
from permqio.problems.fleets.encoding import Encoding
from permqio.problems.fleets.kernel.space import FleetSpace, WorkdaySpace
from permqio.problems.fleets.kernel.state import records
from permqio.problems.fleets.kernel.state.records import LENIENCE
from permqio.problems.fleets.model import Model, merged, sequence
from permqio.problems.fleets.neighbours import is_metric, near_stops
from permqio.problems.fleets.penalties import Penalties
from permqio.problems.fleets.sequences import sort_keys
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.fleets.windows import ALWAYS
from permqio.problems.fleets.workday_tables import WorkdayTables


class KernelTables:
    """Built once. Each workspace shares those that never change, and copies the rest."""

    def __init__(self, model: Model, encoding: Encoding, penalties: Penalties) -> None:
        self._model, self._encoding = model, encoding
        self._nodes = model.stops
        self._stops = slice(1, encoding.first_reload)
        self._visits = encoding.size + encoding.vehicles
        self._element = np.zeros(model.size, np.int64)
        self._element[model.stops] = np.arange(1, encoding.first_reload)

        self.visits = self._visit_records()
        self._workday = WorkdayTables(model, encoding, penalties, self._element, self.visits)
        self._has_workday = self._workday.are_used
        self.terms, self.stays, self.in_sets = self._workday.terms, self._workday.stays, self._workday.in_sets
        self.visits["service"][self._stops] = self.terms["least_stay"][self._stops]
        self.cargo = self._cargo_records()
        self.stops, self.window_gaps = self._stop_records(penalties)
        self.later = self._link_stops()
        self.kinds = self._kind_records()
        self.routes = self._route_records()
        self.breaks, break_windows, break_loads = self._workday.break_records(len(self.window_gaps), len(model.types))
        self.capacities = np.array([*([*np.ravel(kind.capacity), math.inf] for kind in model.types), *break_loads])
        self.capacities *= LENIENCE
        self.allowed = self._allowed()
        self.reloads = np.array([(span.start, span.stop) for span in encoding.reloads.values()], records.RELOADS)
        self.params = self._params(penalties)
        self.near, self.reach = near_stops(model, bool(self.params["has_time_windows"]))
        self.params["neighbours"] = self.near.shape[1]
        self.keys, self.sequences = sort_keys(model, self.near, bool(self.params["has_time_windows"]))
        self._workday.fill_kinds(self.kinds, self.params)
        self.window_gaps = np.concatenate([self.window_gaps, break_windows])
        amounts = self.params["amounts"]
        self.breaks["max_loads"] *= amounts
        self.cargo, self.capacities = self.cargo[:, :amounts].copy(), self.capacities[:, :amounts].copy()

    def _visit_records(self) -> Array:
        model, encoding = self._model, self._encoding
        kinds = model.type_of_vehicle
        starts = np.array([kind.start for kind in model.types])[kinds]
        ends = np.array([model.size if kind.last_node is None else kind.last_node for kind in model.types])[kinds]
        begins, finishes = np.array([np.add(kind.shift, (0, kind.overtime)) for kind in model.types])[kinds].T
        spans = np.vstack([model.spans.T, *ALWAYS])

        visits = np.zeros(self._visits, records.VISIT)
        nodes = np.concatenate([[model.size], encoding.nodes[1:], starts, ends])
        visits["place"] = model.matrices.places[nodes]
        visits["opens"], visits["closes"] = spans[nodes].T
        first, last = visits[encoding.first_vehicle : encoding.size], visits[encoding.size :]
        first["opens"], last["closes"] = np.maximum(first["opens"], begins), np.minimum(last["closes"], finishes)
        first["route"] = last["route"] = np.arange(encoding.vehicles)
        visits["closes"] *= LENIENCE
        visits["deadline"] = math.inf
        first["service"] = np.array([kind.loading_time for kind in model.types])[kinds]
        return visits

    def _cargo_records(self) -> Array:
        model = self._model
        cargo = np.zeros((self._visits, model.drops.shape[1]), records.CARGO)
        cargo["dropped"][self._stops] = model.drops[self._nodes]
        cargo["collected"][self._stops] = model.pickups[self._nodes]
        pickups, deliveries = self._shipments()
        cargo["carried"][pickups] = cargo["collected"][pickups]
        cargo["carried"][deliveries] = -cargo["dropped"][deliveries]
        cargo["collected"][pickups] = cargo["dropped"][deliveries] = 0
        return cargo

    def _shipments(self) -> Ints:
        return self._element[np.array(self._model.pairs, np.int64).reshape(-1, 2)].T

    def _stop_records(self, penalties: Penalties) -> tuple[Array, Array]:
        model, nodes = self._model, self._nodes
        stops = np.zeros(self._visits, records.STOP)
        stops["demand"], stops["opens"] = self.cargo["dropped"][:, 0], self.visits["opens"]
        for name in ("dropped", "collected", "carried"):
            stops[name] = self.cargo[name][:, -1]
        pickups, deliveries = self._shipments()
        stops["delivery"][pickups], stops["pickup"][deliveries] = deliveries, pickups

        own = stops[self._stops]
        own["prize"], own["penalty_weight"] = np.nan_to_num(model.prizes[nodes], posinf=0), penalties.weights[nodes]
        own["release"] = model.release_times[nodes]
        windows = [model.windows[node] for node in nodes]
        edges = np.cumsum([0, *(len(spans) - 1 for spans in windows)])
        own["first_gap"], own["last_gap"] = edges[:-1], edges[1:]
        gaps = [(spans[k - 1][1] * LENIENCE, spans[k][0]) for spans in windows for k in range(1, len(spans))]
        return stops, np.array(gaps, records.WINDOW_GAP)

    def _link_stops(self) -> Array:
        """Join linked stops into rings, and give the table of which must come later."""
        links = self._element[np.array([*self._model.pairs, *self._model.before], np.int64).reshape(-1, 2)].tolist()
        count = self._encoding.first_reload
        following: dict[int, list[int]] = {}
        for first, second in links:
            following.setdefault(first, []).append(second)
        groups = merged([*links, *(self._element[nodes].tolist() for nodes in self._model.together)])
        for group in groups:
            self.stops["next_in_group"][group], self.stops["group_size"][group] = np.roll(group, 1), len(group)

        later = np.zeros((count, -(-count // 64) if groups else 0), np.uint64)
        for stop in self._element[sequence(self._model)[::-1]].tolist():
            for second in following.get(stop, ()):
                later[stop] |= later[second]
                later[stop, second // 64] |= np.uint64(1 << second % 64)
        return later.view(np.int64)

    def _kind_records(self) -> Array:
        model, views = self._model, self._model.matrices.views
        kinds, cells, first = np.zeros(len(model.types), records.KIND), (model.size + 1) ** 2, 0
        for row, kind, choice in zip(kinds, model.types, model.matrices.choices, strict=True):
            for name in ("fixed_cost", "time_cost", "energy_cost", "reload_time", "count"):
                row[name] = getattr(kind, name)
            row["max_distance"], row["max_energy"] = kind.max_distance * LENIENCE, kind.max_energy * LENIENCE
            row["max_duration"] = (kind.max_duration + kind.overtime) * LENIENCE
            for name in ("distances", "durations", "coefficients", "resistance"):
                row[name] = -1 if (number := getattr(choice, name)) is None else views[number].slot * cells
            row["missing"] = -1 if choice.missing is None else choice.missing * cells
            row["speed"] = views[choice.durations].speed
            row["resistance_rate"] = 0 if choice.resistance is None else views[choice.resistance].rate
            if kind.weight is None or not (kind.energy_cost or kind.max_energy < math.inf):
                row["coefficients"] = -1
            row["weight"], row["first"] = kind.weight or 0, first
            row["reloads"] = min(kind.reloads, self._encoding.size)
            first += kind.count
        return kinds

    def _route_records(self) -> Array:
        """Idle ones, and then the one that the unserved are on."""
        encoding, types, kinds = self._encoding, self._model.types, self._model.type_of_vehicle
        routes = np.zeros(encoding.vehicles + 1, records.ROUTE)
        rooms = np.array([math.inf if kind.reloads else np.ravel(kind.capacity)[0] for kind in types]) * LENIENCE
        routes["room"], routes["kind"][:-1] = np.append(rooms[kinds], -1.0), kinds
        routes["distance_cost"][:-1] = np.array([kind.cost_per_distance for kind in types])[kinds]
        routes["distances"][:-1] = self.kinds["distances"][kinds]
        routes["start"] = encoding.first_vehicle + np.arange(len(routes))
        routes["end"] = routes["start"] + encoding.vehicles
        return routes

    def _allowed(self) -> Array:
        allowed = np.ones((len(self._model.types), self._encoding.size), np.bool_)
        for row, kind in zip(allowed, self._model.types, strict=True):
            if kind.allowed is not None:
                row[self._stops] = np.isin(self._nodes, kind.allowed)
            for depot, markers in self._encoding.reloads.items():
                row[markers] = depot in kind.reloads_at
        return allowed

    def _params(self, penalties: Penalties) -> Record:
        model, encoding, kinds, cargo = self._model, self._encoding, self.kinds, self.cargo
        has_energy, has_missing_legs = (kinds["coefficients"] >= 0).any(), len(model.matrices.missing) > 0
        has_duration_cost = (kinds["time_cost"] > 0).any() or np.isfinite(kinds["max_duration"]).any()
        has_duration_cost |= model.balance == "duration"
        workday = self._workday.params()
        has_window_gaps, has_release_times = len(self.window_gaps) > 0, model.release_times.any()
        has_time_windows = has_duration_cost or has_window_gaps or np.isfinite(self.visits["closes"]).any()
        has_time_windows |= self._workday.needs_clock
        has_range = np.isfinite([kinds["max_distance"], kinds["max_energy"]]).any()
        has_pickups, reloads, metric = cargo["collected"].any(), len(self.reloads), is_metric(model)
        has_load_profile = has_energy or reloads or cargo.shape[1] > 2 or has_pickups or len(model.pairs)
        has_load_profile = has_load_profile or workday["has_break_loads"]
        mixed_shipments = any(cargo[name][self._shipments()].any() for name in ("dropped", "collected"))
        values: dict[str, Any] = {
            **workday,
            **{name: getattr(encoding, name) for name in ("first_reload", "first_vehicle", "size", "vehicles")},
            "kinds": len(kinds),
            "depots": reloads,
            "amounts": cargo.shape[1] - (not has_energy),
            "first_amount": not (
                reloads or cargo["collected"][:, 0].any() or model.pairs or workday["has_break_loads"]
            ),
            "has_pickups": has_pickups,
            "words": self.later.shape[1],
            "row": model.size + 1,
            "unassigned_penalty": penalties.unit,
            "missing_leg_penalty": penalties.unit / 4,
            "has_time_windows": has_time_windows,
            "has_duration_cost": has_duration_cost,
            "has_window_gaps": has_window_gaps,
            "has_release_times": has_release_times,
            "has_load_profile": bool(has_load_profile),
            "has_energy": has_energy,
            "has_missing_legs": has_missing_legs,
            "has_leg_sums": bool(has_energy or has_missing_legs or has_release_times or reloads or has_range),
            "has_restrictions": not self.allowed.all(),
            "has_mix": len({_size_and_costs(kind) for kind in model.types if kind.count}) > 1,
            "has_importance": model.importance is not None,
            "has_prizes": np.isfinite(model.prizes[self._nodes]).any(),
            "sure_of_stops": not (has_window_gaps and (has_duration_cost or has_release_times)),
            "sure_of_shipments": not (has_duration_cost or has_release_times or has_range or mixed_shipments),
            "non_metric": not (has_time_windows or metric),
            "has_speeds": (kinds["speed"] != 1).any(),
            "has_range": has_range,
            "symmetric": model.matrices.symmetric,
            "monotone": metric and not has_missing_legs,
        }
        params = record(records.PARAMS)
        for name, value in values.items():
            params[name] = value
        return params

    def workspace(self) -> FleetSpace:
        visits, vehicles, matrices = self._visits, self._encoding.vehicles, self._model.matrices
        layers = int(self.params["layers"])
        shared = (
            "stops",
            "window_gaps",
            "capacities",
            "allowed",
            "later",
            "near",
            "reach",
            "reloads",
            "keys",
            "sequences",
            "terms",
            "stays",
            "breaks",
            "in_sets",
        )
        arrays = {
            **{name: getattr(self, name) for name in shared},
            **{name: _own_copy(getattr(self, name)) for name in ("visits", "cargo", "routes", "kinds")},
            "matrices": matrices.values,
            "missing": matrices.missing,
            "idle_routes": self.routes,
            **{name: scratch(vehicles, np.int32) for name in ("roster", "seats", "saved_routes")},
            **{name: scratch(visits, np.int32) for name in ("order", "absences", "saved_visits", "fresh", "focus")},
            "removed": scratch(2 * visits, np.int32),
            "old_visits": scratch(visits, records.VISIT),
            "old_routes": scratch(vehicles + 1, records.ROUTE),
            "layers": scratch(vehicles * layers, records.LAYER),
            "deadlines": scratch(visits, np.float64),
            "times": scratch(layers, np.float64),
            "bands": scratch(vehicles + 1, records.BAND),
            "timings": scratch(3 * records.MOST_TIMINGS + 1, records.TIMING),
            "removed_keys": scratch(visits, np.float64),
            "removed_in": scratch(visits, np.int64),
            "positions": scratch(2 * visits + 2 * self.near.shape[1] + len(self.kinds), np.int32),
            "seen": scratch(2 * self.later.shape[1], np.int64),
        }
        own = {"state": record(records.STATE), "best": record(records.OFFER), "clock": record(records.CLOCK)}
        cls = WorkdaySpace if self._has_workday else FleetSpace
        return cls(params=self.params, **own, **{name: raw_pointer(array) for name, array in arrays.items()})


def _size_and_costs(kind: VehicleType) -> tuple[Any, ...]:
    return kind.capacity, kind.weight, kind.fixed_cost, kind.cost_per_distance, kind.time_cost


def _own_copy(array: Array) -> Array:
    copy = scratch(array.shape, array.dtype)
    copy[...] = array
    return copy
