"""Planning while walking: visiting the stations of an everyday job in the order that makes sense."""

import math
import random
from itertools import pairwise

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.exercises.feedback import Praise
from immersive.exercises.gait.following import Gap
from immersive.exercises.gait.game import GaitGame, Parameters
from immersive.exercises.gait.room import Body, Spot
from immersive.exercises.gait.rounds import Round, speed_criterion
from immersive.exercises.gait.scene import Scene, Thing
from immersive.exercises.gait.visiting import Chooser, room_for_spots, spots_near
from immersive.exercises.neglect import NeglectSettings

# Each job's stations, in order. Any few of them, kept in that order, still make sense.
JOBS = {
    "Make carrot soup": {
        "vegetable_bed": "Pull carrots",
        "well": "Wash carrots",
        "table": "Chop carrots",
        "stove": "Cook soup",
        "bench": "Eat soup",
    },
    "Bake an apple pie": {
        "apple_tree": "Pick apples",
        "well": "Wash apples",
        "table": "Fill the pie",
        "stove": "Bake the pie",
        "bench": "Eat the pie",
    },
    "Do the laundry": {
        "basket": "Gather clothes",
        "well": "Wash clothes",
        "washing_line": "Dry clothes",
        "table": "Iron clothes",
        "shed": "Put them away",
    },
    "Grow your dinner": {
        "shed": "Fetch seeds",
        "vegetable_bed": "Sow seeds",
        "well": "Water shoots",
        "basket": "Harvest",
        "stove": "Cook dinner",
    },
}
_CHORES = {
    "apple_tree": "Prune the tree",
    "basket": "Mend the basket",
    "bench": "Paint the bench",
    "shed": "Oil the door",
    "stove": "Clean the stove",
    "vegetable_bed": "Pull weeds",
    "washing_line": "Dry a towel",
}
_PITCH = 1.2  # m between stations, which leaves room for their words
_LAYOUTS = 21
_SETTING_OFF = 0.4  # m from where the patient stood to read the signs


class Planning(GaitGame):
    """The gait game of visiting the steps of an everyday job in order, among decoys."""

    name, title, place = "planning", "Planning", "allotment"
    figures = tuple({kind: None for job in JOBS.values() for kind in job})
    is_cognitive = True
    difficulty = Difficulty(
        (
            Parameter("steps", "The steps of the job", 2, 5, 1, (2, 5), whole=True),
            Parameter("decoys", "Stations that have nothing to do with it", 0, 3, 1, (0, 3), whole=True),
            Parameter(
                "numbered", "Whether the steps are numbered (1) or not (0)", 1, 0, 1, (0, 1), whole=True
            ),
        ),
        (
            Criterion("wrong_visits", "the number of visits out of order", "accuracy", True, 0, 1),
            speed_criterion(0.45, 0.4),
        ),
        accuracy_weight=0.75,
    )
    praises = (
        Praise(
            "wrong_visits",
            -1,
            "Your visits out of order fell from {before} to {now}.",
            "You got the job done in good order.",
            "You got the job done. Next time, read every sign before you set off.",
        ),
        Praise("speed_mps", 0.05, "You went from step to step more briskly.", "You got the job done.", ""),
    )
    unsafe_on_belt = "it needs stopping and turning at each station"
    setting_groups = (*GaitGame.setting_groups, NeglectSettings)

    def room_needed(self, parameters: Parameters, integrated: bool) -> str | None:
        return room_for_spots(self.room, int(parameters["steps"] + parameters["decoys"]), _PITCH)

    def start_spot(self, parameters: Parameters, track: str) -> Spot | None:
        return None

    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        job, count = chance.choice(list(JOBS)), int(parameters["steps"])
        steps = [list(JOBS[job].items())[index] for index in sorted(chance.sample(range(5), count))]
        if parameters["numbered"]:
            steps = [(kind, f"{number}. {words}") for number, (kind, words) in enumerate(steps, 1)]
        chores = chance.sample(
            [chore for chore in _CHORES.items() if chore[0] not in JOBS[job]], int(parameters["decoys"])
        )
        total, here = count + len(chores), (self.body.x, self.body.y)
        places = spots_near(self.room, self.body, total + 2, _PITCH, self.steering.targets, self.screen_at)

        def walk(layout: list[Spot]) -> float:
            return sum(math.dist(*leg) for leg in pairwise([here, *layout[:count]]))

        def turns_back(layout: list[Spot]) -> bool:
            xs = [x for x, _ in layout[:count]]
            return count < 3 or sorted(xs) not in (xs, xs[::-1])

        # It takes an order that needs a middling walk, and cannot be solved by going down the row.
        layouts: list[list[Spot]] = []
        while len(layouts) < _LAYOUTS:
            layouts += filter(turns_back, [chance.sample(places, total)])
        layout = sorted(layouts, key=walk)[_LAYOUTS // 2]
        stations = [
            Thing(kind, *spot, 0.6, -math.pi / 2, label=words)
            for (kind, words), spot in zip(steps + chores, layout, strict=True)
        ]
        return _Ordering(job, stations, count, here)


class _Ordering(Round):
    def __init__(self, job: str, stations: list[Thing], steps: int, start: Spot) -> None:
        self._to_do, self._leg_start = stations[:steps], start
        self._stations = sorted(stations, key=lambda station: station.x)
        self._chooser = Chooser([(station.x, station.y) for station in self._stations])
        self.scene = Scene(
            "order",
            job,
            "Stand at each step, in the right order.",
            things=self._stations,
            marks=self._chooser.marks,
        )
        self._wrong, self._set_off, self._leg_seen = 0, False, True
        self._metres = self._seconds = self._leg_seconds = 0.0
        self._on_arrival = 0.0, 0.0
        """The leg's metres and seconds when the patient last stepped on to a station."""

    def carry_on(self, body: Body, gap: Gap) -> bool:
        return True

    def step(self, body: Body, seconds: float, counted: float) -> None:
        # Reading the signs at first is free, and so is standing at a station to choose it.
        if not self._set_off and body.distance_to(*self._leg_start) > _SETTING_OFF:
            self._set_off, self._leg_start = True, (body.x, body.y)
        if self._set_off:
            if not self._chooser.at_a_spot:
                self._on_arrival = body.distance_to(*self._leg_start), self._leg_seconds
            self._leg_seconds += seconds
        self._leg_seen &= bool(counted)
        chosen = self._chooser.chosen(body, seconds)
        if chosen is None:
            return
        station = self._stations[chosen]
        if station is self._to_do[0]:
            self._end_leg(body)
            self._chooser.marks[chosen].shown, station.label = False, "Done"
            self._to_do.pop(0)
            self.scene.detail, self.done = "Good. What comes next?", not self._to_do
            return
        self._wrong += bool(counted)
        later = station in self._to_do
        self.scene.detail = (
            "Not yet. What must come before that?" if later else "That is a job for another day."
        )

    def _end_leg(self, body: Body) -> None:
        if self._leg_seen:
            metres, seconds = self._on_arrival
            self._metres, self._seconds = self._metres + metres, self._seconds + seconds
        self._leg_start, self._leg_seconds, self._on_arrival = (body.x, body.y), 0.0, (0.0, 0.0)
        self._leg_seen = self._set_off = True

    def measures(self) -> dict[str, float]:
        speed = {"speed_mps": self._metres / self._seconds} if self._seconds else {}
        return {"wrong_visits": self._wrong} | speed
