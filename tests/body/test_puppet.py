import math

import bvhio
import numpy as np
import pytest

from immersive.body.bvh_writing import write_bvh
from immersive.body.clinical import joint_angles
from immersive.body.landmarks import Landmark, no_points
from immersive.body.measurements import Measurements
from immersive.body.puppet import Puppet
from immersive.body.skeleton import JOINT, Posture, Skeleton
from immersive.body.stepping import Stance

SKELETON = Skeleton()
RATE = 100


def walked(stance_at, seconds=8, skeleton=SKELETON):
    puppet = Puppet(skeleton)
    postures = [puppet.posture(stance_at(frame / RATE), None, 1 / RATE) for frame in range(seconds * RATE)]
    return Posture(np.array([p.root for p in postures]), np.array([p.rotations for p in postures]))


def straight(speed, slope=0.0):
    return lambda t: Stance(speed * t, 0, slope * speed * t, 0, speed, 0, slope)


def circling(t):
    return Stance(3 * math.sin(t / 3), -3 * math.cos(t / 3), 0, t / 3, math.cos(t / 3), math.sin(t / 3))


WALKS = {
    "slow": straight(0.25),
    "usual": straight(1.1),
    "fast": straight(1.7),
    "uphill": straight(1.0, 0.12),
    "downhill": straight(1.0, -0.12),
    "circle": circling,
    "sideways": lambda t: Stance(0, 0.4 * t, 0, 0, 0, 0.4),
    "turning": lambda t: Stance(0, 0, 0, t),
}


@pytest.mark.parametrize("height", [1.5, 1.9])
@pytest.mark.parametrize("name", WALKS)
@pytest.mark.sweep
def test_a_foot_is_always_planted_and_none_slides_sinks_or_jumps(name, height):
    skeleton = Skeleton(Measurements.of_height(height))
    points = skeleton.points(walked(WALKS[name], skeleton=skeleton))
    marks = [Landmark.LEFT_HEEL, Landmark.LEFT_TOE, Landmark.RIGHT_HEEL, Landmark.RIGHT_TOE]
    soles = points[:, marks]
    above = soles[..., 2] - WALKS[name](0).slope * soles[..., 0] - skeleton.points(skeleton.rest)[marks, 2]
    moves = np.linalg.norm(np.diff(soles, axis=0), axis=2)
    assert above.min() > -0.004
    assert np.percentile(moves.min(axis=1), 97) * RATE < 0.02, "no part of either foot stands still"
    assert np.linalg.norm(np.diff(points, axis=0), axis=2).max() < 0.09
    assert moves.max() > 0.002, "it never stepped"


def test_it_walks_at_a_persons_cadence_with_opposite_arms_and_stands_when_it_stops():
    points = SKELETON.points(walked(straight(1.2), 20))
    stride = points[:, Landmark.LEFT_ANKLE, 0] - points[:, Landmark.RIGHT_ANKLE, 0]
    assert 100 < 3 * np.count_nonzero(np.diff(np.sign(stride))) < 115
    assert np.corrcoef(stride, points[:, Landmark.RIGHT_WRIST, 0] - points[:, Landmark.PELVIS, 0])[0, 1] > 0.9

    points = SKELETON.points(walked(lambda t: Stance(min(t, 3), 0, vx=float(t < 3))))
    assert np.ptp(points[-200:], axis=0).max() == 0
    assert points[-1, [Landmark.LEFT_ANKLE, Landmark.RIGHT_ANKLE], 0] == pytest.approx(3, abs=0.08)


def test_head_and_hands_are_enough():
    points = no_points()
    marks = [Landmark.HEAD, Landmark.NOSE, Landmark.LEFT_WRIST, Landmark.RIGHT_WRIST]
    points[marks] = (2, 1, 1.45), (2, 1.1, 1.45), (1.7, 1.35, 1.4), (2.25, 1.2, 1.0)
    posture = Puppet(SKELETON).posture(Stance(2, 1, 0, math.pi / 2), points, 0.01)
    shown = SKELETON.points(posture)
    assert shown[marks] == pytest.approx(points[marks], abs=0.02)
    assert shown[[Landmark.LEFT_TOE, Landmark.RIGHT_TOE], 2].max() < 0.04
    assert joint_angles(posture)["left_knee_flexion"] > 0.5


def test_it_sits_with_hips_and_knees_near_a_right_angle_and_feet_on_the_floor():
    posture = Puppet(SKELETON, seated=True).posture(Stance(0, 0, 0, 1), None, 0.01)
    angles = joint_angles(posture)
    assert [math.degrees(angles[f"right_{name}_flexion"]) for name in ("hip", "knee")] == pytest.approx(
        [90, 90], abs=8
    )
    assert SKELETON.points(posture)[Landmark.RIGHT_TOE, 2] < 0.04


def test_bvhio_reads_back_every_joint_where_it_was(tmp_path):
    postures = walked(circling, 2)
    write_bvh(SKELETON, postures, RATE, tmp_path / "walk.bvh")
    assert bvhio.readAsBvh(str(tmp_path / "walk.bvh")).FrameTime == 1 / RATE
    root = bvhio.readAsHierarchy(str(tmp_path / "walk.bvh"))
    for frame in (0, 77, 199):
        root.loadPose(frame)
        theirs = {joint.Name: joint.PositionWorld for joint, _, _ in root.layout()}
        for name, ours in (("LeftHand", "left_wrist"), ("RightFoot", "right_ankle"), ("Head", "head")):
            x, y, z = 100 * SKELETON.joints(postures)[frame, JOINT[ours]]
            assert tuple(theirs[name]) == pytest.approx((y, z, x), abs=0.01)
