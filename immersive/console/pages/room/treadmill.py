"""The guide's question about a treadmill. Nothing here moves a belt."""

from functools import partial
from typing import Any

from nicegui import ui

from immersive.console.pages.device_field import DeviceField
from immersive.console.pages.parts import box, button, complain, confirmed, entry, text
from immersive.console.pages.room.question import DeviceTest, Question, answers, bring_into_view, has_passed
from immersive.console.pages.settings_form import setting_field
from immersive.console.pages.station_form import DRIVING_WARNING
from immersive.devices.belts.spec import belt_spec
from immersive.devices.kinds import TreadmillKind
from immersive.devices.treadmill_kinds import TREADMILLS
from immersive.devices.virtual_belts import FASTEST
from immersive.errors import UserError
from immersive.exercises.gait.room import RoomSettings

_SIZES = ("belt_length", "belt_width")
_USUAL_SPEED = "2 km/h"


class TreadmillQuestion(Question):
    """Asks whether the room has a plain treadmill, one with a connection, a simulated one, or none."""

    name, label, heading = "treadmill", "Treadmill", "Is there a treadmill?"

    async def draw(self) -> None:
        self._typed, self._stored = dict(self.room.options), self.room.options.get("treadmill", "")
        self._was = _answer_for(TREADMILLS.split(self._stored)[0], self._stored)
        options = {
            "plain": "A plain treadmill, with no connection",
            "linked": "One with Bluetooth or a cable to the computer",
            "simulated": "A simulated one, for practice",
            "none": "No treadmill",
        }
        self._chosen = answers(options, self._was, "A treadmill")
        with self._only_for("plain"):
            speed = self._stored if self._was == "plain" else _USUAL_SPEED
            self._speed = ui.input("The speed at which you usually start it", value=speed)
            text(
                "You start and stop it at its own controls, and type the speed that it shows. "
                "Immersive cannot stop it.",
                "soft",
            )
        with self._only_for("simulated"):
            text(
                "Only simulated patients walk on it, so no made-up distance reaches a real patient's record.",
                "soft",
            )

    def draw_below(self) -> None:
        linked = self._stored if self._was == "linked" else ""
        # One that is driven already has been tested and agreed to.
        self._is_agreed = bool(linked) and self.room.options.get("belt_control") == "yes"
        with self._only_for("linked") as place:
            text(
                "Switch it on, and close any app that is connected to it. "
                "Neither the search nor the test moves it.",
                "soft",
            )
            self._scan = DeviceTest(
                self.room, "scan", "Search for it", "search", "Searching Bluetooth and the serial ports…"
            )
            self._scan.on_answer = self._show_found
            self._field = DeviceField(
                TREADMILLS,
                "Its connection",
                "Not chosen",
                linked,
                self._changed,
                lambda kind: kind.in_form and kind.is_real,
            )
            self._test = DeviceTest(
                self.room, "treadmill", "Test the treadmill", "speed", "Asking it for its speed…"
            )
            self._test.content, self._test.on_answer = lambda: {"treadmill": self._linked()}, self._show_test
            self._drives = ui.checkbox(
                "Let Immersive start the belt and set its speed", value=self._is_agreed
            )
            self._drives.on_value_change(self._agree)
            with box("stack").bind_visibility_from(self._drives, "value"), box("fields"):
                for name in _SIZES:
                    setting_field(name, RoomSettings.model_fields[name], self._typed)
        self._chosen.on_value_change(lambda: bring_into_view(place))

    def changes(self) -> dict[str, str]:
        answer, followed = self._chosen.value, {"belt_control": ""}
        if answer == "plain":
            return {"treadmill": self._plain()} | followed
        if answer == "linked":
            if not self._drives.value:
                return {"treadmill": self._linked()} | followed
            if not self._is_agreed:
                raise UserError("The treadmill is still being tested; wait for that.")
            sizes = {name: self._typed.get(name, "") for name in _SIZES}
            return {"treadmill": self._linked(), "belt_control": "yes"} | sizes
        if answer == self._was:
            return {}
        simulated = next(kind.name for kind in TREADMILLS.built_in if kind.is_simulation)
        return {"treadmill": simulated if answer == "simulated" else ""} | followed

    def _only_for(self, answer: str) -> ui.element:
        return box("stack").bind_visibility_from(self._chosen, "value", value=answer)

    def _plain(self) -> str:
        speed = str(self._speed.value).strip()
        try:
            if belt_spec(speed, "").declared.is_typed:
                return speed
        except UserError:
            pass
        raise UserError(
            f"Type the speed with its unit, such as 2 km/h or 1.5 mph, up to {3.6 * FASTEST:g} km/h."
        )

    def _linked(self) -> str:
        self._field.check()
        if not self._field.spec:
            raise UserError("No treadmill is chosen; search for it, or choose its connection.")
        return self._field.spec

    def _changed(self) -> None:
        """Forgets the test and the permission to drive, since neither carries over to another treadmill."""
        self._test.clear()
        self._drives.value = False

    def _show_found(self, answer: dict[str, Any]) -> None:
        self._scan.show_findings(answer)
        if not (found := answer.get("found")):
            text(
                "No treadmill was found. Wake it at its own controls and search again, "
                "or use it as a plain treadmill.",
                "banner",
            )
            return
        with box("rows"):
            for each in found:
                with box("line"):
                    entry(str(each["label"]), f"If it is a {each['kind']} treadmill")
                    use = button("Use", partial(self._field.set, str(each["spec"])))
                    use.props["aria-label"] = f"Use {each['label']}"

    def _show_test(self, answer: dict[str, Any]) -> None:
        self._test.show_findings(answer)
        if has_passed(answer):
            text("To be sure that it is this one, run it slowly with no one on it, and test again.", "soft")

    async def _agree(self) -> None:
        """Lets Immersive drive the treadmill, if the therapist accepts the warning and its test passes."""
        self._is_agreed = False
        if not self._drives.value:
            return
        try:
            kind, address = TREADMILLS.split(self._linked())
            if kind and kind.needs_address and not address:
                raise UserError(
                    "Without its address, the one next door might be driven; search for it first."
                )
            if await confirmed("Let Immersive drive this belt?", DRIVING_WARNING, "Let it drive the belt"):
                self._is_agreed = await self._test.run(drives=True) and bool(self._drives.value)
        except UserError as error:
            complain(error)
        self._drives.value = self._is_agreed


def _answer_for(kind: TreadmillKind | None, spec: str) -> str:
    if not kind:
        return "linked" if spec else "none"  # Its plug-in may be gone.
    if kind.carries_a_person:
        return "plain" if kind.is_typed else "linked"
    return "simulated" if kind.has_belt else "none"
