from itertools import pairwise, product

import numpy as np
import pytest

from immersive.adaptation.progression import level_tiers

COUNTS = [*product(range(1, 11), repeat=2), *product((1, 2, 4, 7), repeat=3), (3, 3, 3, 3, 5), (6,)]


def test_the_papers_examples():
    assert list(zip(*level_tiers((3, 7), "parallel"), strict=True)) == [
        (1, 1, 1, 2, 2, 3, 3),
        (1, 2, 3, 4, 5, 6, 7),
    ]
    assert list(zip(*level_tiers((3, 7)), strict=True)) == [
        (1, 1, 1, 2, 2, 2, 3, 3, 3),
        (1, 2, 3, 3, 4, 5, 5, 6, 7),
    ]


@pytest.mark.parametrize(("scheme", "seed"), [("sequence", 0), *(("random", seed) for seed in range(8))])
def test_one_parameter_rises_by_one_at_each_level_and_all_reach_the_top(scheme, seed):
    for counts in COUNTS:
        tiers = np.array(level_tiers(counts, scheme, seed))
        assert len(tiers) == sum(counts) - len(counts) + 1
        assert (tuple(tiers[0]), tuple(tiers[-1])) == ((1,) * len(counts), counts)
        assert all(sorted(rise) == [0] * (len(counts) - 1) + [1] for rise in np.diff(tiers, axis=0))
        # Spread out: no parameter is ahead of another by more than a tier of each.
        slack = 0 if scheme == "sequence" else 0.5
        assert (
            ((tiers - 1 - slack) / counts).max(axis=1) <= ((tiers + slack) / counts).min(axis=1) + 1e-9
        ).all()


def test_parallel_takes_as_many_levels_as_the_longest_parameter():
    for counts in COUNTS:
        tiers = level_tiers(counts, "parallel")
        assert (len(tiers), tiers[-1]) == (max(counts), counts)
        assert all(
            0 <= b - a <= 1 for before, after in pairwise(tiers) for a, b in zip(before, after, strict=True)
        )


def test_the_random_order_depends_on_the_seed_alone():
    orders = {tuple(level_tiers((2, 4, 7), "random", seed)) for seed in range(30)}
    assert len(orders) > 10
    assert tuple(level_tiers((2, 4, 7), "random", 3)) in orders
