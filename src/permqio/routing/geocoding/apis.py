"""How Nominatim and Photon are asked, and how their replies are read."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

_MOST_RESULTS = "10"
_NOMINATIM_STREETS = ("road", "pedestrian", "square", "footway")
_NOMINATIM_TOWNS = (
    "city",
    "town",
    "village",
    "municipality",
    "hamlet",
    "borough",
    "city_district",
    "suburb",
    "quarter",
)
_PHOTON_TOWNS = ("city", "district", "locality")


class Result(NamedTuple):
    """One place in a reply. The first of its `towns` is the main one."""

    street: str
    number: str
    postcode: str
    country: str
    towns: list[str]
    latitude: float
    longitude: float

    @classmethod
    def checked(cls, *fields: Any) -> "Result":
        """Raises `ValueError` or `TypeError` for fields of the wrong kind."""
        street, number, postcode, country, towns, latitude, longitude = fields
        if not (abs(float(latitude)) <= 90 and abs(float(longitude)) <= 180):
            raise ValueError(f"no place has the coordinates {latitude}, {longitude}")
        street, number, postcode, country = (str(text or "") for text in (street, number, postcode, country))
        return cls(street, number, postcode, country, [*map(str, towns)], float(latitude), float(longitude))


class Api(NamedTuple):
    """`read` raises `LookupError`, `TypeError`, `ValueError` or `AttributeError` for a reply that is not this API's."""

    path: str
    options: Mapping[str, str]
    read: Callable[[Any], list[Result]]


def _read_nominatim(reply: Any) -> list[Result]:
    if not isinstance(reply, list):
        raise TypeError("no list of places")
    results = []
    for place in reply:
        address = place["address"]
        towns, number = _present(address, _NOMINATIM_TOWNS), address.get("house_number")
        # In a village without street names, the houses are numbered by the village.
        street = next(iter(_present(address, _NOMINATIM_STREETS) or (towns[-1:] if number else [])), "")
        labels = street, number, address.get("postcode"), address.get("country_code"), towns
        results.append(Result.checked(*labels, place["lat"], place["lon"]))
    return results


def _read_photon(reply: Any) -> list[Result]:
    results = []
    for feature in reply["features"]:
        tags, (longitude, latitude) = feature["properties"], feature["geometry"]["coordinates"]
        street = tags.get("street") or (tags.get("name") if tags.get("osm_key") == "highway" else "")
        labels = street, tags.get("housenumber"), tags.get("postcode"), tags.get("countrycode")
        results.append(Result.checked(*labels, _present(tags, _PHOTON_TOWNS), latitude, longitude))
    return results


def _present(fields: Mapping[str, Any], keys: tuple[str, ...]) -> list[Any]:
    return [fields[key] for key in keys if fields.get(key)]


NOMINATIM = Api("search", {"format": "jsonv2", "addressdetails": "1", "limit": _MOST_RESULTS}, _read_nominatim)
PHOTON = Api("api", {"limit": _MOST_RESULTS}, _read_photon)
