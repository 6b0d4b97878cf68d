"""The one parser for a number that someone types, with its unit or without."""

import math
import re

from immersive.files.numbers import read_number

Limits = tuple[float, float]
_QUOTES_AND_SPACES = "'\"“”‘’ \t\n\xa0"  # Windows's command prompt passes single quotes on
_LONGEST = 60
_NUMBER_AND_UNIT = re.compile(r"(.*?[\d.,])\s*([^\d\s.,][^\d]*2?)?")
# A value in two parts, such as 5 ft 9 in. For each: its pattern, its larger unit, and the parts in that unit.
_IN_TWO_PARTS = [
    (re.compile(rf"(\d+)\s*(?:{larger})\.?\s*({part})\s*(?:{smaller})?\.?"), unit, parts)
    for larger, part, smaller, unit, parts in (
        ("ft|foot|feet|['’′]", r"\d\d?(?:[.,]\d)?", "in|inch|inches|″", "ft", 12),
        ("m", r"\d\d", "cm", "m", 100),  # 1 m 7 could be 1.07 or 1.70
        ("min|mins|minutes?", r"\d\d?(?:[.,]\d\d?)?", "s|secs?|seconds?", "min", 60),
        ("h|hr|hours?", r"\d\d?", "mins?|minutes?", "h", 60),
    )
]

# For each kind of quantity: its units' spellings, and their sizes.
_KINDS: tuple[dict[str, float], ...] = (
    {"m/s mps m/sec": 1.0, "km/h kmh kph kmph km/u km/hr": 1 / 3.6, "mph mi/h": 0.44704, "cm/s": 0.01},
    {
        "m metre metres meter meters": 1.0,
        "km": 1000.0,
        "cm": 0.01,
        "mm": 0.001,
        "ft foot feet": 0.3048,
        "in inch inches": 0.0254,
    },
    {
        "s sec secs second seconds": 1.0,
        "ms": 0.001,
        "min mins minute minutes": 60.0,
        "h hr hour hours": 3600.0,
    },
    {"deg ° º degree degrees": 1.0},
    {"deg/s °/s º/s": 1.0},
    {"m/s2 m/s² m/s^2": 1.0},
    {"% percent pct": 1.0},
    {"bpm /min steps/min spm": 1.0},
)
_SIZES = [{name: size for names, size in kind.items() for name in names.split()} for kind in _KINDS]


def read_quantity(
    text: str, unit: str, needs_unit: bool = False, within: Limits | None = None
) -> float | None:
    """The value in `unit` of a text such as "3,5 km/h". None if it is unclear, or not `within` limits.

    1,500 could be either of two numbers. It is read only if just one of them is within the limits.
    """
    values = possible_values(text, unit, needs_unit, within)
    return values[0] if len(values) == 1 else None


def possible_values(
    text: str, unit: str, needs_unit: bool = False, within: Limits | None = None
) -> list[float]:
    """All that `text` could mean in `unit`: nothing, one value, or two where a comma is in doubt."""
    text = text.strip(_QUOTES_AND_SPACES).lower()
    if len(text) > _LONGEST or not (found := _NUMBER_AND_UNIT.fullmatch(_in_one_part(text))):
        return []
    digits, typed_unit = found[1], "".join((found[2] or "").split()).removesuffix(".")
    factor = _factor(typed_unit, unit.lower()) if typed_unit else None if needs_unit else 1.0
    if factor is None:
        return []
    readings = (read_number(digits, mark) for mark in ".,")
    values = list(dict.fromkeys(_tidy(each * factor) for each in readings if each is not None))
    low, high = within or (-math.inf, math.inf)
    values = [value for value in values if low <= value <= high and math.isfinite(value)]
    # Immersive itself shows a decimal point, so only a comma is in doubt.
    return values if "," in digits else values[:1]


def _in_one_part(text: str) -> str:
    """Rewrites a value in two units, such as "2 min 30 s", in the larger one. Other text is left as it is."""
    for pattern, unit, parts in _IN_TWO_PARTS:
        if (found := pattern.fullmatch(text)) and (rest := float(found[2].replace(",", "."))) < parts:
            return f"{int(found[1]) + rest / parts!r} {unit}"
    return text


def _factor(typed: str, wanted: str) -> float | None:
    if typed == wanted:
        return 1.0
    sizes = next((each for each in _SIZES if wanted in each), {})
    return sizes[typed] / sizes[wanted] if typed in sizes else None


def _tidy(value: float) -> float:
    """Removes rounding error, so that 10.8 km/h is 3 m/s and not just above a limit of 3."""
    rounded = round(value, 9)
    return rounded if abs(rounded - value) < 1e-12 else value
