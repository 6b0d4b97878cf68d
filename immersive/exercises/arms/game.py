"""What the arm exercises share: finding the patient's seat, following their body, and amplifying it."""

import math
import random
from abc import abstractmethod
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, TypeVar

import numpy as np

from immersive.adaptation.steering import Steering
from immersive.arrays import Floats
from immersive.body.cleaning.trust import FILLED_IN
from immersive.body.egocentric.distortion import NO_SHIFT, Amplifier, shown_arm
from immersive.body.egocentric.surface import Surface
from immersive.body.landmarks import SIDES, Landmark, landmark, no_points
from immersive.body.picture_plane import depth_axis, flattened, squared_up, upright_in_the_picture
from immersive.body.poses.limits import Limits
from immersive.body.posing import Poser
from immersive.body.settings import BodySettings
from immersive.body.skeleton import Posture, Skeleton
from immersive.body.upper_body import Seat, UpperBody, UpperBodyFollower
from immersive.body.vectors import FORWARD, Vector, across, dot, minus, plus
from immersive.errors import (
    UserError,
    advice,
    change_option,
    option,
)
from immersive.exercises.arms.placing import Placer
from immersive.exercises.arms.scene import ArmScene, Target
from immersive.exercises.declaration import Seen
from immersive.exercises.exercise import Cue, Exercise, Sample
from immersive.settings import Settings, SettingValues, choice

Result = TypeVar("Result")
Activity = Generator[None, None, Result]
"""It yields once for each step of the loop. After a pause or lost tracking it is dropped, unfinished."""

_SETTLING, _LONGEST_SETTLING = 1.0, 6.0  # s
_SETTLED_WITHIN = 0.06  # m
_FLICKER, _TRIED_AGAIN_AFTER = 0.3, 10.0  # s
_STILL = 0.05  # m/s
_SPEED_OVER = 0.25  # s, in which a tremor averages out
_MOVED_AWAY = 0.45  # m from the seat, as when the patient has changed chairs
_TURNED_AWAY = math.radians(45)  # from the seat, as when a patient is turned to suit the camera
_DEPTH_FOLLOWS = 0.25  # s
_MOST_DRIFT = 0.1  # m; any more is the patient standing up
_PLANES = {"side": 0.0, "diagonal": -math.pi / 4, "front": math.pi / 2}
_PARTS = "shoulder", "elbow", "wrist", "hand", "thumb", "hip", "knee", "ankle", "toe"
_MARKS = {side: [int(landmark(side, part)) for part in _PARTS] for side in SIDES}
_LOST = "One moment", "I cannot see you just now. Nothing is counted."


class ArmSettings(Settings):
    """The setting that all arm exercises share: how the body's surface is found."""

    body_fit: Literal["auto", "guided", "height"] = choice(
        "auto",
        ("auto", "guided", "height"),
        "Whether the body's surface is found by three touches or from height; auto guides a live patient",
    )


@dataclass(frozen=True)
class Person:
    """What is known of the patient before they are seen."""

    height: float | None = None
    seated: bool | None = None
    guided: bool = False
    """Whether they are to be guided through touching their body."""

    @classmethod
    def of(cls, values: SettingValues) -> "Person":
        body = values.read(BodySettings)
        return cls(
            body.patient_height if values.gives("patient_height") else None,
            body.seated if values.gives("seated") else None,
            values.read(ArmSettings).body_fit == "guided",
        )


class ArmGame(Exercise):
    """The base of the arm exercises.

    It follows the upper body from the seat, and runs one activity at a time.
    """

    view = "immersive.render.views.arm_view:ArmView"
    must_see: ClassVar[Seen] = "hands"
    jitter = 0.0
    """The tracker's jitter in the latest sample, in metres."""
    _doubted_at = -math.inf
    depth: Vector | None = None
    """The direction, in the seat's coordinates, in which a single camera can only guess."""
    wrong_view, delay = False, 0.0
    """As in the latest sample."""
    done_in = ("seated",)
    simulated_patient = "immersive.devices.stand_ins:reacher"
    mouse_patient = "immersive.devices.stand_ins:mouse_arm"
    setting_groups: ClassVar[tuple[type[Settings], ...]] = (BodySettings, ArmSettings)

    def __init__(
        self, steering: Steering, amplifier: Amplifier, person: Person, limits: Limits | None = None
    ) -> None:
        self.limits = limits or Limits()
        self.steering, self.amplifier, self.person = steering, amplifier, person
        self.chance = random.Random(steering.rules.seed)
        self.scene = ArmScene()
        self.cues: list[Cue] = []
        self.seconds = self.step_seconds = 0.0
        """Its own clock, which stands while the patient is unseen, and the length of a step."""
        self.tracked, self.seated = False, person.seated is not False
        self.tracked_origin = 0.0, 0.0, 0.0
        self.palms: dict[str, Vector] = {}
        """The palms as they are shown. `body` has the real ones."""
        self.skeleton = Skeleton()
        self.surface = Surface(self.skeleton.measurements)
        self._seat: Seat | None = None
        self._body: UpperBody | None = None
        self.points = no_points()
        """The landmarks as the tracker last saw them, in the coordinates of the seat."""
        self._shifts = dict.fromkeys(SIDES, NO_SHIFT)
        self._settling: list[Floats] = []
        self._recent: deque[tuple[float, UpperBody]] = deque()
        self._activity: Activity[None] | None = None
        self._recentrings, self._unseen, self._paused = 0, 0.0, True
        self.gaps = 0
        """Steps without a sight of the patient. A flicker does not end what is under way."""

    @staticmethod
    def refuse_others(name: str, file: str | None, on_belt: bool) -> None:
        if on_belt:
            raise UserError(
                f"{name} cannot run on a treadmill, as reaching unbalances a walker",
                remedies=[change_option("treadmill", "none")],
            )
        if file:
            raise UserError(
                f"{name} takes no file",
                remedies=[advice(f"leave out {file}"), advice("give a recording with ", option("tracker"))],
            )

    @abstractmethod
    def next_activity(self) -> Activity[None]:
        """Chooses what the patient does next, given what they have finished so far."""

    @property
    def body(self) -> UpperBody:
        """The real body, without amplification. It is sure to exist only during an activity."""
        assert self._body
        return self._body

    @property
    def arm_length(self) -> float:
        """Metres from the shoulder to the palm's centre."""
        sizes = self.skeleton.measurements
        return sizes.upper_arm + sizes.forearm + self._follower.palm_length

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused:
            return "", ""
        return (self.scene.title, self.scene.detail) if self.tracked else _LOST

    @property
    def camera_plane(self) -> float:
        """The upright plane that a single camera should see, in radians from straight ahead."""
        return _PLANES[self.camera_view]

    def measured(self, movement: Vector) -> Vector:
        """The part of a movement that the tracker can measure."""
        return across(movement, self.depth) if self.depth else movement

    def apart(self, one: Vector, other: Vector) -> float:
        """The metres between two points, in the directions that the tracker can measure."""
        return math.hypot(*self.measured(minus(one, other))) if self.depth else math.dist(one, other)

    def step(self, sample: Sample, seconds: float) -> None:
        self._paused = sample.paused
        if sample.recentrings != self._recentrings:
            self._recentrings, self._seat = sample.recentrings, None
        if sample.paused or sample.points is None or sample.walker is None:
            self.gaps, self._unseen = self.gaps + 1, self._unseen + seconds
            if sample.paused or self._unseen > _FLICKER:
                self.tracked = sample.paused
                self._settling.clear()
                self._break_off()
            return
        self.tracked, self._unseen, self.jitter = True, 0.0, sample.jitter
        self.wrong_view, self.delay = sample.wrong_view, sample.delay
        if not self._seat:
            self._break_off()
            self._settle(sample.points, seconds, sample.line_of_sight)
            return
        self.seconds, self.step_seconds = self.seconds + seconds, seconds
        self._doubted_at = self.seconds if sample.trust <= FILLED_IN else self._doubted_at
        self.amplifier.advance(seconds)
        self._follow(self._without_floor_drift(self._seat.local(sample.points)))
        turned = abs(math.remainder(sample.walker.facing - self._seat.facing, math.tau)) if self.depth else 0
        if not self._activity and (math.hypot(*self.body.neck[:2]) > _MOVED_AWAY or turned > _TURNED_AWAY):
            self._seat = None
            return
        self._activity = self._activity or self.next_activity()
        if next(self._activity, True):
            self._activity = None
        self._move_targets_to_hand_depth(seconds)

    def posture(self) -> Posture | None:
        """The posture to show, with the arms amplified, or None until the body has been seen."""
        if not self._body:
            return None
        body = self._body
        # As lists, since NumPy takes longer to index so few points than Python takes to copy them.
        points = self.points.tolist()
        if math.isnan(points[Landmark.HEAD][0]):
            points[Landmark.NOSE] = plus(body.head, FORWARD)
        points[Landmark.PELVIS], points[Landmark.NECK], points[Landmark.HEAD] = (
            body.pelvis,
            body.neck,
            body.head,
        )
        for side, (shoulder, elbow, wrist, hand, thumb, hip, knee, ankle, toe) in _MARKS.items():
            shift = self._shifts[side]
            points[shoulder], points[elbow], points[wrist] = shown_arm(self._follower, body, side, shift)[:3]
            points[hand], points[thumb] = plus(points[hand], shift), plus(points[thumb], shift)
            points[hip], points[knee], points[ankle] = body.legs[side]
            if math.isnan(points[toe][0]):
                points[toe] = plus(points[ankle], self.skeleton.carried[toe].tolist())
        return self._poser.posture(np.array(points))

    def placer(self, side: str) -> Placer:
        """Keeps that hand's targets within the patient's limits, with the body as it is now."""
        return Placer(self.limits, side, self.body, self.surface)

    def wait_for_the_therapist(self, reason: str) -> Activity[None]:
        """Rests the patient and notes `reason`, when their limits leave nothing to ask in this position."""
        self.note(reason)
        self.say("Have a rest", "Please wait for your therapist.")
        yield from self.wait(_TRIED_AGAIN_AFTER)
        self.settle_again()

    def settle_again(self) -> None:
        """Finds the seat afresh. What is under way is dropped."""
        self._seat = None

    def say(self, title: str, detail: str = "") -> None:
        self.scene.title, self.scene.detail = title, detail

    def show(self, *targets: Target) -> None:
        """Shows these targets in place of the earlier ones."""
        self.scene.targets = list(targets)

    def is_still(self, side: str, waited: float) -> bool:
        """Whether the real hand is still. The longer the wait, the more tremor or jitter is tolerated."""
        (then, before), arm = self._recent[0], self.body.arms[side]
        if self.seconds - then < _SPEED_OVER / 2 or not arm.seen:
            return False
        return self.apart(before.arms[side].palm, arm.palm) / (self.seconds - then) < _STILL * (
            1 + waited / 3
        )

    def steady_place(self, side: str) -> tuple[Vector, Vector]:
        """The positions of the real palm and the neck, averaged over a moment if the tracker jitters."""
        if not self.jitter:
            return self.body.arms[side].palm, self.body.neck
        palm, neck = np.mean([(body.arms[side].palm, body.neck) for _, body in self._recent], axis=0).tolist()
        return tuple(palm), tuple(neck)

    def was_trusted_since(self, seconds: float) -> bool:
        """Whether no landmark that it relies on was filled in or left out after that time."""
        return self._doubted_at < seconds

    def sees(self, side: str, part: str) -> bool:
        """Whether the tracker gave that joint when it last saw the patient."""
        return not math.isnan(self.points[landmark(side, part), 0])

    def touches(self, target: Target) -> bool:
        shown = self.apart(self.palms[target.side], target.position)
        return shown <= target.radius and self.body.arms[target.side].seen

    def dwell(self, target: Target, touching: bool, seconds: float) -> bool:
        """Counts one step of touching a target, and returns whether the touch has lasted `seconds`."""
        if touching and not target.progress:
            self.cues.append(Cue("touch", target.side))
        target.progress = min(target.progress + self.step_seconds / seconds, 1.0) if touching else 0.0
        return target.progress >= 1 - 1e-9

    def for_up_to(self, seconds: float) -> Generator[float, None, None]:
        """Yields the seconds that have passed, until `seconds` have. The caller yields once in each turn."""
        start = self.seconds
        while (passed := self.seconds - start) < seconds:
            yield passed

    def wait(self, seconds: float) -> Activity[None]:
        for _ in self.for_up_to(seconds):
            yield

    def _without_floor_drift(self, points: Floats) -> Floats:
        """Removes the drift of one camera's floor, which would move a seated patient's hands off target."""
        if not (self.depth and self.seated):
            return points
        risen = np.nan_to_num(points[Landmark.PELVIS, 2] - self.upright.pelvis[2])
        return np.asarray(points - (0, 0, min(max(risen, -_MOST_DRIFT), _MOST_DRIFT)))

    def _move_targets_to_hand_depth(self, seconds: float) -> None:
        """Moves targets to the hands' depth, so that the patient does not chase one camera's error."""
        for target in self.scene.targets:
            if self.depth and target.kind in ("fruit", "butterfly"):
                gap = dot(minus(self.palms[target.side], target.position), self.depth)
                target.position = plus(target.position, self.depth, gap * seconds / _DEPTH_FOLLOWS)

    def _break_off(self) -> None:
        self._activity, self.scene.resting = None, False
        self._recent.clear()
        self.show()

    def _settle(self, points: Floats, seconds: float, line_of_sight: float | None) -> None:
        self.say("Get comfortable", "Look straight ahead, and rest your hands.")
        self._settling.append(points)
        count = round(_SETTLING / seconds)
        if len(self._settling) < count:
            return
        frames = np.array(self._settling[-count:])
        trunk = frames[:, : Landmark.NOSE + 1]
        trunk = trunk if line_of_sight is None else flattened(trunk, depth_axis(line_of_sight))
        drift = np.nan_to_num(np.ptp(trunk, axis=0)).max()
        if drift > _SETTLED_WITHIN and len(self._settling) * seconds < _LONGEST_SETTLING:
            return
        self._settling.clear()
        person = self.person
        seat = Seat.under(
            frames, person.height or BodySettings().patient_height, bool(person.height), person.seated
        )
        if line_of_sight is not None:
            seat = replace(seat, facing=squared_up(seat.facing, self.camera_plane, line_of_sight))
            self.depth = depth_axis(line_of_sight, seat.facing)
        if not self._body:
            self.skeleton, self.surface = Skeleton(seat.measurements), Surface(seat.measurements)
            self._poser = Poser(self.skeleton, exact_hands=True)
        self._seat, self.seated, self.tracked_origin = seat, seat.seated, seat.room_origin
        self._follower = UpperBodyFollower(self.skeleton, seat.seated)
        self._follow(seat.local(points))
        self.upright = self.body
        """The body at rest."""

    def _follow(self, points: Floats) -> None:
        self.points, self._body = points, self._follower.follow(points)
        if self.depth:
            self._body = upright_in_the_picture(self._body, self.depth)
        self._shifts = self.amplifier.shifts(self.surface, self._body)
        self.palms = {side: plus(arm.palm, self._shifts[side]) for side, arm in self._body.arms.items()}
        self._recent.append((self.seconds, self._body))
        while self.seconds - self._recent[0][0] > _SPEED_OVER + 1e-9:
            self._recent.popleft()
