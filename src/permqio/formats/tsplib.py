"""The grammar of TSPLIB and CVRPLIB files: `KEY : value` lines and sections of numbers, in any order."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.formats.line_reader import Line, LineReader, quote
from permqio.formats.problem_file import either

# The colon may be left out only after a word that cannot be a slip among the numbers.
_KEYWORD = re.compile(
    r"(\w+_SECTION|EOF|NAME|COMMENT|TYPE|DIMENSION|CAPACITY|\w+_(?:TYPE|FORMAT)|[A-Z][\w-]*(?=\s*:))\b\s*[:=]?\s*(.*)",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(r"\w+_SECTION\b|EDGE_WEIGHT_TYPE\b|(DIMENSION|TYPE)\s*:", re.IGNORECASE)
DESCRIPTIVE_HEADERS = {
    "NAME",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
}

# Each triangle, as the cells that it fills and their distance from the diagonal. By columns, a triangle of a symmetric
# matrix lists the same numbers as the opposite one does by rows.
_TRIANGLES: dict[str, tuple[Callable[..., np.ndarray], int]] = {
    "UPPER_ROW": (np.triu, 1),
    "LOWER_COL": (np.triu, 1),
    "UPPER_DIAG_ROW": (np.triu, 0),
    "LOWER_DIAG_COL": (np.triu, 0),
    "LOWER_ROW": (np.tril, -1),
    "UPPER_COL": (np.tril, -1),
    "LOWER_DIAG_ROW": (np.tril, 0),
    "UPPER_DIAG_COL": (np.tril, 0),
}


def is_tsplib(file: LineReader) -> bool:
    return any(_SIGNATURE.match(line.text) for line in file.lines if line.text[0].isalpha())


@dataclass
class Document:
    """A file's headers and sections, by their names in capitals."""

    file: LineReader
    headers: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, LineReader] = field(default_factory=dict)

    def __post_init__(self) -> None:
        section = None
        for line in self.file.lines:
            match = _KEYWORD.fullmatch(line.text) if line.text[0].isalpha() else None
            if match:
                section = self._open(match[1].upper(), Line(line.number, match[2]))
            elif section is not None:
                section.lines.append(line)
            else:
                raise self.file.error(
                    line.number, f"expected KEY : value or a section's name, found {quote(line.text)}"
                )

    def _open(self, key: str, value: Line) -> LineReader | None:
        if key.endswith("_SECTION"):
            if key in self.sections:
                raise self.file.error(value.number, f"{key} is given twice")
            self.sections[key] = LineReader(self.file.path, [value] if value.text else [], value.number)
            return self.sections[key]
        if key not in ("COMMENT", "EOF") and self.headers.setdefault(key, value).text != value.text:
            raise self.file.error(value.number, f"{key} is given twice")
        return None

    def word(self, key: str) -> str | None:
        """A header's first word, in capitals. Remarks may follow it."""
        words = self.headers[key].text.upper().split() if key in self.headers else []
        return words[0].strip("\"'") if words else None

    def name(self, otherwise: str) -> str:
        return self.headers["NAME"].text if self.word("NAME") else otherwise

    def header(self, key: str) -> LineReader:
        """A header's value, to be read as numbers."""
        return LineReader(self.file.path, [self.headers[key]])

    def choice(self, key: str, choices: list[str]) -> str:
        """A header that has to be one of `choices`."""
        word = self.word(key)
        if word is None:
            raise self._missing(key)
        if word not in choices:
            raise self.file.error(self.headers[key].number, f"{key} {word} is not supported. Use {either(choices)}")
        return word

    def section(self, name: str) -> LineReader:
        if name not in self.sections:
            raise self._missing(name)
        return self.sections[name]

    def _missing(self, key: str) -> InputError:
        return InputError(f"{self.file.path} ends at line {self.file.end} with no {key}.")

    def dimension(self) -> int:
        if self.word("DIMENSION") is None:
            raise self._missing("DIMENSION")
        header = self.header("DIMENSION")
        size = header.size(0, "nodes")
        header.exactly(1, "DIMENSION")
        return size

    def node_section(self, name: str) -> LineReader:
        """A section with one line to a node. Files that were converted from Li and Lim's count them 0, 2, 3."""
        section = self.section(name)
        if [line.text.split()[0] for line in section.lines[:2]] != ["0", "2"]:
            return section
        depot, *others = section.lines
        return LineReader(section.path, [Line(depot.number, "1" + depot.text[1:]), *others], section.heading)

    def by_node(self, name: str, columns: int, content: str) -> Floats:
        """A section with one line to a node, in the order of the nodes and without their numbers."""
        section, size = self.node_section(name), self.dimension()
        table = section.table(size, 1 + columns, f"a node and its {content} in {name}")
        nodes = section.each_once(table.ravel(), 1, "node", stride=1 + columns)
        return table[np.argsort(nodes), 1:]

    def node_list(self, name: str) -> LineReader:
        """A section that lists nodes, without the -1 that ends it."""
        nodes = self.section(name).word_by_word()
        while nodes.lines and nodes.lines[-1].text == "-1":
            nodes.lines.pop()
        return nodes

    def depots(self) -> Ints:
        """The depots, from 0."""
        if "DEPOT_SECTION" not in self.sections:
            return np.zeros(0, dtype=np.int64)
        section, size = self.node_list("DEPOT_SECTION"), self.dimension()
        nodes = section.numbers()
        section.require(np.isin(nodes, np.arange(1, size + 1)), f"a depot from 1 to {size}")
        return nodes.astype(np.int64) - 1

    def explicit_matrix(self) -> Floats:
        """The EDGE_WEIGHT_SECTION, with zeros for the filler on its diagonal."""
        layout = self.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
        section, size = self.section("EDGE_WEIGHT_SECTION"), self.dimension()
        what = f"the {layout} weights of {size:,} nodes"
        if layout == "FULL_MATRIX":
            matrix = section.exactly(size * size, what, allow_inf=True).reshape(size, size)
        else:
            triangle, offset = _TRIANGLES[layout]
            weights = section.exactly(size * (size + 1) // 2 - size * abs(offset), what, allow_inf=True)
            cells = triangle(np.ones((size, size), dtype=bool), offset)
            matrix = np.zeros((size, size))
            matrix[cells] = matrix.T[cells] = weights
        np.fill_diagonal(matrix, 0)
        return matrix
