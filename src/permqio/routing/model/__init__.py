"""What is to be planned, and the plan. Nothing here knows of files or of the search."""
