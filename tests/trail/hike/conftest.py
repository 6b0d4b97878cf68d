"""Small GPX files, made from paths that the tests draw in metres."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

EARTH_RADIUS = 6_371_000.0


class Hikes:
    def __init__(self, folder):
        self.path = folder / "hike.gpx"

    @staticmethod
    def through(*corners, step=5.0):
        """Rows of x, y and elevation, about `step` apart along straight lines."""
        corners = np.array(corners, float)
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners[:, :2], axis=0).T))])
        stations = np.linspace(0, along[-1], round(along[-1] / step) + 1)
        return np.column_stack([np.interp(stations, along, column) for column in corners.T])

    @staticmethod
    def points(rows, tag="trkpt", at=(46.0, 14.0)):
        """Laid on a sphere and turned into place, which is not how the importer projects."""
        rows = np.array(rows, float).reshape(-1, 3)
        on_equator = np.column_stack([np.full(len(rows), EARTH_RADIUS), rows[:, :2]])
        x, y, z = Rotation.from_euler("yz", [-at[0], at[1]], degrees=True).apply(on_equator).T
        latitudes, longitudes = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
        heights = ["" if np.isnan(height) else f"<ele>{height:.2f}</ele>" for height in rows[:, 2]]
        return "".join(
            f'<{tag} lat="{latitude:.8f}" lon="{longitude:.8f}">{height}</{tag}>\n'
            for latitude, longitude, height in zip(latitudes, longitudes, heights, strict=True)
        )

    def track(self, *segments, name="", at=(46.0, 14.0)):
        body = "".join(f"<trkseg>{self.points(rows, at=at)}</trkseg>" for rows in segments)
        return f"<trk><name>{name}</name>{body}</trk>"

    def route(self, rows, name=""):
        return f"<rte><name>{name}</name>{self.points(rows, 'rtept')}</rte>"

    def file(self, *parts, version="1.1", head='<?xml version="1.0" encoding="UTF-8"?>', encoding="utf-8"):
        namespace = "http://www.topografix.com/GPX/" + version.replace(".", "/")
        text = f'{head}\n<gpx version="{version}" xmlns="{namespace}">\n{"".join(parts)}\n</gpx>\n'
        self.path.write_text(text, encoding=encoding)
        return self.path

    def of(self, rows):
        return self.file(self.track(rows))

    def tangle(self, seed):
        """A noisy random walk with sharp corners, which may turn back on itself or close."""
        random = np.random.default_rng(seed)
        legs = random.integers(4, 20)
        heading, length = np.cumsum(random.normal(0, 1.7, legs)), random.uniform(15, 120, legs)
        steps = np.column_stack([np.cos(heading), np.sin(heading), random.normal(0, 0.2, legs)])
        corners = np.cumsum([(0, 0, 900), *(steps * length[:, None])], axis=0)
        ending = [corners[:0], corners[:1], corners[-2::-1]][seed % 3]
        rows = self.through(*corners, *ending, step=random.uniform(1.5, 15))
        return rows + random.normal(0, random.uniform(0, 2), rows.shape)


@pytest.fixture
def hikes(tmp_path):
    return Hikes(tmp_path)
