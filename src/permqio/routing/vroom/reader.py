"""From VROOM's JSON to a `Request`. What VROOM refuses is refused, and what it passes over is warned of."""

import dataclasses
import math
from typing import Any

from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing.model.energy import FIGURES, VEHICLES
from permqio.routing.model.energy import Vehicle as EnergyModel
from permqio.routing.vroom.fields import Fields, refusal
from permqio.routing.vroom.matrices import read_matrices
from permqio.routing.vroom.request import (
    ALWAYS,
    DEFAULT_PROFILE,
    Amounts,
    Break,
    Costs,
    Durations,
    Location,
    Matrices,
    Position,
    Request,
    Step,
    Task,
    TaskType,
    Vehicle,
)

_MOST_PRIORITY = 100
_MOST_SPEED_FACTOR = 5
_STEP_TYPES = ("start", "job", "pickup", "delivery", "break", "end")
_FORCED_TIMES = ("service_at", "service_after", "service_before")


def read_request(content: Any, plan_mode: bool, diagnostics: Diagnostics) -> Request:
    top = Fields(content)
    top.require("vehicles")
    top.raw("options")  # They are for vroom-express, which leaves them in.
    if not (fleet := top.objects("vehicles")):
        raise refusal("vehicles", "is empty")
    reader = _Reader(fleet, plan_mode)
    for job in top.objects("jobs"):
        reader.job(job)
    shipments = [reader.shipment(shipment) for shipment in top.objects("shipments")]
    if not reader.tasks:
        raise refusal("", "has no task: it needs a job or a shipment")
    vehicles, ids = [reader.vehicle(vehicle) for vehicle in fleet], set()
    for fields, vehicle in zip(fleet, vehicles, strict=True):
        if vehicle.id in ids:
            fields.remark("id", "is that of an earlier vehicle too, so their routes cannot be told apart")
        ids.add(vehicle.id)

    places = list(reader.places.values())
    matrices = read_matrices(top, places, [vehicle.profile for vehicle in vehicles])
    for fields, vehicle in zip(fleet, vehicles, strict=True):
        _check_costs(fields, vehicle, matrices[vehicle.profile])
    top.warn_of_unused(diagnostics)
    return Request(vehicles, list(reader.tasks.values()), shipments, places, matrices)


class _Reader:
    """Tasks come first, as the vehicles' steps name them."""

    def __init__(self, fleet: list[Fields], plan_mode: bool) -> None:
        self.tasks: dict[tuple[str, int], Task] = {}
        self.places: dict[int | Position | None, Location] = {}
        self._nothing = (0,) * len(fleet[0].wholes("capacity"))
        self._has_energy = any("energy_model" in vehicle for vehicle in fleet)
        self._plan_mode = plan_mode
        self._routed: set[Task] = set()

    def job(self, job: Fields) -> None:
        has_new_names = "delivery" in job or "pickup" in job
        if has_new_names:
            job.remark("amount", "is ignored beside a delivery or a pickup")
        self._task(
            job,
            "job",
            job,
            delivery=self._amounts(job, "amount" if "amount" in job and not has_new_names else "delivery"),
            pickup=self._amounts(job, "pickup"),
            delivery_kg=self._weight(job, "delivery_kg"),
            pickup_kg=self._weight(job, "pickup_kg"),
        )

    def shipment(self, shipment: Fields) -> tuple[Task, Task]:
        shipment.require("pickup", "delivery")
        amount, kg, nothing = self._amounts(shipment, "amount"), self._weight(shipment, "amount_kg"), self._nothing
        pickup, delivery = shipment.object("pickup"), shipment.object("delivery")
        return (
            self._task(pickup, "pickup", shipment, pickup=amount, delivery=nothing, pickup_kg=kg),
            self._task(delivery, "delivery", shipment, delivery=amount, pickup=nothing, delivery_kg=kg),
        )

    def vehicle(self, vehicle: Fields) -> Vehicle:
        start, end = (self._location(vehicle, key, f"{key}_index") for key in ("start", "end"))
        if start is None and end is None:
            raise refusal(vehicle.path, "needs a start or an end")
        if not 1e-6 < (speed_factor := vehicle.number("speed_factor", 1)) <= _MOST_SPEED_FACTOR:
            raise refusal(vehicle.at("speed_factor"), f"must be above 0 and at most 5, not {speed_factor:g}")
        if self._nothing:
            vehicle.require("capacity")
        breaks, costs = self._breaks(vehicle), vehicle.object("costs")
        if "energy_model" not in vehicle:
            costs.remark("per_kwh", "is ignored, as the vehicle has no energy_model")
        return Vehicle(
            id=vehicle.id(),
            description=vehicle.text("description"),
            steps=self._steps(vehicle, breaks),
            profile=vehicle.text("profile") or DEFAULT_PROFILE,
            type=vehicle.text("type"),
            start=start,
            end=end,
            capacity=self._amounts(vehicle, "capacity"),
            skills=frozenset(vehicle.wholes("skills")),
            shift=vehicle.window("time_window"),
            breaks=tuple(sorted(breaks.values(), key=lambda each: each.windows[0])),
            speed_factor=speed_factor,
            costs=Costs._make(costs.whole(key, default) for key, default in Costs._field_defaults.items()),
            max_tasks=vehicle.whole("max_tasks", math.inf),
            max_travel_time=vehicle.whole("max_travel_time", math.inf),
            max_distance=vehicle.whole("max_distance", math.inf),
            energy_model=_energy_model(vehicle),
        )

    def _task(self, fields: Fields, task_type: TaskType, order: Fields, **cargo: Any) -> Task:
        """`order` is the job itself, or the shipment that this is one end of."""
        if (location := self._location(fields, "location", "location_index")) is None:
            raise refusal(fields.path, "needs a location or a location_index")
        task = Task(
            type=task_type,
            id=fields.id(),
            description=fields.text("description"),
            location=location,
            setup=_durations(fields, "setup"),
            service=_durations(fields, "service"),
            windows=fields.windows("time_windows"),
            skills=frozenset(order.wholes("skills")),
            priority=order.whole("priority", 0, _MOST_PRIORITY),
            **cargo,
        )
        if self.tasks.setdefault((task.type, task.id), task) is not task:
            raise refusal(fields.at("id"), f"is {task.id}, and so is that of an earlier {task.type}")
        return task

    def _location(self, fields: Fields, key: str, index_key: str) -> Location | None:
        position, index = fields.position(key), fields.whole(index_key, None)
        if position is None and index is None:
            return None
        own = Location(len(self.places), index, position)
        if (next(iter(self.places.values()), own).index_given is None) != (index is None):
            has = "has no" if index is None else "has a"
            raise refusal(fields.path, f"{has} {index_key}. Either all locations have an index, or none")
        name = position if index is None else index
        first = self.places.setdefault(name, own)
        if first.position is None:
            self.places[name] = first._replace(position=position)
        return own._replace(place=first.place)

    def _amounts(self, fields: Fields, key: str) -> Amounts:
        amounts = fields.wholes(key)
        if key in fields and len(amounts) != len(self._nothing):
            sizes = f"has a length of {len(amounts)}, and the first vehicle's capacity one of {len(self._nothing)}"
            raise refusal(fields.at(key), sizes)
        return amounts or self._nothing

    def _weight(self, fields: Fields, key: str) -> float:
        if self._has_energy:
            return fields.number(key, 0)
        fields.remark(key, "is ignored, as no vehicle has an energy_model")
        return 0.0

    def _breaks(self, vehicle: Fields) -> dict[int, Break]:
        breaks = {}
        for fields in vehicle.objects("breaks"):
            if (number := fields.id()) in breaks:
                raise refusal(fields.at("id"), f"is {number}, and so is that of an earlier break")
            max_load = self._amounts(fields, "max_load")
            breaks[number] = Break(
                id=number,
                description=fields.text("description"),
                service=fields.whole("service", 0),
                windows=fields.windows("time_windows"),
                max_load=max_load if "max_load" in fields and max_load else None,
            )
        return breaks

    def _steps(self, vehicle: Fields, breaks: dict[int, Break]) -> tuple[Step, ...]:
        given, between, ends = vehicle.objects("steps"), [], {"start": Step(None), "end": Step(None)}
        for k, fields in enumerate(given):
            if (step_type := fields.text("type")) not in _STEP_TYPES:
                raise refusal(fields.at("type"), f"must be one of {', '.join(_STEP_TYPES)}, not {step_type!r}")
            if step_type not in ends:
                between.append(self._step(fields, self._subject(fields, step_type, breaks)))
            elif k == (0 if step_type == "start" else len(given) - 1):
                ends[step_type] = self._step(fields, None)
            else:
                raise refusal(fields.path, f"is the {step_type}, but stands among the other steps")
        return (ends["start"], *between, ends["end"]) if given else ()

    def _subject(self, step: Fields, step_type: str, breaks: dict[int, Break]) -> Task | Break:
        number = step.id()
        subject = breaks.get(number) if step_type == "break" else self.tasks.get((step_type, number))
        if subject is None:
            raise refusal(step.path, f"names {step_type} {number}, and there is none with that id")
        if isinstance(subject, Task):
            if subject in self._routed:
                raise refusal(step.path, f"names {subject}, and so does an earlier step")
            self._routed.add(subject)
        return subject

    def _step(self, step: Fields, subject: Task | Break | None) -> Step:
        at, after, before = (step.whole(key, None) for key in _FORCED_TIMES)
        for key in () if self._plan_mode else _FORCED_TIMES:
            step.remark(key, "is ignored, as it counts only in plan mode")
        earliest = max(time for time in (at, after, ALWAYS[0]) if time is not None)
        return Step(subject, (earliest, min(time for time in (at, before, ALWAYS[1]) if time is not None)))


def _durations(task: Fields, key: str) -> Durations:
    per_type = task.object(f"{key}_per_type")
    if "" in per_type:
        raise refusal(per_type.path, "has an empty name for a type")
    return Durations(task.whole(key, 0), {name: per_type.whole(name, 0) for name in per_type})


def _energy_model(vehicle: Fields) -> EnergyModel | None:
    """A name, or an object with some figures and the name of the model that has the rest."""
    given = vehicle.raw("energy_model")
    if "energy_model" not in vehicle:
        return None
    own = Fields({"name": given}) if isinstance(given, str) else vehicle.object("energy_model")
    if (model := VEHICLES.get(name := own.text("name") or "e-van")) is None:
        raise refusal(vehicle.at("energy_model"), f"must name one of {', '.join(VEHICLES)}, not {name!r}")
    figures: dict[str, Any] = {figure: own.number(figure, getattr(model, figure)) for figure in FIGURES}
    try:
        return dataclasses.replace(model, **figures)
    except InputError as error:
        raise refusal(own.path, f"cannot be used: {str(error).rstrip('.')}") from None


def _check_costs(fields: Fields, vehicle: Vehicle, matrices: Matrices) -> None:
    if matrices.costs is None:
        return
    if vehicle.costs.per_hour != Costs().per_hour:
        raise refusal(
            fields.at("costs.per_hour"), f"cannot be set, as the profile {vehicle.profile} has a matrix of costs"
        )
    if vehicle.costs.per_km:
        fields.remark("costs", "has a per_km, which is ignored beside a matrix of costs")
