from pathlib import Path

import pytest

from immersive.body.landmarks import Landmark
from immersive.body.measurements import Measurements
from tests.body.motion_files.made import Y_UP, changed, csv_text, error, person

SAMPLE = Path(__file__).parents[2] / "samples" / "mapping-format-1.toml"


def test_the_first_format_still_opens(read):
    body = person()
    names = {"Huefte links": "left_hip", "Huefte rechts": "right_hip", "Knie rechts": "right_knee"}
    names |= {"P7": "left_ankle", "P8": "right_ankle", "Head": "head"}
    points = {theirs: body[ours] for theirs, ours in names.items()}
    points["Knie links aussen"] = body["left_knee"] + [0, 0.05, 0]
    points["Knie links innen"] = body["left_knee"] - [0, 0.05, 0]
    recording = read(csv_text(changed(points, Y_UP, 100)), mapping=SAMPLE.read_text())
    assert Measurements.of_points(recording.points).height == pytest.approx(1.62)
    assert Landmark.HEAD not in recording.known
    assert recording.points[0, Landmark.LEFT_KNEE, 0] == pytest.approx(0.09 * 1.62 / 1.71, abs=0.002)


@pytest.mark.parametrize(
    "mapping",
    [
        'left_wrist = "Sensor 4"',
        "Left Wrist: sensor 4  # on the strap",
        "\ufeffLEFT-WRIST\t“Sensor 4”\r\n",
        '{\n  "format": 1,\n  "left_wrist": "Sensor 4",\n}',
        '{"format": 1, "points": {"left_wrist": ["Sensor 4"]}}',
    ],
)
def test_as_people_type_it(read, mapping):
    body = person()
    body["Sensor 4"] = body.pop("left_wrist")
    assert error(read(csv_text(body), mapping=mapping).points, person()) < 1e-4


@pytest.mark.parametrize("height", ["1.55", "1,55 m", "155", "155cm"])
def test_height_sets_the_size(read, height):
    points = read(csv_text(changed(person(), scale=14)), mapping=f"height = {height}").points
    assert Measurements.of_points(points).height == pytest.approx(1.55)


def test_units_and_handedness_overrule_what_is_found(read):
    text = csv_text(changed(person(), scale=20))
    points = read(text, mapping="units = 0.05\nhandedness = left").points
    assert error(points, changed(person(), [[1, 0, 0], [0, -1, 0], [0, 0, 1]])) < 1e-4


def test_a_person_lying_down_stays_so_when_up_is_given(read):
    lying = changed(person(), [[0, 0, 1], [0, -1, 0], [1, 0, 0]], shift=(0, 0, 0.07))
    assert error(read(csv_text(lying), mapping="up = Z").points, lying) < 1e-4


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        ("format = 2", "update"),
        (
            "\nleft_wirst = head",
            "line 2: there is no landmark or option 'left_wirst'; did you mean left_wrist?",
        ),
        ("head = nek", "did you mean 'neck'?"),
        ("up = y\nup = z", "twice"),
        ("up = sky", "x, y or z"),
        ("units = km", "use m, cm"),
        ("units = mm", "m tall"),
        ("height = 17", "0.6 to 2.4"),
        ("rate = 0", "frames a second"),
        ("person = Bob", "no name starts with 'Bob'"),
        ("just words", "not understood"),
    ],
)
def test_a_mistake_gets_one_sentence(refusal, mapping, words):
    assert words in refusal(csv_text(person()), mapping=mapping)
