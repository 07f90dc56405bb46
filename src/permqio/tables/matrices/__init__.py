"""A square matrix in a table of cells, with or without labels along its edges."""
