"""Recordings whose truth is known: a stick figure, placed by plain trigonometry."""

import numpy as np

from immersive.body.landmarks import Landmark, landmark, no_points, turned
from immersive.body.recording import Recording


def raises(times, *repetitions):
    """From 0 to 1. Each repetition is when it starts, gets to the top, leaves that, and ends."""
    share = np.zeros(len(times))
    for start, top, leaving, end in repetitions:
        for first, last, sign in ((start, top, 1), (leaving, end, -1)):
            share += sign * (1 - np.cos(np.pi * np.clip((times - first) / (last - first), 0, 1))) / 2
    return share


def direction(elevation, plane, out):
    """In degrees; the plane is 0 ahead and 90 to the side."""
    up, around = np.broadcast_arrays(np.radians(elevation), np.radians(plane))
    return np.stack([np.sin(up) * np.cos(around), out * np.sin(up) * np.sin(around), -np.cos(up)], axis=-1)


def acted(seconds, rate=60, noise=0.0, size=1.0, facing=0.7, **arms):
    """Each arm is a function from times to the elevation and plane of the upper arm, and of the forearm."""
    times = np.arange(round(seconds * rate) + 1) / rate
    points = no_points(len(times))
    points[:, [Landmark.PELVIS, Landmark.NECK, Landmark.HEAD]] = (0, 0, 0.9), (0, 0, 1.43), (0, 0, 1.6)
    for side, out in (("left", 1), ("right", -1)):
        angles = arms.get(side, lambda times: (5, 90, 5, 90))(times)
        shoulder = np.array([0, 0.18 * out, 1.38])
        elbow = shoulder + 0.282 * direction(*angles[:2], out)
        places = {"shoulder": shoulder, "elbow": elbow, "wrist": elbow + 0.255 * direction(*angles[2:], out)}
        places |= {part: (0, 0.09 * out, z) for part, z in (("hip", 0.9), ("knee", 0.49), ("ankle", 0.07))}
        for part, place in places.items():
            points[:, landmark(side, part)] = place
    points = size * turned(points, facing) + np.random.default_rng(1).normal(0, noise, points.shape)
    return Recording(points + np.array([2, -1, 0]), rate, "acted")


def straight(*repetitions, top=130, plane=90):
    def arm(times):
        elevation = 5 + (top - 5) * raises(times, *repetitions)
        return elevation, plane, elevation, plane

    return arm
