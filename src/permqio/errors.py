"""The errors that a caller can act on. Any other exception is a bug."""

from permqio.diagnostics import Diagnostic


class InputError(ValueError):
    """A value, file or setting that cannot be used. The message names it.

    `code` is its kind, and `source`, `row` and `column` say where it stands, if it is in a table. `RoutingError` and
    `OutputError` are subclasses, so one handler catches all three. To tell them apart, catch those two first.
    """

    code = "bad_input"

    def __init__(
        self,
        *message: object,
        code: str | None = None,
        source: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        super().__init__(*message)
        self.code, self.source, self.row, self.column = code or self.code, source, row, column

    @property
    def diagnostic(self) -> Diagnostic:
        """The error in the form that a warning has."""
        return Diagnostic(self.code, str(self), self.source, self.row, self.column)


class RoutingError(InputError):
    """A server that was asked for roads gave no answer that can be used. The same request may work later."""

    code = "router_failed"


class OutputError(InputError):
    """A file could not be written. Whatever had its name is unchanged."""

    code = "write_failed"
