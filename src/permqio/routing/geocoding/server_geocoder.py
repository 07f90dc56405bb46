"""Looks addresses up on the user's own Nominatim or Photon server."""

import dataclasses
import re
from collections.abc import Sequence

from permqio import servers
from permqio.diagnostics import setting
from permqio.errors import InputError, RoutingError
from permqio.routing.geocoding.answers import Answers
from permqio.routing.geocoding.apis import NOMINATIM, PHOTON, Result
from permqio.routing.geocoding.geocoder import Address, Candidate, Match, MatchKind, doubtful
from permqio.routing.geocoding.index import Index, IndexBuilder, Labels
from permqio.routing.geocoding.matcher import Matcher
from permqio.routing.geocoding.words import LETTER, pattern_of, tidy
from permqio.routing.travel.source import Monitor
from permqio.wording import one_line

_SECONDS_APART = 1.0  # Unless the server is on the user's own network.
_PUBLIC_NOMINATIM = ("nominatim.openstreetmap.org", "nominatim.osm.org")
_LONGEST_QUERY = 300
_AT_THE_RESULT_METRES = 10
_SERVICE_PATH = re.compile(r"(?:/(?P<service>search|api))?/*$")
_FLAT = re.compile(
    rf"""(?<!\w)(?:
        (?:{pattern_of("flat")}|{pattern_of("floor")})[\s.]*(?:\d{{1,3}}[a-z]?|[a-z])
        | \d\d?(?:\.|{pattern_of("ordinal")})\s*{pattern_of("floor")}
        | \d\d?°(?:\s*(?:\d°|[a-z]))?
    )(?!\w) | [,(]\s*{pattern_of("inside")}\s*(?:\)|(?=,)|$)""",
    re.VERBOSE | re.IGNORECASE,
)
_NAME_IN_FRONT = re.compile(rf"^[^,\d]+,(?=[^,]*\d)(?=[^,]*{LETTER}{{3}})(?!\s*\S*\d{{4}})")


class ServerGeocoder:
    """A `Geocoder` that asks your own Nominatim or Photon server. Which it is, it tells from the reply.

    A server always offers something, so its results are held to the same rules as a map's addresses: a match is sure
    only if the street, the number, the town and the postcode agree with what was asked. Answers are cached on disk
    for 30 days. A server outside your own network gets one request a second.

    Args:
        url: The server's root, such as "http://localhost:8080". It may end in /search or /api, and may have a user
            and a password.

    Raises:
        InputError: If that is no such URL, or is OpenStreetMap's public server.
    """

    def __init__(self, url: str) -> None:
        address = servers.checked_url(url, "geocoder's", "http://localhost:8080")
        if address.host.rstrip(".") in _PUBLIC_NOMINATIM:
            raise InputError(
                f"{address.host} is run on donations, and allows a program that runs regularly only 4 requests a "
                f"minute. Give {setting('geocoder')} a server of your own, or use {setting('map', 'FILE')} alone.",
                code="public_geocoder",
            )
        service = _SERVICE_PATH.search(address.path)
        assert service is not None  # Every part of the pattern is optional.
        self._root = address.copy_with(path=address.path[: service.start()] + "/")
        self._apis = [api for api in (NOMINATIM, PHOTON) if service["service"] in (None, api.path)]

    def locate(self, addresses: Sequence[Address], monitor: Monitor) -> list[Match]:
        """One match for each address, in their order. Raises `RoutingError` if the server fails."""
        answers = Answers(str(self._root.copy_with(userinfo=b"")), monitor.diagnostics)
        seconds_apart = 0 if servers.is_private(self._root.host) else _SECONDS_APART
        with servers.connect(self._root, "geocoding", seconds_apart=seconds_apart) as connection:
            matches = []
            for done, address in enumerate(addresses):
                monitor.report("Asking the geocoder for addresses", done / len(addresses))
                matches.append(self._locate(address, connection, answers))
        return matches

    def _locate(self, address: Address, connection: servers.Connection, answers: Answers) -> Match:
        results: list[Result] = []
        match = Match(MatchKind.NONE, doubt="There is no address.")
        for query in _queries(address):
            if (found := answers.get(query)) is None:
                answers.keep(query, found := self._ask(query, connection))
            results += found
            if (match := _judge(address, results)).is_sure:
                break
        return match

    def _ask(self, query: str, connection: servers.Connection) -> list[Result]:
        statuses = []
        for api in self._apis:
            response = connection.get(api.path, {"q": query, **api.options})
            connection.refuse_redirect(response, f"/{api.path}", setting("geocoder"))
            statuses.append(f"HTTP {response.status_code} to /{api.path}")
            try:
                results = api.read(response.json()) if response.is_success else None
            except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
                continue
            if results is not None:
                self._apis = [api]
                return results
        raise RoutingError(
            f"{connection.name} answered {' and '.join(statuses)}, with nothing that is Nominatim's or Photon's."
        )


def _queries(address: Address) -> list[str]:
    """First without a flat or a customer's name, with which Nominatim finds nothing. Then as it was typed."""
    typed = one_line(str(address))[:_LONGEST_QUERY]
    bare = _NAME_IN_FRONT.sub("", _FLAT.sub("", tidy(typed)))
    bare = ", ".join(" ".join(phrase.split()) for phrase in bare.split(",") if phrase.strip())
    return [query for query in dict.fromkeys((bare, typed)) if query.strip()]


def _judge(address: Address, results: Sequence[Result]) -> Match:
    """Matches the address as if the results were all of a map."""
    builder, candidates = IndexBuilder(), []
    for street, number, postcode, country, towns, latitude, longitude in results:
        if street:
            town = next(iter(towns), "")
            builder.add_point(Labels(street, number, town, postcode, country), (latitude, longitude))
            for district in towns[1:]:
                builder.add_place([district], (latitude, longitude), _AT_THE_RESULT_METRES)
            candidates.append(Candidate(str(Address("", street, number, postcode, town)), latitude, longitude))
    if not candidates:
        return Match(MatchKind.NONE, doubt=f"The geocoder finds no street for {str(address)!r}.")
    match = Matcher(Index(builder.arrays())).match(address)
    if match.kind is MatchKind.NONE:
        return doubtful(MatchKind.AMBIGUOUS, candidates, "The geocoder finds only streets of other names.")
    if match.kind is MatchKind.INTERPOLATED:
        return doubtful(MatchKind.STREET, match.candidates, "The geocoder has the street, but not this number.")
    return dataclasses.replace(match, doubt=re.sub("^The map", "The geocoder", match.doubt))
