"""The paper's metrics, instances to apply it to, and the experiments of `permqio paper`."""

from permqio.study.instances import geometric, unstructured
from permqio.study.metrics import Performance, performance

__all__ = ["Performance", "geometric", "performance", "unstructured"]
