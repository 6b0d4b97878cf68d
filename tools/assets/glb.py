"""Saving a mesh as binary glTF, whose Y is up and whose texture coordinates run down."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assets.tree_shapes import Mesh

_COMPONENT_TYPES = {"float32": 5126, "uint16": 5123, "uint8": 5121}


def write_tree(mesh: Mesh, path: Path) -> None:
    vertices = np.array(mesh.vertices)
    attributes = {
        "POSITION": vertices[:, [0, 2, 1]] * [1, 1, -1],
        "NORMAL": vertices[:, [3, 5, 4]] * [1, 1, -1],
        "TEXCOORD_0": vertices[:, 6:8] * [1, -1] + [0, 1],
        "COLOR_0": np.repeat(vertices[:, 8:], 3, axis=1),
    }
    write_glb(
        {name: values.astype("<f4") for name, values in attributes.items()},
        np.array(mesh.triangles, "<u2"),
        path,
    )


def write_glb(
    attributes: dict[str, NDArray[Any]],
    triangles: NDArray[Any],
    path: Path,
    extras: dict[str, str] | None = None,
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
        "nodes": [{"name": path.stem, "mesh": 0, "extras": extras or {}}],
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
