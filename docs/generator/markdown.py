"""Pieces of Markdown."""

import re
import textwrap
from collections.abc import Iterable, Sequence

_SECTION = re.compile(r"(Args|Attributes|Returns|Raises):\n(.*)", re.DOTALL)
_COLUMNS = {"Args": "Argument", "Attributes": "Attribute", "Raises": "Raises"}


def one_line(text: str) -> str:
    return " ".join(text.split())


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(one_line(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def link(heading: str, page: str = "") -> str:
    return f"[`{heading}`]({page}#{heading.lower().replace(' ', '-')})"


def prose(docstring: str) -> list[str]:
    """A docstring's paragraphs, with its Google-style sections as tables."""
    return [_section(*found.groups()) if (found := _SECTION.match(each)) else each for each in docstring.split("\n\n")]


def _section(title: str, body: str) -> str:
    if title == "Returns":
        return f"**Returns:** {one_line(body)}"
    entries = (entry.partition(": ") for entry in re.split(r"\n(?=\S)", textwrap.dedent(body)))
    rows = ((", ".join(f"`{name}`" for name in names.split(", ")), text) for names, _, text in entries)
    return table((_COLUMNS[title], "Meaning"), rows)
