"""The lesson for an arm: getting into position, and each repetition with its feedback."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Self, cast

import numpy as np

from immersive.adaptation.regulation import Regulation
from immersive.arrays import Floats, lengths, smoothstep
from immersive.body.demonstration.arm_poses import HANGING, TRUNK, angles, offset, pose_of, wrists
from immersive.body.demonstration.constraints import Constraint
from immersive.body.demonstration.limiting import PoseLimiter
from immersive.body.demonstration.movement import Movement
from immersive.body.demonstration.playback import Performance, breathing
from immersive.body.landmarks import SIDES, Landmark
from immersive.body.picture_plane import view_of_plane
from immersive.body.poses.limits import Limits
from immersive.body.vision.views import CameraView, is_across_the_picture
from immersive.exercises import camera_notes
from immersive.exercises.arms.game import Activity, Person
from immersive.exercises.declaration import ARM_CHOICE
from immersive.exercises.exercise import Cue, arm_landmarks
from immersive.exercises.follow.compliance import Attempt, compliance, judge, without_credit_for_resting
from immersive.exercises.follow.fitting import fitted
from immersive.exercises.follow.leg_game import LegGame
from immersive.exercises.follow.lesson import (
    LONGEST_RETURN,
    LONGEST_UNSEEN,
    MOVING_OVER,
    REMINDED_AFTER,
    STILL_TRYING,
    LessonGame,
    Outset,
)
from immersive.exercises.follow.library import find_movement, is_for_the_legs
from immersive.exercises.follow.progress import LOOK_EVERY
from immersive.exercises.follow.scene import Lesson, Step
from immersive.exercises.follow.settings import FollowSettings
from immersive.exercises.follow.verdicts import sentence
from immersive.exercises.poses.settings import ARM_LIMITS, limits_of
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import SettingValues

_READING, _LONGEST_WAIT = 3.0, 8.0  # s
_AFTER_JUDGING = 0.1  # s until the next repetition is made, so that no frame has both to do
_NEAR_START, _BACK = 0.2, 0.06  # m
_NEEDS_THE_VIEW = ("left_", "right_", "shortfall_m", "sag_m", "reached_pct")


class FollowGame(LessonGame):
    """`follow` with an arm exercise. Distances are metres between wrists, on a body of the usual size."""

    listed_as = LessonGame.reported_as
    view = "immersive.render.views.follow_view:FollowView"
    must_see = "arms"
    simulated_patient = "immersive.devices.stand_ins:follower"
    recorded_patient = "immersive.devices.stand_ins:played_on_cue"
    side_settings = MappingProxyType({"follow_arm": ARM_CHOICE})
    joint_limits = ARM_LIMITS | {"spine_limit", "left_hip_limit", "right_hip_limit"}

    def __init__(
        self,
        movement: Movement,
        steering: Regulation,
        settings: FollowSettings,
        person: Person,
        limits: Limits | None = None,
    ) -> None:
        limits = limits or Limits()
        self._limited, self._heading = PoseLimiter(limits, person.seated), movement.name
        if settings.follow_arm != "shown":
            shown, movement = movement, movement.with_arms(settings.follow_arm)
            if len(movement.sides) < len(shown.sides) and limits.resting:
                # Its name and its instruction may speak of both arms.
                movement, self._heading = replace(movement, instruction=""), "Move with me"
        if settings.follow_correction is not None:
            movement = replace(movement, correction=settings.follow_correction / 100)
        prescribed = settings.follow_amplitude / 100
        movement, most, self.notes = fitted(movement, self._limited, prescribed)
        self._amplitude, self._hanging = min(prescribed, most), self._limited(HANGING)
        super().__init__(steering, settings, person, limits, movement.main_angle, movement.sides)
        self.movement, self.title, self.lesson = movement, movement.name, Lesson(self._hanging)
        self._breaking: Counter[Constraint] = Counter()
        self._performed = Performance(movement, self.dose, self._limited)
        self._hands = " and ".join(sorted(movement.sides)) + (" hands" if movement.sides[1:] else " hand")

    @classmethod
    def for_file(cls, file: str | None) -> type[Self]:
        """`LegGame` for a leg or trunk exercise, and otherwise this class. Both are played as `follow`."""
        return cast("type[Self]", LegGame) if is_for_the_legs(file) else cls

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        if is_for_the_legs(file):
            return LegGame.variant(file, values, on_belt)
        movement, arm = Path(file or "flexion").stem.lower(), values.read(FollowSettings).follow_arm
        if arm == "shown":
            return [movement]
        return [movement, "both arms" if arm == "both" else f"{arm} arm"]

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> LessonGame:
        if is_for_the_legs(file):
            return LegGame.create(file, values, seed, on_belt)
        cls.refuse_others(cls.name, None, on_belt)
        difficulty = tuned(cls.name, cls.difficulty, values)
        steering = cls.steered(difficulty, steering_rules(values, seed, cls.name, difficulty, apart=True))
        settings, (movement, notes) = values.read(FollowSettings), find_movement(file)
        game = cls(movement, steering, settings, Person.of(values), limits_of(values))
        game.notes = [*notes, *game.notes]
        return game

    @classmethod
    def usual_camera_place(cls) -> str:
        return camera_notes.BY_THE_MOVEMENT

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.FOLLOWING

    def replay_as_in(self, record_format: int) -> None:
        if record_format < 3:
            self._keep_to_the_prescription()

    @property
    def camera_view(self) -> CameraView:
        """Where a single camera should stand.

        For both arms that is in front, since the trunk would hide one.
        """
        return "front" if self.movement.sides[1:] else view_of_plane(self.movement.plane)

    @property
    def camera_plane(self) -> float:
        return self.movement.plane if self.camera_view == "diagonal" else super().camera_plane

    @property
    def camera_place(self) -> str:
        if self.camera_view == "side":
            return camera_notes.ON_ONE_SIDE.format(side=self.movement.sides[0])
        if self.camera_view == "diagonal":
            return camera_notes.TOWARDS_ONE_SIDE.format(side="left" if self.camera_plane < 0 else "right")
        return camera_notes.PLACES[self.camera_view]

    def suits_camera(self, facing: float, line_of_sight: float) -> bool:
        return is_across_the_picture(facing + self.camera_plane, line_of_sight)

    @property
    def relied_on(self) -> list[Landmark]:
        return arm_landmarks(self.movement.sides, with_elbows=True)

    @property
    def _prescribed(self) -> tuple[float, float]:
        return self._amplitude, self.movement.hold

    def _get_ready(self) -> Activity[None]:
        performance, sides = self._performance(), self.movement.sides
        arms = "Both arms" if sides[1:] else f"Your {sides[0]} arm"
        self.say(
            self._heading, f"{arms}. {self.movement.instruction or 'Get into my position, and move with me.'}"
        )
        self.lesson.guide, self.lesson.coming = performance.way_out, performance
        yield from self._move_to(performance.start)
        for passed in self.for_up_to(_LONGEST_WAIT):
            poses = pose_of(self.body), performance.start
            far = [s for s in sides if self.apart(*(tuple(wrists(each, s)) for each in poses)) > _NEAR_START]
            self.lesson.corrections = dict.fromkeys(far, performance.start)
            if passed > _READING - MOVING_OVER and not far:
                break
            yield
        self._ready = self._sees_hands()
        while not self._sees_hands():
            self.say(f"I cannot see your {self._hands}", "Nothing is counted.")
            yield

    def _move_to(self, pose: Floats) -> Activity[None]:
        lesson, before, self.lesson.playing = self.lesson, self.lesson.pose, None
        lesson.phase, lesson.path, lesson.corrections, lesson.broken = "wait", [], {}, []
        for passed in self.for_up_to(MOVING_OVER):
            lesson.pose = self._limited(offset(before, before, pose, smoothstep(0, MOVING_OVER, passed)))
            yield
        lesson.pose = pose

    def _repeat(self) -> Activity[None]:
        if self.depth and self.movement.main_angle == "shoulder rotation" and self._range_share == 1:
            # The forearm points at the camera, whose guess at its depth makes a sound arm seem to fall short.
            self._keep_to_the_prescription()
        lesson, performance, outset = self.lesson, self._performance(), self._set_off()
        attempt, unseen = Attempt(performance, self._aim("speed"), depth=self.depth), 0.0
        lesson.attempts, lesson.guide, lesson.path = lesson.attempts + 1, performance.way_out, []
        began, self._breaking = outset.seconds, Counter()
        for passed in self.for_up_to(performance.wait_starts + LONGEST_RETURN):
            self._lead(performance, passed)
            unseen = 0.0 if self._sees_hands() else unseen + self.step_seconds
            if unseen > LONGEST_UNSEEN:
                return
            if passed >= len(attempt.done) * LOOK_EVERY - 1e-9:
                self._look(attempt)
                if passed >= performance.wait_starts + min(attempt.delay, 1.0) and self._is_back(attempt):
                    break
            yield
        self._finish(attempt, outset)
        # A patient who came back late still gets their whole rest.
        late = max(self.seconds - began - performance.wait_starts - attempt.delay, 0)
        self.scene.resting, lesson.coming, judged_at = True, None, self.seconds
        while (passed := self.seconds - began) < performance.ends + late:
            lesson.pose, lesson.playing = performance.pose(passed), (performance, passed)
            yield
            if not lesson.coming and self.seconds > judged_at + _AFTER_JUDGING:
                lesson.coming = self._performance()
        self._ready, self.scene.resting = True, False

    def _lead(self, performance: Performance, passed: float) -> None:
        lesson, phase, hold = self.lesson, performance.phase(passed), performance.dose.hold
        left = performance.return_starts - passed
        if phase == "return" and lesson.phase == "hold" and hold >= 1:
            self.cues += [Cue("pick", side) for side in self.movement.sides]
        lesson.pose, lesson.phase, lesson.playing = performance.pose(passed), phase, (performance, passed)
        lesson.hold_left = performance.hold_left(passed)
        title = "Move with me" if phase == "rise" or (left > 0 and hold < 1) else "And back"
        reminder = lesson.broken[0].reminder if lesson.broken else ""
        if self._is_measuring and phase != "return":
            reminder = "Only as far as is comfortable."
        self.say(f"Hold  {math.ceil(left)}" if lesson.hold_left else title, reminder)

    def _look(self, attempt: Attempt) -> None:
        lesson, pose, tolerance = self.lesson, pose_of(self.body), self.settings.follow_tolerance
        pose[TRUNK] -= pose_of(self.upright)[TRUNK]
        # A camera's frame comes late, so it is compared with what the therapist showed then.
        then = max(len(attempt.shown) * LOOK_EVERY - self.delay, 0.0)
        attempt.shown.append(attempt.performance.pose(then) if self.delay else lesson.pose)
        pose = attempt.add(pose)
        astray = {side: attempt.astray(side) for side in self.movement.sides}
        lesson.path.append(Step(pose, {s: float(compliance(astray[s], attempt.ways[s])) for s in astray}))
        lesson.corrections = {side: lesson.pose for side in astray if astray[side] > tolerance}
        for each in self.movement.constraints:
            # A headset only guesses at the elbow.
            seen = self.sees(each.side, "elbow") or (each.joint == "wrist" and each.frame != "shoulder")
            # The therapist's own error is worked out only when it can matter.
            error = float(each.errors(pose)) if seen else 0.0
            broken = error > tolerance and error > tolerance + each.errors(lesson.pose)
            self._breaking[each] = self._breaking[each] + 1 if broken else 0
        lesson.broken = [
            each for each, looks in self._breaking.items() if looks * LOOK_EVERY > REMINDED_AFTER
        ]
        attempt.broken.append(lesson.broken)

    def _is_back(self, attempt: Attempt) -> bool:
        """Whether the hands are at the start or, since few return exactly, at rest most of the way there."""
        done, start, apex = np.array(attempt.done), attempt.performance.start, attempt.performance.apex
        late = len(done) * LOOK_EVERY - attempt.performance.wait_starts
        for side in self.movement.sides:
            path = wrists(done, side)
            away = np.minimum(lengths(path - path[0]), lengths(path - wrists(start, side)))
            # A patient who has not got far may still be trying.
            if away.max() < 0.4 * lengths(wrists(apex, side) - wrists(start, side)) and late < STILL_TRYING:
                return False
            if away[-1] > _BACK and not (away[-1] < 0.3 * away.max() and self.is_still(side, 1.0)):
                return False
        return True

    def _finish(self, attempt: Attempt, outset: Outset) -> None:
        findings = judge(attempt, self._aim("amplitude"), self._aim("hold"), self.jitter)
        wrong_arm = self._wrong_arm(attempt)
        # If the therapist has changed the amplitude since it began, the new one was not tried.
        travel = None if wrong_arm or outset.dose.amplitude != self.dose.amplitude else findings.travel
        self.lesson.corrections, self.lesson.broken = {}, []
        self.cues.append(Cue("deliver"))
        if self._only_measured(travel, self._aim("amplitude")):
            if not self._is_measuring:
                self._ranges.stretch = self._in_view(findings.measures)
                self._note_the_range()
            return
        findings = without_credit_for_resting(findings) if self._range_share < 1 else findings
        measures, missed = findings.measures, self._missed(findings.measures)
        self._adapt(outset, {} if wrong_arm else measures, findings.managed, travel)
        self._record(outset, self.sides, self._in_view(measures))
        self.say(f"Score {measures['score_pct']:.0f}", sentence(findings, missed, wrong_arm))

    def _note_the_range(self) -> None:
        sides, angle, peaks = self.sides, self.movement.main_angle, self._ranges.comfortable
        if len(peaks) < len(sides):
            # The angle was not measured. The note gives no degrees, which would be taken for a measurement.
            self.note(
                f"The hand seemed to stop short, so the exercise began at {self.dose.amplitude:.0%} of the "
                "demonstrated movement."
            )
            return
        top = math.degrees(angles(self._performance().apex, sides[0], angle))
        asked = self._ranges.stretch["asked_peak_deg"]
        self.note(
            f"The comfortable {angle} was {'an estimated ' if self._is_estimated() else ''}"
            + " and ".join(f"{each['peak_deg']:.0f}° on the {side}" for side, each in peaks.items())
            + f", so the exercise began at {top:.0f}° in place of {asked:.0f}°."
        )

    def _in_view(self, measures: dict[str, float]) -> dict[str, float]:
        """The measures without those that a single camera only guessed. A note tells the therapist."""
        if self.wrong_view:
            measures = {name: each for name, each in measures.items() if not name.startswith(_NEEDS_THE_VIEW)}
        if not all(f"{side}_range_deg" in measures for side in self.movement.sides):
            self.note(
                camera_notes.NO_ROTATION
                if self.movement.main_angle == "shoulder rotation"
                else camera_notes.NO_RANGE
            )
        return measures

    def _wrong_arm(self, attempt: Attempt) -> str:
        """The side that should have moved if the other did instead, or else an empty string."""
        side, done = self.movement.sides[0], np.array(attempt.done)
        travel = {each: math.hypot(*np.ptp(wrists(done, each), axis=0)) for each in SIDES}
        swapped = max(travel.values()) > max(3 * travel[side], 0.4 * attempt.ways[side])
        return side if swapped and not self.movement.sides[1:] else ""

    def _relax(self, title: str) -> Activity[None]:
        self.say(title, "Let your arms go loose.")
        self.lesson.guide = None
        yield from self._move_to(self._hanging)

    def _breathe(self, seconds: float, lasts: float) -> None:
        self.lesson.pose, self.lesson.playing = self._limited(breathing(HANGING, seconds, lasts)), None

    def _performance(self) -> Performance:
        if self._performed.dose != self.dose:
            self._performed = Performance(self.movement, self.dose, self._limited)
        return self._performed

    def _sees_hands(self) -> bool:
        return all(self.body.arms[side].seen for side in self.movement.sides)

    def _is_estimated(self) -> bool:
        return not all(self.sees(side, "elbow") for side in self.movement.sides)
