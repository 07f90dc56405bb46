"""A stand-in for VROOM: its JSON in, and its JSON out."""

from permqio.routing.vroom.answering import answer_request
from permqio.routing.vroom.settings import Settings

__all__ = ["Settings", "answer_request"]
