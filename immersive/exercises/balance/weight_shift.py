"""`weight-shift`: it measures the limits of leaning, and then asks to steer, hold and step within them."""

import math
from collections import Counter
from collections.abc import Sequence
from types import MappingProxyType
from typing import Any, Self

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.steering import Steering
from immersive.body.landmarks import SIDES
from immersive.body.settings import BodySettings
from immersive.body.vision.views import CameraView, has_view
from immersive.errors import UserError, advice, change_option, option
from immersive.exercises import camera_notes
from immersive.exercises.actions import Action
from immersive.exercises.arms.game import Activity
from immersive.exercises.balance import results, tasks, therapist_notes
from immersive.exercises.balance.footing import Footing
from immersive.exercises.balance.leaning import LeaningGame
from immersive.exercises.balance.scene import DIRECTIONS
from immersive.exercises.balance.settings import (
    JOINT_LIMITS,
    LEAST_LIMIT,
    LOWEST_CEILING,
    LeanSettings,
    furthest_lean,
    longest_step,
)
from immersive.exercises.balance.therapist_notes import LOST_BALANCE, MEASURE_AGAIN, WAYS
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Reading, Segment
from immersive.exercises.feedback import feedback
from immersive.exercises.poses.settings import LimitSettings, limits_of
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import SettingValues

_TRIES = 2
_WIDEST = {False: 0.16, True: 0.22}  # m that take the raft all the way in measuring, by whether seated
_AFTER_A_LOSS = 0.9  # of the limit that remains
_STEP_WITHIN, _SHORTEST_STEP = 3.0, 0.15  # times the limit of leaning, and m
_STEPS_AFTER = 70.0  # % of the hold
_VIEWS: tuple[CameraView, CameraView] = ("side", "front")  # by the axis that each shows


class WeightShift(LeaningGame):
    """Standing or seated balance, with a track for each direction. Leans are metres of the centre of mass."""

    name, title, listed_as = "weight-shift", "The raft", "Weight shift"
    reported_as = listed_as
    view = "immersive.render.views.raft_view:RaftView"
    must_see, done_in, usual_treadmill, filmed_from = "feet", ("seated",), "none", "front"
    simulated_patient = "immersive.devices.simulated.leaner:leaner"
    setting_groups = (BodySettings, LeanSettings, LimitSettings)
    side_settings = MappingProxyType({"lean_directions": SideSetting("leaning {}", is_trained=True)})
    joint_limits = JOINT_LIMITS
    difficulty = Difficulty(
        (
            Parameter("lean_pct", "The share of the measured limit to lean to", 50, 90, 10, (20, 100)),
            Parameter("hold_s", "How long the lean is held", 2, 8, 2, (1, 30)),
            Parameter("leeway_pct", "The leeway either way, as a share of the limit", 30, 10, 5, (5, 40)),
            Parameter("sweep_s", "The time that the ring takes to glide out", 4, 2.5, 0.5, (1.5, 15)),
            Parameter("step_m", "The length of the step", 0.18, 0.33, 0.05, (_SHORTEST_STEP, 0.5)),
        ),
        (
            Criterion("followed_pct", "the time inside the gliding ring", "accuracy", False, 70),
            Criterion("held_pct", "the time inside the ring while holding", "accuracy", False, _STEPS_AFTER),
            Criterion("stepped_pct", "the share of steps that reached the mark", "accuracy", False, 100),
            Criterion("balance_losses", "the number of losses of balance", "accuracy", True, 0),
        ),
        1.0,
    )

    def __init__(self, steering: Steering, values: SettingValues) -> None:
        super().__init__(values.read(BodySettings))
        self.steering, self.settings, self._joints = steering, values.read(LeanSettings), limits_of(values)
        self.notes = [therapist_notes.WHAT_IS_MEASURED]
        self._takes_steps = self.settings.lean_steps and not self.seated
        if self._takes_steps and values.gives("one_leg") and not self._joints.one_leg:
            self._takes_steps = False
            self.note(therapist_notes.NO_STEPS)
        self.measured: dict[str, float] = {}
        """By direction, the latest limit that was the patient's own, and no ceiling's."""
        self.losses: list[results.Loss] = []
        self._played: list[Segment] = []
        self._tries: Counter[str] = Counter()
        self._ceilings: dict[str, float] = {}
        self._round = Segment("", 0, {}, {})
        self._measures: dict[str, float] = {}
        self._began, self._trial = 0.0, tasks.Trial(math.inf)
        self._owes_rest, self._praise = False, ("", "")
        self.scene.direction = steering.tracks[0]

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> Self:
        if on_belt:
            raise UserError(
                f"{cls.name} cannot run on a treadmill, since it is done in one place",
                remedies=[change_option("treadmill", "none")],
            )
        if file:
            remedies = [advice(f"leave out {file}"), advice("give a video with ", option("tracker"))]
            raise UserError(f"{cls.name} takes no file", remedies=remedies)
        difficulty = tuned(cls.name, cls.difficulty, values)
        rules = steering_rules(values, seed, cls.name, difficulty)
        return cls(Steering(difficulty, rules, values.read(LeanSettings).directions), values)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return ["seated"] if values.read(BodySettings).seated else []

    @classmethod
    def usual_camera_place(cls) -> str:
        return therapist_notes.CAMERA_PLACE

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return therapist_notes.ONE_CAMERA

    @property
    def camera_view(self) -> CameraView:
        return _VIEWS[DIRECTIONS[self.steering.tracks[0]].axis]

    @property
    def camera_place(self) -> str:
        return camera_notes.PLACES[self.camera_view] if len(self._axes) == 1 else self.usual_camera_place()

    @property
    def _axes(self) -> set[int]:
        return {DIRECTIONS[track].axis for track in self.steering.tracks}

    def suits_camera(self, facing: float, line_of_sight: float) -> bool:
        return any(has_view(_VIEWS[axis], facing, line_of_sight) for axis in self._axes)

    @property
    def track(self) -> str:
        return self.scene.direction

    @property
    def between_segments(self) -> bool:
        return self.scene.resting

    @property
    def rounds(self) -> float:
        return float(self.finished)

    @property
    def finished(self) -> bool:
        is_done = bool(self.limits) and not (self._unmeasured() or self._due())
        return not self._owes_rest and (is_done or len(self.losses) >= self.settings.lean_losses)

    @property
    def actions(self) -> Sequence[Action]:
        return LOST_BALANCE, MEASURE_AGAIN

    def act(self, name: str, number: float | None) -> None:
        if name == MEASURE_AGAIN.name:
            self.footing, self.limits = None, {}
            self.break_off()
        # The tracker may have noticed the same loss of balance a moment ago.
        elif not (self.losses and self._is_shaken):
            self.lose_balance(therapist_notes.MARKED)

    def on_new_footing(self, footing: Footing) -> bool:
        self.limits, self._tries, tracks = {}, Counter(), self.steering.tracks
        judged = [track for track in tracks if DIRECTIONS[track].axis in footing.axes]
        if not judged:
            return False
        if unseen := [track for track in tracks if track not in judged]:
            place = camera_notes.PLACES[_VIEWS[DIRECTIONS[unseen[0]].axis]]
            ways = " and ".join(WAYS[track] for track in unseen)
            self.note(therapist_notes.NOT_OFFERED.format(ways=ways, place=place))
            self.steering.keep_tracks(judged)
            self.scene.direction = judged[0]
        for track in judged:
            ceiling = furthest_lean(track, self.seated, footing.seat.measurements, self._joints)
            self._ceilings[track] = min(ceiling, self.settings.lean_ceiling or math.inf)
            if ceiling < LOWEST_CEILING:
                self._tries[track] = _TRIES
                self.note(therapist_notes.NO_ROOM.format(way=WAYS[track]))
        return True

    def furthest_seen(self) -> dict[str, float]:
        return {track: limit for track, limit in self.measured.items() if track in self.limits}

    def _unmeasured(self) -> list[str]:
        return [
            each for each in self.steering.tracks if each not in self.limits and self._tries[each] < _TRIES
        ]

    def _due(self) -> str:
        """The direction that has had the fewest rounds, or empty if all have had enough."""
        done = Counter(each.track for each in self._played)
        tracks = [each for each in self.steering.tracks if each in self.limits]
        return min(
            (each for each in tracks if done[each] < self.settings.lean_rounds),
            key=done.__getitem__,
            default="",
        )

    def next_activity(self) -> Activity[None]:
        if self._owes_rest:
            return self._rest()
        if unmeasured := self._unmeasured():
            return self._measure(unmeasured[0])
        return self._play(due) if (due := self._due()) else self._wait_for_the_therapist()

    def _wait_for_the_therapist(self) -> Activity[None]:
        self.say("Have a rest", "Please wait for your therapist.")
        yield

    def _measure(self, track: str) -> Activity[None]:
        self.doing, self.scale = "measuring", _WIDEST[self.seated]
        self.turn_to(track)
        trial = self._trial = tasks.Trial(self._ceilings[track])
        yield from tasks.furthest_lean(self, trial)
        if has_leant := trial.metres >= LEAST_LIMIT:
            self.cues.append(Cue("pick"))
        # A lean from which the patient cannot come back is beyond their limit.
        is_back = yield from tasks.come_back(self, max(trial.metres, LEAST_LIMIT) / self.scale)
        self.doing = ""
        self.clear()
        if not trial.was_tracked_well:
            self.note(therapist_notes.POOR_LIMIT)
        elif not (has_leant and is_back):
            self._count_a_try(track, was_too_far=has_leant)
        elif trial.is_capped:
            self.limits[track] = trial.metres
            self.measured.pop(track, None)
            self.note(therapist_notes.CAPPED.format(way=WAYS[track], cm=100 * trial.metres))
        else:
            self.limits[track] = self.measured[track] = trial.metres

    def _count_a_try(self, track: str, was_too_far: bool) -> None:
        """Counts a failed try at measuring. If the lean was too far, the next try stops short of it."""
        self._tries[track] += 1
        if was_too_far:
            self._ceilings[track] = min(self._ceilings[track], max(self._trial.metres, LOWEST_CEILING))
        if self._tries[track] >= _TRIES:
            self.note(therapist_notes.NO_LIMIT.format(way=WAYS[track], cm=100 * LEAST_LIMIT))

    def _play(self, track: str) -> Activity[None]:
        level, limit = self.steering.level(track), self.limits[track]
        asked = self.steering.parameters(level)
        leeway = asked["leeway_pct"] / 100
        place = min(asked["lean_pct"] / 100, 1 - leeway)  # so that the whole ring lies within the limit
        step = self._step_length(asked.pop("step_m"), limit)
        asked |= {"lean_pct": round(100 * place, 6), "target_m": round(place * limit, 4)}
        self._round, self._began = (
            Segment(track, level, asked | ({"step_m": step} if step else {}), {}),
            self.seconds,
        )
        measures = self._measures = (
            {"limit_m": round(self.measured[track], 4)} if track in self.measured else {}
        )
        self.steering.drop_segment()
        self.doing = "leaning"
        self.turn_to(track)
        measures |= yield from tasks.steer(self, place, leeway, asked["sweep_s"])
        measures |= yield from tasks.hold(self, place, leeway, asked["hold_s"])
        if has_held := measures.get("held_pct", 0) >= _STEPS_AFTER:
            self.cues.append(Cue("pick"))
        is_back = yield from tasks.come_back(self)
        if step and has_held and is_back:
            self.doing = "stepping"
            side = track if track in SIDES else SIDES[sum(each.track == track for each in self._played) % 2]
            measures |= yield from tasks.take_step(self, side, step)
            self._is_planted = False
        self._finish_round(0)
        self.cues.append(Cue("done"))
        yield from self._rest()

    def _step_length(self, wanted: float, limit: float) -> float:
        """The step to ask for in metres, or 0 for none.

        A patient who can hardly lean that way is not asked to step.
        """
        assert self.footing
        most = min(_STEP_WITHIN * limit, longest_step(self.footing.seat.measurements, self._joints))
        return round(min(wanted, most), 3) if self._takes_steps and most >= _SHORTEST_STEP else 0.0

    def _finish_round(self, losses: int) -> None:
        track, level, parameters = self._round.track, self._round.level, self._round.parameters
        measures = self._measures | {"balance_losses": losses}
        earlier = next((each.measures for each in reversed(self._played) if each.track == track), None)
        proposal = self.steering.finish(track, measures, self.seconds - self._began + self.settings.lean_rest)
        poor = self.steering.poor_tracking
        score = None if poor else proposal.verdict.score
        self._played.append(Segment(track, level, parameters, measures | poor, score))
        self.doing, self._owes_rest = "", True
        self._praise = (
            ("Have a rest", "")
            if poor or losses
            else feedback(results.PRAISES, measures, earlier, proposal.verdict)
        )

    def _rest(self) -> Activity[None]:
        self.clear()
        self.scene.resting = True
        self.say(*self._praise)
        yield from self.wait(self.settings.lean_rest)
        self.scene.resting = self._owes_rest = False

    def on_loss(self, cause: str) -> None:
        track, doing = self.track, self.doing
        words = f"{cause}."
        if doing:
            words = therapist_notes.LOSS.format(
                cause=cause, doing=therapist_notes.DOING[doing], way=WAYS[track]
            )
        self.losses.append(results.Loss(self.sample.time, track, words))
        self.note(therapist_notes.AT.format(seconds=self.sample.time, loss=words))
        if len(self.losses) >= self.settings.lean_losses:
            self.note(therapist_notes.ENDED_EARLY.format(count=len(self.losses)))
        level = self.steering.level(track)
        if doing == "measuring":
            self._count_a_try(track, was_too_far=True)
        elif track in self.limits:
            # A smaller limit makes the task easier even at the first level, or while the level is held.
            self.limits[track] *= _AFTER_A_LOSS
            words = therapist_notes.EASED.format(loss=words, percent=100 * (1 - _AFTER_A_LOSS))
        if doing in ("leaning", "stepping"):
            self._finish_round(1)
        self.steering.ease(track, level, words)

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        tracks = [each for each in self.steering.tracks if each in self.limits or self._tries[each] < _TRIES]
        total, is_playing = self.settings.lean_rounds * len(tracks), self.doing in ("leaning", "stepping")
        number = len(self._played) + 1 if is_playing else len(self._played)
        return [
            Reading("Round", f"{number} of {max(total, number)}" if number else "–"),
            Reading("Level", str(self._round.level if is_playing else self.steering.level(self.track))),
        ]

    def summary(self) -> list[Reading]:
        return results.summary(self.measured, self._played, self.losses)

    def details(self) -> dict[str, Any]:
        return results.details(self.measured, self.losses, self.seated)
