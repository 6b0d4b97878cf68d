"""The games in which timing matters, played by people who try them honestly and by people who do not try."""

import itertools

import pytest

from tests.exercises.gait.people import (
    STEP,
    Flawless,
    Person,
    about,
    at_the_start,
    every_level,
    game_of,
    parameters_of,
)


def again(game):
    rules, variant = game.steering.rules, game.name + " belt" * game.room.on_belt
    return game_of(variant, rules.level, rules.seed, rules.scheme, **dict(game.room.settings))


def test_the_dog_can_be_followed():
    for game in itertools.islice(every_level("speed"), 0, None, 2):
        person = Person(game)
        assert person.finish(Flawless(person)).measures["outside_pct"] == 0, about(game)


def test_no_steady_speed_keeps_up_with_the_dog():
    for game in itertools.islice(every_level("speed"), 0, None, 7):
        for share in (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.4):
            person = Person(again(game), -game.room.training_length / 2 - 0.2)
            assert person.finish(share * parameters_of(game)["pace_mps"]).score < 0, (share, about(game))


def test_hurrying_to_the_finish_does_not_pass_while_the_dog_is_still_fast():
    for seed, length, speed in itertools.product(range(6), (6, 8), (1.3, 1.4, 1.5, 1.6)):
        assert Person(game_of("speed", 12, seed, room_length=length)).finish(speed).score < 0


def test_standing_and_then_catching_up_does_not_pass_for_keeping_up():
    person = Person(game_of("speed"))
    person.keep(1, 0.5)
    person.keep(40)
    assert person.finish(0.5).measures["outside_pct"] > 90


@pytest.mark.parametrize("belt", [0.5, 1.0, 1.5])
@pytest.mark.sweep
def test_no_fixed_place_on_a_belt_keeps_up_with_the_dog(belt):
    for game in itertools.islice(every_level("speed belt"), 0, None, 13):
        for x in (-0.4, -0.2, 0, 0.2, 0.4):
            assert Person(again(game), x, belt=belt).finish().score < 0, (x, about(game))
        person = Person(game, belt=belt)
        assert person.finish(Flawless(person)).score == 1


class Braking:
    """Speeds up at 1 m/s², and brakes at 2 m/s² after 0.3 s."""

    def __init__(self, person, top):
        self.person, self.top, self.speed, self.since, self.warnings = person, top, 0.0, 0.0, []

    def __call__(self):
        person, scene = self.person, self.person.game.scene
        if scene.task == "halt" and not self.since:
            (line,) = [mark for mark in scene.marks if mark.tone == "warning" and mark.shown]
            self.warnings.append((line.x - person.x) * scene.path.direction / self.speed)
        self.since = self.since + STEP if scene.task == "halt" else 0.0
        self.speed = max(self.speed - 2 * STEP, 0) if self.since > 0.3 else min(self.speed + STEP, self.top)
        x = person.x + 0.15 * scene.path.direction
        return person.towards(x, scene.path.y_at(x), self.speed)


@pytest.mark.parametrize("variant", ["stop", "stop integrated"])
@pytest.mark.sweep
def test_sheep_give_the_stated_warning_and_a_person_can_stop_in_it(variant):
    for game, top in zip(every_level(variant), itertools.cycle((0.2, 0.7, 1.0, 1.2, 1.4))):
        walker = Braking(at_the_start(game), top)
        measures = walker.person.finish(walker).measures
        assert len(walker.warnings) == parameters_of(game)["crossings"], (top, about(game))
        assert min(walker.warnings) >= 0.95 * parameters_of(game)["warning_s"], (top, about(game))
        assert measures["accurate"], (top, measures, about(game))


def test_no_steady_speed_passes_the_sheep():
    for game, speed in zip(every_level("stop"), itertools.cycle((0.1, 0.2, 0.4, 0.7, 1.0, 1.5, 2.0))):
        assert Person(game).finish(speed).score < 0, (speed, about(game))


def test_one_flock_never_crosses_and_any_may_be_that_one():
    stayed = set()
    for seed in range(12):
        person = Person(game_of("stop", 10, seed))
        person.finish(Flawless(person))
        sheep = person.game.scene.things
        (flock,) = {index // 3 for index, each in enumerate(sheep) if each.y > 0}
        stayed.add(flock)
    assert stayed == {0, 1, 2}


@pytest.mark.parametrize("y", [-0.5, 0, 0.5])
def test_keeping_to_one_place_on_a_belt_does_not_pass_for_remembering(y):
    for level, seed in itertools.product(range(1, 8), range(3)):
        assert Person(game_of("memory belt", level, seed), 0, y).finish().score < 0


def test_the_choices_on_a_belt_lie_well_on_it():
    for game in itertools.islice(every_level("memory belt"), 0, None, 4):
        person = Person(game)
        person.until(lambda game=game: game.scene.task == "choose")
        for mark in game.scene.marks:
            assert abs(mark.y) / game.room.gain + 0.15 < game.room.settings.belt_width / 2
            assert mark.x - game.body.x > 5
