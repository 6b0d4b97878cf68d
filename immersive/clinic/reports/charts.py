"""Where the marks of a chart go. The templates draw them as SVG, which prints sharply and needs no script."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from immersive.session.results import clock_reading

Point = tuple[float, float]
Tick = tuple[float, str]
WIDTH, HEIGHT = 340, 170
LEFT, RIGHT, TOP, BOTTOM = 38, 316, 12, 146
MOST_SERIES = 4
_OVERHANG = 5
_SIDE_STYLES = {"left": 0, "right": 1}
_OTHER_STYLES = (2, 3, 0, 1)


@dataclass
class Series:
    """One labelled line of a chart, with its points and any band of likely values."""

    label: str
    points: list[Point] = field(default_factory=list)
    overrides: list[Point] = field(default_factory=list)
    line: list[Point] = field(default_factory=list)
    style: int = 0
    """Each has its own colour, dash and marker, so that it survives a black-and-white printer."""
    under: int = 0
    """How many others are drawn over some of it. It is that much broader, so that it shows beside them."""
    bounds: list[tuple[float, float]] = field(default_factory=list)
    """The lowest and the highest likely value at each point."""
    band: list[Point] = field(default_factory=list)
    """The outline of those, once it is placed."""


@dataclass
class Chart:
    """A chart for a template to draw: its title, ticks, lines and bars."""

    title: str
    unit: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[Series] = field(default_factory=list)
    bars: list[tuple[float, float, float, str]] = field(default_factory=list)
    """Each one's middle, width, top and label."""
    rules: list[Tick] = field(default_factory=list)
    goals: list[Tick] = field(default_factory=list)
    named: bool = False
    """Whether even a single series needs its label."""
    remark: str = ""
    names_rules_at_left: bool = False
    """Whether its rules are named at the left, because its lines rise towards them at the right."""


def round_ticks(low: float, high: float, whole: bool = False, most: int = 4) -> list[float]:
    """Round numbers that span the range."""
    if high - low < 1e-9:
        pad = 1 if whole else abs(high) / 10 or 1
        low, high = (low, high + 2 * pad) if 0 <= low <= pad else (low - pad, high + pad)
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    step = max(step, 1) if whole else step
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [round(number * step, 9) for number in range(first, last + 1)]


def date_ticks(first: datetime, last: datetime) -> list[Tick]:
    """Ticks labelled with dates, for an axis of timestamps."""
    start = first.replace(hour=0, minute=0, second=0, microsecond=0)
    days = (last - start).days + 1
    step = math.ceil(days / 4)
    dates = [start + timedelta(days=n * step) for n in range(math.ceil(days / step) + 1)]
    pattern = "%b %y" if days > 300 else "%b"
    return [(date.timestamp(), f"{date.day} {date:{pattern}}") for date in dates]


def minute_ticks(seconds: float) -> list[Tick]:
    """Ticks for an axis of seconds, labelled as a clock shows them."""
    if seconds <= 120:
        step = 10 if seconds <= 40 else 30
        places = [step * float(n) for n in range(math.ceil(max(seconds, 30) / step) + 1)]
    else:
        places = [60 * each for each in round_ticks(0, seconds / 60, whole=True)]
    return [(each, clock_reading(each).text) for each in places]


def line_chart(
    title: str,
    unit: str,
    series: Sequence[Series],
    x_ticks: Sequence[Tick],
    levels: bool = False,
    steps: bool = False,
    rules: Sequence[Tick] = (),
    goals: Sequence[Tick] = (),
    named: bool = False,
) -> Chart:
    values = [y for each in series for _, y in each.points] + [y for y, _ in (*rules, *goals)]
    values += [y for each in series for pair in each.bounds for y in pair]
    low, high = min(values), max(values)
    # Otherwise noise fills the chart, and looks like change.
    least = 0 if levels else 0.2 * max(abs(low), abs(high))
    pad = max(least - (high - low), 0) / 2
    heights = round_ticks(max(low - pad, 0) if low >= 0 else low - pad, high + pad, whole=levels)
    across, up = (
        _scale(x_ticks[0][0], x_ticks[-1][0], LEFT, RIGHT),
        _scale(heights[0], heights[-1], BOTTOM, TOP),
    )
    chart = Chart(
        title, unit, [(across(x), text) for x, text in x_ticks], [(up(y), f"{y:g}") for y in heights]
    )
    chart.rules, chart.goals = ([(up(y), text) for y, text in some] for some in (rules, goals))
    chart.named = named
    for number, each in enumerate(series):
        points, overrides = ([(across(x), up(y)) for x, y in some] for some in (each.points, each.overrides))
        line = points
        if steps:
            line = [
                p
                for (x, y), (then, _) in zip(points, [*points[1:], points[-1]], strict=True)
                for p in ((x, y), (then, y))
            ]
        style = _SIDE_STYLES.get(each.label.partition(" ")[0].lower(), _OTHER_STYLES[number % 4])
        chart.series.append(Series(each.label, [] if steps else points, overrides, line, style))
        chart.series[-1].band = _band(points, [(up(least), up(most)) for least, most in each.bounds])
    for number in reversed(range(len(chart.series))):
        lower = chart.series[number]
        over = [each.under + 1 for each in chart.series[number + 1 :] if _overlap(lower, each, steps)]
        lower.under = max(over, default=0)
    return chart


def _band(points: Sequence[Point], bounds: Sequence[tuple[float, float]]) -> list[Point]:
    """The outline of a band, along the top and back along the bottom.

    It overhangs its ends, so that a single point has one.
    """
    if not bounds:
        return []
    places = [points[0][0] - _OVERHANG, *(x for x, _ in points), points[-1][0] + _OVERHANG]
    edges = list(zip(places, [bounds[0], *bounds, bounds[-1]], strict=True))
    return [(x, top) for x, (_, top) in edges] + [(x, bottom) for x, (bottom, _) in reversed(edges)]


def _overlap(one: Series, other: Series, anywhere_along: bool) -> bool:
    return any(
        abs(y - other_y) < 2 and (anywhere_along or abs(x - other_x) < 4)
        for x, y in set(one.line)
        for other_x, other_y in set(other.line)
    )


def level_chart(
    title: str,
    unit: str,
    series: Sequence[Series],
    x_ticks: Sequence[Tick],
    tops: Mapping[str, int],
    steps: bool = False,
) -> Chart:
    """A chart of levels.

    It names the top level of each series, and draws it unless that would flatten the lines.
    """
    own = {each.label: tops[each.label] for each in series if each.label in tops}
    highest = max(y for each in series for _, y in each.points)
    shared = next(iter(own.values())) if len(set(own.values())) == 1 else None
    rules = [(shared, "top level")] if shared and shared <= max(2 * highest, 15) else []
    chart = line_chart(title, unit, series, x_ticks, levels=True, steps=steps, rules=rules)
    chart.names_rules_at_left = True
    if shared:
        chart.remark = f"The top level is {shared}."
    elif own:
        chart.remark = f"Top levels: {', '.join(f'{track} {top}' for track, top in own.items())}."
    return chart


def bar_chart(title: str, unit: str, bars: Sequence[tuple[str, float]]) -> Chart:
    heights = round_ticks(0, 1.1 * max(value for _, value in bars))
    up, slot = _scale(heights[0], heights[-1], BOTTOM, TOP), (RIGHT - LEFT) / len(bars)
    every = math.ceil(len(bars) / 6)
    chart = Chart(title, unit, [], [(up(y), f"{y:g}") for y in heights])
    for number, (label, value) in enumerate(bars):
        middle = LEFT + slot * (number + 0.5)
        # A few seconds must not read as 0 minutes.
        text = f"{value:.1f}" if value < 10 and value % 1 else f"{value:,.0f}"
        chart.bars.append((middle, min(0.7 * slot, 44), up(value), text if len(bars) <= 12 else ""))
        if number % every == 0:
            chart.x_ticks.append((middle, label))
    return chart


def _scale(low: float, high: float, start: float, end: float) -> Callable[[float], float]:
    return lambda value: round(start + (end - start) * (value - low) / (high - low), 1)
