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
_ACCELERATION, _LONGEST_CHANGE = 0.6, 1.2  # m/s² at least, and s; a slower change would go unnoticed
_PIECE = 2.2  # m at one pace, at least
_DRIFT_PER_ZONE = 1.25  # zones that a steady walker must gain or lose in each piece, so as not to pass
_LEASH, _COAXING = 0.1, 0.2  # m and m/s by which the dog leads a patient who is getting going again
_BELT_END = 0.5  # m at each end of a belt, to which the patient is never led
_FURTHEST_DRIFT = 0.4  # m from the middle of a belt
_SWEEPS = 3.5  # times as far as that, which the dog drifts on one course at least
_WIDEST_ZONE = 0.9  # m


class Speed(GaitGame):
    """The gait game of staying in a zone beside a dog that speeds up and slows down."""

    name, title, place = "speed", "Keeping up", "vineyard"
    figures = ("dog",)
    has_companion = False  # It has a dog of its own.
    filmed_from = "side"
    difficulty = Difficulty(
        (
            Parameter("pace_mps", "The dog's average pace", 0.3, 1.0, 0.1, (0.1, 1.6)),
            Parameter("change_pct", "How much faster and slower it goes", 50, 60, 5, (20, 80)),
            Parameter("zone_m", "Length of the zone beside it", _WIDEST_ZONE, 0.6, 0.15, (0.3, 2)),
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

    def room_needed(self, parameters: Parameters, integrated: bool) -> str | None:
        return self.room.lacks_training_length(2 * _shortest_piece(parameters))

    def start_reach(self, parameters: Parameters) -> float:
        return _PATH / 2

    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        path = Path(self.room.lane(self.body, 0), _PATH)
        return (_DriftingOnBelt if self.room.paced_by_belt else _KeepingUp)(
            self.room, path, parameters, chance
        )


def _shortest_piece(parameters: Parameters) -> float:
    return _DRIFT_PER_ZONE * parameters["zone_m"] / (parameters["change_pct"] / 100)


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
        self._acceleration = max(_ACCELERATION, 2 * self._pace * self._change / _LONGEST_CHANGE)
        self._way = chance.choice((-1, 1))
        pieces = max(int(lane.length / max(_PIECE, _shortest_piece(parameters))), 2)
        self._changes = [
            (piece + chance.uniform(-0.15, 0.15)) * lane.length / pieces for piece in range(1, pieces)
        ]
        self._outside, self._gap, self._under_way = Lapses(), 0.0, False

    def must_move(self, body: Body) -> bool:
        """Whether standing is a halt. While the dog walks, it is one only for a patient behind its zone."""
        return not self._dog.speed or (self._zone.x - body.x) * self.lane.direction > self._zone.length / 2

    def step(self, body: Body, seconds: float, counted: float) -> None:
        super().step(body, seconds, counted)
        judged = self._lead(body, seconds, counted)
        self._dog.x = self._zone.x
        share = abs(body.x - self._zone.x) / (self._zone.length / 2)
        self._zone.tone = "plain" if share > 1 else "good"
        self.scene.astray = judged and share > 1
        # Running ahead must not cut the time outside short, so the patient waits at the finish for the dog.
        self.timed = self.progress < self.lane.length
        ahead = (body.x - self._zone.x) * self.lane.direction > self._zone.length / 2
        self.done &= self.room.paced_by_belt or not (ahead and self._dog.speed)
        if judged:
            self._outside.watch(share > 1, counted)
            self._gap += 0.0 if self._outside.excused else share * counted

    def _lead(self, body: Body, seconds: float, counted: float) -> bool:
        """Moves the zone, and says whether the patient is expected to be in it."""
        dog, lane = self._dog, self.lane
        covered = (self._zone.x - lane.start) * lane.direction
        if not self.started:
            return False
        if covered >= lane.length:
            # The dog waits at the finish. Time outside its zone still counts, but time inside does not.
            dog.speed = 0.0
            return abs(body.x - self._zone.x) > self._zone.length / 2
        if not self._under_way:
            self._under_way, dog.speed = True, min(body.speed, self._pace * (1 + self._change))
        if not counted:
            dog.speed = min(dog.speed, body.speed + _COAXING)
            self._zone.x = min(max(self._zone.x, body.x - _LEASH), body.x + _LEASH)
        way = self._way * (-1) ** sum(covered > change for change in self._changes)
        wanted = self._pace * (1 + way * self._change) - dog.speed
        dog.speed += math.copysign(min(abs(wanted), self._acceleration * seconds), wanted)
        self._zone.x += lane.direction * dog.speed * seconds
        return True

    def measures(self) -> dict[str, float]:
        watched = self._outside.watched
        gap = 100 * self._gap / watched if watched else 0.0
        speed = {name: value for name, value in super().measures().items() if name == "speed_mps"}
        return {"outside_pct": self._outside.percent, "gap_pct": gap} | speed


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
        if self._pause <= 0:
            self._offset += self._way * self._drift(body.belt_speed) * seconds
            if self._way * self._offset >= self._reach:
                self._offset, self._way = self._way * self._reach, -self._way
                self._pause = self._chance.uniform(1, 2)
        self._zone.x = body.carried + self._offset
        self._dog.speed = body.belt_speed
        return self.started

    def _drift(self, belt_speed: float) -> float:
        """The dog's drift in m/s: enough to reach both ends, but never so that the patient must stand."""
        gain = self.room.gain_ahead
        for_level = gain * self._pace * self._change / 3
        for_both_ends = _SWEEPS * self._reach * belt_speed / self.lane.length
        return min(max(for_level, for_both_ends), gain * belt_speed / 2)
