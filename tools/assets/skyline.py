"""Far land all round the horizon, seen from its middle. Columns run anticlockwise from the -x axis.

Red and green are the surface's normal along x and y, blue its distance out of `FURTHEST`, and alpha whether
there is land. The sky's shader lights it, so that it follows the time of day.
"""

import numpy as np
from PIL import Image
from scipy.ndimage import map_coordinates

from assets.canvas import bled
from immersive.arrays import Floats, smoothstep
from immersive.render.world.sky import SKYLINE_ANGLES
from immersive.trail.noise_field import tileable_noise

NEAREST, FURTHEST = 0.7, 12.0  # km, as in sky.frag
_NOISE = tileable_noise(512, 8, 1, 5)


def _noise(places: Floats, size: float, octave: int) -> Floats:
    turn = 1.1 * octave
    turned = places @ np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return np.asarray(
        map_coordinates(
            _NOISE, np.moveaxis(turned, -1, 0) * 64 / size + 37 * octave, order=1, mode="grid-wrap"
        )
    )


def _hills(places: Floats) -> Floats:
    rolling = sum(0.36**n * _noise(places, 2.6 / 2.2**n, n) for n in range(4))
    distance = np.linalg.norm(places, axis=-1)
    return np.asarray(distance * (0.035 + 0.06 * smoothstep(1, 9, distance)) * (1 + 0.5 * rolling))


def _mountains(places: Floats) -> Floats:
    """Ridges, with the finer ones only where the coarser are high, as erosion leaves them."""
    height, weight = np.zeros(places.shape[:-1]), np.ones(places.shape[:-1])
    for n in range(6):
        ridge = np.maximum(1 - 0.55 * np.abs(_noise(places, 4.6 / 2.1**n, n)), 0) ** 2
        height += 0.52**n * ridge * weight
        weight = np.clip(1.1 * ridge * weight + 0.35, 0, 1)
    distance = np.linalg.norm(places, axis=-1)
    return np.asarray(0.035 * distance + 1.05 * height * smoothstep(0.2, 8.5, distance))


def skyline(name: str) -> Image.Image:
    land, (width, rows) = {"hills": (_hills, (2048, 192)), "mountains": (_mountains, (4096, 256))}[name]
    turns = (np.arange(width) + 0.5) / width * 2 * np.pi - np.pi
    distances = np.geomspace(NEAREST, FURTHEST, 1400)
    ways = np.column_stack([np.cos(turns), np.sin(turns)])
    skylines = np.maximum.accumulate(land(ways[:, None] * distances[:, None]) / distances, axis=1)
    step = (SKYLINE_ANGLES[1] - SKYLINE_ANGLES[0]) / rows
    angles = SKYLINE_ANGLES[0] + step * (np.arange(rows) + 0.5)
    seen = distances[np.minimum([np.searchsorted(column, angles) for column in skylines], len(distances) - 1)]
    places, probe = ways[:, None] * seen[..., None], 0.002 * seen
    slopes = [
        (land(places - probe[..., None] * way) - land(places + probe[..., None] * way)) / (2 * probe)
        for way in np.eye(2)
    ]
    normals = np.dstack([*slopes, np.ones_like(seen)])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    cover = np.clip((skylines[:, -1:] - angles) / step + 0.5, 0, 1)
    channels = np.dstack([0.5 + 0.5 * normals[..., :2], seen / FURTHEST, cover])
    return bled(Image.fromarray(np.rint(255 * channels.transpose(1, 0, 2)[::-1]).astype(np.uint8)))
