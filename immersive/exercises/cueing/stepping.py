"""`stepping`: the patient's gait is measured, and then cued. Each leg has a level of its own."""

import math
from statistics import fmean
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, Self

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.steering import Steering
from immersive.body.gait.strikes import Strike, StrikeFinder, foot_place
from immersive.body.landmarks import SIDES
from immersive.errors import UserError, advice, change_setting, option
from immersive.exercises.beat import Beat, BeatSettings
from immersive.exercises.cadence import Cadence
from immersive.exercises.cueing.beat_walk import INSTRUCTION, ON_THE_BEAT, BeatWalk
from immersive.exercises.cueing.course import Asked, Course, OwnGait
from immersive.exercises.cueing.shown_feet import ShownFeet
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Exercise, Reading, Sample, Segment
from immersive.exercises.readings import current_level_reading, distance_reading
from immersive.exercises.trail_walk import TrailWalk
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues, choice, number

_USUAL_SEGMENTS = 10
_KEPT_AHEAD = 1.2  # m of stones that stay when the beat changes, since a foot is on its way to them
_PRACTICE_STEPS, _FLICKER, _FRESH_FOR = 6, 0.3, 4.0  # and s
_INSTRUCTIONS = {
    "both": ("Step on the stones", "In time with the beat."),
    "stones": ("Step on the stones", "Yellow for your left foot, and blue for your right."),
    "metronome": INSTRUCTION,
}


class CueSettings(Settings):
    """The settings of `stepping`: which cues guide the steps, the goal, and the length of a segment."""

    step_cues: Literal["both", "stones", "metronome"] = choice(
        "both", list(_INSTRUCTIONS), "What guides the steps; the metronome alone needs no tracker or belt"
    )
    step_goal: float = number(
        110.0, 100, 130, "%", "The step at the last level, as a share of the longer leg's own"
    )
    steps_per_segment: int = number(15, 5, 100, "", "The steps of each leg in one segment")


class _Step(NamedTuple):
    length: float
    on_stone: bool
    on_beat: bool


class Stepping(Exercise):
    """Cued walking on a belt, with stones and a beat that lengthen and even out the patient's steps."""

    name, title = "stepping", "Stepping stones"
    view = "immersive.render.views.stepping_view:SteppingView"
    must_see, done_in, usual_treadmill = "feet", ("belt",), "sim"
    simulated_patient = "immersive.devices.stand_ins:stone_strider"
    side_settings = MappingProxyType({"cue_side": SideSetting("cues on the {}", is_trained=True)})
    takes_turns, plays_a_beat, repetition_measure = False, True, "steps"
    setting_groups, simpler_with = (CueSettings,), ("step_cues", "metronome")
    joint_limits = frozenset[str]()
    difficulty = Difficulty(
        (
            Parameter(
                "stretch_pct",
                "The share of the way from the leg's own step to the goal",
                0,
                100,
                20,
                (0, 100),
            ),
            Parameter(
                "margin_m", "How far a foot may land from its stone's middle", 0.12, 0.06, 0.03, (0.02, 0.3)
            ),
        ),
        (
            Criterion("hits_pct", "the share of steps on their cue", "accuracy", False, 75),
            Criterion("on_beat_pct", "the share of steps on the beat", "efficiency", False, 60),
        ),
        accuracy_weight=0.7,
    )
    walk: TrailWalk
    beat: Beat

    def __init__(
        self, walk: TrailWalk, steering: Steering, settings: CueSettings, beat: Beat | None = None
    ) -> None:
        self.beat = beat or Beat()
        self.beat.is_on = settings.step_cues != "stones" or bool(beat and beat.is_on)
        self.beat.follow(None)
        self._laid_for = self._set_rate, self.beat.is_on
        self.walk, self.steering, self.settings, self.notes = walk, steering, settings, walk.notes
        self.cues: list[Cue] = []
        self.own: OwnGait | None = None
        self.course: Course | None = None
        self.feet = ShownFeet()
        self._finder, self._walked = StrikeFinder(), list[tuple[Strike, float]]()
        self._steps: dict[str, list[_Step]] = {side: [] for side in SIDES}
        self._levels = steering.levels
        self._played: list[Segment] = []
        self._clock = self._unseen = self._fresh_until = self._last_finish = 0.0
        self._practice, self._said, self._paused = 0, ("", ""), True

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = True) -> Self:
        if not on_belt:
            raise UserError(
                "stepping needs a belt to bring the stones",
                remedies=[advice("name one with ", option("treadmill")), change_setting(*cls.simpler_with)],
            )
        difficulty = tuned(cls.name, cls.difficulty, values)
        steering = Steering(difficulty, steering_rules(values, seed, cls.name, difficulty), SIDES)
        walk = TrailWalk.as_backdrop(file, values, seed)
        return cls(walk, steering, values.read(CueSettings), Beat.from_settings(values))

    @classmethod
    def form_for(cls, values: SettingValues, is_equipped: bool) -> type[Exercise]:
        """`BeatWalk` for a metronome alone, if the therapist sets its rate or there is no belt or tracker."""
        beat = values.read(BeatSettings)
        is_adapted = is_equipped and not (beat.beat_rate or beat.beat_share)
        return BeatWalk if values.read(CueSettings).step_cues == "metronome" and not is_adapted else cls

    @property
    def _set_rate(self) -> float | None:
        """The beats a minute that the therapist has set, if any. The stones are then spaced to suit it."""
        return self.beat.aim_spm if self.beat.is_set and self.beat.is_on else None

    def replay_as_in(self, record_format: int) -> None:
        self._finder = StrikeFinder(by_reach=record_format == 1)

    def step(self, sample: Sample, seconds: float) -> None:
        self.walk.step(sample, seconds)
        self.distance, self.incline_request = self.walk.distance, self.walk.incline_request
        self._clock, self._paused = self._clock + seconds, sample.paused
        # From the front, a foot's place along the belt is a guess.
        points, walker = None if sample.wrong_view else sample.points, sample.walker
        if points is None or not walker or any(math.isnan(foot_place(points, side)) for side in SIDES):
            self._unseen += seconds
        else:
            self._unseen = 0.0
            then, carried = self._clock - sample.delay, self.distance - sample.delay * self.walk.speed
            self.feet.add(then, points, carried, sample.belt_incline or 0.0)
            for strike in self._finder.add(then, points, walker.x, carried):
                self._take(strike)
        if self._unseen > _FLICKER:
            self.feet.forget()
        if sample.paused or self._unseen > _FLICKER or not self.walk.speed:
            self._finder.forget()
            self.course, self._walked = None, []
        if (wanted := (self._set_rate, self.beat.is_on)) != self._laid_for:
            # A segment must not mix steps taken under two different cues.
            self._steps = {side: [] for side in SIDES}
            if self.course and wanted[0] != self._laid_for[0]:
                self.course.take_up(self.distance + _KEPT_AHEAD)
                self._practice = _PRACTICE_STEPS
            self._laid_for = wanted
        if self.course:
            self._lay(self.course)
        else:
            self.beat.follow(None)

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused:
            return "", ""
        if self._unseen > _FLICKER:
            return "I cannot see your feet", "Nothing is counted."
        if not self.course:
            return "Walk as you usually do", "I am finding your own rhythm."
        if self.between_segments:
            return self._said
        cues = self.settings.step_cues
        if not self._practice or not (self.beat.is_on or cues != "metronome"):
            return "", ""
        return _INSTRUCTIONS[cues if self.beat.is_on else "stones"]

    @property
    def between_segments(self) -> bool:
        return self._clock < self._fresh_until

    @property
    def rounds(self) -> float:
        # The trail's end also ends a run in which no one is ever seen to walk.
        return max(len(self._played) / _USUAL_SEGMENTS, self.walk.rounds)

    @property
    def finished(self) -> bool:
        return self.walk.finished

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        return [distance_reading(self.distance), current_level_reading(self.steering)]

    def summary(self) -> list[Reading]:
        rows = [distance_reading(self.distance)]
        for side, own in self.own.lengths.items() if self.own else ():
            last = next((each.measures for each in reversed(self._played) if each.track == side), None)
            cued = f", cued {last['step_length_m']:.2f} m" if last else ""
            rows.append(Reading(f"{side.capitalize()} step", f"{own:.2f} m{cued}"))
        return rows + self.level_readings(self._played)

    def details(self) -> dict[str, Any]:
        if not (own := self.own):
            return {"own_gait": None}
        lengths = {f"step_length_{side}_m": round(length, 4) for side, length in own.lengths.items()}
        return {
            "own_gait": {"speed_mps": round(own.speed, 4), "cadence_spm": round(own.cadence, 2), **lengths}
        }

    def _by_level(self, side: str) -> float:
        """The step length that the leg's level asks for."""
        assert self.own
        stretch = self.steering.parameters(self.steering.level(side))["stretch_pct"] / 100
        return self.own.step(side, stretch, self.settings.step_goal / 100, self.walk.speed)

    def _asked(self, side: str) -> Asked:
        parameters = self.steering.parameters(level := self.steering.level(side))
        length = self._by_level(side)
        if rate := self._set_rate:
            # The beat and the belt decide the stride, and the levels only how the legs share it.
            stride = sum(self._by_level(each) for each in SIDES)
            length *= 120 * max(self.walk.speed, 0.1) / rate / stride
        return Asked(length, parameters["margin_m"], level)

    def _lay(self, course: Course) -> None:
        if course.needs_more(self.distance):
            course.lay(self.distance, {side: self._asked(side) for side in SIDES})
        for stone in course.stones:
            if stone.sounded is None and self.distance >= stone.beat:
                stone.sounded = self._clock
                if self.beat.is_on:
                    self.cues.append(Cue("beat", stone.side))
        coming = next(stone for stone in course.stones if stone.sounded is None)
        phase = 1 - (coming.beat - self.distance) / coming.since_beat
        self.beat.follow(60 * self.walk.speed / coming.since_beat, phase, coming.side)

    def _take(self, strike: Strike) -> None:
        before = self._walked[-1][0] if self._walked else None
        self._walked = [*self._walked[-20:], (strike, self.walk.speed)]
        self.own = self.own or OwnGait.of(self._walked)
        if self.own and not self.beat.cadence.found:
            self.beat.cadence.found = Cadence(round(self.own.cadence, 1), "measured")
            self._laid_for = self._set_rate, self.beat.is_on
        if not self.course:
            if self.own and len(self._walked) > 2:
                self.course, self._practice = Course(strike, self.own.landing), _PRACTICE_STEPS
                self._lay(self.course)
            return
        stone = self.course.nearest(strike)
        on_stone = abs(strike.place - stone.place) <= stone.tolerance
        stone.outcome = "hit" if on_stone else "missed"
        for side, level in self.steering.levels.items():
            if self._levels[side] != level:
                self._levels[side], self._steps[side] = level, []
        if self.settings.step_cues == "metronome" and not self.beat.is_on:
            return
        if self._practice:
            self._practice -= 1
        # The stones that already lay ahead when the level changed say nothing of the new one.
        elif before and before.side != strike.side and stone.level == self._levels[strike.side]:
            off_beat = self.course.off_beat(strike, self.distance, self._clock, self.walk.speed)
            self._steps[strike.side].append(
                _Step(strike.place - before.place, on_stone, abs(off_beat) <= ON_THE_BEAT)
            )
            if min(map(len, self._steps.values())) >= self.settings.steps_per_segment:
                self._finish()

    def _finish(self) -> None:
        measures = {side: self._measures(side) for side in SIDES}
        rate, verdicts = self._set_rate, {}
        # With no stones, and a beat that the therapist has set, the level asks for nothing.
        if not (rate and self.settings.step_cues == "metronome"):
            verdicts = self.steering.finish_together(measures, self._clock - self._last_finish)
        for side, level in self._levels.items():
            parameters = {**self.steering.parameters(level), **({"beat_spm": rate} if rate else {})}
            found = measures[side] | self.steering.poor_tracking
            self._played.append(
                Segment(side, level, parameters, found, verdicts[side].score if verdicts else None)
            )
        self._steps, self._last_finish = {side: [] for side in SIDES}, self._clock
        left, right = (measures[side]["hits_pct"] for side in SIDES)
        self._said = (
            "Well done" if verdicts and all(each.accurate for each in verdicts.values()) else "Good effort",
            f"Left {left:.0f}%, right {right:.0f}%.",
        )
        self._fresh_until = self._clock + _FRESH_FOR

    def _measures(self, side: str) -> dict[str, float]:
        steps, cues = self._steps[side], self.settings.step_cues
        on_beat = 100 * fmean(step.on_beat for step in steps)
        return {
            "steps": len(steps),
            "hits_pct": on_beat if cues == "metronome" else 100 * fmean(step.on_stone for step in steps),
            "step_length_m": fmean(step.length for step in steps),
            "asked_length_m": self._asked(side).length,
            "end_s": round(self._clock, 6),
        } | ({"on_beat_pct": on_beat} if self.beat.is_on else {})
