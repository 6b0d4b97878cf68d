import itertools
import random

import pytest

from immersive.devices.simulated.patient import SimulatedPatient
from immersive.devices.simulated.profiles import PROFILES, with_ability
from immersive.devices.treadmill import NoTreadmill
from immersive.devices.virtual_belts import BeltSettings, SimulatedTreadmill
from immersive.errors import UserError
from immersive.exercises.exercise import Sample
from immersive.session.loop import Session
from immersive.settings import SettingValues
from immersive.station.catalogue import EXERCISES
from tests.exercises.gait.people import CORNERS, GAMES, ON_BELT, ON_FLOOR, game_of

STEP = 0.05  # s; the patient decides no more often, and the loop's own step would take five times as long
SEEDS = (1, 2, 3)
VARIANTS = [*GAMES, *(variant for variant in ON_BELT if "integrated" not in variant)]


def play(game, profile, segments, seed=0, sight=None, lost=lambda now: False):
    """Fails if a segment takes over 15 minutes."""
    patient = SimulatedPatient(profile, sight or game, seed)
    belt, steps = min(profile.speed, 1.0) * game.room.on_belt, itertools.count(1)
    for done in range(segments):
        for step in itertools.islice(steps, round(900 / STEP)):
            walker = patient.read(step * STEP)
            game.step(Sample(step * STEP, belt, None, None if lost(step * STEP) else walker), STEP)
            if game.between_segments and len(game.segments()) > done:
                break
        else:
            pytest.fail(f"stuck at '{game.scene.title}' in {game.room.settings}, {game.steering.rules}")
    return game


def levels_reached(variant, profile, seed):
    """For each track, the mean of the last four of enough segments to reach the top."""
    game = game_of(variant, seed=seed, mode="automatic", rest_seconds=2)
    tracks = game.steering.tracks
    play(game, PROFILES[profile], len(tracks) * (2 * game.steering.highest + 2), seed)
    last = game.segments()[-4 * len(tracks) :]
    means = {track: sum(each.level for each in last if each.track == track) / 4 for track in tracks}
    return means, game.steering.highest


@pytest.mark.parametrize("variant", VARIANTS)
def test_able_climbs_and_severe_stays_low(variant):
    seed = SEEDS[VARIANTS.index(variant) % len(SEEDS)]
    able, highest = levels_reached(variant, "able", seed)
    assert min(able.values()) > 2 / 3 * highest
    assert max(levels_reached(variant, "severe", seed)[0].values()) < highest / 2


@pytest.mark.parametrize("variant", ["sideways", "turning"])
@pytest.mark.parametrize(("weak", "sound"), [("left", "right"), ("right", "left")])
@pytest.mark.sweep
def test_a_weak_side_ends_lower(variant, weak, sound):
    for seed in SEEDS:
        levels, _ = levels_reached(variant, f"weak-{weak}", seed)
        assert levels[weak] <= levels[sound] - 2


@pytest.mark.parametrize("variant", ON_FLOOR)
@pytest.mark.sweep
def test_no_one_gets_stuck_in_any_room(variant):
    for seed, ((length, width), profile) in enumerate(itertools.product(CORNERS, ("severe", "weak-left"))):
        room = {"room_length": length, "room_width": width}
        try:
            steering = game_of(variant, **room).steering
        except UserError:
            assert (variant, width) == ("obstacles integrated", 1.3)
            continue
        # Among twelve trees, someone who forgets nearly everything searches for longer than a session.
        hardest = 3 if "memory" in variant and profile == "severe" else steering.highest
        for level in (steering.lowest, hardest):
            play(game_of(variant, level, seed, **room), PROFILES[profile], 2, seed)


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_carries_on_after_lost_tracking(variant):
    game = play(game_of(variant), PROFILES["able"], 4, lost=lambda now: now % 13 > 10)
    assert [segment.score for segment in game.segments()] == [1] * 4


class Sight:
    """All that a person has of a game."""

    def __init__(self, game):
        self.room, self.body, self._scene = game.room, game.body, lambda: game.scene

    @property
    def scene(self):
        return self._scene()


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_needs_nothing_but_sight_and_acts_only_through_samples(variant):
    game, samples = game_of(variant, mode="automatic"), []
    step = game.step
    game.step = lambda sample, seconds: (samples.append(sample), step(sample, seconds))
    play(game, PROFILES["mild"], 3, sight=Sight(game))
    replayed = game_of(variant, mode="automatic")
    for sample in samples:
        replayed.step(sample, STEP)
    assert (replayed.segments(), replayed.steering.decisions) == (game.segments(), game.steering.decisions)


def test_ability_runs_from_severe_to_able():
    assert with_ability(0) == PROFILES["severe"]
    assert vars(with_ability(1)) == pytest.approx(vars(PROFILES["able"]))


def session_of(variant, seed, profile="mild", seconds=60):
    on_belt = "belt" in variant
    game = EXERCISES[variant.split()[0]].exercise.create(None, SettingValues(), seed, on_belt)
    treadmill = SimulatedTreadmill(BeltSettings(), seed) if on_belt else NoTreadmill()
    return Session(game, treadmill, seconds, tracker=SimulatedPatient(PROFILES[profile], game, seed))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.sweep
def test_the_seed_decides_a_session_and_the_frame_rate_does_not(variant):
    with session_of(variant, 1) as steady, session_of(variant, 2) as other:
        expected, different = steady.run(), other.run()
    frames = random.Random(0)
    with session_of(variant, 1) as uneven:
        while not uneven.results:
            uneven.advance(frames.choice((1 / 144, 1 / 60, 1 / 7, 0.9)))
    assert expected.segments
    assert uneven.results == expected != different


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.sweep
def test_the_therapists_pauses_cost_an_able_patient_nothing(variant):
    def scores(pauses):
        with session_of(variant, 1, "able", 1000) as session:
            for pause in pauses:
                session.advance(11.3)
                session.toggle_pause()
                session.advance(pause)
                session.toggle_pause()
            session.advance(85.2 - 11.3 * len(pauses))
        return [segment.score for segment in session.results.segments]

    paused = scores((0.3, 6.0, 0.3, 6.0))
    # The level rises so fast that even this patient may slip, but then does so without the pauses too.
    assert set(paused) == {1} or (1 in paused and paused == scores(()))
