"""Each driver through its real client library, against its emulator on the real transport."""

import struct
import time
from contextlib import closing

import pytest

from immersive.cli.belts import opened_driver
from immersive.devices.belts import ftms
from immersive.devices.belts.driver import Order
from immersive.devices.belts.spec import belt_spec
from immersive.errors import UserError
from immersive.session.safety.settings import ControlSettings
from tools.emulators.bench import emulated
from tools.emulators.ftms import Ftms
from tools.emulators.radio import plugged_in

pytestmark = pytest.mark.real_time


def opened(spec, **settings):
    return closing(opened_driver(belt_spec(spec, "test"), ControlSettings(**settings)))


def until(driver, condition):
    give_up = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < give_up
        driver.orders.renew(time.monotonic())
        time.sleep(0.01)


def give(driver, *order):
    driver.orders.renew(time.monotonic())
    driver.orders.give(Order(*order))


@pytest.mark.parametrize("unlocked", [False, True])
def test_a_bertec_gets_both_belts_and_its_own_incline_back_unless_the_deck_is_unlocked(unlocked):
    settings = {"belt_control": True, "slow_belt": "left", "slow_belt_share": 50, "deck_unlocked": unlocked}
    with emulated("bertec") as treadmill:
        treadmill.belt.incline = treadmill.belt.wanted_incline = 0.035
        with opened(treadmill.spec, **settings) as driver:
            give(driver, "start", 0.4, 1.0)
            until(driver, lambda: driver.report.slowest == 0.4)
            assert treadmill.belt.speeds == [0.4, 0.2] and driver.report.speed == pytest.approx(0.3)
            assert struct.unpack_from(">9h", treadmill.packets[0], 1) == (
                400,
                200,
                0,
                0,
                1000,
                500,
                0,
                0,
                200,
            )
            assert bool(driver.abilities.inclines) == unlocked
            if unlocked:
                give(driver, "incline", 0.05)
                until(driver, lambda: treadmill.belt.wanted_incline == pytest.approx(0.05, abs=2e-4))
            else:
                with pytest.raises(UserError, match="cannot be reached"), opened(treadmill.spec):
                    pass


def test_a_woodway_stops_by_its_own_timer_when_the_program_is_gone():
    with emulated("woodway") as treadmill:
        with opened(treadmill.spec) as driver:
            give(driver, "start", 0.3)
            until(driver, lambda: driver.report.speed == pytest.approx(6 * 0.044704))
            with pytest.raises(UserError, match="in use"), opened(treadmill.spec):
                pass
        assert [command for _, command, _ in treadmill.belt.commands] == ["speed", "start"]
        until(driver, lambda: treadmill.belt.speed == 0)


def test_bluetooth_scans_reads_ranges_and_wins_control_back_to_stop(monkeypatch):
    monkeypatch.setattr(ftms, "SCAN_SECONDS", 0.4)
    here, next_door = Ftms(every=0.1), Ftms("F0:F1:F2:F3:F4:AA", "Next door")
    with plugged_in(here, next_door), pytest.raises(UserError, match=r"AA \(Next door\)"), opened("ftms"):
        pass
    with plugged_in(), pytest.raises(UserError, match="No Bluetooth treadmill"), opened("ftms"):
        pass
    here.belt.heart_rate = 88
    with plugged_in(here), opened("ftms") as driver:
        assert (driver.report.heart_rate, driver.report.incline, driver.address) == (88, 0, here.address)
        assert driver.abilities.inclines == pytest.approx((-0.03, 0.12, 0.005)) and not here.belt.commands
        give(driver, "start", 0.25)
        until(driver, lambda: driver.report.speed == 0.25)
        here.take_control_back()
        until(driver, lambda: "The treadmill took its control back" in driver.news)
        give(driver, "stop")
        until(driver, lambda: driver.report.speed == 0)
    assert [command for _, command, _ in here.belt.commands] == [
        "control",
        "speed",
        "start",
        "speed",
        "control",
        "stop",
    ]
