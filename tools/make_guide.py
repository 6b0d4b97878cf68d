"""Goes through docs/guide/first-day.md in Chromium, and takes its pictures: python3 tools/make_guide.py

It takes about five minutes, and opens the patient's window, so without a screen put `xvfb-run -a` first.
The patient is made up: this script presses the stopwatch, and the treadmill is only a typed speed.
"""

import io
import re
import tempfile
from importlib import import_module
from pathlib import Path

if __name__ == "__main__":
    import_module("tools.usage" if __package__ else "usage").check_arguments()

from benchmark_clinic import signed_in
from environment import ROOT
from PIL import Image
from playwright.sync_api import Page, expect

from immersive.files.folders import moved_data_folder
from immersive.station.setup import change_station

WIDTH, PATIENCE = 1100, 400_000  # pixels; ms


def press(page: Page, name: str, leads_to: str | None = None) -> None:
    page.get_by_role("button", name=name, exact=True).click()
    if leads_to:
        arrive(page, leads_to)


def arrive(page: Page, pattern: str) -> None:
    page.wait_for_url(pattern)
    page.wait_for_function("window.did_handshake")


def follow(page: Page, link: str, pattern: str) -> None:
    page.get_by_role("link", name=link).click()
    arrive(page, pattern)


def choose(page: Page, label: str, option: str) -> None:
    page.get_by_label(label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()
    expect(page.get_by_role("listbox")).to_have_count(0)


def take(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.wait_for_timeout(1500)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.save(ROOT / "docs" / "pictures" / f"first-day-{name}.jpg", quality=82, subsampling=0)
    print(name, flush=True)


def set_up(page: Page) -> None:
    # A small window, since the pictures may be taken with no graphics card.
    change_station({"size": "640x360"})
    page.goto("/room")
    arrive(page, "**/room")
    press(page, "Begin", "**step=screen")
    page.get_by_role("radio", name="Screen 1").click()
    take(page, "room", 620)
    page.get_by_role("radio", name="A window").click()
    press(page, "Next", "**step=camera")
    press(page, "Next", "**step=treadmill")
    page.get_by_role("radio", name="A plain treadmill").click()
    page.get_by_label("The speed at which").fill("2.4 km/h")
    for step in ("headset", "sound", "ready"):
        press(page, "Next", f"**step={step}")
    press(page, "Finish", "**/")


def add_the_patient(page: Page) -> None:
    press(page, "Add a patient", "**/details/new")
    typed = {"Name": "Ann Example", "Year of birth": "1951", "Height": "1.64", "Speed limit": "3 km/h"}
    for label, words in typed.items():
        page.get_by_label(label, exact=True).fill(words)
    choose(page, "Affected side", "Left")
    take(page, "patient", 690)
    press(page, "Save", "**/patients/*")
    press(page, "Take the intake", "**/intake/*")
    choose(page, "Diagnosis", "Stroke")
    page.get_by_label("Precautions", exact=True).fill("Gait belt at all times")
    press(page, "Save", "**/patients/*")


def assess(page: Page) -> None:
    press(page, "New plan")
    press(page, "Use First assessment", "**/plans/new*")
    page.get_by_role("button", name="Remove this exercise").last.click()
    expect(page.get_by_label("Minutes, about")).to_have_count(1)
    press(page, "Save and start")
    press(page, "Start now", "**/live")
    for trial in (1, 2):
        page.get_by_text("at the first line").wait_for()
        press(page, "Mark")
        page.wait_for_timeout(12_500 if trial == 1 else 10_500)
        if trial == 2:
            take(page, "timed-walk", 640)
        press(page, "Mark")
    press(page, "Open the report", "**/sessions/*")
    press(page, "The patient", "**/patients/*")
    page.get_by_text("Baseline", exact=True).wait_for()


def prescribe_and_run(page: Page) -> None:
    press(page, "New plan")
    press(page, "Use A gentle walk", "**/plans/new*")
    take(page, "plan", 790)
    press(page, "Save and start")
    press(page, "Start now", "**/live")
    page.get_by_label("What the belt shows").fill("2.4")
    press(page, "Set")
    press(page, "Go on")
    page.get_by_text("Proposed:").wait_for()
    press(page, "Harder")
    page.get_by_label("A message for the next sign").fill("Long steps, Ann!")
    press(page, "Send")
    page.wait_for_timeout(13_000)
    take(page, "live", 690)
    press(page, "Stop")
    press(page, "I see that it stands")


def report(page: Page) -> None:
    press(page, "How did it go?")
    dialog = page.get_by_role("dialog")
    dialog.get_by_text("4", exact=True).first.click()  # the exertion
    dialog.get_by_text("0", exact=True).last.click()  # the pain
    dialog.get_by_text("Neither", exact=True).click()
    press(page, "Save the answers")
    expect(dialog).to_have_count(0)
    press(page, "Open the report", "**/sessions/*")
    press(page, "Sign")
    page.get_by_label("Your name").fill("Sam Example")
    press(page, "Sign the report")
    page.frame_locator("iframe").get_by_text("Signed by Sam Example").wait_for()
    take(page, "report", 1100)


def come_back(page: Page) -> None:
    follow(page, "Patients", "**/")
    press(page, "Start")
    press(page, "Start now", "**/live")
    page.get_by_text(re.compile("^Level [2-9]$")).wait_for()  # It does not start from 1 again.
    press(page, "Stop")
    page.get_by_role("button", name="Open the report").wait_for()


def main() -> None:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        moved_data_folder(Path(home)),
        signed_in("") as page,
    ):
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        for step in (set_up, add_the_patient, assess, prescribe_and_run, report, come_back):
            step(page)


if __name__ == "__main__":
    main()
