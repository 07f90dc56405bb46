"""Population annealing (section 3.2 of the paper)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.methods.annealing import Annealing, Cooling
from permqio.search.calibration import Calibration
from permqio.search.context import Search

INDEPENDENT_DRAWS_FROM = 100
"""In a smaller population one draw serves all replicas. Each has the same odds, but the total cannot swing."""


@dataclass(kw_only=True)
class Population(Cooling):
    size: int  # R, the size to stay near
    families: Ints  # The first replica that each one descends from.
    beta: float
    log_z: float  # ln Z at beta, or NaN if the replicas did not start as a uniform sample.


def weights(energies: Floats, beta_step: float) -> tuple[Floats, float]:
    """τ_j = exp(−Δβ E_j) / Q and ln Q, where Q is the mean of exp(−Δβ E_j)."""
    least = energies.min()
    if beta_step == 0 or not np.isfinite(least):
        return np.ones(len(energies)), 0.0 if beta_step == 0 else math.nan
    boltzmann = np.exp(-beta_step * (energies - least))
    mean = boltzmann.mean()
    return boltzmann / mean, float(np.log(mean) - beta_step * least)


def copies(tau: Floats, size: int, random: np.random.Generator) -> Ints:
    """⌊τ̂_j⌋ or one more, so that the mean is τ̂_j = τ_j R / R_(i−1)."""
    expected = tau * size / len(tau)
    if size >= INDEPENDENT_DRAWS_FROM:
        counts: Ints = np.floor(expected + random.random(len(tau))).astype(np.int64)
        if counts.any():
            return counts
    edges = np.minimum(np.floor(expected.cumsum() + random.random()), size)
    edges[-1] = size
    return np.array(np.diff(edges, prepend=0), np.int64)


@dataclass(frozen=True, kw_only=True)
class PopulationAnnealing(Annealing):
    """A population that cools, and at each new temperature is resampled by its Boltzmann weights."""

    name: ClassVar[str] = "pa"
    State: ClassVar[type] = Population

    def start(self, search: Search, calibration: Calibration) -> Population:
        size = self.population or calibration.population(search)
        hot, cold = self.ends(*calibration.temperatures(search, size))
        walkers = calibration.walkers(search, size)
        uniform = not search.hops and bool(np.isnan(walkers.costs).all())
        return Population(
            walkers,
            hot,
            cold,
            search.budget.progress,
            size=size,
            families=np.arange(size),
            beta=0.0 if uniform else 1 / hot,
            log_z=search.encoding.log_states if uniform else math.nan,
        )

    def round(self, search: Search, state: Population) -> None:
        if not state.walkers.evaluated:
            state.walkers = search.evaluate(state.walkers)
            return
        temperature = self.temperature(search, state)
        beta = max(1 / temperature, state.beta)
        tau, log_q = weights(state.walkers.costs, beta - state.beta)
        if state.beta == 0 and len(tau) / (tau**2).mean() < 1 + math.sqrt(len(tau)):
            # So few replicas would outlive the step from β = 0 that Q is no estimate, and all variety would be lost.
            tau, log_q = np.ones(len(tau)), math.nan
        parents = np.repeat(np.arange(len(tau)), copies(tau, state.size, search.random))
        state.walkers = self.sweep(search, state.walkers[parents], temperature)

        state.log_z += log_q
        state.families, state.beta = state.families[parents], beta
        state.rounds += 1
        families = int(np.count_nonzero(np.diff(state.families))) + 1
        state.log.add(temperature, state.walkers.costs.mean(), -state.log_z / beta, len(parents), families)

    def diagnostics(self, state: Population) -> dict[str, Array]:
        return state.log.columns("temperature", "mean_energy", "free_energy", "population", "families")
