"""The guide's questions about the patient's screen, a camera, a headset and sound."""

from nicegui import ui

from immersive.audio.speech.voices import LANGUAGE_NAMES
from immersive.console.pages.calibration_links import calibration_address
from immersive.console.pages.camera_form import CameraForm
from immersive.console.pages.camera_view import allow_camera_views
from immersive.console.pages.parts import box, button, text
from immersive.console.pages.room.question import DeviceTest, Question, answers, bring_into_view
from immersive.console.pages.screen_list import ScreenList
from immersive.console.room_progress import keep_progress
from immersive.devices.tracker_kinds import TRACKERS

_DISPLAYS = {
    "monitor": "A television or a monitor",
    "dome": "A projector in a dome",
    "floor": "A projector on the floor",
}
_PROJECTED = ("dome", "floor")


class ScreenQuestion(Question):
    """Asks which screen the patient sees, and whether it is a projector that needs calibrating."""

    name, label, heading = "screen", "Screen", "Which screen does the patient see?"

    async def draw(self) -> None:
        room = self.room
        screens, stored = await ScreenList.ask(room.page, room.station), room.options.get("output", "")
        self._stored = screens.value_of(stored) if room.options.get("fullscreen") != "no" else ""
        # A room that has been set up keeps its window.
        chosen = self._stored if room.options else screens.second
        self._screen = answers(self._options(screens), chosen, "The patient's screen")
        displays = _DISPLAYS | ({"none": "None"} if room.display == "none" else {})
        self._kind = ui.select(
            displays, label="It is", value=room.display if room.display in displays else "monitor"
        )
        self._test = test = DeviceTest(
            room, "card", "Show a test card", "tv", "Look at that screen for a green card…"
        )
        test.content = lambda: {"output": self._screen.value}
        test.ask_whether(
            "Did the patient's screen show the card, with all four yellow corners?",
            "Good. The exercises will appear there.",
            "If it was on another screen, choose again above. If it was on both, extend the desktop: "
            "on Windows, press the Windows key and P, and choose Extend. If corners were cut off, turn off "
            "overscan in the television's picture menu.",
        )
        with test.line:
            button("Look for screens again", self._look_again, "refresh", "flat")
        with box("banner asks line wraps") as self._calibration:
            text("A projector's picture must be lined up with the room, now or later.", "grow").style(
                "min-width: 12rem"
            )
            button("Calibrate now", self._calibrate, "grid_on", saves=True)
        self._screen.on_value_change(test.clear)
        self._calibration.bind_visibility_from(self._kind, "value", lambda kind: kind in _PROJECTED)

    def changes(self) -> dict[str, str]:
        kind, display = self._kind.value, self.room.display
        # With a headset, this screen shows the therapist what the patient sees.
        is_kept = kind == display or (display == "headset" and kind == "monitor")
        changes = {} if is_kept else {"display": kind}
        if self._screen.value != self._stored:
            changes |= {"output": self._screen.value, "fullscreen": ""}
        return changes

    def _options(self, screens: ScreenList) -> dict[str, str]:
        is_filled = self.room.options.get("fullscreen") == "yes" and not self._stored
        no_screen = "The main screen, whichever that is" if is_filled else "A window on the main screen"
        return screens.options(self._stored) | {"": no_screen}

    async def _look_again(self) -> None:
        screens = await ScreenList.ask(self.room.page, self.room.station)
        options = self._options(screens)
        if options == self._screen.options:
            ui.notify(
                "No new screen was found. Plug it in and switch it on. On Windows, press the Windows key "
                "and P, and choose Extend.",
                multi_line=True,
                timeout=12_000,
            )
        self._screen.set_options(options, value=self._screen.value if self._screen.value in options else "")

    async def _calibrate(self) -> None:
        await self.room.save(self.changes())
        keep_progress(self.room.station.name, CameraQuestion.name)
        ui.navigate.to(calibration_address(self.room.station.name, self._kind.value, from_guide=True))


class CameraQuestion(Question):
    """Asks whether a camera tracks the patient. Its test is the live picture."""

    name, label, heading = "camera", "Camera", "Is there a camera that can see the patient?"

    async def draw(self) -> None:
        allow_camera_views()
        self._typed = dict(self.room.options)
        kind, detail = TRACKERS.split(self._typed.get("tracker", ""))
        options = {"camera": "Yes: a webcam, or a phone", "none": "No camera"}
        self._cameras, self._stored = "", "none"
        if kind and kind.is_camera:
            self._cameras, self._stored = detail, "camera"
        elif kind and kind.is_live:
            options["other"], self._stored = f"Keep the tracker that is set: {kind.label}", "other"
        text("With one, patients play games with their own arms and legs. Trails and timed walks need none.")
        self._chosen = answers(options, self._stored, "A camera")
        text(
            "Choose the camera below. Stand where the patient will, and see that a skeleton follows you.",
            "soft",
        ).bind_visibility_from(self._chosen, "value", value="camera")

    def draw_below(self) -> None:
        def show() -> None:
            self._form.show(self._cameras if self._chosen.value == "camera" else None)

        def keep() -> None:
            self._cameras = self._form.detail

        with box("") as place:
            self._form = CameraForm(self.room.page, self.room.station, self._typed, keep)
        self._chosen.on_value_change(show).on_value_change(lambda: bring_into_view(place))
        show()

    def changes(self) -> dict[str, str]:
        if self._chosen.value != "camera":
            return {} if self._chosen.value == self._stored else {"tracker": ""}
        self._form.check()
        spec = f"camera:{self._form.detail}".removesuffix(":")
        return {"tracker": spec, "camera_field": self._typed.get("camera_field", "")}


class HeadsetQuestion(Question):
    """Asks whether exercises are shown in a headset, in place of the screen."""

    name, label, heading = "headset", "Headset", "Will patients wear a headset?"

    async def draw(self) -> None:
        text(
            "Most rooms have none. It must be a headset that works with this computer, by cable or by Wi-Fi."
        )
        options = {"no": "No headset", "yes": "Yes: show the exercises in a headset"}
        self._chosen = answers(options, "yes" if self.room.display == "headset" else "no", "A headset")
        with box("stack").bind_visibility_from(self._chosen, "value", value="yes"):
            text("Start its software first, such as Meta Horizon Link or SteamVR.", "soft")
            DeviceTest(
                self.room, "headset", "Test the headset", "view_in_ar", "Asking the headset's software…"
            )
            text(
                "The patient cannot see the room, the belt or you. On a treadmill, always use a harness.",
                "banner",
            )

    def changes(self) -> dict[str, str]:
        if self._chosen.value == "yes":
            return {"display": "headset"}
        if self.room.display != "headset":
            return {}
        tracker = TRACKERS.split(self.room.options.get("tracker", ""))[0]
        return {"display": ""} | ({"tracker": ""} if tracker and tracker.needs_display else {})


class SoundQuestion(Question):
    """Asks whether the station can be heard. It stores nothing."""

    name, label, heading = "sound", "Sound", "Can the patient hear it?"

    async def draw(self) -> None:
        text("Sound gives a beat to walk to, says when something went well, and is a treadmill's alarm.")
        text(
            "The tune plays on the computer that runs the exercises. Listen from the patient's place.", "soft"
        )
        DeviceTest(self.room, "sound", "Play a tune", "volume_up", "Listen…").ask_whether(
            "Did you hear the tune clearly?",
            "Good. Leave the volume as it is.",
            "Turn up the volume on the computer and on the television or loudspeaker. Then see which of them "
            "the computer plays through: on Windows, under Settings, System, Sound.",
        )
        text(
            "A voice reads out the instructions. Try each language that your patients speak. A voice that "
            "is not installed yet is downloaded, and takes 63 MB."
        )
        voice = DeviceTest(
            self.room, "voice", "Try the voice", "record_voice_over", "Getting the voice ready…"
        )
        with voice.line:
            language = ui.select(LANGUAGE_NAMES, label="Language", value="en", on_change=voice.clear)
            language.style("min-width: 8rem")
        voice.content = lambda: {"language": language.value}
        voice.ask_whether(
            "Did you understand every word?",
            "Good. Patients will hear that voice.",
            "Under Set-up, raise the speech volume or make the speech speed slow. Captions are always shown.",
        )
