"""The fleets' instances, and who runs on them for how long."""

from functools import partial
from pathlib import Path

from benchmarks import library
from benchmarks.fleets import mixed, readers
from benchmarks.fleets.referee import Source
from benchmarks.harness import report
from benchmarks.harness.rules import UNSEEDED, US, Case, Entrant, Race

FAMILIES = ("cvrp", "vrptw", "hfvrp", "mdvrptw", "sdvrptw", "mtvrptw", "pcvrptw", "pdptw", "ccvrp", "tsptw", "sop")
# The families whose rules and cost a peer can state.
PYVRP_FAMILIES = set(FAMILIES) - {"ccvrp", "sop"}
VROOM_FAMILIES = {"cvrp", "vrptw", "hfvrp", "pdptw", "tsptw"}
# The grace is for starting a process and building a model. The peers compute with scaled whole numbers.
PEER_RULES = {"grace": 20, "tolerance": 1e-3}


def instances(folder: Path, family: str) -> list[library.Instance]:
    """Of cvrp, the X set."""
    rows = [row for row in library.load(folder).values() if row.family == family]
    return [row for row in rows if family != "cvrp" or row.name.startswith("X-")]


def source(row: library.Instance) -> Source:
    """A name such as lc103/9 gives the number of vehicles."""
    return Source(row.family, row.path, int(row.name.partition("/")[2] or 0) or None)


def cases(folder: Path) -> list[Case]:
    """A run may stop at the best known value, to the two decimals that most are published with."""
    found = []
    for family in FAMILIES:
        margin = 1e-6 if family in ("mdvrptw", "sdvrptw") else 0.005
        for row in instances(folder, family):
            load = partial(readers.read, *source(row))
            found.append(Case(family, row.name, load, row.best_known, target=row.best_known + margin))
    return found


def energy_case(path: Path) -> Case:
    """With a vehicle as heavy as its payload, against the best known shortest plan driven the better way round."""
    vehicle = readers.read("cvrp", path).vehicles[0]
    load = partial(readers.read, "cvrp", path, vehicle_weight=vehicle.capacity)
    model, routes = load(), readers.solution(path.with_suffix(".sol"))
    energy = sum(min(model.route_cost(vehicle, way) for way in (route, route[::-1])) for route in routes)
    return Case("cvrp", path.stem, load, energy)


def peers(seconds: float, families: set[str]) -> list[Entrant]:
    """VROOM gives no answer before its end, so it has no earlier reading."""
    return [
        Entrant("PyVRP", "pyvrp", ".pyvrp:solve", (seconds,), (1,), groups=families & PYVRP_FAMILIES, seeds=(1,)),
        Entrant("OR-Tools", "ortools", ".ortools:solve", (seconds,), (1,), groups=families, seeds=UNSEEDED),
        Entrant("VROOM", "pyvroom", ".vroom:solve", (seconds,), groups=families & VROOM_FAMILIES, seeds=UNSEEDED),
    ]


TWO_WORKERS = Entrant(US, "permqio", ".ours:solve", (10,), threads=2)
RACES = {
    "fleets": Race(
        "One thread",
        "Eleven families of public instances.",
        cases,
        (Entrant(US, "permqio", ".ours:solve", (1,)), *peers(10, set(FAMILIES[:2])), *peers(5, set(FAMILIES[2:]))),
        summary=report.by_family,
        **PEER_RULES,
    ),
    "gaps": Race("Two workers", "The same instances.", cases, (TWO_WORKERS,), summary=report.our_spread),
    "mixed": Race(
        "Mixed fleets",
        "Generated fleets of several sizes of vehicle, with fixed costs.",
        mixed.cases,
        (
            Entrant(US, "permqio", ".ours:solve", (1,)),
            Entrant("PyVRP", "pyvrp", ".pyvrp:solve", (5,), seeds=(1,)),
        ),
        summary=report.against_peer,
        **PEER_RULES,
    ),
    "energy": Race(
        "Energy",
        "The X instances, against the energy of the best known shortest plan.",
        lambda folder: [energy_case(row.path) for row in instances(folder, "cvrp")],
        (TWO_WORKERS, Entrant("OR-Tools", "ortools", ".ortools:solve", (10,), seeds=UNSEEDED)),
        summary=report.by_energy,
        **PEER_RULES,
    ),
}
