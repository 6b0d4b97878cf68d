"""Joining, quitting and restoring with no command line: Chromium, and real consoles with their stations."""

import json
import shutil
import socket
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

from immersive.clinic.backup import back_up
from immersive.clinic.database import Database
from immersive.clinic.history import details_of, latest_session
from immersive.clinic.patients import Patient, erase_patient, list_patients, patient_with_id, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.console.access import Access
from immersive.console.network import listen
from immersive.console.network_choice import NetworkChoice
from immersive.desktop.closing import close_all
from immersive.session.plan import Step
from immersive.station.locks import marked, marks
from immersive.station.protocol import Invitation
from tests.console.bench import (
    Console,
    look,
    open_browser,
    open_console,
    press,
    ready,
    says,
    start_immersive,
)
from tools.emulators.bench import emulated

SAMPLES = Path(__file__).parents[1] / "samples"


def dismiss_station(home, wait_until):
    """One that has joined outlives the console that started it."""
    with marked("dismiss", folder=home):
        wait_until(lambda: not marks("station", home))


def set_up(page, console):
    """The page loads again when its station connects, so that comes first."""
    page.goto(f"{console.address}/set-up")
    expect(page.get_by_label("Treadmill", exact=True)).to_be_attached()
    ready(page)


def add_station(page, name, lets_in=False):
    page.get_by_label("Another station's name").fill(name)
    press(page, "Add the station")
    if lets_in:
        press(page, "Let them in")
    code = page.get_by_role("dialog").locator(".code").inner_text()
    look(page, "code")
    press(page, "Done")
    expect(page.get_by_role("dialog")).to_have_count(0)
    return code


def join(page, code):
    page.get_by_label("The station's code").fill(code)
    press(page, "Join")


def test_a_second_computer_joins_with_a_code_runs_a_session_and_leaves(
    stack, data_folder, tmp_path, wait_until
):
    database = stack.enter_context(closing(Database()))
    save_patient(database, ann := Patient("Ann", simulated=True))
    save_plan(database, Plan("Plan", [Step(exercise="turning", minutes=30)], ann.id))
    for home in (data_folder, tmp_path):
        (home / "station.toml").write_text("display = none\n")
    stack.callback(dismiss_station, tmp_path, wait_until)
    first, second = Console(stack, data_folder), Console(stack, tmp_path)
    page, faults = open_browser(stack)
    gym = page.context.browser.new_page(viewport=page.viewport_size)
    page.goto(first.link)
    gym.goto(second.link)
    set_up(page, first)
    old, code = add_station(page, "Hall", lets_in=True), add_station(page, "Gym")
    press(page, "Remove Hall")
    press(page, "Remove")
    expect(page.get_by_text("Hall", exact=True)).to_have_count(0)
    join(page, code)
    says(page, "That code was made here")
    look(page, "set-up")

    set_up(gym, second)
    for mistake, words in (
        ("", "Paste the code first"),
        (code[:-30], "code is not complete"),
        (old, "its code is old"),
    ):
        join(gym, mistake)
        says(gym, words)
    assert not (tmp_path / "console" / "joined.json").exists()
    join(gym, f" “{code[:70]} {code[70:]}”\u200b")
    says(gym, "This computer is the station Gym")
    expect(gym.get_by_role("status")).to_have_text("Connected")
    look(gym, "joined")

    expect(page.get_by_text("Connected", exact=True)).to_have_count(2)
    first.start_session(page, ann, "Gym")
    expect(page.get_by_role("button", name="Pause", exact=True)).to_be_visible()
    assert close_all() == "A session is under way on Gym; end it first."
    press(gym, "Quit")
    says(gym, "A session is under way on this computer")
    page.get_by_role("button", name="Harder").first.click()
    wait_until(lambda: any(b'"shift"' in each.read_bytes() for each in tmp_path.glob("journal-*/*.journal")))
    press(page, "Quit")
    look(page, "stop-and-quit")
    press(page, "Stop and quit")
    says(page, "Immersive has closed")
    assert first.process.wait(60) == 0 and not marks("station")
    look(page, "closed")
    past = latest_session(database)
    assert (past.patient_id, past.station) == (ann.id, "Gym")
    assert details_of(database, past.runs[0].id).decisions and patient_with_id(database, ann.id).levels
    assert not list(tmp_path.glob("journal*/*.journal"))
    with closing(Database(tmp_path / "records" / "clinic.sqlite")) as its_own:
        assert not list_patients(its_own)

    says(gym, "The console does not answer")
    press(gym, "Leave this console")
    press(gym, "Leave")
    says(gym, "There are no patients yet")
    ready(gym)
    press(gym, "Quit")
    press(gym, "Quit now")
    says(gym, "Immersive has closed")
    assert second.process.wait(60) == 0 and not marks("station", tmp_path) and not faults


def test_a_console_with_damaged_records_opens_on_restore(stack, data_folder, tmp_path):
    database = stack.enter_context(closing(Database()))
    for each in (Patient("Ann"), bo := Patient("Bo <b>")):
        save_patient(database, each)
    back_up(database, backup := tmp_path / "all.zip")
    erase_patient(database, bo.id)
    database.file.write_bytes(b"no database" * 500)
    console, page, faults = open_console(stack, data_folder, "--no-station")
    says(page, "The records are damaged")
    ready(page)
    upload = page.locator("input[type=file]")
    upload.set_input_files({"name": "holiday.zip", "mimeType": "", "buffer": b"PK no backup"})
    says(page, "'holiday.zip' is not a complete backup")
    upload.set_input_files(backup)
    for words in ("1 patient with 0 sessions", "The damaged records", "Bo <b>"):
        expect(page.get_by_role("dialog")).to_contain_text(words)
    look(page, "damaged")
    press(page, "Restore")
    says(page, "still erased: Bo <b>")
    press(page, "Open the patients")
    says(page, "Ann")

    save_patient(database, Patient("Cy"))
    shutil.copy(backup, data_folder / "backups")
    console.visit(page, "/restore")
    press(page, "Restore…")
    expect(page.get_by_role("dialog")).to_contain_text("Patients that goCy")
    look(page, "replacing")
    press(page, "Restore")
    says(page, "The backup is restored")
    assert [each.name for each in list_patients(database)] == ["Ann"]
    console.visit(page, "/restore")
    look(page, "restore")
    press(page.locator(".rows > *", has_text="Made before a restore"), "Restore…")
    press(page, "Restore")
    says(page, "The records now hold 2 patients")
    assert not faults


@pytest.mark.thorough
@pytest.mark.parametrize("belt", ["driven", "plain"])
def test_quit_never_leaves_a_belt_unwatched(stack, data_folder, tmp_path, wait_until, belt):
    database = stack.enter_context(closing(Database()))
    save_patient(database, ann := Patient("Ann", simulated=False, settings={"speed_limit": 0.8}))
    save_plan(database, Plan("Plan", [Step(exercise="trail", on_treadmill=True)], ann.id))
    back_up(database, tmp_path / "all.zip")
    emulator = stack.enter_context(emulated("bertec"))
    treadmill = f"{emulator.spec}\nbelt_control = yes" if belt == "driven" else "0.6 m/s"
    (data_folder / "station.toml").write_text(f"display = none\nstall_seconds = 3\ntreadmill = {treadmill}\n")
    console, page, faults = open_console(stack, data_folder)
    set_up(page, console)
    console.start_session(page, ann)
    if belt == "driven":
        press(page, "Start the belt")
        wait_until(lambda: emulator.belt.speed > 0.3)
    console.visit(page, "/restore")
    page.locator("input[type=file]").set_input_files(tmp_path / "all.zip")
    says(page, "A session is under way on this computer")
    press(page, "Quit")
    press(page, "Stop and quit")
    if belt == "plain":
        says(page, "The belt at this computer may be running")
        assert "may be running" in close_all() and console.process.poll() is None
        press(page, "I see that it stands")
        expect(page.locator(".alarms .banner")).to_have_count(0)
        press(page, "Quit")
        press(page, "Quit now")
    says(page, "Immersive has closed")
    assert emulator.belt.speed == 0 and console.process.wait(60) == 0 and not faults


@pytest.mark.thorough
def test_the_choice_of_network_is_kept_waits_for_its_port_and_lets_no_tablet_quit(stack, data_folder):
    Access().set_account("Kim", "four long plain words")
    taken = stack.enter_context(socket.create_server(("0.0.0.0", 0)))
    port = taken.getsockname()[1]
    (data_folder / "console" / "network.json").write_text(json.dumps({"lets_in": True, "port": port}))
    console, page, faults = open_console(stack, data_folder)
    set_up(page, console)
    says(page, f"Port {port} is in use")
    taken.close()
    says(page, "On a tablet, open one of these")

    tablet = page.context.browser.new_page(viewport={"width": 820, "height": 1100}, ignore_https_errors=True)
    tablet.goto(f"https://127.0.0.1:{port}/")
    tablet.get_by_label("Name").fill("Kim")
    tablet.get_by_label("Passphrase").fill("four long plain words")
    press(tablet, "Sign in")
    tablet.get_by_role("link", name="Set-up", exact=True).click()
    says(tablet, "On a tablet, open one of these")
    for name in ("Quit", "Join", "Keep other computers out"):
        expect(tablet.get_by_role("button", name=name, exact=True)).to_have_count(0)

    press(page, "Keep other computers out")
    press(page, "Keep them out")
    says(page, "Only this computer can reach the console")
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))
    join(page, Invitation(address=f"wss://127.0.0.1:{port}", name="Gym", key="old").code)
    says(page, "The console that made this code does not answer")
    assert not faults


@pytest.mark.thorough
def test_a_station_with_a_lent_record_follows_its_limits_and_keeps_results_while_the_console_is_away(
    stack, data_folder, tmp_path, wait_until
):
    database = stack.enter_context(closing(Database()))
    save_patient(database, ann := Patient("Ann", settings={"speed_limit": 0.5}))
    walk = Step(exercise="trail", on_treadmill=True, settings={"belt_speed": "0.7"})
    save_plan(database, Plan("Plan", [walk], ann.id))
    access, emulator = Access(), stack.enter_context(emulated("bertec"))
    access.add_station("This computer")
    key, belt = access.add_station("Gym")[1], emulator.belt
    (tmp_path / "station.toml").write_text(
        f"display = none\nstall_seconds = 3\ntreadmill = {emulator.spec}\nbelt_control = yes\n"
    )
    console = Console(stack, data_folder, "--no-station")
    code = console.joining_code("Gym", key)
    station = start_immersive(stack, tmp_path, "station", "--join", code)
    stack.callback(station.kill)
    page, _ = open_browser(stack)
    page.goto(console.link)
    wait_until(lambda: marks("link", tmp_path) == ["Connected"])
    console.start_session(page, ann, "Gym")
    press(page, "Start the belt")
    wait_until(lambda: belt.speed == pytest.approx(0.5, abs=0.002))
    save_patient(database, replace(ann, settings={"speed_limit": 0.3}))
    wait_until(lambda: belt.speed == pytest.approx(0.3, abs=0.002))

    console.process.kill()
    wait_until(lambda: belt.speed == 0)
    station.terminate()
    station.wait(60)
    assert list(tmp_path.glob("journal-for-console/*.journal")) and not list_patients(database)[0].sessions
    Console(stack, data_folder, "--no-station", port=console.port)
    start_immersive(stack, tmp_path, "station")
    wait_until(lambda: not list(tmp_path.glob("journal-for-console/*.journal")))
    assert latest_session(database).runs[0].distance_m > 0
    assert patient_with_id(database, ann.id).simulated is False


def test_a_stored_choice_of_network_is_read(data_folder):
    listening = listen("127.0.0.1", 0, (), None, None)
    listening.sockets[0].close()
    assert not NetworkChoice(listening).lets_in
    shutil.copy(SAMPLES / "network-format-1.json", data_folder / "console" / "network.json")
    assert NetworkChoice(listening).lets_in
