"""What a report holds. All text is on one line and is not escaped, and no number is infinite."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Literal

Position = tuple[float, float]
"""Latitude and longitude."""
Table = tuple[tuple[str, ...], ...]
"""A header, and then the rows."""


@dataclass(frozen=True)
class Remark:
    """A few words that must stand out at a stop. A rule that is broken there is a fault, and no remark."""

    kind: Literal["late", "tight", "change", "rule"]
    text: str


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One activity, as a line of a driver's sheet. A text that does not apply is empty."""

    kind: str
    number: int | None  # Only a stop has one.
    mark: str  # Its number, or its kind.
    is_depot: bool
    pin: str  # What a map calls its place, if it is no stop.
    label: str
    position: Position | None  # A break has none.
    arrive: str
    wait: str
    leave: str
    windows: tuple[str, ...]
    closed: tuple[str, ...]
    task: str
    on_board: str
    leg_km: str
    leg_kwh: str
    notes: tuple[str, ...]
    faults: tuple[str, ...]  # The rules that are broken here, in a few words each.
    remarks: tuple[Remark, ...]
    link: str  # To the phone's navigation.
    apple_link: str
    # For the charts:
    times_s: tuple[float, float, float]  # Of arriving, starting and leaving.
    windows_s: tuple[tuple[float, float | None], ...]
    closed_s: tuple[tuple[float, float | None], ...]
    late_s: float
    load_kg: float
    total_km: float
    total_kwh: float

    @property
    def hours(self) -> str:
        """Its windows, and when it is closed."""
        return ", ".join([*self.windows, *(f"closed {each}" for each in self.closed)])

    @property
    def flags(self) -> tuple[str, ...]:
        """Its faults and its remarks."""
        return (*self.faults, *(remark.text for remark in self.remarks))


@dataclass(frozen=True)
class Parcel:
    """One line of a loading list."""

    number: int
    label: str
    amount: str


@dataclass(frozen=True)
class Loading:
    """What goes on board at one place, in the order of loading."""

    heading: str
    parcels: tuple[Parcel, ...]
    is_on_the_way: bool  # At a reload or a transfer, and not at the start.


@dataclass(frozen=True)
class Gauge:
    """How much of one limit a vehicle needs."""

    text: str
    percent: float  # At most 100.
    is_over: bool


@dataclass(frozen=True)
class Difference:
    """What planning again has changed of one stop, as one driver sees it. `was` and `now` are times, or empty."""

    label: str
    what: str
    was: str
    now: str


@dataclass(frozen=True)
class Briefing:
    """What one driver must be told when the day is planned again."""

    heading: str
    differences: tuple[Difference, ...]


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One vehicle's day."""

    vehicle: str
    driver: str
    name: str  # Those two together.
    date: str
    model: str
    letter: str  # On a map of several routes, stop 7 of B is B7.
    colour: str
    dashes: tuple[float, ...]
    summary: str
    brief: str
    saving: str  # Over its own baselines, for one of several groups.
    gauges: tuple[Gauge, ...]
    violations: tuple[str, ...]
    notice: str  # Of its late stops and its overtime.
    overtime_s: float
    briefing: Briefing | None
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
class Day:
    """The routes that share a map and a timeline. If the plan has one day, its heading and summary are empty."""

    heading: str
    summary: str
    sheets: tuple[int, ...]  # Their places among the report's sheets, counted from 1.
    unserved: tuple[Omission, ...]
    idle: tuple[str, ...]


@dataclass(frozen=True)
class Notice:
    """A list that the dispatcher must see, though no rule is broken."""

    kind: Literal["late", "overtime", "out_of_service", "set_aside"]
    heading: str
    items: tuple[str, ...]


@dataclass(frozen=True)
class Total:
    """One figure of the whole plan."""

    name: str
    value: str
    unit: str
    is_alarming: bool = False


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that is shown of a plan, already summed and worded. The text, the page and the picture are drawn from it.

    Its wording is for people, and may change in any release. A program should read `Plan.to_dict`.

    Attributes:
        title, date, headline: What was planned, and for or on which day.
        violations_heading, violations: The rules that an evaluated plan breaks.
        unserved_heading, unserved: The stops that are on no route.
        notices: Late stops, overtime, vehicles that are out of service, and stops that are done, failed or cancelled.
        briefings: What planning again has changed, for each driver whom it concerns.
        alert: Why the times and distances cannot be relied on, if they cannot.
        warnings: The plan's diagnostics.
        cautions: What each driver must know about the times.
        totals: The main figures.
        days: One, or each of a week's.
        sheets: One for each route.
        idle: The vehicles that could be used and never are.
        comparison, verdict: The plan beside its baselines, and what that shows.
        baseline_violations: The first few rules that the plan as given breaks.
        caveats: What the figures rest on.
        credit: Whom a map must credit.
        basemap: The lines of the background, by their kind.
        is_excerpt: Whether it is one driver's part of a plan. One who has lost all stops has a briefing, and no sheet.
    """

    title: str
    date: str
    headline: str
    violations_heading: str
    violations: tuple[str, ...]
    unserved_heading: str
    unserved: tuple[Omission, ...]
    notices: tuple[Notice, ...]
    briefings: tuple[Briefing, ...]
    alert: str
    warnings: tuple[str, ...]
    cautions: tuple[str, ...]
    totals: tuple[Total, ...]
    days: tuple[Day, ...]
    sheets: tuple[Sheet, ...] = dataclasses.field(repr=False)
    idle: tuple[str, ...]
    comparison: Table
    verdict: str
    baseline_violations: tuple[str, ...]
    caveats: tuple[str, ...]
    credit: str
    basemap: dict[str, tuple[tuple[Position, ...], ...]] = dataclasses.field(repr=False)
    is_excerpt: bool

    def sheets_of(self, day: Day) -> dict[int, Sheet]:
        """Those of one of `days`, by their places among `sheets`, counted from 1."""
        return {number: self.sheets[number - 1] for number in day.sheets}

    def to_dict(self) -> dict[str, Any]:
        """The same as dicts, lists, texts and numbers, for JSON."""
        plain: dict[str, Any] = json.loads(json.dumps(self, default=vars, allow_nan=False))
        return plain
