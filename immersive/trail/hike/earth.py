"""From latitude and longitude to metres, by way of points in space, which have no date line and no poles."""

import numpy as np

from immersive.arrays import Floats

_RADIUS = 6_378_137.0  # m at the equator (WGS 84)
_ECCENTRICITY_SQUARED = 6.69437999014e-3


def in_space(degrees: Floats) -> Floats:
    """Earth-centred x, y and z at sea level, for rows that begin with latitude and longitude."""
    latitude, longitude = np.radians(degrees[:, :2]).T
    radius = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    from_axis = radius * np.cos(latitude)
    north = radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), north])


def on_map(places: Floats) -> Floats:
    """Metres east and north of the first place, on the plane that touches the Earth there."""
    x, y, z = places[0]
    longitude = np.arctan2(y, x)
    up = np.array([x, y, z / (1 - _ECCENTRICITY_SQUARED)])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0.0])
    north = np.cross(up / np.linalg.norm(up), east)
    return np.asarray((places - places[0]) @ np.column_stack([east, north]))
