"""Many copies of one mesh, in one draw call for each camera."""

from collections.abc import Sequence

import numpy as np
from panda3d.core import BitMask32, Geom, GeomEnums, NodePath, Texture

from immersive.arrays import Floats
from immersive.render.assets import writable_texels
from immersive.render.geometry import attach
from immersive.render.sight import Sight


class Batch:
    """Copies that are all drawn. A shader reads each copy's row, four numbers at a time, from `instances`."""

    def __init__(self, parent: NodePath, geom: Geom) -> None:
        self.node = attach(parent, geom, placed_by_shader=True)
        self._texture = Texture("instances")
        self._capacity = 0
        self.node.set_shader_input("instances", self._texture)
        self.fill(np.empty((0, 4), np.float32))

    def fill(self, rows: Floats) -> None:
        if rows.size >= self._capacity:
            self._capacity = 2 * rows.size + 256
            self._texture.setup_buffer_texture(
                self._capacity // 4, Texture.T_float, Texture.F_rgba32, GeomEnums.UH_dynamic
            )
        writable_texels(self._texture, np.float32)[: rows.size] = rows.ravel()
        # A count of zero would switch instancing off, and draw one.
        if len(rows):
            self.node.set_instance_count(len(rows))
            self.node.unstash()
        else:
            self.node.stash()


class CulledLayer:
    """Copies of which each camera draws only those in its view."""

    def __init__(self, parent: NodePath, geom: Geom) -> None:
        self._parent, self._geom = parent, geom
        self._batches: dict[Sight, Batch] = {}
        self._rows: Floats = np.empty((0, 4), np.float32)
        self._spheres: Floats = np.empty((4, 0), np.float32)

    def offer(self, rows: Floats, centres: Floats, radii: Floats | float, eye: Floats) -> None:
        """They are drawn nearest first, so that hidden pixels cost little."""
        order = np.argsort(np.hypot(*(centres[:, :2] - eye[:2]).T))
        self._rows = np.asarray(rows, np.float32)[order]
        spheres = np.column_stack([centres, np.broadcast_to(radii, len(centres))])
        self._spheres = np.ascontiguousarray(spheres[order].T, np.float32)

    def cull(self, sights: Sequence[Sight]) -> None:
        for sight in sights:
            if sight not in self._batches:
                self._batches[sight] = Batch(self._parent, self._geom)
                self._batches[sight].node.hide(BitMask32.all_on() & ~sight.mask)
            self._batches[sight].fill(self._rows[sight.sees(self._spheres)])
