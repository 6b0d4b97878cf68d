import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.model import Trail
from immersive.trail.terrain.grid import Grid


def line(length, width=2.0):
    return Trail(((0, 0, 0), (length, 0, 0)), width=width)


def test_there_is_country_on_every_side():
    grid = Grid.around(line(200))
    assert (grid.origin, grid.size) == ((-160, -260), 520)


@pytest.mark.parametrize(
    ("trail", "resolution"),
    [(line(100), 1025), (line(100, width=0.5), 4097), (line(200), 2049), (line(2999), 4097)],
)
def test_the_default_resolution_follows_the_trail(trail, resolution):
    assert Grid.around(trail).resolution == resolution


def test_limits():
    with pytest.raises(UserError, match="3,000 m"):
        Grid.around(line(3001))
    with pytest.raises(UserError, match="choose from 33, 65"):
        Grid.around(line(100), 1000)


def test_sampling_is_bilinear_with_rows_along_y_and_stops_at_the_edge():
    grid, values = Grid((10, 20), 4, 33), np.array([[0.0, 1], [10, 15]])
    places = np.array([[14, 20], [10, 24], [12, 22], [99, 99], [-99, 22]])
    assert grid.sample(values, places) == pytest.approx([1, 10, 6.5, 15, 5])
    assert grid.sample(values, np.array([12, 20, 7])) == 0.5
