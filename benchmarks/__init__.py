"""Measurements of permqio, alone and against its peers. Run each as `python -m benchmarks.NAME`."""
