"""From landmarks to a posture of the skeleton. What is not seen takes a neutral pose, or swings along."""

import math

import numpy as np

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.limbs import Limb, swivelled
from immersive.body.skeleton import JOINT, JOINTS, Posture, Skeleton
from immersive.body.vectors import (
    LEFT,
    UP,
    Frame,
    Vector,
    across,
    cross,
    dot,
    in_frame,
    known,
    minus,
    plus,
    scaled,
    swung,
    unit,
    upright_frame,
)

PELVIS_LEAN = 0.6  # of the trunk's, since no tracker gives the pelvis's own
_ARM_SWING = 0.5  # of an unseen arm's length, for each metre between the feet
_SHRUG = 0.5  # of a shoulder's rise that its collarbone takes; the rest is usually the tracker's error
_WRIST_FOLLOWS = 0.8  # of the way that a hand is seen to bend, so that it can never fold right back
_THUMB_TRUSTED = (0.003, 0.015)  # m from the hand's axis
_PARTS = ("shoulder", "elbow", "wrist", "hand", "thumb", "hip", "knee", "ankle", "heel", "toe")


class Poser:
    def __init__(self, skeleton: Skeleton, exact_hands: bool = False) -> None:
        """With `exact_hands`, wrists go to their places, and a seen elbow says only which way it points."""
        self._exact_hands = exact_hands
        self.skeleton, sizes = skeleton, skeleton.measurements
        self._offsets: dict[str, Vector] = dict(
            zip(JOINTS, map(tuple, skeleton.offsets.tolist()), strict=True)
        )
        self._marks = {side: [landmark(side, part) for part in _PARTS] for side in SIDES}
        self._arms = {
            side: Limb.arm(sizes.upper_arm, sizes.forearm, out)
            for side, out in zip(SIDES, (1, -1), strict=True)
        }
        self._leg = Limb.leg(sizes.thigh, sizes.shank)
        toe, heel = skeleton.carried[[Landmark.LEFT_TOE, Landmark.LEFT_HEEL]]
        self._toe_dips = [math.atan2(-z, x) for x, _, z in (toe, toe - heel)]

    def posture(self, points: Floats) -> Posture:
        """It needs the pelvis, both hips or both shoulders. Limbs keep the angles that are seen."""
        seen: list[Vector] = [tuple(point) for point in points.tolist()]
        frames: dict[str, Frame] = {}
        root, chest_at = self._trunk(seen, frames)
        stride = minus(seen[Landmark.RIGHT_ANKLE], seen[Landmark.LEFT_ANKLE])
        swing = _ARM_SWING * dot(stride, frames["pelvis"][0]) if known(stride) else 0.0
        for side, out in zip(SIDES, (1, -1), strict=True):
            marks = [seen[mark] for mark in self._marks[side]]
            self._arm(side, out, marks[:5], chest_at, out * swing, frames)
            self._leg_and_foot(side, marks[5:], root, frames)
        return Posture(np.array(root), np.array([frames[name] for name in JOINT]).swapaxes(1, 2))

    def _trunk(self, seen: list[Vector], frames: dict[str, Frame]) -> tuple[Vector, Vector]:
        """Returns where the pelvis and the chest are."""
        offsets, trunk = self._offsets, self.skeleton.measurements.trunk
        hips = seen[Landmark.LEFT_HIP], seen[Landmark.RIGHT_HIP]
        shoulders = seen[Landmark.LEFT_SHOULDER], seen[Landmark.RIGHT_SHOULDER]
        top = _first_known(seen[Landmark.NECK], scaled(plus(*shoulders), 0.5))
        root = _first_known(
            seen[Landmark.PELVIS], scaled(plus(*hips), 0.5), plus(top, UP, -trunk), offsets["pelvis"]
        )
        hip_line = unit(minus(*hips), unit(minus(*shoulders), LEFT))
        shoulder_line, lean = unit(minus(*shoulders), hip_line), unit(minus(top, root))

        up = unit(plus(scaled(lean, PELVIS_LEAN), UP, 1 - PELVIS_LEAN))
        frames["pelvis"] = upright_frame(unit(across(up, hip_line)), hip_line)
        waist = plus(root, in_frame(frames["pelvis"], offsets["spine"]))
        back = unit(minus(plus(root, lean, trunk), waist))
        frames["spine"] = upright_frame(back, unit(plus(hip_line, shoulder_line), hip_line))
        chest = frames["chest"] = upright_frame(back, shoulder_line)

        neck = unit(minus(seen[Landmark.HEAD], top), back)
        gaze = minus(seen[Landmark.NOSE], seen[Landmark.HEAD])
        head = upright_frame(neck, chest[1])
        if known(gaze):
            gaze = unit(gaze, head[0])
            left = upright_frame(gaze, neck)[0]
            head = gaze, left, cross(gaze, left)
        frames["neck"], frames["head"] = upright_frame(neck, unit(plus(chest[1], head[1]), chest[1])), head
        return root, plus(waist, back, offsets["chest"][2])

    def _arm(
        self,
        side: str,
        out: int,
        marks: list[Vector],
        chest_at: Vector,
        swing: float,
        frames: dict[str, Frame],
    ) -> None:
        shoulder, elbow, wrist, hand, thumb = marks
        chest, arm = frames["chest"], self._arms[side]
        collar = plus(chest_at, in_frame(chest, self._offsets[f"{side}_collar"]))
        left = unit(
            plus(scaled(unit(scaled(minus(shoulder, collar), out), chest[1]), _SHRUG), chest[1], 1 - _SHRUG),
            chest[1],
        )
        frames[f"{side}_collar"] = upright_frame(unit(across(chest[2], left)), left)
        start = plus(collar, left, self._offsets[f"{side}_shoulder"][1])

        hanging = scaled(
            unit(in_frame(chest, (0.1 + swing, 0.13 * out, -1))), 0.975 * (arm.upper + arm.lower)
        )
        frames[f"{side}_shoulder"], forearm = (
            arm.reach(chest, minus(wrist, start), minus(elbow, start))
            if self._exact_hands and known(elbow, wrist)
            else _limb(arm, chest, start, (shoulder, elbow, wrist), hanging)
        )
        pointing = unit(
            plus(scaled(unit(minus(wrist, hand), forearm[2]), _WRIST_FOLLOWS), forearm[2], 1 - _WRIST_FOLLOWS)
        )
        thumb_side = unit(swung(forearm[0], forearm[2], pointing), forearm[0])
        if known(thumb, wrist):
            thumb_side = swivelled(thumb_side, pointing, minus(thumb, wrist), _THUMB_TRUSTED)
        frames[f"{side}_elbow"], frames[f"{side}_wrist"] = (
            forearm,
            upright_frame(pointing, cross(pointing, thumb_side)),
        )

    def _leg_and_foot(self, side: str, marks: list[Vector], root: Vector, frames: dict[str, Frame]) -> None:
        hip, knee, ankle, heel, toe = marks
        pelvis, leg = frames["pelvis"], self._leg
        start = plus(root, in_frame(pelvis, self._offsets[f"{side}_hip"]))
        frames[f"{side}_hip"], shank = _limb(
            leg, pelvis, start, (hip, knee, ankle), scaled(UP, -leg.upper - leg.lower)
        )
        frames[f"{side}_knee"] = frames[f"{side}_ankle"] = shank
        along, dip = (
            (minus(toe, heel), self._toe_dips[1]) if known(heel) else (minus(toe, ankle), self._toe_dips[0])
        )
        if known(along):
            along = unit(along, shank[0])
            up = upright_frame(along, scaled(shank[1], -1))[0]
            if known(ankle, heel) and not known(knee):
                # A foot that was placed, and not tracked, must not roll with the knee.
                up = unit(across(minus(ankle, heel), along), up)
            frames[f"{side}_ankle"] = upright_frame(
                plus(scaled(up, math.cos(dip)), along, -math.sin(dip)), cross(up, along)
            )


def _limb(
    limb: Limb, trunk: Frame, start: Vector, seen: tuple[Vector, Vector, Vector], resting: Vector
) -> tuple[Frame, Frame]:
    """With a seen middle joint the bones keep their directions. Otherwise the end goes to its place."""
    root, middle, end = seen
    if not known(middle):
        return limb.reach(trunk, minus(end, start) if known(end) else resting)
    upper = scaled(unit(minus(middle, _first_known(root, start)), scaled(UP, -1)), limb.upper)
    lower = unit(minus(end, middle), unit(upper) if limb.hinge_side > 0 else scaled(UP, -1))
    return limb.reach(trunk, plus(upper, lower, limb.lower), upper)


def _first_known(*vectors: Vector) -> Vector:
    return next((vector for vector in vectors if known(vector)), vectors[0])
