"""What `reach` shows each eye, read from the screen on which Monado's compositor shows the lenses."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.headset.patient import Patient
from tools.monado.remote import EYE_SPACING

# Monado's simulated panel gives each eye 65 by 70 mm, and 85 degrees across. Its window halves the pixels.
WIDTH, HEIGHT = 480, 540
FOCAL_LENGTH = WIDTH / 2 / math.tan(math.radians(85 / 2)) * np.array([1, HEIGHT / 70 / (WIDTH / 65)])
# Each lies within the lens, so that all four of its edges are seen: left, right, top and bottom.
FIELDS = [(-0.72, 0.55, 0.6, -0.74), (-0.55, 0.72, 0.6, -0.74)]
# In the patient's axes, with colours that the orchard lacks, and that a wrong gamma would change.
MARKERS = [
    ((0.6, 0.2, 1.2), (200, 40, 128)),
    ((0.55, 0.06, 0.98), (128, 20, 230)),
    ((0.7, 0.5, 0.95), (16, 128, 200)),
]
RGBA16F = 0x881A


def on_lens(right, up):
    """The pixel of a direction, given by its tangents."""
    return (WIDTH / 2, HEIGHT / 2) + FOCAL_LENGTH * (right, -up)


def projected(patient, eye, point):
    """From nothing but what was sent to Monado."""
    head = patient.remote.head
    x, y, z = Rotation.from_quat(head.turn).inv().apply(patient.in_runtime(point) - head.position)
    return on_lens((x - (eye - 0.5) * EYE_SPACING) / -z, y / -z)


def middle_of(picture, colour):
    """Of the pixels that have the colour which a monitor would show, to within 2 of 255."""
    rows, columns = np.nonzero(np.abs(picture - colour).max(axis=2) <= 2)
    return np.array([columns.mean(), rows.mean()]) + 0.5 if len(rows) > 20 else np.full(2, np.inf)


def check_lenses(rig, patient):
    lenses, errors = [], []

    def in_place(_):
        lenses[:] = np.hsplit(rig.lenses.look((0, 0, 2 * WIDTH, HEIGHT)), 2)
        errors[:] = [
            math.dist(middle_of(lens, colour), projected(patient, eye, point))
            for eye, lens in enumerate(lenses)
            for point, colour in MARKERS
        ]
        return max(errors) < 1

    rig.until(in_place)
    print(f"Pixels from the projection: mean {np.mean(errors):.2f}, most {max(errors):.2f}")
    for lens, field in zip(lenses, FIELDS, strict=True):
        left, right, top, bottom = np.tan(field)
        rows, columns = np.nonzero(lens.any(axis=2))
        assert (columns.min(), rows.min()) == pytest.approx(on_lens(left, top), abs=1.5)
        assert (columns.max() + 1, rows.max() + 1) == pytest.approx(on_lens(right, bottom), abs=1.5)


def test_each_eye_gets_its_own_projection_in_the_monitors_colours(make_rig):
    rig = make_rig(compositor=True, size=(640, 480))
    rig.remote.fields_of_view = FIELDS
    patient = Patient(rig.remote)
    rig.quirk(markers=MARKERS)
    rig.play("reach", body_fit="height", arms="right", headset_sharpness=70)
    rig.until(lambda seen: seen.shown)
    patient.look(left=25, up=-12, roll=8, shift=(0.04, -0.05, 0.02))
    check_lenses(rig, patient)
    mirror = rig.desktop.look()
    assert all(np.isfinite(middle_of(mirror, colour)).all() for _, colour in MARKERS)

    # It comes back as a runtime that takes only linear light, and leaves no OpenGL context current.
    patient.look()
    rig.monado.kill()
    rig.quirk(formats=[RGBA16F], drops_context=True)
    rig.until(lambda seen: "stopped" in seen.trouble)
    rig.frames()
    rig.switch_on()
    rig.until(lambda seen: not seen.paused and seen.caption.startswith(("Rest", "Stretch")))
    patient.look(left=15, up=-5, roll=-10)
    check_lenses(rig, patient)
    rig.results()
