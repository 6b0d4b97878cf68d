"""Saving a mesh as binary glTF, whose Y is up and whose texture coordinates run down."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

from assets.tree_shapes import Mesh

_FLOAT, _UNSIGNED_SHORT = 5126, 5123


def write_glb(mesh: Mesh, path: Path) -> None:
    vertices = np.array(mesh.vertices)
    attributes = {
        "POSITION": vertices[:, [0, 2, 1]] * [1, 1, -1],
        "NORMAL": vertices[:, [3, 5, 4]] * [1, 1, -1],
        "TEXCOORD_0": vertices[:, 6:8] * [1, -1] + [0, 1],
        "COLOR_0": np.repeat(vertices[:, 8:], 3, axis=1),
    }
    data = b""
    views: list[dict[str, int]] = []
    accessors: list[dict[str, Any]] = []
    for array in [*(values.astype("<f4") for values in attributes.values()), np.array(mesh.triangles, "<u2")]:
        is_index = array.dtype.kind == "u"
        values = array.reshape(-1, 1) if is_index else array
        accessors.append(
            {
                "bufferView": len(views),
                "componentType": _UNSIGNED_SHORT if is_index else _FLOAT,
                "type": "SCALAR" if is_index else f"VEC{values.shape[1]}",
                "count": len(values),
                "min": values.min(axis=0).tolist(),
                "max": values.max(axis=0).tolist(),
            }
        )
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        data += _padded(values.tobytes(), b"\0")
    primitive: dict[str, Any] = {
        "attributes": {name: index for index, name in enumerate(attributes)},
        "indices": len(attributes),
    }
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": path.stem, "mesh": 0}],
        "meshes": [{"primitives": [primitive | {"material": 0}]}],
        "materials": [{"doubleSided": True}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data)}],
    }
    text = _padded(json.dumps(document).encode(), b" ")
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def _padded(data: bytes, filler: bytes) -> bytes:
    return data + filler * (-len(data) % 4)
