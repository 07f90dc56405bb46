"""What a user's subclass of `Problem` can steer, and what it cannot by accident."""

import numpy as np

import permqio
from permqio.extend import Breeding, Tuning
from permqio.problems.rules.ruled import under_rules
from permqio.search.resuming import fingerprint
from tests.samples import outcome

FLOWS, DISTANCES = np.random.default_rng(0).integers(0, 9, (2, 12, 12))
SETTINGS = {"method": "memetic", "step": "local", "max_evaluations": 20_000, "seed": 0}


class Own(permqio.Problem):
    """It borrows a built-in workspace, whose kernel is compiled already."""

    size, _inner = 12, permqio.QAP(FLOWS, DISTANCES)

    def cost(self, permutation):
        return self._inner.cost(self.check(permutation))

    def workspace(self):
        return self._inner.workspace()


def test_a_name_alone_declares_no_capability():
    class Namesake(Own):
        labels = tuple("abcdefghijkl")
        layout = compiled = details = prepare = None

        def lower_bound(self):
            return 1e9

    result = permqio.solve(Namesake(), **SETTINGS)
    assert outcome(result) == outcome(permqio.solve(Own(), **SETTINGS))
    assert (result.order, result.bound) == (result.permutation.tolist(), None)


def test_tuning_breeding_and_traits_steer_the_search():
    class Steered(Own):
        def tuning(self, step):
            return Tuning(hot=0.01, cold=0.01)

        def breeding(self, step):
            return Breeding(life=10, generations=10, growth=1, most=6, worthwhile=100)

        def traits(self, orders):
            return np.zeros_like(orders)

    bred = permqio.solve(Steered(), max_evaluations=20_000, seed=0)
    assert bred.method == "memetic"
    assert (set(bred.diagnostics["population"]), set(bred.diagnostics["distance"])) == ({6}, {0})
    steered, plain = (permqio.solve(kind(), **SETTINGS | {"method": "pt"}).diagnostics for kind in (Steered, Own))
    assert np.ptp(steered["temperature"]) < np.ptp(plain["temperature"]) / 3


def test_a_function_under_rules_has_the_fingerprint_that_release_0_1_gave_it():
    ruled = under_rules(permqio.Function(sum, 12), {0: 3}, [(1, 2)])
    assert fingerprint(ruled) == "4eca9ae10ac0a91b4590cfcc03fb9aa39ebf23445a14365320ab8d771c0ef787"
