"""The benchmark libraries' files: problems to read, and solutions to write and read back."""

from permqio.formats.reading import read

__all__ = ["read"]
