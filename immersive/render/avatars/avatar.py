"""The figure that shows a patient their own body."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import cast

import numpy as np
from panda3d.core import (
    BoundingSphere,
    ColorWriteAttrib,
    CullBinManager,
    DepthTestAttrib,
    Geom,
    GeomNode,
    LPoint3f,
    LVecBase3f,
    NodePath,
    PTA_float,
    PTA_LVecBase3f,
    TransparencyAttrib,
)

from immersive.arrays import Floats, smoothstep
from immersive.body.measurements import Measurements
from immersive.body.skeleton import JOINT, Posture, Skeleton
from immersive.render.avatars.bones import Bones
from immersive.render.avatars.skin import Piece, Skin, fitted_skin, modelled_skin
from immersive.render.engine.assets import shader
from immersive.render.engine.geometry import attach, grid_triangles, mesh, never_cull

Colour = Sequence[float]
"""Red, green and blue in sRGB, from 0 to 1."""
_MATERIALS = 8  # as in the shaders
_REACH = 1.0  # of the height: nothing gets further from the pelvis
_OUT_OF_SIGHT = 0.0, 0.0, -1e5  # m
# Panda3D draws what is transparent at 30. A solid avatar must come before that, and a translucent one after.
_SOLID_BIN, _TRANSLUCENT_BIN = "solid avatar", "translucent avatar"
CullBinManager.get_global_ptr().add_bin(_SOLID_BIN, CullBinManager.BT_fixed, 29)
CullBinManager.get_global_ptr().add_bin(_TRANSLUCENT_BIN, CullBinManager.BT_fixed, 31)


class Avatar:
    """A skinned human figure, which stands at rest until it is posed.

    An ancestor node must supply air.glsl's uniforms.
    """

    def __init__(self, parent: NodePath, skeleton: Skeleton) -> None:
        skin, geoms = _fitted(skeleton.measurements)
        self.root = parent.attach_new_node("avatar")
        self._pelvis = self.root.attach_new_node("pelvis")
        self._pelvis.node().set_final(True)
        self._figure = NodePath("figure")
        self._figure.set_shader(shader("avatar"))
        self._figure.set_two_sided(False)
        self._pieces = [attach(self._figure, geom) for geom in geoms]
        for node, piece in zip(self._pieces, skin.pieces, strict=True):
            node.name = piece.mesh
            _leave_unmeasured(node)
        self._materials, self._dyes = list(skin.colours), PTA_LVecBase3f.empty_array(_MATERIALS)
        for number, colour in enumerate(skin.colours.values()):
            self._dyes[number] = LVecBase3f(*colour)
        self._figure.set_shader_input("dyes", self._dyes)

        # Drawing its depth first leaves only the nearest surface to be blended.
        self._depth, self._colour = (self._pelvis.attach_new_node(name) for name in ("depth", "colour"))
        self._depth.set_attrib(ColorWriteAttrib.make(ColorWriteAttrib.C_off))
        self._depth.set_bin(_TRANSLUCENT_BIN, 0)
        self._colour.set_attrib(DepthTestAttrib.make(DepthTestAttrib.M_less_equal))
        self._limbs = self._pelvis.attach_new_node("limbs")
        self._limbs.set_shader_input("only_limbs", 1.0)
        self._limbs.set_bin(_SOLID_BIN, 1)
        self._pelvis.set_shader_input("only_limbs", 0.0)
        for drawing in (self._depth, self._colour, self._limbs):
            self._figure.instance_to(drawing)

        self.shadow = _attach_shadow(self.root)
        self._floor, self._pelvis_height = 0.0, PTA_float.empty_array(1)
        self.shadow.set_shader_input("pelvis_height", self._pelvis_height)
        self.set_opacity(1.0)
        self.refit(skeleton)

    def refit(self, skeleton: Skeleton) -> None:
        """Resizes the figure to another skeleton, and stands it at rest. It keeps its clothes and opacity."""
        (skin, geoms), height = _fitted(skeleton.measurements), skeleton.measurements.height
        for node, geom in zip(self._pieces, geoms, strict=True):
            cast(GeomNode, node.node()).set_geom(0, geom)
        cast(GeomNode, self.shadow.node()).set_geom(0, _shadow_card(height))
        self.shadow.set_shader_input("height", height)
        self._pelvis.node().set_bounds(BoundingSphere(LPoint3f(), _REACH * height))
        self.skeleton, self._bones = skeleton, Bones(self.root, skeleton, skin)
        self._posture: Posture | None = None
        self._place: list[float] = []
        self.pose(skeleton.rest)

    @property
    def pelvis(self) -> LPoint3f:
        """The position of the pelvis, in the coordinates of `root`."""
        return self._pelvis.get_pos()

    def pose(self, posture: Posture) -> None:
        """Shows a posture, which is given in the coordinates of the parent."""
        if posture is not self._posture:
            self._posture = posture
            self._move_to(posture.root.tolist())
            self._bones.pose(posture)

    def shape(self, posture: Posture) -> Floats:
        """The posture as the shader's inputs, for `show_shape`. Shapes that are near can be blended."""
        return self._bones.shape(posture)

    def show_shape(self, root: Floats, shape: Floats) -> None:
        """As `pose`, with the work already done. `root` is where the pelvis is."""
        self._posture = None
        self._move_to(root.tolist())
        self._bones.show(shape)

    def rehearse(self) -> NodePath:
        """Adds a copy that is drawn out of sight, so that its shaders get compiled. Remove it afterwards."""
        copy = self.root.copy_to(self.root.get_parent())
        copy.name = "rehearsal"
        copy.show()
        copy.set_pos(*_OUT_OF_SIGHT)
        never_cull(copy)
        return copy

    def dress(
        self,
        top: Colour | None = None,
        trousers: Colour | None = None,
        skin: Colour | None = None,
        hair: Colour | None = None,
    ) -> None:
        """Sets the figure's colours. A part that is not given keeps its colour."""
        for material, colour in {"top": top, "trousers": trousers, "skin": skin, "hair": hair}.items():
            if colour is not None:
                self._dyes[self._materials.index(material)] = LVecBase3f(*np.clip(colour, 0, 1) ** 2.2)

    def highlight(self, joints: Sequence[str], colour: Colour) -> NodePath:
        """Adds a layer that dyes the clothes on those bones. It fits until the next `refit` or `dress`."""
        body = next(each for each in _fitted(self.skeleton.measurements)[0].pieces if each.mesh == "body")
        materials = body.materials[:, 0].astype(int)
        is_cloth = np.isin(materials, [self._materials.index(name) for name in ("top", "trousers")])
        weights = (body.weights * np.isin(body.joints, [JOINT[name] for name in joints])).sum(axis=1)
        shares = (is_cloth * smoothstep(0.35, 0.8, weights))[:, None]
        own = np.array([tuple(dye) for dye in self._dyes])[materials]
        tones = body.tones * (own + shares * (np.clip(colour, 0, 1) ** 2.2 - own))
        triangles = body.triangles[shares[body.triangles, 0].any(axis=1)]
        layer = attach(self._pelvis, _mesh(replace(body, triangles=triangles, tones=tones)))
        layer.name = "highlight"
        _leave_unmeasured(layer)
        layer.set_state(self._figure.get_state())
        layer.set_shader_input("dyes", [LVecBase3f(1)] * _MATERIALS)
        layer.set_attrib(DepthTestAttrib.make(DepthTestAttrib.M_less_equal))
        layer.set_bin(_SOLID_BIN, 2)
        return layer

    def set_opacity(self, share: float, solid_limbs: bool = False) -> None:
        """Sets the opacity of the figure and its shadow, from 0 to 1.

        With `solid_limbs`, the limbs stay opaque and can be seen through the trunk.
        """
        self.root.set_shader_input("opacity", min(max(float(share), 0.0), 1.0))
        solid = share >= 1
        self._colour.set_bin(_SOLID_BIN if solid else _TRANSLUCENT_BIN, 1)
        self._colour.set_transparency(TransparencyAttrib.M_none if solid else TransparencyAttrib.M_alpha)
        self._colour.set_depth_write(solid)
        _show(self._depth, 0 < share < 1)
        self.root.set_shader_input("solid_limbs", float(solid_limbs))
        _show(self._limbs, solid_limbs and not solid)

    def set_first_person(self, first_person: bool) -> None:
        """Leaves out the head and neck. The sweatshirt is closed beneath them."""
        _show(self._figure.find("head"), not first_person)

    def set_floor(self, height: float) -> None:
        """Sets the height at which the shadow lies, in the coordinates of the parent."""
        if height != self._floor:
            self._floor = height
            self._place_shadow()

    def _move_to(self, place: list[float]) -> None:
        if place != self._place:
            self._place = place
            self._pelvis.set_pos(*place)
            self._place_shadow()

    def _place_shadow(self) -> None:
        x, y, z = self._place
        self.shadow.set_pos(x, y, self._floor)
        self._pelvis_height[0] = z - self._floor


def _leave_unmeasured(piece: NodePath) -> None:
    """Gives a mesh empty bounds, since computing them is slow. The pelvis's bounds hold the whole figure."""
    piece.node().set_bounds(BoundingSphere(LPoint3f(), 0))


def _show(node: NodePath, shown: bool) -> None:
    if shown:
        node.show()
    else:
        node.hide()


@lru_cache(3)
def _fitted(sizes: Measurements) -> tuple[Skin, list[Geom]]:
    """The skin and meshes for one body size, which figures of that size share.

    A new size rewrites only the columns that it changes.
    """
    skin, geoms = fitted_skin(Skeleton(sizes)), [each.make_copy() for each in _usual_meshes()]
    for piece, geom in zip(skin.pieces, geoms, strict=True):
        array = geom.modify_vertex_data().modify_array(0)
        rows = np.frombuffer(memoryview(cast(bytes, array)).cast("B"), np.float32)
        rows = rows.reshape(len(piece.points), -1)
        for name, values in (("vertex", piece.points), ("normal", piece.normals), ("centre", piece.centres)):
            first = array.get_array_format().get_column(name).get_start() // rows.itemsize
            rows[:, first : first + 3] = values
    return skin, geoms


@cache
def _usual_meshes() -> list[Geom]:
    return [_mesh(piece) for piece in modelled_skin().pieces]


def _mesh(piece: Piece) -> Geom:
    return mesh(
        piece.triangles,
        vertex=piece.points,
        normal=piece.normals,
        tone=piece.tones,
        joints=piece.joints,
        weights=piece.weights,
        centre=piece.centres,
        material=piece.materials,
    )


def _shadow_card(height: float) -> Geom:
    corners = [(x, y, 0) for y in (-1, 1) for x in (-1, 1)]
    return mesh(grid_triangles(2, 2), vertex=0.7 * height * np.array(corners))


def _attach_shadow(parent: NodePath) -> NodePath:
    shadow = attach(parent, _shadow_card(1.0))
    shadow.set_shader(shader("avatar.shadow"))
    shadow.set_transparency(TransparencyAttrib.M_alpha)
    shadow.set_depth_write(False)
    shadow.set_bin(_SOLID_BIN, 0)
    return shadow
