"""Bytes, against values that are worked out by hand from the protocols."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from immersive.devices.belts import bertec, ftms_codec
from immersive.devices.belts.ftms_listening import Listener
from immersive.devices.belts.spec import BeltSpec, belt_spec
from immersive.errors import UserError


def test_bertecs_command_for_one_metre_a_second():
    body = bytes.fromhex("03E8 03E8 0000 0000 01F4 01F4 0000 0000 0000")
    assert bertec.command(1, 1, (0.5, 0.5), 0) == b"\0" + body + bytes(255 - byte for byte in body) + bytes(
        27
    )
    assert bertec.command(-1, 0.5, (0.5, 0.5), 286)[1:19].hex() == "000001f40000000001f401f400000000011e"


@pytest.mark.parametrize(
    ("packet", "data"),
    [
        ("0000 0000", (0, None, None, None)),
        ("0C01 6801 E80300 E7FF FF7F 5A", (1, 1000, -0.025, 90)),
        ("0901 FF7F FF7F FF", (None, None, None, None)),
        ("6001 6801 07 08 5A", (1, None, None, 90)),
        ("6001 6801 0700 0800 5A", (1, None, None, 90)),
        ("6021 6801 07 08 5A 010000", (1, None, None, 90)),
        ("6021 6801 0700 0800 5A 010000", (1, None, None, 90)),
        (
            "FE1F B400 0000 0A0000 3200 0000 00000000 00 00 0000000000 64 00 0000 0000 00000000",
            (0.5, 10, 0.05, 100),
        ),
        ("0400 6801 E8", (1, None, None, None)),
    ],
)
def test_treadmill_data(packet, data):
    assert ftms_codec.read_data(bytes.fromhex(packet)) == data


@settings(derandomize=True, max_examples=200)
@given(st.binary(max_size=40))
def test_any_bytes_give_a_speed_that_is_not_negative_or_none(packet):
    report = Listener().data(packet, 0.0)
    assert report is None or 0 <= report.speed < 183


def test_ftms_targets_and_ranges():
    assert (ftms_codec.set_speed(1.0).hex(), ftms_codec.set_incline(-0.025).hex()) == ("026801", "03e7ff")
    speeds, inclines = bytes.fromhex("3200b0040a00"), bytes.fromhex("e2ff78000500")
    both = ftms_codec.read_ranges(bytes.fromhex("0000000003000000"), speeds, inclines)
    assert [*both[0], *both[1]] == pytest.approx([0.5 / 3.6, 12 / 3.6, 0.1 / 3.6, -0.03, 0.12, 0.005])
    assert ftms_codec.read_ranges(bytes.fromhex("ffffffff00000000"), speeds, inclines) == (None, None)


@pytest.mark.parametrize(
    ("paused", "advances", "speed"), [(True, False, 0), (True, True, 1), (False, False, 1)]
)
def test_a_stale_speed_is_disbelieved_only_if_the_belt_says_it_paused_and_gets_nowhere(
    paused, advances, speed
):
    listener = Listener()
    for second in range(10):
        if second == 4 and paused:
            assert "its own controls" in listener.status(b"\x02\x02")
        distance = second if advances else min(second, 4)
        report = listener.data(bytes.fromhex("04006801") + distance.to_bytes(3, "little"), second)
    assert report.speed == speed


@pytest.mark.parametrize(
    ("text", "spec"),
    [
        (" FTMS:f0:F1:F2:F3:F4:F5", BeltSpec("ftms", "f0:F1:F2:F3:F4:F5")),
        ("Bertec: Lab-PC:4001", BeltSpec("bertec", "Lab-PC", 4001)),
        ("bertec:[::1]", BeltSpec("bertec", "::1")),
        ("woodway:COM3", BeltSpec("woodway", "COM3")),
        ("3,6 KM/H", BeltSpec("typed", speed=1.0)),
        (".5m/s", BeltSpec("typed", speed=0.5)),
        ("2mph", BeltSpec("typed", speed=0.89408)),
    ],
)
def test_a_treadmill_as_people_type_it(text, spec):
    assert belt_spec(text, "--treadmill") == spec


@pytest.mark.parametrize(
    "text", ["3.5", "40km/h", "0mph", "bertec", "bertec:a:70000", "woodway:", "sim:1", "-1m/s"]
)
def test_what_is_unclear_is_refused(text):
    with pytest.raises(UserError, match="--treadmill cannot be"):
        belt_spec(text, "--treadmill")


def test_a_distance_that_has_never_counted_proves_no_stop():
    listener = Listener()
    listener.halted = True
    assert {listener.data(bytes.fromhex("04006801000000"), second).speed for second in range(20)} == {1}
