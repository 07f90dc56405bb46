"""What a report holds. All text is on one line and is not escaped, and no number is infinite."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any

Position = tuple[float, float]
"""Latitude and longitude."""
Table = tuple[tuple[str, ...], ...]
"""A header, and then the rows."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One activity, as a line of a driver's sheet. A text that does not apply is empty."""

    kind: str
    number: int | None  # Only a stop has one.
    mark: str  # Its number, or its kind.
    is_depot: bool
    label: str
    position: Position | None
    arrive: str
    wait: str
    leave: str
    windows: tuple[str, ...]
    task: str
    on_board: str
    leg_km: str
    leg_kwh: str
    notes: tuple[str, ...]
    faults: tuple[str, ...]  # The rules that are broken here, in a few words each.
    link: str  # To the phone's navigation.
    apple_link: str
    # For the charts:
    times_s: tuple[float, float, float]  # Of arriving, starting and leaving.
    windows_s: tuple[tuple[float, float | None], ...]
    load_kg: float
    total_km: float
    total_kwh: float


@dataclass(frozen=True)
class Parcel:
    """One line of a loading list."""

    number: int
    label: str
    amount: str


@dataclass(frozen=True)
class Loading:
    """What goes on board for one trip, in the order of loading."""

    heading: str
    parcels: tuple[Parcel, ...]


@dataclass(frozen=True)
class Gauge:
    """How much of one limit a vehicle needs."""

    text: str
    percent: float  # At most 100.
    is_over: bool


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One vehicle's day."""

    vehicle: str
    model: str
    letter: str  # On a map of several routes, stop 7 of B is B7.
    colour: str
    dashes: tuple[float, ...]
    summary: str
    brief: str
    saving: str  # Over its own baselines, for one of several groups.
    gauges: tuple[Gauge, ...]
    violations: tuple[str, ...]
    loadings: tuple[Loading, ...]
    entries: tuple[Entry, ...]
    line: tuple[Position, ...]  # Empty if a place has no coordinates.
    follows_roads: bool


@dataclass(frozen=True)
class Omission:
    """A stop that is not served."""

    label: str
    reason: str
    position: Position | None


@dataclass(frozen=True)
class Total:
    """One figure of the whole plan."""

    name: str
    value: str
    unit: str


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that is shown of a plan, already summed and worded. The text, the page and the picture are drawn from it.

    Its wording is for people, and may change in any release. A program should read `Plan.to_dict`.

    Attributes:
        title, date, headline: What was planned, and for or on which day.
        violations_heading, violations: The rules that an evaluated plan breaks.
        unserved_heading, unserved: The stops that are on no route.
        alert: Why the times and distances cannot be relied on, if they cannot.
        warnings: The plan's diagnostics.
        cautions: What each driver must know about the times.
        totals: The main figures.
        sheets: One for each vehicle that is used.
        idle: The other vehicles.
        comparison, verdict: The plan beside its baselines, and what that shows.
        baseline_violations: The first few rules that the plan as given breaks.
        caveats: What the figures rest on.
        credit: Whom a map must credit.
        basemap: The lines of the background, by their kind.
        is_excerpt: Whether it is one driver's part of a plan.
    """

    title: str
    date: str
    headline: str
    violations_heading: str
    violations: tuple[str, ...]
    unserved_heading: str
    unserved: tuple[Omission, ...]
    alert: str
    warnings: tuple[str, ...]
    cautions: tuple[str, ...]
    totals: tuple[Total, ...]
    sheets: tuple[Sheet, ...] = dataclasses.field(repr=False)
    idle: tuple[str, ...]
    comparison: Table
    verdict: str
    baseline_violations: tuple[str, ...]
    caveats: tuple[str, ...]
    credit: str
    basemap: dict[str, tuple[tuple[Position, ...], ...]] = dataclasses.field(repr=False)
    is_excerpt: bool

    def to_dict(self) -> dict[str, Any]:
        """The same as dicts, lists, texts and numbers, for JSON."""
        plain: dict[str, Any] = json.loads(json.dumps(self, default=vars, allow_nan=False))
        return plain
