"""A station with Monado for its headset, on which a test runs the real command and plays the patient."""

import json
import os
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

from tests.desktop import Desktop
from tools.monado.folder import loader
from tools.monado.remote import Remote
from tools.monado.service import Monado

_PATIENCE = 120  # s


class Rig:
    """What it starts ends with `stack`."""

    def __init__(self, stack, folder, compositor=False, size=(320, 180)):
        self.stack, self.folder, self._size = stack, folder, "{}x{}".format(*size)
        self.desktop = Desktop.on_xvfb(stack, self._size)
        self.lenses = Desktop.on_xvfb(stack, "1280x720") if compositor else self.desktop
        """Where Monado shows what the headset would."""
        self.monado = Monado(folder, self.lenses.name, compositor)
        stack.callback(self.monado.kill)
        self.remote = stack.enter_context(closing(Remote()))
        self.process, self._quirks = None, {}
        self.quirk()

    def switch_on(self):
        self.remote.connect(self.monado.start())

    def quirk(self, **quirks):
        self._quirks |= quirks
        (self.folder / "quirks.new").write_text(json.dumps(self._quirks))
        (self.folder / "quirks.new").replace(self.folder / "quirks.json")

    def python(self, name, *arguments, **environment):
        """Under the validation layer. What they print goes to files with that name."""
        environment |= {
            "DISPLAY": self.desktop.name,
            "PYTHONDONTWRITEBYTECODE": "",  # or each launch would compile Immersive afresh
            "ALSOFT_DRIVERS": "null",
            "XR_ENABLE_API_LAYERS": "XR_APILAYER_LUNARG_core_validation",
            "XR_CORE_VALIDATION_EXPORT_TYPE": "text",
            "XR_CORE_VALIDATION_FILE_NAME": str(self.folder / f"{name}.validation"),
        }
        with (self.folder / f"{name}.out").open("w") as out, (self.folder / f"{name}.err").open("w") as err:
            command = [*loader(), sys.executable, "-P", *map(str, arguments)]
            process = subprocess.Popen(
                command, env=os.environ | self.monado.environment | environment, stdout=out, stderr=err
            )
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def play(self, *arguments, environment=(), **settings):
        (self.folder / "seen.json").unlink(missing_ok=True)
        settings = {"headset_sharpness": 20} | settings
        self.process = self.python(
            "play",
            *(Path(__file__).with_name("launch.py"), self.folder, "play", *arguments),
            *("--display", "headset", "--quality", "low", "--size", self._size, "--json"),
            *(f"--set={name}={value}" for name, value in settings.items()),
            **dict(environment),
        )

    def read(self, name):
        return (self.folder / name).read_text()

    def until(self, condition):
        """Returns what was seen when that held. It is asked again and again, so it may also act."""
        give_up, seen = time.monotonic() + _PATIENCE, None
        while self.process.poll() is None and time.monotonic() < give_up:
            if (self.folder / "seen.json").exists():
                seen = SimpleNamespace(**json.loads(self.read("seen.json")))
                if condition(seen):
                    return seen
            time.sleep(0.02)
        raise AssertionError(f"It never happened: {seen}\n{self.read('play.err')}")

    def until_said(self, words):
        self.until(lambda seen: words in self.read("play.err"))

    def under_way(self):
        return self.until(lambda seen: seen.seconds > 0 and not seen.paused and seen.points)

    def frames(self, count=4):
        first = self.until(lambda seen: True).frames
        return self.until(lambda seen: seen.frames >= first + count)

    def press(self, *keys):
        self.desktop.call("xdotool", "mousemove", 100, 100).check_returncode()
        self.desktop.press(*keys)

    def results(self):
        """Ends the command as a shutdown would. The validation layer must have been there, and silent."""
        self.process.terminate()
        assert self.process.wait(_PATIENCE) == 0, self.read("play.err")
        validation = self.read("play.validation")
        assert "Core Validation Layer is initialized" in validation
        assert "VALID_ERROR" not in validation and "VALID_WARNING" not in validation, validation
        assert "Traceback" not in self.read("play.err")
        return json.loads(self.read("play.out"))

    def refusal(self):
        assert (self.process.wait(_PATIENCE), self.read("play.out")) == (2, ""), self.read("play.err")
        # Xlib says this of every window on Xvfb.
        (sentence,) = [line for line in self.read("play.err").splitlines() if "XFree86-DGA" not in line]
        return sentence
