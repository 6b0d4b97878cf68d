"""A canvas screen behind the figures, since an arm and its path are hard to read against flowers."""

import math

import numpy as np
from panda3d.core import NodePath

from immersive.render.arms.props import add_prop
from immersive.render.places.solids import Solids, paint

_WIDE, _HIGH, _FOLD = 0.92, 2.35, math.radians(11)  # m, and between neighbours
_OAK, _CANVAS = paint("a97745"), paint("d9d2c0")


def add_screen(parent: NodePath, x: float, panels: int) -> None:
    """Its middle is at `x`, and it curves towards the origin."""
    turns = _FOLD * (np.arange(panels) - panels // 2)
    steps = _WIDE * np.column_stack([-np.sin(turns), np.cos(turns), 0 * turns])
    posts = np.vstack([np.zeros(3), np.cumsum(steps, axis=0)])
    posts += (x - posts[:, 0].max(), -posts[-1, 1] / 2, 0)
    solids, up = Solids(), np.array([0, 0, 1.0])
    for post in posts:
        solids.tube([post, post + (_HIGH + 0.08) * up], 0.03, _OAK, 8)
        solids.ball(post + (_HIGH + 0.11) * up, 0.045, _OAK)
    across, heights = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, 1, 9))
    billow = np.sin(np.pi * across) * np.sin(np.pi * heights)
    for start, step in zip(posts, steps, strict=False):
        for height in (0.14, _HIGH):
            solids.tube([start + height * up, start + step + height * up], 0.02, _OAK, 6)
        cloth = start + across[..., None] * step + (0.14 + heights[..., None] * (_HIGH - 0.14)) * up
        shade = (0.8 + 0.2 * np.sqrt(np.abs(billow))) * (0.85 + 0.15 * heights)
        solids.surface(cloth + billow[..., None] * (0.05, 0, 0), shade[..., None] * _CANVAS)
    add_prop(parent, solids)
