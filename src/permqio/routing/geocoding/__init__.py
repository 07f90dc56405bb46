"""Finding the places of addresses, in a map file or on the user's own server."""

from permqio.routing.geocoding.geocoder import Address, Candidate, Geocoder, Match, MatchKind
from permqio.routing.geocoding.lookup import geocode
from permqio.routing.geocoding.map_geocoder import MapGeocoder
from permqio.routing.geocoding.server_geocoder import ServerGeocoder

__all__ = ["Address", "Candidate", "Geocoder", "MapGeocoder", "Match", "MatchKind", "ServerGeocoder", "geocode"]
