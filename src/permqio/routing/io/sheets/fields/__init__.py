"""From the columns of a list to the values of its rows."""
