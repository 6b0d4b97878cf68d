from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from immersive.trail.json_file import read_json_trail
from immersive.trail.world import build_world, export_world

SAMPLES = Path(__file__).parents[1] / "samples"
TRAIL = read_json_trail(SAMPLES / "trail-format-1.json")


def exported(path, resolution):
    export_world(build_world(TRAIL, resolution), path)
    with np.load(path) as arrays:
        return dict(arrays)


def ground(arrays, places):
    """As another program would read the file."""
    steps = np.arange(len(arrays["height"])) * arrays["cell"]
    x, y = arrays["origin"]
    return RegularGridInterpolator((y + steps, x + steps), arrays["height"].astype(float))(places[:, 1::-1])


def test_trail_and_trees_lie_on_the_exported_ground(tmp_path):
    arrays = exported(tmp_path / "world.npz", 513)
    for name in ("centerline", "trees"):
        assert np.abs(ground(arrays, arrays[name]) - arrays[name][:, 2]).max() < 0.02


def test_the_export_keeps_the_layout_of_format_1(tmp_path):
    def layout(arrays):
        return {name: (array.dtype, array.ndim, array.shape[1:]) for name, array in arrays.items()}

    arrays = exported(tmp_path / "world.npz", 33)
    with np.load(SAMPLES / "world-format-1.npz") as sample:
        assert layout(arrays) == layout(sample)
        for name in ("format", "origin", "cell", "centerline"):
            assert arrays[name] == pytest.approx(sample[name])


def test_the_seed_alone_decides_the_country():
    first, again, other = (build_world(replace(TRAIL, seed=seed), 129) for seed in (1, 1, 2))
    assert np.array_equal(first.terrain.height, again.terrain.height)
    assert np.array_equal(first.trees.positions, again.trees.positions)
    assert np.abs(first.terrain.height - other.terrain.height).mean() > 1
