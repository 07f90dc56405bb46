"""`permqio vroom` against the real VROOM, on generated requests."""
