"""Saving a mesh as binary glTF, whose Y is up and whose texture coordinates run down."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assets.tree_shapes import Mesh

_COMPONENT_TYPES = {"float32": 5126, "uint16": 5123, "uint8": 5121}
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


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
    buffer = Buffer()
    numbers = {name: buffer.add(values) for name, values in attributes.items()}
    primitive = {"attributes": numbers, "indices": buffer.add(triangles.reshape(-1, 1)), "material": 0}
    buffer.write(
        path,
        scenes=[{"nodes": [0]}],
        nodes=[{"name": path.stem, "mesh": 0, "extras": extras or {}}],
        meshes=[{"primitives": [primitive]}],
        materials=[{"pbrMetallicRoughness": {"metallicFactor": 0}}],
    )


class Buffer:
    """The arrays of one file."""

    def __init__(self) -> None:
        self._data = b""
        self._views: list[dict[str, int]] = []
        self._accessors: list[dict[str, Any]] = []

    def add(self, values: NDArray[Any]) -> int:
        """Returns the number of the accessor to these rows."""
        self._accessors.append(
            {
                "bufferView": len(self._views),
                "componentType": _COMPONENT_TYPES[values.dtype.name],
                "normalized": values.dtype == np.uint8,
                "type": _TYPES[values.shape[1]],
                "count": len(values),
                "min": values.min(axis=0).tolist(),
                "max": values.max(axis=0).tolist(),
            }
        )
        self._views.append({"buffer": 0, "byteOffset": len(self._data), "byteLength": values.nbytes})
        self._data += values.tobytes() + bytes(-values.nbytes % 4)
        return len(self._accessors) - 1

    def write(self, path: Path, **sections: Any) -> None:
        """`sections` are the scenes, nodes, meshes and so on that use the arrays."""
        document = {
            "asset": {"version": "2.0"},
            "scene": 0,
            **sections,
            "accessors": self._accessors,
            "bufferViews": self._views,
            "buffers": [{"byteLength": len(self._data)}],
        }
        text = json.dumps(document).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self._data), b"BIN") + self._data
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
