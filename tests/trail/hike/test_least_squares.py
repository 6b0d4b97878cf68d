import numpy as np
import pytest
from scipy.optimize import lsq_linear
from scipy.sparse import csr_array

from immersive.trail.hike.least_squares import fit_within_limits


@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_scipy_where_the_limits_are_plain_bounds(seed):
    random = np.random.default_rng(seed)
    model, target, limits = random.normal(size=(30, 12)), random.normal(0, 5, 30), random.uniform(0.1, 1, 12)
    found = fit_within_limits(csr_array(model), target, csr_array(np.eye(12)), limits)
    assert found == pytest.approx(lsq_linear(model, target, (-limits, limits), "bvls").x, abs=1e-3)
    assert (np.abs(found) <= limits).all()
