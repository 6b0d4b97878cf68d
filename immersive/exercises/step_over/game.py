"""`step-over`: an obstacle appears where a foot would have landed, so the patient must change their step."""

import random
from types import MappingProxyType
from typing import Any, Literal, Self

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.steering import Steering
from immersive.body.cleaning.trust import FILLED_IN
from immersive.body.gait.strikes import StrikeFinder
from immersive.body.landmarks import SIDES
from immersive.errors import UserError, advice, option
from immersive.exercises import camera_notes
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Exercise, Reading, Sample, Segment
from immersive.exercises.readings import current_level_reading, distance_reading
from immersive.exercises.step_over import results
from immersive.exercises.step_over.crossing import Kind, Obstacle, allowance_for, judged
from immersive.exercises.step_over.feet import Foot, FootTrace, heel_and_toe
from immersive.exercises.trail_walk import TrailWalk
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues, choice, number

_USUAL_ROUNDS = 6  # in a run that nothing else ends
_FLICKER, _FEEDBACK, _EXPLAINING = 0.3, 6.0, 6.0  # s
_RECOVERY = (1.5, 2.5)  # s after a crossing, in which the patient finds their rhythm again
_ON_TIME = 0.1  # s by which a warning may be longer than the level's
_LOG_SHAPE = 1.4  # its thickness along the belt, over its height: it lies a little sunk in
_LEFT_BEHIND, _GONE = 1.5, 3.0  # m behind the belt's middle, at which an obstacle is given up and removed
_SLOWEST = 0.1  # m/s
_KINDS: dict[str, tuple[Kind, ...]] = {"both": ("puddle", "log"), "logs": ("log",), "puddles": ("puddle",)}


class StepOverSettings(Settings):
    """The settings of `step-over`: which legs step, the kinds of obstacle, and the length of a round."""

    obstacle_legs: Literal["both", "left", "right"] = choice("both", ("both", *SIDES), "Which legs step over")
    obstacle_kinds: Literal["both", "logs", "puddles"] = choice(
        "both", list(_KINDS), "Logs ask for a higher step, and puddles for a longer one"
    )
    obstacles_per_leg: int = number(
        4, 1, 20, "", "Obstacles for each leg in a round; the levels change between rounds"
    )


class StepOver(Exercise):
    """Stepping over logs and puddles on a treadmill.

    Each leg has a level of its own. Places are in metres along the ground that the belt has brought.
    """

    name, title = "step-over", "Stepping over"
    view = "immersive.render.views.step_over_view:StepOverView"
    must_see, done_in, usual_treadmill = "feet", ("belt",), "sim"
    simulated_patient = "immersive.devices.simulated.obstacle_walker:obstacle_walker"
    side_settings = MappingProxyType({"obstacle_legs": SideSetting("{} leg", "both legs", is_trained=True)})
    takes_turns, repetition_measure = False, "obstacles"
    setting_groups = (StepOverSettings,)
    joint_limits = frozenset[str]()
    difficulty = Difficulty(
        (
            Parameter("height_m", "Height of a log", 0.05, 0.2, 0.03, (0.02, 0.3)),
            Parameter("length_m", "Length of a puddle", 0.1, 0.4, 0.06, (0.05, 0.6)),
            Parameter("warning_s", "The warning, before the foot would land on it", 4, 1.5, 0.5, (0.8, 8)),
        ),
        (Criterion("cleared_pct", "the share of obstacles cleared", "accuracy", False, 75),),
        accuracy_weight=1.0,
    )
    walk: TrailWalk

    def __init__(self, walk: TrailWalk, steering: Steering, settings: StepOverSettings) -> None:
        self.walk, self.steering, self.settings, self.notes = walk, steering, settings, list(walk.notes)
        self.cues: list[Cue] = []
        self.obstacles: list[Obstacle] = []
        """The obstacles that are in sight."""
        self.coming: Obstacle | None = None
        self.feet: dict[str, Foot] = {}
        """The feet as last seen, with heights above where each stands. Empty while they are not seen."""
        self.lag = 0.0
        """Metres that the belt runs while a camera's picture is on its way."""
        self.seconds = 0.0
        self.crossed: list[Obstacle] = []
        """All the obstacles that were judged."""
        self._chance, self._finder = random.Random(steering.rules.seed), StrikeFinder()
        self.traces = {side: FootTrace() for side in SIDES}
        self._last_seen: dict[str, tuple[float, ...]] = {}
        self._round: dict[str, list[Obstacle]] = {side: [] for side in steering.tracks}
        self._played: list[Segment] = []
        self._next_side, self._usual_stride = "", 0.0
        self._unseen = self._quiet_until = self._fresh_until = self._last_finish = 0.0
        self._said, self._paused, self._is_explained = ("", ""), True, False

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = True) -> Self:
        if not on_belt:
            raise UserError(
                "step-over needs a belt to bring the obstacles",
                remedies=[advice("name one with ", option("treadmill"))],
            )
        settings, difficulty = values.read(StepOverSettings), tuned(cls.name, cls.difficulty, values)
        legs = SIDES if settings.obstacle_legs == "both" else (settings.obstacle_legs,)
        steering = Steering(difficulty, steering_rules(values, seed, cls.name, difficulty), legs)
        return cls(TrailWalk.as_backdrop(file, values, seed), steering, settings)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        kinds = values.read(StepOverSettings).obstacle_kinds
        return [] if kinds == "both" else [kinds]

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.NO_CLEARANCE

    def step(self, sample: Sample, seconds: float) -> None:
        self.walk.step(sample, seconds)
        self.distance, self.incline_request = self.walk.distance, 0.0
        self.seconds, self._paused = self.seconds + seconds, sample.paused
        self.lag = sample.delay * self.walk.speed
        self._unseen = 0.0 if self._follow_feet(sample) else self._unseen + seconds
        if sample.paused or self._unseen > _FLICKER or self.walk.speed < _SLOWEST or self.walk.is_standing:
            self._break_off()
        elif not self.coming:
            self._bring_next()
        elif self.coming.far < self.distance - _LEFT_BEHIND:
            self.coming.outcome = "unseen"
            self._end_crossing(self.coming)
        if self.obstacles and self.obstacles[0].far < self.distance - _GONE:
            del self.obstacles[0]

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused:
            return "", ""
        if self._unseen > _FLICKER:
            return "I cannot see your feet", "Nothing is counted."
        if self.walk.is_standing:
            return "Hold the rails", "Your therapist will help you to start again."
        if self.between_segments:
            return self._said
        if not self._is_explained:
            return "Walk as you usually do", "I am finding your own rhythm."
        # The instruction goes once the first obstacle appears, since it would hide the obstacle's flag.
        if not (self.crossed or self.obstacles):
            return "Step over what comes", "Yellow for your left foot, and blue for your right."
        return "", ""

    @property
    def between_segments(self) -> bool:
        return self.seconds < self._fresh_until

    @property
    def rounds(self) -> float:
        # The trail's end also ends a run in which no one is ever seen to walk.
        return max(len(self._played) / len(self._round) / _USUAL_ROUNDS, self.walk.rounds)

    @property
    def finished(self) -> bool:
        return self.walk.finished

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        return [
            Reading("Cleared", str(sum(each.outcome == "cleared" for each in self.crossed))),
            current_level_reading(self.steering),
        ]

    def summary(self) -> list[Reading]:
        distance = distance_reading(self.distance)
        return [distance, *results.summary(self.crossed), *self.level_readings(self._played)]

    def details(self) -> dict[str, Any]:
        return {"crossings": [results.as_json(each) for each in self.crossed]}

    def _follow_feet(self, sample: Sample) -> bool:
        """Follows the feet, and returns whether both are seen.

        From the front, a foot's place along the belt is a guess.
        """
        points, walker = None if sample.wrong_view else sample.points, sample.walker
        if points is None or not walker:
            return False
        seen = {side: foot for side in SIDES if (foot := heel_and_toe(points, side))}
        if len(seen) < len(SIDES):
            return False
        then, carried, slope = self.seconds - sample.delay, self.distance - self.lag, sample.belt_incline or 0
        for strike in self._finder.add(then, points, walker.x, carried):
            self.traces[strike.side].strike(strike)
        for side, (heel, toe, heel_z, toe_z) in seen.items():
            # Between a tracker's frames, the loop gives the last one again.
            if seen[side] != self._last_seen.get(side):
                self._last_seen[side] = seen[side]
                heights = heel_z - slope * heel, toe_z - slope * toe
                self._add(
                    side,
                    Foot(then, carried + heel, carried + toe, *heights, sample.trust > FILLED_IN),
                    sample,
                )
        return True

    def _add(self, side: str, foot: Foot, sample: Sample) -> None:
        trace, obstacle = self.traces[side], self.coming
        has_landed = trace.add(foot)
        if trace.prints:
            standing = trace.prints[-1]
            self.feet[side] = foot._replace(
                heel_height=foot.heel_height - standing.heel_height,
                toe_height=foot.toe_height - standing.toe_height,
            )
        if has_landed and obstacle and obstacle.side == side and not sample.paused:
            allowance = allowance_for(side, sample)
            obstacle.outcome, obstacle.clearance = judged(obstacle, trace, self._usual_stride, allowance)
            if obstacle.outcome:
                self._end_crossing(obstacle)

    def _break_off(self) -> None:
        """Removes the coming obstacle, so that nobody sets off again with one at their feet."""
        if self.coming:
            self.obstacles.remove(self.coming)
        self._finder.forget()
        self.traces, self.feet, self.coming = {side: FootTrace() for side in SIDES}, {}, None

    def _bring_next(self) -> None:
        if not self._next_side:
            fewest = min(map(len, self._round.values()))
            # One leg may have more obstacles than the other for a while, so the next side is unforeseeable.
            due = min(fewest + 2, self.settings.obstacles_per_leg)
            self._next_side = self._chance.choice([s for s, its in self._round.items() if len(its) < due])
        side, speed = self._next_side, self.walk.speed
        trace, level = self.traces[side], self.steering.level(side)
        if not (stride := trace.stride):
            return
        if not self._is_explained:
            self._is_explained, self._quiet_until = True, self.seconds + _EXPLAINING
        if self.seconds < self._quiet_until:
            return
        parameters = self.steering.parameters(level)
        due_at = self.distance + trace.landing + speed * parameters["warning_s"]
        footprint = trace.footprint_beyond(due_at)
        if not footprint or footprint.heel > due_at + speed * _ON_TIME:
            return
        kinds = _KINDS[self.settings.obstacle_kinds]
        kind = kinds[sum(each.side == side for each in self.crossed) % len(kinds)]
        height = parameters["height_m"] if kind == "log" else 0.0
        length = _LOG_SHAPE * height or parameters["length_m"]
        near = (footprint.heel + footprint.toe - length) / 2
        self.coming, self._usual_stride = (
            Obstacle(kind, side, near, length, height, level, self.seconds),
            stride,
        )
        self.obstacles.append(self.coming)
        self.cues.append(Cue("appear", side))

    def _end_crossing(self, obstacle: Obstacle) -> None:
        self.coming, self._quiet_until = None, self.seconds + self._chance.uniform(*_RECOVERY)
        if obstacle.outcome == "unseen":
            return
        self._next_side = ""
        self.crossed.append(obstacle)
        self.cues.append(Cue("pick" if obstacle.outcome == "cleared" else "miss", obstacle.side))
        if obstacle.kind == "log" and obstacle.outcome != "stepped on" and obstacle.clearance is None:
            self.note(camera_notes.CLEARANCE_LEFT_OUT)
        self._round[obstacle.side].append(obstacle)
        # If the therapist has changed a level, that leg's round starts again.
        for side, level in self.steering.levels.items():
            self._round[side] = [each for each in self._round[side] if each.level == level]
        if min(map(len, self._round.values())) >= self.settings.obstacles_per_leg:
            self._finish()

    def _finish(self) -> None:
        measures = {side: results.measures(its) for side, its in self._round.items()}
        verdicts = self.steering.finish_together(measures, self.seconds - self._last_finish)
        for side, its in self._round.items():
            facts = {"accurate": int(verdicts[side].accurate), "end_s": round(self.seconds, 6)}
            found, level = measures[side] | facts | self.steering.poor_tracking, its[0].level
            self._played.append(
                Segment(side, level, self.steering.parameters(level), found, verdicts[side].score)
            )
        self._said = results.feedback([each for its in self._round.values() for each in its])
        self._round, self._last_finish = {side: [] for side in self._round}, self.seconds
        self._fresh_until = self._quiet_until = self.seconds + _FEEDBACK
