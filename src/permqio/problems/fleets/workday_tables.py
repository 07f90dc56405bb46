"""From the rules of a working day to their part of a fleet's workspace."""

import math
from typing import Any

import numpy as np

from permqio.arrays import Array, Ints, Record
from permqio.problems.fleets.encoding import Encoding
from permqio.problems.fleets.kernel.constraints.balance import BY_DURATION, BY_STOPS, NO_BALANCE
from permqio.problems.fleets.kernel.state import records
from permqio.problems.fleets.kernel.state.records import LENIENCE
from permqio.problems.fleets.model import Model
from permqio.problems.fleets.penalties import Penalties


class WorkdayTables:
    """`element` has the element of each node that is a stop, and `visits` their records."""

    def __init__(self, model: Model, encoding: Encoding, penalties: Penalties, element: Ints, visits: Array) -> None:
        self._model, self._encoding, self._penalties = model, encoding, penalties
        self._stops = slice(1, encoding.first_reload)
        self.stays, self._stays_of_kind = self._stay_records()
        self.terms = self._term_records(element, visits)
        self.in_sets = element[[node for nodes in model.all_or_none for node in nodes]].astype(np.int32)

    def _stay_records(self) -> tuple[Array, list[int]]:
        """A table for each distinct pair of service and set-up times. Set-up that is never saved is part of service."""
        model, tables, rows = self._model, list[Array](), dict[bytes, int]()
        is_shared = np.bincount(model.locations)[model.locations] > 1
        of_kind = []
        for kind in model.types:
            services, setups = model.stays(kind)
            table = np.zeros(self._encoding.first_reload, records.STAY)
            table["service"][1:], table["setup"][1:] = (
                (services + setups * ~is_shared)[model.stops],
                (setups * is_shared)[model.stops],
            )
            of_kind.append(rows.setdefault(table.tobytes(), len(rows)))
            tables += [table] * (len(rows) > len(tables))
        return np.array(tables), of_kind

    def _term_records(self, element: Ints, visits: Array) -> Array:
        model, encoding, nodes = self._model, self._encoding, self._model.stops
        terms = np.zeros(len(visits), records.TERMS)
        terms["due"] = terms["promise"] = math.inf
        terms["due"][encoding.size :] = np.array([kind.shift[1] for kind in model.types])[model.type_of_vehicle]
        starts = np.array([kind.start for kind in model.types])[model.type_of_vehicle]
        terms["location"][1 : encoding.size] = model.locations[np.concatenate([encoding.nodes[1:], starts])]
        own, lateness = terms[self._stops], model.lateness[nodes]
        own["due"], own["promise"] = model.dues[nodes], model.promises[nodes]
        own["rank"], own["is_alone"] = model.ranks[nodes], model.is_alone[nodes]
        own["late_fee"], own["late_rate"] = self._fee_and_rate(np.where(lateness, lateness, 1), model.late_cost)
        terms["punctual"] = np.minimum(np.minimum(terms["due"], terms["promise"]) * LENIENCE, visits["closes"])
        for members in model.all_or_none:
            terms["next_in_set"][element[members]] = np.roll(element[members], 1)

        # A stop that comes before another of its location may take over that one's set-up.
        services, setups = self.stays["service"][:, 1:], self.stays["setup"][:, 1:]
        longest = np.zeros((len(setups), model.size))
        np.maximum.at(longest.T, own["location"], setups.T)
        own["least_stay"] = (services + setups - longest[:, own["location"]]).min(axis=0) if len(nodes) else 0
        own["least_stay"] = np.minimum(own["least_stay"], services.min(axis=0))
        return terms

    def _fee_and_rate(self, allowed: Any, cost: float | None) -> tuple[Any, Any]:
        concession = self._penalties.concession
        return (concession, concession / allowed) if cost is None else (0.0, cost)

    def fill_kinds(self, kinds: Array, params: Record) -> None:
        first_break, shares = 0, sum(kind.share * kind.count for kind in self._model.types)
        for row, kind, stays in zip(kinds, self._model.types, self._stays_of_kind, strict=True):
            for name in ("driving_cost", "service_cost", "loading_time", "break_duration", "driven_since_break"):
                row[name] = getattr(kind, name)
            for name in ("max_stops", "max_driving", "break_after"):
                row[name] = getattr(kind, name) * LENIENCE
            row["usual_duration"], row["share"] = kind.max_duration, kind.share / (shares or 1)
            row["overtime_fee"], row["overtime_rate"] = self._fee_and_rate(kind.overtime or 1, kind.overtime_cost)
            row["stays"], row["all_breaks"] = stays * self.stays.shape[1], sum(each.duration for each in kind.breaks)
            row["first_break"], row["breaks"] = first_break, len(kind.breaks)
            is_intricate = len(kind.breaks) > 1 or any(len(each.windows) > 1 for each in kind.breaks)
            has_choice = params["has_duration_cost"] or not all(each.always for each in kind.breaks)
            is_timed = kind.breaks or params["has_tolls"]
            row["is_rough"] = is_intricate or bool(params["has_window_gaps"] and has_choice and is_timed)
            first_break += len(kind.breaks)

    def break_records(self, first_window: int, first_load: int) -> tuple[Array, Array, list[list[float]]]:
        """With the rows that they add to the tables of window gaps and of capacities, from these rows on."""
        rows, windows, loads = [], list[tuple[float, float]](), list[list[float]]()
        for kind in self._model.types:
            for k, each in enumerate(kind.breaks):
                row = np.zeros((), records.BREAK)
                row["duration"], row["opens"] = each.duration, each.windows[0][0]
                row["last_start"] = each.last_start * LENIENCE
                row["excused_from"] = math.inf if each.always else max(one.last_start for one in kind.breaks[: k + 1])
                row["excused_until"] = -math.inf if each.always else min(one.closes for one in kind.breaks[k:])
                row["first_window"] = first_window + len(windows)
                windows += [(opens, last * LENIENCE) for opens, last in each.start_windows]
                row["last_window"] = first_window + len(windows)
                row["max_loads"] = -1 if each.max_load is None else first_load + len(loads)
                loads += [] if each.max_load is None else [[*np.ravel(each.max_load), math.inf]]
                rows.append(row)
        breaks = np.array(rows, records.BREAK)
        breaks["excused_from"] *= LENIENCE
        breaks["excused_until"] *= LENIENCE
        return breaks, np.array(windows, records.WINDOW_GAP), loads

    def params(self) -> dict[str, Any]:
        model, types = self._model, self._model.types
        is_priced = [model.late_cost is not None] if model.lateness.any() else []
        is_priced += [kind.overtime_cost is not None for kind in types if kind.overtime] + [True] * bool(
            model.promise_cost
        )
        has_stays = len(self.stays) > 1 or self.stays["setup"].any()
        has_breaks = any(kind.breaks or kind.break_duration for kind in types)
        values = {
            "layers": 1 + max(len(kind.breaks) for kind in types) if has_breaks or has_stays or is_priced else 0,
            "in_sets": len(self.in_sets),
            "balance": {None: NO_BALANCE, "stops": BY_STOPS, "duration": BY_DURATION}[model.balance],
            "has_stays": has_stays,
            "has_tolls": bool(is_priced),
            "has_ranks": model.ranks.any() or model.is_alone.any(),
            "has_break_loads": any(each.max_load is not None for kind in types for each in kind.breaks),
            "has_driving_cost": any(kind.driving_cost for kind in types),
        }
        return values | {
            "imbalance_penalty": self._penalties.imbalance,
            "promise_cost": model.promise_cost,
            "least_toll": self._penalties.concession if is_priced and not any(is_priced) else 0.0,
        }

    @property
    def are_used(self) -> bool:
        has_cap = any(kind.max_stops < math.inf for kind in self._model.types)
        return has_cap or self.needs_clock or any(self.params().values())

    @property
    def needs_clock(self) -> bool:
        """Whether times must be tracked, even if nothing closes."""
        types = self._model.types
        by_time = any(kind.service_cost or kind.driving_cost or kind.max_driving < math.inf for kind in types)
        return by_time or bool(self.params()["layers"])
