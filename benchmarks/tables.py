"""The Markdown that the benchmarks write."""

import math
import os
import platform
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

OUTPUT = Path("build/bench")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table whose columns also line up as plain text."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)


def percent(gap: float) -> str:
    return f"{gap:z.3f}%" if math.isfinite(gap) else "no answer"


def machine() -> str:
    return f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def note(text: str) -> None:
    """Show progress, apart from the results."""
    print(text, file=sys.stderr, flush=True)


def publish(path: Path, *paragraphs: str) -> None:
    """Print a report and keep it in a file."""
    text = "\n\n".join(paragraphs)
    print(text)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", encoding="utf-8")
    note(f"Wrote {path}")
