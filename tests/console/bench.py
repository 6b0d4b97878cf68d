"""A real console and real stations, each in its own process, and a real browser."""

import os
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from immersive.console.room_progress import keep_progress
from immersive.files.folders import moved_data_folder
from immersive.station.protocol import Invitation
from tests.desktop import running
from tests.pictures import picture_path

_USUAL_SIZE = 1280, 860
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def start_immersive(stack, home, *arguments, **environment):
    command = [sys.executable, "-m", "immersive", *map(str, arguments)]
    environment = os.environ | {"IMMERSIVE_HOME": str(home), "ALSOFT_DRIVERS": "null"} | environment
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return stack.enter_context(running(command, env=environment, text=True, **pipes))


class Console:
    def __init__(self, stack, home, *options, port=0, is_new=False):
        """Unless it `is_new`, the guide to the room has been skipped, and it opens on the patients."""
        if not is_new:
            with moved_data_folder(home):
                keep_progress("This computer", None)
        self.process = start_immersive(stack, home, "console", "--no-browser", "--port", port, *options)
        self.link = next((line.strip() for line in self.process.stdout if "link=" in line), None)
        assert self.link, self.process.stderr.read()
        self.address, self.port = self.link.partition("/sign-in")[0], urlsplit(self.link).port

    def visit(self, page, path):
        return visit(page, self.address + path)

    def wait_for_station(self, page):
        """Opens Live, and waits until the console's only station is connected and free."""
        page.goto(f"{self.address}/live")
        expect(page.get_by_text("Free", exact=True)).to_be_visible()

    def start_session(self, page, patient, station=None):
        """Starts the patient's plan from their page, and arrives on Live."""
        self.visit(page, f"/patients/{patient.id}")
        press(page, "Start a session")
        if station:
            choose(page, page.get_by_label("Station", exact=True), station)
        press(page, "Start now")
        arrive(page, "**/live")

    def joining_code(self, name, key):
        """The code with which that station joins this console."""
        return Invitation(address=self.address.replace("http", "ws"), name=name, key=key).code


def open_console(stack, home, *options, size=_USUAL_SIZE, is_new=False):
    """Starts a console and signs a browser in. Returns the console, the page and the browser's faults."""
    console = Console(stack, home, *options, is_new=is_new)
    page, faults = open_browser(stack, size)
    page.goto(console.link)
    return console, page, faults


def open_browser(stack, size=_USUAL_SIZE):
    """Returns a page, and a list that gets each script error and each request to anywhere else."""
    playwright = stack.enter_context(sync_playwright())
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)
    stack.callback(browser.close)
    viewport, faults = {"width": size[0], "height": size[1]}, []
    page = browser.new_page(viewport=viewport, ignore_https_errors=True, reduced_motion="reduce")
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: _answer(dialog, faults))
    page.on(
        "request", lambda each: urlsplit(each.url).hostname in ("127.0.0.1", None) or faults.append(each.url)
    )
    return page, faults


def _answer(dialog, faults):
    """The browser's question about unsaved edits is no fault: a test that loads another page means to."""
    if dialog.type == "beforeunload":
        dialog.accept()
    else:
        faults.append(dialog.message)
        dialog.dismiss()


def ready(page):
    """Until its socket is open, a page takes no clicks."""
    page.wait_for_function("window.did_handshake")


def visit(page, address):
    response = page.goto(address)
    ready(page)
    return response


def says(page, words):
    expect(page.get_by_text(words).first).to_be_visible()


def look(page, name, full_page=True):
    """Saves a screenshot of the page, if pictures were asked for."""
    if path := picture_path(name):
        page.screenshot(path=path, full_page=full_page)


def press(scope, name, **options):
    scope.get_by_role("button", name=name, exact=True, **options).click()


def arrive(page, pattern):
    page.wait_for_url(pattern)
    ready(page)


def choose(page, field, option):
    field.click()
    page.get_by_role("option", name=option, exact=True).click()
    expect(page.get_by_role("listbox")).to_have_count(0)
