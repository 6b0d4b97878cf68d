import numpy as np
import pytest

from immersive.body.landmarks import Landmark
from immersive.body.motion_files import landmark_reader
from immersive.errors import UserError
from tests.body.motion_files.made import PARTS, csv_text, error, person, skin_markers

# The names of made.PARTS, and after the bar those of other points. {S} is Left, {L} is L, and so on.
RIGS = {
    "Mixamo": "Hips Neck Head {S}Arm {S}ForeArm {S}Hand {S}UpLeg {S}Leg {S}Foot {S}ToeBase | {S}Shoulder",
    "Xsens": "Hips Neck Head {S}Shoulder {S}Elbow {S}Wrist {S}Hip {S}Knee {S}Ankle {S}Toe | {S}Collar Chest4",
    "Unity": "Hips Neck Head {S}UpperArm {S}LowerArm {S}Hand {S}UpperLeg {S}LowerLeg {S}Foot {S}Toes "
    "| {S}Shoulder",
    "Daz": "hip neck head {l}Shldr {l}ForeArm {l}Hand {l}Thigh {l}Shin {l}Foot {l}Toe | {l}Collar {l}Buttock",
    "Genesis": "hip neckLower head {l}ShldrBend {l}ForearmBend {l}Hand {l}ThighBend {l}Shin {l}Foot {l}Toe "
    "| {l}ShldrTwist neckUpper",
    "Side last": "Hips Neck Head UpperArm_{L} LowerArm_{L} Hand_{L} UpperLeg_{L} LowerLeg_{L} Foot_{L} "
    "Toes_{L} | Shoulder_{L} joint_Root",
    "Unreal": "pelvis neck_01 head upperarm_{l} lowerarm_{l} hand_{l} thigh_{l} calf_{l} foot_{l} ball_{l} "
    "| ik_foot_{l} ik_hand_{l} clavicle_{l} root",
    "Rigify": "spine spine.004 spine.006 upper_arm.{L} forearm.{L} hand.{L} thigh.{L} shin.{L} foot.{L} "
    "toe.{L} | shoulder.{L} pelvis.{L} spine.001",
    "Biped": "Bip01~Pelvis Bip01~Neck Bip01~Head Bip01~{L}~UpperArm Bip01~{L}~Forearm Bip01~{L}~Hand "
    "Bip01~{L}~Thigh Bip01~{L}~Calf Bip01~{L}~Foot Bip01~{L}~Toe0 | Bip01~{L}~Clavicle",
    "Kinect 2": "SpineBase SpineShoulder Head Shoulder{S} Elbow{S} Wrist{S} Hip{S} Knee{S} Ankle{S} Foot{S} "
    "| Neck Hand{S}",
    "Azure": "PELVIS NECK HEAD SHOULDER_{U} ELBOW_{U} WRIST_{U} HIP_{U} KNEE_{U} ANKLE_{U} FOOT_{U} "
    "| CLAVICLE_{U} HAND_{U}",
    "Pose2Sim": "Hip Neck Head {L}Shoulder {L}Elbow {L}Wrist {L}Hip {L}Knee {L}Ankle {L}BigToe | {L}SmallToe",
}
# The names of made.skin_markers: the trunk's, then each side's.
MARKER_SETS = {
    "Plug-in Gait": "C7 CLAV {L}ASI {L}PSI {L}KNE {L}ANK {L}HEE {L}TOE {L}SHO {L}WRA {L}WRB {L}ELB",
    "CAST": "CV7 SJN {L}_IAS {L}_IPS {L}_FLE {L}_FAL {L}_FCC {L}_FM2 {L}_SAE {L}_RSP {L}_USP {L}_HLE",
    "Rizzoli": "C7 IJ {L}ASIS {L}PSIS {L}LE {L}LM {L}CA {L}SM {L}A {L}RS {L}US {L}EL",
    "Helen Hayes": "C7 Clav {L}.ASIS {L}.PSIS {L}.Knee {L}.Ankle {L}.Heel {L}.Toe {L}.Shoulder {L}.Wrist.Lat "
    "{L}.Wrist.Med {L}.Elbow",
    "OpenCap": "C7_study CLAV {l}.ASIS_study {l}.PSIS_study {l}_knee_study {l}_ankle_study {l}_calc_study "
    "{l}_toe_study {l}_shoulder_study {l}_lwrist_study {l}_mwrist_study {l}_lelbow_study",
}


def spelled(pattern, side):
    return pattern.format(S=side.title(), U=side.upper(), L=side[0].upper(), l=side[0]).replace("~", " ")


def found(points):
    return landmark_reader(list(points))(np.stack(list(points.values()), axis=1))


@pytest.mark.parametrize("prefix", ["", "mixamorig:", "mixamorig1_", "Anna Lee:"])
@pytest.mark.parametrize("rig", RIGS)
def test_rigs_and_trackers(rig, prefix):
    body, points = person(), {}
    wanted, others = (names.split() for names in RIGS[rig].split("|"))
    for side in ("left", "right"):
        points |= {prefix + spelled(name, side): body["pelvis"] + 5 for name in others}
        for part, name in zip(PARTS, wanted, strict=True):
            points[prefix + spelled(name, side)] = body.get(part, body.get(f"{side}_{part}"))
    assert error(found(points), body) < 1e-9


@pytest.mark.parametrize("prefix", ["", "Patient 07:", "S01_"])
@pytest.mark.parametrize("marker_set", MARKER_SETS)
def test_markers_become_joint_centres(marker_set, prefix):
    body, names = person(), MARKER_SETS[marker_set].split()
    markers = skin_markers(body)
    labels = names[:2] + [spelled(name, side) for side in ("left", "right") for name in names[2:]]
    # OpenCap's rougher points come first in its files.
    points = {f"{prefix}RKnee": body["head"]} if marker_set == "OpenCap" else {}
    points |= {prefix + label: places for label, places in zip(labels, markers.values(), strict=True)}
    landmarks = found(points)
    del body["head"]
    assert error(landmarks, body) < 0.01
    assert error(landmarks, {"left_heel": markers["LHEE"], "right_toe": markers["RTOE"]}) == 0
    assert np.isnan(landmarks[:, [Landmark.HEAD, Landmark.NOSE, Landmark.LEFT_HAND]]).all()


def test_an_inner_marker_is_used_while_it_is_seen():
    body = person()
    markers = skin_markers(body) | {"LKNM": body["left_knee"] - [0, 0.095, 0]}
    markers["LKNM"][10:] = np.nan
    assert found(markers)[[0, 20], Landmark.LEFT_KNEE, 1] == pytest.approx([0.07, 0.09], abs=0.001)


def test_mediapipe_has_no_pelvis_neck_or_head_of_its_own():
    body = person()
    points = {name.replace("toe", "foot_index"): places for name, places in body.items() if "_" in name}
    points |= {"left_ear": body["head"] + [0, 0.07, 0], "right_ear": body["head"] - [0, 0.07, 0]}
    assert error(found(points), body) < 0.005


def test_mediapipe_by_number(read):
    body = person()
    points = {f"landmark_{number}": body["head"] for number in range(33)}
    for part, left in {"shoulder": 11, "elbow": 13, "wrist": 15, "hip": 23, "knee": 25, "ankle": 27}.items():
        points |= {f"landmark_{left}": body[f"left_{part}"], f"landmark_{left + 1}": body[f"right_{part}"]}
    points |= {"landmark_31": body["left_toe"], "landmark_32": body["right_toe"]}
    points |= {"landmark_29": body["left_ankle"] - 0.04, "landmark_30": body["right_ankle"] - 0.04}
    recording = read(csv_text(points))
    assert error(recording.points, body) < 0.005
    assert "MediaPipe" in recording.notes[0]


def test_one_frame_reads_as_it_does_among_many():
    markers = skin_markers(person())
    positions, read = np.stack(list(markers.values()), axis=1), landmark_reader(list(markers))
    np.testing.assert_allclose(read(positions[7]), read(positions)[7], strict=True)


def test_unknown_names_are_refused_until_they_are_mapped(tmp_path):
    with pytest.raises(UserError, match=r"'A1'.*mapping file"):
        landmark_reader(["A1", "A2"])
    (tmp_path / "map").write_text("left_wrist = A2")
    assert landmark_reader(["A1", "A2"], tmp_path / "map")(np.eye(3)[:2])[Landmark.LEFT_WRIST, 1] == 1


def test_two_people_are_not_mixed(read):
    ann = person()
    bob = {name: places + np.array([1, 0, 0]) for name, places in ann.items()}
    both = {f"{who}:{name}": body[name] for name in ann for who, body in (("Ann", ann), ("Bob", bob))}
    recording = read(csv_text(both))
    assert error(recording.points, ann) < 0.001
    assert "more than one person" in recording.notes[0]
    assert error(read(csv_text(both), mapping="person = bob").points, bob) < 0.001
