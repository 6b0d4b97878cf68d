"""Four grey patterns that repeat without a seam, one in each channel: turf, gravel, patches and clouds."""

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree

from immersive.arrays import Floats, smoothstep
from immersive.trail.noise_field import tileable_noise

_SIZE = 512


def ground_patterns() -> Image.Image:
    random = np.random.default_rng(1)

    def grain(size: float) -> Floats:
        pattern = gaussian_filter(random.normal(size=(_SIZE, _SIZE)), size, mode="wrap")
        return np.asarray(pattern / pattern.std())

    turf = _blades(random) + 0.05 * grain(7)
    gravel = 0.045 * grain(0.8) + 0.035 * grain(3) + 0.03 * grain(14)
    for count, radius in ((2600, 2.2), (330, 4.5)):
        gravel += _pebbles(random, count, radius)
    patches, clouds = 0.17 * tileable_noise(_SIZE, 8, 4, 1), 0.16 * tileable_noise(_SIZE, 4, 6, 2)
    channels = np.clip(0.5 + np.dstack([turf, gravel, patches, clouds]), 0, 1)
    return Image.fromarray(np.rint(255 * channels).astype(np.uint8))


def _blades(random: np.random.Generator) -> Floats:
    """Short strokes in all directions, the later ones lighter, as if they lay on top."""
    count = 26_000
    turns = random.uniform(0, 2 * np.pi, count)
    along = np.column_stack([np.cos(turns), np.sin(turns)])[:, None] * np.arange(0, 13, 0.5)[:, None]
    rows, columns = (random.uniform(0, _SIZE, (count, 1, 2)) + along).astype(int).T % _SIZE
    blades = np.zeros((_SIZE, _SIZE))
    np.maximum.at(blades, (rows, columns), np.linspace(0.2, 1, count) ** 2)
    blades = gaussian_filter(blades, 0.6, mode="wrap")
    return np.asarray(0.15 * (blades - blades.mean()) / blades.std())


def _pebbles(random: np.random.Generator, count: int, radius: float) -> Floats:
    """Light stones, each in a dark rim."""
    pixels = np.moveaxis(np.indices((_SIZE, _SIZE)), 0, -1)
    gap, pebble = cKDTree(random.uniform(0, _SIZE, (count, 2)), boxsize=np.full(2, _SIZE)).query(pixels)
    size = gap / (radius * random.uniform(0.4, 1.2, count)[pebble])
    stone = 1 - smoothstep(0.75, 1.05, size)
    rim = (1 - smoothstep(1.0, 1.6, size)) * (1 - stone)
    return np.asarray(stone * random.uniform(-0.08, 0.3, count)[pebble] - 0.13 * rim)
