"""A world in the scene: its ground, plants, signs and sky."""

from collections.abc import Sequence

import numpy as np
from panda3d.core import (
    AntialiasAttrib,
    CullBinManager,
    LVecBase3f,
    PTA_LVecBase3f,
    TransparencyAttrib,
)

from immersive.arrays import Floats
from immersive.render.assets import picture
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.stage import Stage
from immersive.render.world.forest import Forest
from immersive.render.world.ground import Ground, share_land
from immersive.render.world.lakes import add_lakes
from immersive.render.world.shadows import Shadows
from immersive.render.world.signposts import Signposts
from immersive.render.world.sky import add_sky
from immersive.render.world.undergrowth import Undergrowth
from immersive.trail.world import World

SLACK = 1.0  # m that the eye may move before things nearby are chosen again
_BIN = "landscape"


class Landscape:
    def __init__(self, stage: Stage, world: World, quality: Quality) -> None:
        self.root = stage.scene.attach_new_node("landscape")
        self._eye = PTA_LVecBase3f.empty_array(1)
        self._chosen_at: Floats = np.full(3, np.inf)
        self.root.set_shader_inputs(eye=self._eye, patterns=picture("patterns", colour=False))
        share_land(self.root, world)

        # The graphics card has the exact heights, and culling does not need a second copy of them.
        rough = world.terrain.thinned(1025)
        ground, forest = Ground(self.root, rough, quality), Forest(self.root, world.trees, quality)
        undergrowth = Undergrowth(self.root, rough, quality)
        self._parts = (ground, forest, undergrowth)
        self.signs = Signposts(self.root, world.signs)
        self._shadows = Shadows(stage, self.root, forest, quality)

        bins = CullBinManager.get_global_ptr()
        if bins.find_bin(_BIN) < 0:
            bins.add_bin(_BIN, CullBinManager.BT_fixed, 25)
        # What hides most comes first, and the sky fills what is left.
        lakes = add_lakes(self.root, world.terrain.waters)
        for order, node in enumerate((undergrowth.root, forest.root, ground.root, lakes, add_sky(self.root))):
            node.set_bin(_BIN, order)
        self.root.set_shader_input("soft_edges", float(quality.multisamples > 0))
        if quality.multisamples:
            self.root.set_antialias(AntialiasAttrib.M_multisample)
            for plants in (forest.root, undergrowth.root):
                plants.set_transparency(TransparencyAttrib.M_multisample)

    def remove(self) -> None:
        """Takes it off a stage that goes on with something else."""
        self._shadows.remove()
        self.root.remove_node()

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        eye = np.array(viewpoint.position)
        self._eye[0] = LVecBase3f(*viewpoint.position)
        if np.linalg.norm(eye - self._chosen_at) >= SLACK:
            self._chosen_at = eye
            for part in self._parts:
                part.move_to(eye, SLACK)
            self.signs.move_to(eye)
            self._shadows.move_to(eye)
        for part in self._parts:
            for layer in part.layers:
                layer.cull(sights)
