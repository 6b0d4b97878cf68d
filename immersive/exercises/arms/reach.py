"""`reach`: picking fruit with an arm whose movement is amplified, less and less as it improves."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from types import MappingProxyType
from typing import Any, ClassVar, Literal

from immersive.adaptation.difficulty import Criterion, Difficulty, Parameter
from immersive.adaptation.steering import Steering
from immersive.body.egocentric.curves import CURVES, CurveName, gain_limit
from immersive.body.egocentric.distortion import Amplifier
from immersive.body.landmarks import SIDES, Landmark
from immersive.body.poses.limits import Limits
from immersive.body.vectors import Vector
from immersive.errors import (
    Message,
    Part,
    UserError,
    advice,
    setting,
)
from immersive.exercises import camera_notes
from immersive.exercises.arms import therapist_notes
from immersive.exercises.arms.fitting import Fitting
from immersive.exercises.arms.game import Activity, ArmGame, Person
from immersive.exercises.arms.hanging import FruitHanger
from immersive.exercises.arms.picking import Reach, bring_in, come_to_rest, lean_name, reach_for
from immersive.exercises.arms.placing import placers_before_seeing
from immersive.exercises.arms.ranging import (
    ALL_WAYS,
    FIRST_WAYS,
    LEAST_RANGE,
    WAYS_OF_ONE_CAMERA,
    ArmRange,
    least_range,
    room_to_reach,
)
from immersive.exercises.arms.scene import Target
from immersive.exercises.declaration import ARM_CHOICE
from immersive.exercises.exercise import Cue, Reading, Segment, arm_landmarks
from immersive.exercises.feedback import Praise, feedback
from immersive.exercises.neglect import NeglectSettings, range_parameter, target_range
from immersive.exercises.poses.settings import ARM_LIMITS, LimitSettings, limits_of, other_side_remedy
from immersive.exercises.readings import current_level_reading
from immersive.exercises.tuning import steering_rules, tuned
from immersive.settings import Settings, SettingValues, choice, number

_USUAL_SETS = 6  # in a run that nothing else ends
_LONG_REST_AFTER = 4  # sets
_SCATTER = 0.06  # of the arm's range, by which a fruit's distance varies
_STIFF_ELBOW = 25  # degrees of bend, within which a helped hand hardly follows the real one
_NO_HELP = therapist_notes.NO_HELP.format(degrees=_STIFF_ELBOW)
_LEAST_ROOM = 0.15  # m from the thigh to the furthest place that the limits allow
_CHEST_WITHIN = 0.12  # m above the highest that the hand got
_PRAISES = (
    Praise("success_pct", 10, "You picked {now} of them, up from {before}.", "You picked {now} of them.",
           "Some were a long way off. Every stretch helps."),
    Praise("lean_deg", -2, "Your back stayed stiller this time.", "Your back stayed still.",
           "Keep your back still, and let the arm do the work."),
    Praise("movement_time_s", -0.2, "Each reach took {now}, down from {before}.", "Each reach took {now}.",
           "Try one smooth movement."),
)  # fmt: skip


class ReachSettings(Settings):
    """The settings of `reach`: which arms pick, the sets, where fruit hangs, and how help is given."""

    arms: Literal["both", "left", "right"] = choice("both", ("both", *SIDES), "Which arms pick, in turn")
    fruit_per_set: int = number(5, 1, 50, "", "Reaches between rests; the level changes between sets")
    set_rest: float = number(6.0, 0, 300, "s", "The rest after a set; every fourth is three times as long")
    bring_to: Literal["auto", "lap", "chest"] = choice(
        "auto", ("auto", "lap", "chest"), "Where fruit goes; auto adds the chest if the arm can rise that far"
    )
    favoured_direction: Literal["none", "across", "ahead", "out", "up", "low"] = choice(
        "none",
        ("none", "across", "ahead", "out", "up", "low"),
        "Where more of the fruit hangs: across the midline, ahead, out to the side, up high or low down",
    )
    favoured_share: float = number(50.0, 30, 100, "%", "The share of the fruit that hangs in that direction")
    left_range: float | None = number(
        None, LEAST_RANGE, 1, "m", "How far the left hand travels; else measured"
    )
    right_range: float | None = number(
        None, LEAST_RANGE, 1, "m", "How far the right hand travels; else measured"
    )
    assistance_ceiling: float | None = number(
        None, 0, 12, "dB", "The most help at any level, such as what 'threshold' found to go unnoticed"
    )
    assistance_curve: CurveName = choice("linear", CURVES, "How help grows with distance from the body")
    assistance_range: float = number(1.0, 0.3, 3, "m", "Distance from the body at which a curved help ends")


class ReachGame(ArmGame):
    """Picking fruit in sets, within each arm's measured range. Each arm is a track with its own level."""

    name, title = "reach", "The orchard"
    listed_as, reported_as = "Reaching for fruit", "Reaching"
    side_settings = MappingProxyType({"arms": ARM_CHOICE})
    arm_setting, usual_arm = "arms", "both"
    setting_groups: ClassVar[tuple[type[Settings], ...]] = (
        *ArmGame.setting_groups,
        ReachSettings,
        LimitSettings,
        NeglectSettings,
    )
    joint_limits = ARM_LIMITS
    difficulty = Difficulty(
        (
            Parameter(
                "distance_pct", "How far fruit hangs, as a share of the arm's range", 90, 120, 5, (20, 300)
            ),
            Parameter(
                "height_pct", "How far fruit is raised towards the highest reach", 20, 80, 20, (0, 100)
            ),
            Parameter(
                "size_m", "The width of the zone that counts as touching", 0.16, 0.1, 0.02, (0.03, 0.3)
            ),
            Parameter("time_s", "The time to get there", 10, 6, 2, (1, 60)),
            Parameter("assistance_db", "The gain of the shown movement", 2, 0, 0.5, (0, 9)),
        ),
        (
            Criterion("success_pct", "the share picked", "accuracy", False, 80),
            Criterion("lean_deg", "the trunk's lean", "accuracy", True, 8),
            Criterion("movement_time_s", "the time of a reach", "efficiency", True, 3, 2),
            Criterion("straightness_pct", "straightness", "efficiency", False, 75),
        ),
        0.7,
    )

    def __init__(
        self, steering: Steering, settings: ReachSettings, person: Person, limits: Limits | None = None
    ) -> None:
        super().__init__(
            steering, Amplifier(settings.assistance_curve, settings.assistance_range), person, limits
        )
        self.settings, self.fitting = settings, Fitting(self)
        self.ranges: dict[str, ArmRange] = {}
        self.reaches: list[Reach] = []
        self.notes: list[str] = []
        self._turns = list(steering.tracks)
        self._set: list[Reach] = []
        self._played: list[Segment] = []
        self._last_finish = 0.0
        self._ranged_in_wrong_view: set[str] = set()
        self._hanger = FruitHanger(self, settings.favoured_direction, settings.favoured_share / 100)
        bends = (limits.most.get(f"{side}_elbow", math.pi) for side in steering.tracks) if limits else ()
        self._withholds_help = any(bend <= math.radians(_STIFF_ELBOW) for bend in bends)

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> "ReachGame":
        cls.refuse_others(cls.name, file, on_belt)
        settings, difficulty = values.read(ReachSettings), tuned(cls.name, cls.difficulty, values)
        rules = steering_rules(values, seed, cls.name, difficulty)
        person, limits = Person.of(values), limits_of(values)
        sides, notes = _picking_arms(SIDES if settings.arms == "both" else (settings.arms,), limits, person)
        game = cls(Steering(difficulty, rules, sides), settings, person, limits)
        game.notes, game.steering.targets = notes, target_range(values)
        if game.steering.targets and settings.favoured_direction != "none":
            game.note(therapist_notes.NO_FAVOURED_DIRECTION)
        if game._withholds_help:
            game.note(_NO_HELP)
        most, limit = game.parameters(1)["assistance_db"], gain_limit(settings.assistance_curve)
        if most > limit:
            raise UserError(
                f"The {settings.assistance_curve} curve would move the hand backwards at {most:g} dB",
                remedies=[advice("set ", setting("reach_assistance_easiest"), f" to {limit:g} or less")],
            )
        return game

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.REACHING

    def replay_as_in(self, record_format: int) -> None:
        if record_format < 3:
            self._hanger.uses_one_region, self._withholds_help, self.steering.targets = True, False, None
            untrue = _NO_HELP, therapist_notes.NO_FAVOURED_DIRECTION
            self.notes = [each for each in self.notes if each not in untrue]

    def parameters(self, level: int) -> dict[str, float]:
        parameters, ceiling = self.steering.parameters(level), self.settings.assistance_ceiling
        ceiling = 0.0 if self._withholds_help else ceiling
        if ceiling is not None:
            parameters["assistance_db"] = min(parameters["assistance_db"], ceiling)
        return parameters

    @property
    def track(self) -> str:
        return self._turns[0]

    @property
    def between_segments(self) -> bool:
        return self.scene.resting

    @property
    def relied_on(self) -> list[Landmark]:
        return arm_landmarks([self.track], with_elbows=False)

    @property
    def rounds(self) -> float:
        return len(self._played) / _USUAL_SETS

    @property
    def finished(self) -> bool:
        return False

    def next_activity(self) -> Activity[None]:
        if not self.fitting.done:
            return self.fitting.touch_next()
        if self.track in self._ranged_in_wrong_view and not self.wrong_view:
            self._ranged_in_wrong_view.remove(self.track)
            self.ranges.pop(self.track, None)
        known = self.ranges.get(self.track)
        if not (known and known.complete):
            return self._measure()
        return self._end_set() if len(self._set) >= self.settings.fruit_per_set else self._pick(known)

    def segments(self) -> list[Segment]:
        return list(self._played)

    def readings(self) -> list[Reading]:
        return [
            Reading("Fruit", str(len(self.scene.harvest))),
            current_level_reading(self.steering),
            Reading("Sets", str(len(self._played))),
        ]

    def summary(self) -> list[Reading]:
        rows = [Reading("Picked", f"{len(self.scene.harvest)} of {len(self.reaches)}")]
        for side, known in self.ranges.items():
            help_now = self.parameters(self.steering.level(side))["assistance_db"]
            text = f"{100 * known.furthest:.0f} cm, help {help_now:g} dB"
            if self.depth:
                text = f"{100 * known.furthest:.0f} cm to the side, help {help_now:g} dB"
            if side not in self._ranged_in_wrong_view:
                rows.append(Reading(f"{side.capitalize()} arm", text))
        return rows + self.target_readings() + self.level_readings(self._played)

    def details(self) -> dict[str, Any]:
        ranges = {s: each.as_json() for s, each in self.ranges.items() if s not in self._ranged_in_wrong_view}
        return {
            "reaches": [asdict(reach) for reach in self.reaches],
            "ranges": {} if self.depth else ranges,
            **({"ranges_in_picture": ranges} if self.depth and not self._hanger.uses_one_region else {}),
            "body": self.fitting.as_json(),
        }

    def _measure(self) -> Activity[None]:
        side, known = self.track, self.ranges.get(self.track)
        self.amplifier.set_gain(side, 0)
        self.say(f"Rest your {side} hand", "")
        if not (yield from come_to_rest(self, side, known.home if known else None)):
            self._next_arm()
            return
        ways = FIRST_WAYS if self._hanger.uses_one_region else WAYS_OF_ONE_CAMERA if self.depth else ALL_WAYS
        known = self.ranges.setdefault(side, ArmRange(side, self.steady_place(side)[0], ways=ways))
        if given := getattr(self.settings, f"{side}_range"):
            known.assume(self, given)
            return
        yield from known.measure_next(self)
        if self.wrong_view:
            self._ranged_in_wrong_view.add(side)
        if known.complete and known.furthest < LEAST_RANGE:
            least = 100 * least_range(self.jitter)
            self.note(f"The {side} hand moved under {least:.0f} cm, so it was given no fruit.")
            self._next_arm()
            # If the other arm can go on, this one is left out. Otherwise it is measured again.
            if len(self._turns) > 1:
                self._turns.remove(side)
            else:
                del self.ranges[side]
                self.say("Have a rest", "We will try that once more.")
                yield from self.wait(self.settings.set_rest)

    def _pick(self, known: ArmRange) -> Activity[None]:
        side, level = known.side, self.steering.level(known.side)
        parameters, chance = self.parameters(level), self.chance
        self.amplifier.set_gain(side, parameters["assistance_db"])
        ready = f"Ready with your {side} hand", "Reach for the fruit when it appears."
        self.say(*ready)
        if not (yield from come_to_rest(self, side, known.home)):
            self._next_arm()
            return
        self.say(*ready)
        # The wait is random, so that the patient cannot anticipate the fruit and the reaction time is real.
        yield from self.wait(chance.uniform(0.2, 0.9))
        radius = parameters["size_m"] / 2
        share = parameters["distance_pct"] / 100 + chance.uniform(-_SCATTER, _SCATTER)
        position = self.steering.targets.draw(chance) if self.steering.targets else None
        direction, hung = self._hanger.hang(known, share, parameters["height_pct"] / 100, radius, position)
        if not hung:
            self._next_arm()
            yield from self.wait_for_the_therapist(f"The {side} arm's limits left no place for a fruit.")
            return
        fruit = Target("fruit", side, hung, radius, variety=len(self._played))
        self.say(f"Pick it with your {side} hand", "Touch it, and it is yours.")
        began, gap = self.seconds, self.apart(self.palms[side], hung)
        reach = yield from reach_for(self, fruit, parameters["time_s"], level)
        if not reach:
            return
        reach.direction = direction
        self.reaches.append(reach)
        if position == 1 and self.was_trusted_since(began) and not self.wrong_view:
            # A miss counts as found if the hand went over half-way, since the patient then saw the fruit.
            self.steering.note_search(reach.success or self.apart(reach.shown_end, fruit.position) < gap / 2)
        # If the therapist has changed the level, a new set starts.
        self._set = [each for each in (*self._set, reach) if each.level == self.steering.level(side)]
        if not reach.success:
            self.say("Nearly", "That one was a long way off.")
            yield from self.wait(1.0)
            return
        self.scene.harvest.append(fruit.variety)
        to_chest = self._goes_to_chest(known)
        place_name = "chest" if to_chest else "lap" if self.seated else "side"
        lean = {"lean_deg": reach.measures.get(lean_name(self), 0.0)}
        leaned = self.steering.judge(side, level, lean).missed("accuracy")
        self.say(f"Bring it to your {place_name}", "Try to keep your back still." if leaned else "")
        if (yield from bring_in(self, fruit, None if to_chest else self._allowed_home(known))):
            reach.brought_to = place_name
        self.say("Lovely", "")
        yield from self.wait(0.6)

    def _allowed_home(self, known: ArmRange) -> Vector:
        return self.placer(known.side).within(known.home) or known.home

    def _goes_to_chest(self, known: ArmRange) -> bool:
        # One camera cannot tell a hand on the chest from one in front of it.
        if self.settings.bring_to == "lap" or (self.depth and self.settings.bring_to == "auto"):
            return False
        if not self.placer(known.side).allows(self.surface.spot(self.body, "chest", known.side)):
            self.note(f"The chest is beyond the {known.side} arm's limits, so no fruit goes there.")
            return False
        if self.settings.bring_to == "chest":
            return True
        chest = self.surface.spot(self.upright, "chest", known.side)
        rises = known.home[2] + known.limits["up"][2] >= chest[2] - _CHEST_WITHIN
        return rises and math.dist(chest, known.home) <= known.furthest and len(self.reaches) % 2 == 0

    def _end_set(self) -> Activity[None]:
        side, level, measures = self.track, self._set[0].level, _set_measures(self._set, lean_name(self))
        if level != self.steering.level(side):
            self._set = []
            return
        judged = {name.removeprefix("side_"): value for name, value in measures.items()}
        proposal = self.steering.finish(side, judged, self.seconds - self._last_finish)
        earlier = [segment.measures for segment in self._played if segment.track == side]
        facts = {"accurate": int(proposal.verdict.accurate), "end_s": round(self.seconds, 6)}
        facts |= self.steering.poor_tracking
        parameters = self.parameters(level) | range_parameter(self.steering.targets)
        self._played.append(Segment(side, level, parameters, measures | facts, proposal.verdict.score))
        self._last_finish = self.seconds
        self._next_arm()
        self.cues.append(Cue("done"))
        self.scene.resting = True
        self.say(*feedback(_PRAISES, judged, earlier[-1] if earlier else None, proposal.verdict))
        yield from self.wait(self.settings.set_rest)
        if len(self._played) % _LONG_REST_AFTER == 0:
            self.say("Have a rest", "Let your arms go loose, and enjoy the orchard.")
            yield from self.wait(2 * self.settings.set_rest)
        self.scene.resting = False

    def _next_arm(self) -> None:
        self._turns, self._set = self._turns[1:] + self._turns[:1], []


def _picking_arms(wanted: Sequence[str], limits: Limits, person: Person) -> tuple[tuple[str, ...], list[str]]:
    """The arms that the patient's limits allow to pick, and notes for the therapist."""
    left_out: dict[str, tuple[Part, ...]] = {}
    notes: list[str] = []
    for side in wanted:
        if side in limits.resting:
            left_out[side] = setting("resting_arm"), f" keeps the {side} arm still"
        elif limits.of_arm(side).binds:
            placers = placers_before_seeing(limits, side, person.height, person.seated)
            if any(room_to_reach(placer) >= _LEAST_ROOM for placer in placers.values()):
                notes.append(f"The {side} arm's range is measured, and its fruit is hung, within its limits.")
            else:
                left_out[side] = (f"the {side} arm's limits leave it no room to reach",)
    if len(left_out) == len(wanted):
        remedy = other_side_remedy("arms", (*wanted, *limits.resting))
        reasons = [part for reason in left_out.values() for part in (" and ", *reason)][1:]
        raise UserError("No fruit can be picked, since ", *reasons, remedies=[remedy])
    notes += [Message("Only one arm picks, since ", *reason) for reason in left_out.values()]
    return tuple(side for side in wanted if side not in left_out), notes


def _set_measures(reaches: list[Reach], lean: str) -> dict[str, float]:
    """A set's mean measures. Those of the hand come from the successful reaches, and the lean from all."""
    picked: list[Mapping[str, float]] = [reach.measures for reach in reaches if reach.success]
    names = dict.fromkeys(name for measures in picked for name in measures)
    leans = [reach.measures[lean] for reach in reaches if lean in reach.measures]
    return {
        "success_pct": 100 * len(picked) / len(reaches),
        **{name: statistics.fmean(each[name] for each in picked if name in each) for name in names},
        **({lean: statistics.fmean(leans)} if leans else {}),
    }
