"""The samples that `permqio warm` solves have the kernels of every built-in problem."""

import numba
import pytest

import permqio
from permqio.kernel.capabilities import open_workspace
from permqio.warming import SAMPLES


@pytest.fixture(scope="module")
def samples():
    return [problem for make in SAMPLES.values() for problem in make()]


def test_every_class_of_problem_has_a_sample(samples):
    classes = [kind for kind in vars(permqio).values() if isinstance(kind, type) and issubclass(kind, permqio.Problem)]
    assert [kind for kind in classes if not any(issubclass(kind, type(p)) for p in samples)] == [permqio.Problem]


def test_whole_and_fractional_data_have_a_sample(samples, make, step, random):
    def kernel_of(problem):
        return numba.typeof(open_workspace(problem)[0])

    assert kernel_of(make(random, 12)[0]) in map(kernel_of, samples)
