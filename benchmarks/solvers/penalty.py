"""dwave-samplers on the penalty form of a tour. Pilot runs off the clock give each sampler its best weight."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

import permqio
from benchmarks.harness.trial import Trial
from benchmarks.referee import Tour

# As shares of the longest distance. Below these no sample is a tour, and above them the tours only grow.
WEIGHTS = (0.3, 0.4, 0.5, 0.7, 1.0)
PILOT_SHARE = 0.2
PILOT_SEED = 1000
SWEEPS = 5000
# From hot enough to break a constraint to cold enough to settle, in units of 1 / weight. The default range spends
# most sweeps frozen.
BETA_RANGE = (2, 30)
# Each read gets a seed of its own: the trial's times this, plus its number.
SEEDS_PER_TRIAL = 100_000

Sampler = Callable[[dimod.BQM, float, Trial], Iterator[dimod.SampleSet]]
_rankings: dict[tuple[Sampler, bytes], list[float]] = {}


def anneal(model: Tour, trial: Trial) -> None:
    _solve(_annealing_reads, model, trial)


def tabu(model: Tour, trial: Trial) -> None:
    _solve(_tabu_read, model, trial)


def _annealing_reads(bqm: dimod.BQM, weight: float, trial: Trial) -> Iterator[dimod.SampleSet]:
    betas = [beta / weight for beta in BETA_RANGE]
    seed = trial.seed * SEEDS_PER_TRIAL
    while not trial.over:
        seed += 1
        yield SimulatedAnnealingSampler().sample(bqm, beta_range=betas, num_sweeps=SWEEPS, seed=seed)


def _tabu_read(bqm: dimod.BQM, weight: float, trial: Trial) -> Iterator[dimod.SampleSet]:
    """One read, since the search restarts by itself until its time is up."""
    yield TabuSampler().sample(bqm, timeout=round(1000 * trial.budget), seed=trial.seed)


def _solve(sampler: Sampler, model: Tour, trial: Trial) -> None:
    def pilot(share: float) -> tuple[float, float]:
        run = Trial(PILOT_SEED, PILOT_SHARE * trial.budget)
        _sample(sampler, model, share, run)
        return run.best, -share  # where no weight gave a tour, the heaviest is the best hope

    key = sampler, model.matrix.tobytes()
    if key not in _rankings:
        _rankings[key] = sorted(WEIGHTS, key=pilot)
    # A light weight can be lucky in its pilot. If it now yields no tour, the next gets a fresh clock.
    for share in _rankings[key]:
        _sample(sampler, model, share, trial)
        if trial.answers:
            trial.setting = f"weight {share} × the longest distance"
            return


def _sample(sampler: Sampler, model: Tour, share: float, trial: Trial) -> None:
    weight = share * float(model.matrix.max())
    form = permqio.PenaltyForm(permqio.TSP(model.matrix), weight, weight)
    bqm = dimod.BQM.from_qubo(form.to_dict(), form.offset)
    trial.start()
    for samples in sampler(bqm, weight, trial):
        best = samples.first
        with suppress(ValueError):  # the bits are no permutation matrix
            tour = form.decode([best.sample[bit] for bit in range(form.size)])
            trial.offer(round(best.energy), tour)  # the penalties cancel only up to rounding
