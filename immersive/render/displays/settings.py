"""What a station says about its displays. Apart from them, so that reading it needs no graphics."""

from immersive.settings import Settings, number


class MonitorSettings(Settings):
    monitor_fov: float = number(80.0, 20, 140, "deg", "Field of view along the monitor's longer side")


class DomeSettings(Settings):
    dome_fov: float = number(180.0, 60, 360, "deg", "Field of view of the fisheye, from rim to rim")
    dome_tilt: float = number(0.0, -90, 90, "deg", "How far above straight ahead the dome's centre is")
    dome_text_height: float = number(
        24.0, -60, 80, "deg", "How far above the horizon the dome shows the figures"
    )
