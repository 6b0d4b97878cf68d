import pytest

from immersive.render.displays.mirror.adjusting import STEPS, Adjustment
from immersive.render.displays.mirror.meshing import calibrated
from immersive.render.displays.mirror.rig import MEASUREMENTS, Rig
from immersive.render.displays.mirror.saved import read_saved
from immersive.render.displays.settings import DomeSettings, RigSettings


@pytest.fixture
def adjustment(tmp_path):
    return Adjustment(calibrated(Rig(DomeSettings(), RigSettings(), (1280, 720))), tmp_path / "mesh.data")


def choose(adjustment, name):
    adjustment.choose(list(STEPS).index(name) - adjustment.place)


def test_every_measurement_can_be_chosen_and_changes_the_mesh(adjustment):
    chosen = []
    for _ in MEASUREMENTS:
        before = adjustment.calibration.mesh.nodes
        adjustment.step(-1)
        assert abs(adjustment.calibration.mesh.nodes - before).max() > 1e-4, adjustment.name
        chosen.append(adjustment.name)
        adjustment.choose(1)
    assert sorted(chosen) == sorted(MEASUREMENTS)
    assert adjustment.name == chosen[0]


def test_steps_there_and_back_leave_nothing_to_save(adjustment):
    assert adjustment.unsaved
    assert adjustment.save()
    choose(adjustment, "throw_ratio")
    for steps in (1, 10, -1):
        adjustment.step(steps)
    assert (adjustment.value, adjustment.unsaved) == (2.7, True)
    adjustment.step(-10)
    assert not adjustment.unsaved


def test_reset_goes_back_to_the_last_save(adjustment):
    choose(adjustment, "lens_shift")
    adjustment.step(2)
    adjustment.save()
    adjustment.step(2)
    choose(adjustment, "dome_fov")
    adjustment.step(2)
    adjustment.reset()
    assert (adjustment.value, adjustment.calibration.rig.optics.lens_shift) == (180, 52)
    adjustment.reset(everything=True)
    assert adjustment.calibration.rig.optics.lens_shift == 51


def test_a_step_stops_at_the_range_and_at_an_impossible_rig(adjustment):
    choose(adjustment, "dome_evenness")
    adjustment.step(1)
    assert (adjustment.value, adjustment.remark) == (100, "It takes 0 to 100 %.")
    choose(adjustment, "projector_tilt")
    adjustment.step(1000)
    assert adjustment.value == 0
    assert "misses the mirror" in adjustment.remark


def test_a_failed_save_keeps_the_work_and_the_other_file(adjustment):
    adjustment.step(1)
    adjustment.path.write_text("put here meanwhile")
    assert not adjustment.save()
    assert "left as it is" in adjustment.remark
    assert adjustment.path.read_text() == "put here meanwhile"
    adjustment.path.unlink()
    assert adjustment.save()
    assert read_saved(adjustment.path).rig.optics.projector_mirrored
