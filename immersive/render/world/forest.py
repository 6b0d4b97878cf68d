"""Trees: models near the walker, flat pictures further off, and none beyond that."""

import numpy as np
from panda3d.core import Geom, GeomNode, NodePath, Point3
from scipy.spatial import cKDTree

from immersive.arrays import Floats
from immersive.render.assets import picture, plant_model, shader
from immersive.render.geometry import upright_card
from immersive.render.quality import Quality
from immersive.render.world.instancing import CulledLayer
from immersive.trail.trees import SPECIES, Plants

TREE_BOX = (10.0, 16.0)  # m, the width and height that each picture in far_trees.png covers
_HANDOVER = 6.0  # m in which a picture grows inside its model, and the model then shrinks inside the picture


class Forest:
    def __init__(self, parent: NodePath, trees: Plants, quality: Quality) -> None:
        self._quality = quality
        shapes = [plant_model(species) for species in SPECIES]
        filled = np.array([_share_of_box(shape) for shape in shapes])[trees.species]
        self._rows = np.column_stack(
            [trees.positions, trees.scale, trees.turn, trees.species, filled]
        ).astype("f4")
        self._index = cKDTree(trees.positions[:, :2])

        root = parent.attach_new_node("forest")
        root.set_two_sided(True)
        root.set_shader_inputs(
            handover=(quality.model_trees_within - _HANDOVER, quality.model_trees_within),
            reach=quality.trees_within,
        )
        models, pictures = root.attach_new_node("models"), root.attach_new_node("pictures")
        models.set_shader(shader("tree", "plant"))
        models.set_shader_input("sheet", picture("trees"))
        pictures.set_shader(shader("far_tree", "plant"))
        pictures.set_shader_input("sheet", picture("far_trees"))
        self._models = [CulledLayer(models, shape) for shape in shapes]
        self._pictures = CulledLayer(pictures, tree_card())
        self.layers = [*self._models, self._pictures]
        self.root = root

    def near(self, place: Floats, reach: float) -> Floats:
        """Rows of x, y, height, scale, turn, species and the share of its box that it fills."""
        return self._rows[self._index.query_ball_point(place[:2], reach)]

    def move_to(self, eye: Floats, slack: float) -> None:
        rows = self.near(eye, self._quality.trees_within + slack)
        distance = np.hypot(*(rows[:, :2] - eye[:2]).T)
        limit = self._quality.model_trees_within
        chosen = [(distance < limit + slack) & (rows[:, 5] == species) for species in range(len(SPECIES))]
        for layer, kept in zip(self.layers, [*chosen, distance > limit - _HANDOVER - slack], strict=True):
            half_height = rows[kept, 3] * TREE_BOX[1] / 2
            layer.offer(rows[kept], rows[kept, :3] + half_height[:, None] * [0, 0, 1], 1.1 * half_height, eye)


def _share_of_box(shape: Geom) -> tuple[float, float]:
    """In width and height. Cards are cut down to it, since empty pixels cost as much as full ones."""
    node = GeomNode("tree")
    node.add_geom(shape)
    low, high = Point3(), Point3()
    NodePath(node).calc_tight_bounds(low, high)
    return min(2 * max(-low.x, high.x) / TREE_BOX[0], 1), min(high.z / TREE_BOX[1], 1)


def tree_card() -> Geom:
    return upright_card(-TREE_BOX[0] / 2, TREE_BOX[0] / 2, 0, TREE_BOX[1])
