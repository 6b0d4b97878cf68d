"""Meshes from NumPy arrays."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from panda3d.core import (
    ColorAttrib,
    Geom,
    GeomNode,
    GeomTriangles,
    GeomVertexArrayFormat,
    GeomVertexData,
    GeomVertexFormat,
    NodePath,
    OmniBoundingVolume,
    RenderState,
)

from immersive.arrays import Integers

_CONTENTS: dict[str, Any] = {
    "vertex": Geom.C_point,
    "normal": Geom.C_normal,
    "texcoord": Geom.C_texcoord,
    "color": Geom.C_color,
}


def mesh(triangles: ArrayLike, **columns: ArrayLike) -> Geom:
    """Makes a mesh. Each keyword is an attribute with a row for each vertex, and `vertex` is the position."""
    arrays = {name: np.asarray(values, np.float32) for name, values in columns.items()}
    layout = GeomVertexArrayFormat()
    for name, values in arrays.items():
        layout.add_column(name, values.shape[1], Geom.NT_float32, _CONTENTS.get(name, Geom.C_other))
    data = GeomVertexData("mesh", GeomVertexFormat.register_format(layout), Geom.UH_static)
    data.modify_array_handle(0).copy_data_from(np.hstack(list(arrays.values())).tobytes())
    primitive = GeomTriangles(Geom.UH_static)
    primitive.set_index_type(Geom.NT_uint32)
    primitive.modify_vertices().modify_handle().copy_data_from(np.asarray(triangles, np.uint32).tobytes())
    geom = Geom(data)
    geom.add_primitive(primitive)
    return geom


def grid_triangles(rows: int, columns: int) -> Integers:
    """The indices [quad, triangle, corner] of a grid whose vertices are listed row by row."""
    corners = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].reshape(-1, 1, 1)
    return np.asarray(corners + np.array([[0, 1, columns + 1], [0, columns + 1, columns]]))


def upright_card(left: float, right: float, bottom: float, top: float) -> Geom:
    """A rectangle in the x-z plane, facing -y, with texture coordinates from 0 to 1."""
    corners = [(x, 0, z) for z in (bottom, top) for x in (left, right)]
    return mesh(grid_triangles(2, 2), vertex=corners, texcoord=[(0, 0), (1, 0), (0, 1), (1, 1)])


def box(low: ArrayLike, high: ArrayLike) -> Geom:
    return boxes((low, high))


def boxes(*extents: tuple[ArrayLike, ArrayLike]) -> Geom:
    """One mesh of several boxes, each given by its lowest and its highest corner."""
    corners, normals, triangles = _unit_box()
    return mesh(
        [triangles + number * len(corners) for number in range(len(extents))],
        vertex=np.vstack([np.where(corners, high, low) for low, high in extents]),
        normal=np.tile(normals, (len(extents), 1)),
    )


@cache
def _unit_box() -> tuple[Integers, Integers, Integers]:
    corners, normals = [], []
    for axis in range(3):
        for side in (0, 1):
            for up, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
                corners.append(np.roll([side, across if side else 1 - across, up], axis))
                normals.append(np.roll([2 * side - 1, 0, 0], axis))
    return np.array(corners), np.array(normals), grid_triangles(2, 2) + 4 * np.arange(6).reshape(-1, 1, 1)


def attach(parent: NodePath, geom: Geom, placed_by_shader: bool = False) -> NodePath:
    """Adds a mesh under `parent`.

    With `placed_by_shader` it is never culled, since its bounds are unknown.
    """
    node = GeomNode("mesh")
    coloured = geom.get_vertex_data().has_column("color")
    node.add_geom(geom, RenderState.make(ColorAttrib.make_vertex()) if coloured else RenderState.make_empty())
    attached = parent.attach_new_node(node)
    if placed_by_shader:
        never_cull(attached)
    return attached


def never_cull(node: NodePath) -> None:
    """Has a node and everything under it drawn in every frame, wherever the camera looks.

    A graphics driver finishes compiling a shader only when it first draws with it. So a view also uses this
    on a tiny or distant copy of what it shows later, and no frame of the exercise waits for the driver.
    """
    node.node().set_bounds(OmniBoundingVolume())
    node.node().set_final(True)
