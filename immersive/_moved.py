"""Keeps every released import path working after its module or name has moved.

An old module's path gives the very same module as the new one. An old name is looked up only when a module
lacks it. Nothing in Immersive itself uses an old path.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

MODULES = {
    "cli.attending": "station.console_host",
    "cli.belts": "station.treadmills",
    "cli.checkups": "station.checkups",
    "cli.demo_clinic": "station.demo_clinic",
    "cli.demonstrating": "station.demonstrations",
    "cli.headset": "station.headset",
    "cli.plan_running": "station.plans",
    "cli.playing": "station.running",
    "cli.preparing": "station.preparing",
    "cli.registry": "station.catalogue",
    "cli.replaying": "station.replaying",
    "cli.request": "station.request",
    "cli.serving": "station.server",
    "cli.sessions": "station.sessions",
    "cli.setting_groups": "station.setting_groups",
    "cli.showing": "station.displays",
    "cli.signals": "station.signals",
    "cli.station": "station.setup",
    "cli.station_file": "station.setup_file",
    "cli.terminal": "station.terminal",
    "cli.tracking": "station.trackers",
    "cli.trail_request": "station.trail_request",
    "cli.visit": "station.visit",
    "console.protocol": "station.protocol",
    "console.station_link": "station.link",
    "devices.live.steadying": "_retired",
    "editor.settings": "station.editor_settings",
    "render.advice": "render.presenting.advice",
    "render.alarm": "audio.alarm",
    "render.assets": "render.engine.assets",
    "render.avatar": "render.avatars.avatar",
    "render.bones": "render.avatars.bones",
    "render.calibrating": "render.calibration.dome",
    "render.calibration_card": "render.calibration.card",
    "render.calibration_loop": "render.calibration.loop",
    "render.comfort_settings": "render.engine.comfort_settings",
    "render.controls": "render.presenting.controls",
    "render.cues": "render.presenting.cues",
    "render.figures": "render.engine.figures",
    "render.fitting": "render.presenting.automatic_quality",
    "render.floor_calibrating": "render.calibration.floor",
    "render.footsteps": "audio.footsteps",
    "render.geometry": "render.engine.geometry",
    "render.glb": "render.engine.glb",
    "render.movement_chart": "render.charts.movement",
    "render.muting": "audio.muting",
    "render.notices": "render.presenting.notices",
    "render.panels": "render.engine.panels",
    "render.patient": "render.avatars.patient",
    "render.patient_settings": "render.avatars.settings",
    "render.pointer": "render.presenting.pointer",
    "render.pose_chart": "render.charts.poses",
    "render.presenter": "render.presenting.presenter",
    "render.quality": "render.engine.quality",
    "render.screens": "render.engine.screens",
    "render.sight": "render.engine.sight",
    "render.skin": "render.avatars.skin",
    "render.sound": "audio.loudspeaker",
    "render.sound_settings": "audio.settings",
    "render.sound_synthesis": "audio.synthesis",
    "render.stage": "render.engine.stage",
    "render.text": "render.engine.text",
    "render.video": "render.engine.video",
    "session.safety.herald": "session.safety.event_reporter",
}
"""Each old module, and where it is now."""

NAMES = {
    "body.reach_measures": {"load_filters": "_retired:load_filters"},
    "cli.console": {"offerings": "console.offerings:offerings", "DEMO_MARK": "station.demo_folder:DEMO_MARK"},
    "cli.projector": {
        "make_default": "station.projector:make_default",
        "picture_size": "station.projector:picture_size",
        "screen_options": "station.projector:screen_options",
    },
    "cli.records": {
        "station_database": "station.records:station_database",
        "opened_records": "station.records:opened_records",
        "chosen_session": "station.records:chosen_session",
    },
    "clinic.reports.charts": {"Envelope": "_retired:Envelope", "envelopes": "_retired:envelopes"},
    "console.wording": {"reworded": "_retired:reworded"},
    "devices.live.spec": {"is_live": "devices.tracker_kinds:is_live"},
    "devices.belts.driver": {"Order": "BeltOrder", "Orders": "BeltOrders"},
    "session.safety.event_reporter": {"Herald": "BeltEventReporter"},
    "session.safety.settings": {"Rules": "BeltRules"},
    "station.console_host": {"Attendant": "ConsoleHost"},
    "station.displays": {"opened_display": "open_screen"},
    "station.headset": {"fitted": "fit_to_play_area"},
    "station.link": {"Message": "Packet"},
    "station.protocol": {"Order": "PlanOrder", "Request": "ConsoleRequest"},
    "station.request": {"completed": "with_exercise_defaults"},
    "station.running": {
        "opened_venue": "open_display",
        "perform": "_retired:perform",
        "present": "show_session",
        "play_and_report": "cli._progress:play_and_report",
    },
    "station.server": {"Server": "StationServer"},
    "station.setup": {"Station": "StationSetup"},
    "trail.hike.plan": {"Plan": "PlanView"},
}
"""By today's module: each name that it has lost, and that name today, after `module:` if it is elsewhere."""

_PREFIX = "immersive."


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        short = name.removeprefix(_PREFIX) if name.startswith(_PREFIX) else ""
        if short in MODULES:
            return ModuleSpec(name, _OldPath(_PREFIX + MODULES[short]))  # type: ignore[arg-type]
        if short in NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithOldNames(spec.loader, short)  # type: ignore[assignment]
            return spec
        return None


class _OldPath:
    """A loader that puts the module from the new path in place of its own."""

    def __init__(self, new: str) -> None:
        self._new = new

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._new)


class _WithOldNames:
    """A module's usual loader, which also gives it a `__getattr__` for the names that it has lost."""

    def __init__(self, loader: Any, short: str) -> None:
        self._loader, self._short = loader, short

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        vars(module)["__getattr__"] = partial(_old_name, self._short)


def _old_name(module: str, name: str) -> object:
    if name not in NAMES[module]:
        raise AttributeError(f"module {_PREFIX + module!r} has no attribute {name!r}")
    home, _, today = NAMES[module][name].rpartition(":")
    return getattr(import_module(_PREFIX + (home or module)), today)


def install() -> None:
    sys.meta_path.insert(0, _Finder())
