"""Fitting a model into its circle, baking its shade and saving it as binary glTF, whose Y is up.

TEXCOORD_0 holds each vertex's joint and how fully it follows it. The node's extra `rig` holds the uniforms of
`shaders/figure.vert`.
"""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from figures.model import Joint, Model
from figures.occlusion import openness
from figures.surfaces import joined
from immersive.arrays import Floats, lengths, smoothstep

_COMPONENT_TYPES = {"float32": 5126, "uint16": 5123, "uint8": 5121}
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
    _write(attributes, fitted.triangles.astype("<u2"), {"rig": json.dumps(rig)}, path)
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


def _write(
    attributes: dict[str, NDArray[Any]], triangles: NDArray[Any], extras: dict[str, str], path: Path
) -> None:
    data, views = b"", []
    accessors: list[dict[str, Any]] = []
    for values in [*attributes.values(), triangles.reshape(-1, 1)]:
        accessors.append(
            {
                "bufferView": len(accessors),
                "componentType": _COMPONENT_TYPES[values.dtype.name],
                "normalized": values.dtype == np.uint8,
                "type": f"VEC{values.shape[1]}" if values.shape[1] > 1 else "SCALAR",
                "count": len(values),
                "min": values.min(axis=0).tolist(),
                "max": values.max(axis=0).tolist(),
            }
        )
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        data += values.tobytes() + bytes(-values.nbytes % 4)
    numbers = {name: index for index, name in enumerate(attributes)}
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": path.stem, "mesh": 0, "extras": extras}],
        "meshes": [{"primitives": [{"attributes": numbers, "indices": len(numbers), "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
