"""The compiled parts of contraction hierarchies. They know graphs, and nothing of roads."""

from permqio.compiler.cache import Family, digest_of

ROAD_KERNELS = Family("the search for roads", digest_of("routing/travel/maps/kernels"))
