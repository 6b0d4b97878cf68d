"""The journey's map, for the patient's page and the progress report."""

import base64
from functools import cache
from importlib import resources

from markupsafe import Markup

from immersive.exercises.exercise import distance_text
from immersive.trail.journey import LENGTH, MAP_ASPECT, landmarks_after, map_place, region_at

_HEIGHT = 100


def journey_words(walked: float) -> str:
    ahead, times = next(landmarks_after(walked)), int(walked // LENGTH)
    again = f" The route has been completed {f'{times} times' if times > 1 else 'once'}." if times else ""
    return (
        f"{distance_text(walked)} of treadmill walks so far, now in {region_at(walked).name.lower()}. "
        f"Next is {ahead.name.lower()}, in {distance_text(ahead.at - walked)}.{again}"
    )


def journey_map(walked: float) -> Markup:
    """The journey's map as SVG, with the part that lies ahead faded."""
    (across, down), width = map_place(walked), MAP_ASPECT * _HEIGHT
    x, y = round(across * width, 1), round(down * _HEIGHT, 1)
    ahead = min(x + 0.04 * width, width)
    return Markup(
        '<svg viewBox="0 0 {width} {height}" role="img" aria-label="The map of the journey">'
        '<image href="data:image/png;base64,{picture}" width="{width}" height="{height}"/>'
        '<rect x="{ahead}" width="{faded}" height="{height}" fill="#f4f0e4" opacity="0.6"/>'
        '<circle cx="{x}" cy="{y}" r="5" fill="#d9261a" stroke="#fff" stroke-width="2"/></svg>'
    ).format(width=width, height=_HEIGHT, picture=_picture(), ahead=ahead, faded=width - ahead, x=x, y=y)


@cache
def _picture() -> str:
    return base64.b64encode(
        (resources.files("immersive.models") / "textures/journey.png").read_bytes()
    ).decode()
