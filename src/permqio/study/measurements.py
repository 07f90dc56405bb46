"""The study's rows as a table: to select from, to average, and to write."""

import csv
import dataclasses
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from permqio.study.experiments import Measurement


@dataclass(frozen=True)
class Measurements:
    rows: Sequence[Measurement]

    def where(self, **values: object) -> Self:
        return type(self)([row for row in self.rows if all(getattr(row, k) == v for k, v in values.items())])

    def distinct(self, column: str) -> list[Any]:
        return sorted({getattr(row, column) for row in self.rows})

    def mean(self, column: str) -> float:
        """Over the rows in which `column` is known. NaN if there are none."""
        known = [value for row in self.rows if not math.isnan(value := getattr(row, column))]
        return float(np.mean(known)) if known else math.nan

    def curve(self, across: str, column: str) -> tuple[list[Any], list[float]]:
        """The mean of `column` at each value of `across`."""
        values = self.distinct(across)
        return values, [self.where(**{across: value}).mean(column) for value in values]

    def csv(self) -> str:
        """What is not known is left blank."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(field.name for field in dataclasses.fields(Measurement))
        for row in self.rows:
            writer.writerow("" if value != value else value for value in dataclasses.astuple(row))
        return text.getvalue()
