"""Race permqio against its peers on single problems, one solver at a time, and write the tables and a plot."""

from functools import partial
from pathlib import Path

from benchmarks import library, readers
from benchmarks.harness import command
from benchmarks.harness.rules import US, Case, Comparison, Entrant, Race

HEAVY = "Delivery, payload equal to the vehicle"
LIGHT = "Delivery, payload a tenth of the vehicle"
SMALL, LARGE = "Python cost, n = 30", "Python cost, n = 100"
CALLS = 30_000


def listed(folder: Path, group: str, family: str, *names: str) -> list[Case]:
    index = library.load(folder)
    rows = [index[family, name] for name in names]
    return [Case(group, row.name, row.model, row.best_known, row.best_known if row.proven else None) for row in rows]


def delivery_cases(folder: Path) -> list[Case]:
    index = library.load(folder)
    return [
        Case(group, name, partial(readers.delivery, index["cvrp", name].path, vehicle_per_payload))
        for group, vehicle_per_payload in ((HEAVY, 1), (LIGHT, 10))
        for name in ("ORTEC-n242-k12", "X-n502-k39", "X-n1001-k43")
    ]


def tour_cases(folder: Path) -> list[Case]:
    return listed(folder, "TSP", "tsp", "pcb442", "pr1002") + listed(folder, "ATSP", "atsp", "ftv170", "rbg323")


def function_cases(folder: Path) -> list[Case]:
    kro = library.load(folder)["tsp", "kroA100"]
    return [
        Case(SMALL, "kroA100, first 30", partial(readers.first_nodes, kro.path, 30)),
        *listed(folder, SMALL, "qap", "nug30"),
        Case(LARGE, kro.name, partial(readers.first_nodes, kro.path, 100), kro.best_known),
        *listed(folder, LARGE, "qap", "sko100a"),
    ]


RACES = {
    "delivery": Race(
        "Delivery",
        "The real grocery round, and the CVRPLIB instances nearest to 500 and 1,000 stops.",
        delivery_cases,
        (
            Entrant(US, "permqio", ".ours:solve", (0.1, 10)),
            Entrant("OR-Tools", "ortools", ".ortools:solve", (10,), earlier=(1,), groups=[HEAVY]),
            Entrant("LKH tour", "elkai", ".lkh:drive", (10,)),
        ),
        (
            Comparison("OR-Tools", 0.1, 10, group=HEAVY),
            *(Comparison("LKH tour", 10, 10, group=group) for group in (HEAVY, LIGHT)),
        ),
    ),
    "tsp": Race(
        "TSP and ATSP",
        "The largest TSP up to 500 and up to 1,002 nodes, and the largest ATSP up to 200 and up to 400.",
        tour_cases,
        (
            Entrant(US, "permqio", ".ours:solve", (1, 10)),
            Entrant("LKH", "elkai", ".lkh:solve", (10,), earlier=(1,)),
            Entrant("PyVRP", "pyvrp", ".pyvrp:solve", (10,), earlier=(1,)),
            Entrant("OR-Tools", "ortools", ".ortools:solve", (10,), earlier=(1,)),
        ),
        (
            *(
                Comparison(peer, seconds, seconds, group=group)
                for group in ("TSP", "ATSP")
                for peer in ("PyVRP", "OR-Tools")
                for seconds in (1, 10)
            ),
            Comparison("LKH", 10, 10),
        ),
    ),
    "qap": Race(
        "Quadratic assignment",
        "The largest instance of three kinds: grid distances, uniform random, and like real life.",
        lambda folder: listed(folder, "QAP", "qap", "sko100a", "tai100a", "tai150b"),
        (
            Entrant(US, "permqio", ".ours:solve", (0.1, 0.5, 2)),
            Entrant("SciPy", "scipy", ".faq:solve", (10,), earlier=(0.5, 2)),
        ),
        (Comparison("SciPy", 0.5, 10),),
    ),
    "jobshop": Race(
        "Job shop",
        "By size, every second one of the seven job shops in benchmarks.quality: 100 to 2,000 operations.",
        lambda folder: listed(folder, "Job shop", "jobshop", "ft10", "ta01", "ta41", "ta71"),
        (
            Entrant(US, "permqio", ".ours:solve", (1, 10), threads=2),
            Entrant("CP-SAT", "ortools", ".cp_sat:solve", (10,), earlier=(1,), threads=2),
        ),
        tuple(Comparison("CP-SAT", seconds, seconds) for seconds in (1, 10)),
    ),
    "function": Race(
        "The same plain Python cost",
        "At each size a tour, where neighbours matter, and an assignment, where positions do.",
        function_cases,
        (
            Entrant(US, "permqio", ".ours:minimize", (CALLS / 3, CALLS)),
            Entrant("pymoo", "pymoo", ".genetic:solve", (CALLS,), earlier=(CALLS / 3,)),
            Entrant("simanneal", "simanneal", ".annealer:solve", (CALLS / 3, CALLS)),
        ),
        tuple(
            Comparison(peer, CALLS / 3, CALLS, group=group)
            for peer in ("pymoo", "simanneal")
            for group in (SMALL, LARGE)
        ),
        unit="evaluations",
    ),
    "penalty": Race(
        "TSP in penalty form",
        "Tours of about 30 and 50 nodes, as n nodes need n² bits.",
        lambda folder: listed(folder, "TSP in penalty form", "tsp", "bayg29", "berlin52"),
        (
            Entrant(US, "permqio", ".ours:solve", (0.03,)),
            Entrant("dwave annealing", "dwave-samplers", ".penalty:anneal", (3,)),
            Entrant("dwave tabu", "dwave-samplers", ".penalty:tabu", (3,)),
        ),
        tuple(Comparison(peer, 0.03, 3) for peer in ("dwave annealing", "dwave tabu")),
    ),
}

if __name__ == "__main__":
    command.main("race", RACES, command.argument_parser(__doc__, RACES).parse_args())
