"""Finding a list in a table, and the role of each of its columns."""
