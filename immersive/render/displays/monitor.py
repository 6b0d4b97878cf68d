"""A flat screen of any size and shape."""

import math

from immersive.render.displays.display import Display
from immersive.render.displays.settings import MonitorSettings
from immersive.render.panels import READOUT_HEIGHT
from immersive.render.quality import Quality
from immersive.render.sight import Sight
from immersive.render.stage import Stage


class MonitorDisplay(Display):
    def __init__(self, stage: Stage, quality: Quality, settings: MonitorSettings | None = None) -> None:
        super().__init__(stage, quality)
        self._settings = settings or MonitorSettings()
        self.sights.append(Sight(self.head, 0))
        self._region = stage.window.make_display_region()
        self._region.set_camera(self.sights[0].camera)

    def remove(self) -> None:
        """Takes it off a stage that goes on with something else."""
        self.stage.window.remove_display_region(self._region)
        self.head.remove_node()

    def fit(self, width: int, height: int) -> None:
        per_pixel = math.tan(math.radians(self._settings.monitor_fov) / 2) / max(width, height)
        right, top = width * per_pixel, height * per_pixel
        self.sights[0].frame(-right, right, -top, top)

        # At the top, where it leaves the trail clear and the patient's head up.
        readout = min(1.9 * right, 2.0 * top)
        self.readout_anchor.set_pos(0, 1, top - readout * (READOUT_HEIGHT / 2 + 0.02))
        self.readout_anchor.set_scale(readout)
        self.notice_anchor.set_pos(0, 1, 0)
        self.notice_anchor.set_scale(min(1.8 * right, 1.7 * top))
