"""What a route in plan mode violates, under VROOM's names for the causes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from permqio.routing.vroom.itinerary import Itinerary
from permqio.routing.vroom.plan_mode import windows_of
from permqio.routing.vroom.request import Amounts, Break, Task
from permqio.times import Windows

Violation = dict[str, Any]
_TIMED = ("lead_time", "delay")


def by_step(
    itinerary: Itinerary, steps: Sequence[Mapping[str, Any]], shipments: Iterable[tuple[Task, Task]]
) -> Iterator[list[Violation]]:
    """`steps` are those of the answer, as it is by their whole seconds that a rule is kept or not."""
    vehicle, misplaced = itinerary.vehicle, _out_of_sequence(itinerary.tasks, shipments)
    for visit, step, windows in zip(itinerary.visits, steps, windows_of(itinerary), strict=True):
        subject = visit.subject
        causes = {
            "load": _exceeds(visit.load, vehicle.capacity),
            "max_travel_time": step["duration"] > vehicle.max_travel_time,
            "max_distance": step["distance"] > vehicle.max_distance,
        }
        if isinstance(subject, Task):
            causes["skills"] = not subject.skills <= vehicle.skills
            causes["max_tasks"] = visit.leg >= vehicle.max_tasks
            causes["precedence"] = subject in misplaced
        elif isinstance(subject, Break) and subject.max_load is not None:
            causes["max_load"] = _exceeds(visit.load, subject.max_load)
        missed = _missed(step["arrival"] + step["waiting_time"], windows)
        yield [*missed, *({"cause": cause} for cause, holds in causes.items() if holds)]


def missing_breaks(itinerary: Itinerary) -> list[Violation]:
    taken = {visit.subject.id for visit in itinerary.visits if isinstance(visit.subject, Break)}
    return [{"cause": "missing_break"} for each in itinerary.vehicle.breaks if each.id not in taken]


def merged(violations: Iterable[Violation]) -> list[Violation]:
    """Each cause once, with the sum of its durations."""
    durations: Counter[str] = Counter()
    for violation in violations:
        durations[violation["cause"]] += violation.get("duration", 0)
    return [({"duration": time} if cause in _TIMED else {}) | {"cause": cause} for cause, time in durations.items()]


def _missed(start: int, windows: Windows) -> list[Violation]:
    """The nearest window counts."""
    opens, closes = min(windows, key=lambda window: max(window[0] - start, start - window[1]))
    by_cause = zip(_TIMED, (opens - start, start - closes), strict=True)
    return [{"duration": time, "cause": cause} for cause, time in by_cause if time > 0]


def _exceeds(load: Amounts, limit: Amounts) -> bool:
    return any(amount > most for amount, most in zip(load, limit, strict=True))


def _out_of_sequence(tasks: Sequence[Task], shipments: Iterable[tuple[Task, Task]]) -> set[Task]:
    """The ends of each shipment whose pickup does not come before its delivery on this route."""
    rank = {task: k for k, task in enumerate(tasks)}
    return {end for ends in shipments if not rank.get(ends[0], len(tasks)) < rank.get(ends[1], 0) for end in ends}
