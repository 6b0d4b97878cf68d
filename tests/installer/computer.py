"""A Wine prefix with a screen, used as a person uses a Windows computer."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

from tests.desktop import Desktop, running
from tools.windows import build
from tools.windows.stages import ROOT
from tools.windows.wine import Wine, windows_path

PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
_NO_STREAMS = dict.fromkeys(PIPES, subprocess.DEVNULL)


def patiently(condition, seconds=600):
    """A start under Wine can take minutes on a busy machine."""
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.2)
    return found


def output_of(process):
    """Once it has ended. The end of its stream may come much later, if Wine's desktop has inherited that."""
    os.set_blocking(process.stdout.fileno(), False)
    parts = []

    def has_ended():
        status = process.poll()
        parts.append(process.stdout.buffer.read() or b"")
        return status is not None

    patiently(has_ended, 1800)
    return b"".join(parts).decode(errors="replace")


class Computer:
    def __init__(self, stack, prefix):
        self.installer = build.installer(quick=True)
        self.wine, self.desktop = Wine(prefix), Desktop.on_xvfb(stack, "1280x720")
        stack.callback(self.wine.switch_off)

    @property
    def program(self):
        return self.wine.folder / "program"

    @property
    def start_menu(self):
        return self.wine.user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"

    def with_wine(self, *arguments, status=0, **streams):
        """The installed `immersive`, through tools/with_wine.py."""
        done = subprocess.run(
            [sys.executable, ROOT / "tools" / "with_wine.py", *map(str, arguments)],
            env=os.environ | {"DISPLAY": self.desktop.name, "IMMERSIVE_WINE_PREFIX": str(self.wine.prefix)},
            encoding="utf-8",
            timeout=900,
            check=False,
            **PIPES | streams,
        )
        assert done.returncode == status, (done.stdout, done.stderr)
        return done

    @contextmanager
    def started(self, *command, **variables):
        environment = self.wine.environment() | {"DISPLAY": self.desktop.name} | variables
        streams = PIPES | {"stderr": subprocess.STDOUT}
        words = ["wine", *map(str, command)]
        with running(words, env=environment, encoding="utf-8", errors="replace", **streams) as process:
            yield process

    def run(self, *command, status=0, **variables):
        """Returns what it printed."""
        with self.started(*command, **variables) as process:
            output = output_of(process)
        assert process.returncode == status, output + self.wine.installers_log()
        return output

    def python(self, *arguments):
        return self.run(self.program / "python.exe", *arguments)

    def registry(self, key):
        """The values of one of the user's keys, or None if there is no such key."""
        with self.started("reg", "export", f"HKCU\\{key}", "C:\\key.reg", "/y") as process:
            if process.wait():
                return None
        text = (self.wine.prefix / "drive_c" / "key.reg").read_text("utf-16")
        return {
            name: value.replace("\\\\", "\\") for name, value in re.findall(r'(?m)^"(.+?)"="(.*)"$', text)
        }

    def open_entry(self, name, folder):
        """Starts an entry of the Start menu, and returns the address that it gives the browser."""
        visited, browser = folder / "visited.txt", folder / "browser.bat"
        visited.unlink(missing_ok=True)
        browser.write_text('@>"%~dp0visited.txt" echo %*\n')
        shortcut = "C:" / (self.start_menu / f"{name}.lnk").relative_to(self.wine.prefix / "drive_c")
        environment = self.wine.environment() | {
            "DISPLAY": self.desktop.name,
            "BROWSER": windows_path(browser),
        }
        command = ["wine", "start", str(shortcut).replace("/", "\\")]
        subprocess.run(command, env=environment, **_NO_STREAMS, check=True)
        patiently(lambda: visited.exists() and visited.read_text().endswith("\n"))
        return visited.read_text().strip()


def console_runs(data_folder):
    return any(data_folder.glob("console/console-*.mark"))
