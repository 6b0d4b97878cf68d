"""The walk between two rounds of a gait game, which brings the patient to where the next one starts."""

import math

from immersive.exercises.gait.room import Body, Room, Spot
from immersive.exercises.gait.rounds import STILL
from immersive.exercises.gait.scene import Mark, Scene, Thing

_ARRIVED = 0.3  # m from a spot
_NEARLY_BACK = 0.5  # m before the start's rest zone, which leaves time to hear the words and stop
_POINTERS_APART = 0.7  # m
_TO_THE_CIRCLE = "Walk to the circle", "Stand still there, and the next one starts."
_WALK_BACK = "Walk back to the start", "Turn slowly. You will hear when you are there."
_TURN_ROUND = "Stop, and turn to the screen", "Then stand in the circle."


class WalkBack:
    """Leads the patient to the spot `goal`, with a circle there and arrows on the way.

    If courses lead only towards the screen (`is_one_way`), the patient walks back facing away from it. They
    are then told when to stop and turn round.
    """

    def __init__(self, room: Room, body: Body, goal: Spot, escort: list[Thing], is_one_way: bool) -> None:
        """`escort` are the animals that wait at the goal."""
        self._room, self._body, self._goal = room, body, goal
        self._faces_away = is_one_way and not self._is_nearly_back
        words = _WALK_BACK if self._faces_away else _TO_THE_CIRCLE
        self.scene = Scene("go", *words, things=escort, marks=self._circle_and_arrows())

    @property
    def is_on_the_way(self) -> bool:
        return self._body.distance_to(*self._goal) >= _ARRIVED

    @property
    def stands_at_the_goal(self) -> bool:
        return not (self.is_on_the_way or self._body.speed > STILL)

    def tell_to_turn_if_due(self) -> bool:
        """Tells a patient who is nearly back to turn round, once. Returns whether it has just done so."""
        if not (self._faces_away and self._is_nearly_back):
            return False
        self._faces_away = False
        self.scene.say("go", *_TURN_ROUND)
        return True

    @property
    def _is_nearly_back(self) -> bool:
        return self._body.x < _NEARLY_BACK - self._room.training_length / 2

    def _circle_and_arrows(self) -> list[Mark]:
        body, goal = self._body, self._goal
        way = math.atan2(goal[1] - body.y, goal[0] - body.x)
        distances = [_POINTERS_APART * n for n in range(1, int(body.distance_to(*goal) / _POINTERS_APART))]
        arrows = [
            Mark("pointer", body.x + each * math.cos(way), body.y + each * math.sin(way), 0.8, way=way)
            for each in distances
        ]
        return [Mark("goal", *goal, 2 * _ARRIVED + 0.1), *arrows]


def marks_beyond_the_path(room: Room, finished: Scene) -> list[Mark]:
    """A circle just past the end of a finished round's path, in which to stop. A belt has none."""
    if not finished.path or room.on_belt:
        return []
    lane, furthest = finished.path.lane, room.width / 2 - _ARRIVED
    y = min(max(finished.path.ys[-1], -furthest), furthest)
    return [Mark("goal", lane.at(lane.length + _ARRIVED), y, 2 * _ARRIVED, tone="good")]
