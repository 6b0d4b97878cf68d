import json
from pathlib import Path

import pytest

GENERATE = ("trail", "generate", "--out", "t.json")


def saved():
    return json.loads(Path("t.json").read_text())


def test_minutes_become_a_length_and_the_file_agrees_with_the_answer(immersive):
    typed = "--minutes 7,5min --speed 0,8m/s --max-grade 5% --min-turn-radius 12m --hills 3 --width 1,5"
    facts = immersive(*GENERATE, *typed.split(), "--open", "--name", "Zoë's walk", "--seed", 4, "--json")
    assert (facts["length_m"], facts["minutes"]) == pytest.approx((360, 7.5), rel=0.02)
    assert 4.5 < facts["max_grade_pct"] <= 5
    assert facts["min_turn_radius_m"] >= 12
    assert (facts["closed"], facts["width_m"], facts["name"], facts["notes"]) == (
        False,
        1.5,
        "Zoë's walk",
        [],
    )
    assert immersive("trail", "info", "t.json", "--json") == facts
    assert saved()["seed"] == 4


def test_settings_give_the_defaults_and_options_overrule_them(immersive, data_folder):
    (data_folder / "station.toml").write_text("belt_speed = 0.5\nmax_grade = 9\nmin_turn_radius = 8\n")
    said = immersive(*GENERATE, "--minutes", 10, "--set", "max_grade=3", "--min-turn-radius", 10)
    assert saved()["prescription"] == {"speed_mps": 0.5, "max_grade_pct": 3, "min_turn_radius_m": 10}
    assert "300 m, a loop" in said
    assert "10.0 min at 0.5 m/s" in said


def test_winding_may_be_a_word(immersive):
    def points(winding):
        immersive(*GENERATE, "--length", 300, "--no-loop", "--winding", winding)
        return saved()["points"]

    assert points("High") == points("0,9") != points("low")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("", "either --length"),
        ("--length 400 --minutes 5", "either --length"),
        ("--length far", "30 to 10000 m"),
        ("--length 1,500", "'1,500'"),
        ("--minutes 500", "30,000 m"),
        ("--minutes 5 --speed 0", "0.1 to 3 m/s"),
        ("--length 400 --max-grade 45", "0 to 30 %"),
        ("--length 400 --hills 2,5", "whole number"),
        ("--length 400 --winding very", "low, medium or high"),
        ("--length 35 --loop", "at least 40 m"),
    ],
)
def test_a_bad_request_gets_one_sentence_and_no_file(refusal, typed, said):
    assert said in refusal(*GENERATE, *typed.split())
    assert not Path("t.json").exists()


def test_info_warns_only_a_trail_with_a_prescription_that_it_exceeds(immersive):
    def notes(**more):
        Path("t.json").write_text(json.dumps({"points": [[0, 0, 0], [40, 0, 4], [40, 40, 8]], **more}))
        return immersive("trail", "info", "t.json", "--json")["notes"]

    steep, tight = notes(prescription={"max_grade_pct": 5, "min_turn_radius_m": 20})
    assert "steeper than its prescription of 5%" in steep
    assert "tighter than its prescription of 20 m" in tight
    assert notes() == notes(prescription={"max_grade_pct": 11, "min_turn_radius_m": 3}) == []
