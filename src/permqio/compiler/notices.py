"""Telling whoever waits that a kernel is being compiled."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

log = logging.getLogger("permqio")

Notice = Callable[[str], AbstractContextManager[object]]
"""Takes a sentence that explains the wait, and is entered for as long as that lasts."""


@contextmanager
def _logged(sentence: str) -> Iterator[None]:
    log.info(sentence)
    yield


_notices: list[Notice] = [_logged]


def compiling(title: str, *, kept: bool) -> AbstractContextManager[object]:
    once = ", once" if kept else ""
    return _notices[-1](f"Compiling {title}. That takes some seconds{once}.")


@contextmanager
def announced_by(notice: Notice) -> Iterator[None]:
    """Inside, `notice` takes the place of a line in the log."""
    _notices.append(notice)
    try:
        yield
    finally:
        _notices.remove(notice)
