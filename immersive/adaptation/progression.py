"""Which tier each parameter has at each level.

Lyu's equations for the sequence never reach the last tier for some counts, and are circular for three
parameters. Here a parameter with K tiers rises at the times 1/K, 2/K and so on, and the levels are those
rises in order. That gives the paper's example, and holds for any number of parameters.
"""

import random
from collections.abc import Sequence
from typing import Literal

Scheme = Literal["sequence", "parallel", "random"]
SCHEMES: tuple[Scheme, ...] = ("sequence", "parallel", "random")


def level_tiers(counts: Sequence[int], scheme: Scheme = "sequence", seed: int = 0) -> list[tuple[int, ...]]:
    """For each level, every parameter's tier, from 1. It is a table, so going down retraces the way up."""
    if scheme == "parallel":
        most = max(counts, default=1)
        return [tuple(1 + level * count // most for count in counts) for level in range(most)]
    chance = random.Random(seed)
    rises = [
        # A shuffled rise stays within half a step of its time, which keeps the rises spread out.
        ((tier + (chance.uniform(-0.5, 0.5) if scheme == "random" else 0)) / count, -count, parameter)
        for parameter, count in enumerate(counts)
        for tier in range(1, count)
    ]
    levels = [(1,) * len(counts)]
    for _, _, rising in sorted(rises):
        levels.append(tuple(tier + (parameter == rising) for parameter, tier in enumerate(levels[-1])))
    return levels
