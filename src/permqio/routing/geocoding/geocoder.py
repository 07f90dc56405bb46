"""What a geocoder is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from permqio.routing.travel.source import Monitor

MOST_CANDIDATES = 5


@dataclass(frozen=True)
class Address:
    """An address as someone typed it: all in `text`, in parts, or some of each.

    Attributes:
        text: Any or all of it on one line, such as "Kirchstr. 12a, 9490 Vaduz".
        street: The street, with or without the house number.
        house_number: Such as "12", "12 A" or "12-14".
        postcode: Such as "9490".
        town: A town, a village or a district.
    """

    text: str = ""
    street: str = ""
    house_number: str = ""
    postcode: str = ""
    town: str = ""

    def __str__(self) -> str:
        parts = (self.text, f"{self.street} {self.house_number}", f"{self.postcode} {self.town}")
        return ", ".join(" ".join(part.split()) for part in parts if part.strip())


class MatchKind(StrEnum):
    """How well an address was found, from the best to the worst. Only the first three are planned unasked."""

    EXACT = "exact"
    """The street and the number were found. Abbreviations, accents and the order of the parts do not count."""
    CORRECTED = "corrected"
    """They were found after a spelling was mended, and no other spelling comes close."""
    INTERPOLATED = "interpolated"
    """The number is not mapped, but close neighbours or a mapped range of numbers show where it is."""
    STREET = "street"
    """The street was found, but not the house."""
    AMBIGUOUS = "ambiguous"
    """Several places fit, or one fits but for a part of the address, such as the town."""
    NONE = "none"
    """Nothing fits."""


@dataclass(frozen=True)
class Candidate:
    """A place that an address may mean.

    Attributes:
        address: As the map or the server spells it.
        latitude: In degrees.
        longitude: In degrees.
    """

    address: str
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Match:
    """The answer for one address.

    Attributes:
        kind: How well it was found.
        best: The likeliest place, or None if nothing fits. It is only a guess unless `is_sure`.
        candidates: The places to choose among, the likeliest first. A sure match has only its own.
        doubt: A sentence for a dispatcher on why the match is not sure. It is empty for a sure one.
    """

    kind: MatchKind
    best: Candidate | None = None
    candidates: tuple[Candidate, ...] = ()
    doubt: str = ""

    @property
    def is_sure(self) -> bool:
        """Whether a vehicle can be sent to `best` without asking anyone."""
        return self.kind in (MatchKind.EXACT, MatchKind.CORRECTED, MatchKind.INTERPOLATED)


def doubtful(kind: MatchKind, candidates: Sequence[Candidate], doubt: str) -> Match:
    distinct = tuple(dict.fromkeys(candidates))[:MOST_CANDIDATES]
    return Match(kind, distinct[0], distinct, doubt)


class Geocoder(Protocol):
    """Finds the places of addresses. It raises `RoutingError` if a server fails it."""

    def locate(self, addresses: Sequence[Address], monitor: Monitor) -> list[Match]:
        """One match for each address, in their order."""
