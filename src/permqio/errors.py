"""The one error that blames the input."""


class InputError(ValueError):
    """A value, file or setting that cannot be used. The message names it, and the commands print it as it is."""
