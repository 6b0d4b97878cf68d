"""`threshold`: Bovet's experiment, which finds the gain that a person just notices."""

import math
import statistics
from types import MappingProxyType
from typing import Any, ClassVar, Literal

from immersive.adaptation.staircase import Staircase
from immersive.adaptation.steering import Rules, Steering
from immersive.body.egocentric.curves import STRONGEST_GAIN, slope
from immersive.body.egocentric.distortion import Amplifier
from immersive.body.landmarks import SIDES
from immersive.body.poses.limits import Limits
from immersive.body.upper_body import UpperBody
from immersive.body.vectors import Vector
from immersive.errors import (
    UserError,
    advice,
    change_setting,
    setting,
)
from immersive.exercises import camera_notes
from immersive.exercises.arms.fitting import Fitting
from immersive.exercises.arms.game import Activity, ArmGame, Person
from immersive.exercises.arms.placing import Placer, placers_before_seeing
from immersive.exercises.arms.scene import Target
from immersive.exercises.arms.threshold_layout import (
    ACROSS_CHEST,
    ANSWER_RADIUS,
    Layout,
    Place,
    air_target,
    answer_places,
    limited_layout,
)
from immersive.exercises.declaration import SideSetting
from immersive.exercises.exercise import Cue, Reading, Segment
from immersive.exercises.poses.settings import ARM_LIMITS, LimitSettings, limits_of, other_side_remedy
from immersive.exercises.poses.synthesis.search import Work, finished
from immersive.settings import Settings, SettingValues, choice, number

ORDERS: tuple[tuple[Place, Place], ...] = (
    ("chest", "air"),
    ("leg", "air"),
    ("chest", "leg"),
    ("leg", "chest"),
)
QUESTION = "Did the movements you saw exactly correspond to the movements you performed?"

_SIGNS = {"helped": 1, "hindered": -1}
_FIRST_DWELL, _DWELL, _ANSWER_DWELL = (0.2, 0.3), 0.1, 0.8  # s
_LONGEST_LEG = 6.0  # s; a strongly hindered hand never gets to the air
_LONGEST_START = 20.0  # s
_SPOT, _ORB = 0.08, 0.05  # m
_ON_SKIN = 0.003  # m
_PRACTICE_GAIN = 6.0  # dB
_CHECKED_GAINS = (1.5, 3.0, 6.0, 9.0, STRONGEST_GAIN)  # dB, at which the ball is kept within limits
_REST_AFTER, _REST = 20, 20.0  # trials, and s
_NAMES: dict[Place, str] = {"chest": "chest", "leg": "thigh", "air": "ball"}
_WORDS = {"chest": "Touch your chest", "leg": "Touch your thigh", "air": "Touch the ball"}


class ThresholdSettings(Settings):
    """The settings of `threshold`: the hand, the gains that are tested, and the practice."""

    hand: Literal["left", "right"] = choice("right", SIDES, "The hand that is tested")
    signs: Literal["both", "helped", "hindered"] = choice(
        "both", ("both", *_SIGNS), "Whether the shown movement is larger, smaller or either"
    )
    high_start: float = number(9.0, 0.5, STRONGEST_GAIN, "dB", "Where every second staircase starts")
    air_distance: float = number(75.0, 20, 100, "%", "From the body to the ball, as a share of the arm")
    practice_trials: int = number(2, 0, 20, "", "Practice trials without distortion; as many with it follow")


class Threshold(ArmGame):
    """Finds the gain in dB at which a person notices that their hand is shown distorted, by staircases."""

    name, title = "threshold", "Does it move as you do?"
    listed_as = "Noticing help"
    simulated_patient = "immersive.devices.stand_ins:watchful_reacher"
    side_settings = MappingProxyType({"hand": SideSetting("{} hand", is_trained=True)})
    arm_setting, usual_arm = "hand", "right"
    setting_groups: ClassVar[tuple[type[Settings], ...]] = (
        *ArmGame.setting_groups,
        ThresholdSettings,
        LimitSettings,
    )
    joint_limits = ARM_LIMITS

    why_no_camera = camera_notes.ERRORS_ARE_LARGER

    def __init__(
        self, settings: ThresholdSettings, person: Person, seed: int = 0, limits: Limits | None = None
    ) -> None:
        super().__init__(
            Steering(self.difficulty, Rules(seed=seed), (settings.hand,)), Amplifier(), person, limits
        )
        self.settings, self.side, self.fitting = settings, settings.hand, Fitting(self)
        self.staircases = {
            (sign, start): Staircase(start, STRONGEST_GAIN)
            for sign in _SIGNS
            if settings.signs in ("both", sign)
            for start in (0.0, settings.high_start)
        }
        self._practice = [0.0] * settings.practice_trials + [_PRACTICE_GAIN] * settings.practice_trials
        self._due: list[tuple[str, float]] = []
        self._orders: dict[object, list[tuple[Place, Place]]] = {}
        self._usable = list(ORDERS)
        self._touched: set[Place] = set()
        self._trials: list[Segment] = []
        self._layout: Layout | None = None
        """The places of the targets, which are worked out only for an arm with limits."""
        self._laid_out_for: UpperBody | None = None

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> "Threshold":
        cls.refuse_others(cls.name, file, on_belt)
        game = cls(values.read(ThresholdSettings), Person.of(values), seed, limits_of(values))
        game._check_limits()
        return game

    @property
    def rounds(self) -> float:
        return float(self.finished)

    @property
    def finished(self) -> bool:
        return all(staircase.finished for staircase in self.staircases.values())

    def next_activity(self) -> Activity[None]:
        if not self.fitting.done:
            return self.fitting.touch_next()
        if self.limits.of_arm(self.side).binds and self._laid_out_for is not self.upright:
            return self._lay_out()
        if not self._usable:
            return self.wait_for_the_therapist(self._no_trial + ".")
        return self._practise() if self._practice else self._test()

    def just_noticeable(self, sign: str) -> float | None:
        """The just noticeable gain in dB, with its sign: the mean of the staircases that converged."""
        found = [each.estimate for (its, _), each in self.staircases.items() if its == sign]
        converged = [estimate for estimate in found if estimate is not None]
        return _SIGNS[sign] * statistics.fmean(converged) if converged else None

    def segments(self) -> list[Segment]:
        return list(self._trials)

    def readings(self) -> list[Reading]:
        done = sum(staircase.finished for staircase in self.staircases.values())
        return [
            Reading("Answers", str(len(self._trials))),
            Reading("Parts done", f"{done} of {len(self.staircases)}"),
        ]

    def summary(self) -> list[Reading]:
        rows = self.readings()
        for sign in dict.fromkeys(sign for sign, _ in self.staircases):
            gain = self.just_noticeable(sign)
            text = "not converged" if gain is None else f"{gain:+.1f} dB (× {slope(gain):.2f})"
            rows.append(Reading(f"Noticed when {sign}", text))
        if (ceiling := self.just_noticeable("helped")) is not None:
            rows.append(
                Reading("For unnoticed help", f"assistance_ceiling={math.floor(10 * ceiling) / 10:g}")
            )
        return rows

    def details(self) -> dict[str, Any]:
        staircases = [
            {
                "sign": sign,
                "start_db": start,
                "trials": each.trials,
                "reversals_db": each.reversals,
                "converged": each.estimate is not None,
                "estimate_db": each.estimate,
            }
            for (sign, start), each in self.staircases.items()
        ]
        found = {f"{sign}_db": self.just_noticeable(sign) for sign in _SIGNS}
        return {
            "threshold": {"hand": self.side, **found, "staircases": staircases},
            "body": self.fitting.as_json(),
        }

    @property
    def _no_trial(self) -> str:
        return f"The {self.side} arm's limits leave too few places to touch"

    def _check_limits(self) -> None:
        """Refuses limits that leave no trial. The patient is not yet seen, so it assumes the usual build."""
        side, person = self.side, self.person
        if side in self.limits.resting:
            raise UserError(
                f"The {side} hand is to be tested, but ",
                setting("resting_arm"),
                " keeps it still",
                remedies=[other_side_remedy("hand", self.limits.resting)],
            )
        if not self.limits.of_arm(side).binds:
            return
        placers = placers_before_seeing(self.limits, side, person.height, person.seated).items()

        def can_test(signs: str) -> bool:
            return any(finished(self._laying_out(placer, seated, signs)) for seated, placer in placers)

        if not can_test(self.settings.signs):
            remedy = (
                change_setting("signs", "helped") if can_test("helped") else advice("choose another exercise")
            )
            raise UserError(self._no_trial, remedies=[remedy])
        self.note(f"The targets stay within the {side} arm's limits, which may alter what is noticed.")

    def _laying_out(self, placer: Placer, seated: bool, signs: str) -> Work[Layout | None]:
        tested = [sign for name, sign in _SIGNS.items() if signs in ("both", name)]
        gains = [0.0, *(sign * gain for sign in tested for gain in _CHECKED_GAINS), _PRACTICE_GAIN]
        return limited_layout(placer, seated, self.settings.air_distance / 100, list(dict.fromkeys(gains)))

    def _lay_out(self) -> Activity[None]:
        self._layout = yield from self._laying_out(self.placer(self.side), self.seated, self.settings.signs)
        places = self._layout.places if self._layout else frozenset()
        self._usable, self._orders = [order for order in ORDERS if places >= set(order)], {}
        self._laid_out_for = self.upright
        for place in _NAMES.keys() - places if places else ():
            self.note(f"The {_NAMES[place]} is left out, since it is beyond the {self.side} arm's limits.")

    def _practise(self) -> Activity[None]:
        gain = self._practice[0]
        hint = "Practice: this time it is different." if gain else "Practice: this time it is exact."
        if (yield from self._move(gain, self._order("practice"), hint)) is None:
            return
        yield from self._ask(f"Practice: choose {'No' if gain else 'Yes'}", QUESTION)
        self._practice.pop(0)

    def _test(self) -> Activity[None]:
        """Runs one trial.

        Each shuffled block has one from every staircase, so that no one can tell what comes next.
        """
        if not self._due:
            self._due = [key for key, staircase in self.staircases.items() if not staircase.finished]
            self.chance.shuffle(self._due)
        key = sign, start = self._due[-1]
        staircase, order = self.staircases[key], self._order(key)
        gain = _SIGNS[sign] * staircase.size + 0.0
        arrived = yield from self._move(gain, order, "Watch your hand as it moves.")
        if arrived is None:
            return
        noticed = not (yield from self._ask("Yes or no?", QUESTION))
        staircase.answer(noticed)
        self._due.pop()
        parameters = {"gain_db": gain, "order": ORDERS.index(order) + 1}
        measures = {"noticed": int(noticed), "arrived": int(arrived), "end_s": round(self.seconds, 6)}
        self._trials.append(Segment(f"{sign} from {start:g} dB", 1, parameters, measures))
        if len(self._trials) % _REST_AFTER == 0 and not self.finished:
            self.say("Have a rest", "Let your arm go loose.")
            self.cues.append(Cue("done"))
            yield from self.wait(_REST)

    def _order(self, key: object) -> tuple[Place, Place]:
        if not self._orders.get(key):
            self._orders[key] = self.chance.sample(self._usable, len(self._usable))
        return self._orders[key].pop()

    def _move(self, gain: float, order: tuple[Place, Place], hint: str) -> Activity[bool | None]:
        """Runs one movement. Returns whether the hand got to the second target, or None if it never started.

        The gain changes while the hand is on the skin, where it has no effect to be seen.
        """
        dwell = self.chance.uniform(*_FIRST_DWELL)
        if not (yield from self._touch(order[0], dwell, _LONGEST_START, hint, gain)):
            self._did_not_start(order[0])
            return None
        self._touched.add(order[0])
        arrived = yield from self._touch(order[1], _DWELL, _LONGEST_LEG, hint)
        yield from self._touch(order[0], _DWELL, _LONGEST_LEG, hint)
        self.amplifier.set_gain(self.side, 0, _FIRST_DWELL[0])
        yield from self.wait(_FIRST_DWELL[0])
        return arrived

    def _did_not_start(self, place: Place) -> None:
        if place == "chest" and place not in self._touched and self.body.arms[self.side].seen:
            self._usable, self._orders = [order for order in self._usable if place not in order], {}
            self.note(f"The {self.side} hand did not get to the chest, so only thigh and air were used.")

    def _touch(
        self, place: Place, dwell: float, longest: float, hint: str, gain: float | None = None
    ) -> Activity[bool]:
        """Asks for a touch of `place`, and returns whether it came. A `gain` is eased in during the touch."""
        side, in_air = self.side, place == "air"
        target = Target("orb" if in_air else "spot", side, self._position(place), _ORB if in_air else _SPOT)
        self.say(f"{_WORDS[place]} with your {side} hand", hint)
        self.show(target)
        for passed in self.for_up_to(longest):
            if not in_air:
                target.position = self._position(place)
            if self.dwell(target, self.touches(target) if in_air else self._on_skin(target, passed), dwell):
                target.outcome = "taken"
                self.cues.append(Cue("pick", side))
                break
            if gain is not None:
                self.amplifier.set_gain(side, gain if target.progress else 0, dwell - 2 * self.step_seconds)
            yield
        self.show()
        return bool(target.outcome)

    def _on_skin(self, spot: Target, waited: float) -> bool:
        """Whether the hand is on the skin at the spot, or is still and near it, as on a fuller body."""
        arm = self.body.arms[self.side]
        if not arm.seen or math.dist(arm.palm, spot.position) > spot.radius:
            return False
        return (
            self.is_still(self.side, waited)
            or self.surface.clearance(self.body, self.side, arm.palm) < _ON_SKIN
        )

    def _position(self, place: Place) -> Vector:
        if place == "air" and self._layout:
            return self.placer(self.side).space.placed(self._layout.air)
        if place == "air":
            distance = self.settings.air_distance / 100 * self.arm_length
            return air_target(self._position("chest"), self._position("leg"), distance)
        return self.surface.spot(self.body, place, self.side, ACROSS_CHEST)

    def _ask(self, title: str, detail: str) -> Activity[bool]:
        """Asks a question, and returns True for yes.

        The same hand answers, undistorted, by touching a target.
        """
        if self._layout:
            places = [self.placer(self.side).space.placed(each) for each in self._layout.answers]
        else:
            places = answer_places(self._position("leg"), self.seated)
        answers = [
            Target("answer", self.side, place, ANSWER_RADIUS, label)
            for label, place in zip(("Yes", "No"), places, strict=True)
        ]
        self.say(title, detail)
        self.show(*answers)
        while True:
            for answer in answers:
                if self.dwell(answer, self.touches(answer), _ANSWER_DWELL):
                    answer.outcome = "taken"
                    self.cues.append(Cue("deliver", self.side))
                    self.show()
                    return answer is answers[0]
            yield
