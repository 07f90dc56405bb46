"""Planning 130 stops again at noon: the whole command's time, and how much of the morning's plan it changes.

python -m benchmarks.noon
"""

import csv
import json
import statistics
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks import tables
from benchmarks.days import STOPS, day_of_rows, write_day
from benchmarks.route_command import measure, town

NOON, RUNS = "12:00", 3
LUNCH = {"break_min": "30", "break_window": "11:30-13:30"}

Rows = list[dict[str, str]]


def read(path: Path) -> Rows:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write(path: Path, rows: Rows) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({title: None for row in rows for title in row}))
        writer.writeheader()
        writer.writerows(rows)


def new_orders(count: int) -> Rows:
    cells = {"kg": "30", "volume_m3": "0.2", "opens": "13:00", "closes": "17:00", "service_min": "6"}
    places = enumerate(town(count)[1:], 1)
    return [
        {"id": f"new {k}", "latitude": str(north), "longitude": str(east), **cells} for k, (_, north, east, _) in places
    ]


def cases(plan: Rows) -> dict[str, tuple[Rows, list[str]]]:
    """The list and the flags of each. The vehicle that fails or runs late is the one with most still to do."""
    stops = [row for row in plan if row["id"] != "depot" and row["planned_vehicle"]]
    ((busiest, _),) = Counter(row["planned_vehicle"] for row in stops if row["planned_start"] > NOON).most_common(1)
    overdue = [row for row in stops if row["planned_vehicle"] == busiest and row["planned_start"] > "11:00"]
    late = [row | {"status": "pending"} if row in overdue else row for row in plan]
    broken = ["--out-of-service", busiest]
    return {
        "Nothing changed": (plan, []),
        "One new order": (plan + new_orders(1), []),
        "Ten new orders": (plan + new_orders(10), []),
        "A van is an hour late": (late, []),
        "A breakdown": (plan, broken),
        "A breakdown and ten new orders": (plan + new_orders(10), broken),
    }


def case_row(name: str, arguments: list[str]) -> list[str]:
    measure(*arguments)  # Compiles.
    runs = [measure(*arguments) for _ in range(RUNS)]
    plan = json.loads(runs[0][0])
    kept = [each for each in plan["changes"] if each["old_vehicle"] and each["vehicle"]]
    moved = sum(each["vehicle"] != each["old_vehicle"] for each in kept)
    counts = (len(plan["done"]), plan["totals"]["stops"], len(plan["unserved"]), moved, len(kept) - moved)
    return [name, *map(str, counts), f"{statistics.median(seconds for _, seconds, _ in runs):.1f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        stops, *fleet = write_day(day_of_rows(town(STOPS), "easy"), folder)
        write(Path(fleet[-1]), [row | LUNCH for row in read(Path(fleet[-1]))])
        measure(stops, *fleet, "-o", folder / "morning.csv")
        rows = []
        for name, (edited, flags) in cases(read(folder / "morning.csv")).items():
            write(folder / "noon.csv", edited)
            rows.append(case_row(name, [str(folder / "noon.csv"), *fleet, "--now", NOON, *flags]))
    header = ["At noon", "Done", "To do", "Not served", "Other vehicle", "Other time", "Whole command, s"]
    tables.publish(tables.OUTPUT / "noon.md", tables.machine(), tables.table(header, rows))


if __name__ == "__main__":
    main()
