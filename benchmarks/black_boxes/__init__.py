"""Costs that permqio knows nothing of, against a plain annealer that is tuned for each."""
