"""Walking a trail: the belt's measured speed moves the walker, and the grade goes back as an incline."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np

from immersive.adaptation.steering import Steering
from immersive.errors import (
    UserError,
    advice,
    option,
)
from immersive.exercises._standing import StandingWatch
from immersive.exercises.belt_limits import BeltLimitSettings
from immersive.exercises.coach import ProgrammeCoach
from immersive.exercises.exercise import Exercise, Reading, Sample, Segment
from immersive.exercises.feedback import feedback
from immersive.exercises.gaze import Gaze
from immersive.exercises.journey import JourneyLeg, JourneySettings, starting_place
from immersive.exercises.programme_settings import ProgrammeSettings, training_for, zone_of
from immersive.exercises.readings import distance_reading, distance_text
from immersive.exercises.trail_stretch import DIFFICULTY, PRAISES, Stretch
from immersive.exercises.tuning import steering_for
from immersive.settings import Settings, SettingValues, choice, number, words
from immersive.trail.hike.importer import HikeSettings
from immersive.trail.journey import region_at
from immersive.trail.loading import DEFAULT_TRAIL, built_in_names, load_trail
from immersive.trail.model import LONGEST_SIGN, RUN_OUT, Trail
from immersive.trail.sketch import LANDSCAPES, SPEEDS, Message, Prescription

SEGMENT_LENGTH = 100.0  # m
_BACKDROP = "meadow"
_FEEDBACK_SECONDS, _LOOK_EVERY = 6.0, 0.2
_LEADS = np.arange(0, 10, 0.5)  # s


class WalkSettings(Settings):
    """The settings of a trail walk: the view, the pace, how the deck tilts, the landscape and a sign."""

    eye_height: float = number(1.6, 0.8, 2.2, "m", "Height of the patient's eyes above the trail")
    look_ahead: float = number(6.0, 2, 20, "m", "How far along the trail the view aims")
    max_turn_rate: float = number(30.0, 5, 90, "deg/s", "The fastest that the view turns")
    prescribed_speed: float | None = number(
        None, *SPEEDS, "m/s", "The fastest pace to aim for; if not set, the trail's, or 1"
    )
    deck_lag: float = number(1.0, 0, 5, "s", "The delay before the treadmill's deck begins to tilt")
    deck_rate: float = number(1.0, 0.1, 10, "%/s", "How quickly the treadmill's deck tilts")
    landscape: Literal["auto", "summer", "autumn", "alpine"] = choice(
        "auto",
        ("auto", *LANDSCAPES),
        "A summer or autumn forest or an alpine meadow; auto is the trail's own",
    )
    sign_text: str = words("", LONGEST_SIGN, "Your words, on one more sign beside the trail", is_shown=True)
    sign_at: float = number(20.0, 0, 100_000, "m", "How far into the walk that sign stands")


class TrailWalk(Exercise):
    """Walking a trail on a treadmill, scored on pace every 100 m. Other exercises use it as their scenery."""

    name = "trail"
    listed_as = reported_as = "Trail walk"
    view = "immersive.render.views.trail_view:trail_view"
    done_in = ("belt", "standstill")
    setting_groups = (WalkSettings, JourneySettings, ProgrammeSettings, HikeSettings)
    difficulty = DIFFICULTY
    joint_limits = frozenset[str]()
    speed_setting = "prescribed_speed"
    is_reseeded = False  # A trail stays as it was drawn.
    has_repetitions, reports_title = False, True
    shows_own_cadence = True
    resumes_its_trail = has_companion = True
    walk: "TrailWalk"
    coach: ProgrammeCoach | None = None

    def __init__(
        self,
        trail: Trail,
        settings: WalkSettings | None = None,
        notes: Sequence[str] = (),
        start: float = 0.0,
        steering: Steering | None = None,
        journey_walked: float | None = None,
    ) -> None:
        """The walk begins `start` metres along the trail. With `journey_walked`, it passes landmarks."""
        self.settings = settings or WalkSettings()
        if self.settings.sign_text:
            sign = Message(start + self.settings.sign_at, self.settings.sign_text)
            trail = replace(trail, signs=(*trail.signs, sign))
        if self.settings.landscape != "auto":
            trail = replace(trail, landscape=self.settings.landscape)
        self.trail = trail.near_origin()
        self._journey = None if journey_walked is None else JourneyLeg(self.trail, journey_walked, start)
        self.title, self.walk = trail.name, self
        self._next_look, self._looked_at = 0.0, 0
        self.notes = notes
        self._spline = self.trail.spline
        self.gaze = Gaze(
            self._spline, self.settings.look_ahead, math.radians(self.settings.max_turn_rate), start
        )
        self.speed, self._paused = 0.0, False
        self.grade = float(self._spline.grade(start))
        self.steering = steering or Steering(self.difficulty, tracks=(self.name,))
        self._asked = {
            level: self.steering.parameters(level) for level in range(1, len(self.steering.tiers) + 1)
        }
        self.prescription = trail.prescription or Prescription()
        self._end = math.inf if trail.closed else self._spline.length
        self._start = self._belt_distance = start
        self._stretch: Stretch | None = None
        self._standing: StandingWatch | None = StandingWatch()
        self._played: list[Segment] = []
        self._limit: float | None = math.inf
        self._part = "", 0.0
        """The programme's phase and speed in the stretch that is under way."""
        self.posted: list[Message] = []
        """What the therapist has sent for the next sign, each with where the walker then was."""
        self._feedback, self.seconds, self._fresh_until = ("", ""), 0.0, 0.0

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = True) -> Self:
        settings, hike = values.read(WalkSettings), values.read(HikeSettings)
        loaded = load_trail(file or DEFAULT_TRAIL, hike)
        given = loaded.trail.prescription or Prescription()
        given = replace(
            given,
            speed=settings.prescribed_speed or given.speed,
            max_grade=hike.max_grade / 100 if values.gives("max_grade") else given.max_grade,
        )
        steering = steering_for(cls, values, seed)
        trail = replace(loaded.trail, seed=loaded.trail.seed + seed, prescription=given)
        training, notes = training_for(values, given.speed if settings.prescribed_speed else None)
        journey = values.read(JourneySettings)
        walked = (journey.journey_walked or 0.0) if journey.journey else None
        # A therapist's own trail keeps the look that they gave it.
        if walked and (file or DEFAULT_TRAIL).strip().lower() in built_in_names():
            trail = replace(trail, landscape=region_at(walked).landscape or trail.landscape)
        # A programme must not be cut short by the end of a one-way trail.
        start = starting_place(trail, journey.trail_start or 0) if trail.closed or not training else 0.0
        if start:
            left = "" if trail.closed else f", and ends after {distance_text(trail.spline.length - start)}"
            notes = [*notes, f"The walk begins {distance_text(start)} along the trail{left}."]
        walk = cls(trail, settings, [*loaded.notes, *notes], start, steering, walked)
        walk._limit, walk.pulse_zone = values.read(BeltLimitSettings).speed_limit or math.inf, zone_of(values)
        if training and not on_belt:
            raise UserError("A programme needs a treadmill", remedies=[advice("add ", option("treadmill"))])
        if training:
            walk.coach = ProgrammeCoach(training)
            walk.cues = walk.coach.cues
        return walk

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        programme = values.read(ProgrammeSettings).programme
        return [] if programme == "levels" else [f"{programme} programme"]

    @classmethod
    def as_backdrop(cls, file: str | None, values: SettingValues, seed: int) -> Self:
        """Makes a walk for another exercise to happen along, which stays at its first level."""
        held = SettingValues()
        held.add(
            values.others_than("level", "track_levels", "lowest_level", "highest_level", "trail_start")
            | {"steering": "hold", "programme": "levels"}
            | ({} if values.gives("journey_walked") else {"journey": False}),
            "--set",
        )
        return cls.create(file or _BACKDROP, held, seed)

    @classmethod
    def if_on_belt(
        cls, exercise: str, file: str | None, values: SettingValues, seed: int, on_belt: bool
    ) -> Self | None:
        """The backdrop of an exercise that can also be done in a room."""
        if file and not on_belt:
            raise UserError(
                f"{exercise} takes a trail only on a treadmill",
                remedies=[advice(f"leave out {file}"), advice("add ", option("treadmill"))],
            )
        return cls.as_backdrop(file, values, seed) if on_belt else None

    def step(self, sample: Sample, seconds: float) -> None:
        self.speed, self._paused = max(sample.belt_speed, 0.0), sample.paused
        self._belt_distance += self.speed * seconds
        self.seconds += seconds
        self.gaze.step(self._belt_distance, seconds)
        if self._journey:
            self._journey.step(self.place - self._start, self.seconds)
        if self.finished:
            return
        if self.coach:
            self._train(self.coach, sample, seconds)
            return
        stretch = self._stretch = self._stretch or Stretch(self.distance, self.steering.level(self.name))
        stretch.judge_at(self.steering.level(self.name))
        self.distance = self.place - self._start
        self.grade = float(self._spline.grade(self.place))
        if self.seconds >= self._next_look or self._looked_at != stretch.level:
            self._next_look, self._looked_at = self.seconds + _LOOK_EVERY, stretch.level
            self.incline_request = self._coming_incline(sample.belt_incline)
            self.speed_request = self.target_speed
        if self._standing:
            self._standing.add(sample, seconds)
        aims = self.target_speed, self.prescription.speed
        stretch.add(sample, seconds, self.distance, self.grade, *aims, self.is_standing, self._limit)
        if self.finished or self.distance >= (len(self._played) + 1) * SEGMENT_LENGTH:
            self._finish(stretch)

    def _train(self, coach: ProgrammeCoach, sample: Sample, seconds: float) -> None:
        """Steps a training programme, in which each phase and each speed is a segment.

        The deck stays level.
        """
        training, walked = coach.training, self.distance
        self.distance, self.grade = self.place - self._start, float(self._spline.grade(self.place))
        if self._standing:
            self._standing.add(sample, seconds)
        if self._end - self.place <= training.regimen.cool_down * training.regimen.easy:
            training.cool_down("The trail is about to end.")
        coach.step(sample, seconds, self.is_standing)
        self.incline_request, self.speed_request = 0.0, training.aim
        self.pulse_zone, part = training.gauge.zone, (training.phase, training.aim)
        if self._stretch and self._stretch.seconds and part != self._part:
            self._played.append(self._segment(self._stretch))
            self._stretch = None
        self._stretch, self._part = self._stretch or Stretch(walked, 1), part
        # Only the work is scored, and only once the belt has come to its speed.
        if training.phase != "work" or not training.is_reached:
            sample = sample._replace(paused=True)
        aims = training.aim, training.aim
        self._stretch.add(sample, seconds, self.distance, self.grade, *aims, self.is_standing, self._limit)

    def replay_as_in(self, record_format: int) -> None:
        if record_format < 3:
            self._limit = self._journey = None
        if record_format == 1:
            self._standing = None

    @property
    def is_standing(self) -> bool:
        """Whether the patient is seen to take no steps while the belt runs."""
        return bool(self._standing and self._standing.is_standing)

    @property
    def journey(self) -> JourneyLeg | None:
        return self._journey

    def post(self, text: str) -> None:
        self.posted.append(Message(self.place, text[:LONGEST_SIGN]))

    def limit_aim(self, speed: float) -> None:
        """Keeps the pace to aim for within a speed limit that has been lowered on the way."""
        self._limit = self._limit and speed
        if self.coach:
            self.coach.training.limit_speed(speed)
        if speed < self.prescription.speed:
            self.prescription, self._next_look = replace(self.prescription, speed=speed), 0.0

    @property
    def asked_grade(self) -> float:
        """The grade at this place, reduced to what the level and the prescription ask for."""
        return 0.0 if self.coach else self._as_asked(self.grade)

    def _as_asked(self, grade: float) -> float:
        limit = self.prescription.max_grade
        return min(max(grade * self._asked[self.steering.level(self.name)]["grade_pct"] / 100, -limit), limit)

    def _coming_incline(self, deck: float | None) -> float:
        """The furthest grade ahead for which the deck must set off now, to be half-way there on time."""
        lag, rate = self.settings.deck_lag, self.settings.deck_rate / 100
        places = np.minimum(self.place + self.speed * (lag + _LEADS), self._end)
        grades = [self._as_asked(grade) for grade in self._spline.grade(places).tolist()]
        now = grades[0] if deck is None else deck
        return next(
            g for lead, g in zip(_LEADS[::-1], grades[::-1], strict=True) if abs(g - now) >= 2 * lead * rate
        )

    def _finish(self, stretch: Stretch) -> None:
        segment, self._stretch = self._segment(stretch), None
        if segment.score is not None:
            verdict = self.steering.finish(self.name, segment.measures, stretch.seconds).verdict
            segment = replace(segment, measures={**segment.measures, **self.steering.poor_tracking})
            earlier = self._played[-1].measures if self._played else None
            self._feedback = feedback(PRAISES, segment.measures, earlier, verdict)
            self._fresh_until = self.seconds + _FEEDBACK_SECONDS
        self._played.append(segment)

    @property
    def aimed_speed(self) -> float:
        return self.coach.training.regimen.top if self.coach else self.prescription.speed

    @property
    def target_speed(self) -> float:
        if self.coach:
            return self.coach.training.aim
        return self.prescription.speed * self._asked[self.steering.level(self.name)]["pace_pct"] / 100

    @property
    def between_segments(self) -> bool:
        return self.seconds < self._fresh_until

    @property
    def caption(self) -> tuple[str, str]:
        if self.coach:
            return self.coach.caption
        if self._paused:
            return "", ""
        if self.between_segments:
            return self._feedback
        return self._journey.caption if self._journey else ("", "")

    def eye(self, ahead: float = 0.0) -> tuple[tuple[float, float, float], float]:
        """Position and heading, `ahead` seconds after the last step, for frames that fall between steps."""
        x, y, ground = self._spline.position_or_beyond(self.place_and_speed(ahead)[0]).tolist()
        return (x, y, ground + self.settings.eye_height), self.gaze.heading + self.gaze.turn_rate * ahead

    def place_and_speed(self, ahead: float) -> tuple[float, float]:
        """The picture's metres along the trail and its speed.

        It slows to a halt beyond an open trail's end.
        """
        distance = self._belt_distance + self.speed * ahead
        if distance <= self._end:
            return distance, self.speed
        share = math.tanh((distance - self._end) / RUN_OUT)
        return self._end + RUN_OUT * share, self.speed * (1 - share**2)

    @property
    def place(self) -> float:
        """Metres from the trail's start, over all laps."""
        return min(self._belt_distance, self._end)

    @property
    def rounds(self) -> float:
        return 0.0 if self.coach else self.distance / self._spline.length

    @property
    def finished(self) -> bool:
        return self.distance >= self._end - self._start or bool(self.coach and self.coach.training.finished)

    def segments(self) -> list[Segment]:
        """The segments so far, with the one that is under way."""
        return self._played + ([self._segment(self._stretch)] if self._stretch else [])

    def readings(self) -> list[Reading]:
        grade = Reading("Grade", f"{round(100 * self.grade):+d}%".replace("+0", "0").replace("-", "−"))
        return [
            distance_reading(self.distance),
            Reading(f"Speed (aim {self.target_speed * 3.6:.1f})", f"{self.speed * 3.6:.1f} km/h"),
            *(self.coach.readings() if self.coach else [grade]),
        ]

    def summary(self) -> list[Reading]:
        played = self.segments()
        seconds = sum(segment.measures["moving_s"] for segment in played)
        speed = self.distance / seconds if seconds else 0.0
        return [
            distance_reading(self.distance),
            *_standing_readings(played),
            Reading("Average speed", f"{speed * 3.6:.1f} km/h ({speed:.2f} m/s)"),
            *(self.coach.summary() if self.coach else self._hill_and_level_readings(played)),
        ]

    def _hill_and_level_readings(self, played: Sequence[Segment]) -> list[Reading]:
        scenery = Reading("Climb in the scenery", f"{self._ascent(0, self.distance):.1f} m")
        return [*_climb_readings(played), scenery, *self.level_readings(played)]

    def details(self) -> dict[str, Any]:
        return self.coach.details() if self.coach else {}

    def _ascent(self, after: float, metres: float) -> float:
        before, then = self._spline.ascent([self._start + after, self._start + after + metres])
        return float(then - before)

    def _segment(self, stretch: Stretch) -> Segment:
        measures = stretch.measures() | {"ascent_m": self._ascent(stretch.start, stretch.distance)}
        score = (
            self.steering.judge(self.name, stretch.level, measures).score if stretch.can_be_judged else None
        )
        parameters = self._asked[stretch.level] | {"length_m": SEGMENT_LENGTH}
        if self.coach:
            parameters = {"aim_mps": self._part[1]}
        return Segment(self.name, stretch.level, parameters, measures, score)


def _standing_readings(played: Sequence[Segment]) -> list[Reading]:
    metres = sum(segment.measures.get("not_walked_m", 0.0) for segment in played)
    return [Reading("Of that, not walked", distance_text(metres))] if metres else []


def _climb_readings(played: Sequence[Segment]) -> list[Reading]:
    """The rows on climbing, from the deck's measured or typed incline. There are none if that is unknown."""
    known = [segment.measures for segment in played if "climbed_m" in segment.measures]
    if not known:
        return []
    return [
        Reading("Climbed", f"{sum(each['climbed_m'] for each in known):.1f} m"),
        Reading("Steepest incline", f"{max(each['max_incline_pct'] for each in known):.1f}%"),
    ]
