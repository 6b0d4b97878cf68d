"""A therapist's day in Chromium, against a real console and real station processes."""

import re
from contextlib import closing

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.history import details_of, latest_session
from immersive.clinic.patients import Patient, find_patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.session.plan import Step
from tests.console.bench import (
    Console,
    arrive,
    choose,
    open_browser,
    open_console,
    press,
    ready,
    start_immersive,
)
from tools.emulators.bench import emulated

NAME = "Zoë <img src=x onerror=alert(1)> {{7*7}}"
NOTE = '</p><script>alert("note")</script>'


def test_a_therapist_adds_a_patient_runs_a_plan_overrides_stops_and_reads_the_report(
    opengl, stack, data_folder
):
    (data_folder / "station.toml").write_text("size = 320x180\n")
    console = Console(stack, data_folder, "--no-station")
    station = start_immersive(stack, data_folder, "station")
    page, faults = open_browser(stack)
    page.goto(console.link)
    ready(page)

    press(page, "Add a patient")
    arrive(page, "**/details/new")
    page.get_by_label("Name", exact=True).fill(NAME)
    page.get_by_label("Height").fill("16 m")
    choose(page, page.get_by_label("Real or simulated"), "Simulated, able")
    press(page, "Save")
    expect(page.get_by_text("“Height” cannot be '16 m'; it takes 1.2 to 2.1 m.")).to_be_visible()
    expect(page.get_by_text("It takes 1.2 to 2.1 m.", exact=True)).to_be_visible()
    page.get_by_label("Height").fill("1,62")
    press(page, "Save")
    arrive(page, "**/patients/*")
    page.get_by_label("A new note").fill(NOTE)
    press(page, "Add the note")
    expect(page.locator(".note")).to_have_text(NOTE)

    press(page, "New plan")
    press(page, "Cancel")
    expect(page.get_by_role("dialog")).to_have_count(0)
    press(page, "New plan")
    press(page, "Use Steady on the feet")
    arrive(page, "**/plans/new*")
    for left in (3, 2):
        page.get_by_role("button", name="Remove this exercise").last.click()
        expect(page.get_by_label("Minutes")).to_have_count(left)
    choose(page, page.get_by_label("Exercise", exact=True).last, "Turning")
    page.get_by_label("Minutes").first.fill("2,5")
    expect(page.get_by_text("8 min with rests")).to_be_visible()
    press(page, "Save")
    arrive(page, "**/patients/*")

    # A returning patient: from the list, two clicks.
    page.get_by_role("link", name="Live").click()
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    page.goto(console.address)
    ready(page)
    press(page, "Start")
    press(page, "Start now")
    arrive(page, "**/live")
    press(page, "Harder")
    expect(page.get_by_text("Level 2", exact=True)).to_be_visible()
    expect(page.get_by_role("img", name="What the patient sees")).to_have_attribute(
        "style", re.compile("/9j/")
    )
    press(page, "Pause")
    press(page, "Go on")
    # The second half of a double click must not end the rest.
    page.get_by_role("button", name="Next exercise").click()
    page.get_by_role("button", name="End the rest").dispatch_event("click", {"detail": 2})
    expect(page.get_by_text(re.compile("Resting: .*Next: Turning"))).to_be_visible()
    press(page, "End the rest")
    press(page.get_by_role("group", name="right"), "Harder")
    expect(page.get_by_text("Level 2 to the right")).to_be_visible()

    # The stop can be pressed on any page, even over a dialog.
    console.visit(page, "/library")
    press(page, "Set a dose")
    expect(page.get_by_text("A dose of movement")).to_be_visible()
    page.locator(".stops button").click()
    expect(page.locator(".stops button")).to_have_count(0)
    console.visit(page, "/live")
    press(page, "Open the report")
    report = page.frame_locator("iframe")
    expect(report.locator("h1")).to_have_text(NAME)
    expect(report.locator("h2")).to_have_text(["1. Slalom", "2. Turning", "Notes"])
    expect(report.get_by_role("row", name=re.compile("Harder.*Therapist.*Overrode"))).to_have_count(2)
    expect(report.get_by_text("Stopped at the console.")).to_be_visible()
    expect(report.get_by_text(NOTE)).to_be_visible()

    with closing(Database()) as database:
        patient = find_patient(database, NAME)
    assert patient.settings == {"patient_height": 1.62} and patient.levels["turning", ""]["right"] >= 2
    for process in (station, console.process):
        process.terminate()
        assert "Traceback" not in process.communicate(timeout=30)[1]
    assert not faults


@pytest.mark.thorough
def test_two_stations_share_a_server_drive_a_belt_and_outlive_the_console(
    stack, postgres, data_folder, tmp_path, monkeypatch, wait_until
):
    monkeypatch.setenv("IMMERSIVE_DATABASE", url := postgres.new_database())
    database = stack.enter_context(closing(Database(url)))
    for patient, step in (
        (
            Patient("Real", simulated=False, settings={"speed_limit": 0.4}),
            Step(exercise="trail", on_treadmill=True, settings={"belt_speed": "0.7"}),
        ),
        (Patient("Made up", simulated=True), Step(exercise="turning")),
    ):
        save_patient(database, patient)
        save_plan(database, Plan("Plan", [step], patient.id))
    treadmill = stack.enter_context(emulated("bertec"))
    for home in (data_folder, tmp_path):
        (home / "station.toml").write_text("display = none\ncountdown = 3\nstall_seconds = 3\n")
    console = Console(stack, data_folder, "--no-station", "--name", "127.0.0.1")
    start_immersive(stack, data_folder, "station")
    page, faults = open_browser(stack, (820, 1100))
    page.goto(console.link)
    page.goto(f"{console.address}/set-up")
    expect(page.get_by_label("Treadmill")).to_be_attached()
    ready(page)
    page.get_by_label("Another station's name").fill("Gym")
    press(page, "Add the station")
    start_immersive(
        stack, tmp_path, "station", "--join", page.get_by_role("dialog").locator(".code").inner_text()
    )
    press(page, "Done")
    expect(page.get_by_text("Connected", exact=True)).to_have_count(2)

    def start(name, station):
        page.goto(console.address)
        ready(page)
        press(page.locator(".rows > *", has_text=name), "Start")
        choose(page, page.get_by_label("Station", exact=True), station)
        press(page, "Start now")

    start("Real", "Gym")
    expect(page.get_by_role("alert").filter(has_text="this station has no real one")).to_be_visible()
    console.visit(page, "/set-up?station=Gym")
    choose(page, page.get_by_label("Treadmill"), "Bertec")
    page.get_by_label("Its host").fill(treadmill.spec.removeprefix("bertec:"))
    choose(page, page.get_by_label("Belt control"), "yes")
    press(page, "Save")
    expect(page.get_by_text("It is saved")).to_be_visible()
    start("Made up", "This computer")
    arrive(page, "**/live")
    start("Real", "Gym")
    arrive(page, "**/live")
    expect(page.get_by_role("button", name="Start the belt")).to_be_enabled()
    assert not treadmill.belt.commands
    press(page, "Start the belt")
    wait_until(lambda: treadmill.belt.speed > 0.3)

    console.process.kill()
    # With no window either, no one could stop that belt. The other station plays on.
    wait_until(lambda: treadmill.belt.speed == 0)
    (journal,) = (data_folder / "journal").glob("*.journal")
    written = journal.read_bytes().count(b"\n")
    wait_until(lambda: journal.read_bytes().count(b"\n") > written)
    console = Console(stack, data_folder, "--no-station", "--name", "127.0.0.1", port=console.port)
    page.goto(console.link)
    console.visit(page, "/live")
    expect(page.get_by_text("The console has gone.")).to_be_visible()
    for name in ("Real", "Made up"):
        press(page, f"Stop {name}")
    expect(page.get_by_role("button", name="Open the report")).to_have_count(2)

    walked = latest_session(database, find_patient(database, "Real").id)
    assert (walked.station, walked.simulated, treadmill.belt.fastest <= 0.4) == ("Gym", False, True)
    assert [each["name"] for each in details_of(database, walked.runs[0].id).commands] == ["go"]
    assert latest_session(database, find_patient(database, "Made up").id).simulated and not faults


@pytest.mark.thorough
def test_the_console_starts_its_own_station_and_the_library_takes_uploads(stack, shared_data, data_folder):
    (data_folder / "station.toml").write_text("display = none\n")
    console, page, faults = open_console(stack, data_folder)
    console.visit(page, "/library")
    uploads = page.locator("input[type=file]")
    uploads.first.set_input_files(shared_data / "routes" / "bom_waypoint_only.gpx")
    expect(
        page.get_by_role("alert").filter(has_text=re.compile(r"^\S*bom_waypoint_only.gpx"))
    ).to_be_visible()
    for number, file, finding in (
        (0, "routes/alltrails_route_loop.gpx", "a loop"),
        (1, "arms/kinect_abduction.csv", "Right."),
    ):
        uploads.nth(number).set_input_files(path := shared_data / file)
        expect(page.get_by_role("dialog").get_by_text(finding).first).to_be_visible()
        clean = page.get_by_role("dialog").locator(".line .grow").all_inner_texts()
        press(page, "Discard")
        expect(page.get_by_role("dialog")).to_have_count(0)
        # The same, as another program on a Dutch computer would have saved it.
        words = path.read_text("utf-8-sig")
        words = words.replace(",", ";").replace(".", ",") if number else re.sub("(?i)utf-8", "UTF-16", words)
        name = f"-Zoë's één: 1.0{path.suffix.upper()}"
        uploads.nth(number).set_input_files({"name": name, "mimeType": "", "buffer": words.encode("utf-16")})
        expect(page.get_by_role("dialog").locator(".line .grow")).to_have_text(clean, use_inner_text=True)
        page.get_by_label("Name", exact=True).fill("Mine")
        press(page, "Add to the library")
        expect(page.get_by_role("button", name="Remove Mine")).to_have_count(number + 1)
    with closing(Database()) as database:
        save_patient(database, patient := Patient("Ann", simulated=True))
        steps = [
            Step(exercise="follow", file="mine", minutes=0.05, rest_seconds=0),
            Step(exercise="trail", file="mine", minutes=0.05, on_treadmill=True),
        ]
        save_plan(database, Plan("Mine", steps, patient.id))
    page.goto(console.address)
    ready(page)
    press(page, "Start")
    press(page, "Start now")
    press(page, "Open the report")
    expect(page.frame_locator("iframe").locator("h2")).to_have_text(
        ["1. Follow the therapist, Mine", "2. Trail walk: Mine"]
    )
    console.process.terminate()
    lock = FileLock(data_folder / "console" / "station.lock")
    with lock.acquire(timeout=30):
        assert not faults
