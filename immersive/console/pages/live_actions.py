"""An exercise's own buttons on Live, such as those that mark an answer or a freeze."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from nicegui import ui

from immersive.console.pages.parts import Redrawn, box, button, text, typed_number


class ActionPanel:
    """An exercise's own buttons. They are changed in place, so that no press or typed number is lost."""

    def __init__(self, tell: Callable[..., Awaitable[object]]) -> None:
        self._tell, self._rows = tell, Redrawn()
        self._clicker = Redrawn("hidden")
        self._buttons: dict[str, ui.button] = {}
        self._headings: dict[str, ui.label] = {}
        self._repeated: set[str] = set()

    def update(self, actions: Sequence[Mapping[str, Any]]) -> None:
        rows = [list(row) for _, row in groupby(actions, lambda action: action["group"])]
        self._repeated = {each["name"] for each in actions if each.get("is_repeated")}
        self._rows.show(self._draw, [[(each["name"], each["number"]) for each in row] for row in rows])
        for action in actions:
            self._buttons[action["name"]].set_text(action["label"])
            self._buttons[action["name"]].set_enabled(action["is_enabled"])
            self._headings[action["name"]].set_text(action["group"])

    def pass_on_clicker(self, name: str) -> None:
        """Passes a patient's clicker on to the station.

        A clicker's keys go to the window in front, which is often this one. `forms.js` presses the button.
        """

        def draw(action: str) -> None:
            if action:
                button("", partial(self._tell, action), once=False).classes("clicker")

        self._clicker.show(draw, name)

    def _draw(self, rows: Sequence[Sequence[tuple[str, Mapping[str, Any] | None]]]) -> None:
        self._buttons, self._headings = {}, {}
        for row in rows:
            with box("stack").style("gap: 4px").props("role=group"):
                heading = text("", "soft")
                with box("line wraps"):
                    for name, number in row:
                        self._headings[name] = heading
                        self._buttons[name] = self._field(name, number) if number else self._button(name)

    def _button(self, name: str) -> ui.button:
        once = name not in self._repeated
        return button("", partial(self._tell, name), once=once, single=once).classes("grow action")

    def _field(self, name: str, number: Mapping[str, Any]) -> ui.button:
        async def send() -> None:
            limits = number["least"], number["most"], number["unit"]
            await self._tell(name, typed_number(typed.value, number["label"], *limits))
            typed.value = ""

        typed = ui.input(number["label"], suffix=number["unit"]).classes("grow action-number")
        made = button("", send)
        typed.props("dense inputmode=decimal").on("keydown.enter", lambda: made.run_method("click"))
        return made
