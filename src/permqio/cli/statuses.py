"""How a command ends, if not with 0."""

BAD_INPUT = 2
INTERRUPTED = 130
