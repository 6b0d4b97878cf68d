"""Memory while walking: finding pairs of veiled animal statues. On a treadmill, `recall` takes its place."""

import math
import random
from typing import Self

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.exercises.feedback import Praise
from immersive.exercises.gait.following import Gap
from immersive.exercises.gait.game import GaitGame, Parameters
from immersive.exercises.gait.recall import ANIMALS, RECALL_CRITERION, RECALL_PRAISE, Recalling
from immersive.exercises.gait.room import Body, Spot
from immersive.exercises.gait.rounds import Round
from immersive.exercises.gait.scene import Scene, Thing
from immersive.exercises.gait.turning import turn_words
from immersive.exercises.gait.visiting import Chooser, room_for_spots, spots_near
from immersive.exercises.neglect import NeglectSettings
from immersive.settings import Settings, SettingValues, number

TREE, VEIL = "little_tree", "veil"
_PITCH = 0.85  # m between statues
_SPARE_PLACES = 2
_FREE_VISITS = 2  # to each statue, which is all that a perfect memory ever needs


class MemorySettings(Settings):
    """The setting of `memory`: how far to turn at each statue, in degrees."""

    memory_turn: float = number(180, 90, 360, "deg", "The turn at each statue, once turning is added")


class Memory(GaitGame):
    """The gait game of finding pairs of animals, or on a treadmill of recalling those that were passed."""

    name, title, place = "memory", "Memory", "forest"
    figures = (*ANIMALS, TREE, VEIL, "plinth")
    has_companion = False  # A dog is among the animals to find.
    is_cognitive = True
    difficulty = Difficulty(
        (
            Parameter(
                "pairs", "Pairs of animals; on a treadmill, animals to remember", 2, 6, 1, (2, 6), whole=True
            ),
            Parameter("shown_s", "How long animals stay out", 4, 2, 1, (1, 10)),
        ),
        (
            Criterion("repeat_visits", "the number of needless visits", "accuracy", True, 0, 3),
            RECALL_CRITERION,
        ),
        accuracy_weight=1.0,
    )
    praises = (
        Praise(
            "repeat_visits",
            -1,
            "Your extra visits fell from {before} to {now}.",
            "You found every pair. Extra visits: {now}.",
            "You found every pair. Naming each animal aloud may help.",
        ),
        RECALL_PRAISE,
    )
    integration = ("turning", "a turn at each statue")
    setting_groups = (*GaitGame.setting_groups, MemorySettings, NeglectSettings)
    _settings = MemorySettings()

    def configured(self, values: SettingValues) -> Self:
        self._settings = values.read(MemorySettings)
        return self

    def room_needed(self, parameters: Parameters, integrated: bool) -> str | None:
        if self.room.on_belt:
            return "firm ground, since turning on a driven belt is unsafe" if integrated else None
        return room_for_spots(self.room, 2 * int(parameters["pairs"]), _PITCH)

    def start_spot(self, parameters: Parameters, track: str) -> Spot | None:
        return None

    def make_round(self, parameters: Parameters, track: str, chance: random.Random) -> Round:
        pairs = int(parameters["pairs"])
        if self.room.on_belt:
            return Recalling(pairs, parameters["shown_s"], chance, self.steering.targets)
        spots = spots_near(
            self.room, self.body, 2 * pairs + _SPARE_PLACES, _PITCH, self.steering.targets, self.screen_at
        )
        places = chance.sample(spots, 2 * pairs)

        def apart(order: list[Spot]) -> float:
            return sum(map(math.dist, order[::2], order[1::2]))

        # Of many ways to pair the statues, it takes one with a middling walk between partners.
        places = sorted((chance.sample(places, len(places)) for _ in range(15)), key=apart)[7]
        kinds = [kind for kind in chance.sample(ANIMALS[:8], pairs) for _ in range(2)]
        hidden = sorted(zip(places, kinds, strict=True))
        return _Pairing(hidden, parameters["shown_s"], self._settings.memory_turn * self.integrated)


class _Pairing(Round):
    def __init__(self, hidden: list[tuple[Spot, str]], shown: float, turn: float) -> None:
        self._chooser, self._shown = Chooser([spot for spot, _ in hidden], math.radians(turn)), shown
        self._veils = [Thing(VEIL, *spot, 0.5, label=str(n)) for n, (spot, _) in enumerate(hidden, 1)]
        self._animals = [Thing(kind, *spot, 0.66, shown=False, label=kind.title()) for spot, kind in hidden]
        action = f"Turn {turn_words(turn)}" if turn else "Stand still"
        self._how = f"{action} in a circle to unveil its statue."
        self.scene = Scene(
            "pair",
            "Find the pairs of animals",
            self._how,
            things=self._veils + self._animals,
            marks=self._chooser.marks,
        )
        self._looks = [0] * len(hidden)
        self._visits = self._repeats = 0
        self._out: list[int] = []
        self._hides_in = self._seconds = 0.0

    def carry_on(self, body: Body, gap: Gap) -> bool:
        if gap.long:
            # After a long gap, the patient is not expected to remember the statues that they saw.
            self._looks = [0] * len(self._looks)
        return True

    def step(self, body: Body, seconds: float, counted: float) -> None:
        self._seconds += seconds
        chosen = self._chooser.chosen(body, seconds)
        if len(self._out) == 2:
            self._hides_in -= seconds
            if self._hides_in <= 0 or chosen is not None:
                self._put_away()
        if chosen is None or chosen in self._out or not self._chooser.marks[chosen].shown:
            return
        self._visits += 1
        if counted:
            self._looks[chosen] += 1
            self._repeats += self._looks[chosen] > _FREE_VISITS
        self._out.append(chosen)
        self._veils[chosen].shown, self._animals[chosen].shown = False, True
        first, last = (self._animals[self._out[index]].kind for index in (0, -1))
        if len(self._out) == 1:
            self.scene.say("pair", f"Where is the other {first}?", self._how)
            return
        self._hides_in = min(self._shown, 1.5) if first == last else self._shown
        title = "A pair!" if first == last else f"{first.title()} and {last}"
        self.scene.say("pair", title, "" if first == last else "Remember where they hide.")

    def _put_away(self) -> None:
        matched = len({self._animals[index].kind for index in self._out}) == 1
        for index in self._out:
            self._animals[index].shown = False
            self._veils[index].shown = self._chooser.marks[index].shown = not matched
        self._out = []
        self.scene.say("pair", "Find the pairs of animals", self._how)
        self.done = not any(veil.shown for veil in self._veils)

    def measures(self) -> dict[str, float]:
        return {"repeat_visits": self._repeats, "visits": self._visits, "seconds": round(self._seconds, 6)}
