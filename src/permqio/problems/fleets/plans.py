"""A fleet's plan, as the audit gives it."""

import math
from dataclasses import dataclass, field

from permqio.arrays import Floats
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.rule_violations import RuleViolation
from permqio.problems.fleets.schedule import Pause
from permqio.problems.fleets.vehicle_types import Node
from permqio.wording import counted


@dataclass(frozen=True, eq=False)
class Journey:
    """One vehicle's day. Each array has an entry for each of `nodes`, which include the start and the end."""

    nodes: list[Node]
    """An open start is None."""
    arrivals: Floats
    """After any breaks on the way."""
    starts: Floats
    """Of set-up and service, after any wait."""
    departures: Floats
    setups: Floats
    """At the start, the loading time."""
    late: Floats
    """How long after its last window each starts."""
    slacks: Floats
    """How much later each could start, with no window missed from there on."""
    pauses: list[Pause]
    """The breaks that are taken."""
    loads: Floats
    """Of each amount, on leaving."""
    weights: Floats
    distance: float
    duration: float
    driving: float
    overtime: float
    energy: float
    cost: float
    concessions: float
    """From 1 to 2 for each late stop, and for overtime, where that has no price. The longer, the more."""
    legs: PathLegs = field(repr=False)
    leg_energies: Floats = field(repr=False)
    violations: list[RuleViolation] = field(repr=False)
    """Of the rules that concern this vehicle alone, which leaves out those that link stops."""

    @property
    def end(self) -> float:
        """When the day is over."""
        return float(max([self.departures[-1], *(pause.end for pause in self.pauses[-1:])]))

    def __str__(self) -> str:
        energy = f"energy {self.energy:,.6g}, " if self.energy else ""
        times = f"time {self.starts[0]:,.6g} to {self.end:,.6g}"
        way = " > ".join(str(node) for node in self.nodes if node is not None)
        return f"{way} (distance {self.distance:,.6g}, {times}, {energy}cost {self.cost:,.6g})"


@dataclass(frozen=True, eq=False)
class FleetPlan:
    """Who serves what. `cost` is that of the routes and of the prizes forgone, whether or not a rule is broken."""

    routes: list[list[Node]]
    unserved: list[Node]
    journeys: list[Journey | None]
    """One for each vehicle. That of an idle vehicle is None."""
    violations: list[RuleViolation]
    feasible: bool
    """Whether no rule is broken, and each stop without a prize is served."""
    cost: float
    imbalance: float
    """0 if the shares are even, or need not be. It grows with the square of what a vehicle is over or under."""

    @property
    def concessions(self) -> float:
        """Those of all journeys."""
        return math.fsum(journey.concessions for journey in self.journeys if journey)

    @property
    def faults(self) -> list[RuleViolation]:
        """Another name for `violations`."""
        return self.violations

    def __str__(self) -> str:
        used = [f"vehicle {vehicle}: {journey}" for vehicle, journey in enumerate(self.journeys) if journey]
        verdict = "feasible" if self.feasible else "not feasible"
        lines = [f"{len(used):,} of {counted(len(self.journeys), 'vehicle')}, cost {self.cost:,.8g}, {verdict}", *used]
        if self.unserved:
            lines.append(f"unserved: {', '.join(map(str, self.unserved))}")
        return "\n".join([*lines, *(f"broken: {violation}" for violation in self.violations)])
