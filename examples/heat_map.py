"""Order the rows of a heat map so that each is like the next: the shortest open path through them."""

import numpy as np

import permqio

random = np.random.default_rng(0)
peaks = random.permutation(np.linspace(0, 39, 25))
rows = np.exp(-(((np.arange(40) - peaks[:, None]) / 6) ** 2)) + random.normal(0, 0.03, (25, 40))

result = permqio.solve(permqio.TSP(coordinates=rows, closed=False))
for row in rows[result.order]:
    print("".join(" .:*#"[int(shade)] for shade in np.clip(5 * row, 0, 4)))
