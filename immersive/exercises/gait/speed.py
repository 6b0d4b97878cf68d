"""Speed adaptation: keeping beside a dog whose pace changes."""

import math
import random

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.exercises.feedback import Praise
from immersive.exercises.gait.game import GaitGame, Parameters
from immersive.exercises.gait.paths import Path
from immersive.exercises.gait.room import Body, Room
from immersive.exercises.gait.rounds import Lapses, PathRound, Round
from immersive.exercises.gait.scene import Mark, Thing

_PATH = 0.9  # m wide
_ACCELERATION = 0.6  # m/s²
_PIECE = 2.2  # m, about, at one pace
_BELT_END = 0.5  # m at each end of a belt, to which the patient is never led
_SLOWEST_DRIFT, _FURTHEST_DRIFT = 0.05, 0.4  # m/s and m along a belt
_WIDEST_ZONE = 1.2  # m


class Speed(GaitGame):
    name, title, place = "speed", "Keeping up", "beach"
    difficulty = Difficulty(
        (
            Parameter("pace_mps", "The dog's average pace", 0.3, 1.0, 0.1, (0.1, 1.6)),
            Parameter("change_pct", "How much faster and slower it goes", 20, 40, 10, (5, 60)),
            Parameter("zone_m", "Length of the zone beside it", _WIDEST_ZONE, 0.6, 0.3, (0.3, 2)),
        ),
        (
            Criterion("outside_pct", "time outside the zone", "accuracy", True, 15),
            Criterion("gap_pct", "the average distance from the zone's middle", "efficiency", True, 50, 60),
        ),
        accuracy_weight=0.6,
    )
    praises = (
        Praise(
            "outside_pct",
            -5,
            "Your time outside the zone fell from {before} to {now}.",
            "You stayed with the dog.",
            "Watch the dog, and change your pace when it does.",
        ),
        Praise("gap_pct", -8, "You kept closer to the dog.", "You stayed with the dog.", ""),
    )

    def start_reach(self, parameters: Parameters) -> float:
        return _PATH / 2

    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        path = Path(self.room.lane(self.body, 0), _PATH)
        return (_DriftingOnBelt if self.room.on_belt else _KeepingUp)(self.room, path, parameters, chance)


class _KeepingUp(PathRound):
    """The dog waits at the start line, then is faster and slower by turns, over pieces of uneven length."""

    def __init__(self, room: Room, path: Path, parameters: Parameters, chance: random.Random) -> None:
        super().__init__(
            room, path, "Keep beside the dog", "Stay in the zone as it speeds up and slows down."
        )
        lane, self._pace, self._change = path.lane, parameters["pace_mps"], parameters["change_pct"] / 100
        self._zone = Mark("zone", lane.start, 0, parameters["zone_m"], _PATH)
        self._dog = Thing("dog", lane.start, _PATH / 2 + 0.3, 0.8, 0 if lane.direction > 0 else math.pi)
        self.scene.task, self.scene.things = "keep up", [self._dog]
        self.scene.marks.append(self._zone)
        self._way = chance.choice((-1, 1))
        pieces = max(round(lane.length / _PIECE), 2)
        self._changes = [
            (piece + chance.uniform(-0.25, 0.25)) * lane.length / pieces for piece in range(1, pieces)
        ]
        self._outside, self._gap = Lapses(), 0.0
        self._last_x: float | None = None

    def step(self, body: Body, seconds: float, counted: float) -> None:
        super().step(body, seconds, counted)
        if not self._lead(body, seconds, counted):
            return
        self._dog.x = self._zone.x
        share = abs(body.x - self._zone.x) / (self._zone.length / 2)
        self._outside.watch(share > 1, counted)
        self._gap += share * counted
        self.scene.astray = share > 1
        self._zone.tone = "plain" if share > 1 else "good"

    def _lead(self, body: Body, seconds: float, counted: float) -> bool:
        """Moves the zone, and says whether the patient is expected to be in it."""
        dog, lane = self._dog, self.lane
        covered = (self._zone.x - lane.start) * lane.direction
        if not self.started or covered >= lane.length:
            dog.speed = 0.0
            return False
        if self._last_x is None:
            dog.speed = min(body.speed, self._pace * (1 + self._change))
        elif not counted:
            # The dog waited while the patient was unseen, so it makes up what they walked.
            self._zone.x += body.x - self._last_x - lane.direction * dog.speed * seconds
        self._last_x = body.x
        way = self._way * (-1) ** sum(covered > change for change in self._changes)
        wanted = self._pace * (1 + way * self._change) - dog.speed
        dog.speed += math.copysign(min(abs(wanted), _ACCELERATION * seconds), wanted)
        self._zone.x += lane.direction * dog.speed * seconds
        return True

    def measures(self) -> dict[str, float]:
        watched = self._outside.watched
        mine = {
            "outside_pct": self._outside.percent,
            "gap_pct": 100 * self._gap / watched if watched else 0.0,
        }
        return mine | {name: value for name, value in super().measures().items() if name == "speed_mps"}


class _DriftingOnBelt(_KeepingUp):
    """A belt sets the pace, so the dog drifts forwards and back, never near the belt's ends."""

    def __init__(self, room: Room, path: Path, parameters: Parameters, chance: random.Random) -> None:
        super().__init__(room, path, parameters, chance)
        self.scene.detail = "Move a little forwards and back on the belt to stay in the zone."
        reach = room.gain_ahead * min(room.settings.belt_length / 2 - _BELT_END, _FURTHEST_DRIFT)
        self._zone.length = 1.2 * reach * min(parameters["zone_m"] / _WIDEST_ZONE, 1)
        self._reach, self._offset, self._pause, self._chance = reach, 0.0, 0.0, chance

    def _lead(self, body: Body, seconds: float, counted: float) -> bool:
        self._pause -= seconds
        if self.started and self._pause <= 0:
            drift = self.room.gain_ahead * max(self._pace * self._change / 2, _SLOWEST_DRIFT)
            self._offset += self._way * drift * seconds
            if self._way * self._offset >= self._reach:
                self._offset, self._way, self._pause = (
                    self._way * self._reach,
                    -self._way,
                    self._chance.uniform(1, 3),
                )
        self._zone.x = self._dog.x = body.carried + self._offset
        self._dog.speed = min(body.speed, 2.0)
        return self.started
