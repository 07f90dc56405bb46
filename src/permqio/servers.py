"""Asking a server that the user has named: with retries, at a set pace, and never showing its password."""

import email.utils
import ipaddress
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from permqio.diagnostics import log
from permqio.errors import InputError, RoutingError
from permqio.version import __version__

if TYPE_CHECKING:
    import httpx

_CONNECT_SECONDS = 5
_REPLY_SECONDS = 20
_PAUSES_BEFORE_RETRY = (0.5, 2.0)  # Seconds.
_LONGEST_WAIT_SECONDS = 60  # That a server may ask for, with Retry-After.
_WORTH_RETRYING = (429, 500, 502, 503, 504)


def checked_url(url: str, kind: str, example: str) -> "httpx.URL":
    """Raises `InputError` unless it is a plain address of a server. `kind` is what messages call that, as in "OSRM"."""
    import httpx

    try:
        address = httpx.URL(url)
    except (httpx.InvalidURL, ValueError):
        address = httpx.URL()
    # An "@" after the host shows a password with a "/" or a "#" in it, whose start would pass for the host.
    is_misread = "@" in address.path + address.fragment
    if address.scheme not in ("http", "https") or not address.host or address.query or is_misread:
        shown = re.sub(r"[?#].*", "?…", ("…@" if "@" in url else "") + url.rpartition("@")[2], flags=re.DOTALL)
        if re.search(r"[?#].*@", url):
            shown = "…"
        raise InputError(f"The {kind} address must look like {example}, with no query, and {shown!r} does not.")
    return address


class Connection:
    """Requests to one server. It follows no redirect: the user's data goes to no address that they have not named.

    Attributes:
        name: How a message starts that is about the server.
    """

    def __init__(self, client: "httpx.Client", kind: str, seconds_apart: float) -> None:
        self._client, self._seconds_apart, self._next_turn = client, seconds_apart, 0.0
        self.name = f"The {kind} server at {client.base_url.netloc.decode()}"

    def get(self, path: str, query: Mapping[str, str] | None = None) -> "httpx.Response":
        """The first reply that is not a passing failure. Raises `RoutingError` if there is none in a few tries."""
        import httpx

        asked_for = 0.0
        for pause in (0, *_PAUSES_BEFORE_RETRY):
            if asked_for > _LONGEST_WAIT_SECONDS:
                raise RoutingError(f"{self.name} is busy, and asks for a wait of {asked_for:,.0f} s. Try again later.")
            if asked_for:
                log.info("%s is busy, and asks for a wait of %.0f s.", self.name, asked_for)
            time.sleep(max(pause, asked_for, self._next_turn - time.monotonic()))
            asked_for, self._next_turn = 0, time.monotonic() + self._seconds_apart
            try:
                response = self._client.get(path, params=query)
            except httpx.TimeoutException:
                trouble = "it timed out"
            except httpx.RequestError as error:
                trouble = str(error).rstrip(".") or type(error).__name__
            else:
                if response.status_code not in _WORTH_RETRYING:
                    return response
                trouble, asked_for = f"HTTP {response.status_code}", _wait(response.headers.get("Retry-After", ""))
        raise RoutingError(f"{self.name} gave no answer in {len(_PAUSES_BEFORE_RETRY) + 1} tries: {trouble}.")

    def refuse_redirect(self, response: "httpx.Response", service: str, setting: str) -> None:
        """Raises `RoutingError` with the new root, which ends before `service`, if the server has moved."""
        if response.next_request is not None:
            moved = response.next_request.url
            root = f"{moved.scheme}://{moved.netloc.decode()}{moved.path.partition(service)[0]}"
            raise RoutingError(
                f"{self.name} has moved to {root} (HTTP {response.status_code}). Give {setting} that address."
            )


@contextmanager
def connect(root: "httpx.URL", kind: str, *, seconds_apart: float = 0) -> Iterator[Connection]:
    """Paths are taken from `root`, and requests start at least `seconds_apart`."""
    import httpx

    with httpx.Client(
        base_url=root.copy_with(userinfo=b""),  # httpx logs each URL.
        auth=(root.username, root.password) if root.userinfo else None,
        headers={"User-Agent": f"permqio/{__version__}"},
        timeout=httpx.Timeout(_REPLY_SECONDS, connect=_CONNECT_SECONDS),
        transport=httpx.HTTPTransport() if is_loopback(root.host) else None,  # A transport turns proxies off.
    ) as client:
        yield Connection(client, kind, seconds_apart)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.rstrip(".").rpartition(".")[2] == "localhost"


def is_private(host: str) -> bool:
    """Whether the host is on the user's own machine or network, as far as its name tells. Nothing is resolved."""
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_private
    return is_loopback(host) or "." not in host or host.endswith((".internal", ".local", ".home.arpa"))


def _wait(retry_after: str) -> float:
    """The seconds in a Retry-After header, which may also be a date."""
    with suppress(ValueError, OverflowError):
        if retry_after.isdecimal():
            return float(retry_after)
        return max(0, email.utils.parsedate_to_datetime(retry_after).timestamp() - time.time())
    return 0
