"""`lookout`: animals come out beside the trail, and the patient answers to them while walking.

Each side has a level of its own. Stretches of walking alone lie between the rounds, as the gait's baseline.
"""

import math
import random
from collections import deque
from collections.abc import Sequence
from types import MappingProxyType
from typing import Any

from immersive.adaptation.steering import Steering
from immersive.body.gait.strikes import foot_place
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.errors import UserError, advice, option
from immersive.exercises.actions import Action
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Exercise, Reading, Sample, Segment
from immersive.exercises.gait.room import RoomSettings
from immersive.exercises.lookout import lookout_words
from immersive.exercises.lookout.gait_cost import GaitCost, cost_readings
from immersive.exercises.lookout.raised_hand import RaisedHand
from immersive.exercises.lookout.scenes import JUST_WALK, Scene, ask_for_count, draw_round
from immersive.exercises.lookout.settings import DIFFICULTY, LookoutSettings
from immersive.exercises.lookout.tally import Sighting, Tally, feedback_on, side_measures, total_readings
from immersive.exercises.neglect import target_range
from immersive.exercises.readings import current_level_reading, distance_reading
from immersive.exercises.trail_walk import TrailWalk
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import SettingValues

_USUAL_ROUNDS, _ROUNDS_BETWEEN_BASELINES = 6, 2
_SETTLING, _FEEDBACK = 6.0, 5.0  # s
_SLOWEST_BELT = 0.05  # m/s
_QUICKEST = 0.15  # s; a quicker answer was under way before the animal came
_BOUNCE = 0.6  # s within which a second press is a tremor
_LATE = 1.0  # s after an animal's time in which an answer is slow, and not stray
_LONGEST_UNSEEN = 0.4  # s of an animal's time, in which a raised hand could be missed


class Lookout(Exercise):
    """Watching for animals while walking, with answers by clicker or speech. It needs no tracker."""

    name, title = "lookout", "Lookout"
    view = "immersive.render.views.lookout_view:LookoutView"
    done_in, usual_treadmill = ("belt",), "sim"
    simulated_patient = "immersive.devices.simulated.spotter:spotter"
    side_settings = MappingProxyType({"cue_side": SideSetting("cues on the {}", is_trained=True)})
    setting_groups, difficulty = (LookoutSettings,), DIFFICULTY
    joint_limits = frozenset[str]()
    takes_turns, repetition_measure = False, "animals"
    is_scored = False  # The answers do not pass through the tracker, so losing it must not halt them.
    has_own_second_task = True
    walk: TrailWalk

    def __init__(
        self,
        walk: TrailWalk,
        steering: Steering,
        settings: LookoutSettings,
        neglected: str = "",
        is_self_paced: bool = False,
    ) -> None:
        """`neglected` is the side to which cues lead, if any."""
        self.walk, self.steering, self.settings, self.notes = walk, steering, settings, walk.notes
        self.cues: list[Cue] = []
        self.scene, self.elapsed = Scene("tell", _SETTLING, JUST_WALK), 0.0
        """What is shown, and for how many seconds it has been."""
        self.sighting: Sighting | None = None
        """The record of the scene's animal, if it is one to answer to or to let pass."""
        self._neglected, self._chance = neglected, random.Random(f"lookout {steering.rules.seed}")
        self._coming: deque[Scene] = deque()
        self._wanted: list[str] = []
        self._tallies: list[Tally] = []
        self._round: Tally | None = None
        self._levels, self._played = steering.levels, list[Segment]()
        self._cost, self._hand = GaitCost(is_self_paced), RaisedHand()
        self._clock = self._last_finish = self._fresh_until = self._unseen = 0.0
        self._last_answer = -math.inf
        self.shown = 0
        """The animals in this round so far."""
        self._rounds = 0
        self._baseline_due = 0
        """The number of rounds after which the patient next walks alone."""
        self._is_paused, self._is_walking, self._sees_feet, self._has_asked = True, False, False, False

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = True) -> "Lookout":
        if not on_belt:
            remedy = advice("name one with ", option("treadmill"))
            raise UserError("lookout is walked on a treadmill", remedies=[remedy])
        settings, difficulty = values.read(LookoutSettings), tuned(cls.name, cls.difficulty, values)
        steering = Steering(difficulty, steering_rules(values, seed, cls.name, difficulty), SIDES)
        kind = HandLookout if settings.answer_by == "hand" else cls
        walk, is_self_paced = TrailWalk.as_backdrop(file, values, seed), values.read(RoomSettings).self_paced
        neglected = targets.side if (targets := target_range(values)) else ""
        return kind(walk, steering, settings, neglected, is_self_paced)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return lookout_words.variant_words(values.read(LookoutSettings))

    def step(self, sample: Sample, seconds: float) -> None:
        self.walk.step(sample, seconds)
        self.distance, self._is_paused = self.walk.distance, sample.paused
        self._clock += seconds
        if not self._sees_feet and sample.points is not None:
            self._sees_feet = not math.isnan(foot_place(sample.points, "left"))
        # A patient whose steps fail needs all their attention for walking.
        has_halted = self.walk.is_standing and not sample.wrong_view
        self._is_walking = not (sample.paused or has_halted) and self.walk.speed > _SLOWEST_BELT
        with_task = {"walk": False, "watch": True}.get(self.scene.phase) if self._is_walking else None
        self._cost.add(sample, seconds, with_task)
        if not self._is_walking or (self._round and self._levels != self.steering.levels):
            self._break_off()
            return
        self.elapsed += seconds
        self._watch(sample, seconds)
        if self.elapsed >= self.scene.seconds:
            self._end_scene()

    @property
    def actions(self) -> list[Action]:
        return lookout_words.actions_for(self.settings, self.shown if self.scene.phase == "ask" else None)

    def act(self, name: str, number: float | None) -> None:
        if name in (lookout_words.COUNT_RIGHT, lookout_words.COUNT_WRONG):
            self._take_count(name == lookout_words.COUNT_RIGHT)
        else:
            self._answer(0.0 if name == lookout_words.PRESS else None)

    @property
    def caption(self) -> tuple[str, str]:
        return ("", "") if self._is_paused else self.scene.caption

    @property
    def caution(self) -> str:
        if not self._can_answer:
            return lookout_words.HANDS_UNSEEN
        is_unheard = not self._counted() and sum(len(each.sightings) for each in self._tallies) >= 3
        return lookout_words.NO_PRESS if is_unheard else ""

    @property
    def between_segments(self) -> bool:
        return self._clock < self._fresh_until

    @property
    def rounds(self) -> float:
        # The trail's end also ends a run in which the patient is never seen to walk.
        return self._rounds / _USUAL_ROUNDS if self._rounds else self.walk.rounds

    @property
    def finished(self) -> bool:
        return self.walk.finished

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        return [distance_reading(self.distance), current_level_reading(self.steering)]

    def summary(self) -> list[Reading]:
        return [
            distance_reading(self.distance),
            *total_readings(self._counted()),
            *self.level_readings(self._played),
            *cost_readings(self._cost.as_json()),
        ]

    def details(self) -> dict[str, Any]:
        sightings = [each for tally in self._counted() for each in tally.sightings]
        cost = self._cost.as_json()
        return {
            "answers": {side: side_measures(sightings, side) for side in SIDES},
            "stray_answers": sum(tally.strays for tally in self._counted()),
            "sightings": [each.as_json() for each in sightings],
            **({"dual_task": cost, "trends": lookout_words.trends_of(cost)} if cost else {}),
        }

    def wind_up(self) -> None:
        if self._sees_feet and self.settings.walk_alone_seconds and not self._cost.as_json():
            self.note(lookout_words.NO_COST)
        if self._tallies and not self._counted() and any(each.sightings for each in self._tallies):
            self.note(lookout_words.UNHEARD)

    def _counted(self) -> list[Tally]:
        """The tallies that count. There are none until a clicker has been heard, since it may be broken."""
        is_heard = self.settings.answer_by != "clicker" or any(each.has_answers for each in self._tallies)
        return self._tallies if is_heard else []

    @property
    def _can_answer(self) -> bool:
        """Whether an answer would arrive just now."""
        return True

    def _watch(self, sample: Sample, seconds: float) -> None:
        """Looks for an answer in the sample."""

    def _answer(self, ago: float | None) -> None:
        """Takes an answer that was given `ago` seconds before. None means that the therapist marked it."""
        is_repeated, scene, tally = self._clock - self._last_answer < _BOUNCE, self.scene, self._round
        self._last_answer = self._clock
        if not tally:
            return
        reaction = None if ago is None else round(self.elapsed - ago, 3)
        if scene.number is not None and not is_repeated:
            # A patient who missed an animal may still have counted the others rightly.
            self._take_count(scene.number in (self.shown, tally.found))
        elif self.sighting and (reaction is None or reaction >= _QUICKEST):
            if not self.sighting.is_answered:
                self.sighting.is_answered, self.sighting.reaction = True, reaction
                self.cues.append(Cue("pick" if self.sighting.is_wanted else "miss"))
                if reaction is None:
                    self.note(lookout_words.MARKED)
        elif scene.phase == "watch" and not is_repeated and (self.sighting or self.elapsed > _LATE):
            tally.strays += 1

    def _take_count(self, is_right: bool) -> None:
        if self._round:
            self._round.is_count_right = is_right
            self._coming.clear()
            self._end_scene()

    def _break_off(self) -> None:
        """Abandons the round, which starts afresh with its instruction.

        The animals so far stay in the totals.
        """
        if self.scene.phase == "walk":
            self._baseline_due = self._rounds
        if self.scene.caption != JUST_WALK or self.scene.phase == "walk":
            self._coming.clear()
            self._show(Scene("tell", _SETTLING, JUST_WALK))
        self._round, self.elapsed = None, 0.0

    def _end_scene(self) -> None:
        if self.sighting and self._round:
            if self._unseen > _LONGEST_UNSEEN:
                self.note(lookout_words.UNSEEN)
            else:
                self._round.sightings.append(self.sighting)
        self._coming = self._coming or deque(self._next_scenes())
        self._show(self._coming.popleft())

    def _show(self, scene: Scene) -> None:
        self.scene, self.elapsed, self.sighting, self._unseen = scene, 0.0, None, 0.0
        if scene.phase == "watch" and (animal := scene.animal):
            self.sighting = Sighting(animal, animal.kind in self._wanted, self._clock)
            self.shown += 1
            # A sound would give any animal away, so it is the first cue to stop as cues weaken.
            if animal.is_led_to and animal.cue > 0.5:
                self.cues.append(Cue("appear", animal.side))

    def _next_scenes(self) -> list[Scene]:
        settings = self.settings
        if self._round and settings.lookout_task == "count" and not self._has_asked:
            self._has_asked = True
            return ask_for_count(settings.answer_by, self.shown, self._round.found, self._chance)
        if self._round:
            return [Scene("tell", _FEEDBACK, self._finish(self._round))]
        if self._sees_feet and settings.walk_alone_seconds and self._rounds >= self._baseline_due:
            self._baseline_due = self._rounds + _ROUNDS_BETWEEN_BASELINES
            return [Scene("walk", settings.walk_alone_seconds, JUST_WALK)]
        self._levels, self._round = self.steering.levels, Tally()
        self.shown, self._has_asked = 0, False
        self._tallies.append(self._round)
        self.steering.drop_segment()
        asked = {side: self.steering.parameters(level) for side, level in self._levels.items()}
        scenes, self._wanted = draw_round(settings, asked, self._neglected, self._chance)
        return scenes

    def _finish(self, tally: Tally) -> tuple[str, str]:
        """Records the round, and returns the feedback on it."""
        self._round, self._rounds, answer_by = None, self._rounds + 1, self.settings.answer_by
        if answer_by == "clicker" and not tally.has_answers:
            self._tallies.pop()
            self.note(lookout_words.UNHEARD)
            return "Thank you", "That round is not counted."
        if self._has_asked and tally.is_count_right is None and answer_by != "speech" and self._can_answer:
            tally.is_count_right = False
        measures = {side: tally.measures(side) for side in SIDES}
        if any(2 * each["animals"] < self.settings.animals_per_side for each in measures.values()):
            return "Thank you", "That round is not counted."
        # Animals that came during poor tracking are left out already, and a clicker needs no tracking.
        self.steering.drop_segment()
        verdicts = self.steering.finish_together(measures, self._clock - self._last_finish)
        for side, level in self._levels.items():
            parameters = self.steering.parameters(level) | {"with_arrows": int(side == self._neglected)}
            facts = measures[side] | {"end_s": round(self._clock, 6)}
            self._played.append(Segment(side, level, parameters, facts, verdicts[side].score))
        if len(set(self._levels.values())) > 1:
            self.note(lookout_words.UNEQUAL)
        self._last_finish, self._fresh_until = self._clock, self._clock + _FEEDBACK
        self.cues.append(Cue("deliver"))
        return feedback_on(measures, all(verdict.accurate for verdict in verdicts.values()))


class HandLookout(Lookout):
    """`Lookout` with answers by a raised hand, which a tracker must see."""

    must_see = "position"

    @property
    def relied_on(self) -> Sequence[Landmark]:
        return [landmark(side, "shoulder") for side in SIDES]

    def suits_camera(self, facing: float, line_of_sight: float) -> bool:
        """Always true, since a hand's height shows from any side."""
        return True

    @property
    def _can_answer(self) -> bool:
        return self._hand.is_seen

    def _watch(self, sample: Sample, seconds: float) -> None:
        ago = self._hand.add(sample.points, seconds)
        if not self._hand.is_seen and not (self.sighting and self.sighting.is_answered):
            self._unseen += seconds
        if ago is not None:
            self._answer(ago + sample.delay)
