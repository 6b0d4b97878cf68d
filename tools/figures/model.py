"""A figure as it is put together: painted surfaces, and the joints that move them."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from PIL import ImageColor

from figures.fields import MIRROR, Region, Solid
from figures.surfaces import Surface, bead
from immersive.arrays import Floats, smoothstep

BLACK, WHITE = "#201a1c", "#fffdf6"
Vector = tuple[float, float, float]
ROLL, PITCH, YAW = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Joint:
    """A joint of a figure, which swings to and fro about an axis. Its angles are in radians."""

    pivot: Vector
    axis: Vector
    stride: float = 0.0
    """How far it swings with each step."""
    phase: float = 0.0
    """In whole steps."""
    idle: float = 0.0
    """How far it swings all the time."""
    idle_rate: float = 0.3
    """Hz"""

    def mirrored(self, delay: float = 0.0) -> "Joint":
        (x, y, z), (roll, pitch, yaw) = self.pivot, self.axis
        return replace(self, pivot=(x, -y, z), axis=(-roll, pitch, -yaw), phase=self.phase + delay)


@dataclass(frozen=True)
class Gait:
    """How the whole body moves."""

    cadence: float = 0.0
    """Hz"""
    hop: float = 0.0
    """As a share of the figure's length."""
    waddle: float = 0.0
    """Radians"""
    breath: float = 0.018
    """As a share of its height."""


@dataclass(frozen=True)
class Paint:
    region: Region
    colour: str
    blur: float = 0.0


@dataclass(frozen=True)
class Piece:
    surface: Surface
    colours: Floats
    joint: Joint | None


@dataclass
class Model:
    gait: Gait = field(default_factory=lambda: Gait(breath=0.0))
    tallest: float = 1.38
    pieces: list[Piece] = field(default_factory=list)
    bends: list[tuple[Region, Joint]] = field(default_factory=list)

    def add(self, surface: Surface, colour: str, *paints: Paint, joint: Joint | None = None) -> None:
        """Later paints cover earlier ones. The whole surface follows `joint`."""
        for index in reversed(range(len(paints))):
            if not paints[index].blur:
                inside, outside = surface.split(paints[index].region)
                self.add(inside, paints[index].colour, *paints[index + 1 :], joint=joint)
                self.add(outside, colour, *paints[:index], *paints[index + 1 :], joint=joint)
                return
        colours = np.tile(_linear(colour), (len(surface.points), 1))
        for paint in paints:
            cover = 1 - smoothstep(-paint.blur, paint.blur, paint.region(surface.points))
            colours += (_linear(paint.colour) - colours) * cover[:, None]
        self.pieces.append(Piece(surface, colours, joint))

    def add_pair(self, left: Surface, colour: str, *paints: Paint, joint: Joint, delay: float = 0.0) -> None:
        """A left limb and its mirror image, which swings `delay` steps later."""
        first = len(self.pieces)
        self.add(left, colour, *paints, joint=joint)
        self.pieces += [
            Piece(piece.surface.mirrored(), piece.colours, joint.mirrored(delay))
            for piece in self.pieces[first:]
        ]

    def bend(self, region: Region, joint: Joint) -> None:
        """Whatever lies in the region follows the joint, and the skin around it stretches."""
        self.bends.append((region, joint))

    def bend_pair(self, left: Region, joint: Joint, delay: float = 0.0) -> None:
        self.bend(left, joint)
        self.bend(lambda points: left(points * MIRROR), joint.mirrored(delay))

    def add_eyes(self, head: Solid, near: ArrayLike, radius: float, rim: str | None = None) -> None:
        """Dark and glinting. `near` is about where the left one goes."""
        centre = head.nearest(np.asarray(near, float))
        normal = head.normals(centre)
        if rim:
            self.add(
                bead((0, 0, 0), radius * np.array([1.65, 1.5, 0.45]), 10).aimed(centre, normal).paired(), rim
            )
            centre = centre + 0.25 * radius * normal
        self.add(
            bead((0, 0, 0), radius * np.array([1.18, 1, 0.55]), 10).aimed(centre, normal).paired(), BLACK
        )
        glint = centre + radius * (0.45 * normal + np.array([0.1, 0, 0.42]))
        self.add(bead(glint, 0.3 * radius, 5).paired(), WHITE)


def _linear(colour: str) -> Floats:
    return np.asarray((np.array(ImageColor.getrgb(colour)) / 255) ** 2.2)
