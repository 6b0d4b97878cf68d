"""Lost tracking, pauses, and people who do not do as they are asked."""

import math
import random

import pytest

from immersive.exercises.gait.recall import ANIMALS
from tests.exercises.gait.people import ON_BELT, ON_FLOOR, STEP, Flawless, Person, game_of

LOST, PAUSED = {"seen": False}, {"paused": True}
GAPS = [(0.06, LOST), (0.4, LOST), (8, LOST), (0.4, PAUSED), (3, PAUSED)]
MOMENTS = 5


def interrupted(variant, seed, moment, seconds, how, walks_on):
    person = Person(game_of(variant, seed=seed, rest_seconds=2))
    flawless = Flawless(person)
    person.until(lambda: person.time >= moment, flawless)
    motion = flawless() if walks_on else ()
    if person.belt:
        # Blind, but between rails.
        motion = [min(max(each, -0.2), 0.2) for each in motion]
    person.keep(min(seconds, 1.5), *motion, **how)
    person.keep(max(seconds - 1.5, 0), **how)
    if seconds > 0.1 and not walks_on:
        person.keep(1.5 if person.belt else 4)
    if not person.game.segments():
        person.finish(flawless, most=120)
    return person.game.segments()[0]


@pytest.mark.parametrize("variant", ON_FLOOR + ON_BELT)
@pytest.mark.sweep
def test_a_gap_at_any_moment_costs_a_flawless_patient_nothing(variant):
    chance, person = random.Random(variant), Person(game_of(variant))
    person.finish(Flawless(person))
    for seconds, how in GAPS:
        for number in range(2 * MOMENTS):
            moment = (number // 2 + chance.random()) * person.time / MOMENTS
            case = chance.randrange(1000), moment, seconds, how, number % 2
            segment = interrupted(variant, *case)
            assert segment.score == 1, (case, segment)


def test_everything_waits_while_the_patient_is_unseen():
    game = game_of("obstacles belt", 10)
    person = Person(game)
    person.keep(6)
    person.keep(1, **LOST)
    scene, seconds, x, held = game.round.scene, game.seconds, game.body.x, game.held
    places = [thing.y for thing in scene.things]
    person.keep(30, **LOST)
    assert game.caption[0] == "One moment"
    person.move()
    assert game.scene is scene
    assert [thing.y for thing in scene.things] == pytest.approx(places, abs=0.01)
    assert (game.seconds, game.body.x, game.held) == pytest.approx((seconds, x, held + 30), abs=0.03)


@pytest.mark.parametrize("variant", ["slalom", "stop", "speed", "sideways", "turning", "memory belt"])
def test_a_tracker_that_drops_single_samples_still_tells_good_from_bad(variant):
    def score(motion_of):
        person = Person(game_of(variant))
        motion, chance = motion_of(person), random.Random(0)
        while not person.game.segments() and person.time < 100:
            person.move(*motion(), seen=chance.random() > 0.1)
        return person.game.segments()[0].score

    def heedless(person):
        flawless, motions = Flawless(person), {"turn": (0, 0, -1), "go": None}

        def motion():
            return motions.get(person.game.scene.task, (0.0 if person.belt else 0.8,)) or flawless()

        return motion

    assert score(Flawless) == 1
    assert score(heedless) < 0


@pytest.mark.parametrize("variant", ["slalom", "obstacles", "stop", "speed", "sideways"])
def test_a_segment_that_was_hardly_seen_raises_no_level(variant):
    game = game_of(variant, mode="automatic")
    person = Person(game)
    while game.round:
        person.keep(0.6, 0.8)
        person.keep(0.2, 0.8, **LOST)
    person.move()
    assert not game.segments()
    assert "not counted" in game.caption[1]


def test_faults_count_again_once_the_patient_is_under_way():
    person = Person(game_of("slalom"))
    person.keep(0.5, **PAUSED)
    assert person.finish(0.8).score < 0


def test_stopping_on_a_wrong_station_because_the_picture_went_is_no_visit():
    person = Person(game_of("planning"))
    second = max(person.game.scene.things, key=lambda thing: thing.label)
    person.walk_to(second.x, second.y)
    person.keep(1, **LOST)
    person.keep(5)
    assert person.finish(Flawless(person)).measures["wrong_visits"] == 0


def test_trees_seen_before_a_pause_may_be_looked_at_again():
    person = Person(game_of("memory"))
    animals = sorted(
        (each for each in person.game.scene.things if each.kind in ANIMALS), key=lambda a: a.kind
    )
    for animal in (animals[0], animals[2]) * 2:
        person.visit(animal)
    person.keep(STEP, **PAUSED)
    person.walk_to(3, 0)
    assert person.finish(Flawless(person)).measures["repeat_visits"] == 0


def test_a_choice_on_a_belt_gets_its_full_time_again_after_a_gap():
    game = game_of("memory belt")
    person = Person(game)
    person.until(lambda: game.scene.task == "choose")
    question = game.scene.title
    person.keep(5.5)
    person.keep(1, **LOST)
    person.move()
    person.until(lambda: game.scene.task == "choose")
    assert (game.scene.title, game.scene.marks[0].x - game.body.x) == (question, pytest.approx(6))


def test_trembling_after_a_gap_does_not_add_up_to_a_turn():
    person = Person(game_of("turning"))
    person.visit(person.game.scene.marks[0])
    for _ in range(100):
        person.keep(0.2, **LOST)
        for way in (1, -1) * 5:
            person.move(0, 0, way)
    assert person.game.scene.marks[0].progress == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("variant", ON_FLOOR)
def test_someone_who_never_moves_is_never_scored(variant):
    person = Person(game_of(variant))
    person.keep(120)
    assert not person.game.segments()
    assert person.finish(Flawless(person)).score == 1


@pytest.mark.parametrize("variant", ["slalom", "obstacles", "speed", "stop"])
def test_someone_who_walks_off_during_the_rest_is_guided_to_a_start(variant):
    person = Person(game_of(variant))
    person.finish(Flawless(person))
    person.keep(5.1, -0.5)
    assert person.game.caption[0] == "Walk to the circle"
    assert person.finish(Flawless(person)).score == 1


@pytest.mark.parametrize("variant", ["slalom", "obstacles", "stop", "sideways"])
def test_going_round_outside_the_room_does_not_pass(variant):
    person = Person(game_of(variant), facing=math.pi / 2)
    person.walk_to(person.x, -1.5)
    segment = person.finish(0.8)
    assert (segment.measures["off_path_pct"], segment.measures["accurate"]) == (100, 0)


def test_walking_back_and_forth_gains_no_speed():
    person = Person(game_of("sideways"), facing=math.pi / 2)
    person.keep(2.25, 1.0)
    person.keep(1.5, -1.0)
    assert person.finish(1.0).measures["speed_mps"] == pytest.approx(3 / 6, abs=0.01)


@pytest.mark.parametrize("variant", ON_FLOOR + ON_BELT)
@pytest.mark.sweep
def test_after_any_wandering_the_game_can_still_be_played(variant):
    for seed in range(3):
        chance, game = random.Random(seed), game_of(variant, seed=seed, rest_seconds=2)
        person = Person(game)
        for _ in range(40):
            motion = person.towards(chance.uniform(-7, 7), chance.uniform(-2, 2), chance.choice((0, 0.3, 2)))
            person.x += chance.choice((0, 0, 0, 0, 1))
            person.belt = chance.choice((0, 0.5, 2)) * game.room.on_belt
            how = chance.choice(({}, {}, {}, LOST, PAUSED))
            person.keep(chance.expovariate(0.7), *motion, chance.uniform(-3, 3), **how)
        person.belt, flawless = 1.0 * game.room.on_belt, Flawless(person)
        flawless.seen = set(ANIMALS)
        person.finish(flawless)
        assert all(math.isfinite(value) for each in game.segments() for value in each.measures.values())
        assert person.finish(Flawless(person)).score == 1
