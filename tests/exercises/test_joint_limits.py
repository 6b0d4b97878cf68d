"""No exercise asks for more than the patient's joint limits allow.

What is asked is read from the scene that the patient sees, and measured by `goniometer`.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from immersive.body.demonstration.built_in import built_in
from immersive.body.demonstration.figure import Performer
from immersive.body.demonstration.movement_file import save_movement
from immersive.body.landmarks import SIDES, landmark
from immersive.body.poses.figure import Figure
from immersive.body.skeleton import Skeleton
from immersive.devices.simulated.leaner import LeaningBody
from immersive.errors import UserError
from immersive.exercises.balance.scene import DIRECTIONS
from immersive.exercises.exercise import Exercise
from immersive.exercises.poses.settings import LimitSettings
from immersive.settings import SettingValues
from immersive.station.catalogue import EXERCISES
from tests.exercises.goniometer import body_angles, chest_axes, excess, ways_to_touch
from tests.exercises.test_every_exercise import Visit

SLACK = 1.0  # degrees
WALKS = {
    "step-over",
    "lookout",
    "doorways",
    *("trail", "stepping", "ten-metre", "two-minute", "six-minute"),
    *("slalom", "obstacles", "speed", "stop", "turning", "sideways", "memory", "planning"),
}
"""They say where to put the feet, and never how to hold a joint."""
ON_A_CHAIR = {"sit-to-stand", "sit-to-stand-5", "chair-stand-30"}
"""They show no posture. How far a knee must straighten is tried in `chair/test_sit_to_stand.py`."""


def both(**limits):
    return {f"{side}_{name}": value for side in SIDES for name, value in limits.items()}


def created(name, file=None, **settings):
    values = SettingValues()
    values.add(settings, "test")
    return EXERCISES[name].exercise.create(file, values, 0)


# Each gives what is in sight: its kind, the arm that it is for, and the angles that it asks for.


def touching(game, side, out):
    upper = game.skeleton.measurements.upper_arm
    return ways_to_touch(side, out, upper, game.arm_length - upper)


def real_palm(game, side, shown):
    """Creeps towards the target as a person does, by watching the shown hand."""
    body, sizes = game.body, game.skeleton.measurements
    shoulder, palm = np.array(body.arms[side].shoulder), np.array(body.arms[side].palm)
    pace = 0.5 / max(10 ** (game.amplifier.gains[side] / 10), 1)
    for _ in range(150):
        wrist = shoulder + (palm - shoulder) * (sizes.upper_arm + sizes.forearm) / game.arm_length
        arm = body.arms[side]._replace(palm=tuple(palm), wrist=tuple(wrist))
        shift = game.amplifier.shifts(game.surface, body._replace(arms=body.arms | {side: arm}))[side]
        if np.linalg.norm(miss := shown - palm - shift) < 0.001:
            break
        out = palm + pace * miss - shoulder
        palm = shoulder + out * min(game.arm_length / np.linalg.norm(out), 1)
    return palm


def targets(game, seen):
    for each in game.scene.targets:
        if each not in seen and not each.held:
            seen.add(each)
            place = np.array(each.position)
            palm = real_palm(game, each.side, place) if each.kind in ("fruit", "orb") else place
            out = np.array(game.body.chest) @ (palm - game.body.arms[each.side].shoulder)
            yield each.kind, each.side, touching(game, each.side, out)


def demonstration(game, seen):
    if not seen:
        seen.add(Performer(Skeleton(), bool(game.person.seated)))
    (performer,), lesson = seen, game.lesson
    yield "therapist", None, body_angles(performer.points(lesson.pose))
    if lesson.guide is not None and len(lesson.path) == 1:
        yield from (("guide", None, body_angles(performer.points(pose))) for pose in lesson.guide[::8])


def figure(game, seen):
    yield "figure", None, body_angles(Figure(game.seated).points(game.shown.pose))


def lights(game, seen):
    """Every light on the wall, with the trunk and legs as the game plans them for it."""
    if game.shown.wall and not seen:
        seen.add("the wall")
        body, level = Figure(game.seated, game.skeleton), game.tallies[-1].level
        shoulders = [landmark(side, "shoulder") for side in SIDES]
        higher = np.mean([arm.shoulder[2] for arm in game.upright.arms.values()])
        higher -= body.points(level.repertoire.rest)[shoulders, 2].mean()
        for light in filter(lambda light: light.side, game.shown.wall):
            points = body.points(level.repertoire.poses[light.name])
            out = light.place - points[landmark(light.side, "shoulder")] - (0, 0, higher)
            yield "stance", None, body_angles(points)
            yield "light", light.side, touching(game, light.side, chest_axes(points) @ out)


def lean(game, seen):
    """The far edge of the ring, on a body that leans so far."""
    if game.doing == "leaning" and (ring := game.scene.ring) and ring.progress and game.track not in seen:
        seen.add(game.track)
        way, body = DIRECTIONS[game.track], LeaningBody(Skeleton().measurements, game.seated)
        far = way.sign * (ring.place + ring.half_width) * game.limits[game.track] * np.eye(2)[way.axis]
        yield "ring", None, body_angles(body.points(far, np.zeros((2, 3))))


IN_SIGHT = {
    "weight-shift": lean,
    "follow": demonstration,
    "reach": targets,
    "threshold": targets,
    "poses": figure,
    "lights": lights,
}
ENOUGH = {
    "weight-shift": lambda game: game.finished,
    "follow": lambda game: game.finished,
    "reach": lambda game: len(game.reaches) >= 4,
    "threshold": lambda game: len(game.segments()) >= 4,
    "poses": lambda game: game.shown.attempts > 8,
    "lights": lambda game: game.shown.wall,
}
USUAL = {
    "weight-shift": {"lean_rounds": 1, "lean_rest": 0, "level": 15, "lean_directions": "left"},
    "follow": {"repetitions": 1, "follow_speed": 200, "follow_hold": 1},
    "reach": {"arms": "both", "fruit_per_set": 2, "level": 15, "steering": "hold", "reach_time_hardest": 2},
    "threshold": {"signs": "both"},
    "poses": {"pose_pace": 200, "pose_hold": 0},
    "lights": {"round_seconds": 10},
}


def asked(name, file=None, **settings):
    """The game, and by the kind of thing in sight, the arm that it was for and its angles."""
    visit, seen, found = Visit(name, file=file, **USUAL[name] | settings), set(), defaultdict(list)
    while not ENOUGH[name](visit.game):
        visit.step()
        for kind, side, angles in IN_SIGHT[name](visit.game, seen):
            found[kind].append((side, angles))
    return visit.game, found


def worst(found, limits):
    return {kind: max(excess(angles, limits) for _, angles in each) for kind, each in found.items()}


LOW = both(shoulder_limit=55)
BENT = both(elbow_least=45, elbow_limit=110)
STIFF = both(shoulder_turn_limit=20)
BODY = both(hip_limit=25, knee_limit=30, knee_least=10) | {"spine_limit": 12}
HELPED = {"level": 1, "reach_assistance_easiest": 6, "reach_time_easiest": 2, "reach_time_hardest": 2}
SLOW = pytest.mark.thorough
CASES = [
    ("weight-shift", {"seated": "yes"}, {"spine_limit": 12}),
    ("follow", {"file": "flexion", "follow_arm": "left"}, {"left_shoulder_limit": 90}),
    ("follow", {"file": "both-arms", "level": 1}, {"left_shoulder_limit": 60, "right_elbow_least": 40}),
    ("follow", {"file": "elbow-flexion", "follow_correction": 100}, BENT | both(shoulder_limit=5)),
    ("follow", {"file": "external-rotation", "follow_arm": "both"}, STIFF | both(elbow_limit=70)),
    ("reach", {"body_fit": "guided"}, LOW | BENT),
    ("reach", HELPED | {"right_range": 0.3, "left_range": 0.3}, both(elbow_limit=70)),
    ("reach", {"level": 1, "right_range": 0.3, "left_range": 0.3}, both(elbow_limit=40)),
    pytest.param("reach", {"seated": "no", "bring_to": "chest"}, STIFF | LOW, marks=SLOW),
    pytest.param("reach", HELPED | {"patient_height": 1.45}, both(shoulder_limit=35), marks=SLOW),
    ("threshold", {}, {"right_shoulder_limit": 60}),
    pytest.param("threshold", {"signs": "helped"}, both(elbow_least=45, shoulder_limit=25), marks=SLOW),
    pytest.param("threshold", {"seated": "no", "hand": "left"}, LOW, marks=SLOW),
    ("poses", {"seated": "no"}, LOW | BENT | STIFF | BODY),
    pytest.param(
        "poses", {"seated": "yes"}, both(hip_limit=90, knee_least=50, shoulder_limit=100), marks=SLOW
    ),
    ("lights", {"seated": "no"}, both(shoulder_limit=80, elbow_least=45) | BODY),
    ("lights", {"seated": "yes", "patient_height": 1.5}, both(shoulder_limit=70, shoulder_turn_limit=30)),
]


def test_every_exercise_is_tried_here_or_known_to_be_a_walk():
    tried = {getattr(case, "values", case)[0] for case in CASES}
    assert tried == set(EXERCISES) - WALKS - ON_A_CHAIR


@pytest.mark.parametrize("name", EXERCISES)
def test_every_exercise_declares_the_limits_that_bind_it(name):
    kind = EXERCISES[name].exercise
    assert kind.bound_by() == kind.joint_limits <= set(LimitSettings.model_fields)
    assert bool(kind.bound_by()) == (name not in WALKS) == (LimitSettings in kind.setting_groups)


@pytest.mark.parametrize(("name", "settings", "limits"), CASES)
def test_nothing_in_sight_asks_for_more_than_the_limits(name, settings, limits):
    game, found = asked(name, **settings | limits)
    assert max(worst(found, limits).values()) < SLACK, worst(found, limits)
    assert set(limits) <= game.bound_by()


@SLOW
@pytest.mark.parametrize(("name", "settings", "limits"), CASES)
def test_without_the_limits_each_of_those_cases_goes_beyond_them(name, settings, limits):
    assert max(worst(asked(name, **settings)[1], limits).values()) > 5 * SLACK


def test_an_exercise_from_elsewhere_that_declares_nothing_is_bound_by_nothing():
    class Foreign(Exercise):
        pass

    assert Foreign.bound_by() == frozenset()


def most(found, joint):
    return max(float(np.min(angles[joint])) for _, angles in found)


def test_follow_goes_right_up_to_the_limit_and_a_patient_who_does_so_has_done_it_all():
    game, found = asked("follow", "flexion", follow_arm="left", left_shoulder_limit=90, follow_speed=100)
    (done,) = game.segments()
    assert (
        88
        < most(found["therapist"], "left_shoulder")
        == pytest.approx(done.measures["asked_peak_deg"], abs=1)
    )
    assert done.measures["reached_pct"] > 97 and done.measures["shortfall_m"] < 0.02
    # From 8° to 90°, of a demonstration from 8° to 140°.
    assert done.parameters["amplitude_pct"] == pytest.approx(100 * 82 / 132, abs=2)
    (note,) = game.notes
    assert note.startswith("The patient's limits keep the shoulder elevation") and note.endswith(
        ("89°.", "90°.")
    )


@pytest.mark.parametrize(
    "limit", [{"left_shoulder_limit": 90}, {"right_shoulder_limit": 90, "follow_amplitude": 50}]
)
def test_a_limit_that_follow_does_not_come_to_changes_nothing(limit):
    game = created("follow", "flexion", **limit)
    assert game.dose.amplitude == limit.get("follow_amplitude", 100) / 100
    assert game.movement.instruction == "Lift forwards, with a straight elbow." and not game.notes


def test_an_elbow_that_cannot_straighten_is_never_told_to():
    def words(game):
        return " ".join([game.movement.instruction, *(each.reminder for each in game.movement.constraints)])

    game = created("follow", "flexion", right_elbow_least=40)
    assert words(created("follow", "flexion")).count("straight") == 2 and "straight" not in words(game)
    assert game.notes and game.dose.amplitude == 1


@pytest.mark.parametrize(
    ("seated", "limits", "joint", "unlimited"),
    [("no", {"spine_limit": 10}, "spine", 25), ("yes", both(hip_limit=95), "left_hip", 105)],
)
def test_a_taught_lean_keeps_to_the_spine_and_the_hips_and_a_resting_arm_hangs(
    tmp_path, seated, limits, joint, unlimited
):
    movement = replace(built_in("both-arms"), sides=("right",), constraints=())
    movement.rise[:, 4] = np.linspace(0, (0, 0.5, 0.2), len(movement.rise))
    movement.fall[:, 4] = movement.rise[::-1, 4]
    save_movement(movement, path := tmp_path / "bow.json")
    apex = body_angles(Performer(Skeleton(), seated == "yes").points(movement.rise[-1]))
    assert apex[joint] > unlimited and apex["left_shoulder"] > 100
    game, found = asked("follow", str(path), seated=seated, resting_arm="left", **limits)
    assert most(found["therapist"], joint) == pytest.approx(max(limits.values()), abs=3)
    assert worst(found, limits)["therapist"] < SLACK and most(found["therapist"], "left_shoulder") < 12
    assert [note.split(" moves")[0] for note in game.notes] == ["The left arm", "The trunk"]


@pytest.mark.parametrize(
    ("name", "settings"),
    [("reach", {"body_fit": "guided"}), ("threshold", {"body_fit": "guided", "hand": "left"})],
)
def test_no_target_is_for_a_resting_arm(name, settings):
    visit, sides, said = Visit(name, arms="both", resting_arm="right", **settings), set(), set()
    while not any(each.kind in ("butterfly", "answer") for each in visit.game.scene.targets):
        visit.step()
        sides |= {each.side for each in visit.game.scene.targets}
        said.add(visit.game.caption[1])
    assert sides == {"left"} and "right" not in visit.game.steering.tracks
    assert "Use your left hand. Keep it still for a moment." in said


@pytest.mark.parametrize("name", ["poses", "lights"])
def test_a_resting_arm_has_no_pose_and_no_light(name):
    _, found = asked(name, seated="no", resting_arm="right", round_seconds=15, pose_rounds=3)
    bodies = found["figure"] or found["stance"]
    assert most(bodies, "right_shoulder") < 12 < 60 < most(bodies, "left_shoulder")
    assert all(side == "left" for side, _ in found["light"])


@pytest.mark.parametrize(("limit", "is_helped"), [(15, False), (25, False), (40, True)])
def test_an_elbow_that_may_hardly_bend_gets_no_help_except_in_an_old_replay(limit, is_helped):
    game = Visit("reach", right_elbow_limit=limit).game
    assert (game.parameters(1)["assistance_db"] > 0) == is_helped
    assert any("no help" in str(note) for note in game.notes) != is_helped
    game.replay_as_in(1)
    assert game.parameters(1)["assistance_db"] > 0
    assert not any("no help" in str(note) for note in game.notes)


def test_an_old_replay_does_not_say_that_fruit_moves_into_the_neglected_side():
    game = Visit("reach", cue_side="left", favoured_direction="up").game
    assert any("neglected side" in str(note) for note in game.notes)
    game.replay_as_in(2)
    assert not game.steering.targets and not game.notes


def test_it_is_the_real_arm_that_keeps_to_the_limit_so_help_lets_fruit_hang_higher():
    settings = {"reach_distance_easiest": 200, "reach_distance_hardest": 200, "reach_height_easiest": 80}
    settings |= {"favoured_direction": "up"}
    visit = Visit("reach", right_range=0.5, right_shoulder_limit=40, **HELPED | settings)
    while not (fruit := [each for each in visit.game.scene.targets if each.kind == "fruit"]):
        visit.step()
    game, place = visit.game, np.array(fruit[0].position)
    shown, real = (
        touching(game, "right", palm - game.body.arms["right"].shoulder)["right_shoulder"].min()
        for palm in (place, real_palm(game, "right", place))
    )
    assert real < 40 + SLACK < 50 < shown


def test_the_ball_of_the_threshold_does_not_give_the_gain_away():
    visit, balls = Visit("threshold", signs="both", right_shoulder_limit=60), {}
    while len(balls) < 2:
        visit.step()
        for each in visit.game.scene.targets:
            if each.kind == "orb":
                balls[visit.game.amplifier.gains["right"]] = each.position
    assert np.ptp(list(balls.values()), axis=0).max() < 1e-6


def test_lights_can_keep_their_rows_for_an_old_recording():
    def heights(keeps_rows):
        visit = Visit("lights", seated="yes", round_seconds=10, **both(shoulder_limit=70))
        visit.game.keeps_rows = keeps_rows
        while not visit.game.shown.wall:
            visit.step()
        return {light.place[2] for light in visit.game.shown.wall}

    assert len(heights(True)) == 4 < len(heights(False))


@pytest.mark.parametrize(
    ("name", "settings", "remedy"),
    [
        ("follow", {"resting_arm": "right"}, "set follow_arm=left"),
        ("follow", {"file": "both-arms", "resting_arm": "left"}, "set follow_arm=right"),
        ("follow", {"resting_arm": "both"}, "choose another exercise"),
        ("follow", {"right_shoulder_limit": 15}, "choose another exercise"),
        ("follow", {"file": "elbow-flexion", "right_elbow_limit": 5}, "choose another exercise"),
        ("reach", {"arms": "left", "resting_arm": "left"}, "set arms=right"),
        ("reach", {"resting_arm": "left", "right_shoulder_limit": 0}, "choose another exercise"),
        ("threshold", {"resting_arm": "right"}, "set hand=left"),
        ("threshold", {"right_elbow_limit": 10, "seated": "yes"}, "choose another exercise"),
        ("threshold", {"right_elbow_least": 90, "seated": "no"}, "set signs=helped"),
    ],
)
def test_what_cannot_be_done_within_the_limits_is_refused_with_a_remedy(name, settings, remedy):
    with pytest.raises(UserError, match=f"^[^.;]+; {remedy}.$"):
        created(name, **settings)


def test_one_arm_of_an_exercise_for_both_is_not_told_to_lift_both():
    visit, said = Visit("follow", file="both-arms", follow_arm="right", resting_arm="left"), set()
    while not visit.game.lesson.attempts:
        visit.step()
        said.add(" ".join(visit.game.caption).lower())
    assert any("your right arm" in each for each in said) and not any("both" in each for each in said)


def test_a_patient_who_turns_out_to_stand_where_only_sitting_would_do_is_asked_for_nothing():
    visit = Visit("threshold", seated="no")
    visit.game = created("threshold", right_elbow_least=55)
    for _ in range(150):
        visit.step()
        assert not visit.game.scene.targets
    assert visit.game.caption[1] == "Please wait for your therapist."
    assert visit.game.notes[-1] == "The right arm's limits leave too few places to touch."
