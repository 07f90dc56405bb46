"""What one cell says: numbers, units, times and words."""
