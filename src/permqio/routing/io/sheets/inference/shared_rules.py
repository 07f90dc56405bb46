"""The rules for columns that a list of stops and a list of vehicles both have."""

from permqio.routing.io.sheets.inference.column_profile import ColumnProfile as Cells
from permqio.routing.io.sheets.inference.roles import NOTHING, Role
from permqio.routing.io.sheets.inference.roles import ColumnRule as Rule
from permqio.tables.cells.vocabulary import Meaning as M

MASS = M.KG | M.G | M.T | M.LB | M.OZ | M.JIN | M.TON
BULK = M.VOLUME | M.M3 | M.L | M.CM3 | M.FT3
IN_TIME = M.S | M.MIN | M.H
SKILLS = Role([Rule(M.SKILLS, cells=Cells.filled), Rule(M.FEATURE, cells=Cells.flags)], takes_all=True)


def axis_rules(axis: M, other: M, letter: M, of: M = NOTHING, unless: M = NOTHING) -> list[Rule]:
    whose = M.PLACE | M.CUSTOMER | M.STOP | M.DROP | M.DESTINATION | M.END | M.TO
    return [
        Rule(axis, of, beside=M.DEGREES | M.COORDINATES, cells=Cells.angles),  # A "Breite" can be a parcel's too.
        Rule(axis, of, beside=M.DEGREES | M.COORDINATES),
        Rule(axis, of, unless=other | unless | M.M | M.KM | M.FT, cells=Cells.angles),
        Rule(axis, of, unless=other | unless | M.M | M.KM | M.FT | M.NAME),
        Rule(letter, of, unless=unless, beside=M.COORDINATES),
        Rule(letter, of, unless=unless, beside=M.COORDINATES | M.M | whose, cells=Cells.numbers),
    ]


def edge_rules(strong: M, plain: M, weak: M, unless: M, of: M = NOTHING) -> list[Rule]:
    """One end of a span of time: "earliest", "window start" or "from"."""
    return [
        Rule(strong, of, unless=unless, cells=Cells.times_or_numbers),
        Rule(plain, M.WINDOW, of, unless=unless, cells=Cells.undated),
        Rule(plain, M.TIME | M.DROP | M.SERVICE | M.SHIFT | IN_TIME, of, unless=unless, cells=Cells.times_or_numbers),
        Rule(plain, of, unless=unless, cells=Cells.times),
        Rule(weak, M.WINDOW | M.TIME, of, unless=unless | M.SERVICE, cells=Cells.single_times),
        Rule(weak, of, unless=unless, beside=M.DROP | M.CLOCK, cells=Cells.single_times),
    ]
