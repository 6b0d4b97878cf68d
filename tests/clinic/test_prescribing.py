import pytest

from immersive.cli.plan_running import check_plan
from immersive.clinic.patients import Patient
from immersive.clinic.prescribing import apply_patient
from immersive.clinic.templates import built_in_templates
from immersive.errors import UserError
from immersive.exercises.poses.copying import CopyingGame
from immersive.session.plan import Step
from immersive.settings import SettingValues


def test_a_plan_tightens_a_patients_limits_and_never_loosens_them():
    kept = {"left_shoulder_limit": 90.0, "spine_limit": 20.0, "left_knee_least": 15.0, "one_leg": False}
    patient, values = (
        Patient("Ann", settings=kept | {"resting_arm": "left", "patient_height": 1.5}),
        SettingValues(),
    )
    values.add({"patient_height": 1.9}, "station.toml")
    loose = {"left_shoulder_limit": "170", "spine_limit": "10", "left_knee_least": "0", "one_leg": "yes"}
    values.add(loose | {"resting_arm": "right"}, "The plan")
    notes = apply_patient(patient, CopyingGame, values)
    assert values.others_than() == kept | {"spine_limit": 10, "resting_arm": "both", "patient_height": 1.5}
    assert len(notes) == 4


@pytest.mark.parametrize("template", built_in_templates("left"), ids=lambda template: template.name)
def test_every_template_can_start_and_a_simulated_patient_never_gets_the_real_belt(template, data_folder):
    # Without an address or a speed limit, this belt would be refused.
    (data_folder / "station.toml").write_text("treadmill = ftms\nbelt_control = yes\n")
    check_plan(Patient("Ann", simulated=True), template.steps)
    if any(step.on_treadmill for step in template.steps):
        with pytest.raises(UserError, match="speed_limit"):
            check_plan(Patient("Bo", simulated=False), [Step(exercise="trail", on_treadmill=True)])


def test_a_real_patient_is_never_played_by_the_simulator():
    with pytest.raises(UserError, match=r"Exercise 2 \(reach\): It needs to see the patient"):
        check_plan(Patient("Bo", simulated=False), [Step(exercise="ten-metre"), Step(exercise="reach")])
