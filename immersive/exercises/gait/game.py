"""What all gait subgoals share: rest, a new segment at the patient's level, its score, and feedback."""

import math
import random
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self, get_args

from immersive.adaptation.difficulty import Difficulty
from immersive.adaptation.steering import MOST_POORLY_TRACKED, Rules, Steering
from immersive.body.gait.strikes import foot_place
from immersive.body.vision.views import CameraView
from immersive.errors import (
    UserError,
    advice,
    change_option,
    change_setting,
    run_command,
)
from immersive.exercises import camera_notes
from immersive.exercises.declaration import Place
from immersive.exercises.exercise import Cue, Exercise, Reading, Sample, Segment, Walker
from immersive.exercises.feedback import Praise, feedback, feedback_after_halt
from immersive.exercises.gait.following import Follower
from immersive.exercises.gait.halts import HaltWatch, halt_measures, halt_readings
from immersive.exercises.gait.room import Room, RoomSettings, ScreenPlace, Spot
from immersive.exercises.gait.rounds import Round
from immersive.exercises.gait.scene import SCENES, Scene, SceneName, Thing
from immersive.exercises.gait.walk_back import WalkBack, marks_beyond_the_path
from immersive.exercises.neglect import NeglectSettings, range_parameter, target_range
from immersive.exercises.readings import current_level_reading, distance_reading
from immersive.exercises.trail_walk import TrailWalk
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues, choice, flag

Parameters = Mapping[str, float]

_CAMERA_ERROR = 0.025  # m across a belt, by which a patient may seem to be over the edge of the lane
_USUAL_SEGMENTS = 10  # in a run that nothing else ends
_LOST = Scene("rest", "One moment", "I cannot see you just now. Nothing is counted.")
_UNSCORED = "Thank you", "I did not see enough of that one, so it is not counted."


class GaitSettings(Settings):
    """The settings that all gait games share: the added task, and where the room's display stands."""

    integrate: bool = flag(False, "Play with the added task from the start, where there is one")
    screen_at: ScreenPlace = choice(
        "auto", get_args(ScreenPlace), "Where a room's screen stands; with end, every course leads towards it"
    )


class GaitGame(Exercise):
    """The base of the gait games. It runs rests and rounds, scores each round, and gives feedback."""

    place: ClassVar[SceneName]
    figures: ClassVar[tuple[str, ...]] = ()
    """The kinds of thing that its scenes may hold, which a view loads beforehand."""
    faces_along_room: ClassVar[bool] = True
    """False if the patient faces the room's long side, so that a screen belongs there."""
    screen_at: ScreenPlace = "auto"
    praises: ClassVar[tuple[Praise, ...]]
    tracks: ClassVar[tuple[str, ...]] = ()
    unsafe_on_belt: ClassVar[str | None] = None
    """Why it is unsafe on a belt, or None if it is safe."""
    safe_self_paced: ClassVar[bool] = False
    is_cognitive: ClassVar[bool] = False
    """Whether its levels ask more of thinking, and not of walking."""
    setting_groups: ClassVar[tuple[type[Settings], ...]] = (RoomSettings, GaitSettings)
    joint_limits = frozenset[str]()
    has_companion = True
    view = "immersive.render.views.gait_view:gait_view"
    must_see = "position"
    filmed_from: ClassVar[CameraView | None] = "front"
    simulated_patient = "immersive.devices.stand_ins:game_player"
    mouse_patient = "immersive.devices.stand_ins:mouse_walker"
    walk: TrailWalk | None

    def __init__(
        self,
        room: Room,
        rules: Rules | None = None,
        difficulty: Difficulty | None = None,
        walk: TrailWalk | None = None,
        integrated: bool = False,
    ) -> None:
        """On a treadmill, `walk` is the trail along which it appears."""
        self.room, self.walk, self.notes = room, walk, list(walk.notes if walk else ())
        self._follower = Follower(room)
        self.body = self._follower.body
        rules, difficulty = rules or Rules(), difficulty or self.difficulty
        self._chance = random.Random(rules.seed)
        self.steering = self._fitted_steering(difficulty, rules, integrated)
        self.seconds = 0.0
        """Seconds on the game's own clock, which stands while the patient cannot be seen."""
        self.round: Round | None = None
        self._scene = Scene("rest", self.title)
        self._played: list[Segment] = []
        self._planned: tuple[str, int, frozenset[str]] | None = None
        self._walk_back: WalkBack | None = None
        self._rest_until = self._last_finish = 0.0
        self._turn, self._paused = 0, True
        self._wrong_view_for = self._round_seconds = 0.0
        self.cues: list[Cue] = []
        self.halts = HaltWatch(room)
        self._halts_scored, self._target_range = 0, dict[str, float]()

    @classmethod
    def scenes(cls) -> tuple[str, ...]:
        """All the scenes, starting with its own, so that games which change scene in step still differ."""
        first = SCENES.index(cls.place)
        return SCENES[first:] + SCENES[:first]

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> "GaitGame":
        if (
            on_belt
            and cls.unsafe_on_belt
            and not (cls.safe_self_paced and values.read(RoomSettings).self_paced)
        ):
            self_paced = [change_setting("self_paced", "yes")] if cls.safe_self_paced else []
            raise UserError(
                f"{cls.name} cannot run on a treadmill, because {cls.unsafe_on_belt}",
                remedies=[change_option("treadmill", "none"), *self_paced],
            )
        difficulty = tuned(cls.name, cls.difficulty, values)
        walk = TrailWalk.if_on_belt(cls.name, file, values, seed, on_belt)
        rules = steering_rules(values, seed, cls.name, difficulty)
        room = Room(values.read(RoomSettings), on_belt)
        integrated = values.read(GaitSettings).integrate and bool(cls.integration)
        game = cls(room, rules, difficulty, walk, integrated)
        game.screen_at = values.read(GaitSettings).screen_at
        if NeglectSettings in cls.setting_groups:
            game.steering.targets = target_range(values)
        return game.configured(values)

    @classmethod
    def places(cls) -> tuple[Place, ...]:
        if cls.done_in:
            return cls.done_in
        if not cls.unsafe_on_belt:
            return "belt", "room"
        return ("self-paced belt", "room") if cls.safe_self_paced else ("room",)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return ["on a treadmill"] if on_belt else []

    @classmethod
    def assessed_tracks(cls) -> tuple[str, ...]:
        return () if cls.is_cognitive else cls.tracks or (cls.name,)

    @classmethod
    def usual_camera_place(cls) -> str:
        return camera_notes.ALONG_THE_BELT if cls.usual_view() == "front" else super().usual_camera_place()

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.STEERING if cls.usual_view() == "front" else ""

    def configured(self, values: SettingValues) -> Self:
        """Reads the game's own settings, if it has any, and returns the game."""
        return self

    def replay_as_in(self, record_format: int) -> None:
        if record_format < 3:
            self.steering.targets = None

    @abstractmethod
    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        """Makes a new round that starts from where the patient stands."""

    def parameters_at(self, level: int) -> dict[str, float]:
        """The parameters from which a round at that level is made. Its segment records them."""
        return self.steering.parameters(level)

    def room_needed(self, parameters: Parameters, integrated: bool) -> str | None:
        """What the room lacks for these parameters, in words that follow "needs"."""
        return None

    def start_spot(self, parameters: Parameters, track: str) -> Spot | None:
        """Where the patient must go first, unless they can start where they are."""
        room, body = self.room, self.body
        in_rest_zone = room.training_length / 2 < abs(body.x) <= room.length / 2
        before_path = abs(body.y) <= min(self.start_reach(parameters), room.width / 2)
        if self.is_one_way:
            return None if in_rest_zone and before_path and body.x < 0 else room.far_from_screen
        return None if room.on_belt or (in_rest_zone and before_path) else room.rest_spot(body)

    def start_reach(self, parameters: Parameters) -> float:
        """How far from the middle a patient can stand and still be on the path's start."""
        return self.room.width / 2

    def escort(self, spot: Spot) -> list[Thing]:
        """The animals that wait at a spot to which the patient is sent."""
        return []

    @property
    def is_one_way(self) -> bool:
        """Whether courses lead only along +x, since a patient with their back to the screen sees nothing."""
        return self.screen_at == "end" and self.faces_along_room and not self.room.on_belt

    @property
    def tracked(self) -> bool:
        return self._follower.tracked

    @property
    def held(self) -> float:
        """Metres that a belt ran while the patient was unseen, by which the course has moved along."""
        return self._follower.held

    @property
    def integrated(self) -> bool:
        return bool(self.steering.added)

    @property
    def scene(self) -> Scene:
        return self._scene if self.tracked else _LOST

    @property
    def track(self) -> str:
        return self.steering.tracks[self._turn % len(self.steering.tracks)]

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused:
            return "", ""
        return (self.tracked and self.halts.prompt(self._scene)) or (self.scene.title, self.scene.detail)

    @property
    def caution(self) -> str:
        return self.halts.caution

    @property
    def between_segments(self) -> bool:
        return self.seconds < self._rest_until

    @property
    def rounds(self) -> float:
        return len(self._played) / _USUAL_SEGMENTS

    @property
    def finished(self) -> bool:
        return bool(self.walk and self.walk.finished)

    @property
    def wrong_view_note(self) -> str:
        if not self.room.on_belt:
            return super().wrong_view_note
        return camera_notes.NOT_SCORED.format(place=self.camera_place)

    def step(self, sample: Sample, seconds: float) -> None:
        follower, self._paused = self._follower, sample.paused
        elapsed = follower.step(self._without_guessed_depth(sample), seconds)
        if self.walk:
            self.walk.step(sample, seconds)
            self.incline_request = self.walk.incline_request
        self.distance = self.walk.distance if self.walk else follower.walked
        if not elapsed:
            return
        self.seconds += elapsed
        if follower.gap and self.round and not self.round.carry_on(self.body, follower.gap):
            self._planned = None
        self._watch_for_halts(sample, elapsed)
        if self.seconds < self._rest_until:
            return
        if self._planned != self._wanted_round() or self._is_at_the_start():
            self._plan()
        if self._walk_back and self._walk_back.tell_to_turn_if_due():
            self.cues.append(Cue("touch"))
        if self.round:
            self._round_seconds += elapsed
            self._wrong_view_for += elapsed if sample.wrong_view else 0.0
            self.round.step(self.body, elapsed, elapsed if follower.counts else 0.0)
            if self.round.done:
                self._finish(self.round)

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        return [
            distance_reading(self.distance),
            current_level_reading(self.steering),
            Reading("Done", str(len(self._played))),
        ]

    def summary(self) -> list[Reading]:
        accurate = sum(bool(segment.measures["accurate"]) for segment in self._played)
        rows = [
            distance_reading(self.distance),
            Reading("Accurate", f"{accurate} of {len(self._played)}"),
        ]
        rows += halt_readings(self.halts.halts) + self.target_readings()
        return rows + self.level_readings(self._played)

    def details(self) -> dict[str, Any]:
        return self.halts.details()

    def _watch_for_halts(self, sample: Sample, seconds: float) -> None:
        halts, before, gap = self.halts, self.halts.current, self._follower.gap
        # A camera that cannot follow the walk would take it for standing.
        if sample.wrong_view or (gap and gap.long):
            halts.forget()
        elif not self.room.paced_by_belt:
            halts.watch(self.body, self._scene, self._must_move(), sample.time, seconds)
        elif self.walk and sample.points is not None:
            sees_feet = not math.isnan(foot_place(sample.points, "left"))
            halts.watch_feet(self.walk.is_standing, sees_feet, sample.time, seconds)
        if halts.current and not before:
            self.cues.append(Cue("appear"))

    def _must_move(self) -> bool:
        if self.round:
            return self.round.must_move(self.body)
        is_resting = self.between_segments or not self._planned
        return not is_resting and bool(self._walk_back and self._walk_back.is_on_the_way)

    def _without_guessed_depth(self, sample: Sample) -> Sample:
        """The sample without the depth that a single camera only guesses: the patient is put mid-belt."""
        if sample.line_of_sight is None or not sample.walker or sample.wrong_view:
            return sample
        x, y, _ = sample.walker
        if self.camera_view == "side":
            return sample._replace(walker=Walker(x, 0.0, 0.0))
        edge = self.room.width / 2 / self.room.gain
        y = math.copysign(edge, y) if edge < abs(y) < edge + _CAMERA_ERROR else y
        # A late picture is judged where the path was when it was taken.
        return sample._replace(
            walker=Walker(-sample.delay * sample.belt_speed / self.room.gain_ahead, y, 0.0)
        )

    def _is_at_the_start(self) -> bool:
        """Whether the patient stands still at the start, so that the path begins where they end up."""
        if not (self._walk_back and self._walk_back.stands_at_the_goal):
            return False
        return not self.start_spot(self.steering.parameters(self.steering.level(self.track)), self.track)

    def _wanted_round(self) -> tuple[str, int, frozenset[str]]:
        """The track, level and subgoals for a round.

        If the therapist changes any, the round under way is replaced, unscored.
        """
        return self.track, self.steering.level(self.track), frozenset(self.steering.added)

    def _plan(self) -> None:
        """Starts the next round, or first the walk to where it starts."""
        self._planned = track, level, _ = self._wanted_round()
        parameters = self.parameters_at(level)
        if goal := self.start_spot(parameters, track):
            self._walk_back = WalkBack(self.room, self.body, goal, self.escort(goal), self.is_one_way)
            self.round, self._scene = None, self._walk_back.scene
        else:
            self._walk_back = None
            self.round = self.make_round(parameters, track, self._chance)
            self._target_range = range_parameter(self.steering.targets)
            self._scene, self._wrong_view_for, self._round_seconds = self.round.scene, 0.0, 0.0
            self.cues.append(Cue("appear"))

    def _finish(self, played: Round) -> None:
        in_view = self._wrong_view_for <= MOST_POORLY_TRACKED * self._round_seconds
        if not in_view:
            self.steering.drop_segment()
        title, detail = self._score(played) if played.seen_enough and in_view else _UNSCORED
        self._halts_scored = len(self.halts.halts)
        last, onward = played.scene, marks_beyond_the_path(self.room, played.scene)
        self._scene = Scene("go" if onward else "rest", title, detail, things=last.things, marks=onward)
        for thing in last.things:
            thing.speed = 0.0
        self.round, self._planned, self._turn = None, None, self._turn + 1
        self._rest_until = self.seconds + self.room.settings.rest_seconds

    def _score(self, played: Round) -> tuple[str, str]:
        """Records the segment, and returns the feedback on it."""
        assert self._planned
        (track, level, added), measures = self._planned, played.measures()
        proposal = self.steering.finish(track, measures, self.seconds - self._last_finish)
        earlier = [segment.measures for segment in self._played if segment.track == track]
        parameters = (
            self.parameters_at(level) | {f"with_{subgoal}": 1 for subgoal in added} | self._target_range
        )
        if not self.steering.poor_tracking and self._target_range == range_parameter(self.steering.targets):
            self.steering.note_search(proposal.verdict.accurate)
        facts = {"accurate": int(proposal.verdict.accurate), "end_s": round(self.seconds, 6)}
        facts |= self.steering.poor_tracking
        halts = self.halts.halts[self._halts_scored :]
        facts |= halt_measures(halts) if halts else {}
        self._played.append(Segment(track, level, parameters, measures | facts, proposal.verdict.score))
        self._last_finish = self.seconds
        self.cues.append(Cue("deliver" if proposal.verdict.accurate else "pick"))
        if halts:
            return feedback_after_halt(self.praises, proposal.verdict)
        # A halt distorts a segment's speed and shares of time, so that one is nothing to compare with.
        last = earlier[-1] if earlier and "halts" not in earlier[-1] else None
        return feedback(self.praises, measures, last, proposal.verdict)

    def _fitted_steering(self, difficulty: Difficulty, rules: Rules, integrated: bool) -> Steering:
        """Makes the steering, with its range cut to the levels that fit in the room."""
        probe = Steering(difficulty, rules)
        wanted = range(probe.lowest, probe.highest + 1)
        lacks = {level: self.room_needed(probe.parameters(level), integrated) for level in wanted}
        fitting = [level for level in wanted if not lacks[level]]
        if not fitting or (rules.level and rules.level not in fitting):
            level = rules.level or wanted[0]
            remedy = run_command(f"settings {self.name}", "for what can be changed")
            if integrated and not self.room_needed(probe.parameters(level), False):
                remedy = change_setting("integrate", "no")
            elif fitting:
                remedy = advice(f"choose level {fitting[0]} to {fitting[-1]}")
            raise UserError(f"Level {level} of {self.name} needs {lacks[level]}", remedies=[remedy])
        if len(fitting) < len(wanted):
            level = fitting[0] - 1 if fitting[0] > wanted[0] else fitting[-1] + 1
            self.notes = [
                *self.notes,
                f"Level {level} needs {lacks[level]}, so only levels {fitting[0]} to {fitting[-1]} are used.",
            ]
        self.can_integrate = not any(self.room_needed(probe.parameters(level), True) for level in fitting)
        offers = dict([self.integration]) if self.integration and self.can_integrate else {}
        steering = Steering(
            difficulty,
            replace(rules, lowest=fitting[0], highest=fitting[-1]),
            self.tracks or (self.name,),
            offers,
        )
        if integrated and self.integration:
            steering.integrate(self.integration[0], True)
        return steering
