"""Find the best order of things."""
