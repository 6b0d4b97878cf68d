"""How each kind of target arrives, waits and leaves."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from panda3d.core import LVecBase3f, NodePath, TransparencyAttrib

from immersive.body.vectors import UP, Vector, minus, plus, scaled
from immersive.exercises.arms.scene import Target
from immersive.render.arms.baskets import FRUIT_RADIUS
from immersive.render.arms.fruit import STALK_TOP, add_fruit
from immersive.render.arms.glows import TONES, Halo, Style, add_dots, add_sparkle
from immersive.render.arms.props import add_prop
from immersive.render.arms.twig import Twig
from immersive.render.engine.assets import shader
from immersive.render.engine.figures import Figure
from immersive.render.engine.geometry import never_cull
from immersive.render.engine.text import add_text, fit_text, translator_at
from immersive.render.places.solids import Solids

_ARRIVING, _FADING, _HOP, _SPARKLING, _WITHDRAWING = 0.35, 0.3, 0.75, 0.7, 1.3  # s
_FILLS = 0.88  # a fruit's radius, as a share of the zone's
_WINGSPAN = 3.0  # times the zone's radius; a butterfly is never touched, so it may be larger


class Moment(NamedTuple):
    """What a target needs to draw one frame: the time, and the places of the eye and palms in metres."""

    seconds: float
    eye: Vector
    palms: Mapping[str, Vector]
    inside: bool
    """Whether the eye is the patient's own."""
    place: Callable[[Vector], Vector] = lambda point: point
    """Where a point of the game is shown. `eye` and `palms` are already there."""


def _eased(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


class Shown:
    """The drawing of a target, and the base of each kind.

    By itself it is only a halo. It stays for `lingers` seconds after its target has left the scene, to fade
    out.
    """

    style: Style = "zone"
    lingers = _SPARKLING
    halo_size = 1.0
    """A multiple of the target's radius. Only what need not be touched may look larger than it is."""
    closes_in = False
    """Whether a ring shows how near the hand is."""

    def __init__(self, parent: NodePath, glows: NodePath, target: Target, born: float) -> None:
        self.target, self._born, self.left_at = target, born, math.inf
        self._root, self._glows = parent.attach_new_node(target.kind), glows.attach_new_node(target.kind)
        self._halo = Halo(self._glows, self.style, target.side)
        self._sparkle, self._at = add_sparkle(self._glows, target.side), target.position
        self._sparkle.hide()
        self._sparkle.set_scale(1e-3)  # Its shader places it, and the bounds of `node` stay on the target.
        self.there = 0.0
        """It eases from 0 to 1 on arriving, and back on leaving."""
        self._build()

    @property
    def node(self) -> NodePath:
        """What the patient aims at."""
        return self._glows

    @property
    def has_arrived(self) -> bool:
        return self.there >= 1

    def rehearse(self) -> None:
        """Makes every part draw, wherever the camera looks. A driver compiles a shader at its first use."""
        self.update(Moment(1e-6, (-1.0, 0.0, 1.0), {}, False))
        self._sparkle_at(self._at, _SPARKLING - 1e-6)
        add_dots(self._glows, self.target.side).set_shader_inputs(knots=[LVecBase3f()] * 3, state=(0, 0, 0))
        never_cull(self._root)
        never_cull(self._glows)

    def remove(self) -> None:
        self._root.remove_node()
        self._glows.remove_node()

    def update(self, now: Moment) -> None:
        target, gone = self.target, now.seconds - self.left_at
        self.there = _eased((now.seconds - self._born) / _ARRIVING) * (1 - _eased(gone / _FADING))
        self._at, opacity = now.place(target.position), 0.0 if target.held else self.there
        self._glows.set_pos(self._at)
        self._halo.show(self._at, self.halo_size * target.radius, opacity, target.progress, target.time_left)
        if self.closes_in and not now.inside and (palm := now.palms.get(target.side)) and gone < 0:
            self._halo.close_in(0.0 if target.progress else math.dist(palm, self._at) - target.radius)
        self._draw(now, gone)

    def _build(self) -> None:
        """Adds what is inside the halo."""

    def _draw(self, now: Moment, gone: float) -> None:
        """Draws what is inside the halo. `gone` is the seconds since the target left, and negative before."""
        if self.target.outcome == "taken":
            self._sparkle_at(self._at, gone)

    def _sparkle_at(self, place: Vector, seconds: float) -> None:
        if 0 <= seconds < _SPARKLING:
            self._sparkle.show()
            self._sparkle.set_shader_inputs(ball=(*place, 0.16), age=seconds / _SPARKLING)
        else:
            self._sparkle.hide()


class Spot(Shown):
    """A target on the patient's own body, with an arrow to it when seen through their eyes."""

    style = "spot"

    def _build(self) -> None:
        # Half of it lies inside the body.
        self._halo.node.set_depth_test(False)
        self._arrow, self._inside = Halo(self._glows, "arrow", self.target.side), False

    @property
    def node(self) -> NodePath:
        """What the patient aims at. Through their own eyes it is the arrow, since the body is out of view."""
        return (self._arrow if self._inside else self._halo).node

    def _draw(self, now: Moment, gone: float) -> None:
        super()._draw(now, gone)
        # One's own chest is out of sight, so an arrow points to it from where one is looking.
        x, y, z = self._at
        self._inside = now.inside
        height = max(z + 0.12, now.eye[2] - 0.22) + 0.012 * math.sin(3 * now.seconds)
        self._arrow.show((x + 0.36, y, height), 0.028, self.there if now.inside else 0.0)


@cache
def _ball(side: str) -> NodePath:
    solids = Solids()
    solids.ball((0, 0, 0), 1.0, 0.02 + 0.6 * np.array(TONES[side]) ** 4, 24, 0)
    return add_prop(NodePath("ball"), solids, 0.7)


class Orb(Shown):
    """A target drawn as a glossy ball in its hand's colour."""

    closes_in = True

    def _build(self) -> None:
        self._ball = _ball(self.target.side).copy_to(self._root)

    @property
    def node(self) -> NodePath:
        return self._root

    def _draw(self, now: Moment, gone: float) -> None:
        super()._draw(now, gone)
        self._ball.set_pos(self._at)
        self._ball.set_scale(max(_FILLS * self.target.radius * self.there, 1e-4))


class Answer(Shown):
    """A target that carries the words of an answer, turned towards the eye."""

    style = "answer"

    def _build(self) -> None:
        self._sign = self._glows.attach_new_node("label")
        self._sign.set_shader(shader("flat", "text"))
        self._sign.set_transparency(TransparencyAttrib.M_alpha)
        self._sign.set_depth_write(False)
        self._sign.set_bin("fixed", self._halo.node.get_bin_draw_order() + 1)
        fit_text(
            add_text(self._sign, translator_at(self._sign)(self.target.label), (1.0, 1.0, 0.97, 1.0)),
            1.65,
            1.2,
            1.05,
        )

    def _draw(self, now: Moment, gone: float) -> None:
        super()._draw(now, gone)
        # Its top leans away, so that it is not askew to someone who looks down at it.
        self._sign.look_at(minus(self._at, now.eye), (1, 0, 1))
        self._sign.set_scale(max(self.target.radius * self.there, 1e-4))


class Butterfly(Shown):
    """A target drawn as a butterfly, which flies off when it leaves."""

    lingers = 2.0
    halo_size = 1.6

    def _build(self) -> None:
        self._figure = Figure(self._root, "butterfly")
        self._figure.shadow.hide()

    @property
    def node(self) -> NodePath:
        return self._root

    def _draw(self, now: Moment, gone: float) -> None:
        super()._draw(now, gone)
        away = max(gone, 0.0) ** 2
        place = plus(self._at, (0.5, 0.3 * self._at[1], 0.45), away)
        size = max(_WINGSPAN * self.target.radius, 0.13) * (self.there if gone < 0 else 1 - _eased(gone - 1))
        root = self._figure.root
        root.set_pos(plus(place, UP, 0.006 * math.sin(2.2 * now.seconds)))
        # Its back is towards the patient, since from behind wings are only a line.
        root.set_hpr(math.degrees(math.atan2(place[1], place[0] + 0.8)), 10 * math.sin(now.seconds), -62)
        root.set_scale(max(size, 1e-4))
        self._figure.animate(0.6 * now.seconds, 0.7)


class Fruit(Shown):
    """A target drawn as a fruit, which hangs from a twig, follows the hand and then hops into a basket."""

    lingers = _HOP + _SPARKLING
    closes_in = True
    bound_for: Vector = (0.0, 0.0, 0.0)
    """Its place in a basket, once it is taken."""

    def _build(self) -> None:
        self._fruit = add_fruit(self._root, self.target.variety)
        self._twig: Twig | None = None
        self._hung = self._place = self.target.position
        self._picked_at = math.inf

    @property
    def node(self) -> NodePath:
        return self._fruit

    def in_the_air(self, seconds: float) -> bool:
        return self.target.outcome == "taken" and seconds - self.left_at < _HOP

    def _draw(self, now: Moment, gone: float) -> None:
        target, size = self.target, _FILLS * self.target.radius
        if target.held or target.outcome == "taken":
            self._picked_at = min(self._picked_at, now.seconds)
        picked = now.seconds - self._picked_at
        if picked < 0 or not self._twig:
            self._hung = self._place = self._at
        end, grown = self._bend_twig(now, size, picked, gone)
        swing = 4 * math.sin(1.7 * now.seconds)
        if picked < 0:
            # One that was missed goes back up with its twig.
            size *= min(2 * grown, 1.0)
            place = plus(end, UP, -STALK_TOP * size)
        elif gone < 0:
            palm = now.palms.get(target.side, self._at)
            place = self._place = plus(self._hung, minus(palm, self._hung), _eased(picked / 0.12))
            # Small enough to hold, so that it hides neither the hand nor the place to bring it to.
            size += (min(size, FRUIT_RADIUS) - size) * _eased(picked / _FADING)
        elif target.outcome == "taken":
            share = min(gone / _HOP, 1.0)
            place = plus(
                plus(self._place, minus(self.bound_for, self._place), share), UP, 1.2 * share * (1 - share)
            )
            size, swing = min(size, FRUIT_RADIUS), 300 * share
            size = size + (FRUIT_RADIUS - size) * share if share < 1 else 0.0
        else:
            place, size = (
                plus(self._place, UP, -0.25 * gone**2),
                min(size, FRUIT_RADIUS) * (1 - _eased(gone / _HOP)),
            )
        self._fruit.set_pos_hpr_scale(place, (0, swing, 0), scaled((1, 1, 1), max(size, 1e-4)))
        if target.outcome == "taken" and gone >= _HOP:
            self._sparkle_at(self.bound_for, gone - _HOP)
        else:
            self._sparkle_at(self._hung, picked)

    def _bend_twig(self, now: Moment, size: float, picked: float, gone: float) -> tuple[Vector, float]:
        if not self._twig:
            # In a mirror it takes the nearer limb, so that it does not cross the face.
            nearer = "left" if self._hung[1] > 0 else "right"
            self._twig = Twig(self._root, self.target.side if now.inside else nearer, not now.inside)
        tip = plus(self._hung, UP, STALK_TOP * size)
        if picked > 0:
            tip = plus(tip, UP, 0.14 * (1 - math.exp(-4 * picked) * math.cos(13 * picked)))
        arrived = 1 - (1 - min((now.seconds - self._born) / _ARRIVING, 1.0)) ** 2
        grown = arrived * (1 - _eased(max(picked - 0.15, gone) / _WITHDRAWING))
        return self._twig.reach(tip, grown), grown


KINDS: dict[str, type[Shown]] = {
    "fruit": Fruit,
    "butterfly": Butterfly,
    "spot": Spot,
    "orb": Orb,
    "answer": Answer,
}
