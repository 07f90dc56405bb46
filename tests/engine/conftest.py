"""Signals and saves at a test's command."""

import math
import signal

import pytest

from permqio.engine import checkpoint


@pytest.fixture
def ctrl_c():
    """Python's own handler, which a test run in the background does not start with."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def saving_every_round(monkeypatch):
    monkeypatch.setattr(checkpoint, "INTERVAL_SECONDS", 0.0)
    monkeypatch.setattr(checkpoint, "LARGEST_SHARE", math.inf)
