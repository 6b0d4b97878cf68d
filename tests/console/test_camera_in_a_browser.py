"""A camera in the console: Chromium, a real console and station, and a stream that arrives in real time."""

import base64
import io
import os
import re
import zipfile
from contextlib import closing, suppress

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.library import MOVEMENTS
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.devices.camera.preview import LEFT, RIGHT
from immersive.session.plan import Step
from immersive.station.setup import stored_options
from tests.console.bench import Console, arrive, choose, open_browser, press
from tests.devices.camera.streams import clip, looping, streamed

PASSWORD = "sesame42"
# A busy computer tracks only a few pictures a second.
STATION = "display = none\ntracker_lost_after = 2\n"


def picture_of(page):
    return page.get_by_alt_text("The camera's picture", exact=True)


def skeleton_at(page):
    """The share of the preview's width at which the limbs' colours are, or None if they are not in it."""
    jpeg = base64.b64decode(picture_of(page).get_attribute("src").partition(",")[2])
    if not jpeg:
        return None
    pixels = np.asarray(Image.open(io.BytesIO(jpeg)), float)[..., ::-1]
    left, right = (np.nonzero(np.abs(pixels - colour).max(axis=-1) < 45)[1] for colour in (LEFT, RIGHT))
    return np.median([*left, *right]) / pixels.shape[1] if min(len(left), len(right)) > 30 else None


def is_watched(camera, page):
    sent = len(camera.sent)
    page.wait_for_timeout(600)
    return len(camera.sent) > sent


def kept_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def has_picture(content):
    marks = b"\xff\xd8\xff\xe0\x00\x10JFIF", b"/9j/4AAQ", b"ftypisom"
    return any(mark in content for mark in marks)


@pytest.fixture
def scratch(tmp_path):
    """Where the console and its station put temporary files."""
    (folder := tmp_path / "temporary").mkdir()
    return folder


def started(stack, data_folder, scratch, size=(1280, 860)):
    with pytest.MonkeyPatch.context() as patch:
        for name in ("TMPDIR", "TEMP"):
            patch.setenv(name, str(scratch))
        console = Console(stack, data_folder)
    page, faults = open_browser(stack, size)
    page.goto(console.link)
    console.wait_for_station(page)
    stack.callback(stop_any_session, page)
    return console, page, faults


def stop_any_session(page):
    """After a failure, since a station that is in a session outlives its console."""
    for stop in page.locator("nav").get_by_role("button", name="Stop").all():
        stop.click(timeout=5000)
        page.wait_for_timeout(500)


def reading(page, label):
    """Its value on the Live page, or 0."""
    found = re.search(rf"(?m)^(\d+).*\n{re.escape(label)}", page.locator(".readings").inner_text())
    return int(found[1]) if found else 0


def test_a_camera_is_set_up_and_drives_a_plan(
    data_folder, scratch, pose_models, tmp_path_factory, wait_until, stack
):
    (data_folder / "station.toml").write_text(f"{STATION}treadmill = 1 m/s\n")
    camera = stack.enter_context(streamed(tmp_path_factory, "abduction"))
    walking = looping(tmp_path_factory, "treadmill")
    console, page, faults = started(stack, data_folder, scratch)
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann", settings={"patient_height": 1.7}))
    arms = Step(exercise="follow", file="abduction", rest_seconds=0, settings={"follow_arm": "right"})
    save_plan(database, Plan("Plan", [arms, Step(exercise="stepping", on_treadmill=True)], patient.id))

    console.visit(page, "/set-up")
    choose(page, page.get_by_label("Tracker", exact=True), "A camera")
    choose(page, page.get_by_label("Camera", exact=True), "A phone or a network camera")
    address = camera.url.replace("//", f"//ann:{PASSWORD}@")
    page.get_by_label("Camera's address", exact=True).fill(address)
    page.keyboard.press("Enter")
    assert wait_until(lambda: skeleton_at(page)) == pytest.approx(0.5, abs=0.1)
    choose(page, page.get_by_label("Check the picture for"), "Walking, from the side")
    expect(page.get_by_text("Turn side-on")).to_be_visible()
    camera.brightness = 0.15
    expect(page.get_by_text("Too dark")).to_be_visible()
    camera.brightness = 1
    press(page, "Save")
    wait_until(lambda: stored_options().get("tracker") == f"camera:{address}")
    page.goto(console.address)
    wait_until(lambda: not is_watched(camera, page))

    console.start_session(page, patient)
    wait_until(lambda: skeleton_at(page))
    camera.unplug()
    expect(page.get_by_text(re.compile("The stream from 127.0.0.1:.* has stopped"))).to_be_visible()
    expect(page.get_by_role("button", name="Go on")).to_be_visible()
    expect(picture_of(page)).to_be_hidden()
    camera.plug_in()
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    wait_until(lambda: reading(page, "Done"))

    camera.play(*walking)
    press(page, "Next exercise")
    expect(page.get_by_text("2 of 2")).to_be_visible()
    press(page, "Go on")
    # A very busy computer tracks too few pictures to time steps.
    wait_until(lambda: reading(page, "Steps/min") or reading(page, "Distance") > 20)
    press(page, "Stop")
    press(page, "Open the report")
    report = page.frame_locator("iframe").locator("body")
    for words in ("Follow the therapist", "Stepping stones", "A camera"):
        expect(report).to_contain_text(words)
    expect(report.get_by_text("% repaired")).to_have_count(2)
    assert not faults

    # Nothing that is kept or handed out holds a picture of the patient, or the stream's password.
    kept = kept_files(data_folder) | kept_files(scratch) | {"report": report.inner_html().encode()}
    for name in ("backup", "export"):
        with zipfile.ZipFile(
            io.BytesIO(page.request.get(f"{console.address}/files/{name}").body())
        ) as archive:
            kept |= {f"{name}/{each}": archive.read(each) for each in archive.namelist()}
    assert [name for name, content in kept.items() if has_picture(content)] == []
    secret = [name for name, content in kept.items() if PASSWORD.encode() in content]
    assert secret == [data_folder / "station.toml"]
    assert len((data_folder / "console" / "station.log").read_text().splitlines()) == 1


@pytest.mark.thorough
def test_the_patient_who_is_tapped_is_followed_in_the_session(
    data_folder, scratch, pose_models, tmp_path_factory, wait_until, stack
):
    camera = stack.enter_context(streamed(tmp_path_factory, "therapist"))
    (data_folder / "station.toml").write_text(f"{STATION}tracker = camera:{camera.url}\n")
    console, page, faults = started(stack, data_folder, scratch, (820, 1180))
    database = stack.enter_context(closing(Database()))
    save_patient(database, patient := Patient("Ann"))
    save_plan(database, Plan("Plan", [Step(exercise="follow")], patient.id))

    def tap(share):
        size = picture_of(page).bounding_box()
        picture_of(page).click(position={"x": share * size["width"], "y": 0.45 * size["height"]})
        wait_until(lambda: abs((skeleton_at(page) or 0) - share) < 0.07)

    page.goto(f"{console.address}/set-up")
    expect(page.get_by_text("There are several people")).to_be_visible()
    tap(0.7)
    press(page, "Save and check")
    expect(page.get_by_text("Pictures of 640x480 are tracked")).to_be_visible()
    console.visit(page, f"/patients/{patient.id}")
    press(page, "Start a session")
    expect(page.get_by_text("the patient's height, which is not set")).to_be_visible()
    press(page, "Start now")
    arrive(page, "**/live")
    assert wait_until(lambda: skeleton_at(page)) == pytest.approx(0.7, abs=0.07)
    expect(page.get_by_text("lengths and speeds are for someone of 1.70 m")).to_be_visible()
    tap(0.5)
    press(page, "Calibrate")
    expect(page.get_by_text("Have the patient keep still")).to_be_visible()

    # Pictures go only down a signed-in page's socket, and stop when it is signed out.
    for path in ("/live", "/set-up", "/_nicegui_ws/socket.io/?EIO=4&transport=polling"):
        visitor = page.context.browser.new_context()
        answer = visitor.request.get(console.address + path, max_redirects=0)
        assert answer.status in (303, 401) and not has_picture(answer.body())
    press(page, "Stop")
    expect(page.get_by_text("Free", exact=True)).to_be_visible()
    page.goto(f"{console.address}/set-up")
    wait_until(lambda: skeleton_at(page))
    page.request.post(f"{console.address}/sign-out", headers={"Origin": console.address})
    wait_until(lambda: not is_watched(camera, page))
    assert not faults


@pytest.mark.thorough
def test_the_library_learns_from_a_video_and_from_the_camera(
    data_folder, scratch, pose_models, tmp_path_factory, wait_until, stack
):
    camera = stack.enter_context(streamed(tmp_path_factory, "abduction"))
    (data_folder / "station.toml").write_text(f"{STATION}tracker = camera:{camera.url}\n")
    (left_over := data_folder / "console" / "upload-1").mkdir(parents=True)
    (left_over / "old.mp4").write_bytes(video := clip(tmp_path_factory, "abduction").read_bytes())
    console, page, faults = started(stack, data_folder, scratch)
    console.visit(page, "/library")

    def upload(content, height):
        given = {"name": "Wave é.MP4", "mimeType": "video/mp4", "buffer": content}
        page.locator("input[type=file]").nth(1).set_input_files(given)
        page.get_by_label("The person's height").fill(height)
        press(page, "Find the movement")

    def videos():
        with suppress(OSError):  # A file has gone meanwhile.
            kept = kept_files(data_folder) | kept_files(scratch)
            return [path for path, content in kept.items() if has_picture(content)]

    upload(b"no video" * 300_000, "")
    expect(page.get_by_text("The height takes a number from 1.2 to 2.1 m")).to_be_visible()
    page.get_by_label("The person's height").fill("170")
    page.keyboard.press("Enter")
    expect(page.locator(".banner.problem")).to_contain_text("Wave é.MP4")
    press(page, "Cancel")
    expect(page.get_by_role("dialog")).to_have_count(0)
    upload(video, "1,7")
    expect(page.get_by_text(re.compile(r"Tracking Wave é.MP4: \d+%"))).to_be_visible()
    assert videos()
    press(page, "Cancel")
    wait_until(lambda: videos() == [])
    expect(page.get_by_role("dialog")).to_have_count(0)
    upload(video, "1.7")
    expect(page.get_by_text(re.compile(r"elevation from \d+° to 1[12]\d°"))).to_be_visible()
    press(page, "Add to the library")
    wait_until(lambda: len(MOVEMENTS.names()) > len(MOVEMENTS.built_in()))
    expect(page.get_by_role("dialog")).to_have_count(0)

    press(page, "Teach by camera")
    wait_until(lambda: skeleton_at(page))
    page.get_by_label("Your height").fill("170")
    press(page, "Record")
    expect(page.get_by_text("Get into place")).to_be_visible()
    press(page, "Break off")
    press(page, "Record")
    expect(page.get_by_text("Show it now")).to_be_visible()
    expect(page.get_by_text(re.compile(r"elevation from \d+° to 1[12]\d°"))).to_be_visible()
    expect(page.get_by_text("Right. ")).to_be_visible()
    page.get_by_label("Name", exact=True).fill("Reach out")
    press(page, "Add to the library")
    expect(page.get_by_text("Reach out", exact=True)).to_be_visible()
    wait_until(lambda: not is_watched(camera, page))
    assert videos() == [] and not list((data_folder / "console").glob("upload-*"))
    assert not faults


@pytest.mark.thorough
def test_webcams_are_chosen_by_name_and_the_models_are_fetched(
    data_folder, scratch, pose_models, tmp_path, monkeypatch, wait_until, stack
):
    (site := tmp_path / "site").mkdir()
    (site / "cv2_enumerate_cameras.py").write_text(
        "from types import SimpleNamespace as Camera\n"
        "def enumerate_cameras(backend):\n"
        "    return [Camera(index=number, name='Kamera É', path='usb') for number in (61, 62)]\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    monkeypatch.setenv("IMMERSIVE_MODELS", str(folder := tmp_path / "models"))
    folder.mkdir()
    with zipfile.ZipFile(folder / "mediapipe-0.10.21-any.whl", "w") as wheel:
        for module, name in (("pose_detection", "pose_detection"), ("pose_landmark", "pose_landmark_full")):
            wheel.write(pose_models / f"{name}.tflite", f"mediapipe/modules/{module}/{name}.tflite")
    console, page, faults = started(stack, data_folder, scratch)
    console.visit(page, "/library")
    press(page, "Teach by camera")
    expect(page.get_by_text("No station has a camera")).to_be_visible()
    console.visit(page, "/set-up")
    choose(page, page.get_by_label("Tracker", exact=True), "A camera")
    press(page, "Download the models")
    expect(page.get_by_text("The camera 'Kamera É' is busy")).to_be_visible()
    choose(page, page.get_by_label("Second camera", exact=True), "Kamera É")
    press(page, "Save")
    expect(page.get_by_text("With two cameras, each must be named")).to_be_visible()
    choose(page, page.get_by_label("Camera", exact=True), "Kamera É")
    expect(page.get_by_text("choose two different cameras")).to_be_visible()
    choose(page, page.get_by_label("Camera", exact=True), "Kamera É #2")
    press(page, "Save")
    wait_until(lambda: stored_options() == {"tracker": "camera:Kamera É #2,Kamera É"})
    page.reload()
    expect(page.get_by_text("The camera 'Kamera É #2' is busy")).to_be_visible()
    assert not faults
