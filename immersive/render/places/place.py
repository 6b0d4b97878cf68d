"""A setting in the scene: its ground, plants, furniture and sky."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from panda3d.core import (
    AntialiasAttrib,
    CullBinManager,
    LVecBase3f,
    PTA_float,
    PTA_LVecBase3f,
    TransparencyAttrib,
)

from immersive.arrays import Floats
from immersive.render.assets import picture
from immersive.render.places.beach import Beach
from immersive.render.places.clearing import VERGE
from immersive.render.places.garden import Garden
from immersive.render.places.glade import Glade
from immersive.render.places.ground import add_ground
from immersive.render.places.orchard import Orchard
from immersive.render.places.scenery import Scenery
from immersive.render.places.shade import share_shade
from immersive.render.quality import QUALITIES, Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage
from immersive.render.world.forest import Forest
from immersive.render.world.sky import add_sky

_SCENERIES: dict[str, type[Scenery]] = {"garden": Garden, "beach": Beach, "forest": Glade, "orchard": Orchard}
PLACES = ("garden", "beach", "forest")
"""Those that leave a room clear to walk in."""

_BIN = "place"
_SLACK = 1.0  # m that the eye may move before the trees are chosen again
_OVERHEAD = math.radians(-80)
_HEAD_HEIGHT = 2.5  # m; an eye below this that looks down is the patient's own


class Place:
    def __init__(
        self, stage: Stage, name: str, room: tuple[float, float], quality: Quality, seed: int = 0
    ) -> None:
        self.root = stage.scene.attach_new_node(name)
        """Supplies `patterns` and the uniforms of `air.glsl` to whatever is attached to it."""
        self._eye = PTA_LVecBase3f.empty_array(1)
        self._seconds, self._overhead = PTA_float.empty_array(1), PTA_float.empty_array(1)
        self._chosen_at: Floats = np.full(3, np.inf)
        self.root.set_shader_inputs(eye=self._eye, patterns=picture("patterns", colour=False))
        sky = add_sky(self.root)

        lushness = math.sqrt(quality.undergrowth_density / QUALITIES["low"].undergrowth_density)
        scenery = _SCENERIES[name](room, lushness, seed)
        setting = self.root.attach_new_node("setting")
        setting.set_shader_inputs(
            seconds=self._seconds,
            overhead=self._overhead,
            half_room=(room[0] / 2, room[1] / 2),
            verge=VERGE,
            soft_edges=float(quality.multisamples > 0),
        )
        share_shade(setting, scenery)
        # The eye stays put, so trees can turn into pictures sooner than along a trail.
        sparing = replace(quality, model_trees_within=0.8 * quality.model_trees_within)
        self._forest = Forest(setting, scenery.trees(), sparing)
        foliage, solids = (
            scenery.foliage.attach(setting, scenery.watched_from),
            scenery.solids.attach(setting),
        )

        bins = CullBinManager.get_global_ptr()
        if bins.find_bin(_BIN) < 0:
            bins.add_bin(_BIN, CullBinManager.BT_fixed, 25)
        # What hides most comes first, and the sky fills what is left.
        for order, node in enumerate((solids, foliage, self._forest.root, add_ground(setting, scenery), sky)):
            node.set_bin(_BIN, order)
        if quality.multisamples:
            self.root.set_antialias(AntialiasAttrib.M_multisample)
            for plants in (foliage, self._forest.root):
                plants.set_transparency(TransparencyAttrib.M_multisample)

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight], seconds: float) -> None:
        self._eye[0] = LVecBase3f(*viewpoint.position)
        self._seconds[0] = seconds
        self._overhead[0] = float(viewpoint.pitch < _OVERHEAD and viewpoint.position[2] > _HEAD_HEIGHT)
        eye = np.array(viewpoint.position)
        if np.linalg.norm(eye - self._chosen_at) >= _SLACK:
            self._chosen_at = eye
            self._forest.move_to(eye, _SLACK)
        for layer in self._forest.layers:
            layer.cull(sights)
