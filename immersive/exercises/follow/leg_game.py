"""The lesson for a leg or the trunk: getting into position, and each repetition with its feedback."""

import math
from collections import Counter, deque
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from immersive.adaptation.difficulty import Difficulty
from immersive.adaptation.sided_range import SidedRangeRegulation
from immersive.adaptation.steering import Rules
from immersive.arrays import Floats, seen_median, smoothstep
from immersive.body.demonstration.leg_angles import needed_landmarks, thigh_forward, trained_angle
from immersive.body.demonstration.leg_movements import LEG_MOVEMENTS, LimitedMovement
from immersive.body.demonstration.phases import side_name
from immersive.body.demonstration.playback import Timing
from immersive.body.landmarks import SIDES, Landmark
from immersive.body.vision.views import CameraView
from immersive.exercises import camera_notes
from immersive.exercises.arms.game import Activity, Person
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Reading
from immersive.exercises.follow import leg_fitting, leg_words
from immersive.exercises.follow.leg_judging import (
    DEGREES_A_METRE,
    LEAST_MOVEMENT,
    LegAttempt,
    Sight,
    in_degrees,
    judge,
)
from immersive.exercises.follow.lesson import (
    LONGEST_RETURN,
    LONGEST_UNSEEN,
    MOVING_OVER,
    REMINDED_AFTER,
    STILL_TRYING,
    LessonGame,
    Outset,
)
from immersive.exercises.follow.progress import LOOK_EVERY
from immersive.exercises.follow.scene import Guide, LegLesson
from immersive.exercises.follow.settings import FollowSettings
from immersive.exercises.poses.settings import ALL_LIMITS
from immersive.exercises.tuning import steering_rules, tuned
from immersive.files.shelf import key
from immersive.settings import SettingValues

_READING, _TIME_FOR_A_VERDICT, _IN_POSITION_FOR = 4.0, 3.0, 1.0  # s
_AT_REST_OVER = 10  # looks
_SITTING, _FOOT_DOWN = math.radians(45), math.radians(-45)  # of a thigh, and of a seated knee's extension
_GENTLER = 0.5  # of the time that a shorter way would save


class LegGame(LessonGame):
    """`follow` with a leg or trunk exercise. With both sides they take turns. Angles are radians."""

    listed_as = LessonGame.reported_as
    view = "immersive.render.views.leg_view:LegView"
    must_see = "feet"
    simulated_patient = "immersive.devices.simulated.leg_follower:leg_follower"
    recorded_patient = "immersive.devices.cued_leg_replay:played_on_cue"
    side_settings = MappingProxyType({"follow_arm": SideSetting("{} side", "both sides", is_trained=True)})
    usual_arm, joint_limits = "both", ALL_LIMITS
    difficulty = in_degrees(LessonGame.difficulty)
    steering: SidedRangeRegulation

    def __init__(
        self,
        limited: LimitedMovement,
        steering: SidedRangeRegulation,
        settings: FollowSettings,
        person: Person,
    ) -> None:
        self.limited, self.movement, sides = limited, limited.movement, _sides(settings)
        super().__init__(steering, settings, person, limited.limits, self.movement.angle, sides)
        self.title, self.lesson, self.seated = self.movement.name, LegLesson(sides[-1]), self.movement.seated
        self._turns = [sides] if self.movement.moves_both_legs else [(side,) for side in reversed(sides)]
        self._at_rest: deque[Floats] = deque(maxlen=_AT_REST_OVER)
        self._looked_at, self._is_warned = -math.inf, False

    @classmethod
    def steered(cls, difficulty: Difficulty, rules: Rules) -> SidedRangeRegulation:
        return SidedRangeRegulation(difficulty, rules, cls._measure_of_each_parameter())

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        sides = _sides(values.read(FollowSettings))
        return [key(file or ""), *([] if sides[1:] else [f"{sides[0]} side"])]

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> "LegGame":
        movement, settings = LEG_MOVEMENTS[key(file or "")], values.read(FollowSettings)
        leg_fitting.refuse_a_belt(movement, on_belt)
        if not values.gives("follow_wait"):
            settings = settings.model_copy(update={"follow_wait": movement.wait})
        difficulty = in_degrees(tuned(cls.name, LessonGame.difficulty, values))
        steering = cls.steered(difficulty, steering_rules(values, seed, cls.name, difficulty, apart=True))
        limited, notes = leg_fitting.fitted_to(movement, _sides(settings), values)
        game = cls(limited, steering, settings, replace(Person.of(values), seated=movement.seated))
        game.notes = notes
        return game

    @classmethod
    def usual_camera_place(cls) -> str:
        return leg_fitting.CAMERA_PLACE

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return leg_fitting.CAMERA_CAVEAT

    @property
    def camera_view(self) -> CameraView:
        return "side" if self.movement.is_sagittal else "front"

    @property
    def camera_place(self) -> str:
        if self.movement.is_sagittal and not self.sides[1:]:
            return camera_notes.ON_ONE_SIDE.format(side=self.sides[0])
        return camera_notes.PLACES[self.camera_view]

    @property
    def relied_on(self) -> list[Landmark]:
        return [mark for side in self._turn for mark in needed_landmarks(self.movement.angle, side)]

    def summary(self) -> list[Reading]:
        with self.steering.as_the_weaker():
            rows = super().summary()
        if counted := [each for each in self._played if each.score is not None]:
            good = sum(each.measures["form_pct"] == 100 for each in counted)
            rows.insert(1, Reading("With good posture", f"{good} of {len(counted)}"))
        return rows

    @property
    def _prescribed(self) -> tuple[float, float]:
        return self.settings.follow_amplitude / 100, self.movement.hold

    @property
    def _in_a_set(self) -> int:
        return self.settings.repetitions * len(self._turns)

    @property
    def _turn(self) -> tuple[str, ...]:
        """The sides judged in this repetition or the next. One camera sees only a squat's near knee."""
        sides = self._turns[len(self._played) % len(self._turns)]
        if self.depth and sides[1:]:
            return ("right" if self.depth[1] > 0 else "left",)
        return sides

    def _get_ready(self) -> Activity[None]:
        if not self._is_warned:
            self.say(*leg_words.safety(self.movement))
            yield from self.wait(_READING)
            self._is_warned = True
        yield from self._come_back()
        if not self._is_in_position():
            yield from self._wait_for_the_position()
        if self.seated != self.movement.seated:
            self.settle_again()
            return
        self.say(self.title, "" if self.limited.is_reduced else self.movement.instruction)
        for _ in self.for_up_to(_READING):
            self._watch_the_rest()
            yield
        self._ready = True

    def _wait_for_the_position(self) -> Activity[None]:
        since = self.seconds
        while self.seconds - since < _IN_POSITION_FOR:
            if not self._is_in_position():
                since, unseen = self.seconds, ("I cannot see your legs", "Nothing is counted.")
                self.say(*(leg_words.position(self.movement) if self._sees_the_patient() else unseen))
            yield

    def _relax(self, title: str) -> Activity[None]:
        self.say(title, "" if self.movement.seated else "Sit down if you need to.")
        yield from self._come_back()
        yield from self.wait(MOVING_OVER)

    def _come_back(self) -> Activity[None]:
        lesson, way = self.lesson, self.lesson.way
        lesson.phase, lesson.guide, lesson.faults, lesson.hold_left = "wait", None, [], 0.0
        for passed in self.for_up_to(MOVING_OVER if way else 0):
            lesson.way = way * (1 - float(smoothstep(0, MOVING_OVER, passed)))
            yield
        lesson.way = 0.0

    def _repeat(self) -> Activity[None]:
        self._watch_the_rest(at_once=True)
        sides, lesson, rest = self._turn, self.lesson, seen_median(np.array(self._at_rest))
        if not self._is_in_position():
            self._ready = False
            return
        self.steering.turn_to(side_name(self._turns[len(self._played) % len(self._turns)]))
        start = float(trained_angle(self.movement.angle, sides[0], rest, rest))
        if (whole := self.limited.way_from(sides[0], start)) < LEAST_MOVEMENT:
            reason = leg_fitting.SITS_AT_THE_LIMIT.format(side=sides[0], angle=self.movement.angle)
            self._ready = False
            yield from self.wait_for_the_therapist(reason)
            return
        outset = self._set_off()
        amplitude = outset.dose.amplitude
        seconds = self.movement.seconds * (1 - _GENTLER * (1 - amplitude))
        timing = Timing(outset.dose, seconds, seconds)
        attempt = LegAttempt(self.limited, sides, timing, rest, amplitude * whole, self._sight())
        lesson.side, lesson.attempts, lesson.reached = sides[0], lesson.attempts + 1, 0.0
        lesson.guide = Guide(rest, start - self.limited.start(sides[0]), attempt.way)
        if not (yield from self._lead(attempt)):
            return
        has_spoken = self._finish(attempt, outset)
        self._at_rest.clear()
        self.scene.resting = True
        # The wait counts from when the patient was back, less the reaction that is forgiven.
        wait = outset.dose.wait - min(self._aim("speed"), 1.0)
        for _ in self.for_up_to(max(wait, _TIME_FOR_A_VERDICT if has_spoken else 0)):
            self._watch_the_rest()
            yield
        self._ready, self.scene.resting = True, False

    def _lead(self, attempt: LegAttempt) -> Activity[bool]:
        """Shows and watches one repetition. Returns False if the patient was lost from sight."""
        lesson, timing, lasting, unseen = self.lesson, attempt.timing, Counter[str](), 0.0
        way = timing.dose.amplitude * self.limited.ways[lesson.side]
        points, back_from = attempt.rest, timing.wait_starts + min(self._aim("speed"), 1.0)
        for passed in self.for_up_to(timing.wait_starts + LONGEST_RETURN):
            lesson.way = way * _share_at(timing, passed)
            self._call(timing, passed)
            points, unseen = (
                (self.points, 0.0) if self._sees_the_patient() else (points, unseen + self.step_seconds)
            )
            if unseen > LONGEST_UNSEEN:
                return False
            if passed >= len(attempt.seen) * LOOK_EVERY - 1e-9:
                # A camera's frame comes late, so it is compared with what the therapist showed then.
                faults = attempt.add(_share_at(timing, passed - self.delay), points)
                lasting = Counter({name: lasting[name] + 1 for name in faults})
                lesson.faults = [name for name in faults if lasting[name] * LOOK_EVERY > REMINDED_AFTER]
                attempt.faults.append(lesson.faults)
                lesson.reached = max(lesson.reached, min(attempt.moved[-1] / attempt.way, 1.0))
                if passed >= back_from and _is_back(attempt, passed - timing.wait_starts):
                    break
            yield
        return True

    def _call(self, timing: Timing, passed: float) -> None:
        lesson, is_held = self.lesson, timing.dose.hold >= 1
        if lesson.hold_left and not timing.hold_left(passed):
            self.cues.append(Cue("pick", lesson.side))
        lesson.phase, lesson.hold_left = timing.phase(passed), timing.hold_left(passed)
        # With no hold, one call lasts the whole repetition, since there is no time to hear more.
        title = leg_words.call(self.movement, lesson.side)
        if is_held and lesson.phase != "rise":
            title = "Hold" if lesson.hold_left else "And back"
        reminder = leg_words.REMINDERS[lesson.faults[0]] if lesson.faults else ""
        if self._is_measuring and not reminder and lesson.phase in ("rise", "hold"):
            reminder = "Only as far as is comfortable."
        self.say(title, reminder)

    def _finish(self, attempt: LegAttempt, outset: Outset) -> bool:
        """Judges a repetition, and returns whether the patient needs time to take in what they were told."""
        sight, side = self._sight(), attempt.sides[0]
        attempt.sight = sight._replace(measures_angle=sight.measures_angle and attempt.sight.measures_angle)
        findings = judge(attempt, self._aim("speed"), self._aim("amplitude"), self._aim("hold"))
        measures, self.lesson.faults = findings.measures, []
        # If the therapist has changed the amplitude since it began, the new one was not tried.
        travel = findings.travel if outset.dose.amplitude == self.dose.amplitude else None
        self.cues.append(Cue("deliver"))
        if self._only_measured(travel, self._aim("amplitude") / DEGREES_A_METRE):
            if not self._is_measuring:
                self._ranges.stretch |= measures
                self.note(leg_fitting.comfortable(self.movement, attempt.sides, measures, self._range_share))
            return True
        correction = leg_words.correction(self.movement, side, findings, self._missed(measures))
        self._adapt(outset, {} if findings.is_wrong_side else measures, findings.managed, travel)
        self._record(outset, attempt.sides, measures)
        if "score_pct" not in measures:
            self.say("Move with me", correction)
        elif correction or outset.dose.wait >= _TIME_FOR_A_VERDICT:
            self.say(
                f"Score {measures['score_pct']:.0f}", correction or leg_words.praise(measures["score_pct"])
            )
        return bool(correction)

    def _sight(self) -> Sight:
        is_turn = self.movement.angle == "trunk rotation"
        if self.depth and is_turn:
            self.note(leg_fitting.NO_ROTATION)
            self._keep_to_the_prescription()
        elif self.depth and self._turns[0][1:]:
            self.note(leg_fitting.FAR_KNEE)
        return Sight(bool(self.depth), not (self.depth and (is_turn or self.wrong_view)), self.jitter)

    def _watch_the_rest(self, at_once: bool = False) -> None:
        if self.seconds - self._looked_at >= LOOK_EVERY - 1e-9 or not self._at_rest or at_once:
            self._looked_at = self.seconds
            self._at_rest.append(self.points)

    def _sees_the_patient(self) -> bool:
        return not np.isnan(self.points[self.relied_on, 0]).any()

    def _is_in_position(self) -> bool:
        thighs = [float(thigh_forward(self.points, side)) for side in SIDES]
        sits = [abs(each) > _SITTING for each in thighs if not math.isnan(each)]
        if not self._sees_the_patient() or any(each != self.movement.seated for each in sits):
            return False
        if self.movement.angle != "knee extension":
            return True
        side, points = self._turn[0], self.points
        most = max(_FOOT_DOWN, self.limited.start(side) + leg_fitting.LEAST_WAY)
        return bool(trained_angle("knee extension", side, points, points) < most)


def _sides(settings: FollowSettings) -> tuple[str, ...]:
    return (settings.follow_arm,) if settings.follow_arm in SIDES else SIDES


def _share_at(timing: Timing, seconds: float) -> float:
    """The therapist's share of the way at that moment, eased at both ends."""
    moments = 0, timing.hold_starts, timing.return_starts, timing.wait_starts
    return (1 - math.cos(math.pi * float(np.interp(seconds, moments, (0, 1, 1, 0))))) / 2


def _is_back(attempt: LegAttempt, late: float) -> bool:
    """Whether the limb is back, `late` seconds after the therapist's.

    A patient who has not got far may still be trying.
    """
    top = max(attempt.moved)
    if top < 0.4 * attempt.way and late < STILL_TRYING:
        return False
    return attempt.moved[-1] < max(0.1 * top, LEAST_MOVEMENT / 2)
