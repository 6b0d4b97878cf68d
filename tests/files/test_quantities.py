"""A typed number means the same wherever it is typed."""

import pytest

from immersive.console.pages import parts
from immersive.devices.belts.spec import belt_spec
from immersive.devices.virtual_belts import BeltSettings
from immersive.editor.model import typed_numbers
from immersive.errors import UserError
from immersive.files.quantities import read_quantity
from immersive.settings import SettingValues


def with_set(text):
    (values := SettingValues()).add_assignments([f"belt_speed={text}"])
    return values.read(BeltSettings).belt_speed


PLACES = {
    "--treadmill": lambda text: belt_spec(text, "--treadmill").speed,
    "--set": with_set,
    "editor": lambda text: typed_numbers.typed_number(text, "It", "m/s", (0.1, 3)),
    "console": lambda text: parts.typed_number(text, "It", 0.1, 3, "m/s"),
}
MILE = 1609.344


@pytest.mark.parametrize("place", PLACES)
def test_a_speed_is_read_alike_everywhere(place):
    speeds = {"2 mph": 2 * MILE / 3600, "3 km/h": 3000 / 3600, ".8 m/s": 0.8, "2,7KPH": 0.75, "10.8 km/h": 3}
    assert {text: PLACES[place](text) for text in speeds} == pytest.approx(speeds)
    for text in ("2 km", "fast", "nan m/s", "1_0 km/h", "-1 m/s", "11 km/h", "1,2,3 mph", "2 mph 3"):
        with pytest.raises(UserError):
            PLACES[place](text)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("168 cm", "m", 1.68),
        ("6 ft", "m", 1.8288),
        ("5 ft 9 in", "m", 1.7526),
        ("5'9\"", "m", 1.7526),
        ("5’ 9,5”", "cm", 176.53),
        ("1m75", "m", 1.75),
        ("1 min 5,5 s", "s", 65.5),
        ("2 min 30", "min", 2.5),
        ("1h15", "min", 75),
        ("1m7", "m", None),
        ("5 ft 13", "m", None),
        ("1m30", "s", None),
        ("1'30", "s", None),
        ("1'200", "m", 1200),
        ("1 200 m", "km", 1.2),
        ("90 sec.", "min", 1.5),
        ("1,5 minutes", "s", 90),
        ("90°", "deg", 90),
        ("“−3,5 %”", "%", -3.5),
        ("0,3 m/s²", "m/s2", 0.3),
        ("0.3m/s2", "m/s2", 0.3),
        ("1 m / s", "km/h", 3.6),
        ("1e-3", "", 0.001),
        ("-6 DB", "dB", -6),
        ("5.", "s", 5),
        ("1,500", "m", None),
        ("3 m", "s", None),
        ("3 m", "", None),
        ("1e999", "m", None),
        ("9" * 100_000, "m", None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_units_and_spellings(text, unit, value):
    assert read_quantity(text, unit) == pytest.approx(value)


def test_limits_settle_a_doubtful_comma_and_a_unit_can_be_demanded():
    assert [read_quantity("1,500", "m", within=limits) for limits in ((0, 3), (30, 9000))] == [1.5, 1500]
    assert read_quantity("3.5", "m/s", needs_unit=True) is None
