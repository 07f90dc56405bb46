"""The roles that make up an address, and the rules that find each."""

from permqio.routing.io.sheets.inference.column_profile import ColumnProfile as Cells
from permqio.routing.io.sheets.inference.roles import ColumnRule as Rule
from permqio.routing.io.sheets.inference.roles import Role
from permqio.tables.cells.vocabulary import Meaning as M

_PARTS = M.STREET | M.HOUSE | M.POSTCODE | M.TOWN | M.DISTRICT
_DELIVERED_TO = M.DROP | M.DESTINATION | M.SHIPPING
_WHOSE = _DELIVERED_TO | M.TO | M.CUSTOMER | M.STOP | M.ORDER | M.PLACE | M.ADDRESS
_SOMEONE_ELSE_S = M.ORIGIN | M.DEPOT | M.DRIVER | M.VEHICLE | M.OTHER | M.BILLING
_NO_TEXT = M.ID | M.TYPE | M.LATITUDE | M.LONGITUDE | M.COORDINATES | M.TIME


def _part(meaning: M, beside: M, unless: M) -> Role:
    """That of the delivery goes before a plain one, and a place to pick up at counts only if there is no other."""
    unless |= _SOMEONE_ELSE_S | _NO_TEXT
    return Role(
        [
            Rule(meaning, _DELIVERED_TO, unless=unless | M.PICKUP, cells=Cells.filled),
            Rule(meaning, unless=unless, beside=_WHOSE | beside, cells=Cells.filled),
            Rule(meaning, unless=unless | M.PICKUP, cells=Cells.filled),
            Rule(meaning, unless=unless, cells=Cells.filled),
        ],
        repeats=True,
    )


ADDRESS_ROLES = {
    "street": _part(M.STREET, beside=M.NAME | M.NUMBER | M.HOUSE, unless=M.POSTCODE | M.TOWN),
    "house_number": _part(M.HOUSE, beside=M.NUMBER, unless=M.STREET | M.NAME | M.ADDITION),
    "town": _part(M.TOWN, beside=M.NAME | M.POSTCODE, unless=M.STREET),
    "postcode": _part(M.POSTCODE, beside=M.REFERENCE | M.NUMBER, unless=M.STREET),
    "address": _part(M.ADDRESS, beside=M.QUALIFIER, unless=_PARTS | M.NUMBER | M.NAME),
}
HOUSE_ADDITION = Role([Rule(M.ADDITION, beside=M.HOUSE | M.NUMBER, cells=Cells.filled)])
BARE_NUMBER = Rule(M.NUMBER, beside=M.ADDRESS | M.STREET, cells=Cells.filled)
