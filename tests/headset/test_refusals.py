"""Each is one sentence, with a remedy, and no page of the loader's own."""


def test_no_runtime_and_one_that_is_not_running(make_rig, tmp_path):
    rig = make_rig(switched_on=False)
    rig.play("reach", environment={"XR_RUNTIME_JSON": str(tmp_path / "absent.json")})
    assert rig.refusal().startswith("No OpenXR runtime was found; install")
    rig.play("reach")
    assert rig.refusal().startswith("The headset's software does not answer; start it")


def test_a_play_area_that_is_too_small(make_rig):
    rig = make_rig()
    rig.quirk(bounds=(2.0, 2.5))
    rig.play("slalom")
    assert rig.refusal().startswith("The play area is 2.5 by 2.0 m, and a game in a room needs 3.8 by 2.1 m;")
