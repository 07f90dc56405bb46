"""A step for a cost that is dear and unknown: learn from each answer, and pass over the moves that look hopeless.

The models of `features.py` each guess a move's change in cost, and the one that has lately guessed best screens the
moves. Metropolis's exp(−ΔE / T) is split in two: exp(−L / T) to be evaluated at all, where L is the least rise that the
model finds likely, and then exp(−(ΔE − L) / T) to be made. So no move is made on a guess alone.
"""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Record, Space
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.batch import Batch
from permqio.kernel.features import MODELS, Terms, covers, list_terms
from permqio.kernel.memory import BY_ELEMENTS, BY_POSITIONS, IDLE_TABLE, SURE, WEIGHT, Memory
from permqio.kernel.moves import Move
from permqio.kernel.walk import ROUNDING, Walk
from permqio.kernel.workspace import FAMILIES, SHORT_SPAN, move_between

FIRST_LESSONS = 10
"""The answers to a kind of move before anything screens it."""
AUDITS = 0.05
"""The least share of moves that nothing screens after that. Only they show fairly how well a model guesses."""
FLUID = 0.1
"""Nothing is screened where this share of moves climb. Few calls would be saved, and lucky finds would be lost."""
SCREENED_SAY = 0.03
"""What a screened move counts for, beside an audit."""
PACE = 0.02
"""The least weight of a new lesson in a running mean."""
RIVAL = 1.3
"""A model whose errors are more than this many times the best's learns from the audits alone, to save time."""
MOST_OFFERS, MOST_TERMS = 32, 600
"""What is looked at for one evaluation, which bounds the time that it takes."""
MARGIN, MEAN_EXTRA_MARGIN = 3.5, 0.9
"""L is the guess less some usual errors: MARGIN of them for a model that explains nothing, and fewer for a better one.
The extra is random, so that no move is ruled out."""
NOISE = 0.25
"""The variance of what no model explains, where that of an unknown weight is 1."""
DRIFT = 0.1
"""A weight is never surer than 1 − DRIFT, since the best linear guess at most costs changes with the order."""
PENALTY, PENALTY_TOLD = 4, 0.1
"""A change of this many ceilings is a penalty, or `inf`. The models are told of it as this share of one."""
GRUDGE = 20
"""A move that has changed the cost must leave it as it was this many times before it counts as idle."""
GOLDEN_TURN = (5**0.5 - 1) / 2
NO_MODEL = -1


class Offer(NamedTuple):
    move: Move
    credit: float  # The rise that it has been allowed already.
    turn: float
    passed: int  # The moves that were passed over for it.


@with_methods
class Guided(NamedTuple):
    """The `local` step of a black box, with a `Memory`. It favours some moves, and so samples no distribution."""

    notes: Array
    beliefs: Array
    terms: Terms

    @classmethod
    def of(cls, batch: Batch, terms: Terms) -> Self:
        memory = Memory(batch.notes, batch.beliefs) if len(batch.notes) else Memory.blank(0, 0)
        return cls(memory.notes, memory.beliefs, terms)

    def begin(self, space: Space, walk: Walk, cost: float) -> None:
        pass

    def take(self, space: Space, walk: Walk, cost: float, temperature: float) -> float:
        walk.tally.kind = walk.any_kind()
        notes = self.notes[walk.tally.row, walk.tally.kind]
        screen = screening_model(walk, notes) if self.beliefs.shape[1] and cost < np.inf else NO_MODEL
        move, credit, turn, passed = self.choose(space.order, walk, screen, temperature)
        price, walk.tally.change = walk.evaluate(space, move, cost), np.nan
        if walk.tally.failed:  # The step will be taken again, so it must leave no trace.
            return cost
        notes.turn, notes.passed = turn, notes.passed + passed
        if np.isnan(price):
            return cost

        change = 0.0 if price == cost or abs(price - cost) < ROUNDING * abs(cost) else price - cost
        accepted = change == 0 or walk.accepts(cost + credit, price, temperature)
        walk.tally.change = change
        if notes.ceiling > 0 and cost < np.inf:
            told = believed(change, notes.ceiling)
            pace = take_note(notes, told, accepted, screen == NO_MODEL)
            if self.beliefs.shape[1]:
                self.count_idle(space.order, walk, move, told)
                self.teach(space.order, walk, move, told, screen, pace)
        return walk.take(space, move, cost, price) if accepted else cost

    def choose(self, order: Array, walk: Walk, model: int, temperature: float) -> Offer:
        """The next move that `model` lets through, or else the least hopeless."""
        kind, beliefs = walk.tally.kind, self.beliefs[walk.tally.row]
        notes = self.notes[walk.tally.row, kind]
        margin = 0.0
        if model != NO_MODEL:
            margin = MARGIN * notes.error[model] / notes.jolt - MEAN_EXTRA_MARGIN * np.log(1 - walk.uniform())
        turn, passed, listed, fallback, least = notes.turn, 0, 0, Move(0, 0, 0, 0), np.inf
        for _ in range(MOST_OFFERS):
            # Steps of the golden ratio visit all pairs of positions about equally often, even in a short while.
            turn += GOLDEN_TURN - (turn + GOLDEN_TURN >= 1)
            move = move_at(walk, kind, turn)
            fallback = fallback if passed else move
            if len(beliefs) and self.seems_idle(order, walk, move):
                continue
            if model == NO_MODEL:
                return Offer(move, 0.0, turn, 0)
            count = list_terms(self.terms, model, order, move)
            guess, doubt = self.guess(beliefs, count)
            error = notes.spread[model] * np.sqrt(doubt)
            likely = max(guess - margin * error, 0.0)
            if walk.accepts(0.0, likely, temperature):
                return Offer(move, likely, turn, passed)
            if guess < least * error:
                fallback, least = move, guess / error
            passed, listed = passed + 1, listed + count
            if listed > MOST_TERMS:
                break
        return Offer(fallback, 0.0, turn, max(passed - 1, 0))

    def guess(self, beliefs: Array, count: int) -> tuple[float, float]:
        """The sum of the listed terms, and its variance."""
        guess, doubt = 0.0, NOISE
        for k in range(count):
            guess += self.terms.signs[k] * beliefs[self.terms.cells[k], WEIGHT]
            doubt += 1 - beliefs[self.terms.cells[k], SURE]
        return guess, doubt

    def teach(self, order: Array, walk: Walk, move: Move, change: float, screen: int, pace: float) -> None:
        """Score each model's guess, and share its error among its terms: a Kalman filter without covariances."""
        kind, beliefs = walk.tally.kind, self.beliefs[walk.tally.row]
        notes = self.notes[walk.tally.row, kind]
        bar = np.inf if screen == NO_MODEL else RIVAL * notes.error[screen]
        for model in range(len(MODELS)):
            if not covers(model, kind) or notes.error[model] > bar:
                continue
            count = list_terms(self.terms, model, order, move)
            guess, doubt = self.guess(beliefs, count)
            error = change - guess
            notes.error[model] += pace * (abs(error) - notes.error[model])
            notes.spread[model] += pace * (abs(error) / np.sqrt(doubt) - notes.spread[model])
            for k in range(count):
                cell = self.terms.cells[k]
                variance = 1 - beliefs[cell, SURE]
                gain = variance * (1 / doubt)
                beliefs[cell, WEIGHT] += self.terms.signs[k] * gain * error
                beliefs[cell, SURE] = (1 - variance * (1 - gain)) * (1 - DRIFT)

    def count_idle(self, order: Array, walk: Walk, move: Move, change: float) -> None:
        beliefs = self.beliefs[walk.tally.row]
        positions, elements = self.idle_cells(order, move)
        beliefs[positions, BY_POSITIONS] = -GRUDGE if change else beliefs[positions, BY_POSITIONS] + 1
        beliefs[elements, BY_ELEMENTS] = -GRUDGE if change else beliefs[elements, BY_ELEMENTS] + 1

    def seems_idle(self, order: Array, walk: Walk, move: Move) -> bool:
        """A move that has changed nothing k times in a row is tried again with the probability 1 / (1 + k²)."""
        beliefs = self.beliefs[walk.tally.row]
        positions, elements = self.idle_cells(order, move)
        streak = max(beliefs[positions, BY_POSITIONS], beliefs[elements, BY_ELEMENTS])
        return bool(streak > 0 and walk.uniform() * (1 + streak * streak) > 1)

    def idle_cells(self, order: Array, move: Move) -> tuple[int, int]:
        first, last = order[move.start], order[move.stop - 1]
        by_positions = self.terms.cell(IDLE_TABLE, move.start, move.stop - 1)
        return by_positions, self.terms.cell(IDLE_TABLE, min(first, last), max(first, last))


@inlined
def screening_model(walk: Walk, notes: Record) -> int:
    """The model that has guessed best for the present kind of move, unless this move is to be an audit."""
    if notes.lessons < FIRST_LESSONS or not notes.jolt > 0 or walk.uniform() < AUDITS + (notes.climbs / FLUID) ** 2:
        return NO_MODEL
    best = 0
    for model in range(1, len(MODELS)):
        if covers(model, walk.tally.kind) and notes.error[model] < notes.error[best]:
            best = model
    return best if notes.spread[best] > 0 else NO_MODEL


@inlined
def believed(change: float, ceiling: float) -> float:
    most = PENALTY_TOLD * ceiling if abs(change) > PENALTY * ceiling else ceiling
    return min(max(change, -most), most)


@inlined
def take_note(notes: Record, change: float, accepted: bool, audit: bool) -> float:
    """Count one lesson, and return its weight in the running means."""
    say = 1.0 if audit else SCREENED_SAY
    notes.lessons += say
    pace: float = say * max(1 / notes.lessons, PACE)
    if audit:
        notes.climbs += pace * ((accepted and change > 0) - notes.climbs)
        notes.jolt += pace * (abs(change) - notes.jolt) if change else 0.0
    return pace


@inlined
def move_at(walk: Walk, kind: int, turn: float) -> Move:
    """The move of this kind whose ends are this far, from 0 to 1, through the pairs of positions."""
    size = walk.size
    spans = min(size // 2, SHORT_SPAN) if kind >= len(FAMILIES) else size // 2
    one = min(int(turn * size), size - 1)
    other = one + 1 + min(int((turn * size - one) * spans), spans - 1)
    return move_between(walk, kind, one, other if other < size else other - size)
