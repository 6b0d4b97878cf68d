"""What both games share: rounds composed to the dose, played pose by pose, and adapted in between."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar, Self

import numpy as np

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.regulation import Regulation
from immersive.adaptation.steering import Rules
from immersive.arrays import Floats
from immersive.body.egocentric.distortion import Amplifier
from immersive.body.poses.figure import Figure
from immersive.body.settings import BodySettings
from immersive.exercises import camera_notes
from immersive.exercises.arms.game import Activity, ArmGame, Person
from immersive.exercises.beat import Beat
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Reading, Sample, Segment
from immersive.exercises.poses import results
from immersive.exercises.poses.files import own_poses, read_reference
from immersive.exercises.poses.level import Game, Level
from immersive.exercises.poses.prescription import Prescription, Shares, prescriptions
from immersive.exercises.poses.scene import PoseScene
from immersive.exercises.poses.settings import (
    ALL_LIMITS,
    DoseSettings,
    JointSettings,
    LimitSettings,
    PaceSettings,
)
from immersive.exercises.poses.synthesis.search import Work, finished
from immersive.exercises.poses.tally import Outcome, Tally
from immersive.exercises.poses.transitions import DURATION
from immersive.exercises.poses.watching import LOOK_EVERY, MOVEMENTS, Look, Watcher, movement, travel
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues

SHARED_SETTINGS = (BodySettings, DoseSettings, PaceSettings, JointSettings, LimitSettings)
_READING, _MOVING_OVER, _HINT_AFTER, _HINT_FOR, _CONSOLING = 4.0, 1.5, 0.6, 1.5, 1.0  # s
_FIGURE_LEADS = 0.75  # of a transition's time, so that one who follows it is still in time
_STILL_ON_THE_BEAT = 0.05  # s after it
_NEARLY = 0.15  # of the way that the patient got
_SHIFTS = [MOVEMENTS.index(name) for name in ("weight_shift_m", "head_m")]
_ANSWERS_TO = {
    "rotation_pct": "turned_pct",
    "balance_pct": "shifted_pct",
    "pace_pct": "late_s",
    "tolerance_pct": "matched_pct",
}


class DoseGame(ArmGame):
    """The base of `poses` and `lights`. It composes each round to the dose, plays it, and adapts the next."""

    kind: ClassVar[Game]
    setting_groups: ClassVar[tuple[type[Settings], ...]]
    must_see, mouse_patient = "arms", ""
    simulated_patient = "immersive.devices.stand_ins:mimic"
    library, repetition_measure, tempo_setting = "levels", "poses", "pose_tempo"
    side_settings = MappingProxyType({"emphasis": SideSetting("emphasis on the {}", is_trained=True)})
    joint_limits = ALL_LIMITS
    difficulty = Difficulty(
        (
            Parameter("rotation_pct", "The share of the prescribed rotation", 60, 120, 10, (30, 200)),
            Parameter("balance_pct", "The share of the prescribed weight shift", 60, 120, 10, (30, 200)),
            Parameter("pace_pct", "The share of the prescribed pace", 60, 120, 10, (30, 200)),
            Parameter("tolerance_pct", "The share of each tolerance", 200, 100, 25, (50, 400)),
        ),
        (
            Criterion("turned_pct", "the share of the rotation that was done", "accuracy", False, 85),
            Criterion("shifted_pct", "the share of the weight shift that was done", "accuracy", False, 75),
            Criterion("late_s", "the usual delay", "efficiency", True, 0.6),
            Criterion("matched_pct", "the share that was matched", "accuracy", False, 75),
        ),
        1.0,
    )
    steering: Regulation

    def __init__(
        self, plans: Mapping[bool, Prescription], steering: Regulation, values: SettingValues, person: Person
    ) -> None:
        super().__init__(steering, Amplifier(), person)
        self.plans, self.settings = plans, values.read(PaceSettings)
        self.seated = bool(person.seated)
        self.shown = PoseScene(plans[self.seated].repertoire.rest)
        self.tallies: list[Tally] = []
        if tempo := plans[self.seated].timing.tempo:
            self.beat = Beat.of_music(tempo, values)
        self._work: tuple[tuple[bool, Shares], Work[Level]] | None = None
        self._watcher, self._rested = Watcher(), 0
        self._ready = False
        self._rest_left = self._consoled_until = 0.0

    @classmethod
    def steered(cls, difficulty: Difficulty, rules: Rules) -> Regulation:
        return Regulation(difficulty, rules, _ANSWERS_TO, "rounds", one_at_a_time=True, manageable=0.9)

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> Self:
        cls.refuse_others(cls.name, None, on_belt)
        difficulty = tuned(cls.name, cls.difficulty, values)
        steering = cls.steered(difficulty, steering_rules(values, seed, cls.name, difficulty, apart=True))
        person, (own, notes) = Person.of(values), own_poses() if cls.kind == "poses" else ({}, [])
        like = read_reference(file) if file else None
        plans = {plan.seated: plan for plan in prescriptions(cls.kind, values, own, person.seated, like)}
        game = cls(
            plans, steering, values, Person(person.height, next(iter(plans)) if len(plans) == 1 else None)
        )
        # The first round is composed now, while the therapist can still change the prescription.
        plan, first = plans[game.seated], finished(game._composing())
        game._work = game._wanted, _completed_work(first)
        game.notes = notes + plan.notes + plan.shortfalls(first)
        return game

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.POSES

    @abstractmethod
    def explain(self) -> None:
        """Says what is about to happen."""

    @abstractmethod
    def call_for(self, level: Level, index: int) -> None:
        """Shows that pose or light."""

    @abstractmethod
    def judge(self, seen: Look, goal: Look) -> float:
        """Sets what matches, and returns how far off the patient is, in tolerances."""

    @abstractmethod
    def words(self, seen: Look, goal: Look, struggling: bool) -> tuple[str, str]:
        """The caption during a pose, with a hint if the patient is `struggling`."""

    def lay_out(self, level: Level) -> None:
        """Arranges the scene before a round, and whenever the patient has settled again."""

    @property
    def between_segments(self) -> bool:
        return self.scene.resting

    @property
    def rounds(self) -> float:
        return float(self.finished)

    @property
    def finished(self) -> bool:
        return self._rested >= self.settings.pose_rounds

    @property
    def leniency(self) -> float:
        return self.steering.value("tolerance") / 100

    def next_activity(self) -> Activity[None]:
        tally = self.tallies[-1] if len(self.tallies) > self._rested else None
        if tally and tally.complete:
            return self._rest(tally)
        if self.seated not in self.plans or (tally and tally.level.seated != self.seated):
            return self._wait_for_the_stance()
        if not tally:
            return self._compose()
        return (
            self._attempt(tally)
            if self._ready and self.upright is self._settled_as
            else self._get_ready(tally)
        )

    def segments(self) -> list[Segment]:
        return [results.segment(tally) for tally in self.tallies if tally.outcomes]

    def readings(self) -> list[Reading]:
        tally, rounds = self.tallies[-1] if self.tallies else None, self.settings.pose_rounds
        return [
            Reading("Round", f"{max(len(self.tallies), 1)} of {rounds}"),
            Reading("To go", str(len(tally.level.names) - len(tally.outcomes)) if tally else "–"),
            Reading("Matched" if self.kind == "poses" else "Touched", str(tally.matched if tally else 0)),
        ]

    def summary(self) -> list[Reading]:
        return results.summary(self.tallies, self.kind)

    def details(self) -> dict[str, Any]:
        return results.details(self.tallies)

    def step(self, sample: Sample, seconds: float) -> None:
        super().step(sample, seconds)
        if not self.tracked or sample.paused:
            # After the gap the figure starts from rest again, which gives the patient time.
            self._ready, self.shown.matches = False, {}

    def _wait_for_the_stance(self) -> Activity[None]:
        self._ready = False
        self.say(
            f"This is set for {'standing' if self.seated else 'sitting'}", "Please wait for your therapist."
        )
        yield from self.wait(_READING)
        self.settle_again()

    @property
    def _wanted(self) -> tuple[bool, Shares]:
        return self.seated, Shares(*(self.steering.value(track) / 100 for track in Shares._fields))

    def _composing(self) -> Work[Level]:
        seated, shares = self._wanted
        return self.plans[seated].composing(self.steering.rules.seed + 1000 * len(self.tallies), shares)

    def _compose(self) -> Activity[None]:
        """Composes the next round, a little at each step.

        After a gap it goes on, unless the therapist has changed what is wanted.
        """
        plan, shares, levels = self.plans[self.seated], self.steering.values, self.steering.levels
        if not self._work or self._work[0] != self._wanted:
            self._work = self._wanted, self._composing()
        self.shown.hold(plan.repertoire.rest)
        self.explain()
        # Not `yield from`, which would close the work along with an activity that is dropped.
        try:
            while True:
                next(self._work[1])
                yield
        except StopIteration as end:
            self._work, self._ready, self._rest_left = None, False, self.settings.pose_rest
            self.tallies.append(Tally(end.value, plan.targets, shares, levels, self.seconds))

    def _get_ready(self, tally: Tally) -> Activity[None]:
        self._figure = Figure(self.seated, self.skeleton)
        self.lay_out(tally.level)
        self.explain()
        yield from self._relax(tally.level)
        self._watcher.forget()
        for _ in self.for_up_to(_READING - _MOVING_OVER):
            seen = self._watcher.look(self.points, self.body, self.seated)
            yield from self.wait(LOOK_EVERY - 1e-6)
        self.at_rest = seen, Look.of(self._figure.points(tally.level.repertoire.rest))
        """The patient and the figure."""
        self._before, self._last_look, self._ready, self._settled_as = self.at_rest, seen, True, self.upright

    def _relax(self, level: Level) -> Activity[None]:
        shown, before = self.shown, self.shown.pose
        shown.goal, shown.matches, shown.progress, shown.lit = None, {}, 0.0, []
        for passed in self.for_up_to(_MOVING_OVER):
            shown.move(before, level.repertoire.rest, passed / _MOVING_OVER)
            yield
        shown.hold(level.repertoire.rest)

    def _attempt(self, tally: Tally) -> Activity[None]:
        level, index, shown = tally.level, len(tally.outcomes), self.shown
        pose, before, hold = level.repertoire.poses[level.names[index]], shown.pose, level.timing.hold
        goal, planned = Look.of(self._figure.points(pose)), float(level.steps[index, DURATION])
        arrives = _FIGURE_LEADS * (planned - hold)
        if self.beat and level.timing.tempo:
            # The figure sets off on one beat, and arrives on another.
            period, late = 60 / level.timing.tempo, (yield from self._await_the_beat(self.beat))
            beats = max(min(round(arrives / period), (planned - hold) // period), 1)
            planned, arrives = planned - late, beats * period - late
        shown.goal, shown.progress, shown.attempts = pose, 0.0, shown.attempts + 1
        self.call_for(level, index)
        looks: list[Look] = []
        gaps: list[float] = []
        held, needed, hinted, due = 0, max(round(hold / LOOK_EVERY), 1), -math.inf, planned - hold
        for passed in self.for_up_to(planned + self.settings.pose_patience + hold):
            shown.move(before, pose, passed / arrives)
            if passed >= len(looks) * LOOK_EVERY - 1e-9:
                looks.append(self._watcher.look(self.points, self.body, self.seated))
            if held < needed and len(gaps) < len(looks):
                gaps.append(self.judge(seen := looks[-1], goal))
                matching = bool(shown.matches) and all(shown.matches.values())
                held += matching
                self._acknowledge(matching, held, needed)
                struggling = not matching and passed > due + _HINT_AFTER
                if self.seconds >= self._consoled_until and (not struggling or passed > hinted + _HINT_FOR):
                    self.say(*self.words(seen, goal, struggling))
                    hinted = passed if struggling else -math.inf
                if passed > planned + self.settings.pose_patience and not matching:
                    break
            if held >= needed and passed >= planned:
                break
            yield
        self._note(tally, looks, np.array(gaps), goal, held >= needed, due)

    def _await_the_beat(self, beat: Beat) -> Activity[float]:
        """Waits for a beat, and returns the seconds since it fell.

        After a pose that was on time, there is no wait.
        """
        while (late := beat.since_last) > _STILL_ON_THE_BEAT:
            yield
        return late

    def _acknowledge(self, matching: bool, held: int, needed: int) -> None:
        self.shown.progress = held / needed
        if matching and held in (1, needed):
            hands = [light.side for light in self.shown.lit[:1]] or ["left", "right"]
            self.cues += [Cue("pick" if held == needed else "touch", side) for side in hands]

    def _note(
        self, tally: Tally, looks: list[Look], gaps: Floats, goal: Look, matched: bool, due: float
    ) -> None:
        nearest = looks[int(gaps.argmin())]
        first, least = (gap if math.isfinite(gap) else 0.0 for gap in (gaps[0], gaps.min()))
        got = first - least
        late = max(
            int(np.argmax(gaps <= gaps.min() + _NEARLY * max(got, 0))) * LOOK_EVERY - due - self.delay, 0.0
        )
        asked, reached = movement(self._before[1], goal), movement(self._before[0], nearest)
        if self.depth:
            flat = [
                each.in_the_picture(self.depth) for each in (self._before[0], nearest, self._before[1], goal)
            ]
            unmeasured = np.full(len(MOVEMENTS), np.nan)
            reached = unmeasured if self.wrong_view else movement(*flat[:2])
            if self.seated:
                reached[_SHIFTS] = np.nan  # Sitting, they are smaller than the camera's errors.
            tally.outcomes.append(Outcome(matched, late, asked, reached, unmeasured, movement(*flat[2:])))
        else:
            tally.outcomes.append(Outcome(matched, late, asked, reached, travel([self._last_look, *looks])))
        self._before, self._last_look, tally.end = (nearest, goal), looks[-1], self.seconds
        if not matched:
            self.say("Good try", "On to the next one.")
            self._consoled_until = self.seconds + _CONSOLING
        if tally.complete:
            self._adapt(tally)

    def _adapt(self, tally: Tally) -> None:
        measures = tally.measures()
        managed = {
            track: measures[measure] / 100
            for track, measure in (("rotation", "turned_pct"), ("balance", "shifted_pct"))
            if measure in measures
        }
        seconds = tally.end - tally.start + self.settings.pose_rest
        self.steering.regulate(tally.shares, measures, managed, seconds)
        tally.poor_tracking = self.steering.poor_tracking
        self.cues.append(Cue("done"))

    def _rest(self, tally: Tally) -> Activity[None]:
        self.scene.resting, self.shown.coming = True, []
        praise = results.praise(tally)
        self.say("Well done" if tally.matched else "Good effort", praise)
        yield from self._relax(tally.level)
        while self._rest_left > 0 and len(self.tallies) < self.settings.pose_rounds:
            self.say("Have a rest", f"{praise} The next round starts in {math.ceil(self._rest_left)} s.")
            self._rest_left -= self.step_seconds
            yield
        self._rested += 1
        if not self.finished:
            # They may have moved their feet, or sat down.
            self.settle_again()


def _completed_work(level: Level) -> Work[Level]:
    yield
    return level
