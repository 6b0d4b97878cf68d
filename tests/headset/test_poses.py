"""The real `immersive play poses --display headset`, against Monado."""

import pytest

from tests.headset.patient import LAP, Patient

# The right palm of a seated person of 1.7 m whose eyes are at 1.2 m, with the arm out to the side.
OUT = (0.06, -0.775, 0.96)


@pytest.mark.thorough
def test_a_pose_is_matched_by_head_and_hand_and_felt(make_rig):
    rig = make_rig()
    patient = Patient(rig.remote)
    rig.play("poses", "seated-aeroplane, seated-sunrise", resting_arm="left", pose_hold=0.2, pose_patience=30)
    rig.until(lambda seen: "your right hand" in seen.detail)
    patient.move(OUT)
    buzzes = rig.until(lambda seen: seen.readings["Matched"] == "1").buzzes

    results = rig.results()
    assert "/user/hand/right" in buzzes and results["rounds"][0]["matched"] == [True]
    performed = results["dose"]["performed"]
    assert set(performed) == {"head_m", "left_hand_m", "right_hand_m"}
    assert performed["right_hand_m"] == pytest.approx(sum((LAP - OUT) ** 2) ** 0.5, abs=0.03)
