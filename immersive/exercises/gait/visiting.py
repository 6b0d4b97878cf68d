"""Spots in two rows, which a patient chooses by standing in them, or by turning there."""

from immersive.adaptation.neglect import TargetRange
from immersive.exercises.gait.room import Body, Room, ScreenPlace, Spot
from immersive.exercises.gait.rounds import STILL
from immersive.exercises.gait.scene import Mark
from immersive.exercises.gait.turning import NEARLY

SPOT = 0.62  # m across
_DWELL = 1.0  # s


def spots_near(
    room: Room,
    body: Body,
    count: int,
    pitch: float,
    targets: TargetRange | None = None,
    screen_at: ScreenPlace = "auto",
) -> list[Spot]:
    """Up to `count` places in the columns nearest to the patient, with none under their feet.

    If `screen_at` says where the screen is, the columns are those nearest to the room's middle instead.

    With neglect, no place goes further into the neglected side than `targets` allows. On a screen at the
    room's end, left is +y, so the row on that side moves inwards. On any other, left is -x, so the columns
    shift along the room.
    """

    def remoteness(x: float) -> float:
        if not targets or screen_at == "end":
            return abs(x - body.x if screen_at == "auto" else x)
        beyond = -targets.sign * x + pitch / 4 - targets.share * room.length / 2
        return room.length + beyond if beyond > 0 else -beyond

    columns = int((room.length - SPOT - pitch / 2) / pitch + 1e-6) + 1
    xs = [(column - (columns - 1) / 2) * pitch for column in range(columns)]
    side = min(room.width / 2 - SPOT / 2, 0.62)
    # The far row stands half a place along, so that from the side nothing hides it.
    places = [(x + way * pitch / 4, way * side) for x in sorted(xs, key=remoteness) for way in (1, -1)]
    if targets and screen_at == "end":
        places = [(x, y * targets.share if y * targets.sign > 0 else y) for x, y in places]
    return [place for place in places if body.distance_to(*place) > SPOT / 2 + 0.1][:count]


def room_for_spots(room: Room, count: int, pitch: float) -> str | None:
    columns = (count + 3) // 2  # The patient may stand on two.
    return room.lacks_length((columns - 0.5) * pitch + SPOT)


class Chooser:
    """Detects which of several spots the patient chooses, by standing in it for a second or turning there."""

    def __init__(self, spots: list[Spot], turn: float = 0.0) -> None:
        """With a `turn` in radians, the patient must turn that far to choose a spot."""
        self.marks = [Mark("turn" if turn else "spot", x, y, SPOT) for x, y in spots]
        self._turn = turn
        self._inside: Mark | None = None
        self._taken = False
        self._facing: float | None = None

    @property
    def at_a_spot(self) -> bool:
        return self._inside is not None

    def chosen(self, body: Body, seconds: float) -> int | None:
        """The index of a spot, once, when it is chosen. To choose it again, the patient must leave it."""
        inside = self._inside
        # A little further to leave than to enter, for a patient who sways.
        if inside and (not inside.shown or body.distance_to(inside.x, inside.y) > SPOT / 2 + 0.12):
            inside.progress, inside = 0.0, None
        if not inside:
            near = (mark for mark in self.marks if mark.shown and body.distance_to(mark.x, mark.y) < SPOT / 2)
            self._inside, self._taken, self._facing = next(near, None), False, None
            return None
        if self._taken:
            return None
        if not self._turn:
            inside.progress = inside.progress + seconds / _DWELL if body.speed < 1.3 * STILL else 0.0
        elif self._facing is not None:
            inside.progress = abs(body.facing - self._facing) / (self._turn - NEARLY)
        elif body.speed < 1.3 * STILL:
            self._facing = body.facing
        self._taken = inside.progress >= 1
        return self.marks.index(inside) if self._taken else None
