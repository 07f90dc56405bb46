"""Where a street map's tiles come from. There is no default host."""

import re
from dataclasses import dataclass
from typing import Self

from permqio.diagnostics import setting
from permqio.errors import InputError

_ADDRESS = re.compile(r"(https?://)(\{s\}\.)?([\w.-]+(?::\d+)?)/[^\s\"'<>]*", re.ASCII | re.IGNORECASE)
_PLACEHOLDERS = {"z", "x", "y", "-y", "s", "r"}  # Those that Leaflet fills in.


@dataclass(frozen=True)
class Tiles:
    url: str
    origin: str  # As a page's security policy spells it.
    credit: str

    @classmethod
    def checked(cls, url: str | None, credit: str | None) -> Self | None:
        if url is None:
            if credit is not None:
                raise InputError(f"{setting('tiles_credit')} needs {setting('tiles')}.")
            return None
        found, names = _ADDRESS.fullmatch(url), set(re.findall(r"\{(.*?)\}", url))
        if not found or not names <= _PLACEHOLDERS or not {"z", "x", "y"} <= {name.lstrip("-") for name in names}:
            raise InputError(  # The address may hold a key or a password, so it is not repeated.
                f"{setting('tiles')} takes an address such as https://tiles.example.org/{{z}}/{{x}}/{{y}}.png, "
                "with no user name or password, and no other placeholder than {s} and {r}."
            )
        scheme, subdomain, host = found.groups()
        return cls(url, f"{scheme}{'*.' if subdomain else ''}{host}", credit or f"Tiles: {host}")
