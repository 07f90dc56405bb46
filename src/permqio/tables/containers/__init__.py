"""Files as rows of cells."""
