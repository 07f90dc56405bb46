"""OpenStreetMap files, and what is kept on disk of the work done on them."""
