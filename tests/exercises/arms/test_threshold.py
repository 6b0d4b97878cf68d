import math

import numpy as np
import pytest

from immersive.exercises.arms.threshold import QUESTION, Threshold, air_target
from tests.exercises.arms.puppeteer import Puppeteer


def test_the_air_target_is_the_topmost_point_on_both_spheres():
    first, third = np.array([0.14, 0.08, 0.9]), np.array([0.25, -0.1, 0.6])
    found = air_target(tuple(first), tuple(third), 0.45)
    assert (math.dist(found, first), math.dist(found, third)) == pytest.approx((0.45, 0.45))
    ways = np.random.default_rng(0).normal(size=(400_000, 3))
    around = first + 0.45 * ways / np.linalg.norm(ways, axis=1, keepdims=True)
    on_both = around[np.abs(np.linalg.norm(around - third, axis=1) - 0.45) < 5e-4]
    assert found[2] == pytest.approx(on_both[:, 2].max(), abs=2e-3)


def trial(person, answer):
    """What was shown, the gain at each target, and how long each had to be touched."""
    game, steps, last = person.game, [], None
    while True:
        target = person.until(lambda last=last: next((t for t in game.scene.targets if t is not last), None))
        if target.kind == "answer":
            break
        place, gain = game.caption[0].split()[2], game.amplifier.gains["right"]
        person.palms["right"] = np.subtract(target.position, (0.001, 0, 0.001))
        began = game.seconds
        person.until(lambda target=target: target not in game.scene.targets)
        steps.append((place, gain, game.seconds - began))
        last = target
    caption = game.caption
    assert caption[1] == QUESTION and game.amplifier.gains["right"] == 0
    person.palms["right"] = np.array(next(t for t in game.scene.targets if t.label == answer).position)
    person.until(lambda: target not in game.scene.targets)
    return steps, caption[0]


def test_practice_comes_first_and_is_not_counted():
    person = Puppeteer(Threshold, practice_trials=1)
    shown = [trial(person, answer) for answer in ("Yes", "No")]
    assert [(steps[1][1], title) for steps, title in shown] == [
        (0, "Practice: choose Yes"),
        (6, "Practice: choose No"),
    ]
    assert person.game.segments() == []


def test_trials_have_the_papers_orders_and_dwells_and_interleave_the_staircases():
    person = Puppeteer(Threshold, practice_trials=0)
    trials = [trial(person, "Yes")[0] for _ in range(16)]
    orders = ["-".join(place for place, _, _ in steps) for steps in trials]
    wanted = ["chest-ball-chest", "thigh-ball-thigh", "chest-thigh-chest", "thigh-chest-thigh"]
    assert sorted(orders) == sorted(wanted * 4)
    first_dwells = [steps[0][2] for steps in trials]
    assert 0.2 <= min(first_dwells) < max(first_dwells) - 0.03 and max(first_dwells) <= 0.31
    assert [steps[1][2] for steps in trials if steps[1][0] != "ball"] == pytest.approx([0.1] * 8, abs=0.015)
    gains = [steps[1][1] for steps in trials]
    assert gains == [segment.parameters["gain_db"] for segment in person.game.segments()]
    for block in range(4):
        up = block / 2
        assert sorted(gains[4 * block : 4 * block + 4]) == [-9 - up, -up, up, 9 + up]
    assert len({tuple(np.argsort(gains[start : start + 4])) for start in (4, 8, 12)}) > 1


def test_a_hand_that_cannot_get_to_the_chest_is_tested_from_the_thigh():
    person = Puppeteer(Threshold, practice_trials=4)
    while not person.game.notes:
        person.until(lambda: person.game.scene.targets)
        if "thigh" in person.game.caption[0]:
            trial(person, "Yes")
        person.wait(0.1)
    assert [trial(person, "Yes")[0][0][0] for _ in range(4)] == ["thigh"] * 4
