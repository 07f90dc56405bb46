"""The rules of rules.toml, applied to the tags of one way, node or turn restriction."""

import enum
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import resources
from typing import Any, Self

from permqio.routing.model.energy import Vehicle
from permqio.routing.travel.maps.tags import units

Tags = Mapping[str, str]

RULES_TEXT = (resources.files(__package__) / "rules.toml").read_text("utf-8")
RULES = tomllib.loads(RULES_TEXT)
DIRECTIONS = ("forward", "backward")

MODES = {mode for profile in RULES["profiles"].values() for mode in profile["modes"]}
KEY_STEMS = MODES | {
    *("access", "area", "barrier", "bollard", "bridge", "cycleway", "duration", "except", "highway", "impassable"),
    *("junction", "kerb", "lanes", "maxheight", "maxspeed", "maxweight", "maxweightrating", "motorroad", "oneway"),
    *("restriction", "route", "sac_scale", "service", "smoothness", "surface", "tracktype", "tunnel", "waterway"),
    "width",
}
"""The rules read only keys that are one of these, or start with one and a colon."""


class Access(enum.IntEnum):
    """Who may pass. The middle two may be used to reach a stop or to leave one, and never as a short cut."""

    OPEN = 0
    DESTINATION = 1
    PRIVATE = 2
    CLOSED = 3


_ACCESS = {value: Access[name.upper()] for name, values in RULES["access"].items() for value in values}


def has_any(tags: Tags, values: Mapping[str, Sequence[str]]) -> bool:
    """Whether any key has one of the values that are listed for it."""
    return any(tags.get(key) in listed for key, listed in values.items())


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") in RULES["ways"]["ferries"]


@dataclass(frozen=True)
class Traveller:
    """All of a vehicle that decides its roads and its speeds. `own_kmh` is for one that cannot keep up with traffic."""

    profile: str
    height_m: float
    laden_kg: float
    own_kmh: float | None

    @classmethod
    def of(cls, vehicle: Vehicle) -> Self:
        profile = vehicle.road_profile
        return cls(
            profile,
            vehicle.height_m or RULES["profiles"][profile]["height_m"],
            vehicle.mass_kg + vehicle.payload_kg,
            vehicle.speed_kmh if vehicle.is_slow or profile == "bike" else None,
        )

    @cached_property
    def rules(self) -> dict[str, Any]:
        """Those of its profile."""
        own = RULES["profiles"][self.profile]
        return {**RULES["profiles"].get(own.get("like"), {}), **own}

    def way(self, tags: Tags, direction: str) -> tuple[Access, float]:
        """Its access to a way in one direction, and its speed there in km/h."""
        access, kmh = self._on_ferry(tags) if is_ferry(tags) else self._on_road(tags, direction)
        access = max(access, self._by_size(tags, direction))
        if access == Access.CLOSED or kmh <= 0 or not self._may_head(tags, direction):
            return Access.CLOSED, 0
        return access, kmh

    def reluctance(self, tags: Tags) -> float:
        """How many seconds one second on this way counts as, in choosing a path."""
        factors = [by_value.get(tags.get(key), 1) for key, by_value in self.rules["reluctance"].items()]
        if all(self._may_head(tags, direction) for direction in DIRECTIONS):
            width = 0 if tags.get("lanes") == "1" else units.metres(tags.get("width", ""))
            factors += [
                row["reluctance"] for row in self.rules["narrow"] if width is not None and width < row["below_m"]
            ]
        return float(max(factors))

    def node(self, tags: Tags) -> tuple[Access, float]:
        """Its access through a node, and the seconds that passing takes."""
        barrier, delays = tags.get("barrier", "no"), self.rules["barriers"]
        value = self._signed(tags) or tags.get("access")
        if value is not None and "barrier" in tags:
            access = _access(value)
            if barrier not in delays and self._signed(tags) is None and tags.get("bollard") is None:
                access = Access.CLOSED  # The plain key says who may pass, and not that a van fits through.
        elif barrier in delays:
            access = Access.OPEN
        else:
            access = Access.DESTINATION if tags.get("bollard") == "rising" else Access.CLOSED
        if access == Access.CLOSED and self._opens_at_times(tags):
            access = Access.DESTINATION
        delay = delays.get(barrier, 0) + self.rules["node_delay_s"].get(tags.get("highway"), 0)
        return max(access, self._by_size(tags, DIRECTIONS[0])), delay

    def restriction(self, tags: Tags) -> str:
        """What a turn restriction is to it: "no", "only", or nothing."""
        # Lorries keep to the access of cars where they have none of their own, but a car's exemption is not theirs.
        modes = [mode for mode in self.rules["modes"] if (self.profile, mode) != ("lorry", "motorcar")]
        if {mode.strip() for mode in tags.get("except", "").split(";")}.intersection(modes):
            return ""
        keys = (*(f"restriction:{mode}" for mode in self.rules["modes"]), "restriction")
        value = next((tags[key] for key in keys if key in tags), "")
        kind = value.partition("_")[0]
        return kind if kind in ("no", "only") and not value.endswith("_on_red") else ""

    def _on_road(self, tags: Tags, direction: str) -> tuple[Access, float]:
        highway, rules = tags.get("highway"), self.rules
        kmh = rules["kmh"].get(highway) or rules["if_signed_kmh"].get(highway)
        is_too_fast = self.own_kmh is not None and has_any(tags, RULES["ways"]["fast_roads"])
        if kmh is None or is_too_fast or has_any(tags, RULES["ways"]["closed"]):
            return Access.CLOSED, 0
        value = self._signed(tags, direction)
        if highway in rules["kmh"]:
            value = value or tags.get("access", "yes")
            kmh = self._by_limit(tags, direction, kmh)
        elif highway in rules["if_signed_by_access"]:
            value = value or tags.get("access")
        access = _access(value or "no")
        if access == Access.CLOSED and self._opens_at_times(tags):
            access = Access.DESTINATION
        elif value is None and highway in rules["pushed"]:
            access, value = max(Access.DESTINATION, _access(tags.get("access", "yes"))), "dismount"
        if highway == "pedestrian" and self.profile != "bike":
            access = max(access, Access.DESTINATION)
        if value == "dismount":
            kmh = rules.get("pushed_kmh", 0)
        caps = (by_value.get(tags.get(key), kmh) for key, by_value in rules["most_kmh"].items())
        return access, min(kmh, *caps, self.own_kmh or rules["top_kmh"])

    def _on_ferry(self, tags: Tags) -> tuple[Access, float]:
        """One that does not say that it takes motor vehicles is for people and bikes."""
        value = self._signed(tags) or tags.get("access", "yes" if self.profile == "bike" else "no")
        seconds, metres = units.seconds(tags.get("duration", "")), float(tags.get("length", 0))
        return _access(value), 3.6 * metres / seconds if seconds and metres else RULES["ways"]["ferry_kmh"]

    def _signed(self, tags: Tags, direction: str = "") -> str | None:
        """The value of the most specific access key that names a kind of vehicle."""
        for mode in self.rules["modes"]:
            if value := tags.get(f"{mode}:{direction}") or tags.get(mode):
                return value
        return None

    def _opens_at_times(self, tags: Tags) -> bool:
        """As with "delivery @ (06:00-11:00)". The hours themselves are not kept."""
        for mode in (*self.rules["modes"], "access"):
            if conditions := tags.get(f"{mode}:conditional"):
                return any(_access(part.partition("@")[0]) <= Access.DESTINATION for part in conditions.split(";"))
            if mode in tags:
                break
        return False

    def _by_limit(self, tags: Tags, direction: str, usual_kmh: float) -> float:
        text = next(self._values(tags, "maxspeed", direction), tags.get("maxspeed:type", "")).lower()
        kinds = RULES["maxspeed"]
        limit = units.kmh(text) or kinds.get(text) or kinds.get(text.rpartition(":")[2])
        if limit is None and "zone" in text:
            limit = units.kmh(text.rpartition("zone")[2].lstrip(":"))
        if not limit:
            return usual_kmh
        kmh: float = limit * self.rules["share_of_limit"]
        return min(kmh, usual_kmh) if self.profile == "bike" else kmh

    def _by_size(self, tags: Tags, direction: str) -> Access:
        if self._exceeds(tags, ("maxheight", "maxheight:physical"), direction, units.metres, self.height_m):
            return Access.CLOSED
        for key in ("maxweight", "maxweightrating"):
            if self._exceeds(tags, (key,), direction, units.kg, self.laden_kg):
                exemptions = " ".join(f"{name} {value}" for name, value in tags.items() if name.startswith(f"{key}:"))
                is_exempt = "none" in exemptions and ("destination" in exemptions or "delivery" in exemptions)
                return Access.DESTINATION if is_exempt else Access.CLOSED
        return Access.OPEN

    def _exceeds(
        self, tags: Tags, keys: Sequence[str], direction: str, read: Callable[[str], float | None], size: float
    ) -> bool:
        limits = (read(next(self._values(tags, key, direction), "")) for key in keys)
        return any(limit and size > limit for limit in limits)

    def _values(self, tags: Tags, key: str, direction: str) -> Iterator[str]:
        """Those of a key and its variants for this vehicle and direction, the most specific first."""
        for stem in (*(f"{key}:{mode}" for mode in self.rules["modes"]), key):
            yield from (tags[name] for name in (f"{stem}:{direction}", stem) if name in tags)

    def _may_head(self, tags: Tags, direction: str) -> bool:
        oneway = RULES["oneway"]
        own = next((tags[key] for mode in self.rules["modes"] if (key := f"oneway:{mode}") in tags), None)
        lanes = (tags.get(f"cycleway{side}") for side in ("", ":left", ":right", ":both"))
        if own is None and any(lane in self.rules.get("contraflow", ()) for lane in lanes):
            return True
        value = own or tags.get("oneway", "yes" if has_any(tags, oneway["implied"]) else "no")
        return value not in oneway["neither"] and value not in oneway[DIRECTIONS[direction == "forward"]]


def _access(value: str) -> Access:
    """Of several values, the most generous."""
    return min(_ACCESS.get(part.strip(), Access.CLOSED) for part in value.split(";"))
