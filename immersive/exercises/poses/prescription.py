"""From what the therapist asks for to targets, and from those to a level."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from immersive.arrays import Floats
from immersive.body.poses import wall
from immersive.body.poses.angles import bones_of
from immersive.body.poses.built_in import built_in
from immersive.body.poses.comparing import JOINTS, rotations
from immersive.errors import (
    UserError,
    advice,
    change_setting,
    closest_word,
    quoted,
    run_command,
    setting,
)
from immersive.exercises.beat import BeatSettings
from immersive.exercises.poses.files import OwnPose, Reference, split_names
from immersive.exercises.poses.level import Game, Level
from immersive.exercises.poses.repertoire import LIFTS_A_FOOT, Repertoire, eased, of_lights, of_poses
from immersive.exercises.poses.settings import (
    LONGEST_ROUND,
    DoseSettings,
    JointSettings,
    PaceSettings,
    by_joint,
    limits_of,
)
from immersive.exercises.poses.synthesis.problem import Problem
from immersive.exercises.poses.synthesis.search import Work, finished, searching
from immersive.exercises.poses.transitions import DURATION, SHIFT, TURNS, Timing, off_beat, transition_table
from immersive.files.shelf import key
from immersive.settings import SettingValues

ROTATION = {"default": 1.0, "medium": 1.23, "high": 1.64}
BALANCE = {"default": 1.0, "medium": 1.18, "high": 1.36}
# Shares of the dose that random poses would give, so that some presets ask for less and some for more.
_DEFAULT_ROTATION, _DEFAULT_SHIFT = 0.8, 0.82
_EMPHASISED, _OTHERS, _OTHERS_MATTER = 1.25, 0.9, 0.3
_REGIONS = {"arms": ("shoulder", "elbow"), "legs": ("hip", "knee"), "trunk": ("spine",)}
_HOLD = {"poses": 1.0, "lights": 0.3}  # s
_WEIGHTS = np.array([1 / len(JOINTS)] * len(JOINTS) + [1, 1])  # The joints share one, as in equation 2.
_USUAL_TEMPO = 90.0  # beats a minute
_FEWEST, _STILL = 3, 0.02  # poses, and radians
_AT_ODDS = (
    "Seated at the wall, one lean both turns the trunk and shifts the weight; "
    "give rotation and balance the same preset."
)


class Shares(NamedTuple):
    """The adapted rotation, balance and pace, as shares of the prescription."""

    rotation: float = 1.0
    balance: float = 1.0
    pace: float = 1.0


class _Pins(NamedTuple):
    first: str | None
    between: list[str]
    last: str | None

    @classmethod
    def of(cls, text: str) -> "_Pins":
        places: dict[str, list[str]] = {"first": [], "": [], "last": []}
        for pin in split_names(text):
            name, _, place = pin.partition("@")
            if (place := key(place)) not in places or (place and places[place]):
                raise UserError(
                    f"{quoted(pin)} cannot be pinned; write NAME, one NAME@first or one NAME@last."
                )
            places[place].append(key(name))
        return cls(next(iter(places["first"]), None), places[""], next(iter(places["last"]), None))

    @property
    def names(self) -> list[str]:
        return [name for name in (self.first, *self.between, self.last) if name is not None]


class Prescription:
    """A patient's dose and limits for one game and stance, from which each round's `Level` is composed."""

    held_back: frozenset[str] = frozenset()
    """Poses or lights that are left out for now, unless they are pinned or too few would remain."""

    def __init__(
        self,
        game: Game,
        seated: bool,
        values: SettingValues,
        own: Mapping[str, OwnPose],
        reference: Reference | None = None,
    ) -> None:
        """Works out the targets.

        It refuses an impossible prescription here, so that composing cannot fail.
        """
        self.game, self.seated, self.limits = game, seated, limits_of(values)
        self._dose, pace = values.read(DoseSettings), values.read(PaceSettings)
        self._pins, self._reference = _Pins.of(self._dose.pins), reference
        self._wanted = {*self._pins.names, *(reference.names if reference else ())}
        stored_pace, stored_hold = (reference.pace, reference.hold) if reference else (None, None)
        self.timing = Timing(
            stored_pace if stored_pace and not values.gives("pose_pace") else pace.pose_pace / 100,
            next(hold for hold in (pace.pose_hold, stored_hold, _HOLD[game]) if hold is not None),
            pace.pose_tempo
            or (reference.tempo if reference else None)
            or (_USUAL_TEMPO if values.read(BeatSettings).chosen_music else None),
        )
        self.repertoire = self._repertoire(own)
        self._check_names(own)
        changed = next(filter(values.gives, [*DoseSettings.model_fields, *JointSettings.model_fields]), None)
        self._replays = not changed
        self.notes = (
            [f"Since {changed} is set, a new level is composed from the saved one's dose."]
            if reference and changed
            else []
        )
        self._usual = self._usual_transition()
        self.targets, self._importances = self._targets(values)

    def composing(self, seed: int, shares: Shares | None = None, afresh: bool = False) -> Work[Level]:
        """Composes a level.

        A reference level is played as it is, unless its dose is changed or another is wanted `afresh`.
        """
        shares = shares or Shares()
        repertoire = self._without_spared_poses((yield from self._adapted(shares)))
        timing = self.timing._replace(pace=self.timing.pace * shares.pace)
        yield
        problem, names = self.problem(repertoire, timing, shares), list(repertoire.poses)
        yield
        if self._reference and self._replays and shares[:2] == (1, 1) and not afresh:
            items = [problem.start, *map(names.index, self._reference.names)]
            targets = problem.totals(items)
        else:
            items, targets = (yield from searching(problem, seed)), problem.targets
        steps, order = problem.table[items[:-1], items[1:]], [names[item] for item in items[1:]]
        aimed = (problem.importances > 0).tolist()
        return Level(self.game, self.seated, timing, repertoire, order, steps, targets, aimed)

    def shortfalls(self, level: Level) -> list[str]:
        """Notes on the targets that it misses, with the cause where no search could have met them."""
        at_odds = self.game == "lights" and self.seated and self._dose.rotation != self._dose.balance
        return level.shortfalls() + ([_AT_ODDS] if at_odds and "weight_shift_m" in level.unmet else [])

    def problem(self, repertoire: Repertoire, timing: Timing, shares: Shares) -> Problem:
        names, poses = list(repertoire.poses), list(repertoire.poses.values())
        start = next((n for n, pose in enumerate(poses) if np.allclose(pose, repertoire.rest)), len(poses))
        table = transition_table(
            np.array([*poses, repertoire.rest] if start == len(poses) else poses), self.seated, timing
        )
        # At a slower pace, fewer poses fit in the same time.
        moving = self._usual[DURATION] - timing.hold
        fitting = self._usual[DURATION] / (timing.hold + moving / shares.pace)
        targets = self.targets * [*[fitting * shares.rotation] * len(JOINTS), fitting * shares.balance, 1]
        first, last = (
            None if pin is None else names.index(pin) for pin in (self._pins.first, self._pins.last)
        )
        importances = np.array([*self._importances, 1, 1])
        pins = tuple(map(names.index, self._pins.between))
        misfits = np.abs(off_beat(table[..., TURNS], timing)) * timing.tempo / 60 if timing.tempo else None
        return Problem(table, targets, _WEIGHTS, importances, len(names), start, pins, first, last, misfits)

    def _repertoire(self, own: Mapping[str, OwnPose]) -> Repertoire:
        if self.game == "lights":
            found = finished(of_lights(self.seated, self.limits))
        else:
            poses = {name: each.pose for name, each in own.items() if each.seated == self.seated}
            brought = self._reference.poses if self._reference else {}
            found = of_poses(self.seated, self.limits, poses | brought, self._wanted)
        if len(found.usual) < _FEWEST:
            raise UserError(
                f"The patient's limits leave fewer than {_FEWEST} different {self.game}; widen one."
            )
        return found

    def _adapted(self, shares: Shares) -> Work[Repertoire]:
        if min(shares.rotation, shares.balance) >= 1:
            return self.repertoire
        if self.game == "poses":
            body = max(shares.rotation, shares.balance)
            found = yield from eased(
                self.repertoire, self.seated, self.limits, shares.rotation, body, self._wanted
            )
        else:
            found = yield from of_lights(self.seated, self.limits, min(shares.rotation, 1))
        usable = len(found.poses) >= _FEWEST and self._wanted <= set(found.poses)
        return found if usable else self.repertoire

    def _without_spared_poses(self, repertoire: Repertoire) -> Repertoire:
        """Leaves out poses that are held back or that move a joint whose dose is zero, if enough remain."""
        spared, rest = (self.targets[TURNS] == 0) & (self._importances > 0), bones_of(repertoire.rest)
        poses = {
            name: pose
            for name, pose in repertoire.poses.items()
            if name in self._wanted
            or (
                name not in self.held_back
                and (not spared.any() or rotations(rest, bones_of(pose))[spared].max() < _STILL)
            )
        }
        return replace(repertoire, poses=poses) if len(poses) >= _FEWEST else repertoire

    def _check_names(self, own: Mapping[str, OwnPose]) -> None:
        found, noun = self.repertoire, self.game.removesuffix("s")
        for name in sorted(self._wanted - set(found.poses)):
            if found.left_out.get(name) == LIFTS_A_FOOT:
                remedies = [change_setting("one_leg", "yes"), advice("leave it out")]
                raise UserError(f"The {noun} {name} lifts a foot", remedies=remedies)
            if name in found.left_out:
                raise UserError(f"The {noun} {name} {found.left_out[name]}; leave it out.")
            if self.game == "poses" and (name in built_in(not self.seated) or name in own):
                stance, seated = ("standing", "no") if self.seated else ("sitting", "yes")
                remedies = [change_setting("seated", seated), advice("leave it out")]
                raise UserError(f"The pose {name} is for {stance}", remedies=remedies)
            if guess := closest_word(name, found.poses):
                remedy = advice(f"did you mean {guess}?")
            elif noun == "light":
                remedy = advice(f"they are {wall.NAMES[0]} to {wall.NAMES[-1]}")
            else:
                remedy = run_command("poses list", "for their names")
            raise UserError(f"There is no {noun} {quoted(name)}", remedies=[remedy])

    def _usual_transition(self) -> Floats:
        poses = np.array([self.repertoire.poses[name] for name in self.repertoire.usual])
        return np.asarray(
            transition_table(poses, self.seated, self.timing)[~np.eye(len(poses), dtype=bool)].mean(axis=0)
        )

    def _targets(self, values: SettingValues) -> tuple[Floats, Floats]:
        """The targets at the prescribed pace, and each joint's importance."""
        dose, targets = self._dose, self._base()
        if not self._reference or values.gives("round_seconds"):
            targets *= dose.round_seconds / targets[DURATION]
        elif targets[DURATION] > 1.1 * LONGEST_ROUND:
            raise UserError(f"{self._reference.source} lasts over {LONGEST_ROUND // 60} minutes; shorten it.")
        targets[TURNS] *= ROTATION[dose.rotation]
        targets[SHIFT] *= BALANCE[dose.balance]
        importances = np.ones(len(JOINTS))
        if dose.emphasis != "none":
            parts = _REGIONS.get(dose.emphasis, (dose.emphasis,))
            inside = np.array([any(part in joint for part in parts) for joint in JOINTS])
            targets[TURNS] *= np.where(inside, _EMPHASISED, _OTHERS)
            importances[~inside] = _OTHERS_MATTER
        doses = np.array([*by_joint(values, "dose"), dose.weight_shift_dose, None], float)
        importances[~np.isnan(doses[TURNS])] = 1.0
        given = by_joint(values, "importance")
        return np.where(np.isnan(doses), targets, doses), np.where(np.isnan(given), importances, given)

    def _base(self) -> Floats:
        if not self._reference:
            return np.asarray(self._usual * [*[_DEFAULT_ROTATION] * len(JOINTS), _DEFAULT_SHIFT, 1])
        names = list(self.repertoire.poses)
        poses = np.array([*self.repertoire.poses.values(), self.repertoire.rest])
        items = [len(names), *map(names.index, self._reference.names)]
        return np.asarray(
            transition_table(poses, self.seated, self.timing)[items[:-1], items[1:]].sum(axis=0)
        )


def prescriptions(
    game: Game,
    values: SettingValues,
    own: Mapping[str, OwnPose],
    seated: bool | None,
    reference: Reference | None,
) -> Iterator[Prescription]:
    """Yields a prescription for standing and then for sitting, if each is possible and `seated` allows it."""
    if reference and reference.game not in (None, game):
        raise UserError(f"{reference.source} is a level of {reference.game}; use it with that game.")
    if reference and reference.seated is not None:
        if seated not in (None, reference.seated):
            words = "sitting" if reference.seated else "standing"
            raise UserError(
                f"{reference.source} is for {words}",
                remedies=[advice("use another level"), advice("change ", setting("seated"))],
            )
        seated = reference.seated
    stances, errors = (False, True) if seated is None else (seated,), []
    for stance in stances:
        try:
            yield Prescription(game, stance, values, own, reference)
        except UserError as error:
            errors.append(error)
    if len(errors) == len(stances):
        raise next((error for error in errors if error.field != "seated"), errors[0])
