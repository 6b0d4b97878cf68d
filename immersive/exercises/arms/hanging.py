"""Chooses where each fruit of `reach` hangs: within the arm's measured range and the patient's limits."""

from typing import NamedTuple

from immersive.body.vectors import Vector
from immersive.exercises.arms.game import ArmGame
from immersive.exercises.arms.ranging import LEAST_RANGE, ArmRange
from immersive.exercises.arms.spreading import Spread, lateral_blend, usable_directions

_REAL_REACH = 0.6  # of the meant distance, from wherever the hand has come to rest
_HEIGHT_SCATTER, _MOST_OUTWARD = 0.15, 0.6  # shares, for fruit in one region


class FruitPlace(NamedTuple):
    """Where a fruit hangs, and the name of that direction from the resting hand."""

    direction: str
    place: Vector | None
    """None if the arm's limits leave no place."""


class FruitHanger:
    """Finds a place for each fruit, and spreads each arm's fruit over the directions that it can reach."""

    def __init__(self, game: ArmGame, favoured: str, favoured_share: float) -> None:
        """The `favoured` direction, unless it is "none", gets that share of the fruit, from 0 to 1."""
        self._game, self._favoured = game, favoured
        self._spreads = {side: Spread(game.chance, favoured, favoured_share) for side in game.steering.tracks}
        self.uses_one_region = False
        """Whether all fruit hangs in one region ahead, as it does in records before format 3."""

    def hang(
        self, known: ArmRange, share: float, height: float, radius: float, position: float | None = None
    ) -> FruitPlace:
        """The place for the next fruit, whose `radius` is in metres.

        It is `share` of the arm's range away, and raised by `height`, from 0 to 1. For a patient with
        neglect, `position` is from `TargetRange.draw`, and sets how far to the side it is.
        """
        if self.uses_one_region:
            return self._in_one_region(known, share, height, radius)
        if (targets := self._game.steering.targets) and position is not None:
            blend = lateral_blend(known, targets, position)
            place = self._within_limits(known.side, known.place(self._game, blend, share, radius), radius)
            return FruitPlace(max(blend, key=blend.__getitem__), place)
        if self._favoured not in ("none", *usable_directions(known)):
            self._note_unusable(known, self._favoured)
        return self._in_the_next_direction(known, share, height, radius)

    def _in_the_next_direction(
        self, known: ArmRange, share: float, height: float, radius: float
    ) -> FruitPlace:
        """Skips a direction whose fruit would be too near the hand. If all are, it takes the furthest."""
        game, side, spread = self._game, known.side, self._spreads[known.side]
        too_near: list[tuple[float, str, Vector]] = []
        for way in spread.directions(known):
            wanted = known.place(game, spread.blend(known, way, height), share, radius)
            if place := self._within_limits(side, wanted, radius):
                gap = game.apart(place, game.palms[side]) - radius
                if gap >= _REAL_REACH * min(share, 1.0) * known.extent(way):
                    return FruitPlace(way, place)
                too_near.append((gap, way, place))
        return FruitPlace(*max(too_near)[1:]) if too_near else FruitPlace("", None)

    def _in_one_region(self, known: ArmRange, share: float, height: float, radius: float) -> FruitPlace:
        chance = self._game.chance
        height = min(max(height + chance.uniform(-1, 1) * _HEIGHT_SCATTER, 0), 1)
        wanted = known.target(self._game, share, height, chance.uniform(0, _MOST_OUTWARD), radius)
        return FruitPlace("", self._within_limits(known.side, wanted, radius))

    def _within_limits(self, side: str, place: Vector, radius: float) -> Vector | None:
        """Moves a fruit to within the arm's limits, but not onto the hand. None if there is no such place."""
        game = self._game
        hand, least, placer = game.palms[side], radius + LEAST_RANGE, game.placer(side)
        within = placer.within if self.uses_one_region else placer.well_within
        return within(place, game.amplifier.curve(side), lambda at: game.apart(at, hand) > least)

    def _note_unusable(self, known: ArmRange, way: str) -> None:
        why = "the hand did not get that way" if way in known.ways else "one camera cannot see that"
        self._game.note(f"The favoured direction, {way}, gets no fruit on the {known.side}, since {why}.")
