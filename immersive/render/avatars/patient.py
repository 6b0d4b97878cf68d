"""The patient's own avatar, in any view that has a place for it."""

import math
from dataclasses import replace

import numpy as np
from panda3d.core import NodePath

from immersive.arrays import Floats
from immersive.body.measurements import Measurements
from immersive.body.puppet import Puppet
from immersive.body.skeleton import Skeleton
from immersive.body.stepping import Stance
from immersive.devices.body_tracker import BodyTracker
from immersive.render.avatars.avatar import Avatar
from immersive.render.avatars.settings import COLOURS, HAIR, SKIN, AvatarSettings
from immersive.render.views.view import Double, View
from immersive.session.loop import Session

_SMOOTH_FRAME = 0.05  # s; after a longer gap, as before a single picture, nothing is put off


class PatientFigure:
    """Poses the patient's avatar in each frame, and fits it when their measurements become known."""

    def __init__(self, view: View, session: Session, settings: AvatarSettings, inside: bool = False) -> None:
        self._view, self._session, self._settings = view, session, settings
        self._tracker = session.tracker if isinstance(session.tracker, BodyTracker) else None
        self._inside = inside and not view.patient_ahead
        self._first_person = self._inside or (settings.avatar == "first" and view.has_first_person)
        view.first_person = self._first_person
        self._time = self._drawn_at = 0.0
        self._has_waited = False
        self._double: Avatar | None = None
        self._usual = Measurements.of_height(settings.patient_height)
        skeleton = Skeleton(self._measurements())
        self._puppet, self._avatar = Puppet(skeleton, settings.seated), Avatar(view.lit_root, skeleton)
        self._dress(self._avatar)
        self._avatar.set_first_person(self._first_person)
        usual = 1.0 if self._first_person else view.patient_opacity
        self._avatar.set_opacity(settings.avatar_opacity or usual, view.solid_limbs)
        # Many exercises show no avatar until they have seen the patient.
        self._rehearsal: NodePath | None = self._avatar.rehearse()

    def update(self) -> None:
        session, tracker = self._session, self._tracker
        now = session.moving_seconds + session.ahead
        if self._rehearsal is not None and now:
            self._rehearsal.remove_node()
            self._rehearsal = None
        given, double = self._view.patient_body(), self._view.patient_double()
        spot = None if given else self._view.patient_spot(session.ahead, self._first_person)
        sizes = given[0].measurements if given else self._measurements() if spot else None
        must_refit = sizes is not None and sizes != self._avatar.skeleton.measurements
        if self._waits_a_frame(now, must_refit or bool(double and not self._fits(double))):
            return
        if must_refit:
            skeleton = given[0] if given else Skeleton(sizes)
            self._puppet = Puppet(skeleton, self._settings.seated)
            self._avatar.refit(skeleton)
        if double:
            self._show_double(double)
        if given:
            self._avatar.root.show()
            self._avatar.pose(given[1])
            return
        if spot is None:
            self._avatar.root.hide()
            return
        stance, points, walker = spot.stance, tracker.points if tracker else None, session.walker
        if self._inside and not spot.follows_walker:
            # On the level floor that the headset is on, so that the hands are shown where they are.
            eye = self._view.viewpoint(session.ahead)
            stance = replace(stance, x=eye.position[0], y=eye.position[1], facing=eye.heading, slope=0.0)
            stance = replace(stance, floor=eye.ground or 0.0)
        if points is not None and walker:
            origin = (walker.x, walker.y, walker.facing) if spot.follows_walker else (0.0, 0.0, 0.0)
            points = _carried_to(stance, points, *origin)
            if not spot.follows_walker:
                x, y, _ = stance.place(walker.x, walker.y)
                stance = replace(stance, x=x, y=y, facing=stance.facing + walker.facing)
        seconds, self._time = max(now - self._time, 0.0), now
        self._avatar.root.show()
        self._avatar.pose(self._puppet.posture(stance, points if walker else None, seconds))
        self._avatar.set_floor(stance.floor)

    def _waits_a_frame(self, now: float, must_fit: bool) -> bool:
        """Whether to put fitting off by one frame, since the frame that measures the patient is long."""
        is_running, self._drawn_at = 0 < now - self._drawn_at < _SMOOTH_FRAME, now
        self._has_waited = must_fit and is_running and not self._has_waited
        return self._has_waited

    def _fits(self, double: Double) -> bool:
        return self._double is not None and self._double.skeleton.measurements == double.skeleton.measurements

    def _show_double(self, double: Double) -> None:
        if not self._double:
            self._double = Avatar(double.parent, double.skeleton)
            self._dress(self._double)
        elif not self._fits(double):
            self._double.refit(double.skeleton)
        self._double.pose(double.posture)

    def _dress(self, avatar: Avatar) -> None:
        settings = self._settings
        avatar.dress(
            top=COLOURS[settings.avatar_top], skin=SKIN[settings.avatar_skin], hair=HAIR[settings.avatar_hair]
        )

    def _measurements(self) -> Measurements:
        seen = self._tracker.measurements if self._tracker else None
        return seen or self._usual


def _carried_to(stance: Stance, points: Floats, x: float, y: float, facing: float) -> Floats:
    """The points moved and turned from the tracker's x, y and facing to the stance's.

    They are also tilted to its slope.
    """
    cos, sin = math.cos(stance.facing - facing), math.sin(stance.facing - facing)
    rise_x, rise_y = stance.slope * math.cos(facing), stance.slope * math.sin(facing)
    turn = np.array([(cos, sin, rise_x), (-sin, cos, rise_y), (0.0, 0.0, 1.0)])
    shift = stance.x - x * cos + y * sin, stance.y - x * sin - y * cos, stance.floor - x * rise_x - y * rise_y
    return np.asarray(points @ turn + shift)
