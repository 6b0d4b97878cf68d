"""One segment of a gait exercise, and the counting that several kinds share."""

from abc import ABC, abstractmethod

from immersive.adaptation.difficulty import Criterion
from immersive.exercises.feedback import Praise
from immersive.exercises.gait.following import Gap
from immersive.exercises.gait.paths import Path
from immersive.exercises.gait.room import Body, Room
from immersive.exercises.gait.scene import Mark, Scene

STILL = 0.15  # m/s, below which a patient stands
_MOVED_UNSEEN = 0.5  # m, beyond which a segment starts again
_SHORTEST_LAPSE = 0.1  # s; a tracker's jitter at an edge is no lapse

OFF_PATH_TIMES = Criterion("off_path_times", "the number of steps off the path", "accuracy", True, 1)
OFF_PATH = Criterion("off_path_pct", "time off the path", "accuracy", True, 10)
PATH_PRAISE = (
    Praise(
        "off_path_pct",
        -3,
        "Your time off the path fell from {before} to {now}.",
        "You kept to the path.",
        "Look a little ahead, and aim for the middle of the path.",
        tip_if_brisk="Slow down a little, and aim for the middle of the path.",
    ),
    Praise(
        "off_path_times",
        -1,
        "Your steps off the path fell from {before} to {now}.",
        "You kept to the path.",
        "Look a little ahead, and aim for the middle of the path.",
    ),
)
SPEED_PRAISE = Praise(
    "speed_mps", 0.05, "Your speed rose from {before} to {now}.", "You walked at {now}.", ""
)


def speed_criterion(first: float, last: float) -> Criterion:
    return Criterion("speed_mps", "speed", "efficiency", False, first, last)


class Lapses:
    """Counts how often and how long something was wrong.

    A lapse that begins while nothing counts is excused entirely.
    """

    def __init__(self) -> None:
        self.times = 0
        self.seconds = self.watched = self._this_one = 0.0
        self.excused = False

    def watch(self, wrong: bool, counted: float) -> None:
        self.excused = wrong and (self.excused or not counted)
        if self.excused:
            return
        self.watched += counted
        before, self._this_one = self._this_one, self._this_one + counted if wrong else 0.0
        self.seconds += counted if wrong else 0.0
        self.times += before < _SHORTEST_LAPSE <= self._this_one

    @property
    def percent(self) -> float:
        return 100 * self.seconds / self.watched if self.watched else 0.0


class Round(ABC):
    """One segment of a gait game, which keeps its own scene and measures until it is `done`."""

    scene: Scene
    done = False

    @property
    def seen_enough(self) -> bool:
        """Whether enough of it counted for a score. Otherwise a poor tracker would raise the level."""
        return True

    def must_move(self, body: Body) -> bool:
        """Whether standing still would now be a halt. It is not during a stop, or while choosing a spot."""
        return self.scene.task not in ("halt", "pair", "order")

    def carry_on(self, body: Body, gap: Gap) -> bool:
        """Whether the round can go on after lost tracking or a pause. If not, it starts afresh."""
        return gap.moved <= _MOVED_UNSEEN

    @abstractmethod
    def step(self, body: Body, seconds: float, counted: float) -> None:
        """Advances the round.

        `counted` is `seconds`, or 0 just after tracking returns, when no fault may count.
        """

    @abstractmethod
    def measures(self) -> dict[str, float]: ...


class PathRound(Round):
    """Walking a path from its start line to its finish line."""

    def __init__(self, room: Room, path: Path, title: str, detail: str = "") -> None:
        self.room, self.path, self.lane = room, path, path.lane
        middle = path.y_at(self.lane.finish)
        low, high = (
            max(middle - path.width / 2, -room.width / 2),
            min(middle + path.width / 2, room.width / 2),
        )
        finish = Mark("line", self.lane.finish, (low + high) / 2, 0.12, high - low, tone="good")
        self.scene = Scene("walk", title, detail, path, marks=[finish])
        self.started = False
        self.progress = 0.0
        """Metres along the lane."""
        self.off_path = Lapses()
        self.timed = True
        """Whether the present moment counts towards the speed."""
        self._index = 0
        self._metres = self._seconds = self._metres_missed = 0.0

    @property
    def seen_enough(self) -> bool:
        return self._metres_missed <= self.lane.length / 2

    def carry_on(self, body: Body, gap: Gap) -> bool:
        # On a belt the round always goes on: the patient cannot have gone far, though a step looks large.
        return self.room.on_belt or super().carry_on(body, gap)

    def step(self, body: Body, seconds: float, counted: float) -> None:
        path, before, progress_before = self.path, self._index, self.progress
        self.progress = (body.x - self.lane.start) * path.direction
        self._index, away = path.nearest(body.x, body.y, before)
        if self.progress < 0 or not self.started:
            self.started |= self.progress >= 0
            self.scene.astray = False
            return
        astray = away > (path.width + self.room.gravity) / 2 or abs(body.y) > self.room.width / 2
        self.scene.astray = astray
        self.off_path.watch(astray, counted)
        if not counted or self.off_path.excused:
            self._metres_missed += self.progress - progress_before
        if counted and self.timed:
            self._metres += path.along[self._index] - path.along[before]
            self._seconds += counted
        self.done = self.progress >= self.lane.length

    def measures(self) -> dict[str, float]:
        measures = {"off_path_times": self.off_path.times, "off_path_pct": self.off_path.percent}
        # Unless it is self-paced, a treadmill's speed says nothing of the patient.
        if self._seconds and not self.room.paced_by_belt:
            measures["speed_mps"] = max(self._metres, 0) / self._seconds
        return measures
