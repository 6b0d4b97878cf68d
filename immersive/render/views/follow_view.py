"""`follow`: the therapist and the patient's image on a lawn, as in the mirror of a gym."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from immersive.body.demonstration.arm_poses import wrists
from immersive.body.demonstration.figure import Performer
from immersive.body.landmarks import turned
from immersive.body.measurements import Measurements
from immersive.body.skeleton import Posture, Skeleton
from immersive.body.upper_body import OUT
from immersive.exercises.follow.game import FollowGame
from immersive.render.arms.framing import is_wide
from immersive.render.arms.props import Stool
from immersive.render.avatar import Avatar
from immersive.render.lesson.feedback import Feedback
from immersive.render.lesson.screen import add_screen
from immersive.render.lesson.spot import Spot
from immersive.render.patient_settings import HAIR, SKIN
from immersive.render.places import Place
from immersive.render.quality import Quality
from immersive.render.sight import Sight, Viewpoint
from immersive.render.sound_synthesis import orchard_sound
from immersive.render.stage import Stage
from immersive.render.views.view import Double, View

_LAWN, _SEAT, _FACING = (6.4, 5.6), (0.0, -1.5), math.pi / 2  # in the garden
_AHEAD, _APART = 2.6, 1.5  # m from the patient's seat, and between the figures
_MOST_TURN = {True: math.radians(48), False: math.radians(62)}  # from the front, and from behind
_UNDER_CAPTION, _SEEN_ABOVE, _SEEN_BELOW = 0.1, 0.17, 0.45  # m, and on a plane one metre from a monitor's eye
_NEAR_IN_A_DOME, _GHOST_AT = 0.65, 1.1  # of a monitor's distance, and of the image's
_TOP, _TROUSERS, _GHOST = (0.09, 0.62, 0.55), (0.2, 0.22, 0.24), (0.1, 0.85, 0.7)


class FollowView(View):
    def __init__(self, stage: Stage, game: FollowGame, quality: Quality) -> None:
        self._game, settings, sides = game, game.settings, game.movement.sides
        self.background_sound = orchard_sound
        self._place = Place(stage, "garden", _LAWN, quality, game.steering.rules.seed)
        self.lit_root = self._place.root.attach_new_node("patient's seat")
        self.lit_root.set_pos_hpr((*_SEAT, 0), (math.degrees(_FACING), 0, 0))
        self._mirror, self._over = settings.therapist_facing == "mirror", settings.therapist_place == "over"

        # A movement that comes towards the eye is shown partly from the side.
        path, out = wrists(game.movement.rise, sides[0]), OUT[sides[0]]
        ahead, aside, _ = np.ptp(path, axis=0)
        turn = _MOST_TURN[self._mirror] * ahead**2 / (ahead**2 + aside**2 + 1e-9)
        self._heading = math.pi - out * turn if self._mirror else out * turn
        # The patient's image is on the side that the arms go to, so that nothing covers its feedback.
        apart = 0.0 if self._over else _APART * (1.15 if sides[1:] else 1)
        shift = 0.0 if sides[1:] else -0.2 * out
        self._image = Spot(self.lit_root, _AHEAD, shift + out * apart / 2, "6f94c4")
        self._stand = (
            self._image if self._over else Spot(self.lit_root, _AHEAD, shift - out * apart / 2, "5fae9f")
        )
        add_screen(self.lit_root, _AHEAD + 1.2)
        self._wide = False
        self._reach = float(path[:, 2].max())
        self._feedback, self._own_stool = Feedback(self._image.root, game), Stool(self.lit_root)
        self._therapist: Avatar | None = None
        self._built_for: tuple[Measurements, bool] | None = None
        self._posture: Posture | None = None

    def patient_body(self) -> tuple[Skeleton, Posture] | None:
        self._posture = self._game.posture()
        return (self._game.skeleton, self._posture) if self._posture and self.first_person else None

    def patient_double(self) -> Double | None:
        if not self._posture:
            return None
        posture = self._posture.mirrored() if self._mirror else self._posture
        return Double(self._image.root, self._game.skeleton, posture)

    def viewpoint(self, ahead: float) -> Viewpoint:
        game = self._game
        sizes, seated = game.skeleton.measurements, game.seated and self._therapist_sits
        shoulder = (0.6 if seated else 0.82) * max(sizes.height, Measurements.of_height().height)
        top = shoulder + max(self._reach + 0.12, 0.3) + _UNDER_CAPTION
        distance = top / (_SEEN_ABOVE + _SEEN_BELOW)
        eye, (x, y, heading) = top - _SEEN_ABOVE * distance, game.tracked_origin
        if self._wide:
            distance, eye = _NEAR_IN_A_DOME * distance, shoulder
        east, north, _ = turned(np.array([x, y, 0.0]), _FACING)
        return Viewpoint(
            (_SEAT[0], _SEAT[1] + _AHEAD - distance, eye),
            _FACING,
            tracked_origin=(float(east) + _SEAT[0], float(north) + _SEAT[1], heading + _FACING),
        )

    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        game = self._game
        self._place.update(viewpoint, sights, game.seconds)
        self._wide, distance = is_wide(viewpoint, sights), _SEAT[1] + _AHEAD - viewpoint.position[1]
        for spot in (self._image, self._stand):
            spot.turn(self._heading, _AHEAD if viewpoint.worn else distance)
        height = float(self._posture.root[2]) if self._posture and game.seated else None
        self._image.seat(game.skeleton.measurements, height)
        self._own_stool.fit(game.skeleton.measurements, height if self.first_person else None)
        self._show_therapist(viewpoint)
        if self._posture:
            self._feedback.update(self._mirror)

    @property
    def _therapist_sits(self) -> bool:
        stance = self._game.settings.therapist_stance
        return self._game.seated if stance == "auto" or self._over else stance == "seated"

    def _show_therapist(self, viewpoint: Viewpoint) -> None:
        sizes = self._game.skeleton.measurements if self._over else Measurements.of_height()
        if not self._therapist or self._built_for != (sizes, self._therapist_sits):
            self._therapist = self._build_therapist(sizes)
        posture = self._performer.posture(self._game.lesson.pose)
        if self._over and self._posture:
            posture = replace(posture, root=self._posture.root)
            # Further and larger, it looks the same but never cuts through the image.
            eye = self._image.root.get_relative_point(self._place.root, viewpoint.position)
            self._therapist.root.set_pos_hpr_scale(eye * (1 - _GHOST_AT), (0, 0, 0), (_GHOST_AT,) * 3)
        elif not self._over:
            self._stand.seat(sizes, float(posture.root[2]) if self._therapist_sits else None)
        self._therapist.pose(posture.mirrored() if self._mirror else posture)

    def _build_therapist(self, sizes: Measurements) -> Avatar:
        if self._therapist:
            self._therapist.root.remove_node()
        self._built_for = sizes, self._therapist_sits
        self._performer = Performer(Skeleton(sizes), self._therapist_sits)
        therapist = Avatar(self._stand.root, self._performer.skeleton)
        if self._over:
            therapist.dress(_GHOST, _GHOST, _GHOST, _GHOST)
            therapist.set_opacity(0.7)
            therapist.shadow.hide()
        else:
            therapist.dress(_TOP, _TROUSERS, SKIN["brown"], HAIR["black"])
        return therapist
