"""The `permqio` command. Only this package knows the name of a flag."""

import sys
from collections.abc import Sequence

from permqio.cli.statuses import INTERRUPTED


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with 0 when done, 2 on bad input and 130 when interrupted."""
    try:
        from permqio.cli.app import run  # That takes long enough for a Ctrl-C to fall into it.

        run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
