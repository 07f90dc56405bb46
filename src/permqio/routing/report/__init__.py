"""One view of a plan as plain data, and the text, the page and the picture that are drawn from it."""
