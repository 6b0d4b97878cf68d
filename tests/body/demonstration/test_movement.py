import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from immersive.body.clinical import joint_angles
from immersive.body.demonstration.arm_poses import TRUNK, angles, elbows, wrists
from immersive.body.demonstration.built_in import BUILT_IN, built_in
from immersive.body.demonstration.constraints import ANCESTORS
from immersive.body.demonstration.figure import Performer
from immersive.body.demonstration.learning import learn
from immersive.body.demonstration.movement_file import read_movement, save_movement
from immersive.body.demonstration.phases import analyse
from immersive.body.demonstration.playback import Dose, Performance, breath
from immersive.body.landmarks import Landmark
from immersive.body.motion_files import read_recording
from immersive.body.skeleton import Skeleton
from immersive.errors import UserError
from tests.body.demonstration.acting import acted, raises, straight

ONCE = (0.5, 2.5, 3.5, 5.5)
SAMPLE = Path(__file__).parents[2] / "samples" / "exercise-format-1.json"


def wobbly_abduction(times):
    share = raises(times, ONCE)
    elevation, plane = 5 + 125 * share, 90 + 4 * np.sin(5 * times)
    return elevation, plane, elevation + 8 + 6 * np.sin(4 * times), plane


def wobbly_curl(times):
    return 10 + 4 * np.sin(3 * times), 60, 20 + 110 * raises(times, ONCE), 3 * np.sin(6 * times)


def up_ahead_and_down_aside(times):
    elevation, plane = 5 + 145 * raises(times, ONCE), 90 * raises(times, (2.3, 3.8, 9, 10))
    return elevation, plane, elevation, plane


def learnt(arm, **options):
    return learn(analyse(acted(6, right=arm)), "Test", **options)


def kinds(movement):
    return [(each.joint, each.kind, each.frame) for each in movement.constraints]


def test_constraints_are_those_that_were_acted():
    abduction, curl = learnt(wobbly_abduction), learnt(wobbly_curl)
    assert kinds(abduction) == [("elbow", "plane", "chest"), ("wrist", "point", "shoulder")]
    assert abs(abduction.constraints[0].normal[0]) > math.cos(math.radians(4))
    assert kinds(curl) == [("elbow", "point", "chest"), ("wrist", "plane", "chest")]
    elbow = 0.282 * np.array([0.5 * math.sin(0.1745), -0.866 * math.sin(0.1745), -math.cos(0.1745)])
    assert curl.constraints[0].point == pytest.approx(elbow, abs=0.006)
    assert [each.reminder for each in (abduction.constraints[1], curl.constraints[0])] == [
        "Keep your elbow straight",
        "Keep your elbow by your side",
    ]
    assert kinds(learnt(up_ahead_and_down_aside, frames=["chest"])) == []


def test_an_elbow_that_is_still_on_a_swaying_chest_is_not_still_from_the_pelvis():
    recording = acted(6, facing=0, right=lambda times: (80, 90, 80, 90 - 100 * raises(times, ONCE)))
    lean, upper = 0.4 * raises(recording.times, ONCE), recording.points[..., 2] > 0.95
    upper[:, [Landmark.LEFT_WRIST]] = True
    turned = recording.points - (2, -1, 0.9)
    x, _, z = np.moveaxis(turned.copy(), -1, 0)
    turned[..., 0] = x * np.cos(lean)[:, None] + z * np.sin(lean)[:, None]
    turned[..., 2] = z * np.cos(lean)[:, None] - x * np.sin(lean)[:, None]
    found = analyse(
        replace(
            recording, points=np.where(upper[..., None], turned + np.array([2, -1, 0.9]), recording.points)
        )
    )
    assert ("elbow", "point", "chest") in kinds(learn(found, "", frames=["chest"]))
    assert ("elbow", "point", "pelvis") not in kinds(learn(found, "", frames=["pelvis"]))


@pytest.mark.parametrize("frame", ANCESTORS)
@pytest.mark.parametrize("arm", [wobbly_abduction, wobbly_curl])
def test_enforcing_takes_a_joint_to_its_constraint_by_degrees_and_stretches_no_bone(arm, frame):
    movement = learnt(arm, frames=[frame])
    assert movement.constraints or (arm, frame) == (wobbly_curl, "shoulder")
    for constraint in movement.constraints:
        none, half, whole = (constraint.enforced(movement.rise, share) for share in (0, 0.5, 1))
        errors = [constraint.errors(poses).mean() for poses in (none, half, whole)]
        assert none == pytest.approx(movement.rise)
        assert errors[0] > 0.003 and errors[2] < 0.001
        assert errors[1] == pytest.approx(errors[0] / 2, rel=0.06)
        assert np.linalg.norm(elbows(half, "right"), axis=1) == pytest.approx(0.2822)
        assert np.linalg.norm(wrists(half, "right") - elbows(half, "right"), axis=1) == pytest.approx(0.255)


@pytest.mark.parametrize("amplitude", [1, 0.75, 0.4])
def test_amplitude_is_the_share_of_the_wrists_path_and_speed_divides_the_time(amplitude):
    movement = learnt(straight(ONCE))
    usual, quick = (Performance(movement, Dose(amplitude, 1.5, 2.5, speed)) for speed in (1, 2))
    held = usual.pose(usual.hold_starts + 0.7)
    assert math.degrees(angles(held, "right", "shoulder elevation")) == pytest.approx(
        5 + 125 * amplitude, abs=1
    )
    assert (usual.return_starts - usual.hold_starts, usual.ends - usual.wait_starts) == pytest.approx(
        (1.5, 2.5)
    )
    assert quick.ends - 4 == pytest.approx((usual.ends - 4) / 2)
    assert movement.hold == pytest.approx(1, abs=0.25)


def assert_smooth(performance, following, step=0.002):
    """A jump in place or velocity would show as an acceleration that grows as the step shrinks."""
    joins = [0, performance.hold_starts, performance.return_starts, performance.wait_starts, performance.ends]

    def pose(time):
        return performance.pose(time) if time < performance.ends else following.pose(time - performance.ends)

    for join in joins:
        for gap in (1e-4, 1e-6):
            before, at, after = (pose(join + way * gap) for way in (-1, 0, 1))
            assert np.abs(after - 2 * at + before).max() / gap < 0.004, (performance.dose, join)
    path = np.array([wrists(pose(time), "right") for time in np.arange(0, performance.wait_starts, 5 * step)])
    speeds = np.linalg.norm(np.diff(path, axis=0), axis=1) / (5 * step)
    assert np.abs(np.diff(speeds)).max() < 0.35 * speeds.max(), performance.dose


@pytest.mark.parametrize("seed", range(6))
def test_position_and_velocity_are_continuous_for_every_setting(seed, shared_data):
    random = np.random.default_rng(seed)
    names = ("kinect_abduction.csv", "vicon_abduction_starts_raised.trc", "patient_flexion_glitch.csv")
    if seed < 3:
        movement = learn(analyse(read_recording(shared_data / "arms" / names[seed])), "").with_arms("right")
    else:
        movement = learnt((wobbly_abduction, wobbly_curl, up_ahead_and_down_aside)[seed - 3])
    movement = replace(movement, correction=random.uniform())
    doses = [
        Dose(random.uniform(0.1, 1), *random.choice([0, 0.05, 0.6, 1, 2.5], 2), random.uniform(0.4, 2))
        for _ in range(7)
    ]
    for dose, then in zip(doses, [Dose(), *doses], strict=False):
        assert_smooth(Performance(movement, dose), Performance(movement, then))


def test_a_shortened_movement_blends_into_the_demonstrated_way_back():
    performance = Performance(learnt(up_ahead_and_down_aside), Dose(0.6))
    times = np.linspace(performance.return_starts, performance.wait_starts, 50)
    ahead, left, _ = np.array([wrists(performance.pose(time), "right") for time in times]).T
    assert ahead[0] > 0.5 and abs(left[0]) < 0.03
    assert -left[25] > ahead[25] and -left[25] > 0.3


def test_small_imperfections_survive_unless_they_are_corrected():
    def wobble(correction):
        performance = Performance(learnt(wobbly_abduction, correction=correction), Dose())
        poses = np.array([performance.pose(time) for time in np.linspace(0, performance.hold_starts, 100)])
        return np.ptp(np.degrees(angles(poses, "right", "elbow flexion")))

    assert [wobble(each) for each in (0, 0.5, 1)] == pytest.approx([12, 6, 0], abs=0.8)


def test_breathing_is_the_papers_and_moves_the_trunk_alone():
    assert [breath(0.25, 0.5), breath(0.625, 2.5), breath(1.875, 2.5)] == pytest.approx([0.5, 1, -1])
    assert [breath(lasts, lasts) for lasts in (0.3, 1, 2.5)] == pytest.approx([0, 0, 0], abs=1e-12)
    performance = Performance(built_in("flexion"), Dose(1, 2.5, 3, 1))
    for start, lasts in ((performance.hold_starts, 2.5), (performance.wait_starts, 3)):
        poses = np.array([performance.pose(start + time) for time in np.linspace(0, lasts, 200)[:-1]])
        assert np.ptp(poses[:, TRUNK, 1]) == pytest.approx(4 * 0.007, rel=0.01)
        assert np.ptp(poses[:, :TRUNK], axis=0).max() < 1e-9


def test_a_recording_that_starts_mid_raise_gets_its_start_from_its_end():
    movement = learn(analyse(acted(4.5, right=straight((-0.9, 1.1, 2, 4)))), "")
    elevations = np.degrees(angles(movement.rise, "right", "shoulder elevation"))
    assert (elevations[0], elevations[-1]) == pytest.approx((5, 130), abs=1.5)
    assert np.abs(np.diff(elevations)).max() < 2.5


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("flexion", {"right_shoulder_flexion": 138, "right_elbow_flexion": 9}),
        ("abduction", {"right_shoulder_abduction": 120, "right_elbow_flexion": 9}),
        ("scaption", {"right_shoulder_elevation": 100}),
        ("external-rotation", {"right_shoulder_external_rotation": 60, "right_elbow_flexion": 84}),
        ("elbow-flexion", {"right_elbow_flexion": 130, "right_shoulder_elevation": 9}),
        ("both-arms", {"left_shoulder_elevation": 128, "right_shoulder_elevation": 128}),
    ],
)
def test_each_built_in_is_what_its_name_says_on_the_figure_and_mirrors(name, expected):
    performer, movement = Performer(Skeleton(), seated=False), built_in(name)
    shown, other = (performer.posture(each.rise[-1]) for each in (movement, movement.mirrored()))
    found = {key: math.degrees(angle) for key, angle in joint_angles(shown).items() if key in expected}
    assert found == pytest.approx(expected, abs=5) and len(BUILT_IN) == 6
    assert other.rotations == pytest.approx(shown.mirrored().rotations, abs=1e-6)


def test_an_arm_can_join_in_or_drop_out_with_its_constraints():
    both = learnt(wobbly_curl).with_arms("both")
    assert wrists(both.rise, "left") == pytest.approx(wrists(both.rise, "right") * (1, -1, 1))
    assert max(each.errors(both.rise).max() for each in both.constraints if each.side == "left") < 0.04
    left = both.with_arms("left")
    assert left.sides == ("left",) and {each.side for each in left.constraints} == {"left"}
    assert np.ptp(wrists(left.rise, "right"), axis=0).max() == 0


def test_a_saved_exercise_comes_back_whole(tmp_path):
    movement = replace(learnt(wobbly_curl), name="Étirement «1»", instruction='Say "up"')
    save_movement(movement, tmp_path / "saved.json")
    again = read_movement(tmp_path / "saved.json")
    assert (again.name, again.instruction, again.correction) == (movement.name, movement.instruction, 0.5)
    assert kinds(again) == kinds(movement) and again.fall == pytest.approx(movement.fall, abs=2e-5)


def test_format_1_opens():
    movement = read_movement(SAMPLE)
    assert (movement.name, movement.sides, movement.hold) == ("Sample", ("left",), 1.5)
    assert math.degrees(angles(movement.rise[-1], "left", movement.main_angle)) == pytest.approx(120, abs=1)
    assert kinds(movement) == [("elbow", "plane", "chest"), ("wrist", "point", "shoulder")]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "format '2'"),
        ('"hold_s": 1.5', '"hold_s": NaN', "hold_s"),
        ('["left"]', '["right"]', "constraints"),
        ('"rise": [', '"rise": [[[0,0,0],[0,0,0],[0,0,0],[0,0,0],[0,0,0]],', "no direction"),
        ('"fall"', '"fell"', "fall"),
        ("}\n", "", "cannot be read"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, old, new, words):
    (tmp_path / "bad.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(UserError, match=f"bad.json.*{words}"):
        read_movement(tmp_path / "bad.json")
