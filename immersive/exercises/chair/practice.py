"""`sit-to-stand`: sets of stands with rests between them. The level sets the goal, and how slowly to sit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.steering import Steering
from immersive.body.settings import BodySettings
from immersive.exercises.actions import Action
from immersive.exercises.chair import chair_notes
from immersive.exercises.chair.attempts import HALFWAY, HIGH, LOW
from immersive.exercises.chair.exercise import SIT_DOWN, UNSEEN, ChairExercise
from immersive.exercises.chair.sets import StandSet, measures_of, summary_of, tip_after
from immersive.exercises.exercise import Cue, Reading, Sample, Segment
from immersive.exercises.poses.settings import LimitSettings
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues, choice, number

_INSTRUCTED_FOR, _LAST_WORD, _WARNING = 6.0, 4.0, 4.0  # s
_GUIDE_MARGIN = 1.25  # so that whoever follows the guide is slow enough


class ChairSettings(Settings):
    """The settings of `sit-to-stand`: its sets, rests and use of the arms, and when it ends early."""

    chair_sets: int = number(3, 1, 20, "", "The sets of stands, after which sit-to-stand ends")
    chair_rest: float = number(60.0, 0, 600, "s", "The rest between sets of stands")
    chair_arms: Literal["free", "folded"] = choice(
        "free", ("free", "folded"), "Whether the patient may push with the hands to stand up"
    )
    chair_patience: float = number(
        30.0, 5, 300, "s", "How long the patient may stay seated before a set ends"
    )
    chair_short_sets: int = number(2, 1, 20, "", "The sets in a row that may be cut short, before it ends")


class SitToStand(ChairExercise):
    """Practice in standing up from a chair.

    Each set is a segment, which ends at its goal, or sooner if the patient tires.
    """

    name, title = "sit-to-stand", "Sit to stand"
    must_see, repetition_measure, is_reseeded = "feet", "stands", False
    setting_groups = (BodySettings, ChairSettings, LimitSettings)
    difficulty = Difficulty(
        (
            Parameter("stands", "The goal of a set", 3, 12, 1, (1, 20), whole=True),
            Parameter("slow_descent_s", "The least time to sit down", 0.6, 1.5, 0.3, (0.2, 4)),
        ),
        (
            Criterion("goal_reached_pct", "the share of the goal that was reached", "accuracy", False, 100),
            Criterion("controlled_pct", "the share of descents with control", "accuracy", False, 60, 75),
            Criterion("rise_s", "the time to rise", "efficiency", True, 2.0, 1.0),
            Criterion("lean_deg", "the lean to one side", "efficiency", True, 8, 5),
        ),
        0.65,
    )

    def __init__(self, values: SettingValues, seed: int) -> None:
        super().__init__(values)
        difficulty = tuned(self.name, self.difficulty, values)
        rules = steering_rules(values, seed, self.name, difficulty)
        if rules.pacing == "estimate" and not rules.slow_climb:
            # One easy set says little about how soon the legs will tire, so the goal never leaps.
            rules = replace(rules, slow_climb=True, segments_per_level=1)
        self.steering, self.settings = Steering(difficulty, rules, (self.name,)), values.read(ChairSettings)
        self.scene.folds_arms = self.settings.chair_arms == "folded"
        self._sets: list[StandSet] = []
        self._segments: list[Segment] = []
        self._set: StandSet | None = None
        self._taken = self._short_sets = 0
        self._rest_left, self._idle, self._tip, self._verdict = _INSTRUCTED_FOR, 0.0, "", ""
        self._has_begun = self._is_last = self._wants_rest = False

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> Self:
        cls.refuse_others(file, on_belt)
        return cls(values, seed)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return [chair_notes.FOLDED] if values.read(ChairSettings).chair_arms == "folded" else []

    def step(self, sample: Sample, seconds: float) -> None:
        super().step(sample, seconds)
        watcher = self.watcher
        if sample.paused:
            return
        if self._set:
            self._play(self._set, seconds)
        else:
            self._rest_left -= seconds if self._has_begun or watcher.sits else 0.0
            # If the patient rises during the first instruction, as in a video, the first set starts.
            is_due = (self._rest_left <= 0 and watcher.sits) or (watcher.current and not self._has_begun)
            if is_due and not self._is_last:
                self._begin_set()

    def _begin_set(self) -> None:
        level = self.steering.level(self.name)
        self._set = StandSet(level, self.steering.parameters(level), self.clock)
        self._sets.append(self._set)
        self._taken = len(self.watcher.attempts) - (1 if self.watcher.current else 0)
        self._idle, self._tip, self._wants_rest, self._has_begun = 0.0, "", False, True
        scene = self.scene
        scene.asks, scene.stands, scene.goal = "up", 0, self._set.goal
        scene.lowering_s = self._set.parameters["slow_descent_s"]
        self.cues.append(Cue("appear"))

    def _play(self, played: StandSet, seconds: float) -> None:
        watcher, scene, current = self.watcher, self.scene, self.watcher.current
        for attempt in watcher.attempts[self._taken : -1 if current else None]:
            played.attempts.append(attempt)
            self._taken, self._idle, self._tip = self._taken + 1, 0.0, tip_after(attempt, scene.lowering_s)
        is_up = bool(current and current.is_full)
        if (stands := played.stands + is_up) > scene.stands:
            self.cues.append(Cue("pick"))
        scene.stands, scene.asks = stands, "down" if is_up or (current and self._wants_rest) else "up"
        if not is_up:
            scene.pace = None
        elif scene.pace is None or (current and watcher.height > HIGH * min(current.peak, 1.0)):
            scene.pace = min(watcher.height, 1.0)
        else:
            scene.pace = max(scene.pace - (HIGH - LOW) * seconds / (_GUIDE_MARGIN * scene.lowering_s), 0.0)
        if not watcher.sits:
            self._idle = 0.0
            return
        self._idle += seconds
        if played.stands >= played.goal:
            self._end_set(played, "")
        elif why := played.tiring or ("waited" if self._idle > self.settings.chair_patience else ""):
            self._end_set(played, why)
        elif self._wants_rest or played.level != self.steering.level(self.name):
            self._break_off(played)

    def _end_set(self, played: StandSet, why_short: str) -> None:
        measures = played.measures()
        if why_short and any(each.result == "unseen" for each in played.attempts):
            del measures["goal_reached_pct"]
        proposal = self.steering.finish(
            self.name, measures, self.clock - played.began + self.settings.chair_rest
        )
        self._keep(played, measures | self.steering.poor_tracking, proposal.verdict.score)
        self._short_sets = self._short_sets + 1 if why_short else 0
        if why_short:
            self.note(chair_notes.CUT_SHORT[why_short].format(number=len(self._sets)))
        else:
            self.cues.append(Cue("done"))
        if not played.stands and measures["partial_rises"]:
            self.note(chair_notes.NEVER_FULL)
        self._rest("That was hard work." if why_short else "You reached the goal. Well done!")
        if self._short_sets >= self.settings.chair_short_sets and not self._is_last:
            self.note(chair_notes.TIRED.format(count=self._short_sets))
            self._is_last, self._rest_left = True, _LAST_WORD

    def _break_off(self, played: StandSet) -> None:
        """Ends a set without judging it, because the therapist has called a rest or changed the level."""
        self._drop(played)
        if played.attempts or self._wants_rest:
            self._rest("")
        else:
            self._begin_set()

    def _drop(self, played: StandSet) -> None:
        self.steering.drop_segment()
        if played.attempts:
            self._keep(played, measures_of(played.attempts), None)
        else:
            self._sets.pop()

    def _keep(self, played: StandSet, measures: dict[str, float], score: float | None) -> None:
        self._segments.append(Segment(self.name, played.level, played.parameters, measures, score))
        if "lean_deg" in measures:
            self.note(chair_notes.LEAN_IS_NOT_LOAD)
        if not self.watcher.sees_lean:
            self.note(chair_notes.NO_LEAN)

    def _rest(self, verdict: str) -> None:
        self._set, self._verdict, self.scene.asks, self.scene.pace = None, verdict, "sit", None
        self._is_last = len(self._sets) >= self.settings.chair_sets
        self._rest_left = _LAST_WORD if self._is_last else self.settings.chair_rest

    def wind_up(self) -> None:
        if played := self._set:
            played.attempts += [each for each in self.watcher.attempts[self._taken :] if each.is_full]
            self._drop(played)

    @property
    def actions(self) -> Sequence[Action]:
        watcher = self.watcher
        return (
            chair_notes.REST._replace(is_enabled=bool(self._set) and not self._wants_rest),
            chair_notes.GO_ON._replace(is_enabled=self.between_segments and not self._is_last),
            chair_notes.FULL_STAND._replace(is_enabled=bool(watcher.current) and watcher.height >= HALFWAY),
            chair_notes.NEW_SEAT._replace(is_enabled=bool(watcher.seat)),
        )

    def act(self, name: str, number: float | None) -> None:
        if name == chair_notes.REST.name:
            self._wants_rest = True
        elif name == chair_notes.GO_ON.name:
            self._rest_left = min(self._rest_left, _WARNING)
        elif name == chair_notes.FULL_STAND.name:
            self.watcher.take_as_standing()
        else:
            self.watcher.find_seat_again()

    @property
    def caption(self) -> tuple[str, str]:
        if self.paused:
            return "", ""
        if self._is_last:
            return "That is all for now", self._verdict
        if self._is_resting and self._rest_left > _WARNING:
            return "Sit and rest", self._verdict
        if not self.watcher.is_seen:
            return UNSEEN
        if not self.watcher.seat or (self.watcher.current and not self._set):
            return SIT_DOWN
        if not self._set:
            arms = "Fold your arms." if self.scene.folds_arms else "You may use your hands."
            return "Get ready", arms if self._has_begun else f"{arms} Tell us if you feel dizzy."
        return ("Sit down slowly", "") if self.scene.asks == "down" else ("Stand up", self._tip)

    @property
    def between_segments(self) -> bool:
        return not self._set

    @property
    def _is_resting(self) -> bool:
        return self._has_begun and not (self._set or self._is_last)

    @property
    def finished(self) -> bool:
        return self._is_last and self._rest_left <= 0

    @property
    def rounds(self) -> float:
        return float(self.finished)

    def segments(self) -> list[Segment]:
        return list(self._segments)

    def readings(self) -> list[Reading]:
        scene, rests = self.scene, self._is_resting
        return [
            Reading("Set", f"{max(len(self._sets), 1)} of {self.settings.chair_sets}"),
            Reading("Stands", f"{scene.stands} of {scene.goal}" if scene.goal else "–"),
            Reading("Rest", f"{max(self._rest_left, 0):.0f} s" if rests else "–"),
        ]

    def summary(self) -> list[Reading]:
        attempts = [each for played in self._sets for each in played.attempts]
        extra = sum(each.is_full for each in self.watcher.attempts) - sum(each.stands for each in self._sets)
        rows = summary_of(attempts, self._sets)
        rows += [Reading("Stands during rests", str(extra))] if extra else []
        return rows + self.level_readings(self._segments)

    def details(self) -> dict[str, Any]:
        found = measures_of([each for played in self._sets for each in played.attempts])
        charts = {
            label: {"unit": unit, "value": found[name]}
            for name, (label, unit) in chair_notes.CHARTS.items()
            if name in found
        }
        return {"rises": [each.as_json() for each in self.watcher.attempts], "trends": charts}
