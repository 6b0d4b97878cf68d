"""Every exercise and group of settings, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from immersive.devices.live.settings import LiveSettings
from immersive.devices.simulated.follower import FollowerSettings
from immersive.devices.simulated.observer import ObserverSettings
from immersive.devices.simulated.profiles import ImprovementSettings
from immersive.devices.virtual_belts import BeltSettings
from immersive.editor.settings import EditorSettings
from immersive.exercises.arms.reach import ReachGame
from immersive.exercises.arms.threshold import Threshold
from immersive.exercises.cueing.stepping import Stepping
from immersive.exercises.exercise import Exercise
from immersive.exercises.follow.game import FollowGame
from immersive.exercises.gait.game import GaitGame
from immersive.exercises.gait.memory import Memory
from immersive.exercises.gait.obstacles import Obstacles
from immersive.exercises.gait.planning import Planning
from immersive.exercises.gait.sideways import Sideways
from immersive.exercises.gait.slalom import Slalom
from immersive.exercises.gait.speed import Speed
from immersive.exercises.gait.stop import Stop
from immersive.exercises.gait.turning import Turning
from immersive.exercises.poses.copying import CopyingGame
from immersive.exercises.poses.lights import LightsGame
from immersive.exercises.timed.minutes import SixMinutes, TwoMinutes
from immersive.exercises.timed.ten_metres import TenMetres
from immersive.exercises.trail_walk import TrailWalk
from immersive.exercises.tuning import SteeringSettings, difficulty_settings
from immersive.render.comfort_settings import ComfortSettings
from immersive.render.displays.settings import DomeSettings, HeadsetSettings, MonitorSettings, RigSettings
from immersive.render.patient_settings import AvatarSettings
from immersive.render.sound_settings import SoundSettings
from immersive.session.safety.settings import BeltLimitSettings, ControlSettings
from immersive.settings import Settings

if TYPE_CHECKING:
    from immersive.render.views.view import View


@dataclass(frozen=True)
class Entry:
    exercise: type[Exercise]
    view_name: str
    """By name, so that Panda3D loads only for a picture. It takes a stage, the exercise and a quality."""

    @property
    def label(self) -> str:
        """For a therapist's list."""
        return _LABELS.get(self.exercise.name) or self.exercise.title

    @property
    def on_treadmill(self) -> bool | None:
        """None if it is done on a belt or off one."""
        kind = self.exercise
        if kind.uses_arms or kind is TenMetres:
            return False
        if kind in (TrailWalk, Stepping):
            return True
        return (
            False if issubclass(kind, GaitGame) and kind.unsafe_on_belt and not kind.safe_self_paced else None
        )

    @property
    def view(self) -> Callable[..., "View"]:
        view: Callable[..., View] = resolve_name(self.view_name)
        return view


_LABELS = {
    "trail": "Trail walk",
    "reach": "Reaching for fruit",
    "threshold": "Noticing help",
    "follow": "Follow the therapist",
}
_GAIT_VIEW = "immersive.render.views.gait_view:gait_view"
_ARM_VIEW = "immersive.render.views.arm_view:ArmView"
_TIMED_VIEW = "immersive.render.views.timed_view:timed_view"
EXERCISES = {
    "trail": Entry(TrailWalk, "immersive.render.views.trail_view:TrailView"),
    "slalom": Entry(Slalom, _GAIT_VIEW),
    "obstacles": Entry(Obstacles, _GAIT_VIEW),
    "speed": Entry(Speed, _GAIT_VIEW),
    "stop": Entry(Stop, _GAIT_VIEW),
    "turning": Entry(Turning, _GAIT_VIEW),
    "sideways": Entry(Sideways, _GAIT_VIEW),
    "memory": Entry(Memory, _GAIT_VIEW),
    "planning": Entry(Planning, _GAIT_VIEW),
    "reach": Entry(ReachGame, _ARM_VIEW),
    "threshold": Entry(Threshold, _ARM_VIEW),
    "follow": Entry(FollowGame, "immersive.render.views.follow_view:FollowView"),
    "poses": Entry(CopyingGame, "immersive.render.views.pose_view:PoseView"),
    "lights": Entry(LightsGame, "immersive.render.views.lights_view:LightsView"),
    "stepping": Entry(Stepping, "immersive.render.views.stepping_view:SteppingView"),
    **{test.name: Entry(test, _TIMED_VIEW) for test in (TenMetres, TwoMinutes, SixMinutes)},
}


def exercise_settings(exercise: type[Exercise]) -> list[type[Settings]]:
    if not exercise.difficulty.parameters:
        return list(exercise.setting_groups)
    return [
        *exercise.setting_groups,
        SteeringSettings,
        difficulty_settings(exercise.name, exercise.difficulty),
    ]


def setting_groups() -> list[type[Settings]]:
    of_exercises = [group for entry in EXERCISES.values() for group in exercise_settings(entry.exercise)]
    of_displays: list[type[Settings]] = [
        MonitorSettings,
        DomeSettings,
        RigSettings,
        HeadsetSettings,
        EditorSettings,
    ]
    return list(
        dict.fromkeys(
            [
                BeltSettings,
                BeltLimitSettings,
                ControlSettings,
                LiveSettings,
                ImprovementSettings,
                ObserverSettings,
                FollowerSettings,
                AvatarSettings,
                ComfortSettings,
                SoundSettings,
                *of_exercises,
                *of_displays,
            ]
        )
    )
