"""The compiled walk, and what carries it: budgets, workers and checkpoints. It knows no method and no problem."""
