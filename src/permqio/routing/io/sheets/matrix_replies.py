"""Saved replies of OSRM, openrouteservice, GraphHopper and Valhalla."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing.io.sheets.matrix_cells import Matrix
from permqio.routing.model.stops import Stop
from permqio.routing.travel import osrm
from permqio.tables.cells.units import METRES, CellError, unit_named

_OPENROUTESERVICE = '"metrics": ["distance", "duration"] in the request to openrouteservice'
_GRAPHHOPPER = '"out_arrays": ["distances", "times"] in the request to GraphHopper'


class _Reply(NamedTuple):
    table: dict[str, Any]  # Under OSRM's keys.
    unit: str | None  # Of distance, if anything says what it is.
    asking: str | None = None  # How its router is asked for distances, if that is not OSRM.


def read_reply(
    reply: dict[str, Any], name: str, stops: Sequence[Stop], max_snap: float, diagnostics: Diagnostics
) -> Matrix:
    """All four give seconds, and null for no road. They differ in their keys and in the unit of distance."""
    if reply.get("code", "Ok") != "Ok":
        raise InputError(f"{name} is a saved error: {reply['code']}, {reply.get('message', 'with no reason given')}")
    try:
        table, unit, asking = _as_osrm_table(reply)
        scale = 1 if unit is None else METRES[unit_named(unit, METRES)]
    except CellError as error:
        raise InputError(f"{name} {error}.") from None
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{name} does not have the layout of a table of legs ({error}).") from error
    if not {"distances", "durations"} & table.keys():
        if fault := reply.get("error") or reply.get("message"):
            raise InputError(f"{name} is a saved error: {fault}")
        raise InputError(
            f"{name} has no 'distances', as a table of OSRM, openrouteservice, GraphHopper or Valhalla has."
        )
    metres, seconds = osrm.read_table(table, None, name, asking)
    if len(metres) == len(stops) and all(stop.position for stop in stops):
        # The table says where its points are, which shows whether it was made for these stops in this order.
        snaps = np.maximum(*(osrm.snap_distances(table, side, stops, name) for side in ("sources", "destinations")))
        try:
            osrm.refuse_far_snaps(snaps, stops, max_snap)
        except InputError as error:
            raise InputError(f"{name} may be for other stops, or for another order of them. {error}") from None
        osrm.warn_of_snaps(snaps, stops, diagnostics)
    return Matrix(np.where(np.isnan(metres), np.inf, metres * scale), seconds, in_metres=unit is not None)


def _as_osrm_table(reply: dict[str, Any]) -> _Reply:
    match reply:
        case {"sources_to_targets": legs}:  # Valhalla. Geoapify has the same legs, in metres.
            unit = reply.get("distance_units", reply.get("units", "km"))
            places = {"sources": _waypoints(reply.get("sources")), "destinations": _waypoints(reply.get("targets"))}
            return _Reply(_valhalla_legs(legs) | places, unit)
        case {"solution": dict(solution)}:  # GraphHopper's batch service.
            return _as_osrm_table(solution)
        case {"times": times}:  # GraphHopper.
            return _Reply(reply | {"durations": times}, "m", _GRAPHHOPPER)
        case {"weights": _} if "distances" not in reply:  # GraphHopper, asked for nothing in particular.
            return _Reply({"distances": None}, "m", _GRAPHHOPPER)
        case {"metadata": {"query": dict(query)}}:  # openrouteservice, which has null for a point that it cannot place.
            unplaced = [side for side in ("sources", "destinations") if None in (reply.get(side) or ())]
            return _Reply(reply | dict.fromkeys(unplaced), query.get("units", "m"), _OPENROUTESERVICE)
    return _Reply(reply, "m" if "code" in reply else None)


def _valhalla_legs(legs: Any) -> dict[str, Any]:
    if isinstance(legs, dict):  # With verbose=false.
        return legs
    flat = [leg for row in legs for leg in (row if isinstance(row, list) else [row])]
    size = round(len(flat) ** 0.5)
    by_ends = {(leg["from_index"], leg["to_index"]): leg for leg in flat if "from_index" in leg}
    rows = [[by_ends[i, j] for j in range(size)] for i in range(size)] if len(by_ends) == size**2 == len(flat) else legs
    return {
        key: [[leg[own] for leg in row] for row in rows]
        for key, own in (("distances", "distance"), ("durations", "time"))
    }


def _waypoints(places: Any) -> list[dict[str, Any]]:
    """Old versions of Valhalla wrap the list in another."""
    flat = [place for each in places or () for place in (each if isinstance(each, list) else [each])]
    if not all(isinstance(place, dict) and "lat" in place for place in flat):
        return []
    return [{"location": [place["lon"], place["lat"]]} for place in flat]
