"""An X server of the test's own, on which real programs get real mouse and key events."""

import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from PIL import ImageGrab


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Desktop:
    """What it starts ends with `stack`."""

    def __init__(self, name, stack):
        self.name, self.stack = name, stack

    @classmethod
    def on_xvfb(cls, stack, size):
        """It has no window manager, so keys go to the window under the pointer."""
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
        server = stack.enter_context(running(command, stdout=subprocess.PIPE, text=True))
        return cls(f":{server.stdout.readline().strip()}", stack)

    def call(self, *command):
        environment = os.environ | {"DISPLAY": self.name}
        return subprocess.run(
            [str(word) for word in command],
            env=environment,
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )

    def start(self, *command):
        environment = os.environ | {"DISPLAY": self.name}
        return self.stack.enter_context(running(command, env=environment, stdout=subprocess.PIPE))

    def immersive(self, *arguments):
        return self.start(sys.executable, "-m", "immersive", *arguments, "--json")

    def press(self, *keys):
        self.call("xdotool", "key", *keys).check_returncode()

    def look(self, box=None):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.name), int)
