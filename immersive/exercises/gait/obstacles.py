"""Obstacle avoidance: walking round flowers and small animals, on a straight or a winding road."""

import math
import random

import numpy as np

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.arrays import Floats
from immersive.exercises.feedback import Praise
from immersive.exercises.gait.game import GaitGame, Parameters
from immersive.exercises.gait.paths import Path, weaving_path
from immersive.exercises.gait.room import Body, Room
from immersive.exercises.gait.rounds import (
    OFF_PATH,
    PATH_PRAISE,
    SPEED_PRAISE,
    PathRound,
    Round,
    speed_criterion,
)
from immersive.exercises.gait.scene import Thing

ROAD = 1.3  # m wide, which fits the narrowest room
_STILL_KINDS, _MOVING_KINDS = ("flower_bush", "flower_pot", "rock"), ("tortoise", "ladybird", "hedgehog")
_ELBOW_ROOM = 0.15  # m between obstacles, beyond the visual circle
_BENDS = (0.15, 0.35)  # m of amplitude for a winding road
_CANDIDATES, _LINES = 400, 136


class Obstacles(GaitGame):
    name, title, place = "obstacles", "Obstacles", "garden"
    difficulty = Difficulty(
        (
            Parameter("size_m", "Width of each obstacle", 0.36, 0.68, 0.08, (0.1, 0.9)),
            Parameter("number", "How many obstacles there are", 3, 5, 1, (3, 9), whole=True),
            Parameter("moving_mps", "How fast obstacles cross the road", 0, 0.15, 0.05, (0, 0.5)),
        ),
        (Criterion("bumps", "the number of bumps", "accuracy", True, 0), OFF_PATH, speed_criterion(0.7, 0.5)),
        accuracy_weight=0.65,
    )
    praises = (
        Praise(
            "bumps",
            -1,
            "Your bumps fell from {before} to {now}.",
            "You touched nothing.",
            "Take your time, and look for the wider gap.",
        ),
        *PATH_PRAISE,
        SPEED_PRAISE,
    )
    integration = ("slalom", "bends to the road")

    def room_needed(self, parameters: Parameters, integrated: bool) -> str | None:
        room, size = self.room, parameters["size_m"]
        smallest, largest = ROAD / 2 - room.visual, ROAD - 2 * room.visual
        if not smallest - 1e-9 <= size <= largest + 1e-9:
            return f"obstacles {smallest:.2f} to {largest:.2f} m wide, to suit the visual circle"
        length = parameters["number"] * (size + room.visual + _ELBOW_ROOM)
        return room.lacks_width(ROAD + 2 * _BENDS[0] * integrated) or room.lacks_training_length(length)

    def start_reach(self, parameters: Parameters) -> float:
        return ROAD / 2

    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        room = self.room
        lane = room.lane(self.body, 0)
        amplitude = min((room.width - ROAD) / 2, _BENDS[1])
        path = (
            weaving_path(room, lane, ROAD, chance, (amplitude, amplitude))
            if self.integrated
            else Path(lane, ROAD)
        )
        return _Avoiding(room, path, parameters, self.body, chance)


class _Avoiding(PathRound):
    def __init__(
        self, room: Room, path: Path, parameters: Parameters, body: Body, chance: random.Random
    ) -> None:
        super().__init__(room, path, "Walk round everything in your way", "Stay on the path.")
        size, self._speed = parameters["size_m"], parameters["moving_mps"]
        self._swing, self._touch = (ROAD - size) / 2, (size + room.collider) / 2
        xs, self._offsets = _layout(room, path, int(parameters["number"]), size, body, chance)
        self._centres = [path.y_at(x) for x in xs]
        self._ways = [-math.copysign(1, offset) for offset in self._offsets]
        kinds = _MOVING_KINDS if self._speed else _STILL_KINDS
        self.scene.things = [
            Thing(
                chance.choice(kinds),
                x,
                centre + offset,
                size,
                way * math.pi / 2,
                self._speed,
                in_the_way=True,
            )
            for x, centre, offset, way in zip(xs, self._centres, self._offsets, self._ways, strict=True)
        ]
        self._met: set[int] = set()
        self._bumps = 0

    def step(self, body: Body, seconds: float, counted: float) -> None:
        super().step(body, seconds, counted)
        for index, thing in enumerate(self.scene.things):
            if self._speed:
                self._offsets[index] += self._ways[index] * self._speed * seconds
                if self._offsets[index] * self._ways[index] > self._swing:
                    self._ways[index] *= -1
                    thing.heading = -thing.heading
                thing.y = self._centres[index] + self._offsets[index]
            if abs(thing.x - body.x) < self._touch and body.distance_to(thing.x, thing.y) < self._touch:
                self.scene.astray = True
                self._bumps += bool(counted) and index not in self._met
                self._met.add(index)

    def measures(self) -> dict[str, float]:
        return {"bumps": self._bumps} | super().measures()


def _layout(
    room: Room, path: Path, count: int, size: float, body: Body, chance: random.Random
) -> tuple[list[float], list[float]]:
    """The x of each obstacle, and its offset from the road's centre.

    Lyu's algorithm 2 is a heuristic, so this goes by its two aims. Obstacles are always further apart than
    the visual circle, and leave that much beside them, so there is a way through. Of many layouts, those
    that block every lane and every straight line from the patient are kept, and then one of middling effort.
    """
    draw, lane = np.random.default_rng(chance.getrandbits(63)), path.lane
    pitch, swing = size + room.visual + _ELBOW_ROOM, (ROAD - size) / 2
    slack = (lane.length - count * pitch) / count
    along = (np.arange(count) + 0.5) * (pitch + slack) + 0.5 * slack * draw.uniform(
        -1, 1, (_CANDIDATES, count)
    )
    # Each has one at the left, one in the middle and one at the right.
    shares = draw.uniform(-1, 1, (_CANDIDATES, count))
    shares[:, :3] = draw.uniform([-1, -0.25, 0.75], [-0.75, 0.25, 1], (_CANDIDATES, 3))
    offsets = swing * draw.permuted(shares, axis=1)

    edge = (ROAD + room.gravity) / 2
    ends = np.linspace(-edge, edge, _LINES)
    behind = max((lane.start - body.x) * lane.direction, 0)
    from_patient = body.y + (ends - body.y) * ((along + behind) / (lane.length + behind))[..., None]
    touch = (size + room.collider) / 2 - edge / _LINES - 0.005

    def open_lines(ys: Floats) -> Floats:
        return np.asarray((np.abs(ys - offsets[..., None]) > touch).all(axis=1).sum(axis=1))

    gaps = open_lines(ends) + open_lines(from_patient)
    best = np.flatnonzero(gaps == gaps.min())
    effort = np.abs(np.diff(offsets[best], axis=1)).sum(axis=1)
    chosen = best[np.argsort(effort)[len(best) // 2]]
    return [lane.at(metres) for metres in along[chosen].tolist()], offsets[chosen].tolist()
