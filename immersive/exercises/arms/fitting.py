"""The guided calibration: three touches, with either hand, tell where the patient's skin really is."""

from immersive.body.egocentric.surface import PARTS, Part, Surface
from immersive.body.landmarks import SIDES
from immersive.exercises.arms.game import Activity, ArmGame
from immersive.exercises.arms.scene import Target
from immersive.exercises.exercise import Cue

_READING, _HOLD, _LONGEST = 1.5, 1.0, 12.0  # s
_NAMES = {"leg": "thigh", "belly": "belly", "chest": "chest"}
_WORDS = {
    "leg": "Rest a hand on your thigh",
    "belly": "Lay a hand on your belly",
    "chest": "Lay a hand on the middle of your chest",
}


class Fitting:
    """Guides the patient through touching thigh, belly and chest, to fit the body's surface to them."""

    def __init__(self, game: ArmGame) -> None:
        self._game = game
        self._to_do: list[Part] = list(PARTS) if game.person.guided else []
        self.found: list[Part] = []

    @property
    def done(self) -> bool:
        """Whether no touch remains.

        One camera cannot see a body's depth, so its surface is then estimated from the height.
        """
        return not self._to_do or bool(self._game.depth)

    def touch_next(self) -> Activity[None]:
        """Asks for the next touch.

        A part that no hand gets to keeps the size that goes with the patient's height.
        """
        game, part = self._game, self._to_do[0]
        able = [side for side in SIDES if game.placer(side).allows(game.surface.spot(game.body, part, side))]
        if not able:
            game.note(f"Neither hand may touch the {_NAMES[part]}, so its size goes by the patient's height.")
            self._to_do.pop(0)
            return
        which = "Either hand will do." if able[1:] else f"Use your {able[0]} hand."
        game.say(_WORDS[part], f"{which} Keep it still for a moment.")
        sides = able if part == "leg" else able[-1:]
        spots = [Target("spot", side, game.surface.spot(game.body, part, side), 0.06) for side in sides]
        game.show(*spots)
        for passed in game.for_up_to(_LONGEST):
            still = [side for side in SIDES if game.is_still(side, passed) and passed > _READING]
            girths = {side: found for side in still if (found := game.surface.touched(game.body, part, side))}
            held = min(spots[0].progress + game.step_seconds / _HOLD, 1.0) if girths else 0.0
            for spot in spots:
                spot.position, spot.progress = game.surface.spot(game.body, part, spot.side), held
            if held >= 1:
                # Of two hands, one may lie on the other.
                side = min(girths, key=lambda side: getattr(girths[side], part))
                game.surface = Surface(game.surface.sizes, girths[side])
                game.cues.append(Cue("deliver", side))
                self.found.append(part)
                break
            yield
        self._to_do.pop(0)
        game.show()

    def as_json(self) -> dict[str, object]:
        game = self._game
        girths = {f"{part}_m": getattr(game.surface.girth, part) for part in PARTS}
        return {"height_m": game.surface.sizes.height, "seated": game.seated, "touched": self.found, **girths}
