"""How much each place on the avatar follows each joint, and the centre that it turns about."""

import numpy as np
from figures.surfaces import Surface

from avatar.bind import PLACES, SKELETON, on_left, seen_from
from avatar.clothes import SLEEVE, TRUNK
from immersive.arrays import Floats, lengths, smoothstep
from immersive.body.skeleton import JOINT, JOINTS

INFLUENCES = 4
_LIKENESS = 0.1  # How far weights may differ and still count as one cross-section.


def body_weights(points: Floats) -> Floats:
    """[point, joint]. Each joint takes a share of what its parent had."""
    weights = np.zeros((len(points), len(JOINTS)))
    weights[:, JOINT["pelvis"]] = 1

    def hand_on(parent: str, child: str, share: Floats) -> None:
        taken = weights[:, JOINT[parent]] * share
        weights[:, JOINT[parent]] -= taken
        weights[:, JOINT[child]] += taken

    x, y, z = points.T
    left, sizes = on_left(points), SKELETON.measurements
    down_arm, down_leg = (-seen_from(joint, left)[:, 2] for joint in ("left_shoulder", "left_hip"))
    # A broad blend would pull the side of the chest in when the arm hangs.
    breadth = 0.066 + 0.024 * smoothstep(1.28, 1.37, z)
    arm = smoothstep(-1, 1, (TRUNK(left) - SLEEVE(left)) / breadth)
    arm = np.where(
        left[:, 1] > 0.35, 1, arm * smoothstep(1.12, 1.22, z + 2 * np.maximum(left[:, 1] - 0.18, 0))
    )
    behind = smoothstep(0.05, -0.08, x)
    leg = (1 - arm) * smoothstep(-1, 1, (0.875 - 0.025 * behind - z) / (0.07 + 0.05 * behind))
    gap = 0.002 + 0.05 * smoothstep(0.74, 0.84, z)
    to_left = smoothstep(-1, 1, y / gap)
    hand_on("pelvis", "left_hip", leg * to_left)
    hand_on("pelvis", "right_hip", leg * (1 - to_left) / np.maximum(1 - leg * to_left, 1e-9))
    hand_on("pelvis", "spine", np.maximum(smoothstep(0.96, 1.13, z), arm))
    hand_on("spine", "chest", np.maximum(smoothstep(1.12, 1.29, z), arm))
    collar = np.maximum(smoothstep(0.04, 0.15, left[:, 1]) * smoothstep(1.2, 1.37, z), arm)
    for side, here in (("left", y > 0), ("right", y < 0)):
        hand_on("chest", f"{side}_collar", collar * here)
        for parent, child, share in (
            ("collar", "shoulder", arm / np.maximum(collar, 1e-9)),
            ("shoulder", "elbow", smoothstep(-0.05, 0.05, down_arm - sizes.upper_arm)),
            ("elbow", "wrist", smoothstep(-0.025, 0.02, down_arm - sizes.upper_arm - sizes.forearm)),
            ("hip", "knee", smoothstep(-0.065, 0.065, down_leg - sizes.thigh)),
            ("knee", "ankle", smoothstep(-0.04, 0.01, down_leg - sizes.thigh - sizes.shank)),
        ):
            hand_on(f"{side}_{parent}", f"{side}_{child}", share)
    return _strongest(weights)


def head_weights(points: Floats) -> Floats:
    """[point, joint] for the head and neck."""
    x, _, z = points.T
    # The line of the jaw slopes, so that the chin stays with the head.
    head = smoothstep(-0.03, 0.012, z + 0.6 * x - PLACES[JOINT["head"], 2])
    neck = smoothstep(-0.005, 0.05, z + 0.2 * x - PLACES[JOINT["neck"], 2])
    weights = np.zeros((len(points), len(JOINTS)))
    weights[:, JOINT["head"]] = head
    weights[:, JOINT["neck"]] = (1 - head) * neck
    weights[:, JOINT["chest"]] = (1 - head) * (1 - neck)
    return weights


def turning_centres(surface: Surface, weights: Floats) -> Floats:
    """The middle of all the skin that is weighted as each point is (Le and Hodgins's centres of rotation)."""
    first, second, third = surface.points[surface.triangles.T]
    middles, areas = (first + second + third) / 3, lengths(np.cross(second - first, third - first))
    others = weights[surface.triangles].mean(axis=1)
    totals, sums = np.full(len(weights), 1e-18), 1e-18 * surface.points
    for a, b in np.argwhere(np.triu(weights.T @ weights, 1) > 0):
        mine, theirs = (np.flatnonzero(rows[:, a] * rows[:, b]) for rows in (weights, others))
        one, other = (
            np.outer(weights[mine, a], others[theirs, b]),
            np.outer(weights[mine, b], others[theirs, a]),
        )
        likeness = one * other * np.exp(-(((one - other) / _LIKENESS) ** 2)) * areas[theirs]
        totals[mine] += likeness.sum(axis=1)
        sums[mine] += likeness @ middles[theirs]
    return np.asarray(sums / totals[:, None])


def _strongest(weights: Floats) -> Floats:
    # Taking the next weight off the others lets a joint fade out where it would have been cut off.
    kept = np.maximum(weights - np.sort(weights, axis=1)[:, -INFLUENCES - 1, None] - 1e-4, 0)
    return np.asarray(kept / kept.sum(axis=1, keepdims=True))
