"""The wall of lights: lanterns on the wires of a wooden arch."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from panda3d.core import NodePath

from immersive.body.landmarks import SIDES
from immersive.body.vectors import Vector, minus, plus
from immersive.exercises.poses.scene import Light, PoseScene
from immersive.render.arms.glows import TONES, Halo
from immersive.render.arms.props import add_prop
from immersive.render.engine.geometry import never_cull
from immersive.render.lesson.beads import Beads
from immersive.render.places.solids import Solids, paint

_OAK, _WIRE, _BRASS, _GLASS = paint("a97745"), paint("4b4338"), paint("b08d4a"), paint("5d7480")
_GLOBE, _BEHIND, _BESIDE, _ABOVE = 0.03, 0.03, 0.24, 0.24  # m
_DOT_GAP, _ORDER = 0.06, 16
_FILLS = 0.6  # of the zone that counts as touching


class Lanterns:
    """Draws the wall of lights: the arch, the lit lantern, and the dots that lead a hand to it."""

    def __init__(self, parent: NodePath) -> None:
        self._root = parent.attach_new_node("lanterns")
        self._wall: Sequence[Light] = ()
        glows = self._root.attach_new_node("glows")
        glows.set_depth_test(False)
        self.shining = glows.attach_new_node("light")
        """The one that is to be touched."""
        self._halos = {side: Halo(self.shining, "spot", side) for side in SIDES}
        self._globe, self._beads = Beads(self.shining, _ORDER + 1), Beads(glows, _ORDER)
        # The shader sets the globe's size. A tiny node keeps the bounds of `shining` close around the light.
        self._globe.node.set_scale(1e-3)
        self._lit: tuple[object, ...] = ()
        self._centre: Vector = (0.0, 0.0, 0.0)
        # Drawn too small to see until the wall is laid out, since a driver compiles at the first drawing.
        self._frame = _parts()["globe"].copy_to(self._root)
        self._frame.set_scale(1e-3)
        never_cull(self._frame)
        for halo in self._halos.values():
            halo.show(self._centre, 0.0)
        self._globe.show([self._centre], 0.0, 0.0)

    def update(self, scene: PoseScene, palms: dict[str, Vector], roofed: bool) -> None:
        if not scene.wall:
            return
        if scene.wall is not self._wall:
            self._frame.remove_node()
            self._wall, self._frame = scene.wall, _add_arch(self._root, scene.wall, roofed)
        done = scene.progress >= 1
        # Once it is touched, it shrinks to show the hand behind it.
        radius = _GLOBE if scene.progress else _FILLS * scene.light_radius
        if (lit := (scene.lit[:1], done, radius, self._root.get_net_transform())) != self._lit:
            self._lit = lit
            self._light_up(scene.lit[0] if scene.lit else None, radius, done)
        beads = [(light.place, 1.5 * _GLOBE, (*TONES[light.side], 0.8)) for light in scene.lit[1:]]
        for light in scene.lit[:1]:
            halo, palm = self._halos[light.side], palms[light.side]
            way, gap = minus(light.place, palm), math.dist(light.place, palm)
            halo.show(self._centre, scene.light_radius, progress=scene.progress)
            halo.close_in(0.0 if scene.progress else gap - scene.light_radius)
            # In a headset the light may be out of sight, and these lead the eye to it.
            count, tone = 0 if done else int(gap / _DOT_GAP), (*TONES[light.side], 0.0)
            beads += [(plus(palm, way, step / count), 0.008, tone) for step in range(1, count)]
        places, radii, paints = zip(*beads, strict=True) if beads else ((), (), ())
        self._beads.show(places, radii, paints)

    def _light_up(self, light: Light | None, radius: float, done: bool) -> None:
        for halo in self._halos.values():
            halo.node.hide()
        if not light:
            self._globe.show([], 0, 0)
            return
        x, y, z = self._root.get_net_transform().get_mat().xform_point(light.place)
        self._centre = x, y, z
        self.shining.set_pos(light.place)
        self._globe.show([(0, 0, 0)], radius, (*((1, 1, 1) if done else TONES[light.side]), 0))


@cache
def _parts() -> dict[str, NodePath]:
    """The arch's parts, which are quicker to copy than to model.

    Beams and wire are of size 1, to be stretched.
    """
    parts = {name: Solids() for name in ("beam", "foot", "wire", "cap", "globe")}
    parts["beam"].box((-1, -1, 0), (1, 1, 1), _OAK)
    parts["foot"].box((-1, -1, 0), (1, 1, 1), 0.8 * _OAK)
    parts["wire"].tube([(0, 0, 0), (0, 1, 0)], 1.0, _WIRE, 5)
    parts["cap"].lathe(np.array([(0.5, 0.8), (0.5, 1.1), (0.15, 1.3), (0.12, 1.9)]) * _GLOBE, _BRASS, 10)
    parts["globe"].ball((0, 0, 0), _GLOBE, _GLASS, 14)
    return {name: add_prop(NodePath(name), solids, 0.5) for name, solids in parts.items()}


def _add_arch(parent: NodePath, wall: Sequence[Light], roofed: bool) -> NodePath:
    arch, places = NodePath("arch"), np.array([light.hook or light.place for light in wall])
    x, half, top = places[0, 0] + _BEHIND, places[:, 1].max() + _BESIDE, places[:, 2].max() + _ABOVE

    def add(part: str, place: Vector, size: Vector = (1, 1, 1)) -> NodePath:
        node = _parts()[part].copy_to(arch)
        node.set_pos_hpr_scale(place, (0, 0, 0), size)
        return node

    def stretch(part: str, start: Vector, end: Vector, radius: float) -> None:
        add(part, start, (radius, max(math.dist(start, end), 1e-4), radius)).look_at(end, (1, 0, 0))

    for y in (-half, half):
        add("beam", (x, y, 0), (0.03, 0.03, top))
        add("foot", (x, y, 0), (0.05, 0.05, 0.12))
    if roofed:
        add("beam", (x, 0, top), (0.04, half + 0.14, 0.06))
        for y in np.linspace(-half, half, 7):
            add("foot", (x, y, top + 0.06), (0.16, 0.018, 0.04))
    for z in np.unique(places[:, 2]) + _GLOBE + 0.025:
        stretch("wire", (x - _BEHIND, -half, z), (x - _BEHIND, half, z), 0.002)
    for light in wall:
        if light.hook:
            hook, cap = plus(light.hook, (0, 0, _GLOBE + 0.025)), plus(light.place, (0, 0, 1.6 * _GLOBE))
            stretch("wire", hook, cap, 0.002)
        add("cap", light.place)
        if light.side:
            add("globe", light.place)
    arch.flatten_strong()
    arch.reparent_to(parent)
    return arch
