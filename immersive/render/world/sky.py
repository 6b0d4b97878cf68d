"""The sky, and the light and haze that it gives to everything else."""

import math

from panda3d.core import NodePath

from immersive.render.assets import shader
from immersive.render.geometry import attach, box

_SUN_HEIGHT, _SUN_BEARING = math.radians(44), math.radians(-125)
SUN = (
    math.cos(_SUN_HEIGHT) * math.cos(_SUN_BEARING),
    math.cos(_SUN_HEIGHT) * math.sin(_SUN_BEARING),
    math.sin(_SUN_HEIGHT),
)
# Linear red, green and blue, before tone mapping.
_DAYLIGHT = {
    "sunlight": (2.5, 2.1, 1.45),
    "skylight": (0.62, 0.8, 0.98),
    "groundlight": (0.46, 0.52, 0.3),
    "zenith": (0.1, 0.3, 0.95),
    "horizon": (0.72, 0.98, 1.22),
}


def add_sky(root: NodePath) -> NodePath:
    root.set_shader_inputs(sun=SUN, **_DAYLIGHT)
    sky = attach(root, box((-1, -1, -1), (1, 1, 1)), placed_by_shader=True)
    sky.set_name("sky")
    sky.set_shader(shader("sky"))
    sky.set_two_sided(True)
    sky.set_depth_write(False)
    return sky
