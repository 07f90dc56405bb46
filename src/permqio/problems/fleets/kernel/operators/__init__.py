"""The moves: ruin and recreate, reconnecting routes, and the crossover."""
