"""The local search after annealing.

With a dozen targets, hardly any single move brings them all nearer, but of the pairs of moves a few do. Near
its least the cost is a sum of squares, so one matrix product prices every pair. That sum also keeps a slope
far from a target, where the paper's cost is flat.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from immersive.arrays import Flags, Floats, Integers
from immersive.exercises.poses.synthesis.problem import Draft, Problem

_MOVES = 600  # that are paired in each round, by chance; so it also leaves a local least
_REPEAT = 1e3  # the price of an item twice in a row
_OUT_OF_TIME = 0.06  # the price of a mean misfit of one beat
_GOOD, _GOOD_ENOUGH, _LOWERING_SIGHTS = (0.009, 0.02), (0.014, 0.04), 150  # mean and worst errors, and rounds
_NONE = -1


def polish(
    problem: Problem, weights: Floats, draft: Draft, rounds: int, random: np.random.Generator
) -> Iterator[None]:
    """Improves `draft` by pairs of moves.

    It yields after each round, and leaves the best that it found there.
    """
    size, roots = len(problem.table), np.sqrt(weights)
    # The table gains an item for the sequence's end, and a quantity for the cost of repeats and the tempo.
    table = np.zeros((size + 1, size + 1, len(weights) + 1), np.float32)
    table[:size, :size, :-1], table[:size, :size, -1] = problem.table / problem.scales * roots, np.eye(size)
    if problem.misfits is not None:
        table[:size, :size, -1] += _OUT_OF_TIME / _REPEAT / len(draft.items) * problem.misfits
    now, least = Draft(list(draft.items), list(draft.pinned), draft.head, draft.tail), np.inf
    near = (np.inf, np.inf)
    for done in range(rounds):
        errors, repeats = problem.errors(now.items), sum(a == b for a, b in pairwise(now.items))
        cost = float(weights @ errors**2) + _REPEAT * repeats + _OUT_OF_TIME * problem.tempo_cost(now.items)
        if cost < least:
            least, draft.items, draft.pinned = cost, list(now.items), list(now.pinned)
            sizes = np.abs(errors[weights > 0])
            near = (np.inf, np.inf) if repeats else (sizes.mean(), sizes.max())
        share = min(done / _LOWERING_SIGHTS, 1)
        if all(got <= a + share * (b - a) for got, a, b in zip(near, _GOOD, _GOOD_ENOUGH, strict=True)):
            return
        moves = _some_moves(now, problem.choices, random)
        for place, removed, added in _best_pair(table, now, moves, errors * roots, random.random())[
            ::-1
        ].tolist():
            now.items[place : place + removed] = [] if added == _NONE else [added]
            now.pinned[place : place + removed] = [] if added == _NONE else [False]
        if len(now.items) < 2:
            now.items, now.pinned = list(draft.items), list(draft.pinned)
        yield


def _some_moves(draft: Draft, choices: int, random: np.random.Generator) -> Integers:
    """A random choice of moves, in order of place.

    Each row is a place, the number removed and the item added.
    """
    items, pinned, end = np.array(draft.items), np.array([*draft.pinned, True]), len(draft.items) - draft.tail
    kinds = 2 * choices + 1
    count = (end + 1 - draft.head) * kinds
    places, kind = np.divmod(np.flatnonzero(random.random(count) < _MOVES / count), kinds)
    places, removed = places + draft.head, kind >= choices
    added = np.where(kind == 2 * choices, _NONE, kind % choices)
    allowed = ~removed | (~pinned[places] & (added != np.append(items, _NONE)[places]))
    return np.asarray(np.column_stack([places, removed, added])[allowed])


def _best_pair(table: Floats, draft: Draft, moves: Integers, errors: Floats, turn: float) -> Integers:
    """One move from a stretch of the sequence and one from the rest of it, or either alone."""
    items = np.array([*draft.items, len(table) - 1])
    places, removed, added = moves.T
    rows, before, after, own = (
        table.reshape(-1, table.shape[2]),
        items[places - 1],
        items[places + removed],
        items[places],
    )

    def through(middle: Integers, used: Flags) -> Floats:
        """The transitions from before the place to after it. The table's last row is all zero."""
        first = rows.take(before * len(table) + np.where(used, middle, after), axis=0)
        return np.asarray(first + rows.take(np.where(used, middle * len(table) + after, -1), axis=0))

    change = through(added, added != _NONE) - through(own, removed == 1)
    steps = change[:, :-1]
    alone = np.einsum("mq,mq->m", steps, steps) + steps @ (2 * errors) + _REPEAT * change[:, -1]
    half = len(draft.items) // 2
    start = 1 + int(turn * half)
    inside = (places >= start) & (places + removed < start + half)
    outside = (places + removed < start) | (places >= start + half)
    # The last row of each is no move at all.
    ones = np.ones(len(moves))
    sides = [
        np.vstack([np.column_stack(columns)[chosen], [0] * steps.shape[1] + idle]).astype(np.float32)
        for columns, chosen, idle in (
            ((2 * steps, alone, ones), inside, [0, 1]),
            ((steps, ones, alone), outside, [1, 0]),
        )
    ]
    prices = sides[0] @ sides[1].T
    prices[-1, -1] = np.inf
    first, second = divmod(int(prices.argmin()), prices.shape[1])
    return moves[
        np.union1d(np.flatnonzero(inside)[first : first + 1], np.flatnonzero(outside)[second : second + 1])
    ]
