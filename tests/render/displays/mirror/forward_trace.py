"""A second ray tracer, which shares neither code nor formulas with the product's.

It works in a room whose x is ahead and y to the left, finds surfaces by stepping and halving, reflects by
half a turn about the normal, and reads a fisheye from u and v to a direction, where the product goes back.
"""

import numpy as np
from scipy.spatial.transform import Rotation

STEPS = 120


def crossing(start, direction, centre, radius, reach, outward):
    """Where each ray first leaves or enters a ball, and whether it does."""

    def inside(distance):
        return np.linalg.norm(start + distance[..., None] * direction - centre, axis=-1) < radius

    marks = np.linspace(*reach, STEPS)
    within = inside(marks[:, None])
    crossed = (within[:-1] == outward) & (within[1:] != outward)
    near, far = marks[crossed.argmax(axis=0)], marks[crossed.argmax(axis=0) + 1]
    for _ in range(24):
        middle = (near + far) / 2
        before = inside(middle) == outward
        near, far = np.where(before, middle, near), np.where(before, far, middle)
    return start + near[:, None] * direction, crossed.any(axis=0)


def degrees_between(first, second):
    return np.degrees(
        np.arctan2(np.linalg.norm(np.cross(first, second), axis=-1), (first * second).sum(axis=-1))
    )


class Room:
    def __init__(self, measurements, size):
        self.measured, (self.width, self.height) = measurements, size
        self.dome_pose = Rotation.from_euler("y", -measurements["dome_tilt"], degrees=True)

    def follow(self, column, row):
        """For pixels from the top left: the direction from the dome's centre, and whether it is lit."""
        measured = self.measured
        ball, dome = measured["mirror_radius"], measured["dome_radius"]
        mirror = -np.array([measured[f"mirror_{way}"] for way in ("behind", "right", "below")])
        lens = mirror + np.array(
            [ball + measured["projector_distance"], -measured["projector_right"], measured["projector_above"]]
        )
        # The picture as it would be on a wall one metre ahead of a projector that points along x.
        pixel = 1 / measured["throw_ratio"] / self.width
        left = (self.width / 2 - column) * pixel * (-1 if measured["projector_mirrored"] else 1)
        up = (self.height * (0.5 + measured["lens_shift"] / 100) - row) * pixel
        angles = [180 + measured["projector_turn"], -measured["projector_tilt"], measured["projector_roll"]]
        beam = Rotation.from_euler("ZYX", angles, degrees=True).apply(
            np.column_stack([np.ones_like(up), left, up])
        )
        beam /= np.linalg.norm(beam, axis=1, keepdims=True)

        away = np.linalg.norm(lens - mirror)
        spot, on_ball = crossing(lens, beam, mirror, ball, (away - 1.01 * ball, away), outward=False)
        on_mirror = on_ball & (spot[:, 2] > mirror[2] - measured["mirror_lower_edge"])
        bounced = Rotation.from_rotvec(np.pi * (spot - mirror) / ball).apply(-beam)
        entry, enters = crossing(spot, bounced, 0, dome, (0, 4 * dome), outward=False)
        landing, lands = crossing(spot, bounced, 0, dome, (0, 4 * dome), outward=True)
        blocked = enters & self.is_screen(entry)
        return landing / dome, on_mirror & lands & self.is_screen(landing) & ~blocked

    def is_screen(self, points):
        return degrees_between(points, self.dome_pose.apply([1, 0, 0])) < self.measured["dome_fov"] / 2

    def meant_by(self, uv):
        """The direction that a place in the fisheye shows."""
        right, up = ((uv - 0.5) * self.measured["dome_fov"]).T
        swing = Rotation.from_rotvec(np.column_stack([np.zeros_like(up), -up, -right]), degrees=True)
        return (self.dome_pose * swing).apply([1, 0, 0])
