"""Finding the places of addresses, in a map file or on the user's own server."""

from permqio.routing.geocoding.geocoder import Address, Candidate, Geocoder, Match, MatchKind
from permqio.routing.geocoding.lookup import geocode

__all__ = ["Address", "Candidate", "Geocoder", "Match", "MatchKind", "geocode"]
