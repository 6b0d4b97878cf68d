"""The panel of a training programme on Live: its phase, what to set on a plain belt, and ratings."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

from immersive.adaptation.effort import HIGHEST_RATING, LOWEST_RATING
from immersive.console.pages.parts import Redrawn, box, button, text

_ENDS = {LOWEST_RATING: "no effort", HIGHEST_RATING: "hardest"}


class ProgrammePanel:
    """A training programme's panel. Each part keeps its height, so that no button moves under a finger."""

    def __init__(self, tell: Callable[..., Awaitable[object]], steers: bool = True) -> None:
        """Unless the person `steers`, the panel has no buttons."""
        self._tell, self._steers = tell, steers
        with box("stack").props("role=group aria-label=Programme") as self._root:
            with box("line"):
                self._phase, self._left = text("", "name grow"), text("", "tag")
            self._action = Redrawn("stack programme-action")
            self._scale, self._ratings = text("", "soft"), Redrawn("ratings")
            self._buttons = Redrawn("line wraps")
        self._root.set_visibility(False)

    def update(self, status: Mapping[str, Any]) -> None:
        now = None if status.get("over") else status.get("programme")
        self._root.set_visibility(bool(now))
        if not now:
            return
        kind = status["belt"]["kind"]
        self._phase.set_text(f"{now['name']}: {now['phase']}, at {now['aim']}")
        self._left.set_text(now["left"])
        news = f"Next: {now['coming']}." if now["coming"] else now["reason"]
        self._action.show(self._draw_action, now["to_set"], kind, now["is_held"], now["prompt"], news)
        self._scale.set_text(
            "How hard? 6 is no effort, 20 the hardest. Aim for {} to {}.".format(*now["ratings"])
        )
        if self._steers:
            self._ratings.show(self._draw_ratings, now["rating"], *now["ratings"])
            self._buttons.show(self._draw_buttons, kind in ("typed", "followed"), now["phase"] == "cool-down")

    def _draw_action(self, to_set: float | None, kind: str, is_held: bool, prompt: str, news: str) -> None:
        if not (to_set or prompt):
            text(news, "soft")
            return
        with box("banner asks line").props("role=status"):
            with box("grow"):
                if to_set:
                    text(f"Set the belt to {to_set:.1f} km/h.", "name")
                if prompt:
                    text(prompt, "")
            if self._steers and to_set and kind == "typed":
                confirm = partial(self._tell, "enter", to_set)
                button(f"It is at {to_set:.1f}", confirm, "check", "primary", single=True)
            elif self._steers and is_held:
                button("Resume the work", partial(self._tell, "programme_on"), single=True)

    def _draw_ratings(self, chosen: int | None, lowest_aim: int, highest_aim: int) -> None:
        for rating in range(LOWEST_RATING, HIGHEST_RATING + 1):
            look = "primary" if rating == chosen else "outline"
            made = button(str(rating), partial(self._tell, "exertion", rating), look=look, single=True)
            made.props["aria-pressed"] = str(rating == chosen).lower()
            words = _ENDS.get(rating) or ("aim" if lowest_aim <= rating <= highest_aim else "")
            made.props["title"] = f"{rating}: {words}" if words else str(rating)
            with made:
                text(words, "rating-words")

    def _draw_buttons(self, is_set_by_hand: bool, is_cooling: bool) -> None:
        if is_set_by_hand:
            button("Ask for less", partial(self._tell, "shift", -1), "remove", once=False)
            button("Ask for more", partial(self._tell, "shift", 1), "add", single=False)
        button("Near-fall", self._mark_near_fall, "warning_amber", single=True)
        button("Cool down now", partial(self._tell, "cool_down"), single=True).set_enabled(not is_cooling)

    async def _mark_near_fall(self) -> None:
        await self._tell("pause")
        await self._tell("near_fall")
