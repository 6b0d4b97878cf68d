"""A clinic's day with the installed Windows program."""

import json
import re
import subprocess
from contextlib import ExitStack, closing

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import immersive
from immersive.cli.main import run
from immersive.clinic.patients import Patient, save_patient
from immersive.session.journal import journal_folder
from immersive.station.records import station_database
from tests.console.bench import open_browser, press, ready
from tests.devices.camera.clips import H264, ffmpeg
from tests.installer.computer import console_runs, patiently
from tools.windows import packages
from tools.windows.stages import ROOT, files_in
from tools.windows.wine import windows_path

# These come with every Windows 10 and 11, but for Media Foundation on the N editions.
OF_WINDOWS = """
    advapi32 avicap32 bcrypt bcryptprimitives cabinet comctl32 comdlg32 crypt32 d2d1 d3d11 dbghelp dwrite
    dxgi gdi32 imm32 iphlpapi kernel32 mf mfplat mfreadwrite msimg32 msvcrt mswsock ncrypt ntdll ole32
    oleaut32 opengl32 psapi rpcrt4 secur32 setupapi shell32 shlwapi user32 usp10 version winmm ws2_32
    wsock32 avrt userenv
"""


def test_a_walk_is_drawn_in_a_window_recorded_backed_up_and_restored(windows, opengl, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IMMERSIVE_HOME", str(tmp_path / "Données du cabinet"))
    walk = [
        "play",
        "trail",
        "--seconds",
        "2",
        "--size",
        "480x270",
        "--quality",
        "low",
        "--treadmill",
        "3.6km/h",
    ]
    played = windows.with_wine(*walk, "--patient", "Zoë Łuk", "--screenshot", "é 1.png", "--json")
    facts = json.loads(played.stdout)
    assert not list(journal_folder().glob("*.journal")), played.stderr
    assert facts["frames"]["shown"] > 0 and facts["seconds"] == 2
    assert run([*walk, "--offscreen", "--screenshot", "linux.png"]) == 0
    drawn, expected = (
        np.asarray(Image.open(name).convert("RGB").resize((16, 9)), int) for name in ("é 1.png", "linux.png")
    )
    red, green, blue = drawn[7, 1]
    assert green > max(red, blue), "the grass beside the trail"
    assert np.abs(drawn - expected).mean() < 8 < np.abs(drawn - expected[::-1]).mean()

    saved = windows.with_wine("backup", "clinic 1.zip", "--json")
    assert json.loads(saved.stdout)["sessions"] == 1, (played.stderr, saved.stderr)
    monkeypatch.setenv("IMMERSIVE_HOME", str(tmp_path / "new laptop"))
    windows.with_wine("restore", "clinic 1.zip")
    with immersive.open_records() as records:
        (exercise,) = records.table("exercises", "Zoë Łuk")
        assert exercise["session_id"] == facts["session"]
        assert len(records.samples(exercise["run_id"])) == pytest.approx(200, abs=1)


def test_a_video_is_tracked_with_the_bundled_models_as_on_linux(
    windows, shared_data, pose_models, tmp_path, data_folder
):
    clip = ffmpeg("-i", shared_data / "video" / "beam_a.mp4", "-frames:v", 6, *H264, tmp_path / "Übung 1.mp4")
    windows.with_wine("motion", "track", clip, "--height", "1.7", "--out", tmp_path / "windows.csv")
    assert not (data_folder / "models").exists(), "it downloaded the models"
    assert run(["motion", "track", str(clip), "--height", "1.7", "--out", str(tmp_path / "linux.csv")]) == 0
    found, expected = (
        immersive.read_recording(tmp_path / f"{name}.csv").points for name in ("windows", "linux")
    )
    assert len(found) == 6 and np.isfinite(found).mean() > 0.5
    assert found == pytest.approx(expected, abs=0.01, nan_ok=True)


def test_the_start_menu_opens_the_console_and_quit_closes_it(windows, need, tmp_path, data_folder):
    need("chromium")
    with closing(station_database()) as database:
        save_patient(database, Patient(name="Zoë Łuk"))
    with ExitStack() as stack:
        link = windows.open_entry("Immersive", tmp_path)
        assert console_runs(data_folder)
        page, faults = open_browser(stack)
        page.goto(link)
        ready(page)
        expect(page.get_by_text("Zoë Łuk").first).to_be_visible()
        press(page, "Quit")
        press(page, "Quit now")
        patiently(lambda: not console_runs(data_folder))
        assert not faults


@pytest.mark.thorough
def test_help_opens_the_manual(windows, need, tmp_path, data_folder):
    need("chromium")
    with ExitStack() as stack:
        link = windows.open_entry("Immersive", tmp_path)
        stack.callback(windows.python, "-m", "immersive.desktop", "close")
        page, faults = open_browser(stack)
        page.goto(link)
        page.goto(f"{link.partition('/sign-in')[0]}/help/search.html?q=treadmill", timeout=300_000)
        expect(page.locator("#mkdocs-search-results a").first).to_be_visible()
        assert not faults


def test_a_refusal_and_its_status_are_passed_on_even_into_a_file(windows, tmp_path):
    with (tmp_path / "said.txt").open("w") as file:
        windows.with_wine("restore", 'no "such" é.zip', status=2, stdout=file, stderr=file)
    assert "é.zip" in (tmp_path / "said.txt").read_text("utf-8")


def test_every_package_has_its_licence_and_every_path_is_short_enough(windows):
    def plain(name):
        return re.sub(r"[-_.]+", "-", name.lower())

    licences = windows.program / "licences"
    covered = {plain(folder.name) for folder in licences.iterdir() if folder.is_dir() and files_in(folder)}
    pinned = {plain(pin.name) for kind in ("conda", "wheel", "models") for pin in packages.pins(kind)}
    assert covered == pinned - {"ucrt"}
    assert "Version 3, 29 June 2007" in (licences / "GPL-3.0.txt").read_text()
    assert not [
        path for path in files_in(windows.program) if path.name in ("ucrtbase.dll", "bcryptprimitives.dll")
    ]
    # Windows allows 259 characters, and a user's name with a domain may have 40.
    start = rf"C:\Users\{'n' * 40}\AppData\Local\Programs\Immersive\program.new"
    assert (
        max(len(f"{start}/{path.relative_to(windows.program)}") for path in files_in(windows.program)) < 260
    )


@pytest.mark.thorough
def test_every_library_needs_only_what_is_bundled_or_part_of_windows(windows):
    """Wine has its own Visual C++ runtime, so it would not miss one."""
    libraries = [
        path for path in files_in(windows.program) if path.suffix.lower() in (".dll", ".pyd", ".exe")
    ]
    present = {path.name.lower() for path in libraries} | {f"{name}.dll" for name in OF_WINDOWS.split()}
    listing = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *libraries], errors="replace")
    needed = {name.lower() for name in re.findall(r"DLL Name: (\S+)", listing)}
    assert "vcruntime140.dll" in needed
    assert not {name for name in needed - present if not name.startswith("api-ms-win-")}


@pytest.mark.thorough
def test_nothing_that_a_module_imports_was_left_out(windows):
    program = """
import importlib, pkgutil, immersive
names = [each.name for each in pkgutil.walk_packages(immersive.__path__, "immersive.")]
for name in names:
    if not name.endswith(("__main__", "migrations.env")):
        importlib.import_module(name)
import bleak.backends.winrt.client, cv2_enumerate_cameras, pylsl, scipy.signal, truststore
import bz2, lzma, pyexpat, ssl
print(len(names))
"""
    assert int(windows.python("-c", program).split()[-1]) > 300


@pytest.mark.thorough
def test_the_demo_clinic_opens_from_the_start_menu_and_a_second_start_finds_it(
    windows, need, tmp_path, data_folder
):
    need("chromium")
    with ExitStack() as stack:
        link, second_link = (windows.open_entry("Immersive demo clinic", tmp_path) for _ in range(2))
        assert second_link.partition("?")[0] == link.partition("?")[0]
        page, _ = open_browser(stack)
        page.goto(second_link)
        expect(page.get_by_text(re.compile("simulated|demonstration", re.I)).first).to_be_visible()
        assert console_runs(data_folder / "demo")
        windows.python("-m", "immersive.desktop", "close")
        assert not console_runs(data_folder / "demo")


@pytest.mark.thorough
def test_the_platform_dependent_tests_pass_with_the_installed_python(windows, tmp_path):
    packages.install_wheels(packages.pins("test"), tmp_path / "site")
    # The checkout's own `immersive` must not be found first, and the tests' children need `tests` too.
    for name in ("tests", "tools", "pyproject.toml"):
        subprocess.run(["cp", "-r", ROOT / name, tmp_path / "site"], check=True)
    files = [path for path in files_in(tmp_path / "site" / "tests") if path.match("test_*.py")]
    marked = [path for path in files if re.search(r"mark\.platform\b", path.read_text("utf-8"))]
    extension = windows.program / "Lib" / "site-packages" / "tests.pth"
    extension.write_text(windows_path(tmp_path / "site"))
    try:
        output = windows.python(
            "-m", "pytest", "-q", "--thorough", "-m", "platform", *map(windows_path, marked)
        )
    finally:
        extension.unlink()
    print(output)
    assert int(re.search(r"(\d+) passed", output)[1]) >= len(marked) > 0


def test_it_speaks_english_with_the_bundled_voice_and_says_why_not_german(windows, monkeypatch, data_folder):
    monkeypatch.delenv("IMMERSIVE_VOICE")
    program = """
from immersive.station.setup import load_station
from immersive.station.voice_checks import check_voice
for language in ("en", "de"):
    print(*check_voice(load_station([f"language={language}"])))
"""
    english, german = windows.python("-c", program).splitlines()[-2:]
    assert english.startswith("fine English is spoken by Piper en_US-ljspeech-medium")
    assert "only captions in German, because Windows has no German voice" in german
    assert not (data_folder / "models").exists(), "it downloaded a voice"
