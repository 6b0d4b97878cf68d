"""Every exercise, treadmill and group of settings, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from immersive.devices.treadmill import NoTreadmill, Treadmill
from immersive.devices.virtual_belts import BeltSettings, KeyboardTreadmill, SimulatedTreadmill
from immersive.editor.settings import EditorSettings
from immersive.exercises.exercise import Exercise
from immersive.exercises.gait.room import RoomSettings
from immersive.exercises.trail_walk import TrailWalk
from immersive.render.displays.settings import DomeSettings, MonitorSettings, RigSettings
from immersive.settings import Settings, SettingValues

if TYPE_CHECKING:
    from immersive.render.views.view import View


@dataclass(frozen=True)
class Entry:
    exercise: type[Exercise]
    view_name: str
    """By name, so that Panda3D loads only for a picture. It takes a stage, the exercise and a quality."""

    @property
    def view(self) -> Callable[..., "View"]:
        view: Callable[..., View] = resolve_name(self.view_name)
        return view


EXERCISES = {
    "trail": Entry(TrailWalk, "immersive.render.views.trail_view:TrailView"),
}

TREADMILLS: dict[str, Callable[[SettingValues, int], Treadmill]] = {
    "sim": lambda values, seed: SimulatedTreadmill(values.read(BeltSettings), seed),
    "keyboard": lambda values, seed: KeyboardTreadmill(),
    "none": lambda values, seed: NoTreadmill(),
}


def setting_groups() -> list[type[Settings]]:
    of_exercises = [group for entry in EXERCISES.values() for group in entry.exercise.setting_groups]
    return list(
        dict.fromkeys(
            [
                BeltSettings,
                *of_exercises,
                MonitorSettings,
                DomeSettings,
                RigSettings,
                RoomSettings,
                EditorSettings,
            ]
        )
    )
