import random
import statistics

import pytest

from immersive.adaptation.staircase import Staircase


def run(start, notices):
    staircase, sizes = Staircase(start, 12), []
    while not staircase.finished:
        sizes.append(staircase.size)
        staircase.answer(notices(staircase.size))
    return staircase, sizes


def test_the_step_halves_once_and_it_ends_at_seven_reversals():
    staircase, sizes = run(0, lambda size: size > 1.1)
    assert sizes == [0, 0.5, 1, 1.5, 1.25, 1, 1.25, 1, 1.25, 1, 1.25]
    assert staircase.reversals == [1.5, 1, 1.25, 1, 1.25, 1, 1.25]
    assert staircase.estimate == 1.125


def test_it_never_changes_sign_and_ends_at_twenty_trials():
    staircase, sizes = run(1, lambda size: True)
    assert (sizes, staircase.estimate) == ([1, 0.5] + [0] * 18, None)


def test_a_run_that_barely_gets_back_from_nine_has_not_converged():
    staircase, _ = run(9, lambda size: size > 0.6)
    assert (staircase.trials, staircase.reversals, staircase.estimate) == (20, [0.5, 0.75, 0.5], None)


@pytest.mark.parametrize("threshold", [0.8, 2, 4])
def test_noisy_observers_are_recovered(threshold):
    chance = random.Random(1)
    runs = [run(0, lambda size: size + chance.gauss(0, 0.3) > threshold)[0] for _ in range(300)]
    errors = [each.estimate - threshold for each in runs if each.estimate is not None]
    assert len(errors) > 270 and abs(statistics.fmean(errors)) < 0.05 and statistics.stdev(errors) < 0.2
