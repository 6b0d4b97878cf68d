"""Fitting a model into its circle, baking its shade and saving it as binary glTF, whose Y is up.

TEXCOORD_0 holds each vertex's joint and how fully it follows it. The node's extra `rig` holds the uniforms of
`shaders/figure.vert`.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from assets.glb import write_glb
from numpy.typing import NDArray
from scipy.optimize import minimize

from figures.model import Joint, Model
from figures.occlusion import openness
from figures.surfaces import joined
from immersive.arrays import Floats, lengths, smoothstep

_DEEPEST_SHADE = np.array([0.3, 0.27, 0.33])


def save(model: Model, path: Path) -> int:
    """Returns the number of triangles."""
    whole = joined(*(piece.surface for piece in model.pieces))
    origin, scale = _fit(whole.points, model.tallest)
    fitted = whole.placed(-scale * origin, scale=scale)
    shade = _DEEPEST_SHADE + (1 - _DEEPEST_SHADE) * smoothstep(0, 0.95, openness(fitted))[:, None]
    colours = np.vstack([piece.colours for piece in model.pieces]) * shade
    attributes: dict[str, NDArray[Any]] = {
        "POSITION": (fitted.points[:, [0, 2, 1]] * [1, 1, -1]).astype("<f4"),
        "NORMAL": (fitted.normals[:, [0, 2, 1]] * [1, 1, -1]).astype("<f4"),
        "COLOR_0": np.rint(255 * np.pad(colours, ((0, 0), (0, 1)), constant_values=1)).astype("u1"),
    }
    joints, following = _skin(model, whole.points)
    if joints:
        attributes["TEXCOORD_0"] = following.astype("<f4")
    rig = {
        "gait": [[model.gait.cadence, model.gait.hop, model.gait.waddle, model.gait.breath]],
        "pivots": [(scale * (joint.pivot - origin)).round(4).tolist() for joint in joints],
        "axes": [joint.axis for joint in joints],
        "swings": [(joint.stride, joint.phase, joint.idle, joint.idle_rate) for joint in joints],
    }
    write_glb(attributes, fitted.triangles.astype("<u2"), path, {"rig": json.dumps(rig)})
    return len(fitted.triangles)


def _fit(points: Floats, tallest: float) -> tuple[Floats, float]:
    start = (points.min(axis=0) + points.max(axis=0))[:2] / 2

    def radius(centre: Floats) -> float:
        return float(lengths(points[:, :2] - centre).max())

    circle = minimize(radius, start + 0.01, method="Nelder-Mead")
    return np.append(circle.x, points[:, 2].min()), min(
        0.499 / radius(circle.x), tallest / float(np.ptp(points[:, 2]))
    )


def _skin(model: Model, points: Floats) -> tuple[list[Joint], Floats]:
    rigid = [piece.joint for piece in model.pieces for _ in piece.surface.points]
    joints = list(dict.fromkeys(joint for joint in [*rigid, *(joint for _, joint in model.bends)] if joint))
    following, nearest = np.zeros((len(points), 2)), np.full(len(points), np.inf)
    for region, joint in model.bends:
        distances = region(points)
        bent = np.column_stack(
            [np.full(len(points), joints.index(joint)), 1 - smoothstep(0, 0.06, distances)]
        )
        following = np.where((distances < nearest)[:, None], bent, following)
        nearest = np.minimum(nearest, distances)
    for index, fixed in enumerate(rigid):
        if fixed:
            following[index] = joints.index(fixed), 1
    return joints, following
