"""The labelled figures that several exercises show, while they run and in their summaries."""

from typing import NamedTuple

from immersive.adaptation.steering import Steering


class Reading(NamedTuple):
    """A labelled figure for display, such as ("Speed", "3.6 km/h")."""

    label: str
    text: str


def distance_text(metres: float) -> str:
    """A distance in whole metres, or in kilometres once it would round to 1000 m."""
    return f"{metres / 1000:.2f} km" if metres >= 999.5 else f"{metres:.0f} m"


def distance_reading(metres: float) -> Reading:
    return Reading("Distance", distance_text(metres))


def current_level_reading(steering: Steering) -> Reading:
    """The level just now, for an exercise with one track or with a left and a right one."""
    levels = " | ".join(str(steering.level(track)) for track in sorted(steering.tracks))
    return Reading("Left | right level" if len(steering.tracks) > 1 else "Level", levels)


def level_change_readings(steering: Steering) -> list[Reading]:
    """For each track, its first level and the level at which the next session should start."""
    rows = []
    for track in steering.tracks:
        first, now = steering.first_levels[track], steering.level(track)
        label = "Level" if len(steering.tracks) == 1 else f"Level to the {track}"
        rows.append(Reading(label, f"{first} to {now}" if first != now else str(now)))
    return rows
