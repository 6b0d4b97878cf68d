"""What every lesson of the virtual therapist shares: sets and rests, the adapted dose, and the results."""

import math
import statistics
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from immersive.adaptation.comfortable_range import RangeRegulation, Travel
from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.regulation import Regulation
from immersive.adaptation.steering import Rules
from immersive.body.demonstration.phases import side_name
from immersive.body.demonstration.playback import Dose
from immersive.body.egocentric.distortion import Amplifier
from immersive.body.poses.limits import Limits
from immersive.body.settings import BodySettings
from immersive.exercises.arms.game import Activity, ArmGame, Person
from immersive.exercises.exercise import Cue, Reading, Segment
from immersive.exercises.follow.ranges import Ranges
from immersive.exercises.follow.settings import FollowSettings
from immersive.exercises.poses.settings import LimitSettings
from immersive.settings import Settings

LONGEST_RETURN, LONGEST_UNSEEN, REMINDED_AFTER = 5.0, 0.6, 0.3  # s
MOVING_OVER, STILL_TRYING = 1.5, 2.5  # s
_BREATH = 4.0  # s


class Outset(NamedTuple):
    """How things stood when a repetition began."""

    seconds: float
    level: int
    """The amplitude's."""
    shares: dict[str, float]
    dose: Dose


class LessonGame(ArmGame):
    """The base of the `follow` lessons, which runs the sets and adapts the dose.

    A subclass shows and judges one repetition. Times are seconds on the exercise's clock.
    """

    name = "follow"
    reported_as = "Follow the therapist"
    mouse_patient = ""
    library, arm_setting = "movements", "follow_arm"
    setting_groups: ClassVar[tuple[type[Settings], ...]] = (BodySettings, FollowSettings, LimitSettings)
    difficulty = Difficulty(
        (
            Parameter("amplitude_pct", "The share of the prescribed amplitude", 75, 100, 5, (10, 100)),
            Parameter("hold_pct", "The share of the prescribed hold", 25, 100, 15, (0, 200)),
            Parameter("speed_pct", "The share of the prescribed speed", 50, 100, 10, (20, 150)),
            Parameter("wait_pct", "The share of the prescribed wait", 200, 100, 20, (25, 400)),
        ),
        (
            Criterion("shortfall_m", "the hand's gap to the top", "accuracy", True, 0.08),
            Criterion("sag_m", "the sinking in the hold", "accuracy", True, 0.08),
            Criterion("lag_s", "the delay behind the therapist", "efficiency", True, 0.7),
            Criterion("coping_pct", "following and holding together", "accuracy", False, 40),
        ),
        1.0,
    )
    steering: Regulation

    def __init__(
        self,
        steering: Regulation,
        settings: FollowSettings,
        person: Person,
        limits: Limits | None,
        angle: str,
        sides: Sequence[str],
    ) -> None:
        """`angle` names the joint angle that it trains, such as "shoulder elevation"."""
        super().__init__(steering, Amplifier(), person, limits)
        self.settings, self.sides, self._ranges = settings, tuple(sides), Ranges(angle, sides)
        self._own_range: RangeRegulation | None = None
        if isinstance(steering, RangeRegulation) and settings.follow_range == "measured":
            self._own_range = steering
            steering.measure_first()
        self._played: list[Segment] = []
        self._ready = self._over = False
        self._rests, self._rested, self._last_finish = 0, 0.0, 0.0

    @classmethod
    def steered(cls, difficulty: Difficulty, rules: Rules) -> Regulation:
        return RangeRegulation(difficulty, rules, cls._measure_of_each_parameter())

    @classmethod
    def _measure_of_each_parameter(cls) -> dict[str, str]:
        """The measure that each parameter follows: that of the criterion at the same index."""
        pairs = zip(cls.difficulty.parameters, cls.difficulty.criteria, strict=True)
        return {parameter.key: criterion.measure for parameter, criterion in pairs}

    @property
    @abstractmethod
    def _prescribed(self) -> tuple[float, float]:
        """The amplitude within the patient's limits, and the demonstration's hold."""

    @abstractmethod
    def _get_ready(self) -> Activity[None]:
        """Leads the patient into the starting position, also after a pause, and sets `_ready`."""

    @abstractmethod
    def _repeat(self) -> Activity[None]:
        """One repetition, with the wait after it."""

    @abstractmethod
    def _relax(self, title: str) -> Activity[None]:
        """The therapist comes to rest at the end of a set."""

    def _breathe(self, seconds: float, lasts: float) -> None:
        """Poses the resting therapist at `seconds` into a breath that `lasts` that long."""

    def _is_estimated(self) -> bool:
        """Whether the angle rests on a joint that the tracker only guesses."""
        return False

    @property
    def dose(self) -> Dose:
        """The prescription within the patient's limits and range, as it has been adapted."""
        settings, share = self.settings, {each: self.steering.value(each) / 100 for each in Dose._fields}
        amplitude, hold = self._prescribed
        return Dose(
            amplitude * self._range_share * share["amplitude"],
            (hold if settings.follow_hold is None else settings.follow_hold) * share["hold"],
            settings.follow_wait * share["wait"],
            settings.follow_speed / 100 * share["speed"],
        )

    @property
    def between_segments(self) -> bool:
        return self.scene.resting

    @property
    def rounds(self) -> float:
        return float(self._over)

    @property
    def finished(self) -> bool:
        return self._over

    def next_activity(self) -> Activity[None]:
        sets, within = divmod(len(self._played), self._in_a_set)
        if sets > self._rests and not within:
            return self._end_set(sets)
        return self._repeat() if self._ready else self._get_ready()

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        sets, last = self.settings.follow_sets, self._played[-1] if self._played else None
        done = _scores(self._played[self._rests * self._in_a_set :])
        return [
            *([Reading("Set", f"{self._rests + 1} of {sets}")] if sets > 1 else []),
            Reading("Done", f"{len(done)} of {self._in_a_set}"),
            Reading("Score", f"{last.measures['score_pct']:.0f}" if last and last.score is not None else "–"),
            self._ranges.last(),
        ]

    def summary(self) -> list[Reading]:
        scores, dose = _scores(self._played), self.dose
        return [
            Reading("Repetitions", str(len(scores))),
            *([Reading("Mean score", f"{statistics.fmean(scores):.0f} of 100")] if scores else []),
            *self._ranges.summary(),
            Reading("Amplitude, speed", f"{100 * dose.amplitude:.0f}%, {100 * dose.speed:.0f}%"),
            Reading("Hold, wait", f"{dose.hold:.1f} s, {dose.wait:.1f} s"),
        ]

    def details(self) -> dict[str, Any]:
        ranges = self._ranges
        angle = {"angle": ranges.angle, "estimated": not ranges.is_measured or self._is_estimated()}
        found = {"side": side_name(self.sides), "range_of_motion": angle | ranges.best}
        return found | ({"comfortable_range": ranges.comfortable} if ranges.comfortable else {})

    @property
    def _in_a_set(self) -> int:
        return self.settings.repetitions

    @property
    def _range_share(self) -> float:
        return self._own_range.share if self._own_range else 1.0

    @property
    def _is_measuring(self) -> bool:
        return bool(self._own_range and self._own_range.is_measuring)

    def _keep_to_the_prescription(self) -> None:
        if self._own_range:
            self._own_range.measure_first(False)
            self._own_range = None

    def _set_off(self) -> Outset:
        self._ready = False
        self.cues.append(Cue("appear"))
        return Outset(self.seconds, self.steering.level("amplitude"), self.steering.values, self.dose)

    def _only_measured(self, travel: Travel | None, most_short: float) -> bool:
        """Whether that repetition only served to find the range, and so has no score. The patient is told."""
        if not (self._own_range and travel and self._own_range.take_as_measurement(travel, most_short)):
            return False
        self._last_finish = self.seconds
        if self._is_measuring:
            self.say("We will try that once more.", "Move along with me, as far as is comfortable.")
        else:
            self.say("Well done", "That is your range today. I will go just a little further.")
        return True

    def _missed(self, measures: Mapping[str, float]) -> set[str]:
        """The names of the measures that are short of their aims."""
        steering = self.steering
        verdicts = [steering.judge(track, steering.level(track), measures) for track in steering.tracks]
        return {each.criterion.measure for verdict in verdicts for each in verdict.findings if not each.met}

    def _adapt(
        self, outset: Outset, tried: Mapping[str, float], managed: Mapping[str, float], travel: Travel | None
    ) -> None:
        seconds, self._last_finish = self.seconds - self._last_finish, self.seconds
        if self._own_range:
            self._own_range.regulate_with_range(outset.shares, tried, managed, seconds, travel)
        else:
            self.steering.regulate(outset.shares, tried, managed, seconds)

    def _record(self, outset: Outset, sides: Sequence[str], measures: dict[str, float]) -> None:
        """Records a repetition's segment. One with no `score_pct` does not count as a repetition."""
        dose = outset.dose
        parameters = {
            "amplitude_pct": round(100 * dose.amplitude, 6),
            "hold_s": round(dose.hold, 6),
            "speed_pct": round(100 * dose.speed, 6),
            "wait_s": round(dose.wait, 6),
        }
        when = {"start_s": round(outset.seconds, 6), "end_s": round(self.seconds, 6)}
        measures = measures | when | self.steering.poor_tracking
        score = round(measures["score_pct"] / 100, 4) if "score_pct" in measures else None
        self._played.append(Segment(side_name(tuple(sides)), outset.level, parameters, measures, score))
        self._ranges.add(measures)

    def _end_set(self, sets: int) -> Activity[None]:
        last, self._ready = sets >= self.settings.follow_sets, False
        self.cues.append(Cue("done"))
        yield from self._relax("Well done" if last else "Have a rest")
        rest = 0 if last else self.settings.follow_rest
        # The rest resumes where it left off after a pause, or after the patient was out of sight.
        while self._rested < rest:
            self.say("Have a rest", f"The next set starts in {math.ceil(rest - self._rested)} s.")
            breaths = rest / math.ceil(rest / _BREATH)
            self._breathe(self._rested % breaths, breaths)
            self._rested += self.step_seconds
            yield
        self._rests, self._rested, self._over = sets - last, 0.0, last

    def _aim(self, track: str) -> float:
        """The reference in force, or the usual one if the therapist has switched that criterion off."""
        measure = self._measure_of_each_parameter()[f"{track}_pct"]
        findings = self.steering.judge(track, self.steering.level(track), {measure: 0}).findings
        usual = next(each.reference for each in self.difficulty.criteria if each.measure == measure)
        return findings[0].reference if findings else usual


def _scores(segments: Sequence[Segment]) -> list[float]:
    return [each.measures["score_pct"] for each in segments if each.score is not None]
