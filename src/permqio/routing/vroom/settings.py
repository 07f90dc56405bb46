"""What VROOM is told on its command line."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from permqio import checks

ROUTERS = ("osrm", "libosrm", "ors", "valhalla")
DEEPEST = 5


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a request is to be answered.

    Attributes:
        limit: The most seconds to take, not counting compilation. A first plan is made however few they are.
        threads: The most to search on.
        explore: How long to search, from 0 to 5. More counts as 5.
        choose_eta: Plan mode: keep the vehicles' `steps`, choose their times, and report what they violate.
        geometry: Give each route its line along the roads, and its distance.
        router: "osrm" or "valhalla", for what the request's matrices do not say. VROOM's other two are refused only
            when they would be asked.
        hosts: By profile, its server's host, which may go on with a path. By default this machine.
        ports: By profile, its server's port. By default 5000.
        map: An OpenStreetMap file, in place of any server.
        max_snap: The most metres from a location to its road. By default 1,000 on a map, and 35,000 for OSRM.
        seed: The same request and seed get the same answer, unless the `limit` cuts the search short.

    Raises:
        InputError: If one of them cannot be used.
    """

    limit: float | None = None
    threads: int = 4
    explore: int = DEEPEST
    choose_eta: bool = False
    geometry: bool = False
    router: str = "osrm"
    hosts: Mapping[str, str] = field(default_factory=dict)
    ports: Mapping[str, int] = field(default_factory=dict)
    map: str | os.PathLike[str] | None = None
    max_snap: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.limit is not None:
            checks.number("limit", self.limit)
        if self.max_snap is not None:
            checks.number("max_snap", self.max_snap, above=0)
        for name, least in (("threads", 1), ("explore", 0), ("seed", 0)):
            object.__setattr__(self, name, checks.whole(name, getattr(self, name), least))
        checks.choice("router", self.router, ROUTERS)
