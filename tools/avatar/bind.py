"""The pose that the avatar is modelled in: limbs apart, and about midway through their range."""

import numpy as np
from figures.fields import Solid, rotation
from figures.surfaces import Surface

from immersive.arrays import Floats
from immersive.body.skeleton import JOINT, JOINTS, Posture, Skeleton

SKELETON = Skeleton()


def _posture() -> Posture:
    local = np.tile(np.eye(3), (len(JOINTS), 1, 1))
    for side, out in (("left", 1), ("right", -1)):
        local[JOINT[f"{side}_shoulder"]] = rotation((50 * out, -10, 0))
        local[JOINT[f"{side}_hip"]] = rotation((7 * out, 0, 0))
    return Posture.from_local(SKELETON.rest.root, local)


POSTURE = _posture()
PLACES = SKELETON.joints(POSTURE)


def on_left(points: Floats) -> Floats:
    """With those on the right mirrored."""
    return np.column_stack([points[:, 0], np.abs(points[:, 1]), points[:, 2]])


def seen_from(joint: str, points: Floats) -> Floats:
    """In the joint's own frame, where a limb runs down -z."""
    return np.asarray((points - PLACES[JOINT[joint]]) @ POSTURE.rotations[JOINT[joint]])


def solid_on(joint: str, solid: Solid) -> Solid:
    """From the joint's own frame."""
    frame = POSTURE.rotations[JOINT[joint]]
    middle = PLACES[JOINT[joint]] + frame @ (solid.low + solid.high) / 2
    half = np.abs(frame) @ (solid.high - solid.low) / 2
    return Solid(lambda points: solid(seen_from(joint, points)), middle - half, middle + half)


def surface_on(joint: str, surface: Surface) -> Surface:
    """From the joint's own frame."""
    frame = POSTURE.rotations[JOINT[joint]].T
    return Surface(surface.points @ frame + PLACES[JOINT[joint]], surface.normals @ frame, surface.triangles)
