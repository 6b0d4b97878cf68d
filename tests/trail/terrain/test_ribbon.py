import numpy as np
import pytest
from scipy.spatial import KDTree

from immersive.trail.spline import Spline
from immersive.trail.terrain.grid import Grid
from immersive.trail.terrain.ribbon import CentreLine

GRID = Grid((-64.0, -64.0), 128.0, 257)
NODES = np.indices((257, 257)).reshape(2, -1).T[:, ::-1] * 0.5 - 64


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep
def test_it_agrees_with_a_search_on_tangles_that_leave_the_grid(seed, closed):
    spline = Spline(np.random.default_rng(seed).uniform(-70, 70, (7, 3)) * [1, 1, 0], closed)
    ribbon = CentreLine(spline).rasterise(GRID, 4.0)
    line = KDTree(spline.position(spline.stations(0.01))[:, :2])
    distance = line.query(NODES, distance_upper_bound=5)[0]
    assert (np.diff(ribbon.nodes) > 0).all()
    assert np.isin(np.flatnonzero(distance < 3.95), ribbon.nodes).all()
    assert np.abs(ribbon.distance - distance[ribbon.nodes]).max() < 0.05


def test_a_helix_is_level_along_each_radius():
    angles = np.linspace(-2.5, 2.5, 101)
    spline = Spline(20 * np.column_stack([np.cos(angles), np.sin(angles), 0.1 * angles]), closed=False)
    ribbon = CentreLine(spline).rasterise(GRID, 3.0)
    angle = np.arctan2(*NODES[ribbon.nodes].T[::-1])
    assert np.abs(ribbon.height - 2 * angle)[np.abs(angle) < 2.3].max() < 0.002


def test_a_ramp_carries_on_past_its_ends():
    ribbon = CentreLine(Spline([[0, 0, 0], [30, 40, 5]], closed=False)).rasterise(GRID, 3.0)
    assert np.abs(ribbon.height - NODES[ribbon.nodes] @ [0.06, 0.08]).max() < 1e-4
