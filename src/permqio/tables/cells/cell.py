"""What a cell can hold."""

Cell = str | float  # Spreadsheets and JSON hold numbers as such, and those cannot be misread.
