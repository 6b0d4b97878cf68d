import math

import numpy as np
import pytest

from immersive.body.egocentric.curves import CURVES, cosine, curve_of_gain, exponential, gain_limit, linear

DISTANCES = np.linspace(0, 1.5, 3001)


def test_gains_are_the_papers_slopes():
    assert [linear(gain)(np.array(1.0)) for gain in (0, 3, -3)] == pytest.approx([1, 1.995, 0.501], abs=5e-4)


def test_the_curved_functions_give_the_new_length_and_end_at_their_range():
    at = np.array([0, 0.125, 0.25, 0.5, 0.8])
    assert exponential(1, 0.5)(at) == pytest.approx([0, 0.25, math.sqrt(0.125), 0.5, 0.8])
    assert cosine(0.1, 0.5)(at) == pytest.approx([0, 0.175, 0.35, 0.5, 0.8])


@pytest.mark.parametrize("strength", [0.4, -0.4, 1 / math.pi])
def test_a_cosine_that_would_run_backwards_is_refused(strength):
    with pytest.raises(ValueError, match="backwards"):
        cosine(strength, 1.0)


@pytest.mark.parametrize("name", CURVES)
def test_one_gain_steers_any_curve_and_none_runs_backwards_up_to_its_limit(name):
    assert curve_of_gain(name, 2, 0.8)(np.array(0.2)) == pytest.approx(0.2 * 10**0.2)
    assert curve_of_gain(name, 0, 0.8)(DISTANCES) == pytest.approx(DISTANCES)
    assert (np.diff(curve_of_gain(name, gain_limit(name), 0.8)(DISTANCES)) > 0).all()
