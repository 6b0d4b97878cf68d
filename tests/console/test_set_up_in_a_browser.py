"""The Set-up page's devices: Chromium, a real console and its own station, with plug-ins installed."""

from playwright.sync_api import expect

from immersive.station.setup import stored_options
from tests.console.bench import choose, open_console, press, ready
from tests.devices.plugged_in import install


def test_devices_are_chosen_from_their_declarations(data_folder, tmp_path, monkeypatch, wait_until, stack):
    monkeypatch.setenv("PYTHONPATH", str(install(tmp_path / "site")))
    (data_folder / "station.toml").write_text("treadmill = gone:1\nsensor = lost\n")
    console, page, faults = open_console(stack, data_folder)
    page.goto(f"{console.address}/set-up")
    expect(page.get_by_text("gone:1 (not available)")).to_be_visible()
    ready(page)
    treadmill = page.get_by_label("Treadmill", exact=True)

    choose(page, treadmill, "A plain treadmill, with no connection")
    page.get_by_label("Its speed, such as 3 km/h").fill("fast")
    press(page, "Save")
    expect(page.get_by_text("The treadmill needs its speed, such as 3 km/h")).to_be_visible()
    page.get_by_label("Its speed, such as 3 km/h").fill(".8 m/s")
    choose(page, page.get_by_label("Tracker", exact=True), "Mat")
    choose(page, page.get_by_label("Sensor", exact=True).first, "Strap")
    page.get_by_label("Its number", exact=True).fill("60")
    press(page, "Save")
    wait_until(lambda: stored_options() == {"treadmill": ".8 m/s", "tracker": "mat", "sensor": "strap:60"})

    choose(page, treadmill, "Simulated")
    press(page, "Save")
    wait_until(lambda: stored_options()["treadmill"] == "sim")
    assert not faults
