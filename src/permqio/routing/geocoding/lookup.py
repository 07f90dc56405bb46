"""Asks the map first, and a server for the rest."""

import os
from collections.abc import Sequence

import numpy as np

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.geocoding.geocoder import Address, Geocoder, Match, MatchKind, doubtful
from permqio.routing.geocoding.geometry import metres
from permqio.routing.travel.source import Monitor

_SAME_PLACE_METRES = 100


def geocode(
    addresses: Sequence[Address],
    *,
    map: str | os.PathLike[str] | Geocoder | None = None,
    geocoder: str | Geocoder | None = None,
    monitor: Monitor | None = None,
) -> list[Match]:
    """Find the place of each address. One that comes up several times is looked up once.

    Args:
        addresses: As they were typed.
        map: An OpenStreetMap extract, or any `Geocoder`.
        geocoder: The URL of your own Nominatim or Photon server, or any `Geocoder`. It is asked only for the addresses
            that the map leaves in doubt.
        monitor: Gets warnings and progress, and can call the work off.

    Returns:
        One match for each address, in their order.

    Raises:
        InputError: If neither `map` nor `geocoder` is given, or one of them cannot be used.
        RoutingError: If the server fails. What it had answered by then is in its cache.
    """
    # Their patterns take a tenth of a second to compile, which a day with coordinates need not wait for.
    from permqio.routing.geocoding.map_geocoder import MapGeocoder
    from permqio.routing.geocoding.server_geocoder import ServerGeocoder

    sources = [
        MapGeocoder(map) if isinstance(map, str | os.PathLike) else map,
        ServerGeocoder(geocoder) if isinstance(geocoder, str) else geocoder,
    ]
    if map is None and geocoder is None:
        raise InputError(
            f"Addresses are looked up in a map. Give {setting('map', 'FILE')}, or your own server as "
            f"{setting('geocoder', 'URL')}.",
            code="no_geocoder",
        )
    matches: dict[Address, Match] = {}
    doubts = list(dict.fromkeys(addresses))
    for source in sources:
        if source is not None and doubts:
            for address, match in zip(doubts, source.locate(doubts, monitor or Monitor()), strict=True):
                matches[address] = _better(matches[address], match) if address in matches else match
            doubts = [address for address in doubts if not matches[address].is_sure]
    return [matches[address] for address in addresses]


def _better(first: Match, second: Match) -> Match:
    """The map's doubtful match, in the light of the server's."""
    if second.best is None:
        return first
    if first.best is None:
        return second
    if not second.is_sure:
        return doubtful(first.kind, first.candidates + second.candidates, first.doubt)
    places = np.array([(place.latitude, place.longitude) for place in (second.best, *first.candidates)])
    is_among_them = (metres(places[1:], places[0]) <= _SAME_PLACE_METRES).any()
    if first.kind is MatchKind.AMBIGUOUS and len(first.candidates) > 1 and is_among_them:
        return first  # That the server names one of several places does not rule out the others.
    return second
